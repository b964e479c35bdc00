"""SymPy's expressions become syntax trees. They are told by the names of their classes, so SymPy is never imported."""

from __future__ import annotations

from collections.abc import Callable
from dataclasses import replace
from typing import Any

from sage.rings.rational_field import QQ

from .. import limits
from ..errors import InputError, UnsupportedError
from ..limits import brief
from ..syntax.trees import Node
from .evaluation import CONSTANTS
from .objects import exact_number

INFINITY = Node("name", "oo")
_CONSTANTS = {
    "Pi": Node("name", "pi"),
    "ImaginaryUnit": Node("name", "I"),
    "GoldenRatio": Node("name", "golden_ratio"),
    "Exp1": Node("call", "exp", (Node("number", QQ(1)),)),
    "Infinity": INFINITY,
    "NegativeInfinity": Node("minus", None, (INFINITY,)),
}


def variable(name: str) -> Node:
    """Return the tree of a symbol, which must not pass for a constant."""
    if name in CONSTANTS or name in ("oo", "pi"):
        raise InputError(f"a variable must not be named {name}")
    return Node("name", name)


def sympy_tree(expression: Any, inner: Callable[[Any], Node]) -> Node:
    """Return the tree of an expression. ``inner`` gives those of its parts."""
    label = type(expression).__name__
    if expression.is_Rational or expression.is_Float:
        return Node("number", exact_number(expression if expression.is_Rational else float(expression)))
    if label == "Indexed":
        return Node("call", str(expression.base), tuple(map(inner, expression.indices)))
    if expression.is_Symbol:
        return variable(expression.name + (f"_{expression.dummy_index}" if expression.is_Dummy else ""))
    if not expression.args and label in _CONSTANTS:
        return _CONSTANTS[label]
    if expression.is_Poly:
        if not expression.domain.has_CharacteristicZero:
            raise InputError("the coefficients of a polynomial must be rational or algebraic numbers")
        return inner(expression.as_expr())
    if expression.is_Derivative:
        return _derivative(expression, inner)
    if label == "Subs":
        return _substituted(expression, inner)
    if label == "Piecewise":
        raise UnsupportedError("Piecewise is not supported; write the cases as text, as in 'a(n) = 1 if n = 0, ...'")
    children = tuple(map(inner, expression.args))
    if expression.is_Relational:
        return Node("relation", (expression.rel_op.replace("==", "="),), children)
    if expression.is_Add:
        return Node("sum", None, children)
    if expression.is_Mul:
        return Node("product", ("*",) * len(children), children)
    if expression.is_Pow:
        return Node("power", None, children)
    if label in ("Tuple", "TupleArg"):
        return Node("list", None, children)
    if not children:
        raise InputError(f"{brief(expression)} is not understood")
    return Node("call", label, children)


def _is_unknown(tree: Node, expression: Any) -> bool:
    """Tell ``f(x)``, for an undefined function ``f``."""
    return hasattr(expression.func, "name") and expression.is_Function and [c.kind for c in tree.children] == ["name"]


def _derivative(expression: Any, inner: Callable[[Any], Node]) -> Node:
    tree = inner(expression.expr)
    for symbol, count in expression.variable_count:
        if not (symbol.is_Symbol and count.is_Integer):
            raise InputError("a derivative must be taken in a variable, a fixed number of times")
        limits.ORDER.check(int(count))
        if _is_unknown(tree, expression.expr) and expression.expr.args == (symbol,):
            tree = replace(tree, value=tree.value + "'" * int(count))
        else:
            tree = Node("call", "diff", (tree, inner(symbol), inner(count)))
    return tree


def _substituted(expression: Any, inner: Callable[[Any], Node]) -> Node:
    """Read ``f'(0)``, which SymPy holds as a substitution."""
    derivative = expression.expr
    if derivative.is_Derivative and derivative.expr.args == tuple(expression.variables):
        tree = inner(derivative)
        if _is_unknown(tree, derivative.expr):
            return replace(tree, children=(inner(expression.point[0]),))
    raise UnsupportedError("Subs is supported only for a derivative of the unknown function; call doit() first")
