"""Exponentials, logarithms, powers and the gamma function of transseries, with their error bounds."""

from __future__ import annotations

import math
from collections.abc import Callable, Mapping
from typing import Any

from sage.arith.misc import bernoulli
from sage.rings.integer_ring import ZZ
from sage.rings.rational_field import QQ

from .. import limits
from ..arithmetic.balls import Ball, Bounds, RealBall, magnitude
from ..errors import UnsupportedError
from ..exact import elementary, special
from ..exact.evaluation import Evaluator, avoids_cut
from ..exact.identities import is_positive, is_zero
from ..exact.numbers import ONE, PI, ZERO, ExactNumber, I
from ..syntax.trees import Node
from .monomials import FACTORIAL, LOGARITHM, SUPERLINEAR, Monomial, TooEarly
from .transseries import Oscillating, TooShallow, Transseries, TransseriesRing, size_of

_HALF = QQ(1) / 2
_LONGEST = 80  # terms of a Taylor series
_HALF_TURN = next(iter((I * PI).terms))


class NeedsStirling(UnsupportedError):
    """
    Factorials are to be compared with powers such as ``n^n``.

    EXAMPLES::

        sage: from sage_dfasy.series.functions import TransseriesRing, gamma
        sage: ring = TransseriesRing(10, 2); gamma(ring.variable * ring(2))
        Traceback (most recent call last):
        ...
        NeedsStirling: factorials must be expanded
    """


class NeedsModulus(UnsupportedError):
    """
    A root of unity is raised to the power ``n``. It is constant on the residue classes of ``modulus``.

    EXAMPLES::

        sage: from sage_dfasy.series.functions import I, PI, TransseriesRing, exp
        sage: ring = TransseriesRing(10, 2, modulus=1); exp(ring.variable * ring(I*PI))
        Traceback (most recent call last):
        ...
        NeedsModulus: the terms depend on n modulo 2
    """

    def __init__(self, modulus: int) -> None:
        super().__init__(f"the terms depend on n modulo {modulus}")
        self.modulus = modulus


class TooFast(UnsupportedError):
    """
    An exponential is no monomial, as that of ``n^2`` is not.

    EXAMPLES::

        sage: from sage_dfasy.series.functions import TransseriesRing, exp
        sage: ring = TransseriesRing(10, 2); exp(ring.monomial(2))
        Traceback (most recent call last):
        ...
        TooFast: an exponential grows or decays faster than n^n, or in a way that is not supported
    """


class OnCut(UnsupportedError):
    """
    The logarithm or a fractional power is taken of a function that is negative for large ``n``.

    EXAMPLES::

        sage: from sage_dfasy.series.functions import TransseriesRing, log
        sage: ring = TransseriesRing(10, 2); log(-ring.variable)
        Traceback (most recent call last):
        ...
        OnCut: the logarithm or a fractional power is taken of a negative function
    """


def _supremum(small: Transseries) -> RealBall:
    """Bound a function that does not grow."""
    ring, size = small.ring, small.size
    if size is not None and ring.compare(size[1], ring.one) > 0:
        raise TooShallow("the error of an expansion outgrows its terms")
    return Bounds.zero() if size is None else size[0] * ring.supremum(size[1], ring.one)


def _within_half(small: Transseries) -> RealBall:
    bound = _supremum(small)
    if not bound < _HALF:
        ring = small.ring
        steady = [size_of(c) for m, c in small.terms.items() if ring.compare(m, ring.one) == 0]
        if not sum(steady, Bounds.zero()) < _HALF:
            raise Oscillating("no term of an expansion outweighs the oscillating ones")
        if small.error is not None and ring.compare(small.error[1], ring.one) == 0:
            raise TooShallow("the error of an expansion is as large as its terms")
        raise TooEarly("the largest term of an expansion does not yet outweigh the others")
    return bound


