"""The loop around one singular point: from a local expansion to a series in ``1/n``, by Watson's lemma."""

from __future__ import annotations

import math
from dataclasses import dataclass

from sage.rings.rational_field import QQ

from ..arithmetic.algebraic import Algebraic
from ..arithmetic.balls import Ball, Bounds, Polynomial, PolynomialRing, RealBall, magnitude, majorant
from ..series.estimates import Remainder, Series
from ..series.growth import Growth
from ..series.truncated import TruncatedSeriesRing


@dataclass(frozen=True, eq=False)
class Germ:
    """
    ``u^exponent * sum(h[l](u) * log(u)^l/l!)`` with ``u = 1 - z/point``.

    ``series`` has the first ``length`` terms of each ``h[l]``. Where the germ branches, ``norms[l]`` bounds the sum
    of the sizes of all the terms of ``h[l]`` at ``u = radius``.
    """

    point: Algebraic
    exponent: Algebraic
    series: list[Polynomial]
    length: int
    norms: list[RealBall]
    radius: RealBall

    @property
    def is_integral(self) -> bool:
        rational = self.exponent.rational
        return rational is not None and rational.denominator() == 1

    @property
    def branches(self) -> bool:
        return not self.is_integral or len(self.series) > 1


def least_length(exponent: Algebraic) -> int:
    """Return the number of terms from which the rest of a germ is bounded near its point."""
    return max(1, int((-exponent.ball(64).real()).upper().ceil()))


def reciprocal_gamma(argument: Algebraic, length: int, ring: PolynomialRing[Ball]) -> Polynomial:
    """Return ``1/Gamma(argument - x)`` to ``length`` terms, with an exact zero at a pole."""
    balls = ring.base_ring()
    rational, point = argument.rational, argument.ball(balls.precision())
    lift = max(0, 1 - math.floor(complex(argument).real))
    shifted = point + lift
    # Arb has much faster algorithms for rational arguments.
    gamma = shifted.gamma() if rational is None else balls(balls.base().gamma(rational + lift))
    logarithm = [balls.zero(), shifted.psi()] if length > 1 else []
    logarithm += [-balls(k).zeta(shifted) / k for k in range(2, length)]
    result = ring(logarithm)._exp_series(length) * ~gamma
    for k in range(lift):
        result = result._mul_trunc_(ring([point + k, -1]), length)
    return result


def substituted(germ: Germ) -> list[Polynomial]:
    """Return the first terms of the series that multiply ``y^exponent * log(y)^l/l!``, where ``u = 1 - exp(-y)``."""
    ring, length = germ.series[0].parent(), germ.length
    balls = ring.base_ring()
    quotient = ring([balls(QQ((-1) ** k) / math.factorial(k + 1)) for k in range(length)])
    composed = [h.compose_trunc(quotient << 1, length) for h in germ.series]
    return TruncatedSeriesRing(balls).rescaled(composed, germ.exponent.ball(balls.precision()), quotient, length)


def substituted_norms(germ: Germ) -> list[RealBall]:
    """Bound the norm of each substituted series, at ``y = log(1 + radius)`` (Lemma 6.3)."""
    half = (1 + germ.radius).log() / 2
    distortion = half - (half.sin() / half).log()
    factor = (distortion * magnitude(germ.exponent.ball(53))).exp()
    return [
        factor * sum(size * distortion**k / math.factorial(k) for k, size in enumerate(germ.norms[log:]))
        for log in range(len(germ.series))
    ]


def explicit_part(germ: Germ, series: list[Polynomial]) -> Series:
    """Integrate each term of the substituted series around the whole half-line (Lemma 6.4)."""
    ring, width = series[0].parent(), len(series)
    balls = ring.base_ring()
    exponent, taylor = germ.exponent.ball(balls.precision()), reciprocal_gamma(-germ.exponent, width, ring)
    rows: list[list[Ball]] = [[] for _ in series]
    for index in range(germ.length):
        for log, row in enumerate(rows):
            total = sum(series[k][index] * taylor[k - log] for k in range(log, width))
            row.append(total / ((-1) ** log * math.factorial(log)))
        taylor = taylor._mul_trunc_(ring([-exponent - index - 1, -1]), width)
    growth = Growth(germ.point.inverse(), -germ.exponent - 1)
    return Series(growth, 1, tuple(ring(row) for row in rows), terminates=not germ.branches)


def remainder(germ: Germ, series: list[Polynomial], growth: Growth, cut: RealBall) -> Remainder:
    """Bound, for ``n >= 1``, what the explicit part misses of a loop that ends at ``y = -cut`` (Lemma 6.5)."""
    reach, exponent = (1 + germ.radius).log(), germ.exponent.ball(53)
    power = exponent.real() + germ.length
    if not (0 < cut < reach < 6 and 2 * power > -1):
        raise AssertionError("a loop leaves the disk where its germ is bounded")
    total, wholes = Bounds.zero(), substituted_norms(germ)
    for log in range(int(germ.is_integral), len(series)):
        known = magnitude(majorant(series[log])(exponent.parent()(cut)))
        total += (wholes[log] / reach**germ.length).max(known / cut**germ.length) * 2**log
    total *= (Bounds.pi() * abs(exponent.imag())).exp() / Bounds.pi()
    if len(series) == 1:
        return Remainder(magnitude(total * (power + 1).gamma()), growth.times(-germ.length))
    half = QQ(1) / 2
    integral = (Bounds.pi() / 2).exp() * ((power + 1 + half).gamma() + (power + half).gamma())
    return Remainder(magnitude(total * integral), growth.times(half - germ.length))


def size_on_ring(germ: Germ, inner: RealBall, outer: RealBall) -> RealBall:
    """Bound the germ where ``inner <= abs(u) <= outer <= radius`` and ``abs(arg(u)) <= 4`` (Lemma 6.7)."""
    if not 0 < inner < outer or outer > germ.radius:
        raise AssertionError("the big circle leaves the disk where a germ is bounded")
    exponent = germ.exponent.ball(53)
    power = (inner ** exponent.real()).max(outer ** exponent.real()) * (4 * abs(exponent.imag())).exp()
    logarithm = abs(inner.log()).max(abs(outer.log())) + 4
    return magnitude(power * sum(size * logarithm**log / math.factorial(log) for log, size in enumerate(germ.norms)))
