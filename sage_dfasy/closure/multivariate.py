"""Coefficients of rational functions in several variables, straight from the definition of their series."""

from __future__ import annotations

import math
from collections import deque
from collections.abc import Iterator, Sequence
from itertools import product
from operator import add, le, sub

from sage.rings.integer_ring import ZZ
from sage.rings.rational_field import QQ

from .. import limits, progress
from ..arithmetic.balls import Polynomial, Rational, polynomials
from ..errors import UnsupportedError
from ..syntax.trees import Node
from . import integrands
from .derivations import NotDerived
from .integrands import FORMS, SPACE, Exponents, Integrand, Multivariate, intercept, is_monomial, monomials
from .values import Point, Values

VARIABLES = limits.Limit("the number of variables of a rational function", 4)
STEPS = limits.Limit("the number of steps needed to expand the rational function", 500_000_000)

_ROWS = polynomials(QQ)
_OVERHEAD = 12  # the cost of an operation on rows, in steps

# For the exponents of all variables but the last, the polynomial in the last, reversed. Thus a shift truncates a
# product, and Euclidean division is the division of series.
_Table = dict[Exponents, Polynomial]


def _table(polynomial: Multivariate, dimension: int, degree: int) -> _Table:
    table: _Table = {}
    for exponents, value in monomials(polynomial).items():
        key, last = exponents[: dimension - 1], exponents[dimension - 1]
        table[key] = table.get(key, 0) + (_ROWS(value) << (degree - last))
    return table


def _times(table: _Table, factor: Multivariate, box: Sequence[int]) -> _Table:
    degree = int(factor.degree(SPACE.gen(len(box) - 1)))
    result: _Table = {}
    for step, short in _table(factor, len(box), degree).items():
        for key, row in table.items():
            if all(map(le, moved := tuple(map(add, key, step)), box)):
                result[moved] = result[moved] + short * row if moved in result else short * row
    return {key: row >> degree for key, row in result.items()}


def _over(table: _Table, divisor: Multivariate, box: Sequence[int]) -> Iterator[tuple[Exponents, Polynomial]]:
    """Yield the rows of a quotient, and keep only those that are still needed."""
    degree, zero = int(divisor.degree(SPACE.gen(len(box) - 1))), _ROWS.zero()
    steps = _table(divisor, len(box), degree)
    first = steps.pop((0,) * (len(box) - 1))
    alike: dict[Polynomial, list[Exponents]] = {}
    for step, short in steps.items():
        alike.setdefault(-short, []).append(step)
    memory = (max((step[0] for step in steps), default=0) + 1) * math.prod(size + 1 for size in box[1:-1])
    known: _Table = {}
    ages: deque[Exponents] = deque()
    for key in product(*(range(size + 1) for size in box[:-1])):
        if key and not any(key[1:]):
            progress.report("expanding the rational function", key[0], box[0])
        row = table[key] << degree if key in table else zero
        for short, own in alike.items():
            if earlier := [found for step in own if (found := known.get(tuple(map(sub, key, step))))]:
                row += short * sum(earlier[1:], earlier[0])
        known[key] = row // first
        yield key, known[key]
        ages.append(key)
        if len(ages) > memory:
            del known[ages.popleft()]


def _coefficients(function: Integrand, points: Sequence[Exponents]) -> list[Rational]:
    """Return the coefficients at these exponents, of which the last are the largest."""
    shift = [int(intercept(function.get(x, FORMS.zero()))) for x in SPACE.gens()]
    points = [tuple(map(sub, point, shift)) for point in points]
    box, constants = points[-1], {f: e for f, e in function.items() if f.is_constant()}
    if min(box) < 0:
        return [QQ(0)] * len(points)
    powers = [(f, int(intercept(e))) for f, e in function.items() if not is_monomial(f)]
    size = math.prod(side + 1 for side in box[:-1]) * (box[-1] + _OVERHEAD)
    STEPS.check(size * max(sum(len(f.dict()) * abs(e) for f, e in powers), 1))
    table = {(0,) * (len(box) - 1): _ROWS(intercept(integrands.expanded(constants))) << box[-1]}
    for factor in (f for f, e in powers for _ in range(e)):
        table = _times(table, factor, box)
    divisors, wanted = [f for f, e in powers for _ in range(-e)], {point[:-1] for point in points}
    for k, divisor in enumerate(divisors, 1):
        table = {key: row for key, row in _over(table, divisor, box) if k < len(divisors) or key in wanted}
    return [table.get(p[:-1], _ROWS.zero())[box[-1] - p[-1]] if min(p) >= 0 else QQ(0) for p in points]


def rational_function(node: Node, variables: Sequence[str], point: Point) -> Integrand | None:
    """Return a rational function that is a power series over a monomial, or ``None`` if it is zero."""
    VARIABLES.check(len(variables))
    names = {name: {x: FORMS.one()} for name, x in zip(variables, SPACE.gens())}
    try:
        terms = integrands.read(node, names, {name: FORMS(value) for name, value in point.items()})
    except NotDerived as reason:
        raise UnsupportedError(*reason.args) from None
    if not all(integrands.is_integral(exponent) for term in terms for exponent in term.values()):
        raise node.location.refusal("the function must be rational, with rational coefficients", UnsupportedError)
    if any(intercept(e) < 0 and not intercept(f) and not is_monomial(f) for term in terms for f, e in term.items()):
        raise node.location.refusal("the denominator vanishes at the origin, so this has no power series")
    return terms[0] if terms else None


def diagonal_terms(function: Integrand, dimension: int, count: int) -> list[Rational]:
    """Return the first terms of the diagonal of a result of ``rational_function``."""
    return _coefficients(function, [(n,) * dimension for n in range(count)])


def nested(node: Node) -> tuple[Node, dict[str, Node]]:
    """Return the series in a nest of "coefficient" nodes, and the exponent of each variable."""
    exponents = {}
    while node.kind == "coefficient":
        exponents[node.value] = node.children[1]
        node = node.children[0]
    return node, exponents


def coefficient(node: Node, point: Point) -> Rational:
    """Return the value of a nest of "coefficient" nodes around a rational function."""
    series, exponents = nested(node)
    function = rational_function(series, list(exponents), point)
    wanted = [Values().rational(exponent, point) for exponent in exponents.values()]
    if function is None or any(exponent not in ZZ for exponent in wanted):
        return QQ(0)
    return _coefficients(function, [tuple(map(int, wanted))])[0]
