"""The constants of hypergeometric terms, which are gamma values (Lemma 14.6), and hypergeometric solutions."""

from __future__ import annotations

import math
from dataclasses import dataclass
from functools import cached_property
from typing import Any

from sage.libs.pari import pari
from sage.rings.rational_field import QQ

from .. import limits
from ..arithmetic.balls import Number, Polynomial, polynomials
from ..arithmetic.fields import integer_roots, shift_classes
from ..arithmetic.guesses import rational_difference
from ..birkhoff.formal import families
from ..exact.elementary import HALF, power
from ..exact.numbers import ONE, PI, ZERO, ExactNumber, total
from ..exact.special import gamma
from ..operators.linear import Recurrence
from ..operators.terms import ExactSequence
from ..series.growth import Growth
from ..series.truncated import GrowthParameters, TruncatedSeriesRing
from .conversion import converter, exact_number

RationalFunction = Any  # in n, over the rationals
Factors = list[tuple[Polynomial, int]]

LATEST_START = 2000
_LARGEST_DEGREE = 40  # of the quotient of two consecutive terms, where it is sought


def past_roots(start: int, *factors: Polynomial) -> int:
    """Return the first index from ``start`` on that is past the integer roots of nonzero polynomials."""
    return max([start, *(root + 1 for factor in factors for root in integer_roots(factor))])


def _without_shifts(top: Polynomial, bottom: Polynomial, step: int) -> tuple[Factors, Factors]:
    """Keep one factor of a quotient for each class of roots modulo ``step``. Return too what that takes from gamma."""
    n, kept, cancelled = top.parent().gen(), Factors(), Factors()
    for factor, members in shift_classes(top * bottom, step):
        limits.FACTORIAL.check(max(members))
        exponent = 0
        for k in range(max(members), -1, -1):
            moved = factor(n - k * step)
            exponent += int(top.valuation(moved) - bottom.valuation(moved)) if k in members else 0
            if exponent:
                (cancelled if k else kept).append((moved / step ** moved.degree() if k else moved, exponent))
    return kept, cancelled


def two_term_coefficient(sequence: ExactSequence, growth: Growth) -> ExactNumber | None:
    """
    Return the coefficient of a growth, if the recurrence has two terms and the growth leads a formal solution.

    EXAMPLES::

        sage: from sage_dfasy import catalog
        sage: from sage_dfasy.constants.hypergeometric import two_term_coefficient
        sage: f = catalog.catalan()
        sage: two_term_coefficient(f._exact, f.asymptotics()._data.terms[0].growth)
        1*pi()^(-1/2)
    """
    recurrence, field = sequence.reduced_recurrence, sequence.field
    step, top, bottom = recurrence.order, -recurrence.coefficients[0], recurrence.leading
    if not step or any(recurrence.coefficients[1:-1]) or growth.log or growth.stretch:
        return None
    start, excess = past_roots(sequence.reduced_start, top, bottom), top.degree() - bottom.degree()
    if start > sequence.offset + LATEST_START or growth.factorial != QQ(excess) / step:
        return None
    convert, rate = converter(field), top.leading_coefficient() / bottom.leading_coefficient()
    total_shift = sum(
        e * p[p.degree() - 1] / p.leading_coefficient() for p, e in ((top, 1), (bottom, -1)) if p.degree()
    )
    exponent = field.ring(total_shift) / step - (excess + growth.factorial) / 2
    if growth.power != field.algebraic(exponent) or growth.base**step != field.algebraic(rate):
        return None
    base, (kept, cancelled) = exact_number(growth.base), _without_shifts(top, bottom, step)
    roots = [(exact_number(root), k) for factor, k in kept for root, _ in field.roots(factor)]
    classes = (
        math.prod((gamma((n - root) / step) ** -k for root, k in roots), start=ONE)
        * convert(math.prod((p(n) ** k for p, k in cancelled), start=term))
        * power(step, QQ(-excess * n) / step)
        * base**-n
        for n, term in enumerate(sequence.terms(start, start + step), start)
    )
    scale = power(2 * PI, (excess - growth.factorial) / 2) * power(
        step, excess * HALF - convert(field.ring(total_shift)) / step
    )
    return total(classes) * scale / step


