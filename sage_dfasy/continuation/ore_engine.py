"""The engine that runs on ore_algebra (Lemma 5.6, Lemma 5.7)."""

from __future__ import annotations

from collections.abc import Callable
from functools import cache

from sage.matrix.matrix_space import MatrixSpace
from sage.rings.rational_field import QQ

from ..arithmetic.algebraic import ZERO
from ..arithmetic.balls import (
    Ball,
    Bounds,
    Matrix,
    Polynomial,
    Rational,
    RealBall,
    complex_balls,
    invert,
    is_finite,
    norm,
    rescaled,
)
from ..errors import PrecisionError, UnsupportedError
from ..operators.conversion import integer_exponents
from ..operators.terms import ExactSequence
from ..progress import report
from . import paths
from .ore_operators import Majorant, Operator, translated_failures
from .paths import Path
from .rounding import with_guard_bits
from .singular_points import Family, SingularPoint

_GUARD = 64
_MAX_TERMS = 20_000


def _unit(singular: SingularPoint, direction: complex) -> Rational:
    """
    Return a rational about as large as the point, with ``direction * singular.point/unit`` off the negative axis.

    The accuracy of ore_algebra is absolute, and its logarithm at the origin is cut along that axis.
    """
    unit = singular.point.rational or QQ(2) ** round(singular.log_modulus)
    return -unit if (singular.point.ball(64) / unit * paths.ball(direction, 64)).real().mid() < 0 else unit


def _stretch(factor: Ball, order: int) -> Matrix:
    """Return the matrix from the initial values of ``f(x)`` to those of ``f(factor*x)``."""
    entries = [factor**i if i == j else 0 for i in range(order) for j in range(order)]
    return MatrixSpace(factor.parent(), order)(entries)


def _ratio(singular: SingularPoint, unit: Rational, prec: int) -> Ball:
    rational = singular.point.rational
    return singular.point.ball(prec) / unit if rational is None else complex_balls(prec)(rational / unit)


def _corners(path: Path) -> Path:
    """Leave out the points inside a stretch of the real axis: ore_algebra chooses its own steps."""
    kept = [
        point
        for before, point, after in zip(path, path[1:], path[2:])
        if before.imag or point.imag or after.imag or not before.real < point.real < after.real
    ]
    return [path[0], *kept, path[-1]]


def _roots(singular: SingularPoint, unit: Rational) -> list[Ball]:
    """Return the nonzero singular points in ``z/unit``."""
    return [other.point.ball(128) / unit for other in singular.neighbours]


def _scaled_operator(singular: SingularPoint, unit: Rational) -> Operator:
    return Operator(singular.ode.coefficients, singular.ode.field, 0, unit)


def local_operator(singular: SingularPoint) -> Operator:
    """Return the operator in ``u = 1 - z/point``. Its basis at 0 is ours, in another order."""
    extension = singular.extension
    coefficients = [extension.lift_polynomial(q) for q in singular.ode.coefficients]
    return Operator(coefficients, singular.field, extension.root, -extension.root)


class OreEngine:
    """Transition matrices and majorant series from ore_algebra."""

    def __init__(self) -> None:
        self._scaled: Callable[[SingularPoint, Rational], Operator] = cache(_scaled_operator)
        self._local: Callable[[SingularPoint], Operator] = cache(local_operator)

    @translated_failures()
    def initial_values(self, sequence: ExactSequence, singular: SingularPoint, point: complex, prec: int) -> Matrix:
        report("ore_algebra: leaving the origin")
        working, unit, order = prec + _GUARD, _unit(singular, point), singular.ode.order
        operator, ratio = self._scaled(singular, unit), _ratio(singular, unit, working)
        end = ratio * paths.ball(point, working)
        paths.check_radial_segment(end, _roots(singular, unit))
        matrix = operator.transition([0, end], prec, working)
        # A Laurent series has no other coordinates than its terms at the integer exponents.
        initial = MatrixSpace(complex_balls(working), order, 1).zero()
        for index in integer_exponents(singular.ode):
            if index >= sequence.offset:
                weight = sequence.field.ball(sequence.term(index) * unit**index, working)
                initial += matrix[:, operator.position((ZERO, index, 0))] * weight
        return _stretch(ratio, order) * initial

    @translated_failures()
    def connection(self, singular: SingularPoint, path: Path, prec: int) -> Matrix:
        report("ore_algebra: reaching a singular point")
        working, unit, order = prec + _GUARD, _unit(singular, 1), singular.ode.order
        points = [paths.ball(point, working) for point in _corners([*path, 1 + 0j])[:-1]]
        # Halfway along the last segment. One series then reaches it, and no other step needs the field of the point.
        near = (1 - paths.ball(path[-1], working)) / 2
        ratio, local = _ratio(singular, unit, working), self._local(singular)
        vertices = [ratio * point for point in [*points, 1 - near]]
        roots = _roots(singular, unit) + [complex_balls(128).zero()] * bool(singular.ode.leading.valuation())
        paths.check_polygon(vertices, roots)
        del roots[singular.neighbours.index(singular)]
        paths.check_radial_segment(near, [1 - root / ratio for root in roots])
        steps = self._scaled(singular, unit).transition(vertices, prec, working)
        labels = [(family.exponent, *label) for family in singular.families for label in family.labels]
        basis = local.transition([0, near], prec, working).matrix_from_columns([local.position(m) for m in labels])
        inverse = invert(basis)
        if inverse is None:
            raise PrecisionError("a local basis could not be inverted")
        return inverse * _stretch(-ratio, order) * steps * _stretch(~ratio, order)

    @translated_failures()
    def norms(self, singular: SingularPoint, radius: RealBall) -> list[RealBall]:
        result = []
        for family in singular.families:
            result += _norms(singular, family, self._local(singular).majorant(family.exponent, family.labels), radius)
        return result


def _norms(singular: SingularPoint, family: Family, majorant: Majorant, radius: RealBall) -> list[RealBall]:
    """Sum more and more terms, until ore_algebra bounds the rest by as much again."""

    def head(series: list[Polynomial]) -> RealBall:
        return sum((norm(p.parent()(rescaled(p, p.base_ring()(radius)))) for p in series), Bounds.zero())

    def terms(working: int) -> list[list[Polynomial]]:
        solutions = singular.local_series(family, length, working)
        for own in solutions:
            errors = [p - p.parent()([c.squash() for c in p.list()]) for p in own]
            if not head(errors) < head(own) >> (length // 2):
                raise PrecisionError("rounding errors swamp the terms of a series")
        return solutions

    length = family.labels[-1][0] + 32
    while length <= _MAX_TERMS:
        report("ore_algebra: bounding tails")
        solutions = with_guard_bits(terms, 2 * length)
        sizes = [(head(own), majorant.tail(own, length, radius)) for own in solutions]
        if all(is_finite(first) and rest < first for first, rest in sizes):
            return [first + rest for first, rest in sizes]
        length *= 2
        majorant.refine()
    raise UnsupportedError('ore_algebra found no useful bound on the tail of a local solution; try engine="builtin"')
