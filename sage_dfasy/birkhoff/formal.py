"""The exact formal solutions of a recurrence, once for each set of conjugates."""

from __future__ import annotations

import math
from collections.abc import Iterator
from dataclasses import dataclass, replace
from dataclasses import field as attribute
from functools import cached_property
from typing import Any

from sage.rings.rational_field import QQ

from ..arithmetic.balls import Number, Polynomial, Rational, polynomials
from ..arithmetic.fields import Extension, Field, adjoin, as_rational, extensions, ratio, shift_classes
from ..errors import UnsupportedError
from ..operators import frobenius
from ..operators.linear import Recurrence
from ..series.growth import Growth
from .gauge import GaugeTransform

_MAX_GAP = 400


@dataclass(frozen=True, eq=False)
class Family:
    """
    The formal solutions ``g(n) * n^power * (series in x and log(n))`` that share the growth ``g`` of ``gauge``.

    ``multiplicities`` counts those that start at each power of ``x``. Each of ``fields`` embeds the numbers, and so
    gives one family of complex solutions.
    """

    gauge: GaugeTransform
    valuation: Rational
    power: Number
    multiplicities: dict[int, int]
    fields: list[Field]
    indicial: list[Number]
    _solutions: dict[tuple[int, bool], list[frobenius.Solution]] = attribute(default_factory=dict)
    _verdicts: dict[tuple[int, int], bool] = attribute(default_factory=dict)

    @property
    def gap(self) -> int:
        return max(self.multiplicities)

    @property
    def size(self) -> int:
        return sum(self.multiplicities.values())

    @cached_property
    def adjoint_power(self) -> Rational:
        """The power of ``n`` in the adjoint solutions, times the growth (Lemma 4.2)."""
        return self.valuation - 1 + QQ(self.gap) / self.gauge.ramification - self.gauge.height

    @cached_property
    def pivot(self) -> Number:
        """The first nonzero Taylor coefficient of the indicial polynomial at ``power``: about a pairing's limit."""
        order = self.multiplicities[0]
        terms = (c * math.comb(k, order) * self.power ** (k - order) for k, c in enumerate(self.indicial) if k > order)
        return sum(terms, self.indicial[order])

    def growth(self, field: Field) -> Growth:
        stretch = tuple((field.algebraic(c), e) for c, e in self.gauge.stretch)
        return Growth(field.algebraic(self.gauge.base), field.algebraic(self.power), 0, self.gauge.factorial, stretch)

    def _action(self, table: frobenius.Table, power: Any, adjoint: bool) -> frobenius.TaylorCoefficients:
        """Return how the transformed operator, or its adjoint, acts on the powers of ``x`` (Lemma 4.1)."""
        unit = power.parent()(QQ(1) / self.gauge.ramification)
        direction, start = (unit, power - unit * self.gap) if adjoint else (-unit, power)
        points = [start + direction * k for k in range(len(table))]

        def forward(step: int, index: int, width: int) -> list[Any]:
            return table.taylor(step, points[index], width)

        def backward(step: int, index: int, width: int) -> list[Any]:
            return [-c if j % 2 else c for j, c in enumerate(table.taylor(step, points[index + step], width))]

        return backward if adjoint else forward

    def solutions(self, length: int, adjoint: bool = False) -> list[frobenius.Solution]:
        """Return a basis, exactly, to ``length`` terms or to the last that starts a solution (Lemma 4.2)."""
        key = (max(length, self.gap + 1), adjoint)
        if key not in self._solutions:
            self._solutions[key] = self._solve(*key)
        return self._solutions[key]

    def _solve(self, length: int, adjoint: bool) -> list[frobenius.Solution]:
        one = self.power.parent().one()
        if length == 1:
            return [[[one - one] * log + [one]] for log in range(self.size)]
        table = frobenius.Table(self.gauge.table(self.valuation, length))
        multiplicities = {self.gap - k if adjoint else k: count for k, count in self.multiplicities.items()}
        action = self._action(table, self.power, adjoint)
        result = frobenius.basis(action, table.steps, multiplicities, one)
        frobenius.extend(result, action, table.steps, length)
        return result

    def may_terminate(self) -> bool:
        power = as_rational(self.power)
        return not self.gauge.stretch and self.gauge.ramification == 1 and power is not None and power.is_integer()

    def terminates(self, position: int, length: int) -> bool:
        """Tell whether a basis solution, cut to ``length`` terms, satisfies the recurrence for all ``n > 0``."""
        if (position, length) not in self._verdicts:
            self._verdicts[position, length] = self._is_true_solution(self.solutions(length)[position][:length])
        return self._verdicts[position, length]

    def _is_true_solution(self, solution: frobenius.Solution) -> bool:
        if not self.may_terminate() or any(len(entry) > 1 for entry in solution):
            return False
        ring = polynomials(self.power.parent())
        order = len(self.gauge.rows) - 1
        factorial, lowest = int(self.gauge.factorial), int(QQ(self.power)) - len(solution) + 1
        # By their Wronskian, order + 1 powers of shifts of n cannot cancel if they far outgrow their cofactors.
        degree = max(map(len, self.gauge.rows)) + len(solution) + order * abs(factorial)
        if abs(lowest) > order * (degree + order):
            return False
        top = ring([entry[0] if entry else 0 for entry in reversed(solution)])

        def residual(n: Any) -> Any:
            total = n - n
            for shift, row in enumerate(self.gauge.rows):
                # The terms are put over a common denominator, which is dropped.
                rising = range(1, shift + 1) if factorial > 0 else range(shift + 1, order + 1)
                powers = [shift] if lowest >= 0 else [k for k in range(order + 1) if k != shift]
                term = ring(row)(n) * self.gauge.base**shift * top(n + shift)
                term *= math.prod((n + k for k in rising), start=n**0) ** abs(factorial)
                total += term * math.prod((n + k for k in powers), start=n**0) ** abs(lowest)
            return total

        # One value refutes most candidates, at a fraction of the cost of the polynomial.
        return not residual(ring.base_ring()(1009)) and not residual(ring.gen())


