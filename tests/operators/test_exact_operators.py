"""Guessing, minimisation, exact formulas and closure."""

import random
from math import comb, factorial

import pytest
from hypothesis import given, settings
from hypothesis import strategies as st
from sage.rings.integer_ring import ZZ
from sage.rings.rational_field import QQ

from sage_dfasy.arithmetic.algebraic import Algebraic
from sage_dfasy.arithmetic.balls import polynomials
from sage_dfasy.arithmetic.fields import RATIONALS, adjoin
from sage_dfasy.errors import InputError
from sage_dfasy.operators.closure import polynomial_sequence
from sage_dfasy.operators.conversion import to_ode
from sage_dfasy.operators.dependencies import first_dependency
from sage_dfasy.operators.division import differentiated, shifted
from sage_dfasy.operators.guessing import guess_sequence
from sage_dfasy.operators.linear import DifferentialOperator, Recurrence
from sage_dfasy.operators.minimisation import holds_from, smaller_ode, smaller_recurrence
from sage_dfasy.operators.rational import exact_formula
from sage_dfasy.operators.terms import ExactSequence

n = polynomials(QQ, "n").gen()
GAUSSIAN = adjoin(polynomials(QQ)([1, 0, 1])).embeddings(RATIONALS)[0]
UNIT = GAUSSIAN.ring.gen()
CATALAN = ExactSequence(Recurrence([-4 * n - 2, n + 2]), 0, [1])
FIBONACCI = ExactSequence(Recurrence([1, 1, -1]), 0, [0, 1])
MOTZKIN = ExactSequence(Recurrence([3 * n + 3, 2 * n + 5, -n - 4]), 0, [1, 1])
APERY = ExactSequence(Recurrence([(n + 1) ** 3, -(2 * n + 3) * (17 * n**2 + 51 * n + 39), (n + 2) ** 3]), 0, [1, 5])
FACTORIAL = ExactSequence(Recurrence([n + 1, -1]), 0, [1])
TWISTED = ExactSequence(Recurrence([[UNIT, 2], [1, UNIT], [3, 1]], GAUSSIAN), 0, [1, UNIT])
SPARSE = ExactSequence(Recurrence([4 * n + 2, 0, 0, -n - 7]), 0, [0, 1, 0])
quick = settings(derandomize=True, max_examples=10, deadline=None)


def left_multiple(multiplier, operator):
    step = shifted if isinstance(operator, Recurrence) else differentiated
    power, total = list(operator.coefficients), [0] * (operator.order + len(multiplier))
    for p in multiplier:
        for i, q in enumerate(power):
            total[i] += operator.ring(p) * q
        power = step(power)
    return type(operator)(total, operator.field)


def disguised(sequence, multiplier):
    recurrence = left_multiple(multiplier, sequence.recurrence)
    stop = sequence.takeover + recurrence.order
    return ExactSequence(recurrence, sequence.offset, sequence.terms(sequence.offset, stop))


def guess(terms, offset=0):
    return guess_sequence(terms, offset, RATIONALS)


