"""
Expanded formulas: sums of monomials with coefficients rational in one variable, over a factored denominator.

Coefficients are polynomials over ``QQ`` until a division or a radical moves them, by coercion, to a larger ring.
"""

from __future__ import annotations

from collections.abc import Iterable
from dataclasses import dataclass, field
from typing import Any, NamedTuple, TypeVar

from sage.rings.integer_ring import ZZ
from sage.rings.rational_field import QQ

from .. import limits
from ..arithmetic.balls import Number, Polynomial, Rational, polynomials
from ..arithmetic.embeddings import polynomial_from, simplest

Unknown = tuple[str, int]  # a name, and a shift or a number of derivatives
Coefficient = Any  # a polynomial or a rational function
Key = TypeVar("Key", Unknown, int)

RING = polynomials(QQ, "n")


class Shape(NamedTuple):
    """The monomial ``prod(unknown^e) * base^n * prod((k*n)!^e)``."""

    unknowns: tuple[tuple[Unknown, int], ...] = ()
    base: Number = QQ(1)
    factorials: tuple[tuple[int, int], ...] = ()

    def times(self, other: Shape) -> Shape:
        if other is PLAIN or self is PLAIN:
            return self if other is PLAIN else other
        limits.BITS.check(height(self.base) + height(other.base))
        unknowns, factorials = _merged(self.unknowns, other.unknowns), _merged(self.factorials, other.factorials)
        return Shape(unknowns, simplest(self.base * other.base), factorials)

    def hypergeometric_inverse(self) -> Shape:
        return Shape((), simplest(~self.base), tuple((k, -exponent) for k, exponent in self.factorials))

    def value(self, n: int) -> Number:
        """Return the value at an integer, leaving out the unknowns."""
        limits.BITS.check((height(self.base) - 1) * abs(n))
        limits.FACTORIAL.check(max((k * n for k, _ in self.factorials), default=0))
        result = self.base**n
        for k, exponent in self.factorials:
            result *= ZZ(k * n).factorial() ** exponent
        return result

    def ratio(self) -> Coefficient:
        """Return the value at ``n + 1`` over that at ``n``, leaving out the unknowns. It holds for ``n >= 0``."""
        limits.DEGREE.check(sum(k * abs(exponent) for k, exponent in self.factorials))
        result = RING.one() * self.base
        for k, exponent in self.factorials:
            result *= RING.prod(RING([j, k]) for j in range(1, k + 1)) ** exponent
        return result


PLAIN = Shape()
Terms = dict[Shape, Coefficient]


def _merged(first: Iterable[tuple[Key, int]], second: Iterable[tuple[Key, int]]) -> tuple[tuple[Key, int], ...]:
    exponents = dict(first)
    for key, exponent in second:
        exponents[key] = exponents.get(key, 0) + exponent
        limits.DEGREE.check(abs(exponents[key]))
    return tuple(sorted(item for item in exponents.items() if item[1]))


def height(number: Number) -> int:
    """Estimate the size in bits."""
    if number.parent() is QQ:
        return int(number.height().nbits())
    return max(height(c) for c in number.minpoly().list()) // int(number.degree()) + 1


def fraction(coefficient: Coefficient) -> tuple[Polynomial, Polynomial]:
    """Return the numerator and the monic denominator, over ``QQ`` if they can be."""
    if hasattr(coefficient, "variable_name"):
        top, bottom = coefficient, RING.one()
    else:
        scale = ~coefficient.denominator().leading_coefficient()
        top, bottom = coefficient.numerator() * scale, coefficient.denominator() * scale
    top, bottom = (p if p.parent() is RING else polynomial_from(p.list(), "n") for p in (top, bottom))
    return top, bottom


