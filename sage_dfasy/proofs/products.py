"""Substitute expansions into an expression, and multiply out (Lemma 8.4)."""

from __future__ import annotations

import math
from collections import Counter
from collections.abc import Sequence
from dataclasses import dataclass, replace
from functools import cache
from typing import Any, NamedTuple

from sage.rings.rational_field import QQ

from ..arithmetic.algebraic import Algebraic
from ..arithmetic.balls import Ball, Rational, is_finite
from ..errors import PrecisionError, UnsupportedError
from ..progress import report
from ..series.estimates import Series
from ..series.growth import Growth, by_size
from ..series.truncated import GrowthParameters, TaylorModelRing, TruncatedSeries, collected, past_poles
from .cancellation import possible_terms
from .expressions import Expression, Summand
from .sources import Effort, Part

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


def _turn(parts: Sequence[Part], base: Algebraic) -> Rational | None:
    waves: list[Growth] = []
    for part in parts:
        if part.turn is None:
            mirror = part.series.growth.conjugate()
            if mirror in waves:
                waves.remove(mirror)
            else:
                waves.append(part.series.growth)
    rest, own = Growth.product(waves).turn(), base.turn()
    if rest is None or own is None:
        return None
    return sum((part.turn for part in parts if part.turn is not None), rest + own)


def _shifted(part: Part, ring: TaylorModelRing, shift: int) -> TruncatedSeries:
    series, growth, prec = part.series, part.series.growth, ring.prec
    rows = [ring.spread([ring.numbers(c) for c in row.list()], series.ramification) for row in series.polynomials]
    stretch = [(c.ball(prec), e) for c, e in growth.stretch]
    parameters = GrowthParameters(growth.base.ball(prec), growth.power.ball(prec), growth.factorial, stretch)
    return ring.shifted(ring(rows, part.known * (ring.ramification // series.ramification)), parameters, shift)


def _ramification(parts: Sequence[Part]) -> int:
    exponents = [e for p in parts for e in (p.series.growth.factorial, *(e for _, e in p.series.growth.stretch))]
    return math.lcm(*(part.series.ramification for part in parts), *(int(QQ(e).denominator()) for e in exponents))


class _Expander:
    def __init__(self, expression: Expression, effort: Effort) -> None:
        self.expression, self.effort = expression, effort
        found = {source: source.parts(effort) for source in expression.sources}
        self.parts = [part for own in found.values() for part in own.parts]
        self.factors = list(dict.fromkeys(factor for summand in expression.summands for factor in summand.factors))
        # Models are cut before they are shifted, so they start at the least index that a factor is taken at.
        back = max([0, *(-shift for _, shift in self.factors)])
        start = max(
            [effort.start, expression.start - back, 4 * back, *(found[s].start - k - back for s, k in self.factors)]
        )
        for summand in expression.summands:
            start = past_poles(summand.denominator, expression.field, start)
        self.start = start + back
        prec = max([effort.prec + 32, *(p.series.polynomials[0].base_ring().precision() for p in self.parts)])
        self.ring = TaylorModelRing(prec, _ramification(self.parts), start, expression.field)
        self._scales: dict[Any, Growth] = {}

    def models(self) -> dict[tuple[Any, tuple[int, ...]], TruncatedSeries]:
        """Return the factor of each ``base^n`` times a product of growths of parts, which are given by number."""
        ring = self.ring
        total: dict[tuple[Any, tuple[int, ...]], TruncatedSeries] = {}
        length = max([self.effort.depth * ring.ramification, *(part.known for part in self.parts)])

        @cache
        def product(factors: tuple[Any, ...]) -> dict[tuple[int, ...], TruncatedSeries]:
            if len(factors) == 1:
                source, shift = factors[0]
                return {(k,): _shifted(part, ring, shift) for k, part in enumerate(self.parts) if part.source is source}
            first, last = product(factors[:-1]), product(factors[-1:])
            if len(first) > _MOST_PRODUCTS:
                raise UnsupportedError("the product of the expansions has too many terms")
            return collected((tuple(sorted(i + j)), p * q) for i, p in first.items() for j, q in last.items())

        for done, summand in enumerate(self.expression.summands):
            report("multiplying expansions", done, len(self.expression.summands))
            weight = ring.quotient(summand.numerator, summand.denominator, length)
            terms: list[tuple[tuple[int, ...], TruncatedSeries]] = [((), weight)]
            if summand.factors:
                terms = [(key, weight * model) for key, model in product(summand.factors).items()]
            total = collected([*total.items(), *(((summand.base, key), model) for key, model in terms)])
        if not all(is_finite(c) for model in total.values() for row in model.rows for c in row.list()):
            raise PrecisionError("the product of the expansions could not be bounded")
        return total

    def piece(self, base: Any, numbers: tuple[int, ...], model: TruncatedSeries) -> Piece:
        parts, value = [self.parts[k] for k in numbers], self.expression.field.algebraic(base)
        # Equal scales are to be one object, or else comparing them takes resultants.
        key = base**2, tuple(sorted(id(part.scale) for part in parts))
        if key not in self._scales:
            self._scales[key] = Growth.product([Growth(value.modulus()), *(part.scale for part in parts)])
        wave = Growth.product([Growth(value), *(part.series.growth for part in parts)]).times(model.power)
        power = sum((part.series.growth.power.real_part() for part in parts), Algebraic.of(model.power))
        series = Series(replace(self._scales[key], power=power), self.ring.ramification, model.rows)
        return Piece(series, model.length, wave, _turn(parts, value), any(part.is_dubious() for part in parts))

    def cleaned(self, piece: Piece, base: Any, numbers: tuple[int, ...], model: TruncatedSeries) -> Piece:
        """Make exact those leading coefficients that vanish for all values of the constants."""
        constants = [(index, c) for index, _, c in piece.series.monomials() if index < piece.known]
        if not constants or not constants[0][1].contains_zero():
            return piece
        length = next((index + 1 for index, c in constants if not c.contains_zero()), piece.known)
        parts, step = tuple(self.parts[k] for k in numbers), self.ring.ramification
        summands = [s for s in self.expression.summands if s.base == base and _fits(s, parts)]
        possible = possible_terms(summands, parts, self.expression.field, step, length)
        if possible is None:
            return piece

        def change(index: int, log: int, coefficient: Ball) -> Ball | int:
            if index >= length or (model.power - QQ(index) / step, log) in possible:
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
    models = expander.models()
    pieces = {key: expander.piece(*key, model) for key, model in models.items()}
    heads = {key: head for key, piece in pieces.items() if (head := piece.series.leading_growth()) is not None}
    waiting, cancelled = set(heads), False
    while heads:
        top = max(heads.values(), key=by_size)
        keys = [key for key in heads if key in waiting and heads[key].compare(top) == 0]
        if not keys:
            break
        for key in keys:
            waiting.remove(key)
            pieces[key] = expander.cleaned(pieces[key], *key, models[key])
            head = pieces[key].series.leading_growth()
            cancelled |= head is None or head.compare(top) < 0
            if head is None:
                del heads[key]
            else:
                heads[key] = head
    return Expanded([pieces[key] for key in heads], expander.start, cancelled, expander.ring.prec)
