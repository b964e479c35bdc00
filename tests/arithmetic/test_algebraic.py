"""Balls, certified roots and algebraic numbers (docs/proofs/numbers.md)."""

import math
import pickle
from fractions import Fraction

import pytest
from hypothesis import given, settings
from hypothesis import strategies as st
from sage.matrix.matrix_space import MatrixSpace
from sage.rings.integer_ring import ZZ
from sage.rings.qqbar import AA, QQbar
from sage.rings.rational_field import QQ

from sage_dfasy.arithmetic import balls, resultants, roots
from sage_dfasy.arithmetic.algebraic import ZERO, Algebraic
from sage_dfasy.arithmetic.balls import Bounds, ball_polynomials, complex_balls, polynomials
from sage_dfasy.arithmetic.comparisons import compare_moduli, compare_real_parts, relative_turn
from sage_dfasy.errors import InputError

BALLS = complex_balls(200)
x = polynomials(ZZ).gen()
TINY = QQ(1) / 10**100


def root(polynomial, near):
    return min(Algebraic.roots(polynomial), key=lambda number: abs(complex(number) - near))


UNIT, SQRT2, SQRT3 = root(x**2 + 1, 1j), root(x**2 - 2, 1), root(x**2 - 3, 2)
POLYNOMIALS = [3 * x + 2, x**2 - 2, x**2 + x + 1, 5 * x**2 - 6 * x + 5, x**3 - x - 1, 2 * x**4 + 3]
numbers = st.sampled_from([number for polynomial in POLYNOMIALS for number in Algebraic.roots(polynomial)])


@pytest.mark.parametrize("bad", [Bounds(1) / Bounds(0), Bounds(1).add_error(Bounds(math.inf)), Bounds(math.inf)])
def test_unbounded_balls_never_give_a_finite_bound(bad):
    wide = BALLS(1).add_error(balls.magnitude(bad))
    bounds = [balls.ceiling(bad), balls.largest([bad, Bounds(1)]), balls.largest([Bounds(1), bad]), balls.radius(wide)]
    bounds += [balls.norm(ball_polynomials(200)([1, wide])), balls.majorant(ball_polynomials(200)([1, wide]))[1]]
    assert not any(map(balls.is_finite, [bad, wide, *bounds]))
    assert balls.log2(bad) == math.inf


def test_bounds_reach_the_far_corner_of_a_ball():
    ball = BALLS(2, -3).add_error(1)
    polynomial = ball_polynomials(200)([ball, -2, ball])
    for bound, least in [
        (balls.magnitude(ball), 5),
        (balls.radius(ball), Bounds(2).sqrt()),
        (balls.norm(polynomial), 12),
        (balls.majorant(polynomial)(complex_balls(53)(-1)).real(), 8),
        (balls.largest([ball.imag(), ball.real()]), 3),
    ]:
        assert not bound < least and 1000 * bound < 1001 * least
    assert balls.largest([]).is_zero() and balls.largest([Bounds(-1)]).is_zero()


def test_estimates_do_not_overflow():
    assert balls.log2(Bounds(2) ** 10**6) == pytest.approx(10**6)
    assert balls.log2(Bounds(0)) == -math.inf
    assert balls.accuracy(BALLS(8).add_error(QQ(1) / 128)) == pytest.approx(9.5)
    assert balls.dyadic(1 / 3, 4) == QQ(11) / 32


def test_matrix_that_may_be_singular_is_not_inverted():
    space = MatrixSpace(BALLS, 2)
    assert balls.invert(space([1, 2, 2, BALLS(4).add_error(TINY)])) is None
    assert balls.invert(space([1, 2, 3, 4]))[1, 0].contains_exact(QQ(3) / 2)


def test_enclosure_of_a_root_needs_the_degree():
    """From far away, Newton's step covers only a fifth of the way to the roots."""
    polynomial = ball_polynomials(200)(x**5 - 1)
    ball = roots._enclosure(polynomial, polynomial.derivative(), BALLS(1000))
    assert ball.contains_exact(ZZ(1)) and not ball.contains_exact(ZZ(-1))


