"""The ways to guess a sequence from its terms, in the order in which they are tried."""

from __future__ import annotations

from collections.abc import Callable, Iterable, Iterator, Sequence
from itertools import chain
from math import gcd
from typing import cast

from sage.rings.integer_ring import ZZ
from sage.rings.rational_field import QQ

from ..arithmetic.balls import Number, Rational
from ..arithmetic.fields import Field, integer_roots
from ..errors import InputError
from .guessing import failure, first_valid_index, fitted_sequence
from .lattice_guessing import short_recurrences
from .linear import Recurrence
from .minimisation import REACH, smaller_recurrence
from .sequences import shifted
from .series_guessing import series_solutions
from .terms import ExactSequence

_SERIES = 200  # terms that an equation of the generating function is fitted to
_LATTICE = 70  # terms past which lattices would be too large to help
_PADDED = 4  # the largest first index that a generating function keeps
_FACTORIAL = 1000  # the largest first index of an exponential generating function
_EXCEPTIONS = 2  # first terms on which a short recurrence may fail
_INTEGRAL = 20  # further terms that a short recurrence must keep integers, if the given ones are


def guess_sequence(terms: Iterable[Number], offset: int, field: Field, lattices: bool = True) -> ExactSequence:
    """
    Return a sequence that starts with ``terms``, by a recurrence that spare terms confirm.

    The recurrence may fail on a few first terms; ``start`` of the result says from where it holds.
    Reducing ``lattices`` saves terms, and costs up to a second.

    EXAMPLES::

        sage: from sage_dfasy.arithmetic.fields import RATIONALS
        sage: from sage_dfasy.operators.guessers import guess_sequence
        sage: guess_sequence([1, 1, 2, 5, 14, 42, 132, 429], 0, RATIONALS).recurrence
        Recurrence([-4*n - 2, n + 2])
    """
    values = [field.ring(term) for term in terms]
    found = fitted_sequence(values, offset, field) or _from_few(values, offset, field, lattices)
    if found is None:
        raise InputError(failure(len(values)))
    return found


def _from_few(values: list[Number], offset: int, field: Field, lattices: bool = True) -> ExactSequence | None:
    zeros = next((k for k, value in enumerate(values) if value), None)
    if zeros is None:
        return None
    rest, first = values[zeros:], offset + zeros
    for found in chain(
        _on_residue_class(rest, first, field, lattices),
        _by_series(rest, first, field),
        _by_lattice(rest, first, field) if lattices else (),
    ):
        fractions = found.fractions(first, first + len(rest))
        if all(top == value * bottom for (top, bottom), value in zip(fractions, rest)):
            return _restarted(found, values, offset)
    return None


def _restarted(found: ExactSequence, values: list[Number], offset: int) -> ExactSequence:
    """Start at ``offset``, with a recurrence of low order and no more initial terms than it needs."""
    if found.recurrence.order > 1 and found.recurrence.degree:
        found = smaller_recurrence(found) or found
    recurrence = found.reduced_recurrence
    terms = values + found.terms(offset + len(values), found.reduced_start + recurrence.order)
    start = first_valid_index(recurrence, terms, offset)
    return ExactSequence(recurrence, offset, terms[: _takeover(recurrence, start) + recurrence.order - offset], start)


def _takeover(recurrence: Recurrence, start: int) -> int:
    return max([start, *(root + 1 for root in integer_roots(recurrence.leading))])


def _solution(
    recurrence: Recurrence, term: Callable[[int], Number], offset: int, start: int
) -> Iterator[ExactSequence]:
    """Yield the sequence with these terms, whose recurrence holds from ``start``, unless it takes over too late."""
    takeover = _takeover(recurrence, start)
    if takeover <= offset + REACH:
        yield ExactSequence(recurrence, offset, map(term, range(offset, takeover + recurrence.order)), start)


def _on_residue_class(values: list[Number], offset: int, field: Field, lattices: bool) -> Iterator[ExactSequence]:
    """If only every ``step``-th term is not zero, guess from those."""
    step = gcd(*(k for k, value in enumerate(values) if value))
    if step < 2:
        return
    part, first = values[::step], offset // step
    found = fitted_sequence(part, first, field) or _from_few(part, first, field, lattices)
    if found is not None:
        ring = found.recurrence.ring
        rows = [ring.zero()] * (step * found.recurrence.order + 1)
        rows[::step] = [p((ring.gen() - offset % step) / step) for p in found.recurrence.coefficients]

        def term(n: int) -> Number:
            return field.ring.zero() if (n - offset) % step else found.term(n // step)

        yield from _solution(Recurrence(rows, field), term, offset, offset + step * (found.start - first))


def _by_series(values: list[Number], offset: int, field: Field) -> Iterator[ExactSequence]:
    values = values[: _SERIES // int(field.ring.degree())]
    for zeros in dict.fromkeys([0, offset if 0 < offset <= _PADDED else 0]):
        padding = [field.ring.zero()] * zeros
        for found in series_solutions(padding + values, field):
            yield shifted(found, zeros - offset)
        if 0 <= offset <= _FACTORIAL:
            divided = [value / ZZ(n).factorial() for n, value in enumerate(values, offset)]
            for found in series_solutions(padding + divided, field):
                yield from _times_factorial(shifted(found, zeros - offset))


def _times_factorial(sequence: ExactSequence) -> Iterator[ExactSequence]:
    rows, rising = list(sequence.recurrence.coefficients), sequence.recurrence.ring.one()
    for i in reversed(range(len(rows))):
        rows[i] *= rising
        rising *= rising.parent().gen() + i
    recurrence = Recurrence(rows, sequence.field)
    return _solution(recurrence, lambda n: sequence.term(n) * ZZ(n).factorial(), sequence.offset, sequence.start)


def _by_lattice(values: Sequence[Number], offset: int, field: Field) -> Iterator[ExactSequence]:
    if field.ring is not QQ or len(values) > _LATTICE:
        return
    stop, is_integral = offset + len(values), all(value in ZZ for value in values)
    for candidate in short_recurrences(cast("Sequence[Rational]", values), offset):
        recurrence = candidate.primitive().trimmed()[0]
        start = first_valid_index(recurrence, values, offset)
        needed = _takeover(recurrence, start) + recurrence.order - offset
        if recurrence.order and start <= offset + _EXCEPTIONS and needed <= len(values) - 2:
            found = ExactSequence(recurrence, offset, values[:needed], start)
            if not is_integral or all(term in ZZ for term in found.terms(stop, stop + _INTEGRAL)):
                yield found
