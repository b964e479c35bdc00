"""
Algebraic numbers that answer with balls whenever they can.

Sage's ``QQbar`` settles ties by building a common number field, which does not finish for conjugate roots of
moderate degree. Here a number is a way to compute enclosures, plus a polynomial that is computed only when balls
cannot tell. docs/proofs/numbers.md has the arguments.
"""

from __future__ import annotations

import cmath
import math
from collections.abc import Callable
from fractions import Fraction
from functools import cached_property
from typing import Any

from sage.rings.integer_ring import ZZ
from sage.rings.rational_field import QQ

from ..errors import InputError
from ..pickles import unpickle
from . import resultants, roots
from .balls import Ball, Polynomial, Rational, ball_polynomials, complex_balls, is_finite, magnitude, polynomials

_QUICK = 64
_THOROUGH = 1024  # bits tried before a tie is put to a resultant


class Algebraic:
    """
    An algebraic number. ``enclose(prec)`` must return balls that contain it and shrink to it as ``prec`` grows;
    ``annihilator()`` must return a nonzero rational polynomial that vanishes at it.

    Arithmetic accepts integers and rationals on either side. Hashing computes the minimal polynomial.
    """

    def __init__(self, enclose: Callable[[int], Ball], annihilator: Callable[[], Polynomial]) -> None:
        self._enclose = enclose
        self._annihilator = annihilator
        self._balls: dict[int, Ball] = {}
        self._known: Rational | None = None  # the value, if it is rational by construction
        self._modulus_of: Algebraic | None = None

    @staticmethod
    def of(value: Any) -> Algebraic:
        """Convert a rational, or anything else that ``QQbar`` accepts."""
        if isinstance(value, Algebraic):
            return value
        parent = getattr(value, "parent", None)
        if parent is None or parent() is QQ or parent() is ZZ:
            known = QQ(value)
            result = Algebraic(lambda prec: complex_balls(prec)(known), lambda: polynomials(QQ)([-known, 1]))
            result._known = known
            return result
        from sage.rings.complex_interval_field import ComplexIntervalField
        from sage.rings.qqbar import QQbar

        number = QQbar(value)
        return Algebraic(
            lambda prec: complex_balls(prec)(number.interval(ComplexIntervalField(prec))), number.minpoly
        ).simplified()

    @staticmethod
    def roots(irreducible: Polynomial) -> list[Algebraic]:
        """Return the roots of an irreducible rational polynomial."""
        minpoly = resultants.primitive(irreducible)
        if minpoly.degree() == 1:
            return [Algebraic.of(-minpoly[0] / minpoly[1])]
        return [Algebraic._root(minpoly, region) for region in roots.isolate(minpoly)]

    @staticmethod
    def isolated(irreducible: Polynomial, ball: Ball) -> Algebraic:
        """Return the root of an irreducible rational polynomial in ``ball``. There must be exactly one."""
        minpoly = resultants.primitive(irreducible)
        region = ball.add_error(magnitude(ball - ball.squash()) + (magnitude(ball) >> ball.parent().precision()))
        if minpoly.degree() > 1 and roots.has_at_most_one_root(minpoly, region):
            found = roots.refine(minpoly, region, ball.parent().precision())
            if found is not None and found.overlaps(found.parent()(ball)):
                return Algebraic._root(minpoly, region)
        prec = ball.parent().precision() + _QUICK
        inside = [root for root in Algebraic.roots(minpoly) if root.ball(prec).overlaps(complex_balls(prec)(ball))]
        if len(inside) != 1:
            raise InputError(f"the disk of an algebraic number holds {len(inside)} roots of its polynomial, not one")
        return inside[0]

    @staticmethod
    def _root(minpoly: Polynomial, region: Ball) -> Algebraic:
        def enclose(prec: int) -> Ball:
            if region.accuracy() >= prec:
                return region.parent()(region.real()) if region.imag().squash().is_zero() else region
            ball = roots.refine(minpoly, region, prec)
            if ball is None:
                raise InputError("an algebraic number is too poorly isolated from its conjugates")
            return ball

        result = Algebraic(enclose, lambda: minpoly)
        result.__dict__["minpoly"] = minpoly
        return result

    def __reduce__(self) -> tuple[Any, ...]:
        if self.rational is not None:
            return unpickle, ("Rational", self.rational)
        ball = self.isolating_ball(_QUICK)
        centre = (ball.real().mid().exact_rational(), ball.imag().mid().exact_rational())
        spread = magnitude(ball - ball.squash()).upper().exact_rational()
        return unpickle, ("Algebraic", self.minpoly.list(), centre, spread, ball.parent().precision())

    def ball(self, prec: int) -> Ball:
        """Return an enclosure, in the ball field of precision ``prec``. It depends on nothing else."""
        if prec not in self._balls:
            self._balls[prec] = complex_balls(prec)(self._enclose(prec + 16))
        return self._balls[prec]

    def isolating_ball(self, prec: int) -> Ball:
        """Return an enclosure to ``prec`` bits or more that holds no conjugate, even if widened 1000 times."""
        while True:
            ball = self.ball(prec + 16) if self.rational is None else complex_balls(prec + 16)(self.rational)
            wide = ball.add_error(magnitude(ball) >> (prec - 16))
            if ball.accuracy() >= prec and roots.has_at_most_one_root(self.minpoly, wide):
                return ball
            if ball.accuracy() < prec:
                return Algebraic._root(self.minpoly, self._region()).isolating_ball(prec)
            prec *= 2

    def _region(self) -> Ball:
        """Return a ball around the number, with room to spare, that holds no conjugate."""
        prec = _QUICK
        while True:
            ball = self.ball(prec)
            region = ball.add_error(magnitude(ball - ball.squash()) + (magnitude(ball) >> prec))
            if ball.accuracy() >= _QUICK and roots.has_at_most_one_root(self.minpoly, region):
                return region
            prec *= 2

    def __complex__(self) -> complex:
        return complex(self.ball(_QUICK).mid())

    def __repr__(self) -> str:
        return str(self._known) if self._known is not None else f"Algebraic({self.ball(53).mid()})"

    @cached_property
    def minpoly(self) -> Polynomial:
        """The minimal polynomial: integer, primitive, with a positive leading coefficient."""
        factors, prec = resultants.irreducible_factors(self._annihilator()), _QUICK
        while len(factors) > 1:
            ring = ball_polynomials(prec)
            factors = [f for f in factors if ring(f.list())(self.ball(prec)).contains_zero()]
            prec *= 2
        return factors[0]

    @cached_property
    def rational(self) -> Rational | None:
        """The number as a rational, or ``None``."""
        if self._known is not None:
            return self._known
        if not self.ball(_QUICK).imag().contains_zero() or self.minpoly.degree() > 1:
            return None
        return -self.minpoly[0] / self.minpoly[1]

    def simplified(self) -> Algebraic:
        """Return an equal number whose balls are exact if it is a dyadic rational."""
        return self if self.rational is None else Algebraic.of(self.rational)

    def to_sage(self) -> Any:
        """Return the number as an element of ``QQ``, ``AA`` or ``QQbar``."""
        return self._sage

    @cached_property
    def _sage(self) -> Any:
        if self.rational is not None:
            return self.rational
        from sage.rings.complex_interval_field import ComplexIntervalField
        from sage.rings.qqbar import AA, QQbar
        from sage.rings.real_mpfi import RealIntervalField

        region = self._region()
        prec = region.parent().precision()
        if self.is_real():
            return AA.polynomial_root(self.minpoly, RealIntervalField(prec)(region.real()))
        return QQbar.polynomial_root(self.minpoly, ComplexIntervalField(prec)(region))

    def __hash__(self) -> int:
        return hash(self.rational) if self.rational is not None else hash(tuple(self.minpoly.list()))

    def __eq__(self, other: object) -> bool:
        if self is other:
            return True
        if not isinstance(other, Algebraic):
            try:
                other = Algebraic.of(other)
            except (TypeError, ValueError):
                return NotImplemented
        if self._known is not None and other._known is not None:
            return bool(self._known == other._known)
        prec = _QUICK
        while self.ball(prec).overlaps(other.ball(prec)):
            if prec > _QUICK:  # a second look with balls is cheaper than a polynomial
                if self.minpoly != other.minpoly:
                    return False
                if roots.has_at_most_one_root(self.minpoly, self.ball(prec).union(other.ball(prec))):
                    return True
            prec *= 2
        return False

    def is_zero(self) -> bool:
        return self.ball(_QUICK).contains_zero() and self.rational == 0

    def is_real(self) -> bool:
        imaginary = self.ball(_QUICK).imag()
        return bool(imaginary.is_zero() or (imaginary.contains_zero() and self == self.conjugate()))

    def conjugate(self) -> Algebraic:
        if self.ball(_QUICK).imag().is_zero():
            return self
        return self._image(lambda prec: self.ball(prec).conjugate(), lambda: self.minpoly)

    @staticmethod
    def _image(enclose: Callable[[int], Ball], minpoly: Callable[[], Polynomial]) -> Algebraic:
        """Build a number whose polynomial is known to be irreducible."""
        return _Irreducible(enclose, minpoly)

    def real_part(self) -> Algebraic:
        if self.ball(_QUICK).imag().is_zero():
            return self

        def annihilator() -> Polynomial:
            if self.is_real():
                return self.minpoly
            if self.minpoly.degree() <= 4:
                return resultants.scaled(resultants.sums(self.minpoly, self.minpoly), QQ(1) / 2)
            return resultants.scaled(resultants.pair_sums(self.minpoly), QQ(1) / 2)

        return Algebraic(lambda prec: complex_balls(prec)(self.ball(prec).real()), annihilator)

    def imaginary_part(self) -> Algebraic:
        if self.is_real():
            return ZERO
        unit = Algebraic(lambda prec: complex_balls(prec)(0, -1), lambda: polynomials(QQ)([1, 0, 1]))
        return (self * unit).real_part()

    def modulus(self) -> Algebraic:
        if self.ball(_QUICK).imag().is_zero():
            return -self if compare_real_parts(self, ZERO) < 0 else self

        def annihilator() -> Polynomial:
            variable = polynomials(QQ).gen()
            turn = self.turn()
            if turn is not None:
                order = turn.denominator()
                return (self**order).minpoly(variable**order)
            square = Algebraic(
                lambda prec: complex_balls(prec)(abs(self.ball(prec)) ** 2),
                lambda: resultants.pair_products(self.minpoly),
            )
            return square.minpoly(variable**2)

        result = Algebraic(lambda prec: complex_balls(prec)(abs(self.ball(prec))), annihilator)
        result._modulus_of = self
        return result

    def turn(self) -> Rational | None:
        """Return the argument over ``2*pi``, in ``(-1/2, 1/2]``, if it is found to be a rational of small height."""
        if self.is_real():
            return QQ(1) / 2 if compare_real_parts(self, ZERO) < 0 else QQ(0)
        guess = _near_turn(self.ball(_QUICK))
        # A real power puts the argument on a grid much coarser than the error of the guess.
        return guess if guess is not None and (self ** guess.denominator()).is_real() else None

    def __neg__(self) -> Algebraic:
        return self * -1

    def __add__(self, other: Any) -> Algebraic:
        other = Algebraic.of(other)
        if other._known is None:
            if self._known is not None:
                return other + self
            return Algebraic(
                lambda prec: self.ball(prec) + other.ball(prec), lambda: resultants.sums(self.minpoly, other.minpoly)
            )
        if self._known is not None:
            return Algebraic.of(self._known + other._known)
        if other._known == 0:
            return self
        return self._image(
            lambda prec: self.ball(prec) + other.ball(prec),
            lambda: self.minpoly(polynomials(QQ)([-other._known, 1])),
        )

    def __mul__(self, other: Any) -> Algebraic:
        other = Algebraic.of(other)
        if other._known is None:
            if self._known is not None:
                return other * self
            return Algebraic(
                lambda prec: self.ball(prec) * other.ball(prec),
                lambda: resultants.products(self.minpoly, other.minpoly),
            )
        if self._known is not None:
            return Algebraic.of(self._known * other._known)
        if other._known in (0, 1):
            return self if other._known else other
        return self._image(
            lambda prec: self.ball(prec) * other.ball(prec), lambda: resultants.scaled(self.minpoly, other._known)
        )

    __radd__ = __add__
    __rmul__ = __mul__

    def __sub__(self, other: Any) -> Algebraic:
        return self + -Algebraic.of(other)

    def __rsub__(self, other: Any) -> Algebraic:
        return -self + other

    def inverse(self) -> Algebraic:
        if self._known is not None:
            return Algebraic.of(~self._known)
        return self._image(lambda prec: ~self._nonzero_ball(prec), lambda: self.minpoly.reverse())

    def _nonzero_ball(self, prec: int) -> Ball:
        if self.is_zero():
            raise ZeroDivisionError("division by the algebraic number zero")
        while self.ball(prec).contains_zero():
            prec *= 2
        return self.ball(prec)

    def __truediv__(self, other: Any) -> Algebraic:
        return self * Algebraic.of(other).inverse()

    def __pow__(self, exponent: Any) -> Algebraic:
        """Return a rational power, on the principal branch."""
        exponent = QQ(exponent)
        if exponent < 0:
            return (self**-exponent).inverse()
        if exponent == 1:
            return self
        top, bottom = exponent.numerator(), exponent.denominator()
        if bottom == 1:
            if self._known is not None:
                return Algebraic.of(self._known**top)
            return Algebraic(lambda prec: self.ball(prec) ** top, lambda: resultants.powers(self.minpoly, top))
        if self.is_zero():
            return ZERO
        real = self.is_real()

        def enclose(prec: int) -> Ball:
            ball = self._nonzero_ball(prec)
            return (ball.parent()(ball.real()) if real else ball) ** exponent

        return Algebraic(enclose, lambda: (self**top).minpoly(polynomials(QQ).gen() ** bottom))


