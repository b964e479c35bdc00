"""Rational polynomials whose roots are sums, products or powers of the roots of others (Lemma 1.3)."""

from __future__ import annotations

from itertools import combinations

from sage.arith.misc import factorial
from sage.libs.pari import pari
from sage.misc.misc_c import prod
from sage.rings.integer_ring import ZZ
from sage.rings.rational_field import QQ

from . import roots
from .balls import Polynomial, Rational, ball_polynomials, log2, polynomials, radius

_LARGE = 40  # up to this degree, PARI factors quickly


def primitive(polynomial: Polynomial) -> Polynomial:
    """
    Return the primitive integer multiple with a positive leading coefficient.

    EXAMPLES::

        sage: from sage_dfasy.arithmetic.resultants import primitive
        sage: x = polygen(QQ)
        sage: primitive(1/2 - x/3)
        2*x - 3
    """
    integral = polynomials(ZZ)(polynomials(QQ)(polynomial.list()).numerator().list())
    return integral // (abs(integral.content()) * integral.leading_coefficient().sign())


def irreducible_factors(polynomial: Polynomial) -> list[Polynomial]:
    """
    Return the distinct irreducible factors, each primitive.

    EXAMPLES::

        sage: from sage_dfasy.arithmetic.resultants import irreducible_factors
        sage: x = polygen(QQ)
        sage: irreducible_factors((x^2 - 1/2)^3)
        [2*x^2 - 1]
    """
    polynomial = primitive(polynomial)
    if polynomial.degree() == 1:
        return [polynomial]
    ring = polynomials(ZZ)
    if polynomial.degree() <= _LARGE:
        return [primitive(ring([ZZ(c) for c in factor.Vecrev()])) for factor in pari(polynomial).factor()[0]]
    if not any(polynomial.list()[1::2]):
        halves = irreducible_factors(ring(polynomial.list()[::2]))
        if all(map(_has_nonsquare_root, halves)):
            return [half(ring.gen() ** 2) for half in halves]
    return [primitive(factor) for factor, _ in polynomial.factor()]


def _has_nonsquare_root(irreducible: Polynomial) -> bool:
    """Return ``True`` only if a root is no square in its own field: ``irreducible(x^2)`` is irreducible (Lemma 1.5)."""
    exported = pari(irreducible)
    slope = exported.deriv()
    for prime in pari.primes([100, 1000]):
        residues = exported.polrootsmod(prime) if irreducible.leading_coefficient() % ZZ(prime) else []
        if any(root.lift().kronecker(prime) == -1 and slope(root) for root in residues):
            return True
    return False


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


def pair_sums(squarefree: Polynomial) -> Polynomial:
    """Return the polynomial of the sums of two distinct roots, by balls (Lemma 1.4): power sums are slower."""
    regions, scale = roots.isolate(squarefree), squarefree.leading_coefficient() ** (squarefree.degree() - 1)
    size = sum(log2(1 + abs(first) + abs(second)) for first, second in combinations(regions, 2))
    prec = int(scale.nbits() + size) + 128
    while True:
        found = [ball for region in regions if (ball := roots.refine(squarefree, region, prec)) is not None]
        if len(found) == len(regions):
            ring = ball_polynomials(prec)
            product = prod([ring([-first - second, 1]) for first, second in combinations(found, 2)]) * scale
            if all(radius(c) < QQ(1) / 4 for c in product.list()):
                return polynomials(ZZ)([c.real().mid().round() for c in product.list()])
        prec *= 2


def sums(first: Polynomial, second: Polynomial) -> Polynomial:
    degree = first.degree() * second.degree()
    left, right = (
        polynomials(QQ)([s / factorial(k) for k, s in enumerate(_power_sums(p, degree))]) for p in (first, second)
    )
    product = left._mul_trunc_(right, degree + 1)
    return _from_power_sums([product[k] * factorial(k) for k in range(degree + 1)])
