"""Rational parts of algebraic numbers: balls guess each, and an exact identity confirms it."""

from __future__ import annotations

from sage.rings.rational_field import QQ

from . import decimals
from .algebraic import Algebraic
from .balls import Rational, RealBall

GUESS_BITS = 192
SMALL_DEGREE = 6  # the polynomial of a modulus or a real part has the square of the degree


def guess_rational(ball: RealBall) -> Rational | None:
    """
    Return the rational of small height in a narrow ball, if there is one. It proves nothing.

    EXAMPLES::

        sage: from sage_dfasy.arithmetic.guesses import guess_rational
        sage: guess_rational(RealBallField(200)(22/7)), guess_rational(RealBallField(200).pi())
        (22/7, None)
    """
    if ball.contains_zero():
        return QQ(0)
    if abs(decimals.leading_exponent(ball)) > 20:
        return None
    from sage.rings.real_mpfi import RealIntervalField

    guess = RealIntervalField(GUESS_BITS - 32)(ball).simplest_rational()
    return guess if guess.height() < 2**60 else None


def rational_real_part(number: Algebraic) -> Rational | None:
    """
    Return the real part if it is found to be rational.

    EXAMPLES::

        sage: from sage_dfasy.arithmetic.algebraic import Algebraic
        sage: from sage_dfasy.arithmetic.guesses import rational_real_part
        sage: rational_real_part(Algebraic.of(QQbar.zeta(3)))
        -1/2
    """
    guess = guess_rational(number.ball(GUESS_BITS).real())
    return guess if guess is not None and number.conjugate() == 2 * guess - number else None


def rational_difference(first: Algebraic, second: Algebraic) -> Rational | None:
    """
    Return ``first - second`` if it is found to be rational.

    EXAMPLES::

        sage: from sage_dfasy.arithmetic.algebraic import Algebraic
        sage: from sage_dfasy.arithmetic.guesses import rational_difference
        sage: root = Algebraic.of(2)^(1/2)
        sage: rational_difference(root + 1/3, root), rational_difference(2 * root, root)
        (1/3, None)
    """
    guess = guess_rational((first.ball(GUESS_BITS) - second.ball(GUESS_BITS)).real())
    return guess if guess is not None and first == second + guess else None


def real_gap(first: Algebraic, second: Algebraic) -> Rational | None:
    """
    Return ``Re(first - second)`` if it is found to be rational.

    EXAMPLES::

        sage: from sage_dfasy.arithmetic.algebraic import Algebraic
        sage: from sage_dfasy.arithmetic.guesses import real_gap
        sage: real_gap(Algebraic.of(QQbar(2 + I)), Algebraic.of(QQbar.zeta(3)))
        5/2
    """
    guess = guess_rational(first.ball(GUESS_BITS).real() - second.ball(GUESS_BITS).real())
    if guess is None:
        return None
    moved = second + guess
    if first == moved or first == moved.conjugate():
        return guess
    part = rational_real_part(first)
    if part is not None:
        return guess if part == rational_real_part(moved) else None
    if first.is_real() == second.is_real() and max(first.minpoly.degree(), second.minpoly.degree()) > SMALL_DEGREE:
        return None
    return guess if first.real_part() == moved.real_part() else None
