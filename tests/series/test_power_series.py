"""Power series over each kind of coefficient."""

import pytest
from sage.rings.rational_field import QQ

from sage_dfasy.arithmetic.balls import ball_polynomials, polynomials, radius
from sage_dfasy.series.power_series import exp, log
from tests.truths import GAUSSIAN, unit


@pytest.mark.parametrize("number", [QQ(0), QQ(2) / 3, unit - unit, unit + 2])
@pytest.mark.parametrize("length", [1, 2, 7])
def test_exp_and_log_are_inverse(number, length):
    series = polynomials(number.parent())([0, number, 0, 5 * number])
    assert log(exp(series, length), length) == series.truncate(length)


def test_balls_enclose_the_exact_series():
    exact = polynomials(GAUSSIAN.ring)([0, unit + 2, 0, -unit])
    balls = GAUSSIAN.ball_polynomial(exact, 100)
    for true, found in ((exp(exact, 8), exp(balls, 8)), (log(1 + exact, 8), log(1 + balls, 8))):
        assert all(found[k].overlaps(GAUSSIAN.ball(true[k], 100)) and radius(found[k]) * 10**20 < 1 for k in range(9))
    assert exp(ball_polynomials(53).zero(), 3) == 1
