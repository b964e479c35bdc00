"""The transcendental constants that formulas pass through, such as ``Gamma(1/2)`` in ``(5*n/2)!/(n/2)!``."""

from __future__ import annotations

from dataclasses import dataclass
from typing import Any

from sage.rings.integer_ring import ZZ
from sage.rings.rational_field import QQ

from ..arithmetic.algebraic import Algebraic
from ..arithmetic.balls import Ball, Number, Rational, complex_balls
from ..arithmetic.embeddings import simplest
from ..pickles import Stored


@dataclass(frozen=True)
class Monomial(Stored):
    """
    ``exp(exponent) * pi^pi * prod(Gamma(q)^e for q, e in gammas)``, with ``0 < q < 1`` and ``q != 1/2``.

    EXAMPLES::

        sage: from sage_dfasy.closure.transcendental import Monomial
        sage: (Monomial(exponent=1, pi=1/2)^2).exponent
        2
    """

    exponent: Number = QQ(0)
    pi: Rational = QQ(0)
    gammas: tuple[tuple[Rational, Rational], ...] = ()

    def __mul__(self, other: Monomial) -> Monomial:
        gammas = dict(self.gammas)
        gammas.update({q: e + gammas.get(q, 0) for q, e in other.gammas})
        merged = tuple(sorted(pair for pair in gammas.items() if pair[1]))
        return Monomial(simplest(self.exponent + other.exponent), self.pi + other.pi, merged)

    def __pow__(self, power: Rational | int) -> Monomial:
        gammas = tuple((q, e * power) for q, e in self.gammas if power)
        return Monomial(simplest(self.exponent * power), self.pi * power, gammas)

    def is_positive(self) -> bool:
        return self.exponent.parent() is QQ or Algebraic.of(self.exponent).is_real()

    def ball(self, prec: int) -> Ball:
        """Enclose the number in a complex ball, which is real if the number is."""
        exponent = Algebraic.of(self.exponent)
        sizes = [abs(exponent.ball(53)).upper().ceil(), *(abs(QQ(e)).ceil() for _, e in (*self.gammas, (0, self.pi)))]
        ring = complex_balls(prec + 16 + int(max(sizes)).bit_length())
        value = exponent.ball(ring.precision()).exp() * ring.pi() ** self.pi
        for argument, power in self.gammas:
            value *= ring(argument).gamma() ** power
        return complex_balls(prec)(value.real() if self.is_positive() else value)


ONE = Monomial()


class Combination:
    """A sum of monomials with algebraic coefficients, not all of them ``ONE``. Plain numbers stand for the others."""

    def __init__(self, terms: dict[Monomial, Number]) -> None:
        self.terms = terms

    def __add__(self, other: Any) -> Any:
        total = dict(self.terms)
        for monomial, coefficient in terms_of(other).items():
            total[monomial] = total.get(monomial, 0) + coefficient
        return combination(total)

    def __mul__(self, other: Any) -> Any:
        products = ({m * n: c * d} for m, c in self.terms.items() for n, d in terms_of(other).items())
        return sum(map(combination, products), QQ(0))

    __radd__, __rmul__ = __add__, __mul__

    def __neg__(self) -> Any:
        return self * QQ(-1)


def terms_of(value: Any) -> dict[Monomial, Number]:
    return value.terms if isinstance(value, Combination) else {ONE: value} if value else {}


def combination(terms: dict[Monomial, Number]) -> Any:
    """Return the sum as a number if no constant is left in it."""
    terms = {monomial: simplest(c) for monomial, c in terms.items() if c}
    return terms.get(ONE, QQ(0)) if set(terms) <= {ONE} else Combination(terms)


def gamma(argument: Rational) -> Any:
    """Return the Gamma function at a rational that is no integer."""
    steps = argument.floor()
    part, factor = argument - steps, QQ(1)
    for k in range(min(steps, 0), max(steps, 0)):
        factor *= part + k
    monomial = Monomial(pi=part) if part == QQ(1) / 2 else Monomial(gammas=((part, ZZ(1)),))
    return Combination({monomial: factor if steps >= 0 else ~factor})
