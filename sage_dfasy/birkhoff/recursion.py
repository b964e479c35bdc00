"""
Formal solutions past their last label, in ball arithmetic (Lemma 4.2).

Each new coefficient cancels the leading term of the residual, which then receives the image of that monomial under the
operator. Arb gets whole series, so the number of calls is linear in the number of terms.
"""

from __future__ import annotations

from collections.abc import Iterator
from functools import cached_property
from typing import Any

from sage.rings.rational_field import QQ

from ..arithmetic.balls import Ball, Polynomial, Rational
from ..operators.frobenius import Solution, divide
from ..operators.linear import Recurrence
from ..progress import report
from ..series.truncated import Stretch, TruncatedSeriesRing
from .gauge import GaugeTransform

_RUN = 48  # powers of n whose images come from one product of series, at most


class BallRows:
    """The coefficients of a recurrence and of its adjoint, as lists of balls. All the families share them."""

    def __init__(self, recurrence: Recurrence, prec: int) -> None:
        self._recurrence, self.prec = recurrence, prec

    def _balls(self, polynomial: Polynomial) -> list[Ball]:
        return [self._recurrence.field.ball(c, self.prec) for c in polynomial.list()]

    @cached_property
    def direct(self) -> list[list[Ball]]:
        return [self._balls(p) for p in self._recurrence.coefficients]

    @cached_property
    def adjoint(self) -> list[list[Ball]]:
        n = self._recurrence.ring.gen()
        return [self._balls(p(n - i)) for i, p in enumerate(self._recurrence.coefficients)]


class _BallSeriesRing(TruncatedSeriesRing):
    """Series over balls, for many shifts: each is a change of variable in one series."""

    def __init__(self, numbers: Any, ramification: int) -> None:
        super().__init__(numbers, ramification)
        self._unit = self.polynomials.one() << ramification
        self._binomials: dict[tuple[Rational, int], Polynomial] = {}

    def over_n(self, shift: int) -> Polynomial:
        return self._unit._lmul_(self.numbers(shift))

    def binomial_series(self, exponent: Ball, length: int) -> Polynomial:
        """Return ``(1 + z)^exponent``, as far as ``z = shift/n`` matters below ``x^length``."""
        one = index = self.numbers.one()
        coefficients = [one]
        for _ in range(self._count(length) - 1):
            coefficients.append(coefficients[-1] * exponent / index)
            exponent, index = exponent - one, index + one
        return self.polynomials(coefficients)

    def binomial(self, shift: int, exponent: Any, length: int) -> Polynomial:
        if (exponent, length) not in self._binomials:
            self._binomials[exponent, length] = self.binomial_series(self.numbers(exponent), length)
        return self._binomials[exponent, length].compose_trunc(self.over_n(shift), length)

    def shift_factors(self, factorial: Rational, stretch: Stretch, shift: int, length: int) -> Iterator[Polynomial]:
        yield from super().shift_factors(factorial, (), shift, length)
        if shift and stretch:
            step, total = self.ramification, self.polynomials.zero()
            for coefficient, exponent in stretch:
                increase = self.binomial(shift, exponent, length + step) >> step << int(step * (1 - exponent))
                total += increase._lmul_(coefficient)
            yield self.exp(total, length)


def _images(
    ring: _BallSeriesRing, terms: list[tuple[int, Polynomial]], power: Ball, count: int, length: int, width: int
) -> list[list[Polynomial]]:
    """
    Return, for ``k < count``, the first Taylor coefficients of ``sum(T_i * (1 + i/n)^t)`` at ``t = power - k/q``.

    Raising ``t`` by 1 multiplies a term by ``1 + i/n`` only, so the images are made from the last one backwards.
    """
    step, one, zero = ring.ramification, ring.polynomials.one(), ring.polynomials.zero()
    result = [[zero] * width for _ in range(count)]
    lasts = range(max(0, count - step), count)
    binomials = [ring.binomial_series(power - ring.numbers(QQ(last) / step), length) for last in lasts]
    for shift, term in terms:
        if not shift:
            for image in result:
                image[0] += term
            continue
        small = ring.over_n(shift)
        factor = one + small
        logarithm = factor._log_series(length) if width > 1 else zero
        for last, binomial in zip(lasts, binomials):
            current = term._mul_trunc_(binomial.compose_trunc(small, length), length)
            for j in range(width):
                if j:
                    current = current._mul_trunc_(logarithm, length)._lmul_(~ring.numbers(j))
                raised = current
                result[last][j] += raised
                for k in range(last - step, -1, -step):
                    if step < 4:  # Arb multiplies by longer factors as if they were dense
                        raised = raised._mul_trunc_(factor, length)
                    else:
                        raised += raised.truncate(length - step)._lmul_(small[step]) << step
                    result[k][j] += raised
    return result


def extend(solutions: list[Solution], gauge: GaugeTransform, power: Ball, valuation: Rational, length: int) -> None:
    """Extend to ``length`` terms the solutions ``n^power * series`` of a gauge, which are past their last label."""
    given, step = len(solutions[0]), gauge.ramification
    if length <= given:
        return
    ring, first = _BallSeriesRing(power.parent(), step), int(valuation * step)
    terms = list(gauge.terms(ring, first + length))
    # The residual of the terms before x^index, over x^index: one row for each power of the logarithm.
    residuals = [[ring.polynomials.zero()] * max(map(len, solution)) for solution in solutions]
    width, run = max(map(len, residuals)), step * max(10, min(_RUN, length // (4 * step)))
    for low in range(0, length, run):
        report("formal solutions", low, length)
        top = power - ring.numbers(low // step)
        for index, row in enumerate(
            _images(ring, terms, top, min(run, length - low), first + length - low, width), low
        ):
            images = [(p >> first).truncate(length - index) for p in row]
            indicial = [-p[0] for p in images]
            for solution, residual in zip(solutions, residuals):
                if index >= given:
                    right = [p[0] for p in residual]
                    while right and right[-1].is_zero():
                        right.pop()
                    solution.append([right[0] / indicial[0]] if len(right) == 1 else divide(right, indicial))
                entry = solution[index]
                for log, total in enumerate(residual):
                    for image, coefficient in zip(images, entry[log:]):
                        total += image._lmul_(coefficient)
                    residual[log] = total >> 1
