"""Bounds and estimates on balls."""

import math

import pytest
from sage.matrix.matrix_space import MatrixSpace
from sage.rings.integer_ring import ZZ
from sage.rings.rational_field import QQ

from sage_dfasy.arithmetic import balls
from sage_dfasy.arithmetic.balls import Bounds, ball_polynomials, complex_balls
from tests.arithmetic.samples import BALLS, TINY


@pytest.mark.parametrize("bad", [Bounds(1) / Bounds(0), Bounds(1).add_error(Bounds(math.inf)), Bounds(math.inf)])
def test_unbounded_balls_never_give_a_finite_bound(bad):
    wide = BALLS(1).add_error(balls.magnitude(bad))
    bounds = [balls.ceiling(bad), balls.largest([bad, Bounds(1)]), balls.largest([Bounds(1), bad]), balls.radius(wide)]
    bounds += [balls.norm(ball_polynomials(200)([1, wide])), balls.majorant(ball_polynomials(200)([1, wide]))[1]]
    assert not any(map(balls.is_finite, [bad, wide, *bounds]))
    assert balls.log2(bad) == math.inf


def test_bounds_reach_the_far_corner_of_a_ball():
    ball = BALLS(2, -3).add_error(1)
    polynomial = ball_polynomials(200)([ball, -2, ball])
    for bound, least in [
        (balls.magnitude(ball), 5),
        (balls.radius(ball), Bounds(2).sqrt()),
        (balls.norm(polynomial), 12),
        (balls.majorant(polynomial)(complex_balls(53)(-1)).real(), 8),
        (balls.largest([ball.imag(), ball.real()]), 3),
    ]:
        assert not bound < least and 1000 * bound < 1001 * least
    assert balls.largest([]).is_zero() and balls.largest([Bounds(-1)]).is_zero()


def test_estimates_do_not_overflow():
    assert balls.log2(Bounds(2) ** 10**6) == pytest.approx(10**6)
    assert balls.log2(Bounds(0)) == -math.inf
    assert balls.accuracy(BALLS(8).add_error(QQ(1) / 128)) == pytest.approx(9.5)
    assert balls.dyadic(1 / 3, 4) == QQ(11) / 32


def test_matrix_that_may_be_singular_is_not_inverted():
    space = MatrixSpace(BALLS, 2)
    assert balls.invert(space([1, 2, 2, BALLS(4).add_error(TINY)])) is None
    assert balls.invert(space([1, 2, 3, 4]))[1, 0].contains_exact(QQ(3) / 2)


@pytest.mark.parametrize("turn", [QQ(0), QQ(1) / 2, QQ(-2) / 5, QQ(499) / 1000, QQ(-499) / 999, QQ(1) / 1000])
@pytest.mark.parametrize("size", [QQ(1), QQ(2) ** 5000, QQ(2) ** -5000])
def test_a_near_turn_holds_for_the_whole_ball(turn, size):
    point = BALLS(2 * turn).exppii() * size
    assert balls.near_turn(point.add_error(size / 2**45)) == turn
    assert balls.near_turn(point.add_error(size / 2**35)) is None
    assert balls.near_turn(point * BALLS(0, QQ(1) / 2**36).exp()) is None


def test_a_ball_without_a_direction_has_no_turn():
    for ball in (BALLS(0), BALLS(1).add_error(2), BALLS(1) / BALLS(0), BALLS(1).add_error(Bounds(math.inf))):
        assert balls.near_turn(ball) is None


@pytest.mark.parametrize(("top", "bottom"), [(0, 5), (3, 4), (-7, 3), (10**400 + 1, -(3**500)), (-(5**300), 1)])
def test_a_quotient_does_not_depend_on_common_factors(top, bottom):
    top, bottom = ZZ(top), ZZ(bottom)
    ball = balls.quotient(top, bottom, 80)
    assert ball.real().contains_exact(top / bottom) and ball.imag().is_zero() and ball.accuracy() >= 77
    assert all(balls.quotient(top * factor, bottom * factor, 80).identical(ball) for factor in (3, -5, 2**70 - 1))
