"""A recurrence from terms alone, by linear algebra."""

from __future__ import annotations

from collections.abc import Iterator, Sequence

from ..arithmetic.balls import Number, polynomials
from ..arithmetic.fields import Field, integer_roots
from ..errors import InputError
from .linear import Recurrence
from .relations import Column, System, collect
from .terms import ExactSequence

SPARE = 4  # equations that must hold beyond those that determine the recurrence
_WINDOWS = (40, 120, 400)  # how many of the last terms a recurrence is fitted to, in turn
_EXCEPTIONS = 8  # first terms that may always break the recurrence, not counting leading zeros


def fitted_sequence(values: Sequence[Number], offset: int, field: Field) -> ExactSequence | None:
    """
    Return a sequence that starts with ``values``, by a recurrence that ``SPARE`` spare terms confirm, or ``None``.

    The recurrence may fail on a few first terms; ``start`` of the result says from where it holds.

    EXAMPLES::

        sage: from sage_dfasy.arithmetic.fields import RATIONALS
        sage: from sage_dfasy.operators.guessing import fitted_sequence
        sage: fitted_sequence([1, 1, 2, 5, 14, 42, 132, 429], 0, RATIONALS).recurrence
        Recurrence([-4*n - 2, n + 2])
    """
    support = [k for k, value in enumerate(values) if value]
    length = support[-1] + 1 if support else 0
    if len(values) - length >= max(length, SPARE):
        return ExactSequence(Recurrence([[1]], field), offset, values[:length])
    zeros = support[0] if support else 0
    objection = None
    for recurrence in _candidates(values, offset, field, zeros):
        start = first_valid_index(recurrence, values, offset)
        if start - offset - zeros > max(_EXCEPTIONS, (len(values) - zeros) // 4):
            _refuse_outlier(recurrence, values[zeros:], offset + zeros, start - 1)
        elif _is_confirmed(recurrence, values, offset, start):
            free = [root + recurrence.order for root in integer_roots(recurrence.leading) if root >= start]
            needed = max([start + recurrence.order, *(index + 1 for index in free)]) - offset
            if needed <= len(values):
                return ExactSequence(recurrence, offset, values[:needed], start)
            objection = f"the recurrence that fits the terms leaves a({free[-1]}) free; give the terms up to there"
    if objection:
        raise InputError(objection)
    return None


def _refuse_outlier(recurrence: Recurrence, values: Sequence[Number], offset: int, last: int) -> None:
    """Refuse if one term explains the failures, which end at ``last``: a larger recurrence would only hide it."""
    order = recurrence.order
    first = max(last - order, offset)
    if first_valid_index(recurrence, values[: first - offset + order], offset) > offset:
        return
    if _is_confirmed(recurrence, values, offset, offset + order + 1):
        suspect = last
        while first_valid_index(recurrence, values[: suspect - offset + 1], offset) == offset:
            suspect += 1
        raise InputError(
            f"a recurrence of order {order} fits all the terms except near a({suspect}); "
            f"check that term, or give only the terms after a({last})"
        )


def failure(count: int) -> str:
    """Say why nothing was guessed from ``count`` terms."""
    if count > _WINDOWS[-1]:
        return (
            f"no recurrence with up to about {_WINDOWS[-1] * 3 // 4} coefficients fits these {count} terms; "
            "the sequence may not be P-recursive"
        )
    return (
        f"too few terms to guess a recurrence, if there is one: none fits these {count} with {SPARE} to spare as "
        f"confirmation (order r and degree d may take (r + 1)*(d + 2) + {SPARE - 2} terms, more if many are zero)"
    )


def first_valid_index(recurrence: Recurrence, values: Sequence[Number | int], offset: int) -> int:
    """
    Return the least index from which the recurrence holds, as far as ``values`` go.

    EXAMPLES::

        sage: from sage_dfasy.operators.guessing import first_valid_index
        sage: from sage_dfasy.operators.linear import Recurrence
        sage: first_valid_index(Recurrence([-2, 1]), [7, 7, 1, 2, 4], 0)
        2
    """
    active = [(i, p) for i, p in enumerate(recurrence.coefficients) if p]
    for k in reversed(range(len(values) - recurrence.order)):
        if sum(p(offset + k) * values[k + i] for i, p in active):
            return offset + k + 1
    return offset


def _is_confirmed(recurrence: Recurrence, values: Sequence[Number], offset: int, start: int) -> bool:
    """Compare the number of equations that say more than ``0 = 0`` with the number of free coefficients."""
    shifts = [i for i, p in enumerate(recurrence.coefficients) if p]
    rows = range(start - offset, len(values) - recurrence.order)
    equations = sum(any(values[k + i] for i in shifts) for k in rows)
    return equations - (len(shifts) * (recurrence.degree + 1) - 1) >= SPARE


def _candidates(values: Sequence[Number], offset: int, field: Field, zeros: int) -> Iterator[Recurrence]:
    """Yield recurrences that fit the last terms, the cheapest searches first."""
    count, largest = len(values), max(_WINDOWS[-1] // field.ring.degree(), _WINDOWS[1])
    windows = [size for size in _WINDOWS if size < min(count - zeros, largest)] + [min(count - zeros, largest)]
    if count - zeros <= _WINDOWS[1]:
        windows += [count - zeros + min(zeros, 4), *(count - zeros - skip for skip in (1, 2, 3, 5, _EXCEPTIONS))]
    elif count - zeros <= largest:
        windows.append(count - zeros - _EXCEPTIONS)
    first = max(count - max(windows), 0)
    system, ring = System([values[first:]], offset + first, field.ring), polynomials(field.ring, "n")
    for window in dict.fromkeys(windows):
        for order, degree in _shapes(window):
            columns = [Column(0, i, k) for k in range(degree + 1) for i in range(order + 1)]
            found = system.relation(columns, range(offset + count - window, offset + count - order))
            if found is not None:
                rows = collect({(c.shift, c.power): value for c, value in found.items()}, ring)
                yield Recurrence(rows, field).primitive().trimmed()[0]


def _shapes(count: int) -> Iterator[tuple[int, int]]:
    """Yield the maximal orders and degrees that ``count`` terms can confirm; thinned out if there are many."""

    def degree(order: int) -> int:
        return (count - order - SPARE + 1) // (order + 1) - 1

    last = 0
    for order in range(1, count):
        spaced = count <= _WINDOWS[1] or 3 * order >= 4 * last or degree(order) == 0
        if spaced and degree(order) > max(degree(order + 1), -1):
            last = order
            yield order, degree(order)
