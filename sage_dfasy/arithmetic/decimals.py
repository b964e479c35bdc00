"""
Balls as decimal strings and back, always rounding outward.

Everything goes through Sage integers and balls, which have no limit on digits or exponents.
"""

from __future__ import annotations

import math
import re
from typing import NamedTuple

from sage.rings.integer_ring import ZZ

from ..errors import PrecisionError
from . import roots
from .algebraic import Algebraic
from .balls import AnyBall, Bounds, RealBall, is_finite, magnitude, real_balls

_DECIMAL = re.compile(r"([+-]?)([0-9]*)(?:\.([0-9]*))?(?:[eE]([+-]?[0-9]{1,12}))?")
_EXACT_EXPONENT = 1000


class Disk(NamedTuple):
    """
    A closed disk of the complex plane, in exact decimals.

    EXAMPLES::

        sage: from sage_dfasy.arithmetic.decimals import disk
        sage: disk(CBF(1/3, 2), 4)
        Disk(re='0.333', im='2.000', rad='0.00034')
    """

    re: str
    im: str
    rad: str


def digits_for(bits: int) -> int:
    """
    Return the number of decimal digits that hold as much as ``bits`` bits.

    EXAMPLES::

        sage: from sage_dfasy.arithmetic.decimals import digits_for
        sage: digits_for(53)
        16
    """
    return math.ceil(bits * math.log10(2))


def leading_exponent(ball: AnyBall) -> int:
    """
    Estimate the power of ten of the first digit of the largest value in a ball. Zero has exponent 0.

    EXAMPLES::

        sage: from sage_dfasy.arithmetic.decimals import leading_exponent
        sage: leading_exponent(RBF(1/300))
        -3
    """
    size = magnitude(ball)
    if not is_finite(size):
        raise PrecisionError("an unbounded ball has no decimal form")
    ring = real_balls(128)
    return 0 if size.is_zero() else int((ring(size).log(10) + (ring.one() >> 64)).mid().floor())


def _scaled(ball: RealBall, exponent: int, prec: int) -> RealBall:
    """Divide by ``10^exponent``. The result is exact when it can be."""
    ring = real_balls(prec + 2 * exponent.bit_length())
    unit = ring(10) ** ZZ(abs(exponent))
    return ring(ball) / unit if exponent > 0 else ring(ball) * unit


def _written(mantissa: int, exponent: int, trim: bool = True) -> str:
    """Write ``mantissa * 10^exponent``."""
    if not mantissa:
        return "0"
    sign, digits = "-" * int(mantissa < 0), str(abs(ZZ(mantissa)))
    point = len(digits) + exponent
    if trim:
        digits = digits.rstrip("0")
    if point < -3 or point > max(len(digits), 6):
        return f"{sign}{digits[0]}.{digits[1:]}".rstrip(".") + f"e{point - 1}"
    if point <= 0:
        return f"{sign}0.{'0' * -point}{digits}"
    return f"{sign}{digits[:point].ljust(point, '0')}.{digits[point:]}".rstrip(".")


def upper_decimal(bound: RealBall, digits: int) -> str:
    """
    Return a decimal of about ``digits`` digits that is at least as large as every point of the ball.

    EXAMPLES::

        sage: from sage_dfasy.arithmetic.decimals import upper_decimal
        sage: upper_decimal(RBF(1/3), 3)
        '0.334'
    """
    exponent = leading_exponent(bound) - digits + 1
    scaled = _scaled(bound, exponent, bound.parent().precision() + 4 * digits + 64)
    return _written(scaled.upper().ceil(), exponent)


def rounded_disk(ball: AnyBall, exponent: int) -> Disk:
    """Return a disk that contains a real or complex ball, with its centre rounded at ``10^exponent`` (Lemma 1.11)."""
    prec = ball.parent().precision() + 4 * max(leading_exponent(ball) - exponent, 0) + 64
    mantissas, distance = [], Bounds.zero()
    for part in (ball.real(), ball.imag()):
        scaled = _scaled(part, exponent, prec)
        mantissas.append(scaled.mid().round())
        distance += magnitude(scaled - mantissas[-1]) ** 2
    exact = distance.is_zero()
    radius = "0" if exact else upper_decimal(_scaled(magnitude(distance).sqrt(), -exponent, 64), 2)
    return Disk(_written(mantissas[0], exponent, exact), _written(mantissas[1], exponent, exact), radius)


def disk(ball: AnyBall, digits: int) -> Disk:
    """Return a disk that contains a ball, with a centre of ``digits`` significant digits."""
    return rounded_disk(ball, leading_exponent(ball) - digits + 1)


