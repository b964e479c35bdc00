"""A summand in two variables as a sum of proper hypergeometric terms, with the lines at which each may change."""

from __future__ import annotations

import math
from collections.abc import Iterator
from dataclasses import dataclass, field
from itertools import product as choices

from sage.libs.pari import pari
from sage.rings.integer_ring import ZZ
from sage.rings.rational_field import QQ

from .. import limits
from ..arithmetic.balls import Polynomial, Rational
from ..operators.annihilators import RING
from ..syntax.trees import Node
from . import formulas
from .affine import (
    INDEX,
    SUMMED,
    Affine,
    Split,
    affine,
    approximate,
    polynomial_fraction,
    rational_constant,
    require_integer_slopes,
    without_floors,
)
from .derivations import NotDerived
from .formulas import free_variables, negative, number, total
from .hypergeometric_terms import not_p_recursive
from .zeilberger import BIVARIATE, ProperTerm

Power = tuple[Node, int]  # a factor and its exponent


class NotHypergeometric(NotDerived):
    """A factor of the summand is a sequence of higher order."""


def _bivariate(node: Node, index: str, summed: str) -> tuple[Polynomial, Polynomial] | None:
    return polynomial_fraction(node, {index: BIVARIATE([RING.gen()]), summed: BIVARIATE.gen()}, BIVARIATE.one())


def products(node: Node, index: str, summed: str, exponent: int = 1) -> list[list[Power]]:
    """Multiply out a formula. Rational functions, and whatever is free of the variable of summation, stay whole."""
    if node.kind == "product" and (exponent > 0 or "/" not in node.value):
        signed = [
            products(c, index, summed, exponent * (1 if s == "*" else -1)) for s, c in zip(node.value, node.children)
        ]
        limits.TERMS.check(math.prod(map(len, signed)))
        return [[power for part in parts for power in part] for parts in choices(*signed)]
    if summed not in free_variables(node):
        return [[(node, exponent)]]
    if node.kind == "product":  # a quotient in a divisor
        return products(
            formulas.product(
                *(c if s == "*" else formulas.power(c, number(-1)) for s, c in zip(node.value, node.children))
            ),
            index,
            summed,
            exponent,
        )
    if node.kind == "minus":
        return [[(number(-1), exponent), *part] for part in products(node.children[0], index, summed, exponent)]
    power = rational_constant(node.children[1]) if node.kind == "power" else None
    if power is not None and power in ZZ and power and (power > 0 or exponent > 0):
        limits.DEGREE.check(abs(power * exponent))
        return products(node.children[0], index, summed, exponent * int(power))
    if node.kind == "sum" and free_variables(node) - {index, summed} and _slope(node, summed):
        return [[(node, exponent)]]  # a linear factor of an inner product
    if node.kind == "sum" and exponent > 0 and _bivariate(node, index, summed) is None:
        once = [part for child in node.children for part in products(child, index, summed)]
        limits.TERMS.check(len(once) ** min(exponent, 20))
        return [[power for part in parts for power in part] for parts in choices(once, repeat=exponent)]
    if node.kind == "iterated product" and (written := as_pochhammers(node, index, exponent)) is not None:
        return products(written, index, summed)
    if exponent > 0 and (cases := _cases(node, index, summed)):
        return [[(truth, 1), *part] for truth, value in cases for part in products(value, index, summed, exponent)]
    return [[(node, exponent)]]


def _cases(node: Node, index: str, summed: str) -> list[tuple[Node, Node]]:
    """Write ``abs``, ``min`` or ``max`` of linear functions as two conditions, each with the value where it holds."""
    if node.kind != "call" or node.value not in ("abs", "min", "max"):
        return []
    if approximate(node, {index: INDEX, summed: SUMMED}) is None:
        return []
    first, second = (node.children[0], negative(node.children[0])) if node.value == "abs" else node.children
    larger, smaller = (second, first) if node.value == "min" else (first, second)
    return [(condition(first, ">=", second), larger), (condition(first, "<", second), smaller)]


def as_formula(powers: list[Power]) -> Node:
    """Return the product of the factors. A divisor stays one, since that decides what its poles mean."""
    factors = [node if abs(e) == 1 else formulas.power(node, number(abs(e))) for node, e in powers]
    signs = tuple("*" if e > 0 else "/" for _, e in powers)
    return Node("product", signs, tuple(factors), factors[0].location) if powers else number(1)


def condition(left: Node, sign: str, right: Node) -> Node:
    return Node("truth", None, (Node("relation", (sign,), (left, right), left.location),), left.location)