@pytest.mark.parametrize(
    ("sequence", "count"),
    [(FIBONACCI, 8), (CATALAN, 8), (MOTZKIN, 11), (APERY, 17), (APERY, 700), (TWISTED, 14), (SPARSE, 28)],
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


@pytest.mark.parametrize("sequence", [CATALAN, APERY, FACTORIAL, TWISTED, SPARSE])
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


def assert_formula_holds(sequence, formula):
    for index in [*range(formula.start, formula.start + 4), formula.start + 150]:
        value = sum(c.ball(900) * base.ball(900) ** index * QQ(index) ** power for base, power, c in formula.terms)
        difference = sequence.balls(index, index + 1, 900)[0] - value
        assert difference.contains_zero() and difference.rad() < 1e-20


@pytest.mark.parametrize("sequence", [FIBONACCI, disguised(FIBONACCI, [[1, 0, 5], [2, 1], [1, 0, 1]])])
def test_binet(sequence):
    formula, root = exact_formula(sequence), Algebraic.of(5) ** QQ((1, 2))
    assert formula.start == 0
    assert set(formula.terms) == {((1 + sign * root) / 2, 0, root * sign / 5) for sign in (1, -1)}
    assert exact_formula(sequence, max_order=1) is None


@pytest.mark.parametrize(
    ("rows", "initial", "shift", "start", "count"),
    [
        ([n + 1, 3, n + 2], [0, 0], 0, 0, 0),
        ([5 - n, -n - 1], [1], 0, 6, 0),
        ([700 - n, -n - 1], [1], 0, 701, 0),
        ([n + 41, -n - 1], [1], 0, 0, 41),
        ([1, -3, 3, -1], [9, 9, 4, 9, 16], 0, 2, 1),
        ([1, 1] + [0] * 28 + [-1], range(30), 0, 0, 30),
        ((polynomials(QQ)([-1, -1, 0, 1]) ** 3).list(), [0] * 8 + [1], 0, 0, 9),
        ([2 * n**2, -((n + 1) ** 2)], [0, 2], 2, 1, 1),
        ([2 * n**2, -((n + 1) ** 2)], [0, 2], 3, 1, 1),
        ([-2, 0, 1], [1, 0], 1, 1, 2),
    ],
)
def test_exact_formulas(rows, initial, shift, start, count):
    sequence = ExactSequence(Recurrence(rows), 0, initial)
    formula = exact_formula(sequence, shift)
    assert (formula.start, len(formula.terms)) == (start, count)
    assert_formula_holds(sequence, formula)


def test_an_exact_formula_over_a_number_field():
    sequence = ExactSequence(Recurrence([[UNIT], [1], [-1]], GAUSSIAN), -3, [1, UNIT])
    assert_formula_holds(sequence, exact_formula(sequence))


@pytest.mark.parametrize(
    "sequence",
    [
        CATALAN,
        APERY,
        FACTORIAL,
        TWISTED,
        ExactSequence(Recurrence([2 * n, -n - 1]), 1, [2]),
        ExactSequence(Recurrence([n + 10**9, -n - 1]), 0, [1]),
        ExactSequence(left_multiple([n * (n - 1) * (n - 2) + 1, n + 1], FIBONACCI.recurrence), 0, [0, 1, 2]),
    ],
)
def test_no_false_formula(sequence):
    assert exact_formula(sequence) is None


def test_cassini_is_proved():
    cassini = polynomial_sequence([(1, [(FIBONACCI, -1), (FIBONACCI, 1)]), (-1, [(FIBONACCI, 0)] * 2)], 3)
    assert (cassini.offset, cassini.recurrence.order) == (1, 1)
    assert exact_formula(cassini).terms == [(-1, 0, 1)]


def test_an_identity_gives_the_zero_sequence():
    zero = polynomial_sequence([(n + 2, [(CATALAN, 1)]), (-4 * n - 2, [(CATALAN, 0)])], 0)
    assert zero.terms(0, 5) == [0] * 5


@pytest.mark.parametrize("first", [APERY, TWISTED, ExactSequence(CATALAN.recurrence, 0, [4, 4, 4, 4, 4, 4])])
def test_closure_matches_the_terms(first):
    monomials = [(1 / (n - 2), [(first, -1), (first, 1)]), (QQ(-1) / 2, [(FACTORIAL, 2), (CATALAN, 0)]), (n, [])]
    result = polynomial_sequence(monomials, 6)
    assert result.offset == 3
    assert result.terms(3, 40) == [
        first.term(k - 1) * first.term(k + 1) / (k - 2) - QQ(factorial(k + 2) * comb(2 * k, k)) / (2 * k + 2) + k
        for k in range(3, 40)
    ]
    assert polynomial_sequence(monomials, result.recurrence.order - 1) is None


def test_a_dependency_at_one_point_is_not_believed():
    vectors = [{0: n**0}, {0: n, 1: n - 1009}, {1: n**0}]
    first, second, third = first_dependency(vectors, n.parent())
    assert (first / second, third / second) == (-n, 1009 - n)
