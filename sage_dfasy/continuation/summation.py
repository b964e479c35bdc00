"""Sum series solutions with logarithms, in ball arithmetic."""

from __future__ import annotations

import math
from collections.abc import Callable, Iterator

from ..arithmetic.balls import Ball, Bounds, Polynomial, Rational, RealBall, is_finite, log2, magnitude, rounded_up
from ..errors import PrecisionError
from ..operators.frobenius import Solution, divide
from ..progress import report
from .rectangular_splitting import exact_value, leap
from .tails import TailBound

_BLOCK = 1500  # terms held in memory at once


def _differences(euler: list[Polynomial], exponent: Ball, derivative: int) -> list[Polynomial]:
    """Return the forward differences at ``t = exponent`` of a Taylor coefficient of ``sum(euler[i] * t^i)``."""
    ring = exponent.parent()
    coefficients = [e * ring(math.comb(i, derivative)) for i, e in enumerate(euler)][derivative:]
    result = []
    for k in range(len(coefficients)):
        # Synthetic division gives the coordinates in the basis of falling factorials.
        node = exponent + k
        for i in reversed(range(k, len(coefficients) - 1)):
            coefficients[i] += coefficients[i + 1] * node
        result.append(coefficients[k] * ring(math.factorial(k)))
    return result or [euler[0].parent().zero()]


class Unroller:
    """
    Solutions ``u^exponent * series`` of ``sum(euler[i](u) * (u*d/du)^i)``, continued from their first terms.

    Those must reach the last root of the indicial polynomial in the class of the exponent. After ``index`` terms,
    the operator sends the truncation of a solution to ``u^(exponent + index)`` times its ``residuals``.
    """

    def __init__(
        self, euler: list[Polynomial], exponent: Ball, solutions: list[Solution], rational: Rational | None = None
    ) -> None:
        self.euler, self.exponent, self._given = euler, exponent, solutions
        self.rational_exponent = exact_value(exponent) if rational is None else rational
        self._ring = euler[-1].parent()
        self.widths = [max(map(len, solution)) for solution in solutions]
        self.given = len(solutions[0])
        self.resume(0, [[self._ring.zero()] * width for width in self.widths])

    def resume(self, index: int, residuals: list[list[Polynomial]]) -> None:
        self.index, self.residuals = index, residuals
        self._tables = [_differences(self.euler, self.exponent + index, j) for j in range(max(self.widths))]

    def advance(self, count: int) -> list[list[Polynomial]]:
        """Return the next terms of each solution, as one polynomial for each power of log."""
        zero, tables = self.exponent.parent().zero(), self._tables
        terms: list[list[list[Ball]]] = [[] for _ in self.widths]
        for index in range(self.index, self.index + count):
            rows = [table[0] for table in tables]
            jet = [-row[0] for row in rows]
            if index >= self.given and jet[0].contains_zero():
                raise PrecisionError("two exponents differ by nearly an integer")
            for given, residual, own in zip(self._given, self.residuals, terms):
                if index < self.given:
                    entry = given[index] + [zero] * (len(residual) - len(given[index]))
                elif len(residual) == 1:
                    entry = [residual[0][0] / jet[0]]
                else:
                    entry = divide([r[0] for r in residual], jet)
                own.append(entry)
                for log, total in enumerate(residual):
                    for row, coefficient in zip(rows, entry[log:]):
                        total += row._lmul_(coefficient)
                    residual[log] = total >> 1
            for table in tables:
                for i in range(len(table) - 1):
                    table[i] += table[i + 1]
        self.index += count
        return [[self._ring(list(column)) for column in zip(*own)] for own in terms]


def _blocks(
    series: Unroller,
    bound: TailBound,
    bits: float,
    rate: float,
    tails: list[list[RealBall]],
    hurry: Callable[[int], None] | None = None,
) -> Iterator[tuple[int, list[list[Polynomial]]]]:
    """Yield terms until the tails are ``bits`` below the first terms, then put their bounds in ``tails``."""
    logarithmic = max(series.widths) > 1
    first = series.advance(series.given)
    scales = [log2(bound.size(own)) for own in first]
    yield 0, first
    wanted = max(bound.first_index(series.exponent, logarithmic), series.given + math.ceil(bits / rate) + 2)
    if hurry is not None:
        hurry(wanted)
    for _ in range(60):
        while series.index < wanted:
            report("summing series", series.index, wanted)
            yield series.index, series.advance(min(wanted - series.index, _BLOCK))
        factors = bound.factors(series.exponent, logarithmic, series.index)
        sizes = [bound.size(residual) for residual in series.residuals]
        if not all(is_finite(size) for size in sizes):
            break
        excesses = [log2(size * factors[0]) - scale + bits for size, scale in zip(sizes, scales) if not size.is_zero()]
        if max(excesses, default=0) <= 0:
            tails[:] = [[size * factor for factor in factors] for size in sizes]
            return
        worst = series.residuals[[i for i, s in enumerate(sizes) if not s.is_zero()][excesses.index(max(excesses))]]
        if all(c.contains_zero() for p in worst for c in p.list()):
            break
        wanted += rounded_up(max(excesses) / rate * 1.1, "terms") + 3
    raise PrecisionError("rounding errors swamp the terms of a series")


def jets(series: Unroller, bound: TailBound, point: Ball, bits: float, rate: float) -> list[list[Polynomial]]:
    """
    Return the Taylor expansions at ``point``, up to the order of the operator, of the series of each solution.

    ``bound`` must be for a radius of at least ``abs(point)``. ``rate`` estimates the bits gained by each term.
    """
    order, ring = len(series.euler) - 1, series.euler[-1].parent()
    totals = [[[point.parent().zero()] * order for _ in range(width)] for width in series.widths]
    tails: list[list[RealBall]] = []
    for offset, block in _blocks(
        series, bound, bits, rate, tails, lambda stop: leap(series, point, stop, rate, totals)
    ):
        for own, columns in zip(totals, block):
            for total, polynomial in zip(own, columns):
                lead = max(0, offset - order)
                polynomial, values = polynomial << (offset - lead), []
                for _ in range(order):
                    values.append(polynomial(point))
                    polynomial = polynomial.derivative()
                for j in range(order):  # Leibniz, for the factor u^lead
                    powers = range(j + 1) if lead else [0]
                    total[j] += sum(
                        values[j - i] * point ** (lead - i) * (math.comb(j, i) * math.perm(lead, i)) for i in powers
                    )
    modulus = Bounds(point.below_abs())
    return [
        [
            ring([c.add_error(magnitude(tail[j] / modulus**j)) / math.factorial(j) for j, c in enumerate(total)])
            for total in own
        ]
        for own, tail in zip(totals, tails)
    ]


def norms(series: Unroller, bound: TailBound, rate: float) -> list[RealBall]:
    """Bound the norm of the series of each solution."""
    totals = [Bounds.zero()] * len(series.widths)
    tails: list[list[RealBall]] = []
    for offset, block in _blocks(series, bound, 0, rate, tails):
        totals = [total + bound.size([p << offset for p in own]) for total, own in zip(totals, block)]
    return [total + tail[0] for total, tail in zip(totals, tails)]
