"""
A recurrence from fewer terms than it has coefficients: the one with the shortest coefficients.

See Kauers and Koutschan, *Guessing with little data* (ISSAC 2022). Some recurrence always fits so few terms, so the
shortest must also predict terms that it has not seen.
"""

from __future__ import annotations

from collections.abc import Iterator, Sequence
from typing import Any

from sage.libs.pari import pari
from sage.rings.integer_ring import ZZ
from sage.rings.rational_field import QQ

from ..arithmetic.balls import Rational, polynomials
from ..progress import report
from .linear import Recurrence

UNSEEN = 2  # terms that the recurrence must predict
_MISS = 24  # bits by which each rival must miss those terms, in all
_UNKNOWNS = 64
_BITS = 1500  # of a term
_WORK = 10**9  # the sum of unknowns^3 * equations * bits, roughly, over all lattices


def short_recurrences(values: Sequence[Rational], offset: int) -> Iterator[Recurrence]:
    """
    Yield recurrences that are found from all but the last values, and predict those.

    EXAMPLES::

        sage: from sage_dfasy.operators.lattice_guessing import short_recurrences
        sage: franel = [QQ(sum(binomial(n, k)^3 for k in range(n + 1))) for n in range(12)]
        sage: next(short_recurrences(franel, 0))
        Recurrence([-8*n^2 - 16*n - 8, -7*n^2 - 21*n - 16, n^2 + 4*n + 4])
    """
    bits, work = max(value.height().nbits() for value in values), 0
    origin = offset if abs(offset) <= 8 else 0  # from a large index, polynomials are short only if they are shifted
    for order, degree in _shapes(len(values)) if bits <= _BITS else ():
        unknowns, equations = (order + 1) * (degree + 1), len(values) - order
        work += unknowns**3 * equations * (bits + 4 * degree + 20)
        if work > _WORK:
            return
        report("reducing lattices", work * 100 // _WORK, 100)
        shift = origin + order // 2
        rows = [_row(values[k : k + order + 1], k + shift, degree) for k in range(equations)]
        seen = min(equations - UNSEEN, unknowns - 1)  # leaves a rival; the first term is often an exception
        vector = _shortest(rows[1:seen], rows[seen:])
        if vector is not None:
            ring = polynomials(QQ, "n")
            basis = [ring.one()]
            for j in range(1, degree + 1):
                basis.append(basis[-1] * (ring.gen() - offset + shift + j) / j)
            yield Recurrence([sum(c * b for c, b in zip(vector[i :: order + 1], basis)) for i in range(order + 1)])


def _shapes(count: int) -> list[tuple[int, int]]:
    """Return the orders and degrees that linear algebra cannot confirm, and that are not hopeless, smallest first."""
    shapes = [
        (order, degree)
        for order in range(1, count - UNSEEN - 2)
        for degree in range(_UNKNOWNS // (order + 1))
        if count - order - 4 < (order + 1) * (degree + 1) <= 2 * (count - order - UNSEEN) and order + degree > 1
    ]
    return sorted(shapes, key=lambda shape: (shape[0] + 1) * (shape[1] + 1))


def _row(window: Sequence[Rational], n: int, degree: int) -> Any:
    """Return an equation in coprime integers. In the basis ``binomial(n + j, j)``, coefficients tend to be short."""
    row = pari([ZZ(n + j).binomial(j) * value for j in range(degree + 1) for value in window])
    return row / row.content() if any(window) else row


def _shortest(fitted: list[Any], unseen: list[Any]) -> list[Rational] | None:
    """Return the shortest solution of ``fitted``, if it solves ``unseen`` and the other short ones are far from it."""
    if not fitted:
        return None
    basis = pari(fitted).Col().matconcat().matkerint()
    misses = [[ZZ(entry) for entry in column] for column in pari(unseen).Col().matconcat() * basis]
    rivals = [sum(entry.nbits() for entry in miss) for miss in misses if any(miss)]
    if any(misses[0]) or min(rivals, default=0) < _MISS:
        return None
    return [QQ(entry) for entry in basis[0]]
