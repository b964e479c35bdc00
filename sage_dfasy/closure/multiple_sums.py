"""Sums whose summand holds a sum that depends on both variables: binomial sums, as periods."""

from __future__ import annotations

from collections.abc import Mapping
from dataclasses import dataclass, field, replace
from itertools import combinations, islice, product

from sage.rings.rational_field import QQ

from ..errors import InputError
from ..operators.annihilators import Annihilator
from ..syntax.trees import Node
from . import binomial_sums, integrands
from .affine import Split, line, rational_constant, without_floors
from .binomial_sums import Binomial, BinomialSum, missed_from, support
from .boundaries import by_classes
from .derivations import NotDerived
from .formulas import free_variables, substitute
from .integrands import FORMS, Integrand, Multivariate, N, factored, is_integral, linear_form, multiplied, raised, slope
from .polyhedra import Polyhedron, nonnegative
from .residues import annihilate_constant_terms, difficulty

_BINOMIALS = 6
_PRODUCTS = 8
_WAYS = 300  # of writing one sum as constant terms
_COMPARED = 12  # of those, by the sizes of their linear systems


@dataclass(frozen=True)
class _Product:
    """A summand. ``limits`` are forms that must not be negative; ``summed`` are the variables, by their place."""

    weight: Integrand = field(default_factory=dict)
    binomials: tuple[Binomial, ...] = ()
    factorials: tuple[tuple[Multivariate, int], ...] = ()
    divisors: tuple[Multivariate, ...] = ()
    limits: tuple[Multivariate, ...] = ()
    summed: tuple[int, ...] = ()

    def times(self, other: _Product) -> _Product:
        return _Product(
            multiplied([self.weight, other.weight]),
            self.binomials + other.binomials,
            self.factorials + other.factorials,
            self.divisors + other.divisors,
            self.limits + other.limits,
            self.summed + other.summed,
        )


def _refusal(node: Node) -> Exception:
    return node.location.refusal("a sum of sums is proved only if its factors are binomials and powers", NotDerived)


def _bounds(limit: Node, sign: int, indices: Mapping[str, Multivariate]) -> list[Multivariate]:
    """Return forms such that an integer is at most ``sign*limit`` exactly if it is at most each of them."""
    if limit.kind == "minus":
        return _bounds(limit.children[0], -sign, indices)
    if limit.kind == "call" and limit.value in (("floor", "min") if sign > 0 else ("max",)):
        return [form for child in limit.children for form in _bounds(child, sign, indices)]
    if limit.kind == "sum" and len(rounded := [child for child in limit.children if child.find("call")]) == 1:
        rest = sum(linear_form(child, indices) for child in limit.children if child is not rounded[0])
        if is_integral(FORMS(rest)):
            return [form + sign * rest for form in _bounds(rounded[0], sign, indices)]
    if limit.kind == "call" and limit.value == "floor":  # floor(p/q) is the ceiling of (p - q + 1)/q
        form = linear_form(limit.children[0], indices)
        return [1 - ~QQ(form.denominator()) - form]
    return [sign * linear_form(limit, indices)]


def _integer_form(node: Node, indices: Mapping[str, Multivariate]) -> Multivariate:
    (index,) = (name for name, form in indices.items() if form == N)
    form = linear_form(without_floors(node, index) if free_variables(node) == {index} else node, indices)
    if not is_integral(form):
        raise _refusal(node)
    return form


def _times(parts: list[_Product], node: Node, power: int, indices: Mapping[str, Multivariate]) -> list[_Product]:
    """Multiply by a power of a formula, and multiply out. Each sum in it takes a new variable."""
    if len(parts) > _PRODUCTS or abs(power) > _BINOMIALS:
        raise node.location.refusal("this sum of sums is too large for a proof", NotDerived)
    children, exponent = node.children, rational_constant(node.children[1]) if node.kind == "power" else None
    if value := rational_constant(node):
        factor = _Product(raised(factored(value), power))
    elif node.kind == "product" and (power > 0 or "/" not in node.value):
        for sign, child in zip(node.value, children):
            parts = _times(parts, child, power if sign == "*" else -power, indices)
        return parts
    elif node.kind == "minus":
        return _times(
            [part.times(_Product(raised(factored(-1), power))) for part in parts], children[0], power, indices
        )
    elif exponent and exponent.is_integer() and (exponent > 0 or power > 0):
        return _times(parts, children[0], power * int(exponent), indices)
    elif node.kind == "power" and (base := rational_constant(children[0])):
        factor = _Product(raised(factored(base), _integer_form(children[1], indices) * power))
    elif (node.kind, node.value) == ("call", "binomial") and power > 0:
        factor = _Product(
            binomials=((_integer_form(children[0], indices), _integer_form(children[1], indices)),) * power
        )
    elif (node.kind, node.value) == ("call", "factorial"):
        factor = _Product(factorials=((_integer_form(children[0], indices), 1 if power > 0 else -1),) * abs(power))
    elif node.kind in ("name", "sum") and all(part.kind not in ("call", "power", "summation") for part in node.walk()):
        form = _integer_form(node, indices)
        factor = _Product(binomials=((form, FORMS.one()),) * power, divisors=(form,) * -power)
    elif node.kind in ("sum", "summation") and power > 1:
        return _times(_times(parts, node, 1, indices), node, power - 1, indices)
    elif node.kind == "sum" and power == 1:
        return [found for child in children for found in _times(parts, child, 1, indices)]
    elif node.kind == "summation" and power == 1:
        return [found for part in parts for found in _summed(part, node, indices)]
    else:
        raise _refusal(node)
    return [part.times(factor) for part in parts]