def without_denominators(coefficients: Iterable[Coefficient]) -> list[Polynomial]:
    """Multiply by the least common denominator."""
    fractions, common = [fraction(c) for c in coefficients], RING.one()
    for _, bottom in fractions:
        common = common * (bottom // gcd(common, bottom))
        limits.DEGREE.check(common.degree())
    result = [fraction(top * (common // bottom))[0] for top, bottom in fractions]
    limits.DEGREE.check(max((p.degree() for p in result), default=0))
    return result


def gcd(first: Polynomial, second: Polynomial) -> Polynomial:
    ring = (first + second).parent()
    return ring(first).gcd(ring(second))


@dataclass(frozen=True)
class Form:
    """``terms`` over the product of ``factor^exponent`` for the pairs in ``below``. No coefficient is zero."""

    terms: Terms
    below: list[tuple[Terms, int]] = field(default_factory=list)

    @staticmethod
    def of(coefficient: Any, shape: Shape = PLAIN) -> Form:
        return Form({shape: RING.one() * coefficient} if coefficient != 0 else {})

    def rational_function(self) -> Coefficient | None:
        if self.below or any(shape != PLAIN for shape in self.terms):
            return None
        return self.terms.get(PLAIN, RING.zero())

    def polynomial(self) -> Polynomial | None:
        function = self.rational_function()
        if function is None:
            return None
        top, bottom = fraction(function)
        return top if bottom.degree() == 0 else None

    def constant(self) -> Number | None:
        polynomial = self.polynomial()
        return polynomial[0] if polynomial is not None and polynomial.degree() <= 0 else None

    def linear(self) -> tuple[Rational, Rational] | None:
        """Return the rational ``slope`` and ``intercept`` if this is ``slope*n + intercept``."""
        polynomial = self.polynomial()
        if polynomial is None or polynomial.degree() > 1 or polynomial.base_ring() is not QQ:
            return None
        return polynomial[1], polynomial[0]

    def __neg__(self) -> Form:
        return Form({shape: -coefficient for shape, coefficient in self.terms.items()}, self.below)


class Arithmetic:
    """Operations on forms, within one budget of work. Sizes are checked before anything is multiplied."""

    def __init__(self) -> None:
        self._work = 0

    def spend(self, steps: int) -> None:
        self._work += steps
        limits.WORK.check(self._work)

    def _admit(self, first: Coefficient, second: Coefficient, multiplying: bool) -> None:
        """Pay for one operation on coefficients."""
        sizes = [_size(first), _size(second)]
        degrees, heights, weights = zip(*sizes)
        combine: Any = sum if multiplying or max(weights) > 1 else max
        degree, bits = combine(degrees), combine(heights)
        limits.DEGREE.check(degree)
        limits.BITS.check((degree + 1) * bits)
        self.spend(max(weights) * (1 + degree // 32 + (degree + 1) * bits // 20_000))

    def _accumulate(self, terms: Terms, shape: Shape, coefficient: Coefficient) -> None:
        if shape in terms:
            self._admit(terms[shape], coefficient, False)
            coefficient = _tidy(terms.pop(shape) + coefficient)
        if coefficient:
            terms[shape] = coefficient

    def _times(self, first: Terms, second: Terms) -> Terms:
        limits.WORK.check(self._work + len(first) * len(second))
        result: Terms = {}
        for shape, coefficient in first.items():
            for other, factor in second.items():
                self._admit(coefficient, factor, True)
                self._accumulate(result, shape.times(other), _tidy(coefficient * factor))
        return result

    def _raised(self, terms: Terms, exponent: int) -> Terms:
        for shape, coefficient in terms.items():
            degree, bits, _ = _size(coefficient)
            limits.DEGREE.check(max([degree, *(e for _, e in shape.unknowns)]) * exponent)
            limits.BITS.check((bits - 1) * exponent)
        limits.WORK.check(ZZ(len(terms) + exponent - 1).binomial(min(exponent, max(len(terms) - 1, 0))))
        if list(terms) == [PLAIN] and terms[PLAIN] == RING.gen():
            return {PLAIN: RING.one() << exponent}
        result = {PLAIN: RING.one()}
        for digit in bin(exponent)[2:]:
            result = self._times(result, result)
            if digit == "1":
                result = self._times(result, terms)
        return result

    def _over(self, form: Form, below: list[tuple[Terms, int]]) -> Terms:
        """Return the numerator for a larger denominator."""
        terms = form.terms
        for factor, exponent in below:
            if missing := exponent - next((e for other, e in form.below if other == factor), 0):
                terms = self._times(terms, self._raised(factor, missing))
        return terms

    def _joined(self, pairs: Iterable[tuple[Terms, int]], combine: Any) -> list[tuple[Terms, int]]:
        result: list[tuple[Terms, int]] = []
        for factor, exponent in pairs:
            self.spend(len(result) + 1)
            same = [e for other, e in result if other == factor]
            result = [pair for pair in result if pair[0] != factor] + [(factor, combine([exponent, *same]))]
            limits.DEGREE.check(result[-1][1])
        return result

    def add(self, *forms: Form) -> Form:
        below = self._joined((pair for form in forms for pair in form.below), max)
        terms: Terms = {}
        for form in forms:
            self.spend(len(form.terms))
            for shape, coefficient in self._over(form, below).items():
                self._accumulate(terms, shape, coefficient)
        return Form(terms, below)

    def multiply(self, first: Form, *others: Form) -> Form:
        for other in others:
            first = Form(self._times(first.terms, other.terms), self._joined(first.below + other.below, sum))
        return first

    def power(self, form: Form, exponent: int) -> Form:
        """Raise to a power that is not negative."""
        below = self._joined(((factor, e * exponent) for factor, e in form.below if exponent), sum)
        return Form(self._raised(form.terms, exponent), below)

    def invert(self, form: Form) -> Form:
        """Invert a form that is not zero. Only unknowns and sums of unlike terms go to the denominator."""
        above = self._over(Form.of(1), form.below)
        if len(form.terms) > 1:
            return Form(above, [(form.terms, 1)])
        ((shape, coefficient),) = form.terms.items()
        top, bottom = fraction(coefficient)
        inverse = bottom * ~top[0] if top.degree() == 0 else bottom / top
        below = [({Shape(((unknown, 1),)): RING.one()}, exponent) for unknown, exponent in shape.unknowns]
        return Form(self._times(above, {shape.hypergeometric_inverse(): inverse}), below)


def _tidy(coefficient: Coefficient) -> Coefficient:
    """Move to the smallest ring. This also keeps algebraic numbers from growing into deep expressions."""
    if coefficient.parent() is RING:
        return coefficient
    top, bottom = fraction(coefficient)
    if bottom.degree() == 0:
        return top
    return coefficient if coefficient.base_ring() is QQ else top / bottom


def _size(coefficient: Coefficient) -> tuple[int, int, int]:
    """Return the degree, the bits of the largest number, and how much dearer than over ``QQ[n]`` arithmetic is."""
    parts = [coefficient] if coefficient.parent() is RING else fraction(coefficient)
    degree = int(max(p.degree() for p in parts))
    bits = max((height(c) for p in parts for c in p.coefficients()), default=0)
    if any(p.parent() is not RING for p in parts):
        return degree, bits, 100 * (degree + 1)
    return degree, bits, 1 if coefficient.parent() is RING else 5 + degree // 8