def _slope(node: Node, variable: str) -> Rational | None:
    """Return the slope of a formula that is a constant times the variable, plus something free of it."""
    if variable not in free_variables(node):
        return QQ(0)
    if node.kind == "name":
        return QQ(1)
    if node.kind not in ("sum", "minus", "product"):
        return None
    slopes = [slope for child in node.children if (slope := _slope(child, variable)) is not None]
    if len(slopes) < len(node.children):
        return None
    if node.kind != "product":
        return sum(slopes, QQ(0)) * (-1 if node.kind == "minus" else 1)
    (place, *others) = (i for i, child in enumerate(node.children) if variable in free_variables(child))
    if others or node.value[place] == "/":
        return None
    children = (*node.children[:place], number(slopes[place]), *node.children[place + 1 :])
    return rational_constant(Node("product", node.value, children, node.location))


def as_pochhammers(node: Node, index: str, exponent: int = 1) -> Node | None:
    """Write a power of a product of linear factors with Pochhammer symbols, or return ``None``."""
    body, low, high = node.children
    if low.find("infinity") or high.find("infinity"):
        return None
    first = negative(formulas.call("floor", negative(low)))
    count = total(formulas.call("floor", high), negative(first), number(1))
    parts = products(body, index, node.value, exponent)
    if len(parts) != 1:
        return None
    powers = []
    for factor, own in parts[0]:
        if node.value not in free_variables(factor):
            powers.append((formulas.power(factor, count), own))
        elif slope := _slope(factor, node.value):
            at_first = formulas.quotient(formulas.substitute(factor, {node.value: first}), number(slope))
            powers += [
                (formulas.power(number(slope), count), own),
                (formulas.call("pochhammer", at_first, count), own),
            ]
        else:
            return None
    is_long = condition(count, ">=", number(0))
    return total(Node("within", None, (is_long, as_formula(powers)), node.location), condition(count, "<", number(0)))


