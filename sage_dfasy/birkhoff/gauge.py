"""
The recurrence divided by a growth, as a series in ``x = n^(-1/ramification)``, over exact fields or balls.

With ``g(n) = n!^factorial * base^n * exp(stretch)``, the operator sends ``g(n)*n^t`` to
``g(n) * n^(height + t) * sum(binomial(t, j) * n^-j * moments[j](x))`` (Lemma 4.1).
"""

from __future__ import annotations

from collections.abc import Callable, Iterator
from dataclasses import dataclass, replace
from functools import cached_property
from typing import Any

from sage.rings.rational_field import QQ

from ..arithmetic.balls import Polynomial, Rational, polynomials
from ..series.truncated import TruncatedSeriesRing


@dataclass(frozen=True, eq=False)
class GaugeTransform:
    """
    A recurrence, as lists of coefficients, and a growth, over one ring or its rationals.

    With ``direction = -1``, the rows are those of the adjoint recurrence, which is multiplied by the growth.
    """

    rows: list[list[Any]]
    factorial: Rational
    base: Any
    stretch: tuple[tuple[Any, Rational], ...]
    ramification: int
    direction: int = 1

    def mapped(self, change: Callable[[Any], Any], rows: list[list[Any]] | None = None) -> GaugeTransform:
        """Change the numbers of the growth, and those of the recurrence unless its new ``rows`` are given."""
        rows = rows or [[change(c) for c in row] for row in self.rows]
        stretch = tuple((change(c), e) for c, e in self.stretch)
        return replace(self, rows=rows, base=change(self.base), stretch=stretch)

    @cached_property
    def height(self) -> Rational:
        return max(len(row) - 1 + self.factorial * i for i, row in enumerate(self.rows) if row)

    def terms(self, ring: TruncatedSeriesRing, length: int) -> Iterator[tuple[int, Polynomial]]:
        """Yield each shift ``i`` with the series of ``p_i(n) * g(n + i)/(g(n) * n^height)`` (Lemma 3.8)."""
        sign, step, power = self.direction, self.ramification, ring.numbers.one()
        top, slope = int(step * self.height), int(step * self.factorial)
        factorial, stretch = sign * self.factorial, [(c if sign > 0 else -c, e) for c, e in self.stretch]
        for shift, row in enumerate(self.rows):
            lag = top - step * (len(row) - 1) - slope * shift if row else length
            if lag < length:
                term = ring.spread(row[: -length - 1 : -1]).truncate(length - lag) * power
                for factor in ring.shift_factors(factorial, stretch, sign * shift, length):
                    term = ring.product(term, factor, length - lag)
                yield sign * shift, term << lag
            power *= self.base

    def moments(self, count: int, length: int) -> list[Polynomial]:
        """Return the first ``count`` moments, each to ``length`` terms."""
        ring = self.base.parent()
        result = [polynomials(ring).zero()] * count
        for shift, term in self.terms(TruncatedSeriesRing(ring, self.ramification), length):
            for j in range(count if shift else 1):
                result[j] += term
                term *= ring(shift)
        return result

    def table(self, valuation: Rational, length: int, moments: list[Polynomial] | None = None) -> list[Polynomial]:
        """
        Return the polynomials in ``t`` that multiply ``n^-valuation * x^m``, for ``m < length``.

        The terms above ``n^-valuation`` must be known to vanish. ``moments``, if given, must reach far enough.
        """
        ring, step = polynomials(self.base.parent()), self.ramification
        first = int(valuation * step)
        result, binomial = [ring.zero()] * length, ring.one()
        count = (first + length - 1) // step + 1
        for j, moment in enumerate(moments[:count] if moments else self.moments(count, first + length)):
            for m, coefficient in enumerate(moment.list()[: first + length - step * j], step * j - first):
                if m >= 0 and not coefficient.is_zero():
                    result[m] += binomial * coefficient
            binomial *= ring([ring.base_ring()(QQ(-j) / (j + 1)), ring.base_ring()(QQ(1) / (j + 1))])
        return result
