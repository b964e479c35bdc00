"""Exact terms, the conversions between recurrences and differential equations, and Frobenius series."""

import math
import pickle

import pytest
from hypothesis import given, settings
from hypothesis import strategies as st
from sage.rings.integer_ring import ZZ
from sage.rings.rational_field import QQ

from sage_dfasy.arithmetic.balls import polynomials, quotient
from sage_dfasy.arithmetic.fields import RATIONALS
from sage_dfasy.operators import frobenius, terms
from sage_dfasy.operators.conversion import euler_coefficients, to_ode, to_recurrence
from sage_dfasy.operators.linear import DifferentialOperator, Recurrence
from sage_dfasy.operators.terms import ExactSequence
from tests.truths import GAUSSIAN, n, sequence_of, unit

z = polynomials(QQ, "z").gen()


@st.composite
def sequences(draw):
    """Recurrences with constant or zero coefficients, common factors, integer roots and any offset."""
    field = draw(st.sampled_from([RATIONALS, GAUSSIAN]))
    entries = st.sampled_from([0, 1, -1, 2, -3, QQ(1) / 2] + ([unit, 1 - unit] if field is GAUSSIAN else []))
    ring = polynomials(field.ring, "n")
    rows = st.lists(entries, min_size=1, max_size=3).map(ring)
    coefficients = [*draw(st.lists(rows, max_size=3)), draw(rows.filter(bool))]
    common = ring(draw(st.sampled_from([[1], [1], [-4, 1]])))
    initial = draw(st.lists(entries, min_size=1, max_size=5).filter(any))
    return sequence_of([common * row for row in coefficients], initial, draw(st.integers(-3, 3)), field)


def plain_terms(sequence, count):
    *lower, leading = sequence.recurrence.coefficients
    result = list(sequence.initial)
    while len(result) < count:
        first = len(result) - len(lower)
        index = sequence.offset + first
        result.append(-sum(p(index) * term for p, term in zip(lower, result[first:])) / leading(index))
    return result[:count]


def residual(recurrence, values, index):
    return sum(p(index) * values.get(index + i, 0) for i, p in enumerate(recurrence.coefficients))


def test_operators_are_normalised():
    assert Recurrence([n / 2, [QQ(-2) / 3, -2], 0]).coefficients == (-3 * n, 12 * n + 4)
    assert Recurrence([[1], [2 * unit]], GAUSSIAN).coefficients == (-unit, 2)
    assert Recurrence([n**2 - 1, 2 * n + 2]).primitive().coefficients == (n - 1, 2)
    trimmed, shift = Recurrence([0, 0, n, 1]).trimmed()
    assert (trimmed.coefficients, shift) == ((n - 2, 1), 2)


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


@pytest.mark.parametrize(
    "rows, multiplicities, widths",
    [
        ([z**2, z**0], {0: 2}, [1, 2]),
        ([z * (z - 2), 0 * z, z**0], {0: 1, 2: 1}, [2, 1]),
        ([z * (z - 1), 0 * z, z**0], {0: 1, 1: 1}, [1, 1]),
        ([z**2 * (z - 3) ** 2, z + 1, z**3 - 2], {0: 2, 3: 2}, [3, 4, 1, 2]),
    ],
)
def test_frobenius_basis_solves_the_equation(rows, multiplicities, widths):
    """The operator is ``sum(u^k * rows[k](u*d/du))``; it is applied to polynomials in ``log(u)``."""
    table = frobenius.Table(rows)

    def jets(step, index, width):
        return table.jet(step, QQ(index), width)

    def applied(row, index, entry):
        logs, total = z.parent()([c / math.factorial(k) for k, c in enumerate(entry)]), 0
        for coefficient in row.list():
            total, logs = total + coefficient * logs, index * logs + logs.derivative()
        return total

    solutions, labels = frobenius.basis(jets, table.steps, multiplicities, QQ(1)), frobenius.labels(multiplicities)
    frobenius.extend(solutions, jets, table.steps, 9)
    assert [max(map(len, solution)) for solution in solutions] == widths
    for own, solution in zip(labels, solutions, strict=True):
        assert [z.parent()(solution[k])[log] for k, log in labels] == [int(label == own) for label in labels]
        for k in range(9):
            assert sum(applied(row, k - step, solution[k - step]) for step, row in enumerate(rows[: k + 1])) == 0


@pytest.mark.parametrize(("top", "bottom"), [(0, 5), (3, 4), (-7, 3), (10**400 + 1, -(3**500)), (-(5**300), 1)])
def test_a_quotient_does_not_depend_on_common_factors(top, bottom):
    top, bottom = ZZ(top), ZZ(bottom)
    ball = quotient(top, bottom, 80)
    assert ball.real().contains_exact(top / bottom) and ball.imag().is_zero() and ball.accuracy() >= 77
    assert all(quotient(top * factor, bottom * factor, 80).identical(ball) for factor in (3, -5, 2**70 - 1))


def test_terms_past_the_cache_continue_from_the_last_ones(monkeypatch):
    def sequence():
        return ExactSequence(Recurrence([[1, 3], [-2, 1], [5, 2]]), 0, [1, 2])

    expected = sequence().terms(0, 90)
    monkeypatch.setattr("sage_dfasy.operators.terms._CACHE_BITS", 100)
    forgetful = sequence()
    for start, stop in [(0, 30), (30, 31), (31, 60), (70, 90), (20, 40), (40, 41)]:
        assert forgetful.terms(start, stop) == expected[start:stop]
