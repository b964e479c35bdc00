"""What a result is about, and how it was asked for: all that is needed to compute it anew."""

from __future__ import annotations

from collections.abc import Mapping
from dataclasses import dataclass, field
from typing import TYPE_CHECKING, Any

from ..arithmetic.algebraic import Algebraic
from ..closure.transcendental import Monomial
from ..operators.terms import ExactSequence
from ..pickles import Stored
from .multiples import Multiple

if TYPE_CHECKING:
    from ..operators.algebraic_series import AlgebraicEquation


@dataclass(frozen=True, eq=False)
class Provenance(Stored):
    """
    The sequence and the options behind a result.

    One that was read from a record is not trusted: its ``equation`` and ``sequence.ode`` may be false.

    EXAMPLES::

        sage: from sage_dfasy import catalog
        sage: provenance = catalog.catalan().asymptotics(order=2)._provenance
        sage: provenance.sequence.terms(0, 5), provenance.options['order']
        ([1, 1, 2, 5, 14], 2)
    """

    sequence: ExactSequence
    assumptions: tuple[str, ...] = ()  # of the sequence itself
    equation: AlgebraicEquation | None = None
    analytic: tuple[Algebraic, ...] = ()  # the points of known_analytic that the result lists
    names: tuple[str, ...] = ("a",)  # of the sequence, in a claim
    others: Mapping[str, Provenance] = field(default_factory=dict)
    options: Mapping[str, Any] = field(default_factory=dict)  # they only choose what to compute first
    factor: Monomial | None = None  # the result is about this constant times the sequence
    notation: tuple[str, str] = ("a", "n")  # the user's names for the sequence and its index

    @property
    def source(self) -> ExactSequence | Multiple:
        """The terms that the result is about."""
        return self.sequence if self.factor is None else Multiple(self.sequence, self.factor)
