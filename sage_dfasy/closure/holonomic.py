"""A formula in one variable as an element of a differential algebra, which proves it D-finite (Lemma 11.5)."""

from __future__ import annotations

from collections.abc import Callable, Iterator
from dataclasses import replace
from typing import Any

from sage.rings.integer_ring import ZZ
from sage.rings.rational_field import QQ

from ..arithmetic.balls import Number, polynomials
from ..arithmetic.embeddings import algebraic_numbers, polynomial_from
from ..errors import DFAsyError
from ..operators import differential_algebra as algebra
from ..operators.curves import Curve
from ..operators.differential_algebra import ONE, RING, ZERO, Element, X
from ..operators.terms import ExactSequence
from ..syntax.trees import Node
from . import formulas, plane_curves
from .affine import polynomial_fraction
from .derivations import Derivation, NotDerived
from .expansions import INVERSES, NoSeries, as_logarithm, body_at
from .formulas import free_variables, number
from .generators import Generators, product
from .mixed_series import PLAIN, Symbol
from .plane_curves import Approximations
from .power_series import SeriesValues

SequenceOf = Callable[[Node, str, int], Derivation]  # the values of a formula in an index, from some index on
Fraction = tuple[Element, Element, Node | None]  # a numerator, a denominator, and the divisor that it comes from


def _obstacle(node: Node, reason: str) -> DFAsyError:
    return node.location.refusal(reason, NotDerived)


