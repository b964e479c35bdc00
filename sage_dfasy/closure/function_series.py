"""
Arithmetic, elementary and hypergeometric functions on truncated series. This fixes what such formulas mean.

The variable is small and positive: ``(c*x^v*(1 + ...))^e`` is ``c^e*x^(v*e)*(1 + ...)^e``, with the principal ``c^e``.
"""

from __future__ import annotations

from collections.abc import Callable
from dataclasses import replace
from typing import Any

from sage.rings.integer_ring import ZZ
from sage.rings.rational import Rational as RationalNumber
from sage.rings.rational_field import QQ

from .. import limits
from ..arithmetic.embeddings import algebraic_numbers
from ..errors import DFAsyError, UnsupportedError
from ..syntax.trees import Node
from . import formulas, mixed_series, puiseux_series
from .mixed_series import LOG_X, PLAIN, Series, Symbol
from .puiseux_series import EXACT, Imprecise, Puiseux
from .transcendental import ONE, combination
from .values import Point, Undefined, Value, Values

_COST = 20  # of one operation on series, in summands
INVERSES = ("arcsin", "arccos", "arctan", "arcsinh", "arccosh", "arctanh")


class NoSeries(UnsupportedError):
    """A part of the formula has no expansion of the kind that is held here."""


def as_logarithm(node: Node) -> tuple[Any, Node]:
    """
    Return ``c`` and ``v`` such that a logarithm or an inverse function is ``c*log(v)``.

    EXAMPLES::

        sage: from sage_dfasy.closure.function_series import as_logarithm
        sage: from sage_dfasy.closure.formulas import call, name
        sage: as_logarithm(call("arctanh", name("x")))[0]
        1/2
    """
    u, one, unit = node.children[0], formulas.number(1), algebraic_numbers().gen()
    turned, square = formulas.product(Node("number", unit), u), formulas.product(u, u)

    def root(*summands: Node) -> Node:
        return formulas.power(formulas.total(*summands), formulas.number(QQ(1) / 2))

    def ratio(w: Node) -> Node:
        return formulas.quotient(formulas.total(w, one), formulas.total(formulas.negative(w), one))

    cosine = root(formulas.negative(square), one)
    scale, argument = {
        "log": (QQ(1), u),
        "arcsin": (-unit, formulas.total(cosine, turned)),
        "arccos": (-unit, formulas.total(u, formulas.product(Node("number", unit), cosine))),
        "arctan": (-unit / 2, ratio(turned)),
        "arcsinh": (QQ(1), formulas.total(u, root(square, one))),
        "arccosh": (QQ(1), formulas.total(u, formulas.product(root(u, one), root(u, formulas.negative(one))))),
        "arctanh": (QQ(1) / 2, ratio(u)),
    }[node.value]
    return scale, replace(argument, location=node.location)


