"""Values of the gamma function and its relatives, as exact numbers (Lemma 14.3)."""

from __future__ import annotations

import math
from functools import cache
from typing import Any

from sage.arith.misc import bernoulli
from sage.matrix.matrix_space import MatrixSpace
from sage.rings.integer_ring import ZZ
from sage.rings.rational_field import QQ

from .. import limits
from ..arithmetic.balls import Rational
from .elementary import HALF, log, parts, power, root_of_unity
from .numbers import ONE, PI, ExactNumber, total

EULER_GAMMA, CATALAN = ExactNumber.generator("euler_gamma"), ExactNumber.generator("catalan")
_LARGEST_LEVEL = 120  # denominator for which the relations between gamma values are worked out


def _reduced(number: ExactNumber) -> tuple[ExactNumber, int]:
    """Return ``x`` and an integer ``k`` whose sum is the number. A rational ``x`` is in ``(0, 1]``."""
    rational = number.terms.get((), QQ(0))
    steps = int(rational.floor() if number.rational is None else rational.ceil() - 1)
    limits.FACTORIAL.check(abs(steps))
    return number - steps, steps


def _between(start: ExactNumber, steps: int) -> list[ExactNumber]:
    points = [start + k for k in range(min(steps, 0), max(steps, 0))]
    if not all(points):
        raise ZeroDivisionError("a pole of the gamma function")
    return points


def gamma(number: Any) -> ExactNumber:
    """
    Return the gamma function. At a pole, which must be written as an integer, raise ``ZeroDivisionError``.

    EXAMPLES::

        sage: from sage_dfasy.exact.special import gamma
        sage: gamma(5), gamma(-1/2)
        (24, -2*pi()^(1/2))
    """
    start, steps = _reduced(ExactNumber.of(number))
    if start == 1 and steps >= 0:
        return ExactNumber.of(ZZ(steps).factorial())
    value = power(PI, HALF) if start == HALF else ExactNumber.generator("gamma", start)
    return value * math.prod(_between(start, steps), start=ONE) ** (1 if steps > 0 else -1)


def _sine(turns: Rational) -> ExactNumber:
    """Return ``sin(pi*turns)``, for a rational in ``(0, 1/2]``."""
    return parts(root_of_unity(turns))[1] if 12 * turns in ZZ else ExactNumber.generator("sine", ExactNumber.of(turns))


@cache
def _relations(level: int) -> dict[Rational, ExactNumber]:
    """Express gamma values with this denominator by those with the least denominators and numerators."""
    points = sorted((QQ(k) / level for k in range(1, level)), key=lambda x: (x.denominator(), x), reverse=True)
    rows: list[tuple[list[tuple[Rational, int]], ExactNumber]] = []  # a product of gamma values, and its value
    rows += [([(x, 1), (1 - x, 1)], PI / _sine(x)) for x in points if x <= HALF]
    for p in ZZ(level).prime_divisors():
        for x in (x for x in points if p * x < 1):
            value = power(2 * PI, QQ(p - 1) / 2) * power(p, HALF - p * x)
            rows.append(([*((x + QQ(k) / p, 1) for k in range(p)), (p * x, -1)], value))
    entries = [sum(e for y, e in row if y == x) for row, _ in rows for x in points]
    matrix = MatrixSpace(QQ, len(rows), len(points))(entries)
    # Elimination solves for the earliest points; the columns on the right record the relations that it used.
    echelon, result = matrix.augment(MatrixSpace(QQ, len(rows)).one()).echelon_form(), {}
    for row, j in zip(echelon.rows(), echelon.pivots()):
        if j < len(points):
            factors = [power(value, w) for (_, value), w in zip(rows, row[len(points) :]) if w]
            factors += [power(gamma(x), -e) for x, e in zip(points[j + 1 :], row[j + 1 :]) if e]
            result[points[j]] = math.prod(factors, start=ONE)
    return result


def gamma_in_basis(point: Rational) -> ExactNumber:
    """
    Return the gamma value at a rational in ``(0, 1)``, rewritten by reflection and multiplication.

    EXAMPLES::

        sage: from sage_dfasy.exact.special import gamma, gamma_in_basis
        sage: gamma_in_basis(3/4) * gamma(1/4)
        1*integer(2)^(1/2)*pi()^(1)
    """
    level = int(point.denominator())
    return (_relations(level).get(point) if level <= _LARGEST_LEVEL else None) or gamma(point)


def digamma(number: Any) -> ExactNumber:
    """
    Return the logarithmic derivative of the gamma function, by Gauss's theorem where that is short.

    EXAMPLES::

        sage: from sage_dfasy.exact.special import EULER_GAMMA, digamma, log
        sage: digamma(3/2) == 2 - EULER_GAMMA - 2*log(2)
        True
    """
    start, steps = _reduced(ExactNumber.of(number))
    shift = total(x.inverse() for x in _between(start, steps)) * (1 if steps > 0 else -1)
    point = start.rational
    if point is None or point.denominator() not in (1, 2, 3, 4, 6):
        return ExactNumber.generator("psi", start) + shift
    if point == 1:
        return shift - EULER_GAMMA
    level = int(point.denominator())
    cosine, sine = parts(root_of_unity(point))
    waves = (parts(root_of_unity(2 * k * point))[0] * log(_sine(QQ(k) / level)) for k in range(1, (level + 1) // 2))
    return shift - EULER_GAMMA - log(2 * level) - PI * cosine / (2 * sine) + 2 * total(waves)


def zeta(order: Any, number: Any = 1) -> ExactNumber:
    """
    Return the sum of ``(k + number)^-order`` over ``k >= 0``, continued analytically in a rational ``order``.

    EXAMPLES::

        sage: from sage_dfasy.exact.special import zeta
        sage: zeta(2), zeta(2, 1/4)
        (1/6*pi()^(2), 1*pi()^(2) + 8*catalan()^(1))
    """
    order, (start, steps) = QQ(order), _reduced(ExactNumber.of(number))
    if order == 1:
        raise ZeroDivisionError("the pole of the zeta function")
    limits.DEGREE.check(abs(order))
    shift = total(power(x, -order) for x in _between(start, steps)) * (-1 if steps > 0 else 1)
    if start == HALF:
        return (power(2, order) - 1) * zeta(order) + shift
    if order == 2 and start.rational in (HALF / 2, 1 - HALF / 2):
        return PI**2 + CATALAN * (16 - 32 * start) + shift
    if start != 1:
        return ExactNumber.generator("zeta", ExactNumber.of(order), start) + shift
    if order in ZZ and order <= 0:
        return shift + (-1) ** int(-order) * bernoulli(1 - order) / (1 - order)
    if order in ZZ and order % 2 == 0:
        return (2 * PI) ** int(order) * abs(bernoulli(order)) / (2 * ZZ(order).factorial()) + shift
    return ExactNumber.generator("zeta", ExactNumber.of(order)) + shift
