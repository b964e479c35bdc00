"""Sums of products of binomial coefficients as constant terms, by Egorychev's method (Lemmas 12.6 and 12.7)."""

from __future__ import annotations

from collections.abc import Iterable, Iterator, Sequence
from dataclasses import dataclass, replace
from itertools import product

from . import integrands
from .integrands import (
    FORMS,
    SPACE,
    Integrand,
    Multivariate,
    collected,
    factored,
    is_monomial,
    multiplied,
    raised,
    slope,
)
from .polyhedra import Inequality, Polyhedron, as_form, empty_from, nonnegative, projected, violated

Binomial = tuple[Multivariate, Multivariate]  # forms with integer coefficients; it is 0 where the second is negative


@dataclass(frozen=True)
class BinomialSum:
    """
    The sum over ``domain`` of the product of ``binomials`` and the constant terms of ``terms``.

    These use the first ``used`` variables. The sum is the one that was asked for at each ``n >= start``.
    """

    domain: Polyhedron
    binomials: tuple[Binomial, ...] = ()
    terms: tuple[Integrand, ...] = ({},)
    used: int = 0
    start: int = 0

    def holds_from(self, form: Multivariate) -> int | None:
        """Return an index from which a form is nonnegative on the domain, or ``None``."""
        return empty_from(self.domain | {violated(nonnegative(form))})

    def later(self, starts: Iterable[int | None]) -> BinomialSum | None:
        """Start no earlier than at each of ``starts``. Return ``None`` if one of them is."""
        latest = self.start
        for start in starts:
            if start is None:
                return None
            latest = max(latest, start)
        return replace(self, start=latest)


def support(binomial: Binomial) -> list[set[Inequality]]:
    """Return two polyhedra, outside of which a binomial coefficient vanishes."""
    top, bottom = binomial
    return [{nonnegative(bottom), nonnegative(form)} for form in (top - bottom, -top - 1)]


def missed_from(region: Polyhedron, unions: Sequence[Sequence[set[Inequality]]]) -> int | None:
    """Return an index from which no point of the region lies in each of these unions of polyhedra, or ``None``."""
    if (start := empty_from(region)) is not None or not unions:
        return start
    starts = []
    for part in unions[0]:
        if (start := missed_from(region | part, unions[1:])) is None:
            return None
        starts.append(start)
    return max(starts)


def _natural_from(total: BinomialSum, outer: Polyhedron, limit: Inequality) -> int | None:
    """Return an index from which the product of the binomials vanishes beyond a limit, or ``None``."""
    return missed_from(outer | {violated(limit)}, [support(binomial) for binomial in total.binomials])


def _as_integrand(total: BinomialSum, binomials: Sequence[Binomial]) -> Integrand:
    """Give each binomial a new variable."""
    variables = SPACE.gens()[total.used :]
    return multiplied({1 + z: top, z: -bottom} for z, (top, bottom) in zip(variables, binomials))


def _ratio(term: Integrand, variable: Multivariate) -> Integrand:
    return {factor: FORMS(slope(e, variable)) for factor, e in term.items() if slope(e, variable)}


def _at(term: Integrand, variable: Multivariate, form: Multivariate) -> Integrand:
    """Return a term where a form, in which the variable has the slope 1 or -1, vanishes."""
    sign = slope(form, variable)
    return multiplied([{factor: e - form * sign * slope(e, variable) for factor, e in term.items()}])


def _is_small(ratio: Integrand) -> bool:
    """Tell whether the powers of a rational function tend to zero."""
    parts = [[integrands.intercept(e) * d for d in integrands.dominant(f)] for f, e in ratio.items()]
    return next((total for total in map(sum, reversed(list(zip(*parts)))) if total), 0) > 0


def _one_plus(ratio: Integrand, sign: int) -> Integrand | None:
    return next(iter(collected([{}, multiplied([factored(sign), ratio])])), None)


def _mirrored(total: BinomialSum, variable: Multivariate) -> Iterator[BinomialSum]:
    """Yield the sum with ``binomial(a, a - b)`` for ``binomial(a, b)`` in each way that holds, and may help."""
    options = []
    for top, bottom in total.binomials:
        start = total.holds_from(top) if slope(top - bottom, variable) or slope(bottom, variable) else None
        options.append([((top, bottom), 0), *([((top, top - bottom), start)] if start is not None else [])])
    seen = set()
    for choice in product(*options):
        binomials = tuple(sorted((binomial for binomial, _ in choice), key=str))
        if binomials not in seen:
            seen.add(binomials)
            yield replace(total, binomials=binomials, start=max([total.start, *(start for _, start in choice)]))


