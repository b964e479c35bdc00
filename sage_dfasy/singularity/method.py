"""Cauchy's integral, split into a big circle and a loop around each singular point inside it (Lemma 6.2)."""

from __future__ import annotations

import math
from collections.abc import Sequence
from copy import copy
from functools import cached_property

from sage.rings.rational_field import QQ

from ..arithmetic.algebraic import Algebraic
from ..arithmetic.balls import Ball, Bounds, Rational, complex_balls, largest, log2, near_power_of_two
from ..continuation import paths
from ..continuation.engine import Engine
from ..continuation.singular_points import SingularPoint, origin_valuation, singular_points
from ..errors import InputError, UnsupportedError
from ..operators.algebraic_series import AlgebraicEquation
from ..operators.linear import DifferentialOperator
from ..operators.terms import ExactSequence
from ..progress import report
from ..series.estimates import Estimate, Remainder, with_conjugates
from ..series.growth import Growth
from . import arcs, transfer
from .circle import Circle
from .contour import Contour, choose
from .germs import LocalExpansions

_LATEST = 250_000  # terms; fewer are checked, but then the bound is looser, which is charged as time
_KEPT = 8  # estimates
_SURPLUS = 4  # terms are cheap, and make the remainder negligible early


class SingularityMethod:
    """
    Singularity analysis of a sequence whose generating function ``ode`` annihilates.

    The function is taken to be analytic at ``analytic``, and to satisfy ``equation`` if there is one.
    ``enough`` bits suit the points behind the nearest: only poles in front of them need more, to be subtracted.

    EXAMPLES::

        sage: from sage_dfasy import PRecursiveSequence
        sage: from sage_dfasy.continuation.engine import get_engine
        sage: from sage_dfasy.singularity.method import SingularityMethod
        sage: f = PRecursiveSequence.from_ode("(1 - 4*z)*Dz - 2", [1])._exact  # binomial(2*n, n)
        sage: (series,) = SingularityMethod(f, f.ode, get_engine("builtin")).estimate(1, 53).series
        sage: series.growth.base.rational, series.growth.power.rational, float(next(series.monomials())[2].real())
        (4, -1/2, 0.564189583547756...)
    """

    def __init__(
        self,
        sequence: ExactSequence,
        ode: DifferentialOperator,
        engine: Engine,
        analytic: Sequence[Algebraic] = (),
        equation: AlgebraicEquation | None = None,
        enough: float = math.inf,
    ) -> None:
        self.enough = enough
        self.sequence, self.ode, self.engine, self.analytic, self.equation = sequence, ode, engine, analytic, equation
        self.local = LocalExpansions(sequence, engine, equation)
        self._known: dict[tuple[int, int, int], Estimate] = {}

    @cached_property
    def singular_points(self) -> list[SingularPoint]:
        if origin_valuation(self.ode) is None:
            raise UnsupportedError(
                "the origin is an irregular singular point of the differential equation, "
                "so the generating function need not converge"
            )
        return singular_points(self.ode)

    def cost(self, prec: int) -> float:
        """Estimate the microseconds for reaching the nearest singular points, and for checking the first terms."""
        try:
            contour = choose(self.singular_points, self._is_analytic, 1)
            if not contour.cuts and not contour.is_last:  # poles give exact terms, so the next circle is expanded too
                contour = choose(self.singular_points, self._is_analytic, 2)
            routes = [(point, paths.plan(point, [])) for point in contour.inside if not self._is_mirrored(point)]
        except UnsupportedError:
            return math.inf
        # The share of the big circle must die out, and the terms up to there must be told from those of the poles.
        level = contour.cuts[0].log_modulus if contour.cuts else contour.inside[0].log_modulus
        threshold = min(250 / max(log2(Bounds(contour.radius)) - level, 1e-9), _LATEST)
        most = prec + int(min(threshold * (level - contour.inside[0].log_modulus), 8000))
        order, total = self.ode.order, 20_000 + 25 * threshold
        for singular, path in routes:
            prec = self._bits(singular, contour, most)
            is_real = singular.point.is_real() and not any(point.imag for point in path)
            digits = 1 + (prec / 1000) ** (0.8 if is_real and singular.point.rational is not None else 1.7) * 2
            term = order * (3 + 2 * order + 0.7 * self.ode.degree) * (1 if is_real else 1.6) * digits
            total += 10_000 + 60 * order**3 + term * (len(path) + 0.5) * (prec + 6 * order + order * len(path) // 2)
        return total

    def free_radius(self) -> Rational:
        """Return a radius up to which all the singular points are apparent, or else 0 (Lemma 6.11)."""
        level = next((p.log_modulus for p in self.singular_points if not p.is_apparent), None)
        radius = QQ(0) if level is None else near_power_of_two(level - 1e-9, 52)
        is_free = all(abs(p.point.ball(128)) > radius or p.is_apparent for p in self.singular_points)
        return radius if is_free else QQ(0)

    def assuming(self, points: Sequence[Algebraic]) -> SingularityMethod:
        """Return the method for a function that is analytic at more points. It shares the work done so far."""
        result = copy(self)
        result.analytic, result._known = [*self.analytic, *points], {}
        return result

    def _is_analytic(self, singular: SingularPoint) -> bool:
        return self._is_among(singular, self.analytic) or singular.is_apparent

    def _is_among(self, singular: SingularPoint, points: Sequence[Algebraic]) -> bool:
        """A real function that is analytic at a point is so at its conjugate."""
        return singular.point in points or (self.sequence.is_real() and singular.point.conjugate() in points)

    def _is_mirrored(self, singular: SingularPoint) -> bool:
        """Tell whether all that concerns the point follows from its conjugate (Lemma 6.8)."""
        return self.sequence.is_real() and Growth(singular.point).orientation() > 0

    def local_terms(self, point: Algebraic, last: Rational, prec: int) -> list[tuple[Rational, Ball]]:
        """Return the terms without logarithm in ``u^last``, ``u^(last - 1)`` and so on, at a singular point."""
        for levels in range(1, len(self.singular_points) + 1):
            contour = self.contour(levels, prec)
            for singular in contour.inside:
                if singular.point == point:
                    lowest = min(complex(family.exponent).real for family in singular.families)
                    return [
                        (germ.exponent.rational + k, germ.series[0][k])
                        for germ in self.local.germs(singular, contour.cuts, math.ceil(float(last) - lowest) + 2, prec)
                        if germ.exponent.rational is not None and (last - germ.exponent.rational).is_integer()
                        for k in range(int(last - germ.exponent.rational) + 1)
                    ]
        raise UnsupportedError("the point is not inside any contour")

    def contour(self, levels: int, prec: int) -> Contour:
        """Choose a contour, leaving out the points where the algebraic equation shows the function analytic."""
        ruled_out: list[Algebraic] = []

        def is_analytic(singular: SingularPoint) -> bool:
            return self._is_among(singular, ruled_out) or self._is_analytic(singular)

        while True:
            contour = choose(self.singular_points, is_analytic, levels)
            if self.equation is None:
                return contour
            own = [singular for singular in contour.inside if not self._is_mirrored(singular)]
            found = [p.point for p in own if self._analytic_by(p, self.local.coordinates(p, contour.cuts, prec))]
            if not found:
                return contour
            ruled_out += found

    def analytic_among(self, points: Sequence[Algebraic]) -> list[Algebraic]:
        """Return those of the points where the function is shown analytic, up to its first singular point."""
        contour = self.contour(1, 128)
        inside, bound = [singular.point for singular in contour.inside], complex_balls(128)(contour.radius).real()
        return [point for point in points if abs(point.ball(128)) < bound and point not in inside]

    @staticmethod
    def _analytic_by(singular: SingularPoint, values: list[Ball]) -> bool:
        """Tell whether the coordinates are zero on all the basis solutions that are not analytic (Lemma 6.9)."""
        flags = [
            width > 1 or not family.is_analytic_at(index)
            for family in singular.families
            for (index, _), width in zip(family.labels, family.widths)
        ]
        return all(value.is_zero() for value, flag in zip(values, flags) if flag)

    def check_assertions(self) -> None:
        """Refuse a point of ``analytic`` where the function is provably singular, up to the first true singularity."""
        limit = next((p.log_modulus for p in self.singular_points if not self._is_analytic(p)), math.inf)
        for singular in self.singular_points:
            if not (singular.log_modulus < limit + 1e-9 and singular.point in self.analytic and singular.is_regular):
                continue
            level = singular.log_modulus + 1e-9
            near = [p for p in self.singular_points if p.log_modulus < level and not self._is_analytic(p)]
            values = iter(self.local.coordinates(singular, near, 53))
            for family in singular.families:
                for index, log in family.labels:
                    if not next(values).contains_zero() and (log or not family.is_analytic_at(index)):
                        raise InputError(
                            f"known_analytic lists {singular.point.to_sage()}, but the function is singular there"
                        )

    def estimate(self, depth: int, prec: int, levels: int = 1) -> Estimate:
        """Return an estimate from the first ``levels`` circles of singular points, valid from ``n = 1``."""
        key = (depth, -(-prec // 8) * 8, levels)  # so that similar requests share their work
        if key not in self._known:
            self._known = dict(list(self._known.items())[1 - _KEPT :]) | {key: self._estimate(*key)}
        return self._known[key]

    def _bits(self, singular: SingularPoint, contour: Contour, prec: int) -> int:
        is_behind = singular.branches and singular.log_modulus > contour.inside[0].log_modulus + 1e-9
        return int(min(prec, self.enough)) if is_behind else prec

    def _estimate(self, depth: int, prec: int, levels: int) -> Estimate:
        contour = self.contour(levels, prec)
        cuts = contour.cuts
        circle = Circle(self.singular_points, contour.radius)
        series, remainders, sizes = [], [], []
        for done, singular in enumerate(contour.inside):
            if self._is_mirrored(singular):
                continue
            report("singular points", done, len(contour.inside))
            germs = self.local.germs(singular, cuts, 2 * depth + _SURPLUS, self._bits(singular, contour, prec))
            cut = Bounds((circle.scale.real() / abs(singular.point.ball(128))).log())
            for germ in germs:
                # A germ whose series will be mirrored answers for both remainders; its image may have another length.
                copies = 1 + self.sequence.is_real() * Growth(singular.point.inverse(), -germ.exponent).orientation()
                if not copies:
                    continue
                substituted = transfer.substituted(germ)
                series.append(transfer.explicit_part(germ, substituted))
                if germ.branches:
                    bound = transfer.remainder(germ, substituted, series[-1].growth, cut)
                    remainders.append(Remainder(copies * bound.constant, bound.growth))
            if singular.branches:
                sizes.append(arcs.from_cut(circle, singular, germs, cut, cuts, self.sequence.is_real()))
        size = largest(sizes) if cuts else arcs.from_origin(circle, contour.inside[0], self.sequence, self.engine)
        remainders.append(Remainder(size, Growth(Algebraic.of(~contour.radius))))
        if self.sequence.is_real():
            series = with_conjugates(series)
        return Estimate(series, remainders, max(1, self.sequence.offset), is_last=contour.is_last)
