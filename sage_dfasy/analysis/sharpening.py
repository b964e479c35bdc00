"""From a truncated estimate to the constant of its error term."""

from __future__ import annotations

import math
from collections.abc import Callable
from functools import cached_property
from typing import Any

from ..arithmetic.balls import (
    Bounds,
    RealBall,
    ceiling,
    largest,
    log2,
    magnitude,
    radius,
    rounded_up,
)
from ..errors import UnsupportedError
from ..progress import report
from ..series.absorption import Absorber
from ..series.covering import Step
from ..series.estimates import Remainder
from ..series.expansions import Source
from ..series.finer import finer_bound
from ..series.growth import Growth
from ..series.ratios import Ratio
from ..series.truncation import Truncation
from .measuring import FINENESS, measure, staircase

_NEGLIGIBLE = -8  # in bits, beside the error itself
_LARGEST = Bounds.one() << 2**40  # constant; a stored decimal has 12 digits for its exponent


def first_index(truncation: Truncation, reference: Growth) -> int:
    """Return the least ``n`` from which the terms are defined and the error term is positive."""
    first = reference.first_index()
    for series in truncation.shown:
        for index, log, _ in series.monomials():
            power = series.growth_at(index, log).power.rational if first == 0 else None
            if log or power is None or power < 0 or power.denominator() > 1:
                first = max(first, 2 if log else 1)
    return first


def _in_range(constant: RealBall) -> RealBall:
    """Round an error constant up to an exact one that can be stored."""
    if not constant < _LARGEST:
        raise UnsupportedError("the error constant that was found is too large to be written down")
    return constant if constant.is_zero() else ceiling(constant).max(~_LARGEST)


class Sharpener:
    """
    The error constant of a truncation, from ``start`` on.

    ``threshold`` is the index from which the method's own remainder is negligible, or ``limit`` if that comes first.
    """

    def __init__(
        self, truncation: Truncation, reference: Growth, source: Source, start: int, limit: int, sharpen: bool
    ) -> None:
        self.truncation, self.reference, self.source, self.start = truncation, reference, source, start
        report("bounding the error")
        estimate = truncation.estimate
        self._absorber = Absorber(truncation.surplus + estimate.transients, reference, estimate.remainders)
        self._ratios = [Ratio(series.growth, reference) for series in truncation.shown]
        self.threshold = max(start, estimate.start, 2)
        self._sharpen, floor = sharpen, None
        can_probe = start < max(limit, self.threshold)  # from a later start, the terms may be out of reach
        while True:
            self._size = log2(self._absorber.series_at(self.threshold))
            crude = log2(self._absorber.remainders_from(self.threshold))
            is_crude = crude > self._size + _NEGLIGIBLE
            if can_probe and floor is None and is_crude and (sharpen or self._size == -math.inf):
                floor = self._probe()
            self._size = max(self._size, -math.inf if floor is None else floor)
            if crude <= self._size + _NEGLIGIBLE or self.threshold >= limit:
                break
            self.threshold = min(limit, self.threshold * 5 // 4 + 4)

    def _probe(self) -> float:
        """Estimate the error constant from below, by a few terms."""
        first = max(self.start, 2)
        prec = 128 + rounded_up(self._excess(first + 4, magnitude, 0.0), "bits")
        return log2(measure(self.truncation.shown, self.reference, self.source, first, first + 4, prec))

    def _excess(self, n: int, size: Callable[[Any], RealBall], unit: float) -> float:
        """Return by how many bits ``size(coefficient)*growth(n)`` exceeds ``2^unit * reference(n)``, at most."""
        worst, log = -math.inf, math.log2(n)
        for series, ratio in zip(self.truncation.shown, self._ratios):
            scale = log2(ratio(n))
            for index, power, coefficient in series.monomials():
                shift = power * math.log2(math.log(n)) - index * log / series.ramification
                worst = max(worst, scale + shift + log2(size(coefficient)))
        return worst - unit

    def _worst(self, size: Callable[[Any], RealBall]) -> int:
        unit = self._size if math.isfinite(self._size) else 0.0
        excess = max(self._excess(n, size, unit) for n in (max(self.start, 2), self.threshold))
        return rounded_up(excess - _NEGLIGIBLE + 2, "bits")

    def wants_depth(self) -> bool:
        """Tell whether a longer series would bring the threshold much closer."""
        estimate, earlier = self.truncation.estimate, self.threshold // 3
        if earlier < max(self.start, estimate.start):
            return False
        slow = [r for r in estimate.remainders if r.growth.compare_scale(self.reference) == 0]
        return log2(Absorber([], self.reference, slow).remainders_from(earlier)) > self._size + _NEGLIGIBLE

    def missing_bits(self) -> int:
        """Return how much narrower the coefficients must be, for the terms to show the error itself."""
        return self._worst(radius) if self._sharpen and self.start < self.threshold else 0

    def bound(self) -> tuple[RealBall, int]:
        """Return the constant, and the index from which it holds: ``threshold``, unless sharpened (Lemma 7.4)."""
        if not self._sharpen or self.start == self.threshold:
            return _in_range(self._absorber.supremum(self.threshold)), self.threshold
        early = largest(step.bound for step in self._steps)
        return _in_range(early.max(self._absorber.supremum(self.threshold, early))), self.start

    @cached_property
    def _steps(self) -> list[Step]:
        if not self._sharpen or self.start == self.threshold:
            return []
        prec, fineness = 40 + self._worst(magnitude), FINENESS
        if not self.truncation.has_leader():  # then the true error is far below the reference, and as small as this:
            powers = (row.degree() / s.ramification + 1 for s in self.truncation.shown for row in s.polynomials)
            prec += math.ceil(max(powers, default=0) * self.threshold.bit_length())
            fineness = 4096
        return staircase(self.truncation.shown, self.reference, self.source, self.start, self.threshold, prec, fineness)

    def finer(self, error: Remainder) -> tuple[Remainder, ...]:
        """Return the terms of a second bound, which holds from the same index as ``error`` (Lemma 7.4)."""
        estimate = self.truncation.estimate
        series = self.truncation.surplus + estimate.transients
        return finer_bound(series, estimate.remainders, error, self.threshold, self._steps)
