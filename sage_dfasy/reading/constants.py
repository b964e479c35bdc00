"""Numbers and polynomials that are written as formulas, such as ``"(1+sqrt(5))/2"``."""

from __future__ import annotations

from typing import Any

from ..arithmetic.balls import Number, Polynomial
from ..errors import InputError
from .evaluation import CONSTANTS, Evaluator, Scope
from .limits import brief
from .numbers import polynomial_from
from .symbolic import passage_of
from .trees import Node


def _expression(source: Any) -> Node:
    passage = passage_of(source)
    clause, *others = passage.clauses
    if others or passage.warnings or clause.before or clause.after or clause.tree.kind == "relation":
        raise InputError(f"{brief(source)!r} is not a single expression")
    return clause.tree


def read_constant(source: Any) -> Number:
    return Evaluator(Scope()).constant(_expression(source), "this")


def read_polynomial(source: Any, role: str, variables: set[str]) -> Polynomial:
    """Read a polynomial in any one variable, and add its name to ``variables``."""
    tree = _expression(source)
    names = [node.value for node in tree.find("name") if node.value not in CONSTANTS]
    evaluator = Evaluator(Scope(next((name for name in names if name not in ("pi", "Pi", "e")), None)))
    variables.update(names)
    polynomial = evaluator.expand(tree).polynomial()
    if polynomial is None or evaluator.regular_from is not None or evaluator.denominators:
        raise InputError(f"{role} is not a polynomial: {brief(source)}")
    return polynomial_from(polynomial.list())
