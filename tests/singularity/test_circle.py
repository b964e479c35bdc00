"""Gronwall's bound along a segment (Lemma 6.6), against the values of explicit functions."""

import math

import pytest
from sage.rings.rational_field import QQ

from sage_dfasy.arithmetic.balls import Bounds, magnitude
from sage_dfasy.continuation.singular_points import singular_points
from sage_dfasy.errors import UnsupportedError
from sage_dfasy.operators.linear import DifferentialOperator
from sage_dfasy.singularity.circle import Circle, by_cauchy
from tests.monomials import Monomial, sum_of
from tests.singularity.derivatives import BALLS, derivatives
from tests.truths import share


@pytest.mark.parametrize(
    "coefficients, radius",
    [([[-5], [1, -1]], 1), ([[-5], [3, -3]], 4), ([[-1, -2], [-3], [7, -14, 7]], 2), ([[-3], [0, 1, -1]], "1/3")],
)
def test_coefficients_on_a_disk_are_attained(coefficients, radius):
    ode, radius, z = DifferentialOperator(coefficients), QQ(radius), BALLS(3) / 4
    bounds = Circle(singular_points(ode), radius)._coefficients(BALLS(1 / (2 * radius)).log(), (2 * z).log().real())
    rows = [q(z) / z**i for i, q in enumerate(ode.coefficients)]
    if ode.order == 2:
        rows[1] -= rows[2]  # z^2*D^2 is the square of z*D, less z*D
    assert 0.99 < share(rows[0] / rows[-1], bounds[0]) <= 1
    assert all(0.1 < share(row / rows[-1], bound) <= 1 for row, bound in zip(rows[:-1], bounds, strict=True))


@pytest.mark.parametrize(
    "monomials, offset, start, step, slack",
    [
        ([Monomial(1, 5)], 0, -2, 1.9, 1.8),
        ([Monomial(10**6, "1/2")], 12, 0, 3, 1.01),
        ([Monomial(10**6, "1/2")], -12, 0, -3, 1.01),
        ([Monomial(1, (0, 8))], 0, 5 + 0.5j, 5j, 1.8),
        ([Monomial(10**6, "1/2", 1)], 12, 0, 3, 2.5),
        ([Monomial(1, 4, 1)], 0, -2, 1.9, 5),
        ([Monomial(1, 9), Monomial(-1, "1/2", 1)], 0, -0.1 + 2j, -2j, 12),
    ],
)
def test_bounds_propagated_along_a_segment(monomials, offset, start, step, slack):
    """The logarithm of the growth is overestimated by at most the factor ``slack``."""
    ode, start, step = sum_of(monomials, offset).ode, BALLS(complex(start)), BALLS(complex(step))
    first = [magnitude(d) for d in derivatives(monomials, start, ode.order, offset)]
    bounds = Circle(singular_points(ode), QQ(1)).propagate(first, start, step)
    last = derivatives(monomials, start + step, ode.order, offset)
    assert all(share(d, bound) <= 1 for d, bound in zip(last, bounds, strict=True))
    assert float((bounds[0] / first[0]).log() / (abs(last[0]) / first[0]).log()) < slack


def test_bounds_of_a_second_order_equation_are_attained():
    """Far from its singular point, the equation has a solution that is ``z^12`` to many digits."""
    ode = DifferentialOperator([[QQ(-144 * 10**20)], [0, 10**20, -1], [0, 0, 10**20, -1]])
    bounds = Circle(singular_points(ode), QQ(1)).propagate([Bounds(1), Bounds(12)], BALLS(0), BALLS(1))
    assert all(0.5 < share(12**i * Bounds(12).exp(), bound) <= 1 + 1e-12 for i, bound in enumerate(bounds))


def test_first_bound_holds_all_along_the_segment():
    monomials, start = [Monomial(1, 6)], BALLS(-0.05, -1)
    first = [magnitude(derivatives(monomials, start, 1)[0])]
    (bound,) = Circle(singular_points(sum_of(monomials).ode), QQ(1)).propagate(first, start, BALLS(0, 2))
    assert share(derivatives(monomials, BALLS(-0.05), 1)[0], bound) <= 1


def test_a_small_function_may_have_a_large_derivative():
    """The logarithm of ``z`` vanishes at the start, and its equation has next to no coefficients."""
    circle = Circle(singular_points(DifferentialOperator([[0], [10**9, -2], [0, 10**9, -1]])), QQ(1))
    bound, _ = circle.propagate([Bounds(0), Bounds(1)], BALLS(0), BALLS(2))
    assert 2 < bound < 8


def test_segment_through_a_singular_point_is_refused():
    circle = Circle(singular_points(sum_of([Monomial(1, "1/2")]).ode), QQ(1))
    with pytest.raises(UnsupportedError, match="too close|too large"):
        circle.propagate([Bounds(1)], BALLS(-1), BALLS(2))


def test_infinite_bound_is_refused():
    circle = Circle(singular_points(sum_of([Monomial(1, "1/2")]).ode), QQ(1))
    with pytest.raises(UnsupportedError, match="could not be bounded"):
        circle.propagate([Bounds(1) / Bounds(0)], BALLS(-2), BALLS(1))


def test_cauchy_inequality_is_attained_by_powers():
    reach = QQ(1) / 3
    for k in range(5):
        assert 0.999 < share(Bounds(math.factorial(k)), by_cauchy(Bounds(reach**k), Bounds(reach), 5)[k]) <= 1
