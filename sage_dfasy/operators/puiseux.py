"""
Exact coefficients of the branches of an algebraic function at a point (Lemma 2.8).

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
    Raise ``PrecisionError`` if the balls fit branches that differ at these exponents (Lemma 2.9).

    EXAMPLES::

        sage: from sage_dfasy.arithmetic.algebraic import Algebraic
        sage: from sage_dfasy.arithmetic.fields import RATIONALS
        sage: from sage_dfasy.operators.algebraic_series import AlgebraicEquation
        sage: from sage_dfasy.operators.puiseux import exact_coefficients
        sage: catalan = AlgebraicEquation([[1], [-1], [0, 1]], RATIONALS)
        sage: exact_coefficients(catalan, Algebraic.of(1/4), [(1/2, CBF(-2.01).add_error(0.1))])[0].rational
        -2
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
            if step.exponent <= last and self._fits_zeros(wanted, step.exponent) and step.may_fit(field, wanted):
                yield from step.fitting(field, known, wanted)

    @cached_property
    def _steps(self) -> list[_Step]:
        """One step for each irreducible factor on each edge of the Newton polygon."""
        heights = {j: p.valuation() for j, p in enumerate(self.curve) if p}
        steps: list[_Step] = []
        left = min(heights)
        while left < max(heights):
            slope, right = max((QQ(heights[left] - heights[j]) / (j - left), j) for j in heights if j > left)
            if self.exponent is not None and slope <= 0:
                break
            rise, run = int(slope.numerator()), int(slope.denominator())
            curve = curves.stretched([_inflated(p, run) for p in self.curve], rise)
            exponent = (self.exponent or 0) + slope / self.ramification
            edge = curves.fibre(curve) >> left
            for irreducible, multiplicity in factor(edge.parent()(edge.list()[::run])):
                shared = curve, self.ramification * run, exponent
                if multiplicity == 1:
                    steps.append(_SimpleRoot(*shared, irreducible, run, rise, left))
                else:
                    steps += [_MultipleRoot(*shared, f, 1) for f, _ in factor(_inflated(irreducible, run))]
            left = right
        return steps


def _inflated(polynomial: Polynomial, power: int) -> Polynomial:
    return polynomial.parent()({k * power: c for k, c in enumerate(polynomial.list()) if c})


@dataclass(frozen=True, eq=False)
class _Step:
    """The branches ``known terms + u^exponent * y``, where ``y^index`` tends to a root of ``irreducible``."""

    curve: Curve
    ramification: int
    exponent: Rational
    irreducible: Polynomial
    index: int

    @cached_property
    def _extension(self) -> Extension:
        return adjoin(self.irreducible)

    def may_fit(self, field: Field, wanted: Wanted) -> bool:
        """A test that spares building the larger field."""
        ball = wanted.get(self.exponent)
        if ball is None:
            return True
        return bool(field.ball_polynomial(self.irreducible, _precision(ball))(ball**self.index).contains_zero())

    def fitting(self, field: Field, known: Known, wanted: Wanted) -> Iterator[Known]:
        raise NotImplementedError


class _MultipleRoot(_Step):
    """Several branches share this term, and part later."""

    @cached_property
    def _node(self) -> _Node:
        lifted = [self._extension.lift_polynomial(p) for p in self.curve]
        return _Node(curves.translated(lifted, self._extension.root), self.ramification, self.exponent)

    def fitting(self, field: Field, known: Known, wanted: Wanted) -> Iterator[Known]:
        for larger in self._extension.embeddings(field):
            value = larger.algebraic(self._extension.root)
            if self.exponent not in wanted or _fits(value, wanted[self.exponent]):
                yield from self._node.fitting(larger, {**known, self.exponent: value}, wanted)


@dataclass(frozen=True, eq=False)
class _SimpleRoot(_Step):
    """
    A simple root ``c``, after which ``y`` is a power series in ``t = u^(1/ramification)``.

    Every monomial ``t^i * y^j`` of the curve has ``i = rise*(j - left)`` modulo ``index``. So ``y = c*Y`` and
    ``t = c^bezout * T`` leave only powers of ``c^index``, and the field need not hold ``c`` itself (Lemma 2.8).
    """

    rise: int
    left: int

    @property
    def _bezout(self) -> int:
        return pow(-self.rise, -1, self.index)

    @cached_property
    def _expansions(self) -> dict[int, Polynomial]:
        """The series ``Y(T)``, by length."""
        return {}

    def _series(self, length: int) -> Polynomial:
        if length not in self._expansions:
            lift, root = self._extension.lift, self._extension.root
            ring, lowest = polynomials(self._extension.ring, "z"), -self.left // self.index
            rows = [
                {i: lift(c) * root ** ((self._bezout * i + j - self.left) // self.index - lowest) for i, c in row if c}
                for j, row in enumerate(enumerate(p.list()[:length]) for p in self.curve)
            ]
            self._expansions[length] = curves.series_root([ring(row) for row in rows], 1, length)
        return self._expansions[length]

    def fitting(self, field: Field, known: Known, wanted: Wanted) -> Iterator[Known]:
        gaps = {e: (e - self.exponent) * self.ramification for e in wanted if e >= self.exponent}
        if not all(wanted[e].contains_zero() for e, k in gaps.items() if not k.is_integer()):
            return
        degrees = {e: int(k) for e, k in gaps.items() if k.is_integer()}
        if not degrees:
            yield known
            return
        series, root, parts = self._series(max(degrees.values()) + 1), self._extension.root, {}
        for e, k in degrees.items():
            whole, power = divmod(1 - self._bezout * k, self.index)
            parts[e] = series[k] * root**whole, power
        for larger in self._extension.embeddings(field):
            for turn in range(self.index):
                values = {e: _times_radical(larger, *part, root, self.index, turn) for e, part in parts.items()}
                if all(_fits(value, wanted[e]) for e, value in values.items()):
                    yield {**known, **values}


def _times_radical(field: Field, element: Number, power: int, radicand: Number, index: int, turn: int) -> Algebraic:
    """Return ``element * c^power``, where ``turn`` numbers the roots ``c`` of ``c^index = radicand``."""
    if not power or not element:
        return field.algebraic(element)
    flip = int(field.ball(radicand, 64).real().mid() < 0)  # keeps the logarithm off its cut

    def enclose(prec: int) -> Ball:
        ring = complex_balls(prec + 16)
        logarithm = field.ball(radicand * (-1) ** flip, prec + 16).log() + ring(0, 2 * turn + flip) * ring.pi()
        return field.ball(element, prec + 16) * (logarithm * power / index).exp()

    def annihilator() -> Polynomial:
        return _inflated(field.algebraic(element**index * radicand**power).minpoly, index)

    return Algebraic(enclose, annihilator)


def _precision(ball: Ball) -> int:
    return int(ball.parent().precision())


def _fits(value: Algebraic, ball: Ball) -> bool:
    return bool(value.ball(_precision(ball)).overlaps(ball))
