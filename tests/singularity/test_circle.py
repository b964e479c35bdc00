"""The bound on the big circle (docs/proofs/singularity.md), against the values of explicit functions."""

import cmath
import math

import pytest
from sage.rings.rational_field import QQ

from sage_dfasy.arithmetic.balls import Bounds, ball_polynomials, complex_balls, magnitude
from sage_dfasy.continuation.builtin import BuiltinEngine
from sage_dfasy.continuation.singular_points import singular_points
from sage_dfasy.errors import UnsupportedError
from sage_dfasy.operators.linear import DifferentialOperator
from sage_dfasy.singularity.circle import Circle, by_cauchy
from sage_dfasy.singularity.method import SingularityMethod
from tests.monomials import Monomial, sum_of, with_conjugates
from tests.truths import GAUSSIAN, share

BALLS, RING = complex_balls(128), ball_polynomials(128)


def derivatives(monomials, logarithm, count, offset=0):
    """Return the first derivatives in ``log(z)`` of a sum, on the plane cut along rays."""
    variable, total = RING([logarithm, 1]), RING.zero()
    for monomial in monomials:
        point, alpha, weight = (GAUSSIAN.ball(x, 128) for x in monomial.exact())
        local = -(1 - variable._exp_series(count) * ~point)._log_series(count)
        total += (local * alpha + variable * offset)._exp_series(count) * local**monomial.log * weight
    return [total[i] * math.factorial(i) for i in range(count)]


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
def test_bounds_carried_along_a_segment(monomials, offset, start, step, slack):
    """The logarithm of the growth is overestimated by at most the factor ``slack``."""
    ode, start, step = sum_of(monomials, offset).ode, BALLS(complex(start)), BALLS(complex(step))
    first = [magnitude(d) for d in derivatives(monomials, start, ode.order, offset)]
    bounds = Circle(singular_points(ode), QQ(1)).carry(first, start, step)
    last = derivatives(monomials, start + step, ode.order, offset)
    assert all(share(d, bound) <= 1 for d, bound in zip(last, bounds, strict=True))
    assert float((bounds[0] / first[0]).log() / (abs(last[0]) / first[0]).log()) < slack


def test_bounds_of_a_second_order_equation_are_attained():
    """Far from its singular point, the equation has a solution that is ``z^12`` to many digits."""
    ode = DifferentialOperator([[QQ(-144 * 10**20)], [0, 10**20, -1], [0, 0, 10**20, -1]])
    bounds = Circle(singular_points(ode), QQ(1)).carry([Bounds(1), Bounds(12)], BALLS(0), BALLS(1))
    assert all(0.5 < share(12**i * Bounds(12).exp(), bound) <= 1 + 1e-12 for i, bound in enumerate(bounds))


def test_first_bound_holds_all_along_the_segment():
    monomials, start = [Monomial(1, 6)], BALLS(-0.05, -1)
    first = [magnitude(derivatives(monomials, start, 1)[0])]
    (bound,) = Circle(singular_points(sum_of(monomials).ode), QQ(1)).carry(first, start, BALLS(0, 2))
    assert share(derivatives(monomials, BALLS(-0.05), 1)[0], bound) <= 1


def test_a_small_function_may_have_a_large_derivative():
    """The logarithm of ``z`` vanishes at the start, and its equation has next to no coefficients."""
    circle = Circle(singular_points(DifferentialOperator([[0], [10**9, -2], [0, 10**9, -1]])), QQ(1))
    bound, _ = circle.carry([Bounds(0), Bounds(1)], BALLS(0), BALLS(2))
    assert 2 < bound < 8


def test_segment_through_a_singular_point_is_refused():
    circle = Circle(singular_points(sum_of([Monomial(1, "1/2")]).ode), QQ(1))
    with pytest.raises(UnsupportedError, match="too close|too large"):
        circle.carry([Bounds(1)], BALLS(-1), BALLS(2))


def test_infinite_bound_is_refused():
    circle = Circle(singular_points(sum_of([Monomial(1, "1/2")]).ode), QQ(1))
    with pytest.raises(UnsupportedError, match="could not be bounded"):
        circle.carry([Bounds(1) / Bounds(0)], BALLS(-2), BALLS(1))


def test_cauchy_inequality_is_attained_by_powers():
    reach = QQ(1) / 3
    for k in range(5):
        assert 0.999 < share(Bounds(math.factorial(k)), by_cauchy(Bounds(reach**k), Bounds(reach), 5)[k]) <= 1


PICTURES = {
    "one cut": ([Monomial(1, "1/2")], 0),
    "negative cut": ([Monomial(-2, "-3/2", 1)], 0),
    "complex cut": ([Monomial((0, 1), ("1/2", 2))], 0),
    "conjugate cuts": (with_conjugates([Monomial(("3/5", "4/5"), "1/3")]), 0),
    "uneven cuts": ([Monomial(1, "1/2"), Monomial(("3/5", "4/5"), "1/2"), Monomial((0, 1), "1/2")], 0),
    "real and conjugate cuts": ([Monomial(-1, "1/2"), *with_conjugates([Monomial(("4/5", "3/5"), "1/2")])], 0),
    "pole outside": ([Monomial(1, "1/2"), Monomial((0, "-7/4"), 9)], 0),
    "poles": ([Monomial(1, 2), Monomial(-1, 1), Monomial(3, "1/2")], 0),
    "negative pole": ([Monomial("-1/100", 3)], -2),
    "complex pole": ([Monomial((-3, -4), 1)], 3),
}


@pytest.mark.parametrize("name", PICTURES)
def test_whole_circle_is_covered_from_true_bounds(name, monkeypatch):
    monomials, offset = PICTURES[name]
    sequence, calls, results, carry = sum_of(monomials, offset), [], [], Circle.carry

    def record(self, bounds, start, step):
        calls.append((bounds, start, step))
        results.append(carry(self, bounds, start, step))
        return results[-1]

    monkeypatch.setattr(Circle, "carry", record)
    method = SingularityMethod(sequence, sequence.ode, BuiltinEngine())
    bound = method.estimate(1, 53).remainders[-1]
    assert not any(result[0] > bound.constant for result in results)
    scale = -bound.growth.base.ball(128).log()

    for bounds, start, step in calls:
        values = derivatives(monomials, scale + start + step / 10**20, len(bounds), offset)
        assert all(share(value, size) <= 1 + 1e-15 for value, size in zip(values, bounds))

    arcs = [(complex(s + t / 2).imag, abs(complex(t)) / 2) for _, s, t in calls if s.real().is_zero()]
    arcs += [(-middle, half) for middle, half in arcs if sequence.is_real()]
    angles = [(k + 0.5) * cmath.pi / 100 for k in range(200)]
    assert all(any(abs(math.remainder(a - middle, 2 * math.pi)) <= half for middle, half in arcs) for a in angles)

    shares = [share(derivatives(monomials, scale + BALLS(0, a), 1, offset)[0], bound.constant) for a in angles]
    assert 1e-40 < max(shares) <= 1
