"""Linear recurrence and differential operators with polynomial coefficients."""

from __future__ import annotations

from collections.abc import Iterable
from functools import cached_property, reduce
from typing import Any, ClassVar, TypeVar

from sage.rings.rational_field import QQ

from ..arithmetic.balls import Polynomial, majorant, polynomials
from ..arithmetic.fields import RATIONALS, Field
from ..pickles import Stored

Self = TypeVar("Self", bound="LinearOperator")


class LinearOperator(Stored):
    """
    A nonzero operator, up to a constant factor. Coefficients are polynomials or lists, lowest degree first.

    They are scaled to have integer coordinates without a common factor.

    EXAMPLES::

        sage: from sage_dfasy.operators.linear import Recurrence
        sage: operator = Recurrence([[1/2, 1], [0, 0, 3]])
        sage: operator.coefficients, operator.order, operator.degree
        ((2*n + 1, 6*n^2), 1, 2)
    """

    variable: ClassVar[str]

    def __init__(self, coefficients: Iterable[Any], field: Field = RATIONALS) -> None:
        self.field = field
        self.ring = polynomials(field.ring, self.variable)
        given = [self.ring(c.list() if hasattr(c, "variable_name") else c) for c in coefficients]
        while not given[-1]:
            given.pop()
        unit = ~given[-1].leading_coefficient()
        given = [p * unit for p in given]
        coordinates = [c for p in given for c in p.list()]
        if field.ring is not QQ:
            coordinates = [rational for c in coordinates for rational in c.list()]
        scale = ~reduce(lambda a, b: a.gcd(b), coordinates, QQ(0))
        self.coefficients: tuple[Polynomial, ...] = tuple(p * scale for p in given)

    def _state(self) -> tuple[Any, ...]:
        return [p.list() for p in self.coefficients], self.field

    def __repr__(self) -> str:
        return f"{type(self).__name__}({list(self.coefficients)})"

    @property
    def order(self) -> int:
        return len(self.coefficients) - 1

    @property
    def degree(self) -> int:
        return int(max(p.degree() for p in self.coefficients))

    @property
    def leading(self) -> Polynomial:
        return self.coefficients[-1]

    @cached_property
    def majorants(self) -> list[Polynomial]:
        """The coefficients, with upper bounds on the absolute values of their own."""
        return [majorant(self.field.ball_polynomial(p, 53)) for p in self.coefficients]

    def primitive(self: Self) -> Self:
        """Divide by the greatest common divisor of the coefficients."""
        content = reduce(lambda a, b: a.gcd(b), self.coefficients)
        return self if content.degree() == 0 else type(self)([p // content for p in self.coefficients], self.field)


class Recurrence(LinearOperator):
    """
    The equation ``sum(coefficients[i](n) * a(n + i)) = 0``.

    EXAMPLES::

        sage: from sage_dfasy.operators.linear import Recurrence
        sage: Recurrence([0, [0, -1], 1]).trimmed()
        (Recurrence([-n + 1, 1]), 1)
    """

    variable = "n"

    def trimmed(self) -> tuple[Recurrence, int]:
        """Drop zero trailing coefficients. If this equation holds at ``n``, the new one does at ``n + shift``."""
        shift = next(i for i, p in enumerate(self.coefficients) if p)
        if not shift:
            return self, 0
        return Recurrence([p(self.ring.gen() - shift) for p in self.coefficients[shift:]], self.field), shift


class DifferentialOperator(LinearOperator):
    """
    The equation ``sum(coefficients[i](z) * diff(f, z, i)) = 0``.

    EXAMPLES::

        sage: from sage_dfasy.operators.linear import DifferentialOperator
        sage: z = polygen(QQ, 'z')
        sage: DifferentialOperator([-3, z]).apply(z^3 + z^5)
        2*z^5
    """

    variable = "z"

    def apply(self, function: Polynomial) -> Polynomial:
        """Apply the operator to a polynomial or a series in ``z``."""
        total = self.ring.zero()
        for coefficient in self.coefficients:
            total += coefficient * function
            function = function.derivative()
        return total
