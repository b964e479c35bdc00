"""
Truncated series in ``x = n^(-1/ramification)`` and ``log(n)``, and Taylor models, which also enclose what is cut off.

Both obey the same formulas, so an exact zero of a truncated series is one of the Taylor model (Lemma 3.10). They differ
only in how a row is cut, and in the factor that Taylor's formula puts on the last term of a function.
"""

from __future__ import annotations

import math
from collections.abc import Iterable, Iterator, Sequence
from dataclasses import dataclass
from typing import Any, NamedTuple, TypeVar

from sage.rings.integer_ring import ZZ
from sage.rings.rational_field import QQ

from ..arithmetic.balls import Polynomial, Rational, Ring, complex_balls, polynomials, real_balls
from ..arithmetic.fields import RATIONALS, Field
from . import power_series

Key = TypeVar("Key")
Stretch = Sequence[tuple[Any, Rational]]


class GrowthParameters(NamedTuple):
    """
    The parameters of a growth, as numbers of a ring of series.

    EXAMPLES::

        sage: from sage_dfasy.series.truncated import GrowthParameters, TruncatedSeriesRing
        sage: ring, growth = TruncatedSeriesRing(QQ), GrowthParameters(base=4, power=-3/2, factorial=0, stretch=[])
        sage: ring.shifted(ring([ring.spread([1])], 3), growth, 1).rows
        (15/2*x^2 - 6*x + 4,)
    """

    base: Any
    power: Any
    factorial: Rational
    stretch: Stretch


@dataclass(frozen=True, eq=False)
class TruncatedSeries:
    """
    ``n^power * sum(log(n)^k * rows[k](x))``. The coefficients below ``x^length`` are constants.

    In a Taylor model, the coefficient of ``x^length`` encloses a function of ``n`` that makes up for all later terms.
    Lemma 3.6 proves the sum and the product.

    EXAMPLES::

        sage: from sage_dfasy.series.truncated import TruncatedSeriesRing
        sage: x = polygen(QQ); f = TruncatedSeriesRing(QQ)([1 + x, x], 2)
        sage: (f * f + f).rows
        (3*x + 2, 3*x, 0)
    """

    ring: TruncatedSeriesRing
    rows: tuple[Polynomial, ...]
    length: int
    power: Rational = QQ(0)

    def __add__(self, other: TruncatedSeries) -> TruncatedSeries:
        high, low = (self, other) if self.power >= other.power else (other, self)
        gap = int(ZZ((high.power - low.power) * self.ring.ramification))
        rows = power_series.added(high.rows, [row << gap for row in low.rows])
        return self.ring(rows, min(high.length, low.length + gap), high.power)

    def __mul__(self, other: TruncatedSeries) -> TruncatedSeries:
        rows = [self.ring.polynomials.zero()] * (len(self.rows) + len(other.rows) - 1)
        for i, left in enumerate(self.rows):
            for j, right in enumerate(other.rows):
                rows[i + j] += left * right
        return self.ring(rows, min(self.length, other.length), self.power + other.power)


def collected(terms: Iterable[tuple[Key, TruncatedSeries]]) -> dict[Key, TruncatedSeries]:
    """
    Add up the series that have the same key.

    EXAMPLES::

        sage: from sage_dfasy.series.truncated import TruncatedSeriesRing, collected
        sage: f = TruncatedSeriesRing(QQ)([polygen(QQ)], 2)
        sage: {key: g.rows for key, g in collected([("a", f), ("b", f), ("a", f)]).items()}
        {'a': (2*x,), 'b': (x,)}
    """
    result: dict[Key, TruncatedSeries] = {}
    for key, series in terms:
        result[key] = result[key] + series if key in result else series
    return result


