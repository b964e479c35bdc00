"""Formulas that are affine, polynomial or rational in their variables, exactly or up to rounding."""

from __future__ import annotations

import math
from collections.abc import Mapping
from typing import Any, NamedTuple

from sage.rings.integer_ring import ZZ
from sage.rings.rational_field import QQ

from .. import limits
from ..arithmetic.balls import Number, Rational
from ..errors import DFAsyError
from ..syntax.trees import Node
from .formulas import free_variables, name, number, product, total
from .transcendental import Combination
from .values import Values

_LONGEST_FACTORIAL_POWER = 40  # that is multiplied out


class Split(Exception):
    """The formula has one shape only on each residue class of this variable."""

    def __init__(self, variable: str, modulus: int) -> None:
        self.variable, self.modulus = variable, int(modulus)


class Affine(NamedTuple):
    """
    ``n*(the index) + k*(the variable of summation) + constant``.

    EXAMPLES::

        sage: from sage_dfasy.closure.affine import Affine
        sage: Affine(1, -1, 0).times(2).shifted(3)
        Affine(n=2, k=-2, constant=3)
    """

    n: Rational
    k: Rational
    constant: Rational

    def plus(self, other: Affine, sign: int = 1) -> Affine:
        return Affine(*(a + sign * b for a, b in zip(self, other)))

    def times(self, factor: Rational | int) -> Affine:
        return Affine(*(a * factor for a in self))

    def shifted(self, amount: Rational | int) -> Affine:
        return self._replace(constant=self.constant + amount)

    def is_constant(self) -> bool:
        return not self.n and not self.k

    def can_vanish(self) -> bool:
        """Tell whether there is an integer point on the line."""
        step = QQ(self.n).gcd(QQ(self.k))
        return self.constant / step in ZZ if step else not self.constant


def constant(value: Number | int) -> Affine:
    return Affine(QQ(0), QQ(0), QQ(value))


INDEX, SUMMED = Affine(QQ(1), QQ(0), QQ(0)), Affine(QQ(0), QQ(1), QQ(0))


def line(variable: str, slope: Rational | int, intercept: Rational | int) -> Node:
    """
    Return the formula for a linear function.

    EXAMPLES::

        sage: from sage_dfasy.closure.affine import line
        sage: line("n", 2, 1).kind
        'sum'
    """
    return total(product(number(slope), name(variable)), number(intercept))


def rational_constant(node: Node) -> Rational | None:
    """
    Return the value of a formula without variables, if it is rational.

    EXAMPLES::

        sage: from sage_dfasy.closure.affine import rational_constant
        sage: from sage_dfasy.closure.formulas import call, name, number
        sage: rational_constant(call("factorial", number(3))), rational_constant(name("n"))
        (6, None)
    """
    if node.kind == "number":
        return node.value if node.value.parent() is QQ else None
    if free_variables(node):
        return None
    try:
        value = Values()(node, {})
    except DFAsyError:
        return None
    return QQ(value) if not isinstance(value, Combination) and value in QQ else None


class Approximation(NamedTuple):
    """A formula is within ``error`` of a continuous function that, at each point, equals one of ``pieces``."""

    pieces: tuple[Affine, ...]
    error: Rational


def approximate(node: Node, variables: Mapping[str, Affine]) -> Approximation | None:
    """
    Return the affine pieces of a formula made with ``floor``, ``min``, ``max`` and ``abs``, or ``None``.

    EXAMPLES::

        sage: from sage_dfasy.closure.affine import approximate, INDEX, line
        sage: from sage_dfasy.closure.formulas import call, name
        sage: approximate(call("floor", line("n", 1/2, 0)), {"n": INDEX}).pieces[0].n
        1/2
    """
    if node.kind == "name":
        return Approximation((variables[node.value],), QQ(0)) if node.value in variables else None
    if (value := rational_constant(node)) is not None:
        return Approximation((constant(value),), QQ(0))
    if node.kind not in ("sum", "minus", "product") and (node.kind, node.value) not in _PIECEWISE:
        return None
    parts = [part for child in node.children if (part := approximate(child, variables))]
    if len(parts) < len(node.children):
        return None
    pieces, error = parts[0].pieces, sum(part.error for part in parts)
    if node.kind == "product":
        return _product(node.value, parts)
    if node.kind == "sum":
        for part in parts[1:]:
            pieces = tuple({a.plus(b) for a in pieces for b in part.pieces})
            limits.PIECES.check(len(pieces))
    elif node.kind == "minus" or node.value == "abs":
        pieces = (*(piece.times(-1) for piece in pieces), *pieces * (node.value == "abs"))
    elif node.value != "floor":
        pieces += parts[1].pieces
    return Approximation(pieces, error + (node.value == "floor"))


_PIECEWISE = [("call", function) for function in ("floor", "min", "max", "abs")]


