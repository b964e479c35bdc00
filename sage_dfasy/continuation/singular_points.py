"""The nonzero singular points of an operator, and their local bases in ``u = 1 - z/point`` (Lemma 5.1)."""

from __future__ import annotations

from dataclasses import dataclass
from functools import cached_property

from ..arithmetic.algebraic import Algebraic
from ..arithmetic.balls import (
    Ball,
    Number,
    Polynomial,
    ball_polynomials,
    complex_balls,
    log2,
    polynomials,
    to_complex,
)
from ..arithmetic.fields import Extension, Field, adjoin, extensions, shift_classes
from ..errors import UnsupportedError
from ..operators import frobenius
from ..operators.conversion import euler_coefficients
from ..operators.linear import DifferentialOperator
from .unrolling import Unroller

_MAX_GAP = 5000


@dataclass(frozen=True, eq=False)
class _ExactFamily:
    extension: Extension  # by the exponent
    multiplicities: dict[int, int]
    solutions: list[frobenius.Solution]


class _Factor:
    """The exact local structure that the roots of one irreducible factor of the leading coefficient share."""

    def __init__(self, ode: DifferentialOperator, extension: Extension) -> None:
        self.ode, self.extension = ode, extension

    @cached_property
    def is_regular(self) -> bool:
        missing = self.extension.multiplicity - self.ode.order
        divisor = self.ode.ring(self.extension.factor)
        return all(i + missing <= 0 or not q % divisor ** (i + missing) for i, q in enumerate(self.ode.coefficients))

    @cached_property
    def is_removable(self) -> bool:
        """Tell whether a left multiple of one order more has no singular point here (Lemma 5.8). It needs no field."""
        coefficients, divisor = self.ode.coefficients, self.ode.ring(self.extension.factor)
        if self.extension.multiplicity > 1 or self.ode.order < 1:
            return False
        raised = [q.derivative() + lower for q, lower in zip(coefficients, [self.ode.ring.zero(), *coefficients])]
        pivot, partner = coefficients[-2], raised[-2]
        return bool(pivot % divisor) and not any(
            (pivot * b - partner * a) % divisor for a, b in zip(coefficients, raised)
        )

    def _table(self, length: int) -> list[Polynomial]:
        """Return the polynomials in the Euler derivative that multiply the first powers of ``u``."""
        extension, order = self.extension, self.ode.order
        ring, valuation = polynomials(extension.ring), extension.multiplicity
        local = []
        for i, coefficient in enumerate(self.ode.coefficients):
            terms = []
            for k in range(valuation + length - (order - i)):
                terms.append(extension.value(coefficient << (k + order - i)) * (-1) ** (k + order - i))
                coefficient = coefficient.derivative() * ~coefficient.base_ring()(k + 1)
            local.append(ring(terms))
        euler = euler_coefficients(local)
        return [ring([e[valuation + m] for e in euler]) for m in range(length)]

    @cached_property
    def families(self) -> list[_ExactFamily]:
        first = self._table(1)
        classes = shift_classes(first[0])
        gap = max(max(multiplicities) for _, multiplicities in classes)
        if gap > _MAX_GAP:
            raise UnsupportedError(f"two exponents at a singular point differ by an integer above {_MAX_GAP}")
        rows = self._table(min(gap, self.ode.degree + self.ode.order) + 1) if gap else first
        if gap:
            scale = ~rows[0].leading_coefficient()  # then each division is by a rational, if the exponents are
            rows = [row * scale for row in rows]
        return [self._family(rows, adjoin(irreducible), multiplicities) for irreducible, multiplicities in classes]

    @staticmethod
    def _family(rows: list[Polynomial], extension: Extension, multiplicities: dict[int, int]) -> _ExactFamily:
        table = frobenius.Table([extension.lift_polynomial(p) for p in rows[: max(multiplicities) + 1]])

        def taylor_coefficients(step: int, index: int, width: int) -> list[Number]:
            return table.taylor(step, extension.root + index, width)

        solutions = frobenius.basis(taylor_coefficients, table.steps, multiplicities, extension.ring.one())
        return _ExactFamily(extension, multiplicities, solutions)


class Family:
    """
    The basis solutions ``u^exponent * sum(y[k][l] * u^k * log(u)^l/l!)`` of one class of exponents modulo 1.

    The solution with label ``(k, l)`` has ``y[k][l] = 1``, and 0 at the other labels.

    EXAMPLES::

        sage: from sage_dfasy.continuation.singular_points import DifferentialOperator, singular_points
        sage: (one,) = singular_points(DifferentialOperator([[0], [-1], [1, -1]]))  # for 1 and log(1 - z)
        sage: [(family.exponent.rational, family.labels) for family in one.families]
        [(0, [(0, 0), (0, 1)])]
    """

    def __init__(self, exact: _ExactFamily, field: Field) -> None:
        self._solutions, self._field = exact.solutions, field
        self.exponent: Algebraic = field.algebraic(exact.extension.root)
        self.labels = frobenius.labels(exact.multiplicities)
        self.widths = [max(map(len, solution)) for solution in exact.solutions]  # powers of log, plus one
        rational = self.exponent.rational if exact.extension.factor.degree() == 1 else None
        self.is_integral = rational is not None and rational.denominator() == 1
        self.branches = not self.is_integral or max(self.widths) > 1

    def is_analytic_at(self, index: int) -> bool:
        """Tell whether ``u^(exponent + index)`` is analytic."""
        rational = self.exponent.rational if self.is_integral else None
        return rational is not None and rational + index >= 0

    def first_terms(self, prec: int) -> list[frobenius.Solution]:
        """Return the solutions up to the last label."""
        return [[[self._field.ball(c, prec) for c in entry] for entry in s] for s in self._solutions]

    @cached_property
    def first_singular_index(self) -> int | None:
        """The least power of ``u`` that is not analytic in some solution."""
        if not self.is_analytic_at(0):
            return 0
        return min((k for s in self._solutions for k, entry in enumerate(s) if len(entry) > 1), default=None)


