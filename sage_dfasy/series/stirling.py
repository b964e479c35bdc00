"""Replacing ``n!`` by Stirling's series, with a bound for the new form."""

from __future__ import annotations

from collections.abc import Callable, Sequence
from dataclasses import replace
from functools import cache

from sage.arith.misc import bernoulli
from sage.rings.integer_ring import ZZ
from sage.rings.rational_field import QQ

from ..arithmetic.balls import (
    AnyBall,
    Bounds,
    Polynomial,
    Rational,
    RealBall,
    complex_balls,
    is_finite,
    largest,
    magnitude,
    polynomials,
    real_balls,
)
from ..arithmetic.comparisons import compare_real_parts
from ..arithmetic.guesses import guess_rational
from ..errors import DFAsyError, InputError, PrecisionError, UnsupportedError
from .absorption import Absorber
from .covering import Step
from .estimates import Remainder, Series
from .expansions import BallTerm, BoundedExpansion
from .families import Family, family_of
from .finer import finer_bound
from .growth import Growth, by_size
from .power_series import exp

Refiner = Callable[[int, int, int], BoundedExpansion | None]
_Substitution = tuple[list[Family], list[Remainder]]

DEFAULT_ORDER = 3
MAX_ORDER = 500
_SURPLUS = 3  # orders beyond the error term, so that its constant sees their signs
CHECKED = 64  # indices below this one are measured, not estimated


def _exponent(exponent: Rational, length: int) -> Polynomial:
    """Return the terms of degree below ``length`` of ``exponent*log(n!/(sqrt(2*pi*n)*(n/e)^n))``, in ``1/n``."""
    return polynomials(QQ)([exponent * bernoulli(k + 1) / (k * (k + 1)) if k % 2 else 0 for k in range(length)])


def stirling_series(exponent: Rational, length: int, start: int) -> tuple[list[Rational], RealBall]:
    """
    Return ``length >= 1`` coefficients ``t[k]`` and the ``C`` of Lemma 3.12: for all ``n >= start >= 1``, ::

        |(n!/(sqrt(2*pi*n)*(n/e)^n))^exponent - sum(t[k]/n^k)|  <=  C/n^length.

    EXAMPLES::

        sage: from sage_dfasy.series.stirling import stirling_series
        sage: stirling_series(1, 3, 1)[0]
        [1, 1/12, 1/288]
    """
    known = _exponent(exponent, length)
    majorant = known.parent()([abs(c) for c in known.list()])
    ring, step = real_balls(64 + (length + 1) * (int(start).bit_length() + 8)), ~QQ(start)
    omitted = length | 1
    rest = ring(abs(exponent * bernoulli(omitted + 1)) / (omitted * (omitted + 1)) * step ** (omitted - length))
    whole = ring(majorant(step)).exp()
    tail = (whole - ring(exp(majorant, length)(step))) * ZZ(start) ** length
    return exp(known, length).padded_list(length), magnitude(tail + whole * rest * (rest * step**length).exp())


def _needs_conversion(growth: Growth) -> bool:
    return bool(growth.factorial) and not growth.stirling


def _converted(growth: Growth) -> Growth:
    return replace(growth.times(growth.factorial / 2), stirling=True) if _needs_conversion(growth) else growth


def _normalisation(exponent: Rational, prec: int) -> RealBall:
    ring = real_balls(prec)
    return (2 * ring.pi()) ** ring(exponent / 2)


def _compare_powers(first: Growth, second: Growth) -> int:
    """Compare the absolute values for large ``n``, up to powers of ``log(n)``."""
    return first.compare_scale(second) or compare_real_parts(first.power, second.power)


def _gap(growth: Growth, reference: Growth) -> int:
    """Estimate, rounding up, by how many powers of ``n`` a growth exceeds one on the same scale."""
    gap = (growth.power.ball(192) - reference.power.ball(192)).real()
    guess = guess_rational(gap)
    return int((gap.upper() if guess is None else guess).ceil())


def _substitute(
    expansion: BoundedExpansion, reference: Growth, surplus: int, start: int, finer: bool = False
) -> _Substitution:
    errors = expansion.errors if finer or expansion.error is None else [expansion.error]
    return substitute(expansion.terms, errors, reference, surplus, start, expansion.prec + 16)


