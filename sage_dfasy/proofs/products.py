"""Substitute expansions into an expression, and multiply out (docs/proofs/inequalities.md)."""

from __future__ import annotations

import math
from collections import Counter
from collections.abc import Sequence
from dataclasses import dataclass, replace
from functools import cache
from typing import Any, NamedTuple

from sage.rings.rational_field import QQ

from ..arithmetic.algebraic import ONE, ZERO, Algebraic
from ..arithmetic.balls import Ball, Rational, is_finite
from ..errors import PrecisionError, UnsupportedError
from ..progress import report
from ..series.estimates import Series
from ..series.growth import Growth, by_size
from ..series.truncated import BallFrame, Jet, Parameters, past_poles, spread
from .cancellation import collected, possible_terms
from .expressions import Expression, Summand
from .sources import Effort, Part, head_of, turn_of

_MOST_PRODUCTS = 5000


@dataclass(frozen=True, eq=False)
class Piece:
    """
    ``series(n)`` times the phase of ``wave(n)``, which is ``exp(2*pi*i*turn*n)`` if ``turn`` is known.

    The growth of the series is positive, and that of ``wave`` has it as its modulus. The first ``known``
    coefficients are constants; the later ones enclose functions of ``n``.
    """

    series: Series
    known: int
    wave: Growth
    turn: Rational | None
    dubious: bool  # a factor may be zero


class Expanded(NamedTuple):
    """An expression is the sum of ``pieces`` for ``n >= start``. ``cancelled`` tells if leading terms were removed."""

    pieces: list[Piece]
    start: int
    cancelled: bool
    prec: int


def _product(growths: Sequence[Growth]) -> Growth:
    stretch: dict[Rational, Algebraic] = {}
    for growth in growths:
        for coefficient, exponent in growth.stretch:
            stretch[exponent] = stretch.get(exponent, ZERO) + coefficient
    counts = Counter(id(growth.base) for growth in growths)
    bases = {id(growth.base): growth.base for growth in growths}
    return Growth(
        math.prod((bases[key] ** count for key, count in counts.items()), start=ONE),
        sum((growth.power for growth in growths), ZERO),
        0,
        sum((growth.factorial for growth in growths), QQ(0)),
        tuple((stretch[e], e) for e in sorted(stretch, reverse=True) if not stretch[e].is_zero()),
    )


def _turn(parts: Sequence[Part], base: Algebraic) -> Rational | None:
    waves: list[Growth] = []
    for part in parts:
        if part.turn is None:
            mirror = part.series.growth.conjugate()
            if mirror in waves:
                waves.remove(mirror)
            else:
                waves.append(part.series.growth)
    rest = turn_of(_product(waves))
    return None if rest is None else sum((part.turn or 0 for part in parts), rest + base.turn())


def _jet(part: Part, frame: BallFrame, shift: int) -> Jet:
    series, prec = part.series, frame.prec
    step, growth = frame.ramification // series.ramification, series.growth
    rows = [spread([frame.numbers(c) for c in row.list()], step, frame.ring) for row in series.polynomials]
    stretch = [(c.ball(prec), e) for c, e in growth.stretch]
    parameters = Parameters(growth.base.ball(prec), growth.power.ball(prec), growth.factorial, stretch)
    return frame.shifted(frame.jet(rows, part.known * step), parameters, shift)


def _ramification(parts: Sequence[Part]) -> int:
    exponents = [e for p in parts for e in (p.series.growth.factorial, *(e for _, e in p.series.growth.stretch))]
    return math.lcm(*(part.series.ramification for part in parts), *(int(QQ(e).denominator()) for e in exponents))


