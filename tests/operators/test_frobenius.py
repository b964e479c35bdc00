"""Series solutions with logarithms."""

import math

import pytest
from sage.rings.rational_field import QQ

from sage_dfasy.operators import frobenius
from tests.operators.strategies import z


@pytest.mark.parametrize(
    "rows, multiplicities, widths",
    [
        ([z**2, z**0], {0: 2}, [1, 2]),
        ([z * (z - 2), 0 * z, z**0], {0: 1, 2: 1}, [2, 1]),
        ([z * (z - 1), 0 * z, z**0], {0: 1, 1: 1}, [1, 1]),
        ([z**2 * (z - 3) ** 2, z + 1, z**3 - 2], {0: 2, 3: 2}, [3, 4, 1, 2]),
    ],
)
def test_frobenius_basis_solves_the_equation(rows, multiplicities, widths):
    """The operator is ``sum(u^k * rows[k](u*d/du))``; it is applied to polynomials in ``log(u)``."""
    table = frobenius.Table(rows)

    def jets(step, index, width):
        return table.taylor(step, QQ(index), width)

    def applied(row, index, entry):
        logs, total = z.parent()([c / math.factorial(k) for k, c in enumerate(entry)]), 0
        for coefficient in row.list():
            total, logs = total + coefficient * logs, index * logs + logs.derivative()
        return total

    solutions, labels = frobenius.basis(jets, table.steps, multiplicities, QQ(1)), frobenius.labels(multiplicities)
    frobenius.extend(solutions, jets, table.steps, 9)
    assert [max(map(len, solution)) for solution in solutions] == widths
    for own, solution in zip(labels, solutions, strict=True):
        assert [z.parent()(solution[k])[log] for k, log in labels] == [int(label == own) for label in labels]
        for k in range(9):
            assert sum(applied(row, k - step, solution[k - step]) for step, row in enumerate(rows[: k + 1])) == 0
