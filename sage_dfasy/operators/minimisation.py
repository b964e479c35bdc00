"""Smaller operators for a given solution: guessed from terms, then proved."""

from __future__ import annotations

from ..arithmetic.fields import integer_roots
from .conversion import integer_exponents, to_recurrence
from .division import common_right_factor, differentiated
from .guessing import first_valid_index
from .linear import DifferentialOperator, Recurrence
from .relations import HELD_OUT, Column, System, collect, least_relation
from .terms import ExactSequence

REACH = 20_000  # no proof unrolls more terms than this
_UNKNOWNS = (160, 400, 900)  # by effort
_LINEAR_UNKNOWNS = 60


def unknowns(sequence: ExactSequence, effort: int) -> int:
    """Return the number of coefficients that a guess may have."""
    return max(_UNKNOWNS[min(max(effort, 1), len(_UNKNOWNS)) - 1] // int(sequence.field.ring.degree()), 24)


def nonsingular_index(sequence: ExactSequence) -> int:
    """Return an index from which the reduced recurrence also runs backwards, save for roots out of reach."""
    start = sequence.reduced_start
    roots = integer_roots(sequence.reduced_recurrence.coefficients[0])
    return max([start, *(root + 1 for root in roots if root < start + REACH)])


def holds_from(sequence: ExactSequence, recurrence: Recurrence) -> int | None:
    """
    Return the least index from which ``recurrence`` holds, or ``None`` if none is proved (Lemma 2.2).

    EXAMPLES::

        sage: from sage_dfasy.operators.linear import Recurrence
        sage: from sage_dfasy.operators.minimisation import holds_from
        sage: from sage_dfasy.operators.terms import ExactSequence
        sage: powers = ExactSequence(Recurrence([2, -3, 1]), 0, [1, 2])
        sage: holds_from(powers, Recurrence([-2, 1])), holds_from(powers, Recurrence([-1, 1]))
        (0, None)
    """
    known = sequence.reduced_recurrence
    factor = common_right_factor(known, recurrence)
    start = max([nonsingular_index(sequence), *(root + 1 for root in integer_roots(factor.leading))])
    if start > sequence.reduced_start + REACH:
        return None
    if first_valid_index(factor, sequence.terms(start, start + known.order), start) > start:
        return None
    return first_valid_index(recurrence, sequence.terms(sequence.offset, start + recurrence.order), sequence.offset)


def smaller_recurrence(sequence: ExactSequence, effort: int = 1) -> ExactSequence | None:
    """
    Return the same sequence with a recurrence of lower order, the least that is found, or ``None``.

    EXAMPLES::

        sage: from sage_dfasy.operators.linear import Recurrence
        sage: from sage_dfasy.operators.minimisation import smaller_recurrence
        sage: from sage_dfasy.operators.terms import ExactSequence
        sage: smaller_recurrence(ExactSequence(Recurrence([2, -3, 1]), 0, [1, 2])).recurrence
        Recurrence([-2, 1])
    """
    known, field = sequence.reduced_recurrence, sequence.field
    if known.order == 0:
        return None
    size, start = max(unknowns(sequence, effort), 2 * known.order), nonsingular_index(sequence)
    system = System([sequence.terms(start, start + size + 2 * HELD_OUT + known.order)], start, field.ring)
    found = least_relation(system, lambda shift, power: Column(0, shift, power), known.order - 1, start, size)
    if found is None:
        return None
    guess = Recurrence(collect({(c.shift, c.power): value for c, value in found.items()}, known.ring), field)
    factor = common_right_factor(known, guess)
    first = holds_from(sequence, factor)
    if first is None:
        return None
    takeover = max([first, *(root + 1 for root in integer_roots(factor.leading))])
    initial = sequence.terms(sequence.offset, takeover + factor.order)
    return ExactSequence(factor, sequence.offset, initial, first, sequence.ode)


def determining_index(sequence: ExactSequence, ode: DifferentialOperator) -> int | None:
    """Return an index past every valuation that a Laurent series solution can have, or ``None`` if out of reach."""
    index = max([sequence.offset, *(exponent + 1 for exponent in integer_exponents(ode))])
    return index if index <= sequence.takeover + REACH else None


def first_nonzero_index(sequence: ExactSequence, stop: int) -> int | None:
    """Return the index of the first nonzero term below ``stop``, or ``None``."""
    fractions = enumerate(sequence.fractions(sequence.offset, stop), sequence.offset)
    return next((index for index, (top, _) in fractions if top), None)


def smaller_ode(sequence: ExactSequence, ode: DifferentialOperator, effort: int = 1) -> DifferentialOperator | None:
    """
    Return an operator of lower order than ``ode`` that annihilates ``sum(a(n)*z^n for n >= offset)``, or ``None``.

    ``ode`` must annihilate that series (Lemma 2.3). The order is 0 for the zero series.

    EXAMPLES::

        sage: from sage_dfasy.operators.linear import DifferentialOperator, Recurrence
        sage: from sage_dfasy.operators.minimisation import smaller_ode
        sage: from sage_dfasy.operators.terms import ExactSequence
        sage: exponential = ExactSequence(Recurrence([[-1], [1, 1]]), 0, [1])
        sage: smaller_ode(exponential, DifferentialOperator([-1, 0, 1]))
        DifferentialOperator([-1, 1])
    """
    stop, offset, field = determining_index(sequence, ode), sequence.offset, sequence.field
    if ode.order == 0 or stop is None:
        return None
    first = first_nonzero_index(sequence, stop)
    if first is None:
        return DifferentialOperator([[1]], field)
    size = max(unknowns(sequence, effort), 2 * ode.order)
    system = System([sequence.terms(first, first + size + 2 * HELD_OUT)], first, field.ring)
    found = least_relation(system, lambda power, delay: Column(0, -delay, power), ode.order - 1, first, size)
    if found is None:
        return None
    # n^k * a(n - j) is the coefficient of z^n in (z*D)^k applied to z^j * f.
    *lower, top = collect({(c.power, -c.shift): value for c, value in found.items()}, ode.ring)
    guess = [top]
    for multiplier in reversed(lower):
        guess = [p << 1 for p in differentiated(guess)]
        guess[0] += multiplier
    factor = common_right_factor(ode, DifferentialOperator(guess, field))
    recurrence = to_recurrence(factor)
    padded, before = [field.ring.zero()] * recurrence.order + sequence.terms(offset, stop), offset - recurrence.order
    return factor if first_valid_index(recurrence, padded, before) == before else None


def linear_recurrence(sequence: ExactSequence) -> tuple[Recurrence, int] | None:
    """
    Return a recurrence of degree 1, and an index from which it is proved.

    EXAMPLES::

        sage: from sage_dfasy import catalog
        sage: from sage_dfasy.operators.minimisation import linear_recurrence
        sage: linear_recurrence(catalog.motzkin()._exact)[0].order
        2
    """
    if sequence.reduced_recurrence.degree <= 1:
        return sequence.reduced_recurrence, sequence.reduced_start
    start = nonsingular_index(sequence) + 8
    system = System([sequence.terms(start, start + 2 * (_LINEAR_UNKNOWNS + HELD_OUT))], start, sequence.field.ring)
    found = least_relation(system, lambda power, shift: Column(0, shift, power), 1, start, _LINEAR_UNKNOWNS)
    if found is None:
        return None
    rows = collect({(c.shift, c.power): value for c, value in found.items()}, sequence.recurrence.ring)
    recurrence = Recurrence(rows, sequence.field).trimmed()[0]
    first = holds_from(sequence, recurrence) if recurrence.order else None
    return None if first is None else (recurrence, first)
