"""Smaller operators (Lemmas 2.2 and 2.3)."""

import pytest
from hypothesis import given, settings
from hypothesis import strategies as st

from sage_dfasy.operators.closure import polynomial_sequence
from sage_dfasy.operators.conversion import to_ode
from sage_dfasy.operators.linear import DifferentialOperator, Recurrence
from sage_dfasy.operators.minimisation import holds_from, smaller_ode, smaller_recurrence
from sage_dfasy.operators.terms import ExactSequence
from tests.operators.samples import APERY, CATALAN, COMPLEX, FACTORIAL, MOTZKIN, SPARSE, disguised, left_multiple, n

quick = settings(derandomize=True, max_examples=10, deadline=None)


def test_holds_from():
    assert holds_from(CATALAN, left_multiple([n, 1], CATALAN.recurrence)) == 0
    assert holds_from(disguised(CATALAN, [n, 1]), left_multiple([3, n**2, 1], CATALAN.recurrence)) == 0
    assert holds_from(CATALAN, MOTZKIN.recurrence) is None
    late = ExactSequence(CATALAN.recurrence, 0, [1, 1, 2, 5, 15])
    assert holds_from(late, CATALAN.recurrence) == 4


def test_agreement_on_many_terms_is_no_proof():
    recurrence = left_multiple([1, n - 500], CATALAN.recurrence)
    impostor = ExactSequence(recurrence, 0, CATALAN.terms(0, 502) + [1])
    assert holds_from(impostor, CATALAN.recurrence) is None
    assert smaller_recurrence(impostor) is None
    assert smaller_ode(impostor, to_ode(impostor)) is None


@pytest.mark.parametrize("sequence", [CATALAN, APERY, FACTORIAL, COMPLEX, SPARSE])
def test_left_factors_are_removed(sequence):
    smaller = smaller_recurrence(disguised(sequence, [[3, 1], [0, -5, 1], [1, 2]]))
    assert smaller.recurrence.coefficients == sequence.recurrence.coefficients
    assert smaller.terms(0, 50) == sequence.terms(0, 50)
    assert smaller_recurrence(sequence) is None
    ode = to_ode(sequence)
    least = smaller_ode(sequence, ode) or ode
    assert smaller_ode(sequence, left_multiple([[1, 1], [2, -7]], ode)).coefficients == least.coefficients
    assert not least.apply(least.ring(sequence.terms(0, 60))).truncate(50)


@quick
@given(st.lists(st.lists(st.integers(1, 9), min_size=2, max_size=3), min_size=2, max_size=4), st.integers(-3, 3))
def test_minimisation_keeps_the_sequence(rows, offset):
    recurrence = Recurrence([n.parent()(row)(n + 3) for row in rows])
    sequence = ExactSequence(recurrence, offset, range(1, len(rows) + 3))
    smaller = smaller_recurrence(disguised(sequence, [[1, 1], [9, 2]]))
    assert smaller.recurrence.order <= recurrence.order
    assert smaller.terms(offset, 300) == sequence.terms(offset, 300)


def test_a_summand_of_a_common_multiple():
    common = polynomial_sequence([(1, [(APERY, 0)]), (1, [(MOTZKIN, 0)])], 4)
    hidden = ExactSequence(common.recurrence, 0, MOTZKIN.terms(0, len(common.initial)))
    assert smaller_recurrence(hidden).recurrence.coefficients == MOTZKIN.recurrence.coefficients
    assert smaller_recurrence(common) is None


def test_zero_and_polynomial_series():
    ode = DifferentialOperator([[], [], [], [1]])
    assert smaller_ode(ExactSequence(Recurrence([1]), 0, [0, 0]), ode).order == 0
    assert smaller_ode(ExactSequence(Recurrence([1]), 0, [1, 1]), ode).coefficients[0] == -1
