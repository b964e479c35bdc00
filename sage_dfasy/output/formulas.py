"""Formulas, built once and rendered both as Sage-style text and as LaTeX."""

from __future__ import annotations

import re
from collections.abc import Iterable, Sequence
from dataclasses import dataclass, replace

from sage.rings.integer_ring import ZZ
from sage.rings.rational_field import QQ

from ..arithmetic.balls import Polynomial, Rational

SUM, PRODUCT, POWER, ATOM = range(4)

# These are set in math mode: LaTeX and MathJax disagree on escapes inside \text.
_SPECIAL = {
    **{character: "\\" + character for character in "#$%&_{}"},
    **{character: "{" + character + "}" for character in "<>|*"},
    "\\": r"{\backslash}",
    "^": r"{\hat{\ }}",
    "~": r"{\sim}",
    "`": "{}'",
    '"': "{}''",
}


@dataclass(frozen=True)
class Formula:
    """A formula without its sign. ``binding`` says how tightly its outermost operation binds."""

    text: str
    latex: str
    binding: int = ATOM
    negative: bool = False

    def __neg__(self) -> Formula:
        return replace(self, negative=not self.negative)

    def signed(self) -> Formula:
        """Write the sign into the formula."""
        if not self.negative:
            return self
        body = replace(self, negative=False).enclosed(PRODUCT)
        return Formula("-" + body.text, "-" + body.latex, SUM)

    def enclosed(self, binding: int) -> Formula:
        """Write the sign, and add parentheses unless the formula binds at least as tightly as ``binding``."""
        body = self.signed()
        return body if body.binding >= binding else Formula(f"({body.text})", rf"\left({body.latex}\right)")


def symbol(text: str, latex: str | None = None) -> Formula:
    return Formula(text, latex or text)


UNIT = symbol("1")
IMAGINARY_UNIT = symbol("I", "i")
PI = symbol("pi", r"\pi")


def printable(text: str) -> str:
    """Replace line breaks and terminal controls by spaces."""
    return "".join(character if character.isprintable() else " " for character in text)


def plain_latex(text: str) -> str:
    """Return math-mode LaTeX that shows any text literally, and that holds no HTML tag."""
    pieces = re.split("([" + re.escape("".join(_SPECIAL)) + "])", printable(text))
    return "".join(_SPECIAL.get(piece) or rf"\text{{{piece}}}" for piece in pieces if piece)


def user_symbol(name: str) -> Formula:
    """Return a name that a user chose. Anything but a single letter is set as plain text."""
    return Formula(name, name if re.fullmatch("[A-Za-z]", name) else "{" + plain_latex(name) + "}")


def rational(value: Rational) -> Formula:
    value = QQ(value)
    top, bottom = abs(value.numerator()), value.denominator()
    if bottom == 1:
        return Formula(str(top), str(top), ATOM, value < 0)
    return Formula(f"{top}/{bottom}", rf"\frac{{{top}}}{{{bottom}}}", PRODUCT, value < 0)


def total(summands: Iterable[Formula]) -> Formula:
    first, *others = [summand for summand in summands if summand.text != "0"] or [symbol("0")]
    if not others:
        return first
    text, latex = first.signed().text, first.signed().latex
    for summand in others:
        sign, body = (" - ", (-summand).enclosed(PRODUCT)) if summand.negative else (" + ", summand)
        text, latex = text + sign + body.text, latex + sign + body.latex
    return Formula(text, latex, SUM)


def product(factors: Iterable[Formula], divisors: Iterable[Formula] = ()) -> Formula:
    factors, divisors = list(factors), list(divisors)
    negative = sum(part.negative for part in factors + divisors) % 2 == 1
    top, bottom = ([replace(p, negative=False) for p in parts if p.text != "1"] for parts in (factors, divisors))
    above, below = _juxtaposed(top), _juxtaposed(bottom)
    if not bottom:
        return replace(above, negative=negative)
    text = f"{above.enclosed(PRODUCT).text}/{below.enclosed(POWER).text}"
    return Formula(text, rf"\frac{{{above.latex}}}{{{below.latex}}}", PRODUCT, negative)


def _juxtaposed(factors: list[Formula]) -> Formula:
    if len(factors) < 2:
        return factors[0] if factors else UNIT
    first, *others = (factor.enclosed(PRODUCT) for factor in factors)
    latex = first.latex + "".join((r" \cdot " if f.latex[0].isdigit() else r"\,") + f.latex for f in others)
    return Formula("*".join(factor.text for factor in (first, *others)), latex, PRODUCT)


def multiple(factor: Rational, *others: Formula) -> Formula:
    """Return a rational multiple of a product, as in ``2*pi*n/3``."""
    factor = QQ(factor)
    return product([rational(factor.numerator()), *others], [rational(factor.denominator())]) if factor else symbol("0")


def power(base: Formula, exponent: Formula | Rational) -> Formula:
    if not isinstance(exponent, Formula):
        if exponent == QQ(1) / 2:
            return Formula(f"sqrt({base.signed().text})", rf"\sqrt{{{base.signed().latex}}}")
        exponent = replace(rational(exponent), latex=str(abs(QQ(exponent))))
    if exponent.text == "0" or base == UNIT:
        return UNIT
    if exponent == UNIT:
        return base
    base = base.enclosed(ATOM)
    return Formula(f"{base.text}^{exponent.enclosed(ATOM).text}", f"{base.latex}^{{{exponent.signed().latex}}}", POWER)


def call(name: str, argument: Formula, latex: str | None = None) -> Formula:
    argument, command = argument.signed(), latex or "\\" + name
    brackets = f"({argument.latex})" if argument.binding == ATOM else rf"\left({argument.latex}\right)"
    return Formula(f"{name}({argument.text})", command + brackets)


def polynomial(coefficients: Sequence[Formula], variable: Formula) -> Formula:
    """Return a polynomial from its coefficients, lowest degree first."""
    monomials = [product([c, power(variable, k)]) for k, c in enumerate(coefficients) if c.text != "0"]
    return total(reversed(monomials))


def integer_polynomial(given: Polynomial, variable: Formula) -> Formula:
    return polynomial([rational(ZZ(c)) for c in given.list()], variable)


def decimal(text: str) -> Formula:
    """Return a decimal string as a formula."""
    body = text.lstrip("-")
    mantissa, _, exponent = body.partition("e")
    if not exponent:
        return Formula(body, body, ATOM, body != text)
    return Formula(body, rf"{mantissa} \cdot 10^{{{exponent}}}", PRODUCT, body != text)


def words(*parts: str | Formula) -> Formula:
    """Return a sentence made of plain text and formulas."""
    pieces = [Formula(printable(part), plain_latex(part)) if isinstance(part, str) else part.signed() for part in parts]
    return Formula("".join(piece.text for piece in pieces), "".join(piece.latex for piece in pieces), SUM)
