"""
The recurrence divided by a growth, as a series in ``x = n^(-1/ramification)``, over exact fields or balls.

With ``g(n) = n!^factorial * base^n * exp(stretch)``, the operator sends ``g(n)*n^t`` to
``g(n) * n^(height + t) * sum(binomial(t, j) * n^-j * moments[j](x))``.
"""

from __future__ import annotations

from collections.abc import Callable, Iterator
from dataclasses import dataclass, replace
from typing import Any

from sage.rings.rational_field import QQ

from ..arithmetic.balls import Polynomial, Rational, polynomials


def _exponential(series: Polynomial, length: int) -> Polynomial:
    """Return the exponential of a series without constant term."""
    if hasattr(series, "_exp_series") and not series.base_ring().is_exact():
        return series._exp_series(length)
    slopes = [(k, k * c) for k, c in enumerate(series.list()) if not c.is_zero()]
    result = [series.base_ring().one()]
    for index in range(1, length):
        result.append(sum((c * result[index - k] for k, c in slopes if k <= index), series[0]) / index)
    return series.parent()(result)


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

    def _shifted_growth(self, shift: int, length: int) -> Polynomial:
        """Return ``g(n + shift)/(g(n) * base^shift * n^(factorial*shift))``."""
        ring, step = self.base.parent(), self.ramification
        series = [ring.zero()] * length
        if self.factorial:
            for k in range(1, (length - 1) // step + 1):
                series[k * step] = ring(self.factorial * -sum((-h) ** k for h in range(1, shift + 1)) / k)
        for coefficient, exponent in self.stretch:
            binomial, index = QQ(1), int(step * (1 - exponent))
            for k, position in enumerate(range(index, length, step), 1):
                binomial *= shift * (exponent - k + 1) / k
                series[position] += coefficient * ring(binomial)
        return _exponential(polynomials(ring)(series), length)

    def _terms(self, length: int) -> Iterator[tuple[int, Polynomial]]:
        """Yield each shift ``i`` with the series of ``p_i(n) * g(n + i)/(g(n) * n^height)``."""
        ring, step, height = polynomials(self.base.parent()), self.ramification, self.height
        power = self.base.parent().one()
        for shift, row in enumerate(self.rows):
            lag = int(step * (height - len(row) + 1 - self.factorial * shift)) if row else length
            if lag < length:
                spread = [ring.base_ring().zero()] * (step * (len(row) - 1) + 1)
                spread[::step] = row[::-1]
                term = ring(spread[: length - lag]) * power
                if shift and (self.factorial or self.stretch):
                    term = term._mul_trunc_(self._shifted_growth(shift, length - lag), length - lag)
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

    def images(self, power: Any, drop: Rational, length: int, width: int) -> list[list[list[Any]]]:
        """
        Return the Taylor coefficients of the polynomials of :meth:`table` at ``power - k/ramification``, over balls.

        The entry ``[k][j][m]``, for ``k + m < length``, is the ``j``-th one of the ``m``-th polynomial. Evaluating the
        table would cost the cube of the length; raising the exponent by 1 multiplies a term by ``1 + i/n`` only.
        """
        ring, step = self.base.parent(), self.ramification
        first, series = int(drop * step), polynomials(ring)
        total, result = first + length, [[series.zero()] * width for _ in range(length)]
        for shift, term in self._terms(total):
            factor = ring(shift)
            logarithm = series({0: ring.one(), step: factor})._log_series(total)
            for last in range(max(0, length - step), length):
                current = term._mul_trunc_((logarithm * (power - QQ(last) / step))._exp_series(total), total)
                for j in range(width if shift else 1):
                    raised = current
                    for k in range(last, -1, -step):
                        result[k][j] += raised.truncate(total - k)
                        raised += raised.truncate(max(total - step, 0))._lmul_(factor) << step
                    current = current._mul_trunc_(logarithm, total) * ~ring(j + 1)
        return [[(p >> first).padded_list(length - k) for p in row] for k, row in enumerate(result)]

    def table(self, drop: Rational, length: int) -> list[Polynomial]:
        """
        Return the polynomials in ``t`` that multiply ``n^-drop * x^m``, for ``m < length``.

        The terms above ``n^-drop`` must be known to vanish.
        """
        ring, step = polynomials(self.base.parent()), self.ramification
        first = int(drop * step)
        result, binomial = [ring.zero()] * length, ring.one()
        for j, moment in enumerate(self.moments((first + length - 1) // step + 1, first + length)):
            for m, coefficient in enumerate(moment.list()[: first + length - step * j], step * j - first):
                if m >= 0 and not coefficient.is_zero():
                    result[m] += binomial * coefficient
            binomial *= ring([ring.base_ring()(QQ(-j) / (j + 1)), ring.base_ring()(QQ(1) / (j + 1))])
        return result
