"""The terms of an expansion, and its error term."""

from __future__ import annotations

from dataclasses import dataclass
from typing import Any

from ..analysis.assumptions import analytic_at, clause
from ..arithmetic.balls import AnyBall, Rational, RealBall, is_finite
from ..constants.coefficients import AnyComputation, Computation, StirlingComputation, closed_form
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
        r"""
        Those of the expansion that the term is from.

        EXAMPLES::

            sage: from sage_dfasy import PRecursiveSequence
            sage: guessed = PRecursiveSequence.guess([binomial(2*n, n) for n in range(20)])
            sage: guessed.asymptotics().terms[0].assumptions
            ('the guessed recurrence ...',)
        """
        return self._assumptions

    @property
    def base(self) -> Any:
        r"""
        The exact number that is raised to the power ``n``.

        EXAMPLES::

            sage: from sage_dfasy import catalog
            sage: catalog.apery().asymptotics().terms[0].base.minpoly()
            x^2 - 34*x + 1
        """
        return self._growth.base.to_sage()

    @property
    def power(self) -> Any:
        r"""
        The exact exponent of ``n``.

        EXAMPLES::

            sage: from sage_dfasy import catalog
            sage: E = catalog.catalan().asymptotics(order=1)
            sage: E.terms[0].power, E.error.power
            (-3/2, -5/2)
        """
        return self._growth.power.to_sage()

    @property
    def log(self) -> int:
        r"""
        The exponent of ``log(n)``.

        EXAMPLES::

            sage: from sage_dfasy import catalog
            sage: [(term.power, term.log) for term in catalog.harmonic().asymptotics(order=2).terms]
            [(0, 1), (0, 0), (-1, 0)]
        """
        return self._growth.log

    @property
    def factorial(self) -> Rational:
        r"""
        The exponent of ``n!``, or of ``(n/e)^n`` if ``stirling`` is true.

        EXAMPLES::

            sage: from sage_dfasy import catalog
            sage: catalog.involutions().asymptotics(order=1).terms[0].factorial
            1/2
        """
        return self._growth.factorial

    @property
    def stirling(self) -> bool:
        r"""
        Whether ``(n/e)^n`` takes the place of ``n!``.

        EXAMPLES::

            sage: from sage_dfasy import catalog
            sage: E = catalog.involutions().asymptotics(order=1)
            sage: E.terms[0].stirling, E.stirling().terms[0].stirling
            (False, True)
        """
        return self._growth.stirling

    @property
    def stretch(self) -> tuple[tuple[Any, Rational], ...]:
        r"""
        The pairs ``(c, e)`` of the factor ``exp(sum(c*n^e))``.

        EXAMPLES::

            sage: from sage_dfasy import catalog
            sage: catalog.involutions().asymptotics(order=1).terms[0].stretch
            ((1, 1/2),)
        """
        return tuple((c.to_sage(), e) for c, e in self._growth.stretch)

    def growth(self, n: Any, prec: int = 53) -> AnyBall:
        r"""
        Return a ball that contains the value at ``n`` of everything but the constant factor.

        INPUT:

        - ``n`` -- an integer at which the term is defined

        - ``prec`` -- (default: 53) the precision, in bits

        OUTPUT: a real ball if the growth is real, else a complex one

        EXAMPLES::

            sage: from sage_dfasy import catalog
            sage: catalog.catalan().asymptotics().terms[0].growth(9)  # 4^9/9^(3/2)
            [9709.037037037... +/- ...]
        """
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
    r"""
    ``coefficient * growth(n)``, one of the ``terms`` of an :class:`Expansion`.

    EXAMPLES::

        sage: from sage_dfasy import catalog
        sage: term = catalog.catalan().asymptotics().terms[0]
        sage: term.coefficient, term.base, term.power
        ([0.564189583547756... +/- ...], 4, -3/2)
    """

    _data: BallTerm
    _assumptions: tuple[str, ...] = ()
    _computation: AnyComputation | None = None

    def __setstate__(self, old: dict[str, Any]) -> None:
        known, disk = vars(old["_origin"]) if old["_origin"] else {}, old.get("_disk")
        data = BallTerm(old["_growth"], old["coefficient"], known.get("value"), disk and tuple(disk))
        vars(self).update(_data=data)
        if "analysis" in known:
            analysis, request = known["analysis"], known["request"]
            assumptions = (*analysis.assumptions, *(analytic_at(z) for z in request.analytic if not z.is_zero()))
            vars(self).update(_assumptions=assumptions, _computation=Computation(analysis, request))
        elif "refine" in known:
            whole = known["refine"]()
            vars(self).update(
                _assumptions=whole.assumptions, _computation=StirlingComputation(whole.source, known["order"])
            )

    @property
    def coefficient(self) -> AnyBall:
        r"""
        A real ball if the coefficient is known to be real, else a complex one.

        EXAMPLES::

            sage: from sage_dfasy import catalog
            sage: catalog.catalan().asymptotics().terms[1].coefficient
            [-0.63471328149122... +/- ...]
        """
        return self._data.coefficient

    @guarded
    def closed_form(self) -> ClosedForm:
        r"""
        Return the coefficient in closed form: proved, conjectured, or with the word that none was found.

        It rests on the assumptions of the expansion, and never enters a bound.

        EXAMPLES::

            sage: from sage_dfasy import catalog
            sage: catalan = catalog.catalan()
            sage: catalan.asymptotics().terms[0].closed_form()
            1/sqrt(pi) (proved)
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
    r"""
    ``constant * growth(n)``, the ``error`` of an :class:`Expansion`. Its growth is positive.

    EXAMPLES::

        sage: from sage_dfasy import catalog
        sage: error = catalog.catalan().asymptotics(order=1).error
        sage: error.base, error.power, error.log
        (4, -5/2, 0)
    """

    _data: Remainder
    _assumptions: tuple[str, ...] = ()

    def __setstate__(self, old: dict[str, Any]) -> None:
        vars(self).update(_data=Remainder(old["constant"], old["_growth"], old.get("_decimal")))

    @property
    def constant(self) -> RealBall:
        r"""
        An exact real ball.

        EXAMPLES::

            sage: from sage_dfasy import catalog
            sage: catalog.catalan().asymptotics(order=1).error.constant
            [0.63... +/- ...]
        """
        return self._data.constant

    def _formula(self) -> Formula:
        return error_formula(self._data)

    def __eq__(self, other: object) -> bool:
        if not isinstance(other, ErrorTerm):
            return NotImplemented
        return self._data.decimal == other._data.decimal and self._growth == other._growth

    def __hash__(self) -> int:
        return hash((self.log, self.factorial, self._data.decimal))
