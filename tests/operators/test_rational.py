"""Exact formulas (Lemmas 2.4 and 2.5)."""

import pytest
from sage.rings.rational_field import QQ

from sage_dfasy.arithmetic.algebraic import Algebraic
from sage_dfasy.arithmetic.balls import polynomials
from sage_dfasy.operators.linear import Recurrence
from sage_dfasy.operators.rational import exact_formula
from sage_dfasy.operators.terms import ExactSequence
from tests.operators.samples import (
    APERY,
    CATALAN,
    COMPLEX,
    FACTORIAL,
    FIBONACCI,
    GAUSSIAN,
    UNIT,
    disguised,
    left_multiple,
    n,
)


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
        COMPLEX,
        ExactSequence(Recurrence([2 * n, -n - 1]), 1, [2]),
        ExactSequence(Recurrence([n + 10**9, -n - 1]), 0, [1]),
        ExactSequence(left_multiple([n * (n - 1) * (n - 2) + 1, n + 1], FIBONACCI.recurrence), 0, [0, 1, 2]),
    ],
)
def test_no_false_formula(sequence):
    assert exact_formula(sequence) is None
