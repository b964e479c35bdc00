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
from .real_forms import real_form

_SHORT_SUM = 4  # radicals
_LARGEST_DEGREE = 128  # of a minimal polynomial that is worth computing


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
    if number.minpoly.degree() <= 2:
        return elementary.of_algebraic(number)
    turn = None if number.is_real() else number.turn()
    if turn is not None:  # so that the roots on one circle share a generator
        return elementary.root_of_unity(2 * turn) * exact_number(number.modulus())
    return from_product(by_radicals(number))


def evaluated(polynomial: Polynomial, point: ExactNumber, convert: Callable[[Number], ExactNumber]) -> ExactNumber:
    """Evaluate a polynomial whose coefficients ``convert`` takes."""
    result = ZERO
    for coefficient in reversed(polynomial.list()):
        result = result * point + convert(coefficient)
    return result


def converter(field: Field, preferred: Number | None = None) -> Callable[[Number], ExactNumber]:
    """
    Return the map from a field to exact numbers. It writes them in the powers of ``preferred`` if it can.

    EXAMPLES::

        sage: from sage_dfasy.constants.conversion import converter
        sage: from sage_dfasy.arithmetic.fields import RATIONALS
        sage: converter(RATIONALS)(2/3).rational
        2/3
    """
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
    number = real_form(number)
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
    """Prefer short radicals, then the way that the number is written, then its minimal polynomial."""
    kinds = {generator.kind for generator in number.all_generators()}
    is_kept = (polynomials and "root" in kinds) or ("sine" not in kinds and number.degree_bound() > _LARGEST_DEGREE)
    if not (is_kept or (len(number.terms) == 1 and kinds <= {"integer"})):
        spelled = by_radicals(number.algebraic())
        is_short = "root" not in kinds and len(number.terms) <= _SHORT_SUM
        if not is_short or not any(isinstance(atom, Root) for atom, _ in spelled.factors):
            return spelled
    common, rest = number.factored()
    ((monomial, c),) = common.terms.items()
    sign = rest.terms[min(rest.terms, key=lambda m: [(repr(g), e) for g, e in m])].sign()
    factors = [_factor(g, e) for g, e in sorted(monomial, key=lambda pair: (len(repr(pair[0])), repr(pair[0])))]
    return math.prod(factors, start=Product.rational(c * sign)) * Product.of(
        [(Compound(rest * sign), int(rest != ONE))]
    )


def _factor(generator: Generator, exponent: Rational) -> Product:
    kind, (first, *_) = generator.kind, generator.arguments or (ZERO,)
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
