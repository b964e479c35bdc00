"""
The recurrence of a definite sum, with its boundary terms.

The telescoping identity fails near the limits, near the poles of its certificate, and where a Gamma function passes a
pole. All of that lies in bands around lines ``k = slope*n``. In each band the terms are added up one by one, as
functions of ``n``.
"""

from __future__ import annotations

from collections.abc import Callable, Iterator, Mapping
from typing import NamedTuple

from sage.rings.rational_field import QQ

from .. import limits
from ..arithmetic.balls import Polynomial, Rational
from ..operators import annihilators
from ..operators.annihilators import RING, Annihilator
from ..operators.linear import Recurrence
from ..syntax.trees import Node
from .affine import Affine, Split
from .derivations import NotDerived
from .hypergeometric_terms import Line, TermExpander, Terms, add, annihilate, scaled
from .summands import Summand
from .zeilberger import Telescoper, telescope


class _Band(NamedTuple):
    """The ``k`` with ``low <= k - slope*n <= high``."""

    slope: Rational
    low: Rational
    high: Rational


def by_classes(derive: Callable[[int, int], Annihilator], period: int = 1) -> Annihilator:
    """Join what ``derive(period, residue)`` gives on each class, for a period at which it needs no further split."""
    while True:
        limits.CLASSES.check(period)
        try:
            return annihilators.interlaced([derive(period, residue) for residue in range(period)])
        except Split as split:
            period *= split.modulus


def _bands(summand: Summand, telescoper: Telescoper) -> tuple[list[_Band], int]:
    """Return the bands from left to right, and an index from which they are apart and no other line is near."""
    order, start = len(telescoper.rows) - 1, 0
    ends: dict[Rational, tuple[Rational, Rational]] = {}

    def cover(form: Affine, margin: Rational, reach: int) -> None:
        """Cover the ``k`` at which the form is within the margin at ``n + i`` for ``i <= reach``, or at ``k + 1``."""
        nonlocal start
        if not form.k:
            start = max(
                start, int(((margin - form.n.sign() * form.constant) / abs(form.n)).floor()) + 1 if form.n else 0
            )
            return
        slope, centre, width = -form.n / form.k, -form.constant / form.k, margin / abs(form.k)
        low, high = centre - width + min(slope * reach, QQ(-1)), centre + width + max(slope * reach, QQ(0))
        ends[slope] = min(low, ends.get(slope, [low])[0]), max(high, ends.get(slope, [high])[-1])

    for form, margin in summand.lines:
        cover(form, margin, order)
    for form in telescoper.poles:
        if form.can_vanish():
            cover(form, QQ(0), 0)
    bands = [_Band(slope, *ends[slope]) for slope in sorted(ends)]
    for left, right in zip(bands, bands[1:]):
        start = max(start, int(((left.high - right.low + 3) / (right.slope - left.slope)).ceil()))
    limits.BAND.check(max((band.high - band.low for band in bands), default=0))
    return bands, start


def _no_other(expander: TermExpander, node: Node, lines: Mapping[str, Line]) -> Terms:
    raise node.location.refusal("this factor of the summand is not hypergeometric", NotDerived)


def _on_line(polynomial: Polynomial, n: Line, k: Line) -> Polynomial:
    index, summed, value = RING([n[1], n[0]]), RING([k[1], k[0]]), RING.zero()
    for row in reversed(polynomial.list()):
        value = value * summed + row(index)
    return value


class _Boundary:
    """The terms that one band adds to the right side of the recurrence, at ``n = period*m + residue``."""

    def __init__(self, summand: Summand, telescoper: Telescoper, band: _Band, period: int, residue: int) -> None:
        self.summand, self.telescoper, self.expander = summand, telescoper, TermExpander(_no_other)
        self._formula, self._n, self._slope = summand.formula, (QQ(period), QQ(residue)), band.slope * period
        self.first, self.last = (band.slope * residue + band.low).ceil(), (band.slope * residue + band.high).floor()

    def hypergeometric(self, shift: int, offset: int) -> tuple[Terms, Line, Line]:
        n, k = (self._n[0], self._n[1] + shift), (self._slope, QQ(offset))
        return self.expander(self._formula, {self.summand.index: n, self.summand.summed: k}), n, k

    def _certificate(self, offset: int) -> Terms:
        terms, n, k = self.hypergeometric(0, offset)
        if not terms:
            return terms
        bottom = self.telescoper.bottom(RING([n[1], n[0]]))
        self.expander.avoid_zeros(bottom)
        for form, exponent in self.telescoper.poles.items():
            factor = RING([form.n * n[1] + form.k * k[1] + form.constant, form.n * n[0] + form.k * k[0]])
            self.expander.sign((factor[1], factor[0]))
            bottom *= factor**exponent
        return scaled(terms, _on_line(self.telescoper.top, n, k) / bottom)

    def _parts(self) -> Iterator[Terms]:
        yield self._certificate(self.first)
        yield scaled(self._certificate(self.last + 1), -1)
        for shift, row in enumerate(self.telescoper.rows):
            found = (self.hypergeometric(shift, offset) for offset in range(self.first, self.last + 1))
            values = (scaled(terms, _on_line(self.summand.term.polynomial, n, k)) for terms, n, k in found if terms)
            yield scaled(add(values), row(RING([self._n[1], self._n[0]])))

    def annihilator(self) -> Annihilator:
        terms = add(self._parts())
        return annihilate(terms, self.expander.start)


def annihilate_sum(summand: Summand, node: Node) -> Annihilator:
    """Return a recurrence for the sum over all integers ``k`` (Lemma 10.4)."""
    if not summand.term.polynomial:
        return annihilators.ZERO
    telescoper = telescope(summand.term)
    bands, start = _bands(summand, telescoper)
    if not bands:
        raise node.location.refusal("this sum has infinitely many terms", NotDerived)

    def boundary(band: _Band) -> Annihilator:
        def derive(period: int, residue: int) -> Annihilator:
            own = _Boundary(summand, telescoper, band, period, residue)
            outside = [own.first - 1] * (band is bands[0]) + [own.last + 1] * (band is bands[-1])
            if any(own.hypergeometric(0, offset)[0] for offset in outside):
                raise node.location.refusal("this sum has infinitely many terms", NotDerived)
            return own.annihilator()

        return by_classes(derive, int(band.slope.denominator()))

    right = annihilators.common([boundary(band) for band in bands])
    poles = Annihilator(Recurrence([telescoper.bottom]), start).takeover
    return right._replace(start=max(right.start, poles)).after(telescoper.rows)
