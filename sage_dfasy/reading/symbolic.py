"""Sage's symbolic expressions become syntax trees. They are only walked: simplifying them would start Maxima."""

from __future__ import annotations

import operator
from typing import Any

from sage.rings.rational_field import QQ

from .. import limits
from ..arithmetic.embeddings import algebraic_numbers, simplest
from ..errors import InputError
from ..limits import brief
from ..syntax.grammar import parse
from ..syntax.trees import Clause, Node, Passage
from .evaluation import COMPARISONS, CONSTANTS
from .functions import KNOWN_FUNCTIONS, TRANSCENDENTAL
from .objects import exact_number, is_symbolic, parent_of


def passage_of(source: Any, series: bool = False, claim: bool = False) -> Passage:
    """Return the clauses of a text, a symbolic equation, or a list of an equation and its initial conditions."""
    if isinstance(source, str):
        return parse(source, KNOWN_FUNCTIONS, series, claim)
    return Passage([Clause(_tree(part, 0)) for part in ([source] if is_symbolic(source) else source)])


def _tree(expression: Any, depth: int) -> Node:
    limits.DEPTH.check(depth)
    head = expression.operator()
    if head is None:
        if expression.is_numeric():
            return Node("number", _number(expression.pyobject()))
        if expression.is_symbol() and str(expression) in CONSTANTS:
            raise InputError(f"a variable must not be named {expression}")
        return Node("name", str(expression))
    label = head.name() if hasattr(head, "name") else getattr(head, "__name__", "")
    if label in TRANSCENDENTAL and not expression.variables():
        try:  # such as exp(2*pi*I/3)
            return Node("number", simplest(algebraic_numbers()(expression)))
        except (TypeError, ValueError, NotImplementedError, ImportError):
            raise InputError(f"{brief(expression)} is not known to be rational or algebraic") from None
    children = tuple([_tree(operand, depth + 1) for operand in expression.operands()])
    if expression.is_relational():
        return Node("relation", tuple(sign for sign, test in COMPARISONS.items() if test is head), children)
    if label == "add_vararg":
        return Node("sum", None, children)
    if label == "mul_vararg":
        return Node("product", ("*",) * len(children), children)
    if head is operator.pow:
        return Node("power", None, children)
    if hasattr(head, "parameter_set"):
        limits.ORDER.check(len(head.parameter_set()))
        return Node("call", head.function().name() + "'" * len(head.parameter_set()), children)
    if not label:
        raise InputError(f"{brief(expression)} is not understood")
    return Node("call", label, children)


def _number(value: Any) -> Any:
    parent: Any = parent_of(value)
    if hasattr(parent, "absolute_degree") and parent is not QQ and parent.variable_name() == "I":
        real, imaginary = value.list()  # old versions of Sage keep I in a field of its own
        value = real + imaginary * algebraic_numbers().gen()
    try:
        return simplest(exact_number(value))
    except InputError as refusal:
        raise InputError(f"a number in the formula: {refusal}") from None
