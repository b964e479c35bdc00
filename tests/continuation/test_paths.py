"""Paths, the branches that they reach, and their checks (Lemma 5.4, Lemma 5.6)."""

import pytest
from hypothesis import given
from sage.rings.rational_field import QQ

from sage_dfasy import PRecursiveSequence
from sage_dfasy.continuation import paths
from sage_dfasy.continuation.singular_points import singular_points
from sage_dfasy.errors import UnsupportedError
from sage_dfasy.operators.linear import DifferentialOperator
from tests.continuation.closed_forms import (
    annihilator,
    assert_encloses,
    balls,
    complex_numbers,
    coordinates,
    expected_coordinates,
    fractions,
    half,
    i,
    power_product,
    taylor_terms,
    third,
    z,
)


@pytest.mark.parametrize("side", [1, -1])
def test_the_side_of_a_detour_decides_the_branch(side):
    summands = [(half, third, 1), (QQ(1), half, 0)]
    rows = annihilator(summands)
    sequence = PRecursiveSequence.from_ode(rows, taylor_terms(summands, 25))
    (singular,) = [singular for singular in singular_points(DifferentialOperator(rows)) if singular.point.rational == 1]
    path = paths.plan(singular, [singular])
    path = [complex(point.real, side * abs(point.imag)) for point in path]
    values = coordinates(sequence, singular, path, 160)
    assert_encloses(values, expected_coordinates(summands, singular, side))
    assert not all(a.overlaps(b) for a, b in zip(values, expected_coordinates(summands, singular, -side)))


@pytest.mark.parametrize("height", [QQ(1) / 4, QQ(1) / 50, QQ(1) / 5000])
def test_a_path_stays_between_two_cuts_and_goes_around_a_pole(height):
    pair = ((z - half / 2) ** 2 + height**2) / (half**4 + height**2)
    rows = power_product([(1 - z, half), (pair, third), (1 - 2 * z, -1)])
    found = singular_points(DifferentialOperator(rows))
    path = paths.plan(found[-1], [singular for singular in found if singular.branches])
    assert any(point.imag for point in path)
    values = coordinates(PRecursiveSequence.from_ode(rows, [1]), found[-1], path)
    assert_encloses(values, [-(balls(pair(1)) ** third)])


@given(complex_numbers, complex_numbers, fractions(0, 1, 8))
def test_a_polygon_through_a_root_is_refused(start, end, part):
    with pytest.raises(UnsupportedError, match="too close"):
        paths.check_polygon([balls(9), start, end], [balls(-9), start + part * (end - start)])


@pytest.mark.parametrize("root", [balls(half, 2**-60), balls(half, -(2**-60)), balls(-(2**-60)), 1 + balls(2**-60)])
def test_a_polygon_must_miss_a_root_wherever_its_vertices_lie_in_their_balls(root):
    paths.check_polygon([balls(0), balls(1)], [root])
    with pytest.raises(UnsupportedError, match="too close"):
        paths.check_polygon([balls(0).add_error(half**50), balls(1).add_error(half**50)], [root])


def test_a_radial_segment_avoids_the_roots_and_the_cut_of_the_logarithm():
    paths.check_radial_segment(i - 1, [balls(-1), 2 * i - 2])
    with pytest.raises(UnsupportedError, match="too close"):
        paths.check_radial_segment(2 * i - 2, [i - 1])
    for end in (balls(0), balls(-1), balls(-1, 2**-60).add_error(half**50)):
        with pytest.raises(UnsupportedError, match="cut of the logarithm"):
            paths.check_radial_segment(end, [])


def test_no_path_reaches_a_point_on_a_cut():
    found = singular_points(DifferentialOperator(power_product([(1 - z, half), (1 - 2 * z, third)])))
    with pytest.raises(UnsupportedError, match="no path"):
        paths.plan(found[1], found)
