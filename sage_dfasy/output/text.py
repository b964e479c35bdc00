"""Formulas as text, in Sage's syntax."""

from __future__ import annotations

from .formulas import IMAGINARY_UNIT, NOUGHT, PI, E, Formula, multiple
from .printers import ATOM, POWER, PRODUCT, InfixPrinter


class TextPrinter(InfixPrinter):
    parentheses = "({})"
    names = {}
    calls = {"bars": "|{}|", "iverson": "[{}]", "congruent": "{} = {} mod {}"}
    calls |= {"sum": "sum({}, {} = {}..{})", "product": "product({}, {} = {}..{})"}
    marks = {"indent": "    ", "plus": "+ ", "minus": "- ", "no sign": "  ", "open": " * (", "close": ")"}
    marks |= {"next plus": " + ", "next minus": " - ", "negative": "-", "left": "(", "times": "* ", "dot": "*"}
    marks |= {"scaled": " * ", "gap": ",   ", "comma": ",", "list": ", ", "soft": "", "empty": ""}
    marks |= {"over": "/", "bar": "|", "continued": "\\"}

    def number(self, node: Formula, subscript: str = "") -> str:
        return f"{node.value}{subscript}"

    decimal = symbol = name = words = function = number
    claim_relation = InfixPrinter.relation

    def exponent(self, node: Formula, exponent: str) -> str:
        return "^" + self.operand(node.parts[0], exponent, ATOM)

    def digits(self, node: Formula) -> str:
        return f"{node.value}..."

    def scaled(self, node: Formula, factor: str, series: str) -> str:
        return f"{self.operand(node.parts[0], factor, PRODUCT)} * ({series})"

    def root_of_unity(self, node: Formula) -> str:
        return f"{self(E)}^({self(multiple(node.value, IMAGINARY_UNIT, PI))})"

    def root(self, node: Formula, polynomial: str) -> str:
        return f"[root of {polynomial} near {node.value[1]}]"

    def product(self, node: Formula, *factors: str) -> str:
        return "*".join(self.operand(part, factor, PRODUCT) for part, factor in zip(node.parts, factors))

    imaginary_root = product

    def quotient(self, node: Formula, top: str, bottom: str) -> str:
        return f"{self.operand(node.parts[0], top, PRODUCT)}/{self.operand(node.parts[1], bottom, POWER)}"

    def power(self, node: Formula, base: str, exponent: str) -> str:
        if node.parts[0] == E and not exponent.isdigit():
            return f"{base}^({exponent})"
        return f"{self.operand(node.parts[0], base, ATOM)}^{self.operand(node.parts[1], exponent, ATOM)}"

    def call(self, node: Formula, *arguments: str) -> str:
        if node.value in self.calls:
            return self.calls[node.value].format(*arguments)
        return f"{node.value}({', '.join(arguments)})"

    def claim_call(self, node: Formula, name: str, *arguments: str) -> str:
        return f"{name}({arguments[0].replace(' ', '') if node.value else ', '.join(arguments)})"

    def factorial(self, node: Formula, argument: str) -> str:
        return self.operand(node.parts[0], argument, ATOM) + "!"

    def derivative(self, node: Formula, function: str, variable: str) -> str:
        return function + "'" * node.value + f"({variable})"

    def ball(self, node: Formula, centre: str, radius: str) -> str:
        return f"[+/- {radius}]" if node.parts[0] == NOUGHT else f"[{centre} +/- {radius}]"


class OeisPrinter(TextPrinter):
    """The notation of the OEIS's style sheet."""

    names = {"pi": "Pi", "I": "i", "euler_gamma": "A001620", "catalan": "A006752"}
    calls = {"bars": "abs({})", "congruent": "{} == {} (mod {})", "gamma": "Gamma({})", "psi": "Psi({})"}
    calls |= {f"bessel_{kind}": f"Bessel{kind}({{}}, {{}})" for kind in "IJK"}

    def power(self, node: Formula, base: str, exponent: str) -> str:
        return f"exp({exponent})" if node.parts[0] == E else super().power(node, base, exponent)

    def decimal(self, node: Formula, subscript: str = "") -> str:
        mantissa, _, exponent = node.value.partition("e")
        return f"{mantissa}*10^({exponent})" if exponent else mantissa


def to_oeis(formula: Formula) -> str:
    """
    Print a formula as the OEIS would.

    EXAMPLES::

        sage: from sage_dfasy.output.formulas import PI, E, power
        sage: from sage_dfasy.output.text import to_oeis
        sage: to_oeis(power(E, PI))
        'exp(Pi)'
    """
    return OeisPrinter()(formula).replace("....", "... .")


def to_text(formula: Formula) -> str:
    """
    Print a formula as text.

    EXAMPLES::

        sage: from sage_dfasy.output.formulas import N, PI, multiple
        sage: from sage_dfasy.output.text import to_text
        sage: to_text(multiple(2/3, PI, N))
        '2*pi*n/3'
    """
    return TextPrinter()(formula)
