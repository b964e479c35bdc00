"""Truncated Puiseux series over number fields, which know their own precision (Lemma 11.1)."""

from __future__ import annotations

from collections.abc import Iterable, Sequence
from functools import lru_cache
from math import gcd, lcm
from typing import Any

from sage.rings.integer_ring import ZZ
from sage.rings.rational_field import QQ

from ..arithmetic.balls import Number, Polynomial, Rational, polynomials
from ..arithmetic.embeddings import common_field, export, simplest
from ..arithmetic.fields import RATIONALS, Field
from ..limits import Limit

RAMIFICATION = Limit("the common denominator of the exponents in a series", 60)
RING = polynomials(QQ)
EXACT = 10**30  # the precision of a series without an error term


class Imprecise(ArithmeticError):
    """The first term of a series is needed, and lies past its precision."""


@lru_cache(maxsize=256)
def _equal_fields(ring: Any) -> list[Field]:
    return []


def _shared_field(numbers: Sequence[Number]) -> tuple[Field, list[Number]]:
    """Do as ``common_field`` does, but return one object for equal fields."""
    field, elements = common_field(numbers)
    if field.ring is QQ:
        return field, elements
    known = _equal_fields(field.ring)
    if not any(other.generator == field.generator for other in known):
        known.append(field)
    return next(other for other in known if other.generator == field.generator), elements


@lru_cache(maxsize=256)
def _compositum(first: Field, second: Field) -> tuple[Field, list[Number]]:
    return _shared_field([first.generator.to_sage(), second.generator.to_sage()])


def _in_one_field(first: Puiseux, second: Puiseux) -> tuple[Field, Polynomial, Polynomial]:
    if second.field.ring is QQ or first.field.ring is QQ or first.field is second.field:
        field = second.field if first.field.ring is QQ else first.field
        ring = polynomials(field.ring)
        return field, ring(first.terms), ring(second.terms)
    field, images = _compositum(first.field, second.field)
    one, other = (
        polynomials(field.ring)([c.polynomial()(image) for c in series.terms.list()])
        for series, image in zip((first, second), images)
    )
    return field, one, other


def _spread(terms: Polynomial, step: Any) -> Polynomial:
    if step == 1 or terms.degree() < 1:
        return terms
    spread = [0] * (terms.degree() * int(step) + 1)
    spread[:: int(step)] = terms.list()
    return terms.parent()(spread)


def _exp(terms: Polynomial, length: int) -> Polynomial:
    if terms.base_ring() is QQ:
        return terms._exp_series(length)
    slopes, result = [(j, j * c) for j, c in terms.dict().items()], [terms.base_ring().one()]
    for k in range(1, length):
        result.append(sum((c * result[k - j] for j, c in slopes if j <= k), result[0] * 0) / k)
    return terms.parent()(result)


def _log(terms: Polynomial, length: int) -> Polynomial:
    return terms.derivative()._mul_trunc_(terms.inverse_series_trunc(length), length).integral().truncate(length)