class _Irreducible(Algebraic):
    @cached_property
    def minpoly(self) -> Polynomial:
        return resultants.primitive(self._annihilator())


ZERO = Algebraic.of(0)
ONE = Algebraic.of(1)


def _restore(coefficients: list[Any], centre: tuple[Rational, Rational], spread: Rational, prec: int) -> Algebraic:
    return Algebraic.isolated(polynomials(ZZ)(coefficients), complex_balls(prec)(*centre).add_error(spread))


def _near_turn(ball: Ball) -> Rational | None:
    """Return a rational of small height within ``1e-12`` of the argument over ``2*pi``, if there is one."""
    direction = ball / abs(ball)
    if not is_finite(direction) or direction.accuracy() < 44:
        return None
    turn = cmath.phase(complex(direction.mid())) / (2 * math.pi)
    guess = Fraction(turn).limit_denominator(1000)
    return QQ(guess.numerator) / guess.denominator if abs(turn - guess) < 1e-12 else None


def relative_turn(first: Algebraic, second: Algebraic) -> Rational | None:
    """Return ``t`` if ``first = second * exp(2*pi*i*t)`` is found to hold for a rational ``t`` of small height."""
    if first is second:
        return QQ(0)
    quotient = first.ball(_QUICK) / second.ball(_QUICK)
    turn = _near_turn(quotient) if (abs(quotient) - 1).contains_zero() else None
    return turn if turn is not None and first ** turn.denominator() == second ** turn.denominator() else None


