"""Sequences from values that are computed one by one: by a proved recurrence, or else by a guessed one."""

from __future__ import annotations

from collections.abc import Callable, Sequence

from .. import limits
from ..arithmetic.balls import Number
from ..arithmetic.embeddings import common_field, export
from ..errors import DFAsyError, UnsupportedError
from ..operators.annihilators import Annihilator
from ..operators.guessing import first_valid_index, guess_sequence
from ..operators.linear import Recurrence
from ..operators.minimisation import smaller_recurrence
from ..operators.terms import ExactSequence
from .derivations import Derivation
from .transcendental import ONE, Monomial, terms_of
from .values import Undefined, Value

_SPARE = 4  # values that are compared with the recurrence, past those that start it
_COUNTS = (40, 80, 160)  # of values to guess from, in turn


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
    """Return the values from ``start`` on, or from after the last that is undefined, with the least recurrence found."""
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


def guessed(value_at: Callable[[int], Value], start: int, reason: DFAsyError, reach: int = 0) -> Derivation:
    """
    Guess a recurrence where ``reason`` prevented a proof.

    ``reach`` is an index up to which the definition may still change its behaviour: the guess must hold past it.
    """
    for count in _COUNTS:
        offset, values = _defined_values(value_at, start, max(start, reach) + count // 2, max(start, reach) + count)
        factor, numbers = without_factor(values)
        field, terms = common_field(numbers)
        try:
            sequence = guess_sequence(terms, offset, field)
        except DFAsyError:
            continue
        later = range(offset + len(terms), offset + len(terms) + _SPARE)
        if all(terms_of(value_at(n)) == terms_of(export(sequence.term(n), field)) for n in later) or factor:
            return Derivation(sequence, guessed=True, factor=factor)
    raise UnsupportedError(f"no recurrence was proved or guessed, so the sequence may not be P-recursive: {reason}")
