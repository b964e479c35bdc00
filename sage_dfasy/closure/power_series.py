"""Coefficients of formulas as power series, straight from their definitions."""

from __future__ import annotations

from collections.abc import Callable
from typing import Any

from sage.rings.integer_ring import ZZ

from ..errors import UnsupportedError
from ..limits import Limit
from ..syntax.trees import Node
from . import multivariate
from .expansions import Expansion
from .formulas import free_variables
from .function_series import NoSeries
from .mixed_series import Series
from .puiseux_series import Imprecise, Puiseux
from .values import Point, Value, Values

LENGTH = Limit("the number of terms of a series to expand", 5000)
CANCELLATION = Limit("the number of first terms of a series that cancel", 1000)
_GUARD = 4  # terms that may cancel before a second attempt is needed


class SeriesValues(Values):
    """
    Values of formulas that may hold a coefficient of a series.

    EXAMPLES::

        sage: from sage_dfasy.closure import formulas
        sage: from sage_dfasy.closure.power_series import SeriesValues
        sage: SeriesValues().coefficient(formulas.call("tan", formulas.name("x")), "x", 5, {})
        2/15
    """

    def __init__(self) -> None:
        super().__init__()
        self._series: dict[Any, Series] = {}
        self._parameters: dict[Node, list[str]] = {}
        self.unknown: Callable[[int], Puiseux] | None = None  # gives the unknown series to a precision

    def series(self, function: Node, variable: str, precision: Any, point: Point) -> Series:
        """Expand a formula at least up to ``O(variable^precision)``. ``point`` has the other variables' values."""
        if function not in self._parameters:
            self._parameters[function] = sorted(free_variables(function))
        point = {name: point[name] for name in self._parameters[function] if name in point and name != variable}
        key = function, variable, *point.items()
        known = self._series.get(key)
        if known is not None and known.precision >= precision:
            return known
        length = least = max(int(precision), 0) + _GUARD
        LENGTH.check(length - _GUARD)
        length = max(length, min(2 * known.length, LENGTH.most)) if known else length
        while True:
            try:
                unknown = self.unknown(length) if self.unknown else None
                found, doubt = Expansion(self, variable, length, unknown)(function, point), function
                if found.precision >= precision:
                    self._series[key] = found
                    return found
            except Imprecise as error:
                doubt = error.args[0]
            if length > 2 * least + CANCELLATION.most:
                message = f"this seems to divide by zero: more than {CANCELLATION.most} first terms of a series cancel"
                raise doubt.location.refusal(message, NoSeries)
            length *= 2

    def leading(self, function: Node, variable: str, point: Point) -> Series:
        """Expand a formula up to its first term."""
        precision = 1
        while not (found := self.series(function, variable, precision, point)).parts:
            if precision > CANCELLATION.most:
                raise function.location.refusal(f"this vanishes at least to the order {precision}", NoSeries)
            precision *= 4
        return found

    def coefficient(self, function: Node, variable: str, exponent: Any, point: Point) -> Value:
        """Return a coefficient of a formula, which must be a Laurent series."""
        series = self.series(function, variable, ZZ(exponent) + 1, point)
        if any(0 in s.logarithms or p.ramification > 1 or p.valuation not in ZZ for s, p in series.parts.items()):
            raise function.location.refusal(
                "this is no power series: it has a logarithm or a fractional power at 0", NoSeries
            )
        value = series.coefficient(exponent)
        if value is None:
            message = f"the coefficient of degree {exponent} holds a logarithm, which cannot be held exactly"
            raise function.location.refusal(message, UnsupportedError)
        return value

    def _coefficient(self, node: Node, point: Point) -> Value:
        function, exponent = node.children
        if function.kind == "coefficient":
            return multivariate.coefficient(node, point)
        power = self.rational(exponent, point)
        return self.coefficient(function, node.value, power, point) if power in ZZ else 0 * power
