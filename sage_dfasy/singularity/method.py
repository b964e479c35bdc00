"""Cauchy's integral, split into a big circle and a loop around each singular point inside it."""

from __future__ import annotations

import cmath
import math
from collections.abc import Sequence
from functools import cached_property

from ..arithmetic.algebraic import Algebraic
from ..arithmetic.balls import (
    Ball,
    Bounds,
    Rational,
    RealBall,
    accuracy,
    ball_polynomials,
    complex_balls,
    dyadic,
    is_finite,
    largest,
    log2,
    magnitude,
    radius,
)
from ..continuation import paths
from ..continuation.engine import Engine
from ..continuation.places import Family, Place, origin_valuation, places
from ..continuation.rounding import with_guard_bits
from ..continuation.summation import Unroller
from ..errors import InputError, PrecisionError, UnsupportedError
from ..expansion.growth import Growth
from ..expansion.series import Estimate, Remainder, with_conjugates
from ..operators.algebraic_series import AlgebraicEquation
from ..operators.linear import DifferentialOperator
from ..operators.terms import ExactSequence
from ..progress import report
from . import transfer
from .circle import Circle, by_cauchy
from .contour import DISK, Contour, choose
from .transfer import Germ

_SURPLUS = 4  # terms are cheap, and make the remainder negligible early