class _Expander:
    def __init__(self, expression: Expression, effort: Effort) -> None:
        self.expression, self.effort = expression, effort
        found = {source: source.parts(effort) for source in expression.sources}
        self.parts = [part for own in found.values() for part in own.parts]
        self.factors = list(dict.fromkeys(factor for summand in expression.summands for factor in summand.factors))
        # Jets are cut before they are shifted, so the frame starts at the least index that a factor is taken at.
        back = max([0, *(-shift for _, shift in self.factors)])
        start = max(
            [effort.start, expression.start - back, 4 * back, *(found[s].start - k - back for s, k in self.factors)]
        )
        for summand in expression.summands:
            start = past_poles(summand.denominator, expression.field, start)
        self.start = start + back
        prec = max([effort.prec + 32, *(p.series.polynomials[0].base_ring().precision() for p in self.parts)])
        self.frame = BallFrame(prec, _ramification(self.parts), start, expression.field)
        self._scales: dict[Any, Growth] = {}

    def jets(self) -> dict[tuple[Any, tuple[int, ...]], Jet]:
        """Return the factor of each ``base^n`` times a product of growths of parts, which are given by number."""
        frame = self.frame
        total: dict[tuple[Any, tuple[int, ...]], Jet] = {}
        length = max([self.effort.depth * frame.ramification, *(part.known for part in self.parts)])

        @cache
        def product(factors: tuple[Any, ...]) -> dict[tuple[int, ...], Jet]:
            if len(factors) == 1:
                source, shift = factors[0]
                return {(k,): _jet(part, frame, shift) for k, part in enumerate(self.parts) if part.source is source}
            first, last = product(factors[:-1]), product(factors[-1:])
            if len(first) > _MOST_PRODUCTS:
                raise UnsupportedError("the product of the expansions has too many terms")
            return collected((tuple(sorted(i + j)), p * q) for i, p in first.items() for j, q in last.items())

        for done, summand in enumerate(self.expression.summands):
            report("multiplying expansions", done, len(self.expression.summands))
            weight = frame.quotient(summand.numerator, summand.denominator, length)
            terms: list[tuple[tuple[int, ...], Jet]] = [((), weight)]
            if summand.factors:
                terms = [(key, weight * jet) for key, jet in product(summand.factors).items()]
            total = collected([*total.items(), *(((summand.base, key), jet) for key, jet in terms)])
        if not all(is_finite(c) for jet in total.values() for row in jet.rows for c in row.list()):
            raise PrecisionError("the product of the expansions could not be bounded")
        return total

    def piece(self, base: Any, numbers: tuple[int, ...], jet: Jet) -> Piece:
        parts, value = [self.parts[k] for k in numbers], self.expression.field.algebraic(base)
        # Equal scales are to be one object, or else comparing them takes resultants.
        key = base**2, tuple(sorted(id(part.scale) for part in parts))
        if key not in self._scales:
            self._scales[key] = _product([Growth(value.modulus()), *(part.scale for part in parts)])
        wave = _product([Growth(value), *(part.series.growth for part in parts)]).times(jet.power)
        power = sum((part.series.growth.power.real_part() for part in parts), Algebraic.of(jet.power))
        series = Series(replace(self._scales[key], power=power), self.frame.ramification, jet.rows)
        return Piece(series, jet.length, wave, _turn(parts, value), any(part.is_dubious() for part in parts))

    def cleaned(self, piece: Piece, base: Any, numbers: tuple[int, ...], jet: Jet) -> Piece:
        """Make exact those leading coefficients that vanish for all values of the constants."""
        constants = [(index, c) for index, _, c in piece.series.monomials() if index < piece.known]
        if not constants or not constants[0][1].contains_zero():
            return piece
        length = next((index + 1 for index, c in constants if not c.contains_zero()), piece.known)
        parts, step = tuple(self.parts[k] for k in numbers), self.frame.ramification
        summands = [s for s in self.expression.summands if s.base == base and _fits(s, parts)]
        possible = possible_terms(summands, parts, self.expression.field, step, length)
        if possible is None:
            return piece

        def change(index: int, log: int, coefficient: Ball) -> Ball:
            if index >= length or (jet.power - QQ(index) / step, log) in possible:
                return coefficient
            if not coefficient.contains_zero():
                raise AssertionError("a coefficient that vanishes exactly is outside its ball")
            return 0

        return replace(piece, series=piece.series.mapped(change))


def _fits(summand: Summand, parts: Sequence[Part]) -> bool:
    return Counter(source for source, _ in summand.factors) == Counter(part.source for part in parts)


def expand(expression: Expression, effort: Effort) -> Expanded:
    """Return an expansion of an expression. The largest pieces have lost the terms that cancel by structure."""
    expander = _Expander(expression, effort)
    jets = expander.jets()
    pieces = {key: expander.piece(*key, jet) for key, jet in jets.items()}
    heads = {key: head for key, piece in pieces.items() if (head := head_of(piece.series)) is not None}
    waiting, cancelled = set(heads), False
    while heads:
        top = max(heads.values(), key=by_size)
        keys = [key for key in heads if key in waiting and heads[key].compare(top) == 0]
        if not keys:
            break
        for key in keys:
            waiting.remove(key)
            pieces[key] = expander.cleaned(pieces[key], *key, jets[key])
            head = head_of(pieces[key].series)
            cancelled |= head is None or head.compare(top) < 0
            if head is None:
                del heads[key]
            else:
                heads[key] = head
    return Expanded([pieces[key] for key in heads], expander.start, cancelled, expander.frame.prec)