def _compare(difference: Callable[[int], Any], symmetric: Callable[[], bool], equal: Callable[[], bool]) -> int:
    """Return the sign of a difference. ``symmetric`` proves some ties cheaply, and ``equal`` decides all of them."""
    prec = _QUICK
    while True:
        gap = difference(prec)
        if not gap.contains_zero():
            return 1 if gap > 0 else -1
        if gap.is_zero() or (prec == 2 * _QUICK and symmetric()) or (prec == _THOROUGH and equal()):
            return 0
        prec *= 2


def compare_real_parts(first: Algebraic, second: Algebraic) -> int:
    """Return the sign of ``Re first - Re second``."""
    if first is second:
        return 0
    if first._known is not None and second._known is not None:
        return int((first._known - second._known).sign())
    return _compare(
        lambda prec: first.ball(prec).real() - second.ball(prec).real(),
        lambda: first == second or first == second.conjugate(),
        lambda: first.real_part() == second.real_part(),
    )


def compare_moduli(first: Algebraic, second: Algebraic) -> int:
    """Return the sign of ``|first| - |second|``."""
    first, second = first._modulus_of or first, second._modulus_of or second
    if first is second:
        return 0
    if first._known is not None and second._known is not None:
        return int((abs(first._known) - abs(second._known)).sign())

    def symmetric() -> bool:
        mirror = second.conjugate()
        return first == mirror or any(relative_turn(first, other) is not None for other in (second, mirror))

    return _compare(
        lambda prec: abs(first.ball(prec)) - abs(second.ball(prec)),
        symmetric,
        lambda: first.modulus() == second.modulus(),
    )