class SingularityMethod:
    """
    Singularity analysis of a sequence whose generating function ``ode`` annihilates.

    The function is taken to be analytic at ``analytic``, and to satisfy ``equation`` if there is one.
    """

    def __init__(
        self,
        sequence: ExactSequence,
        ode: DifferentialOperator,
        engine: Engine,
        analytic: Sequence[Algebraic] = (),
        equation: AlgebraicEquation | None = None,
    ) -> None:
        self.sequence, self.ode, self.engine, self.analytic, self.equation = sequence, ode, engine, analytic, equation
        self._coordinates: dict[tuple[int, tuple[complex, ...], int], list[Ball]] = {}

    @cached_property
    def places(self) -> list[Place]:
        if origin_valuation(self.ode) is None:
            raise UnsupportedError(
                "the origin is an irregular singular point of the differential equation, "
                "so the generating function need not converge"
            )
        return places(self.ode)

    def cost(self) -> float:
        """Estimate the work of reaching the nearest singular points, in arbitrary units."""
        try:
            inside = choose(self.places, self._is_analytic, 1).inside
            steps = sum(len(paths.plan(place, [])) for place in inside)
            crowding = max(1 / place.clearance if place.branches else 1 for place in inside)
        except UnsupportedError:
            return math.inf
        return steps * self.ode.order * (self.ode.order + 4) + 2 * crowding

    def assuming(self, points: Sequence[Algebraic]) -> SingularityMethod:
        """Return the method for a function that is analytic at more points."""
        return SingularityMethod(self.sequence, self.ode, self.engine, [*self.analytic, *points], self.equation)

    def _is_analytic(self, place: Place) -> bool:
        return self._is_among(place, self.analytic) or place.is_apparent

    def _is_among(self, place: Place, points: Sequence[Algebraic]) -> bool:
        """A real function that is analytic at a point is so at its conjugate."""
        return place.point in points or (self.sequence.is_real() and place.point.conjugate() in points)

    def _is_mirrored(self, place: Place) -> bool:
        """Tell whether all that concerns the place follows from its conjugate."""
        return self.sequence.is_real() and Growth(place.point).orientation() > 0

    def coordinates(self, place: Place, cuts: list[Place], prec: int) -> list[Ball]:
        """Return the generating function in the local basis, to about ``prec`` bits of the largest coordinate."""
        path = paths.plan(place, cuts)
        key = (id(place), tuple(path), prec)
        if key not in self._coordinates:
            self._coordinates[key] = self._connect(place, path, prec)
        return self._coordinates[key]

    def _connect(self, place: Place, path: paths.Path, prec: int) -> list[Ball]:
        guard = 8 + 6 * self.ode.order + (2 + self.ode.order // 2) * len(path)
        while guard < 40 * (prec + 200):
            try:
                matrix = self.engine.connection(place, path, prec + guard)
                jet = self.engine.first_jet(self.sequence, place, path[0], prec + guard)
                values = (matrix * jet.change_ring(matrix.base_ring())).list()
            except PrecisionError:
                guard = 3 * guard + prec // 2
                continue
            if all(value.is_zero() for value in values):
                return values
            width, size = largest(map(radius, values)), largest(map(magnitude, values))
            missing = prec + log2(width) - log2(size) if is_finite(width) else math.inf
            if missing <= 0:
                return self._exact_zeros(place, values)
            guard += math.ceil(missing) + 24 if missing < prec - 4 else 2 * guard + prec // 2
        raise PrecisionError("the connection to a singular point lost all accuracy")

    def _exact_zeros(self, place: Place, values: list[Ball]) -> list[Ball]:
        """Use the algebraic equation to settle the coordinates that may be zero."""
        if self.equation is None or not any(value.contains_zero() for value in values):
            return values
        from ..operators.puiseux import exact_coefficients

        # An algebraic function has no logarithms, and only rational exponents.
        exponents = [
            None if log or family.exponent.rational is None else family.exponent.rational + index
            for family in place.families
            for index, log in family.labels
        ]
        wanted = [(exponent, value) for exponent, value in zip(exponents, values) if exponent is not None]
        try:
            exact = iter(exact_coefficients(self.equation, place.point, wanted))
        except PrecisionError:
            return values
        zero = values[0].parent().zero()
        return [zero if e is None or next(exact).is_zero() else value for e, value in zip(exponents, values)]

    def _family_series(self, place: Place, family: Family, weights: list[Ball], length: int, prec: int) -> list[Ball]:
        width = max(w for w, weight in zip(family.widths, weights) if not weight.is_zero())

        def compute(working: int) -> list[Ball]:
            series = Unroller(place.local_operator(working), family.exponent.ball(working), family.first_terms(working))
            solutions, ring = series.advance(length), complex_balls(working)
            coefficients = [c for own in solutions for p in own for c in p.list() if not c.contains_zero()]
            if min(map(accuracy, coefficients[-3:]), default=prec) < prec and working < 4 * prec + 20 * length:
                raise PrecisionError("rounding errors swamp the terms of a series")
            zero = solutions[0][0].parent().zero()
            return [
                sum((own[log] * ring(weight) for own, weight in zip(solutions, weights) if log < len(own)), zero)
                for log in range(width)
            ]

        return with_guard_bits(compute, prec + 3 * length)

    def germs(self, place: Place, cuts: list[Place], depth: int, prec: int) -> list[Germ]:
        """Return the parts of the generating function at a place, with ``depth`` terms from the first singular one."""
        values = iter(self.coordinates(place, cuts, prec))
        reach = Bounds(dyadic(DISK * place.clearance))
        norms = iter(self.engine.norms(place, reach) if place.branches else [Bounds.zero()] * self.ode.order)
        parts = [(f, [next(values) for _ in f.labels], [next(norms) for _ in f.labels]) for f in place.families]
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
            series = self._family_series(place, family, weights, length, prec)
            bounds = [
                sum(magnitude(c) * size for c, size, width in zip(weights, sizes, family.widths) if log < width)
                for log in range(len(series))
            ]
            result.append(Germ(place.point, family.exponent, series, length, bounds, reach))
        return result

    def local_terms(self, point: Algebraic, last: Rational, prec: int) -> list[tuple[Rational, Ball]]:
        """Return the terms without logarithm in ``u^last``, ``u^(last - 1)`` and so on, at a singular point."""
        for levels in range(1, len(self.places) + 1):
            contour = self.contour(levels, prec)
            for place in contour.inside:
                if place.point == point:
                    cuts = [other for other in contour.inside if other.branches]
                    lowest = min(complex(family.exponent).real for family in place.families)
                    return [
                        (germ.exponent.rational + k, germ.series[0][k])
                        for germ in self.germs(place, cuts, math.ceil(last - lowest) + 2, prec)
                        if germ.exponent.rational is not None and (last - germ.exponent.rational).is_integer()
                        for k in range(int(last - germ.exponent.rational) + 1)
                    ]
        raise UnsupportedError("the point is not inside any contour")

    def contour(self, levels: int, prec: int) -> Contour:
        """Choose a contour, leaving out the places where the algebraic equation shows the function analytic."""
        ruled_out: list[Algebraic] = []

        def is_analytic(place: Place) -> bool:
            return self._is_among(place, ruled_out) or self._is_analytic(place)

        while True:
            contour = choose(self.places, is_analytic, levels)
            if self.equation is None:
                return contour
            cuts = [place for place in contour.inside if place.branches]
            own = [place for place in contour.inside if not self._is_mirrored(place)]
            found = [place for place in own if self._analytic_by(place, self.coordinates(place, cuts, prec))]
            if not found:
                return contour
            ruled_out += [place.point for place in found]

    def analytic_among(self, points: Sequence[Algebraic]) -> list[Algebraic]:
        """Return those of the points where the function is shown analytic, up to its first singular point."""
        contour = self.contour(1, 128)
        singular, bound = [place.point for place in contour.inside], complex_balls(128)(contour.radius).real()
        return [point for point in points if abs(point.ball(128)) < bound and point not in singular]

    @staticmethod
    def _singular_part(place: Place, values: list[Ball]) -> list[Ball]:
        """Return the coordinates of the basis solutions that are not analytic."""
        flags = [
            width > 1 or not family.is_analytic_at(index)
            for family in place.families
            for (index, _), width in zip(family.labels, family.widths)
        ]
        return [value for value, flag in zip(values, flags) if flag]

    def _analytic_by(self, place: Place, values: list[Ball]) -> bool:
        return all(value.is_zero() for value in self._singular_part(place, values))

    def check_assertions(self) -> None:
        """Refuse a point of ``analytic`` where the function is provably singular, up to the first true singularity."""
        for place in self.places:
            if not self._is_analytic(place):
                limit = place.log_modulus
                break
        else:
            limit = math.inf
        for place in self.places:
            if not (place.log_modulus < limit + 1e-9 and place.point in self.analytic and place.is_regular):
                continue
            near = [p for p in self.places if p.log_modulus < place.log_modulus + 1e-9 and not self._is_analytic(p)]
            values = iter(self.coordinates(place, near, 53))
            for family in place.families:
                for index, log in family.labels:
                    if not next(values).contains_zero() and (log or not family.is_analytic_at(index)):
                        raise InputError(
                            f"known_analytic lists {place.point.to_sage()}, but the function is singular there"
                        )

    def estimate(self, depth: int, prec: int, levels: int = 1) -> Estimate:
        """Return an estimate from the first ``levels`` circles of singular points, valid from ``n = 1``."""
        contour = self.contour(levels, prec)
        cuts = [place for place in contour.inside if place.branches]
        circle = Circle(self.places, contour.radius)
        series, remainders, sizes = [], [], []
        for done, place in enumerate(contour.inside):
            if self._is_mirrored(place):
                continue
            report("singular points", done, len(contour.inside))
            germs = self.germs(place, cuts, 2 * depth + _SURPLUS, prec)
            cut = Bounds((circle.scale.real() / abs(place.point.ball(128))).log())
            for germ in germs:
                # A germ whose series will be mirrored answers for both remainders; its image may have another length.
                copies = 1 + self.sequence.is_real() * Growth(place.point.inverse(), -germ.exponent).orientation()
                if not copies:
                    continue
                substituted = transfer.substituted(germ)
                series.append(transfer.explicit_part(germ, substituted))
                if germ.branches:
                    bound = transfer.remainder(germ, substituted, series[-1].growth, cut)
                    remainders.append(Remainder(copies * bound.constant, bound.growth))
            if place.branches:
                sizes.append(self._from_cut(circle, place, germs, cut, cuts))
        size = largest(sizes) if cuts else self._from_origin(circle, contour.inside[0])
        remainders.append(Remainder(size, Growth(Algebraic.of(~contour.radius))))
        if self.sequence.is_real():
            series = with_conjugates(series)
        return Estimate(series, remainders, max(1, self.sequence.offset), is_last=contour.is_last)

    def _from_cut(self, circle: Circle, place: Place, germs: list[Germ], cut: RealBall, cuts: list[Place]) -> RealBall:
        """Bound the function on the circle, from one cut halfway to its neighbours."""
        if not germs:
            return Bounds.zero()
        ring, distance, reach = complex_balls(128), cut.exp() - 1, germs[0].radius
        margin = (reach - distance).min(distance / 2)
        size = sum(transfer.size_on_ring(germ, distance - margin, distance + margin) for germ in germs)
        bounds = by_cauchy(size, (1 + margin / cut.exp()).log(), self.ode.order)
        point, pi = place.point.ball(128), ring.base().pi()
        start = ring(0, point.arg() if point.real() > 0 else (-point).arg() + pi)
        result = []
        for sign in (1,) if self.sequence.is_real() and place.point.is_real() else (1, -1):
            angles = [pi + sign * (-other.point.ball(128) / point).arg() for other in cuts if other is not place]
            angle = min(angle.upper() for angle in [2 * pi, *angles])
            result.append(circle.carry(bounds, start, ring(0, sign * angle / 2))[0])
        return largest(result)

    def _from_origin(self, circle: Circle, place: Place) -> RealBall:
        """Bound a function without cuts on the circle, by way of the clearest ray."""
        ring, order = complex_balls(128), self.ode.order
        base = (place.point.ball(128) / circle.scale).log() if place.point.ball(128).real() > 0 else None
        if base is None:
            base = (-place.point.ball(128) / circle.scale).log() + ring(0, ring.base().pi())
        near = paths.clearance(place, 0j) / 2
        low = float(base.real().mid()) + math.log(near)

        def room(angle: float) -> float:
            return min(circle.clearance(complex(low * k / 40, float(base.imag().mid()) + angle)) for k in range(41))

        angle = max((k / 8 for k in range(-24, 25)), key=room)
        point = near * cmath.exp(1j * angle)
        at = paths.ball(point, 128)
        jet = [ring(c) for c in self.engine.first_jet(self.sequence, place, point, 20).list()]
        # The derivatives in w are those of f(point * exp(w)).
        variable = ball_polynomials(128)([0, *(at / math.factorial(k) for k in range(1, order))])
        composed = variable.parent()(jet).compose_trunc(variable, order)
        bounds = [magnitude(composed[i]) * math.factorial(i) for i in range(order)]
        start = base + at.log()
        bounds = circle.carry(bounds, start, ring(-start.real()))
        start = ring(0, start.imag())
        return largest(circle.carry(bounds, start, ring(0, sign * ring.base().pi()))[0] for sign in (1, -1))
