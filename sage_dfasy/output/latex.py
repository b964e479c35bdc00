"""Formulas as LaTeX, for math mode. What a user wrote is escaped, and holds no HTML tag."""

from __future__ import annotations

import re

from .formulas import IMAGINARY_UNIT, NOUGHT, PI, Formula, multiple, printable
from .printers import ATOM, POWER, PRODUCT, InfixPrinter, precedence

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
_GREEK = ("alpha", "gamma", "kappa", "omega", "phi", "pi", "psi", "rho", "theta")
_FUNCTIONS = {"Re": r"\operatorname{Re}", "Im": r"\operatorname{Im}", "erf": r"\operatorname{erf}", "O": "O"}
_CLAIM_SIGNS = {"<=": r"\leq", ">=": r"\geq", "!=": r"\neq"}


class LatexPrinter(InfixPrinter):
    parentheses = r"\left({}\right)"
    names = {"I": "i", "<=": r"\le", ">=": r"\ge", **{letter: "\\" + letter for letter in _GREEK}}
    names |= {"euler_gamma": r"\gamma", "catalan": "G", "phi": r"\varphi", "~": r"\sim", "!=": r"\ne"}
    calls = {
        "sqrt": r"\sqrt{{{}}}",
        "abs": r"\left|{}\right|",
        "gamma": r"\Gamma\left({}\right)",
        "binomial": r"\binom{{{}}}{{{}}}",
        **{f"bessel_{kind}": kind + r"_{{{}}}\left({}\right)" for kind in "IJK"},
        "floor": r"\left\lfloor {}\right\rfloor ",
        "sum": r"\sum_{{{1}={2}}}^{{{3}}} \left({0}\right)",
        "product": r"\prod_{{{1}={2}}}^{{{3}}} \left({0}\right)",
        "coeff": r"\left[{1}^{{{2}}}\right] \left({0}\right)",
        "bars": "|{}|",
        "iverson": "[{}]",
        "congruent": r"{} \equiv {} \pmod{{{}}}",
    }
    marks = {
        "indent": r"\qquad ",
        "plus": "{} + ",
        "minus": "{} - ",
        "no sign": r"\phantom{{} + {}}",
        "open": r"\,\Bigl(",
        "close": r"\Bigr)",
        "left": r"\Bigl(",
        "next plus": " {}+ ",
        "next minus": " {}- ",
        "negative": "-",
        "times": r"{}\times ",
        "dot": r" \cdot ",
        "scaled": r"\,",
        "over": r" \big/ ",
        "bar": r"\big|",
        "continued": r"{\backslash}",
        "gap": r",\qquad ",
        "comma": ",",
        "list": ", ",
        "soft": r"\quad",
        "empty": "{}",
    }

    def __init__(self, space: str) -> None:
        self._space = space

    def number(self, node: Formula) -> str:
        top, bottom = node.value.numerator(), node.value.denominator()
        return str(top) if bottom == 1 else rf"\frac{{{top}}}{{{bottom}}}"

    def decimal(self, node: Formula) -> str:
        mantissa, _, exponent = node.value.partition("e")
        return rf"{mantissa} \cdot 10^{{{exponent}}}" if exponent else mantissa

    def exponent(self, node: Formula, exponent: str) -> str:
        return f"^{{{exponent}}}"

    def digits(self, node: Formula) -> str:
        return node.value + r"\ldots "

    def function(self, node: Formula) -> str:
        return _FUNCTIONS.get(node.value, "\\" + node.value.replace("gamma", "Gamma"))

    def scaled(self, node: Formula, factor: str, series: str) -> str:
        return self.operand(node.parts[0], factor, PRODUCT) + self.group(node, series)

    def root_of_unity(self, node: Formula) -> str:
        return f"e^{{{self(multiple(node.value.numerator(), IMAGINARY_UNIT, PI))}/{node.value.denominator()}}}"

    def root(self, node: Formula, polynomial: str) -> str:
        near = node.value[1].replace("*I", "i")
        return rf"\left[\text{{root of }} {polynomial} \text{{ near }} \text{{{near}}}\right]"

    def symbol(self, node: Formula, subscript: str = "") -> str:
        return self.constant(node) + (subscript and f"_{{{subscript}}}")

    def name(self, node: Formula, subscript: str = "") -> str:
        name = node.value if re.fullmatch("[A-Za-z]", node.value) else "{" + self.words(node) + "}"
        return name + (subscript and f"_{{{subscript}}}")

    def words(self, node: Formula) -> str:
        pieces = re.split("([" + re.escape("".join(_SPECIAL)) + "])", printable(node.value))
        return "".join(_SPECIAL.get(piece) or rf"\text{{{piece}}}" for piece in pieces if piece)

    def product(self, node: Formula, *factors: str) -> str:
        written, *others = (self.operand(part, factor, PRODUCT) for part, factor in zip(node.parts, factors))
        for before, part, factor in zip(node.parts, node.parts[1:], others):
            is_mixed_number = written[-1].isdigit() and re.match(r"\\frac\{\d+\}\{\d+\}", factor)
            written += (r" \cdot " if factor[0].isdigit() or is_mixed_number else self.space(before, part)) + factor
        return written

    def space(self, before: Formula, after: Formula) -> str:
        return self._space

    imaginary_root = product

    def quotient(self, node: Formula, top: str, bottom: str) -> str:
        return rf"\frac{{{top}}}{{{bottom}}}"

    def power(self, node: Formula, base: str, exponent: str) -> str:
        return f"{self.operand(node.parts[0], base, ATOM)}^{{{node.parts[1].rational or exponent}}}"

    def call(self, node: Formula, *arguments: str) -> str:
        if node.value in self.calls:
            return self.calls[node.value].format(*arguments)
        brackets = "({})" if precedence(node.parts[0]) == ATOM else self.parentheses
        return _FUNCTIONS.get(node.value, "\\" + node.value) + brackets.format(", ".join(arguments))

    def claim_call(self, node: Formula, name: str, *arguments: str) -> str:
        return name + (f"({arguments[0]})" if node.value else self.group(node, ", ".join(arguments)))

    def claim_relation(self, node: Formula, first: str, *others: str) -> str:
        return first + "".join(f" {_CLAIM_SIGNS.get(sign, sign)} {side}" for sign, side in zip(node.value, others))

    def factorial(self, node: Formula, argument: str) -> str:
        return f"{argument}!" if precedence(node.parts[0]) == ATOM else f"({argument.replace(self._space, '')})!"

    def derivative(self, node: Formula, function: str, variable: str) -> str:
        return function + ("'" * node.value if node.value < 4 else f"^{{({node.value})}}") + f"({variable})"

    def ball(self, node: Formula, centre: str, radius: str) -> str:
        return rf"[\pm {radius}]" if node.parts[0] == NOUGHT else rf"[{centre} \pm {radius}]"


