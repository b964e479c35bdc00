"""Coefficients that vanish in every formal solution of the recurrence (Lemma 4.14)."""

from __future__ import annotations

from dataclasses import replace

from ..arithmetic.algebraic import Algebraic
from ..arithmetic.balls import Ball, radius
from ..birkhoff.method import Member
from ..errors import UnsupportedError
from ..series.estimates import Estimate, Series

_MAX_LEAD = 5000  # terms of a formal solution, above the series


def _integer_difference(first: Algebraic, second: Algebraic) -> int | None:
    """Return ``first - second`` if that is an integer."""
    prec = 64
    while not 4 * radius(gap := first.ball(prec) - second.ball(prec)) < 1:
        prec *= 2
    nearest = gap.real().mid().round()
    return int(nearest) if first == second + nearest else None


def _possible(series: Series, members: list[Member], depth: int) -> set[tuple[int, int]]:
    """Return the positions in the series where some formal solution has a nonzero coefficient."""
    positions = set()
    for member in members:
        growth = member.growth
        if growth.factorial or growth.stretch or growth.base != series.growth.base:
            continue
        lead = _integer_difference(growth.power, series.growth.power)
        if lead is None or lead + depth <= 0:
            continue
        if lead > _MAX_LEAD:
            raise UnsupportedError(f"a formal solution exceeds the sequence by more than n^{_MAX_LEAD}")
        for solution in member.family.solutions(lead + depth):
            positions |= {(k - lead, log) for k, entry in enumerate(solution) for log, c in enumerate(entry) if c}
    return positions


def pruned(estimate: Estimate, members: list[Member], depth: int) -> Estimate:
    """Make those coefficients exact, in the first ``depth`` terms of each unramified series."""

    def prune(series: Series) -> Series:
        monomials = list(series.monomials())
        stop = depth + min((index for index, _, c in monomials if not c.contains_zero()), default=depth)
        doubts = [index for index, _, c in monomials if index < stop and c.contains_zero()]
        if not doubts:
            return series
        possible = _possible(series, members, max(doubts) + 1)

        def change(index: int, log: int, coefficient: Ball) -> Ball | int:
            if index > max(doubts) or (index, log) in possible:
                return coefficient
            if not coefficient.contains_zero():
                raise AssertionError("a term of the expansion belongs to no formal solution")
            return 0

        return series.mapped(change)

    return replace(estimate, series=[prune(series) for series in estimate.series])
