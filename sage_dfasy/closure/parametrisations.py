"""Changes of variable that keep a constant term, and make an algebraic series in it rational (Lemma 12.8)."""

from __future__ import annotations

import math
from dataclasses import replace
from typing import Any

from sage.rings.rational_field import QQ

from ..arithmetic.balls import Polynomial, polynomials
from ..syntax.trees import Node
from . import formulas, integrands
from .affine import polynomial_fraction, rational_constant
from .derivations import NotDerived
from .formulas import free_variables, name, number, substitute
from .integrands import FORMS, SPACE, Multivariate, intercept, monomials
from .power_series import SeriesValues

_RING = polynomials(QQ)
_U = _RING.gen()

Fraction = Any  # of two polynomials in _RING


def _univariate(polynomial: Multivariate) -> Polynomial:
    return _RING({key[0]: value for key, value in monomials(polynomial).items()})


def _written(fraction: Fraction, variable: str) -> Node:
    def total(polynomial: Polynomial) -> Node:
        terms = ((number(c), formulas.power(name(variable), number(k))) for k, c in polynomial.dict().items())
        return formulas.total(*(formulas.product(*term) for term in terms))

    fraction = _RING.fraction_field()(fraction)
    return formulas.quotient(total(fraction.numerator()), total(fraction.denominator()))


def _replaced(node: Node, old: Node, new: Node) -> Node:
    return new if node == old else replace(node, children=tuple(_replaced(c, old, new) for c in node.children))


def _for_root(root: Node, variable: str) -> Fraction | None:
    """Return a substitution after which a root of a rational function is rational, or ``None`` if it is already."""
    terms = integrands.read(root, {variable: {SPACE.gen(0): FORMS.one()}}, {})
    parts = [(f, intercept(e)) for term in terms for f, e in term.items() if not f.is_constant()]
    radicals = [(_univariate(f), e - e.floor()) for f, e in parts if not e.is_integer()]
    if not radicals:
        return None
    whole, order = math.prod((f for f, _ in radicals), start=_RING.one()), radicals[0][1].denominator()
    if whole.degree() == 1:
        return ((1 + _U) ** order - 1) / whole[1]
    if whole.degree() == 2 and all(2 * e == 1 for _, e in radicals):  # the line through (0, 1) meets the conic again
        return 2 * _U / (whole[2] - (whole[1] / 2 + _U) ** 2)
    if whole.degree() == 2 and sum(e for _, e in radicals) == 1:
        return ((1 + _U) ** order - 1) / (radicals[0][0][1] - radicals[1][0][1] * (1 + _U) ** order)
    raise root.location.refusal("no change of variable is known that removes this root", NotDerived)


def _for_inverse(node: Node, variable: str) -> tuple[Fraction, Fraction]:
    """Return the variable, and a series that is defined by an equation of degree 1 in it, as functions of a new one."""
    body, argument = node.children
    if argument.kind == "name" and node.kind == "reversion":
        if (fraction := polynomial_fraction(body, {node.value: _U}, _RING.one())) and fraction[1]:
            return fraction[0] / fraction[1], _U
    elif argument.kind == "name":
        first = SeriesValues().coefficient(node, variable, 0, {})
        outer, series = polynomials(_RING, "t"), name(node.value + "'y")
        for unknown in body.find("unknown"):
            body = (
                _replaced(body, unknown, series) if not unknown.value and unknown.children[0].kind == "name" else body
            )
        values = {node.value: outer.gen(), series.value: outer([_U + QQ(first)])} if first in QQ else {}
        fraction = polynomial_fraction(body, values, outer.one())
        if fraction and fraction[0].degree() == 1 and fraction[0][1][0] and fraction[0][0][1]:
            return -fraction[0][0] / fraction[0][1], _U + QQ(first)
    raise node.location.refusal("no change of variable is known that makes this series rational", NotDerived)


def _innermost_first(node: Node, in_sum: bool = False) -> list[Node]:
    """Return the series that stand in the way: the inverses, and the roots that are part of a sum."""
    if node.kind in ("reversion", "solution"):
        return [node]
    inner = [found for child in node.children for found in _innermost_first(child, in_sum or node.kind == "sum")]
    exponent = rational_constant(node.children[1]) if node.kind == "power" else None
    return inner + [node] * (in_sum and exponent is not None and not exponent.is_integer())


def reparametrised(function: Node, variable: str) -> Node | None:
    """Return a formula with the same constant term and one irrational series less, or ``None`` if it has none."""
    for node in _innermost_first(function):
        if free_variables(node) != {variable}:
            continue
        value = None
        if node.kind == "power":
            change = _for_root(node, variable)
        else:
            change, value = _for_inverse(node, variable)
            function = _replaced(function, node, name(variable + "'y"))
        if change is None:
            continue
        if change.numerator().valuation() != 1:
            raise node.location.refusal("no change of variable is known that makes this series rational", NotDerived)
        values = {
            variable: _written(change, variable),
            **({variable + "'y": _written(value, variable)} if value else {}),
        }
        return formulas.product(substitute(function, values), _written(_U * change.derivative() / change, variable))
    return None
