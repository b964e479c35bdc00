"""Number fields, their embeddings, and roots grouped modulo integers."""

import math

import pytest
from sage.rings.number_field.number_field import NumberField
from sage.rings.rational_field import QQ

from sage_dfasy.arithmetic.algebraic import Algebraic
from sage_dfasy.arithmetic.balls import complex_balls, polynomials
from sage_dfasy.arithmetic.fields import RATIONALS, Field, adjoin, as_rational, factor, integer_roots, shift_classes

x = polynomials(QQ).gen()
HALF = QQ(1) / 2


def fields_of(polynomial):
    ring = NumberField(polynomial, "a")
    return [Field(ring, root) for root in Algebraic.roots(polynomial)]


# The generators of the last two are not algebraic integers, which PARI's must be.
FIELDS = [*fields_of(x**2 + 1), *fields_of(x**3 - 2), *fields_of(x**2 - x / 3 - HALF), fields_of(3 * x**3 + x + 1)[-1]]


def test_balls_keep_their_accuracy_through_cancellation():
    field = fields_of(x**2 - 2)[1]
    ball = field.ball((field.ring.gen() - 1) ** 500, 53)
    assert ball.accuracy() >= 50 and ball.overlaps((complex_balls(53)(2).sqrt() - 1) ** 500)
    assert field.ball(field.ring.zero(), 53).is_zero() and field.ball(3, 53).is_exact()


def test_reality_depends_on_the_embedding():
    assert sorted(field.is_real() for field in fields_of(x**3 - 2)) == [False, False, True]
    assert RATIONALS.is_real()


@pytest.mark.parametrize("field", FIELDS)
def test_elements_become_algebraic_numbers(field):
    a = field.ring.gen()
    assert field.algebraic(1 / (a + 2)) == (field.generator + 2).inverse()
    assert field.algebraic(field.ring(HALF)).rational == as_rational(field.ring(HALF)) == HALF
    assert as_rational(a) is None


@pytest.mark.parametrize("field", FIELDS)
def test_roots_rebuild_their_polynomial_in_the_chosen_embedding(field):
    a, t = field.ring.gen(), polynomials(field.ring).gen()
    polynomial = (t**2 - a * t / 5 + 3) * (t - a / 7) ** 2 * (t**2 - 7 * HALF)
    found, point = field.roots(polynomial), complex_balls(200)(1, 2)
    assert sorted(multiplicity for _, multiplicity in found) == [1, 1, 1, 1, 2]
    product = math.prod((point - root.ball(200)) ** multiplicity for root, multiplicity in found)
    assert product.accuracy() > 150 and product.overlaps(field.ball_polynomial(polynomial, 200)(point))


@pytest.mark.parametrize("field", FIELDS[::2])
def test_extension_holds_the_root_and_the_smaller_field(field):
    a, t = field.ring.gen(), polynomials(field.ring).gen()
    extension = adjoin(t**2 + t / 3 - a - 5)
    assert extension.lift_polynomial(extension.factor)(extension.root) == 0
    assert [larger.algebraic(extension.lift(a)) for larger in extension.embeddings(field)] == [field.generator] * 2


def test_rational_polynomial_is_factored_over_the_larger_field():
    ring = FIELDS[0].ring
    a, t = ring.gen(), polynomials(ring).gen()
    assert dict(factor(3 * (t**2 + 1) ** 2 * (t - 1) * (t**2 - 2))) == {t - a: 2, t + a: 2, t - 1: 1, t**2 - 2: 1}
    assert factor(t.parent()(5)) == []


def test_integer_roots():
    ring = FIELDS[0].ring
    a, t = ring.gen(), polynomials(ring).gen()
    assert integer_roots(x * (x + 3) ** 2 * (2 * x - 1) * (x - 10**30) * (x**2 - 2)) == [-3, 0, 10**30]
    assert integer_roots(a * (t - 4) * (t - 2 - a)) == integer_roots(a * (t - 4)) == [4]
    assert integer_roots(x.parent()(7)) == integer_roots(t - a) == []


def test_roots_are_grouped_modulo_the_step():
    polynomial = (x - 3) * (x + 1) ** 2 * (x - HALF) * (x**2 - 2) * ((x + 5) ** 2 - 2) * (x**2 - 3)
    common = {x**2 - 3: {0: 1}}
    assert dict(shift_classes(polynomial)) == {
        x + 1: {0: 2, 4: 1},
        x - HALF: {0: 1},
        (x + 5) ** 2 - 2: {0: 1, 5: 1},
        **common,
    }
    assert dict(shift_classes(polynomial, -HALF)) == {x - 3: {0: 1, 5: 1, 8: 2}, x**2 - 2: {0: 1, 10: 1}, **common}


def test_irrational_distance_makes_two_classes():
    ring = FIELDS[0].ring
    a, t = ring.gen(), polynomials(ring).gen()
    assert dict(shift_classes((t - a) * (t - a - 2) * (t + a))) == {t - a: {0: 1, 2: 1}, t + a: {0: 1}}
