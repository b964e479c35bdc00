"""Shorthands for Arb's balls."""

from __future__ import annotations

import math
from collections.abc import Iterable
from fractions import Fraction
from functools import cache
from typing import Any

from sage.rings.complex_arb import ComplexBallField
from sage.rings.polynomial.polynomial_ring_constructor import PolynomialRing
from sage.rings.rational_field import QQ
from sage.rings.real_arb import RealBallField

from ..errors import UnsupportedError

# Sage has no type annotations; these names say what is meant.
Ball = Any  # complex
RealBall = Any
Rational = Any
Number = Any  # an element of an exact field
Polynomial = Any
Matrix = Any
Ring = Any

# Bounds need few digits.
Bounds = RealBallField(53)

_FLOAT_RANGE = 900  # in bits; floats end near 1024, and a few products must still fit
_MAX_COUNT = 2**25


@cache
def complex_balls(prec: int) -> Ring:
    return ComplexBallField(prec)


@cache
def real_balls(prec: int) -> Ring:
    return RealBallField(prec)


@cache
def polynomials(ring: Ring, name: str = "x") -> Ring:
    return PolynomialRing(ring, name)


def ball_polynomials(prec: int) -> Ring:
    return polynomials(complex_balls(prec))


def quotient(top: Any, bottom: Any, prec: int) -> Ball:
    """Enclose a quotient of Sage integers. The ball depends on its value alone, and not on common factors."""
    shift, size = prec + 2 - top.nbits() + bottom.nbits(), abs(top)
    digits, rest = (size << shift).quo_rem(abs(bottom)) if shift >= 0 else size.quo_rem(abs(bottom) << -shift)
    surplus = max(digits.nbits() - prec, 0)
    mantissa = digits >> surplus
    ball = real_balls(prec)(mantissa if top.sign() == bottom.sign() else -mantissa)
    if rest or mantissa << surplus != digits:
        ball = ball.add_error(1)
    return complex_balls(prec)(ball << (surplus - shift))


def magnitude(ball: Ball) -> RealBall:
    """Return an upper bound on the absolute value of a real or complex ball."""
    return Bounds(ball.above_abs())


def ceiling(ball: RealBall) -> RealBall:
    """Return the upper end of a real ball, as an exact ball."""
    return Bounds(ball.upper())


def largest(bounds: Iterable[RealBall]) -> RealBall:
    """Return an upper bound on zero and on all the ``bounds``."""
    return ceiling(Bounds.zero().max(*bounds))


def is_finite(ball: Ball) -> bool:
    """Tell whether a real or complex ball is bounded and not NaN."""
    size = ball.above_abs()
    return bool(size < size + size + 1)


def invert(matrix: Matrix) -> Matrix | None:
    """Return the inverse of a matrix of complex balls, or ``None`` if it may be singular."""
    try:
        inverse = ~matrix
    except ZeroDivisionError:
        return None
    return inverse if all(is_finite(entry) for entry in inverse.list()) else None


def norm(polynomial: Polynomial) -> RealBall:
    """Return an upper bound on the sum of the absolute values of the coefficients."""
    coefficients = polynomial.list()
    return Bounds(sum(c.above_abs() for c in coefficients)) if coefficients else Bounds.zero()


def majorant(polynomial: Polynomial) -> Polynomial:
    """Return a low-precision polynomial whose coefficients bound those of ``polynomial`` in absolute value."""
    ring = complex_balls(53)
    return polynomials(ring)([ring(c.above_abs()) for c in polynomial.list()])


def rescaled(polynomial: Polynomial, factor: Ball) -> Polynomial:
    """Return ``polynomial(factor*x)``."""
    ring = polynomial.parent()
    return polynomial(ring([ring.base_ring().zero(), factor]))


def logarithm(ball: Ball) -> Ball:
    """Return some logarithm of a complex ball. The principal one would be wide across the negative axis."""
    ring = ball.parent()
    return (-ball).log() + ring(0, ring.base().pi()) if ball.real() < 0 else ball.log()


def near_turn(ball: Ball) -> Rational | None:
    """
    Return a rational ``t`` such that the whole ball has arguments within ``2^-37`` of ``2*pi*t``, or ``None``.

    The denominator is at most 1000, so this is far closer than Lemma 1.9 needs: few exact tests are then in vain.
    """
    if ball.contains_zero() or not is_finite(ball):
        return None
    ring = ball.parent()
    guess = Fraction(float((ball.squash().arg() / (2 * ring.base().pi())).mid())).limit_denominator(1000)
    turn = QQ(guess.numerator) / guess.denominator
    return turn if abs((ball * ring(-2 * turn).exppii()).arg()) < Bounds.one() >> 37 else None


def log2(ball: Ball) -> float:
    """Estimate ``log2`` of the largest absolute value in a ball, without overflow. For heuristics only."""
    size = magnitude(ball)
    if size.is_zero():
        return -math.inf
    return float(size.log().mid()) / math.log(2) if is_finite(size) else math.inf


def exp2(exponent: float) -> float:
    """Return ``2^exponent``, kept positive and in the range of floats. For heuristics only."""
    return 2.0 ** max(-_FLOAT_RANGE, min(exponent, _FLOAT_RANGE))


def to_complex(ball: Ball) -> complex:
    """Return the midpoint of a finite ball, moved along its ray into the range of floats. For heuristics only."""
    middle = ball.squash()
    size = log2(middle)
    if abs(size) > _FLOAT_RANGE and not middle.is_zero():
        return complex((middle / abs(middle)).mid()) * exp2(size)
    return complex(middle.mid())


def rounded_up(estimate: float, unit: str) -> int:
    """Turn an estimated need for bits or terms into a natural number, and refuse one that cannot be met."""
    if not estimate <= _MAX_COUNT:  # NaN too
        raise UnsupportedError(f"the computation would need more than {_MAX_COUNT} {unit}")
    return math.ceil(max(estimate, 0))


def radius(ball: Ball) -> RealBall:
    """Return an upper bound on the distance from the midpoint of a ball to any of its points."""
    return magnitude(ball - ball.squash())


def accuracy(ball: Ball) -> float:
    """Estimate the number of correct bits, relative to the absolute value. For heuristics only."""
    return math.inf if ball.is_exact() else log2(ball.squash()) - log2(radius(ball))


def dyadic(value: float, bits: int = 12) -> Rational:
    """Return a rational with a short mantissa near ``value``."""
    mantissa, exponent = math.frexp(value)
    return QQ(round(mantissa * 2**bits)) * QQ(2) ** (exponent - bits)


def near_power_of_two(exponent: float, bits: int) -> Rational:
    """Return a rational with a short mantissa near ``2^exponent``, which may be past the range of floats."""
    whole = math.floor(exponent)
    return dyadic(2 ** (exponent - whole), bits) * QQ(2) ** whole
