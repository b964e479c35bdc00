"""A sequence from a proved recurrence and its values, with the smallest recurrence that is found."""

from __future__ import annotations

from collections.abc import Callable, Sequence

from sage.rings.rational_field import QQ

from ..arithmetic.balls import Number
from ..arithmetic.fields import integer_roots
from ..errors import UnsupportedError
from .conversion import to_recurrence
from .desingularisation import desingularised_recurrence
from .guessing import first_valid_index
from .linear import DifferentialOperator, Recurrence
from .minimisation import REACH, holds_from, smaller_ode, smaller_recurrence
from .terms import ExactSequence

_SPARE = 4  # values that are compared with the recurrence, past those that start it
_SMALL = 160  # coefficients, which the short search covers
_SEARCHED_ORDER = 12
_NARROW, _WIDE = 6, 90  # between these orders, a recurrence is freed of apparent singularities


def determined(
    recurrence: Recurrence,
    offset: int,
    proved: int,
    values: Callable[[int], Sequence[Number]],
    ode: DifferentialOperator | None = None,
) -> ExactSequence:
    """Return the sequence ``values(stop)``, which starts at ``offset``, if ``recurrence`` holds from ``proved``."""
    past = max([offset, proved, *(root + 1 for root in integer_roots(recurrence.leading))])
    if past > offset + REACH:
        raise UnsupportedError(f"the recurrence of the result takes over too late, past the limit of {REACH} terms")
    recurrence, moved = recurrence.primitive().trimmed()
    terms = values(past + moved + recurrence.order + _SPARE)
    start = first_valid_index(recurrence, terms, offset)
    if start > past + moved:
        raise AssertionError("a derived recurrence contradicts the terms")
    takeover = max([start, *(root + 1 for root in integer_roots(recurrence.leading))])
    return ExactSequence(recurrence, offset, terms[: takeover + recurrence.order - offset], start, ode)


def with_recurrence(sequence: ExactSequence, recurrence: Recurrence, proved: int) -> ExactSequence:
    """Return the same sequence by a recurrence that holds from ``proved``."""
    offset = sequence.offset
    return determined(recurrence, offset, proved, lambda stop: sequence.terms(offset, stop), sequence.ode)


def minimised(sequence: ExactSequence, search: bool = True) -> ExactSequence:
    """Return the same sequence with no needless initial term, and the least recurrence that a ``search`` finds."""
    known = sequence.reduced_recurrence
    if is_zero(sequence):
        return ExactSequence(Recurrence([[1]], sequence.field), sequence.offset, [])
    if search and known.order > 1:
        # A long search pays only where the least recurrence is within its reach.
        is_middling = known.order <= _SEARCHED_ORDER and (known.order + 1) * (known.degree + 1) > _SMALL
        sequence = smaller_recurrence(sequence) or (is_middling and smaller_recurrence(sequence, 2)) or sequence
    return with_recurrence(sequence, sequence.reduced_recurrence, sequence.reduced_start)


def from_ode(ode: DifferentialOperator, offset: int, values: Callable[[int], Sequence[Number]]) -> ExactSequence:
    """Return the coefficients ``values(stop)`` of a series that ``ode`` annihilates, with small operators."""
    sequence = determined(to_recurrence(ode), offset, offset, values, ode)
    if ode.order <= _SEARCHED_ORDER and (smaller := smaller_ode(sequence, ode)) is not None:
        ode, sequence = smaller, determined(to_recurrence(smaller), offset, offset, values, smaller)
    if ode.field.ring is QQ and _NARROW < sequence.recurrence.order <= _WIDE:
        candidate = desingularised_recurrence(ode)
        if candidate is not None and (proved := holds_from(sequence, candidate)) is not None:
            sequence = with_recurrence(sequence, candidate, proved)
            return smaller_recurrence(sequence) or sequence
    return minimised(sequence)


def is_zero(sequence: ExactSequence) -> bool:
    """
    Tell whether all terms are zero.

    EXAMPLES::

        sage: from sage_dfasy.operators.arithmetic import constant
        sage: from sage_dfasy.operators.reduction import is_zero
        sage: is_zero(constant(0, 0)), is_zero(constant(1, 0))
        (True, False)
    """
    return not any(sequence.initial)
