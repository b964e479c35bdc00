"""The terms of an expansion, and its error term."""

from __future__ import annotations

from dataclasses import dataclass
from typing import Any

from ..analysis.assumptions import analytic_at, clause
from ..arithmetic.balls import Ball, Rational, RealBall, is_finite
from ..constants.coefficients import Computation, StirlingComputation, closed_form
from ..errors import InputError
from ..output.formulas import Formula, words
from ..output.latex import to_latex
from ..output.terms import error_formula, term_formula
from ..output.text import to_text
from ..pickles import Stored
from ..progress import guarded
from ..reading.numbers import read_integer
from ..series.estimates import Remainder
from ..series.expansions import BallTerm
from ..series.growth import Growth
from .arguments import index
from .closed_form import ClosedForm


class _Summand(Stored):
    """What terms and error terms share."""

    _data: Any
    _assumptions: tuple[str, ...]

    @property
    def _growth(self) -> Growth:
        return self._data.growth

    @property
    def assumptions(self) -> tuple[str, ...]:
        """Those of the expansion that the term is from."""
        return self._assumptions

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
        n, prec = index(n), read_integer(prec, "prec")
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
        return to_text(self._statement())

    def _latex_(self) -> str:
        return to_latex(self._statement())

    def _repr_latex_(self) -> str:
        return f"$\\displaystyle {self._latex_()}$"


@dataclass(frozen=True, eq=False, repr=False)
class Term(_Summand):
    """``coefficient * growth(n)``, one of the ``terms`` of an :class:`Expansion`."""

    _data: BallTerm
    _assumptions: tuple[str, ...] = ()
    _computation: Computation | StirlingComputation | None = None

    def __setstate__(self, old: dict[str, Any]) -> None:
        origin, disk = vars(old["_origin"]) if old["_origin"] else {}, old.get("_disk")
        data = BallTerm(old["_growth"], old["coefficient"], origin.get("value"), disk and tuple(disk))
        vars(self).update(_data=data)
        if "analysis" in origin:
            analysis, request = origin["analysis"], origin["request"]
            assumptions = (*analysis.assumptions, *(analytic_at(z) for z in request.analytic if not z.is_zero()))
            vars(self).update(_assumptions=assumptions, _computation=Computation(analysis, request))
        elif "refine" in origin:
            whole = origin["refine"]()
            vars(self).update(
                _assumptions=whole.assumptions, _computation=StirlingComputation(whole.source, origin["order"])
            )

    @property
    def coefficient(self) -> Ball:
        """A real ball if the coefficient is known to be real, else a complex one."""
        return self._data.coefficient

    @guarded
    def closed_form(self) -> ClosedForm:
        r"""
        Return the coefficient in closed form: proved, conjectured, or with the word that none was found.

        It rests on the assumptions of the expansion, and never enters a bound.

        EXAMPLES::

            sage: from sage_dfasy import PRecursiveSequence
            sage: catalan = PRecursiveSequence("(n+2)*a(n+1) = (4*n+2)*a(n)", [1])
            sage: "sqrt(pi)" in str(catalan.asymptotics().terms[0].closed_form())
            True
        """
        return ClosedForm(closed_form(self._data, self._computation), self.assumptions)

    def _formula(self) -> Formula:
        return term_formula(self._data)

    def __eq__(self, other: object) -> bool:
        if not isinstance(other, Term):
            return NotImplemented
        return self._data.disk == other._data.disk and self._growth == other._growth

    def __hash__(self) -> int:
        return hash((self.log, self.factorial, self._data.disk))


@dataclass(frozen=True, eq=False, repr=False)
class ErrorTerm(_Summand):
    """``constant * growth(n)``, the ``error`` of an :class:`Expansion`. Its growth is positive."""

    _data: Remainder
    _assumptions: tuple[str, ...] = ()

    def __setstate__(self, old: dict[str, Any]) -> None:
        vars(self).update(_data=Remainder(old["constant"], old["_growth"], old.get("_decimal")))

    @property
    def constant(self) -> RealBall:
        """An exact real ball."""
        return self._data.constant

    def _formula(self) -> Formula:
        return error_formula(self._data)

    def __eq__(self, other: object) -> bool:
        if not isinstance(other, ErrorTerm):
            return NotImplemented
        return self._data.decimal == other._data.decimal and self._growth == other._growth

    def __hash__(self) -> int:
        return hash((self.log, self.factorial, self._data.decimal))