def substitute(
    terms: Sequence[BallTerm], errors: Sequence[Remainder], reference: Growth, surplus: int, start: int, least_prec: int
) -> _Substitution:
    """
    Put Stirling's series in every term, up to ``surplus`` orders past the reference, for ``n >= start`` (Lemma 3.13).

    EXAMPLES::

        sage: from sage_dfasy.series.stirling import BallTerm, Growth, substitute
        sage: term, reference = BallTerm(Growth(factorial=QQ(1)), RBF(1)), Growth(factorial=QQ(1), stirling=True)
        sage: substitute([term], [], reference, 1, 10, 53)[0][0].members
        {(-1, 0): [0.20888568955258... +/- ...], (0, 0): [2.50662827463100... +/- ...]}
    """
    families: list[Family] = []
    remainders = []
    series = cache(stirling_series)
    for term in terms:
        growth, coefficient, factors = _converted(term.growth), term.coefficient, [QQ(1)]
        if _needs_conversion(term.growth):
            prec = max(coefficient.parent().precision(), least_prec)
            field = real_balls if coefficient.parent() is coefficient.real().parent() else complex_balls
            coefficient = field(prec)(coefficient) * _normalisation(growth.factorial, prec)
            length = 1 if growth.compare_scale(reference) else max(_gap(growth, reference) + surplus, 1)
            if length > MAX_ORDER + max(surplus, _SURPLUS + 1):
                raise UnsupportedError(f"Stirling's form is limited to order {MAX_ORDER}")
            factors, rest = series(growth.factorial, length, start)
            remainders.append(Remainder(magnitude(coefficient) * rest, growth.times(-length)))
        family, power = family_of(families, growth)
        for k, factor in enumerate(factors):
            if factor:
                key = (power - k, growth.log)
                family.members[key] = coefficient * factor + family.members.get(key, 0)
    for error in errors:
        constant, growth = error.constant, error.growth
        if _needs_conversion(growth):
            constant *= _normalisation(growth.factorial, 53)
            constant *= (Bounds(max(growth.factorial, 0)) / (12 * start)).exp()  # Lemma 3.11
        remainders.append(Remainder(constant, _converted(growth)))
    return families, remainders


def _split(families: list[Family], is_kept: Callable[[Growth], bool]) -> tuple[list[BallTerm], list[Series]]:
    """Return the terms that are kept, largest first, and the others as series."""
    terms, dropped = [], []
    for family in families:
        rest = Family(family.growth, {})
        for (power, log), coefficient in family.members.items():
            growth = family.growth.times(power, log)
            if is_kept(growth):
                terms.append(BallTerm(growth, coefficient))
            else:
                rest.members[power, log] = coefficient
        if rest.members:
            dropped.append(rest.series())
    return sorted(terms, key=lambda term: by_size(term.growth), reverse=True), dropped


def _leading(expansion: BoundedExpansion) -> Growth:
    """Return the size of the largest term with a factorial, leaving out undecided terms if there are others."""
    terms = [term for term in expansion.terms if term.growth.factorial]
    proved = [term for term in terms if not term.coefficient.contains_zero()]
    return _converted((proved or terms)[0].growth).modulus()


def _reference(expansion: BoundedExpansion, order: int | None) -> Growth:
    """Choose the growth of the new error."""
    reference = None if expansion.error is None else _converted(expansion.error.growth)
    infinite = [term for term in expansion.terms if _needs_conversion(term.growth)]
    if order is not None and any(term.growth.factorial for term in expansion.terms):
        wanted = _leading(expansion).times(-order)
        if reference is not None and _compare_powers(reference, wanted) > 0:
            raise InputError(f"the error of this expansion is too large for order {order}: expand to that order first")
        reference = wanted
    elif infinite and (reference is None or reference.compare_scale(_leading(expansion)) < 0):
        reference = _leading(expansion).times(-DEFAULT_ORDER)
    assert reference is not None
    # Stirling's series never ends, so no error can lie on a smaller scale than a term that has it.
    for term in infinite:
        if _converted(term.growth).compare_scale(reference) > 0:
            reference = _converted(term.growth).modulus().times(-(order or DEFAULT_ORDER))
    families, remainders = _substitute(expansion, reference, 1, 1)
    growths = [family.growth.times(*key) for family in families for key in family.members]
    growths += [remainder.growth for remainder in remainders]
    log = max((growth.log for growth in growths if not _compare_powers(growth, reference)), default=0)
    return replace(reference, log=log)


def _rewritten(
    expansion: BoundedExpansion,
    basis: BoundedExpansion,
    reference: Growth,
    late: int,
    prec: int,
    is_kept: Callable[[Growth], bool],
) -> BoundedExpansion | None:
    """
    Rewrite an expansion with an error of growth ``reference``, or return ``None`` if no bound is found.

    The terms and the bound from ``late`` on come from ``basis``, which is about the same sequence. Before that, the
    error is measured at each index.
    """
    start = max(expansion.valid_from, 1, reference.first_index())
    late = max(late, start, 2, basis.valid_from)
    families, remainders = _substitute(basis, reference, _SURPLUS + 1, late)
    terms, dropped = _split(families, is_kept)
    try:
        bounds: list[AnyBall] = [Absorber(dropped, reference, remainders).supremum(late)]
    except PrecisionError:
        return None
    result, indices = replace(expansion, terms=tuple(terms), valid_from=start), range(start, late)
    values = expansion.source.balls(start, late, prec) if expansion.source and start < late else map(expansion, indices)
    bounds += [(value - result.sum(n, prec)) / reference(n, 53) for n, value in zip(indices, values)]
    if not all(map(is_finite, bounds)):
        return None
    error = Remainder(largest(map(magnitude, bounds)), reference)
    steps = [Step(n, n, magnitude(bound)) for n, bound in zip(indices, bounds[1:])]
    if len(basis.errors) > 1:
        remainders = _substitute(basis, reference, _SURPLUS + 1, late, finer=True)[1]
    return replace(result, error=error, errors=finer_bound(dropped, remainders, error, late, steps))


