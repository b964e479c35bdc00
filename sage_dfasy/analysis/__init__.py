"""From a sequence to a theorem: pick a method, and work until every coefficient shown is decided."""

from .driver import Analysis

__all__ = ["Analysis"]