@pytest.mark.parametrize(
    "polynomial, real",
    [
        (x**12 - x - 1, 2),
        (x**9 - 2 * (10**12 * x - 1) ** 2, 3),  # two real roots, 1e-66 apart
        (x**9 + 2 * (10**12 * x - 1) ** 2, 1),  # two conjugate roots, as close
        (x**3 - 10**400 * x + 1, 3),
    ],
)
def test_roots_are_isolated_and_refined(polynomial, real):
    found = Algebraic.roots(polynomial)
    assert sum(number.is_real() for number in found) == real
    assert [[a == b for b in found] for a in found] == [[a is b for b in found] for a in found]
    for number in found:
        ball = number.ball(1500)
        assert ball.accuracy() >= 1490 and ball_polynomials(1500)(polynomial)(ball).contains_zero()


def test_refinement_stays_in_its_region():
    assert roots.refine(x**2 - 2, BALLS(3).add_error(1), 100) is None
    assert roots.has_at_most_one_root(x**2 - 2, BALLS(2).add_error(1))
    assert not roots.has_at_most_one_root(x**2 - 2, BALLS(0).add_error(2))


@pytest.mark.parametrize("centre, radius, count", [(0, 2, 2), (5, 1, 0)])
def test_disk_must_hold_one_root(centre, radius, count):
    with pytest.raises(InputError, match=f"holds {count} roots"):
        Algebraic.isolated(x**2 - 2, BALLS(centre).add_error(radius))


def test_resultants_have_the_stated_roots():
    def with_roots(values):
        return resultants.primitive(math.prod(polynomials(QQ).gen() - value for value in values))

    left, right = [QQ(1) / 2, 0, -3], [QQ(2) / 3, 5]
    first, second = with_roots(left), with_roots(right)
    for polynomial, values in [
        (resultants.sums(first, second), [a + b for a in left for b in right]),
        (resultants.products(first, second), [a * b for a in left for b in right]),
        (resultants.powers(first, 3), [a**3 for a in left]),
        (resultants.pair_products(first), [0, 0, QQ(-3) / 2]),
        (resultants.scaled(second, QQ(-3)), [-2, -15]),
    ]:
        assert resultants.primitive(polynomial) == with_roots(values)


@given(numbers, numbers)
@settings(max_examples=25)
def test_operations_agree_with_balls_and_with_their_polynomials(first, second):
    a, b = first.ball(200), second.ball(200)
    for number, ball in [
        (first + second, a + b),
        (first * second, a * b),
        (first / second, a / b),
        (QQ(2) / 3 - 5 * first, QQ(2) / 3 - 5 * a),
        (first**-3, a**-3),
        (first ** (QQ(2) / 3), (a.log() * 2 / 3).exp()),
        (first ** (QQ(-1) / 2), (-a.log() / 2).exp()),
        (first.conjugate(), a.conjugate()),
        (first.real_part(), BALLS(a.real())),
        (first.imaginary_part(), BALLS(a.imag())),
        (first.modulus(), BALLS(abs(a))),
    ]:
        assert number.ball(200).overlaps(ball)
        assert ball_polynomials(200)(number.minpoly)(ball).contains_zero()
        assert resultants.irreducible_factors(number.minpoly) == [number.minpoly]


def test_negative_power_of_a_negative_number_is_principal():
    assert Algebraic.of(-4) ** (QQ(-1) / 2) == -UNIT / 2


def test_equality_is_exact():
    square = (SQRT2 + SQRT3) ** 2
    assert square == 5 + 2 * SQRT2 * SQRT3 and hash(square) == hash(5 + 2 * SQRT2 * SQRT3)
    assert square != square + TINY
    assert (SQRT2 * SQRT2).rational == 2 and SQRT2.rational is None
    assert (SQRT2 * SQRT2 - 2).is_zero() and not (SQRT2 * SQRT2 - 2 + TINY).is_zero()
    assert ((UNIT + SQRT2) * (SQRT2 - UNIT)).is_real() and not (SQRT2 + UNIT * TINY).is_real()
    with pytest.raises(ZeroDivisionError):
        (SQRT2 * SQRT2 - 2).inverse().ball(53)


