"""The numbers that closed forms are products of. Each can enclose itself, print itself and become symbolic."""

from __future__ import annotations

from dataclasses import dataclass
from typing import Any, ClassVar

from sage.rings.rational_field import QQ

from ..arithmetic.algebraic import Algebraic
from ..arithmetic.balls import Ball, Rational, complex_balls, polynomials
from ..pickles import Stored


class Atom(Stored):
    """A nonzero number. ``rank`` orders the factors of a product; a sum needs brackets there."""

    rank: ClassVar[int]
    is_sum: ClassVar[bool] = False

    def ball(self, prec: int) -> Ball:
        raise NotImplementedError

    def text(self, latex: bool) -> str:
        raise NotImplementedError

    def symbolic(self) -> Any:
        raise NotImplementedError


def symbolic_ring() -> Any:
    from sage.symbolic.ring import SR

    return SR


def square_root_text(inside: str, latex: bool) -> str:
    return rf"\sqrt{{{inside}}}" if latex else f"sqrt({inside})"


def bracketed(inside: str, latex: bool) -> str:
    return rf"\left({inside}\right)" if latex else f"({inside})"


@dataclass(frozen=True)
class Whole(Atom):
    """An integer above 1."""

    rank = 0
    value: int

    def ball(self, prec: int) -> Ball:
        return complex_balls(prec)(self.value)

    def text(self, latex: bool) -> str:
        return str(QQ(self.value))

    def symbolic(self) -> Any:
        return symbolic_ring()(self.value)


@dataclass(frozen=True)
class Surd(Atom):
    """``rational + radical * sqrt(radicand)``, with nonzero integers."""

    rank = 1
    is_sum = True
    rational: int
    radical: int
    radicand: int

    def ball(self, prec: int) -> Ball:
        spare = 2 * (int(self.rational).bit_length() + 8)  # the two parts may cancel
        return complex_balls(prec)(self.rational + self.radical * complex_balls(prec + spare)(self.radicand).sqrt())

    def text(self, latex: bool) -> str:
        parts = [str(QQ(abs(self.radical)))] if abs(self.radical) != 1 else []
        parts += [square_root_text(str(QQ(abs(self.radicand))), latex)] if self.radicand != -1 else []
        parts += ["i" if latex else "I"] if self.radicand < 0 else []
        root = (" " if latex else "*").join(parts)
        if self.rational < 0 < self.radical:
            return f"{root} - {QQ(-self.rational)}"
        return f"{QQ(self.rational)} {'+' if self.radical > 0 else '-'} {root}"

    def symbolic(self) -> Any:
        return self.rational + self.radical * symbolic_ring()(self.radicand).sqrt()


@dataclass(frozen=True)
class Root(Atom):
    """An algebraic number that has no short expression by radicals."""

    rank = 1
    value: Algebraic

    def ball(self, prec: int) -> Ball:
        return self.value.ball(prec)

    def text(self, latex: bool) -> str:
        polynomial, ball = polynomials(QQ)(self.value.minpoly), self.value.isolating_ball(40)
        digits = max(12, ball.parent().precision() * 3 // 10 - 12)
        near = ball.real().mid().str(digits=digits)
        if not self.value.is_real():
            imaginary = ball.imag().mid()
            near += f" {'+' if imaginary > 0 else '-'} {abs(imaginary).str(digits=digits)}{'i' if latex else '*I'}"
        if latex:
            return rf"\left[\text{{root of }} {polynomial._latex_()} \text{{ near }} \text{{{near}}}\right]"
        return f"[root of {polynomial} near {near}]"

    def symbolic(self) -> Any:
        return symbolic_ring()(self.value.to_sage())


@dataclass(frozen=True)
class Pi(Atom):
    rank = 3

    def ball(self, prec: int) -> Ball:
        return complex_balls(prec).pi()

    def text(self, latex: bool) -> str:
        return r"\pi" if latex else "pi"

    def symbolic(self) -> Any:
        return symbolic_ring().pi()


PI = Pi()


@dataclass(frozen=True)
class Exponential(Atom):
    """``exp(argument)``, for a real argument. Its exponent in a product multiplies the argument."""

    rank = 2
    argument: Algebraic

    def ball(self, prec: int) -> Ball:
        return self.argument.ball(prec).exp()

    def text(self, latex: bool) -> str:
        if self.argument == 1:
            return "e"
        inside = _argument(self.argument).text(latex)
        return f"e^{{{inside}}}" if latex else f"e^{inside}" if inside.isdigit() else f"e^({inside})"

    def symbolic(self) -> Any:
        return _argument(self.argument).symbolic().exp()


@dataclass(frozen=True)
class Gamma(Atom):
    rank = 4
    argument: Algebraic

    def ball(self, prec: int) -> Ball:
        return self.argument.ball(prec).gamma()

    def text(self, latex: bool) -> str:
        return (r"\Gamma" if latex else "gamma") + bracketed(_argument(self.argument).text(latex), latex)

    def symbolic(self) -> Any:
        return _argument(self.argument).symbolic().gamma(hold=True)


def _argument(number: Algebraic) -> Any:
    from .radicals import by_radicals

    return by_radicals(number)


def turn_text(turn: Rational, latex: bool) -> str:
    """Write ``exp(2*pi*I*turn)``."""
    top, bottom = (2 * turn).numerator(), (2 * turn).denominator()
    sign, multiple = "-" if top < 0 else "", "" if abs(top) == 1 else f"{abs(top)}{' ' if latex else '*'}"
    return rf"e^{{{sign}{multiple}i \pi/{bottom}}}" if latex else f"e^({sign}{multiple}I*pi/{bottom})"
