"""Formulas as elements of Sage's symbolic ring. Balls, relations and sentences have none."""

from __future__ import annotations

import math
from typing import Any

from sage.symbolic.ring import SR

from .formulas import E, Formula
from .printers import Printer


class SymbolicPrinter(Printer):
    def number(self, node: Formula) -> Any:
        return SR(node.value)

    element = number

    def constant(self, node: Formula) -> Any:
        return {"pi": SR.pi(), "e": SR.one().exp(), "I": SR(-1).sqrt()}[node.value]

    def root_of_unity(self, node: Formula) -> Any:
        return SR(-1) ** node.value

    def root(self, node: Formula, polynomial: Any) -> Any:
        return SR(node.value[0].to_sage())

    def symbol(self, node: Formula, subscript: Any = "") -> Any:
        return SR.symbol(f"{node.value}{subscript}")

    name = symbol

    def minus(self, node: Formula, size: Any) -> Any:
        return -size

    def sum(self, node: Formula, *terms: Any) -> Any:
        return sum(terms)

    def product(self, node: Formula, *factors: Any) -> Any:
        return math.prod(factors)

    def imaginary_root(self, node: Formula, root: Any, unit: Any) -> Any:
        return (-(root**2)).sqrt()

    def quotient(self, node: Formula, top: Any, bottom: Any) -> Any:
        return top / bottom

    def power(self, node: Formula, base: Any, exponent: Any) -> Any:
        return exponent.exp() if node.parts[0] == E else base**exponent

    def group(self, node: Formula, inside: Any) -> Any:
        return inside

    def call(self, node: Formula, argument: Any) -> Any:
        return argument.gamma(hold=True) if node.value == "gamma" else getattr(argument, node.value)()

    def factorial(self, node: Formula, argument: Any) -> Any:
        return argument.factorial()


def to_symbolic(formula: Formula) -> Any:
    """
    Return a formula as a symbolic expression.

    EXAMPLES::

        sage: from sage_dfasy.output.formulas import N, PI, multiple
        sage: from sage_dfasy.output.symbolic import to_symbolic
        sage: to_symbolic(multiple(2/3, PI, N))
        2/3*pi*n
    """
    return SymbolicPrinter()(formula)
