"""Ratios of growths (Lemmas 3.1 to 3.3), against values at many points."""

import pytest
from sage.rings.qqbar import QQbar
from sage.rings.rational_field import QQ

from sage_dfasy.arithmetic.balls import Bounds, is_finite, real_balls
from sage_dfasy.series.ratios import Ratio
from tests.truths import growth, share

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
def test_the_monotonicity_constant_covers_every_rise(name):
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


@every_hump
def test_a_precise_ratio_has_the_bits_of_its_argument(name):
    reference = growth(-2, THIRD, 1, stretch=[(1, THIRD)])
    found = Ratio(HUMPS[name], reference).precisely(real_balls(200)(10**9))
    assert found.overlaps(abs(HUMPS[name](10**9, 200) / reference(10**9, 200))) and found.accuracy() > 150
