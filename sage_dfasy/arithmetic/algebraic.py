"""
Algebraic numbers that answer with balls whenever they can.

Sage's ``QQbar`` decides ties by building a common number field, which does not finish for conjugate roots of
moderate degree. Here a number is a way to compute enclosures, plus a polynomial that is computed only when balls
cannot tell (Lemma 1.7).
"""

from __future__ import annotations

from collections.abc import Callable
from functools import cached_property
from typing import Any

from sage.rings.integer_ring import ZZ
from sage.rings.rational_field import QQ

from ..errors import InputError
from ..pickles import unpickle
from . import resultants, roots
from .balls import (
    Ball,
    Polynomial,
    Rational,
    ball_polynomials,
    complex_balls,
    magnitude,
    near_turn,
    polynomials,
    radius,
    whole_words,
)

_QUICK = 64


class Algebraic:
    """
    An algebraic number. ``enclose(prec)`` must return balls that contain it and shrink to it as ``prec`` grows;
    ``annihilator()`` must return a nonzero rational polynomial that vanishes at it.

    Arithmetic accepts integers and rationals on either side. Hashing computes the minimal polynomial.

    EXAMPLES::

        sage: from sage_dfasy.arithmetic.algebraic import Algebraic
        sage: root = Algebraic.of(2)^(1/2)
        sage: (1 + root).minpoly, root * root == 2
        (x^2 - 2*x - 1, True)
    """

    def __init__(self, enclose: Callable[[int], Ball], annihilator: Callable[[], Polynomial]) -> None:
        self._enclose = enclose
        self._annihilator = annihilator
        self._balls: dict[int, Ball] = {}
        self._known: Rational | None = None  # the value, if it is rational by construction
        self._modulus_of: Algebraic | None = None
        self._same_modulus: Algebraic | None = None
        self._real_part_of: Algebraic | None = None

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
        region = ball.add_error(radius(ball) + (magnitude(ball) >> ball.parent().precision()))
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
        result.minpoly = minpoly
        return result

    def __reduce__(self) -> tuple[Any, ...]:
        if self.rational is not None:
            return unpickle, ("Rational", self.rational)
        ball = self.isolating_ball(_QUICK)
        centre = (ball.real().mid().exact_rational(), ball.imag().mid().exact_rational())
        spread = radius(ball).upper().exact_rational()
        return unpickle, ("Algebraic", self.minpoly.list(), centre, spread, ball.parent().precision())

    def ball(self, prec: int) -> Ball:
        """Return an enclosure, in the ball field of precision ``prec``. It depends on nothing else."""
        if prec not in self._balls:
            value = self._enclose(whole_words(prec + 16)) if self._known is None else self._known
            self._balls[prec] = complex_balls(prec)(value)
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
            region = ball.add_error(radius(ball) + (magnitude(ball) >> prec))
            if ball.accuracy() >= _QUICK and roots.has_at_most_one_root(self.minpoly, region):
                return region
            prec *= 2

    def __complex__(self) -> complex:
        return complex(self.ball(_QUICK).mid())

    def __repr__(self) -> str:
        return str(self._known) if self._known is not None else f"Algebraic({self.ball(53).mid()})"

    @cached_property
    def minpoly(self) -> Polynomial:
        """The minimal polynomial: integer, primitive, with a positive leading coefficient (Lemma 1.6)."""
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

    def representative(self) -> Algebraic:
        """Return a number of the same modulus, which those share that have been found to tie with this one."""
        number = self
        while number._same_modulus is not None:
            number = number._same_modulus
        return number

    def is_zero(self) -> bool:
        if self._known is not None:
            return not self._known
        return self.ball(_QUICK).contains_zero() and self.rational == 0

    def is_real(self) -> bool:
        if self._known is not None:
            return True
        imaginary = self.ball(_QUICK).imag()
        return bool(imaginary.is_zero() or (imaginary.contains_zero() and self == self.conjugate()))

    def _is_negative(self) -> bool:
        """The number must be real."""
        return not self.is_zero() and self._nonzero_ball(_QUICK).real() < 0

    def conjugate(self) -> Algebraic:
        return self if self._known is not None or self.ball(_QUICK).imag().is_zero() else self._conjugate

    @cached_property
    def _conjugate(self) -> Algebraic:
        result = _Irreducible(lambda prec: self.ball(prec).conjugate(), lambda: self.minpoly)
        result._same_modulus = self
        return result

    def real_part(self) -> Algebraic:
        if self.ball(_QUICK).imag().is_zero():
            return self

        def annihilator() -> Polynomial:
            if self.is_real():
                return self.minpoly
            if self.minpoly.degree() <= 4:
                return resultants.scaled(resultants.sums(self.minpoly, self.minpoly), QQ(1) / 2)
            return resultants.scaled(resultants.pair_sums(self.minpoly), QQ(1) / 2)

        result = Algebraic(lambda prec: complex_balls(prec)(self.ball(prec).real()), annihilator)
        result._real_part_of = self
        return result

    def imaginary_part(self) -> Algebraic:
        if self.is_real():
            return ZERO
        unit = Algebraic(lambda prec: complex_balls(prec)(0, -1), lambda: polynomials(QQ)([1, 0, 1]))
        return (self * unit).real_part()

    def modulus(self) -> Algebraic:
        if self.ball(_QUICK).imag().is_zero():
            return -self if self._is_negative() else self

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
        result._modulus_of = result._same_modulus = self
        return result

    def turn(self) -> Rational | None:
        """Return the argument over ``2*pi``, in ``(-1/2, 1/2]``, if it is found to be a rational of small height."""
        if self.is_real():
            return QQ(1) / 2 if self._is_negative() else QQ(0)
        turn = near_turn(self.ball(_QUICK))
        return turn if turn is not None and (self ** turn.denominator()).is_real() else None  # Lemma 1.9

    def __neg__(self) -> Algebraic:
        return self * QQ(-1)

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
        result = _Irreducible(
            lambda prec: self.ball(prec) + other.ball(prec),
            lambda: self.minpoly(polynomials(QQ)([-other._known, 1])),
        )
        result._real_part_of = None if self._real_part_of is None else self._real_part_of + other
        return result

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
        return _Irreducible(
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
        return _Irreducible(lambda prec: ~self._nonzero_ball(prec), lambda: self.minpoly.reverse())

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
    """A number whose polynomial is known to be irreducible."""

    @cached_property
    def minpoly(self) -> Polynomial:
        return resultants.primitive(self._annihilator())


ZERO = Algebraic.of(0)
ONE = Algebraic.of(1)


def _restore(coefficients: list[Any], centre: tuple[Rational, Rational], spread: Rational, prec: int) -> Algebraic:
    return Algebraic.isolated(polynomials(ZZ)(coefficients), complex_balls(prec)(*centre).add_error(spread))
