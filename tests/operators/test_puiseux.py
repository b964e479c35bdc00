"""Exact coefficients at a point (Lemmas 2.8 and 2.9)."""

import pytest
from hypothesis import given, settings
from hypothesis import strategies as st
from sage.libs.pari import pari
from sage.rings.rational_field import QQ

from sage_dfasy.arithmetic.algebraic import Algebraic
from sage_dfasy.arithmetic.balls import complex_balls
from sage_dfasy.arithmetic.fields import RATIONALS
from sage_dfasy.errors import PrecisionError, UnsupportedError
from sage_dfasy.operators.algebraic_series import AlgebraicEquation
from sage_dfasy.operators.puiseux import exact_coefficients
from tests.operators.equations import CATALAN, MOTZKIN, OTHER_SHEET, ROOT_TWO, equation, y, z

HALF = QQ(1) / 2
TERNARY = z * y**3 - y + 1


def blurred(value, radius=1e-12):
    return complex_balls(80)(value).add_error(radius)


def test_catalan_coefficients():
    wanted = [(QQ(k) / 2, blurred(2 * (-1) ** k)) for k in range(6)] + [(QQ(-1), blurred(0)), (QQ(1) / 3, blurred(0))]
    assert exact_coefficients(equation(CATALAN), Algebraic.of(QQ(1) / 4), wanted) == [2, -2, 2, -2, 2, -2, 0, 0]


def test_irrational_coefficients():
    [motzkin] = exact_coefficients(equation(MOTZKIN), Algebraic.of(QQ(1) / 3), [(HALF, blurred(-5.196, 0.01))])
    assert motzkin == -(Algebraic.of(27) ** HALF)
    [ternary] = exact_coefficients(equation(TERNARY), Algebraic.of(QQ(4) / 27), [(HALF, blurred(-0.866, 0.01))])
    assert ternary == -(Algebraic.of(QQ(3) / 4) ** HALF)


def test_a_pole_on_the_other_sheet():
    curve, point = equation(OTHER_SHEET), Algebraic.of(QQ(8) / 9)
    assert exact_coefficients(curve, point, [(-1, blurred(0))]) == [0]
    assert exact_coefficients(curve, point, [(-1, blurred(0)), (0, blurred(HALF))]) == [0, HALF]
    assert exact_coefficients(curve, point, [(-1, blurred(-0.25))]) == [QQ(-1) / 4]
    with pytest.raises(PrecisionError):
        exact_coefficients(curve, point, [(-1, blurred(0, 1))])
    with pytest.raises(UnsupportedError, match="no branch"):
        exact_coefficients(curve, point, [(-1, blurred(7))])


def test_branches_that_part_late():
    curve = equation((y - z) ** 4 - 2 * (1 - z) ** 3 * (y - z) ** 2 + (1 - z) ** 6 - (1 - z) ** 7)
    # y = 1 - u + u^(3/2) * sqrt(1 +- sqrt(u))
    wanted = [(1, blurred(-1)), (3 * HALF, blurred(1)), (2, blurred(-HALF)), (5 * HALF, blurred(0, 1))]
    assert exact_coefficients(curve, Algebraic.of(1), wanted) == [-1, 1, -HALF, QQ(-1) / 8]


@pytest.mark.parametrize("order", [2, 3])
def test_points_of_high_degree(order):
    inside = z**7 - 3 * z**2 - z + 1
    curve = equation(inside * y**order - 1)
    for point in Algebraic.roots(inside):
        ball = point.ball(100)
        leading = (-ball * inside.derivative()(ball)) ** (QQ(-1) / order)
        wanted = [(QQ(-1) / order, leading.add_error(1e-3)), (0, blurred(0))]
        value, constant = exact_coefficients(curve, point, wanted)
        assert value.ball(100).overlaps(leading) and constant == 0


def test_coefficients_over_a_number_field():
    root = ROOT_TWO.ring.gen()
    curve = AlgebraicEquation([[1], [-1], [0, root]], ROOT_TWO)
    assert exact_coefficients(curve, ROOT_TWO.algebraic(root / 8), [(HALF, blurred(-2))]) == [-2]
    assert exact_coefficients(curve, ROOT_TWO.algebraic(-root / 8), [(HALF, blurred(0, 9))]) == [0]


@settings(derandomize=True, max_examples=25, deadline=None)
@given(
    st.dictionaries(st.integers(-3, 6), st.integers(-3, 3).filter(bool), min_size=1, max_size=3),
    st.integers(1, 4),
    st.sampled_from([1, 2, -3]),
    st.integers(0, 3),
)
def test_planted_branches_are_recovered(planted, index, scale, turn):
    # y = sum(c * t^k) with t^index = scale*(1 - z); PARI's x, y, t stand for t, y, z.
    t, unknown, variable = pari("x"), pari("y"), pari("t")
    function = sum(c * t ** (k + 3) for k, c in planted.items()) - unknown * t**3
    rows = function.polresultant(t**index - scale * (1 - variable)).Vecrev()
    curve = AlgebraicEquation([[QQ(c) for c in row.Vecrev()] for row in rows], RATIONALS)
    ring = complex_balls(100)
    root = ring(scale) ** (QQ(1) / index) * ring(QQ(2 * turn) / index).exppii()
    expected = {k: planted.get(k, 0) * root**k for k in range(-4, 8)}
    wanted = [(QQ(k) / index, value.add_error(1e-6)) for k, value in expected.items()]
    for k, found in zip(expected, exact_coefficients(curve, Algebraic.of(1), wanted)):
        assert found.ball(100).overlaps(expected[k])
        assert (found**index).rational == planted.get(k, 0) ** index * QQ(scale) ** k
