"""
Removing hypergeometric terms from a recurrence, at the price of one order each.

If ``t(n+1)/t(n) = u(n)/v(n)`` in lowest terms, then ``v(n)*S - u(n)`` annihilates ``t``. This is an identity of
rational functions times a product of powers and factorials, so it holds wherever those are defined.
"""

from __future__ import annotations

from .. import limits
from ..arithmetic.balls import Polynomial
from .forms import RING, Terms, fraction


def homogenize(rows: list[Polynomial], forcing: Terms) -> list[Polynomial]:
    """Return a homogeneous recurrence for the solutions of ``sum(rows[i](n) * a(n+i)) + forcing = 0``."""
    limits.SUMMANDS.check(len(forcing))
    limits.ORDER.check(len(rows) - 1 + len(forcing))
    following = RING.gen() + 1
    pending = [(coefficient, shape.ratio()) for shape, coefficient in forcing.items()]
    while pending:
        coefficient, ratio = pending.pop()
        top, bottom = fraction(coefficient(following) * ratio / coefficient)
        limits.DEGREE.check(max(top.degree(), bottom.degree()) + max(row.degree() for row in rows))
        rows = [
            fraction(bottom * lower(following) - top * same)[0]
            for lower, same in zip([RING.zero(), *rows], [*rows, RING.zero()])
        ]
        pending = [(bottom * other(following) * step - top * other, step) for other, step in pending]
        pending = [(other, step) for other, step in pending if other]
    scale = ~rows[-1].leading_coefficient()
    return [fraction(row * scale)[0] for row in rows]
