"""The sign of an expansion on ranges of one residue class."""

from __future__ import annotations

import math
from dataclasses import replace
from functools import cached_property
from typing import NamedTuple

from sage.rings.rational_field import QQ

from ..arithmetic.balls import Ball, Bounds, Polynomial, RealBall, complex_balls, is_finite, magnitude, real_balls
from ..arithmetic.guesses import rational_difference
from ..series.estimates import largest_growth
from ..series.growth import Growth
from ..series.power_series import added
from ..series.ratios import Ratio
from .products import Expanded, Piece

LONGEST_PERIOD = 60
_STEPS = 1500  # ranges tried in bringing a threshold down
_FAR = 2**20  # past this, neighbouring indices may need more than 53 bits to be told apart
_CHEAP = 2000  # below this, terms are as quick to check as short ranges


class Leader(NamedTuple):
    """A term of the largest size in an expansion."""

    piece: Piece
    position: int
    log: int
    coefficient: Ball


class _Row(NamedTuple):
    piece: Piece
    ratio: Ratio
    polynomial: Polynomial


def largest(pieces: list[Piece]) -> Growth | None:
    """Return the size of the largest term that is not proved zero."""
    return largest_growth(piece.series for piece in pieces)


def leaders(pieces: list[Piece]) -> list[Leader]:
    top = largest(pieces)
    firsts = [Leader(piece, *first) for piece in pieces if (first := next(piece.series.monomials(), None))]
    return [one for one in firsts if top and one.piece.series.growth_at(one.position, one.log).compare(top) == 0]


def period_of(pieces: list[Piece]) -> int:
    """Return a modulus on whose residue classes as many of the pieces as possible stop oscillating."""
    period = 1
    for piece in pieces:
        longer = period if piece.turn is None else math.lcm(period, int(piece.turn.denominator()))
        period = longer if longer <= LONGEST_PERIOD else period
    return period


def _merged(first: Piece, second: Piece) -> Piece | None:
    """Add two pieces that do not oscillate, if they are series in the same powers."""
    ours, theirs = first.series.growth, second.series.growth
    if ours.compare_scale(theirs):
        return None
    left, right = ours.power.rational, theirs.power.rational
    gap = rational_difference(ours.power, theirs.power) if left is None or right is None else left - right
    if gap is None or not (gap * first.series.ramification).is_integer():
        return None
    high, low = (first, second) if gap >= 0 else (second, first)
    shift = int(abs(gap) * first.series.ramification)
    rows = added(high.series.polynomials, [row << shift for row in low.series.polynomials])
    return replace(high, series=replace(high.series, polynomials=tuple(rows)), known=min(high.known, low.known + shift))


def _on_class(pieces: list[Piece], period: int, residue: int, prec: int) -> list[Piece]:
    """Move the phases that are constant on a class into the coefficients, and make ``turn`` zero (Lemma 8.6)."""
    steady: list[Piece] = []
    waves = []
    for piece in pieces:
        if piece.turn is None or not (piece.turn * period).is_integer():
            waves.append(replace(piece, turn=None))
            continue
        phase = complex_balls(prec)(2 * piece.turn * residue).exppii()
        series = piece.series.mapped(lambda index, log, c, phase=phase: (c * phase).real())  # type: ignore[misc]
        piece = replace(piece, series=series, wave=series.growth, turn=QQ(0))
        for index, other in enumerate(steady):
            if (total := _merged(other, piece)) is not None:
                steady[index] = total
                break
        else:
            steady.append(piece)
    return steady + waves


def _evaluated(polynomial: Polynomial, point: Ball, centred: bool) -> Ball:
    """Enclose the values on a ball. The centred form stays narrow near a multiple root."""
    if not centred:
        return polynomial(point)
    middle = point.squash()
    return polynomial(middle) + polynomial.derivative()(point) * (point - middle)


def _sign(value: RealBall) -> int | None:
    return 1 if value > 0 else -1 if value < 0 else None


