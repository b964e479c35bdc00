"""The generating function near a singular point, in the local basis."""

from __future__ import annotations

import math

from ..arithmetic.algebraic import ZERO, Algebraic
from ..arithmetic.balls import (
    Ball,
    Bounds,
    Polynomial,
    accuracy,
    complex_balls,
    dyadic,
    is_finite,
    largest,
    log2,
    magnitude,
    radius,
    whole_words,
)
from ..continuation import paths
from ..continuation.engine import Engine
from ..continuation.rounding import with_guard_bits
from ..continuation.singular_points import Family, SingularPoint
from ..errors import PrecisionError
from ..operators.algebraic_series import AlgebraicEquation
from ..operators.terms import ExactSequence
from . import transfer
from .contour import DISK
from .transfer import Germ

_SMALL_FIELD = 4  # in larger ones, Puiseux series cost more than digits
_TELLING = 24  # bits that usually tell the branches of an algebraic equation apart


def _exact_coordinates(
    equation: AlgebraicEquation, singular: SingularPoint, values: list[Ball]
) -> list[Algebraic] | None:
    from ..operators.puiseux import exact_coefficients

    # An algebraic function has no logarithms, and only rational exponents.
    exponents = [
        None if log or family.exponent.rational is None else family.exponent.rational + index
        for family in singular.families
        for index, log in family.labels
    ]
    wanted = [(exponent, value) for exponent, value in zip(exponents, values) if exponent is not None]
    try:
        exact = iter(exact_coefficients(equation, singular.point, wanted))
    except PrecisionError:
        return None
    return [ZERO if exponent is None else next(exact) for exponent in exponents]


def _enclosed(value: Algebraic, prec: int) -> Ball:
    working = least = whole_words(prec + 32)
    while not value.is_zero() and value.ball(working).accuracy() < prec + 16:
        working *= 2
    return complex_balls(least)(0 if value.is_zero() else value.ball(working))


class LocalExpansions:
    """The local expansions of the generating function of a sequence, which satisfies ``equation`` if there is one."""

    def __init__(self, sequence: ExactSequence, engine: Engine, equation: AlgebraicEquation | None) -> None:
        self.sequence, self.engine, self.equation = sequence, engine, equation
        self._coordinates: dict[tuple[SingularPoint, tuple[complex, ...], int], list[Ball]] = {}
        self._exact: dict[tuple[SingularPoint, tuple[complex, ...], int], list[Algebraic] | None] = {}

    def coordinates(self, singular: SingularPoint, cuts: list[SingularPoint], prec: int) -> list[Ball]:
        """Return the generating function in the local basis, to about ``prec`` bits of the largest coordinate."""
        path = paths.plan(singular, cuts)
        return self._by_equation(singular, path, prec) or self._continued(singular, path, prec)

    def _continued(self, singular: SingularPoint, path: paths.Path, prec: int) -> list[Ball]:
        key = (singular, tuple(path), prec)
        if key not in self._coordinates:
            self._coordinates[key] = self._connect(singular, path, prec)
        return self._coordinates[key]

    def _connect(self, singular: SingularPoint, path: paths.Path, prec: int) -> list[Ball]:
        guard = 12 + 5 * singular.ode.order + (singular.ode.order + 1) * len(path) // 2
        while guard < 40 * (prec + 200):
            try:
                matrix = self.engine.connection(singular, path, prec + guard)
                initial = self.engine.initial_values(self.sequence, singular, path[0], prec + guard)
                values = (matrix * initial.change_ring(matrix.base_ring())).list()
            except PrecisionError:
                guard = 3 * guard + prec // 2
                continue
            if all(value.is_zero() for value in values):
                return values
            width, size = largest(map(radius, values)), largest(map(magnitude, values))
            missing = prec + log2(width) - log2(size) if is_finite(width) else math.inf
            if missing <= 0:
                return values
            guard += math.ceil(missing) + 24 if missing < prec - 4 else 2 * guard + prec // 2
        raise PrecisionError("the connection to a singular point lost all accuracy")

    def _by_equation(self, singular: SingularPoint, path: paths.Path, prec: int) -> list[Ball] | None:
        """Tell the branch of the algebraic equation by a few digits, and take the coordinates from it (Lemma 6.9)."""
        if self.equation is None:
            return None
        for bits in sorted({min(prec, _TELLING), prec}):
            key = (singular, tuple(path), bits)
            if key not in self._exact:
                values = self._continued(singular, path, bits)
                is_worth = singular.extension.ring.degree() <= _SMALL_FIELD or any(v.contains_zero() for v in values)
                self._exact[key] = _exact_coordinates(self.equation, singular, values) if is_worth else None
            if (exact := self._exact[key]) is not None:
                return [_enclosed(value, prec) for value in exact]
        return None

    def _family_series(
        self, singular: SingularPoint, family: Family, weights: list[Ball], length: int, prec: int
    ) -> list[Polynomial]:
        width = max(w for w, weight in zip(family.widths, weights) if not weight.is_zero())

        def compute(working: int) -> list[Polynomial]:
            solutions, ring = singular.local_series(family, length, working), complex_balls(working)
            coefficients = [c for own in solutions for p in own for c in p.list() if not c.contains_zero()]
            if min(map(accuracy, coefficients[-3:]), default=prec) < prec and working < 4 * prec + 20 * length:
                raise PrecisionError("rounding errors swamp the terms of a series")
            zero = solutions[0][0].parent().zero()
            return [
                sum((own[log] * ring(weight) for own, weight in zip(solutions, weights) if log < len(own)), zero)
                for log in range(width)
            ]

        return with_guard_bits(compute, prec + 3 * length)

    def germs(self, singular: SingularPoint, cuts: list[SingularPoint], depth: int, prec: int) -> list[Germ]:
        """Return the parts of the generating function at a point, with ``depth`` terms from the first singular one."""
        values = iter(self.coordinates(singular, cuts, prec))
        reach = Bounds(dyadic(DISK * singular.convergence_radius))
        norms = iter(self.engine.norms(singular, reach) if singular.branches else [Bounds.zero()] * singular.ode.order)
        parts = [(f, [next(values) for _ in f.labels], [next(norms) for _ in f.labels]) for f in singular.families]
        parts = [part for part in parts if not all(weight.is_zero() for weight in part[1])]
        starts = [
            complex(family.exponent).real + family.first_singular_index
            for family, _, _ in parts
            if family.first_singular_index is not None
        ]
        result = []
        for family, weights, sizes in parts:
            length = transfer.least_length(family.exponent)
            if family.branches:
                length = max(length, math.ceil(min(starts) + depth - complex(family.exponent).real - 1e-9))
            series = self._family_series(singular, family, weights, length, prec)
            shares = [(magnitude(c) * size, width) for c, size, width in zip(weights, sizes, family.widths)]
            bounds = [  # Lemma 6.2
                sum((share for share, width in shares if log < width), Bounds.zero()) for log in range(len(series))
            ]
            result.append(Germ(singular.point, family.exponent, series, length, bounds, reach))
        return result
