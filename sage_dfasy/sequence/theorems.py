"""The theorems on a sequence. This checks arguments and calls the rooms below."""

from __future__ import annotations

from collections.abc import Mapping
from dataclasses import replace
from functools import cached_property
from typing import Any

from .. import limits
from ..analysis import Analysis
from ..analysis.advice import warn_if_too_early
from ..analysis.assumptions import analytic_at, name_of
from ..analysis.multiples import scaled
from ..analysis.provenance import Provenance
from ..analysis.refinement import Request
from ..arithmetic.algebraic import Algebraic
from ..constants.coefficients import Computation, MultipleComputation
from ..constants.proved import ProvedConstants
from ..deadlines import time_limit
from ..errors import InputError
from ..limits import brief
from ..progress import guarded
from ..reading.numbers import read_integer, read_list, read_number
from ..results import Expansion, Proof, Term
from .operands import operand
from .terms import Terms


class Theorems(Terms):
    """The methods of ``PRecursiveSequence`` that return expansions and proofs."""

    @cached_property
    def _analysis(self) -> Analysis:
        return Analysis(self._exact, self._assumptions, self._equation)

    @cached_property
    def _constants(self) -> ProvedConstants:
        return ProvedConstants(self._analysis, self._reading.function)

    def _provenance(self, others: Any = None) -> Provenance:
        names, others = self._names(others)
        further = {name: replace(other._provenance(), names=("a",)) for name, other in others.items()}
        own = Provenance(self._exact, self._assumptions, self._equation, names=names, others=further)
        return replace(own, factor=self._factor, notation=(self._reading.name, self._reading.index))

    @guarded
    def asymptotics(
        self,
        order: Any = 3,
        *,
        n0: Any = 10,
        prec: Any = 53,
        known_analytic: Any = (),
        known_zero: Any = (),
        sharpen: bool = True,
        method: str = "auto",
        engine: str = "builtin",
        seconds: Any = None,
    ) -> Expansion:
        r"""
        Return an asymptotic expansion with a proved, explicit error bound.

        INPUT:

        - ``order`` -- integer (default: 3); the error is ``O(n^-order)`` times the largest term, up to powers of
          ``log(n)``

        - ``n0`` -- integer (default: 10); the bound is wanted for all ``n >= n0``

        - ``prec`` -- integer (default: 53); bits of accuracy in the coefficients

        - ``known_analytic`` -- exact points where you assert that the generating function is analytic; they are
          listed under ``assumptions``

        - ``known_zero`` -- terms whose coefficients you assert to be zero: undecided terms of an earlier expansion, or
          the names that it prints for them; they are listed under ``assumptions``

        - ``sharpen`` -- boolean (default: ``True``); whether to bring the error constant close to the best possible
          and make it hold from ``n0``. Otherwise the bound holds from an index that the method chooses

        - ``method`` -- ``"auto"`` (default), ``"singularity"`` or ``"recurrence"``

        - ``engine`` -- ``"builtin"`` (default) or ``"ore_algebra"``; who computes connection matrices and tail bounds

        - ``seconds`` -- (optional) a time limit, at which a ``DFAsyError`` that is also a ``TimeoutError`` is raised

        OUTPUT: an :class:`Expansion`

        EXAMPLES::

            sage: from sage_dfasy import PRecursiveSequence
            sage: catalan = PRecursiveSequence("(n+2)*a(n+1) = (4*n+2)*a(n)", [1])
            sage: expansion = catalan.asymptotics(order=2, n0=20)
            sage: expansion.valid_from
            20
            sage: catalan[100] in expansion(100)
            True
        """
        order = read_integer(order, "order", 0, limits.EXPANSION_ORDER)
        n0 = read_integer(n0, "n0", limit=limits.START)
        prec = read_integer(prec, "prec", 2, limits.PRECISION)
        analytic = _read_points(known_analytic)
        if not isinstance(sharpen, bool):
            raise InputError(f"sharpen must be True or False, not {brief(sharpen)}")
        _check_choice("method", method, ("auto", "singularity", "recurrence"))
        _check_choice("engine", engine, ("builtin", "ore_algebra"))
        zeros = _read_terms(known_zero)
        request = Request(order, n0, prec, analytic, sharpen, method, engine, zeros)
        with time_limit(seconds):
            expansion = self._analysis.expand(order, n0, prec, analytic, sharpen, method, engine, zeros)
        warn_if_too_early(expansion, order)
        points = tuple(point for point in analytic if not point.is_zero())
        options = {"order": order, "n0": n0, "sharpen": sharpen, "method": method}
        provenance = replace(self._provenance(), analytic=points, names=("a",), options=options)
        computation = Computation(self._analysis, request, self._constants)
        if self._factor is None:
            return Expansion(expansion, provenance, computation)
        multiple = MultipleComputation(computation, self._factor, expansion.terms)
        return Expansion(scaled(expansion, self._factor), provenance, multiple)

    @guarded
    def prove(
        self,
        claim: str = "a(n) > 0",
        *,
        start: Any = None,
        others: Any = None,
        limit: Any = None,
        known_analytic: Any = (),
        seconds: Any = None,
    ) -> Proof:
        r"""
        Prove or disprove a claim for all ``n >= start``.

        INPUT:

        - ``claim`` -- text (default: ``"a(n) > 0"``); inequalities or equalities between real formulas in ``n`` and in
          terms, which may be joined by ``and``, ``or`` and ``if ... then``, restricted to residue classes, or claimed
          only ``eventually``; or a phrase such as ``"log-convex"`` or ``"a(n)^(1/n) is increasing"``. The sequence is
          ``a``, or its name in the recurrence. See ``docs/proving.md``

        - ``start`` -- integer (optional); by default the first index from which the claim is defined

        - ``others`` -- (optional) a dict from names to further sequences that the claim mentions

        - ``limit`` -- integer (optional); the largest index up to which terms are checked one by one

        - ``known_analytic`` -- exact points where you assert that the generating function of this sequence is
          analytic; they are used, and listed under ``assumptions``, only if the claim is undecided without them

        - ``seconds`` -- (optional) a time limit, at which the claim is left undecided

        OUTPUT: a :class:`Proof`, whose ``status`` is ``"proved"``, ``"disproved"`` or ``"undecided"``

        EXAMPLES::

            sage: from sage_dfasy import PRecursiveSequence
            sage: catalan = PRecursiveSequence("(n+2)*a(n+1) = (4*n+2)*a(n)", [1])
            sage: catalan.prove("log-convex").status
            'proved'
            sage: catalan.prove("a(n+1) < 3*a(n)").counterexample
            4
            sage: catalan.prove("a(n) < 4^n/sqrt(pi*n^3)").status
            'proved'
            sage: catalan.prove("eventually a(n)^(1/n) > 3").start
            17
        """
        from .claims import Operand, decide

        own, others = self._names(others)
        sequences: dict[str, Theorems] = {**dict.fromkeys(own, self), **others}
        start = None if start is None else read_integer(start, "start", limit=limits.INDEX)
        limit = None if limit is None else read_integer(limit, "limit", 0, limits.CHECKED)
        points = _read_points(known_analytic)
        shared = {one: Operand(one._constants, one._factor, points * (one is self)) for one in sequences.values()}
        proof, names = decide(claim, {name: shared[one] for name, one in sequences.items()}, start, limit, seconds)
        provenance = replace(
            self._provenance({name: other for name, other in others.items() if name in names}),
            analytic=tuple(z for z in points if any(line.endswith(analytic_at(z)) for line in proof.assumptions)),
            options={} if limit is None else {"limit": limit},
        )
        return Proof(proof, provenance)

    @guarded
    def equals(self, other: Any, *, start: Any = None) -> Proof:
        r"""
        Prove or disprove that two sequences have the same terms. ``==`` only tells whether they are one object.

        INPUT:

        - ``other`` -- a sequence, a number, or a formula in ``n`` as text

        - ``start`` -- integer (optional); by default the first index at which both have a term

        OUTPUT: a :class:`Proof`, which if it is ``"disproved"`` has the least ``counterexample``

        EXAMPLES::

            sage: from sage_dfasy import catalog
            sage: catalan = catalog.catalan()
            sage: catalan.convolution(catalan).equals(catalan.shift(1)).status
            'proved'
            sage: catalan.equals("n!").counterexample
            3
        """
        from ..output.identities import write_identity
        from ..proofs.identities import decide_identity

        second = operand(self, other)
        name = "c" if self._reading.name == "b" else "b"
        provenance = self._provenance({name: second})
        start = None if start is None else read_integer(start, "start", limit=limits.INDEX)
        return Proof(write_identity(decide_identity(provenance, name, start)), provenance)

    def _names(self, others: Any) -> tuple[tuple[str, ...], Mapping[str, Theorems]]:
        """Return the names that a claim may give this sequence, and the other sequences."""
        others = {} if others is None else others
        if not isinstance(others, Mapping) or not all(
            isinstance(name, str) and name.isalnum() and name[0].isalpha() and isinstance(other, Theorems)
            for name, other in others.items()
        ):
            raise InputError("others must be a dict from names to sequences, such as {'b': g}")
        own = tuple(name for name in dict.fromkeys([self._reading.name, "a"]) if name not in others)
        if not own:
            raise InputError("the name 'a' stands for this sequence; give the other one another name")
        return own, others

    @guarded
    def plot_singularities(self) -> Any:
        r"""
        Plot the singular points of the differential equation, marking dominant, apparent and ruled-out ones.

        OUTPUT: a picture, as for :meth:`Expansion.plot`

        EXAMPLES::

            sage: from sage_dfasy import PRecursiveSequence
            sage: motzkin = PRecursiveSequence("(n+2)*a(n) = (2*n+1)*a(n-1) + 3*(n-1)*a(n-2)", [1, 1])
            sage: picture = motzkin.plot_singularities()
        """
        from ..output.plots import plot_singularities

        return plot_singularities(self._analysis.singular_points(), self._assumptions)


