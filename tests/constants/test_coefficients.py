"""The closed form of a computed coefficient is that coefficient."""

from dataclasses import replace

import pytest

from sage_dfasy import PRecursiveSequence
from sage_dfasy.arithmetic.balls import complex_balls
from sage_dfasy.constants.solutions import Coefficient

BALLS = complex_balls(53)


@pytest.mark.parametrize("equation", ["y = 1 + z*y^3", "y = 1 - z*y - z^2*y^2", "y = 1 + z*y - 2*z^3*y^2"])
def test_proved_forms_lie_in_the_coefficient_balls(equation):
    terms = PRecursiveSequence.from_algebraic(equation, [1]).asymptotics(order=2).terms
    forms = [term.closed_form() for term in terms]
    assert {form.status for form in forms} == {"proved"}
    assert all(BALLS(form.ball).overlaps(BALLS(term.coefficient)) for form, term in zip(forms, terms))


def test_a_term_that_a_new_expansion_leaves_in_its_error_is_not_taken_for_zero():
    sequence = PRecursiveSequence("(n+1)^2*a(n+1) = 4*(2*n+1)^2*a(n)", [1])
    term = sequence.asymptotics(order=3).terms[-1]
    shorter = replace(term._computation, request=replace(term._computation.request, order=1))
    ball = Coefficient(shorter.analysis, term._data.growth, (), shorter.request, term.coefficient)(200)
    assert not ball.contains_zero() and BALLS(ball).overlaps(BALLS(term.coefficient))
