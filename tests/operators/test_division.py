"""Right division, against products that are multiplied out."""

import pytest

from sage_dfasy.operators.division import common_right_factor, differentiated, remainder, shifted
from sage_dfasy.operators.linear import DifferentialOperator, Recurrence


def times(left, right, extra=()):
    step = shifted if isinstance(right, Recurrence) else differentiated
    total, power = [right.ring.zero()] * (len(left) + right.order), list(right.coefficients)
    total[: len(extra)] = map(right.ring, extra)
    for row in left:
        total[: len(power)] = [before + right.ring(row) * p for before, p in zip(total, power)]
        power = step(power)
    return type(right)(total)


@pytest.mark.parametrize("kind", [Recurrence, DifferentialOperator])
@pytest.mark.parametrize("rows", [[[1, 2], [0, 0, 3], [5, 7]], [[0], [2, 1], [3, 0, 2]], [[0], [0], [1, 4]]])
def test_a_remainder_is_what_was_added(kind, rows):
    divisor, left, extra = kind(rows), [[2, 1], [0], [0], [1, 0, 3], [0], [4, 6]], [[1, 1], [3, 0, 2]]
    assert remainder(times(left, divisor), divisor) is None
    assert remainder(times(left, divisor, extra), divisor).coefficients == kind(extra).coefficients
    found = common_right_factor(times(left, divisor), times([[1], [2, 5]], divisor))
    assert found.coefficients == divisor.primitive().coefficients