def _product(signs: tuple[str, ...], parts: list[Approximation]) -> Approximation | None:
    factor = QQ(1)
    varying: list[Approximation] = []
    for sign, part in zip(signs, parts):
        if len(part.pieces) == 1 and part.pieces[0].is_constant() and not part.error and part.pieces[0].constant:
            factor *= part.pieces[0].constant ** (1 if sign == "*" else -1)
        elif sign == "*" and part.pieces == (constant(0),) and not part.error:
            factor = QQ(0)
        elif sign == "/" or varying:
            return None
        else:
            varying.append(part)
    pieces, error = varying[0] if varying else ((constant(1),), QQ(0))
    return Approximation(tuple(piece.times(factor) for piece in pieces), error * abs(factor))


def affine(node: Node, variables: Mapping[str, Affine]) -> Affine | None:
    """
    Return a formula as an affine function, if it is written as one.

    EXAMPLES::

        sage: from sage_dfasy.closure.affine import INDEX, affine, line
        sage: affine(line("n", 2, 1), {"n": INDEX})
        Affine(n=2, k=0, constant=1)
    """
    found = approximate(node, variables)
    return found.pieces[0] if found and len(found.pieces) == 1 and not found.error else None


def without_floors(node: Node, index: str, summed: str | None = None) -> Node:
    """Replace each ``floor`` of an affine function by its value. Raise ``Split`` until the slopes allow that."""
    if node.kind not in ("sum", "minus", "product", "power", "call"):
        return node
    children = tuple(without_floors(child, index, summed) for child in node.children)
    node = Node(node.kind, node.value, children, node.location)
    inner = affine(children[0], {index: INDEX, summed or "": SUMMED}) if node.value == "floor" else None
    if inner is None:
        return node
    require_integer_slopes(inner, index, summed)
    parts = [line(variable, slope, 0) for variable, slope in ((index, inner.n), (summed or "", inner.k)) if slope]
    return total(number(inner.constant.floor()), *parts)


def require_integer_slopes(form: Affine, index: str, summed: str | None) -> None:
    if form.k not in ZZ:
        raise Split(summed or "", form.k.denominator())
    if form.n not in ZZ:
        raise Split(index, form.n.denominator())


def polynomial_fraction(node: Node, variables: Mapping[str, Any], one: Any) -> tuple[Any, Any] | None:
    """
    Return the numerator and denominator of a rational function. Every zero of a divisor is one of the latter.

    EXAMPLES::

        sage: from sage_dfasy.closure.affine import polynomial_fraction
        sage: from sage_dfasy.reading.propositions import read_proposition
        sage: left, _ = read_proposition("binomial(n, 2)/(n + 1) > 0", ["a"]).tree.children
        sage: n = QQ["n"].gen()
        sage: polynomial_fraction(left, {"n": n}, n^0)
        (1/2*n^2 - 1/2*n, n + 1)
    """
    if node.kind == "name":
        return (variables[node.value], one) if node.value in variables else None
    if (value := rational_constant(node)) is not None:
        return one * value, one
    if node.kind == "call" and node.value in ("binomial", "pochhammer"):
        return _factorial_power(node, variables, one)
    exponent = rational_constant(node.children[1]) if node.kind == "power" else None
    if node.kind not in ("sum", "minus", "product") and (exponent is None or exponent not in ZZ):
        return None
    parts = [polynomial_fraction(child, variables, one) for child in node.children]
    fractions = [part for part in parts if part is not None]
    if len(fractions) < len(parts):
        return None
    top, bottom = fractions[0]
    if exponent is not None:
        limits.DEGREE.check(abs(exponent))
        top, bottom = (bottom * bottom, top * bottom) if exponent < 0 else (top, bottom)
        return (top ** abs(ZZ(exponent)), bottom ** abs(ZZ(exponent))) if exponent else (bottom, bottom)
    if node.kind == "product":
        pairs = [(p, q) if sign == "*" else (q * q, p * q) for sign, (p, q) in zip(node.value, fractions)]
        return math.prod((p for p, _ in pairs), start=one), math.prod((q for _, q in pairs), start=one)
    for p, q in fractions[1:]:
        top, bottom = (top + p, bottom) if q == bottom else (top * q + p * bottom, bottom * q)
    return -top if node.kind == "minus" else top, bottom


def _factorial_power(node: Node, variables: Mapping[str, Any], one: Any) -> tuple[Any, Any] | None:
    count = rational_constant(node.children[1])
    fraction = (
        polynomial_fraction(node.children[0], variables, one) if count in range(_LONGEST_FACTORIAL_POWER) else None
    )
    if fraction is None or count is None:
        return None
    (top, bottom), step = fraction, 1 if node.value == "pochhammer" else -1
    result = math.prod((top + step * k * bottom for k in range(int(count))), start=bottom)
    return result * (1 if step > 0 else ~ZZ(count).factorial()), bottom ** (ZZ(count) + 1)
