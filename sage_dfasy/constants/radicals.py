"""How an algebraic number is spelled: the one place that chooses its radicals."""

from __future__ import annotations

from sage.arith.misc import gcd
from sage.libs.pari import pari
from sage.rings.integer_ring import ZZ
from sage.rings.rational_field import QQ

from ..arithmetic.algebraic import ZERO, Algebraic
from ..arithmetic.balls import Rational, complex_balls
from ..arithmetic.comparisons import compare_real_parts
from ..exact.elementary import partial_factors
from ..series.growth import Growth
from .atoms import Root, Surd
from .products import HALF, Product

_MAX_INDEX = 24  # of a radical
_MAX_HEIGHT = 10**12  # of a polynomial whose discriminant is factored in full
_PRIME = 2**61 - 1
_MAX_RADICAND = 1000  # of a field whose unit is looked for


def by_radicals(number: Algebraic, factored: bool = True) -> Product:
    """
    Return a product that equals the number: by radicals if a small power of it is rational or quadratic.

    Closed forms are ``factored`` into powers of primes, units and a root of unity, which merge with other factors:
    ``3*2^(1/3)``, ``1/sqrt(2)``. Theorems, equations and proofs are not. They have a sign and one power of one surd,
    ``54^(1/3)`` or ``sqrt(2)/2``, and keep as a ``Root`` what would need a root of unity or long integers.

    EXAMPLES::

        sage: from sage_dfasy.constants.radicals import Algebraic, by_radicals
        sage: number = Algebraic.of(54)^(1/3)
        sage: by_radicals(number).factors
        ((Whole(value=2), 1/3), (Whole(value=3), 1))
        sage: by_radicals(number, factored=False).factors
        ((Surd(rational=54, radical=0, radicand=1), 1/3),)
    """
    if number.rational is not None:
        return Product.rational(number.rational)
    if not factored:
        return _one_radical(number)
    degree = int(number.minpoly.degree())
    indices = range(max(degree // 2, 1), _MAX_INDEX + 1) if degree <= _MAX_INDEX else range(0)
    likely = [index for index in indices if _may_be_quadratic(number, index)]
    powers = [(index, power) for index in likely if (power := number**index).minpoly.degree() <= 2]
    if not powers:
        return _as_root(number)
    least_index, least = powers[0]
    best = _matching(_quadratic(least), least_index, number)
    if degree == 2 and (number.is_real() or (len(best.factors) == 1 and not best.turn)):
        return best
    # A higher power may be a rational, or a unit in disguise, and read better.
    for index, power in powers:
        simple = Product.rational(power.rational) if power.rational is not None else _unit_power(power)
        if simple is not None:
            other = _matching(simple, index, number)
            return other if number.is_real() or _size(other) < _size(best) else best
    return best


def _size(product: Product) -> int:
    """Count what a reader must take in: powers, sums, the roots and multiples in those, and a root of unity."""
    factors = product.gathered()[1]
    surds = [atom for atom, _ in factors if isinstance(atom, Surd)]
    in_sums = sum(1 + (surd.radicand != -1) + (abs(surd.radical) != 1) for surd in surds)
    return sum(exponent != 1 for _, exponent in factors) + in_sums + (4 * product.turn not in ZZ)


def _one_radical(number: Algebraic) -> Product:
    degree = number.minpoly.degree()
    index = 1 if degree == 2 else gcd(number.minpoly.exponents())
    if not _is_low(number) or degree > 2 * index or (index > 1 and not number.is_real()):
        return Product.of([(Root(number), 1)])
    if index == 1:
        return Product.of([(Surd(*_coordinates(number)), 1)])
    sign = compare_real_parts(number, ZERO)
    return Product.of([(Surd(*_coordinates((number * sign) ** index)), QQ(1) / index)], HALF * (sign < 0))


def _is_low(number: Algebraic) -> bool:
    return all(abs(c) <= _MAX_HEIGHT for c in number.minpoly.list())


def _may_be_quadratic(number: Algebraic, index: int) -> bool:
    """Test modulo a prime whether ``number^index`` has degree 2 at most. That is far cheaper than its polynomial."""
    degree, modulus = int(number.minpoly.degree()), pari(number.minpoly).Mod(_PRIME)
    if not number.minpoly.leading_coefficient() % _PRIME:
        return True
    power = modulus.variable().Mod(modulus) ** index
    return bool(pari([(power**k).lift().Colrev(degree) for k in range(3)]).matconcat().matrank() <= 2)


def _as_root(number: Algebraic) -> Product:
    square = number**2
    if square.minpoly.degree() < number.minpoly.degree():
        sign = -1 if square.is_real() and not number.is_real() else 1
        return _matching(Product.of([(Root(square * sign), 1)], HALF * (sign < 0)), 2, number)
    return Product.of([(Root(number), 1)])


def _matching(power: Product, index: int, number: Algebraic) -> Product:
    """Given ``power = number^index``, return the root of it that is ``number``."""
    root, prec = power ** (QQ(1) / index), 64
    while True:
        ring, quotient = complex_balls(prec), number.ball(prec) / root.ball(prec)
        turns = [QQ(k) / index for k in range(index) if ring(QQ(2 * k) / index).exppii().overlaps(quotient)]
        if len(turns) == 1:
            return root * Product.of([], turns[0])
        if not turns:
            raise AssertionError("a number is no root of its power")
        prec *= 2


def _coordinates(number: Algebraic) -> tuple[Rational, Rational, int]:
    """Write a number of degree 2 at most as ``a + b*sqrt(d)``, with no small square in ``d``: return all three."""
    if number.rational is not None:
        return number.rational, QQ(0), 1
    constant, linear, leading = number.minpoly.list()
    discriminant, outside = linear**2 - 4 * constant * leading, ZZ(1)
    for base, exponent in discriminant.factor() if _is_low(number) else partial_factors(discriminant):
        outside *= base ** (exponent // 2)
    rational = -linear / (2 * leading)
    sign = compare_real_parts(number, Algebraic.of(rational)) if discriminant > 0 else Growth(number).orientation()
    return rational, sign * outside / (2 * leading), int(discriminant // outside**2)


def _quadratic(number: Algebraic) -> Product:
    if number.rational is not None:
        return Product.rational(number.rational)
    rational, radical, radicand = _coordinates(number)
    if not rational:
        return Product.rational(radical) * Product.rational(radicand) ** HALF
    content = abs(rational.gcd(radical))
    # Real surds are positive, and complex ones lie to the right of the origin.
    content *= (rational if radicand < 0 or rational**2 > radical**2 * radicand else radical).sign()
    surd = Surd(int(rational / content), int(radical / content), radicand)
    return Product.rational(content) * Product.of([(surd, 1)])


def field_generator(number: Algebraic) -> Algebraic:
    """Return a number with the same field: a square root of an integer if the field is quadratic."""
    return Algebraic.of(_coordinates(number)[2]) ** HALF if number.minpoly.degree() == 2 else number


def fundamental_unit(number: Algebraic) -> Algebraic | None:
    """Return the least unit above 1 in the field of a real quadratic number, if that field is small."""
    if number.minpoly.degree() != 2 or not 0 < (radicand := _coordinates(number)[2]) <= _MAX_RADICAND:
        return None
    unit = pari(radicand).quaddisc().quadunit()
    trace, norm = QQ(unit.trace()), QQ(unit.norm())
    return (Algebraic.of(trace**2 - 4 * norm) ** HALF + trace) / 2


def _unit_power(number: Algebraic) -> Product | None:
    found = _over_unit(number)
    return found and Product.rational(found[0]) * _quadratic(found[1]) ** found[2]


def _over_unit(number: Algebraic) -> tuple[Rational, Algebraic, int] | None:
    """Write a real quadratic number as a rational times a power of the fundamental unit, if it is one."""
    unit = fundamental_unit(number)
    if unit is None:
        return None
    norm = abs(number.minpoly[0] / number.minpoly[2])
    size = abs(number.ball(64)).log() - complex_balls(64)(norm).real().log() / 2
    exponent = (size / unit.ball(64).real().log()).mid().round()
    rest = (number / unit**exponent).rational if abs(exponent) <= 400 else None
    return None if rest is None else (rest, unit, exponent)


def with_units(product: Product) -> Product:
    """
    Write the real surds of a product by fundamental units, where their squares are rational multiples of units.

    EXAMPLES::

        sage: from sage_dfasy.constants.radicals import Algebraic, by_radicals, with_units
        sage: with_units(by_radicals(17 + 12 * Algebraic.of(2)^(1/2))).factors
        ((Surd(rational=1, radical=1, radicand=2), 4),)
    """
    result = product
    for atom, exponent in product.factors:
        if isinstance(atom, Surd) and atom.radicand > 1:
            number = Algebraic.of(atom.radicand) ** HALF * atom.radical + atom.rational
            found = _over_unit(number**2)
            if found is not None:
                rest, unit, power = found
                own = Product.rational(rest) ** HALF * Product.of([(Surd(*_coordinates(unit)), QQ(power) / 2)])
                result *= (own * Product.of([(atom, -1)])) ** exponent
    return result
