"""The true error of a truncation on the first indices, from the terms of the sequence (Lemma 7.3)."""

from __future__ import annotations

from collections.abc import Iterator
from itertools import accumulate

from sage.rings.rational_field import QQ

from ..arithmetic.balls import (
    Ball,
    Bounds,
    Rational,
    RealBall,
    ball_polynomials,
    complex_balls,
    is_finite,
    largest,
    logarithm,
    magnitude,
    whole_words,
)
from ..errors import PrecisionError
from ..progress import report
from ..series.covering import Step
from ..series.estimates import Series
from ..series.expansions import Source
from ..series.growth import Growth

FINENESS = 64
_BLOCK = 2000


class _Block:
    """The values of functions at consecutive positive indices. Each is computed once, however many growths have it."""

    def __init__(self, start: int, stop: int, prec: int) -> None:
        self._ring, self._prec = complex_balls(prec), prec
        one = self._ring.one()
        self._indices = list(accumulate([one] * (stop - start - 1), initial=self._ring(start)))
        self.logs = [n.log() for n in self._indices]
        self._powers: dict[Rational, list[Ball]] = {}
        self._log_factorials: list[Ball] = []

    def _power(self, exponent: Rational) -> list[Ball]:
        if exponent not in self._powers:
            if exponent == -1:
                values = [~n for n in self._indices]
            elif -exponent in self._powers:
                values = [~x for x in self._powers[-exponent]]
            else:
                ball = self._ring(exponent)
                values = [(ball * log).exp() for log in self.logs]
            self._powers[exponent] = values
        return self._powers[exponent]

    def exponents(self, growth: Growth) -> list[Ball]:
        """Return logarithms of a growth, less its factor ``log(n)``."""
        rate, power = logarithm(growth.base.ball(self._prec)), growth.power.ball(self._prec)
        totals = [rate * n + power * log for n, log in zip(self._indices, self.logs)]
        summands = [(c.ball(self._prec), self._power(e)) for c, e in growth.stretch]
        if growth.factorial:
            if not self._log_factorials:
                self._log_factorials = list(accumulate(self.logs[1:], initial=(self._indices[0] + 1).log_gamma()))
            summands.append((self._ring(growth.factorial), self._log_factorials))
        for coefficient, values in summands:
            totals = [total + coefficient * value for total, value in zip(totals, values)]
        return totals

    def values(self, series: Series, weight: int) -> list[Ball]:
        exponents, variables = self.exponents(series.growth), self._power(QQ(-1) / series.ramification)
        *rows, top = (ball_polynomials(self._prec)(p.list()) * self._ring(weight) for p in series.polynomials)
        totals = list(map(top, variables))
        for row in reversed(rows):
            totals = [total * log + row(x) for total, log, x in zip(totals, self.logs, variables)]
        return [total * exponent.exp() for total, exponent in zip(totals, exponents)]


def _quotients(
    shown: list[Series], reference: Growth, source: Source, start: int, stop: int, prec: int
) -> Iterator[RealBall]:
    ring, real = complex_balls(prec), source.is_real()
    live = [s for s in shown if any(True for _ in s.monomials())]
    weights = [1 + s.growth.orientation() if real else 1 for s in live]  # the series are symmetric: Lemma 7.1
    if start == 0 < stop:
        total = sum(ring(c) * s.growth_at(index, log)(0, prec) for s in live for index, log, c in s.monomials())
        yield abs((source.balls(0, 1, prec)[0] - total) / reference(0, prec))
    for first in range(max(start, 1), stop, _BLOCK):
        report("checking terms", first - start, stop - start)
        last = min(stop, first + _BLOCK)
        block, gaps = _Block(first, last, prec), source.balls(first, last, prec)
        for series, weight in zip(live, weights):
            if weight:
                gaps = [gap - value for gap, value in zip(gaps, block.values(series, weight))]
        for gap, exponent, log in zip(gaps, block.exponents(reference), block.logs):
            quotient = abs(gap.real() if real else gap) / exponent.real().exp()
            yield quotient / log.real() ** reference.log if reference.log else quotient


def staircase(
    shown: list[Series], reference: Growth, source: Source, start: int, stop: int, prec: int, fineness: int = FINENESS
) -> list[Step]:
    """
    Bound ``abs((a(n) - sum(shown))/reference(n))`` for ``0 <= start <= n < stop``.

    The bounds are on ranges, each about as long as its first index over ``fineness``.
    """
    quotients = _quotients(shown, reference, source, start, stop, whole_words(prec + 2 * stop.bit_length() + 12))
    steps, low = [], start
    for worst in quotients:
        high = min(low + low // fineness, stop - 1)
        steps.append(Step(low, high, magnitude(worst.max(*(next(quotients) for _ in range(low, high))))))
        low = high + 1
    if not is_finite(sum((step.bound for step in steps), Bounds.zero())):
        raise PrecisionError("the expansion could not be evaluated on the first terms")
    return steps


def measure(shown: list[Series], reference: Growth, source: Source, start: int, stop: int, prec: int) -> RealBall:
    """Return one bound on the same quotient."""
    return largest(step.bound for step in staircase(shown, reference, source, start, stop, prec))
