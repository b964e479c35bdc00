"""Balls as decimals."""

from fractions import Fraction

from hypothesis import given, settings
from hypothesis import strategies as st
from sage.rings.rational_field import QQ

from sage_dfasy.arithmetic import decimals
from tests.handmade import R


@settings(max_examples=150)
@given(st.fractions(), st.integers(-400, 400), st.integers(0, 120), st.integers(1, 40))
def test_decimals_round_outward_and_tightly(value, place, accuracy, digits):
    centre = QQ(value.numerator) / value.denominator * QQ(10) ** place
    ball = R(centre).add_error(abs(R(centre)) >> accuracy)
    low, high = (Fraction(str(end.exact_rational())) for end in (ball.lower(), ball.upper()))
    slack = abs(high) / 2**98  # the ends themselves are rounded outward
    for disk in (decimals.disk(ball, digits), decimals.short_disk(ball, digits), decimals.full_disk(ball)):
        assert Fraction(disk.re) - Fraction(disk.rad) <= low + slack
        assert high - slack <= Fraction(disk.re) + Fraction(disk.rad)
    assert ball.contains_zero() or abs(Fraction(disk.re)) > 0
    top = R(abs(centre)).upper()
    exact = Fraction(str(top.exact_rational()))
    assert exact <= Fraction(decimals.upper_decimal(R(top), digits)) <= exact * (1 + Fraction(20, 10**digits))
