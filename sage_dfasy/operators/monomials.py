"""The coefficients of ``(1 - z)^-alpha * log(1/(1 - z))^k``, as an exact sequence."""

from __future__ import annotations

import math

from ..arithmetic.balls import Number, polynomials
from ..arithmetic.fields import Field
from .linear import Recurrence
from .terms import ExactSequence

MAX_LOG = 40
MAX_ALPHA = 500


def monomial_sequence(alpha: Number, log: int, field: Field) -> ExactSequence:
    """
    Return the sequence, which the power ``log + 1`` of ``(1 - z)*D - alpha`` annihilates.

    EXAMPLES::

        sage: from sage_dfasy.arithmetic.fields import RATIONALS
        sage: from sage_dfasy.operators.monomials import monomial_sequence
        sage: monomial_sequence(1, 1, RATIONALS).terms(0, 5)
        [0, 1, 3/2, 11/6, 25/12]
    """
    ring = polynomials(field.ring, "n")
    n, rows = ring.gen(), [ring.one()]
    for _ in range(log + 1):
        rows = [(n + 1) * lower(n + 1) - (n + alpha) * same for lower, same in zip([0 * n, *rows], [*rows, 0 * n])]
    binomial, terms = ring.one(), []  # the coefficient for the exponent alpha + n, as a polynomial in n
    for index in range(log + 1):
        terms.append(binomial[log] * math.factorial(log))
        binomial *= (n + alpha + index) * ~field.ring(index + 1)
    return ExactSequence(Recurrence(rows, field), 0, terms)


def as_monomial(sequence: ExactSequence) -> tuple[Number, int] | None:
    """
    Return the ``alpha`` and ``log`` for which :func:`monomial_sequence` gives this sequence, if there are any.

    EXAMPLES::

        sage: from sage_dfasy.arithmetic.fields import RATIONALS
        sage: from sage_dfasy.operators.monomials import as_monomial, monomial_sequence
        sage: as_monomial(monomial_sequence(1/2, 2, RATIONALS))
        (1/2, 2)
    """
    order, trailing = sequence.recurrence.order, sequence.recurrence.coefficients[0]
    if sequence.offset or not 1 <= order == trailing.degree() <= MAX_LOG + 1:
        return None
    alpha = trailing[order - 1] / (order * trailing[order])  # the trailing coefficient is (n + alpha)^order
    if abs(sequence.field.ball(alpha, 53)) > MAX_ALPHA + 1:
        return None
    found = monomial_sequence(alpha, order - 1, sequence.field)
    same = found.recurrence.coefficients == sequence.recurrence.coefficients and found.initial == sequence.initial
    return (alpha, order - 1) if same else None
