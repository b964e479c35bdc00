"""A bound with several terms: the first term omitted with nearly its true constant, and smaller ones."""

from __future__ import annotations

import math
from collections.abc import Sequence
from dataclasses import dataclass, replace

from sage.rings.rational_field import QQ

from ..arithmetic.algebraic import Algebraic
from ..arithmetic.balls import Bounds, RealBall, ceiling, is_finite, log2
from ..arithmetic.comparisons import compare_moduli, compare_real_parts
from ..errors import PrecisionError
from .absorption import Absorber, majorant_bound
from .covering import Step, covered
from .estimates import Remainder, Series
from .growth import Growth, by_size
from .truncation import by_scale
from .unchecked import decimal_above, end_of_range, hump

_CLOSE = math.log2(1.004)  # constants that differ by less are not worth another term
_NEGLIGIBLE = -9  # in bits
_FAR = 500  # the index at which a term must be worth having
_DEGREE = 4  # of a complex power whose real part is kept exact
_POWERS = 3  # terms on the scale of the error, at most
_SCALES = 3  # smaller scales with a term of their own, at most
_MARGIN = 1 + (Bounds.one() >> 10)  # lets a verification use intervals of n


@dataclass
class _Part:
    """Some of the series and remainders, to be absorbed into one growth."""

    series: list[Series]
    remainders: list[Remainder]

    def __add__(self, other: _Part) -> _Part:
        return _Part(self.series + other.series, self.remainders + other.remainders)

    def top(self) -> Growth | None:
        growths = [*filter(None, map(Series.leading_growth, self.series)), *(r.growth for r in self.remainders)]
        return max(growths, key=by_size, default=None)

    def split(self, top: Growth) -> tuple[_Part, _Part]:
        """Return the terms that are as large as ``top``, which none exceeds, and the others."""
        head, rest = _Part([], []), _Part([], [])
        for item in self.series:
            first = next(item.monomials(), None)
            if first is None or item.growth_at(*first[:2]).compare(top) < 0:
                rest.series.append(item)
            else:
                index, log, coefficient = first
                head.series.append(Series.monomial(coefficient, item.growth_at(index, log)))
                rest.series.append(item.without(index, log))
        for remainder in self.remainders:
            (rest if remainder.growth.compare(top) < 0 else head).remainders.append(remainder)
        return head, rest

    def supremum(self, reference: Growth, start: int, floor: RealBall | None = None) -> RealBall:
        return Absorber(self.series, reference, self.remainders).supremum(start, floor)

    def size(self, reference: Growth, start: int) -> RealBall:
        """Bound the supremum quickly, term by term (Lemma 3.5)."""
        try:
            rest = Absorber([], reference, self.remainders).remainders_from(start)
            return majorant_bound(self.series, reference, start) + rest
        except PrecisionError:
            return Bounds("inf")


def _scales(whole: _Part, reference: Growth) -> tuple[_Part, list[_Part]]:
    """Return the part on the scale of the reference, and those on each smaller scale, largest first."""
    pieces = [(s.growth, _Part([s], [])) for s in whole.series if s.leading_growth() is not None]
    pieces += [(r.growth, _Part([], [r])) for r in whole.remainders if not r.constant.is_zero()]
    parts, scale = [_Part([], [])], reference
    for growth, piece in sorted(pieces, key=lambda pair: by_scale(pair[0]), reverse=True):
        if growth.compare_scale(scale) < 0:
            parts.append(_Part([], []))
            scale = growth
        parts[-1] += piece
    return parts[0], parts[1:]


def _real_power(power: Algebraic, other: Algebraic) -> Algebraic:
    """Return the real part, or a decimal just above it where its minimal polynomial would take minutes."""
    if power.is_real() or power.minpoly.degree() <= _DEGREE:
        return power.real_part()
    if not compare_real_parts(power, other):
        return other
    part = power.ball(128).real()
    unit = QQ(10) ** math.floor(min(0.0, log2(other.ball(128).real() - part)) * math.log10(2) - 3)
    return Algebraic.of((part / unit).upper().ceil() * unit)


def _positive(growth: Growth, reference: Growth) -> Growth:
    """Return a positive growth, little above this one and below the reference, whose base is simple."""
    power = _real_power(growth.power, reference.power)
    if not growth.compare_scale(reference):
        return replace(reference, power=power, log=growth.log)
    positive = replace(growth, base=Growth().base, power=power).modulus()
    if not compare_moduli(growth.base, reference.base):
        return replace(positive, base=reference.base)
    known = growth.base._known  # the minimal polynomial of another modulus may take seconds
    size, bound = (abs(g.base.ball(128)) for g in (growth, reference))
    return replace(positive, base=decimal_above(size, bound) if known is None else Algebraic.of(abs(known)))