class SingularPoint:
    """
    A nonzero root of the leading coefficient. ``neighbours`` is shared by all those of the operator.

    EXAMPLES::

        sage: from sage_dfasy.continuation.singular_points import DifferentialOperator, singular_points
        sage: (quarter,) = singular_points(DifferentialOperator([[-2], [1, -4]]))  # for 1/sqrt(1 - 4*z)
        sage: quarter.point.rational, quarter.is_regular, quarter.branches
        (1/4, True, True)
    """

    def __init__(self, factor: _Factor, field: Field, neighbours: list[SingularPoint]) -> None:
        self._factor, self.field, self.neighbours = factor, field, neighbours
        self.extension = factor.extension  # by the point; field embeds it
        self.ode = factor.ode
        self.multiplicity = factor.extension.multiplicity
        self.point: Algebraic = field.algebraic(factor.extension.root)
        self.log_modulus = log2(self.point.ball(64))

    @property
    def is_regular(self) -> bool:
        return self._factor.is_regular

    @cached_property
    def families(self) -> list[Family]:
        """The local basis, at a regular singular point."""
        exact = self._factor.families
        return [Family(family, field) for family in exact for field in family.extension.embeddings(self.field)]

    @property
    def is_apparent(self) -> bool:
        if self._factor.is_removable:
            return True
        return self.is_regular and all(family.first_singular_index is None for family in self.families)

    @property
    def branches(self) -> bool:
        return not self._factor.is_removable and any(family.branches for family in self.families)

    @property
    def other_multiplicities(self) -> list[int]:
        return [other.multiplicity for other in self.neighbours if other is not self]

    @cached_property
    def other_points(self) -> list[complex]:
        """The other singular points, divided by this one, in the range of floats. For heuristics only."""
        point = self.point.ball(64)
        return [to_complex(other.point.ball(64) / point) for other in self.neighbours if other is not self]

    @cached_property
    def convergence_radius(self) -> float:
        """Estimate the radius in ``u`` where the local basis converges, up to 1."""
        return min([1.0, *(abs(1 - other) for other in self.other_points)])

    def scale(self, prec: int) -> tuple[Ball, Ball]:
        """Return the point as a fraction of two balls, which are exact if it is rational."""
        ring, rational = complex_balls(prec), self.point.rational
        if rational is None:
            return self.point.ball(prec), ring.one()
        return ring(rational.numerator()), ring(rational.denominator())

    def scaled_coefficients(self, prec: int) -> list[Polynomial]:
        """Return the coefficients of the operator in the variable ``z/point``."""
        (top, bottom), order = self.scale(prec), self.ode.order
        highest = self.ode.degree + order
        powers = [top**k * bottom ** (highest - k) for k in range(highest + 1)]
        return [
            ball_polynomials(prec)([self.ode.field.ball(c, prec) * p for c, p in zip(q.list(), powers[order - i :])])
            for i, q in enumerate(self.ode.coefficients)
        ]

    def local_operator(self, prec: int) -> list[Polynomial]:
        """Return the coefficients of the powers of ``u*d/du``, at a regular singular point."""
        variable = ball_polynomials(prec)([1, -1])
        local = [(-q if i % 2 else q)(variable) for i, q in enumerate(self.scaled_coefficients(prec))]
        return [e >> self.multiplicity for e in euler_coefficients([variable.parent()(q) for q in local])]

    def local_series(self, family: Family, length: int, prec: int) -> list[list[Polynomial]]:
        """Return the first terms of each solution of a family, as one polynomial for each power of log."""
        return Unroller(self.local_operator(prec), family.exponent.ball(prec), family.first_terms(prec)).advance(length)


def singular_points(ode: DifferentialOperator) -> list[SingularPoint]:
    """
    Return the nonzero singular points, in about the order of their moduli.

    EXAMPLES::

        sage: from sage_dfasy.continuation.singular_points import DifferentialOperator, singular_points
        sage: [s.point.rational for s in singular_points(DifferentialOperator([[1], [0, 1, -2, -3]]))]
        [1/3, -1]
    """
    result: list[SingularPoint] = []
    for extension in extensions(ode.leading >> ode.leading.valuation()):
        factor = _Factor(ode, extension)
        result += [SingularPoint(factor, field, result) for field in extension.embeddings(ode.field)]
    result.sort(key=lambda singular: singular.log_modulus)
    return result


def origin_valuation(ode: DifferentialOperator) -> int | None:
    """
    Return the valuation of the Euler form of the operator, or ``None`` if the origin is irregular.

    EXAMPLES::

        sage: from sage_dfasy.continuation.singular_points import DifferentialOperator, origin_valuation
        sage: [origin_valuation(DifferentialOperator([[1], leading])) for leading in ([0, 1], [0, 0, 1])]
        [1, None]
    """
    euler = euler_coefficients(ode.coefficients)
    valuation = euler[-1].valuation()
    return valuation if all(not e or e.valuation() >= valuation for e in euler) else None