def _taylor(small: Transseries, coefficient: Callable[[int], Any], tail: Callable[[int], RealBall]) -> Transseries:
    """Sum a series in ``small``. After ``k`` terms, the rest is at most ``tail(k)*abs(small)^k`` (Lemma 15.3)."""
    ring, result = small.ring, small.ring(coefficient(0))
    if small.size is None:
        return result
    constant, monomial = small.size
    is_power = not monomial.rate.coefficients and monomial.power < 0
    count = min(_LONGEST, int((ring.depth / -monomial.power).ceil()) if is_power else ring.depth)
    count += not coefficient(0)
    cut, current = ring.times(ring.one, monomial, count), ring(1)
    result += Transseries(ring, {}, (magnitude(tail(count) * constant**count), cut))
    for k in range(1, count):
        current = current.times(small, cut)
        result += current * ring(coefficient(k))
    return result


def exp(series: Transseries) -> Transseries:
    """
    Return the exponential (Lemma 15.4).

    EXAMPLES::

        sage: from sage_dfasy.series import functions
        sage: ring = functions.TransseriesRing(10, 3)
        sage: [(m.power, c) for m, c in functions.exp(ring.monomial(-1)).ordered]
        [(0, 1), (-1, 1), (-2, 1/2)]
    """
    ring, rest = series.ring, {}
    coefficients: dict[Any, ExactNumber] = {}
    constant, log = ZERO, QQ(0)
    for monomial, c in series.terms.items():
        shape = None if monomial.rate.coefficients else tuple(monomial[1:])
        if monomial == ring.one:
            constant += c
        elif ring.compare(monomial, ring.one) <= 0:
            rest[monomial] = c
        elif shape == (0, 0, 1) and c.rational is not None:
            log = c.rational
        elif shape in ((1, 1, 0), (0, 1, 0)):
            key = SUPERLINEAR if monomial.power else LOGARITHM
            coefficients[key] = c
            if monomial.power:
                coefficients[QQ(1)] = coefficients.get(QQ(1), ZERO) + c * ring.log_constant
            else:
                constant += c * ring.log_constant
        elif shape is not None and 0 < monomial.power <= 1 and shape[1:] == (0, 0):
            coefficients[monomial.power] = coefficients.get(monomial.power, ZERO) + c
        elif not is_zero(c):
            raise TooFast("an exponential grows or decays faster than n^n, or in a way that is not supported")
    if not ring.stirling and not is_zero(coefficients.get(SUPERLINEAR, ZERO)):
        raise NeedsStirling("factorials must be expanded")
    power = coefficients.get(LOGARITHM, ZERO).terms.get((), QQ(0))
    coefficients[LOGARITHM] = coefficients.get(LOGARITHM, ZERO) - power
    turn = coefficients.get(QQ(1), ZERO).terms.get(_HALF_TURN, QQ(0))
    if turn and ring.modulus is not None:
        if turn * ring.modulus / 2 not in ZZ:
            raise NeedsModulus(math.lcm(ring.modulus, int((turn / 2).denominator())))
        coefficients[QQ(1)] -= I * PI * turn
        constant += I * PI * turn * ring.residue
    small = Transseries(ring, rest, series.error)
    bound = _supremum(small)
    if not bound < 2 and small.size is not None and ring.compare(small.size[1], ring.one) < 0:
        raise TooEarly("the argument of an exponential is not yet small")
    factor = Transseries(ring, {Monomial(ring.rate(coefficients), power, log): elementary.exp(constant)})
    return factor * _taylor(small, lambda k: ~QQ(math.factorial(k)), lambda k: bound.exp() / math.factorial(k))


def _apart_from_zero(coefficient: ExactNumber) -> Ball:
    """Enclose a leading coefficient, with few digits if they do: those of an unknown are dear."""
    return coefficient.ball(96 if coefficient.ball(96).accuracy() > 20 else 256)