class PaperPrinter(LatexPrinter):
    """Writes the fractions in exponents with a slash, as journals ask, and spaces only where they help."""

    def space(self, before: Formula, after: Formula) -> str:
        is_factorial = "factorial" in (before.kind, after.kind, *(part.kind for part in after.parts[:1]))
        return r"\," if is_factorial or before.value == "sqrt" else " " * (before.kind != "number")

    def power(self, node: Formula, base: str, exponent: str) -> str:
        return self.operand(node.parts[0], base, ATOM) + self.exponent(Formula("exponent", node.parts[1:]), exponent)

    def exponent(self, node: Formula, exponent: str) -> str:
        return f"^{{{_SlashPrinter('')(node.parts[0])}}}"


class _SlashPrinter(PaperPrinter):
    def number(self, node: Formula) -> str:
        return str(node.value)

    def quotient(self, node: Formula, top: str, bottom: str) -> str:
        return f"{self.operand(node.parts[0], top, PRODUCT)}/{self.operand(node.parts[1], bottom, POWER)}"


def to_latex(formula: Formula, space: str = r"\,") -> str:
    r"""
    Print a formula as LaTeX, with ``space`` between factors.

    EXAMPLES::

        sage: from sage_dfasy.output.formulas import N, PI, multiple
        sage: from sage_dfasy.output.latex import to_latex
        sage: print(to_latex(multiple(2/3, PI, N)))
        \frac{2\,\pi\,n}{3}
    """
    return LatexPrinter(space)(formula)
