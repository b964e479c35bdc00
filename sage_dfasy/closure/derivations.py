"""What a definition comes to."""

from __future__ import annotations

from dataclasses import dataclass

from ..errors import UnsupportedError
from ..operators.algebraic_series import AlgebraicEquation
from ..operators.terms import ExactSequence
from .transcendental import Monomial


class NotDerived(UnsupportedError):
    """No recurrence was proved, but the sequence may be P-recursive: a recurrence may still be guessed."""


@dataclass(frozen=True)
class Derivation:
    """
    The definition equals ``factor * sequence`` at every index of the sequence.

    That is proved, unless the recurrence is ``guessed`` from computed terms. ``equation`` is that of the ordinary
    generating function of ``sequence``, if it is known to be algebraic.

    EXAMPLES::

        sage: from sage_dfasy.closure.derivations import Derivation, ExactSequence
        sage: from sage_dfasy.operators.linear import Recurrence
        sage: Derivation(ExactSequence(Recurrence([-2, 1]), 0, [1])).guessed
        False
    """

    sequence: ExactSequence
    guessed: bool = False
    equation: AlgebraicEquation | None = None
    factor: Monomial | None = None
