"""Guess the working precision that summing a series needs. Nothing here affects rigour."""

from __future__ import annotations

import math
from collections.abc import Callable
from typing import TypeVar

from ..arithmetic.balls import whole_words
from ..errors import PrecisionError
from .singular_points import SingularPoint

Result = TypeVar("Result")


def rate(distance: float, convergence_radius: float) -> float:
    """Return the bits gained by each term of a series."""
    return max(0.2, math.log2(convergence_radius / distance))


def lost_bits(singular: SingularPoint, centre: complex, distance: float, terms: float) -> int:
    """
    Estimate how much the radii grow over some terms of a series at ``centre``, summed at ``distance`` from it.

    They obey the recurrence of the leading coefficient, but with the absolute values of its coefficients.
    """
    roots = [(1 + 0j, singular.multiplicity), *zip(singular.other_points, singular.other_multiplicities)]
    roots.append((0j, singular.ode.leading.valuation()))
    coefficients = [1 + 0j]
    for root, multiplicity in roots:
        for _ in range(multiplicity if root != centre else 0):
            factor = distance / (centre - root)
            coefficients = [a + factor * b for a, b in zip([*coefficients, 0j], [0j, *coefficients])]
    sizes = [abs(c.real) + abs(c.imag) for c in coefficients[1:]]
    loss = 0.0
    while sum(size * 2 ** (-loss * k) for k, size in enumerate(sizes, 1)) > 1 and loss < 16:
        loss += 0.125
    return math.ceil(loss * terms)


def with_guard_bits(compute: Callable[[int], Result], prec: int, lost: int = 0) -> Result:
    """
    Call ``compute(working precision)``, with more and more guard bits until it succeeds.

    EXAMPLES::

        sage: from sage_dfasy.continuation.rounding import with_guard_bits
        sage: with_guard_bits(ComplexBallField, 53)
        Complex ball field with 128 bits of precision
    """
    guard = 64 + lost
    while True:
        try:
            return compute(whole_words(prec + guard))
        except PrecisionError:
            if guard > 40 * (prec + 400):
                raise
            guard = max(2 * guard, prec // 2)
