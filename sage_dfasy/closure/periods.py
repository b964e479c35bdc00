"""
The recurrence of the constant term of a product of powers, by integration by parts.

The constant term of a derivative vanishes in the field of iterated Laurent series, so there are no boundary terms
(Lemma 12.1).
"""

from __future__ import annotations

import heapq
import math
from collections.abc import Iterator, Sequence
from itertools import permutations, product
from operator import add, mul
from typing import NamedTuple

from .. import limits, progress
from ..arithmetic.fields import integer_roots
from ..operators.annihilators import RING, Annihilator
from ..operators.linear import Recurrence
from . import pencils
from .derivations import NotDerived
from .integrands import (
    FORMS,
    SPACE,
    Exponents,
    Integrand,
    Multivariate,
    intercept,
    is_integral,
    is_monomial,
    monomials,
    slope,
)

_UNKNOWNS = 1000  # in the largest linear system that is tried
_EFFORT = 3 * _UNKNOWNS**3  # the sum of the cubes of the numbers of unknowns
_EXACT_EFFORT = 15 * 10**8  # that cube times the bits of an entry, for the system that is solved over the rationals
_ORDERS = (1, 2, 3, 4, 5, 6, 8, 10, 13, 17, 22, 30)
_PADDINGS = 5
MAX_DEGREE = 150  # of the quotient of two consecutive integrands

Exponential = tuple[Multivariate, Multivariate]  # the numerator and the denominator of its argument
_Terms = dict[Exponents, int]


def variables_of(integrand: Integrand) -> list[int]:
    """Return the variables that occur in a factor other than a monomial."""
    return sorted({k for f in integrand if not is_monomial(f) for key in monomials(f) for k, e in enumerate(key) if e})


def is_fixed_polynomial(factor: Multivariate, exponent: Multivariate) -> bool:
    """Tell whether a power is a polynomial of several terms that is free of the index."""
    return not is_monomial(factor) and exponent.is_constant() and is_integral(exponent) and intercept(exponent) > 0


def _times(left: _Terms, right: _Terms) -> _Terms:
    result: _Terms = {}
    for one, a in left.items():
        for other, b in right.items():
            key = tuple(map(add, one, other))
            result[key] = result.get(key, 0) + a * b
    return {key: value for key, value in result.items() if value}


