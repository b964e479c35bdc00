"""
The formula tree. ``text``, ``latex`` and ``symbolic`` print it.

The functions below build trees in a normal form: a sign stands in front of its product, and there are no zero terms,
unit factors or trivial powers.
"""

from __future__ import annotations

from collections.abc import Iterable, Sequence
from dataclasses import dataclass
from typing import Any, Literal

from sage.rings.rational_field import QQ

from ..arithmetic.balls import Polynomial, Rational
from ..arithmetic.decimals import Disk

# The comments give the parts of a node, then its value.
Kind = Literal[
    "number",  # none; a rational that is not negative
    "decimal",  # none; its digits
    "digits",  # none; the first digits of a number that goes on
    "element",  # none; a number of Sage's, for the symbolic ring only
    "constant",  # none; "pi", "e", "I", "euler_gamma" or "catalan"
    "root_of_unity",  # none; the fraction r of exp(I*pi*r)
    "root",  # a polynomial; its root, and a decimal near it
    "symbol",  # a subscript, if any; Latin letters, or the name of a Greek one
    "name",  # a subscript, if any; any text that a user chose as a name
    "minus",  # the operand
    "sum",  # the terms
    "product",  # the factors
    "imaginary_root",  # the factors sqrt(d) and I of the square root of -d
    "quotient",  # numerator and denominator
    "scaled",  # a factor, and the series that it multiplies
    "power",  # base and exponent
    "group",  # what is set in parentheses, needed or not
    "call",  # the arguments; the name of a function in the printers' tables
    "factorial",  # a multiple of the index
    "term",  # a sequence and its index; the shift of the index
    "derivative",  # a function and its variable; the order
    "ball",  # centre and radius
    "relation",  # the sides; the signs between them
    "words",  # none; plain text
    "mark",  # none; the name of a piece of layout in the printers' tables
    "function",  # none; the name of a function whose argument is broken into lines
    "exponent",  # the exponent of a base that is broken into lines
    "sentence",  # words, marks and formulas
    # Claims are printed in a style of their own, which stored proofs hold.
    "claim_relation",  # as "relation"
    "claim_factorial",  # the operand; "!" or "!!"
    "claim_call",  # a name and its arguments; whether it names a sequence
]


@dataclass(frozen=True)
class Formula:
    """
    A node of the tree.

    EXAMPLES::

        sage: from sage_dfasy.output.formulas import N, power
        sage: square = power(N, 2)
        sage: square.kind, [part.value for part in square.parts]
        ('power', ['n', 2])
    """

    kind: Kind
    parts: tuple[Formula, ...] = ()
    value: Any = None

    @property
    def negative(self) -> bool:
        return self.kind == "minus"

    def __neg__(self) -> Formula:
        return self.parts[0] if self.negative else Formula("minus", (self,))

    def __abs__(self) -> Formula:
        """Drop the sign in front."""
        return -self if self.negative else self

    @property
    def rational(self) -> Rational | None:
        """The value of a number with its sign, and ``None`` for any other formula."""
        return (-1) ** self.negative * abs(self).value if abs(self).kind == "number" else None


def rational(value: Rational | int) -> Formula:
    size = Formula("number", value=abs(QQ(value)))
    return -size if value < 0 else size


def decimal(text: str) -> Formula:
    digits = text.lstrip("-")
    size = rational(QQ(digits)) if digits.isdigit() else Formula("decimal", value=digits)
    return size if digits == text else -size


def symbol(letters: str, subscript: int | None = None) -> Formula:
    return Formula("symbol", () if subscript is None else (rational(subscript),), letters)


def user_symbol(name: str) -> Formula:
    r"""
    Return a name that a user chose. Anything but a single letter is set as plain text.

    EXAMPLES::

        sage: from sage_dfasy.output.formulas import user_symbol
        sage: from sage_dfasy.output.latex import to_latex
        sage: print(to_latex(user_symbol("my_u")))
        {\text{my}\_\text{u}}
    """
    return Formula("name", value=name)


NOUGHT, UNIT, N = rational(0), rational(1), symbol("n")
PI, E, IMAGINARY_UNIT = (Formula("constant", value=name) for name in ("pi", "e", "I"))


