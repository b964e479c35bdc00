"""Derive a stored error bound from a longer expansion and exact terms, however the bound was found."""

from __future__ import annotations

import math
from collections.abc import Sequence
from dataclasses import dataclass, field

from sage.rings.rational_field import QQ

from ..arithmetic.algebraic import ZERO
from ..arithmetic.balls import Ball, RealBall, complex_balls, log2, magnitude, radius
from ..progress import report
from ..series.estimates import Estimate, Remainder, Series
from ..series.expansions import BallTerm, BoundedExpansion, Source
from ..series.families import Family, family_of
from ..series.growth import Growth
from ..series.power_series import evaluate
from ..series.stirling import substitute
from .containment import centre, holds_ball, holds_number, least_constant
from .tails import Tail

_LATEST = 100_000  # no term past this index is computed, unless the estimate starts there
_BLOCK = 1000
_SPARE_BITS = 64
_STIRLING_START = 64
_STIRLING_SURPLUS = 8


class Refuted(Exception):
    """The stored statement fails, so there is no point in computing more."""


class TooWide(Exception):
    """The fresh coefficients need about ``bits`` more bits."""

    def __init__(self, bits: float) -> None:
        self.bits = _SPARE_BITS + (math.ceil(max(bits, 0)) if math.isfinite(bits) else 0)


@dataclass
class _Split:
    """
    ``chosen`` and ``singles`` are the stored sum, for one choice of its coefficients.

    From ``start`` on, it differs from the sequence by ``surplus``, give or take ``remainders``.
    """

    start: int
    remainders: list[Remainder]
    surplus: list[Series] = field(default_factory=list)
    chosen: list[Series] = field(default_factory=list)
    singles: list[tuple[Ball, Growth]] = field(default_factory=list)

    def value(self, n: int, prec: int) -> Ball:
        ring, singles = complex_balls(prec), self.singles
        total = ring.zero()
        if n < 2:
            singles = [*singles, *((c, s.growth_at(i, log)) for s in self.chosen for i, log, c in s.monomials())]
        else:
            for series in self.chosen:
                variable = ring(n) ** (QQ(-1) / series.ramification)
                total += ring(evaluate(series.polynomials, variable, ring(n).log())) * series.growth(n, prec)
        return sum((ring(c) * growth(n, prec) for c, growth in singles), total)


def _families(estimate: Estimate, stored: BoundedExpansion, prec: int) -> tuple[list[Family], _Split]:
    """Write the estimate on the scale of the stored expansion: its series, and what is never shown."""
    assert stored.error is not None
    ring, start = complex_balls(prec), max(estimate.start, 2)
    terms = [BallTerm(s.growth_at(index, log), ring(c)) for s in estimate.series for index, log, c in s.monomials()]
    if stored.error.growth.stirling or any(term.growth.stirling for term in stored.terms):
        remainders = estimate.remainders + [
            Remainder(magnitude(c), s.growth_at(index, log))
            for s in estimate.transients
            for index, log, c in s.monomials()
        ]
        start = max(start, _STIRLING_START, stored.valid_from)
        families, remainders = substitute(terms, remainders, stored.error.growth, _STIRLING_SURPLUS, start, prec)
        return families, _Split(start, remainders)
    families = []
    for term in terms:
        family, power = family_of(families, term.growth)
        family.members[power, term.growth.log] = term.coefficient + family.members.get((power, term.growth.log), 0)
    return families, _Split(start, list(estimate.remainders), list(estimate.transients))


def _small_value(term: BallTerm, prec: int) -> Ball:
    """Choose a coefficient for a term that the error could absorb."""
    if holds_number(term, ZERO):
        return complex_balls(prec).zero()
    value = centre(term, prec)
    if not (holds_ball(term, value) if term.exact is None else holds_number(term, term.exact)):
        raise Refuted
    return value


