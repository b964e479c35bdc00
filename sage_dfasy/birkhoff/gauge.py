"""
The recurrence divided by a growth, as a series in ``x = n^(-1/ramification)``, over exact fields or balls.

With ``g(n) = n!^factorial * base^n * exp(stretch)``, the operator sends ``g(n)*n^t`` to
``g(n) * n^(height + t) * sum(binomial(t, j) * n^-j * moments[j](x))`` (Lemma 4.1).
"""

from __future__ import annotations

from collections.abc import Callable, Iterator
from dataclasses import dataclass, replace
from typing import Any

from sage.rings.rational_field import QQ

from ..arithmetic.balls import Polynomial, Rational, polynomials
from ..series.truncated import TruncatedSeriesRing


@dataclass(frozen=True, eq=False)
class GaugeTransform:
    """A recurrence, as lists of coefficients, and a growth, over one ring."""

    rows: list[list[Any]]
    factorial: Rational
    base: Any
    stretch: tuple[tuple[Any, Rational], ...]
    ramification: int

    def mapped(self, change: Callable[[Any], Any]) -> GaugeTransform:
        rows = [[change(c) for c in row] for row in self.rows]
        stretch = tuple((change(c), e) for c, e in self.stretch)
        return replace(self, rows=rows, base=change(self.base), stretch=stretch)

    @property
    def height(self) -> Rational:
        return max(len(row) - 1 + self.factorial * i for i, row in enumerate(self.rows) if row)

    def _terms(self, length: int) -> Iterator[tuple[int, Polynomial]]:
        """Yield each shift ``i`` with the series of ``p_i(n) * g(n + i)/(g(n) * n^height)`` (Lemma 3.8)."""
        ring, height = TruncatedSeriesRing(self.base.parent(), self.ramification), self.height
        power = ring.numbers.one()
        for shift, row in enumerate(self.rows):
            lag = int(self.ramification * (height - len(row) + 1 - self.factorial * shift)) if row else length
            if lag < length:
                term = ring.spread(row[::-1]).truncate(length - lag) * power
                for factor in ring.shift_factors(self.factorial, self.stretch, shift, length):
                    term = ring.product(term, factor, length - lag)
                yield shift, term << lag
            power *= self.base

    def moments(self, count: int, length: int) -> list[Polynomial]:
        """Return the first ``count`` moments, each to ``length`` terms."""
        ring = self.base.parent()
        result = [polynomials(ring).zero()] * count
        for shift, term in self._terms(length):
            for j in range(count if shift else 1):
                result[j] += term
                term *= ring(shift)
        return result

    def images(self, power: Any, valuation: Rational, length: int, width: int) -> list[list[list[Any]]]:
        """
        Return the Taylor coefficients of the polynomials of :meth:`table` at ``power - k/ramification``, over balls.

        The entry ``[k][j][m]``, for ``k + m < length``, is the ``j``-th one of the ``m``-th polynomial. Evaluating the
        table would cost the cube of the length; raising the exponent by 1 multiplies a term by ``1 + i/n`` only.
        """
        ring, step = self.base.parent(), self.ramification
        first, series = int(valuation * step), TruncatedSeriesRing(ring, step)
        total, result = first + length, [[series.polynomials.zero()] * width for _ in range(length)]
        for shift, term in self._terms(total):
            factor, logarithm = ring(shift), series.log(shift, total) if width > 1 else series.polynomials.zero()
            for last in range(max(0, length - step), length):
                current = series.product(term, series.binomial(shift, power - QQ(last) / step, total), total)
                for j in range(width if shift else 1):
                    if j:
                        current = series.product(current, logarithm, total) * ~ring(j)
                    raised = current
                    for k in range(last, -1, -step):
                        result[k][j] += raised.truncate(total - k)
                        raised += raised.truncate(max(total - step, 0))._lmul_(factor) << step
        return [[(p >> first).padded_list(length - k) for p in row] for k, row in enumerate(result)]

    def table(self, valuation: Rational, length: int) -> list[Polynomial]:
        """
        Return the polynomials in ``t`` that multiply ``n^-valuation * x^m``, for ``m < length``.

        The terms above ``n^-valuation`` must be known to vanish.
        """
        ring, step = polynomials(self.base.parent()), self.ramification
        first = int(valuation * step)
        result, binomial = [ring.zero()] * length, ring.one()
        for j, moment in enumerate(self.moments((first + length - 1) // step + 1, first + length)):
            for m, coefficient in enumerate(moment.list()[: first + length - step * j], step * j - first):
                if m >= 0 and not coefficient.is_zero():
                    result[m] += binomial * coefficient
            binomial *= ring([ring.base_ring()(QQ(-j) / (j + 1)), ring.base_ring()(QQ(1) / (j + 1))])
        return result
