"""
Take the largest solutions out of the terms, where they are true ones and dwarf all the others.

In ``n!/e + (-1)^n/n + ...``, the second constant hides behind as many digits as ``n!`` has. Only this subtraction needs
them. The coordinates are linear in the terms, so any combination may be taken out and added back.
"""

from __future__ import annotations

from itertools import takewhile

from sage.matrix.matrix_space import MatrixSpace
from sage.rings.rational_field import QQ

from ..arithmetic.balls import Ball, ball_polynomials, complex_balls, invert
from ..errors import PrecisionError
from ..operators.terms import ExactSequence
from .blocks import Block


def _column(block: Block, position: int, start: int, count: int, prec: int) -> list[Ball]:
    """Return a true solution from ``start`` on, over its growth at ``start``. All its exponents are integers."""
    ring, growth, length = complex_balls(prec), block.growth, block.solutions[position][0].degree() + 1
    entries = block.family.solutions(length)[position][:length]
    series = ball_polynomials(prec)([block.field.ball(entry[0], prec) if entry else ring.zero() for entry in entries])
    power, result, scale = int(QQ(block.family.power)), [], ring.one()
    for n in map(ring, range(start, start + count)):
        result.append(scale * series(~n))
        scale *= growth.base.ball(prec) * (n + 1) ** int(growth.factorial) * ((n + 1) / n) ** power
    return result


def taken_out(
    sequence: ExactSequence, blocks: list[Block], first: int, start: int, prec: int
) -> tuple[dict[tuple[int, int], Ball], list[Ball]]:
    """Return the parts of the true solutions that lead from the block ``first`` on, and what is left of the window."""
    leading = takewhile(lambda i: all(blocks[i].is_exact), range(first, len(blocks)))
    places = [(i, j) for i in leading for j in range(len(blocks[i].solutions))]
    ring, order, count = complex_balls(prec), sequence.reduced_recurrence.order, len(places)
    rows = list(zip(*(_column(blocks[i], j, start, order, prec) for i, j in places)))
    terms = sequence.balls(start, start + order, prec)
    inverse = invert(MatrixSpace(ring, count)([entry for row in rows[:count] for entry in row]))
    if inverse is None:
        raise PrecisionError("the true solutions are too close to one another")
    parts = [part.squash() for part in (inverse * MatrixSpace(ring, count, 1)(terms[:count])).list()]
    return dict(zip(places, parts)), [term - sum(a * b for a, b in zip(row, parts)) for term, row in zip(terms, rows)]
