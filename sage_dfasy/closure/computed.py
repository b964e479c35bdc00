"""Sequences from values that are computed one by one: by a proved recurrence, or else by a guessed one."""

from __future__ import annotations

from collections.abc import Callable, Iterable, Iterator, Sequence
from functools import cache

from .. import limits
from ..arithmetic.balls import Number
from ..arithmetic.embeddings import common_field, export
from ..errors import DFAsyError, UnsupportedError
from ..operators.annihilators import Annihilator
from ..operators.guessers import guess_sequence
from ..operators.guessing import first_valid_index
from ..operators.linear import Recurrence
from ..operators.minimisation import smaller_recurrence
from ..operators.terms import ExactSequence
from ..progress import report
from .derivations import Derivation
from .transcendental import ONE, Monomial, terms_of
from .values import Undefined, Value

_SPARE = 4  # values that are compared with the recurrence, past those that start it
_COUNTS = (48, 72, 120, 200, 400)  # of values past the reach, in turn
_UNSEEN = 20  # of those, at least, only confirm the guess
_FAR = 600  # values past the reach that confirm a guess, if they are cheap
_CHEAP = 100_000  # the effort that may go into them
_EFFORT = 3_000_000  # in all


def without_factor(values: Sequence[Value]) -> tuple[Monomial | None, list[Number]]:
    """Split off the one transcendental constant that the values may share."""
    monomials = {monomial for value in values for monomial in terms_of(value)}
    if len(monomials) > 1:
        raise UnsupportedError("the terms are not algebraic multiples of one constant, so they cannot be held exactly")
    factor = next(iter(monomials), ONE)
    return None if factor == ONE else factor, [terms_of(value).get(factor, 0 * ONE.pi) for value in values]


def _defined_values(value_at: Callable[[int], Value], start: int, needed: int, stop: int) -> tuple[int, list[Value]]:
    """Return the values up to ``stop`` after the last undefined one, which must come before ``needed``."""
    values = []
    for n in reversed(range(start, stop)):
        try:
            values.append(value_at(n))
        except Undefined:
            if n >= needed:
                raise
            break
    return stop - len(values), values[::-1]


def from_annihilator(annihilator: Annihilator, value_at: Callable[[int], Value], start: int) -> Derivation:
    """Return the values from ``start`` on, or from after the last undefined one, with the least recurrence found."""
    takeover, order = max(annihilator.takeover, start), annihilator.recurrence.order
    limits.THRESHOLD.check(takeover - start)
    offset, values = _defined_values(value_at, start, takeover, takeover + order + _SPARE)
    factor, numbers = without_factor(values)
    field, terms = common_field(numbers)
    recurrence = Recurrence(annihilator.recurrence.coefficients, field)
    first = first_valid_index(recurrence, terms, offset)
    if first > takeover:
        raise AssertionError("a derived recurrence contradicts the definition")
    sequence = ExactSequence(recurrence, offset, terms[: takeover + order - offset], first)
    return Derivation(shortened((smaller_recurrence(sequence) if order > 1 else None) or sequence), factor=factor)


def shortened(sequence: ExactSequence) -> ExactSequence:
    """Keep only the initial terms that the recurrence does not give."""
    recurrence, offset = sequence.recurrence, sequence.offset
    takeover = Annihilator(recurrence, sequence.start).takeover
    return ExactSequence(
        recurrence, offset, sequence.initial[: takeover + recurrence.order - offset], sequence.start, sequence.ode
    )


def guessed(
    value_at: Callable[[int], Value],
    start: int,
    reason: DFAsyError,
    reach: int = 0,
    effort: Callable[[], int] | None = None,
) -> Derivation:
    """
    Guess a recurrence where ``reason`` prevented a proof.

    ``reach`` is an index up to which the definition may still change its behaviour: the guess is made past it.
    ``effort`` tells the work done so far, as ``Values.effort`` does. Without it, fewer values are asked for.

    EXAMPLES::

        sage: from sage_dfasy.closure.computed import guessed
        sage: found = guessed(lambda n: QQ(2^min(n, 50)), 0, None, reach=50).sequence
        sage: found.recurrence, found.start
        (Recurrence([-1, 1]), 50)
    """
    base, tried = max(start, reach), 0
    limits.THRESHOLD.check(base - start)
    spent = effort or (lambda: 0)

    def refusal(obstacle: str) -> UnsupportedError:
        return UnsupportedError(f"no recurrence was proved or guessed{obstacle}: {reason}")

    @cache
    def value(n: int) -> Value:
        if spent() > _EFFORT:
            raise refusal(f" from {tried} terms, and more take too much work" if tried else ", for the work it takes")
        report("computing terms to guess from", n)
        return value_at(n)

    for count in _COUNTS if effort else _COUNTS[:4]:
        stop = base + count
        offset, values = _defined_values(value, start, base + _COUNTS[0] // 2, stop)
        factor, numbers = without_factor(values)
        field, terms = common_field(numbers)
        first, tried = max(base, offset), len(terms)
        try:
            found = guess_sequence(terms[first - offset : -max(_UNSEEN, count // 5)], first, field, lattices=False)
        except DFAsyError:
            continue
        if found.terms(first, stop) != terms[first - offset :]:
            continue
        # Zeros cost little, and say little: the next term of a lacunary series may be far away.
        later = range(stop, base + _FAR if effort or not found.recurrence.order else stop)
        if _goes_on(found, factor or ONE, value, _while_cheap(later, spent)):
            holds = first_valid_index(found.recurrence, terms, offset)
            initial = [*terms, *found.terms(stop, found.takeover + found.recurrence.order)]
            whole = shortened(ExactSequence(found.recurrence, offset, initial, holds))
            smaller = smaller_recurrence(whole) if whole.recurrence.order > 1 else None
            return Derivation(shortened(smaller or whole), guessed=True, factor=factor)
    raise refusal(f" from {tried} terms, so the sequence may not be P-recursive")


def _while_cheap(indices: range, spent: Callable[[], int]) -> Iterator[int]:
    allowed = spent() + _CHEAP
    for n in indices:
        if spent() > allowed:
            return
        yield n


def _goes_on(sequence: ExactSequence, factor: Monomial, value_at: Callable[[int], Value], later: Iterable[int]) -> bool:
    """Compare a guess with further values, until they pass a limit. Zeros must last to the end."""
    for n in later:
        try:
            value = value_at(n)
        except Undefined:
            raise
        except DFAsyError:
            return sequence.recurrence.order > 0
        term = export(sequence.term(n), sequence.field)
        if terms_of(value) != ({factor: term} if term else {}):
            return False
    return True