@dataclass
class Summand:
    """
    The product ``term.polynomial * formula``.

    Each of ``lines`` is a form and a margin. On a convex set where no form is within its margin of zero, ``formula``
    is zero, or undefined, or has the quotients of the ``H`` of ``term`` (Lemma 10.3).
    """

    index: str
    summed: str
    conditions: list[Node] = field(default_factory=list)
    powers: list[Power] = field(default_factory=list)
    lines: list[tuple[Affine, Rational]] = field(default_factory=list)
    term: ProperTerm = field(default_factory=lambda: ProperTerm(BIVARIATE.one(), (QQ(1), QQ(1)), ()))

    @property
    def formula(self) -> Node:
        return Node("within", None, (*self.conditions, as_formula(self.powers)))

    def restrict(self, truth: Node) -> None:
        """Make the summand zero where a condition fails."""
        self._watch(truth)
        self.conditions.append(truth)

    def _watch(self, truth: Node) -> None:
        left, right = truth.children[0].children
        gap = total(left, negative(right))
        found = approximate(gap, {self.index: INDEX, self.summed: SUMMED})
        if found is not None and found.error and any(piece.is_constant() for piece in found.pieces):
            found = approximate(without_floors(gap, self.index, self.summed), {self.index: INDEX, self.summed: SUMMED})
        if found is None or (found.error and any(piece.is_constant() for piece in found.pieces)):
            raise truth.location.refusal("a limit or a condition in this sum is not linear", NotDerived)
        self.lines += [(piece, found.error) for piece in found.pieces]

    def _form(self, node: Node, owner: Node) -> Affine:
        plain = without_floors(node, self.index, self.summed)
        form = affine(plain, {self.index: INDEX, self.summed: SUMMED})
        if form is None:
            if _bivariate(plain, self.index, self.summed) is not None:
                raise not_p_recursive(owner)
            raise node.location.refusal("this must be a linear function with rational coefficients", NotDerived)
        return form

    def _gamma(self, form: Affine, exponent: int) -> None:
        require_integer_slopes(form, self.index, self.summed)
        self.term = self.term._replace(gammas=(*self.term.gammas, (form, exponent)))
        if form.constant in ZZ:
            self.lines.append((form.shifted(-QQ(1) / 2), QQ(0)))

    def _exponential(self, base: Rational, form: Affine, node: Node) -> None:
        factors = []
        for slope, variable in ((form.n, self.index), (form.k, self.summed)):
            factor = rational_constant(formulas.power(number(base), number(slope)))
            if factor is None:
                raise Split(variable, slope.denominator())
            factors.append(factor)
        self.term = self.term._replace(bases=(self.term.bases[0] * factors[0], self.term.bases[1] * factors[1]))

    def multiply(self, node: Node, exponent: int) -> None:
        """Take in one factor."""
        if node.kind == "within":
            for truth in node.children[:-1]:
                self.restrict(truth)
            powers, *others = products(node.children[-1], self.index, self.summed, exponent)
            if others:
                raise node.location.refusal("this factor of the summand is not hypergeometric", NotDerived)
            for factor, own in powers:
                self.multiply(factor, own)
            return
        if node.kind != "truth" and (
            fraction := _bivariate(without_floors(node, self.index, self.summed), self.index, self.summed)
        ):
            self._rational(node, *fraction, exponent)
            return
        self.powers.append((node, exponent))
        if not free_variables(node):
            return
        if node.kind == "truth" and exponent > 0:
            self._watch(node)
        elif node.kind == "power":
            self._power(node, exponent)
        elif node.kind == "call" and node.value in ("factorial", "gamma"):
            self._gamma(self._form(node.children[0], node).shifted(node.value == "factorial"), exponent)
        elif node.kind == "call" and node.value in ("binomial", "pochhammer"):
            self._quotient(node, exponent)
        elif node.kind == "call" and node.value == "factorial2":
            half = self._form(node.children[0], node).times(QQ(1) / 2)
            self._gamma(half.shifted(1), exponent)
            self._exponential(QQ(2), half.times(exponent), node)
        elif node.kind == "call" and node.value in ("abs", "min", "max", "floor") or node.kind == "sum":
            raise node.location.refusal("this factor of the summand is not hypergeometric", NotDerived)
        else:
            raise node.location.refusal("this factor of the summand is not hypergeometric", NotHypergeometric)

    def _quotient(self, node: Node, exponent: int) -> None:
        x, y = (self._form(child, node) for child in node.children)
        if node.value == "pochhammer":
            forms = [(x.plus(y), 1), (x, -1)]
        else:
            forms = [(x.shifted(1), 1), (y.shifted(1), -1), (x.plus(y, -1).shifted(1), -1)]
        for form, sign in forms:
            self._gamma(form, sign * exponent)

    def _power(self, node: Node, exponent: int) -> None:
        base, power = rational_constant(node.children[0]), node.children[1]
        if base is None and not free_variables(node.children[0]):
            raise node.location.refusal("the base of this power is not rational", NotHypergeometric)
        if base is None:
            if rational_constant(power) is not None and rational_constant(power) in ZZ:
                raise node.location.refusal("this factor of the summand is not hypergeometric", NotDerived)
            raise not_p_recursive(node)
        fraction = _bivariate(without_floors(power, self.index, self.summed), self.index, self.summed)
        if base == -1 and fraction and fraction[1].degree() == fraction[1][0].degree() == 0:
            self._exponential(base, self._parity(fraction[0] * ~fraction[1][0][0]).times(exponent), node)
        elif base:
            self._exponential(base, self._form(power, node).times(exponent), node)
        else:
            self.lines.append((self._form(power, node), QQ(0)))

    def _parity(self, polynomial: Polynomial) -> Affine:
        """Return the linear part of a polynomial whose other terms have even coefficients."""
        for j, row in enumerate(polynomial.list()):
            for i, coefficient in enumerate(row.list()):
                if i + j > 1 and coefficient / 2 not in ZZ:
                    raise Split(self.summed if j else self.index, (coefficient / 2).denominator())
        return Affine(polynomial[0][1], polynomial[1][0], polynomial[0][0])

    def _rational(self, node: Node, top: Polynomial, bottom: Polynomial, exponent: int) -> None:
        top, bottom = (bottom * bottom, top * bottom) if exponent < 0 else (top, bottom)
        if not bottom:
            raise node.location.refusal("division by zero")
        for form, multiplicity in _linear_factors(bottom, node):
            for _ in range(multiplicity * abs(exponent)):
                self._gamma(form, 1)
                self._gamma(form.shifted(1), -1)
            self.powers.append((_written(form, self.index, self.summed, node), -multiplicity * abs(exponent)))
            bottom //= BIVARIATE([RING([form.constant, form.n]), form.k]) ** multiplicity
        scaled = top * ~bottom[0][0]
        limits.DEGREE.check(self.term.polynomial.degree() + scaled.degree() * abs(exponent))
        self.term = self.term._replace(polynomial=self.term.polynomial * scaled ** abs(exponent))


def _written(form: Affine, index: str, summed: str, at: Node) -> Node:
    parts = [formulas.product(number(slope), formulas.name(v)) for slope, v in ((form.n, index), (form.k, summed))]
    return Node("sum", None, (*parts, number(form.constant)), at.location)


def _linear_factors(polynomial: Polynomial, node: Node) -> Iterator[tuple[Affine, int]]:
    """Yield the factors of a denominator, with integer coefficients. They must be linear."""
    if polynomial.degree() < 1 and polynomial[0].degree() < 1:
        return
    written = pari([pari(row.list()).Polrev("y") for row in polynomial.list()]).Polrev("x")
    for factor, multiplicity in zip(*written.simplify().factor()):
        slope, rest = factor.polcoef(1, "x"), factor.polcoef(0, "x")
        if factor.poldegree("x") > 1 or slope.poldegree("y") > 0 or rest.poldegree("y") > 1:
            raise node.location.refusal("this denominator has a factor that is not linear", NotHypergeometric)
        form = Affine(QQ(rest.polcoef(1, "y")), QQ(slope.polcoef(0, "y")), QQ(rest.polcoef(0, "y")))
        if not form.is_constant():
            yield form.times(~form.n.gcd(form.k)), int(multiplicity)
