"""Constant terms: the variables that occur linearly are removed, and what remains is a period."""

from __future__ import annotations

import math
from collections.abc import Iterator, Sequence
from typing import NamedTuple

from sage.rings.integer_ring import ZZ
from sage.rings.rational_field import QQ

from ..errors import InputError
from ..limits import Limit
from ..operators import annihilators
from ..operators.annihilators import RING, Annihilator
from ..operators.linear import Recurrence
from . import integrands
from .derivations import NotDerived
from .integrands import (
    FORMS,
    SPACE,
    Integrand,
    Multivariate,
    factored,
    intercept,
    is_integral,
    is_monomial,
    multiplied,
    raised,
    slope,
)
from .periods import MAX_DEGREE, Ansatz, Exponential, annihilate_period, find_plan, is_fixed_polynomial, variables_of

GUESSED_DEGREE = Limit("the degree in one variable of a polynomial for which no recurrence is proved", 12)
_SPARSE, _SPARSE_DEGREE = 4, 16  # at most so many monomials, and more than this degree


class _Reduced(NamedTuple):
    """From ``start`` on, the constant term is that of ``integrand`` times the product of the ``binomials``."""

    integrand: Integrand
    binomials: tuple[tuple[Multivariate, Multivariate], ...] = ()
    start: int = 0


def _without(reduced: _Reduced, k: int) -> _Reduced | None:
    """Take the constant term in one variable by the binomial theorem, where Lemma 12.4 allows that."""
    x, integrand = SPACE.gen(k), reduced.integrand
    wanted = -integrand.get(x, FORMS.zero())
    own = {f: e for f, e in integrand.items() if not is_monomial(f) and f.degree(x) > 0}
    numerator = {f: e for f, e in own.items() if is_fixed_polynomial(f, e)}
    if len(own) != len(numerator) + 1 or slope(wanted) <= 0:
        return None
    ((factor, exponent),) = ((f, e) for f, e in own.items() if f not in numerator)
    if factor.degree(x) > 1 or integrands.dominant(factor)[k] or not is_integral(exponent):
        return None
    if (numerator and exponent != -1) or slope(wanted) + abs(slope(exponent)) > MAX_DEGREE:
        return None
    linear = factor.derivative(x)
    constant, top = factor - x * linear, integrands.expanded(numerator)
    degree = int(top.degree(x))
    total = sum(top.coefficient({x: i}) * (-constant) ** i * linear ** (degree - i) for i in range(degree + 1))
    if not total:
        return None
    parts = [
        {f: e for f, e in integrand.items() if f != x and f not in own},
        raised(factored(constant), exponent - wanted),
        raised(factored(linear), wanted - degree),
        factored(total),
    ]
    start = max(reduced.start, int(((degree - intercept(wanted)) / slope(wanted)).ceil()))
    return _Reduced(multiplied(parts), (*reduced.binomials, (exponent, wanted)), start)


def _reductions(reduced: _Reduced) -> Iterator[_Reduced]:
    """Yield the integrands from which no further variable can be removed."""
    smaller = [found for k in variables_of(reduced.integrand) if (found := _without(reduced, k))]
    for found in smaller:
        yield from _reductions(found)
    if not smaller:
        yield reduced


def _binomial(top: Multivariate, bottom: Multivariate) -> Annihilator:
    """Return the annihilator of a binomial coefficient of integers, whose lower argument increases."""
    sign = 1
    if (slope(top), intercept(top)) < (0, 0):
        top, sign = bottom - top - 1, (-1) ** ZZ(slope(bottom))
    rest = top - bottom
    if (slope(rest), intercept(rest)) < (0, 0):
        ends = [(intercept(rest) / -slope(rest)).floor() + 1 if slope(rest) else 0]
        ends.append((-intercept(top) / slope(top)).ceil() if slope(top) else 0)
        return Annihilator(Recurrence([[1]]), int(max(ends)))

    def growth(form: Multivariate) -> Multivariate:
        return RING.prod(RING([intercept(form) + i + 1, slope(form)]) for i in range(slope(form)))

    start = max(int((-intercept(form) / slope(form)).ceil()) for form in (bottom, rest) if slope(form))
    return Annihilator(Recurrence([-sign * growth(top), growth(bottom) * growth(rest)]), start)


def _monomial_by_monomial(term: Integrand) -> list[Integrand]:
    """Take apart a sparse numerator of high degree, which would make the linear system large."""
    fixed = {f: e for f, e in term.items() if is_fixed_polynomial(f, e)}
    if not _SPARSE_DEGREE < sum(f.degree() * intercept(e) for f, e in fixed.items()) <= MAX_DEGREE:
        return [term]
    parts = integrands.monomials(integrands.expanded(fixed))
    rest = {f: e for f, e in term.items() if f not in fixed}
    return [multiplied([rest, factored(SPACE({m: c}))]) for m, c in parts.items()] if len(parts) <= _SPARSE else [term]


def _simplest(term: Integrand, exponential: Exponential | None) -> tuple[int, Ansatz, _Reduced]:
    """Remove as many variables as possible. The number that comes first grows with the work that is left."""
    if not all(is_integral(term.get(x, FORMS.zero())) for x in SPACE.gens()):
        raise NotDerived("an exponent of a variable is not always an integer")
    try:
        options = [_Reduced(term)] if exponential else list(_reductions(_Reduced(term)))
    except InputError as reason:  # a limit on the way to a proof
        raise NotDerived(*reason.args) from None
    least = min(len(variables_of(option.integrand)) for option in options)
    distinct = {frozenset(o.integrand.items()): o for o in options if len(variables_of(o.integrand)) == least}
    systems = [(Ansatz(option.integrand, exponential), option) for option in distinct.values()]
    return min(((ansatz.size(2, 1), ansatz, option) for ansatz, option in systems), key=lambda found: found[0])


def difficulty(terms: Sequence[Integrand]) -> float:
    """Estimate the work of ``annihilate_constant_terms``, in order to choose among sums of equal constant terms."""
    try:
        return sum(_simplest(term, None)[0] ** 2 for term in terms)
    except NotDerived:
        return math.inf


def annihilate_constant_terms(terms: Sequence[Integrand], exponential: Exponential | None = None) -> Annihilator:
    """
    Return a proved recurrence, for ``n >= 0`` at the earliest, for the constant term of a sum of products.

    ``exponential`` is a fraction in the first variable without a pole at 0. Its exponential multiplies the sum.
    """
    parts = [part for term in terms for part in _monomial_by_monomial(term)]
    try:
        systems = sorted((_simplest(part, exponential) for part in parts), key=lambda found: -found[0])
        plans = [(find_plan(ansatz), reduced) for _, ansatz, reduced in systems]  # fail before the exact work
    except NotDerived:
        for factor in (f for part in parts for f, e in part.items() if not is_fixed_polynomial(f, e)):
            GUESSED_DEGREE.check(max(factor.degrees()))  # its high terms would hardly show in the values for a guess
        raise
    found = []
    for plan, reduced in plans:
        factors = [annihilate_period(plan), *(_binomial(*pair) for pair in reduced.binomials)]
        start = max(reduced.start, *(factor.takeover for factor in factors))
        if len(factors) > 1 and all(factor.recurrence.order for factor in factors):
            found.append(annihilators.polynomial([(QQ(1), [(factor, 0) for factor in factors])], start))
        else:
            found.append(Annihilator(min((f.recurrence for f in factors), key=lambda one: one.order), start))
    return annihilators.common(found)