@pytest.mark.parametrize(
    "first, second",
    [
        (root(x**12 - x - 1, 1j), root(x**12 - x - 1, -1j)),
        (root(x**7 - 3, 1j), root(x**7 - 3, 1)),
        ((3 + 4 * UNIT) / 5, (5 + 12 * UNIT) / 13),
        (1 + SQRT2 * UNIT, -SQRT3),
    ],
)
def test_moduli_tie_only_if_they_are_equal(first, second):
    assert compare_moduli(first, second) == 0
    assert compare_moduli(first, second * (1 + TINY)) == -1
    assert compare_moduli(first.modulus(), second * (1 - TINY)) == 1


def test_real_parts_tie_only_if_they_are_equal():
    first, second = SQRT2 + UNIT, SQRT2 - SQRT3 * UNIT
    assert [compare_real_parts(first, second + gap) for gap in (-TINY, 0, TINY)] == [1, 0, -1]
    assert compare_real_parts(root(x**4 + 3 * x**2 + 1, 2j), ZERO) == 0


def test_turns_are_proved():
    fifth = root(x**5 - 2, -1 - 1j)
    assert (fifth.turn(), (-SQRT2).turn(), SQRT2.turn()) == (QQ(-2) / 5, QQ(1) / 2, 0)
    assert (3 + 4 * UNIT).turn() is None and (UNIT + TINY).turn() is None
    assert relative_turn(UNIT * fifth, fifth) == QQ(1) / 4
    assert relative_turn((UNIT + TINY) * fifth, fifth) is None


@given(numbers)
@settings(max_examples=10)
def test_numbers_survive_pickling_and_sage(number):
    assert pickle.loads(pickle.dumps(number + 1)) == number + 1
    assert Algebraic.of(number.to_sage()) == number
    assert number.to_sage().parent() is (QQ if number.rational else AA if number.is_real() else QQbar)


@pytest.mark.parametrize("polynomial", [x**5 - x + 3, 7 * x**6 - 10**30 * x + 1, 3 * x**8 + 5])
def test_sums_of_distinct_roots_agree_with_the_resultant(polynomial):
    pairs, doubles = resultants.pair_sums(polynomial), resultants.scaled(polynomial, QQ(2))
    assert resultants.primitive(pairs**2 * doubles) == resultants.primitive(resultants.sums(polynomial, polynomial))


def test_real_part_of_a_number_of_high_degree():
    part = (root(x**3 - 2, 1) + UNIT).real_part()
    assert part.minpoly == x**3 - 2


def test_large_even_polynomials_are_factored_completely():
    odd, square = x**23 - x - 1, x**2
    assert resultants.irreducible_factors(odd(square)) == [odd(square)]
    for factors in ([odd, -odd(-x)], [odd(square), x - 2, x + 2], [odd(square), square + 1], [odd(square), x]):
        product = math.prod(factors) ** (1 + (x in factors))
        assert set(resultants.irreducible_factors(product)) == set(factors)


@pytest.mark.parametrize("turn", [QQ(0), QQ(1) / 2, QQ(-2) / 5, QQ(499) / 1000, QQ(-499) / 999, QQ(1) / 1000])
@pytest.mark.parametrize("size", [QQ(1), QQ(2) ** 5000, QQ(2) ** -5000])
def test_a_near_turn_holds_for_the_whole_ball(turn, size):
    point = BALLS(2 * turn).exppii() * size
    assert balls.near_turn(point.add_error(size / 2**45)) == turn
    assert balls.near_turn(point.add_error(size / 2**35)) is None
    assert balls.near_turn(point * BALLS(0, QQ(1) / 2**36).exp()) is None


def test_a_ball_without_a_direction_has_no_turn():
    for ball in (BALLS(0), BALLS(1).add_error(2), BALLS(1) / BALLS(0), BALLS(1).add_error(Bounds(math.inf))):
        assert balls.near_turn(ball) is None


def test_a_wrong_guess_gives_no_turn(monkeypatch):
    """Each fifth passes the exact test, so only balls can reject the wrong one."""
    fifth = root(x**5 - 2, -1 - 1j)
    monkeypatch.setattr(balls, "Fraction", lambda _: Fraction(1, 5))
    assert fifth.turn() is None and relative_turn(fifth, root(x**5 - 2, 1)) is None
