"""Between exact numbers, which are for computing, and products of atoms, which are for reading."""

from __future__ import annotations

import math
from collections.abc import Callable

from sage.libs.pari import pari
from sage.rings.rational_field import QQ

from ..arithmetic.algebraic import Algebraic
from ..arithmetic.balls import Number, Polynomial, Rational
from ..arithmetic.fields import Field, as_rational
from ..exact import elementary, special
from ..exact.generators import Generator
from ..exact.identities import simplified, with_fewest_gammas
from ..exact.numbers import ONE, ZERO, ExactNumber, total
from ..exact.numbers import PI as EXACT_PI
from .atoms import PI, Atom, Compound, Exponential, Gamma, Root, Surd, Whole
from .products import HALF, Product
from .radicals import by_radicals

_SHORT_SUM = 4  # radicals


def from_product(product: Product) -> ExactNumber:
    """
    Multiply out a product.

    EXAMPLES::

        sage: from sage_dfasy.constants.conversion import Product, from_product
        sage: from_product(Product.rational(-8)^(1/3))
        1 + 1*integer(-1)^(1/2)*integer(3)^(1/2)
    """
    first = ZERO if product.is_zero else elementary.root_of_unity(2 * product.turn)
    return math.prod((elementary.power(_value(atom), e) for atom, e in product.factors), start=first)


def _value(atom: Atom) -> ExactNumber:
    match atom:
        case Whole(value):
            return ExactNumber.of(value)
        case Surd(rational, radical, radicand):
            return elementary.power(radicand, HALF) * radical + rational
        case Root(number):
            return elementary.of_algebraic(number)
        case Exponential(argument):
            return elementary.exp(exact_number(argument))
        case Gamma(argument):
            return special.gamma(exact_number(argument))
        case Compound(number):
            return number
    return EXACT_PI


def exact_number(number: Algebraic) -> ExactNumber:
    """
    Convert an algebraic number, by radicals if it has short ones.

    EXAMPLES::

        sage: from sage_dfasy.constants.conversion import Algebraic, exact_number
        sage: exact_number(Algebraic.of(54)^(1/3))
        3*integer(2)^(1/3)
    """
    return elementary.of_algebraic(number) if number.minpoly.degree() <= 2 else from_product(by_radicals(number))


def evaluated(polynomial: Polynomial, point: ExactNumber, convert: Callable[[Number], ExactNumber]) -> ExactNumber:
    """Evaluate a polynomial whose coefficients ``convert`` takes."""
    result = ZERO
    for coefficient in reversed(polynomial.list()):
        result = result * point + convert(coefficient)
    return result


def converter(field: Field, preferred: Number | None = None) -> Callable[[Number], ExactNumber]:
    """Return the map from a field to exact numbers. It writes them in the powers of ``preferred`` if it can."""
    if field.ring is QQ:
        return ExactNumber.of
    degree = int(field.ring.degree())
    is_primitive = preferred is not None and preferred.minpoly().degree() == degree
    generator = preferred if preferred is not None and is_primitive else field.ring.gen()
    powers: list[ExactNumber] = []
    change = pari.matrix(degree, degree, [c for k in range(degree) for c in (generator**k).list()]) ** -1

    def convert(element: Number) -> ExactNumber:
        rational = as_rational(element)
        if rational is not None:
            return ExactNumber.of(rational)
        if not powers:
            root = exact_number(field.algebraic(generator))
            powers.extend(root**k for k in range(degree))
        return total(x * QQ(c) for x, c in zip(powers, pari(element.list()) * change))

    return convert


def _gamma_count(number: ExactNumber) -> int:
    return sum(generator.kind == "gamma" for generator in number.generators())


def to_product(number: ExactNumber, polynomials: bool = False) -> Product:
    """
    Spell a number. With ``polynomials``, a polynomial in a root stays one, and gets no equation of its own.

    EXAMPLES::

        sage: from sage_dfasy.constants.conversion import to_product
        sage: from sage_dfasy.exact.special import gamma
        sage: to_product(gamma(1/4) * gamma(3/4)).factors
        ((Whole(value=2), 1/2), (Pi(), 1))
    """
    if _gamma_count(number) > 1:
        number = min(number, with_fewest_gammas(number), key=_gamma_count)
    groups = simplified(number).grouped(lambda g: not g.is_algebraic)
    if not groups:
        return Product(is_zero=True)
    if len(groups) > 1:
        common, rest = simplified(number).factored()
        return to_product(common) * Product.of([(Compound(rest), 1)])
    ((monomial, algebraic),) = groups.items()
    factors = sorted(monomial, key=lambda pair: repr(pair[0]))
    return math.prod((_factor(g, e) for g, e in factors), start=_algebraic(algebraic, polynomials))


def _algebraic(number: ExactNumber, polynomials: bool) -> Product:
    generators = number.generators()
    if len(number.terms) == 1 and (polynomials or all(g.kind == "integer" for g in generators)):
        ((monomial, c),) = number.terms.items()
        if all(g.kind != "base" for g in generators):
            factors = sorted(monomial, key=lambda pair: repr(pair[0]))
            return _in_order(math.prod((_factor(g, e) for g, e in factors), start=Product.rational(c)))
    has_root = "root(" in repr(number)
    spelled = None if polynomials and has_root else by_radicals(number.algebraic())
    if spelled is not None and not any(isinstance(atom, Root) for atom, _ in spelled.factors):
        return spelled
    if spelled is not None and (has_root or len(number.terms) > _SHORT_SUM):
        return spelled
    common, rest = number.factored()
    ((monomial, c),) = common.terms.items()
    factors = [_factor(g, e) for g, e in sorted(monomial, key=lambda pair: repr(pair[0]))]
    return math.prod(factors, start=Product.rational(c)) * Product.of([(Compound(rest), int(rest != ONE))])


def _in_order(product: Product) -> Product:
    return Product.of(sorted(product.factors, key=lambda pair: getattr(pair[0], "value", 0) if pair[0].rank == 0 else 0), product.turn)


def _factor(generator: Generator, exponent: Rational) -> Product:
    kind, first = generator.kind, next(iter(generator.arguments), None)
    if kind == "integer":
        return Product.of([], exponent / 2) if first < 0 else Product.of([(Whole(first), exponent)])
    if kind == "pi":
        return Product.of([(PI, exponent)])
    if kind == "root":
        return Product.of([(Root(first), exponent)])
    if kind == "gamma" and first.is_algebraic():
        return Product.of([(Gamma(first.algebraic()), exponent)])
    if kind == "exp":
        if first.is_algebraic() and elementary.is_real(first):
            return Product.of([(Exponential(first.algebraic()), exponent)])
        return Product.of([(Compound(ExactNumber.product([(generator, exponent)])), 1)])
    return Product.of([(Compound(ExactNumber.product([(generator, QQ(1))])), exponent)])
