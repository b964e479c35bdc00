"""The numbers that closed forms are products of."""

from __future__ import annotations

from dataclasses import dataclass
from typing import ClassVar

from ..arithmetic.algebraic import Algebraic
from ..arithmetic.balls import Ball, Rational, complex_balls
from ..pickles import Stored


class Atom(Stored):
    """A nonzero number. ``rank`` orders the factors of a product."""

    rank: ClassVar[int]

    def ball(self, prec: int) -> Ball:
        raise NotImplementedError


@dataclass(frozen=True)
class Whole(Atom):
    """An integer above 1."""

    rank = 0
    value: int

    def ball(self, prec: int) -> Ball:
        return complex_balls(prec)(self.value)


@dataclass(frozen=True)
class Surd(Atom):
    """``rational + radical * sqrt(radicand)``. The radicand is an integer; so are the others, if factored."""

    rank = 1
    rational: Rational
    radical: Rational
    radicand: int

    def ball(self, prec: int) -> Ball:
        spare = 2 * (int(self.rational).bit_length() + 8)  # the two parts may cancel
        return complex_balls(prec)(self.rational + self.radical * complex_balls(prec + spare)(self.radicand).sqrt())


@dataclass(frozen=True)
class Root(Atom):
    """An algebraic number that has no short expression by radicals."""

    rank = 1
    value: Algebraic

    def ball(self, prec: int) -> Ball:
        return self.value.ball(prec)


@dataclass(frozen=True)
class Pi(Atom):
    rank = 3

    def ball(self, prec: int) -> Ball:
        return complex_balls(prec).pi()


PI = Pi()


@dataclass(frozen=True)
class Exponential(Atom):
    """``exp(argument)``, for a real argument. Its exponent in a product multiplies the argument."""

    rank = 2
    argument: Algebraic

    def ball(self, prec: int) -> Ball:
        return self.argument.ball(prec).exp()


@dataclass(frozen=True)
class Gamma(Atom):
    rank = 4
    argument: Algebraic

    def ball(self, prec: int) -> Ball:
        return self.argument.ball(prec).gamma()
