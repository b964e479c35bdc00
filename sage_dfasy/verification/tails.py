"""Check a stored bound for all large ``n``, on intervals (Lemma 9.4)."""

from __future__ import annotations

from collections.abc import Sequence

from ..arithmetic.balls import Bounds, RealBall
from ..series.absorption import Absorber
from ..series.estimates import Remainder, Series
from ..series.growth import Growth
from ..series.ratios import Ratio
from .containment import least_constant

_SPLITS = 1500
_PROBES = (0, 4, 8, 12, 16, 24, 32, 64)  # doublings of the start, where a false bound fails without a search


class _Comparison:
    """Compares series and remainders with a sum of error terms, both over the growth of the first (Lemma 3.4)."""

    def __init__(self, series: Sequence[Series], remainders: Sequence[Remainder], errors: Sequence[Remainder]) -> None:
        reference = errors[0].growth
        self._absorber, self._constant = Absorber(series, reference, remainders), least_constant(errors[0])
        self._others = [(Bounds(least_constant(error)), Ratio(error.growth, reference)) for error in errors[1:]]

    def _fits(self, low: RealBall, high: RealBall | None) -> bool:
        ring, allowed = self._constant.parent(), self._constant
        for constant, ratio in self._others if high is not None else ():
            allowed += ring(constant * ratio.over(low, high).below_abs())
        return bool(ring(self._absorber.over(low, high)) <= allowed)

    def holds_from(self, start: int) -> bool:
        first = Bounds(start)
        if not all(self._fits(n, n) for n in (first << k for k in _PROBES)):
            return False
        pending: list[tuple[RealBall, RealBall | None]] = [(first, None)]
        for _ in range(_SPLITS):
            if not pending:
                break
            low, high = pending.pop()
            if self._fits(low, high):
                continue
            middle = (low * (low / first).max(4) if high is None else (low * high).sqrt()).squash()
            is_between = low < middle and (high is None or middle < high)
            if not (is_between and self._fits(low, low) and self._fits(middle, middle)):
                return False
            pending += [(middle, high), (low, middle)]
        return not pending


def _by_scale(
    series: Sequence[Series], remainders: Sequence[Remainder], errors: Sequence[Remainder]
) -> list[_Comparison]:
    """Charge each series and each remainder to the error terms of the least scale that is not below its own."""
    groups: list[list[Remainder]] = []
    for error in errors:
        if not groups or error.growth.compare_scale(groups[-1][0].growth):
            groups.append([])
        groups[-1].append(error)

    def position(growth: Growth) -> int:
        return max((k for k, group in enumerate(groups) if growth.compare_scale(group[0].growth) <= 0), default=0)

    return [
        _Comparison(
            [item for item in series if position(item.growth) == k],
            [remainder for remainder in remainders if position(remainder.growth) == k],
            group,
        )
        for k, group in enumerate(groups)
    ]


class Tail:
    """The claim ``abs(sum(series)) + sum(remainders) <= sum(errors)``."""

    def __init__(self, series: Sequence[Series], remainders: Sequence[Remainder], errors: Sequence[Remainder]) -> None:
        self._ways = [_by_scale(series, remainders, errors)]
        if len(self._ways[0]) > 1:
            self._ways.append([_Comparison(series, remainders, errors)])

    def holds_from(self, start: int) -> bool:
        """Return ``True`` only if it holds for all ``n >= start``, where ``start >= 2``."""
        return any(all(comparison.holds_from(start) for comparison in way) for way in self._ways)
