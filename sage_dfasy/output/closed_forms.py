"""Closed forms as formulas. How an algebraic number is spelled is decided in ``constants.radicals``."""

from __future__ import annotations

from sage.rings.rational_field import QQ

from ..arithmetic.algebraic import Algebraic
from ..constants.atoms import Atom, Exponential, Gamma, Root, Surd, Whole
from ..constants.products import HALF, Product
from ..constants.radicals import by_radicals
from .formulas import (
    IMAGINARY_UNIT,
    NOUGHT,
    PI,
    E,
    Formula,
    call,
    integer_polynomial,
    multiple,
    power,
    product,
    rational,
    symbol,
    total,
)


def write_product(given: Product) -> Formula:
    """
    Write a product as people do: one fraction, with integer powers multiplied out.

    EXAMPLES::

        sage: from sage_dfasy.constants.closed_forms import Constant
        sage: from sage_dfasy.output.closed_forms import write_product
        sage: from sage_dfasy.output.text import to_text
        sage: to_text(write_product(Constant.proved(3/4, 1/2).product))
        '3/(4*sqrt(pi))'
    """
    if given.is_zero:
        return NOUGHT
    coefficient, factors = given.gathered()
    above, below = [rational(coefficient.numerator())], [rational(coefficient.denominator())]
    is_alone = coefficient.numerator() == 1 and not given.turn and [exponent for _, exponent in factors] == [1]
    for atom, exponent in factors:
        factor = power(_atom(atom), abs(exponent))
        is_grouped = factor.kind == "sum" and not is_alone
        (above if exponent > 0 else below).append(Formula("group", (factor,)) if is_grouped else factor)
    if abs(given.turn) == HALF / 2:
        above.append(IMAGINARY_UNIT)
    elif given.turn not in (0, HALF):
        above.append(Formula("root_of_unity", value=2 * given.turn))
    return -product(above, below) if given.turn in (HALF, -HALF / 2) else product(above, below)


def radical(number: Algebraic) -> Formula | None:
    """Write a number with at most one radical over a quadratic one, as theorems do, if that is possible."""
    if number.rational is not None:
        return rational(number.rational)
    spelled = by_radicals(number, factored=False)
    return None if isinstance(spelled.factors[0][0], Root) else write_product(spelled)


def _atom(atom: Atom) -> Formula:
    match atom:
        case Whole(value):
            return rational(value)
        case Surd():
            return _surd(atom)
        case Root(number):
            return Formula("root", (integer_polynomial(number.minpoly, symbol("x")),), (number, _near(number)))
        case Exponential(argument):
            return power(E, write_product(by_radicals(argument)))
        case Gamma(argument):
            return call("gamma", write_product(by_radicals(argument)))
    return PI


def _surd(surd: Surd) -> Formula:
    bottom = QQ(surd.rational).denominator().lcm(QQ(surd.radical).denominator())
    root = IMAGINARY_UNIT if surd.radicand == -1 else call("sqrt", rational(abs(surd.radicand)))
    if surd.radicand < -1:
        root = Formula("imaginary_root", (root, IMAGINARY_UNIT))
    parts = [rational(surd.rational * bottom), multiple(surd.radical * bottom, root)]
    is_reversed = surd.rational < 0 < surd.radical and surd.radicand > 0
    return product([total(reversed(parts) if is_reversed else parts)], [rational(bottom)])


def _near(number: Algebraic) -> str:
    """Return enough digits to tell a number from its conjugates."""
    ball = number.isolating_ball(40)
    digits, imaginary = max(12, ball.parent().precision() * 3 // 10 - 12), ball.imag().mid()
    rest = "" if number.is_real() else f" {'+' if imaginary > 0 else '-'} {abs(imaginary).str(digits=digits)}*I"
    return ball.real().mid().str(digits=digits) + rest
