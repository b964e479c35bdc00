"""A sequence from a proved recurrence and its values, with the smallest recurrence that is found."""

from __future__ import annotations

from collections.abc import Callable, Sequence

from ..arithmetic.balls import Number
from ..arithmetic.fields import integer_roots
from ..errors import UnsupportedError
from .guessing import first_valid_index
from .linear import DifferentialOperator, Recurrence
from .minimisation import REACH, smaller_recurrence
from .terms import ExactSequence

_SPARE = 4  # values that are compared with the recurrence, past those that start it


def determined(
    recurrence: Recurrence,
    offset: int,
    proved: int,
    values: Callable[[int], Sequence[Number]],
    ode: DifferentialOperator | None = None,
) -> ExactSequence:
    """Return the sequence with the terms ``values(stop)`` from ``offset`` on, if ``recurrence`` holds from ``proved``."""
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


def minimised(sequence: ExactSequence) -> ExactSequence:
    """Return the same sequence with the recurrence of least order that is found."""
    known = sequence.reduced_recurrence
    size = (known.order + 1) * (known.degree + 1)
    return smaller_recurrence(sequence, 1 if size < 80 else 2) or sequence
