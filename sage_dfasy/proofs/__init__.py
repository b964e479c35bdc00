"""Inequalities for all ``n``. The entry point, ``driver.prove``, is imported when it is first needed."""

from .result import Proof

__all__ = ["Proof"]
