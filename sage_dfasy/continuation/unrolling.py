"""The terms of series solutions with logarithms, from their recurrence, in ball arithmetic (Lemma 5.2)."""

from __future__ import annotations

import math
from collections.abc import Callable

from ..arithmetic.balls import Ball, Polynomial, Rational
from ..errors import PrecisionError
from ..operators.frobenius import Solution, divide

STRIDE = 40  # terms


def exact_value(ball: Ball) -> Rational | None:
    return ball.real().mid().exact_rational() if ball.is_exact() and ball.imag().is_zero() else None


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

    def recentre(self) -> list[list[Polynomial]]:
        """Replace the residuals by their midpoints, and return what was taken off. The caller must bound its effect."""
        wide = self.residuals
        self.residuals = [[self._ring([c.squash() for c in p.list()]) for p in own] for own in wide]
        return [[p - q for p, q in zip(own, centre)] for own, centre in zip(wide, self.residuals)]

    def advance(self, count: int, pause: Callable[[], None] | None = None) -> list[list[Polynomial]]:
        """Return the next terms of each solution, as one polynomial for each power of log. Pause every ``STRIDE``."""
        zero, tables = self.exponent.parent().zero(), self._tables
        terms: list[list[list[Ball]]] = [[] for _ in self.widths]
        for index in range(self.index, self.index + count):
            if pause is not None and index % STRIDE == 0:
                pause()
            rows = [table[0] for table in tables]
            indicial = [-row[0] for row in rows]
            if index >= self.given and indicial[0].contains_zero():
                raise PrecisionError("two exponents differ by nearly an integer")
            for given, residual, own in zip(self._given, self.residuals, terms):
                if index < self.given:
                    entry = given[index] + [zero] * (len(residual) - len(given[index]))
                elif len(residual) == 1:
                    entry = [residual[0][0] / indicial[0]]
                else:
                    entry = divide([r[0] for r in residual], indicial)
                own.append(entry)
                for log, total in enumerate(residual):
                    for row, coefficient in zip(rows, entry[log:]):
                        total += row._lmul_(coefficient)
                    residual[log] = total >> 1
            for table in tables:
                for i in range(len(table) - 1):
                    table[i] += table[i + 1]
            self.index += 1
        return [[self._ring(list(column)) for column in zip(*own)] for own in terms]
