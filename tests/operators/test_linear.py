"""The normal form of operators."""

from sage.rings.rational_field import QQ

from sage_dfasy.operators.linear import Recurrence
from tests.truths import GAUSSIAN, n, unit


def test_operators_are_normalised():
    assert Recurrence([n / 2, [QQ(-2) / 3, -2], 0]).coefficients == (-3 * n, 12 * n + 4)
    assert Recurrence([[1], [2 * unit]], GAUSSIAN).coefficients == (-unit, 2)
    assert Recurrence([n**2 - 1, 2 * n + 2]).primitive().coefficients == (n - 1, 2)
    trimmed, shift = Recurrence([0, 0, n, 1]).trimmed()
    assert (trimmed.coefficients, shift) == ((n - 2, 1), 2)
