"""Polynomials in shifts (Lemma 2.10)."""

from math import comb, factorial

import pytest
from sage.rings.rational_field import QQ

from sage_dfasy.operators.closure import polynomial_sequence
from sage_dfasy.operators.rational import exact_formula
from sage_dfasy.operators.terms import ExactSequence
from tests.operators.samples import APERY, CATALAN, COMPLEX, FACTORIAL, FIBONACCI, n


def test_cassini_is_proved():
    cassini = polynomial_sequence([(1, [(FIBONACCI, -1), (FIBONACCI, 1)]), (-1, [(FIBONACCI, 0)] * 2)], 3)
    assert (cassini.offset, cassini.recurrence.order) == (1, 1)
    assert exact_formula(cassini).terms == [(-1, 0, 1)]


def test_an_identity_gives_the_zero_sequence():
    zero = polynomial_sequence([(n + 2, [(CATALAN, 1)]), (-4 * n - 2, [(CATALAN, 0)])], 0)
    assert zero.terms(0, 5) == [0] * 5


@pytest.mark.parametrize("first", [APERY, COMPLEX, ExactSequence(CATALAN.recurrence, 0, [4, 4, 4, 4, 4, 4])])
def test_closure_matches_the_terms(first):
    monomials = [(1 / (n - 2), [(first, -1), (first, 1)]), (QQ(-1) / 2, [(FACTORIAL, 2), (CATALAN, 0)]), (n, [])]
    result = polynomial_sequence(monomials, 6)
    assert result.offset == 3
    assert result.terms(3, 40) == [
        first.term(k - 1) * first.term(k + 1) / (k - 2) - QQ(factorial(k + 2) * comb(2 * k, k)) / (2 * k + 2) + k
        for k in range(3, 40)
    ]
    assert polynomial_sequence(monomials, result.recurrence.order - 1) is None
