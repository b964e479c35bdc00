"""Shorthands for Arb's balls."""

from __future__ import annotations

import math
from collections.abc import Callable, Iterable
from fractions import Fraction
from functools import cache, reduce
from operator import add
from typing import Any, TypeVar, cast

from sage.rings import complex_arb, real_arb
from sage.rings.polynomial import polynomial_ring_constructor
from sage.rings.rational_field import QQ

from ..errors import UnsupportedError
from .sage_types import (
    AnyBall,
    Ball,
    ComplexBallField,
    Matrix,
    Polynomial,
    PolynomialRing,
    Rational,
    RealBall,
    RealBallField,
    Ring,
)
from .sage_types import Number as Number

# Bounds need few digits.
Bounds: RealBallField = real_arb.RealBallField(53)

_FLOAT_RANGE = 900  # in bits; floats end near 1024, and a few products must still fit
_MAX_COUNT = 2**25

_T = TypeVar("_T")
_Function = TypeVar("_Function", bound=Callable[..., object])


def _cached(function: _Function) -> _Function:
    """Cache a function. Unlike ``functools.cache``, this leaves mypy its signature."""
    return cast(_Function, cache(function))


@_cached
def complex_balls(prec: int) -> ComplexBallField:
    """
    Return the field of complex balls with midpoints of ``prec`` bits.

    EXAMPLES::

        sage: from sage_dfasy.arithmetic.balls import complex_balls
        sage: complex_balls(20)(1/3, 2)
        [0.333333 +/- 4.93e-7] + 2.00000*I
    """
    return complex_arb.ComplexBallField(prec)


@_cached
def real_balls(prec: int) -> RealBallField:
    """
    Return the field of real balls with midpoints of ``prec`` bits.

    EXAMPLES::

        sage: from sage_dfasy.arithmetic.balls import real_balls
        sage: real_balls(20)(1/3)
        [0.333333 +/- 4.93e-7]
    """
    return real_arb.RealBallField(prec)


@_cached
def polynomials(ring: Ring[_T], name: str = "x") -> PolynomialRing[_T]:
    """
    Return the ring of polynomials in one variable.

    EXAMPLES::

        sage: from sage_dfasy.arithmetic.balls import polynomials
        sage: polynomials(QQ, "n")([1, 2, 3])
        3*n^2 + 2*n + 1
    """
    return polynomial_ring_constructor.PolynomialRing(ring, name)


def ball_polynomials(prec: int) -> PolynomialRing[Ball]:
    """
    Return the ring of polynomials over the complex balls.

    EXAMPLES::

        sage: from sage_dfasy.arithmetic.balls import ball_polynomials
        sage: ball_polynomials(20)([1, 2])(1/3)
        [1.66667 +/- 4.93e-6]
    """
    return polynomials(complex_balls(prec))


