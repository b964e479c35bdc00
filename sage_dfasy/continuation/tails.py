"""The tail of a series solution, bounded by its residual (Lemma 5.3)."""

from __future__ import annotations

import math

from ..arithmetic.balls import Ball, Bounds, Polynomial, RealBall, norm, rescaled
from ..errors import PrecisionError, UnsupportedError

_MAX_INVERSE = 2048


class TailBound:
    """
    Bounds in the norm ``sum(abs(y[k][l]) * radius^k)``, for the operator ``sum(euler[i](u) * (u*d/du)^i)``.

    The constant term of the last coefficient must be nonzero.
    """

    def __init__(self, euler: list[Polynomial], radius: RealBall) -> None:
        ring = euler[-1].parent()
        self._radius, self._order = ring.base_ring()(radius), len(euler) - 1
        *lower, leading = [ring(rescaled(e, self._radius)) for e in euler]
        if leading[0].contains_zero():
            raise PrecisionError("a point of the path is too close to a singular point")
        length = 12
        while True:
            inverse = ring([c.squash() for c in leading.inverse_series_trunc(length).list()])
            self._defect = norm(inverse * leading - 1)
            if 4 * self._defect < 1:
                break
            if not self._defect.accuracy() > 0 or length > _MAX_INVERSE:
                raise PrecisionError("the leading coefficient could not be inverted on a disk")
            length *= 2
        self._inverse = norm(inverse)
        self._lower = [norm(inverse * e) for e in lower]

    def _contraction(self, distance: RealBall) -> RealBall:
        total = Bounds.zero()
        for size in self._lower:
            total = (total + size) / distance
        return total + self._defect

    @staticmethod
    def _index_shift(exponent: Ball, logarithmic: bool) -> RealBall:
        return Bounds(Bounds.zero().max(int(logarithmic) - Bounds(exponent.real())).upper())

    def first_index(self, exponent: Ball, logarithmic: bool) -> int:
        """Return a number of terms from which :meth:`factors` is finite."""
        distance = 4
        while not 5 * self._contraction(Bounds(distance)) < 4:
            distance += 1 + distance // 4
            if distance > 10**6:
                raise UnsupportedError("the exponents of the differential equation are too large")
        return distance + math.ceil(self._index_shift(exponent, logarithmic).upper())

    def factors(self, exponent: Ball, logarithmic: bool, index: int) -> list[RealBall]:
        """
        Return the factors that turn :meth:`size` of the residual into the norm of the tail from ``index`` on.

        In the one at position ``j``, which is below the order, the term in ``u^k`` counts ``k^j`` times.
        """
        distance = index - self._index_shift(exponent, logarithmic)
        room = 1 - self._contraction(distance)
        if not (distance > 0 and room > 0):
            raise PrecisionError("too few terms to bound the tail of a series")
        first = self._inverse * Bounds(self._radius.real()) ** index / (room * distance**self._order)
        return [first * index**j for j in range(self._order)]

    def size(self, polynomials: list[Polynomial]) -> RealBall:
        return sum((norm(p.parent()(rescaled(p, self._radius))) for p in polynomials), Bounds.zero())
