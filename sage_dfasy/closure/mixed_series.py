"""Truncated series whose coefficients may hold transcendental constants, and the logarithm of the variable."""

from __future__ import annotations

from collections.abc import Iterable
from typing import Any, NamedTuple

from sage.rings.rational_field import QQ

from .. import limits
from ..arithmetic.balls import Number
from ..arithmetic.embeddings import algebraic_numbers, simplest
from . import puiseux_series
from .puiseux_series import Imprecise, Puiseux
from .transcendental import ONE, Monomial, combination, terms_of
from .values import Value


class Symbol(NamedTuple):
    """A monomial times the logarithms of some positive numbers. The number 0 stands for the variable."""

    monomial: Monomial = ONE
    logarithms: tuple[Number, ...] = ()

    def times(self, other: Symbol) -> Symbol:
        if self == PLAIN or other == PLAIN:
            return other if self == PLAIN else self
        return Symbol(self.monomial * other.monomial, tuple(sorted(self.logarithms + other.logarithms)))


PLAIN, PI, LOG_X = Symbol(), Symbol(Monomial(pi=QQ(1))), Symbol(ONE, (QQ(0),))


class Series:
    """The sum of ``symbol * part``. All parts have one precision; ``length`` caps the terms that each one keeps."""

    def __init__(self, parts: Iterable[tuple[Symbol, Puiseux]], length: int) -> None:
        merged: dict[Symbol, Puiseux] = {}
        for symbol, part in parts:
            merged[symbol] = merged[symbol].plus(part, length) if symbol in merged else part
        merged = {symbol: part.shortened(length) for symbol, part in merged.items()}
        self.length = length
        self.precision = min((part.precision for part in merged.values()), default=QQ(puiseux_series.EXACT))
        self.parts = {
            s: part.truncated(self.precision) for s, part in merged.items() if part.valuation < self.precision
        }
        self.valuation = min((part.valuation for part in self.parts.values()), default=self.precision)
        limits.TERMS.check(len(self.parts))

    @staticmethod
    def constant(value: Value, length: int) -> Series:
        return Series(((Symbol(m), Puiseux.of([c])) for m, c in terms_of(value).items()), length)

    def items(self) -> Iterable[tuple[Symbol, Puiseux]]:
        """Return the parts, of which there is at least one, to carry the precision."""
        return self.parts.items() or [(PLAIN, puiseux_series.ZERO.truncated(self.precision))]

    def __add__(self, other: Series) -> Series:
        return Series([*self.items(), *other.items()], self.length)

    def __neg__(self) -> Series:
        return Series(((symbol, -part) for symbol, part in self.items()), self.length)

    def __sub__(self, other: Series) -> Series:
        return self + -other

    def __mul__(self, other: Series) -> Series:
        return Series(((s.times(t), p * q) for s, p in self.items() for t, q in other.items()), self.length)

    def scaled(self, value: Value) -> Series:
        return self * Series.constant(value, self.length)

    def truncated(self, precision: Any) -> Series:
        return Series(((symbol, part.truncated(precision)) for symbol, part in self.items()), self.length)

    def coefficients(self, exponent: Any) -> dict[Symbol, Number]:
        if exponent >= self.precision:
            raise Imprecise
        return {symbol: c for symbol, part in self.parts.items() if (c := part[exponent])}

    def coefficient(self, exponent: Any) -> Value | None:
        """Return a coefficient, or ``None`` if it holds a logarithm."""
        found = self.coefficients(exponent)
        return None if any(s.logarithms for s in found) else combination({s.monomial: c for s, c in found.items()})

    def term(self, exponent: Any) -> Series:
        return Series(((s, Puiseux.of([c], exponent)) for s, c in self.coefficients(exponent).items()), self.length)

    def derivative(self) -> Series:
        parts = [(symbol, part.derivative()) for symbol, part in self.items()]
        for (monomial, logarithms), part in self.parts.items():
            if count := logarithms.count(0):
                parts.append((Symbol(monomial, logarithms[1:]), part * Puiseux.of([QQ(count)], -1)))
        return Series(parts, self.length)


def logarithm(number: Any, length: int) -> Series | None:
    """Return the principal logarithm of a nonzero number, or ``None`` if its argument is no fraction of a turn."""
    parts, size = [], simplest(abs(number))
    if number != size:
        direction: Any = algebraic_numbers()(number / size)
        turn = direction.rational_argument()
        if turn is None:
            return None
        parts.append((PI, Puiseux.of([2 * turn * algebraic_numbers().gen()])))
    square: Any = simplest(size**2)
    if square.parent() is QQ and square.height() < 2**64:
        parts += [(Symbol(ONE, (QQ(p),)), Puiseux.of([QQ(e) / 2])) for p, e in square.factor()]
    else:
        parts.append((Symbol(ONE, (size,)), puiseux_series.ONE))
    return Series(parts, length)
