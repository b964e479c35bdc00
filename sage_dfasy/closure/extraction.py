"""Coefficients of series that depend on the index, as in ``[x^n] g(x)*h(x)^n``."""

from __future__ import annotations

from ..operators.annihilators import Annihilator
from ..syntax.trees import Node
from .derivations import NotDerived


def annihilate_coefficient(node: Node, index: str) -> Annihilator:
    """Return a proved recurrence for a node of kind "coefficient", whose only free variable is ``index``."""
    raise NotDerived("coefficient")
