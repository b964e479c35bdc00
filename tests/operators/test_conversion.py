"""Between recurrences and differential equations (Lemma 2.1)."""

from hypothesis import given, settings
from hypothesis import strategies as st

from sage_dfasy.operators.conversion import euler_coefficients, to_ode, to_recurrence
from sage_dfasy.operators.linear import DifferentialOperator
from tests.operators.strategies import plain_terms, residual, sequences, z
from tests.truths import n, sequence_of


@given(sequences(), st.booleans())
@settings(max_examples=60)
def test_both_conversions_annihilate_the_sequence(sequence, sparse):
    ode, values = to_ode(sequence, sparse), dict(enumerate(plain_terms(sequence, 50), sequence.offset))
    image, derivative = {}, values
    for coefficient in ode.coefficients:
        for shift, c in enumerate(coefficient.list()):
            for power, value in derivative.items():
                image[power + shift] = image.get(power + shift, 0) + c * value
        derivative = {power - 1: power * value for power, value in derivative.items()}
    assert not any(value for power, value in image.items() if power < sequence.offset + 50 - ode.order)
    recurrence = to_recurrence(ode)
    indices = range(sequence.offset - recurrence.order - 3, sequence.offset + 50 - recurrence.order)
    assert not any(residual(recurrence, values, index) for index in indices)


def test_conversions_of_known_operators():
    assert to_recurrence(DifferentialOperator([2, 4 * z - 1])).coefficients == (-4 * n - 2, n + 1)
    assert to_ode(sequence_of([-4 * n - 2, n + 1])).coefficients == (2, 4 * z - 1)
    assert euler_coefficients([z**0, 0 * z, 0 * z, z**0]) == [z**3, 2, -3, 1]


def test_sparse_equation_adds_no_singular_point():
    sequence = sequence_of([n + 1, n - 7, n + 5])
    leading = to_ode(sequence, sparse=True).leading
    assert leading >> leading.valuation() == z**2 + z + 1
    assert to_ode(sequence).order < to_ode(sequence, sparse=True).order
