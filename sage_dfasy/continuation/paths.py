"""
Paths from the origin to a singular point, in the variable ``z/point``.

A path lists the points where series are summed, as floats that are taken exactly. It starts in the disk of
convergence at the origin and ends in that at 1.
"""

from __future__ import annotations

import math
from collections.abc import Sequence

from ..arithmetic.balls import Ball, complex_balls
from ..errors import UnsupportedError
from .singular_points import SingularPoint

Path = list[complex]

_REACH = 0.5  # of a step, over the radius of convergence
_MAX_STEPS = 400
_DETOURS = [0.0, 0.125, 0.3, 0.6, 1 / 48, 1 / 700, 1e-5]


def ball(point: complex, prec: int) -> Ball:
    return complex_balls(prec)(point.real, point.imag)


def clearance(place: SingularPoint, point: complex) -> float:
    """Estimate the radius of convergence at a point of the path."""
    others = [1, *place.obstacles] + ([0] if point and place.ode.leading.valuation() else [])
    return min(abs(point - obstacle) for obstacle in others)


def _rounded(point: complex, scale: float) -> complex:
    """Shorten the mantissas, which keeps products exact for longer."""
    unit = 2.0 ** (math.floor(math.log2(max(scale, 1e-17 * abs(point)))) - 4)
    return complex(round(point.real / unit) * unit, round(point.imag / unit) * unit)


def _walk(place: SingularPoint, detour: float, limit: int) -> Path | None:
    path: Path = []
    point, goals = 0j, [complex(0.5, detour), 1 + 0j] if detour else [1 + 0j]
    for _ in range(limit + len(goals) - 1):
        reach, gap = _REACH * clearance(place, point), goals[0] - point
        if reach < 1e-14 * abs(point):
            return None
        if len(goals) > 1 and abs(gap) <= reach:
            point, reach = goals.pop(0), abs(gap) + reach
        else:
            point += gap / abs(gap) * reach
        point = _rounded(point, min(reach, clearance(place, point)) or reach)
        if path and point == path[-1]:  # rounding had already put the last point on the goal
            continue
        path.append(point)
        if abs(1 - point) <= 1.1 * _REACH * place.clearance:
            return path if len(path) <= limit else None
    return None


def _avoids(start: Ball, end: Ball) -> bool:
    """Return ``True`` only if the segment does not meet the half-line from 1 to infinity."""
    (left, low), (right, high) = (start.real(), start.imag()), (end.real(), end.imag())
    return bool((left < 1 and right < 1) or low * high > 0 or (left * high - right * low) / (high - low) < 1)


def _avoids_cuts(place: SingularPoint, path: Path, cuts: Sequence[SingularPoint]) -> bool:
    points = [ball(point, 128) for point in [0j, *path, 1 + 0j]]
    if not all(abs(point) < 1 for point in points[:-1]):  # beyond the big circle, the cuts are not known
        return False
    for cut in cuts:
        factor = place.point.ball(128) / cut.point.ball(128)
        corners = points[:-1] if cut is place else [point * factor for point in points]
        if not all(map(_avoids, corners, corners[1:])):
            return False
    return True


def plan(place: SingularPoint, cuts: Sequence[SingularPoint]) -> Path:
    """Return a short path that is proved to cross none of the half-lines that lead outwards from ``cuts``."""
    best = None
    for detour in (sign * size for size in _DETOURS for sign in ((1, -1) if size else (1,))):
        path = _walk(place, detour, _MAX_STEPS if best is None else len(best) - 1)
        if path is not None and _avoids_cuts(place, path, cuts):
            best = path
    if best is None:
        raise UnsupportedError("no path was found between singular points that lie this close together")
    return best
