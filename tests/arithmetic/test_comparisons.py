"""Arguments, moduli and real parts (Lemmas 1.9 and 1.10)."""

from fractions import Fraction

import pytest
from sage.rings.rational_field import QQ

from sage_dfasy.arithmetic import balls
from sage_dfasy.arithmetic.algebraic import ZERO
from sage_dfasy.arithmetic.comparisons import compare_moduli, compare_real_parts, relative_turn
from tests.arithmetic.samples import SQRT2, SQRT3, TINY, UNIT, root, x


@pytest.mark.parametrize(
    "first, second",
    [
        (root(x**12 - x - 1, 1j), root(x**12 - x - 1, -1j)),
        (root(x**7 - 3, 1j), root(x**7 - 3, 1)),
        ((3 + 4 * UNIT) / 5, (5 + 12 * UNIT) / 13),
        (1 + SQRT2 * UNIT, -SQRT3),
    ],
)
def test_moduli_tie_only_if_they_are_equal(first, second):
    assert compare_moduli(first, second) == 0
    assert compare_moduli(first, second * (1 + TINY)) == -1
    assert compare_moduli(first.modulus(), second * (1 - TINY)) == 1


def test_real_parts_tie_only_if_they_are_equal():
    first, second = SQRT2 + UNIT, SQRT2 - SQRT3 * UNIT
    assert [compare_real_parts(first, second + gap) for gap in (-TINY, 0, TINY)] == [1, 0, -1]
    assert compare_real_parts(root(x**4 + 3 * x**2 + 1, 2j), ZERO) == 0


def test_turns_are_proved():
    fifth = root(x**5 - 2, -1 - 1j)
    assert (fifth.turn(), (-SQRT2).turn(), SQRT2.turn()) == (QQ(-2) / 5, QQ(1) / 2, 0)
    assert (3 + 4 * UNIT).turn() is None and (UNIT + TINY).turn() is None
    assert relative_turn(UNIT * fifth, fifth) == QQ(1) / 4
    assert relative_turn((UNIT + TINY) * fifth, fifth) is None


def test_a_wrong_guess_gives_no_turn(monkeypatch):
    """Each fifth passes the exact test, so only balls can reject the wrong one."""
    fifth = root(x**5 - 2, -1 - 1j)
    monkeypatch.setattr(balls, "Fraction", lambda _: Fraction(1, 5))
    assert fifth.turn() is None and relative_turn(fifth, root(x**5 - 2, 1)) is None
