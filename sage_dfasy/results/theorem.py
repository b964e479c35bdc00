"""A theorem, as users hold it."""

from __future__ import annotations

from typing import Any

from .. import limits
from ..analysis.assumptions import warn_if_conditional
from ..analysis.refinement import Request
from ..constants.coefficients import AnyComputation, Computation, MultipleComputation, StirlingComputation
from ..errors import InputError
from ..limits import brief
from ..pickles import Stored
from ..progress import guarded
from ..reading.numbers import read_integer
from ..series.stirling import order_above


class Theorem(Stored):
    r"""
    An expansion and its error bound, as they would stand in a paper. It is true as printed.

    Its coefficients are exact. A constant that has no proved closed form gets a letter, whose printed digits are
    proved; a closed form that was only found numerically is marked as a conjecture.

    Theorems come from ``PRecursiveSequence.theorem`` and ``Expansion.theorem``. ``latex(T)`` is for math mode, and
    needs ``amsmath``.

    EXAMPLES::

        sage: from sage_dfasy import catalog
        sage: catalog.franel().theorem(order=2)
        a(n) = C*8^n/n * (1 - 1/(3*n) + R(n)),   |R(n)| <= 0.0384/n^2 for all n >= 10
        where C = 0.3675525969...
        Conjecture: C = 2/(sqrt(3)*pi) (agrees to ... digits)
    """

    def __init__(self, expansion: Any, digits: Any = 10) -> None:
        from ..output.statements.theorems import write_theorem
        from ..theorems.classes import statement_of

        self._expansion, self._digits = expansion, read_integer(digits, "digits", 1, limits.DIGITS)
        self._statement = statement_of(expansion._data, expansion._computation or _recomputed(expansion))
        notation = expansion._provenance.notation if expansion._provenance else ("a", "n")
        self._written = write_theorem(self._statement, notation, self._digits)

    def _state(self) -> tuple[Any, ...]:
        return self._expansion, self._digits

    @property
    def expansion(self) -> Any:
        r"""
        The :class:`Expansion` that is stated.

        EXAMPLES::

            sage: from sage_dfasy import catalog
            sage: catalog.catalan().theorem(n0=50).expansion.valid_from
            50
        """
        return self._expansion

    @property
    def assumptions(self) -> tuple[str, ...]:
        r"""
        Sentences that the theorem rests on, and that were not proved. It prints them.

        EXAMPLES::

            sage: from sage_dfasy import PRecursiveSequence
            sage: PRecursiveSequence.guess([binomial(2*n, n) for n in range(20)]).theorem().assumptions
            ('the guessed recurrence ...',)
        """
        return self._statement.assumptions

    @property
    def period(self) -> int:
        r"""
        1, or the modulus if the statement is split by residue class.

        EXAMPLES::

            sage: from sage_dfasy import catalog
            sage: catalog.catalan().theorem().period, catalog.dyck_paths().theorem().period
            (1, 2)
        """
        return self._statement.period

    @guarded
    def expression(self, residue: Any = 0, *, conjectures: bool = False) -> Any:
        r"""
        Return the sum of the terms, without the error, in Sage's symbolic ring.

        INPUT:

        - ``residue`` -- integer (default: 0); the class of the index modulo :attr:`period`

        - ``conjectures`` -- boolean (default: ``False``); whether to use the closed forms that are not proved

        A constant without a closed form becomes a decimal, whose rounding the error bound does not cover.

        EXAMPLES::

            sage: from sage_dfasy import catalog
            sage: T = catalog.franel().theorem(order=1)
            sage: T.expression(), T.expression(conjectures=True)
            (0.3675525969*8^n/n, 2/3*sqrt(3)*8^n/(pi*n))
        """
        from ..output.statements.theorems import expression

        residue = read_integer(residue, "residue") % self.period
        if not isinstance(conjectures, bool):
            raise InputError(f"conjectures must be True or False, not {brief(conjectures)}")
        position = next(k for k, case in enumerate(self._statement.cases) if residue in case.residues)
        warn_if_conditional("the symbolic expression", self.assumptions)
        return expression(self._written, position, conjectures)

    @guarded
    def oeis(self) -> str:
        r"""
        Return the leading term as a formula line in the style of the OEIS, always about ``a(n)``.

        A term that oscillates is no equivalent, so it comes with ``=`` and an ``O``-term in place of ``~``.

        EXAMPLES::

            sage: from sage_dfasy import catalog
            sage: catalog.motzkin().theorem().oeis()
            'a(n) ~ 3^(n + 3/2)/(2*sqrt(Pi)*n^(3/2)).'
        """
        from ..output.statements.theorems import write_oeis
        from ..output.text import to_oeis

        return to_oeis(write_oeis(self._statement, self._digits))

    def __repr__(self) -> str:
        from ..output.statements.lines import as_text

        return as_text(self._written.rows)

    def _latex_(self) -> str:
        from ..output.statements.lines import as_latex

        return as_latex(self._written.rows)

    def _repr_latex_(self) -> str:
        return f"$\\displaystyle {self._latex_()}$"

    def __eq__(self, other: object) -> bool:
        return repr(self) == repr(other) if isinstance(other, Theorem) else NotImplemented

    def __hash__(self) -> int:
        return hash(repr(self))


def _recomputed(expansion: Any) -> AnyComputation | None:
    """Return a computation for an expansion that was read from a record, if that holds its sequence."""
    from ..verification.premises import asserted_points, fresh_analysis

    data, provenance = expansion._data, expansion._provenance
    if provenance is None:
        return None
    analysis = fresh_analysis(provenance)
    points = asserted_points(analysis, provenance.analytic, data.assumptions)
    order = min(order_above(data, data.error.growth) if data.error else len(data.terms), limits.EXPANSION_ORDER.most)
    computation = Computation(
        analysis, Request(max(order, provenance.options.get("order", 0)), data.valid_from, 53, points)
    )
    if any(term.growth.stirling for term in data.terms):
        computation = StirlingComputation(analysis.sequence, order, computation)  # type: ignore[assignment]
    return computation if provenance.factor is None else MultipleComputation(computation, provenance.factor)
