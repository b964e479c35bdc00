"""Prove that a series converges, although its equation may have divergent solutions (Lemma 2.16)."""

from __future__ import annotations

import math

from sage.rings.integer_ring import ZZ

from ..arithmetic.balls import Number, polynomials
from .algebraic_series import guess_equation
from .conversion import to_ode
from .linear import Recurrence
from .minimisation import determining_index, first_nonzero_index, unknowns
from .relations import HELD_OUT
from .terms import ExactSequence

_MAX_INDEX = 2000  # of a term that the proof compares
_SAMPLE = 16  # terms
_MAX_BITS = 40  # that the denominators gain with each term; a guess from taller ones takes minutes


def _rescaled(sequence: ExactSequence, exponent: int, shift: int | None) -> ExactSequence:
    """Return ``a(n)/n!^exponent`` for ``n >= 0``, times ``n + shift`` unless that is ``None``."""
    recurrence, start = sequence.recurrence, max(sequence.offset, 0)
    n, order, rows = recurrence.ring.gen(), recurrence.order, []
    for i, p in enumerate(recurrence.coefficients):
        rising = range(1, i + 1) if exponent > 0 else range(i + 1, order + 1)
        weights = [] if shift is None else [n + k + shift for k in range(order + 1) if k != i]
        rows.append(p * math.prod((n + k) ** abs(exponent) for k in rising) * math.prod(weights))
    terms = enumerate(sequence.terms(start, max(sequence.takeover, 1) + order), start)
    scaled = [term / ZZ(k).factorial() ** exponent * (1 if shift is None else k + shift) for k, term in terms]
    return ExactSequence(Recurrence(rows, sequence.field), start, scaled)


def _slope(sequence: ExactSequence, first: int, length: int) -> list[Number]:
    """Return the first terms of ``z*f'/f``, where ``first`` is the valuation of ``f``."""
    series = polynomials(sequence.field.ring, "z")(sequence.terms(first, first + length))
    slope = (series.derivative() << 1)._mul_trunc_(series.inverse_series_trunc(length), length) + first
    return slope.padded_list(length)


def _is_exponential(sequence: ExactSequence) -> bool:
    """Return ``True`` only if the logarithmic derivative of the generating function is algebraic."""
    ode = to_ode(sequence)
    stop = determining_index(sequence, ode)
    first = None if stop is None or stop > _MAX_INDEX else first_nonzero_index(sequence, stop)
    if stop is None or first is None:
        return False
    size = unknowns(sequence, 1)
    length = max(size + 2 * HELD_OUT, stop - first)
    if any(term.denominator().nbits() > _SAMPLE * _MAX_BITS for term in _slope(sequence, first, _SAMPLE)):
        return False
    equation = guess_equation(_slope(sequence, first, length), sequence.field, 1, size)
    return equation is not None and equation.solves_riccati(ode)


def is_of_gevrey_order(sequence: ExactSequence, exponent: int) -> bool:
    """
    Return ``True`` only if ``abs(a(n)) <= K^n * n!^exponent`` for some ``K`` and all large ``n``.

    EXAMPLES::

        sage: from sage_dfasy import catalog
        sage: from sage_dfasy.operators.convergence import is_of_gevrey_order
        sage: [is_of_gevrey_order(catalog.involutions()._exact, exponent) for exponent in (0, 1)]
        [False, True]
    """
    if max(sequence.offset, sequence.takeover) > _MAX_INDEX:
        return False
    # The weights differentiate, which removes a constant that was added, or a first term that was dropped.
    return any(_is_exponential(_rescaled(sequence, exponent, shift)) for shift in (None, 0, 1))
