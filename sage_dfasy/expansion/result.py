"""The result type."""

from __future__ import annotations

from dataclasses import dataclass
from typing import Any

from ..arithmetic.balls import Ball, complex_balls, magnitude
from ..errors import InputError
from ..output import records, theorem
from .terms import ErrorTerm, Term, index


@dataclass(frozen=True, eq=False, repr=False)
class Expansion:
    """An asymptotic expansion with a proved error bound."""

    terms: tuple[Term, ...]
    error: ErrorTerm | None
    valid_from: int
    assumptions: tuple[str, ...] = ()
    _prec: int = 53  # bits asked for in the coefficients
    _real: bool = False  # the sequence is real, and conjugate growths carry conjugate coefficients
    _source: Any = None  # picklable; its balls(start, stop, prec) are the true terms

    def __call__(self, n: Any) -> Ball:
        """Return a ball that contains ``a(n)``."""
        n = index(n)
        if n < self.valid_from:
            raise InputError(f"the expansion holds for n >= {self.valid_from}, not at n = {n}")
        prec = self._prec + 16
        value = sum(
            (complex_balls(prec)(t.coefficient) * t._growth(n, prec) for t in self.terms), complex_balls(prec)(0)
        )
        if self._real:
            value = value.real()
        if self.error is not None:
            value = value.add_error(magnitude(self.error.constant * self.error._growth(n, 53)))
        return value

    def __repr__(self) -> str:
        return theorem.format_theorem(self)

    def _latex_(self) -> str:
        return theorem.latex_theorem(self)

    def to_dict(self) -> dict[str, Any]:
        """Return the expansion as plain data, ready for ``json.dumps``."""
        return records.write(self)