def _lower_hull(points: list[tuple[int, Rational]]) -> Iterator[tuple[Rational, list[int]]]:
    """Yield the slope of each edge, and the abscissas on it."""
    while len(points) > 1:
        left, level = points[0]
        slopes = [(QQ(height - level) / (abscissa - left), abscissa) for abscissa, height in points[1:]]
        least = min(slopes)[0]
        edge = [left] + [abscissa for slope, abscissa in slopes if slope == least]
        yield least, edge
        points = [point for point in points if point[0] >= edge[-1]]


def _edge_polynomial(coefficients: dict[int, Number]) -> Polynomial:
    low, ring = min(coefficients), next(iter(coefficients.values())).parent()
    return polynomials(ring)({k - low: c for k, c in coefficients.items()})


def _embeddings(extension: Extension, below: list[Field]) -> list[Field]:
    return [field for lower in below for field in extension.embeddings(lower)]


def _lifted(gauge: GaugeTransform, extension: Extension) -> GaugeTransform:
    if extension.factor.degree() == 1:
        return gauge
    is_rational = gauge.rows[0][0].parent() is QQ  # rationals are left as they are: most are never used
    return gauge.mapped(extension.lift, gauge.rows if is_rational else None)


def _refine(gauge: GaugeTransform, fields: list[Field], count: int, total: int) -> Iterator[Family]:
    """Find the ``count`` solutions that have the growth of ``gauge`` up to slower factors; ``total`` share its base."""
    step = gauge.ramification
    moments = gauge.moments(total + 1, step * total + 1)  # the polygon depends on no more: Lemma 4.3
    points = [(j, QQ(p.valuation()) / step + j) for j, p in enumerate(moments) if p]
    valuation = min(height for _, height in points)
    regular = max(j for j, height in points if height == valuation)
    if regular:
        indicial = gauge.table(valuation, 1, moments)[0]
        for irreducible, multiplicities in shift_classes(indicial, QQ(-1) / step):
            if max(multiplicities) > _MAX_GAP:
                raise UnsupportedError(f"the exponents of two formal solutions differ by more than {_MAX_GAP} steps")
            extension = adjoin(irreducible)
            lifted, own = _lifted(gauge, extension), _embeddings(extension, fields)
            yield Family(
                lifted, valuation, extension.root, multiplicities, own, extension.lift_polynomial(indicial).list()
            )
    for exponent, edge in _lower_hull([point for point in points if regular <= point[0] <= count]):
        leading = {j: moments[j][moments[j].valuation()] / math.factorial(j) for j in edge}
        for extension in extensions(_edge_polynomial(leading)):
            lifted = _lifted(gauge, extension)
            stretch = (*lifted.stretch, (extension.root / exponent, exponent))
            finer = replace(lifted, stretch=stretch, ramification=math.lcm(step, int(exponent.denominator())))
            yield from _refine(finer, _embeddings(extension, fields), extension.multiplicity, total)


def _simple_family(gauge: GaugeTransform, recurrence: Recurrence, extension: Extension) -> Family:
    """
    Return the family of a simple root on an edge of integer slope, as :func:`_refine` would at far greater cost.

    The valuation is 1, and the indicial polynomial is ``M[0][1] + M[1][0]*t`` (Lemma 4.1).
    """
    slope, first, second = gauge.factorial, [], []
    for i, p in enumerate(recurrence.coefficients):
        degree = int(gauge.height - slope * i)
        leading, following = (p[k] if k >= 0 else p[0] * 0 for k in (degree, degree - 1))
        first.append(following + leading * (slope * i * (i + 1) / 2))
        second.append(leading * i)
    constant, linear = (extension.value(polynomials(recurrence.field.ring)(row)) for row in (first, second))
    fields = extension.embeddings(recurrence.field)
    return Family(gauge, QQ(1), -ratio(constant, linear), {0: 1}, fields, [constant, linear])


def families(recurrence: Recurrence) -> list[Family]:
    """
    Return each family once (Lemma 4.3, Lemma 4.4). The first and last coefficients must be nonzero.

    EXAMPLES::

        sage: from sage_dfasy import catalog
        sage: from sage_dfasy.birkhoff.formal import families
        sage: [family.power for family in families(catalog.catalan()._exact.recurrence)]
        [-3/2]
    """
    rows = [p.list() for p in recurrence.coefficients]
    result: list[Family] = []
    for factorial, edge in _lower_hull([(i, QQ(1 - len(row))) for i, row in enumerate(rows) if row]):
        for extension in extensions(_edge_polynomial({i: rows[i][-1] for i in edge})):
            lifted = rows if recurrence.field.ring is QQ else [[extension.lift(c) for c in row] for row in rows]
            gauge = GaugeTransform(lifted, factorial, extension.root, (), int(factorial.denominator()))
            count = extension.multiplicity
            if count == 1 and factorial.is_integer():
                result.append(_simple_family(gauge, recurrence, extension))
            else:
                result += _refine(gauge, extension.embeddings(recurrence.field), count, count)
    if sum(family.size * len(family.fields) for family in result) != recurrence.order:
        raise AssertionError("the formal solutions are not as many as the order")
    return result
