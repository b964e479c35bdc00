"""The statement of an expansion, on each residue class if its terms call for that (Lemma 14.12)."""

from __future__ import annotations

import math
from contextlib import suppress
from dataclasses import replace
from typing import NamedTuple

from sage.rings.integer_ring import ZZ

from ..analysis import Analysis
from ..analysis.multiples import scaled
from ..analysis.stirling import stirling_form
from ..arithmetic.balls import complex_balls, log2
from ..arithmetic.fields import integer_roots
from ..constants.coefficients import (
    AnyComputation,
    Computation,
    MultipleComputation,
    StirlingComputation,
    plain_computation,
)
from ..constants.conversion import converter, exact_number
from ..errors import InputError, UnsupportedError
from ..exact.elementary import conjugate, power, root_of_unity
from ..exact.generators import Generator
from ..exact.identities import is_zero, simplified
from ..exact.numbers import ZERO, ExactNumber, total
from ..exact.special import gamma
from ..operators.linear import Recurrence
from ..operators.sequences import section
from ..operators.terms import ExactSequence
from ..series.estimates import Remainder
from ..series.expansions import BallTerm, BoundedExpansion
from ..series.growth import Growth, by_size
from ..series.stirling import order_above
from .blocks import ExactTerm, Letters, blocks_of, size_of
from .statements import Case, Statement

LONGEST_PERIOD = 24
_MISLEADING = math.log2(10)  # bits by which one constant may exceed the finer bound, far out
_LARGEST_DEGREE = 4  # of complex coefficients that are added up on a class
_EARLIER = 200  # indices tried before the start of an exact formula


class _Class(NamedTuple):
    steady: list[ExactTerm]
    waves: list[ExactTerm]
    start: int
    errors: tuple[Remainder, ...]


def statement_of(expansion: BoundedExpansion, computation: AnyComputation | None) -> Statement:
    """
    Arrange an expansion. Without a computation, each coefficient is a letter.

    EXAMPLES::

        sage: from sage_dfasy import catalog
        sage: from sage_dfasy.theorems.classes import statement_of
        sage: E = catalog.dyck_paths().asymptotics()
        sage: [(case.residues, len(case.blocks)) for case in statement_of(E._data, E._computation).cases]
        [((0,), 1), ((1,), 0)]
    """
    terms, plain = _exact_terms(expansion, computation), plain_computation(computation)
    period, start = _period(terms) if expansion.real else 1, _first_index(expansion, terms, computation)
    classes = [_class(expansion, terms, period, residue, start, computation) for residue in range(period)]
    letters, cases = Letters(), list[Case]()
    # The leading coefficients of all classes come first, so that each has a letter of its own if it needs one.
    for term in sorted((term for own in classes for term in own.steady), key=lambda t: by_size(t.growth), reverse=True):
        letters.form(term.coefficient)
    for residue, own in enumerate(classes):
        blocks = blocks_of(own.steady, own.waves, letters, not own.errors)
        blocks.sort(key=lambda block: by_size(size_of(block)), reverse=True)
        case = Case((residue,), own.start, tuple(blocks), own.errors)
        for k, other in enumerate(cases):
            if (joined := _joined(other, case, period)) is not None:
                cases[k] = joined
                break
        else:
            cases.append(case)
    return Statement(period, tuple(cases), expansion.assumptions, plain.analysis.sequence.offset if plain else -1)


def _joined(first: Case, second: Case, period: int) -> Case | None:
    """Return one case for two that say the same."""
    errors = [[(error.decimal, error.growth) for error in case.errors] for case in (first, second)]
    start = max(first.start, second.start)
    is_lost = any(case.start + (r - case.start) % period < start for case in (first, second) for r in case.residues)
    if is_lost or (first.blocks, errors[0]) != (second.blocks, errors[1]):
        return None
    return first._replace(residues=first.residues + second.residues, start=start)


def _exact_terms(expansion: BoundedExpansion, computation: AnyComputation | None) -> list[ExactTerm]:
    """In a real sequence, leave out one of each two conjugate terms."""

    def value(term: BallTerm) -> ExactNumber:
        found = None if computation is None else computation.coefficient(term.growth)
        if found is None and term.exact is not None:
            return exact_number(term.exact)
        if found is None:  # all that is known is that some number in the ball will do
            return ExactNumber.unknown(lambda _: term.coefficient, expansion.real and term.growth.is_real())
        prec = term.coefficient.parent().precision()
        if not found.ball(min(prec, 48)).overlaps(complex_balls(min(prec, 48))(term.coefficient)):
            raise InputError("a coefficient of this expansion is not that of its sequence")
        return found

    shown = [term for term in expansion.terms if not (expansion.real and term.growth.orientation() < 0)]
    terms = [ExactTerm(value(term), term.growth) for term in shown if not term.coefficient.is_zero()]
    return [term for term in terms if not is_zero(term.coefficient)]


def _period(terms: list[ExactTerm]) -> int:
    """A lone ``(-1)^n`` needs classes only where it changes the leading coefficient, or one that is known exactly."""
    turns = [(term.growth, turn) for term in terms if (turn := term.growth.turn()) is not None]
    period = math.lcm(*(int(turn.denominator()) for _, turn in turns))
    if period == 2:
        is_closed = not any(term.coefficient.unknowns() for term in terms)
        growths = [growth for growth, _ in turns if is_closed or growth.compare(turns[0][0]) == 0]
        return 2 if any(g.compare(h) == 0 and g.turn() != h.turn() for g, h in zip(growths, growths[1:])) else 1
    generators = {g for term in terms if term.growth.turn() for g in term.coefficient.all_generators()}
    if any(_is_complex_root(g) and g.arguments[0].minpoly.degree() > _LARGEST_DEGREE for g in generators):
        return 1  # sums of such roots have no short form
    return period if period <= LONGEST_PERIOD else 1


