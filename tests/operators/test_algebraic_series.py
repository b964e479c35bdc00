"""Series that satisfy a polynomial equation (Lemmas 2.6 and 2.7)."""

import pickle
from math import comb

import pytest
from hypothesis import given, settings
from hypothesis import strategies as st
from sage.rings.rational_field import QQ

from sage_dfasy.arithmetic.balls import polynomials
from sage_dfasy.arithmetic.fields import RATIONALS
from sage_dfasy.errors import InputError
from sage_dfasy.operators.algebraic_series import find_equation, from_equation
from sage_dfasy.operators.conversion import to_ode
from sage_dfasy.operators.linear import Recurrence
from sage_dfasy.operators.terms import ExactSequence
from tests.operators.equations import CATALAN, MOTZKIN, OTHER_SHEET, ROOT_TWO, equation, y, z


def series(polynomial, terms=()):
    return from_equation(polynomial.list(), terms, RATIONALS)


def residual(rows, sequence, count):
    ring = polynomials(sequence.field.ring, "z")
    root, total = ring(sequence.terms(0, count)), ring.zero()
    for row in reversed(rows):
        total = (total * root + ring(row)).truncate(count)
    return total


@pytest.mark.parametrize("arity", [2, 3, 5, 15])
def test_trees_need_no_terms(arity):
    sequence, found = series(z * y**arity - y + 1)
    assert sequence.terms(0, 40) == [comb(arity * n, n) // ((arity - 1) * n + 1) for n in range(40)]
    assert found.degree == arity


@pytest.mark.parametrize(
    ("polynomial", "terms", "degree"),
    [
        (MOTZKIN, [1, 1, 2, 4, 9], 2),
        (OTHER_SHEET, [QQ(1) / 4], 2),
        (y**2 - z**2 * (1 + z), [0, -1], 2),  # a node
        ((y - 1 - z) ** 2 - z**10 * (1 - 4 * z), [1, 1, 0, 0, 0, 1], 2),
        (CATALAN**2 * (y - 1 - z) * (z - 3), [1, 1, 2], 2),
        (CATALAN * (y - 1 - z), [1, 1, 0], 1),
        ((y**2 - z) * (y - z), [], 1),  # the other roots are not power series
        (y * (y - 1), [0], 1),
        (y - z**7, [], 1),
        (y**4 - z * y - 1 + z**3, [-1], 4),
    ],
)
def test_the_terms_select_a_root(polynomial, terms, degree):
    sequence, found = series(polynomial, terms)
    assert sequence.terms(0, len(terms)) == terms
    assert found.degree == degree
    assert residual(found.coefficients, sequence, 60) == residual(polynomial.list(), sequence, 60) == 0


@pytest.mark.parametrize(
    ("polynomial", "terms", "cause"),
    [
        (y**2 - 1 - z, [], r"too few terms.*a\(0\), which may be (1 or -1|-1 or 1)"),
        (y**2 - z**2 * (1 + z), [], r"too few terms.*a\(1\)"),
        (CATALAN * (y - 1 - z), [1], r"too few terms.*a\(2\)"),
        (y**2 - 2 - z, [], r"a root of x\^2 - 2"),
        (y**2 - 1 - z, [2], r"a\(0\) is given as 2, but"),
        (CATALAN, [1, 1, 2, 6], r"a\(3\) is given as 6, but the equation implies 5"),
        (y**2 - z, [], "no power series"),
        (y**2 - z**3, [0, 0, 0], "no power series"),
        (z * y - 1, [1], "no power series"),
        (0 * y + z, [], "does not involve"),
        (0 * y, [], "does not involve"),
    ],
)
def test_refusals_name_the_cause(polynomial, terms, cause):
    with pytest.raises(InputError, match=cause):
        series(polynomial, terms)


def test_number_fields():
    root = ROOT_TWO.ring.gen()
    for rows, terms, degree in [
        ([[-2, -1], [], [1]], [-root], 2),
        ([[1], [-1], [0, root]], [], 2),
        ([[-2], [], [1, -2, 1]], [root], 1),
    ]:
        sequence, found = from_equation(rows, terms, ROOT_TWO)
        assert found.degree == degree
        assert residual(rows, sequence, 30) == 0
        assert find_equation(sequence, sequence.ode).coefficients == found.coefficients


@settings(derandomize=True, max_examples=15, deadline=None)
@given(st.lists(st.lists(st.integers(-3, 3), min_size=1, max_size=2), min_size=2, max_size=4))
def test_equations_are_found_again(rows):
    polynomial = y - 1 - z * y.parent()([z.parent()(row) for row in rows])
    sequence, found = series(polynomial)
    assert residual(polynomial.list(), sequence, 40) == 0
    assert find_equation(sequence, to_ode(sequence)).coefficients == found.coefficients


@pytest.mark.parametrize("offset", [-2, 0, 3])
def test_the_equation_counts_the_offset(offset):
    catalan = ExactSequence(Recurrence([[-2 + 4 * offset, -4], [2 - offset, 1]]), offset, [1])
    expected = z * y**2 - z**offset * y + z ** (2 * offset) if offset >= 0 else z**5 * y**2 - z**2 * y + 1
    assert find_equation(catalan, to_ode(catalan)).coefficients == equation(expected).coefficients


@pytest.mark.parametrize(
    ("rows", "terms"),
    [
        ([[-4, -16, -16], [1, 2, 1]], [1]),
        ([[-1], [1, 1]], [1]),
        ([[-1, -1], [1]], [1]),
        ([[-2, -4], [2, 1]], [comb(2 * n, n) // (n + 1) for n in range(300)] + [1]),  # Catalan, for a long while
    ],
)
def test_no_false_equation(rows, terms):
    sequence = ExactSequence(Recurrence(rows), 0, terms)
    assert find_equation(sequence, to_ode(sequence)) is None


def test_equations_pickle():
    assert pickle.loads(pickle.dumps(equation(MOTZKIN))).coefficients == equation(MOTZKIN).coefficients
