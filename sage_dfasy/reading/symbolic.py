"""Symbolic expressions and polynomials become syntax trees. They are only walked: simplifying would start Maxima."""

from __future__ import annotations

import operator
from collections.abc import Callable
from typing import Any

from sage.rings.rational_field import QQ

from .. import limits
from ..arithmetic.embeddings import algebraic_numbers, simplest
from ..errors import InputError
from ..limits import brief
from ..syntax.grammar import parse
from ..syntax.trees import COMPARISONS, Clause, Node, Passage
from .functions import KNOWN_FUNCTIONS, TRANSCENDENTAL
from .objects import exact_number, is_rational_function, is_symbolic, parent_of
from .sympy_objects import INFINITY, sympy_tree, variable

_PARTS = limits.Limit("the number of parts of a symbolic expression", 100_000)
_INFINITIES = {"+Infinity": INFINITY, "-Infinity": Node("minus", None, (INFINITY,))}


def passage_of(source: Any, series: bool = False, claim: bool = False) -> Passage:
    """Return the clauses of a text, a symbolic equation, or a list of an equation and its initial conditions."""
    if isinstance(source, Passage):
        return source
    return parse(source, KNOWN_FUNCTIONS, series, claim) if isinstance(source, str) else walk(source, algebraic=True)


def walk(source: Any, algebraic: bool) -> Passage:
    """Return the clauses of an object, or of a list of them. ``algebraic`` refuses constants such as ``exp(1)``."""
    walker = _Walker(algebraic)
    return Passage([Clause(walker(part, 0)) for part in (source if isinstance(source, (list, tuple)) else [source])])


class _Walker:
    def __init__(self, algebraic: bool) -> None:
        self._algebraic, self._size = algebraic, 0

    def __call__(self, value: Any, depth: int) -> Node:
        self._size += 1  # a small expression can hold a huge tree, by sharing its parts
        _PARTS.check(self._size)
        limits.DEPTH.check(depth)

        def inner(part: Any) -> Node:
            return self(part, depth + 1)

        if is_symbolic(value) and parent_of(value) is not None:
            return _symbolic(value, inner, self._algebraic)
        if is_rational_function(value):
            return _rational_function(value, inner)
        return sympy_tree(value, inner) if hasattr(value, "is_Symbol") else Node("number", _number(value))


def _rational_function(value: Any, inner: Callable[[Any], Node]) -> Node:
    if hasattr(value, "ogf"):
        return inner(value.ogf())
    if hasattr(value.parent(), "ring"):
        return Node("product", ("*", "/"), (inner(value.numerator()), inner(value.denominator())))
    names, summands = value.parent().variable_names(), [Node("number", QQ(0))]
    for key, coefficient in value.dict().items():
        powers = [
            Node("power", None, (variable(name), inner(exponent)))
            for name, exponent in zip(names, key if hasattr(key, "__len__") else [key])
            if exponent
        ]
        summands.append(Node("product", ("*",) * (1 + len(powers)), (inner(coefficient), *powers)))
    return Node("sum", None, tuple(summands))


def _symbolic(expression: Any, inner: Callable[[Any], Node], algebraic: bool) -> Node:
    head = expression.operator()
    if head is None:
        if expression.is_infinity():
            return _INFINITIES.get(str(expression)) or Node("name", "unsigned_infinity")
        if expression.is_numeric():
            return Node("number", _number(expression.pyobject()))
        return variable(str(expression)) if expression.is_symbol() else Node("name", str(expression))
    label = head.name() if hasattr(head, "name") else getattr(head, "__name__", "")
    if label in TRANSCENDENTAL and not expression.variables():
        try:  # such as exp(2*pi*I/3)
            return Node("number", simplest(algebraic_numbers()(expression)))
        except (TypeError, ValueError, NotImplementedError, ImportError):
            if algebraic:
                raise InputError(f"{brief(expression)} is not known to be rational or algebraic") from None
    children = tuple(map(inner, expression.operands()))
    if expression.is_relational():
        return Node("relation", tuple(sign for sign, test in COMPARISONS.items() if test is head), children)
    if label == "add_vararg":
        return Node("sum", None, children)
    if label == "mul_vararg":
        return Node("product", ("*",) * len(children), children)
    if head is operator.pow:
        return Node("power", None, children)
    if head is tuple:
        return Node("list", None, children)
    if hasattr(head, "parameter_set"):
        limits.ORDER.check(len(head.parameter_set()))
        return Node("call", head.function().name() + "'" * len(head.parameter_set()), children)
    if not label or not children:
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
