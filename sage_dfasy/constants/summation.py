"""The constants of sums of hypergeometric terms: ``e - 1``, ``log(2)``, Euler's constant, zeta values (Lemma 14.8)."""

from __future__ import annotations

import math
from collections.abc import Callable

from sage.libs.pari import pari
from sage.rings.integer_ring import ZZ
from sage.rings.rational_field import QQ

from ..arithmetic.algebraic import Algebraic
from ..arithmetic.balls import Number, Polynomial, Rational
from ..arithmetic.fields import RATIONALS, integer_roots, shift_classes
from ..exact.elementary import exp, log
from ..exact.numbers import ZERO, ExactNumber, total
from ..exact.special import digamma, zeta
from ..operators.terms import ExactSequence
from ..series.growth import Growth
from .conversion import evaluated, exact_number
from .hypergeometric import LATEST_START, HypergeometricTerm, RationalFunction, past_roots

Coefficients = Callable[[Growth], ExactNumber | None]

_LONGEST_SHIFT = 200  # between two factors of a rational function


def coefficients_of_sum(sequence: ExactSequence, ratios: list[RationalFunction]) -> Coefficients | None:
    """
    Recognise a combination of hypergeometric terms, or one such term times the partial sums of another.

    ``ratios`` are those of hypergeometric solutions of the reduced recurrence.

    EXAMPLES::

        sage: from sage_dfasy import catalog
        sage: from sage_dfasy.constants.summation import Growth, coefficients_of_sum
        sage: coefficients_of_sum(catalog.harmonic()._exact, [QQ["n"].fraction_field()(1)])(Growth())
        1*euler_gamma()^(1)
    """
    recurrence = sequence.reduced_recurrence
    ends = [p for ratio in ratios for p in (ratio.numerator(), ratio.denominator())]
    start = past_roots(sequence.reduced_start, recurrence.coefficients[0], recurrence.leading, *ends)
    if not ratios or start > sequence.offset + LATEST_START:
        return None
    values = sequence.terms(start, start + recurrence.order)
    if len(ratios) == recurrence.order:
        rows = [HypergeometricTerm(ratio, start, 1).sequence.terms(start, start + len(ratios)) for ratio in ratios]
        matrix = pari.matrix(len(rows), len(rows), [c for row in rows for c in row])
        if matrix.matdet():
            terms = [HypergeometricTerm(r, start, QQ(c)) for r, c in zip(ratios, pari(values) * matrix**-1) if c]
            return lambda growth: total(term.coefficient(growth) for term in terms)
    if recurrence.order > 2:
        return None
    ratio, n = ratios[0], recurrence.ring.gen()
    first = values[1] / ratio(start) - values[0]
    if not first:
        return HypergeometricTerm(ratio, start, values[0]).coefficient
    quotient = recurrence.coefficients[0] / (recurrence.leading * ratio * ratio(n + 1))
    summand = HypergeometricTerm(quotient, start, first)
    return _WeightedSum(HypergeometricTerm(ratio, start, 1), summand, values[0]).coefficient


class _WeightedSum:
    """``weight(n) * (first + sum(summand(k) for start <= k < n))``."""

    def __init__(self, weight: HypergeometricTerm, summand: HypergeometricTerm, first: Number) -> None:
        self.weight, self.summand, self.first = weight, summand, first
        self.rate, self.power = QQ(summand.growth.base.rational), QQ(summand.growth.power.rational)

    def _leading(self) -> tuple[Growth, Rational]:
        """Return the leading term of the antidifference, over the constant of the summand."""
        growth, rate = self.summand.growth, self.rate
        if growth.factorial:
            return (growth.times(-growth.factorial), 1 / rate) if growth.factorial > 0 else (growth, QQ(-1))
        if rate != 1:
            return growth, 1 / (rate - 1)
        return (growth.times(1, 1), QQ(1)) if self.power == -1 else (growth.times(1), 1 / (self.power + 1))

    def coefficient(self, growth: Growth) -> ExactNumber | None:
        weight, summand, (leading, factor) = self.weight, self.summand, self._leading()
        own, is_polynomial = weight.coefficient(growth), leading == Growth().times(leading.power.rational)
        found = _series_value(summand) if own else (ZERO, None)
        if found is None:
            return None
        value, polynomial = found
        if growth == Growth.product([weight.growth, leading]):
            rest = weight.coefficient(weight.growth) * summand.coefficient(summand.growth) * factor
        elif growth != weight.growth:
            return None
        elif is_polynomial and polynomial is not None:
            rest = total(weight.coefficient(growth.times(-k)) * c for k, c in enumerate(polynomial.list()))
        else:
            rest = ZERO
        return own * (value + self.first) + rest


