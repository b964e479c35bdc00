"""Closed forms as formulas. How an algebraic number is spelled is decided in ``constants.radicals``."""

from __future__ import annotations

from sage.rings.rational_field import QQ

from ..arithmetic.algebraic import Algebraic
from ..constants.atoms import Atom, Compound, Exponential, Gamma, Root, Surd, Whole
from ..constants.conversion import exact_number, to_product
from ..constants.products import HALF, Product
from ..constants.radicals import by_radicals
from ..constants.real_forms import real_form
from ..exact.elementary import parts
from ..exact.identities import simplified
from ..exact.numbers import ExactNumber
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
from .text import to_text


class NumberWriter:
    """Writes closed forms."""

    def spelled(self, number: ExactNumber) -> Product:
        return to_product(number)

    def root(self, number: Algebraic) -> Formula:
        return Formula("root", (integer_polynomial(number.minpoly, symbol("x")),), (number, _near(number)))

    def number(self, number: ExactNumber) -> Formula:
        return self.product(self.spelled(number))

    def summands(self, number: ExactNumber) -> list[Formula]:
        """Write the summands of a number that are not alike."""
        groups = simplified(real_form(number)).grouped(lambda g: not g.is_algebraic)
        written = [(not m, self.number(ExactNumber({m: QQ(1)}) * c)) for m, c in groups.items()]
        ordered = sorted(written, key=lambda pair: (pair[0], to_text(abs(pair[1]))))  # the algebraic part comes last
        return sorted((x for _, one in ordered for x in _opened(one)), key=lambda x: x.negative)

    def fraction(self, given: Product) -> tuple[list[Formula], list[Formula]]:
        """Return the factors above and below the line. The first of each is an integer, and has the sign."""
        if given.is_zero:
            return [NOUGHT], []
        coefficient, factors = given.gathered()
        sign = -1 if given.turn in (HALF, -HALF / 2) else 1
        above, below = [rational(sign * coefficient.numerator())], [rational(coefficient.denominator())]
        for atom, exponent in factors:
            (above if exponent > 0 else below).append(power(self.atom(atom), abs(exponent)))
        if abs(given.turn) == HALF / 2:
            above.append(IMAGINARY_UNIT)
        elif given.turn not in (0, HALF):
            above.append(Formula("root_of_unity", value=2 * given.turn))
        return above, below

    def merged(self, factors: list[Formula]) -> list[Formula]:
        return factors

    def product(self, given: Product) -> Formula:
        above, below = self.fraction(given)
        above, below = self.merged(above), self.merged(below)
        is_alone = len(above) == 2 and above[0].rational == 1 and len(below) == 1
        grouped = (
            [x if x.kind != "sum" or is_alone else Formula("group", (x,)) for x in side] for side in (above, below)
        )
        return product(*grouped)

    def atom(self, atom: Atom) -> Formula:
        match atom:
            case Whole(value):
                return rational(value)
            case Surd():
                return _surd(atom)
            case Root(number):
                return self.root(number)
            case Exponential(argument):
                return power(E, self.product(by_radicals(argument)))
            case Gamma(argument):
                return call("gamma", total(self.summands(exact_number(argument))))
            case Compound(number):
                return self._compound(number)
        return PI

    def _compound(self, number: ExactNumber) -> Formula:
        if len(number.terms) > 1:
            if not number.is_algebraic():
                return total(self.summands(number))
            terms = sorted(number.terms.items(), key=lambda term: [(repr(g), e) for g, e in term[0]])
            return total(self.number(ExactNumber({monomial: c})) for monomial, c in terms)
        ((monomial, c),) = number.terms.items()
        if c != 1 or len(monomial) != 1 or monomial[0][0].kind in ("root", "integer", "base", "pi"):
            return self.number(number)
        generator, exponent = monomial[0]
        kind, arguments = generator.kind, generator.arguments
        if kind == "exp":
            return call("exp", self.number(arguments[0] * exponent))
        if kind == "sine":
            return power(call("sin", multiple(arguments[0].rational, PI)), exponent)
        if kind == "arg" and "root(" not in repr(arguments[0]):
            real, imaginary = parts(arguments[0])
            return call("arctan", self.number(imaginary / real))
        written = call(kind, *map(self.number, arguments)) if arguments else Formula("constant", value=kind)
        return power(written, exponent)


def _opened(formula: Formula) -> list[Formula]:
    if formula.kind in ("minus", "group"):
        return [-x if formula.negative else x for x in _opened(formula.parts[0])]
    return list(formula.parts) if formula.kind == "sum" else [formula]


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
    return NumberWriter().product(given)


def radical(number: Algebraic) -> Formula | None:
    """Write a number with at most one radical over a quadratic one, as theorems do, if that is possible."""
    if number.rational is not None:
        return rational(number.rational)
    spelled = by_radicals(number, factored=False)
    return None if isinstance(spelled.factors[0][0], Root) else write_product(spelled)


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