def _read_points(known_analytic: Any) -> tuple[Algebraic, ...]:
    if not hasattr(known_analytic, "__len__") or hasattr(known_analytic, "is_rational"):
        known_analytic = known_analytic if hasattr(known_analytic, "__next__") else [known_analytic]
    elif isinstance(known_analytic, (str, set, frozenset)):
        known_analytic = [known_analytic] if isinstance(known_analytic, str) else sorted(known_analytic, key=str)
    points = read_list(known_analytic, "known_analytic", limits.POINTS)
    return tuple(Algebraic.of(read_number(point, "a point of known_analytic")) for point in points)


def _read_terms(known_zero: Any) -> tuple[str, ...]:
    terms = read_list([known_zero] if isinstance(known_zero, (str, Term)) else known_zero, "known_zero", limits.POINTS)
    if not all(isinstance(term, (str, Term)) for term in terms):
        raise InputError("known_zero must list terms of an expansion, or their names, such as '4^n*n^(-1/2)*log(n)'")
    names = ("".join(term.split()) if isinstance(term, str) else name_of(term._growth) for term in terms)
    return tuple(dict.fromkeys(names))


def _check_choice(role: str, value: Any, choices: tuple[str, ...]) -> None:
    if not isinstance(value, str) or value not in choices:
        raise InputError(f"{role} must be one of {', '.join(map(repr, choices))}, not {brief(value)!r}")
