"""The exact terms of a sequence."""

import math
import pickle

import pytest
from hypothesis import given, settings
from hypothesis import strategies as st
from sage.rings.rational_field import QQ

from sage_dfasy.operators import terms
from sage_dfasy.operators.linear import Recurrence
from sage_dfasy.operators.terms import ExactSequence
from tests.operators.strategies import plain_terms, residual, sequences
from tests.truths import GAUSSIAN, n, sequence_of, unit


@given(sequences(), st.lists(st.tuples(st.integers(0, 110), st.integers(0, 6)), min_size=1, max_size=4), st.booleans())
@settings(max_examples=50)
def test_terms_do_not_depend_on_how_they_are_reached(sequence, ranges, caches):
    expected, offset = plain_terms(sequence, 116), sequence.offset
    with pytest.MonkeyPatch.context() as patch:
        patch.setattr(terms, "_FAR", 10)
        patch.setattr(terms, "_CACHE_BITS", 2**20 if caches else 20)
        for start, count in ranges:
            assert sequence.terms(offset + start, offset + start + count) == expected[start : start + count]


@pytest.mark.parametrize("far", [5, 10])
def test_long_recurrence_jumps_by_unrolling_or_splitting(far, monkeypatch):
    sequence = sequence_of([n + 1, 0, 0, -3, 0, 0, n, 2 * n + 3])
    monkeypatch.setattr(terms, "_FAR", far)
    assert sequence.terms(100, 103) == plain_terms(sequence, 103)[100:]


def test_far_terms_by_binary_splitting():
    catalan, harmonic = sequence_of([-4 * n - 2, n + 2]), sequence_of([n + 1, -2 * n - 3, n + 2], [0, 1])
    assert catalan.term(20000) == math.comb(40000, 20000) // 20001
    assert harmonic.term(3000) == sum(QQ(1) / k for k in range(1, 3001))
    assert sequence_of([[-1 - unit], [2]], field=GAUSSIAN).term(4001) == (1 + unit) / 2**2001


@given(sequences())
@settings(max_examples=15)
def test_balls_enclose_the_terms(sequence):
    start = sequence.offset
    for ball, term in zip(sequence.balls(start, start + 20, 30), plain_terms(sequence, 20), strict=True):
        assert ball.overlaps(ball.parent()(sequence.field.ball(term, 200))) and ball.accuracy() >= 25


def test_abandoned_or_interleaved_reading_leaves_the_terms_right():
    sequence = sequence_of([n + 1, -2 * n - 3, n + 2])
    first, second = sequence.fractions(0, 50), sequence.fractions(0, 50)
    for _ in range(20):
        next(first), next(second), next(second)
    assert sequence.terms(0, 60) == plain_terms(sequence, 60) == pickle.loads(pickle.dumps(sequence)).terms(0, 60)


def test_terms_that_are_not_determined_are_refused():
    with pytest.raises(AssertionError, match="do not determine"):
        ExactSequence(Recurrence([1, n - 3]), 0, [1])
    with pytest.raises(IndexError, match="starts at 2"):
        sequence_of([1, n], offset=2).term(1)


@given(sequences())
@settings(max_examples=30)
def test_reduced_recurrence_holds_from_its_start(sequence):
    values, start = dict(enumerate(plain_terms(sequence, 30), sequence.offset)), sequence.reduced_start
    assert sequence.reduced_recurrence.coefficients[0]
    assert not any(residual(sequence.reduced_recurrence, values, index) for index in range(start, start + 10))


def test_terms_past_the_cache_continue_from_the_last_ones(monkeypatch):
    def sequence():
        return ExactSequence(Recurrence([[1, 3], [-2, 1], [5, 2]]), 0, [1, 2])

    expected = sequence().terms(0, 90)
    monkeypatch.setattr("sage_dfasy.operators.terms._CACHE_BITS", 100)
    forgetful = sequence()
    for start, stop in [(0, 30), (30, 31), (31, 60), (70, 90), (20, 40), (40, 41)]:
        assert forgetful.terms(start, stop) == expected[start:stop]
