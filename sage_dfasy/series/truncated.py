"""
Truncated series in ``x = n^(-1/ramification)`` and ``log(n)``, exact or with errors (docs/proofs/inequalities.md).

The same formulas serve both kinds, so that an exact zero can be carried over to the series of balls.
"""

from __future__ import annotations

from collections.abc import Sequence
from dataclasses import dataclass
from typing import Any, NamedTuple

from sage.rings.rational_field import QQ

from ..arithmetic.balls import Polynomial, Rational, Ring, ball_polynomials, polynomials, real_balls
from ..arithmetic.fields import Field


class Parameters(NamedTuple):
    """Those of a growth, as elements of the ring of a frame."""

    base: Any
    power: Any
    factorial: Rational
    stretch: Sequence[tuple[Any, Rational]]


@dataclass(frozen=True, eq=False)
class Jet:
    """
    ``n^power * sum(log(n)^k * rows[k](x))``. The coefficients below ``x^length`` are constants.

    Over balls, the coefficient of ``x^length`` encloses a function of ``n`` that makes up for all later terms.
    """

    frame: Frame
    rows: tuple[Polynomial, ...]
    length: int
    power: Rational = QQ(0)

    def __add__(self, other: Jet) -> Jet:
        high, low = (self, other) if self.power >= other.power else (other, self)
        gap = int((high.power - low.power) * self.frame.ramification)
        rows = added(high.rows, [row << gap for row in low.rows])
        return self.frame.jet(rows, min(high.length, low.length + gap), high.power)

    def __mul__(self, other: Jet) -> Jet:
        rows = [self.frame.ring.zero()] * (len(self.rows) + len(other.rows) - 1)
        for i, left in enumerate(self.rows):
            for j, right in enumerate(other.rows):
                rows[i + j] += left * right
        return self.frame.jet(rows, min(self.length, other.length), self.power + other.power)

    def scaled(self, factor: Any, power: Rational = 0) -> Jet:
        """Multiply by ``factor * n^power``."""
        factor = self.frame.numbers(factor)
        return Jet(self.frame, tuple(row * factor for row in self.rows), self.length, self.power + power)


def added(first: Sequence[Polynomial], second: Sequence[Polynomial]) -> list[Polynomial]:
    """Add two polynomials in ``log(n)``."""
    return [*(p + q for p, q in zip(first, second)), *first[len(second) :], *second[len(first) :]]


def spread(coefficients: Sequence[Any], step: int, ring: Ring) -> Polynomial:
    """Return the polynomial in ``x^step`` with these coefficients."""
    result = [ring.base_ring().zero()] * (step * len(coefficients))
    result[::step] = coefficients
    return ring(result)


