"""Connection matrices and norms of the built-in engine, against closed forms."""

import math

import pytest
from hypothesis import assume, example, given, settings
from hypothesis import strategies as st
from sage.rings.rational_field import QQ

from sage_dfasy import PRecursiveSequence
from sage_dfasy.arithmetic.balls import Bounds, dyadic
from sage_dfasy.continuation import paths
from sage_dfasy.continuation.singular_points import singular_points
from sage_dfasy.operators.linear import DifferentialOperator
from tests.continuation.closed_forms import (
    PREC,
    annihilator,
    assert_encloses,
    balls,
    coordinates,
    engine,
    expected_coordinates,
    fractions,
    half,
    labelled,
    second_gauss_solution,
    taylor_terms,
    third,
    z,
)


def gauss(a, b, c, point=1):
    """Return the operator of ``2F1(a, b; c; z/point)``."""
    return DifferentialOperator([[-a * b], [c * point, -(a + b + 1)], z * (point - z)])


def gauss_coordinates(a, b, c, point):
    (singular,) = singular_points(gauss(a, b, c, point))
    sequence = PRecursiveSequence([(z + a) * (z + b), -point * (z + c) * (z + 1)], [1])
    return singular, coordinates(sequence, singular, paths.plan(singular, [singular]))


def gamma(value):
    return balls(value).gamma()


def rgamma(value):
    return balls(value).rgamma()


points = st.sampled_from([QQ(1), QQ(-2), QQ(3) / 7, QQ(10) ** 30, -(QQ(10) ** -400)])


@settings(max_examples=30)
@given(fractions(-3, 3, 4), fractions(-3, 3, 3), fractions(-2, 4, 5), points)
def test_connection_formula_of_gauss(a, b, c, point):
    excess = c - a - b
    assume(not excess.is_integer() and not (c.is_integer() and c <= 0))
    singular, values = gauss_coordinates(a, b, c, point)
    expected = {
        (0, 0): gamma(c) * gamma(excess) * rgamma(c - a) * rgamma(c - b),
        (excess, 0): gamma(c) * gamma(-excess) * rgamma(a) * rgamma(b),
    }
    assert_encloses(values, [expected[label] for label in labelled(singular)])


@pytest.mark.parametrize("gap", [0, 1, 4])
@pytest.mark.parametrize("a, b, point", [(half, half, 1), (third, 7 * half, -5), (-third, half / 2, third)])
def test_logarithmic_connection_formula_of_gauss(a, b, point, gap):
    c = a + b + gap
    singular, values = gauss_coordinates(a, b, c, point)
    slope = -((-1) ** gap) * gamma(c) * rgamma(a) * rgamma(b) / math.factorial(gap)
    digammas = balls(a + gap).psi() + balls(b + gap).psi() - balls(1).psi() - balls(gap + 1).psi()
    first = gamma(c) * gamma(gap) * rgamma(a + gap) * rgamma(b + gap) if gap else None
    expected = {(0, 0): first, (0, 1): slope} | {(gap, 0): slope * digammas}
    assert_encloses(values, [expected[label] for label in labelled(singular)])
    assert singular.branches and not singular.is_apparent and singular.families[0].first_singular_index == gap


@pytest.mark.parametrize("square", [-4, 2])
def test_algebraic_exponents(square):
    # The solution cosh(s*log(1 - z)) + sinh(s*log(1 - z))/s, where s^2 = square.
    rows = [[-square], z - 1, (1 - z) ** 2]
    (singular,) = singular_points(DifferentialOperator(rows))
    exponents = [family.exponent.ball(PREC) for family in singular.families]
    assert all((s**2).overlaps(balls(square)) for s in exponents) and not exponents[0].overlaps(exponents[1])
    values = coordinates(PRecursiveSequence.from_ode(rows, [1, -1]), singular, paths.plan(singular, [singular]))
    assert_encloses(values, [(1 + 1 / s) / 2 for s in exponents])


