"""
Formulas in standard form: syntax trees in which abbreviations are written out and each function has one name.

By ``kind``, a node is:

- "number": ``value``, in ``QQ`` or ``QQbar``;  "name": a variable;  "pi";  "infinity", only as a limit or its negative;
- "sum", "minus", "power";  "product", whose ``value`` has "*" or "/" for each child;
- "truth": 1 or 0, as its child holds, which is a "relation" of two children with ``value == (sign,)``;
- "call": one of ``FUNCTIONS``, where the first two arguments of ``hypergeometric`` are of kind "list";
- "summation", "iterated product": over the variable ``value``; the children are the operand and the two limits. The
  variable takes the integers between the limits, which need not be integers; there may be none;
- "coefficient": of the variable ``value``; the children are the series and the exponent;
- "derivative", "integral": in the variable ``value``, which the first child binds. The second child is the point at
  which the derivative is taken; for an integral the lower and the upper limit follow;
- "reversion": the compositional inverse of the first child, in the variable ``value``, at the second child;
- "solution": the power series ``y`` in the variable ``value`` that makes the first child vanish, at the second child;
- "unknown": in such an equation, the derivative of order ``value`` of the series that is sought, at its child;
- "term": the term of the sequence that is named ``value``, at its child;
- "sequence": the term of the ``ExactSequence`` ``value``, at its child.

A variable is never bound where one of its name is in use. ``location`` points at the user's text, for refusals.
"""

from __future__ import annotations

from collections.abc import Mapping
from dataclasses import replace
from typing import Any

from sage.rings.rational_field import QQ

from ..syntax.trees import Node

FUNCTIONS = {
    **dict.fromkeys(("factorial", "factorial2", "gamma", "floor", "abs", "fibonacci", "exp", "log"), 1),
    **dict.fromkeys(("sin", "cos", "tan", "sinh", "cosh", "tanh"), 1),
    **dict.fromkeys(("arcsin", "arccos", "arctan", "arcsinh", "arccosh", "arctanh"), 1),
    **dict.fromkeys(("binomial", "pochhammer", "min", "max"), 2),
    "hypergeometric": 3,
}
BINDERS = ("summation", "iterated product", "coefficient", "derivative", "integral", "reversion", "solution")


def number(value: Any) -> Node:
    return Node("number", QQ(value))


def name(variable: str) -> Node:
    return Node("name", variable)


def total(*summands: Node) -> Node:
    return Node("sum", None, summands, summands[0].location)


def negative(node: Node) -> Node:
    return Node("minus", None, (node,), node.location)


def product(*factors: Node) -> Node:
    return Node("product", ("*",) * len(factors), factors, factors[0].location)


def quotient(top: Node, bottom: Node) -> Node:
    return Node("product", ("*", "/"), (top, bottom), top.location)


def power(base: Node, exponent: Node) -> Node:
    return Node("power", None, (base, exponent), base.location)


def call(function: str, *arguments: Node) -> Node:
    return Node("call", function, arguments, arguments[-1].location)


def free_variables(node: Node) -> set[str]:
    if node.kind == "name":
        return {node.value}
    found = [free_variables(child) for child in node.children]
    if node.kind in BINDERS:
        found[0].discard(node.value)
    return set().union(*found)


def substitute(node: Node, values: Mapping[str, Node]) -> Node:
    """Replace free variables. The values must not mention a variable that the formula binds."""
    if node.kind == "name":
        return values.get(node.value, node)
    inner = {key: value for key, value in values.items() if key != node.value} if node.kind in BINDERS else values
    children = tuple(substitute(child, values if k else inner) for k, child in enumerate(node.children))
    return replace(node, children=children) if children else node


def mentions_unknown(node: Node) -> bool:
    """Tell whether a formula holds the unknown series, other than one that a "solution" in it defines."""
    return node.kind == "unknown" or any(map(mentions_unknown, node.children[node.kind == "solution" :]))
