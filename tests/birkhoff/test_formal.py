"""Formal solutions: their growths and their coefficients."""

import pytest
from sage.rings.rational_field import QQ

from sage_dfasy.birkhoff.formal import families
from sage_dfasy.birkhoff.method import RecurrenceMethod
from sage_dfasy.errors import UnsupportedError
from sage_dfasy.operators.linear import Recurrence
from tests.truths import RECURRENCES, growth, n, named

HALF = QQ(1) / 2


@pytest.mark.parametrize(
    ("name", "growths"),
    [
        ("catalan", [growth(4, -3 * HALF)]),
        ("motzkin", [growth(3, -3 * HALF), growth(-1, -3 * HALF)]),
        ("involutions", [growth(s, -HALF / 2, factorial=HALF, stretch=[(s, HALF)]) for s in (1, -1)]),
        ("laguerre", [growth(1, -HALF / 2, stretch=[(c, HALF)]) for c in (2, -2)]),
        ("two slopes", [growth(2, -3 * HALF, factorial=1), growth(HALF, HALF, factorial=-1)]),
        ("derangements", [growth(1, 0, factorial=1), growth(-1, -1)]),
    ],
)
def test_known_growths(name, growths):
    assert [member.growth for member in RecurrenceMethod(named(name)).members] == growths


def test_complex_powers_come_as_a_conjugate_pair():
    first, second = RecurrenceMethod(named("complex powers")).members
    assert first.growth.power.minpoly.list() == [1, 0, 1]
    assert second.growth == first.growth.conjugate() != first.growth
    assert (first.conjugate_of, second.conjugate_of) == (None, 0)


def test_the_coefficients_for_the_catalan_numbers():
    [family] = families(Recurrence(RECURRENCES["catalan"]))
    assert family.solutions(4) == [[[1], [QQ(-9) / 8], [QQ(145) / 128], [QQ(-1155) / 1024]]]


def test_the_harmonic_numbers_are_a_formal_solution():
    [family] = families(Recurrence(RECURRENCES["harmonic"]))
    constant, harmonic = family.solutions(5)
    assert constant == [[1], [], [], [], []]
    assert harmonic == [[0, 1], [HALF], [QQ(-1) / 12], [], [QQ(1) / 120]]


def test_a_huge_gap_between_exponents_is_refused():
    with pytest.raises(UnsupportedError, match="differ by more than"):
        families(Recurrence([n + 1000, -2 * n - 1000, n]))