def _on_class(terms: list[ExactTerm], period: int, residue: int) -> tuple[list[ExactTerm], list[ExactTerm]]:
    """Return the terms of a real sequence that do not oscillate on a class, and those that do."""
    steady: dict[tuple[Growth, bool], ExactNumber] = {}
    waves = []
    for term in terms:
        growth, turn = term.growth, term.growth.turn()
        if turn is None or not (growth.is_real() or turn * period in ZZ):
            waves.append(term)
            continue
        is_constant = turn * period in ZZ
        value = term.coefficient * (root_of_unity(2 * turn * residue) if is_constant else 1)
        key = replace(growth, base=growth.base.modulus()), not is_constant
        steady[key] = steady.get(key, ZERO) + (value if growth.is_real() else value + conjugate(value))
    return [ExactTerm(c, *key) for key, value in steady.items() if (c := _without_complex_roots(value))], waves


def _is_complex_root(generator: Generator) -> bool:
    return generator.kind == "root" and not generator.arguments[0].is_real()


def _without_complex_roots(number: ExactNumber) -> ExactNumber:
    groups = simplified(number).grouped(lambda g: not g.is_algebraic)
    own = (
        exact_number(c.algebraic()) if any(map(_is_complex_root, c.all_generators())) else c for c in groups.values()
    )
    return total(ExactNumber.product(monomial) * c for monomial, c in zip(groups, own))


def _class(
    expansion: BoundedExpansion,
    terms: list[ExactTerm],
    period: int,
    residue: int,
    start: int,
    computation: AnyComputation | None,
) -> _Class:
    steady, waves = _on_class(terms, period, residue) if expansion.real else (terms, [])
    leaders = [term for term in steady + waves if term.growth.compare(terms[0].growth) == 0]
    is_small = all(term.coefficient.ball(48).contains_zero() for term in leaders)
    if period > 1 and is_small and expansion.error is not None and computation is not None:
        with suppress(UnsupportedError):  # a class that is smaller than the others needs an expansion of its own
            own, again = _restricted(expansion, computation, period, residue)
            terms = _exact_terms(own, again)
            return _class(own, terms, period, residue, _first_index(own, terms, again), None)
    return _Class(steady, waves, start, _errors(expansion))


def _errors(expansion: BoundedExpansion) -> tuple[Remainder, ...]:
    """Return the one error term, or the finer bound if that is much smaller far out."""
    if expansion.error is None:
        return ()
    n = max(1000, 20 * expansion.valid_from)
    excess = log2(expansion.error.constant * expansion.error.growth(n, 53)) - log2(expansion.bound(n))
    return expansion.errors if excess > _MISLEADING else (expansion.error,)


def _masked(sequence: ExactSequence, period: int, residue: int) -> ExactSequence:
    """Return the sequence with zeros outside a residue class (Lemma 8.9)."""
    own, offset = section(sequence, period, residue), sequence.offset
    n = own.recurrence.ring.gen()
    rows = [n - n] * (period * own.recurrence.order + 1)
    rows[::period] = [p((n - residue) / period) for p in own.recurrence.coefficients]
    start = max(offset, period * own.takeover + residue, *(root + 1 for root in integer_roots(rows[-1])))
    terms = enumerate(sequence.terms(offset, start + len(rows) - 1), offset)
    values = [term if (index - residue) % period == 0 else 0 for index, term in terms]
    return ExactSequence(Recurrence(rows if any(own.initial) else [1], sequence.field), offset, values)


def _restricted(
    expansion: BoundedExpansion, computation: AnyComputation, period: int, residue: int
) -> tuple[BoundedExpansion, AnyComputation]:
    plain = plain_computation(computation)
    if plain is None:
        raise UnsupportedError("the sequence is not at hand")
    analysis = Analysis(_masked(plain.analysis.sequence, period, residue), plain.analysis.assumptions)
    first = Computation(analysis, replace(plain.request, analytic=(), method="auto"))
    own, again = first.expansion, first
    result: AnyComputation = first
    if any(term.growth.stirling for term in expansion.terms) and (form := stirling_form(own)).error is not None:
        result = again = StirlingComputation(own.source, order_above(own, form.error.growth), first)  # type: ignore[assignment]
        own = form
    if isinstance(computation, MultipleComputation):
        own, result = scaled(own, computation.factor), MultipleComputation(again, computation.factor)
    return own, result


def _first_index(expansion: BoundedExpansion, terms: list[ExactTerm], computation: AnyComputation | None) -> int:
    """Return the index from which the statement holds: for an exact formula, the least."""
    plain = plain_computation(computation)
    if expansion.error is not None or plain is None:
        return expansion.valid_from
    sequence, request = plain.analysis.sequence, plain.request
    again = replace(plain, request=replace(request, n0=sequence.offset))
    start = min(again.expansion.valid_from, expansion.valid_from)
    if all(term.exact is not None for term in expansion.terms) and not any(t.growth.factorial for t in terms):
        return start
    values = [(again.coefficient(term.growth), term.growth) for term in expansion.terms]
    if any(c is None or c.unknowns() or g.log or g.stretch for c, g in values):
        return start
    lowest = int(any(g.power.rational is None or g.power.rational < 0 for _, g in values))
    convert = converter(sequence.field)
    for n in reversed(range(max(sequence.offset, lowest, start - _EARLIER), start)):
        factors = (
            exact_number(g.base) ** n * power(n, exact_number(g.power)) * power(gamma(n + 1), g.factorial)
            for _, g in values
        )
        if not is_zero(total(x * c for x, (c, _) in zip(factors, values)) - convert(sequence.term(n))):
            break
        start = n
    return start
