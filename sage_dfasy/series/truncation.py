"""Decide which terms of an estimate are shown, and the shape of the error term."""

from __future__ import annotations

from dataclasses import dataclass, field
from functools import cmp_to_key

from ..arithmetic.balls import Ball, radius
from ..arithmetic.comparisons import compare_real_parts
from .estimates import Estimate, Series, largest_growth
from .growth import Growth, by_size

by_scale = cmp_to_key(Growth.compare_scale)


@dataclass
class Truncation:
    """
    An estimate whose series are split into ``shown`` and ``surplus``.

    ``reference`` is the largest growth in the surplus, or ``None`` if all of the series are shown.

    EXAMPLES::

        sage: from sage_dfasy.series.truncation import Estimate, Growth, Series, truncate
        sage: estimate = Estimate([Series(Growth(), 1, (CBF["x"]([1, 2, 0, 4]),))], [], 1)
        sage: truncate(estimate, 2).reference.power.rational
        -3
    """

    estimate: Estimate
    shown: list[Series] = field(default_factory=list)
    surplus: list[Series] = field(default_factory=list)
    reference: Growth | None = None
    open_ended: bool = False  # the series of the last scale shown go on past what was computed

    def terms(self) -> list[tuple[Growth, Ball]]:
        """Return the terms shown, largest first."""
        terms = [(s.growth_at(index, log), c) for s in self.shown for index, log, c in s.monomials()]
        return sorted(terms, key=lambda term: by_size(term[0]), reverse=True)

    def crude_growth(self) -> Growth | None:
        """Return the largest growth among the remainders and the transients."""
        growths = [r.growth for r in self.estimate.remainders if not r.constant.is_zero()]
        return max(growths + _heads(self.estimate.transients), key=by_size, default=None)

    def is_deep_enough(self) -> bool:
        """Tell whether the error is that of the first term omitted, and not that of the method."""
        crude = self.crude_growth()
        return crude is None or (self.reference is not None and crude.times(1).compare(self.reference) <= 0)

    def undecided(self) -> list[Growth]:
        """Return the growths whose coefficient may be zero, among those shown and those that shape the error."""
        growths = [s.growth_at(i, log) for s in self.shown for i, log, c in s.monomials() if c.contains_zero()]
        if self.reference is not None and (self.reference.log or self.seems_to_terminate()):
            growths += self.doubtful_error()
        return growths

    def doubtful_error(self) -> list[Growth]:
        """Return the largest growths omitted, if all their coefficients may be zero."""
        tops = [top for top in _tops(self.surplus) if self.reference and top[0].compare(self.reference) == 0]
        return [growth for growth, _ in tops] if all(c.contains_zero() for _, c in tops) else []

    def seems_to_terminate(self) -> bool:
        """Tell whether no omitted term of the scale of the error is proved nonzero."""
        reference = self.reference
        return reference is None or all(g.compare_scale(reference) for g in _heads(self.surplus, decided=True))

    def has_decided_term(self) -> bool:
        """Tell whether any term shown is proved nonzero."""
        return bool(_tops(self.shown, decided=True))

    def has_leader(self) -> bool:
        """Tell whether a term of the largest growth shown is proved nonzero."""
        tops = _tops(self.shown)
        lead = max((growth for growth, _ in tops), key=by_size, default=None)
        return lead is not None and any(not c.contains_zero() and g.compare(lead) == 0 for g, c in tops)


def _tops(series: list[Series], decided: bool = False) -> list[tuple[Growth, Ball]]:
    """Return the largest term of each series, or the largest that is proved nonzero."""
    firsts = [(s, next((m for m in s.monomials() if not (decided and m[2].contains_zero())), None)) for s in series]
    return [(s.growth_at(first[0], first[1]), first[2]) for s, first in firsts if first is not None]


def _heads(series: list[Series], decided: bool = False) -> list[Growth]:
    return [growth for growth, _ in _tops(series, decided)]


def _levels(series: list[Series]) -> list[list[Series]]:
    """Group the series that have the same size up to powers of ``n``, largest first."""
    levels: list[list[Series]] = []
    for item in sorted(series, key=lambda s: by_scale(s.growth), reverse=True):
        if levels and item.growth.compare_scale(levels[-1][0].growth) == 0:
            levels[-1].append(item)
        else:
            levels.append([item])
    return levels


def _count_above(series: Series, cut: Growth) -> int:
    """Count the powers of ``n`` in the series that exceed that of ``cut``."""
    prec = 64
    while not radius(gap := series.growth.power.ball(prec) - cut.power.ball(prec)) < 1:
        prec *= 2
    count = max(0, int((gap.real() * series.ramification).lower().floor()))
    while compare_real_parts(series.growth_at(count, 0).power, cut.power) > 0:
        count += 1
    return count


def _show(truncation: Truncation, level: list[Series], cut: Growth) -> None:
    for item in level:
        head, tail = item.split(_count_above(item, cut))
        truncation.shown.append(head)
        truncation.surplus.append(tail)


def truncate(estimate: Estimate, order: int, beneath: bool = False) -> Truncation:
    """
    Show ``order`` powers of ``n`` at the largest scale, and go on to the next if nothing is left there (Lemma 7.2).

    With ``beneath``, if no term shown is proved nonzero, show the first scale that has one too.

    EXAMPLES::

        sage: from sage_dfasy.series.truncation import Estimate, Growth, Series, truncate
        sage: estimate = Estimate([Series(Growth(), 1, (CBF["x"]([1, 2, 0, 4]),))], [], 1)
        sage: [(growth.power.rational, c) for growth, c in truncate(estimate, 2).terms()]
        [(0, 1.000000000000000), (-1, 2.000000000000000)]
    """
    result = Truncation(estimate)
    for level in _levels(estimate.series):
        if result.reference is not None or result.open_ended:
            if beneath and not result.has_decided_term() and (heads := _heads(level, decided=True)):
                _show(result, level, max(heads, key=by_size).times(-order))
            else:
                result.surplus += level
            continue
        result.open_ended = not all(item.terminates for item in level)
        heads = _heads(level, decided=True) or _heads(level)
        if not heads:
            continue
        cut = max(heads, key=by_size).times(-order)
        _show(result, level, cut)
        result.reference = largest_growth(result.surplus)
        if result.reference is None and result.open_ended:
            result.reference = Growth(cut.base, cut.power, 0, cut.factorial, cut.stretch)
    return result
