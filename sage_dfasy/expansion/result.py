"""The result type."""

from __future__ import annotations

from dataclasses import dataclass

from .terms import ErrorTerm, Term


@dataclass(frozen=True, eq=False, repr=False)
class Expansion:
    """An asymptotic expansion with a proved error bound."""

    terms: tuple[Term, ...]
    error: ErrorTerm | None
    valid_from: int
    assumptions: tuple[str, ...] = ()
    _prec: int = 53  # bits asked for in the coefficients
    _real: bool = False  # the sequence is real, and conjugate growths carry conjugate coefficients
