"""The built-in engine."""

from __future__ import annotations

from collections.abc import Callable

from sage.matrix.matrix_space import MatrixSpace

from ..arithmetic.balls import (
    Ball,
    Bounds,
    Matrix,
    Polynomial,
    RealBall,
    ball_polynomials,
    ceiling,
    complex_balls,
    invert,
)
from ..errors import PrecisionError
from ..operators.conversion import euler_coefficients, integer_exponents
from ..operators.terms import ExactSequence
from ..series.truncated import TruncatedSeriesRing
from . import paths, summation
from .paths import Path
from .rectangular_splitting import WORTHWHILE
from .rounding import lost_bits, rate, with_guard_bits
from .singular_points import SingularPoint
from .summation import Unroller
from .tails import TailBound


def _is_rational(place: SingularPoint) -> bool:
    numbers = [place.point, *(family.exponent for family in place.families)]
    return place.ode.field.ring.degree() == 1 and all(number.rational is not None for number in numbers)


def _summed(
    compute: Callable[[int, float], Matrix], place: SingularPoint, centre: complex, end: complex, prec: int
) -> Matrix:
    """Call ``compute(working precision, rate of convergence)`` for a series at ``centre``."""
    distance = abs(end - centre)
    gain = rate(distance, place.clearance if centre == 1 else paths.clearance(place, centre))
    terms = prec / gain + 4 * place.ode.order + 20
    lost = lost_bits(place, centre, distance, terms)
    if terms > 1.1 * WORTHWHILE and not (end.imag or centre.imag) and _is_rational(place):
        lost = int(terms) // 8
    elif (end - centre).imag:  # rectangles widen when they turn
        lost += int(terms) // 2
    return with_guard_bits(lambda working: compute(working, gain), prec, lost)


def _matrix(columns: list[Polynomial], order: int, prec: int) -> Matrix:
    return MatrixSpace(complex_balls(prec), order, len(columns))([c[i] for i in range(order) for c in columns])


def _local_jet(series: list[Polynomial], exponent: Ball, point: Ball, order: int) -> Polynomial:
    """Multiply the jets of the series of one solution by those of ``u^exponent * log(u)^l/l!``."""
    ring = TruncatedSeriesRing(series[0].base_ring())
    return ring.rescaled(series, exponent, ring.spread([point, 1]), order)[0]


class BuiltinEngine:
    """Taylor and Frobenius series in ball arithmetic."""

    def first_jet(self, sequence: ExactSequence, place: SingularPoint, point: complex, prec: int) -> Matrix:
        valuation, order = place.ode.leading.valuation(), place.ode.order
        stop = max([sequence.offset + order, *integer_exponents(place.ode)]) + 1

        def compute(working: int, gain: float) -> Matrix:
            euler = [e >> valuation for e in euler_coefficients(place.scaled_coefficients(working))]
            scale, ring = place.point.ball(working), complex_balls(working)
            terms = [[c * scale**k] for k, c in enumerate(sequence.balls(sequence.offset, stop, working))]
            exponent, at = ring(sequence.offset), paths.ball(point, working)
            bound = TailBound(euler, ceiling(abs(at)))
            (series,) = summation.jets(Unroller(euler, exponent, [terms]), bound, at, prec, gain)
            power = ball_polynomials(working)([at, 1])
            power = (power if sequence.offset >= 0 else power.inverse_series_trunc(order)).power_trunc(
                abs(sequence.offset), order
            )
            return _matrix([series[0]._mul_trunc_(power, order) * scale**sequence.offset], order, working)

        return _summed(compute, place, 0j, point, prec)

    def _step(self, place: SingularPoint, start: complex, end: complex, prec: int) -> Matrix:
        """Return the matrix from the jet at one ordinary point to that at the next."""
        order = place.ode.order

        def compute(working: int, gain: float) -> Matrix:
            ring, balls = ball_polynomials(working), complex_balls(working)
            variable = ring([paths.ball(start, working), 1])
            euler = euler_coefficients([ring(q(variable)) for q in place.scaled_coefficients(working)])
            basis = [[[balls(int(j == k))] for k in range(order)] for j in range(order)]
            at = paths.ball(end, working) - variable[0]
            bound = TailBound(euler, ceiling(abs(at)))
            jets = summation.jets(Unroller(euler, balls.zero(), basis), bound, at, prec, gain)
            return _matrix([series[0] for series in jets], order, working)

        return _summed(compute, place, start, end, prec)

    def _arrival(self, place: SingularPoint, point: complex, prec: int) -> Matrix:
        """Return the matrix from the jet at a point near the place to the coordinates in its basis."""
        order = place.ode.order

        def compute(working: int, gain: float) -> Matrix:
            euler, at = place.local_operator(working), 1 - paths.ball(point, working)
            bound = TailBound(euler, ceiling(abs(at)))
            reflection, columns = ball_polynomials(working)([0, -1]), []
            for family in place.families:
                exponent = family.exponent.ball(working)
                series = Unroller(euler, exponent, family.first_terms(working), family.exponent.rational)
                jets = summation.jets(series, bound, at, prec, gain)
                columns += [reflection.parent()(_local_jet(s, exponent, at, order)(reflection)) for s in jets]
            return _matrix(columns, order, working)

        result = invert(_summed(compute, place, 1 + 0j, point, prec))
        if result is None:
            raise PrecisionError("a local basis could not be inverted")
        return result

    def connection(self, place: SingularPoint, path: Path, prec: int) -> Matrix:
        result = self._arrival(place, path[-1], prec)
        for start, end in reversed(list(zip(path, path[1:]))):
            result *= self._step(place, start, end, prec).change_ring(result.base_ring())
        return result

    def norms(self, place: SingularPoint, radius: RealBall) -> list[RealBall]:
        def compute(working: int) -> list[RealBall]:
            euler = place.local_operator(working)
            bound, gain = TailBound(euler, radius), rate(float(radius), place.clearance)
            result: list[RealBall] = []
            for family in place.families:
                series = Unroller(euler, family.exponent.ball(working), family.first_terms(working))
                result += summation.norms(series, bound, gain)
            return [Bounds(size) for size in result]

        return with_guard_bits(compute, 64, lost_bits(place, 1 + 0j, float(radius), 20 * place.ode.order))


def create() -> BuiltinEngine:
    return BuiltinEngine()
