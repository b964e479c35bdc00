"""Absorption (Lemmas 3.4 and 3.5), against values at many points."""

from dataclasses import replace

import pytest
from hypothesis import given, settings
from hypothesis import strategies as st
from sage.rings.qqbar import QQbar
from sage.rings.rational_field import QQ

from sage_dfasy.arithmetic.balls import Bounds, ball_polynomials, complex_balls, is_finite
from sage_dfasy.errors import PrecisionError
from sage_dfasy.series.absorption import Absorber, majorant_bound
from sage_dfasy.series.estimates import Remainder, Series
from tests.series.test_ratios import HALF, HUMPS, ONE, UNIT, every_hump, values
from tests.truths import growth, series_at, share


def series(scale, *rows, ramification=1):
    return Series(scale, ramification, tuple(ball_polynomials(80)(list(row)) for row in rows))


def supremum(items, reference, start):
    return Absorber(items, reference).supremum(start)


def used(items, reference, start, indices, remainders=()):
    """Return the largest part of the bound that is used at these indices."""
    bound = Absorber(items, reference, remainders).supremum(start)
    assert is_finite(bound)
    sizes = (
        abs(sum((series_at(item, index, 80) for item in items), complex_balls(80).zero()))
        + sum(r.constant * abs(r.growth(index, 80)) for r in remainders)
        for index in indices
    )
    return max(share(size, bound * reference(index, 80)) for size, index in zip(sizes, indices))


@every_hump
def test_the_top_of_a_hump_is_found(name):
    assert 0.8 < used([series(HUMPS[name], [1, -3])], ONE, 4, range(4, 160)) <= 1
    assert 0.8 < used([], ONE, 4, range(4, 160), [Remainder(Bounds(3), HUMPS[name])]) <= 1


@pytest.mark.parametrize(
    ("item", "reference"),
    [
        (series(ONE, [1, -5]), ONE),  # at infinity
        (series(ONE, [1, 5]), ONE),  # at the start
        (series(ONE, [1, 20, -100]), ONE),  # in between
        (series(ONE, [0, 0, 0, 1, 9, -40], ramification=2), growth(1, -3 * HALF)),
        (series(growth(4), [0, 7], [0, 0, 50], [0, 1, -9]), growth(4, -1, 2)),
    ],
)
def test_the_supremum_is_within_a_percent(item, reference):
    assert 0.99 < used([item], reference, 3, [*range(3, 80), 10**3, 10**6, 10**100]) <= 1


def test_phases_that_are_roots_of_unity_may_cancel():
    items = [series(growth(2 * UNIT), [1 + complex_balls(80)(0, 1)])]
    items.append(items[0].conjugate())
    assert supremum(items, growth(2), 2) < QQ(201) / 100  # the triangle inequality gives 2.83
    assert 0.99 < used(items, growth(2), 2, range(2, 6)) <= 1


def test_each_residue_class_has_its_own_phase():
    root = QQbar.zeta(5)
    for target in range(5):
        items = [series(growth(root**k), [complex_balls(80)(root ** (-k * target))]) for k in (0, 1, 3)]
        assert 0.99 < used(items, ONE, 2, range(2, 7)) <= 1


@pytest.mark.parametrize(
    "other",
    [
        growth((3 + 4 * UNIT) / 5),
        growth(1, UNIT),
        growth(stretch=[(UNIT, HALF)]),
        growth((1 + UNIT / 10**15) / (1 - UNIT / 10**15)),
    ],
)
def test_other_phases_do_not_cancel(other):
    assert 2 <= supremum([series(ONE, [1]), series(other, [-1])], ONE, 2) < QQ(201) / 100


def test_a_ball_that_contains_zero_is_not_dropped():
    doubt = complex_balls(80)(0).add_error(QQ(1) / 8)
    assert supremum([series(ONE, [doubt])], ONE, 2) >= QQ(1) / 8
    with pytest.raises(PrecisionError):
        supremum([series(ONE, [doubt, 1])], growth(1, -1), 2)


@pytest.mark.parametrize("scale", [growth(log=1), growth(1, QQ(10) ** -9), growth(1 + QQ(10) ** -30, -50)])
def test_an_unbounded_quotient_is_refused(scale):
    with pytest.raises(PrecisionError):
        supremum([series(scale, [1])], ONE, 2)
    with pytest.raises(PrecisionError):
        Absorber([], ONE, [Remainder(Bounds(1), scale)]).supremum(2)


@pytest.mark.parametrize("bad", ["nan", "inf"])
def test_a_ball_that_is_not_finite_is_refused(bad):
    with pytest.raises(PrecisionError):
        supremum([series(ONE, [1]), series(growth(HALF), [1, Bounds(bad)])], ONE, 2)
    with pytest.raises(PrecisionError):
        Absorber([series(ONE, [1])], ONE, [Remainder(Bounds(bad), growth(HALF))]).supremum(2, Bounds(5))


def test_a_floor_does_not_lower_the_bound():
    items = [series(HUMPS["power against base"], [1])]
    assert Absorber(items, ONE).supremum(2, Bounds(10) ** 30) >= max(values(items[0].growth, [47]))


_rows = st.lists(st.lists(st.integers(-9, 9), min_size=1, max_size=4), min_size=1, max_size=2)
_bases = st.sampled_from([1, -1, UNIT, QQbar.zeta(3), QQ(-4) / 5, (3 + 4 * UNIT) / 5])


@settings(max_examples=25)
@given(st.lists(st.tuples(_bases, st.sampled_from([0, -HALF, UNIT]), _rows, st.integers(1, 3)), max_size=3))
def test_random_sums_stay_below_their_bound(parts):
    items = [series(growth(base, power), *rows, ramification=step) for base, power, rows, step in parts]
    items.append(series(ONE, [1]))
    assert used(items, replace(ONE, log=1), 2, [*range(2, 16), 101, 1002, 10**6]) <= 1


@every_hump
def test_the_majorant_bound_covers_a_hump(name):
    item = series(HUMPS[name], [0, 1, -3], [0, 0, 2], ramification=2)
    bound = majorant_bound([item], ONE, 4)
    assert is_finite(bound) and all(share(series_at(item, index, 80), bound) <= 1 for index in range(4, 160))


def test_the_majorant_bound_is_attained_by_positive_decreasing_terms():
    items = [series(ONE, [1, 2, 3]), series(growth(HALF), [0], [0, 5])]
    assert 0.999 < share(sum(series_at(item, 4, 80) for item in items), majorant_bound(items, ONE, 4)) <= 1
