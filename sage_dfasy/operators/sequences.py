"""New exact sequences from old ones. Each recurrence is proved, from the index at which the result says it holds."""

from __future__ import annotations

from collections.abc import Iterator, Sequence

from sage.rings.rational_field import QQ

from ..arithmetic.balls import Number, Polynomial
from ..arithmetic.embeddings import common_field, export, simplest
from ..arithmetic.fields import Field, integer_roots
from ..errors import UnsupportedError
from .dependencies import first_dependency
from .guessing import first_valid_index
from .linear import DifferentialOperator, Recurrence
from .minimisation import REACH
from .terms import ExactSequence


def in_common_field(
    sequences: Sequence[ExactSequence], numbers: Sequence[Number] = ()
) -> tuple[Field, list[ExactSequence], list[Number]]:
    """
    Return a field for the sequences and for numbers of ``QQbar``, and all of them in it.

    EXAMPLES::

        sage: from sage_dfasy.operators.sequences import ExactSequence, Recurrence, in_common_field
        sage: powers = ExactSequence(Recurrence([-2, 1]), 0, [1])
        sage: in_common_field([powers], [QQbar(2).sqrt()])[0].ring.degree()
        2
    """
    numbers = [simplest(number) for number in numbers]
    fields = {id(one.field.ring): one.field for one in sequences if one.field.ring is not QQ}
    if len(fields) <= 1 and all(number.parent() is QQ for number in numbers) and fields:
        (field,) = fields.values()
        if all(one.field.ring is QQ or one.field.generator == field.generator for one in sequences):
            moved = [_mapped(one, field, field.ring.gen()) for one in sequences]
            return field, moved, [field.ring(number) for number in numbers]
    field, images = common_field([*(one.field.generator.to_sage() for one in sequences), *numbers])
    return field, [_mapped(one, field, image) for one, image in zip(sequences, images)], images[len(sequences) :]


def _mapped(sequence: ExactSequence, field: Field, generator: Number) -> ExactSequence:
    if sequence.field is field or field.ring is QQ:
        return sequence

    def image(element: Number) -> Number:
        return field.ring(export(element, sequence.field, generator))

    def rows(coefficients: Sequence[Polynomial]) -> list[list[Number]]:
        return [list(map(image, p.list())) for p in coefficients]

    ode = sequence.ode and DifferentialOperator(rows(sequence.ode.coefficients), field)
    recurrence = Recurrence(rows(sequence.recurrence.coefficients), field)
    return ExactSequence(recurrence, sequence.offset, map(image, sequence.initial), sequence.start, ode)


def with_first_terms(sequence: ExactSequence, offset: int, terms: Sequence[Number]) -> ExactSequence:
    """
    Return the sequence that starts with ``terms`` at ``offset``, and goes on as the given one.

    EXAMPLES::

        sage: from sage_dfasy.operators.sequences import ExactSequence, Recurrence, with_first_terms
        sage: powers = ExactSequence(Recurrence([-2, 1]), 0, [1])
        sage: with_first_terms(powers, 0, [QQ(7)]).terms(0, 4)
        [7, 2, 4, 8]
    """
    if offset == sequence.offset and not terms:
        return sequence
    _, (sequence,), values = in_common_field([sequence], terms)
    begin, recurrence = offset + len(values), sequence.recurrence
    initial = [*values, *sequence.terms(begin, max(begin, sequence.takeover) + recurrence.order)]
    dropped = sequence.terms(sequence.offset, max(offset, sequence.offset))
    ode = None if terms or any(dropped) else sequence.ode
    return ExactSequence(recurrence, offset, initial, first_valid_index(recurrence, initial, offset), ode)


def shifted(sequence: ExactSequence, shift: int, offset: int | None = None) -> ExactSequence:
    """
    Return ``n -> a(n + shift)``, from ``offset`` on if the sequence reaches back that far.

    EXAMPLES::

        sage: from sage_dfasy.operators.sequences import ExactSequence, Recurrence, shifted
        sage: powers = ExactSequence(Recurrence([-2, 1]), 0, [1])
        sage: shifted(powers, 2, 0).terms(0, 3)
        [4, 8, 16]
    """
    index = sequence.recurrence.ring.gen() + shift
    recurrence = Recurrence([p(index) for p in sequence.recurrence.coefficients], sequence.field)
    moved = ExactSequence(recurrence, sequence.offset - shift, sequence.initial, sequence.start - shift)
    return moved if offset is None or offset <= moved.offset else with_first_terms(moved, offset, [])


def section(sequence: ExactSequence, period: int, residue: int) -> ExactSequence:
    """
    Return the sequence ``a(period*n + residue)`` (Lemma 8.9).

    EXAMPLES::

        sage: from sage_dfasy.operators.sequences import ExactSequence, Recurrence, section
        sage: powers = ExactSequence(Recurrence([-2, 1]), 0, [1])
        sage: section(powers, 3, 1).terms(0, 3)
        [2, 16, 128]
    """
    recurrence = sequence.reduced_recurrence
    ring, order = recurrence.ring, recurrence.order
    denominators = []

    def terms() -> Iterator[dict[int, Polynomial]]:
        # A window of terms from a(m + step) on, as combinations of those from a(m) on, over one denominator.
        window, bottom = [[ring(int(i == j)) for j in range(order)] for i in range(order)], ring.one()
        for step in range(period * order + 1):
            if step % period == 0:
                denominators.append(bottom)
                yield {j: p for j, p in enumerate(window[0] if window else []) if p}
            *lower, leading = (p(ring([residue + step, period])) for p in recurrence.coefficients)
            last = [-sum((p * row[j] for p, row in zip(lower, window)), ring.zero()) for j in range(order)]
            window, bottom = [[leading * p for p in row] for row in window[1:]] + [last], bottom * leading

    multipliers = first_dependency(terms(), ring)
    if multipliers is None:
        raise AssertionError("more terms than the order are independent")
    found = Recurrence([m * d for m, d in zip(multipliers, denominators)], sequence.field)
    offset, proved = (-((residue - index) // period) for index in (sequence.offset, sequence.reduced_start))
    # Past the roots of the leading coefficient, no common factor vanishes either.
    takeover = max([offset, proved, *(root + 1 for root in integer_roots(found.leading))])
    if takeover > offset + REACH:
        raise UnsupportedError("the recurrence of a residue class starts too late")
    values = sequence.terms(period * offset + residue, period * (takeover + found.order) + residue)
    return ExactSequence(found.primitive(), offset, values[::period])
