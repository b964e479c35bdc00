"""Absorb series and remainders into one error term, for all large ``n``."""

from __future__ import annotations

import heapq
import math
from collections.abc import Sequence

from sage.rings.rational_field import QQ

from ..arithmetic.balls import (
    Ball,
    Bounds,
    Rational,
    RealBall,
    ball_polynomials,
    ceiling,
    complex_balls,
    is_finite,
    largest,
    log2,
    magnitude,
    majorant,
)
from ..arithmetic.comparisons import relative_turn
from ..errors import PrecisionError
from .estimates import Remainder, Series
from .growth import Growth
from .ratios import Ratio

_TOLERANCE = math.log2(1.003)
_MAX_SPLITS = 150
_MAX_PERIOD = 60


class _Quotient:
    """A series over the reference, less the phase of its growth."""

    def __init__(self, series: Series, reference: Growth) -> None:
        self._exponent = Bounds(QQ(-1) / series.ramification)
        ratio, ring = Ratio(series.growth, reference), ball_polynomials(53)
        self.rows = [
            (ratio.times(QQ(-first) / series.ramification, log), ring(row.list())) for first, log, row in series.rows()
        ]

    def over(self, low: RealBall, high: RealBall | None) -> Ball:
        ring = complex_balls(53)
        variable = low**self._exponent
        if high is low:
            return sum((ring(ratio(low)) * p(ring(variable)) for ratio, p in self.rows), ring.zero())
        interval = ring(variable.union(Bounds.zero() if high is None else high**self._exponent))
        return sum((ring(ratio.over(low, high)) * p(interval) for ratio, p in self.rows), ring.zero())


def _common_turn(first: Growth, second: Growth) -> Rational | None:
    """Return ``t`` if the phases of two growths differ by ``2*pi*t*n``."""
    if first.factorial != second.factorial or first.stretch != second.stretch:
        return None
    if not (first.power.is_real() and second.power.is_real()) and first.power != second.power:
        return None
    return relative_turn(first.base, second.base)


class Absorber:
    """
    Bounds on ``(abs(sum(series)) + sum(remainders))/abs(reference)`` (Lemma 3.4).

    EXAMPLES::

        sage: from sage_dfasy.series.absorption import Absorber, Growth, Series
        sage: f = Series(Growth(), 1, (CBF["x"]([1, -5]),))  # 1 - 5/n
        sage: Absorber([f], Growth()).supremum(10).mid().n(digits=3)
        1.00
    """

    def __init__(self, series: Sequence[Series], reference: Growth, remainders: Sequence[Remainder] = ()) -> None:
        # Series whose phases differ by roots of unity are added on each residue class, the others by size.
        groups: list[tuple[Growth, list[Rational], list[_Quotient]]] = []
        for item in series:
            quotient = _Quotient(item, reference)
            if not quotient.rows:
                continue
            for growth, turns, quotients in groups:
                turn = _common_turn(item.growth, growth)
                if turn is not None and _period([*turns, turn]) <= _MAX_PERIOD:
                    turns.append(turn)
                    quotients.append(quotient)
                    break
            else:
                groups.append((item.growth, [QQ(0)], [quotient]))
        ring = complex_balls(53)
        self._groups = [
            (quotients, [[ring(2 * t * n).exppii() for t in turns] for n in range(_period(turns))])
            for _, turns, quotients in groups
        ]
        self._remainders = [(r.constant, Ratio(r.growth, reference)) for r in remainders if not r.constant.is_zero()]

    def _series_over(self, low: RealBall, high: RealBall | None) -> RealBall:
        total = Bounds.zero()
        for quotients, phases in self._groups:
            values = [quotient.over(low, high) for quotient in quotients]
            if not all(is_finite(value) for value in values):
                return Bounds("inf")
            total += largest(
                magnitude(sum((p * v for p, v in zip(row, values)), complex_balls(53).zero())) for row in phases
            )
        return total

    def _remainders_over(self, low: RealBall, high: RealBall | None) -> RealBall:
        values = (c * (ratio(low) if high is low else ratio.over(low, high)) for c, ratio in self._remainders)
        return magnitude(sum(values, Bounds.zero()))

    def over(self, low: RealBall, high: RealBall | None) -> RealBall:
        """Return a bound between two points; ``None`` is infinity."""
        return self._series_over(low, high) + self._remainders_over(low, high)

    def series_at(self, n: int) -> RealBall:
        point = Bounds(n)
        return self._series_over(point, point)

    def remainders_from(self, n: int) -> RealBall:
        """Bound the remainders alone, crudely (Lemma 3.3)."""
        return sum((ratio.bound_from(n, c) for c, ratio in self._remainders), Bounds.zero())

    def supremum(self, start: int, floor: RealBall | None = None) -> RealBall:
        """Return a bound for all ``n >= start``, where ``start >= 2``. It need not be less than ``floor``."""

        def entry(
            low: RealBall, high: RealBall | None, number: int
        ) -> tuple[float, int, RealBall, RealBall, RealBall | None]:
            bound = self.over(low, high)
            return -log2(bound), number, bound, low, high

        first = Bounds(start)
        reached = max(log2(self.over(first, first)), -math.inf if floor is None else log2(floor))
        heap = [entry(first, None, 0)]
        for number in range(1, _MAX_SPLITS):
            if -heap[0][0] <= reached + _TOLERANCE:
                break
            *_, low, high = heapq.heappop(heap)
            middle = (low * (low / first).max(4) if high is None else (low * high).sqrt()).squash()
            reached = max(reached, log2(self.over(middle, middle)))
            heapq.heappush(heap, entry(low, middle, 2 * number))
            heapq.heappush(heap, entry(middle, high, 2 * number + 1))
        if not all(is_finite(item[2]) for item in heap):
            raise PrecisionError("the omitted terms could not be bounded by the error term")
        return ceiling(largest(item[2] for item in heap))


def _period(turns: list[Rational]) -> int:
    return math.lcm(*(int(turn.denominator()) for turn in turns))


def majorant_bound(series: Sequence[Series], reference: Growth, start: int) -> RealBall:
    """
    Bound ``abs(sum(series)/reference)`` for ``n >= start >= 2``, term by term (Lemma 3.5).

    EXAMPLES::

        sage: from sage_dfasy.series.absorption import Growth, Series, majorant_bound
        sage: f = Series(Growth(), 1, (CBF["x"]([1, -5]),))  # 1 - 5/n
        sage: majorant_bound([f], Growth(), 10).mid().n(digits=3)
        1.50
    """
    total = Bounds.zero()
    for item in series:
        variable = complex_balls(53)(Bounds(start) ** Bounds(QQ(-1) / item.ramification))
        for first, log, row in item.rows():
            total += Ratio(item.growth_at(first, log), reference).bound_from(start, magnitude(majorant(row)(variable)))
    return total
