"""A sequence given by an equation and its first terms. It calls the other modules and computes nothing."""

from __future__ import annotations

from collections.abc import Mapping
from dataclasses import replace
from functools import cached_property
from itertools import islice
from typing import Any

from . import limits
from .analysis import Analysis
from .analysis.assumptions import analytic_at
from .analysis.provenance import Provenance
from .analysis.refinement import Request
from .arithmetic.algebraic import Algebraic
from .arithmetic.balls import Number, Polynomial
from .arithmetic.embeddings import export, polynomial_from
from .constants.coefficients import Computation
from .errors import InputError, _NoSuchTerm, warn
from .limits import brief
from .operators.linear import LinearOperator
from .operators.terms import ExactSequence
from .output.argument import write_proof
from .pickles import Stored
from .progress import guarded
from .reading import ore, sources
from .reading.numbers import read_integer, read_list, read_number
from .results import Expansion, Proof

_SHOWN_TERMS = 12


class PRecursiveSequence(Stored):
    r"""
    A sequence that satisfies a linear recurrence with polynomial coefficients.

    INPUT:

    - ``recurrence`` -- text; a list ``[p_0, ..., p_r]`` of polynomials or coefficient lists, for
      ``p_0(n)*a(n) + ... + p_r(n)*a(n+r) = 0`` at every ``n >= offset``; a symbolic equation; an Ore operator in
      the shift; or a D-finite sequence of ore_algebra

    - ``terms`` -- a list that starts at ``offset``, or a dict by index, of rational or algebraic numbers or of
      strings such as ``"1/4"``; surplus terms are checked

    - ``offset`` -- integer (default: 0); the first index. If it is 0 and every term comes with its own index, in a
      dict or in the text, the sequence starts at the least of them

    EXAMPLES::

        sage: from sage_dfasy import PRecursiveSequence
        sage: catalan = PRecursiveSequence("(n+1)*a(n) = (4n-2)*a(n-1)", [1])
        sage: catalan
        Sequence with (n + 2)*a(n+1) - 2*(2*n + 1)*a(n) = 0 for n >= 0 and a(0) = 1
        sage: catalan[10], catalan[:6]
        (16796, [1, 1, 2, 5, 14, 42])
        sage: PRecursiveSequence("d_n = n d_{n-1} + (-1)^n, d_1 = 0")[1:7]
        [0, 1, 2, 9, 44, 265]
        sage: PRecursiveSequence([[-1], [-1], [1]], [0, 1, 1, 3])
        Traceback (most recent call last):
        ...
        sage_dfasy.errors.InputError: a(3) is 3, but the recurrence at n = 1 implies 2
    """

    _reading: sources.Reading
    _assumptions: tuple[str, ...] = ()
    _equation: Any = None  # the algebraic equation of the generating function, if one was given

    __iter__ = None  # or else list(f) would never end

    @guarded
    def __init__(self, recurrence: Any, terms: Any = (), *, offset: Any = 0) -> None:
        self._reading = sources.read_recurrence(recurrence, terms, offset)
        if self._reading.warning is not None:
            warn(self._reading.warning)
        self._assumptions, self._equation = _assumptions_of(self._reading), self._reading.equation

    @classmethod
    def _from_reading(
        cls, reading: sources.Reading, assumptions: tuple[str, ...] = (), equation: Any = None
    ) -> PRecursiveSequence:
        sequence = cls.__new__(cls)
        sequence._reading, sequence._assumptions, sequence._equation = reading, assumptions, equation
        return sequence

    @classmethod
    @guarded
    def from_ode(cls, operator: Any, terms: Any = ()) -> PRecursiveSequence:
        r"""
        Return the coefficients of a power series that solves a linear differential equation.

        INPUT:

        - ``operator`` -- text; a list ``[q_0, ..., q_s]``, for ``q_0(z)*f(z) + ... + q_s(z)*f^(s)(z) = 0``; a
          symbolic equation; an Ore operator; or a D-finite function of ore_algebra. Text and symbolic equations may
          have a rational function as their right side

        - ``terms`` -- the first coefficients, or a dict by index; those that the equation forces may be left out

        EXAMPLES::

            sage: from sage_dfasy import PRecursiveSequence
            sage: PRecursiveSequence.from_ode("(1-4*z)*Dz - 2", [1])[:5]
            [1, 2, 6, 20, 70]
            sage: PRecursiveSequence.from_ode("f'(z) = 1/(1-z), f(0) = 0")[:5]
            [0, 1, 1/2, 1/3, 1/4]
        """
        return cls._from_reading(sources.read_ode(operator, terms))

    @classmethod
    @guarded
    def from_algebraic(cls, equation: Any, terms: Any = ()) -> PRecursiveSequence:
        r"""
        Return the coefficients of a power series that solves a polynomial equation.

        INPUT:

        - ``equation`` -- text, a symbolic equation, or a polynomial in two variables. The series is the name that
          has an argument, as in ``A(x)``; else ``y``; else the name that is not ``z``, ``x`` or ``t``

        - ``terms`` -- enough of the first coefficients to select one branch

        EXAMPLES::

            sage: from sage_dfasy import PRecursiveSequence
            sage: PRecursiveSequence.from_algebraic("y = 1 + z*y^2", [1])[:6]
            [1, 1, 2, 5, 14, 42]
        """
        reading, algebraic = sources.read_algebraic(equation, terms)
        return cls._from_reading(reading, equation=algebraic)

    @classmethod
    @guarded
    def from_generating_function(
        cls, function: Any, terms: Any = (), *, exponential: bool = False
    ) -> PRecursiveSequence:
        r"""
        Return the sequence with this generating function.

        INPUT:

        - ``function`` -- text, or a Sage or SymPy expression in one variable; or an algebraic or linear differential
          equation for it

        - ``terms`` -- (optional) the first terms, to be checked, or to select a solution of an equation

        - ``exponential`` -- boolean (default: ``False``); whether the term is ``n!`` times the coefficient

        EXAMPLES::

            sage: from sage_dfasy import PRecursiveSequence
            sage: PRecursiveSequence.from_generating_function("(1 - sqrt(1 - 4*x))/(2*x)")[:6]
            [1, 1, 2, 5, 14, 42]
            sage: PRecursiveSequence.from_generating_function("exp(-x)/(1 - x)", exponential=True)[:6]
            [1, 0, 1, 2, 9, 44]
        """
        if not isinstance(exponential, bool):
            raise InputError(f"exponential must be True or False, not {brief(exponential)}")
        reading = sources.read_definition(function, terms, 0, "exponential" if exponential else "ordinary")
        return cls._from_reading(reading, _assumptions_of(reading), reading.equation)

    @classmethod
    @guarded
    def from_diagonal(cls, function: Any) -> PRecursiveSequence:
        r"""
        Return the coefficients of ``(x*y*...)^n`` in a rational function.

        INPUT:

        - ``function`` -- text, or a Sage or SymPy expression, in up to four variables

        EXAMPLES::

            sage: from sage_dfasy import PRecursiveSequence
            sage: PRecursiveSequence.from_diagonal("1/(1 - x - y - x*y)")[:5]
            [1, 3, 13, 63, 321]
        """
        reading = sources.read_definition(function, (), 0, "diagonal")
        return cls._from_reading(reading, _assumptions_of(reading), reading.equation)

    @classmethod
    @guarded
    def guess(cls, terms: Any, *, offset: Any = 0) -> PRecursiveSequence:
        r"""
        Guess a recurrence from terms alone. Every result derived from it lists it under ``assumptions``.

        INPUT:

        - ``terms`` -- a list that starts at ``offset``, or a dict by index, with spare terms to confirm the guess

        - ``offset`` -- integer (default: 0); the first index

        EXAMPLES::

            sage: from sage_dfasy import PRecursiveSequence
            sage: f = PRecursiveSequence.guess([binomial(2*n, n) for n in range(20)])
            sage: f[30] == binomial(60, 30)
            True
            sage: f.assumptions
            ('the guessed recurrence (n + 1)*a(n+1) - 2*(2*n + 1)*a(n) = 0 holds for all n >= 0',)
        """
        reading = sources.read_guess(terms, offset)
        return cls._from_reading(reading, _assumptions_of(reading))

    def _state(self) -> tuple[Any, ...]:
        return self._reading, self._assumptions, self._equation

    @classmethod
    def _restored(cls, *state: Any) -> PRecursiveSequence:
        return cls._from_reading(*state)

    @property
    def _exact(self) -> ExactSequence:
        return self._reading.exact

    @cached_property
    def _analysis(self) -> Analysis:
        return Analysis(self._exact, self._assumptions, self._equation)

    def _provenance(self, others: Any = None) -> Provenance:
        names, others = self._names(others)
        further = {name: replace(other._provenance(), names=("a",)) for name, other in others.items()}
        return Provenance(self._exact, self._assumptions, self._equation, names=names, others=further)

    @property
    def offset(self) -> int:
        r"""
        The first index.

        EXAMPLES::

            sage: from sage_dfasy import PRecursiveSequence
            sage: PRecursiveSequence("a(n) = 2*a(n-1), a(3) = 1").offset
            3
        """
        return self._exact.offset

    @property
    def assumptions(self) -> tuple[str, ...]:
        r"""
        What is taken without proof: the recurrence, if it was guessed.

        EXAMPLES::

            sage: from sage_dfasy import PRecursiveSequence
            sage: PRecursiveSequence("a(n) = 2*a(n-1)", [1]).assumptions
            ()
        """
        return self._assumptions

    @guarded
    def __getitem__(self, index: Any) -> Any:
        r"""
        Return an exact term, or a list of them. A negative index is an index like any other.

        EXAMPLES::

            sage: from sage_dfasy import PRecursiveSequence
            sage: f = PRecursiveSequence("a(n+1) = 2*a(n)", ["1/4"], offset=-2)
            sage: f[-1], f[:3], f[0:7:3]
            (1/2, [1/4, 1/2, 1, 2, 4], [1, 8, 64])
        """
        if not isinstance(index, slice):
            return self._export(self._exact.term(self._index(index)))
        if index.stop is None:
            raise InputError("the sequence has no end, so a slice needs one, as in f[0:10]")
        start = self.offset if index.start is None else self._index(index.start)
        stop = read_integer(index.stop, "the end of a slice", limit=limits.INDEX)
        step = 1 if index.step is None else read_integer(index.step, "the step of a slice", least=1)
        limits.SLICE.check(stop - start)
        fractions = islice(self._exact.fractions(start, max(start, stop)), 0, None, step)
        return [self._export(top / bottom) for top, bottom in fractions]

    def _index(self, index: Any) -> int:
        position = read_integer(index, "an index", limit=limits.INDEX)
        if position < self.offset:
            raise _NoSuchTerm(f"there is no term at index {position}: the sequence starts at {self.offset}")
        return position

    def _export(self, element: Number) -> Number:
        return export(element, self._exact.field, self._reading.generator)

    @guarded
    def recurrence(self, algebra: Any = None) -> Any:
        r"""
        Return the recurrence, made homogeneous. Printing the sequence shows from which index it holds.

        INPUT:

        - ``algebra`` -- (optional) an ``OreAlgebra`` or a Sage ``OrePolynomialRing`` in the shift

        OUTPUT: an element of ``algebra``, or else the list ``[p_0, ..., p_r]`` of polynomials in ``n``

        EXAMPLES::

            sage: from sage_dfasy import PRecursiveSequence
            sage: PRecursiveSequence.from_ode("(1-4*z)*Dz - 2", [1]).recurrence()
            [-4*n - 2, n + 1]
        """
        return self._operator(self._exact.recurrence, algebra)

    @guarded
    def ode(self, algebra: Any = None) -> Any:
        r"""
        Return a differential operator that annihilates the sum of ``a(n)*z^n`` over ``n >= offset``.

        INPUT:

        - ``algebra`` -- (optional) an ``OreAlgebra`` or a Sage ``OrePolynomialRing`` in the derivation

        OUTPUT: an element of ``algebra``, or else the list ``[q_0, ..., q_s]`` of polynomials in ``z``

        EXAMPLES::

            sage: from sage_dfasy import PRecursiveSequence
            sage: PRecursiveSequence("(n+1)*a(n+1) = (4*n+2)*a(n)", [1]).ode()
            [2, 4*z - 1]
        """
        from .operators.conversion import to_ode

        return self._operator(self._exact.ode or to_ode(self._exact), algebra)

    def _operator(self, operator: LinearOperator, algebra: Any) -> list[Polynomial] | Any:
        rows = [[self._export(c) for c in p.list()] for p in operator.coefficients]
        if algebra is not None:
            return ore.write_operator(rows, algebra, shift=operator.variable == "n")
        if self._reading.generator is not None:
            return [self._reading.generator.parent()[operator.variable](row) for row in rows]
        return [polynomial_from(row, operator.variable) for row in rows]

    @guarded
    def asymptotics(
        self,
        order: Any = 3,
        *,
        n0: Any = 10,
        prec: Any = 53,
        known_analytic: Any = (),
        sharpen: bool = True,
        method: str = "auto",
        engine: str = "builtin",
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

        - ``sharpen`` -- boolean (default: ``True``); whether to bring the error constant close to the best possible
          and make it hold from ``n0``. Otherwise the bound holds from an index that the method chooses

        - ``method`` -- ``"auto"`` (default), ``"singularity"`` or ``"recurrence"``

        - ``engine`` -- ``"builtin"`` (default) or ``"ore_algebra"``; who computes connection matrices and tail bounds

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
        request = Request(order, n0, prec, analytic, sharpen, method, engine)
        expansion = self._analysis.expand(order, n0, prec, analytic, sharpen, method, engine)
        points = tuple(point for point in analytic if not point.is_zero())
        options = {"order": order, "n0": n0, "sharpen": sharpen, "method": method}
        provenance = replace(self._provenance(), analytic=points, names=("a",), options=options)
        return Expansion(expansion, provenance, Computation(self._analysis, request))

    @guarded
    def prove(
        self,
        claim: str = "a(n) > 0",
        *,
        start: Any = None,
        others: Any = None,
        limit: Any = None,
        known_analytic: Any = (),
    ) -> Proof:
        r"""
        Prove or disprove an inequality for all ``n >= start``.

        INPUT:

        - ``claim`` -- text (default: ``"a(n) > 0"``); a polynomial inequality in shifts of the sequence, with
          coefficients rational in ``n`` and factors such as ``4^n``, ``n!`` and ``binomial(2*n, n)``; or a name such
          as ``"positive"``, ``"increasing"`` or ``"log-convex"``. The sequence is ``a``, or its name in the recurrence

        - ``start`` -- integer (optional); by default the first index from which the claim is defined

        - ``others`` -- (optional) a dict from names to further sequences that the claim mentions

        - ``limit`` -- integer (optional); the largest index up to which terms are checked one by one

        - ``known_analytic`` -- exact points where you assert that the generating function of this sequence is
          analytic; they are used, and listed under ``assumptions``, only if the claim is undecided without them

        OUTPUT: a :class:`Proof`, whose ``status`` is ``"proved"``, ``"disproved"`` or ``"undecided"``

        EXAMPLES::

            sage: from sage_dfasy import PRecursiveSequence
            sage: catalan = PRecursiveSequence("(n+2)*a(n+1) = (4*n+2)*a(n)", [1])
            sage: catalan.prove("log-convex").status
            'proved'
            sage: catalan.prove("a(n+1) < 3*a(n)").counterexample
            4
        """
        from .proofs.driver import prove
        from .reading.claims import read_claim

        own, others = self._names(others)
        sequences: dict[str, PRecursiveSequence] = {**dict.fromkeys(own, self), **others}
        start = None if start is None else read_integer(start, "start", limit=limits.INDEX)
        limit = None if limit is None else read_integer(limit, "limit", 0, limits.CHECKED)
        understood = read_claim(claim, list(sequences), self._exact.field)
        if start is None:
            start = understood.start
        elif understood.start not in (None, start):
            raise InputError(f"the claim says n >= {brief(understood.start)}, but start is {start}")
        analyses = {name: sequences[name]._analysis for name in understood.names}
        points = _read_points(known_analytic)
        proof = write_proof(prove(understood, analyses, start, limit, dict.fromkeys(own, points)))
        provenance = replace(
            self._provenance({name: other for name, other in others.items() if name in analyses}),
            analytic=tuple(z for z in points if any(line.endswith(analytic_at(z)) for line in proof.assumptions)),
            options={} if limit is None else {"limit": limit},
        )
        return Proof(proof, provenance)

    def _names(self, others: Any) -> tuple[tuple[str, ...], Mapping[str, PRecursiveSequence]]:
        """Return the names that a claim may give this sequence, and the other sequences."""
        others = {} if others is None else others
        if not isinstance(others, Mapping) or not all(
            isinstance(name, str) and name.isalnum() and name[0].isalpha() and isinstance(other, PRecursiveSequence)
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
        from .output.plots import plot_singularities

        return plot_singularities(self._analysis.singular_points(), self._assumptions)

    def _initial_values(self) -> list[tuple[int, Number] | None]:
        """Return the terms to print, by index. ``None`` stands for those left out."""
        exact = self._exact
        values: list[tuple[int, Number] | None] = list(enumerate(exact.initial, exact.offset))
        if len(values) > _SHOWN_TERMS:
            values[_SHOWN_TERMS - 2 : -1] = [None]
        return [value and (value[0], self._export(value[1])) for value in values]

    @guarded
    def __repr__(self) -> str:
        from .output.operators import write_equation
        from .output.text import to_text

        name, index = self._reading.name, self._reading.index
        equation = to_text(write_equation(self._exact.recurrence, name, index))
        values = ", ".join(f"{name}({v[0]}) = {brief(v[1])}" if v else "..." for v in self._initial_values())
        kind = "the guessed recurrence " if self._assumptions else ""
        return f"Sequence with {kind}{equation} for {index} >= {self._exact.start}" + (values and f" and {values}")

    @guarded
    def _latex_(self) -> str:
        from sage.misc.latex import latex

        from .output.formulas import user_symbol
        from .output.latex import to_latex
        from .output.operators import write_equation

        equation = to_latex(write_equation(self._exact.recurrence, self._reading.name, self._reading.index))
        name, index = to_latex(user_symbol(self._reading.name)), to_latex(user_symbol(self._reading.index))
        values = [f"{name}({v[0]}) = {latex(v[1])}" if v else r"\ldots" for v in self._initial_values()]
        kind = r"\text{guessed: }" if self._assumptions else ""
        return r",\quad ".join([rf"{kind}{equation} \quad ({index} \geq {self._exact.start})", *values])

    def _repr_latex_(self) -> str:
        return rf"$\displaystyle {self._latex_()}$"


def _assumptions_of(reading: sources.Reading) -> tuple[str, ...]:
    if not reading.guessed:
        return ()
    from .output.operators import write_equation
    from .output.text import to_text

    equation = to_text(write_equation(reading.exact.recurrence))
    return (f"the guessed recurrence {equation} holds for all n >= {reading.exact.start}",)


def _restore(kind: type[PRecursiveSequence], *state: Any) -> PRecursiveSequence:
    """Older pickles call this."""
    return kind._from_reading(*state)


def _read_points(known_analytic: Any) -> tuple[Algebraic, ...]:
    if not hasattr(known_analytic, "__len__") or hasattr(known_analytic, "is_rational"):
        known_analytic = known_analytic if hasattr(known_analytic, "__next__") else [known_analytic]
    elif isinstance(known_analytic, (str, set, frozenset)):
        known_analytic = [known_analytic] if isinstance(known_analytic, str) else sorted(known_analytic, key=str)
    points = read_list(known_analytic, "known_analytic", limits.POINTS)
    return tuple(Algebraic.of(read_number(point, "a point of known_analytic")) for point in points)


def _check_choice(role: str, value: Any, choices: tuple[str, ...]) -> None:
    if not isinstance(value, str) or value not in choices:
        raise InputError(f"{role} must be one of {', '.join(map(repr, choices))}, not {brief(value)!r}")
