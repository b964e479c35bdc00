"""A sequence as a sum of a few parts and one error, to any depth."""

from __future__ import annotations

from collections.abc import Iterator
from dataclasses import dataclass, replace
from functools import cached_property
from typing import NamedTuple

from sage.rings.rational_field import QQ

from ..analysis import Analysis, strategy
from ..analysis.refinement import Attempt, Request
from ..arithmetic.algebraic import ZERO, Algebraic
from ..arithmetic.balls import Bounds, Rational, ball_polynomials
from ..birkhoff.method import Member, RecurrenceMethod
from ..errors import UnsupportedError
from ..operators.rational import ExactFormula
from ..operators.terms import ExactSequence
from ..series.absorption import majorant_bound
from ..series.estimates import Estimate, Series, largest_growth
from ..series.growth import Growth, by_size


class Effort(NamedTuple):
    depth: int  # powers of n
    prec: int
    parts: int  # kept apart from the error; those of the largest scale always are
    start: int = 16  # errors are bounded from here on, at the earliest


EFFORTS = (Effort(5, 64, 3), Effort(12, 128, 5), Effort(22, 280, 8), Effort(40, 640, 14))
_PLAIN = Request(EFFORTS[0].depth - 2, 0, 53)


@dataclass(frozen=True, eq=False)
class Part:
    """
    A summand of a sequence. Its first ``known`` coefficients are those of a formal solution (Lemma 8.2).

    ``scale`` is the modulus of its growth without the power of ``n``; parts of one scale share the object. The phase
    of the growth is ``exp(2*pi*i*turn*n)``, if ``turn`` is known. For the error, ``known`` is zero.
    """

    series: Series
    known: int
    scale: Growth
    turn: Rational | None
    source: Source

    def is_dubious(self) -> bool:
        """Tell whether the first coefficient may be zero, although every way to prove it so was tried."""
        return bool(self.known and next(self.series.monomials())[2].contains_zero())


class Parts(NamedTuple):
    """The sequence is the sum of ``parts`` for ``n >= start`` (Lemma 8.1)."""

    parts: list[Part]
    start: int


class Source:
    """Expansions of one sequence, whose generating function is taken to be analytic at the points ``assumed``."""

    def __init__(self, analysis: Analysis, assumed: tuple[Algebraic, ...] = ()) -> None:
        self.analysis, self.assumed = analysis, assumed
        self._estimates: dict[int, Estimate] = {}
        self._parts: dict[Effort, Parts] = {}

    @cached_property
    def _found(self) -> Attempt | ExactFormula:
        request = replace(_PLAIN, analytic=self.assumed, method="singularity") if self.assumed else _PLAIN
        return self.analysis.decide(strategy.first_methods(self.analysis.annihilators, request), request)

    @cached_property
    def smallest(self) -> ExactSequence:
        """The sequence, with the recurrence of least order that is found."""
        annihilators = self.analysis.annihilators
        return (
            (annihilators.smaller(1) if annihilators.sequence.reduced_recurrence.order > 1 else None) or annihilators
        ).sequence

    def members(self) -> list[Member]:
        """Return all formal solutions of a recurrence of the sequence, or none."""
        method = getattr(self._found, "method", None)
        try:
            return (
                method if isinstance(method, RecurrenceMethod) else self.analysis.annihilators.recurrence_method
            ).members
        except UnsupportedError:
            return []

    def _estimate(self, effort: Effort) -> Estimate:
        found = self._found
        if not isinstance(found, Attempt):
            return Estimate(list(_formula_series(found, effort.prec + 32)), [], found.start)
        if effort.depth == EFFORTS[0].depth:
            return found.truncation.estimate
        return found.method.estimate(effort.depth, max(effort.prec, found.prec), found.levels)

    def parts(self, effort: Effort) -> Parts:
        if effort.depth not in self._estimates:
            self._estimates[effort.depth] = self._estimate(effort)
        if effort not in self._parts:
            self._parts[effort] = self._split(self._estimates[effort.depth], effort)
        return self._parts[effort]

    def _split(self, estimate: Estimate, effort: Effort) -> Parts:
        if any(series.growth.log or series.growth.stirling for series in estimate.series):
            raise AssertionError("the growth of a series has a factor that shifts would overlook")
        start = max(estimate.start, effort.start)
        omitted = [Series.monomial(r.constant, r.growth) for r in estimate.remainders]
        omitted += estimate.transients
        crude = largest_growth(omitted)
        heads = [(head, series) for series in estimate.series if (head := series.leading_growth()) is not None]
        parts = []
        scales: list[Growth] = []

        def scale_of(growth: Growth) -> Growth:
            if not scales or growth.compare_scale(scales[-1]):
                scales.append(replace(growth, power=ZERO, log=0).modulus())
            return scales[-1]

        heads.sort(key=lambda pair: by_size(pair[0]), reverse=True)
        cut = heads[effort.parts][0] if len(heads) > effort.parts else None
        for head, series in heads:
            is_late = cut is not None and head.compare_scale(cut) <= 0 and head.compare_scale(heads[0][0]) < 0
            if is_late or (crude is not None and head.compare(crude) <= 0):
                omitted.append(series)
                continue
            computed = max(row.degree() for row in series.polynomials) + 1
            wanted = next(series.monomials())[0] + effort.depth * series.ramification
            known = wanted if series.terminates else min(wanted, computed)
            parts.append(Part(series, known, scale_of(head), series.growth.turn(), self))
        reference = largest_growth(omitted)
        if reference is not None:
            size = majorant_bound(omitted, reference, start)
            scale = scale_of(reference)
            growth = replace(scale, power=reference.power.real_part(), log=reference.log)
            parts.append(Part(Series.monomial(Bounds.zero().add_error(size), growth), 0, scale, QQ(0), self))
        return Parts(parts, start)


def _formula_series(formula: ExactFormula, prec: int) -> Iterator[Series]:
    groups: list[tuple[Algebraic, dict[int, Algebraic]]] = []
    for base, power, coefficient in formula.terms:
        if not groups or groups[-1][0] is not base:
            groups.append((base, {}))
        groups[-1][1][power] = coefficient
    for index, (base, values) in enumerate(groups):
        if any(base == other for other, _ in groups[:index]):
            raise AssertionError("the terms of a formula are not grouped by base")
        row = [values.get(power, ZERO).ball(prec) for power in range(max(values), min(values) - 1, -1)]
        yield Series(Growth(base, Algebraic.of(max(values))), 1, (ball_polynomials(prec)(row),), True)