def _longer(expansion: BoundedExpansion, reference: Growth, late: int, refine: Refiner) -> tuple[BoundedExpansion, int]:
    """Return an expansion that shows the terms hidden in the error, if one can be had, and the precision to use."""
    order = order_above(expansion, reference)
    prec = expansion.prec + (order + 1) * late.bit_length()
    try:
        longer = None if expansion.error is None else refine(order + _SURPLUS, late, prec)
    except DFAsyError:  # the given expansion will do, with a larger constant
        longer = None
    return expansion if longer is None or longer.valid_from > late else longer, prec + 16


def order_above(expansion: BoundedExpansion, reference: Growth) -> int:
    """
    Count the powers of ``n`` between the largest term on the scale of the reference, and the reference.

    EXAMPLES::

        sage: from sage_dfasy.series.stirling import BallTerm, BoundedExpansion, Growth, order_above
        sage: E = BoundedExpansion((BallTerm(Growth(factorial=QQ(1)), RBF(1)),), None, 1)  # n!
        sage: order_above(E, Growth(factorial=QQ(1), stirling=True).times(-5/2))
        3
    """
    growths = [_converted(term.growth) for term in expansion.terms]
    return max([0, *(_gap(growth, reference) for growth in growths if not growth.compare_scale(reference))])


def stirling_form(expansion: BoundedExpansion, order: int | None, refine: Refiner) -> BoundedExpansion:
    """
    Rewrite an expansion without ``n!``. ``refine(order, start, prec)`` expands the sequence again, if it can.

    EXAMPLES::

        sage: from sage_dfasy.series.stirling import BallTerm, BoundedExpansion, Growth, stirling_form
        sage: E = BoundedExpansion((BallTerm(Growth(factorial=QQ(1)), RBF(1)),), None, 1)  # n!
        sage: [t.coefficient.mid().n(digits=5) for t in stirling_form(E, 2, lambda *_: None).terms]
        [2.5066, 0.20889]
    """
    if order is not None and not 1 <= order <= MAX_ORDER:
        raise InputError(f"the order of Stirling's form must be between 1 and {MAX_ORDER}")
    growths = [part.growth for part in (*expansion.terms, expansion.error) if part is not None]
    if not any(_needs_conversion(growth) or (order is not None and growth.factorial) for growth in growths):
        return expansion
    reference, late = _reference(expansion, order), max(expansion.valid_from, CHECKED)
    longer, prec = _longer(expansion, reference, late, refine)
    # Measuring pays for the width of the coefficients, and estimating for the signs that it cannot see.
    attempts = [
        _rewritten(expansion, basis, reference, start, prec, lambda growth: _compare_powers(growth, reference) > 0)
        for basis, start in ((longer, late), (expansion, 2))
    ]
    found = [(attempt.error.constant.upper(), attempt) for attempt in attempts if attempt and attempt.error]
    if not found:
        raise UnsupportedError("no error bound was found for Stirling's form")
    return min(found, key=lambda pair: pair[0])[1]


def coefficient_in(longer: BoundedExpansion, growth: Growth) -> AnyBall | None:
    """
    Return the coefficient of a growth in Stirling's form of an expansion, if that is long enough to show it.

    EXAMPLES::

        sage: from sage_dfasy.series.stirling import BallTerm, BoundedExpansion, Growth, coefficient_in
        sage: E = BoundedExpansion((BallTerm(Growth(factorial=QQ(1)), RBF(1)),), None, 1)  # n!
        sage: coefficient_in(E, Growth(factorial=QQ(1), stirling=True).times(1/2))
        [2.50662827463100... +/- ...]
    """
    if longer.error is not None and _compare_powers(growth, _converted(longer.error.growth)) <= 0:
        return None
    families, _ = _substitute(longer, growth, 1, CHECKED)
    return next((term.coefficient for term in _split(families, lambda other: other == growth)[0]), None)


def absorbed(expansion: BoundedExpansion) -> BoundedExpansion:
    """
    Absorb into the error the terms that are no larger than it.

    EXAMPLES::

        sage: from sage_dfasy.series.stirling import BallTerm, BoundedExpansion, Growth, Remainder, absorbed
        sage: E = absorbed(BoundedExpansion((BallTerm(Growth(), RBF(3)),), Remainder(RBF(2), Growth()), 2))
        sage: E.terms, E.error.constant.mid().n(digits=3)
        ((), 5.00)
    """
    if expansion.error is None:
        return expansion
    reference = expansion.error.growth
    if all(term.growth.compare(reference) > 0 for term in expansion.terms):
        return expansion
    result = _rewritten(expansion, expansion, reference, 2, expansion.prec + 16, lambda g: g.compare(reference) > 0)
    if result is None:
        raise UnsupportedError("a B-term must absorb the terms below it, and no bound was found for them")
    return result
