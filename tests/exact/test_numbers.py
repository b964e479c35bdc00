"""Exact arithmetic agrees with balls, and the test for zero proves identities and nothing else."""

import pickle

import pytest
from hypothesis import assume, given
from hypothesis import strategies as st
from sage.rings.rational_field import QQ

from sage_dfasy.arithmetic.algebraic import Algebraic
from sage_dfasy.arithmetic.balls import complex_balls, polynomials
from sage_dfasy.errors import PrecisionError
from sage_dfasy.exact.elementary import argument, conjugate, exp, log, modulus, of_algebraic, power, root_of_unity
from sage_dfasy.exact.identities import is_zero, sign, with_fewest_gammas
from sage_dfasy.exact.numbers import PI, ExactNumber, I
from sage_dfasy.exact.special import digamma, gamma, zeta

BALLS, HALF = complex_balls(200), QQ(1) / 2
x = polynomials(QQ).gen()
CUBIC = [of_algebraic(root) for root in Algebraic.roots(x**3 - x - 1)]
ROOT = power(2, HALF)

fractions = st.builds(lambda p, q: QQ(p) / q, st.integers(-7, 7), st.integers(1, 6))
leaves = st.one_of(
    fractions.map(ExactNumber.of), st.sampled_from([PI, I, ROOT, *CUBIC, exp(1), exp(I), gamma(HALF / 2)])
)
numbers = st.recursive(
    leaves,
    lambda inner: st.one_of(
        st.tuples(inner, inner).map(lambda p: p[0] + p[1]), st.tuples(inner, inner).map(lambda p: p[0] * p[1])
    ),
    max_leaves=4,
)


def is_near(number, ball):
    return number.ball(200).overlaps(ball) and number.ball(200).rad() < 1e-40 * (1 + abs(ball).upper())


@given(numbers, numbers, fractions)
def test_operations_have_the_values_of_balls(first, second, exponent):
    a, b = first.ball(200), second.ball(200)
    assume(not a.contains_zero() and (a.real() > 0 or a.imag().is_zero() or not a.imag().contains_zero()))
    assert is_near(first * second - first, a * b - a) and is_near(second / first, b / a)
    assert is_near(conjugate(first), a.conjugate()) and is_near(modulus(first), BALLS(abs(a)))
    assert is_near(power(first, exponent), a**exponent) and is_near(exp(first), a.exp())
    try:
        assert is_near(log(first), a.log()) and is_near(argument(first), BALLS(a.arg()))
    except PrecisionError:
        assert a.real().contains_zero() or a.imag().contains_zero()
    assert pickle.loads(pickle.dumps(first)) == first


@given(fractions, st.integers(2, 5))
def test_special_values_are_right(point, order):
    assume(not (point.is_integer() and point <= 0))
    ball = BALLS(point)
    assert is_near(gamma(point), ball.gamma()) and is_near(with_fewest_gammas(gamma(point)), ball.gamma())
    assert is_near(digamma(point), ball.psi()) and is_near(zeta(order, point), BALLS(order).zeta(ball))


@pytest.mark.parametrize("level", [8, 12, 15, 24, 30])
def test_gamma_values_keep_their_value_in_the_basis(level):
    values = [with_fewest_gammas(gamma(QQ(k) / level)) for k in range(1, level)]
    assert all(is_near(value, BALLS(QQ(k) / level).gamma()) for k, value in enumerate(values, 1))
    basis = {g for value in values for g in value.generators() if g.kind == "gamma"}
    assert 2 * len(basis) == sum(QQ(k / QQ(level)).denominator() == level for k in range(level))


IDENTITIES = [
    (lambda: power(3 + 2 * ROOT, HALF), lambda: 1 + ROOT),
    (lambda: sum(CUBIC), lambda: ExactNumber.of(0)),
    (lambda: log(17 + 12 * ROOT), lambda: -4 * log(ROOT - 1)),
    (lambda: argument(2 + I) + argument(3 + I), lambda: PI / 4),
    (
        lambda: gamma(QQ(1) / 5) * gamma(QQ(2) / 5) * gamma(QQ(3) / 5) * gamma(QQ(4) / 5),
        lambda: 4 * PI**2 / power(5, HALF),
    ),
    (lambda: 1 / (PI - 1) - 1 / (PI + 1), lambda: 2 / (PI**2 - 1)),
    (lambda: exp(CUBIC[0]) * exp(CUBIC[1]), lambda: exp(-CUBIC[2])),
    (lambda: sum(root_of_unity(QQ(2 * k) / 7) for k in range(1, 7)), lambda: ExactNumber.of(-1)),
    (lambda: power(-8, QQ(1) / 3), lambda: 1 + power(-3, HALF)),
    (lambda: zeta(4), lambda: PI**4 / 90),
]


@pytest.mark.parametrize(("left", "right"), IDENTITIES)
def test_an_identity_is_proved_and_a_near_miss_is_not(left, right):
    assert is_zero(left() - right())
    for error in (QQ(10) ** -150, PI * QQ(10) ** -150, ROOT * QQ(10) ** -150):
        assert not is_zero(left() - right() + error)


def test_equal_digits_prove_nothing():
    unknown = ExactNumber.unknown(PI.ball, True)
    assert not is_zero(unknown - PI)
    with pytest.raises(PrecisionError, match="not proved equal"):
        sign(unknown - PI)
    assert sign(exp(PI * power(163, HALF)) - 262537412640768744) == -1


def test_a_pole_in_disguise_is_not_zero():
    one = ROOT - power(3 + 2 * ROOT, HALF) + 2  # its gamma value, which is 1, is written as a multiple of gamma(-1)
    assert is_zero(one - 1) and not is_zero(gamma(one))


def test_a_zeta_value_on_the_cut_is_not_its_own_conjugate():
    assert zeta(HALF, -ROOT).ball(53).imag() < -2
    with pytest.raises(PrecisionError, match="branch cut"):
        conjugate(zeta(HALF, -ROOT))
    assert is_near(conjugate(zeta(HALF, 1 + I)), BALLS(HALF).zeta(BALLS(1, -1)))