def _with_ratio(ratio: RationalFunction) -> RationalFunction | None:
    """Return a rational function ``W`` with ``W(n + 1)/W(n) = ratio``, if there is one."""
    top, bottom = ratio.numerator(), ratio.denominator()
    n, result = top.parent().gen(), ratio.parent().one()
    for factor, members in shift_classes(top * bottom):
        exponent = 0
        for k in range(max(members) + 1 if max(members) <= _LONGEST_SHIFT else 0):
            exponent += members.get(k, 0) * (1 if top % factor(n - k) == 0 else -1)
            result *= (factor(n - k - 1) / 1) ** exponent
    return result if result(n + 1) == result * ratio else None


def _series_value(term: HypergeometricTerm) -> tuple[ExactNumber, Polynomial | None] | None:
    """Return the constant term of the partial sums, and their polynomial part if they are rational at infinity."""
    rate, start, n = QQ(term.growth.base.rational), term.start, term.ratio.numerator().parent().gen()
    if term.growth.factorial not in (0, -1):
        return None
    function = _with_ratio(term.ratio / rate * (n + 1) ** int(-term.growth.factorial))
    if function is None or start < 0 > term.growth.factorial:
        return None
    function *= term.first / (function(start) * rate**start)
    if term.growth.factorial:
        value = _exponential_series(function * ZZ(start).factorial(), rate, start)
        return None if value is None else (value, None)
    whole, rest = function.numerator().quo_rem(function.denominator())
    antidifference = n.parent().zero()
    while defect := whole - rate * antidifference(n + 1) + antidifference:
        degree = defect.degree() + (rate == 1)
        antidifference += defect.leading_coefficient() * n**degree / (degree if rate == 1 else rate - 1)
    value = ExactNumber.of(-(rate**start) * antidifference(start))
    for root, multiplicity in RATIONALS.roots(function.denominator()):
        for order, weight in _principal_part(rest, function.denominator(), root, multiplicity):
            part = _lerch(rate, order, start - exact_number(root))
            if part is None:
                return None
            value += weight * part * rate**start
    return value, antidifference if rate == 1 else None


def _principal_part(top: Polynomial, bottom: Polynomial, root: Algebraic, count: int) -> list[tuple[int, ExactNumber]]:
    """Return the pairs ``(m, c)`` of the terms ``c/(n - root)^m`` of a quotient."""
    point = exact_number(root)

    def taylor(polynomial: Polynomial, k: int) -> ExactNumber:
        return evaluated(polynomial.derivative(k), point, ExactNumber.of) / math.factorial(k)

    below = [taylor(bottom, count + k) for k in range(count)]
    series: list[ExactNumber] = []
    for k in range(count):
        series.append((taylor(top, k) - total(c * below[k - j] for j, c in enumerate(series))) / below[0])
    return [(count - k, c) for k, c in enumerate(series) if c]


def _lerch(rate: Rational, order: int, shift: ExactNumber) -> ExactNumber | None:
    """Return the sum of ``rate^k/(k + shift)^order`` over ``k >= 0``; for the harmonic series, less ``log(n)``."""
    if rate == 1:
        return -digamma(shift) if order == 1 else zeta(order, shift)
    if rate == -1:
        even, odd = (_lerch(QQ(1), order, (shift + k) / 2) or ZERO for k in (0, 1))
        return (even - odd) / 2**order
    whole = shift.rational
    if order > 1 or abs(rate) > 1 or whole is None or whole not in ZZ:
        return None
    return (-log(1 - rate) - sum(rate**k / k for k in range(1, int(whole)))) * rate ** int(-whole)


def _exponential_series(function: RationalFunction, rate: Rational, start: int) -> ExactNumber | None:
    """Return the sum of ``function(k) * rate^k/k!`` over ``k >= start``, if a later factorial absorbs the poles."""
    n = function.numerator().parent().gen()
    lag = max([0, *(-root for root in integer_roots(function.denominator()))])
    function = (function * math.prod(n + k for k in range(1, lag + 1)))(n - lag)
    if function.denominator().degree():
        return None
    whole, differences = QQ(0), function
    for k in range(function.numerator().degree() + 1):
        whole += differences(0) * rate**k / math.factorial(k)
        differences = differences(n + 1) - differences
    head = sum(function(k) * rate**k / math.factorial(k) for k in range(start + lag))
    return (exp(rate) * whole - head) * rate**-lag