def _principal(series: Transseries) -> tuple[Monomial, ExactNumber, Transseries, RealBall]:
    """Split off the largest term of a function that stays off the negative axis."""
    monomial, coefficient, small = series.leading()
    if monomial.oscillates:
        raise Oscillating("the logarithm or a power is taken of an oscillating term")
    value = _apart_from_zero(coefficient)
    if not avoids_cut(value):
        raise OnCut("the logarithm or a fractional power is taken of a negative function")
    bound = _within_half(small)
    if not avoids_cut(value.add_error(magnitude(value) * bound)):
        raise TooEarly("a function is not yet far enough from the negative axis")
    return monomial, coefficient, small, bound


def _logarithm_of_n(ring: TransseriesRing) -> Transseries:
    return ring.monomial(log=1) - ring(ring.log_constant)


def log(series: Transseries) -> Transseries:
    """
    Return the principal logarithm (Lemma 15.5).

    EXAMPLES::

        sage: from sage_dfasy.series import functions
        sage: ring = functions.TransseriesRing(10, 2)
        sage: [(m.power, m.log, c) for m, c in functions.log(ring.variable + ring(1)).ordered]
        [(0, 1, 1), (-1, 0, 1), (-2, 0, -1/2)]
    """
    ring, (monomial, coefficient, small, bound) = series.ring, _principal(series)
    if monomial.loglog:
        raise UnsupportedError("three nested logarithms are not supported")
    result = _taylor(small, lambda k: k and QQ((-1) ** (k + 1)) / k, lambda k: ~(k * (1 - bound)))
    result += ring(elementary.log(coefficient)) + _logarithm_of_n(ring) * ring(monomial.power)
    result += ring.monomial(loglog=1) * ring(monomial.log)
    for key, c in monomial.rate.coefficients.items():
        if key == FACTORIAL:
            function = log_gamma(ring.variable + ring(1))
        elif key in (SUPERLINEAR, LOGARITHM):
            function = _logarithm_of_n(ring) * ring.monomial(int(key == SUPERLINEAR))
        else:
            function = ring.monomial(key)
        result += function * ring(c)
    return result


