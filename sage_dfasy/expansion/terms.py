"""The terms of an expansion, and its error term."""

from __future__ import annotations

from dataclasses import dataclass
from typing import Any

from ..arithmetic.balls import Ball, Rational, RealBall
from .growth import Growth


@dataclass(frozen=True, eq=False, repr=False)
class _Summand:
    _growth: Growth

    @property
    def base(self) -> Any:
        """The exact number that is raised to the power ``n``."""
        return self._growth.base.to_sage()

    @property
    def power(self) -> Any:
        """The exact exponent of ``n``."""
        return self._growth.power.to_sage()

    @property
    def log(self) -> int:
        """The exponent of ``log(n)``."""
        return self._growth.log

    @property
    def factorial(self) -> Rational:
        """The exponent of ``n!``."""
        return self._growth.factorial

    @property
    def stretch(self) -> tuple[tuple[Any, Rational], ...]:
        """The pairs ``(c, e)`` of the factor ``exp(sum(c*n^e))``."""
        return tuple((c.to_sage(), e) for c, e in self._growth.stretch)

    def growth(self, n: Any, prec: int = 53) -> Ball:
        """Return a ball that contains the value at ``n`` of everything but the constant factor."""
        value = self._growth(n, prec)
        return value.real() if self._growth.is_real() else value


@dataclass(frozen=True, eq=False, repr=False)
class Term(_Summand):
    """``coefficient * growth(n)``. The coefficient is a real ball if it is known to be real, else a complex one."""

    coefficient: Ball


@dataclass(frozen=True, eq=False, repr=False)
class ErrorTerm(_Summand):
    """``constant * growth(n)``, where the growth is positive and the constant is an exact real ball."""

    constant: RealBall
