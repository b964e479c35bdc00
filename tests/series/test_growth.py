"""Products and phases of growths."""

from sage.rings.rational_field import QQ

from sage_dfasy.series.growth import Growth
from tests.series.test_ratios import HALF, THIRD, UNIT
from tests.truths import growth


def test_a_product_has_the_product_of_the_values():
    first = growth(1 + UNIT, THIRD, 1, HALF, [(2, HALF), (UNIT, THIRD)])
    second = growth(-3, UNIT, 2, -2, [(1, 2 * THIRD), (-4, HALF)])
    product = Growth.product([first, second, first])
    assert [exponent for _, exponent in product.stretch] == [2 * THIRD, THIRD]
    assert product(7, 80).overlaps(first(7, 80) ** 2 * second(7, 80)) and product(7, 80).accuracy() > 60
    assert Growth.product([]) == growth()


def test_only_a_root_of_unity_has_a_turn():
    assert growth(2 * UNIT, HALF, stretch=[(1, HALF)]).turn() == QQ(1) / 4
    assert all(g.turn() is None for g in (growth(3 + 4 * UNIT), growth(1, UNIT), growth(stretch=[(UNIT, HALF)])))
