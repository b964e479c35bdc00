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
from .baby_step_giant_step import WORTHWHILE
from .paths import Path
from .rounding import lost_bits, rate, with_guard_bits
from .singular_points import SingularPoint
from .tails import TailBound
from .unrolling import STRIDE, Unroller

Summer = Callable[[Unroller, TailBound, Ball], list[list[Polynomial]]]


def _is_rational(singular: SingularPoint) -> bool:
    numbers = [singular.point, *(family.exponent for family in singular.families)]
    return singular.ode.field.ring.degree() == 1 and all(number.rational is not None for number in numbers)


def _summed(
    compute: Callable[[int, Summer], Matrix], singular: SingularPoint, centre: complex, end: complex, prec: int
) -> Matrix:
    """Call ``compute(working precision, how to sum)`` for a series at ``centre``."""
    distance, order = abs(end - centre), singular.ode.order
    gain = rate(distance, singular.convergence_radius if centre == 1 else paths.convergence_radius(singular, centre))
    terms = prec / gain + 4 * order + 20
    lost = lost_bits(singular, centre, distance, terms)
    if terms > 1.1 * WORTHWHILE and not (end.imag or centre.imag) and _is_rational(singular):
        lost, recentre = int(terms) // 8, False
    else:
        lost += int(terms) // 2 if (end - centre).imag else 0  # rectangles widen when they turn
        recentre = lost > 200
        if recentre:  # the radii grow until the tails can be bounded, and then only for a stride
            lost = int(lost * min(1, (order * (order + 1) + STRIDE) / terms))

    def total(series: Unroller, bound: TailBound, point: Ball) -> list[list[Polynomial]]:
        return summation.taylor_expansions(series, bound, point, prec, gain, recentre)

    return with_guard_bits(lambda working: compute(working, total), prec, lost)


def _matrix(columns: list[Polynomial], order: int, prec: int) -> Matrix:
    return MatrixSpace(complex_balls(prec), order, len(columns))([c[i] for i in range(order) for c in columns])


def _with_monomials(series: list[Polynomial], exponent: Ball, point: Ball, order: int) -> Polynomial:
    """Multiply the Taylor expansions of the series of one solution by those of ``u^exponent * log(u)^l/l!``."""
    ring = TruncatedSeriesRing(series[0].base_ring())
    return ring.rescaled(series, exponent, ring.spread([point, 1]), order)[0]


class BuiltinEngine:
    """Taylor and Frobenius series in ball arithmetic (Lemma 5.5)."""

    def initial_values(self, sequence: ExactSequence, singular: SingularPoint, point: complex, prec: int) -> Matrix:
        valuation, order = singular.ode.leading.valuation(), singular.ode.order
        stop = max([sequence.offset + order, *integer_exponents(singular.ode)]) + 1

        def compute(working: int, total: Summer) -> Matrix:
            euler = [e >> valuation for e in euler_coefficients(singular.scaled_coefficients(working))]
            scale, ring = singular.point.ball(working), complex_balls(working)
            terms = [[c * scale**k] for k, c in enumerate(sequence.balls(sequence.offset, stop, working))]
            exponent, at = ring(sequence.offset), paths.ball(point, working)
            bound = TailBound(euler, ceiling(abs(at)))
            (series,) = total(Unroller(euler, exponent, [terms]), bound, at)
            power = ball_polynomials(working)([at, 1])
            power = (power if sequence.offset >= 0 else power.inverse_series_trunc(order)).power_trunc(
                abs(sequence.offset), order
            )
            return _matrix([series[0]._mul_trunc_(power, order) * scale**sequence.offset], order, working)

        return _summed(compute, singular, 0j, point, prec)

    def _step(self, singular: SingularPoint, start: complex, end: complex, prec: int) -> Matrix:
        """Return the matrix from the initial values at one ordinary point to those at the next."""
        order = singular.ode.order

        def compute(working: int, total: Summer) -> Matrix:
            ring, balls = ball_polynomials(working), complex_balls(working)
            variable = ring([paths.ball(start, working), 1])
            euler = euler_coefficients([ring(q(variable)) for q in singular.scaled_coefficients(working)])
            basis = [[[balls(int(j == k))] for k in range(order)] for j in range(order)]
            at = paths.ball(end, working) - variable[0]
            bound = TailBound(euler, ceiling(abs(at)))
            sums = total(Unroller(euler, balls.zero(), basis), bound, at)
            return _matrix([series[0] for series in sums], order, working)

        return _summed(compute, singular, start, end, prec)

    def _singular_step(self, singular: SingularPoint, point: complex, prec: int) -> Matrix:
        """Return the matrix from the initial values at a nearby point to coordinates in the local basis."""
        order = singular.ode.order

        def compute(working: int, total: Summer) -> Matrix:
            euler, at = singular.local_operator(working), 1 - paths.ball(point, working)
            bound = TailBound(euler, ceiling(abs(at)))
            reflection, columns = ball_polynomials(working)([0, -1]), []
            for family in singular.families:
                exponent = family.exponent.ball(working)
                series = Unroller(euler, exponent, family.first_terms(working), family.exponent.rational)
                sums = total(series, bound, at)
                columns += [reflection.parent()(_with_monomials(s, exponent, at, order)(reflection)) for s in sums]
            return _matrix(columns, order, working)

        result = invert(_summed(compute, singular, 1 + 0j, point, prec))
        if result is None:
            raise PrecisionError("a local basis could not be inverted")
        return result

    def connection(self, singular: SingularPoint, path: Path, prec: int) -> Matrix:
        result = self._singular_step(singular, path[-1], prec)
        for start, end in reversed(list(zip(path, path[1:]))):
            result *= self._step(singular, start, end, prec).change_ring(result.base_ring())
        return result

    def norms(self, singular: SingularPoint, radius: RealBall) -> list[RealBall]:
        def compute(working: int) -> list[RealBall]:
            euler = singular.local_operator(working)
            bound, gain = TailBound(euler, radius), rate(float(radius), singular.convergence_radius)
            result: list[RealBall] = []
            for family in singular.families:
                series = Unroller(euler, family.exponent.ball(working), family.first_terms(working))
                result += summation.norms(series, bound, gain)
            return [Bounds(size) for size in result]

        return with_guard_bits(compute, 64, lost_bits(singular, 1 + 0j, float(radius), 20 * singular.ode.order))
