"""
Crude majorants of the series that truncated solutions give rise to (Lemma 4.7).

The majorant of a series in powers of ``n`` and ``log(n)`` is the sum of the sizes of its terms at ``n = radius``.
If no power exceeds ``a``, the series is at most ``majorant * (n/radius)^(a + log_power)`` for all larger ``n``.
"""

from __future__ import annotations

from sage.rings.rational_field import QQ

from ..arithmetic.balls import Bounds, Polynomial, Rational, RealBall, ball_polynomials, complex_balls, magnitude
from ..operators.terms import ExactSequence
from ..series.power_series import evaluate
from .blocks import Block, Logs


def log_power(functions: list[Logs], radius: int) -> Rational:
    """Return a power of ``n/radius`` that absorbs the logarithms in these series (Lemma 4.7)."""
    logs = max(map(len, functions)) - 1
    return QQ(int((4 * logs / Bounds(radius).log()).upper().ceil())) / 4 if logs else QQ(0)


def sizes(functions: list[Logs], ramification: int, n: int, shift: int = 0) -> list[RealBall]:
    """Bound majorants at ``n`` of series whose argument is shifted by at most ``shift`` (Lemma 4.7)."""
    ring = complex_balls(53)
    variable = ring(Bounds(n - shift) ** (QQ(-1) / ramification))
    log = ring(Bounds(QQ(n * n) / (n - shift)).log())
    return [magnitude(evaluate(logs, variable, log)) for logs in functions]


class Majorants:
    """The majorants that one block contributes. ``rows[i]`` majorises the coefficient ``i`` of the recurrence."""

    def __init__(self, block: Block, rows: list[RealBall], radius: int) -> None:
        order, growth, ring = len(rows) - 1, block.growth, complex_balls(53)
        near, far = Bounds(radius - order), Bounds(radius)
        stretching = (far / near).log()
        exponent = stretching * (magnitude(growth.power.ball(64)) + abs(growth.factorial) * (order + 1) / 2)
        exponent += sum(magnitude(c.ball(64)) * (far**e - near**e) for c, e in growth.stretch)
        shifting = exponent.exp()  # for the growth at a shifted argument
        self.rate = abs(growth.base.ball(64)) * far**growth.factorial
        solutions, adjoints = block.majorants
        self.solutions = [shifting * size for size in sizes(solutions, block.ramification, radius, order)]
        shifting *= far**block.adjoint_power * (stretching * abs(block.adjoint_power)).exp()
        self.adjoints = [shifting * size for size in sizes(adjoints, block.ramification, radius, order)]
        self.log_power, self.adjoint_log_power = log_power(solutions, radius), log_power(adjoints, radius)
        weights = [Bounds.zero()]
        for row in rows[:0:-1]:
            weights.append((weights[-1] + row) * self.rate)
        self.operator = (weights[-1] + rows[0]) / self.rate  # the factor in a residual: Lemma 4.8
        self._concomitant: Polynomial = ball_polynomials(53)([ring(w) for w in weights[:0:-1]])
        self._rate = ring(self.rate)

    def concomitant(self, other: Majorants) -> RealBall:
        """Bound the factor that pairs an adjoint of this block with a solution of the other (Lemma 4.8)."""
        return magnitude(self._concomitant(other._rate))


def concomitant_power(degrees: list[int], adjoint_factorial: Rational, factorial: Rational) -> Rational:
    """Return the largest power of ``n`` in that factor (Lemma 4.6)."""
    return max(
        degree + max(adjoint_factorial * i, adjoint_factorial + factorial * (i - 1))
        for i, degree in enumerate(degrees)
        if i and degree >= 0
    )


def row_majorants(sequence: ExactSequence, radius: int) -> list[RealBall]:
    """Return majorants of the shifted coefficients of the recurrence (Lemma 4.7)."""
    recurrence = sequence.reduced_recurrence
    point = complex_balls(53)(radius + recurrence.order)
    return [magnitude(p(point)) for p in recurrence.majorants]
