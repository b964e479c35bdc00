"""Ratios of growths and folding (docs/proofs/sharpening.md), against values at many points."""

from dataclasses import replace

import pytest
from hypothesis import given, settings
from hypothesis import strategies as st
from sage.rings.qqbar import QQbar
from sage.rings.rational_field import QQ

from sage_dfasy.arithmetic.balls import Bounds, ball_polynomials, complex_balls, is_finite
from sage_dfasy.errors import PrecisionError
from sage_dfasy.series.absorption import Absorber
from sage_dfasy.series.estimates import Remainder, Series
from sage_dfasy.series.ratios import Ratio
from tests.truths import growth, series_at, share

HALF, THIRD = QQ(1) / 2, QQ(1) / 3
UNIT = QQbar(-1).sqrt()
ONE = growth()

# Each has a late maximum, or dips before it rises.
HUMPS = {
    "power against base": growth(QQ(9) / 10, 5),
    "base against factorial": growth(30, factorial=-1),
    "base against Stirling": growth(30, factorial=-1, stirling=True),
    "stretch against base": growth(QQ(3) / 4, stretch=[(4, HALF)]),
    "two stretches": growth(stretch=[(-1, 2 * THIRD), (7, THIRD)]),
    "log against power": growth(1, -HALF, 2),
    "dip": growth(HALF, -9, stretch=[(12, HALF)]),
    "complex": growth((3 + 4 * UNIT) / 6, 4 + 3 * UNIT, stretch=[(9 * UNIT, HALF)]),
}
every_hump = pytest.mark.parametrize("name", HUMPS)


def series(scale, *rows, ramification=1):
    return Series(scale, ramification, tuple(ball_polynomials(80)(list(row)) for row in rows))


def supremum(items, reference, start):
    return Absorber(items, reference).supremum(start)


def values(scale, indices):
    return [abs(scale(index, 53)) for index in indices]


@every_hump
def test_a_ratio_is_the_modulus_of_the_quotient(name):
    reference = growth(-2, THIRD, 1, stretch=[(1, HALF)])
    for index in (2, 3, 50):
        truth = abs(HUMPS[name](index, 53) / reference(index, 53))
        found = Ratio(HUMPS[name], reference)(index)
        assert found.overlaps(truth) and found.accuracy() > 25
        assert Ratio(HUMPS[name], reference).times(2, -1)(index).overlaps(truth * index**2 / Bounds(index).log())


@every_hump
def test_a_decrease_is_claimed_only_after_the_last_maximum_and_soon_after(name):
    ratio, sizes = Ratio(HUMPS[name], ONE), values(HUMPS[name], range(2, 160))
    peak = 3 + max(k for k in range(len(sizes) - 1) if sizes[k + 1] > sizes[k])
    first = next(index for index in range(2, 160) if ratio.decreases_from(index))
    assert peak <= first <= (2.2 * peak if name == "dip" else peak + 1)


@every_hump
def test_the_rebound_covers_every_rise(name):
    ratio, sizes = Ratio(HUMPS[name], ONE), values(HUMPS[name], range(2, 160))
    for start in (2, 5, 20):
        lowest, rise = sizes[start - 2], Bounds.one()
        for size in sizes[start - 2 :]:
            lowest = lowest.min(size)
            rise = rise.max(size / lowest)
        bound = ratio.monotonicity_constant(start)
        assert share(rise, bound) <= 1
        if name in ("power against base", "log against power", "complex"):  # the others have large pieces that cancel
            assert bound.log() <= 3 * rise.log() + 1
    assert ratio.monotonicity_constant(400) == 1


def test_a_deep_dip_does_not_offset_the_rise_after_it():
    scale = growth(1, 1, -8, stretch=[(QQ(-1) / 500, HALF)])
    low, high = values(scale, [6000, 90_000])
    assert 1 < high / low <= Ratio(scale, ONE).monotonicity_constant(2)


@every_hump
def test_an_interval_encloses_the_values_in_it(name):
    ratio = Ratio(HUMPS[name], ONE)
    for low, high in ((2, 3), (2, 90), (20, 60), (150, 155)):
        enclosure = ratio.over(Bounds(low), Bounds(high))
        assert is_finite(enclosure)
        assert all(enclosure.overlaps(size) for size in values(HUMPS[name], range(low, high + 1)))
    assert not is_finite(ratio.over(Bounds(2), None))
    assert ratio.over(Bounds(400), None).contains_zero()


def test_boundedness_is_decided_exactly():
    tiny = QQ(10) ** -60
    assert not Ratio(growth(1 + tiny, -100), ONE).is_bounded()
    assert Ratio(growth(1 - tiny, 100), ONE).is_bounded()
    assert not Ratio(growth(QQbar(2).sqrt(), tiny + UNIT), growth(1 + UNIT)).is_bounded()
    assert Ratio(growth(QQbar(2).sqrt(), UNIT), growth(1 + UNIT)).monotonicity_constant(2) == 1
    assert not Ratio(growth(log=1), ONE).is_bounded()


def used(items, reference, start, indices, remainders=()):
    """Return the largest part of the folded bound that is used at these indices."""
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
