"""From a generating function, or an equation for it, to the recurrence of its coefficients."""

from __future__ import annotations

from collections.abc import Mapping

from ..arithmetic.balls import Number
from ..syntax.trees import Node
from .derivations import Derivation, NotDerived


def from_generating_function(function: Node, variable: str, exponential: bool) -> Derivation:
    """Return the coefficients of a series, times ``n!`` if it is ``exponential``. They start at 0, or at its pole."""
    raise NotDerived("generating function")


def from_equation(equation: Node, variable: str, known: Mapping[int, Number | None], exponential: bool) -> Derivation:
    """
    Do the same for the series that makes ``equation`` vanish.

    ``known`` has coefficients that select a solution; the caller checks them all. ``None`` marks an index before the
    user's offset, where the coefficient is most often 0.
    """
    raise NotDerived("equation")


def valuation(function: Node, variable: str) -> int:
    """Return the exponent of the first term of a series."""
    raise NotDerived("valuation")
