"""Diagonals of rational functions."""

from __future__ import annotations

from collections.abc import Sequence

from ..syntax.trees import Node
from .derivations import Derivation, NotDerived


def from_diagonal(function: Node, variables: Sequence[str]) -> Derivation:
    """Return the coefficients of ``(x*y*...)^n`` in a rational function."""
    raise NotDerived("diagonal")
