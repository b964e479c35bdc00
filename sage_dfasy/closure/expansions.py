"""Sums, products, calculus and implicit functions on truncated series, straight from their definitions."""

from __future__ import annotations

from dataclasses import replace

from sage.rings.integer_ring import ZZ
from sage.rings.rational_field import QQ

from ..progress import report
from ..syntax.trees import Node
from . import formulas, puiseux_series
from .function_series import FunctionExpansion, NoSeries
from .mixed_series import PLAIN, Series
from .puiseux_series import Imprecise, Puiseux
from .values import Point, Undefined, Values

_SETTLED = 4  # summands in a row that must lie past the precision


def body_at(node: Node, point: Node) -> Node:
    """Substitute for the variable of a derivative or an integral."""
    return formulas.substitute(node.children[0], {node.value: point})


class Expansion(FunctionExpansion):
    """Expands every kind of formula in one variable."""

    def _summation(self, node: Node, point: Point) -> Series:
        body, low, high = node.children
        result = self._constant(QQ(0))
        if high.kind == "infinity":
            return self._limit(node, point)
        for k in self.values.indices(node, point):
            result += self(body, {**point, node.value: QQ(k)})
        return result

    def _iterated_product(self, node: Node, point: Point) -> Series:
        body, low, high = node.children
        result = self._constant(QQ(1))
        if high.kind == "infinity":
            return self._limit(node, point)
        for k in self.values.indices(node, point):
            result *= self(body, {**point, node.value: QQ(k)})
        return result

    def _limit(self, node: Node, point: Point) -> Series:
        """Sum or multiply until the valuations have passed the length, and the index every number in the operand."""
        body, is_sum = node.children[0], node.kind == "summation"
        if is_sum and body.kind == "minus":
            return -self._limit(replace(node, children=(body.children[0], *node.children[1:])), point)
        index = first = self.values.rational(node.children[1], point).ceil()
        numbers = [abs(n.value) for n in body.find("number")] + [abs(point[v]) for v in point]
        reach = min(max(numbers, default=0), 2 * self.length + 200)
        one, valuations = self._constant(QQ(1)), []
        result = one.scaled(QQ(int(not is_sum)))
        while True:
            report("expanding a series", index - first, self.length)
            varying, fixed = self._factors(body, {**point, node.value: QQ(index)})
            term = varying if is_sum else varying * fixed() - one
            valuations.append(term.valuation)
            if term.valuation < self.length:
                result = result + term * fixed() if is_sum else result * (term + one).truncated(self.length)
            last = valuations[-_SETTLED:]
            if len(last) == _SETTLED and min(last) >= self.length and last == sorted(last) and index > reach:
                return result.truncated(self.length) if is_sum else result * one.truncated(self.length)
            if index - first > 4 * self.length + 200 + reach:
                raise self._refusal(node, "this is no formal power series: its terms do not vanish to growing orders")
            index += 1

    def _one_variable(self, node: Node) -> None:
        if node.value != self.variable and self.variable in formulas.free_variables(node.children[0]):
            raise self._refusal(node, f"the operand of this {node.kind} must not depend on a second variable")

    def _derivative(self, node: Node, point: Point) -> Series:
        self._one_variable(node)
        at = node.children[1]
        if not self.varies(at):
            raise self._refusal(node, "a derivative at a fixed point is not supported")
        return self(body_at(node, at), point).derivative() * self._raised(self(at, point).derivative(), QQ(-1), at)

    def _integral(self, node: Node, point: Point) -> Series:
        self._one_variable(node)
        ends, slope = node.children[1:], self._constant(QQ(0))
        if any(end.find("infinity") for end in ends):
            raise self._refusal(node, "an integral over an infinite range is not supported")
        low, high = (self(end, point) for end in ends)
        if (high - low).coefficients(0) or min(low.valuation, high.valuation) < 0:
            raise self._refusal(node, "the limits of this integral must be equal where the variable is 0")
        for sign, end, series in zip((-1, 1), ends, (low, high)):
            if self.varies(end):
                part = self(body_at(node, end), point) * series.derivative().scaled(QQ(sign))
                if not part.parts and part.valuation <= -1:
                    raise Imprecise
                # At a pole, only the indefinite integral has a meaning: the primitive without a constant term.
                diverges = part.valuation <= -1 and (end.kind != "name" or low.parts or part.coefficients(-1))
                if diverges or any(0 in symbol.logarithms for symbol in part.parts):
                    raise self._refusal(node, "this integral has no power series: its operand is singular at 0")
                slope += part
        return Series(((symbol, part.integral()) for symbol, part in slope.items()), self.length)

    def _power_series(self, series: Series, node: Node) -> Puiseux:
        part = dict(series.items()).get(PLAIN)
        if part is None or len(series.parts) > 1 or (part and (part.ramification > 1 or part.valuation not in ZZ)):
            raise self._refusal(node, "this needs a power series with algebraic coefficients")
        return part

    def _at(self, function: Puiseux, node: Node, point: Point) -> Series:
        inner = self._small(self(node.children[-1], point), node)
        return self._series(function.substituted(inner, self.length))

    def _reversion(self, node: Node, point: Point) -> Series:
        self._one_variable(node)
        function = self._power_series(
            Expansion(self.values, node.value, self.length, self.unknown)(node.children[0], point), node
        )
        if not function and function.precision <= 1:
            raise Imprecise
        if function.valuation != 1:
            raise self._refusal(node, "only a series that starts with a term of degree 1 can be reverted")
        return self._at(function.reverted(self.length), node, point)

    def _unknown(self, node: Node, point: Point) -> Series:
        if self.unknown is None:
            raise self._refusal(node, "this series is not defined")
        function = self.unknown
        for _ in range(node.value):
            function = function.derivative()
        return self._at(function or puiseux_series.ZERO.truncated(max(function.precision, 0)), node, point)

    def _solution(self, node: Node, point: Point) -> Series:
        self._one_variable(node)
        function = fixed_point(self.values, node.children[0], node.value, self.length, point)
        if function is None:
            raise self._refusal(node, "iterating this equation does not determine a power series")
        return self._at(function, node, point)