class TruncatedSeriesRing:
    """
    Formal series over ``numbers``, an exact field or balls. Most methods work on one row, to ``length`` terms.

    EXAMPLES::

        sage: from sage_dfasy.series.truncated import TruncatedSeriesRing
        sage: ring = TruncatedSeriesRing(QQ)
        sage: ring.binomial(1, 1/2, 3), ring.exp(ring.log(1, 3) / 2, 3)
        (-1/8*x^2 + 1/2*x + 1, -1/8*x^2 + 1/2*x + 1)
    """

    def __init__(self, numbers: Ring, ramification: int = 1) -> None:
        self.numbers, self.polynomials, self.ramification = numbers, polynomials(numbers), ramification
        self._factorial_ratios: dict[tuple[Rational, int, int], Polynomial] = {}

    def __call__(self, rows: Sequence[Polynomial], length: int, power: Rational | int = 0) -> TruncatedSeries:
        return TruncatedSeries(self, tuple(self._cut(row, length) for row in rows), length, QQ(power))

    def _cut(self, row: Polynomial, length: int) -> Polynomial:
        return row.truncate(length)

    def _with_remainder(self, coefficients: list[Any], shift: int, exponent: Any) -> Polynomial:
        """Return a series in ``1/n`` whose last term is to be multiplied by a mean of ``(1 + shift*t)^exponent``."""
        return self.spread(coefficients[:-1])

    def _count(self, length: int) -> int:
        """Count the powers of ``1/n`` below ``x^length``."""
        return -(-length // self.ramification)

    def spread(self, coefficients: Sequence[Any], ramification: int = 1) -> Polynomial:
        """Return the row that has these coefficients as a polynomial in ``n^(-1/ramification)``."""
        step = self.ramification // ramification
        result = [self.numbers.zero()] * (step * len(coefficients))
        result[::step] = map(self.numbers, coefficients)
        return self.polynomials(result)

    def product(self, first: Polynomial, second: Polynomial, length: int) -> Polynomial:
        return first._mul_trunc_(second, length)

    def exp(self, row: Polynomial, length: int) -> Polynomial:
        """Return the exponential of a row without constant term."""
        return power_series.exp(row, length)

    def binomial(self, shift: int, exponent: Any, length: int) -> Polynomial:
        """Return ``(1 + shift/n)^exponent``. A series that terminates does so exactly."""
        count, coefficients = self._count(length), [exponent.parent().one()]
        while (k := len(coefficients)) <= count and not coefficients[-1].is_zero():
            coefficients.append(coefficients[-1] * (exponent - (k - 1)) * shift / k)
        return self._with_remainder(coefficients, shift, exponent - count)

    def log(self, shift: int, length: int) -> Polynomial:
        """Return ``log(1 + shift/n)``."""
        count = self._count(length) + 1
        coefficients = power_series.log(self.polynomials([1, shift]), count + 1).padded_list(count + 1)
        return self._cut(self._with_remainder(coefficients, shift, -count), length)

    def _factorial_ratio(self, exponent: Rational, shift: int, length: int) -> Polynomial:
        """Return ``((n + shift)!/(n! * n^shift))^exponent``. A recurrence asks for each shift in turn."""
        result, sign = self.polynomials.one(), 1 if shift > 0 else -1
        for h in range(1, shift + 1) if shift > 0 else range(-1, shift, -1):
            if (exponent, h, length) not in self._factorial_ratios:
                factor = self.binomial(h, sign * QQ(exponent), length)
                self._factorial_ratios[exponent, h, length] = (
                    self.product(result, factor, length) if h != sign else factor
                )
            result = self._factorial_ratios[exponent, h, length]
        return result

    def shift_factors(self, factorial: Rational, stretch: Stretch, shift: int, length: int) -> Iterator[Polynomial]:
        """Factor ``g(n + shift)/(g(n) * n^(factorial*shift))``, for ``g = n!^factorial * exp(stretch)`` (Lemma 3.8)."""
        step = self.ramification
        if shift and factorial:
            yield self._factorial_ratio(factorial, shift, length)
        for coefficient, exponent in stretch if shift else ():
            increase = self.binomial(shift, exponent, length + step) >> step << int(step * (1 - exponent))
            yield self.exp(increase * coefficient, length)

    def _log_increased(self, rows: Sequence[Polynomial], increase: Polynomial, length: int) -> list[Polynomial]:
        """Replace the logarithm by its sum with ``increase``, by Horner's rule."""
        result = list(rows)
        for low in reversed(range(len(rows) - 1)):
            for k in range(low, len(rows) - 1):
                result[k] += self.product(result[k + 1], increase, length)
        return result

    def shifted(self, series: TruncatedSeries, growth: GrowthParameters, shift: int) -> TruncatedSeries:
        """Return ``growth(n + shift) * series(n + shift) / growth(n)``, if ``series.power`` is zero (Lemma 3.8)."""
        if not shift:
            return series
        length, rows = series.length, []
        for row in series.rows:
            moved = self.polynomials.zero()
            for index, coefficient in enumerate(row.list()):
                if not coefficient.is_zero():
                    exponent = growth.power - self.numbers(QQ(index) / self.ramification)
                    moved += (self.binomial(shift, exponent, length - index) * coefficient) << index
            rows.append(self._cut(moved, length))
        rows = self._log_increased(rows, self.log(shift, length), length)
        for factor in self.shift_factors(growth.factorial, growth.stretch, shift, length):
            rows = [self.product(row, self._cut(factor, length), length) for row in rows]
        scale = self.numbers(growth.base**shift)
        return self([row * scale for row in rows], length, growth.factorial * shift)

    def rescaled(self, columns: Sequence[Polynomial], exponent: Any, unit: Polynomial, length: int) -> list[Polynomial]:
        """Put ``u = unit*y`` in ``u^exponent * sum(columns[k] * log(u)^k/k!)``, and return the columns in ``y``."""
        logarithm = power_series.log(unit, length)
        rows = self._log_increased(power_series.from_divided_powers(columns), logarithm, length)
        if not exponent.is_zero():
            factor = power_series.exp(logarithm * exponent, length)
            rows = [self.product(row, factor, length) for row in rows]
        return [row * self.numbers(math.factorial(k)) if k > 1 else row for k, row in enumerate(rows)]

    def _expanded(self, head: list[Any], rest: Polynomial, bottom: Polynomial) -> list[Any]:
        """Return the coefficients that stand for ``head + rest/(bottom * n^len(head))``, all in ``1/n``."""
        return head

    def quotient(self, top: Polynomial, bottom: Polynomial, length: int) -> TruncatedSeries:
        """Expand a quotient of exact polynomials in ``n`` (Lemma 3.9)."""
        count, above, below = self._count(length), top.reverse(), bottom.reverse()
        head = (above * below.inverse_series_trunc(max(count, 1))).truncate(count)
        coefficients = self._expanded([head[k] for k in range(count)], (above - head * below) >> count, below)
        return self([self.spread(coefficients)], length, top.degree() - bottom.degree())


class TaylorModelRing(TruncatedSeriesRing):
    """
    Enclosures of functions for all ``n >= start``. Shifts must exceed ``-start``; ``field`` is that of quotients.

    EXAMPLES:

    For ``n >= 10``, ``n/(n - 1)`` is ``1 + 1/n + c/n^2`` with ``c`` between 1 and 10/9::

        sage: from sage_dfasy.series.truncated import TaylorModelRing
        sage: n = polygen(QQ); (row,) = TaylorModelRing(53, 1, 10).quotient(n, n - 1, 2).rows
        sage: [c.real().endpoints()[1].n(digits=3) for c in row]
        [1.00, 1.00, 1.11]
    """

    def __init__(self, prec: int, ramification: int, start: int, field: Field = RATIONALS) -> None:
        super().__init__(complex_balls(prec), ramification)
        self.prec, self.start, self.field = prec, start, field
        reals = real_balls(prec)
        self._reciprocal = self.numbers(reals.zero().union(~reals(start)))
        self._variable = self.numbers(reals.zero().union(reals(start) ** reals(QQ(-1) / ramification)))

    def _cut(self, row: Polynomial, length: int) -> Polynomial:
        if row.degree() <= length:
            return row
        return row.truncate(length) + (self.polynomials([(row >> length)(self._variable)]) << length)  # Lemma 3.6

    def _with_remainder(self, coefficients: list[Any], shift: int, exponent: Any) -> Polynomial:
        mean = ((1 + shift * self._reciprocal).log() * self.numbers(exponent)).exp()  # Lemma 3.7
        return self.spread([*coefficients[:-1], self.numbers(coefficients[-1]) * mean])

    def product(self, first: Polynomial, second: Polynomial, length: int) -> Polynomial:
        return self._cut(first * second, length)

    def exp(self, row: Polynomial, length: int) -> Polynomial:
        result = self.polynomials([self.numbers(row(self._variable)).union(self.numbers.zero()).exp()])  # Lemma 3.7
        for k in range(length, 0, -1):
            result = self.product(row, result, length) * self.numbers(QQ(1) / k) + self.polynomials.one()
        return result

    def _expanded(self, head: list[Any], rest: Polynomial, bottom: Polynomial) -> list[Any]:
        above, below = (self.field.ball_polynomial(p, self.prec)(self._reciprocal) for p in (rest, bottom))
        return [*(self.field.ball(c, self.prec) for c in head), above / below]


def past_poles(bottom: Polynomial, field: Field, start: int) -> int:
    """
    Return an index, ``start`` or later, from which a monic polynomial is within half of its leading term (Lemma 3.9).

    EXAMPLES::

        sage: from sage_dfasy.series.truncated import RATIONALS, past_poles
        sage: past_poles(polygen(QQ) - 100, RATIONALS, 16)
        301
    """
    sizes = [c.above_abs() for c in field.ball_polynomial(bottom, 53).list()[-2::-1]]
    while sizes and not 2 * sum(size / start**k for k, size in enumerate(sizes, 1)) < 1:
        start += start // 2 + 1
    return start
