"""The exact terms of a solution of a recurrence."""

from __future__ import annotations

import math
from collections import deque
from collections.abc import Iterable, Iterator
from functools import cached_property
from typing import Any

from sage.arith.misc import gcd
from sage.matrix.matrix_space import MatrixSpace
from sage.rings.integer_ring import ZZ
from sage.rings.rational_field import QQ

from ..arithmetic.balls import Ball, Matrix, Number, quotient
from ..arithmetic.fields import Field, integer_roots
from ..pickles import Stored
from ..progress import report
from .far_terms import FarTerms
from .linear import DifferentialOperator, Recurrence

Fraction = tuple[Any, Any]  # a numerator and an integer denominator, not in lowest terms

_CACHE_BITS = 2**28
_FAR = 2000  # past this distance, binary splitting beats unrolling
_WIDEST = 8  # order at which balls are still narrow enough after a run of single steps
_SAMPLE = 100  # terms that show how fast the digits grow


class ExactSequence(Stored):
    """
    The sequence that starts with ``initial`` at index ``offset`` and goes on by ``recurrence``.

    ``initial`` must reach past every index that the recurrence leaves free. The recurrence holds for all
    ``n >= start``, by default from where it takes over. ``ode``, if given, annihilates ``sum(a(n)*z^n)``.

    EXAMPLES::

        sage: from sage_dfasy.operators.linear import Recurrence
        sage: from sage_dfasy.operators.terms import ExactSequence
        sage: catalan = ExactSequence(Recurrence([[-2, -4], [2, 1]]), 0, [1])
        sage: catalan.terms(0, 7)
        [1, 1, 2, 5, 14, 42, 132]
    """

    def __init__(
        self,
        recurrence: Recurrence,
        offset: int,
        initial: Iterable[Number | int],
        start: int | None = None,
        ode: DifferentialOperator | None = None,
    ) -> None:
        self.recurrence = recurrence
        self.field: Field = recurrence.field
        self.offset = int(offset)
        self.initial = tuple(self.field.ring(term) for term in initial)
        self.ode = ode
        # The first n at which the recurrence computes a term.
        self.takeover = self.offset + len(self.initial) - recurrence.order
        self.start = self.takeover if start is None else int(start)
        if self.takeover < self.offset or any(root >= self.takeover for root in integer_roots(recurrence.leading)):
            raise AssertionError("the initial terms do not determine the sequence")
        self._rational = self.field.ring is QQ
        self._known: list[Fraction] = [
            (t.numerator(), t.denominator()) if self._rational else (t, ZZ(1)) for t in self.initial
        ]
        self._bits = 0
        self._bookmark: tuple[int, list[Fraction]] = (self.offset, [])  # the last terms before an index past the cache

    def _state(self) -> tuple[Any, ...]:
        return self.recurrence, self.offset, self.initial, self.start, self.ode

    @cached_property
    def reduced_recurrence(self) -> Recurrence:
        """The recurrence without common factors or zero trailing coefficients. It holds from ``reduced_start``."""
        return self.recurrence.primitive().trimmed()[0]

    @cached_property
    def reduced_start(self) -> int:
        return self.takeover + self.recurrence.order - self.reduced_recurrence.order

    def is_real(self) -> bool:
        """Tell whether the coefficients and the terms are known to be real."""
        return self.field.is_real()

    def term(self, index: int) -> Number:
        return self.terms(index, index + 1)[0]

    def terms(self, start: int, stop: int) -> list[Number]:
        """Return ``a(n)`` for ``offset <= start <= n < stop``."""
        return [top / bottom for top, bottom in self.fractions(start, stop)]

    def balls(self, start: int, stop: int, prec: int) -> list[Ball]:
        """Return ``a(n)`` for ``offset <= start <= n < stop``, each to about ``prec`` bits."""
        if not self._rational:
            return [self.field.ball(top, prec) / bottom for top, bottom in self.fractions(start, stop)]
        # A long range is one of many in a row, so that the exact terms before it are at hand.
        if self._ball_cost(start) * ((2 if stop - start > _SAMPLE else 1) + prec / 1000) < self.exact_cost(start):
            least = self._far_terms.working_precision(prec)
            for working in (least, 3 * least):
                found = self._far_terms.balls(start, stop, prec, working) if 3 * working < self._size(start) else None
                if found is not None:
                    return found
        return [quotient(top, bottom, prec) for top, bottom in self.fractions(start, stop)]

    @cached_property
    def _far_terms(self) -> FarTerms:
        recurrence, start = self.reduced_recurrence, self.reduced_start
        return FarTerms(recurrence, start, self.terms(start, start + recurrence.order))

    @cached_property
    def _bits_per_term(self) -> float:
        start = self.reduced_start + _SAMPLE
        sample = self.terms(start, start + self.reduced_recurrence.order)
        return max((term.numerator().nbits() + term.denominator().nbits() for term in sample), default=0) / _SAMPLE

    def _size(self, index: int) -> float:
        """Estimate the bits of an exact term."""
        return self._bits_per_term * (index - self.reduced_start)

    def exact_cost(self, index: int) -> float:
        """Estimate the microseconds for the exact terms up to an index."""
        count, order = max(index - self.reduced_start, 0), self.reduced_recurrence.order
        if not self._rational:
            return count * (order + 1) * self.field.ring.degree() * (4 + 1e-3 * count)
        return count * (2 + order * (1 + (4e-5 * self._size(index) if count > _FAR else 0)))

    def _ball_cost(self, index: int) -> float:
        count, recurrence = index - self.reduced_start, self.reduced_recurrence
        if not self._rational or not 0 < recurrence.order <= _WIDEST or count <= _FAR:
            return math.inf
        return (count + 2000 * recurrence.degree) * (recurrence.order**2 + 1) * (0.05 + 0.07 * recurrence.degree)

    def cost(self, index: int) -> float:
        """Estimate the microseconds that :meth:`balls` needs to reach an index."""
        return min(self.exact_cost(index), self._ball_cost(index))

    def fractions(self, start: int, stop: int) -> Iterator[Fraction]:
        """Yield ``a(n)`` for ``offset <= start <= n < stop``, sparing the cost of lowest terms."""
        if start < self.offset:
            raise IndexError(f"the sequence starts at {self.offset}")
        order, index = self.recurrence.order, self.offset + len(self._known)
        window = self._known[len(self._known) - order :]
        yield from self._known[start - self.offset : max(stop - self.offset, 0)]
        if stop <= max(index, start):
            return
        if index < self._bookmark[0] <= start:
            index, window = self._bookmark
        bottom = ZZ(1)
        for _, denominator in window:
            bottom = bottom.lcm(denominator)
        tops = [top * (bottom // denominator) for top, denominator in window]
        if start - index > _FAR:
            tops, bottom = self._jump(tops, bottom, index - order, start - order)
            index = start
        recent = deque(((top, bottom) for top in tops), order)
        for fraction in self._unroll(tops, bottom, index - order, stop - order):
            if index == self.offset + len(self._known) and self._bits < _CACHE_BITS:
                self._known.append(fraction)
                self._bits += (fraction[0].nbits() if self._rational else 16 * len(self._known)) + fraction[1].nbits()
            recent.append(fraction)
            index += 1
            if index == stop:
                self._bookmark = (index, list(recent))
            if index > start:
                yield fraction

    @cached_property
    def _rows(self) -> list[Any]:
        if self._rational:
            return [p.numerator() for p in self.recurrence.coefficients]
        return list(self.recurrence.coefficients)

    def _unroll(self, tops: list[Any], bottom: Any, start: int, stop: int) -> Iterator[Fraction]:
        """Apply the recurrence at ``start <= n < stop`` to a window of terms over a common denominator."""
        *lower, leading = self._rows
        active = [(i, p) for i, p in enumerate(lower) if p]
        zero = leading.base_ring().zero()
        for n in map(ZZ, range(start, stop)):
            total, divisor = zero, leading(n)
            for i, p in active:
                total -= p(n) * tops[i]
            if self._rational:
                top, remainder = total.quo_rem(divisor)
                if remainder:
                    scale = abs(divisor) // divisor.gcd(remainder)
                    top, bottom = total * scale // divisor, bottom * scale
                    tops = [t * scale for t in tops]
            else:
                # Lowest terms would cost a gcd of long numbers at each step.
                inverse = ~divisor
                scale = inverse.denominator()
                top = total * (inverse * scale)
                common = gcd([scale, *(c.numerator() % scale for c in top.list())])
                top, scale = top / common, scale // common
                tops, bottom = [t * scale for t in tops], bottom * scale
            tops = tops[1:] + [top]
            yield top, bottom

    def _jump(self, tops: list[Any], bottom: Any, start: int, stop: int) -> tuple[list[Any], Any]:
        """Move a window from ``start`` to ``stop`` by binary splitting."""
        *lower, leading = self._rows
        order = len(lower)
        if not order:
            return tops, bottom
        # Matrix products cost the cube of the order, and their entries may be far longer than the terms.
        splitting = (stop - start) * order**2 * (1 + 0.09 * order * self.recurrence.degree)
        is_sampled = self._rational and stop > self.reduced_start + 2 * _SAMPLE
        is_short = is_sampled and self.exact_cost(stop) - self.exact_cost(start) < splitting
        if is_short or (order > 6 and stop - start < order**2 * _FAR // 4):
            window = list(zip(tops, [bottom] * order))
            for fraction in self._unroll(tops, bottom, start, stop):
                window = window[1:] + [fraction]
            bottom = window[-1][1]
            return [top * (bottom // denominator) for top, denominator in window], bottom
        space = MatrixSpace(leading.base_ring(), order, implementation="generic")

        def product(low: int, high: int) -> tuple[Matrix, Any]:
            if high - low <= 32:
                report("computing terms", low - start, stop - start)
                rows, divisor = [[int(i == j) for j in range(order)] for i in range(order)], 1
                for n in map(ZZ, range(low, high)):
                    values, scale = [p(n) for p in lower], leading(n)
                    last = [-sum(v * row[j] for v, row in zip(values, rows)) for j in range(order)]
                    rows, divisor = [[scale * x for x in row] for row in rows[1:]] + [last], divisor * scale
                return space([x for row in rows for x in row]), divisor
            (first, below), (second, above) = product(low, (low + high) // 2), product((low + high) // 2, high)
            return second * first, above * below

        matrix, divisor = product(start, stop)
        tops = [sum(matrix[i, j] * tops[j] for j in range(order)) for i in range(order)]
        if not self._rational:
            return [top / divisor for top in tops], bottom
        common = bottom = bottom * divisor
        for top in tops:
            common = common.gcd(top)
        common *= bottom.sign()
        return [top // common for top in tops], bottom // common
