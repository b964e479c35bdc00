"""Hypergeometric series, infinite sums and implicit functions, as elements of a differential algebra (Lemma 11.5)."""

from __future__ import annotations

from collections.abc import Callable, Iterator
from dataclasses import replace
from typing import Any

from sage.rings.integer_ring import ZZ
from sage.rings.rational_field import QQ

from ..arithmetic.balls import Number, Polynomial, polynomials
from ..arithmetic.embeddings import algebraic_numbers, polynomial_from
from ..errors import UnsupportedError
from ..operators import differential_algebra as algebra
from ..operators.annihilators import Annihilator
from ..operators.curves import Curve
from ..operators.differential_algebra import ONE, RING, Element
from ..operators.terms import ExactSequence
from ..syntax.trees import Node
from . import computed, formulas, plane_curves
from .affine import polynomial_fraction
from .boundaries import by_classes
from .derivations import Derivation, NotDerived
from .elementary import ElementaryTranslator
from .formulas import free_variables, number
from .function_series import NoSeries
from .hypergeometric_terms import TermExpander, annihilate
from .mixed_series import PLAIN, Symbol
from .plane_curves import Approximations
from .power_series import SeriesValues
from .summands import as_pochhammers

_CONTIGUOUS = 12  # the largest distance between parameters at which one series is derived from another


class Translator(ElementaryTranslator):
    """Turns every kind of part of ``formula`` into an element. ``unknown`` gives that of the unknown series."""

    def __init__(self, values: SeriesValues, variable: str, formula: Node) -> None:
        super().__init__(values, variable)
        self.unknown: Callable[[], Element] | None = None
        self._series = [
            node
            for node in formula.find("call")
            if node.value == "hypergeometric" and all(map(plane_curves.is_constant, node.children[:2]))
        ]

    def _call(self, node: Node) -> Element:
        return self._hypergeometric(node) if node.value == "hypergeometric" else super()._call(node)

    def _parameters(self, node: Node) -> list[list[Number]]:
        rows = [[self.values.algebraic(entry, {}) for entry in row.children] for row in node.children[:2]]
        return [sorted(row, key=lambda a: (a - a.floor(), a)) if all(a in QQ for a in row) else row for row in rows]

    def _contiguous(self, upper: list[Number], lower: list[Number]) -> tuple[list[Number], list[Number]]:
        """Return the least upper and the greatest lower parameters of the series that are contiguous to this one."""
        for tops, bottoms in map(self._parameters, self._series):
            gaps = [a - b for a, b in zip(tops + bottoms, upper + lower)]
            is_near = all(gap in ZZ and abs(gap) <= _CONTIGUOUS for gap in gaps)
            is_generic = all(a in QQ and (a > 0 or a not in ZZ) for a in tops + bottoms)
            if (len(tops), len(bottoms)) == (len(upper), len(lower)) and is_near and is_generic:
                upper, lower = list(map(min, tops, upper)), list(map(max, bottoms, lower))
        return upper, lower

    def _hypergeometric(self, node: Node) -> Element:
        (upper, lower), inner = self._parameters(node), node.children[2]
        if ends := [-ZZ(a) for a in upper if a in ZZ and a <= 0]:
            series = replace(node, children=(*node.children[:2], formulas.name(self.variable)))
            terms = [self.values.coefficient(series, self.variable, k, {}) for k in reversed(range(min(ends) + 1))]
            return algebra.evaluate(map(self.generators.number, terms[::-1]), self(inner))
        argument, (top, bottom) = self._argument(inner, node), _term_ratio(upper, lower, node)
        if not argument:
            return ONE
        if bottom.list() == [1, 1] and top.degree() < 2:
            base = formulas.total(number(1), formulas.negative(inner))
            return self(formulas.power(base, number(-top[0]))) if top.degree() else self._exponential(inner, node)
        tops, bottoms = self._contiguous(upper, lower)
        top, bottom = _term_ratio(tops, bottoms, node)
        columns = [bottom(bottom.parent().gen() - 1), -top]
        result = self.generators.once(
            ("hypergeometric", top, bottom, argument),
            lambda: self.generators.series_at(columns, RING(bottom(-1)), argument),
        )
        # (z*D + c)/c raises an upper parameter from c, or lowers a lower one to c.
        for low, high in zip(tops + lower, upper + bottoms):
            for k in range(ZZ(high - low)):
                result += result.derivative() * argument * argument.derivative().inverse() * (1 / QQ(low + k))
        return result

    def _argument(self, argument: Node, node: Node) -> Element:
        """Return an algebraic function that vanishes at 0, and is either plainly zero or not zero."""
        element = self.algebraic(argument, node)
        if element and self.values.leading(argument, self.variable, {}).valuation <= 0:
            raise node.location.refusal("this has no power series, since its argument does not vanish at 0", NoSeries)
        return element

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
        return Translator(self.values, node.value, node.children[0])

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
        factors = list(_factors(body))
        for position, (factor, sign) in enumerate(factors):
            if factor.kind == "sum" and sign > 0 and {self.variable, node.value} <= free_variables(factor):
                others = [pair for k, pair in enumerate(factors) if k != position]
                signs = ("*", *("*" if own > 0 else "/" for _, own in others))
                parts = tuple(
                    Node("product", signs, (part, *(f for f, _ in others)), part.location) for part in factor.children
                )
                return self(replace(node, children=(replace(factor, children=parts), *node.children[1:])))
            if self.variable not in free_variables(factor):
                terms.append(factor if sign > 0 else formulas.quotient(number(1), factor))
                continue
            base, power = factor.children if factor.kind == "power" else (factor, number(1))
            form = polynomial_fraction(power, {node.value: ring.gen()}, ring.one())
            if node.value in free_variables(base) or form is None or form[0].degree() > 1 or form[1].degree() > 0:
                raise factor.location.refusal("in an infinite sum, this is not of the form g(x)^n", NotDerived)
            for powers, exponent in ((outer, form[0][0]), (ratio, form[0][1])):
                powers.append(formulas.power(base, number(sign * exponent / form[1][0])))
        start = int(self.values.rational(low, {}).ceil())
        found = _coefficients(formulas.product(*terms), node.value, start, node)
        argument = self._argument(formulas.product(*ratio), node)
        if not argument:
            raise node.location.refusal("this sum has only one term", NotDerived)
        scale = self.generators.constant({Symbol(found.factor) if found.factor else PLAIN: QQ(1)})
        series = self.generators.series_at(*_series_equation(found.sequence), argument)
        return self(formulas.product(*outer)) * scale * argument**start * series