class Puiseux:
    """``x^valuation * terms(x^(1/ramification)) + O(x^precision)``. Without terms, the valuation is the precision."""

    def __init__(
        self,
        terms: Polynomial,
        valuation: Any = 0,
        precision: Any = EXACT,
        ramification: int = 1,
        field: Field = RATIONALS,
    ) -> None:
        self.precision = QQ(EXACT if 2 * precision > EXACT else precision)
        room = ((self.precision - valuation) * ramification).ceil()
        if room <= terms.degree():
            terms = terms.truncate(max(room, 0))
        if field.ring is not QQ and all(c.is_rational() for c in terms.list()):
            terms, field = RING([QQ(c) for c in terms.list()]), RATIONALS
        zeros = terms.valuation() if terms else 0
        self.valuation = valuation + QQ(zeros) / ramification if terms else self.precision
        terms = terms >> zeros
        if ramification > 1:
            step = gcd(ramification, *map(int, terms.exponents()))
            terms, ramification = terms.parent()(terms.list()[::step]), ramification // step
        self.terms, self.ramification, self.field = terms, ramification, field

    @staticmethod
    def of(coefficients: Sequence[Number], valuation: Any = 0, precision: Any = EXACT) -> Puiseux:
        """Return the series with these coefficients, which are in ``QQ`` or ``QQbar``."""
        field, numbers = _shared_field(coefficients)
        return Puiseux(polynomials(field.ring)(numbers), valuation, precision, 1, field)

    def __bool__(self) -> bool:
        return bool(self.terms)

    def __getitem__(self, exponent: Any) -> Number:
        if exponent >= self.precision:
            raise Imprecise
        position = (exponent - self.valuation) * self.ramification
        if position not in ZZ or position < 0:
            return QQ(0)
        coefficient = self.terms[ZZ(position)]
        return coefficient if self.field.ring is QQ else simplest(export(coefficient, self.field))

    def exponents(self) -> Iterable[Rational]:
        return (self.valuation + QQ(k) / self.ramification for k in self.terms.exponents())

    def _like(self, terms: Polynomial, valuation: Any, precision: Any) -> Puiseux:
        return Puiseux(terms, valuation, precision, self.ramification, self.field)

    def truncated(self, precision: Any) -> Puiseux:
        return self if precision >= self.precision else self._like(self.terms, self.valuation, precision)

    def shortened(self, length: int) -> Puiseux:
        """Drop what lies ``length`` or more past the valuation. A short exact series stays exact."""
        is_short = self.precision == EXACT and self.terms.degree() < length * self.ramification
        return self if is_short else self.truncated(self.valuation + length)

    def __neg__(self) -> Puiseux:
        return self._like(-self.terms, self.valuation, self.precision)

    def plus(self, other: Puiseux, length: int) -> Puiseux:
        """Add. A summand that starts ``length`` or more after the other goes into the error term."""
        first, second = sorted((self, other), key=lambda series: series.valuation)
        gap = second.valuation - first.valuation
        if not second or gap >= length or second.valuation >= first.precision:
            return first.truncated(second.valuation)
        steps = lcm(first.ramification, second.ramification, int(gap.denominator()))
        RAMIFICATION.check(steps)
        field, low, high = _in_one_field(first, second)
        terms = _spread(low, steps // first.ramification)
        terms += _spread(high, steps // second.ramification) << ZZ(gap * steps)
        return Puiseux(terms, first.valuation, min(first.precision, second.precision), steps, field)

    def __mul__(self, other: Puiseux) -> Puiseux:
        precision = min(self.precision + other.valuation, other.precision + self.valuation)
        if not self or not other:
            return Puiseux(RING.zero(), 0, precision)
        steps, valuation = lcm(self.ramification, other.ramification), self.valuation + other.valuation
        RAMIFICATION.check(steps)
        field, left, right = _in_one_field(self, other)
        left, right = _spread(left, steps // self.ramification), _spread(right, steps // other.ramification)
        room = min(((precision - valuation) * steps).ceil(), left.degree() + right.degree() + 1)
        return Puiseux(left._mul_trunc_(right, room), valuation, precision, steps, field)

    def monic_power(self, exponent: Rational, length: int) -> Puiseux:
        """Divide by the first coefficient, and raise to a power."""
        if not self:
            raise Imprecise
        terms, valuation = self.terms * ~self.terms[0], self.valuation * exponent
        is_natural = exponent in ZZ and exponent >= 0
        is_short = terms.degree() * exponent < length * self.ramification
        if self.precision == EXACT and (is_natural or terms.is_one()) and is_short:
            return self._like(terms ** ZZ(exponent) if terms.degree() else terms, valuation, EXACT)
        relative = min(self.precision - self.valuation, QQ(length))
        room = int((relative * self.ramification).ceil())
        if exponent in ZZ:
            terms = (terms if is_natural else terms.inverse_series_trunc(room)).power_trunc(abs(ZZ(exponent)), room)
        else:
            terms = _exp(_log(terms, room) * exponent, room)
        return self._like(terms, valuation, valuation + relative)

    def monic_log(self, length: int) -> Puiseux:
        """Divide by the first term, and take the logarithm."""
        if not self:
            raise Imprecise
        if self.precision == EXACT and self.terms.degree() == 0:
            return ZERO
        relative = min(self.precision - self.valuation, QQ(length))
        return self._like(_log(self.terms * ~self.terms[0], int((relative * self.ramification).ceil())), 0, relative)

    def exp(self, length: int) -> Puiseux:
        """Return the exponential of a series of positive valuation."""
        if not self or self.valuation >= length:
            return ONE.truncated(self.valuation)
        precision, steps = min(self.precision, QQ(length)), lcm(self.ramification, int(self.valuation.denominator()))
        RAMIFICATION.check(steps)
        terms = _spread(self.terms, steps // self.ramification) << ZZ(self.valuation * steps)
        return Puiseux(_exp(terms, int((precision * steps).ceil())), 0, precision, steps, self.field)

    def substituted(self, inner: Puiseux, length: int) -> Puiseux:
        """Substitute a series of positive valuation into a power series."""
        if inner.precision == EXACT and inner.valuation == 1 and inner.terms.is_one():
            return self
        precision = min(self.precision * inner.valuation, QQ(EXACT))
        if not self:
            return ZERO.truncated(precision)
        terms = self.terms.truncate(int((length / inner.valuation).ceil()) + 1)
        if terms.degree() < self.terms.degree():
            precision = min(precision, (self.valuation + (length / inner.valuation).ceil() + 1) * inner.valuation)
        result = ZERO
        for k, c in reversed(list(enumerate(terms.list() if terms else []))):
            term = Puiseux(terms.parent()(c), 0, EXACT, 1, self.field)
            result = (result * inner).plus(term, length).truncated(precision - k * inner.valuation).shortened(length)
        for _ in range(int(self.valuation)):
            result = (result * inner).shortened(length)
        return result.truncated(precision)

    def reverted(self, length: int) -> Puiseux:
        """Return the compositional inverse of a power series of valuation 1."""
        room = int(min(self.precision, QQ(length + 1)).ceil())
        if self.field.ring is QQ:
            flint: Any = self.terms << 1
            return Puiseux(flint.revert_series(room), 0, room)
        factor, power, result = self.terms.inverse_series_trunc(room), self.terms.parent().one(), [0]
        for k in range(1, room):  # Lagrange's formula
            power = power._mul_trunc_(factor, room)
            result.append(power[k - 1] / k)
        return self._like(self.terms.parent()(result), 0, room)

    def _weighted(self, shift: int, sign: int) -> Polynomial:
        exponents = (self.valuation + shift + QQ(k) / self.ramification for k in range(self.terms.degree() + 1))
        return self.terms.parent()([c * e**sign if c else c for c, e in zip(self.terms.list(), exponents)])

    def derivative(self) -> Puiseux:
        return self._like(self._weighted(0, 1), self.valuation - 1, self.precision - 1)

    def integral(self) -> Puiseux:
        """Return the primitive without a constant term. There must be no term in ``1/x``."""
        return self._like(self._weighted(1, -1), self.valuation + 1, self.precision + 1)


ZERO, ONE, X = Puiseux(RING.zero()), Puiseux(RING.one()), Puiseux(RING.one(), 1)
