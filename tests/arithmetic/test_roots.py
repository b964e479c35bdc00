"""Certified roots (Lemmas 1.1 and 1.2)."""

import pytest
from sage.rings.integer_ring import ZZ

from sage_dfasy.arithmetic import roots
from sage_dfasy.arithmetic.algebraic import Algebraic
from sage_dfasy.arithmetic.balls import ball_polynomials
from tests.arithmetic.samples import BALLS, x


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
