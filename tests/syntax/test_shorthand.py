"""The ways to write a derivative."""

import pytest

from sage_dfasy import PRecursiveSequence


@pytest.mark.parametrize(
    "equation",
    [
        "(d/dx)^2 y(x) = 4*y(x)",
        "d/dx d/dx y = 4y",
        "(d/dx - 2)*(d/dx + 2) y = 0",
        "(Dx^2 - 4)*y(x)",
        "d²y/dx² = 4y",
        "d^2 y(x) / dx^2 = 4 y(x)",
        r"\frac{\partial^2}{\partial x^2} y(x) = 4y(x)",
        r"\ddot{y} = 4y",
        "Eq(y(x).diff(x, 2), 4*y(x))",
    ],
)
def test_a_second_derivative_in_each_notation(equation):
    assert PRecursiveSequence.from_ode(equation, [3, 6])[:5] == [3, 6, 6, 4, 2]