class Frame:
    """Jets over an exact field. Later terms are dropped."""

    def __init__(self, numbers: Ring, ramification: int) -> None:
        self.numbers, self.ring, self.ramification = numbers, polynomials(numbers), ramification

    def jet(self, rows: Sequence[Polynomial], length: int, power: Rational = 0) -> Jet:
        return Jet(self, tuple(self._cut(row, length) for row in rows), length, QQ(power))

    def _cut(self, row: Polynomial, length: int) -> Polynomial:
        return row.truncate(length)

    def _power_between(self, shift: int, exponent: Any) -> Any:
        """Enclose ``(1 + shift*t)^exponent`` between ``t = 0`` and ``t = 1/n``, where errors are kept."""
        return self.numbers.zero()

    def _exp_between(self, row: Polynomial) -> Any:
        """Enclose the exponential between zero and the value of ``row``, where errors are kept."""
        return self.numbers.zero()

    def _count(self, length: int) -> int:
        return -(-length // self.ramification)

    def _binomial(self, shift: int, exponent: Any, length: int) -> Polynomial:
        """Return ``(1 + shift/n)^exponent``."""
        count, coefficients = self._count(length), [self.numbers.one()]
        for k in range(count):
            coefficients.append(coefficients[-1] * (exponent - k) * shift / (k + 1))
        coefficients[-1] *= self._power_between(shift, exponent - count)
        return spread(coefficients, self.ramification, self.ring)

    def _log(self, shift: int, length: int) -> Polynomial:
        """Return ``log(1 + shift/n)``."""
        count = self._count(length) + 1
        coefficients = [self.numbers(-(QQ(-shift) ** k) / k if k else 0) for k in range(count + 1)]
        coefficients[-1] *= self._power_between(shift, self.numbers(-count))
        return spread(coefficients, self.ramification, self.ring)

    def _exp(self, row: Polynomial, length: int) -> Polynomial:
        """Return the exponential of a series without constant term."""
        result = self.ring([self._exp_between(row)])
        for k in range(length, 0, -1):
            result = self._cut(row * result, length) * self.numbers(QQ(1) / k) + self.ring.one()
        return result

    def shifted(self, jet: Jet, growth: Parameters, shift: int) -> Jet:
        """Return ``growth(n + shift) * jet(n + shift) / growth(n)``, for a jet with ``power`` zero."""
        if not shift:
            return jet
        step, length = self.ramification, jet.length
        logarithm = self.jet([self._log(shift, length), self.ring.one()], length)
        result = None
        for row in reversed(jet.rows):
            moved = self.ring.zero()
            for index, coefficient in enumerate(row.list()):
                if not coefficient.is_zero():
                    exponent = growth.power - self.numbers(QQ(index) / step)
                    moved += (self._binomial(shift, exponent, length - index) * coefficient) << index
            term = self.jet([moved], length)
            result = term if result is None else result * logarithm + term
        assert result is not None
        if growth.factorial:
            exponent = self.numbers(growth.factorial if shift > 0 else -growth.factorial)
            for offset in range(min(shift, 0) + 1, max(shift, 0) + 1):
                result *= self.jet([self._binomial(offset, exponent, length)], length)
        for coefficient, order in growth.stretch:
            lead = int(order * step)
            increase = self._binomial(shift, self.numbers(order), length + step) >> step << (step - lead)
            result *= self.jet([self._exp(increase * coefficient, length)], length)
        return result.scaled(growth.base**shift, growth.factorial * shift)

    def _divided(self, top: Polynomial, bottom: Polynomial, length: int) -> tuple[list[Any], Polynomial]:
        """Return the first coefficients in ``1/n`` of a quotient of polynomials in ``n``, and what is left over."""
        count, top, bottom = self._count(length), top.reverse(), bottom.reverse()
        head = (top * bottom.inverse_series_trunc(max(count, 1))).truncate(count)
        return [head[k] for k in range(count)], (top - head * bottom) >> count

    def quotient(self, top: Polynomial, bottom: Polynomial, length: int) -> Jet:
        """Expand a quotient of polynomials over the field of the frame."""
        head, _ = self._divided(top, bottom, length)
        return self.jet([spread(head, self.ramification, self.ring)], length, QQ(top.degree() - bottom.degree()))


class BallFrame(Frame):
    """Jets that hold for all ``n >= start``. Shifts must exceed ``-start``; ``field`` is that of quotients."""

    def __init__(self, prec: int, ramification: int, start: int, field: Field) -> None:
        super().__init__(ball_polynomials(prec).base_ring(), ramification)
        self.prec, self.start, self.field = prec, start, field
        reals = real_balls(prec)
        self._reciprocal = self.numbers(reals.zero().union(~reals(start)))
        self._variable = self.numbers(reals.zero().union(reals(start) ** reals(QQ(-1) / ramification)))

    def _cut(self, row: Polynomial, length: int) -> Polynomial:
        if row.degree() <= length:
            return row
        return row.truncate(length) + (self.ring([(row >> length)(self._variable)]) << length)

    def _power_between(self, shift: int, exponent: Any) -> Any:
        return ((1 + shift * self._reciprocal).log() * exponent).exp()

    def _exp_between(self, row: Polynomial) -> Any:
        return self.numbers(row(self._variable)).union(self.numbers.zero()).exp()

    def quotient(self, top: Polynomial, bottom: Polynomial, length: int) -> Jet:
        head, rest = self._divided(top, bottom, length)
        above, below = (self.field.ball_polynomial(p, self.prec)(self._reciprocal) for p in (rest, bottom.reverse()))
        coefficients = [*(self.field.ball(c, self.prec) for c in head), above / below]
        row = spread(coefficients, self.ramification, self.ring)
        return self.jet([row], length, QQ(top.degree() - bottom.degree()))


def past_poles(bottom: Polynomial, field: Field, start: int) -> int:
    """Return an index, ``start`` or later, from which a monic polynomial is within half of its leading term."""
    sizes = [c.above_abs() for c in field.ball_polynomial(bottom, 53).list()[-2::-1]]
    while sizes and not 2 * sum(size / start**k for k, size in enumerate(sizes, 1)) < 1:
        start += start // 2 + 1
    return start