def _peeled(part: _Part, growth: Growth, start: int, count: int, unit: float | None = None) -> list[Remainder]:
    """Bound a part by at most ``count`` terms on one scale. ``unit`` is the size of the larger terms, far out."""
    head, rest = part.split(growth)
    limit, following = head.supremum(growth, start), rest.top()
    if following is None:
        return [Remainder(limit, growth)]
    whole = part.supremum(growth, start, limit)
    if unit is not None and limit.is_zero():  # the growth was rounded up
        return [Remainder(whole, growth)]
    scale = log2(growth(max(_FAR, start), 53))
    unit = log2(limit) + scale if unit is None else unit
    if count == 1 or log2(whole) <= log2(limit) + _CLOSE or log2(whole - limit) + scale <= unit + _NEGLIGIBLE:
        return [Remainder(whole, growth)]
    for _ in range(4):  # terms of the opposite sign cost nothing beside the head
        more, less = rest.split(following)
        joint, then = head + more, less.top()
        if then is None or log2(bound := joint.supremum(growth, start, limit)) > log2(limit) + _CLOSE:
            break
        head, rest, following, limit = joint, less, then, bound
    return [Remainder(limit, growth), *_peeled(rest, _positive(following, growth), start, count - 1, unit)]


def _tail(main: _Part, smaller: list[_Part], reference: Growth, start: int) -> tuple[list[Remainder], list[Growth]]:
    """Return a bound for ``n >= start``, and the largest growth on each scale that needed no term (Lemma 3.14)."""
    terms, hidden = _peeled(main, reference, start, _POWERS), []
    most = len(terms) + _SCALES
    for k, part in enumerate(smaller):
        top = part.top()
        assert top is not None
        # A coefficient far below the sequence is mostly rounding, and as a term of its own would ruin early indices.
        for host, (constant, growth) in enumerate((term.constant, term.growth) for term in terms):
            if log2(size := part.size(growth, start)) <= log2(constant) + _NEGLIGIBLE:
                terms[host] = Remainder(constant + size, growth)
                hidden.append(top)
                break
        else:
            growth, is_last = _positive(top, reference), len(terms) + 1 == most
            terms.append(Remainder(sum(smaller[k + 1 :] if is_last else [], part).supremum(growth, start), growth))
            if is_last:
                break
    return terms, hidden


def finer_bound(
    series: Sequence[Series], remainders: Sequence[Remainder], error: Remainder, start: int, steps: Sequence[Step]
) -> tuple[Remainder, ...]:
    """
    Return terms, largest first, whose sum bounds a function that ``error`` bounds too (Lemma 3.14).

    From ``start >= 2`` on, the function is at most ``abs(sum(series)) + sum(remainders)``. Before that, ``steps``
    bound its quotient by the growth of ``error``.

    EXAMPLES::

        sage: from sage_dfasy.series.finer import Growth, Remainder, Series, finer_bound
        sage: f = Series(Growth(), 1, (CBF["x"]([1, 500]),))  # 1 + 500/n
        sage: errors = finer_bound([f], [], Remainder(RBF(51), Growth()), 10, [])
        sage: [(error.constant.mid().n(digits=3), error.growth.power.rational) for error in errors]
        [(1.00, 0), (500., -1)]
    """
    reference = error.growth
    if (steps and steps[0].low == 0) or error.constant.is_zero():  # no negative power of n is defined at 0
        return (error,)
    try:
        main, smaller = _scales(_Part(list(series), list(remainders)), reference)
        limit = main.split(reference)[0].supremum(reference, start)
        if log2(error.constant) <= log2(limit) + _CLOSE:
            return (error,)
        stop = end_of_range(remainders, error, steps, limit)
        terms, hidden = _tail(main, smaller, reference, stop or start)
    except PrecisionError:
        return (error,)
    if log2(error.constant) <= log2(terms[0].constant) + _CLOSE:
        return (error,)
    lower = [term.growth for term in terms if term.growth.compare_scale(reference)]
    others = [lower[0].times(-1)] if lower else []
    terms = covered(terms, steps, others + [_positive(growth, reference) for growth in hidden[: 2 - len(others)]])
    terms += [hump(error, start, stop, limit)] if stop else []
    if not all(is_finite(term.constant) and abs(log2(term.constant)) < 2**40 for term in terms):
        return (error,)
    terms.sort(key=lambda term: by_size(term.growth), reverse=True)
    return tuple(Remainder(ceiling(term.constant * _MARGIN), term.growth) for term in terms)
