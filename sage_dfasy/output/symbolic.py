"""Formulas as elements of Sage's symbolic ring. Balls, relations and sentences have none."""

from __future__ import annotations

import math
from collections.abc import Mapping
from importlib import import_module
from typing import Any

from sage.symbolic import constants
from sage.symbolic.ring import SR

from .formulas import E, Formula
from .printers import Printer

_FUNCTIONS = {f"bessel_{kind}": ("bessel", f"bessel_{kind}") for kind in "IJK"}
_FUNCTIONS |= {"zeta": ("transcendental", "hurwitz_zeta"), "psi": ("gamma", "psi"), "erf": ("error", "erf")}
_FUNCTIONS |= {"arg": ("other", "arg"), "cot": ("trig", "cot"), "coth": ("hyperbolic", "coth")}


class SymbolicPrinter(Printer):
    def __init__(self, values: Mapping[Formula, Any]) -> None:
        self._values = values

    def number(self, node: Formula) -> Any:
        return SR(node.value)

    element = number

    def constant(self, node: Formula) -> Any:
        if node.value in ("euler_gamma", "catalan"):
            return SR(getattr(constants, node.value))
        return {"pi": SR.pi(), "e": SR.one().exp(), "I": SR(-1).sqrt()}[node.value]

    def root_of_unity(self, node: Formula) -> Any:
        return SR(-1) ** node.value

    def root(self, node: Formula, polynomial: Any) -> Any:
        return SR(node.value[0].to_sage())

    def symbol(self, node: Formula, subscript: Any = "") -> Any:
        return SR(self._values[node]) if node in self._values else SR.symbol(f"{node.value}{subscript}")

    name = symbol

    def minus(self, node: Formula, size: Any) -> Any:
        return -size

    def sum(self, node: Formula, *terms: Any) -> Any:
        return sum(terms)

    def product(self, node: Formula, *factors: Any) -> Any:
        return math.prod(factors)

    scaled = product

    def imaginary_root(self, node: Formula, root: Any, unit: Any) -> Any:
        return (-(root**2)).sqrt()

    def quotient(self, node: Formula, top: Any, bottom: Any) -> Any:
        return top / bottom

    def power(self, node: Formula, base: Any, exponent: Any) -> Any:
        return exponent.exp() if node.parts[0] == E else base**exponent

    def group(self, node: Formula, inside: Any) -> Any:
        return inside

    def call(self, node: Formula, *arguments: Any) -> Any:
        name, first = node.value, arguments[0]
        if name in _FUNCTIONS and (name, len(arguments)) != ("zeta", 1):
            module, function = _FUNCTIONS[name]
            return getattr(import_module(f"sage.functions.{module}"), function)(*arguments, hold=True)
        if name == "Re":  # Sage would separate the parts of a power of n
            return first.real_part(hold=True)
        return first.gamma(hold=True) if name == "gamma" else getattr(first, name)()

    def factorial(self, node: Formula, argument: Any) -> Any:
        return argument.factorial()


def to_symbolic(formula: Formula, values: Mapping[Formula, Any] | None = None) -> Any:
    """
    Return a formula as a symbolic expression, with ``values`` in place of some symbols.

    EXAMPLES::

        sage: from sage_dfasy.output.formulas import N, PI, multiple
        sage: from sage_dfasy.output.symbolic import to_symbolic
        sage: to_symbolic(multiple(2/3, PI, N))
        2/3*pi*n
    """
    return SymbolicPrinter(values or {})(formula)
