"""Algebraic series: from an equation, back to an equation, and exact coefficients at singular points."""

import pickle
from math import comb

import pytest
from hypothesis import given, settings
from hypothesis import strategies as st
from sage.libs.pari import pari
from sage.rings.rational_field import QQ

from sage_dfasy.arithmetic.algebraic import Algebraic
from sage_dfasy.arithmetic.balls import complex_balls, polynomials
from sage_dfasy.arithmetic.fields import RATIONALS, adjoin
from sage_dfasy.errors import InputError, PrecisionError, UnsupportedError
from sage_dfasy.operators.algebraic_series import AlgebraicEquation, find_equation, from_equation
from sage_dfasy.operators.conversion import to_ode
from sage_dfasy.operators.linear import Recurrence
from sage_dfasy.operators.puiseux import exact_coefficients
from sage_dfasy.operators.terms import ExactSequence

z = polynomials(QQ, "z").gen()
y = polynomials(z.parent(), "y").gen()
x = polynomials(QQ).gen()
HALF = QQ(1) / 2
CATALAN = z * y**2 - y + 1
MOTZKIN = z**2 * y**2 + (z - 1) * y + 1
TERNARY = z * y**3 - y + 1
OTHER_SHEET = 9 * (1 - z) * y**2 - (1 - y) ** 2  # 1/(1 + 3*sqrt(1 - z))
ROOT_TWO = adjoin(x**2 - 2).embeddings(RATIONALS)[1]


def series(polynomial, terms=()):
    return from_equation(polynomial.list(), terms, RATIONALS)


def equation(polynomial):
    return AlgebraicEquation(polynomial.list(), RATIONALS)


def residual(rows, sequence, count):
    ring = polynomials(sequence.field.ring, "z")
    root, total = ring(sequence.terms(0, count)), ring.zero()
    for row in reversed(rows):
        total = (total * root + ring(row)).truncate(count)
    return total


def blurred(value, radius=1e-12):
    return complex_balls(80)(value).add_error(radius)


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


def test_catalan_coefficients():
    wanted = [(QQ(k) / 2, blurred(2 * (-1) ** k)) for k in range(6)] + [(QQ(-1), blurred(0)), (QQ(1) / 3, blurred(0))]
    assert exact_coefficients(equation(CATALAN), Algebraic.of(QQ(1) / 4), wanted) == [2, -2, 2, -2, 2, -2, 0, 0]


def test_irrational_coefficients():
    [motzkin] = exact_coefficients(equation(MOTZKIN), Algebraic.of(QQ(1) / 3), [(HALF, blurred(-5.196, 0.01))])
    assert motzkin == -(Algebraic.of(27) ** HALF)
    [ternary] = exact_coefficients(equation(TERNARY), Algebraic.of(QQ(4) / 27), [(HALF, blurred(-0.866, 0.01))])
    assert ternary == -(Algebraic.of(QQ(3) / 4) ** HALF)


def test_a_pole_on_the_other_sheet():
    curve, point = equation(OTHER_SHEET), Algebraic.of(QQ(8) / 9)
    assert exact_coefficients(curve, point, [(-1, blurred(0))]) == [0]
    assert exact_coefficients(curve, point, [(-1, blurred(0)), (0, blurred(HALF))]) == [0, HALF]
    assert exact_coefficients(curve, point, [(-1, blurred(-0.25))]) == [QQ(-1) / 4]
    with pytest.raises(PrecisionError):
        exact_coefficients(curve, point, [(-1, blurred(0, 1))])
    with pytest.raises(UnsupportedError, match="no branch"):
        exact_coefficients(curve, point, [(-1, blurred(7))])


def test_branches_that_part_late():
    curve = equation((y - z) ** 4 - 2 * (1 - z) ** 3 * (y - z) ** 2 + (1 - z) ** 6 - (1 - z) ** 7)
    # y = 1 - u + u^(3/2) * sqrt(1 +- sqrt(u))
    wanted = [(1, blurred(-1)), (3 * HALF, blurred(1)), (2, blurred(-HALF)), (5 * HALF, blurred(0, 1))]
    assert exact_coefficients(curve, Algebraic.of(1), wanted) == [-1, 1, -HALF, QQ(-1) / 8]


@pytest.mark.parametrize("order", [2, 3])
def test_points_of_high_degree(order):
    inside = z**7 - 3 * z**2 - z + 1
    curve = equation(inside * y**order - 1)
    for point in Algebraic.roots(inside):
        ball = point.ball(100)
        leading = (-ball * inside.derivative()(ball)) ** (QQ(-1) / order)
        wanted = [(QQ(-1) / order, leading.add_error(1e-3)), (0, blurred(0))]
        value, constant = exact_coefficients(curve, point, wanted)
        assert value.ball(100).overlaps(leading) and constant == 0


def test_coefficients_over_a_number_field():
    root = ROOT_TWO.ring.gen()
    curve = AlgebraicEquation([[1], [-1], [0, root]], ROOT_TWO)
    assert exact_coefficients(curve, ROOT_TWO.algebraic(root / 8), [(HALF, blurred(-2))]) == [-2]
    assert exact_coefficients(curve, ROOT_TWO.algebraic(-root / 8), [(HALF, blurred(0, 9))]) == [0]


@settings(derandomize=True, max_examples=25, deadline=None)
@given(
    st.dictionaries(st.integers(-3, 6), st.integers(-3, 3).filter(bool), min_size=1, max_size=3),
    st.integers(1, 4),
    st.sampled_from([1, 2, -3]),
    st.integers(0, 3),
)
def test_planted_branches_are_recovered(planted, index, scale, turn):
    # y = sum(c * t^k) with t^index = scale*(1 - z); PARI's x, y, t stand for t, y, z.
    t, unknown, variable = pari("x"), pari("y"), pari("t")
    function = sum(c * t ** (k + 3) for k, c in planted.items()) - unknown * t**3
    rows = function.polresultant(t**index - scale * (1 - variable)).Vecrev()
    curve = AlgebraicEquation([[QQ(c) for c in row.Vecrev()] for row in rows], RATIONALS)
    ring = complex_balls(100)
    root = ring(scale) ** (QQ(1) / index) * ring(QQ(2 * turn) / index).exppii()
    expected = {k: planted.get(k, 0) * root**k for k in range(-4, 8)}
    wanted = [(QQ(k) / index, value.add_error(1e-6)) for k, value in expected.items()]
    for k, found in zip(expected, exact_coefficients(curve, Algebraic.of(1), wanted)):
        assert found.ball(100).overlaps(expected[k])
        assert (found**index).rational == planted.get(k, 0) ** index * QQ(scale) ** k
