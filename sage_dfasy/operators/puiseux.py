"""
Exact coefficients of the branches of an algebraic function at a point (docs/proofs/exact.md).

The branches form a tree, one level for each nonzero term, which is grown only where the balls allow a branch.
It is built over abstract number fields, so conjugate points share it.
"""

from __future__ import annotations

from collections.abc import Iterator, Sequence
from dataclasses import dataclass
from functools import cached_property

from sage.rings.rational_field import QQ

from ..arithmetic.algebraic import ZERO, Algebraic
from ..arithmetic.balls import Ball, Number, Polynomial, Rational, complex_balls, polynomials
from ..arithmetic.fields import Extension, Field, adjoin, factor
from ..errors import PrecisionError, UnsupportedError
from . import curves
from .algebraic_series import AlgebraicEquation
from .curves import Curve

Known = dict[Rational, Algebraic]  # the nonzero coefficients, by exponent
Wanted = dict[Rational, Ball]


def exact_coefficients(
    equation: AlgebraicEquation, point: Algebraic, wanted: Sequence[tuple[Rational, Ball]]
) -> list[Algebraic]:
    """
    Return the exact coefficients of the powers of ``u = 1 - z/point`` in a branch at a nonzero point.

    ``wanted`` pairs exponents with balls that enclose the coefficients of that one branch, powers being principal.
    Raise ``PrecisionError`` if the balls fit branches that differ at these exponents.
    """
    if not wanted:
        return []
    balls = {QQ(exponent): complex_balls(ball.parent().precision())(ball) for exponent, ball in wanted}
    field, tree = _tree_at(equation, point)
    answer = None
    for known in tree.fitting(field, {}, balls):
        values = [known.get(QQ(exponent), ZERO) for exponent, _ in wanted]
        if answer is not None and values != answer:
            raise PrecisionError("the enclosures fit several branches of the algebraic equation")
        answer = values
    if answer is None:
        raise UnsupportedError("the enclosures fit no branch of the algebraic equation")
    return answer


def _tree_at(equation: AlgebraicEquation, point: Algebraic) -> tuple[Field, _Node]:
    key = tuple(point.minpoly.list())
    if key not in equation.branches:
        trees = []
        for irreducible, _ in factor(polynomials(equation.field.ring)(list(key))):
            extension = adjoin(irreducible)
            local = polynomials(extension.ring, "z")([extension.root, -extension.root])
            curve = [local.parent()(extension.lift_polynomial(p)(local)) for p in equation.coefficients]
            trees.append((extension, _Node(curves.normalised(curve), 1, None)))
        equation.branches[key] = trees
    options = [(f, e.root, tree) for e, tree in equation.branches[key] for f in e.embeddings(equation.field)]
    prec = 64
    while len(options) > 1:
        options = [(f, root, tree) for f, root, tree in options if f.ball(root, prec).overlaps(point.ball(prec))]
        prec *= 2
    return options[0][0], options[0][2]


@dataclass(frozen=True, eq=False)
class _Node:
    """
    The branches ``known terms + u^exponent * y``, where ``y`` tends to zero and ``curve(u^(1/ramification), y) = 0``.

    At the root of the tree, ``exponent`` is ``None`` and every ``y`` counts.
    """

    curve: Curve
    ramification: int
    exponent: Rational | None

    def _is_open(self, exponent: Rational) -> bool:
        return self.exponent is None or exponent > self.exponent

    def _fits_zeros(self, wanted: Wanted, below: Rational | None = None) -> bool:
        return all(b.contains_zero() for e, b in wanted.items() if self._is_open(e) and (below is None or e < below))

    def fitting(self, field: Field, known: Known, wanted: Wanted) -> Iterator[Known]:
        """Yield the coefficients of each branch that may fit the balls, at least at the wanted exponents."""
        last = max(wanted)
        if (not self.curve[0] or any(step.exponent > last for step in self._steps)) and self._fits_zeros(wanted):
            yield known
        for step in self._steps:
            if step.exponent <= last and self._fits_zeros(wanted, step.exponent):
                yield from step.fitting(field, known, wanted)

    @cached_property
    def _steps(self) -> list[_Step]:
        """One step for each irreducible factor on each edge of the Newton polygon."""
        heights = {j: p.valuation() for j, p in enumerate(self.curve) if p}
        steps, left = [], min(heights)
        while left < max(heights):
            slope, right = max((QQ(heights[left] - heights[j]) / (j - left), j) for j in heights if j > left)
            if self.exponent is not None and slope <= 0:
                break
            rise, run = int(slope.numerator()), int(slope.denominator())
            curve = curves.stretched([_inflated(p, run) for p in self.curve], rise)
            exponent = (self.exponent or 0) + slope / self.ramification
            steps += [
                _Step(curve, self.ramification * run, exponent, irreducible, multiplicity)
                for irreducible, multiplicity in factor(curves.fibre(curve) >> left)
            ]
            left = right
        return steps


def _inflated(polynomial: Polynomial, power: int) -> Polynomial:
    return polynomial.parent()({k * power: c for k, c in enumerate(polynomial.list()) if c})


@dataclass(frozen=True, eq=False)
class _Step:
    """The branches ``known terms + u^exponent * y``, where ``y`` tends to a root of ``irreducible``."""

    curve: Curve
    ramification: int
    exponent: Rational
    irreducible: Polynomial
    multiplicity: int

    @cached_property
    def _extension(self) -> Extension:
        return adjoin(self.irreducible)

    @cached_property
    def _lifted(self) -> Curve:
        return [self._extension.lift_polynomial(p) for p in self.curve]

    @cached_property
    def _node(self) -> _Node:
        return _Node(curves.translated(self._lifted, self._extension.root), self.ramification, self.exponent)

    @cached_property
    def _series(self) -> dict[int, Polynomial]:
        """The expansions of ``y`` so far, by length."""
        return {}

    def fitting(self, field: Field, known: Known, wanted: Wanted) -> Iterator[Known]:
        ball = wanted.get(self.exponent)
        if ball is not None:
            prec = ball.parent().precision()
            if not field.ball_polynomial(self.irreducible, prec)(ball).contains_zero():
                return
        if self.multiplicity == 1:
            yield from self._fitting_series(field, known, wanted)
            return
        for larger in self._extension.embeddings(field):
            if ball is None or _fits(larger, self._extension.root, ball):
                yield from self._node.fitting(
                    larger, {**known, self.exponent: larger.algebraic(self._extension.root)}, wanted
                )

    def _fitting_series(self, field: Field, known: Known, wanted: Wanted) -> Iterator[Known]:
        """After a simple root, ``y`` is a power series in ``u^(1/ramification)``."""
        places = {e: (e - self.exponent) * self.ramification for e in wanted if e >= self.exponent}
        if not all(wanted[e].contains_zero() for e, place in places.items() if not place.is_integer()):
            return
        indices = {e: int(place) for e, place in places.items() if place.is_integer()}
        if not indices:
            yield known
            return
        length = max(indices.values()) + 1
        if length not in self._series:
            self._series[length] = curves.series_root(self._lifted, self._extension.root, length)
        series = self._series[length]
        for larger in self._extension.embeddings(field):
            if all(_fits(larger, series[k], wanted[e]) for e, k in indices.items()):
                yield {**known, **{e: larger.algebraic(series[k]) for e, k in indices.items()}}


def _fits(field: Field, element: Number, ball: Ball) -> bool:
    return bool(field.ball(element, ball.parent().precision()).overlaps(ball))
