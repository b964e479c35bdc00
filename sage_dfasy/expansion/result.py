"""The result type."""

from __future__ import annotations

from dataclasses import dataclass, replace
from typing import TYPE_CHECKING, Any

from ..arithmetic.balls import Ball, complex_balls, magnitude
from ..assumptions import warn_if_conditional
from ..errors import InputError
from ..output import records, theorem
from ..progress import guarded
from ..provenance import Provenance, missing_sequence, provenance_of
from .growth import Growth, by_size
from .terms import ErrorTerm, ExactOrigin, Term, index, whole_number

if TYPE_CHECKING:
    from ..output.pictures import Picture

_SORT_DEGREE = 6  # past this degree, settling a tie between stored numbers may take long


@dataclass(frozen=True, eq=False, repr=False)
class Expansion:
    r"""
    An asymptotic expansion with a proved error bound.

    It states that there are numbers in the coefficient balls such that, for every ``n >= valid_from``, ::

        |a(n) - sum(term.coefficient * term.growth(n) for term in terms)|  <=  error.constant * error.growth(n)

    Expansions come from ``PRecursiveSequence.asymptotics``, ``monomial_expansion`` and :meth:`from_dict`. They are
    immutable, hashable and picklable. Two are equal if they make the same statement with the same digits.

    ATTRIBUTES:

    - ``terms`` -- a tuple, largest first; each term has ``coefficient``, ``base``, ``power``, ``log``,
      ``factorial``, ``stretch``, ``stirling``, ``assumptions``, ``growth(n)`` and ``closed_form()``
    - ``error`` -- like a term, with ``constant`` in place of ``coefficient``; ``None`` if the sum is exact
    - ``valid_from`` -- an integer
    - ``assumptions`` -- a tuple of sentences that the statement rests on, and that were not proved

    EXAMPLES::

        sage: from sage_dfasy import PRecursiveSequence
        sage: catalan = PRecursiveSequence("(n+2)*a(n+1) = (4*n+2)*a(n)", [1])
        sage: E = catalan.asymptotics(order=2, n0=50)
        sage: [(term.base, term.power) for term in E.terms]
        [(4, -3/2), (4, -5/2)]
        sage: E.error.power, E.valid_from, E.assumptions
        (-7/2, 50, ())
    """

    terms: tuple[Term, ...]
    error: ErrorTerm | None
    valid_from: int
    assumptions: tuple[str, ...] = ()
    _prec: int = 53  # bits asked for in the coefficients
    _real: bool = False  # the sequence is real, and conjugate growths carry conjugate coefficients
    _source: Any = None  # picklable; its balls(start, stop, prec) are the true terms
    _provenance: Provenance | None = None

    def __post_init__(self) -> None:
        assumptions = tuple(self.assumptions)
        vars(self).update(
            assumptions=assumptions,
            terms=tuple(term._assuming(assumptions) for term in self.terms),
            error=self.error and self.error._assuming(assumptions),
        )

    def __setstate__(self, state: dict[str, Any]) -> None:
        vars(self).update(state)
        self.__post_init__()  # the terms of an older pickle lack the assumptions

    def __call__(self, n: Any) -> Ball:
        r"""
        Return a ball that contains ``a(n)``: a real ball if the sequence is real, else a complex one.

        INPUT:

        - ``n`` -- an integer, at least ``valid_from``

        EXAMPLES::

            sage: from sage_dfasy import PRecursiveSequence
            sage: catalan = PRecursiveSequence("(n+2)*a(n+1) = (4*n+2)*a(n)", [1])
            sage: catalan.asymptotics()(1000).contains_exact(catalan[1000])
            True
        """
        n = index(n)
        if n < self.valid_from:
            raise InputError(f"the expansion holds for n >= {self.valid_from}, not at n = {n}")
        value = self._sum(n, self._prec + 16)
        if self.error is None:
            return value
        return value.add_error(magnitude(self.error.constant * self.error._growth(n, 53)))

    def _sum(self, n: Any, prec: int) -> Ball:
        """Enclose the sum of the terms, without the error."""
        ring = complex_balls(prec)
        value = sum((ring(term.coefficient) * term._growth(n, prec) for term in self.terms), ring.zero())
        return value.real() if self._real else value

    def _statement(self) -> tuple[Any, ...]:
        return self.valid_from, self.assumptions, self._real, self.error, self.terms

    def __eq__(self, other: object) -> bool:
        return self._statement() == other._statement() if isinstance(other, Expansion) else NotImplemented

    def __hash__(self) -> int:
        return hash(self._statement())

    @guarded
    def __repr__(self) -> str:
        return theorem.format_theorem(self)

    @guarded
    def _latex_(self) -> str:
        return theorem.latex_theorem(self)

    def _repr_latex_(self) -> str:
        return f"$\\displaystyle {self._latex_()}$"

    @guarded
    def to_dict(self) -> dict[str, Any]:
        r"""
        Return the expansion as plain data, ready for ``json.dumps``. The format is described in ``docs/json.md``.

        EXAMPLES::

            sage: from sage_dfasy import PRecursiveSequence
            sage: catalan = PRecursiveSequence("(n+2)*a(n+1) = (4*n+2)*a(n)", [1])
            sage: catalan.asymptotics().to_dict()["terms"][0]["power"]["re"]
            '-1.5'
        """
        from ..output import sequences

        return records.write(self) | sequences.write(self._provenance)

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
        from ..output import sequences
        from ..output.loading import read

        stored, terms, error = read(record), [], None
        # A ball around a disk is wider than the disk. Keeping the stored digits makes round trips exact.
        for growth, coefficient, disk, exact in stored.terms:
            terms.append(Term(Growth(*growth), coefficient, None if exact is None else ExactOrigin(exact)))
            vars(terms[-1])["_disk"] = disk
        if stored.error is not None:
            error = ErrorTerm(Growth(*stored.error.growth), stored.error.constant)
            vars(error)["_decimal"] = stored.error.decimal
        if all(number.minpoly.degree() <= _SORT_DEGREE for term in stored.terms for number in term.growth.numbers()):
            terms.sort(key=lambda term: by_size(term._growth), reverse=True)
        statement = tuple(terms), error, stored.valid_from, stored.assumptions, stored.prec, stored.real
        return cls(*statement, _provenance=sequences.read(record))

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
        from ..verifying.expansions import is_confirmed

        own = self._provenance
        if sequence is not None:
            given = provenance_of(sequence)
            own = given if own is None else replace(given, analytic=own.analytic, options=own.options)
        elif own is None and self._source is not None:  # an older pickle
            analysis = getattr(self.terms[0]._origin, "analysis", None) if self.terms else None
            own = Provenance(self._source, equation=analysis and analysis.model.given_equation)
        if own is None:
            raise missing_sequence()
        return is_confirmed(self, own)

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
        from .stirling import stirling_form

        return stirling_form(self, None if order is None else whole_number(order, "order"), self._refined)

    def _refined(self, order: int, start: int, prec: int) -> Expansion | None:
        """Expand the same sequence again, if it is at hand."""
        from ..operators.terms import ExactSequence

        if not isinstance(self._source, ExactSequence):
            return None
        from ..analysis import Analysis

        return Analysis(self._source).expand(order, start, prec, (), True, "auto", "builtin")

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

            sage: from sage_dfasy import PRecursiveSequence
            sage: catalan = PRecursiveSequence("(n+2)*a(n+1) = (4*n+2)*a(n)", [1])
            sage: catalan.asymptotics(order=1, n0=50).asymptotic_expansion()
            [0.564189583547756... +/- ...]*4^n*n^(-3/2) + B(...*4^n*n^(-5/2), n >= 50)
        """
        from ..output.rings import Translation
        from .stirling import without_factorials

        element = Translation(without_factorials(self), name).element()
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

            sage: from sage_dfasy import PRecursiveSequence
            sage: catalan = PRecursiveSequence("(n+2)*a(n+1) = (4*n+2)*a(n)", [1])
            sage: catalan.asymptotics(n0=50).plot(500)  # optional - matplotlib
            Picture of the true error and its bound for 50 <= n <= 500
        """
        from ..output.plots import plot_error, restyled

        return restyled(plot_error(self, None if stop is None else int(whole_number(stop, "stop"))), options)