class FunctionExpansion:
    """
    Expands formulas in ``variable``, keeping about ``length`` terms of each part. ``unknown`` is the unknown series.

    A call raises ``Imprecise`` if that length is too short to give any result.
    """

    def __init__(self, values: Values, variable: str, length: int, unknown: Puiseux | None = None) -> None:
        self.values, self.variable, self.length, self.unknown = values, variable, length, unknown
        self._varies: dict[Node, bool] = {}

    def varies(self, node: Node) -> bool:
        if node not in self._varies:
            children = node.children[node.kind in formulas.BINDERS and node.value == self.variable :]
            self._varies[node] = (node.kind == "name" and node.value == self.variable) or any(
                map(self.varies, children)
            )
        return self._varies[node]

    def _is_plain(self, node: Node) -> bool:
        """Tell whether a formula is a constant that ``Values`` can hold."""
        return not self.varies(node) and not any(
            part.kind == "unknown" or (part.kind == "call" and part.value in ("log", *INVERSES)) for part in node.walk()
        )

    def __call__(self, node: Node, point: Point) -> Series:
        self.values.spend(_COST)
        if self._is_plain(node):
            return self._constant(self.values(node, point))
        try:
            return getattr(self, "_" + node.kind.replace(" ", "_"), self._unsupported)(node, point)
        except Imprecise as error:
            error.args = error.args or (node,)
            raise

    def _refusal(self, node: Node, reason: str) -> DFAsyError:
        return node.location.refusal(reason, NoSeries)

    def _unsupported(self, node: Node, point: Point) -> Series:
        if not self.varies(node):
            return self._constant(self.values(node, point))
        what = node.value if node.kind == "call" else node.kind
        raise self._refusal(node, f"this {what} of a series is not supported")

    def _constant(self, value: Value) -> Series:
        return Series.constant(value, self.length)

    def _series(self, part: Puiseux, symbol: Symbol = PLAIN) -> Series:
        return Series([(symbol, part)], self.length)

    def _factored(self, series: Series, node: Node) -> tuple[Value, Puiseux]:
        """Return the first coefficient, and the series without its transcendental factor."""
        if series.valuation == EXACT:
            raise node.location.refusal("division by zero", Undefined)
        if not series.parts:
            raise Imprecise
        (symbol, part), *others = series.parts.items()
        if others or symbol.logarithms:
            raise self._refusal(node, "the coefficients of this series hold unlike transcendental constants")
        return combination({symbol.monomial: part[part.valuation]}), part

    def _small(self, series: Series, node: Node) -> Puiseux:
        """Return a series that must have algebraic coefficients, and vanish at 0."""
        if series.valuation <= 0:
            if not series.parts:
                raise Imprecise
            raise self._refusal(node, "this has no power series, since its argument does not vanish at 0")
        if set(series.parts) - {PLAIN}:
            raise self._refusal(node, "the coefficients of this series hold ever higher powers of a constant")
        return dict(series.items())[PLAIN]

    def _name(self, node: Node, point: Point) -> Series:
        return self._series(puiseux_series.X)

    def _minus(self, node: Node, point: Point) -> Series:
        return -self(node.children[0], point)

    def _sum(self, node: Node, point: Point) -> Series:
        return Series([item for child in node.children for item in self(child, point).items()], self.length)

    def _factors(self, node: Node, point: Point) -> tuple[Series, Callable[[], Series]]:
        """Return the product of the factors that vary, and a function for that of the others."""
        pairs = list(zip(node.value, node.children)) if node.kind == "product" else [("*", node)]
        fixed = [pair for pair in pairs if self._is_plain(pair[1])]
        result = self._series(puiseux_series.ONE)
        for sign, child in (pair for pair in pairs if pair not in fixed):
            result *= self(child, point) if sign == "*" else self._raised(self(child, point), QQ(-1), child)
        rest = Node("product", tuple(sign for sign, _ in fixed), tuple(child for _, child in fixed), node.location)
        return result, lambda: self._constant(self.values(rest, point))

    def _product(self, node: Node, point: Point) -> Series:
        varying, fixed = self._factors(node, point)
        return varying * fixed()

    def _raised(self, base: Series, exponent: Any, node: Node) -> Series:
        limits.EXPONENT.check(abs(exponent))
        if not exponent:
            return self._constant(QQ(1))
        if not base.parts and exponent > 0:
            return base if base.valuation == EXACT else self._series(Puiseux.of([], 0, base.valuation * exponent))
        if exponent in ZZ and exponent > 0 and set(base.parts) != {PLAIN}:
            half = self._raised(base, QQ(int(exponent) // 2), node)
            return half * half * base if ZZ(exponent) % 2 else half * half
        first, part = self._factored(base, node)
        scale = first if first == 1 else self.values._raised(first, exponent, node)
        return self._series(part.monic_power(exponent, self.length)).scaled(scale)

    def _power(self, node: Node, point: Point) -> Series:
        base, exponent = node.children
        power = self(exponent, point)
        value = None if self.varies(exponent) else power.coefficient(0)
        if isinstance(value, RationalNumber):
            return self._raised(self(base, point), value, node)
        return self._exponential(power * self._logarithm(self(base, point), node), node)

    def _logarithm(self, series: Series, node: Node) -> Series:
        _, part = self._factored(series, node)
        (symbol,) = series.parts
        constant = mixed_series.logarithm(part[part.valuation], self.length)
        if constant is None or symbol.monomial != replace(ONE, exponent=symbol.monomial.exponent.real()):
            raise self._refusal(node, "the value of this at 0 is transcendental, and is not supported")
        constant += self._constant(symbol.monomial.exponent) + self._series(Puiseux.of([part.valuation]), LOG_X)
        return constant + self._series(part.monic_log(self.length))

    def _exponential_term(self, series: Series, node: Node) -> Series:
        """Return the exponential of the constant term, which may hold logarithms."""
        result, rest = self._constant(QQ(1)), {}
        for (monomial, logarithms), c in series.coefficients(0).items():
            if not logarithms:
                rest[monomial] = c
            elif monomial != ONE or len(logarithms) > 1 or c.parent() is not QQ:
                raise self._refusal(node, "the value of this at 0 is transcendental, and is not supported")
            else:
                base = self._constant(logarithms[0]) if logarithms[0] else self._series(puiseux_series.X)
                result *= self._raised(base, c, node)
        return result.scaled(self.values._exponential(combination(rest), node))

    def _exponential(self, series: Series, node: Node) -> Series:
        small = self._small(series - series.term(0), node)
        return self._exponential_term(series, node) * self._series(small.exp(self.length))

    def _call(self, node: Node, point: Point) -> Series:
        name = node.value
        if name == "hypergeometric":
            return self._hypergeometric(node, point)
        if name == "log" or name in INVERSES:
            scale, inner = as_logarithm(node)
            return self._logarithm(self(inner, point), node).scaled(scale)
        if name in ("binomial", "pochhammer") and not self.varies(node.children[1]):
            return self._falling(node, point)
        if name not in ("exp", "sin", "cos", "tan", "sinh", "cosh", "tanh"):
            return self._unsupported(node, point)
        argument = self(node.children[0], point)
        if name == "exp":
            return self._exponential(argument, node)
        unit = QQ(1) if name.endswith("h") else algebraic_numbers().gen()
        up, down = (self._exponential(argument.scaled(sign * unit), node) for sign in (1, -1))
        sine, cosine = (up - down).scaled(1 / (2 * unit)), (up + down).scaled(QQ(1) / 2)
        return sine * self._raised(cosine, QQ(-1), node) if name[0] == "t" else sine if name[0] == "s" else cosine

    def _falling(self, node: Node, point: Point) -> Series:
        argument, count = self(node.children[0], point), self.values.rational(node.children[1], point)
        if count not in ZZ or count < 0:
            return self._unsupported(node, point)
        self.values.spend(_COST * int(count))
        result, is_binomial = self._constant(QQ(1)), node.value == "binomial"
        for k in range(int(count)):
            result *= argument + self._constant(QQ(-k if is_binomial else k))
        return result.scaled(1 / QQ(ZZ(count).factorial())) if is_binomial else result

    def _hypergeometric(self, node: Node, point: Point) -> Series:
        upper, lower = ([self.values.algebraic(entry, point) for entry in row.children] for row in node.children[:2])
        argument = self(node.children[2], point)
        last = min((-ZZ(a) for a in upper if a in ZZ and a <= 0), default=None)
        if any(b in ZZ and b <= 0 and (last is None or -b < last) for b in lower):
            raise node.location.refusal("a lower parameter of this series makes it divide by zero", Undefined)
        inner = self._small(argument, node) if last is None else None
        count: Any = last if inner is None else (self.length / inner.valuation).ceil()
        self.values.spend(_COST * count)
        terms = [QQ(1)]
        for k in range(count):
            term = terms[-1] / (k + 1)
            for a in upper:
                term *= a + k
            for b in lower:
                term /= b + k
            terms.append(term)
        if inner is not None:
            return self._series(Puiseux.of(terms, 0, count + 1).substituted(inner, self.length))
        result = self._constant(QQ(0))
        for term in reversed(terms):
            result = result * argument + self._constant(term)
        return result
