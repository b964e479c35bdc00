"""Closed forms as users hold them."""

from sage_dfasy.arithmetic.balls import complex_balls, real_balls
from sage_dfasy.constants.closed_forms import Constant
from sage_dfasy.results.closed_form import ClosedForm


def test_forms_that_were_not_found_compare_by_their_balls():
    def unknown(ball):
        return ClosedForm(Constant("not found", None, ball))

    real, imaginary = real_balls(30).pi(), complex_balls(30)(0, 1).exp()
    assert unknown(real) == unknown(real) != unknown(real_balls(60).pi())
    assert unknown(real) != unknown(imaginary) == unknown(imaginary) != unknown(real)
