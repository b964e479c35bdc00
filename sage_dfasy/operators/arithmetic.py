"""Sums, products, quotients and subsequences, each with the least recurrence that is found."""

from __future__ import annotations

import math
from collections import Counter
from collections.abc import Sequence
from itertools import accumulate

from sage.rings.rational_field import QQ

from ..arithmetic.balls import Number
from ..arithmetic.embeddings import common_field
from ..arithmetic.fields import integer_roots
from ..errors import InputError, UnsupportedError
from ..limits import Limit
from .closure import Monomial, polynomial_sequence
from .linear import DifferentialOperator, Recurrence
from .minimisation import REACH
from .reduction import determined, minimised
from .sequences import in_common_field, section, shifted
from .terms import ExactSequence

POWER = Limit("the size of the exponent", 1000)
STEP = Limit("step", 1000)
ORDER = Limit("the order of the recurrence of the result", 80)
DEGREE = Limit("the degree of the recurrence of the result", 1000)
SIZE = Limit("the estimated number of coefficients in the recurrence of the result", 12_000)


def constant(value: Number, offset: int) -> ExactSequence:
    """
    Return the constant sequence from ``offset`` on.

    EXAMPLES::

        sage: from sage_dfasy.operators.arithmetic import constant
        sage: constant(1/2, 3).terms(3, 6)
        [1/2, 1/2, 1/2]
    """
    field, terms = common_field([value])
    return ExactSequence(Recurrence([[-1], [1]], field), offset, terms)


def _check_size(order: int, degree: int) -> None:
    for limit, amount in ((ORDER, order), (DEGREE, degree), (SIZE, order * degree)):
        if amount > limit.most:
            raise UnsupportedError(f"{limit.subject} may be {amount}, past the limit of {limit.most}")


def _closure(monomials: Sequence[Monomial], order: int, start: int | None = None) -> ExactSequence:
    found = polynomial_sequence(monomials, order, start)
    if found is None:
        raise UnsupportedError(f"the recurrence of the result takes over too late, past the limit of {REACH} terms")
    return found


def unreduced_combination(summands: Sequence[tuple[int, ExactSequence]], start: int | None = None) -> ExactSequence:
    """
    Return a sum of integer multiples of sequences, with the recurrence of Lemma 2.10 as it comes.

    EXAMPLES::

        sage: from sage_dfasy.operators.arithmetic import constant, unreduced_combination
        sage: unreduced_combination([(1, constant(5, 0)), (-2, constant(2, 1))]).terms(1, 4)
        [1, 1, 1]
    """
    _, sequences, _ = in_common_field([sequence for _, sequence in summands])
    shapes = {one.reduced_recurrence.coefficients: one.reduced_recurrence for one in sequences}.values()
    order = sum(shape.order for shape in shapes)
    _check_size(order, sum(shape.degree * (order - shape.order + 1) for shape in shapes))
    monomials = [(multiplier, [(one, 0)]) for (multiplier, _), one in zip(summands, sequences)]
    return _closure(monomials, order, start)


def linear_combination(summands: Sequence[tuple[int, ExactSequence]]) -> ExactSequence:
    """
    Return a sum of integer multiples of sequences, from the first index that they share.

    EXAMPLES::

        sage: from sage_dfasy import catalog
        sage: from sage_dfasy.operators.arithmetic import linear_combination
        sage: linear_combination([(1, catalog.catalan()._exact), (-1, catalog.catalan()._exact)]).recurrence
        Recurrence([1])
    """
    return minimised(unreduced_combination(summands))


