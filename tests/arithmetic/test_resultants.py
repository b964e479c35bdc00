"""Polynomials of sums, products and powers of roots (Lemmas 1.3 to 1.5)."""

import math

import pytest
from sage.rings.rational_field import QQ

from sage_dfasy.arithmetic import resultants
from sage_dfasy.arithmetic.balls import polynomials
from tests.arithmetic.samples import x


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


@pytest.mark.parametrize("polynomial", [x**5 - x + 3, 7 * x**6 - 10**30 * x + 1, 3 * x**8 + 5])
def test_sums_of_distinct_roots_agree_with_the_resultant(polynomial):
    pairs, doubles = resultants.pair_sums(polynomial), resultants.scaled(polynomial, QQ(2))
    assert resultants.primitive(pairs**2 * doubles) == resultants.primitive(resultants.sums(polynomial, polynomial))


def test_large_even_polynomials_are_factored_completely():
    odd, square = x**23 - x - 1, x**2
    assert resultants.irreducible_factors(odd(square)) == [odd(square)]
    for factors in ([odd, -odd(-x)], [odd(square), x - 2, x + 2], [odd(square), square + 1], [odd(square), x]):
        product = math.prod(factors) ** (1 + (x in factors))
        assert set(resultants.irreducible_factors(product)) == set(factors)
