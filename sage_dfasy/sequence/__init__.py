"""
The sequence, as users hold it. It calls the other rooms and computes nothing.

In: what users type. Out: ``PRecursiveSequence``, each of whose jobs has a file here.
"""

from typing import Any

from .p_recursive import PRecursiveSequence

__all__ = ["PRecursiveSequence"]


def _restore(kind: type[PRecursiveSequence], *state: Any) -> PRecursiveSequence:
    """Older pickles call this."""
    return kind._from_reading(*state)