def _right_side(equation: Node, variable: str) -> Node | None:
    """Return ``F`` if the equation is ``y - F`` or ``F - y``."""
    if equation.kind != "sum" or len(equation.children) != 2 or equation.children[1].kind != "minus":
        return None
    left, right = equation.children[0], equation.children[1].children[0]
    for one, other in ((left, right), (right, left)):
        if (one.kind, one.value) == ("unknown", 0) and one.children[0].kind == "name":
            return other
    return None


def fixed_point(values: Values, equation: Node, variable: str, length: int, point: Point) -> Puiseux | None:
    """Solve ``y = F(x, y)`` to precision ``length``, if each iteration gains precision (Lemma 11.2)."""
    right = _right_side(equation, variable)
    if right is None:
        return None

    def step(series: Puiseux) -> Puiseux:
        expansion = Expansion(values, variable, int(series.precision) + 2 * _SETTLED, series)
        return expansion._power_series(expansion(right, point), right)

    starts = [Puiseux.of([QQ(c) for c in start], 0, len(start)) for start in ([0], [1], [0, 1], [1, 1])]
    for attempt, series in enumerate(starts):
        try:
            while series.precision < max(length, 3):
                report("solving an equation", int(series.precision), length)
                better = step(series)
                if better.valuation >= 0 and better.plus(-series, length):
                    starts += [better.truncated(series.precision)] * (attempt < _SETTLED)
                    break
                if better.precision < series.precision + 1:
                    break
                series = better.truncated(min(better.precision.floor(), length + 3))
            else:
                return series
        except (Imprecise, NoSeries, Undefined):
            continue
    return None
