"""Recurrences from terms alone."""

import random
from math import factorial

import pytest
from sage.rings.integer_ring import ZZ
from sage.rings.rational_field import QQ

from sage_dfasy.arithmetic.fields import RATIONALS
from sage_dfasy.errors import InputError
from sage_dfasy.operators.guessers import guess_sequence
from tests.operators.samples import (
    APERY,
    CATALAN,
    COMPLEX,
    FIBONACCI,
    MOTZKIN,
    SPARSE,
)


def guess(terms, offset=0):
    return guess_sequence(terms, offset, RATIONALS)


@pytest.mark.parametrize(
    ("sequence", "count"),
    [(FIBONACCI, 8), (CATALAN, 8), (MOTZKIN, 11), (APERY, 17), (APERY, 700), (COMPLEX, 14), (SPARSE, 28)],
)
def test_guesses_predict_further_terms(sequence, count):
    found = guess_sequence(sequence.terms(0, count), 0, sequence.field)
    assert found.recurrence.coefficients == sequence.recurrence.coefficients
    assert found.terms(0, count + 30) == sequence.terms(0, count + 30)


@pytest.mark.parametrize(
    ("terms", "count"),
    [
        ([0] * 30 + CATALAN.terms(0, 40), 40),
        ([term for c in CATALAN.terms(0, 40) for term in (c, 0)], 16),
        ([term for c in APERY.terms(0, 40) for term in (0, c)], 40),
        ([7, -3, 11] + MOTZKIN.terms(3, 60), 16),
        ([5] * 8 + APERY.terms(8, 90), 30),
        ([1, 4, 6, 4, 1] + [0] * 30, 12),
        ([0] * 30, 5),
        ([3] * 30, 6),
        ([QQ(1) / factorial(k) + 2**k for k in range(80)], 25),
    ],
)
@pytest.mark.parametrize("offset", [0, -4, 1000])
def test_awkward_beginnings(terms, count, offset):
    assert guess(terms[:count], offset).terms(offset, offset + len(terms)) == terms


def test_a_guess_says_from_where_it_holds():
    assert guess([7, -3, 11] + MOTZKIN.terms(3, 30)).start == 3


@pytest.mark.parametrize(
    "terms",
    [
        [],
        [1],
        [0, 0],
        [1, 1, 2, 5, 14],
        [1, 2, 4, 8],
        [0] * 20 + [1, 2],
        [k for k in range(200) if ZZ(k).is_prime()],
        [k.bit_count() % 2 for k in range(60)],
        [int(ZZ(k).is_square()) for k in range(100)],
        [term for k in range(20) for term in (random.Random(k).randrange(1000), 0)],
    ],
)
def test_unconfirmed_guesses_are_refused(terms):
    with pytest.raises(InputError, match="too few terms"):
        guess(terms)


@pytest.mark.parametrize("index", [15, 34, 35])
def test_a_wrong_term_is_located(index):
    terms = MOTZKIN.terms(0, 36)
    terms[index] += 1
    with pytest.raises(InputError, match=rf"near a\({index}\)"):
        guess(terms)


def test_a_free_term_past_the_given_ones_is_named():
    with pytest.raises(InputError, match=r"leaves a\(51\) free"):
        guess([QQ(2**k) / (51 - k) for k in range(20)])