def _split(binomials: Iterable[Binomial], variable: Multivariate, sign: int) -> tuple[list[Binomial], list[Binomial]]:
    """Return the binomials that are free of the variable, and the others. The last falls fastest in this direction."""
    ordered = sorted(binomials, key=lambda binomial: -sign * slope(binomial[1], variable))
    free = [binomial for binomial in ordered if not any(slope(form, variable) for form in binomial)]
    return free, [binomial for binomial in ordered if binomial not in free]


def _by_binomial_series(total: BinomialSum, k: int, outer: Polyhedron) -> Iterator[BinomialSum]:
    """Sum over all integers, by the binomial theorem for one of the factors."""
    variable = FORMS.gen(k)
    natural = total.later(_natural_from(total, outer, limit) for limit in total.domain if limit[k])
    for position, (top, bottom) in enumerate(total.binomials if natural else ()):
        sign, is_finite = slope(bottom, variable), not slope(top, variable)
        if abs(sign) != 1 or (not is_finite and slope(top, variable) != sign) or natural is None:
            continue
        free, bound = _split(total.binomials[:position] + total.binomials[position + 1 :], variable, sign)
        if total.used + len(bound) > SPACE.ngens():
            continue
        result: BinomialSum | None = replace(natural, domain=outer, binomials=tuple(free), used=total.used + len(bound))
        terms = []
        for term in (multiplied([term, _as_integrand(total, bound)]) for term in total.terms):
            ratio = raised(_ratio(term, variable), sign)
            if result and not _is_small(ratio):
                result = result.later([result.holds_from(top)]) if is_finite else None
            if not result or (base := _one_plus(ratio, 1 if is_finite else -1)) is None:
                break
            terms.append(
                multiplied([_at(term, variable, bottom), raised(base, top if is_finite else bottom - top - 1)])
            )
        else:
            yield from [replace(result, terms=tuple(terms))] if result else []


def _by_geometric_series(total: BinomialSum, k: int, outer: Polyhedron) -> Iterator[BinomialSum]:
    """Sum from a limit: up to the other one, or without end if that is natural and the series converges."""
    variable = FORMS.gen(k)
    for first in sorted(limit for limit in total.domain if abs(limit[k]) == 1):
        sign, others = first[k], sorted(limit for limit in total.domain if limit[k] and limit != first)
        free, bound = _split(total.binomials, variable, sign)
        if total.used + len(bound) > SPACE.ngens():
            continue
        terms = [multiplied([term, _as_integrand(total, bound)]) for term in total.terms]
        ratios = [raised(_ratio(term, variable), sign) for term in terms]
        lasts: list[Inequality | None] = [None] * all(map(_is_small, ratios))
        for last in [*lasts, *(limit for limit in others if limit[k] == -1 == -sign)]:
            within = outer | {first, last or first}
            result = total.later(_natural_from(total, within, limit) for limit in others if limit != last)
            bases = [base for ratio in ratios if (base := _one_plus(ratio, -1)) is not None] if result else []
            if result is None or len(bases) < len(ratios):
                continue
            ends = [(as_form(first), 1), *([(as_form(last) + 1, -1)] if last else [])]
            sums = [
                multiplied([_at(term, variable, end), raised(base, -1), factored(weight)])
                for term, base in zip(terms, bases)
                for end, weight in ends
            ]
            yield replace(result, domain=outer, binomials=tuple(free), terms=tuple(sums), used=total.used + len(bound))


def _pruned(total: BinomialSum) -> BinomialSum:
    """Leave out the inequalities that follow from the others for large indices."""
    for limit in sorted(total.domain):
        rest = total.domain - {limit}
        total = replace(total, domain=rest).later([empty_from(rest | {violated(limit)})]) or total
    return total


def constant_terms(total: BinomialSum, summed: frozenset[int]) -> Iterator[BinomialSum]:
    """Yield ways to write the sum over these variables of ``FORMS`` with ``terms`` alone."""
    if (start := empty_from(total.domain)) is not None:
        yield BinomialSum(frozenset(), terms=(), start=max(start, total.start))
        return
    total = _pruned(total)
    if not summed and total.used + len(total.binomials) <= SPACE.ngens():
        rest = _as_integrand(total, total.binomials)
        yield replace(total, binomials=(), terms=tuple(multiplied([term, rest]) for term in total.terms))
    for k in sorted(summed, reverse=True):
        outer = projected(total.domain, k)
        forms = list(_mirrored(total, FORMS.gen(k)))
        for rule in (_by_binomial_series, _by_geometric_series):
            for smaller in (smaller for form in forms for smaller in rule(form, k, outer)):
                yield from constant_terms(smaller, summed - {k})


def cost(total: BinomialSum) -> tuple[int, int]:
    """Estimate how hard the constant terms are: by their number of variables, and then by their degree."""
    degrees = [
        sum((abs(slope(e)) + (not is_monomial(f))) * max(f.degree(), 0) for f, e in term.items())
        for term in total.terms
    ]
    return total.used, sum(int(degree) ** 2 for degree in degrees)
