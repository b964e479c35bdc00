"""The constant of a recurrence of order one, from values of the Gamma function (Lemma 4.16)."""

from __future__ import annotations

from ..arithmetic.balls import Ball, complex_balls, whole_words
from ..errors import PrecisionError
from ..operators.terms import ExactSequence
from .blocks import Block


def constant(sequence: ExactSequence, block: Block, prec: int) -> Ball:
    """Return the limit of the sequence over the growth of its only block."""
    trailing, leading = sequence.reduced_recurrence.coefficients
    start, field = sequence.reduced_start, sequence.field
    roots = [(root, sign * count) for p, sign in ((trailing, 1), (leading, -1)) for root, count in field.roots(p)]
    working = whole_words(prec + 48)
    while working < 64 * (prec + 100):
        ring = complex_balls(working)
        result = sequence.balls(start, start + 1, working)[0] * block.growth.base.ball(working) ** -start
        for root, count in roots:
            value = (ring(start) - root.ball(working)).rgamma()  # exactly zero if the sequence ends in zeros
            result *= value**count
        if result.is_zero() or result.accuracy() >= prec + 8:
            return result
        working *= 2
    raise PrecisionError("a value of the Gamma function did not reach the precision asked for")
