"""The radius of the big circle, and the singular points inside it (Lemma 6.1)."""

from __future__ import annotations

import math
from collections.abc import Callable
from dataclasses import dataclass

from ..arithmetic.balls import Rational, complex_balls, near_power_of_two
from ..continuation.singular_points import SingularPoint
from ..errors import UnsupportedError

DISK = 0.7  # the part of its disk of convergence where a germ is bounded
_CUT = 0.8  # the part of that which a cut may take
_SAME = 1e-11  # moduli are in bits
_AMPLE = 0.3


@dataclass(frozen=True, eq=False)
class Contour:
    """``inside`` has every point in the disk where the generating function may be singular."""

    radius: Rational
    inside: list[SingularPoint]
    is_last: bool  # no other point can be brought inside

    @property
    def cuts(self) -> list[SingularPoint]:
        return [singular for singular in self.inside if singular.branches]


def _limit(singular: SingularPoint) -> float:
    """Return the largest circle that the cut of a point allows."""
    length = DISK * _CUT * singular.convergence_radius if singular.branches else math.inf
    return singular.log_modulus + math.log2(1 + length)


def _describe(singular: SingularPoint) -> str:
    rational = singular.point.rational
    return f"z = {singular.point.ball(24).mid() if rational is None else rational}"


def choose(points: list[SingularPoint], is_analytic: Callable[[SingularPoint], bool], levels: int) -> Contour:
    """Enclose the first ``levels`` circles that hold singular points, or as many as their cuts allow."""
    limit, last, seen = math.inf, -math.inf, 0
    for singular in points:
        if singular.log_modulus > last + _SAME and seen and (seen >= levels or limit < math.inf):
            break
        if is_analytic(singular):
            continue
        if not singular.is_regular:
            if seen and singular.log_modulus > last + _SAME:
                break
            raise UnsupportedError(f"the dominant singular point {_describe(singular)} is not a regular singular point")
        seen += singular.log_modulus > last + _SAME
        last, limit = singular.log_modulus, min(limit, _limit(singular))
    if not seen:
        raise UnsupportedError("the generating function has no singular point but perhaps the origin: it is entire")
    is_last = limit < math.inf or seen < levels
    count = sum(singular.log_modulus <= last + _SAME for singular in points)

    # A point just outside would make the circle's share die out slowly, so it may be worth taking in.
    low, extra, best = last, 0, (-1.0, 0.0)
    limit = min(limit, last + 2)
    for outer in [*points[count:], None]:
        high = math.inf if outer is None else outer.log_modulus
        level = min(limit, high - min((high - low) / 5, 0.3))
        if level > low + _SAME:
            best = max(best, (min(level - last, 6 * (level - low)) / (1 + extra / 3), level))
        if outer is None or high >= limit or best[0] > _AMPLE:
            break
        if not is_analytic(outer):
            if not outer.is_regular:
                break
            limit, extra = min(limit, _limit(outer)), extra + 1
        low = high
    if best[0] <= 0:
        raise UnsupportedError("the singular points lie too close together for a contour")
    bits = max(8, 7 - math.floor(math.log2(best[0])))
    radius = near_power_of_two(best[1], min(bits, 52))
    inside = []
    for singular in points:
        gap = abs(singular.point.ball(128)) - complex_balls(128)(radius).real()
        if gap.contains_zero():
            raise UnsupportedError("the singular points lie too close together for a contour")
        if gap < 0 and not is_analytic(singular):
            if not singular.is_regular:
                raise UnsupportedError(f"the singular point {_describe(singular)} is not a regular singular point")
            inside.append(singular)
    return Contour(radius, inside, is_last)
