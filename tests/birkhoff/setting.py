"""Truncated solutions at poor parameters, with the true values of what chapter 4 of the proofs bounds."""

import pytest
from sage.matrix.matrix_space import MatrixSpace

from sage_dfasy.arithmetic.balls import Bounds
from sage_dfasy.birkhoff import levinson
from sage_dfasy.birkhoff.levinson import TooEarly, residual_power, response_power
from sage_dfasy.birkhoff.majorants import Majorants, row_majorants
from tests.truths import (
    BALLS,
    PREC,
    RECURRENCES,
    adjoint_at,
    blocks_of,
    n,
    residual_at,
    row_at,
    solution_at,
)

every_recurrence = pytest.mark.parametrize("name", RECURRENCES)
LOGARITHMIC = [n**2 * (n + 1) + 1, -(n**2) * (2 * n + 3), n**2 * (n + 2)]  # 1 and log(n), neither of them exact


class Setting:
    """A sequence, its truncated solutions, and their majorants at a radius."""

    def __init__(self, sequence, depth, radius=None, adjoint_depth=None):
        self.sequence, self.order = sequence, sequence.reduced_recurrence.order
        self.radius = radius or max(3, self.order + 1)
        self.blocks = blocks_of(sequence, depth, adjoint_depth or depth)
        self.degrees = [p.degree() for p in sequence.reduced_recurrence.coefficients]
        self.majorants = [Majorants(b, row_majorants(sequence, self.radius), self.radius) for b in self.blocks]
        self.columns = [
            (block, ours, j) for block, ours in zip(self.blocks, self.majorants) for j in range(len(block.solutions))
        ]

    def scale(self, index, power):
        return (Bounds(index) / self.radius) ** power

    def pairing(self, left, position, right, other, index):
        total = sum(
            adjoint_at(left, position, index + k - i)
            * row_at(self.sequence, i, index + k - i)
            * solution_at(right, other, index + k)
            for i in range(self.order + 1)
            for k in range(i)
        )
        return total * left.growth(index, PREC) / right.growth(index, PREC)

    def true_residuals(self, index):
        """Return the residuals, in units of the powers that the proof claims for them."""
        return [
            residual_at(self.sequence, block, j, index - 1)
            / (block.growth(index, PREC) * self.scale(index, residual_power(block, ours)))
            for block, ours, j in self.columns
        ]

    def true_responses(self, index, start):
        """Return the change in each coordinate that a unit residual causes, in the same way."""
        entries = [
            solution_at(block, j, index + k) / block.growth(index, PREC)
            for k in range(self.order)
            for block, _, j in self.columns
        ]
        inverse = ~MatrixSpace(BALLS, self.order)(entries)
        leading = row_at(self.sequence, self.order, index - 1)
        return [
            inverse[i, self.order - 1] / leading / (Bounds(index) / start) ** response_power(block, ours)
            for i, (block, ours, _) in enumerate(self.columns)
        ]

    def responses(self, start):
        values = levinson._Values(self.sequence, self.blocks, start, PREC)
        spread = Bounds(start) / self.radius
        return sum(levinson._responses(self.blocks, self.majorants, values, self.degrees, spread), [])


def earliest(attempt, start):
    """Return about the first start that is accepted, and the result there."""
    while start < 10**6:
        try:
            return start, attempt(start)
        except TooEarly:
            start += 1 + start // 8
    raise AssertionError("no start was accepted")
