"""The kinds of singular points."""

import pytest

from sage_dfasy.continuation.singular_points import origin_valuation, singular_points
from sage_dfasy.operators.linear import DifferentialOperator
from tests.continuation.closed_forms import (
    z,
)


@pytest.mark.parametrize(
    "rows, apparent, branches",
    [
        ([[3], 1 - z], True, False),  # (1 - z)^3
        ([[-3], 1 - z], False, False),  # a pole
        ([[1], 2 - 2 * z], False, True),
        ([[0], [2], 1 - z], True, False),  # 1 and (1 - z)^3
        ([[1], [2], 1 - z], False, True),  # the same exponents, and a logarithm
        ([1 - z, [2], 1 - z], True, False),  # the same exponents, and a logarithm that cancels
        ([[0], [400], 1 - z], True, False),
        ([[0], 2 * z, 2 - z**2], True, False),  # 1 and z^3 - 6*z
    ],
)
def test_apparent_singular_points(rows, apparent, branches):
    found = singular_points(DifferentialOperator(rows))
    assert found and all((singular.is_apparent, singular.branches) == (apparent, branches) for singular in found)


@pytest.mark.parametrize("shift", [0, 1, z])
@pytest.mark.parametrize("first", [2 * z, 4 * z, 2 * z + 1])
def test_the_test_without_a_number_field_agrees_with_the_local_basis(first, shift):
    """Lemma 5.8, around an operator whose solutions are 1 and z^3 - 6*z."""
    for singular in singular_points(DifferentialOperator([z * 0 + shift, first, 2 - z**2])):
        assert singular._factor.is_removable == (first == 2 * z and not shift)
        assert not singular._factor.is_removable or all(f.first_singular_index is None for f in singular.families)


def test_irregular_points():
    (singular,) = singular_points(DifferentialOperator([[1], (1 - z) ** 2]))
    assert not singular.is_regular and not singular.is_apparent
    assert origin_valuation(DifferentialOperator([[1], z**2])) is None
    assert origin_valuation(DifferentialOperator([[1], z])) == 1
