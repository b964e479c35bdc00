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
    """
    Return the formula for a rational.

    EXAMPLES::

        sage: from sage_dfasy.closure.formulas import number
        sage: number(2/3).value
        2/3
    """
    return Node("number", QQ(value))


def name(variable: str) -> Node:
    """
    Return the formula for a variable.

    EXAMPLES::

        sage: from sage_dfasy.closure.formulas import name
        sage: name("n").value
        'n'
    """
    return Node("name", variable)


def total(*summands: Node) -> Node:
    """
    Return the sum of formulas.

    EXAMPLES::

        sage: from sage_dfasy.closure.formulas import number, total
        sage: from sage_dfasy.closure.values import number_of
        sage: number_of(total(number(2), number(3)))
        5
    """
    return Node("sum", None, summands, summands[0].location)


def negative(node: Node) -> Node:
    """
    Return the negative of a formula.

    EXAMPLES::

        sage: from sage_dfasy.closure.formulas import negative, number
        sage: from sage_dfasy.closure.values import number_of
        sage: number_of(negative(number(2)))
        -2
    """
    return Node("minus", None, (node,), node.location)


def product(*factors: Node) -> Node:
    """
    Return the product of formulas.

    EXAMPLES::

        sage: from sage_dfasy.closure.formulas import number, product
        sage: from sage_dfasy.closure.values import number_of
        sage: number_of(product(number(2), number(3)))
        6
    """
    return Node("product", ("*",) * len(factors), factors, factors[0].location)


def quotient(top: Node, bottom: Node) -> Node:
    """
    Return the quotient of two formulas.

    EXAMPLES::

        sage: from sage_dfasy.closure.formulas import number, quotient
        sage: from sage_dfasy.closure.values import number_of
        sage: number_of(quotient(number(2), number(3)))
        2/3
    """
    return Node("product", ("*", "/"), (top, bottom), top.location)


def power(base: Node, exponent: Node) -> Node:
    """
    Return a formula to the power of another.

    EXAMPLES::

        sage: from sage_dfasy.closure.formulas import number, power
        sage: from sage_dfasy.closure.values import number_of
        sage: number_of(power(number(4), number(3/2)))
        8
    """
    return Node("power", None, (base, exponent), base.location)


def call(function: str, *arguments: Node) -> Node:
    """
    Return one of ``FUNCTIONS`` at these arguments.

    EXAMPLES::

        sage: from sage_dfasy.closure.formulas import call, number
        sage: from sage_dfasy.closure.values import number_of
        sage: number_of(call("binomial", number(-2), number(3)))
        -4
    """
    return Node("call", function, arguments, arguments[-1].location)


def free_variables(node: Node) -> set[str]:
    """
    Return the variables that a formula has and does not bind.

    EXAMPLES::

        sage: from sage_dfasy.closure.formulas import call, free_variables, name
        sage: free_variables(call("factorial", name("n")))
        {'n'}
    """
    if node.kind == "name":
        return {node.value}
    found = [free_variables(child) for child in node.children]
    if node.kind in BINDERS:
        found[0].discard(node.value)
    return set().union(*found)


def substitute(node: Node, values: Mapping[str, Node]) -> Node:
    """
    Replace free variables. The values must not mention a variable that the formula binds.

    EXAMPLES::

        sage: from sage_dfasy.closure.formulas import call, name, number, substitute
        sage: from sage_dfasy.closure.values import number_of
        sage: number_of(substitute(call("factorial", name("n")), {"n": number(4)}))
        24
    """
    if node.kind == "name":
        return values.get(node.value, node)
    inner = {key: value for key, value in values.items() if key != node.value} if node.kind in BINDERS else values
    children = tuple(substitute(child, values if k else inner) for k, child in enumerate(node.children))
    return replace(node, children=children) if children else node


def mentions_unknown(node: Node) -> bool:
    """
    Tell whether a formula holds the unknown series, other than one that a "solution" in it defines.

    EXAMPLES::

        sage: from sage_dfasy.closure.formulas import Node, mentions_unknown, name
        sage: mentions_unknown(Node("unknown", 0, (name("x"),))), mentions_unknown(name("x"))
        (True, False)
    """
    return node.kind == "unknown" or any(map(mentions_unknown, node.children[node.kind == "solution" :]))
