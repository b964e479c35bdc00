"""What the tests of the ore_algebra engine share."""

from importlib.util import find_spec

import pytest
from sage.rings.rational_field import QQ

from sage_dfasy.arithmetic.balls import (
    ball_polynomials,
    norm,
    polynomials,
    rescaled,
)
from sage_dfasy.operators.linear import DifferentialOperator

needs_ore_algebra = pytest.mark.skipif(not find_spec("ore_algebra"), reason="ore_algebra is not installed")
z = polynomials(QQ, "z").gen()


def hypergeometric(a, b, c, scale=1):
    """Return the operator of ``2F1(a, b; c; z/scale)``."""
    return DifferentialOperator([-a * b + 0 * z, c * scale - (a + b + 1) * z, z * (scale - z)])


def size(series, radius, start=0):
    return sum(norm(ball_polynomials(600)(rescaled(p >> start << start, p.base_ring()(radius)))) for p in series)


LOCAL = {
    "geometric": DifferentialOperator([z - 1, z * (z - 1)]),
    "fractional": hypergeometric(QQ(1) / 3, QQ(5) / 2, QQ(1) / 5),
    "logarithm": hypergeometric(QQ(1) / 2, QQ(1) / 2, 1),
    "late logarithm": hypergeometric(QQ(5) / 2, QQ(7) / 2, 2),
    "cube roots of unity": DifferentialOperator([1 + 0 * z, z * (z - 1), 3 * z * (z - 1) ** 2, z * (z - 1) ** 3]),
    "repeated logarithms": DifferentialOperator([z - 1, z * (z - 1), 3 * z * (z - 1) ** 2, z * (z - 1) ** 3]),
    "complex": DifferentialOperator([3 + 0 * z, z - 1, z * (z - 1) ** 2]),
    "algebraic point": DifferentialOperator([1 + z, 2 - z, z * (1 - z - z**3)]),
}