def whole_words(prec: int) -> int:
    """
    Round a working precision up to whole machine words, which cost no more. Each new field costs Sage a millisecond.

    EXAMPLES::

        sage: from sage_dfasy.arithmetic.balls import whole_words
        sage: whole_words(130)
        192
    """
    return -(-prec // 64) * 64


def quotient(top: Any, bottom: Any, prec: int) -> Ball:
    """
    Enclose a quotient of Sage integers. The ball depends on its value alone, and not on common factors.

    EXAMPLES::

        sage: from sage_dfasy.arithmetic.balls import quotient
        sage: quotient(10^50, 3 * 10^50, 20)
        [0.333333 +/- 4.93e-7]
    """
    shift, size = prec + 2 - top.nbits() + bottom.nbits(), abs(top)
    digits, rest = (size << shift).quo_rem(abs(bottom)) if shift >= 0 else size.quo_rem(abs(bottom) << -shift)
    surplus = max(digits.nbits() - prec, 0)
    mantissa = digits >> surplus
    ball = real_balls(prec)(mantissa if top.sign() == bottom.sign() else -mantissa)
    if rest or mantissa << surplus != digits:
        ball = ball.add_error(1)
    return complex_balls(prec)(ball << (surplus - shift))


def magnitude(ball: AnyBall) -> RealBall:
    """
    Return an upper bound on the absolute value of a real or complex ball.

    EXAMPLES::

        sage: from sage_dfasy.arithmetic.balls import magnitude
        sage: magnitude(CBF(3, -4))
        5.000000000000000
    """
    return Bounds(ball.above_abs())


def ceiling(ball: RealBall) -> RealBall:
    """
    Return the upper end of a real ball, as an exact ball.

    EXAMPLES::

        sage: from sage_dfasy.arithmetic.balls import ceiling
        sage: bound = ceiling(RBF(1/3))
        sage: bound.is_exact(), bound.mid().exact_rational() > 1/3
        (True, True)
    """
    return Bounds(ball.upper())


def largest(bounds: Iterable[RealBall]) -> RealBall:
    """
    Return an upper bound on zero and on all the ``bounds``.

    EXAMPLES::

        sage: from sage_dfasy.arithmetic.balls import largest
        sage: largest([RBF(2), RBF(-5)])
        2.000000000000000
    """
    return ceiling(Bounds.zero().max(*bounds))


def is_finite(ball: AnyBall) -> bool:
    """
    Tell whether a real or complex ball is bounded and not NaN.

    EXAMPLES::

        sage: from sage_dfasy.arithmetic.balls import is_finite
        sage: is_finite(CBF(1/3)), is_finite(1 / CBF(0))
        (True, False)
    """
    size = ball.above_abs()
    return bool(size < size + size + 1)


def invert(matrix: Matrix[Ball]) -> Matrix[Ball] | None:
    """
    Return the inverse of a matrix of complex balls, or ``None`` if it may be singular.

    EXAMPLES::

        sage: from sage_dfasy.arithmetic.balls import invert
        sage: invert(matrix(CBF, [[2]])), invert(matrix(CBF, [[0]]))
        ([0.5000000000000000], None)
    """
    try:
        inverse = ~matrix
    except ZeroDivisionError:
        return None
    return inverse if all(is_finite(entry) for entry in inverse.list()) else None


def norm(polynomial: Polynomial[Ball]) -> RealBall:
    """
    Return an upper bound on the sum of the absolute values of the coefficients.

    EXAMPLES::

        sage: from sage_dfasy.arithmetic.balls import ball_polynomials, norm
        sage: norm(ball_polynomials(53)([1, -2, 4]))
        7.000000000000000
    """
    coefficients = polynomial.list()
    return Bounds(reduce(add, [c.above_abs() for c in coefficients])) if coefficients else Bounds.zero()


def majorant(polynomial: Polynomial[Ball]) -> Polynomial[Ball]:
    """
    Return a low-precision polynomial whose coefficients bound those of ``polynomial`` in absolute value.

    EXAMPLES::

        sage: from sage_dfasy.arithmetic.balls import ball_polynomials, majorant
        sage: majorant(ball_polynomials(53)([1, -2]))
        2.000000000000000*x + 1.000000000000000
    """
    ring = complex_balls(53)
    return polynomials(ring)([ring(c.above_abs()) for c in polynomial.list()])


def rescaled(polynomial: Polynomial[Ball], factor: Ball) -> Polynomial[Ball]:
    """
    Return ``polynomial(factor*x)``.

    EXAMPLES::

        sage: from sage_dfasy.arithmetic.balls import ball_polynomials, rescaled
        sage: rescaled(ball_polynomials(53)([1, 1]), CBF(3))
        3.000000000000000*x + 1.000000000000000
    """
    ring = polynomial.parent()
    return polynomial.compose_trunc(ring([ring.base_ring().zero(), factor]), max(polynomial.degree(), 0) + 1)


def logarithm(ball: Ball) -> Ball:
    """
    Return some logarithm of a complex ball. The principal one would be wide across the negative axis.

    EXAMPLES::

        sage: from sage_dfasy.arithmetic.balls import logarithm
        sage: logarithm(CBF(-1).add_error(1e-5)).imag()
        [3.1416 +/- 1.74e-5]
    """
    ring = ball.parent()
    return (-ball).log() + ring(0, ring.base().pi()) if ball.real() < 0 else ball.log()


def near_turn(ball: Ball) -> Rational | None:
    """
    Return a rational ``t`` such that the whole ball has arguments within ``2^-37`` of ``2*pi*t``, or ``None``.

    The denominator is at most 1000, so this is far closer than Lemma 1.9 needs: few exact tests are then in vain.

    EXAMPLES::

        sage: from sage_dfasy.arithmetic.balls import near_turn
        sage: near_turn(CBF(-1, -1)), near_turn(CBF(3, 4))
        (-3/8, None)
    """
    if ball.contains_zero() or not is_finite(ball):
        return None
    ring = ball.parent()
    guess = Fraction(float((ball.squash().arg() / (2 * ring.base().pi())).mid())).limit_denominator(1000)
    turn = QQ(guess.numerator) / guess.denominator
    return turn if abs((ball * ring(-2 * turn).exppii()).arg()) < Bounds.one() >> 37 else None


def log2(ball: AnyBall) -> float:
    """
    Estimate ``log2`` of the largest absolute value in a ball, without overflow. For heuristics only.

    EXAMPLES::

        sage: from sage_dfasy.arithmetic.balls import log2
        sage: log2(CBF(2)^5000)  # abs tol 1e-6
        5000.0
    """
    size = magnitude(ball)
    if 1e-300 < (value := float(size.mid())) < 1e300 and size.accuracy() > 20:
        return math.log2(value)
    if size.is_zero():
        return -math.inf
    return float(size.log().mid()) / math.log(2) if is_finite(size) else math.inf


def exp2(exponent: float) -> float:
    """
    Return ``2^exponent``, kept positive and in the range of floats. For heuristics only.

    EXAMPLES::

        sage: from sage_dfasy.arithmetic.balls import exp2
        sage: exp2(3), exp2(5000) == exp2(900)
        (8.0, True)
    """
    return 2.0 ** max(-_FLOAT_RANGE, min(exponent, _FLOAT_RANGE))


def to_complex(ball: Ball) -> complex:
    """
    Return the midpoint of a finite ball, moved along its ray into the range of floats. For heuristics only.

    EXAMPLES::

        sage: from sage_dfasy.arithmetic.balls import to_complex
        sage: to_complex(CBF(1/2, 2))
        (0.5+2j)
    """
    middle = ball.squash()
    size = log2(middle)
    if abs(size) > _FLOAT_RANGE and not middle.is_zero():
        return complex((middle / abs(middle)).squash()) * exp2(size)
    return complex(middle)


def rounded_up(estimate: float, unit: str) -> int:
    """
    Turn an estimated need for bits or terms into a natural number, and refuse one that cannot be met.

    EXAMPLES::

        sage: from sage_dfasy.arithmetic.balls import rounded_up
        sage: rounded_up(12.3, "terms")
        13
    """
    if not estimate <= _MAX_COUNT:  # NaN too
        raise UnsupportedError(f"the computation would need more than {_MAX_COUNT} {unit}")
    return math.ceil(max(estimate, 0))


def radius(ball: AnyBall) -> RealBall:
    """
    Return an upper bound on the distance from the midpoint of a ball to any of its points.

    EXAMPLES::

        sage: from sage_dfasy.arithmetic.balls import radius
        sage: 1/8 <= radius(RBF(5).add_error(1/8)) < 1/7
        True
    """
    return magnitude(ball - ball.squash())


def accuracy(ball: AnyBall) -> float:
    """
    Estimate the number of correct bits, relative to the absolute value. For heuristics only.

    EXAMPLES::

        sage: from sage_dfasy.arithmetic.balls import accuracy
        sage: accuracy(RBF(8).add_error(1/128))  # abs tol 1e-6
        10.0
    """
    return math.inf if ball.is_exact() else log2(ball.squash()) - log2(radius(ball))


def dyadic(value: float, bits: int = 12) -> Rational:
    """
    Return a rational with a short mantissa near ``value``.

    EXAMPLES::

        sage: from sage_dfasy.arithmetic.balls import dyadic
        sage: dyadic(0.3333, 4)
        11/32
    """
    mantissa, exponent = math.frexp(value)
    return QQ(round(mantissa * 2**bits)) * QQ(2) ** (exponent - bits)


def near_power_of_two(exponent: float, bits: int) -> Rational:
    """
    Return a rational with a short mantissa near ``2^exponent``, which may be past the range of floats.

    EXAMPLES::

        sage: from sage_dfasy.arithmetic.balls import near_power_of_two
        sage: near_power_of_two(-10.5, 4)
        11/16384
    """
    whole = math.floor(exponent)
    return dyadic(2 ** (exponent - whole), bits) * QQ(2) ** whole
