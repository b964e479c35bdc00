"""What is known exactly about a sequence, worked out on demand. Each fact depends on the sequence alone."""

from __future__ import annotations

import math
from collections.abc import Callable
from functools import cached_property
from typing import TYPE_CHECKING, Any, TypeVar

from ..birkhoff.method import RecurrenceMethod
from ..interrupts import is_pari_overflow
from ..operators.conversion import to_ode
from ..operators.linear import DifferentialOperator, Recurrence
from ..operators.terms import ExactSequence
from ..progress import report

if TYPE_CHECKING:
    from ..operators.algebraic_series import AlgebraicEquation
    from ..operators.rational import ExactFormula

Fact = TypeVar("Fact")


class Annihilators:
    """
    A sequence with one recurrence, and with the equation of its generating function if that is given.

    EXAMPLES::

        sage: from sage_dfasy import catalog
        sage: from sage_dfasy.analysis.annihilators import Annihilators
        sage: Annihilators(catalog.catalan()._exact).ode.order
        2
    """

    def __init__(self, sequence: ExactSequence, equation: AlgebraicEquation | None = None) -> None:
        self.sequence, self.given_equation = sequence, equation
        self.recurrence_method = RecurrenceMethod(sequence)
        self._facts: dict[tuple[str, int], Any] = {}

    def _once(self, name: str, argument: int, compute: Callable[[], Fact | None]) -> Fact | None:
        """Search once. The expansion can do without the answer, so a search too large for PARI finds nothing."""
        if (name, argument) not in self._facts:
            report(f"looking for {name}")
            try:
                self._facts[name, argument] = compute()
            except Exception as failure:
                if not is_pari_overflow(failure):
                    raise
                self._facts[name, argument] = None
        return self._facts[name, argument]

    @cached_property
    def ode(self) -> DifferentialOperator:
        return self.sequence.ode.primitive() if self.sequence.ode is not None else to_ode(self.sequence)

    @cached_property
    def sparse_ode(self) -> DifferentialOperator:
        """An operator of higher order, whose singular points are those of the recurrence alone."""
        return to_ode(self.sequence, sparse=True)

    @cached_property
    def derivative(self) -> Annihilators:
        """The sequence ``n*a(n)``, whose generating function has the same nonzero singular points."""
        sequence = self.sequence
        recurrence, offset = sequence.recurrence, sequence.offset
        n, shifts = recurrence.ring.gen(), range(recurrence.order + 1)
        rows = [p * math.prod(n + k for k in shifts if k != i) for i, p in enumerate(recurrence.coefficients)]
        terms = sequence.terms(offset, max(sequence.takeover, 1) + recurrence.order)
        weighted = [index * term for index, term in enumerate(terms, offset)]
        return Annihilators(ExactSequence(Recurrence(rows, sequence.field), offset, weighted))

    def formula(self, shift: int = 0) -> ExactFormula | None:
        from ..operators.rational import exact_formula

        return self._once("an exact formula", shift, lambda: exact_formula(self.sequence, shift))

    def convergent(self) -> RecurrenceMethod | None:
        """Return the recurrence method without the solutions that are proved to grow too fast (Lemma 7.5)."""
        from ..operators.convergence import is_of_gevrey_order

        def compute() -> RecurrenceMethod | None:
            factorials = [member.growth.factorial for member in self.recurrence_method.members]
            for exponent in sorted({int(factorial.ceil()) for factorial in factorials}):
                if exponent < factorials[0] and is_of_gevrey_order(self.sequence, exponent):
                    return RecurrenceMethod(self.sequence, sum(factorial > exponent for factorial in factorials))
            return None

        return self._once("a proof of convergence", 0, compute)

    def smaller(self, effort: int) -> Annihilators | None:
        from ..operators.minimisation import smaller_recurrence

        def compute() -> Annihilators | None:
            sequence = smaller_recurrence(self.sequence, effort)
            return None if sequence is None else Annihilators(sequence, self.given_equation)

        return self._once("a smaller recurrence", effort, compute)

    def smaller_ode(self, effort: int) -> DifferentialOperator | None:
        from ..operators.minimisation import smaller_ode

        return self._once("a smaller equation", effort, lambda: smaller_ode(self.sequence, self.ode, effort))

    def least_ode(self, effort: int) -> DifferentialOperator:
        return self.smaller_ode(effort) or self.ode

    def equation(self, effort: int) -> AlgebraicEquation | None:
        from ..operators.algebraic_series import find_equation

        def compute() -> AlgebraicEquation | None:
            return self.given_equation or find_equation(self.sequence, self.least_ode(effort), effort)

        return self._once("an algebraic equation", effort, compute)
