"""Polynomials in shifts of sequences, and two exact ways to rewrite them."""

from __future__ import annotations

import math
from collections import Counter
from collections.abc import Iterator, Mapping
from dataclasses import dataclass, replace
from typing import Any

from ..analysis import Analysis
from ..arithmetic.balls import Polynomial, polynomials
from ..arithmetic.fields import Field
from ..errors import UnsupportedError
from ..operators.closure import polynomial_sequence
from ..operators.linear import Recurrence
from ..operators.sequences import section
from ..operators.terms import ExactSequence
from ..reading.claims import Combination
from .sources import Source

_LARGEST_ORDER = 16  # of the recurrence of an expression
_LARGEST_CONSTANT_ORDER = 80  # if all recurrences have constant coefficients
LARGEST_SIZE = 300  # order times degree: analysing a larger recurrence takes minutes


def size_of(sequence: ExactSequence) -> int:
    return sequence.reduced_recurrence.order * sequence.reduced_recurrence.degree


@dataclass(frozen=True, eq=False)
class Summand:
    """``numerator(n)/denominator(n) * base^n``, times ``source(n + shift)`` for each factor. The divisor is monic."""

    numerator: Polynomial
    denominator: Polynomial
    base: Any
    factors: tuple[tuple[Source, int], ...]


@dataclass(frozen=True, eq=False)
class Expression:
    """A sum with real constants in ``field``, for ``n >= start``."""

    summands: tuple[Summand, ...]
    field: Field
    start: int

    @property
    def sources(self) -> list[Source]:
        return list(dict.fromkeys(source for summand in self.summands for source, _ in summand.factors))

    def is_plain(self) -> bool:
        """Tell whether this is a multiple of one term, so that a recurrence of its own would teach nothing."""
        return len(self.summands) == 1 and len(self.summands[0].factors) <= 1

    def own_sequence(self) -> Expression | None:
        """Return the same values as a single sequence, unless its recurrence would be too large (Lemma 2.10)."""
        sequences = {source: source.smallest for source in self.sources}
        shapes = {(s.base, frozenset(Counter(source for source, _ in s.factors).items())) for s in self.summands}
        order = sum(
            math.prod(math.comb(sequences[source].reduced_recurrence.order + d - 1, d) for source, d in degrees)
            for _, degrees in shapes
        )
        is_constant = all(sequence.reduced_recurrence.degree == 0 for sequence in sequences.values())
        if order > (_LARGEST_CONSTANT_ORDER if is_constant else _LARGEST_ORDER):
            return None
        powers = {base: ExactSequence(Recurrence([[-base], [1]], self.field), 0, [1]) for base, _ in shapes}
        monomials = [
            (s.numerator / s.denominator, [(powers[s.base], 0), *((sequences[source], k) for source, k in s.factors)])
            for s in self.summands
        ]
        try:
            sequence = polynomial_sequence(monomials, order, self.start, self.field)
        except UnsupportedError:
            return None
        if sequence is None or size_of(sequence) > LARGEST_SIZE:
            return None
        one = polynomials(self.field.ring, "n").one()
        summand = Summand(one, one, self.field.ring.one(), ((Source(Analysis(sequence)), 0),))
        return Expression((summand,), self.field, sequence.offset)

    def sections(self, period: int) -> Iterator[Expression]:
        """Yield the values at ``period*n + residue``, for each residue in turn."""
        parts: dict[tuple[Source, int], Source] = {}

        def moved(source: Source, shift: int) -> tuple[Source, int]:
            key = source, shift % period
            if key not in parts:
                parts[key] = Source(Analysis(section(source.smallest, period, shift % period)))
            return parts[key], shift // period

        for residue in range(period):
            index = polynomials(self.field.ring, "n")([residue, period])
            summands = []
            for summand in self.summands:
                bottom = summand.denominator(index)
                top = summand.numerator(index) * (summand.base**residue / bottom.leading_coefficient())
                factors = tuple(moved(source, residue + shift) for source, shift in summand.factors)
                summands.append(Summand(top, bottom.monic(), summand.base**period, factors))
            yield replace(self, summands=tuple(summands), start=-((residue - self.start) // period))


class Translator:
    """Turns combinations into expressions, in which each product of factorials is one more sequence."""

    def __init__(self, sources: Mapping[str, Source], field: Field, start: int) -> None:
        self._sources, self._field, self._start = sources, field, start
        self._factorials: dict[tuple[tuple[int, int], ...], Source] = {}

    def __call__(self, combination: Combination) -> Expression:
        summands = []
        for monomial in combination:
            factors = [(self._sources[name], shift) for (name, shift), power in monomial.powers for _ in range(power)]
            if monomial.factorials:
                factors.append((self._product(monomial.factorials), 0))
            summands.append(Summand(monomial.numerator, monomial.denominator, monomial.base, tuple(factors)))
        return Expression(tuple(summands), self._field, self._start)

    def _product(self, factorials: tuple[tuple[int, int], ...]) -> Source:
        if factorials not in self._factorials:
            ring = Recurrence([1]).ring
            top, bottom = ring.one(), ring.one()
            for k, exponent in factorials:
                rising = math.prod(ring([j, k]) for j in range(1, k + 1)) ** abs(exponent)
                top, bottom = (top * rising, bottom) if exponent > 0 else (top, bottom * rising)
            self._factorials[factorials] = Source(Analysis(ExactSequence(Recurrence([-top, bottom]), 0, [1])))
        return self._factorials[factorials]
