"""Algebraic numbers (Lemmas 1.6 and 1.7)."""

import pickle

import pytest
from hypothesis import given, settings
from hypothesis import strategies as st
from sage.rings.qqbar import AA, QQbar
from sage.rings.rational_field import QQ

from sage_dfasy.arithmetic import resultants
from sage_dfasy.arithmetic.algebraic import Algebraic
from sage_dfasy.arithmetic.balls import ball_polynomials
from sage_dfasy.arithmetic.comparisons import compare_real_parts
from sage_dfasy.errors import InputError
from tests.arithmetic.samples import BALLS, SQRT2, SQRT3, TINY, UNIT, root, x

POLYNOMIALS = [3 * x + 2, x**2 - 2, x**2 + x + 1, 5 * x**2 - 6 * x + 5, x**3 - x - 1, 2 * x**4 + 3]
numbers = st.sampled_from([number for polynomial in POLYNOMIALS for number in Algebraic.roots(polynomial)])


@pytest.mark.parametrize("centre, radius, count", [(0, 2, 2), (5, 1, 0)])
def test_disk_must_hold_one_root(centre, radius, count):
    with pytest.raises(InputError, match=f"holds {count} roots"):
        Algebraic.isolated(x**2 - 2, BALLS(centre).add_error(radius))


@given(numbers, numbers)
@settings(max_examples=25)
def test_operations_agree_with_balls_and_with_their_polynomials(first, second):
    a, b = first.ball(200), second.ball(200)
    for number, ball in [
        (first + second, a + b),
        (first * second, a * b),
        (first / second, a / b),
        (QQ(2) / 3 - 5 * first, QQ(2) / 3 - 5 * a),
        (first**-3, a**-3),
        (first ** (QQ(2) / 3), (a.log() * 2 / 3).exp()),
        (first ** (QQ(-1) / 2), (-a.log() / 2).exp()),
        (first.conjugate(), a.conjugate()),
        (first.real_part(), BALLS(a.real())),
        (first.imaginary_part(), BALLS(a.imag())),
        (first.modulus(), BALLS(abs(a))),
    ]:
        assert number.ball(200).overlaps(ball)
        assert ball_polynomials(200)(number.minpoly)(ball).contains_zero()
        assert resultants.irreducible_factors(number.minpoly) == [number.minpoly]


def test_negative_power_of_a_negative_number_is_principal():
    assert Algebraic.of(-4) ** (QQ(-1) / 2) == -UNIT / 2


def test_equality_is_exact():
    square = (SQRT2 + SQRT3) ** 2
    assert square == 5 + 2 * SQRT2 * SQRT3 and hash(square) == hash(5 + 2 * SQRT2 * SQRT3)
    assert square != square + TINY
    assert (SQRT2 * SQRT2).rational == 2 and SQRT2.rational is None
    assert (SQRT2 * SQRT2 - 2).is_zero() and not (SQRT2 * SQRT2 - 2 + TINY).is_zero()
    assert ((UNIT + SQRT2) * (SQRT2 - UNIT)).is_real() and not (SQRT2 + UNIT * TINY).is_real()
    with pytest.raises(ZeroDivisionError):
        (SQRT2 * SQRT2 - 2).inverse().ball(53)


@given(numbers)
@settings(max_examples=10)
def test_numbers_survive_pickling_and_sage(number):
    assert pickle.loads(pickle.dumps(number + 1)) == number + 1
    assert Algebraic.of(number.to_sage()) == number
    assert number.to_sage().parent() is (QQ if number.rational else AA if number.is_real() else QQbar)


def test_real_part_of_a_number_of_high_degree():
    part = (root(x**3 - 2, 1) + UNIT).real_part()
    assert part.minpoly == x**3 - 2


def test_a_real_part_ties_with_its_number_without_a_polynomial_of_its_own():
    number = Algebraic.roots(x**30 + x + 3)[-1]
    part = number.real_part() - 3
    assert [compare_real_parts(part, number - k) for k in (2, 3, 4)] == [-1, 0, 1]
    assert compare_real_parts(number.conjugate() - 3, part) == 0 and "minpoly" not in vars(part)
