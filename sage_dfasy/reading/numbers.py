"""Numbers, integers and polynomials as arguments. They may be written as formulas, such as ``"(1+sqrt(5))/2"``."""

from __future__ import annotations

import numbers
from collections.abc import Mapping, Set
from itertools import islice
from typing import Any

from sage.rings.rational_field import QQ

from .. import limits
from ..arithmetic.balls import Number, Polynomial
from ..arithmetic.embeddings import polynomial_from, simplest
from ..errors import InputError
from ..limits import brief
from ..syntax.literals import read_literal
from ..syntax.trees import Node
from .evaluation import CONSTANTS, Evaluator, Scope
from .objects import exact_number, is_symbolic, parent_of
from .symbolic import passage_of


def read_number(value: Any, role: str) -> Number:
    """
    Return ``value`` in ``QQ`` if it is rational, else in ``QQbar``. ``role`` names it in errors.

    EXAMPLES::

        sage: from sage_dfasy.reading.numbers import read_number
        sage: read_number("0.25", "x"), read_number("(1 + sqrt(5))/2", "x")
        (1/4, 1.618033988749895?)
    """
    try:
        return simplest(_convert(value))
    except InputError as refusal:
        raise InputError(f"{role}: {refusal}") from None


def _convert(value: Any) -> Number:
    if not isinstance(value, str) and not is_symbolic(value):
        return exact_number(value)
    literal = read_literal(value) if isinstance(value, str) else None
    return Evaluator(Scope()).constant(_expression(value), "this") if literal is None else literal


def read_integer(value: Any, role: str, least: int | None = None, limit: limits.Limit | None = None) -> int:
    """
    Read an integer argument. ``limit`` bounds its absolute value.

    EXAMPLES::

        sage: from sage_dfasy.reading.numbers import read_integer
        sage: read_integer(6/2, "order", least=0)
        3
    """
    try:
        number = None if isinstance(value, str) else simplest(_convert(value))
    except InputError:
        number = None
    if number is None or number.parent() is not QQ or number.denominator() != 1:
        shown = brief(value) if isinstance(value, numbers.Number) or parent_of(value) else type(value).__name__
        raise InputError(f"{role} must be an integer, not {shown}")
    if least is not None and number < least:
        raise InputError(f"{role} must be at least {least}, not {brief(number)}")
    if limit is not None:
        limit.check(abs(number))
    return int(number)


def read_list(value: Any, role: str, limit: limits.Limit) -> list[Any]:
    """
    Turn an ordered collection into a list, without exhausting an endless iterator.

    EXAMPLES::

        sage: from sage_dfasy import limits
        sage: from sage_dfasy.reading.numbers import read_list
        sage: read_list((k^2 for k in range(4)), "terms", limits.REACH)
        [0, 1, 4, 9]
    """
    if not isinstance(value, (str, bytes, Mapping, Set)) and not is_symbolic(value):
        try:
            iterator = iter(value)
        except TypeError:
            pass
        else:
            items = list(islice(iterator, limit.most + 2))
            limit.check(len(items) - 1)
            return items
    raise InputError(f"{role} must be a list, not an object of type {type(value).__name__}")


def _expression(source: Any) -> Node:
    passage = passage_of(source)
    clause, *others = passage.clauses
    if others or passage.warnings or clause.before or clause.after or clause.tree.kind == "relation":
        raise InputError(f"{brief(source)!r} is not a single expression")
    return clause.tree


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
