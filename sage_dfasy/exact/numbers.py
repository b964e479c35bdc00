"""The ring of exact numbers: sums of rational multiples of products of powers of generators (Lemma 14.1)."""

from __future__ import annotations

import math
from collections.abc import Callable, Iterable
from functools import lru_cache
from typing import Any

from sage.libs.pari import pari
from sage.rings.rational_field import QQ

from ..arithmetic.algebraic import Algebraic
from ..arithmetic.balls import Ball, Polynomial, Rational, complex_balls, polynomials
from ..arithmetic.fields import Field, adjoin
from ..errors import UnsupportedError
from ..pickles import Stored
from .generators import Generator

Monomial = tuple[tuple[Generator, Rational], ...]

_GUARD = 32  # bits
_KEPT = 10_000  # products of monomials, for each generator
_MOST_PRODUCTS = 200_000
_ONE, _HALF = QQ(1), QQ(1) / 2


class ExactNumber(Stored):
    """
    ``sum(c * prod(g^e for g, e in monomial) for monomial, c in terms.items())``.

    ``==`` compares these descriptions, and one number can have several: ``identities.is_zero`` looks further.

    EXAMPLES::

        sage: from sage_dfasy.exact.numbers import ExactNumber
        sage: root = ExactNumber.generator("integer", 2, exponent=1/2)
        sage: ((1 + root)^2 - 2*root).rational, 1/(1 + root) == root - 1
        (3, True)
    """

    __slots__ = ("terms", "_balls", "_hash")

    def __init__(self, terms: dict[Monomial, Rational]) -> None:
        self.terms = terms
        self._balls: dict[int, Ball] = {}
        self._hash: int | None = None

    @staticmethod
    def of(value: Any) -> ExactNumber:
        """Convert a rational."""
        return value if isinstance(value, ExactNumber) else ExactNumber({(): QQ(value)} if value else {})

    @staticmethod
    def generator(kind: str, *arguments: Any, exponent: Rational | int = 1) -> ExactNumber:
        return ExactNumber.product([(Generator.of(kind, *arguments), QQ(exponent))])

    @staticmethod
    def unknown(enclose: Callable[[int], Any], real: bool) -> ExactNumber:
        """Return a number of which only enclosures are known."""
        return ExactNumber.generator("unknown", enclose, real)

    @staticmethod
    def product(powers: Iterable[tuple[Generator, Rational]]) -> ExactNumber:
        """Multiply powers of generators, and reduce the exponents of the algebraic ones."""
        exponents: dict[Generator, Rational] = {}
        for generator, exponent in powers:
            exponents[generator] = exponents[generator] + exponent if generator in exponents else exponent
        scale, kept, others = _ONE, [], []
        for generator, exponent in sorted(exponents.items(), key=lambda pair: pair[0].serial):
            kind, whole = generator.kind, exponent.floor()
            if kind == "integer" and whole:
                scale, exponent = scale * QQ(generator.arguments[0]) ** whole, exponent - whole
            elif kind == "root" and not 0 <= whole < generator.arguments[0].minpoly.degree():
                others.append(_root_power(generator, whole))
                continue
            elif kind == "base" and (whole > 0 or (whole < 0 and _field_inverse(generator.arguments[0]))):
                others.append(generator.arguments[0] ** whole)
                exponent -= whole
            if exponent:
                kept.append((generator, exponent))
        return math.prod(others, start=ExactNumber({tuple(kept): scale}))

    def _state(self) -> tuple[Any, ...]:
        return ([(c, [(g.kind, g.arguments, e) for g, e in monomial]) for monomial, c in self.terms.items()],)

    @staticmethod
    def _restored(terms: list[Any]) -> ExactNumber:
        return total(ExactNumber.product((Generator.of(k, *x), e) for k, x, e in powers) * c for c, powers in terms)

    def __repr__(self) -> str:
        products = ([str(c), *sorted(f"{g}^({e})" for g, e in monomial)] for monomial, c in self.terms.items())
        return " + ".join(sorted(map("*".join, products))) or "0"

    def __hash__(self) -> int:
        if self._hash is None:
            self._hash = hash(frozenset(self.terms.items()))
        return self._hash

    def __eq__(self, other: object) -> bool:
        if isinstance(other, ExactNumber):
            return self.terms == other.terms
        return self.rational is not None and self.rational == other

    def __bool__(self) -> bool:
        return bool(self.terms)

    @property
    def rational(self) -> Rational | None:
        """The number, if it is written as a rational."""
        return None if len(self.terms) > 1 else self.terms.get(()) if self.terms else QQ(0)

    def generators(self) -> set[Generator]:
        return {generator for monomial in self.terms for generator, _ in monomial}

    def all_generators(self) -> set[Generator]:
        """Return the generators, with those of their arguments."""
        inner = (x.all_generators() for g in self.generators() for x in g.arguments if isinstance(x, ExactNumber))
        return self.generators().union(*inner)

    def unknowns(self) -> list[Generator]:
        return sorted((g for g in self.all_generators() if g.kind == "unknown"), key=lambda g: g.serial)

    def is_algebraic(self) -> bool:
        """Tell whether the number is written with algebraic generators only."""
        return all(generator.is_algebraic for generator in self.generators())

    def degree_bound(self) -> int:
        """Bound the degree of a number that ``is_algebraic``, but for its sines. This is the cost of ``algebraic``."""
        indices: dict[Generator, int] = {}
        for generator, exponent in (pair for monomial in self.terms for pair in monomial):
            indices[generator] = math.lcm(indices.get(generator, 1), int(exponent.denominator()))
        inner = ExactNumber({m: _ONE for g in indices if g.kind == "base" for m in g.arguments[0].terms})
        roots = (
            int(g.arguments[0].minpoly.degree()) for g in indices if g.kind == "root" and g not in inner.generators()
        )
        return math.prod([*indices.values(), *roots]) * (inner.degree_bound() if inner else 1)

    def grouped(self, is_outside: Callable[[Generator], bool]) -> dict[Monomial, ExactNumber]:
        """Return the number as a polynomial in some generators."""
        groups: dict[Monomial, dict[Monomial, Rational]] = {}
        for monomial, c in self.terms.items():
            outside = tuple(pair for pair in monomial if is_outside(pair[0]))
            groups.setdefault(outside, {})[tuple(pair for pair in monomial if not is_outside(pair[0]))] = c
        return {monomial: ExactNumber(terms) for monomial, terms in groups.items()}

    def ball(self, prec: int) -> Ball:
        """Enclose the number to about ``prec`` bits of its largest summand."""
        if prec not in self._balls:
            working = (prec + 2 * _GUARD - 1) // _GUARD * _GUARD
            ring = complex_balls(working)
            products = (math.prod((g.power(e, working) for g, e in m), start=ring(c)) for m, c in self.terms.items())
            self._balls[prec] = complex_balls(prec)(sum(products, ring.zero()))
        return self._balls[prec]

    def accurate_ball(self, prec: int) -> Ball:
        """Enclose the number to about ``prec`` bits, unless its summands cancel almost entirely."""
        working, most = prec, prec + (128 if self.unknowns() else 4000)  # the digits of an unknown are dear
        while self.ball(working).accuracy() < prec - 4 and working < most:
            working = min(2 * working + 64, most)
        return complex_balls(prec)(self.ball(working))

    def algebraic(self) -> Algebraic:
        """Convert a number that ``is_algebraic``. Resultants are spared on the polynomials in one root."""
        root = min((g for g in self.generators() if g.kind == "root"), key=lambda g: g.serial, default=None)
        result = Algebraic.of(0)
        for monomial, inner in self.grouped(lambda g: g is not root).items():
            sines = [(g.arguments[0].rational, e) for g, e in monomial if g.kind == "sine"]
            others = [(g.arguments[0], e) for g, e in monomial if g.kind != "sine"]
            first = Algebraic.of(inner.rational) if root is None else _in_field(root, _polynomial(inner))
            powers = ((x.algebraic() if isinstance(x, ExactNumber) else Algebraic.of(x)) ** e for x, e in others)
            result += math.prod(powers, start=first * _product_of_sines(sines) if sines else first)
        return result

    def __add__(self, other: Any) -> ExactNumber:
        return total((self, ExactNumber.of(other)))

    def __mul__(self, other: Any) -> ExactNumber:
        if not isinstance(other, ExactNumber):
            return ExactNumber({m: c * QQ(other) for m, c in self.terms.items()} if other else {})
        if len(self.terms) * len(other.terms) > _MOST_PRODUCTS:
            raise UnsupportedError("the exact constants have too many terms")
        terms: dict[Monomial, Rational] = {}
        for left, a in self.terms.items():
            for right, b in other.terms.items():
                for monomial, c in _product(left, right) if left and right else ((left or right, _ONE),):
                    terms[monomial] = terms[monomial] + a * b * c if monomial in terms else a * b * c
        return ExactNumber({monomial: c for monomial, c in terms.items() if c})

    __radd__, __rmul__ = __add__, __mul__

    def __neg__(self) -> ExactNumber:
        return self * -1

    def __sub__(self, other: Any) -> ExactNumber:
        return self + -other

    def __rsub__(self, other: Any) -> ExactNumber:
        return -self + other

    def __truediv__(self, other: Any) -> ExactNumber:
        return self * ExactNumber.of(other).inverse()

    def __rtruediv__(self, other: Any) -> ExactNumber:
        return self.inverse() * other

    def __pow__(self, exponent: int) -> ExactNumber:
        """Return an integer power."""
        if len(self.terms) == 1:
            ((monomial, c),) = self.terms.items()
            return ExactNumber.product((g, e * exponent) for g, e in monomial) * c**exponent
        if exponent <= 1:
            return self if exponent == 1 else ONE if exponent == 0 else self.inverse() ** -exponent
        half = self ** (exponent // 2)
        return half * half * self if exponent % 2 else half * half

    def factored(self) -> tuple[ExactNumber, ExactNumber]:
        """Return one summand that divides all, and the cofactor, whose real part is not proved negative."""
        if len(self.terms) < 2:
            return self, ONE
        exponents = [dict(monomial) for monomial in self.terms]
        shared = [g for g in exponents[0] if g.kind != "root" and all(g in other for other in exponents)]
        common = {g: min(other[g] for other in exponents) for g in shared}
        content = abs(_gcd(self.terms.values()))
        rest = total(
            ExactNumber.product([*monomial, *((g, -e) for g, e in common.items())]) * (c / content)
            for monomial, c in self.terms.items()
        )
        sign = -1 if rest.ball(64).real() < 0 else 1
        return ExactNumber.product(common.items()) * (sign * content), rest * sign

    def inverse(self) -> ExactNumber:
        """Invert a number that is not zero."""
        if not self.terms:
            raise ZeroDivisionError("division by the exact number zero")
        common, rest = self.factored()
        if rest is ONE:
            return self**-1
        return common**-1 * (_field_inverse(rest) or ExactNumber.generator("base", rest, exponent=-1))


def total(numbers: Iterable[ExactNumber]) -> ExactNumber:
    """
    Add exact numbers.

    EXAMPLES::

        sage: from sage_dfasy.exact.numbers import PI, total
        sage: total([PI, PI, -PI]) == PI
        True
    """
    terms: dict[Monomial, Rational] = {}
    for number in numbers:
        for monomial, c in number.terms.items():
            terms[monomial] = terms[monomial] + c if monomial in terms else c
    return ExactNumber({monomial: c for monomial, c in terms.items() if c})


def _gcd(rationals: Iterable[Rational]) -> Rational:
    result = QQ(0)
    for value in rationals:
        result = result.gcd(value)
    return result


def _product(left: Monomial, right: Monomial) -> tuple[tuple[Monomial, Rational], ...]:
    # The newest generator keeps the product, so that a sequence behind an unknown can be freed.
    known = (left if left[-1][0].serial > right[-1][0].serial else right)[-1][0].products
    found = known.get((left, right))
    if found is None:
        if len(known) > _KEPT:
            known.clear()
        found = known[left, right] = tuple(ExactNumber.product(left + right).terms.items())
    return found


def _polynomial(number: ExactNumber) -> Polynomial:
    """Convert a polynomial in one root."""
    return polynomials(QQ)({int(monomial[0][1]) if monomial else 0: c for monomial, c in number.terms.items()})


def _at_root(root: Generator, polynomial: Polynomial) -> ExactNumber:
    return ExactNumber({((root, QQ(k)),) if k else (): c for k, c in enumerate(polynomial.list()) if c})


def _modulus(root: Generator) -> Polynomial:
    return polynomials(QQ)(root.arguments[0].minpoly).monic()


def _root_power(root: Generator, exponent: int) -> ExactNumber:
    modulus, variable = _modulus(root), polynomials(QQ).gen()
    base = variable if exponent > 0 else variable.inverse_mod(modulus)
    return _at_root(root, base ** abs(exponent) % modulus)


def _in_field(root: Generator, polynomial: Polynomial) -> Algebraic:
    extension = adjoin(_modulus(root))
    field = Field(extension.ring, root.arguments[0] * QQ(extension.ring.gen() / extension.root))
    return field.algebraic(polynomial(extension.root))


def _product_of_sines(powers: list[tuple[Rational, Rational]]) -> Algebraic:
    """Multiply powers of ``sin(pi*x)`` in a cyclotomic field, where their squares lie."""
    level = math.lcm(*(int(x.denominator()) for x, _ in powers))
    index = math.lcm(*(int((e / 2).denominator()) for _, e in powers))
    unit = pari("x").Mod(pari.polcyclo(level))
    squares = (((2 - unit ** int(x * level) - unit ** int(-x * level)) / 4) ** int(e * index / 2) for x, e in powers)
    annihilator = polynomials(QQ)([QQ(c) for c in math.prod(squares, start=unit**0).minpoly().Vecrev()])

    def enclose(prec: int) -> Ball:
        return ExactNumber.product((Generator.of("sine", ExactNumber.of(x)), e * index) for x, e in powers).ball(prec)

    return Algebraic(enclose, lambda: annihilator).simplified() ** (_ONE / index)


def _field_inverse(number: ExactNumber) -> ExactNumber | None:
    """Invert a polynomial in one root, or in square roots of integers."""
    return _algebraic_inverse(number) if number.is_algebraic() else None


@lru_cache(maxsize=2**10)
def _algebraic_inverse(number: ExactNumber) -> ExactNumber | None:
    generators = number.generators()
    if not generators:
        return number**-1
    first = min(generators, key=lambda g: g.serial)
    if first.kind == "root" and len(generators) == 1:
        return _at_root(first, _polynomial(number).inverse_mod(_modulus(first)))
    if len(generators) > 4 or any(g.kind != "integer" or e != _HALF for m in number.terms for g, e in m):
        return None
    other = ExactNumber({m: -c if (first, _HALF) in m else c for m, c in number.terms.items()})
    norm = number * other
    inverse = _field_inverse(norm) if norm else None  # integers that were not factored may have a square product
    return inverse and inverse * other


ZERO, ONE = ExactNumber.of(0), ExactNumber.of(1)
PI = ExactNumber.generator("pi")
I = ExactNumber.generator("integer", -1, exponent=_HALF)  # noqa: E741
