"""
From a sequence to its expansion: choose a method, work until the coefficients are decided, and sharpen.

In: an ``ExactSequence`` and a ``Request``. Out: a ``BoundedExpansion``, from ``Analysis.expand``.
"""

from .driver import Analysis

__all__ = ["Analysis"]