def power(series: Transseries, exponent: Any) -> Transseries:
    """
    Return the principal power, with a constant exponent. That of -1 divides (Lemma 15.5).

    EXAMPLES::

        sage: from sage_dfasy.series import functions
        sage: ring = functions.TransseriesRing(10, 2)
        sage: [(m.power, c) for m, c in functions.power(ring.variable * ring(4) + ring(1), 1/2).ordered]
        [(1/2, 2), (-1/2, 1/4)]
    """
    ring, value = series.ring, ExactNumber.of(exponent).rational
    if value is None:
        return exp(log(series) * ring(exponent))
    limits.EXPONENT.check(abs(value))
    if value in ZZ and value >= 0:
        half = power(series, int(value) // 2) if value > 1 else ring(1)
        return half * half * series if int(value) % 2 else half * half
    if value in ZZ:
        monomial, coefficient, small = series.leading()
        bound = _within_half(small)
    else:
        monomial, coefficient, small, bound = _principal(series)

    def binomial(k: int) -> Any:
        return math.prod((value - j for j in range(k)), start=QQ(1)) / math.factorial(k)

    def tail(k: int) -> RealBall:
        return abs(binomial(k)) * ((1 - bound) ** (value - k)).max((1 + bound) ** (value - k))

    factor = Transseries(ring, {ring.times(ring.one, monomial, value): elementary.power(coefficient, value)})
    return factor * _taylor(small, binomial, tail)


def signum(series: Transseries) -> int:
    """
    Return the sign that a function has for all ``n`` of the ring. The caller must know that it is real.

    EXAMPLES::

        sage: from sage_dfasy.series import functions
        sage: ring = functions.TransseriesRing(10, 2)
        sage: functions.signum(ring(3) - ring.variable)
        -1
    """
    if series.error is None and not series.cleaned().terms:
        return 0
    monomial, coefficient, small = series.leading()
    if monomial.oscillates or _apart_from_zero(coefficient).real().contains_zero():
        raise Oscillating("the largest term of an expansion oscillates")
    _within_half(small)
    if not elementary.is_real(coefficient):
        raise UnsupportedError("a function is not proved real")
    return 1 if is_positive(coefficient) else -1


def log_gamma(series: Transseries) -> Transseries:
    """
    Return the logarithm of the gamma function, of a real function that tends to infinity (Lemma 15.6).

    EXAMPLES::

        sage: from sage_dfasy.series import functions
        sage: ring = functions.TransseriesRing(10, 2)
        sage: [(m.power, m.log, c) for m, c in functions.log_gamma(ring.variable).ordered if m.power]
        [(1, 1, 1), (1, 0, -1), (-1, 0, 1/12)]
    """
    ring, top = series.ring, series.leading()[0]
    is_real = all(not m.oscillates and elementary.is_real(c) for m, c in series.terms.items())
    if not is_real or signum(series) < 0 or top.rate.coefficients or top.power <= 0:
        raise UnsupportedError("the gamma function needs a real argument that grows like a power of n")
    inverse, count = power(series, -1), int((ring.depth / (2 * top.power)).ceil())
    square, cut = inverse * inverse, ring.times(ring.one, top, -2 * count - 1)
    result = (series - ring(_HALF)) * log(series) - series + ring(elementary.log(2 * PI) / 2)
    for k in range(1, count + 2):
        term = inverse * ring(bernoulli(2 * k) / (2 * k * (2 * k - 1)))
        result += term if k <= count else term.as_error()
        inverse = inverse.times(square, cut)
    return result


def gamma(series: Transseries) -> Transseries:
    """
    Return the gamma function. Unless the ring expands factorials, that of ``n + 1`` is a monomial.

    EXAMPLES::

        sage: from sage_dfasy.series import functions
        sage: ring = functions.TransseriesRing(10, 2, stirling=True)
        sage: [(m.power, c) for m, c in functions.gamma(ring.variable + ring(1)).ordered][0]
        (1/2, 1*integer(2)^(1/2)*pi()^(1/2))
    """
    ring, constant = series.ring, (series - series.ring.variable).constant
    if series.constant is not None:
        return ring(special.gamma(series.constant))
    shift = None if constant is None else constant.rational
    if ring.stirling or shift is None:
        return exp(log_gamma(series))
    result = Transseries(ring, {Monomial(ring.rate({FACTORIAL: ONE})): ONE})
    if shift not in ZZ:
        return result * exp(log_gamma(series) - log_gamma(ring.variable + ring(1)))
    limits.SHIFT.check(abs(shift))
    steps = range(1, int(shift)) if shift > 0 else range(int(shift), 1)
    factor = math.prod((ring.variable + ring(k) for k in steps), start=ring(1))
    return result * (factor if shift > 0 else power(factor, -1))


class SeriesEvaluator(Evaluator):
    """
    Evaluates formulas to transseries. Those under ``abs``, ``min``, ``max`` and ``gamma`` must be known to be real.

    EXAMPLES::

        sage: from sage_dfasy.closure.formulas import call, name
        sage: from sage_dfasy.series.functions import SeriesEvaluator, TransseriesRing
        sage: ring = TransseriesRing(10, 4)
        sage: [c for _, c in SeriesEvaluator(ring, {"x": ring.monomial(-1)})(call("sin", name("x"))).ordered]
        [1, -1/6]
    """

    def __init__(
        self, ring: TransseriesRing, values: Mapping[str, Transseries], constants: dict[Node, Any] | None = None
    ) -> None:
        super().__init__(values, constants)
        self.ring = ring

    def constant(self, value: ExactNumber) -> Transseries:
        return self.ring(value)

    def inverse(self, value: Transseries) -> Transseries:
        return power(value, -1)

    def absolute(self, value: Transseries) -> Transseries:
        return value * self.ring(signum(value))

    def exp(self, value: Transseries) -> Transseries:
        return exp(value)

    def log(self, value: Transseries) -> Transseries:
        return log(value)

    def power(self, value: Transseries, exponent: ExactNumber) -> Transseries:
        return power(value, exponent)

    def gamma(self, value: Transseries) -> Transseries:
        return gamma(value)
