"""Rational polynomials whose roots are sums, products or powers of the roots of others, from power sums."""

from __future__ import annotations

from sage.arith.misc import factorial
from sage.libs.pari import pari
from sage.rings.integer_ring import ZZ
from sage.rings.rational_field import QQ

from .balls import Polynomial, Rational, polynomials


def primitive(polynomial: Polynomial) -> Polynomial:
    """Return the primitive integer multiple with a positive leading coefficient."""
    integral = polynomials(ZZ)(polynomials(QQ)(polynomial.list()).numerator().list())
    return integral // (abs(integral.content()) * integral.leading_coefficient().sign())


def irreducible_factors(polynomial: Polynomial) -> list[Polynomial]:
    """Return the distinct irreducible factors, each primitive."""
    polynomial = primitive(polynomial)
    if polynomial.degree() == 1:
        return [polynomial]
    ring = polynomials(ZZ)
    return [primitive(ring([ZZ(c) for c in factor.Vecrev()])) for factor in pari(polynomial).factor()[0]]


def scaled(polynomial: Polynomial, factor: Rational) -> Polynomial:
    """Multiply the roots by a nonzero rational."""
    return polynomial(polynomials(QQ)([0, ~factor]))


def _power_sums(polynomial: Polynomial, count: int) -> list[Rational]:
    return [QQ(s) for s in pari(polynomial).polsym(count)]


def _from_power_sums(sums: list[Rational]) -> Polynomial:
    degree = len(sums) - 1
    logarithm = polynomials(QQ)([0] + [-sums[k] / k for k in range(1, degree + 1)])
    return logarithm._exp_series(degree + 1).reverse(degree)


def powers(polynomial: Polynomial, exponent: int) -> Polynomial:
    """Raise the roots to a power."""
    if exponent == 0:
        return polynomials(QQ)([-1, 1])
    return _from_power_sums(_power_sums(polynomial, polynomial.degree() * exponent)[::exponent])


def products(first: Polynomial, second: Polynomial) -> Polynomial:
    degree = first.degree() * second.degree()
    return _from_power_sums([a * b for a, b in zip(_power_sums(first, degree), _power_sums(second, degree))])


def pair_products(polynomial: Polynomial) -> Polynomial:
    """Return the polynomial of the products of two distinct roots."""
    degree = polynomial.degree() * (polynomial.degree() - 1) // 2
    sums = _power_sums(polynomial, 2 * degree)
    return _from_power_sums([(sums[k] ** 2 - sums[2 * k]) / 2 for k in range(degree + 1)])


def sums(first: Polynomial, second: Polynomial) -> Polynomial:
    degree = first.degree() * second.degree()
    left, right = (
        polynomials(QQ)([s / factorial(k) for k, s in enumerate(_power_sums(p, degree))]) for p in (first, second)
    )
    product = left._mul_trunc_(right, degree + 1)
    return _from_power_sums([product[k] * factorial(k) for k in range(degree + 1)])
