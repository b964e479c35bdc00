"""
Terms at an index in the millions or beyond, in a number of steps that grows as its logarithm (Lemma 4.17).

Over a power of ``n``, the matrix that moves a window of terms from ``n`` to ``n + span`` is a series in ``span/n``. A
Taylor model of it gives one for twice the span, by a shift and a product.
"""

from __future__ import annotations

import math
from functools import reduce
from operator import add

from sage.matrix.matrix_space import MatrixSpace
from sage.rings.rational_field import QQ

from ..arithmetic.balls import Ball, Matrix, Rational, whole_words
from ..errors import UnsupportedError
from ..operators.far_terms import giant_step
from ..operators.terms import ExactSequence
from ..progress import report
from ..series.truncated import TaylorModelRing, TruncatedSeries

Model = dict[tuple[int, int], TruncatedSeries]  # the entries of a matrix that are not zero

_RATIO = 64  # of the least index of a model to its span
_WORTH_DOUBLING = 600  # spans
_STRIDE = 64


def _shifted(entry: TruncatedSeries, ring: TaylorModelRing, shift: int) -> TruncatedSeries:
    [row], length = entry.rows, entry.length
    moved = ring.polynomials(row.reverse(length)(ring.polynomials([shift, 1]))).reverse(length)
    # The two factors cancel in large part, which the longer binomial series lets them do before the cut.
    factor = ring.binomial(shift, ring.numbers(entry.power - length), 2 * length)
    return ring([moved * factor], length, entry.power)


def _doubled(model: Model, ring: TaylorModelRing, span: int) -> Model:
    products: dict[tuple[int, int], list[TruncatedSeries]] = {}
    for (i, k), entry in model.items():
        report("computing terms")
        later = _shifted(entry, ring, span)
        for (middle, j), earlier in model.items():
            if middle == k:
                products.setdefault((i, j), []).append(later * earlier)
    return {position: reduce(add, terms) for position, terms in products.items()}


def _product(matrices: list[Matrix]) -> Matrix:
    """Multiply from right to left, in a tree, which keeps the balls narrow."""
    half = len(matrices) // 2
    return _product(matrices[half:]) * _product(matrices[:half]) if half else matrices[0]


def leap(sequence: ExactSequence, slope: Rational, start: int, prec: int, length: int, stride: int) -> list[Ball]:
    """Enclose the window at ``start`` of a rational sequence. ``slope * stride`` must be an integer."""
    recurrence, power = sequence.reduced_recurrence, int(slope * stride)
    order, least = recurrence.order, max(_RATIO * stride, sequence.reduced_start)
    base = index = least + (start - least) % stride
    ring = TaylorModelRing(prec, 1, base)
    entries, divisor = giant_step(recurrence, stride)
    bottom = divisor.change_ring(QQ)
    quotients = {divmod(k, order): ring.quotient(p.change_ring(QQ), bottom, length) for k, p in enumerate(entries) if p}
    models = [{position: ring(q.rows, length, q.power - power) for position, q in quotients.items()}]
    balls, matrices = ring.numbers, []
    space = MatrixSpace(balls, order)
    while index < start:
        span = stride << len(models) - 1
        if index >= 2 * _RATIO * span and start - index > _WORTH_DOUBLING * span:
            models.append(_doubled(models[-1], TaylorModelRing(prec, 1, index), span))
            continue
        level = min(len(models), ((start - index) // stride).bit_length()) - 1
        point = balls(index)
        values = {at: entry.rows[0](~point) * point ** int(entry.power) for at, entry in models[level].items()}
        matrices.append(space([values.get((i, j), 0) for i in range(order) for j in range(order)]))
        index += stride << level
    window = MatrixSpace(balls, order, 1)(sequence.balls(base, base + order, prec))
    first, last = (balls(QQ(n) / stride).log_gamma() for n in (base, start))
    scale = ((last - first + balls(stride).log() * ((start - base) // stride)) * power).exp()
    return [term * scale for term in (_product(matrices) * window).list()]


def _working_precision(order: int, start: int, prec: int) -> int:
    """Solutions that are hard to tell apart cost each product a power of the index."""
    return whole_words(prec + 96 + 10 * min(order - 1, 4) * start.bit_length())


def _cost(sequence: ExactSequence, start: int, prec: int) -> float:
    if sequence.field.ring is not QQ or start < max(2**17, 4 * sequence.reduced_start):
        return math.inf
    order = sequence.reduced_recurrence.order
    level = order**2 * (order + 4) * 3000 * (_working_precision(order, start, prec) / 1400) ** 2.3
    return 50_000 + level * (start.bit_length() - 15)


def cost(sequence: ExactSequence, start: int, prec: int) -> float:
    """Estimate the microseconds that :func:`window` needs."""
    return min(sequence.cost(start), _cost(sequence, start, prec))


def window(sequence: ExactSequence, slope: Rational, start: int, prec: int) -> list[Ball]:
    """Return as many terms from ``start`` as the order. No solution may outgrow ``n!^slope`` times an exponential."""
    order, foreseen = sequence.reduced_recurrence.order, _cost(sequence, start, prec)
    if foreseen < sequence.cost(start):
        stride = int(slope.denominator()) * max(1, _STRIDE // int(slope.denominator()))
        least = _working_precision(order, start, prec)
        for working in (least, 2 * least):
            terms = leap(sequence, slope, start, working, working * 2 // 11, stride)
            if all(term.accuracy() >= prec for term in terms):
                return terms
        if sequence.cost(start) > max(10 * foreseen, 20e6):
            raise UnsupportedError(f"the terms at n = {start} could not be computed accurately")
    return sequence.balls(start, start + order, prec)