def product(powers: Sequence[tuple[ExactSequence, int]]) -> ExactSequence:
    """
    Return a product of integer powers of sequences, term by term (Lemma 2.10).

    EXAMPLES::

        sage: from sage_dfasy import catalog
        sage: from sage_dfasy.operators.arithmetic import product
        sage: product([(catalog.fibonacci()._exact, 2), (catalog.factorial()._exact, -1)]).terms(0, 5)
        [0, 1, 1/2, 2/3, 3/8]
    """
    exponents: Counter[ExactSequence] = Counter()
    for sequence, exponent in powers:
        exponents[sequence if exponent >= 0 else reciprocal(sequence)] += abs(exponent)
    offset = max(sequence.offset for sequence in exponents)
    if not any(exponents.values()):
        return constant(QQ(1), offset)
    _, sequences, _ = in_common_field(list(exponents))
    factors = list(zip(sequences, exponents.values()))
    shapes = [(one.reduced_recurrence, k) for one, k in factors]
    order = math.prod(math.comb(shape.order + k - 1, k) for shape, k in shapes if k)
    # Each shift past the order of a factor brings in its coefficients once more, and so does each row of the system.
    wide = [(shape, k) for shape, k in shapes if shape.order > 1]
    is_twisted = sum(k for _, k in wide) < 2
    _check_size(
        order, sum(k * s.degree * (order - s.order + 1) * (1 if is_twisted else order // 4 + 1) for s, k in shapes)
    )
    found = _closure([(1, [(one, 0) for one, k in factors for _ in range(k)])], order, offset)
    return minimised(found, search=not is_twisted)


def reciprocal(sequence: ExactSequence) -> ExactSequence:
    """Return ``1/a(n)`` after the last zero, for a recurrence with only two terms (Lemma 2.13)."""
    if sum(map(bool, sequence.reduced_recurrence.coefficients)) > 2:
        sequence = minimised(sequence)
    recurrence, offset = sequence.reduced_recurrence, sequence.offset
    if sum(map(bool, recurrence.coefficients)) > 2:
        raise UnsupportedError(
            f"the divisor must be hypergeometric, but the least recurrence found for it has order {recurrence.order}; "
            "such a quotient is in general not P-recursive"
        )
    start = max([sequence.reduced_start, *(root + 1 for root in integer_roots(recurrence.coefficients[0]))])
    if start > offset + REACH:
        raise UnsupportedError(f"the divisor may have a zero later than the limit of {REACH} terms")
    terms = sequence.terms(offset, start + recurrence.order)
    first = max((k + 1 for k, term in enumerate(terms) if not term), default=0)
    if not recurrence.order or offset + first > start:
        raise InputError("the divisor is zero at infinitely many indices")
    inverse = Recurrence(recurrence.coefficients[::-1], sequence.field)
    return ExactSequence(inverse, offset + first, [~term for term in terms[first:]])


def subsequence(sequence: ExactSequence, step: int, start: int) -> ExactSequence:
    """
    Return ``a(step*n + start)``, from no lower an index than the sequence has, or than 0 if the step is above 1.

    EXAMPLES::

        sage: from sage_dfasy import catalog
        sage: from sage_dfasy.operators.arithmetic import subsequence
        sage: subsequence(catalog.fibonacci()._exact, 3, 0).recurrence
        Recurrence([-1, -4, 1])
    """
    if step == 1:
        return minimised(shifted(sequence, start, sequence.offset), search=False)
    recurrence = sequence.reduced_recurrence
    _check_size(recurrence.order, step * recurrence.order * recurrence.degree)
    moved, residue = divmod(start, step)
    return minimised(shifted(section(sequence, step, residue), moved, 0))


def partial_sums(sequence: ExactSequence) -> ExactSequence:
    """
    Return the sums of the terms up to ``n`` (Lemma 2.13).

    EXAMPLES::

        sage: from sage_dfasy.operators.arithmetic import constant, partial_sums
        sage: partial_sums(constant(2, 1)).terms(1, 5)
        [2, 4, 6, 8]
    """
    known, offset, ode = sequence.reduced_recurrence, sequence.offset, sequence.ode
    _check_size(known.order + 1, known.degree)
    zero = known.ring.zero()
    rows = [zero, *(p(known.ring.gen() + 1) for p in known.coefficients), zero]
    recurrence = Recurrence([lower - same for lower, same in zip(rows, rows[1:])], sequence.field)
    if ode is not None:  # it is applied to (1 - z) times the new series
        rows = [*ode.coefficients, ode.ring.zero()]
        columns = [rows[i] * ode.ring([1, -1]) - (i + 1) * rows[i + 1] for i in range(ode.order + 1)]
        ode = DifferentialOperator(columns, sequence.field).primitive()

    def values(stop: int) -> list[Number]:
        return list(accumulate(sequence.terms(offset, stop)))

    return minimised(determined(recurrence, offset, sequence.reduced_start - 1, values, ode))
