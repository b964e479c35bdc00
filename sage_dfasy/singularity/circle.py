"""A crude bound on the big circle, by Gronwall's inequality in ``w = log(z/radius)`` (Lemma 6.6)."""

from __future__ import annotations

import math

from ..arithmetic.balls import (
    Ball,
    Bounds,
    Rational,
    RealBall,
    ball_polynomials,
    ceiling,
    complex_balls,
    dyadic,
    is_finite,
    largest,
    log2,
    logarithm,
    magnitude,
    norm,
    rescaled,
)
from ..continuation.singular_points import SingularPoint
from ..errors import UnsupportedError
from ..operators.conversion import euler_coefficients

_PREC = 128
_MAX_PIECES = 20000


class Circle:
    """Bounds on ``f`` and its derivatives in ``w``, propagated along straight segments on any sheet."""

    def __init__(self, points: list[SingularPoint], radius: Rational) -> None:
        ode, self._ring = points[0].ode, ball_polynomials(_PREC)
        self.scale = complex_balls(_PREC)(radius)
        euler = euler_coefficients(ode.coefficients)
        valuation = euler[-1].valuation()
        scaled = [self._ring(rescaled(ode.field.ball_polynomial(e >> valuation, _PREC), self.scale)) for e in euler]
        self._lower, self._leading = scaled[:-1], abs(scaled[-1].leading_coefficient())
        self._roots = [(singular.point.ball(_PREC) / self.scale, singular.multiplicity) for singular in points]
        self._logs = [complex(logarithm(root).mid()) for root, _ in self._roots]
        self._roughness = 1 + min(2.0, sum(m for _, m in self._roots) / 12)

    def distance_to_roots(self, point: complex) -> float:
        """Estimate the distance to the nearest singular point, up to 1."""
        gaps = (point - log for log in self._logs)
        return min(1.0, *(math.hypot(gap.real, math.remainder(gap.imag, 2 * math.pi)) for gap in gaps))

    def _coefficients(self, centre: Ball, reach: RealBall) -> list[RealBall]:
        """Bound the coefficients of the monic operator where ``abs(w - centre) <= reach``."""
        point = centre.exp()
        radius = abs(point) * (reach.exp() - 1)
        leading = self._leading
        for root, multiplicity in self._roots:
            distance = abs(point - root) - radius
            if not distance > 0:
                raise UnsupportedError("the contour passes too close to a singular point")
            leading *= distance**multiplicity
        variable = self._ring([point, point.parent()(radius)])
        return [magnitude(norm(self._ring(e(variable))) / leading) for e in self._lower]

    def propagate(self, bounds: list[RealBall], start: Ball, step: Ball) -> list[RealBall]:
        """Turn bounds at ``w = start`` into bounds at the end of the segment; the first holds all along it."""
        origin, direction, length = complex(start.mid()), complex(step.mid()), abs(step)
        done, order = 0.0, len(bounds)
        for _ in range(_MAX_PIECES):
            stride = self.distance_to_roots(origin + done * direction) / (2 * self._roughness)
            until = 1.0 if stride >= abs(direction) else min(1.0, done + stride / abs(direction))
            if not until > done:
                break
            low, high = length.parent()(done), length.parent()(until)
            width = length * (high - low)
            sizes = self._coefficients(start + step * ((high + low) / 2), width / 2)
            unit = Bounds(_balance(sizes))
            speed = unit.max(sum(size * unit ** (i + 1 - order) for i, size in enumerate(sizes)))
            if order == 1:
                speed = sizes[0]
            size = ceiling(largest(b / unit**i for i, b in enumerate(bounds)) * (speed * Bounds(width)).exp())
            if not is_finite(size):
                raise UnsupportedError("the generating function could not be bounded on the contour")
            bounds, done = [size * unit**i for i in range(order)], until
            if done == 1:
                return bounds
        raise UnsupportedError("the contour passes too close to a singular point")


def _balance(sizes: list[RealBall]) -> Rational:
    """Return about the positive root of ``x^order = sum(sizes[i] * x^i)``, and at least 1."""
    pairs = [(log2(size), len(sizes) - i) for i, size in enumerate(sizes)]
    level = max(0.0, *(log / gap for log, gap in pairs))
    if level > 200:
        raise UnsupportedError("the coefficients of the differential equation are too large on the contour")
    while sum(2 ** (log - gap * level) for log, gap in pairs) > 1.001:
        level += 0.07
    return dyadic(2**level)


def by_cauchy(size: RealBall, reach: RealBall, order: int) -> list[RealBall]:
    """Bound the derivatives at the centre of a disk from a bound on the disk (Lemma 6.7)."""
    return [magnitude(size * math.factorial(i) / reach**i) for i in range(order)]
