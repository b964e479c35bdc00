"""Cover the big circle with arcs, each from a point where the generating function is known (Lemma 6.7)."""

from __future__ import annotations

import cmath
import math

from ..arithmetic.balls import Bounds, RealBall, ball_polynomials, complex_balls, largest, logarithm, magnitude
from ..continuation import paths
from ..continuation.engine import Engine
from ..continuation.singular_points import SingularPoint
from ..operators.terms import ExactSequence
from . import transfer
from .circle import Circle, by_cauchy
from .transfer import Germ


def from_cut(
    circle: Circle, singular: SingularPoint, germs: list[Germ], cut: RealBall, cuts: list[SingularPoint], is_real: bool
) -> RealBall:
    """Bound the function on the circle, from one cut halfway to its neighbours."""
    if not germs:
        return Bounds.zero()
    ring, distance, reach = complex_balls(128), cut.exp() - 1, germs[0].radius
    margin = (reach - distance).min(distance / 2)
    size = sum((transfer.size_on_ring(germ, distance - margin, distance + margin) for germ in germs), Bounds.zero())
    bounds = by_cauchy(size, (1 + margin / cut.exp()).log(), singular.ode.order)
    point, pi = singular.point.ball(128), ring.base().pi()
    start = ring(0, logarithm(point).imag())
    result = []
    for sign in (1,) if is_real and singular.point.is_real() else (1, -1):
        angles = [pi + sign * (-other.point.ball(128) / point).arg() for other in cuts if other is not singular]
        angle = min(angle.upper() for angle in [2 * pi, *angles])
        result.append(circle.propagate(bounds, start, ring(0, sign * angle / 2))[0])
    return largest(result)


def from_origin(circle: Circle, singular: SingularPoint, sequence: ExactSequence, engine: Engine) -> RealBall:
    """Bound a function without cuts on the circle, by way of a ray far from the singular points."""
    ring, order = complex_balls(128), singular.ode.order
    base = logarithm(singular.point.ball(128) / circle.scale)
    near = paths.convergence_radius(singular, 0j) / 2
    low = float(base.real().mid()) + math.log(near)

    def distance(angle: float) -> float:
        return min(circle.distance_to_roots(complex(low * k / 40, float(base.imag().mid()) + angle)) for k in range(41))

    angle = max((k / 8 for k in range(-24, 25)), key=distance)
    point = near * cmath.exp(1j * angle)
    at = paths.ball(point, 128)
    initial = [ring(c) for c in engine.initial_values(sequence, singular, point, 20).list()]
    # The derivatives in w are those of f(point * exp(w)).
    variable = ball_polynomials(128)([0, *(at / math.factorial(k) for k in range(1, order))])
    composed = variable.parent()(initial).compose_trunc(variable, order)
    bounds = [magnitude(composed[i]) * math.factorial(i) for i in range(order)]
    start = base + at.log()
    bounds = circle.propagate(bounds, start, ring(-start.real()))
    start = ring(0, start.imag())
    return largest(circle.propagate(bounds, start, ring(0, sign * ring.base().pi()))[0] for sign in (1, -1))
