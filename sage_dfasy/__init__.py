"""Asymptotic expansions of P-recursive sequences with proved error bounds."""

from . import _sage

_sage.start()

from .expansion.result import Expansion  # noqa: E402
from .sequence import PRecursiveSequence  # noqa: E402