@pytest.mark.parametrize("polynomial", [1 - z - z**2, 1 + z**2, 1 - z + 3 * z**7, 1 - z**6], ids=str)
def test_algebraic_points(polynomial):
    rows = [polynomial.derivative(), 3 * polynomial]  # for polynomial^(-1/3)
    sequence, found = PRecursiveSequence.from_ode(rows, [1]), singular_points(DifferentialOperator(rows))
    assert len(found) == polynomial.degree()
    for singular in found:
        cuts = [other for other in found if not (other.point / singular.point).is_real() or other is singular]
        point = singular.point.ball(PREC)
        factors = [(1 - point / other.point.ball(PREC)) ** -third for other in found if other is not singular]
        assert_encloses(coordinates(sequence, singular, paths.plan(singular, cuts)), [math.prod(factors)])


@pytest.mark.parametrize("offset", [-3, 0, 5])
@pytest.mark.parametrize("point", [0.5 + 0j, -0.25 + 0j, 0.125 - 0.25j])
def test_initial_values_of_a_laurent_series(offset, point):
    # z^offset * (1 - 4*z)^(-1/2), with an operator of order 2
    sequence = PRecursiveSequence([4 * (z - offset) + 2, -(z - offset + 1)], [1], offset=offset)
    first, zeroth = z * (1 - 4 * z), -offset * (1 - 4 * z) - 2 * z
    (singular,) = singular_points(DifferentialOperator([zeroth.derivative(), zeroth + first.derivative(), first]))
    at = paths.ball(point, PREC)
    value = (at / 4) ** offset * (1 - at) ** -half
    initial = engine.initial_values(sequence._exact, singular, point, 100).change_ring(balls).list()
    assert_encloses(initial, [value, value * (offset / at + half / (1 - at))], 85)


summand = st.tuples(
    st.sampled_from([QQ(1), QQ(-1), half, QQ(9) / 8, QQ(-3)]),
    st.sampled_from([half, -third, 7 * third, -5 * half, QQ(1), QQ(2)]),
    st.integers(0, 1),
)


@settings(max_examples=10)
@given(st.lists(summand, min_size=2, max_size=2, unique_by=lambda s: s[0]))
@example([(half, half, 0), (QQ(1), -third, 2)])
@example([(half, third, 0), (QQ(1), QQ(0), 1), (QQ(-1), half, 0)])
@example([(QQ(1), half, 0), (1 + QQ(10) ** -6, third, 0)])
def test_sums_of_powers_and_logarithms(summands):
    rows = annihilator(summands)
    sequence = PRecursiveSequence.from_ode(rows, taylor_terms(summands, 25))
    points_of_summands = [point for point, _, _ in summands]
    for singular in singular_points(DifferentialOperator(rows)):
        assert singular.is_apparent == (singular.point.rational not in points_of_summands)
        if not singular.is_apparent:
            path = paths.plan(singular, [singular])
            side = 1 if sum(point.imag for point in path) > 0 else -1
            assert_encloses(coordinates(sequence, singular, path, 160), expected_coordinates(summands, singular, side))


@pytest.mark.parametrize("part", [0.01, 0.4, 0.7])
@pytest.mark.parametrize("a, b", [(half, half), (third, 7 * half), (-5 * third, half)])
def test_norms_of_a_logarithmic_basis(a, b, part):
    (singular,) = singular_points(gauss(a, b, a + b, -3))
    reach, terms = Bounds(dyadic(part)), second_gauss_solution(a, b, 0)[2]
    plain = sum(Bounds(abs(entry[1])) * reach**k for k, entry in enumerate(terms))
    mixed = sum(Bounds(abs(entry[0])) * reach**k for k, entry in enumerate(terms))
    assert labelled(singular) == [(0, 0), (0, 1)]
    for bound, true in zip(engine.norms(singular, reach), [plain, plain + mixed]):
        assert not bound < true and bound < 2 * true
