"""Sums whose summand holds a sum or a coefficient that depends on both variables."""

from __future__ import annotations

from ..operators.annihilators import Annihilator
from ..syntax.trees import Node
from .derivations import NotDerived


def annihilate_multiple_sum(node: Node, index: str) -> Annihilator:
    """Return a proved recurrence for a node of kind "summation", whose only free variable is ``index``."""
    raise NotDerived("multiple sum")
