"""Recurrences and differential equations in print."""

from sage_dfasy.operators.linear import DifferentialOperator
from sage_dfasy.output.operators import write_equation
from sage_dfasy.output.text import to_text
from tests.handmade import walks


def test_equations():
    assert to_text(write_equation(walks()._data.source.recurrence)) == (
        "(n + 3)*(n + 4)*a(n+2) - 4*(2*n + 5)*a(n+1) - 16*(n + 1)*(n + 2)*a(n) = 0"
    )
    assert to_text(write_equation(DifferentialOperator([[2], [-1, 4]]), "y", "t")) == "(4*t - 1)*y'(t) + 2*y(t) = 0"
