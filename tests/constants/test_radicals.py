"""Both spellings of an algebraic number have its value."""

import pytest
from hypothesis import given, settings
from hypothesis import strategies as st
from sage.rings.rational_field import QQ

from sage_dfasy.arithmetic.algebraic import Algebraic
from sage_dfasy.arithmetic.balls import polynomials
from sage_dfasy.constants.radicals import by_radicals
from sage_dfasy.output.closed_forms import write_product
from sage_dfasy.output.symbolic import to_symbolic
from sage_dfasy.output.text import to_text
from tests.handmade import root

x = polynomials(QQ).gen()


@settings(derandomize=True, max_examples=25, deadline=None)
@given(st.lists(st.integers(-9, 9), min_size=2, max_size=3), st.integers(1, 9), st.integers(1, 4))
def test_radicals_pick_the_right_root(lower, leading, index):
    for irreducible, _ in x.parent()([*lower, leading])(x**index).factor():
        for number in Algebraic.roots(irreducible):
            for product in (by_radicals(number), by_radicals(number, factored=False)):
                assert product.ball(100).overlaps(number.ball(100))
                assert abs(complex(to_symbolic(write_product(product)).n()) - complex(number)) < 1e-9


@pytest.mark.parametrize(
    "minpoly, near, factored, plain",
    [
        ([-54, 0, 0, 1], 4, "3*2^(1/3)", "54^(1/3)"),
        ([1, 0, 0, 2], -1, "-1/2^(1/3)", "-(1/2)^(1/3)"),
        ([-1, 0, 2], 1, "1/sqrt(2)", "sqrt(2)/2"),
        ([-1, -2, 1], -1, "-(sqrt(2) - 1)", "1 - sqrt(2)"),
        ([-1, 0, -1, 0, 1], 1, "sqrt(1 + sqrt(5))/sqrt(2)", "sqrt((1 + sqrt(5))/2)"),
        ([1, 1, 1], 1j, "e^(2*I*pi/3)", "(-1 + sqrt(3)*I)/2"),
        ([4, -2, 1], 2j, "1 + sqrt(3)*I", "1 + sqrt(3)*I"),
        ([4, -2, 1], -2j, "1 - sqrt(3)*I", "1 - sqrt(3)*I"),
        ([1, 0, 6, 0, 1], 2j, "(1 + sqrt(2))*I", "[root of x^4 + 6*x^2 + 1"),
        ([-(10007**2) * 101, 0, 1], 1, "10007*sqrt(101)", "10007*sqrt(101)"),
    ],
)
def test_the_two_spellings(minpoly, near, factored, plain):
    number = root(minpoly, near)
    assert to_text(write_product(by_radicals(number))) == factored
    assert to_text(write_product(by_radicals(number, factored=False))).partition(" near")[0] == plain
