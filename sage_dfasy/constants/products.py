"""Products of rational powers of atoms, written as people write them."""

from __future__ import annotations

from collections.abc import Iterable
from dataclasses import dataclass
from typing import Any

from sage.rings.integer_ring import ZZ
from sage.rings.rational_field import QQ

from ..arithmetic.algebraic import Algebraic
from ..arithmetic.balls import Ball, Rational, complex_balls
from ..pickles import Stored
from .atoms import PI, Atom, Exponential, Gamma, Whole, bracketed, square_root_text, symbolic_ring, turn_text

HALF = QQ(1) / 2
_TRIAL_DIVISION = 10_000
_GAMMA_STEPS = 200


def partial_factors(whole: int) -> list[tuple[Any, Any]]:
    """Factor the absolute value of a nonzero integer, as far as small primes and perfect powers go."""
    factors = [(base.perfect_power(), exponent) for base, exponent in abs(ZZ(whole)).factor(limit=_TRIAL_DIVISION)]
    return [(root, power * exponent) for (root, power), exponent in factors]


@dataclass(frozen=True)
class Product(Stored):
    """``exp(2*pi*I*turn) * product(atom^exponent)``, with principal powers and ``-1/2 < turn <= 1/2``; or zero."""

    factors: tuple[tuple[Atom, Rational], ...] = ()
    turn: Rational = QQ(0)
    is_zero: bool = False

    @staticmethod
    def of(factors: Iterable[tuple[Atom, Rational]], turn: Rational = 0) -> Product:
        exponents: dict[Atom, Rational] = {}
        for atom, exponent in factors:
            exponents[atom] = exponents.get(atom, 0) + QQ(exponent)
        merged = sorted(((atom, e) for atom, e in exponents.items() if e), key=lambda factor: factor[0].rank)
        return Product(tuple(merged), QQ(turn) + (HALF - turn).floor())

    @staticmethod
    def rational(value: Rational) -> Product:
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

    def __pow__(self, exponent: Rational) -> Product:
        """Multiply all exponents. This gives one of the values of the power."""
        return Product.of([(atom, e * exponent) for atom, e in self.factors], self.turn * exponent)

    def ball(self, prec: int) -> Ball:
        ring = complex_balls(prec + 32)
        value = ring(0) if self.is_zero else ring(2 * self.turn).exppii()
        for atom, exponent in self.factors:
            value *= atom.ball(prec + 32) ** exponent
        return complex_balls(prec)(value)

    def _gathered(self) -> tuple[Rational, list[tuple[Atom, Rational]]]:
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

    def text(self, latex: bool = False) -> str:
        if self.is_zero:
            return "0"
        coefficient, factors = self._gathered()
        negative = self.turn in (HALF, -HALF / 2)
        above = [str(coefficient.numerator())] if coefficient.numerator() > 1 else []
        below = [str(coefficient.denominator())] if coefficient.denominator() > 1 else []
        for atom, exponent in factors:
            (above if exponent > 0 else below).append(_power_text(atom, abs(exponent), latex))
        if abs(self.turn) == HALF / 2:
            above.append("i" if latex else "I")
        elif self.turn not in (0, HALF):
            above.append(turn_text(self.turn, latex))
        if len(above) == len(factors) == 1 and factors[0][1] == 1 and not negative and (latex or not below):
            above = [factors[0][0].text(latex)]  # a lone sum needs no brackets
        top, bottom = (_with_dots(parts) if latex else "*".join(parts) for parts in (above, below))
        if latex:
            return "-" * negative + (rf"\frac{{{top or 1}}}{{{bottom}}}" if below else top or "1")
        return "-" * negative + (top or "1") + (f"/({bottom})" if len(below) > 1 else f"/{bottom}" if below else "")

    def symbolic(self) -> Any:
        ring = symbolic_ring()
        if self.is_zero:
            return ring.zero()
        coefficient, factors = self._gathered()
        value = ring(coefficient) * ring(-1) ** (2 * self.turn)
        for atom, exponent in factors:
            value *= atom.symbolic() ** exponent
        return value


def _with_dots(parts: list[str]) -> str:
    """Join LaTeX factors, with a dot where digits would run together."""
    return "".join((r" \cdot " if part[0].isdigit() else " ") * (k > 0) + part for k, part in enumerate(parts))


def _power_text(atom: Atom, exponent: Rational, latex: bool) -> str:
    if exponent == HALF:
        return square_root_text(atom.text(latex), latex)
    base = bracketed(atom.text(latex), latex) if atom.is_sum else atom.text(latex)
    if exponent == 1:
        return base
    return f"{base}^{{{exponent}}}" if latex else f"{base}^{exponent}" if exponent in ZZ else f"{base}^({exponent})"