def _term_ratio(upper: list[Number], lower: list[Number], node: Node) -> tuple[Polynomial, Polynomial]:
    """Return the quotient of consecutive coefficients of a hypergeometric series, in lowest terms."""
    sides = []
    for parameters in (upper, [*lower, QQ(1)]):
        ring = polynomials(QQ if all(a in QQ for a in parameters) else algebraic_numbers())
        sides.append(polynomial_from(ring.prod(ring([a, 1]) for a in parameters).list()))
    if any(side.base_ring() is not QQ for side in sides):
        raise node.location.refusal("the parameters of this hypergeometric series are irrational", NotDerived)
    common = sides[0].gcd(sides[1])
    return sides[0] // common, sides[1] // common


def _factors(node: Node, sign: int = 1) -> Iterator[tuple[Node, int]]:
    """Yield the factors of a formula, each with the exponent 1 or -1."""
    if node.kind == "product":
        for operation, child in zip(node.value, node.children):
            yield from _factors(child, sign if operation == "*" else -sign)
    elif node.kind == "minus":
        yield from [(number(-1), 1), *_factors(node.children[0], sign)]
    else:
        yield node, sign


def _coefficients(term: Node, index: str, start: int, node: Node) -> Derivation:
    """Return the values of a sum of hypergeometric terms."""
    failure = node.location.refusal("the coefficients of this sum are not rational hypergeometric terms", NotDerived)
    values = SeriesValues()

    def other(expander: TermExpander, part: Node, lines: Any) -> Any:
        if part.kind == "iterated product" and (written := as_pochhammers(part, index)):
            return expander(written, lines)
        raise failure

    def derive(period: int, residue: int) -> Annihilator:
        expander = TermExpander(other)
        terms = expander(term, {index: (QQ(period), QQ(residue))})
        return annihilate(terms, expander.start)

    try:
        annihilator = by_classes(derive)
    except UnsupportedError:
        raise failure from None
    found = computed.from_annihilator(annihilator, lambda k: values(term, {index: QQ(k)}), start)
    if found.sequence.offset != start or found.sequence.field.ring is not QQ:
        raise failure
    return found


def _series_equation(sequence: ExactSequence) -> tuple[list[Any], Any]:
    """Return ``columns`` and ``right`` for ``Generators.series_at``, for the series ``sum(a(offset + k)*z^k)``."""
    recurrence, offset = sequence.reduced_recurrence, sequence.offset
    order, theta = recurrence.order, recurrence.ring.gen()
    columns = [p(theta + offset - i) for i, p in enumerate(recurrence.coefficients)][::-1]
    terms = sequence.terms(offset, sequence.reduced_start + order)
    right = [sum(c(k - i) * terms[k - i] for i, c in enumerate(columns[: k + 1])) for k in range(len(terms))]
    return columns, RING(right)
