"""The coefficients of ``(1 - z)^-alpha * log(1/(1 - z))^k``: one germ, known everywhere."""

from __future__ import annotations

import math

from sage.rings.rational_field import QQ

from ..arithmetic.algebraic import ONE, Algebraic
from ..arithmetic.balls import Bounds, ball_polynomials
from ..series.estimates import Estimate, Remainder, with_conjugates
from ..series.growth import Growth
from . import transfer
from .transfer import Germ

_RADIUS = 4  # of the big circle
_SURPLUS = 4


class MonomialMethod:
    """
    The task of Algorithm 2 of Dong, Melczer and Mezzarobba, done as at any singular point (Lemma 6.10).

    EXAMPLES::

        sage: from sage_dfasy.singularity.monomial import ONE, MonomialMethod
        sage: (series,) = MonomialMethod(ONE, 1).estimate(1, 53).series  # the harmonic numbers
        sage: [(index, log, round(float(c.real()), 4)) for index, log, c in series.monomials()][:3]
        [(0, 1, 1.0), (0, 0, 0.5772), (1, 0, 0.5)]
    """

    def __init__(self, alpha: Algebraic, log: int) -> None:
        self.exponent, self.log = -alpha, log

    def germ(self, length: int, prec: int) -> Germ:
        ring, size = ball_polynomials(prec + 32 + 4 * length), math.factorial(self.log)
        series = [ring.zero()] * self.log + [ring((-1) ** self.log * size)]
        norms = [Bounds.zero()] * self.log + [Bounds(size)]
        return Germ(ONE, self.exponent, series, length, norms, Bounds(_RADIUS + 1))

    def estimate(self, depth: int, prec: int, levels: int = 1) -> Estimate:
        surplus = _SURPLUS + int(abs(complex(self.exponent)))  # the remainder grows like exp(abs(alpha))
        germ = self.germ(max(2 * depth + surplus, transfer.least_length(self.exponent)), prec)
        substituted = transfer.substituted(germ)
        series = transfer.explicit_part(germ, substituted)
        size = transfer.size_on_ring(germ, Bounds(_RADIUS - 1), germ.radius)
        remainders = [Remainder(size, Growth(Algebraic.of(QQ(1) / _RADIUS)))]
        if germ.branches:
            remainders.append(transfer.remainder(germ, substituted, series.growth, Bounds(_RADIUS).log()))
        return Estimate(with_conjugates([series]) if self.exponent.is_real() else [series], remainders, 1)