class Translator:
    """Turns formulas in ``variable`` into elements. Their series must exist: that shows that no divisor is zero."""

    def __init__(self, values: SeriesValues, variable: str, sequence_of: SequenceOf | None = None) -> None:
        self.values, self.variable, self.sequence_of = values, variable, sequence_of
        self.generators = Generators()
        self.unknown: Callable[[], Element] | None = None

    def __call__(self, node: Node) -> Element:
        top, bottom, divisor = self._fraction(node)
        result = algebra.quotient(top, bottom) if divisor else top
        if result is None:
            raise _obstacle(divisor or node, "a quotient by this transcendental function is seldom D-finite")
        return result

    def algebraic(self, node: Node, owner: Node | None = None) -> Element:
        element = self(node)
        if not element.is_algebraic():
            raise _obstacle(
                owner or node,
                "a transcendental function stands here, where only algebraic ones are known to give D-finite series",
            )
        return element

    def approximations(self, node: Node, variable: str | None = None) -> Approximations:
        """Return the series of a formula whose coefficients are algebraic."""

        def series(precision: int) -> Any:
            parts = dict(self.values.series(node, variable or self.variable, precision, {}).items())
            if set(parts) != {PLAIN}:
                raise _obstacle(node, "the coefficients of this series are transcendental")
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
        raise _obstacle(node, f"no differential equation is known for this {node.kind}")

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
            raise _obstacle(node, f"{what} of a transcendental function is seldom D-finite")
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
            raise _obstacle(
                node, "an exponential, sine or cosine of a function with a transcendental derivative is seldom D-finite"
            )
        return monic * self.generators.constant(self._first(formulas.call("exp", argument)))

    def _call(self, node: Node) -> Element:
        name, argument = node.value, node.children[0]
        if name == "hypergeometric":
            return self._hypergeometric(node)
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

    def _hypergeometric(self, node: Node) -> Element:
        upper, lower = ([self.values.algebraic(entry, {}) for entry in row.children] for row in node.children[:2])
        ends = [-ZZ(a) for a in upper if a in ZZ and a <= 0]
        if ends:
            series = replace(node, children=(*node.children[:2], formulas.name(self.variable)))
            terms = [self.values.coefficient(series, self.variable, k, {}) for k in reversed(range(min(ends) + 1))]
            return algebra.evaluate(map(self.generators.number, terms[::-1]), self(node.children[2]))
        sides = []
        for parameters in (upper, [*lower, QQ(1)]):
            ring = polynomials(QQ if all(a in QQ for a in parameters) else algebraic_numbers())
            sides.append(polynomial_from(ring.prod(ring([a, 1]) for a in parameters).list()))
        if any(side.base_ring() is not QQ for side in sides):
            raise _obstacle(node, "the parameters of this hypergeometric series are irrational")
        top, bottom = (side // sides[0].gcd(sides[1]) for side in sides)
        argument = self._argument(node.children[2], node)
        if not argument:
            return ONE
        columns = [bottom(bottom.parent().gen() - 1), -top]
        key = "hypergeometric", top, bottom, argument
        if top.degree() == 0 and bottom == bottom.parent()([1, 1]):
            return self._exponential(node.children[2], node)
        if top.degree() == 1 and bottom == bottom.parent()([1, 1]):
            base = formulas.total(number(1), formulas.negative(node.children[2]))
            return self(formulas.power(base, number(-top[0])))
        return self.generators.once(key, lambda: self.generators.series_at(columns, RING(bottom(-1)), argument))

    def _argument(self, argument: Node, node: Node) -> Element:
        """Return an algebraic function that vanishes at 0, and is either plainly zero or not zero."""
        element = self.algebraic(argument, node)
        if element and self.values.leading(argument, self.variable, {}).valuation <= 0:
            raise node.location.refusal("this has no power series, since its argument does not vanish at 0", NoSeries)
        return element

    def _derivative(self, node: Node) -> Element:
        at = node.children[1]
        return self(body_at(node, at)).derivative() * self.algebraic(at, node).derivative().inverse()

    def _integral(self, node: Node) -> Element:
        low, high = (
            self(body_at(node, end)) * self(end).derivative() if self.variable in free_variables(end) else ZERO
            for end in node.children[1:]
        )
        return self.generators.primitive(high - low)

    def root(self, curve: Curve, series: Approximations, argument: Element) -> Element:
        """Return a power series root of an irreducible curve, at a nonconstant algebraic function."""
        count = plane_curves.separation(curve, series)
        key = tuple(curve), tuple(series(count)[k] for k in range(count)), argument
        return self.generators.once(key, lambda: algebra.root([algebra.evaluate(p.list(), argument) for p in curve]))

    def _implicit(self, node: Node, curve: Curve) -> Element:
        own = replace(node, children=(node.children[0], formulas.name(self.variable)))
        series, argument = self.approximations(own), self._argument(node.children[1], node)
        if not argument:
            return self._constant_term(node)
        return self.root(plane_curves.component_of(curve, series), series, argument)

    def _inner(self, node: Node) -> Translator:
        return Translator(self.values, node.value, self.sequence_of)

    def _reversion(self, node: Node) -> Element:
        curve = self._inner(node).algebraic(node.children[0], node).equation()
        return self._implicit(node, [RING([p[k] for p in curve]) for k in range(max(p.degree() for p in curve) + 1)])

    def _solution(self, node: Node) -> Element:
        return self._implicit(node, plane_curves.eliminated(node.children[0], node.value, self._inner(node).curve)[0])

    def _unknown(self, node: Node) -> Element:
        assert self.unknown is not None
        return self.unknown()

    def _summation(self, node: Node) -> Element:
        """Return an infinite sum of ``t(k) * h(x) * g(x)^k``."""
        body, low, _ = node.children
        if body.kind in ("sum", "minus"):
            parts = tuple(replace(node, children=(child, *node.children[1:])) for child in body.children)
            return self(replace(body, children=parts))
        terms, outer, ratio = [number(1)], [number(1)], [number(1)]
        ring = polynomials(QQ)
        for factor, sign in _factors(body):
            if self.variable not in free_variables(factor):
                terms.append(factor if sign > 0 else formulas.quotient(number(1), factor))
                continue
            base, power = factor.children if factor.kind == "power" else (factor, number(1))
            form = polynomial_fraction(power, {node.value: ring.gen()}, ring.one())
            if node.value in free_variables(base) or form is None or form[0].degree() > 1 or form[1].degree() > 0:
                raise _obstacle(factor, "in an infinite sum, this is not of the form g(x)^n")
            for factors, exponent in ((outer, form[0][0]), (ratio, form[0][1])):
                factors.append(formulas.power(base, number(sign * exponent / form[1][0])))
        start = int(self.values.rational(low, {}).ceil())
        found = self.sequence_of(formulas.product(*terms), node.value, start) if self.sequence_of else None
        if found is None or found.guessed or found.sequence.offset != start or found.sequence.field.ring is not QQ:
            raise _obstacle(node, "no recurrence over the rationals was proved for the coefficients of this sum")
        argument = self._argument(formulas.product(*ratio), node)
        if not argument:
            raise _obstacle(node, "this sum has only one term")
        scale = self.generators.constant({Symbol(found.factor) if found.factor else PLAIN: QQ(1)})
        series = self.generators.series_at(*_series_equation(found.sequence), argument)
        return self(formulas.product(*outer)) * scale * argument**start * series


def _factors(node: Node, sign: int = 1) -> Iterator[tuple[Node, int]]:
    """Yield the factors of a formula, each with the exponent 1 or -1."""
    if node.kind == "product":
        for operation, child in zip(node.value, node.children):
            yield from _factors(child, sign if operation == "*" else -sign)
    elif node.kind == "minus":
        yield from [(number(-1), 1), *_factors(node.children[0], sign)]
    else:
        yield node, sign


def _series_equation(sequence: ExactSequence) -> tuple[list[Any], Any]:
    """Return ``columns`` and ``right`` for ``Generators.series_at``, for the series ``sum(a(offset + k)*z^k)``."""
    recurrence, offset = sequence.reduced_recurrence, sequence.offset
    order, theta = recurrence.order, recurrence.ring.gen()
    columns = [p(theta + offset - i) for i, p in enumerate(recurrence.coefficients)][::-1]
    terms = sequence.terms(offset, sequence.reduced_start + order)
    right = [sum(c(k - i) * terms[k - i] for i, c in enumerate(columns[: k + 1])) for k in range(len(terms))]
    return columns, RING(right)
