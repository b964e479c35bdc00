"""The terms of an expansion, and its error term."""

from __future__ import annotations

from copy import copy
from dataclasses import dataclass
from functools import cached_property
from typing import Any, TypeVar

from sage.rings.integer_ring import ZZ
from sage.rings.rational_field import QQ

from ..arithmetic.algebraic import Algebraic
from ..arithmetic.balls import Ball, Rational, RealBall, is_finite
from ..assumptions import clause
from ..errors import InputError
from ..output import decimals, theorem
from ..output.exact import isolating_disk
from ..output.formulas import Formula, words
from ..progress import guarded
from .growth import Growth

_INDEX_DIGITS = 2000

Summand = TypeVar("Summand", bound="_Summand")


def whole_number(value: Any, name: str) -> Any:
    """Return a Python or Sage number as a Sage integer, or refuse it."""
    try:
        if isinstance(value, (bool, str, bytes, list, tuple)) or value is None:
            raise TypeError
        is_float = isinstance(value, float) or hasattr(value, "ulp")
        if is_float and not abs(value) < 2**53:
            raise InputError(f"{name} must be an exact integer, not the floating-point number {value}")
        if is_float and value != int(value):
            raise TypeError
        return ZZ(int(value)) if is_float else ZZ(QQ(value))
    except InputError:
        raise
    except (TypeError, ValueError, ArithmeticError):
        raise InputError(f"{name} must be an integer, not {repr(value)[:60]}") from None


def index(value: Any) -> Any:
    """Return an index at which growths can be evaluated, as a Sage integer."""
    n = whole_number(value, "the index")
    if abs(n) > ZZ(10) ** _INDEX_DIGITS:
        raise InputError(f"the index is past the limit of 10^{_INDEX_DIGITS}")
    return n


@dataclass(frozen=True, eq=False)
class ExactOrigin:
    """The origin of a coefficient that is a known algebraic number."""

    value: Algebraic

    def closed_form(self) -> Any:
        from ..constants import ClosedForm

        return ClosedForm.proved(self.value)


@dataclass(frozen=True, eq=False, repr=False)
class _Summand:
    _growth: Growth

    @property
    def assumptions(self) -> tuple[str, ...]:
        """Those of the expansion that the term is from."""
        inherited = getattr(getattr(self, "_origin", None), "assumptions", ())  # all that an older pickle has
        return tuple(vars(self).get("_assumptions", inherited))

    def _assuming(self: Summand, assumptions: tuple[str, ...]) -> Summand:
        if assumptions == self.assumptions:
            return self
        result = copy(self)
        vars(result)["_assumptions"] = assumptions
        return result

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
        """The exponent of ``n!``, or of ``(n/e)^n`` if ``stirling`` is true."""
        return self._growth.factorial

    @property
    def stirling(self) -> bool:
        """Whether ``(n/e)^n`` takes the place of ``n!``."""
        return self._growth.stirling

    @property
    def stretch(self) -> tuple[tuple[Any, Rational], ...]:
        """The pairs ``(c, e)`` of the factor ``exp(sum(c*n^e))``."""
        return tuple((c.to_sage(), e) for c, e in self._growth.stretch)

    def growth(self, n: Any, prec: int = 53) -> Ball:
        """Return a ball that contains the value at ``n`` of everything but the constant factor."""
        n, prec = index(n), whole_number(prec, "prec")
        if prec < 2:
            raise InputError(f"prec must be at least 2, not {prec}")
        value = self._growth(n, int(prec))
        if not is_finite(value) or (n < 0 and not value.imag().contains_zero() and self._growth.is_real()):
            raise InputError(f"the term is not defined at n = {n}")
        return value.real() if self._growth.is_real() else value

    def _formula(self) -> Formula:
        raise NotImplementedError

    def _statement(self) -> Formula:
        return words(self._formula(), clause(self.assumptions)) if self.assumptions else self._formula()

    def __repr__(self) -> str:
        return self._statement().text

    def _latex_(self) -> str:
        return self._statement().latex

    def _repr_latex_(self) -> str:
        return f"$\\displaystyle {self._latex_()}$"


@dataclass(frozen=True, eq=False, repr=False)
class Term(_Summand):
    """``coefficient * growth(n)``. The coefficient is a real ball if it is known to be real, else a complex one."""

    coefficient: Ball
    _origin: Any = None  # picklable, with a method closed_form(), and a `value` if that is algebraic

    @guarded
    def closed_form(self) -> Any:
        r"""
        Return the coefficient in closed form: proved, conjectured, or with the word that none was found.

        It rests on the assumptions of the expansion, and never enters a bound.

        EXAMPLES::

            sage: from sage_dfasy import PRecursiveSequence
            sage: catalan = PRecursiveSequence("(n+2)*a(n+1) = (4*n+2)*a(n)", [1])
            sage: "sqrt(pi)" in str(catalan.asymptotics().terms[0].closed_form())
            True
        """
        if self._origin is not None:
            return self._origin.closed_form()._assuming(self.assumptions)
        from ..constants import search_ball

        growth = self._growth
        hints = [growth.base, growth.power, *(c for c, _ in growth.stretch)]
        return search_ball(self.coefficient, hints)._assuming(self.assumptions)

    @cached_property
    def _disk(self) -> decimals.Disk:
        """The coefficient as it is stored and compared. A term read from JSON keeps the disk that it came with."""
        if self._exact is None:
            return decimals.full_disk(self.coefficient)
        return isolating_disk(self._exact, decimals.digits_for(self.coefficient.parent().precision()) + 2)

    @property
    def _exact(self) -> Algebraic | None:
        """The coefficient as an algebraic number, if it is known as one."""
        value = getattr(self._origin, "value", None)
        return value if isinstance(value, Algebraic) else None

    def _formula(self) -> Formula:
        return theorem.term_formula(self)

    def __eq__(self, other: object) -> bool:
        if not isinstance(other, Term):
            return NotImplemented
        return self._disk == other._disk and self._growth == other._growth

    def __hash__(self) -> int:
        return hash((self.log, self.factorial, self._disk))


@dataclass(frozen=True, eq=False, repr=False)
class ErrorTerm(_Summand):
    """``constant * growth(n)``, where the growth is positive and the constant is an exact real ball."""

    constant: RealBall

    @cached_property
    def _decimal(self) -> str:
        """The constant as it is stored and compared."""
        return decimals.upper_decimal(self.constant, 17)

    def _formula(self) -> Formula:
        return theorem.error_formula(self)

    def __eq__(self, other: object) -> bool:
        if not isinstance(other, ErrorTerm):
            return NotImplemented
        return self._decimal == other._decimal and self._growth == other._growth

    def __hash__(self) -> int:
        return hash((self.log, self.factorial, self._decimal))