def total(summands: Iterable[Formula]) -> Formula:
    terms = tuple(summand for summand in summands if abs(summand) != NOUGHT) or (NOUGHT,)
    return Formula("sum", terms) if len(terms) > 1 else terms[0]


def product(factors: Iterable[Formula], divisors: Iterable[Formula] = ()) -> Formula:
    factors, divisors = list(factors), list(divisors)
    top, bottom = _unsigned_product(factors), _unsigned_product(divisors)
    size = top if bottom == UNIT else Formula("quotient", (top, bottom))
    return -size if sum(part.negative for part in factors + divisors) % 2 else size


def _unsigned_product(factors: list[Formula]) -> Formula:
    kept = tuple(size for size in map(abs, factors) if size != UNIT) or (UNIT,)
    return Formula("product", kept) if len(kept) > 1 else kept[0]


def multiple(factor: Rational | int, *others: Formula) -> Formula:
    """Return a rational multiple of a product, as in ``2*pi*n/3``."""
    value = QQ(factor)
    return product([rational(value.numerator()), *others], [rational(value.denominator())]) if value else NOUGHT


def power(base: Formula, exponent: Formula | Rational | int) -> Formula:
    if not isinstance(exponent, Formula):
        if exponent == QQ(1) / 2:
            return call("sqrt", base)
        exponent = rational(exponent)
    elif exponent.rational is not None:
        exponent = multiple(exponent.rational)  # a quotient stays a built-up fraction in LaTeX
    if abs(exponent) == NOUGHT or base == UNIT:
        return UNIT
    return base if exponent == UNIT else Formula("power", (base, exponent))


def call(function: str, *arguments: Formula) -> Formula:
    return Formula("call", arguments, function)


def factorial(argument: Formula) -> Formula:
    return Formula("factorial", (argument,))


def term(sequence: Formula, index: Formula = N, shift: int = 0) -> Formula:
    return Formula("term", (sequence, index), shift)


def polynomial(coefficients: Sequence[Formula], variable: Formula) -> Formula:
    """Return a polynomial from its coefficients, lowest degree first."""
    return total(reversed([product([c, power(variable, k)]) for k, c in enumerate(coefficients) if c != NOUGHT]))


def integer_polynomial(given: Polynomial, variable: Formula) -> Formula:
    return polynomial([rational(c) for c in given.list()], variable)


def centre(disk: Disk) -> Formula:
    return total([decimal(disk.re), product([decimal(disk.im), IMAGINARY_UNIT]) if disk.im != "0" else NOUGHT])


def enclosure(disk: Disk) -> Formula:
    """Return ``[centre +/- radius]``, with the sign of a real centre in front."""
    middle = centre(disk)
    ball = Formula("ball", (abs(middle), decimal(disk.rad)))
    return middle if disk.rad == "0" else -ball if middle.negative else ball


def relation(*chain: Any) -> Formula:
    """Return a chain of formulas with signs between them, as in ``relation(low, "<=", N, "<", high)``."""
    return Formula("relation", chain[::2], chain[1::2])


def joined(parts: Sequence[Formula], joint: str = ", ", mark: bool = False) -> Formula:
    """Put words between formulas or, with ``mark``, the comma of a list."""
    between = Formula("mark", value="list") if mark else joint
    return words(*(piece for k, part in enumerate(parts) for piece in (between, part)[not k :]))


def mark(name: str) -> Formula:
    return Formula("mark", value=name)


def printable(text: str) -> str:
    r"""
    Replace line breaks and terminal controls by spaces.

    EXAMPLES::

        sage: from sage_dfasy.output.formulas import printable
        sage: printable("two\nlines")
        'two lines'
    """
    return "".join(character if character.isprintable() else " " for character in text)


def words(*parts: str | Formula) -> Formula:
    r"""
    Return a sentence made of plain text and formulas.

    EXAMPLES::

        sage: from sage_dfasy.output.formulas import N, words
        sage: from sage_dfasy.output.latex import to_latex
        sage: print(to_latex(words("for all ", N)))
        \text{for all }n
    """
    return Formula("sentence", tuple(Formula("words", value=printable(p)) if isinstance(p, str) else p for p in parts))
