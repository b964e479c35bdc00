"""
Many terms of a series at once, for thousands of digits, by baby steps and giant steps (Lemma 5.2).

When the operator, the exponent and the point are rational, a run of terms acts on the residuals by a matrix of
integer polynomials in the index. Its entries stay short, so long numbers are touched once for the whole run.
"""

from __future__ import annotations

import math
from typing import Any

from sage.arith.functions import lcm
from sage.rings.integer_ring import ZZ
from sage.rings.rational_field import QQ

from ..arithmetic.balls import Ball, Polynomial, Rational, RealBall, polynomials, real_balls
from ..progress import report
from .unrolling import Unroller, exact_value

Truncated = list[Any]  # a polynomial in the shift of the logarithms

WORTHWHILE = 1200  # terms


def _times(first: Truncated, second: Truncated) -> Truncated:
    return [sum((first[i] * second[j - i] for i in range(1, j + 1)), first[0] * second[j]) for j in range(len(first))]


def _minus(first: Truncated, second: Truncated) -> Truncated:
    return [a - b for a, b in zip(first, second)]


class GiantStep:
    """
    The map that advances the residuals, times ``point^index``, by ``length`` terms.

    It also gives what those terms add to the derivatives of the sum, the one of order ``j`` times ``point^j``.
    """

    def __init__(
        self, euler: list[list[Rational]], exponent: Rational, point: Rational, width: int, length: int
    ) -> None:
        ring, order, degree = polynomials(ZZ), len(euler) - 1, max(map(len, euler)) - 1
        shift = polynomials(QQ)([exponent, 1])
        rows = [polynomials(QQ)([e[m] if m < len(e) else 0 for e in euler])(shift) for m in range(degree + 1)]
        scale = lcm([row.denominator() for row in rows])
        table = [[ring(row.derivative(j) * scale / math.factorial(j)) for j in range(width)] for row in rows]
        zero, one = [ring.zero()] * width, [ring.one()] + [ring.zero()] * (width - 1)
        top, bottom = point.numerator(), point.denominator()
        self.length, self.degree, self.divisor = length, degree, one
        self.residuals = [[one if m == column else zero for column in range(degree)] for m in range(degree)]
        self.sums = [[zero] * degree for _ in range(order)]
        for step in range(length):
            index = ring([step, 1])
            indicial, *others = [[p(index) * top for p in entry] for entry in table]
            divisor, first = [p(index) * bottom for p in table[0]], self.residuals[0]
            self.residuals = [
                [_minus(_times(indicial, entry), _times(other, head)) for entry, head in zip(row, first)]
                for row, other in zip([*self.residuals[1:], [zero] * degree], others)
            ]
            falling = ring(bottom * scale)
            for j, row in enumerate(self.sums):
                self.sums[j] = [_minus(_times(divisor, e), [falling * p for p in head]) for e, head in zip(row, first)]
                falling *= index - j
            self.divisor = _times(divisor, self.divisor)

    def apply(self, index: int, states: list[list[list[RealBall]]], prec: int) -> list[list[list[RealBall]]]:
        """Return the new residuals of each solution, followed by the sums. Each entry lists powers of log."""
        ring, at = real_balls(prec), ZZ(index)
        matrix = [[[ring(p(at)) for p in entry] for entry in row] for row in self.residuals + self.sums]
        divisor = [ring(p(at)) for p in self.divisor]
        results = []
        for state in states:
            state, width, result = [[ring(c) for c in entry] for entry in state], len(state[0]), []
            for row in matrix:
                entry = [ring.zero()] * width
                for log in reversed(range(width)):
                    total = ring.zero()
                    for j in range(width - log):
                        for factor, vector in zip(row, state):
                            total += factor[j] * vector[log + j]
                        if j:
                            total -= divisor[j] * entry[log + j]
                    entry[log] = total / divisor[0]
                result.append(entry)
            results.append(result)
        return results


def take_giant_steps(series: Unroller, point: Ball, stop: int, rate: float, totals: list[list[list[Ball]]]) -> None:
    """If it pays, bring the series near the index ``stop`` and add the terms to the derivatives in ``totals``."""
    count, ring = stop - series.index, point.parent()
    if count < WORTHWHILE or series.rational_exponent is None or max(e.degree() for e in series.euler) < 1:
        return
    euler, at = [[exact_value(c) for c in e.list()] for e in series.euler], exact_value(point)
    residuals = [c for residual in series.residuals for p in residual for c in p.list()]
    exact = [[c for c in e if c is not None] for e in euler]
    if at is None or exact != euler or not all(c.imag().is_zero() for c in residuals):
        return
    step = GiantStep(exact, series.rational_exponent, at, max(series.widths), 24 if count < 10_000 else 48)
    first, prec = series.index, ring.precision()
    power = point.real() ** first
    states = [[[p[m].real() * power for p in residual] for m in range(step.degree)] for residual in series.residuals]
    sums = [[[ring.base().zero()] * len(total) for total in own] for own in totals]
    index = first
    while index + step.length <= stop:
        report("summing series", index, stop)
        needed = max(prec - int((index - first) * rate), 0)  # later terms are smaller
        results = step.apply(index, states, min(prec, (needed // 512 + 2) * 512))
        states, index = [result[: step.degree] for result in results], index + step.length
        for own, result in zip(sums, results):
            for j, entry in enumerate(result[step.degree :]):
                for total, value in zip(own, entry):
                    total[j] += ring.base()(value)
    for before, added in zip(totals, sums):
        for derivatives, values in zip(before, added):
            derivatives[:] = [c + ring(value) / point**j for j, (c, value) in enumerate(zip(derivatives, values))]
    scale, parent = point**-index, series.euler[-1].parent()
    scaled: list[list[Polynomial]] = [[parent([ring(c) * scale for c in column]) for column in zip(*s)] for s in states]
    series.resume(index, scaled)
