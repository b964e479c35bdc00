"""The analysis of one sequence."""

from __future__ import annotations

import math
from collections.abc import Callable, Iterator
from contextlib import suppress
from dataclasses import replace
from typing import TYPE_CHECKING, Any

from ..arithmetic.algebraic import Algebraic
from ..birkhoff.method import RecurrenceMethod
from ..birkhoff.recessive import WrongSuspicion
from ..errors import UnsupportedError
from ..operators.terms import ExactSequence
from ..pickles import Stored
from ..progress import report
from ..series.estimates import Estimate
from ..series.expansions import BoundedExpansion
from ..series.truncation import Truncation
from . import assembly, dominance, strategy, undecided, zeros
from .annihilators import Annihilators
from .assumed_zeros import AssumedZeros, methods_without
from .refinement import Attempt, Method, Request

if TYPE_CHECKING:
    from ..operators.algebraic_series import AlgebraicEquation
    from ..operators.rational import ExactFormula

_KEPT = 16  # expansions
_TINY = 200  # bits added when exact arguments leave a coefficient undecided
_VERY_TINY = 600


class Analysis(Stored):
    """
    Expansions of a sequence. Results are kept between calls, but never depend on earlier ones.

    EXAMPLES::

        sage: from sage_dfasy import catalog
        sage: from sage_dfasy.analysis import Analysis
        sage: expansion = Analysis(catalog.catalan()._exact).expand(order=2, n0=10, prec=53)
        sage: [term.growth.power.rational for term in expansion.terms], expansion.error.growth.power.rational
        ([-3/2, -5/2], -7/2)
    """

    def __init__(
        self, sequence: ExactSequence, assumptions: tuple[str, ...] = (), equation: AlgebraicEquation | None = None
    ) -> None:
        self.sequence, self.assumptions = sequence, tuple(assumptions)
        self.annihilators = Annihilators(sequence, equation)
        self._results: list[tuple[Request, BoundedExpansion]] = []

    def _state(self) -> tuple[Any, ...]:
        return self.sequence, self.assumptions, self.annihilators.given_equation

    def expand(
        self,
        order: int,
        n0: int,
        prec: int,
        known_analytic: tuple[Algebraic, ...] = (),
        sharpen: bool = True,
        method: str = "auto",
        engine: str = "builtin",
        zeros: tuple[str, ...] = (),
    ) -> BoundedExpansion:
        """Return an expansion; the arguments are those of ``PRecursiveSequence.asymptotics``, already checked."""
        request = Request(int(order), int(n0), int(prec), tuple(known_analytic), sharpen, method, engine, zeros)
        if engine != "builtin":
            from ..continuation.engine import get_engine

            get_engine(engine)  # refuses if it is not installed, whether or not this sequence needs it
        return self._expand(request)

    def _expand(self, request: Request) -> BoundedExpansion:
        for known, result in self._results:
            if known == request:
                return result
        report("choosing a method")
        result = self.expand_by(strategy.first_methods(self.annihilators, request), request)
        self._results = [*self._results[1 - _KEPT :], (request, result)]
        return result

    def expand_by(self, methods: Iterator[Method], request: Request) -> BoundedExpansion:
        """Return an expansion, trying ``methods`` first."""
        found = self.decide(methods, request)
        if not isinstance(found, Attempt):
            return self._assuming(assembly.from_formula(self.sequence, found, request))
        if (following := undecided.with_next_scale(found, self.annihilators)) is not None:
            try:
                return self._finished(following, None)
            except WrongSuspicion:  # the precision asked for shows the largest coefficient
                found.persist(following.prec - found.prec)
            except UnsupportedError:
                pass
        try:
            return self._finished(found, undecided.next_singularities(found, self._prune))
        except UnsupportedError as refusal:
            if request.method != "auto":
                raise
            other = replace(
                request, method="singularity" if isinstance(found.method, RecurrenceMethod) else "recurrence"
            )
            try:
                return self.expand_by(strategy.first_methods(self.annihilators, other), other)
            except UnsupportedError:
                raise refusal from None

    def _finished(self, attempt: Attempt, amend: Callable[[Truncation], Truncation] | None) -> BoundedExpansion:
        start = max(attempt.request.n0, self.sequence.offset, 0)
        truncation, sharpener = attempt.finish(self.sequence, start, amend)
        return self._assuming(assembly.from_truncation(self.sequence, truncation, sharpener, attempt.request, start))

    def _assuming(self, expansion: BoundedExpansion) -> BoundedExpansion:
        return replace(expansion, assumptions=(*self.assumptions, *expansion.assumptions))

    def decide(self, methods: Iterator[Method], request: Request) -> Attempt | ExactFormula:
        """Return an exact formula, or the first attempt that leaves no coefficient undecided, or the best one."""
        recurrence = self.sequence.reduced_recurrence
        self._assumed(request)  # refuses a name that stands for no term
        if recurrence.order == 0 or recurrence.degree == 0 or self._vanishes():
            formula = self.annihilators.formula()
            if formula is not None:
                return formula
        refusals: list[UnsupportedError] = []
        attempts: list[Attempt] = []
        for alternatives in self._alternatives(methods, request, attempts):
            attempt = self._first_answer(alternatives, request, refusals)
            has_leader = attempt is not None and attempt.truncation.has_leader()
            formula = self._formula_behind(attempt) if attempt and has_leader else self.annihilators.formula()
            if formula is not None:
                return formula
            if attempt is not None:
                if attempt.is_decided():
                    return attempt
                attempts.append(attempt)
        if not attempts:
            raise refusals[0]
        best = min(reversed(attempts), key=_doubt)
        if not best.truncation.has_leader():
            # Divergent series pay dearly for precision.
            bits = 2 * self._height() + (0 if isinstance(best.method, RecurrenceMethod) else _VERY_TINY)
            if bits >= _TINY:
                self._persist(best, bits, _TINY + bits)
        return best

    def _persist(self, attempt: Attempt, bits: int, total: int) -> None:
        """Add ``bits``, or what a fit at a late index leaves of the ``total``: it sees a larger solution sharply."""
        if isinstance(attempt.method, RecurrenceMethod) and not attempt.truncation.has_decided_term():
            seen = attempt.smallness(self.sequence, self.sequence.reduced_start) - attempt.request.prec
            bits = math.ceil(min(bits, max(total - seen, 0)))
        attempt.persist(bits)

    def _alternatives(
        self, methods: Iterator[Method], request: Request, attempts: list[Attempt]
    ) -> Iterator[Iterator[Method]]:
        """Yield what to try next, given the undecided ``attempts`` so far."""
        if absent := self._assumed_absent(request):
            yield methods_without(self.annihilators, absent, request)
            return
        if strategy.looks_hidden(self.annihilators, request):
            yield from strategy.further_methods(self.annihilators, request, 1, None)
            yield self._convergent(request)
        if not attempts:
            yield methods
            if not any(attempt.truncation.has_leader() for attempt in attempts):
                yield self._convergent(request)
            # Without a leading term, only singularity analysis can go on to the next ones.
            doubts = [
                g for attempt in attempts if attempt.truncation.has_leader() for g in attempt.truncation.undecided()
            ]
            yield from strategy.further_methods(self.annihilators, request, 1, doubts)
        if attempts:
            best = min(reversed(attempts), key=_doubt)
            self._persist(best, _TINY, _TINY)
            if not best.truncation.has_leader():
                yield strategy.by_derivative(self.annihilators, request)
                yield from strategy.further_methods(self.annihilators, request, 2, [])

    def _assumed(self, request: Request) -> AssumedZeros | None:
        if not request.zeros:
            return None
        members = self.annihilators.recurrence_method.members if self.sequence.reduced_recurrence.order else []
        return AssumedZeros(members, request.zeros, request.order, self.sequence.is_real())

    def _assumed_absent(self, request: Request) -> int:
        """Count the largest families that ``known_zero`` removes, with those above them that are proved absent."""
        assumed, known = self._assumed(request), 0
        if assumed is None:
            return 0
        if assumed.skips_a_scale():
            plain = self._expand(replace(request, zeros=()))
            growths = [part.growth for part in (*plain.terms, plain.error) if part is not None]
            known = min(map(assumed.above, growths), default=0)
        absent = assumed.absent(known)
        return absent if absent > known else 0

    def _convergent(self, request: Request) -> Iterator[Method]:
        with suppress(UnsupportedError):
            if request.method != "singularity" and (method := self.annihilators.convergent()) is not None:
                yield method

    def _vanishes(self) -> bool:
        start = self.sequence.reduced_start
        return not any(self.sequence.terms(start, start + self.sequence.reduced_recurrence.order))

    def _height(self) -> int:
        """Return the size in bits of the first terms: a coefficient is seldom much tinier than they are long."""
        numbers = [
            c for term in self.sequence.initial for c in (term.list() if hasattr(term, "polynomial") else [term])
        ]
        return min(20_000, max((int(c.height().nbits()) for c in numbers), default=0))

    def _first_answer(
        self, methods: Iterator[Method], request: Request, refusals: list[UnsupportedError]
    ) -> Attempt | None:
        assumed = self._assumed(request)
        assume = None if assumed is None else assumed.applied
        for method in methods:
            try:
                if isinstance(method, RecurrenceMethod):
                    return Attempt(method, request, assume=assume)
                if request.analytic or request.zeros:
                    method.check_assertions()  # type: ignore[attr-defined]
                return Attempt(method, request, self._prune, assume)
            except UnsupportedError as refusal:
                refusals.append(refusal)
        return None

    def _prune(self, estimate: Estimate, depth: int) -> Estimate:
        try:
            return zeros.pruned(estimate, self.annihilators.recurrence_method.members, depth)
        except UnsupportedError:
            return estimate

    def _formula_behind(self, attempt: Attempt) -> ExactFormula | None:
        """Look for an exact formula if every series looks like a part of one."""
        truncation, depth = attempt.truncation, attempt.depth
        shift = 0
        for item in truncation.estimate.series:
            decided = [(index, log) for index, log, c in item.monomials() if not c.contains_zero()]
            if not decided:
                continue
            length = max(p.degree() for p in item.polynomials) + 1  # trailing exact zeros are not counted
            power = item.growth.power.rational
            if item.growth.factorial or item.growth.stretch or power is None or power.denominator() > 1:
                return None
            if any(log for _, log in decided) or not (item.terminates or decided[-1][0] + 3 < max(length, depth)):
                return None
            shift = max(shift, int(decided[-1][0] - power))
        return self.annihilators.formula(shift)

    def singular_points(self) -> list[tuple[Algebraic, str]]:
        """Return the singular points of the differential equation, each with the word for its effect."""
        return dominance.classify(self.expand(3, 10, 53, sharpen=False), self.annihilators.ode)


def _doubt(attempt: Attempt) -> tuple[bool, int]:
    return not attempt.truncation.has_leader(), len(attempt.truncation.undecided())
