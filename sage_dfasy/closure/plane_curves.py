"""Polynomial equations ``P(x, y) = 0`` for formulas: by eliminating radicals, and by choosing a factor."""

from __future__ import annotations

from collections.abc import Callable
from dataclasses import replace
from typing import Any

from sage.libs.pari import pari
from sage.rings.integer_ring import ZZ
from sage.rings.rational_field import QQ

from .. import limits
from ..limits import Limit
from ..operators import curves
from ..operators.curves import Curve
from ..operators.differential_algebra import RING
from ..syntax.trees import Node
from . import formulas
from .derivations import NotDerived
from .power_series import LENGTH
from .puiseux_series import ZERO, Puiseux
from .values import Values

ELIMINATED = Limit("the degree of the equation without its radicals", 64)
Approximations = Callable[[int], Puiseux]  # a series, at least to a given precision
Fraction = tuple[Any, Any]  # of polynomials in PARI, in which x is the unknown and y is the variable


def value_at(curve: Curve, series: Puiseux, length: int) -> Puiseux:
    """Substitute a series for ``y``, in a curve over the rationals."""
    result = ZERO
    for coefficient in reversed(curve):
        result = (result * series).plus(Puiseux.of(coefficient.list()), length).shortened(length)
    return result


def component_of(curve: Curve, root: Approximations) -> Curve:
    """Return the irreducible factor of a curve that has a given one of its roots (Lemma 11.6)."""
    candidates, length = curves.components(curve), 8
    while len(candidates) > 1:
        LENGTH.check(length)
        series = root(length)
        candidates, length = [c for c in candidates if not value_at(c, series, length)], 2 * length
    if not candidates:
        raise AssertionError("a derived algebraic equation contradicts the definition")
    return candidates[0]


def separation(curve: Curve, root: Approximations) -> int:
    """Return a number of first terms that no other power series root of an irreducible curve shares (Lemma 11.6)."""
    by_y, length = [j * p for j, p in enumerate(curve)][1:], 8
    while not (slope := value_at(by_y, root(length), length)):
        length *= 2
        LENGTH.check(length)
    return int(slope.valuation) + 1


class _Eliminator:
    def __init__(self, variable: str, curve_of: Callable[[Node], Curve]) -> None:
        self.variable, self.curve_of = variable, curve_of
        self.radicals: dict[str, tuple[Any, Any]] = {}  # a variable and its polynomial, by what it stands for

    def _adjoined(self, key: str, polynomial: Callable[[Any], Any]) -> Fraction:
        if key not in self.radicals:
            symbol = pari(f"'radical{len(self.radicals)}")
            self.radicals[key] = symbol, polynomial(symbol)
        return self.radicals[key][0], pari(1)

    def fraction(self, node: Node) -> Fraction:
        top, bottom = self._unreduced(node)
        if not bottom:
            raise node.location.refusal("division by zero")
        for symbol, limit in (("x", ELIMINATED), ("y", limits.DEGREE)):
            limit.check(max(int(side.poldegree(symbol)) for side in (top or bottom, bottom)))
        common = top.gcd(bottom)
        return top / common, bottom / common

    def _unreduced(self, node: Node) -> Fraction:
        if node.kind == "number" and node.value.parent() is QQ:
            return pari(node.value), pari(1)
        if node.kind == "name" and node.value == self.variable:
            return pari("'y"), pari(1)
        if node.kind == "unknown" and not node.value and node.children[0].value == self.variable:
            return pari("'x"), pari(1)
        if node.kind in ("minus", "sum", "product"):
            top, bottom = pari(int(node.kind == "product")), pari(1)
            for k, (p, q) in enumerate(map(self.fraction, node.children)):
                if node.kind != "product":
                    top, bottom = top * q + (p if node.kind == "sum" else -p) * bottom, bottom * q
                else:
                    top, bottom = (top * p, bottom * q) if node.value[k] == "*" else (top * q, bottom * p)
            return top, bottom
        if node.kind == "power" and is_constant(node.children[1]):
            exponent = Values()(node.children[1], {})
            if exponent in QQ:
                return self._power(node.children[0], QQ(exponent))
        if node.kind in ("solution", "reversion") and formulas.mentions_unknown(node.children[1]):
            own = replace(node, children=(node.children[0], formulas.name(self.variable)))
            if not formulas.mentions_unknown(own):
                return self._root(self.curve_of(own), *self.fraction(node.children[1]), node)
        if formulas.mentions_unknown(node):
            raise node.location.refusal("the equation is neither algebraic nor linear differential", NotDerived)
        return self._root(self.curve_of(node), pari("'y"), pari(1), node)

    def _root(self, curve: Curve, top: Any, bottom: Any, node: Node) -> Fraction:
        """Return a root of a curve, at a fraction."""
        degree = max(p.degree() for p in curve)
        rows = [sum((c * top**k * bottom ** (degree - k) for k, c in enumerate(map(pari, p))), pari(0)) for p in curve]
        if len(rows) == 2:
            return -rows[0], rows[1]
        return self._adjoined(written(node), lambda symbol: sum(row * symbol**j for j, row in enumerate(rows)))

    def _power(self, base: Node, exponent: Any) -> Fraction:
        top, bottom = self.fraction(base)
        degree, count = exponent.denominator(), exponent.numerator()
        ELIMINATED.check(degree)
        for symbol, limit in (("x", ELIMINATED), ("y", limits.DEGREE)):
            limit.check(abs(exponent) * max(int(side.poldegree(symbol)) for side in (top or bottom, bottom)))
        limits.DEGREE.check(abs(count))
        if degree > 1:
            p, q = top, bottom
            top, bottom = self._adjoined(f"{p / q} {degree}", lambda symbol: symbol**degree * q - p)
        return (top**count, bottom**count) if count >= 0 else (bottom**-count, top**-count)


def written(node: Node) -> str:
    """Return a text that only equal formulas share."""
    value = (
        id(node.value) if node.kind == "sequence" or (node.kind == "number" and node.value not in QQ) else node.value
    )
    return f"{node.kind} {value} ({', '.join(map(written, node.children))})"


def is_constant(node: Node) -> bool:
    return not formulas.free_variables(node) and not node.find("unknown")


def eliminated(equation: Node, variable: str, curve_of: Callable[[Node], Curve]) -> tuple[Curve, bool]:
    """
    Return a polynomial that vanishes at each solution of an algebraic equation (Lemma 11.7).

    Also tell whether radicals were eliminated. ``curve_of`` gives the equation of a part without the unknown.
    """
    eliminator = _Eliminator(variable, curve_of)
    result, _ = eliminator.fraction(equation)
    for symbol, polynomial in reversed(eliminator.radicals.values()):
        if result and result.poldegree(symbol) > 0:
            ELIMINATED.check(int(result.poldegree("x") * polynomial.poldegree(symbol)))
            result = result.polresultant(polynomial, symbol)
    if not result and eliminator.radicals:
        raise equation.location.refusal("the radicals of this equation could not be eliminated", NotDerived)
    if not result or result.poldegree("x") < 1:
        raise equation.location.refusal("the equation does not involve the unknown series")
    rows = [result.polcoef(j, "x") for j in range(int(result.poldegree("x")) + 1)]
    sizes = [ZZ(row.poldegree("y")) + 1 if row else 0 for row in rows]
    curve = [RING([QQ(row.polcoef(k, "y").simplify()) for k in range(size)]) for row, size in zip(rows, sizes)]
    return curve, bool(eliminator.radicals)
