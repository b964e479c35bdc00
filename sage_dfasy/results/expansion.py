"""An expansion, as users hold it."""

from __future__ import annotations

from dataclasses import dataclass, replace
from functools import cached_property
from typing import TYPE_CHECKING, Any

from ..analysis.assumptions import warn_if_conditional
from ..analysis.multiples import Multiple
from ..analysis.provenance import Provenance
from ..arithmetic.balls import AnyBall
from ..constants.coefficients import AnyComputation, MultipleComputation, StirlingComputation
from ..errors import InputError
from ..operators.terms import ExactSequence
from ..output import theorems
from ..output.records import expansions, sequences
from ..pickles import Stored
from ..progress import guarded
from ..reading.numbers import read_integer
from ..series.expansions import BoundedExpansion
from ..series.stirling import order_above
from .arguments import index, missing_sequence, provenance_of
from .terms import ErrorTerm, Term
from .theorem import Theorem

if TYPE_CHECKING:
    from ..output.pictures import Picture


@dataclass(frozen=True, eq=False, repr=False)
class Expansion(Stored):
    r"""
    An asymptotic expansion with a proved error bound.

    It states that there are numbers in the coefficient balls such that, for every ``n >= valid_from``, ::

        |a(n) - sum(term.coefficient * term.growth(n) for term in terms)|  <=  error.constant * error.growth(n)

    Expansions come from ``PRecursiveSequence.asymptotics``, ``monomial_expansion`` and :meth:`from_dict`. They are
    immutable, hashable and picklable. Two are equal if they make the same statement with the same digits.

    EXAMPLES::

        sage: from sage_dfasy import catalog
        sage: catalan = catalog.catalan()
        sage: E = catalan.asymptotics(order=2, n0=50)
        sage: [(term.base, term.power) for term in E.terms]
        [(4, -3/2), (4, -5/2)]
        sage: E.error.power, E.valid_from, E.assumptions
        (-7/2, 50, ())
    """

    _data: BoundedExpansion
    _provenance: Provenance | None = None
    _computation: AnyComputation | None = None

    def __setstate__(self, old: dict[str, Any]) -> None:
        terms, error = tuple(term._data for term in old["terms"]), old["error"] and old["error"]._data
        rest = (old[key] for key in ("valid_from", "assumptions", "_prec", "_real", "_source"))
        computation = next((term._computation for term in old["terms"] if term._computation), None)
        vars(self).update(_data=BoundedExpansion(terms, error, *rest), _computation=computation)

    def _refined(self) -> BoundedExpansion:
        """Older pickles of Stirling's form hold this method, bound to the expansion that it came from."""
        return self._data

    @cached_property
    def terms(self) -> tuple[Term, ...]:
        r"""
        The terms, largest first.

        EXAMPLES::

            sage: from sage_dfasy import catalog
            sage: [term.power for term in catalog.catalan().asymptotics(order=3).terms]
            [-3/2, -5/2, -7/2]
        """
        return tuple(Term(term, self.assumptions, self._computation) for term in self._data.terms)

    @cached_property
    def error(self) -> ErrorTerm | None:
        r"""
        The bound on the error, or ``None`` if the sum is exact.

        EXAMPLES::

            sage: from sage_dfasy import catalog
            sage: catalog.catalan().asymptotics(order=1).error
            0.63...*4^n/n^(5/2)
            sage: catalog.fibonacci().asymptotics().error is None
            True
        """
        return None if self._data.error is None else ErrorTerm(self._data.error, self.assumptions)

    @cached_property
    def errors(self) -> tuple[ErrorTerm, ...]:
        r"""
        Terms, largest first, whose sum is a second bound on the error for ``n >= valid_from``. An exact sum has none.

        The first has nearly the constant that is true for large ``n``, and the others cover the early indices.

        EXAMPLES::

            sage: from sage_dfasy import PRecursiveSequence
            sage: E = PRecursiveSequence("(n+1)*a(n+1) = (4*n-2)*a(n)", [1]).asymptotics(order=1, n0=1)
            sage: E.error, E.errors
            (0.21...*4^n/n^(5/2), (0.10...*4^n/n^(5/2), 0.11...*4^n/n^(7/2)))
        """
        return tuple(ErrorTerm(error, self.assumptions) for error in self._data.errors)

    @property
    def valid_from(self) -> int:
        r"""
        The index from which the bound holds.

        EXAMPLES::

            sage: from sage_dfasy import catalog
            sage: catalog.catalan().asymptotics(n0=50).valid_from
            50
        """
        return self._data.valid_from

    @property
    def assumptions(self) -> tuple[str, ...]:
        r"""
        Sentences that the statement rests on, and that were not proved.

        EXAMPLES::

            sage: from sage_dfasy import PRecursiveSequence
            sage: guessed = PRecursiveSequence.guess([binomial(2*n, n) for n in range(20)])
            sage: guessed.asymptotics().assumptions
            ('the guessed recurrence ...',)
        """
        return self._data.assumptions

    def __call__(self, n: Any) -> AnyBall:
        r"""
        Return a ball that contains ``a(n)``: a real ball if the sequence is real, else a complex one.

        Its radius is the lesser of the bounds ``error`` and ``errors``.

        INPUT:

        - ``n`` -- an integer, at least ``valid_from``

        EXAMPLES::

            sage: from sage_dfasy import catalog
            sage: catalan = catalog.catalan()
            sage: catalan.asymptotics()(1000).contains_exact(catalan[1000])
            True
        """
        n = index(n)
        if n < self.valid_from:
            raise InputError(f"the expansion holds for n >= {self.valid_from}, not at n = {n}")
        return self._data(n)

    def _statement(self) -> tuple[Any, ...]:
        return self.valid_from, self.assumptions, self._data.real, self.error, self.terms

    def __eq__(self, other: object) -> bool:
        return self._statement() == other._statement() if isinstance(other, Expansion) else NotImplemented

    def __hash__(self) -> int:
        return hash(self._statement())

    @guarded
    def __repr__(self) -> str:
        return theorems.format_theorem(self._data)

    @guarded
    def _latex_(self) -> str:
        return theorems.latex_theorem(self._data)

    def _repr_latex_(self) -> str:
        return f"$\\displaystyle {self._latex_()}$"

    @guarded
    def to_dict(self) -> dict[str, Any]:
        r"""
        Return the expansion as plain data, ready for ``json.dumps``. The format is described in ``docs/formats.md``.

        EXAMPLES::

            sage: from sage_dfasy import catalog
            sage: catalan = catalog.catalan()
            sage: catalan.asymptotics().to_dict()["terms"][0]["power"]["re"]
            '-1.5'
        """
        return expansions.write(self._data) | sequences.write(self._provenance)

    @classmethod
    @guarded
    def from_dict(cls, record: Any) -> Expansion:
        r"""
        Return the expansion that :meth:`to_dict` stored, in this release or an earlier one.

        The form of the record is checked. To check its truth, call :meth:`verify`.

        EXAMPLES::

            sage: import json
            sage: from sage_dfasy import Expansion, PRecursiveSequence
            sage: E = PRecursiveSequence("(n+2)*a(n+1) = (4*n+2)*a(n)", [1]).asymptotics()
            sage: Expansion.from_dict(json.loads(json.dumps(E.to_dict()))) == E
            True
        """
        return cls(expansions.read(record), sequences.read(record))

    @guarded
    def verify(self, sequence: Any = None) -> bool:
        r"""
        Return whether the statement, under its assumptions, is confirmed by computing anew from the sequence.

        INPUT:

        - ``sequence`` -- (optional) the ``PRecursiveSequence`` that the statement is to be about. The default is the
          one that the expansion holds; an older record holds none

        ``True`` is a proof. ``False`` means that the statement is false, omits an assumption, or could not be derived.

        EXAMPLES::

            sage: from sage_dfasy import Expansion, PRecursiveSequence
            sage: record = PRecursiveSequence("(n+2)*a(n+1) = (4*n+2)*a(n)", [1]).asymptotics().to_dict()
            sage: Expansion.from_dict(record).verify()
            True
            sage: record["error"]["constant"] = "0.001"
            sage: Expansion.from_dict(record).verify()
            False
        """
        from ..verification.expansions import is_confirmed

        own = self._provenance
        if sequence is not None:
            given = provenance_of(sequence)
            own = given if own is None else replace(given, analytic=own.analytic, options=own.options)
        elif own is None and isinstance(self._data.source, ExactSequence):  # an older pickle
            analysis = getattr(self._computation, "analysis", None)
            own = Provenance(self._data.source, equation=analysis and analysis.annihilators.given_equation)
        if own is None:
            raise missing_sequence()
        return is_confirmed(self._data, own)

    @guarded
    def stirling(self, order: Any = None) -> Expansion:
        r"""
        Return the same theorem with ``n^n*exp(-n)`` in place of ``n!``, and an error bound for that form.

        INPUT:

        - ``order`` -- (optional) the error is to be ``O(n^-order)`` times the largest term that has a factorial, up
          to powers of ``log(n)``. The default keeps the order of this expansion, or is 3 if its terms with a
          factorial are exact.

        OUTPUT: an :class:`Expansion` that holds from ``max(valid_from, 1)``, and from 2 at the earliest if its error
        has a logarithm. Without factorials, it is this one.

        EXAMPLES::

            sage: from sage_dfasy import PRecursiveSequence
            sage: factorials = PRecursiveSequence("a(n+1) = (n+1)*a(n)", [1])
            sage: S = factorials.asymptotics().stirling(2)
            sage: [term.power for term in S.terms], S.error.power
            ([1/2, -1/2], -3/2)
            sage: S(100).contains_exact(factorials[100])
            True
        """
        from ..analysis.stirling import stirling_form

        form = stirling_form(self._data, None if order is None else read_integer(order, "order"))
        if form is self._data:
            return self
        assert form.error is not None
        source, order = form.source, order_above(self._data, form.error.growth)
        if isinstance(source, Multiple):
            multiple = MultipleComputation(
                StirlingComputation(source.sequence, order, self._computation), source.factor
            )
            return Expansion(form, self._provenance, multiple)
        return Expansion(form, self._provenance, StirlingComputation(source, order, self._computation))

    @guarded
    def theorem(self, digits: Any = 10) -> Theorem:
        r"""
        Return the expansion as it would stand in a paper: with exact coefficients, and constants in closed form.

        INPUT:

        - ``digits`` -- integer (default: 10); the digits printed of a constant that has no proved closed form

        OUTPUT: a :class:`Theorem`. For Stirling's form, call this on the result of :meth:`stirling`.

        EXAMPLES::

            sage: from sage_dfasy import catalog
            sage: catalog.catalan().asymptotics(order=2).theorem()
            a(n) = 4^n/(sqrt(pi)*n^(3/2)) * (1 - 9/(8*n) + R(n)),   |R(n)| <= 1.14/n^2 for all n >= 10
        """
        return Theorem(self, digits)

    @guarded
    def asymptotic_expansion(self, name: Any = "n") -> Any:
        r"""
        Return the expansion as an element of an ``AsymptoticRing``, with the error as a B-term.

        INPUT:

        - ``name`` -- (default: ``"n"``) the name of the variable

        Sage has no growth ``n!``, so factorials appear in the form of :meth:`stirling`. An exact sum has no B-term.
        The element cannot carry ``assumptions``, so a warning states them.

        .. WARNING::

            Sage cannot compute with the result ``A``. With a B-term, ``A == A``, ``A + A``, ``A*A``, ``1/A`` and
            ``A.subs(...)`` raise errors inside Sage. Without one, a quotient can hang, and ``==`` is false even for
            the same balls. Compare the expansions themselves (``E == F``), take values from the ball ``E(n)``, and
            prove inequalities between products or quotients with ``prove``. Sums and products work on
            ``A.exact_part() + A.error_part().O()``, which gives up the explicit bound.

        EXAMPLES::

            sage: from sage_dfasy import catalog
            sage: catalan = catalog.catalan()
            sage: catalan.asymptotics(order=1, n0=50).asymptotic_expansion()
            [0.564189583547756... +/- ...]*4^n*n^(-3/2) + B(...*4^n*n^(-5/2), n >= 50)
        """
        from ..analysis.stirling import without_factorials
        from ..output.rings import Translation

        element = Translation(without_factorials(self._data), name).element()
        warn_if_conditional("the element of the ring", self.assumptions)
        return element

    @guarded
    def plot(self, stop: Any = None, **options: Any) -> Picture:
        r"""
        Draw the true error against the bound as ``n`` grows. It needs matplotlib.

        INPUT:

        - ``stop`` -- (optional) the last index shown

        - ``figsize``, ``title`` -- (optional) as for Sage's ``plot``

        OUTPUT: a picture that displays itself, with ``save(path)``, ``savefig(path)``, ``show()`` and the
        matplotlib ``figure``. In a full Sage it is also a ``Graphics`` object: ``plot(E)`` works, and a sum such as
        ``E.plot() + point((100, 1e-6))`` shows the upper panel, with both axes logarithmic.

        EXAMPLES::

            sage: from sage_dfasy import catalog
            sage: catalan = catalog.catalan()
            sage: catalan.asymptotics(n0=50).plot(500)  # optional - matplotlib
            Picture of the true error and its bound for 50 <= n <= 500
        """
        from ..output.plots import plot_error, restyled

        data, stored = self._data, self._provenance
        if data.source is None and stored is not None and stored.sequence.offset <= data.valid_from:
            data = replace(data, source=stored.source)
        return restyled(plot_error(data, None if stop is None else read_integer(stop, "stop")), options)
