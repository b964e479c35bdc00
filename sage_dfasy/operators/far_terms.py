"""
Far terms of a rational sequence as balls, without their thousands of digits.

Balls that follow a recurrence step by step widen by some bits at each step. A tree of products of transition matrices
loses bits at its few levels only, so it leads to the start of a short run, and single steps do the rest.
"""

from __future__ import annotations

from collections.abc import Sequence
from functools import cached_property
from typing import Any

from sage.matrix.matrix_space import MatrixSpace
from sage.rings.integer_ring import ZZ

from ..arithmetic.balls import Ball, Matrix, Number, Polynomial, complex_balls
from ..progress import report
from .linear import Recurrence

_RUN = 256  # terms
_KEPT_LEVEL = 2  # of the tree; lower products are dropped once they are part of a higher one


def giant_step(recurrence: Recurrence, stride: int) -> tuple[list[Polynomial], Polynomial]:
    """
    Return the entries and the denominator of the matrix that moves a window of terms on by ``stride``, over ``ZZ``.

    EXAMPLES::

        sage: from sage_dfasy.operators.far_terms import Recurrence, giant_step
        sage: giant_step(Recurrence([[-1, -1], [2]]), 2)
        ([n^2 + 3*n + 2], 4)
    """
    coefficients, order = [p.numerator() for p in recurrence.coefficients], recurrence.order
    ring = coefficients[0].parent()
    rows, divisor = [[ring(int(i == j)) for j in range(order)] for i in range(order)], ring.one()
    for shift in range(stride):
        *lower, leading = (p(ring([shift, 1])) for p in coefficients)
        last = [-sum((p * row[j] for p, row in zip(lower, rows) if p), ring.zero()) for j in range(order)]
        rows, divisor = [[leading * p for p in row] for row in rows[1:]] + [last], divisor * leading
    return [p for row in rows for p in row], divisor


class FarTerms:
    """The solution of a recurrence over ``QQ`` that has the terms ``first`` from the index ``origin`` on."""

    def __init__(self, recurrence: Recurrence, origin: int, first: Sequence[Number]) -> None:
        self._recurrence, self._rows = recurrence, [p.numerator() for p in recurrence.coefficients]
        self._origin, self._first, self._order = origin, list(first), recurrence.order
        self._stride = 64 if recurrence.degree * recurrence.order <= 8 else 32
        self._products: dict[int, dict[tuple[int, int], Matrix]] = {}

    @cached_property
    def _giant_step(self) -> tuple[list[Polynomial], Polynomial]:
        return giant_step(self._recurrence, self._stride)

    def _product(self, level: int, position: int, space: Any) -> Matrix:
        """Return the transition over the runs from ``position * 2^level`` to ``(position + 1) * 2^level``."""
        ring = space.base_ring()
        known = self._products[ring.precision()]
        if (level, position) in known:
            return known[level, position]
        if level:
            early = self._product(level - 1, 2 * position, space)
            result = self._product(level - 1, 2 * position + 1, space) * early
        else:
            report("computing terms")
            entries, divisor = self._giant_step
            points = [ZZ(self._origin + position * _RUN + k) for k in range(0, _RUN, self._stride)]
            result, scale = space([p(points[0]) for p in entries]), ring(divisor(points[0]))
            for n in points[1:]:
                result, scale = space([p(n) for p in entries]) * result, scale * ring(divisor(n))
            result *= ~scale
        known[level, position] = result
        if 0 < level <= _KEPT_LEVEL:
            for child in (2 * position, 2 * position + 1):
                known.pop((level - 1, child), None)
        return result

    def _window(self, run: int, working: int) -> list[Ball]:
        """Return the terms that start a run."""
        if working not in self._products:
            self._products = dict(list(self._products.items())[-2:]) | {working: {}}
        ring = complex_balls(working)
        space, state = MatrixSpace(ring, self._order), MatrixSpace(ring, self._order, 1)(self._first)
        for level in reversed(range(run.bit_length())):
            if run >> level & 1:
                state = self._product(level, (run >> level) - 1, space) * state
        return state.list()

    def _run(self, run: int, count: int, working: int) -> list[Ball]:
        """Return the first ``count`` terms of a run."""
        *lower, leading = self._rows
        terms, ring = self._window(run, working), complex_balls(working)
        active, first = [(i, p) for i, p in enumerate(lower) if p], self._origin + run * _RUN
        for k in range(count - self._order):
            n, total = ZZ(first + k), ring.zero()
            for i, p in active:
                total -= ring(p(n)) * terms[k + i]
            terms.append(total / ring(leading(n)))
        return terms[:count]

    def working_precision(self, prec: int) -> int:
        """Guess the precision that is enough, unless the sequence is smaller than other solutions."""
        return (prec + 64 + 256 * (self._order > 1) + 400 * min(self._order - 1, 3) + 255) // 256 * 256

    def balls(self, start: int, stop: int, prec: int, working: int) -> list[Ball] | None:
        """Return the terms for ``origin <= start <= n < stop``, if each has ``prec`` correct bits."""
        result: list[Ball] = []
        while (index := start + len(result)) < stop:
            run, skipped = divmod(index - self._origin, _RUN)
            terms = self._run(run, min(_RUN, skipped + stop - index), working)[skipped:]
            if not all(term.accuracy() >= prec for term in terms):
                return None
            result += map(complex_balls(prec), terms)
        return result