def _lattice_points(directions: Sequence[Exponents], bounds: Sequence[int]) -> Iterator[Exponents]:
    """Yield the ``m`` with ``direction . m <= bound`` for each direction. The axes are among the directions."""
    dimension = len(directions[0])
    levels = [[(v, b) for v, b in zip(directions, bounds) if v[k] and not any(v[k + 1 :])] for k in range(dimension)]

    def extended(head: Exponents) -> Iterator[Exponents]:
        rests = [(v[len(head)], bound - sum(map(mul, v, head))) for v, bound in levels[len(head)]]
        low = max(-(rest // -last) for last, rest in rests if last < 0)
        for last in range(low, min(rest // last for last, rest in rests if last > 0) + 1):
            yield from extended((*head, last)) if len(head) + 1 < dimension else [(*head, last)]

    return extended(())


class Ansatz:
    """The linear systems of Lemma 12.2 for one integrand, by their order and their padding."""

    def __init__(self, integrand: Integrand, exponential: Exponential | None = None) -> None:
        self.step = int(math.lcm(*(slope(e).denominator() for e in integrand.values())))
        limits.CLASSES.check(self.step)
        self._exponential = top, bottom = exponential or (SPACE.zero(), SPACE.one())
        monomial = (k for k, x in enumerate(SPACE.gens()) if x in integrand)
        self._used = sorted({*variables_of(integrand), *monomial}) or [0]
        self._integrand = integrand
        # Polynomials that are free of the index belong to the targets: they need no equations.
        self._fixed = {f: int(intercept(e)) for f, e in integrand.items() if is_fixed_polynomial(f, e)}
        self._factors = [f for f in integrand if not is_monomial(f) and f not in self._fixed]
        self._rates = {f: int(slope(e) * self.step) for f, e in integrand.items()}
        if sum(abs(rate) * max(f.degree(), 1) for f, rate in [*self._rates.items(), *self._fixed.items()]) > MAX_DEGREE:
            raise NotDerived("the integrand is too large for a proof")
        reach = 2 if len(self._used) < 4 else 1
        self._directions = [v for v in product(range(-reach, reach + 1), repeat=len(self._used)) if math.gcd(*v) == 1]
        self._up = self._support({f: rate for f, rate in self._rates.items() if rate > 0})
        self._down = self._support({f: -rate for f, rate in self._rates.items() if rate < 0})
        self._base = self._support(self._fixed)
        self._pad = self._support(dict.fromkeys(self._factors, 1))
        if exponential:
            hull = SPACE(dict.fromkeys([*monomials(bottom), *monomials(top)], 1))
            self._pad = list(map(add, self._pad, self._support({bottom * hull: 1})))
        self._symmetries = [] if exponential else self._find_symmetries()

    def _terms(self, polynomial: Multivariate, scale: int = 1) -> _Terms:
        return {tuple(key[k] for k in self._used): int(c * scale) for key, c in monomials(polynomial).items()}

    def _extent(self, keys: Sequence[Exponents]) -> list[int]:
        return [max(sum(map(mul, direction, key)) for key in keys) for direction in self._directions]

    def _support(self, powers: dict[Multivariate, int]) -> list[int]:
        """Return how far the Newton polytope of a product reaches in each direction."""
        extents = [[power * e for e in self._extent(list(self._terms(f)))] for f, power in powers.items()]
        return [sum(column) for column in zip([0] * len(self._directions), *extents)]

    def _find_symmetries(self) -> list[Exponents]:
        """Return the permutations of the variables, but the identity, that keep the integrand and its expansion."""
        if any(not intercept(f) and self._rates[f] <= 0 for f in self._factors):
            return []

        def image(order: Sequence[int]) -> set[object]:
            return {
                (frozenset((tuple(key[k] for k in order), c) for key, c in monomials(f).items()), e)
                for f, e in self._integrand.items()
            }

        own = image(self._used)
        orders = list(permutations(range(len(self._used))))[1:]
        return [order for order in orders if image([self._used[k] for k in order]) == own]

    def _bounds(self, order: int, padding: int) -> list[int]:
        reaches = zip(self._up, self._down, self._base, self._pad)
        return [order * max(up, down) + base + padding * pad for up, down, base, pad in reaches]

    def size(self, order: int, padding: int) -> int:
        """Estimate the number of unknowns, up to a little past the largest that is tried."""
        points = _lattice_points(self._directions, self._bounds(order, padding))
        group = len(self._symmetries) + 1
        return sum(1 for _ in zip(range((_UNKNOWNS + 1) * group), points)) // group

    def _product(self, powers: dict[Multivariate, int]) -> tuple[_Terms, int]:
        """Return an integer multiple of a product, and the multiplier."""
        terms, scale = self._terms(SPACE.one()), 1
        for factor, power in powers.items():
            denominator = int(factor.denominator())
            own = self._terms(factor, denominator)
            for _ in range(power):
                terms, scale = _times(terms, own), scale * denominator
        return terms, scale

    def _exponent(self, factor: Multivariate, order: int, padding: int) -> Multivariate:
        """Return the exponent of a factor in what all the integrands have in common."""
        lowered = order * min(self._rates.get(factor, 0), 0) - padding * (factor in self._factors)
        return self._integrand.get(factor, FORMS.zero()) + lowered - self._fixed.get(factor, 0)

    def start(self, order: int, padding: int) -> int:
        """Return the index from which the symmetries hold: only units may be in the denominator."""
        forms = [self._exponent(f, order, padding) for f in self._factors if self._symmetries and not intercept(f)]
        return max([0, *(int((-intercept(form) / slope(form)).ceil()) for form in forms)])

    def _derivative(self, k: int, order: int, padding: int) -> list[_Terms]:
        """Return ``F``, ``A`` and ``B`` with ``x*d/dx (F*common) = (A + n*B)*common``."""
        x, (top, bottom) = SPACE.gen(k), self._exponential
        factors = [f for f in self._factors if f.degree(x) > 0]
        whole, own = math.prod(factors, start=SPACE.one()), self._exponent(x, order, padding)
        a, b = whole * intercept(own), whole * slope(own)
        for f in factors:
            part = math.prod((g for g in factors if g is not f), start=x * f.derivative(x))
            a += part * (intercept(self._exponent(f, order, padding)) + 1)
            b += part * slope(self._integrand[f])
        growth = top.derivative(x) * bottom - top * bottom.derivative(x)
        growth += (2 - 2 * padding) * bottom * bottom.derivative(x)
        parts = [whole * bottom**2, a * bottom**2 + x * whole * growth, b * bottom**2]
        return [self._terms(part, math.lcm(*(int(p.denominator()) for p in parts))) for part in parts]

    def pencil(self, order: int, padding: int) -> tuple[pencils.Pencil, list[int]]:
        """Return the equations. The target ``i`` is the term at ``n + i*step`` times the ``i``-th of the integers."""
        columns: dict[Exponents, int] = {}
        orbits: dict[Exponents, int] = {}

        def row(terms: _Terms, shift: Exponents) -> dict[int, int]:
            result: dict[int, int] = {}
            for own, value in terms.items():
                key = tuple(map(add, own, shift))
                if key not in columns:
                    least = min([key, *(tuple(key[k] for k in order) for order in self._symmetries)])
                    columns[key] = orbits.setdefault(least, len(orbits))
                result[columns[key]] = result.get(columns[key], 0) + value
            return result

        equations, bounds = {}, self._bounds(order, padding)
        for position, k in enumerate(self._used):
            if any(symmetry[position] < position for symmetry in self._symmetries):
                continue
            whole, a, b = self._derivative(k, order, padding)
            keys = list({*whole, *a, *b})
            for m in _lattice_points(self._directions, [h - e for h, e in zip(bounds, self._extent(keys))]):
                pair = row(b, m), row({key: a.get(key, 0) + m[position] * whole.get(key, 0) for key in keys}, m)
                equations[tuple(frozenset(part.items()) for part in pair)] = pair
        up, above = self._product({f: rate for f, rate in self._rates.items() if rate > 0})
        down, below = self._product({f: -rate for f, rate in self._rates.items() if rate < 0})
        padded = {**dict.fromkeys(self._factors, padding), **self._fixed}
        targets = [_times(self._product(padded)[0], self._product({self._exponential[1]: 2 * padding})[0])]
        for _ in range(order):
            targets = [*(_times(target, down) for target in targets), _times(targets[-1], up)]
        rows = [row(target, (0,) * len(self._used)) for target in targets]
        slopes, intercepts = ([pair[side] for pair in equations.values()] for side in (0, 1))
        return pencils.Pencil(len(orbits), slopes, intercepts, rows), [
            above**i * below ** (order - i) for i in range(order + 1)
        ]


class Plan(NamedTuple):
    """A system whose ``targets`` are the terms at ``n + shifts[i]`` times ``scales[i]``, and are likely dependent."""

    pencil: pencils.Pencil
    shifts: list[int]
    scales: list[int]
    start: int


def find_plan(ansatz: Ansatz) -> Plan:
    """Try the systems modulo a prime, the smallest first. One of high order and little padding is seldom of use."""
    queue, effort = [(0, 0, padding) for padding in range(_PADDINGS)], 0
    while queue:
        weight, place, padding = heapq.heappop(queue)
        if place < len(_ORDERS) and (size := ansatz.size(_ORDERS[place], padding)) <= _UNKNOWNS:
            heapq.heappush(queue, (max(size, 1) * (8 + _ORDERS[place]), place + 1, padding))
        if not place:
            continue
        order = _ORDERS[place - 1]
        if (effort := effort + (weight // (8 + order)) ** 3) > _EFFORT:
            break
        progress.report("looking for a telescoper of order", order)
        pencil, scales = ansatz.pencil(order, padding)
        run = pencils.likely_dependent(pencil)
        if run:
            bits = max((value.bit_length() for row in pencil.intercepts for value in row.values()), default=0)
            if pencil.size**3 * bits > _EXACT_EFFORT:
                break
            pencil = pencil._replace(targets=[pencil.targets[i] for i in run])
            return Plan(pencil, [i * ansatz.step for i in run], [scales[i] for i in run], ansatz.start(order, padding))
    raise NotDerived("the linear system for a telescoper would be too large")


def annihilate_period(plan: Plan) -> Annihilator:
    """Return a proved recurrence for the constant term of the integrand."""
    found = pencils.relation(plan.pencil)
    if found is None:
        raise NotDerived("the degree of a telescoper would be too large")
    rows = [RING.zero()] * (plan.shifts[-1] + 1)
    for shift, scale, coefficient in zip(plan.shifts, plan.scales, found):
        rows[shift] = coefficient * scale
    recurrence, shift = Recurrence(rows).trimmed()
    primitive = recurrence.primitive()
    roots = integer_roots(recurrence.leading // primitive.leading)
    return Annihilator(primitive, max([plan.start + shift, *(root + 1 for root in roots)]))