class Restriction:
    """An expansion for ``n >= start`` and ``n = residue`` modulo ``period``."""

    def __init__(self, expanded: Expanded, period: int, residue: int) -> None:
        self.period, self.residue, self.start, self.prec = period, residue, expanded.start, expanded.prec
        self.is_dubious = any(leader.piece.dubious for leader in leaders(expanded.pieces))
        self.pieces = _on_class(expanded.pieces, period, residue, self.prec)
        self.reference, self.leaders = largest(self.pieces), leaders(self.pieces)

    @cached_property
    def _rows(self) -> list[_Row]:
        return [
            _Row(piece, Ratio(piece.series.growth_at(first, log), self.reference), row)
            for piece in self.pieces
            for first, log, row in piece.series.rows()
            if self.reference is not None
        ]

    @cached_property
    def margin(self) -> tuple[RealBall, RealBall]:
        """The coefficient of the largest term that does not oscillate, and the sum of the moduli of its rivals."""
        steady = sum((Bounds(x.coefficient.real()) for x in self.leaders if x.piece.turn == 0), Bounds.zero())
        return steady, sum((Bounds(abs(x.coefficient)) for x in self.leaders if x.piece.turn is None), Bounds.zero())

    @cached_property
    def sign(self) -> int | None:
        """The sign that the largest terms promise. Zero means that the expansion vanishes."""
        steady, waves = self.margin
        return 0 if self.reference is None else _sign(steady.add_error(waves))

    def oscillates(self) -> bool:
        """Tell whether oscillating terms that are proved nonzero are among the largest, and are not outweighed."""
        return self.sign is None and any(
            x.piece.turn is None and not x.coefficient.contains_zero() for x in self.leaders
        )

    def quotient(self, low: int, high: int | None) -> RealBall:
        """Enclose the value over the reference for ``start <= low <= n <= high``; ``None`` is infinity (Lemma 8.7)."""
        reals, ring = real_balls(self.prec), complex_balls(self.prec)
        exponent = reals(QQ(-1) / self.pieces[0].series.ramification)
        variable = ring((reals(low) ** exponent).union(reals.zero() if high is None else reals(high) ** exponent))
        ends, total = (Bounds(low), None if high is None else Bounds(high)), reals.zero()
        is_short = high is not None and low > _FAR and (high - low) * _FAR < low
        for piece, ratio, polynomial in self._rows:
            if is_short and high is not None:
                wide = real_balls(self.prec + low.bit_length())
                size = ratio.precisely(wide(low).union(wide(high)))
            else:
                size = ratio(low) if low == high else ratio.over(*ends)
            value = _evaluated(polynomial, variable, high is not None and 0 < 8 * (high - low) < low) * ring(size)
            if not is_finite(value):
                return reals("nan")
            if piece.turn is None and low == high:
                wave = replace(piece.wave, factorial=QQ(0))(low, 64)
                value *= ring(wave / abs(wave))
            total = total.add_error(magnitude(value)) if piece.turn is None and low != high else total + value.real()
        return total

    def sign_between(self, low: int, high: int | None) -> int | None:
        """Return the sign on a range, or ``None`` if balls cannot tell."""
        if low < self.start:
            return None
        return 0 if self.reference is None else _sign(self.quotient(low, high))

    @cached_property
    def threshold(self) -> int | None:
        """An index from which the sign is proved to be ``sign``."""
        if self.sign is None:
            return None
        high, factor = self.start, 2
        while self.sign_between(high, None) != self.sign:
            high, factor = high * factor, factor * 2
            if factor > 2**90:
                return None
        step = QQ(1)
        for _ in range(_STEPS):
            if high == self.start or (high < _CHEAP and step < QQ(1) / 8):
                break
            low = max(self.start, min(high - 1, int(high / (1 + step))))
            if self.sign_between(low, high - 1) == self.sign:
                high, step = low, step * 3 / 2
            elif low == high - 1:
                break
            else:
                step /= 3
        return high


def restrictions(expanded: Expanded) -> list[Restriction]:
    """Split an expansion into the residue classes that its largest terms call for."""
    pieces, period = [leader.piece for leader in leaders(expanded.pieces)], 0
    result: list[Restriction] = []
    # Where the largest terms cancel on a class, smaller ones may call for a longer period.
    for longer in (period_of(pieces), period_of(pieces + expanded.pieces)):
        if longer != period and (not result or any(one.oscillates() for one in result)):
            period, result = longer, [Restriction(expanded, longer, residue) for residue in range(longer)]
    return result
