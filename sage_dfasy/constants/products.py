"""Products of rational powers of atoms."""

from __future__ import annotations

from collections.abc import Iterable
from dataclasses import dataclass

from sage.rings.integer_ring import ZZ
from sage.rings.rational_field import QQ

from ..arithmetic.algebraic import Algebraic
from ..arithmetic.balls import Ball, Rational, complex_balls
from ..exact.elementary import partial_factors
from ..pickles import Stored
from .atoms import PI, Atom, Exponential, Gamma, Whole

HALF = QQ(1) / 2
_GAMMA_STEPS = 200


@dataclass(frozen=True)
class Product(Stored):
    """
    ``exp(2*pi*I*turn) * product(atom^exponent)``, with principal powers and ``-1/2 < turn <= 1/2``; or zero.

    EXAMPLES::

        sage: from sage_dfasy.constants.products import Product
        sage: (Product.rational(12)^(1/2)).factors
        ((Whole(value=2), 1), (Whole(value=3), 1/2))
    """

    factors: tuple[tuple[Atom, Rational], ...] = ()
    turn: Rational = QQ(0)
    is_zero: bool = False

    @staticmethod
    def of(factors: Iterable[tuple[Atom, Rational | int]], turn: Rational | int = 0) -> Product:
        exponents: dict[Atom, Rational] = {}
        for atom, exponent in factors:
            exponents[atom] = exponents.get(atom, 0) + QQ(exponent)
        merged = sorted(((atom, e) for atom, e in exponents.items() if e), key=lambda factor: factor[0].rank)
        return Product(tuple(merged), QQ(turn) + (HALF - turn).floor())

    @staticmethod
    def rational(value: Rational | int) -> Product:
        if not value:
            return Product(is_zero=True)
        factors = [
            (Whole(int(base)), sign * exponent)
            for whole, sign in ((QQ(value).numerator(), 1), (QQ(value).denominator(), -1))
            for base, exponent in partial_factors(whole)
        ]
        return Product.of(factors, HALF if value < 0 else 0)

    @staticmethod
    def reciprocal_gamma(argument: Algebraic) -> Product:
        """Return ``1/Gamma(argument)``, with a rational argument moved between 0 and 1."""
        value = argument.rational
        if value is not None and value in ZZ and value <= 0:
            return Product(is_zero=True)
        if value is None or abs(value) > _GAMMA_STEPS:
            return Product.of([(Gamma(argument), -1)])
        scale = QQ(1)
        while value > 1:
            value -= 1
            scale /= value
        while value < 0:
            scale *= value
            value += 1
        rest = [] if value == 1 else [(PI, -HALF)] if value == HALF else [(Gamma(Algebraic.of(value)), QQ(-1))]
        return Product.rational(scale) * Product.of(rest)

    def __mul__(self, other: Product) -> Product:
        if self.is_zero or other.is_zero:
            return Product(is_zero=True)
        return Product.of(self.factors + other.factors, self.turn + other.turn)

    def __pow__(self, exponent: Rational | int) -> Product:
        """Multiply all exponents. This gives one of the values of the power."""
        return Product.of([(atom, e * exponent) for atom, e in self.factors], self.turn * exponent)

    def ball(self, prec: int) -> Ball:
        ring = complex_balls(prec + 32)
        value = ring(0) if self.is_zero else ring(2 * self.turn).exppii()
        for atom, exponent in self.factors:
            value *= atom.ball(prec + 32) ** exponent
        return complex_balls(prec)(value)

    def gathered(self) -> tuple[Rational, list[tuple[Atom, Rational]]]:
        """Multiply out the integer powers and the square roots of integers, and the exponentials."""
        coefficient, radicand, argument, others = QQ(1), QQ(1), Algebraic.of(0), []
        for atom, exponent in self.factors:
            if isinstance(atom, Whole) and (exponent.denominator() <= 2 or abs(exponent) > 8):
                coefficient *= QQ(atom.value) ** exponent.trunc()
                exponent -= exponent.trunc()
                if exponent.denominator() <= 2:
                    radicand *= QQ(atom.value) ** (2 * exponent)
                    continue
            if isinstance(atom, Exponential):
                argument += atom.argument * exponent
            else:
                others.append((atom, exponent))
        roots = [
            (Whole(int(k)), e) for k, e in ((radicand.numerator(), HALF), (radicand.denominator(), -HALF)) if k > 1
        ]
        if argument == -1:
            others.append((Exponential(-argument), QQ(-1)))
        elif not argument.is_zero():
            others.append((Exponential(argument), QQ(1)))
        return coefficient, sorted([*roots, *others], key=lambda factor: factor[0].rank)