def full_disk(ball: AnyBall) -> Disk:
    """
    Return a disk that contains a ball and keeps all its digits. An exact ball of moderate size stays exact.

    EXAMPLES::

        sage: from sage_dfasy.arithmetic.decimals import full_disk
        sage: full_disk(CBF(1/1024))
        Disk(re='0.0009765625', im='0', rad='0')
    """
    prec, exponent = ball.parent().precision(), leading_exponent(ball)
    if ball.is_exact() and abs(exponent) <= _EXACT_EXPONENT:
        return disk(ball, prec + 4 * abs(exponent) + 4)
    return disk(ball, digits_for(prec) + 2)


def unit_disk(ball: AnyBall, digits: int) -> Disk:
    """
    Return a disk that contains a ball, with a centre of ``digits`` digits and a radius of one in the last digit.

    It depends on the value and not on the enclosure, as long as the ball is much narrower.

    EXAMPLES::

        sage: from sage_dfasy.arithmetic.decimals import unit_disk
        sage: unit_disk(RBF(pi), 4)
        Disk(re='3.142', im='0', rad='0.001')
    """
    exponent = leading_exponent(ball) - digits + 1
    found = rounded_disk(ball.add_error(magnitude(ball) >> (4 * digits + 16)), exponent)
    unit = _written(1, exponent)
    return found._replace(rad=unit) if read_decimal(found.rad, 53) < read_decimal(unit, 53) else found


def short_disk(ball: AnyBall, digits: int) -> Disk:
    """
    Return a disk that contains a ball, with at most ``digits`` digits and none that the radius makes idle.

    EXAMPLES::

        sage: from sage_dfasy.arithmetic.decimals import short_disk
        sage: short_disk(RBF(pi).add_error(1e-4), 10)
        Disk(re='3.142', im='0', rad='0.00051')
    """
    exponent, spread = leading_exponent(ball) - digits + 1, ball - ball.squash()
    if not spread.is_zero():
        exponent = max(exponent, leading_exponent(spread) + 1)
    if ball.contains_zero():
        return Disk("0", "0", upper_decimal(magnitude(ball), 2))
    # A ball that excludes zero must be seen to exclude it.
    margin = ball.below_abs()
    return rounded_disk(ball, min(exponent, leading_exponent(margin) - 1))


def is_decimal(text: str) -> bool:
    """
    Tell whether a string is a decimal, with an exponent of at most 12 digits.

    EXAMPLES::

        sage: from sage_dfasy.arithmetic.decimals import is_decimal
        sage: is_decimal("-1.5e3"), is_decimal("1/2")
        (True, False)
    """
    match = _DECIMAL.fullmatch(text)
    return match is not None and bool(match[2] or match[3])


def split_decimal(text: str) -> tuple[int, int]:
    """
    Return the mantissa and the power of ten of a string that passes :func:`is_decimal`.

    EXAMPLES::

        sage: from sage_dfasy.arithmetic.decimals import split_decimal
        sage: split_decimal("-1.25e5")
        (-125, 3)
    """
    match = _DECIMAL.fullmatch(text)
    assert match is not None
    sign, whole, fraction, exponent = match.groups("")
    return ZZ(sign.strip("+") + ((whole + fraction).lstrip("0") or "0")), int(exponent or 0) - len(fraction)


def read_decimal(text: str, prec: int) -> RealBall:
    """
    Return a ball that contains a decimal.

    EXAMPLES::

        sage: from sage_dfasy.arithmetic.decimals import read_decimal
        sage: read_decimal("0.1", 20)
        [0.100000 +/- 3e-11]
    """
    mantissa, exponent = split_decimal(text)
    return real_balls(prec)(_scaled(real_balls(prec + 16)(mantissa), -exponent, prec + 16))


def isolating_disk(number: Algebraic, digits: int) -> Disk:
    """
    Return a disk around a number, to ``digits`` digits or more. Thrice its radius reaches no conjugate.

    EXAMPLES::

        sage: from sage_dfasy.arithmetic.algebraic import Algebraic
        sage: from sage_dfasy.arithmetic.decimals import isolating_disk
        sage: isolating_disk(Algebraic.of(2)^(1/2), 5)
        Disk(re='1.4142', im='0', rad='0.0001')
    """
    if number.rational is not None:
        return disk(real_balls(4 * digits + 32)(number.rational), digits)
    while True:
        prec = 4 * digits + 32
        ball = number.isolating_ball(prec)
        found = unit_disk(ball, digits)
        wide = ball.add_error(4 * read_decimal(found.rad, 53))
        if roots.has_at_most_one_root(number.minpoly, wide):  # Lemma 1.11
            return found
        digits += digits // 2 + 1
