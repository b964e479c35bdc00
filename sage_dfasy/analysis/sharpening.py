"""From a truncated estimate to the constant of its error term."""

from __future__ import annotations

import math
from collections.abc import Callable
from functools import cached_property
from typing import Any

from sage.rings.rational_field import QQ

from ..arithmetic.balls import (
    Ball,
    Bounds,
    RealBall,
    ball_polynomials,
    ceiling,
    complex_balls,
    is_finite,
    largest,
    log2,
    logarithm,
    magnitude,
    radius,
    rounded_up,
)
from ..errors import PrecisionError, UnsupportedError
from ..progress import report
from ..series.absorption import Absorber
from ..series.covering import Step
from ..series.estimates import Remainder, Series
from ..series.expansions import Source
from ..series.finer import finer_bound
from ..series.growth import Growth
from ..series.power_series import evaluate
from ..series.ratios import Ratio
from ..series.truncation import Truncation

_NEGLIGIBLE = -8  # in bits, beside the error itself
_BLOCK = 2000
_STEP = 64  # a range of indices has about this fraction of the first one
_LARGEST = Bounds.one() << 2**40  # constant; a stored decimal has 12 digits for its exponent


def _exponent(growth: Growth, prec: int) -> Callable[[Ball, Ball], Ball]:
    """Return the logarithm of a growth, less its ``log(n)`` factor, as a function of ``n > 0`` and ``log(n)``."""
    ring = complex_balls(prec)
    rate = logarithm(growth.base.ball(prec))
    power, factorial = growth.power.ball(prec), ring(growth.factorial)
    stretch = [(c.ball(prec), ring(e)) for c, e in growth.stretch]
    one = ring.one()

    def value(n: Ball, log: Ball) -> Ball:
        total = rate * n + power * log
        for coefficient, exponent in stretch:
            total += coefficient * (exponent * log).exp()
        return total + factorial * (n + one).log_gamma() if growth.factorial else total

    return value


def _evaluator(series: Series, weight: int, prec: int) -> Callable[[Ball, Ball], Ball]:
    exponent = _exponent(series.growth, prec)
    polynomials = [ball_polynomials(prec)(p.list()) * weight for p in series.polynomials]
    step = complex_balls(prec)(QQ(-1) / series.ramification)

    def value(n: Ball, log: Ball) -> Ball:
        variable = ~n if series.ramification == 1 else (step * log).exp()
        return evaluate(polynomials, variable, log) * exponent(n, log).exp()

    return value


def measure(shown: list[Series], reference: Growth, source: Source, start: int, stop: int, prec: int) -> RealBall:
    """Bound ``abs((a(n) - sum(shown))/reference(n))`` for ``0 <= start <= n < stop``, from the terms (Lemma 7.3)."""
    return largest(step.bound for step in staircase(shown, reference, source, start, stop, prec))


def staircase(
    shown: list[Series], reference: Growth, source: Source, start: int, stop: int, prec: int, fineness: int = _STEP
) -> list[Step]:
    """Bound the same quotient on ranges, each as long as its first index over ``fineness``."""
    prec += 2 * stop.bit_length()
    ring, real = complex_balls(prec), source.is_real()
    live = [s for s in shown if any(True for _ in s.monomials())]
    weights = [1 + s.growth.orientation() if real else 1 for s in live]  # the series are symmetric: Lemma 7.1
    parts = [_evaluator(s, weight, prec) for s, weight in zip(live, weights) if weight]
    size, steps = _exponent(reference, prec), []
    if start == 0 < stop:
        total = sum(ring(c) * s.growth_at(index, log)(0, prec) for s in live for index, log, c in s.monomials())
        steps, start = [Step(0, 0, magnitude((source.balls(0, 1, prec)[0] - total) / reference(0, prec)))], 1
    low, worst = start, ring.base().zero()
    for first in range(start, stop, _BLOCK):
        report("checking terms", first - start, stop - start)
        for n, gap in enumerate(source.balls(first, min(stop, first + _BLOCK), prec), first):
            index = ring(n)
            log = index.log()
            for part in parts:
                gap -= part(index, log)
            ratio = abs(gap.real() if real else gap) * (-size(index, log).real()).exp()
            worst = worst.max(ratio / log.real() ** reference.log if reference.log else ratio)
            if n >= low + low // fineness or n == stop - 1:
                steps.append(Step(low, n, magnitude(worst)))
                low, worst = n + 1, ring.base().zero()
    if not all(is_finite(step.bound) for step in steps):
        raise PrecisionError("the expansion could not be evaluated on the first terms")
    return steps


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
        prec, fineness = 40 + self._worst(magnitude), _STEP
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
