"""
A summand at all values of its variable at once: the fast way through a sum of plain rational terms.

``values.py`` fixes what a formula means. Wherever a pole, a convention, a limit or an irrational number might matter,
a column raises an ``ArithmeticError``, and the summand is evaluated there instead.
"""

from __future__ import annotations

import operator
from collections.abc import Callable, Iterable, Mapping
from functools import lru_cache, partial, reduce
from itertools import repeat
from typing import Any

from sage.misc.misc_c import prod
from sage.rings.integer import Integer
from sage.rings.rational import Rational

from ..errors import DFAsyError
from ..syntax.trees import COMPARISONS, Node
from .formulas import free_variables

Point = Mapping[str, Any]
Column = Callable[[Point, list[Integer]], Iterable[Any]]  # the other variables, and the values of this one

_LARGEST = 5000  # argument of a function whose values are kept
_BITS = 50_000  # of a power
_ZERO, _ONE = Integer(0), Integer(1)


class _NoColumn(Exception):
    """The formula has a part that only ``values.py`` evaluates."""


def _small(x: Any, least: int = -_LARGEST) -> Integer:
    if x.denominator() != 1 or not least <= x <= _LARGEST:
        raise ArithmeticError
    return x.numerator()


@lru_cache(maxsize=2048)
def _factorial(n: Any) -> Integer:
    return _small(n, 0).factorial()


@lru_cache(maxsize=2048)
def _inverse_factorial(n: Any) -> Any:
    return _ZERO if _small(n) < 0 else ~_factorial(n)


@lru_cache(maxsize=2048)
def _pochhammer(x: Any, count: Any) -> Any:
    top, bottom, count = _small(x.numerator()), _small(x.denominator()), _small(count, 0)
    return Integer(prod(range(top, top + count * bottom, bottom))) / bottom**count


@lru_cache(maxsize=2**16)
def _binomial(x: Any, k: Any) -> Any:
    k = _small(k)
    if k < 0:
        if k <= x < 0:
            raise ArithmeticError
        return _ZERO
    return _small(x).binomial(k) if x.denominator() == 1 else _pochhammer(x - k + 1, k) / _factorial(k)


def _power(base: Any, exponent: Any) -> Any:
    exponent = _small(exponent)
    if (base if type(base) is Integer else base.height()).nbits() * abs(exponent) > _BITS:
        raise ArithmeticError
    return base**exponent


_kept_power = lru_cache(maxsize=2048)(_power)
_FUNCTIONS: dict[str, Callable[..., Any]] = {
    "factorial": _factorial,
    "gamma": lambda x: _factorial(x - 1),
    "binomial": _binomial,
    "pochhammer": _pochhammer,
    "floor": operator.methodcaller("floor"),
    "abs": abs,
    "min": min,
    "max": max,
}


def _mapped(function: Callable[..., Any], *columns: Column) -> Column:
    return lambda point, indices: map(function, *[column(point, indices) for column in columns])


def _folded(function: Callable[[Any, Any], Any], columns: list[Column]) -> Column:
    # In lists, since a chain of thousands of iterators would overflow the stack.
    step = partial(map, function)
    fold = step if len(columns) < 16 else lambda left, right: list(step(left, right))
    return lambda point, indices: reduce(fold, [column(point, indices) for column in columns])


class _Compiler:
    def __init__(self, variable: str, evaluate: Callable[[Node, Point], Any]) -> None:
        self._variable, self._evaluate = variable, evaluate

    def _is_constant(self, node: Node) -> bool:
        return self._variable not in free_variables(node)

    def _constant(self, node: Node) -> Column:
        def column(point: Point, indices: list[Integer]) -> Iterable[Any]:
            try:
                value = self._evaluate(node, point)
            except DFAsyError:
                raise ArithmeticError from None
            if type(value) is not Rational:
                raise ArithmeticError
            return repeat(value.numerator() if value.is_integer() else value, len(indices))

        return column

    def column(self, node: Node) -> Column:
        if self._is_constant(node):
            return self._constant(node)
        if node.kind == "name":
            return lambda point, indices: indices
        if node.kind == "product":
            factors = zip(node.value, node.children)
            return _folded(operator.mul, [self.column(f) if sign == "*" else self._inverse(f) for sign, f in factors])
        if node.kind == "truth":
            holds = COMPARISONS[node.children[0].value[0]]
            return _mapped(lambda a, b: _ONE if holds(a, b) else _ZERO, *map(self.column, node.children[0].children))
        if node.kind == "sum":
            return _folded(operator.add, [self.column(child) for child in node.children])
        if node.kind == "minus":
            function: Callable[..., Any] = operator.neg
        elif node.kind == "power":
            function = _kept_power if self._is_constant(node.children[0]) else _power
        elif node.kind == "call" and node.value in _FUNCTIONS:
            function = _FUNCTIONS[node.value]
        else:
            raise _NoColumn
        return _mapped(function, *map(self.column, node.children))

    def _inverse(self, node: Node) -> Column:
        """As a divisor, a factorial at a pole gives zero."""
        if node.kind == "product" and "/" not in node.value:
            return _folded(operator.mul, [self._inverse(child) for child in node.children])
        if node.kind == "power" and node.children[1].kind == "number" and node.children[1].value > 0:
            return _mapped(_power, self._inverse(node.children[0]), self.column(node.children[1]))
        if node.kind == "call" and node.value == "factorial":
            return _mapped(_inverse_factorial, self.column(node.children[0]))
        return _mapped(_ONE.__truediv__, self.column(node))


def compiled(summand: Node, variable: str, evaluate: Callable[[Node, Point], Any]) -> Column | None:
    """
    Return the column of a summand, if it has one. ``evaluate`` gives the parts that do not depend on ``variable``.

    EXAMPLES::

        sage: from sage_dfasy.closure.columns import compiled
        sage: from sage_dfasy.closure.formulas import call, name
        sage: from sage_dfasy.closure.values import Values
        sage: list(compiled(call("binomial", name("n"), name("k")), "k", Values())({"n": 4}, [0, 1, 2]))
        [1, 4, 6]
    """
    try:
        return _Compiler(variable, evaluate).column(summand)
    except _NoColumn:
        return None
