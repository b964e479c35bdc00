"""Maple's sums over the roots of a polynomial, ``Sum(g(r)*r^(-n), r = RootOf(p))``, become coefficients of series."""

from __future__ import annotations

from collections.abc import Iterator
from math import prod
from typing import Any

from sage.rings.integer_ring import ZZ
from sage.rings.polynomial.polynomial_ring_constructor import PolynomialRing
from sage.rings.rational_field import QQ

from .. import limits
from ..closure import formulas
from ..closure.formulas import number
from ..errors import UnsupportedError
from ..syntax.trees import Node

_DEGREE = limits.Limit("the degree of a polynomial in a sum over roots", 100)
_ADVICE = "a sum over the roots r of a polynomial must be of r^(-n) times a rational function of r"


def sum_over_roots(summand: Node, polynomial: Node, root: str) -> Node:
    """
    Return the sum over the values of ``root`` at which ``polynomial`` vanishes.

    For simple roots ``r`` of ``p``, the sum of ``g(r)/(r - x)`` is ``-(g*p' mod p)/p``, and has the coefficient
    ``g(r)/r^(m+1)`` at ``x^m``. The result is undefined where ``m`` is negative.
    """
    ring = PolynomialRing(QQ, "r")
    modulus, weight = _rational(polynomial, root, ring), ring.fraction_field().one()
    exponents, others = [], []
    for factor, sign in _factors(summand, 1):
        variables = formulas.free_variables(factor)
        if root not in variables:
            others.append(formulas.power(factor, number(sign)) if sign < 0 else factor)
        elif variables == {root}:
            weight *= _rational(factor, root, ring) ** sign
        elif factor.kind == "power" and factor.children[0].value == root:
            exponents.append(factor.children[1] if sign < 0 else formulas.negative(factor.children[1]))
        else:
            raise factor.location.refusal(_ADVICE, UnsupportedError)
    if len(exponents) != 1 or root in formulas.free_variables(exponents[0]):
        raise summand.location.refusal(_ADVICE, UnsupportedError)
    poles = weight.denominator() * ring.gen() * modulus.numerator().derivative()
    if modulus not in ring or ring(modulus).degree() < 1 or not ring(modulus).gcd(poles).is_one():
        raise polynomial.location.refusal("the roots must be simple, not 0, and no poles", UnsupportedError)
    modulus = ring(modulus)
    top = -ring.gen() * weight.numerator() * weight.denominator().inverse_mod(modulus) * modulus.derivative() % modulus
    series = formulas.quotient(_formula(top, root), _formula(modulus, root))
    defined = formulas.call("factorial", exponents[0])
    coefficient = Node("coefficient", root, (series, exponents[0]), summand.location)
    return formulas.product(*others, formulas.quotient(defined, defined), coefficient)


def _factors(node: Node, sign: int) -> Iterator[tuple[Node, int]]:
    if node.kind == "minus":
        yield number(-1), 1
        yield from _factors(node.children[0], sign)
    elif node.kind == "product":
        for written, child in zip(node.value, node.children):
            yield from _factors(child, -sign if written == "/" else sign)
    else:
        yield node, sign


def _rational(node: Node, root: str, ring: Any) -> Any:
    field = ring.fraction_field()
    parts = [_rational(child, root, ring) for child in node.children]
    if node.kind == "number" and node.value in QQ:
        return field(QQ(node.value))
    if (node.kind, node.value) == ("name", root):
        return field.gen()
    if node.kind == "minus":
        return -parts[0]
    sizes = [max(part.numerator().degree(), part.denominator().degree(), 1) for part in parts]
    _DEGREE.check(max(sizes, default=0))
    if node.kind == "sum":
        return sum(parts)
    if node.kind == "product" and all(part or sign == "*" for sign, part in zip(node.value, parts)):
        return prod(part if sign == "*" else 1 / part for sign, part in zip(node.value, parts))
    if node.kind == "power" and parts[0] and parts[1] in ZZ and not node.children[0].find("power"):
        _DEGREE.check(sizes[0] * abs(ZZ(parts[1])))
        return parts[0] ** ZZ(parts[1])
    raise node.location.refusal(_ADVICE, UnsupportedError)


def _formula(polynomial: Any, variable: str) -> Node:
    powers = (formulas.power(formulas.name(variable), number(k)) for k in range(polynomial.degree() + 1))
    return formulas.total(number(0), *(formulas.product(number(c), x) for c, x in zip(polynomial.list(), powers)))
