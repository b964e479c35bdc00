"""Radicals, elementary functions and calculus, as elements of a differential algebra (Lemma 11.5)."""

from __future__ import annotations

from dataclasses import replace
from typing import Any

from sage.rings.integer_ring import ZZ
from sage.rings.rational_field import QQ

from ..arithmetic.balls import Number
from ..arithmetic.embeddings import algebraic_numbers
from ..errors import DFAsyError
from ..operators import differential_algebra as algebra
from ..operators.curves import Curve
from ..operators.differential_algebra import ONE, ZERO, Element, X
from ..syntax.trees import Node
from . import formulas, plane_curves
from .derivations import NotDerived
from .expansions import body_at
from .formulas import free_variables, number
from .function_series import INVERSES, as_logarithm
from .generators import Generators, product
from .mixed_series import PLAIN, Symbol
from .plane_curves import Approximations
from .power_series import SeriesValues

Fraction = tuple[Element, Element, Node | None]  # a numerator, a denominator, and the divisor that it comes from


class Unlikely(NotDerived):
    """A construction that gives a D-finite series only by a coincidence."""


def _obstacle(node: Node, reason: str) -> DFAsyError:
    return node.location.refusal(f"{reason} is seldom D-finite", Unlikely)


class ElementaryTranslator:
    """Turns formulas in ``variable`` into elements. Their series must exist: that shows that no divisor is zero."""

    def __init__(self, values: SeriesValues, variable: str) -> None:
        self.values, self.variable = values, variable
        self.generators = Generators()

    def __call__(self, node: Node) -> Element:
        top, bottom, divisor = self._fraction(node)
        result = algebra.quotient(top, bottom) if divisor else top
        if result is None:
            raise _obstacle(divisor or node, "a quotient by this transcendental function")
        return result

    def algebraic(self, node: Node, owner: Node | None = None) -> Element:
        element = self(node)
        if not element.is_algebraic():
            raise _obstacle(
                owner or node,
                "this construction, applied to a transcendental function,",
            )
        return element

    def approximations(self, node: Node) -> Approximations:
        """Return the series of a formula whose coefficients are algebraic."""

        def series(precision: int) -> Any:
            parts = dict(self.values.series(node, self.variable, precision, {}).items())
            if set(parts) != {PLAIN}:
                raise node.location.refusal("the coefficients of this series are transcendental", NotDerived)
            return parts[PLAIN]

        return series

    def curve(self, node: Node) -> Curve:
        """Return the irreducible equation of an algebraic formula."""
        self.values.series(node, self.variable, 1, {})
        return plane_curves.component_of(self.algebraic(node).equation(), self.approximations(node))

    def _first(self, node: Node) -> dict[Symbol, Number]:
        series = self.values.leading(node, self.variable, {})
        return series.coefficients(series.valuation)

    def _constant_term(self, node: Node) -> Element:
        found = self.values.series(node, self.variable, 1, {}).coefficients(0)
        return self.generators.constant({symbol: c for symbol, c in found.items() if 0 not in symbol.logarithms})

    def _fraction(self, node: Node) -> Fraction:
        self.values.spend(10)
        if node.kind == "number":
            return self.generators.number(node.value), ONE, None
        if self.variable not in free_variables(node):
            return self._constant_term(node), ONE, None
        if node.kind == "minus":
            top, bottom, divisor = self._fraction(node.children[0])
            return -top, bottom, divisor
        if node.kind in ("sum", "product"):
            return self._combined(node)
        if node.kind == "power":
            return self._power(node)
        if node.kind == "call" and node.value in ("tan", "tanh"):
            sine, cosine = (replace(node, value=name + node.value[3:]) for name in ("sin", "cos"))
            return self(sine), self(cosine), node
        if node.kind in ("summation", "iterated product") and node.children[2].kind != "infinity":
            parts = [body_at(node, number(k)) for k in self.values.indices(node, {})]
            whole = (
                formulas.total(*parts, number(0)) if node.kind == "summation" else formulas.product(*parts, number(1))
            )
            return self._fraction(whole)
        return getattr(self, "_" + node.kind, self._unsupported)(node), ONE, None

    def _unsupported(self, node: Node) -> Element:
        raise node.location.refusal(f"no differential equation is known for this {node.kind}", NotDerived)

    def _name(self, node: Node) -> Element:
        return X

    def _inverted(self, fraction: Fraction, node: Node) -> Fraction:
        top, bottom, _ = fraction
        return (bottom * top.inverse(), ONE, None) if top.is_invertible() else (bottom, top, node)

    def _combined(self, node: Node) -> Fraction:
        top, bottom, divisor = ONE if node.kind == "product" else ZERO, ONE, None
        for k, child in enumerate(node.children):
            is_divisor = node.kind == "product" and node.value[k] == "/"
            p, q, own = self._reciprocal(child) if is_divisor else self._fraction(child)
            if node.kind == "product":
                top, bottom = top * p, bottom * q
            else:
                top, bottom = (top + p, q) if q == bottom else (top * q + p * bottom, bottom * q)
            divisor = divisor or own
        return top, bottom, divisor

    def _reciprocal(self, node: Node) -> Fraction:
        """Invert each factor alone, which is cheaper than to invert their product."""
        if node.kind == "product":
            return self._combined(replace(node, value=tuple("*" if sign == "/" else "/" for sign in node.value)))
        if node.kind == "power" and self.variable not in free_variables(node.children[1]):
            return self._fraction(replace(node, children=(node.children[0], formulas.negative(node.children[1]))))
        if self.variable not in free_variables(node):
            return self._fraction(formulas.power(node, number(-1)))
        return self._inverted(self._fraction(node), node)

    def _invertible(self, argument: Node, node: Node, what: str) -> tuple[Element, Number]:
        element = self(argument)
        if not element.is_invertible():
            raise _obstacle(node, f"{what} of a transcendental function")
        (first,) = self._first(argument).values()
        return element, first

    def _power(self, node: Node) -> Fraction:
        base, power = node.children
        fraction = self(power).rational()
        if fraction is None or max(p.degree() for p in fraction) > 0:
            exponent = formulas.product(power, replace(formulas.call("log", base), location=node.location))
            return self._exponential(exponent, node), ONE, None
        exponent = fraction[0][0]
        if exponent in ZZ:
            top, bottom, divisor = self._reciprocal(base) if exponent < 0 else self._fraction(base)
            return top ** abs(exponent), bottom ** abs(exponent), divisor
        if not self(base):
            return ZERO, ONE, None
        monic = self.generators.power(*self._invertible(base, node, "a fractional power"), exponent)
        return monic * self.generators.constant(self._first(node)), ONE, None

    def _exponential(self, argument: Node, node: Node) -> Element:
        monic = self.generators.exponential(self(argument))
        if monic is None:
            raise _obstacle(node, "an exponential, sine or cosine of a function with a transcendental derivative")
        return monic * self.generators.constant(self._first(formulas.call("exp", argument)))

    def _call(self, node: Node) -> Element:
        name, argument = node.value, node.children[0]
        if name == "exp":
            return self._exponential(argument, node)
        if name == "log" or name in INVERSES:
            scale, inner = as_logarithm(node)
            monic = self.generators.logarithm(*self._invertible(inner, node, "a logarithm or inverse function"))
            return monic * self.generators.number(scale) + self._constant_term(node)
        if name in ("binomial", "pochhammer"):
            count, element = ZZ(self.values.rational(node.children[1], {})), self(argument)
            if name == "pochhammer":
                return product(element + Element.of(k) for k in range(count))
            return product(element - Element.of(k) for k in range(count)) * (1 / QQ(count.factorial()))
        unit = QQ(1) if name.endswith("h") else algebraic_numbers().gen()
        up, down = (self._exponential(formulas.product(argument, Node("number", s * unit)), node) for s in (1, -1))
        return (up + down) * (QQ(1) / 2) if name[0] == "c" else (up - down) * self.generators.number(1 / (2 * unit))

    def _derivative(self, node: Node) -> Element:
        at = node.children[1]
        return self(body_at(node, at)).derivative() * self.algebraic(at, node).derivative().inverse()

    def _integral(self, node: Node) -> Element:
        low, high = (
            self(body_at(node, end)) * self(end).derivative() if self.variable in free_variables(end) else ZERO
            for end in node.children[1:]
        )
        return self.generators.primitive(high - low)