@dataclass(frozen=True, eq=False)
class HypergeometricTerm:
    """
    The rational sequence with ``h(start) = first`` and ``h(n + 1)/h(n) = ratio(n)``, which has no later zero or pole.

    EXAMPLES::

        sage: from sage_dfasy.constants.hypergeometric import HypergeometricTerm
        sage: n = polygen(QQ, "n"); h = HypergeometricTerm((2*n + 1)/(2*n + 2), 0, 1)
        sage: h.coefficient(h.growth.times(-1))
        -1/8*pi()^(-1/2)
    """

    ratio: RationalFunction
    start: int
    first: Number | int

    @cached_property
    def sequence(self) -> ExactSequence:
        return ExactSequence(Recurrence([-self.ratio.numerator(), self.ratio.denominator()]), self.start, [self.first])

    @cached_property
    def growth(self) -> Growth:
        (family,) = families(self.sequence.recurrence)
        return family.growth(family.fields[0])

    def coefficient(self, growth: Growth) -> ExactNumber:
        own = self.growth
        gap = rational_difference(own.power, growth.power)
        if gap is None or gap < 0 or not gap.is_integer() or growth != own.times(-gap):
            return ZERO
        (family,), leading = families(self.sequence.recurrence), two_term_coefficient(self.sequence, own)
        assert leading is not None
        return leading * (ONE if not gap else sum(family.solutions(int(gap) + 1)[0][int(gap)]))


def hypergeometric_ratios(recurrence: Recurrence) -> list[RationalFunction]:
    """
    Return rational functions ``h(n + 1)/h(n)`` of solutions ``h`` of a rational recurrence.

    They are guessed from the formal solutions, so some may be missed, and are checked exactly (Lemma 14.7).

    EXAMPLES::

        sage: from sage_dfasy import catalog
        sage: from sage_dfasy.constants.hypergeometric import hypergeometric_ratios
        sage: hypergeometric_ratios(catalog.derangements()._exact.recurrence)
        [n + 1]
    """
    n, found = recurrence.ring.gen(), []
    length, ring = 2 * min(recurrence.degree + 5, _LARGEST_DEGREE) + 3, TruncatedSeriesRing(QQ)
    for family in families(recurrence):
        gauge = family.gauge
        if gauge.ramification > 1 or family.power.parent() is not QQ or family.gap > length:
            continue
        for solution in family.solutions(length + family.gap):
            if any(any(entry[1:]) for entry in solution):
                continue
            row = ring.spread([sum(entry) for entry in solution])
            lag = row.valuation()
            growth, row = GrowthParameters(gauge.base, family.power - lag, gauge.factorial, []), row >> lag
            (moved,) = ring.shifted(ring([row], length), growth, 1).rows
            series = moved._mul_trunc_(row.inverse_series_trunc(length), length)
            guess = pari(series).Ser(precision=length).bestapprPade()
            if guess.type() == "t_VEC":
                continue
            top, bottom = (
                polynomials(QQ)([QQ(c) for c in p.Vecrev()]) for p in (guess.numerator(), guess.denominator())
            )
            if top.degree() + bottom.degree() > length - 3:
                continue
            x = n.parent().fraction_field().gen()
            ratio = top(1 / x) / bottom(1 / x) * x ** int(gauge.factorial)
            products = [math.prod((ratio(n + k) for k in range(i)), start=n**0) for i in range(recurrence.order + 1)]
            if ratio and not sum(p * q for p, q in zip(recurrence.coefficients, products)):
                found.append(ratio)
    return found


def difference(sequence: ExactSequence, ratio: RationalFunction) -> ExactSequence | None:
    """
    Return ``a(n + 1) - ratio(n)*a(n)``. For the ratio of a solution, its recurrence has a lower order (Lemma 14.7).

    EXAMPLES::

        sage: from sage_dfasy import catalog
        sage: from sage_dfasy.constants.hypergeometric import difference
        sage: f = catalog.derangements()._exact
        sage: difference(f, f.recurrence.ring.fraction_field()("n + 1")).terms(0, 4)
        [-1, 1, -1, 1]
    """
    recurrence, rows = sequence.reduced_recurrence, [ratio - ratio]
    for i in range(recurrence.order, 0, -1):
        rows.insert(0, recurrence.coefficients[i] + rows[0] * ratio(recurrence.ring.gen() + i))
    common = math.prod((row.denominator() for row in rows), start=recurrence.ring.one())
    start = past_roots(sequence.reduced_start, common, ratio.denominator(), recurrence.leading)
    if start > sequence.offset + LATEST_START:
        return None
    terms = sequence.terms(start, start + recurrence.order)
    values = [later - ratio(n) * term for n, (term, later) in enumerate(zip(terms, terms[1:]), start)]
    return ExactSequence(Recurrence([(row * common).numerator() for row in rows]).primitive(), start, values)
