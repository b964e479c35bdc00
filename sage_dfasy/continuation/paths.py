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
    """
    Return a point of a path as an exact ball.

    EXAMPLES::

        sage: from sage_dfasy.continuation import paths
        sage: paths.ball(complex(0.5, 0.25), 53).is_exact()
        True
    """
    return complex_balls(prec)(point.real, point.imag)


def convergence_radius(singular: SingularPoint, point: complex) -> float:
    """
    Estimate the radius of convergence at a point of the path.

    EXAMPLES::

        sage: from sage_dfasy.continuation import paths
        sage: from sage_dfasy.continuation.singular_points import DifferentialOperator, singular_points
        sage: half, one = singular_points(DifferentialOperator([[1], [1, -3, 2]]))
        sage: paths.convergence_radius(one, complex(0.125))
        0.375
    """
    others = [1, *singular.other_points] + ([0] if point and singular.ode.leading.valuation() else [])
    return min(abs(point - other) for other in others)


def _rounded(point: complex, scale: float) -> complex:
    """Shorten the mantissas, which keeps products exact for longer."""
    unit = 2.0 ** (math.floor(math.log2(max(scale, 1e-17 * abs(point)))) - 4)
    return complex(round(point.real / unit) * unit, round(point.imag / unit) * unit)


def _walk(singular: SingularPoint, detour: float, limit: int) -> Path | None:
    path: Path = []
    point, goals = 0j, [complex(0.5, detour), 1 + 0j] if detour else [1 + 0j]
    for _ in range(limit + len(goals) - 1):
        reach, gap = _REACH * convergence_radius(singular, point), goals[0] - point
        if reach < 1e-14 * abs(point):
            return None
        if len(goals) > 1 and abs(gap) <= reach:
            point, reach = goals.pop(0), abs(gap) + reach
        else:
            point += gap / abs(gap) * reach
        point = _rounded(point, min(reach, convergence_radius(singular, point)) or reach)
        if path and point == path[-1]:  # rounding had already put the last point on the goal
            continue
        path.append(point)
        if abs(1 - point) <= 1.1 * _REACH * singular.convergence_radius:
            return path if len(path) <= limit else None
    return None


def _avoids(start: Ball, end: Ball) -> bool:
    """Return ``True`` only if the segment does not meet the half-line from 1 to infinity."""
    (left, low), (right, high) = (start.real(), start.imag()), (end.real(), end.imag())
    return bool((left < 1 and right < 1) or low * high > 0 or (left * high - right * low) / (high - low) < 1)


def _avoids_cuts(singular: SingularPoint, path: Path, cuts: Sequence[SingularPoint]) -> bool:
    points = [ball(point, 128) for point in [0j, *path, 1 + 0j]]
    if not all(abs(point) < 1 for point in points[:-1]):  # beyond the big circle, the cuts are not known
        return False
    for cut in cuts:
        factor = singular.point.ball(128) / cut.point.ball(128)
        corners = points[:-1] if cut is singular else [point * factor for point in points]
        if not all(map(_avoids, corners, corners[1:])):
            return False
    return True


def plan(singular: SingularPoint, cuts: Sequence[SingularPoint]) -> Path:
    """
    Return a short path that is proved to cross none of the half-lines that lead outwards from ``cuts`` (Lemma 5.4).

    EXAMPLES::

        sage: from sage_dfasy.continuation import paths
        sage: from sage_dfasy.continuation.singular_points import DifferentialOperator, singular_points
        sage: one, other = singular_points(DifferentialOperator([[1], [5, -9, 4]]))  # at 1 and 5/4
        sage: paths.plan(one, [one, other])
        [(0.5+0j), (0.75+0j), (0.875+0j)]
    """
    best = None
    for detour in (sign * size for size in _DETOURS for sign in ((1, -1) if size else (1,))):
        path = _walk(singular, detour, _MAX_STEPS if best is None else len(best) - 1)
        if path is not None and _avoids_cuts(singular, path, cuts):
            best = path
    if best is None:
        raise UnsupportedError("no path was found between singular points that lie this close together")
    return best


def _is_off_negative_axis(value: Ball) -> bool:
    return bool(value.real() > 0 or abs(value.imag()) > 0)


def check_polygon(vertices: Sequence[Ball], roots: Sequence[Ball]) -> None:
    """Prove that no side or vertex meets one of the ``roots``, wherever each lies in its ball (Lemma 5.6)."""
    for start, end in zip(vertices, vertices[1:]):
        if not all(_is_off_negative_axis((start - root) * (end - root).conjugate()) for root in roots):
            raise UnsupportedError("a path passes too close to a singular point")


def check_radial_segment(end: Ball, roots: Sequence[Ball]) -> None:
    """Prove the same for the segment from 0 to ``end``, and that the principal logarithm is continuous along it."""
    if not _is_off_negative_axis(end):
        raise UnsupportedError("a path ends on the cut of the logarithm")
    check_polygon([end.parent().zero(), end], roots)