def _summed(part: _Product, node: Node, indices: Mapping[str, Multivariate]) -> list[_Product]:
    place, (body, low, high) = len(part.summed) + 1, node.children
    if place >= FORMS.ngens():
        raise node.location.refusal("more than three sums in one another are not proved", NotDerived)
    variable = FORMS.gen(place)
    limits = [form - sign * variable for end, sign in ((low, -1), (high, 1)) for form in _bounds(end, sign, indices)]
    return _times(
        [part.times(_Product(limits=tuple(limits), summed=(place,)))], body, 1, {**indices, node.value: variable}
    )


def _proved(total: BinomialSum, *starts: int | None) -> BinomialSum:
    if (found := total.later(starts)) is None:
        raise NotDerived("a factor of this sum of sums may be undefined")
    return found


def _conventional(binomial: Binomial) -> set[tuple[int, ...]]:
    return {nonnegative(-binomial[0] - 1), nonnegative(binomial[0] - binomial[1])}


def _as_binomials(part: _Product) -> BinomialSum:
    """Check that the summand is defined, and write quotients of factorials as binomials."""
    domain: Polyhedron = frozenset(map(nonnegative, part.limits))
    total = BinomialSum(domain, part.binomials, (part.weight,))
    doubtful = [[*support(binomial), _conventional(binomial)] for binomial in part.binomials]
    total = _proved(total, *(missed_from(domain | _conventional(binomial), doubtful) for binomial in part.binomials))
    below = [form for form, sign in part.factorials if sign < 0]
    for top in (form for form, sign in part.factorials if sign > 0):
        groups = (group for size in range(1, len(below) + 1) for group in combinations(below, size))
        if (group := next((group for group in groups if sum(group) == top), None)) is None:
            raise NotDerived("the factorials in this sum of sums are no multinomial coefficients")
        total = _proved(total, total.holds_from(top))
        for k, form in enumerate(group):
            below.remove(form)
            total = replace(total, binomials=total.binomials + ((sum(group[k:]), form),) * (k + 1 < len(group)))
    if below:
        raise NotDerived("the factorials in this sum of sums are no multinomial coefficients")
    return total


def _divided(total: BinomialSum, divisor: Multivariate) -> list[BinomialSum]:
    """Absorb a divisor as in ``binomial(2*k, k)/(k + 1) = binomial(2*k, k) - binomial(2*k, k + 1)`` (Lemma 12.5)."""
    total = _proved(total, total.holds_from(divisor - 1))
    usable = [k for k, (top, _) in enumerate(total.binomials) if total.holds_from(top) is not None]
    for places in (*combinations(usable, 1), *combinations(usable, 2)):
        for shifts in product((1, -1), repeat=len(places)):
            above, below, moved = divisor, FORMS.one(), list(total.binomials)
            for k, shift in zip(places, shifts):
                top, bottom = moved[k]
                above *= top - bottom if shift > 0 else bottom
                below *= bottom + 1 if shift > 0 else top - bottom + 1
                moved[k] = top, bottom + shift
            # Is above/below = multiple*divisor + rest, for constants?
            multiple = above.lc() / (below * divisor).lc() if above.degree() == below.degree() + 1 else QQ(0)
            remainder = above - multiple * divisor * below
            if not remainder or remainder != (rest := remainder.lc() / below.lc()) * below:
                continue
            chosen = [total.binomials[k] for k in places]
            inside = _proved(total, *(total.holds_from(top) for top, _ in chosen))
            inside = replace(inside, domain=total.domain.union(*(support(binomial)[0] for binomial in chosen)))
            return [
                replace(inside, binomials=tuple(own), terms=(multiplied([total.terms[0], factored(weight)]),))
                for own, weight in ((moved, ~rest), (total.binomials, -multiple / rest))
                if weight
            ]
    raise NotDerived("a divisor in this sum of sums does not combine with its binomials")


def _annihilate(node: Node, index: str) -> Annihilator:
    found = []
    for part in _summed(_Product(), node, {index: N}):
        totals = [_as_binomials(part)]
        if len(totals[0].binomials) > _BINOMIALS or len(part.divisors) > 2:
            raise node.location.refusal("this sum of sums is too large for a proof", NotDerived)
        for divisor in part.divisors:
            totals = [one for total in totals for one in _divided(total, divisor)]
        for total in totals:
            ways = islice(binomial_sums.constant_terms(total, frozenset(part.summed)), _WAYS)
            distinct = {frozenset(frozenset(term.items()) for term in way.terms): way for way in ways}
            simple = sorted(distinct.values(), key=binomial_sums.cost)[:_COMPARED]
            if (best := min(simple, key=lambda way: difficulty(way.terms), default=None)) is None:
                if (period := max(slope(form).denominator() for form in part.limits)) > 1:
                    raise Split(index, period)
                raise node.location.refusal("the limits of this sum of sums are beyond the proof", NotDerived)
            found.append(best)
    terms = integrands.collected(term for best in found for term in best.terms)
    annihilator = annihilate_constant_terms(terms)
    return Annihilator(annihilator.recurrence, max(annihilator.start, *(best.start for best in found)))


def annihilate_multiple_sum(node: Node, index: str) -> Annihilator:
    """Return a proved recurrence for a node of kind "summation", whose only free variable is ``index``."""

    def derive(period: int, residue: int) -> Annihilator:
        return _annihilate(substitute(node, {index: line(index, period, residue)}), index)

    try:
        return by_classes(derive)
    except InputError as reason:  # a limit on the way to a proof: the sum itself may be fine
        raise NotDerived(*reason.args) from None