def _split(estimate: Estimate, stored: BoundedExpansion, prec: int) -> _Split:
    assert stored.error is not None
    (families, result), ring = _families(estimate, stored, prec), complex_balls(prec)
    chosen = {id(family): Family(family.growth, {}) for family in families}
    for term in stored.terms:
        family, power = family_of(families, term.growth)
        key = (power, term.growth.log)
        fresh = family.members.get(key)
        if fresh is not None and term.exact is None and holds_ball(term, fresh):
            members = chosen[id(family)].members
            members[key] = ring(family.members.pop(key)) + members.get(key, 0)
            continue
        if fresh is not None and term.growth.compare(stored.error.growth) > 0:
            if not ring(fresh).overlaps(ring(term.coefficient)):
                raise Refuted
            raise TooWide(log2(radius(fresh)) - log2(radius(term.coefficient)))
        value = _small_value(term, prec)
        result.singles.append((value, term.growth))
        if fresh is None:
            result.remainders.append(Remainder(magnitude(value), term.growth))
        else:
            family.members[key] = fresh - value
    result.surplus += [family.series() for family in families if family.members]
    result.chosen = [family.series() for family in chosen.values() if family.members]
    return result


def _bounds(stored: BoundedExpansion) -> list[tuple[Remainder, ...]]:
    """Return the single bound, and the finer one unless it says the same."""
    assert stored.error is not None
    first = stored.errors[0]
    is_same = first.decimal == stored.error.decimal and first.constant >= stored.error.constant
    return [(stored.error,)] if is_same and first.growth == stored.error.growth else [(stored.error,), stored.errors]


def _check_terms(split: _Split, stored: BoundedExpansion, sequence: Source, stop: int, prec: int) -> None:
    """Return only if the bounds hold before ``stop``."""
    assert stored.error is not None
    ring, start = complex_balls(prec).base(), stored.valid_from
    sums = [[(ring(least_constant(error)), error.growth) for error in errors] for errors in _bounds(stored)]

    def sides(n: int, value: Ball) -> tuple[RealBall, RealBall]:
        bounds = [sum((c * ring(growth(n, 128).real()) for c, growth in own), ring.zero()) for own in sums]
        return abs(value - split.value(n, prec)), bounds[0].min(bounds[-1])

    for first in range(start, stop, _BLOCK):
        report("checking terms", first - start, stop - start)
        for n, value in enumerate(sequence.balls(first, min(stop, first + _BLOCK), prec), first):
            gap, bound = sides(n, value)
            if gap > bound:
                raise Refuted
            if not gap <= bound:
                pairs = [(gap, bound), sides(stop - 1, sequence.balls(stop - 1, stop, prec)[0])]
                raise TooWide(max(log2(radius(gap)) - log2(bound) for gap, bound in pairs))


def _thresholds(first: int) -> Sequence[int]:
    return [first << k for k in range(_LATEST.bit_length()) if not k or first << k <= _LATEST]


class Derivation:
    """Derives a stored statement from one estimate after another, each more precise than the last."""

    def __init__(self, stored: BoundedExpansion, sequence: Source) -> None:
        assert stored.error is not None
        self._stored, self._error, self._sequence = stored, stored.error, sequence
        # Then only one sum can satisfy the bound for large n, so all estimates speak of the same (Lemma 9.6).
        self._is_unique = all(term.growth.compare(self._error.growth) > 0 for term in stored.terms)
        self._stop: int | None = None

    def succeeds(self, estimate: Estimate, prec: int) -> bool:
        """Return ``True`` only if the statement follows (Lemma 9.4). The coefficients have about ``prec`` bits."""
        stored = self._stored
        split = _split(estimate, stored, prec)
        tails = [Tail(split.surplus, split.remainders, errors) for errors in _bounds(stored)]
        thresholds = _thresholds(max(split.start, stored.valid_from))
        stop = next((n for n in thresholds if all(tail.holds_from(n) for tail in tails)), None)
        if stop is None:
            if stored.valid_from < _LATEST:
                _check_terms(split, stored, self._sequence, stored.valid_from + 8, prec)  # in case they refute it
            return False
        # A more precise estimate starts later, where the terms would ask for more precision again.
        self._stop = min(stop, self._stop) if self._is_unique and self._stop is not None else stop
        _check_terms(split, stored, self._sequence, self._stop, prec)
        return True
