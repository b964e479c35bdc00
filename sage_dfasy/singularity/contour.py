"""The radius of the big circle, and the singular points inside it."""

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
    """``inside`` has every place in the disk where the generating function may be singular."""

    radius: Rational
    inside: list[SingularPoint]
    is_last: bool  # no other place can be brought inside

    @property
    def cuts(self) -> list[SingularPoint]:
        return [place for place in self.inside if place.branches]


def _limit(place: SingularPoint) -> float:
    """Return the largest circle that the cut of a place allows."""
    return place.log_modulus + math.log2(1 + DISK * _CUT * place.clearance) if place.branches else math.inf


def _describe(place: SingularPoint) -> str:
    rational = place.point.rational
    return f"z = {place.point.ball(24).mid() if rational is None else rational}"


def choose(places: list[SingularPoint], is_analytic: Callable[[SingularPoint], bool], levels: int) -> Contour:
    """Enclose the first ``levels`` circles that hold singular points, or as many as their cuts allow."""
    limit, last, seen = math.inf, -math.inf, 0
    for place in places:
        if place.log_modulus > last + _SAME and seen and (seen >= levels or limit < math.inf):
            break
        if is_analytic(place):
            continue
        if not place.is_regular:
            if seen and place.log_modulus > last + _SAME:
                break
            raise UnsupportedError(f"the dominant singular point {_describe(place)} is not a regular singular point")
        seen += place.log_modulus > last + _SAME
        last, limit = place.log_modulus, min(limit, _limit(place))
    if not seen:
        raise UnsupportedError("the generating function has no singular point but perhaps the origin: it is entire")
    is_last = limit < math.inf or seen < levels
    count = sum(place.log_modulus <= last + _SAME for place in places)

    # A point just outside would make the circle's share die out slowly, so it may be worth taking in.
    low, extra, best = last, 0, (-1.0, 0.0)
    limit = min(limit, last + 2)
    for outer in [*places[count:], None]:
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
    for place in places:
        gap = abs(place.point.ball(128)) - complex_balls(128)(radius).real()
        if gap.contains_zero():
            raise UnsupportedError("the singular points lie too close together for a contour")
        if gap < 0 and not is_analytic(place):
            if not place.is_regular:
                raise UnsupportedError(f"the singular point {_describe(place)} is not a regular singular point")
            inside.append(place)
    return Contour(radius, inside, is_last)
