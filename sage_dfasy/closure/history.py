"""Sums over all earlier terms become further unknowns, each with a recurrence of its own (Lemma 13.3)."""

from __future__ import annotations

from dataclasses import replace

from sage.libs.pari import pari
from sage.rings.integer_ring import ZZ
from sage.rings.rational_field import QQ

from .. import limits
from ..arithmetic.balls import Rational
from ..operators.annihilators import MAX_ORDER, RING
from ..operators.closure import polynomial_sequence
from ..operators.terms import ExactSequence
from ..syntax.trees import Node, difference
from .affine import INDEX, SUMMED, Affine, affine, line, polynomial_fraction, rational_constant
from .derivations import NotDerived
from .formulas import call, free_variables, name, negative, number, power, product, substitute, total
from .linear_equations import Equation, has_terms, linear_parts
from .summands import Power, as_formula, condition, products
from .terms import from_formula
from .zeilberger import BIVARIATE

_KERNEL_ORDER = 24  # of the recurrence with constant coefficients that is sought for a kernel

_Groups = tuple[list[Power], ...]  # the factors of f, g and h


def _term(unknown: str, at: Node) -> Node:
    return Node("term", unknown, (at,), at.location)


def _written(form: Affine, index: str, summed: str) -> Node:
    slopes = [line(variable, slope, 0) for variable, slope in ((index, form.n), (summed, form.k)) if slope]
    return total(number(form.constant), *slopes)


def _collected(node: Node, index: str, summed: str) -> Node:
    """Write each affine part anew, so that a variable that cancels is gone."""
    if not node.children:
        return node
    if (form := affine(node, {index: INDEX, summed: SUMMED})) is not None:
        return replace(_written(form, index, summed), location=node.location)
    return replace(node, children=tuple(_collected(child, index, summed) for child in node.children))


def _constant_recurrence(kernel: ExactSequence) -> tuple[list[Rational], int] | None:
    """Return a proved recurrence with constant coefficients, and the index from which it holds."""
    first = kernel.takeover + kernel.recurrence.order
    terms = kernel.terms(first, first + 2 * _KERNEL_ORDER + 4)
    for order in range(_KERNEL_ORDER + 1):
        count = len(terms) - order
        solutions = pari.matrix(
            count, order + 1, [terms[n + i] for n in range(count) for i in range(order + 1)]
        ).matker()
        if len(solutions):
            rows = [QQ(entry) for entry in solutions[0]]
            rest = polynomial_sequence([(c, [(kernel, i)]) for i, c in enumerate(rows) if c], MAX_ORDER, first)
            return (rows, first) if rest is not None and not any(rest.initial) else None
    return None


class Sums:
    """Rewrites formulas in the variable ``index``. ``equations`` define the unknowns that this brings in."""

    def __init__(self, index: str) -> None:
        self._index = index
        self.equations: list[Equation] = []

    def rewritten(self, node: Node, step: int) -> Node:
        """Return the formula, whose indices grow like ``step*n``, with no unknown term under a sum."""
        if not has_terms(node) or node.kind == "term":
            return node
        inner = 1 if node.kind == "summation" else step
        node = replace(node, children=tuple(self.rewritten(child, inner) for child in node.children))
        if node.kind != "summation":
            return node
        variables = free_variables(node)
        body = node.children[0]
        if len(variables) > 1 and body.kind == "product":  # take out the factors that have an outer variable
            pairs = list(zip(body.value, body.children))
            inside = [pair for pair in pairs if node.value in free_variables(pair[1]) or has_terms(pair[1])]
            if len(inside) < len(pairs):
                signs, factors = zip(*inside)
                rest = replace(node, children=(replace(body, value=signs, children=factors), *node.children[1:]))
                signs, factors = zip(("*", self.rewritten(rest, step)), *(pair for pair in pairs if pair not in inside))
                return replace(body, value=signs, children=factors)
        if len(variables) != 1:
            raise node.location.refusal("no recurrence is known for this inner sum", NotDerived)
        (outer,) = variables
        summed = self._index + "'h"
        own = substitute(node.children[0], {node.value: name(summed), outer: name(self._index)})
        low, high = (substitute(end, {outer: name(self._index)}) for end in node.children[1:])
        parts = []
        for weight, term in linear_parts(own):
            if term is None:
                parts.append(Node("summation", summed, (weight, low, high), node.location))
            else:
                parts += self._sum(weight, term, summed, low, high, node)
        whole = self._name()
        self._define(whole, difference(_term(whole, line(self._index, step, 0)), total(number(0), *parts)), 0, node)
        return _term(whole, line(outer, step, 0))

    def _name(self) -> str:
        limits.TERMS.check(len(self.equations))
        return f"sum {len(self.equations)}"

    def _define(self, unknown: str, formula: Node, start: int, at: Node) -> None:
        self.equations.append(Equation(replace(formula, location=at.location), unknown, settled=start))

    def _sum(self, weight: Node, term: Node, summed: str, low: Node, high: Node, at: Node) -> list[Node]:
        """Return summands that add up to the sum of ``weight*term``, wherever they are defined."""
        index = self._index
        position = affine(term.children[0], {index: INDEX, summed: SUMMED})
        if position is not None and not position.k:
            return [product(Node("summation", summed, (weight, low, high), at.location), term)]
        # An integer is at most floor(x) if it is at most x, and likewise for the ceiling.
        if low.kind == "minus" and low.children[0].value == "floor":
            low = negative(low.children[0].children[0])
        ends = [affine(end, {index: INDEX}) for end in (low, high.children[0] if high.value == "floor" else high)]
        if position is None or ends[0] is None or ends[1] is None or any(part not in ZZ for part in position):
            raise at.location.refusal("no recurrence is known for a sum with these limits", NotDerived)
        if ends[0].n == ends[1].n and ends[0].n in ZZ:
            steps = range(ends[0].constant.ceil(), ends[1].constant.floor() + 1)
            limits.ORDER.check(len(steps))
            return [substitute(product(weight, term), {summed: line(index, ends[0].n, k)}) for k in steps]
        # The index of the term becomes the variable of summation.
        outer = position._replace(k=QQ(0))
        first, last = (outer.plus(end.times(position.k)) for end in (ends[0], ends[1])[:: position.k.sign()])
        if first.n or last.n <= 0 or last.n not in ZZ:
            raise at.location.refusal("this sum must run from a fixed term to a recent one", NotDerived)
        old = _written(SUMMED.plus(outer, -1).times(1 / position.k), index, summed)
        weight = substitute(weight, {summed: old})
        if abs(position.k) > 1:
            weight = product(weight, condition(call("floor", old), "=", old))
        bottom, lag = int(first.constant.ceil()), -int(last.constant.floor())
        parts = []
        for outside, inside, kernel in self._separated(_collected(weight, index, summed), summed, int(last.n), at):
            unknown = self._convolution(inside, term.value, kernel, summed, bottom, lag, at)
            parts.append(product(as_formula(outside), _term(unknown, line(index, last.n, 0))))
        return parts

    def _separated(self, weight: Node, summed: str, step: int, at: Node) -> list[_Groups]:
        """Write a weight as a sum of ``f(n)*g(k)*h(step*n - k)``. The argument of ``h`` takes the name of ``k``."""
        index = self._index
        done: list[_Groups] = []
        pending: list[tuple[list[Power], _Groups]]
        pending = [(powers, ([], [], [])) for powers in products(weight, index, summed)]
        while pending:
            limits.TERMS.check(len(pending) + len(done))
            powers, groups = pending.pop()
            if not powers:
                done.append(groups)
                continue
            (factor, exponent), *rest = powers
            variables = free_variables(factor)
            mirrored = substitute(factor, {summed: difference(line(index, step, 0), name(summed))})
            mirrored = _collected(mirrored, index, summed)
            if len(variables) < 2 or index not in free_variables(mirrored):
                group = 2 if len(variables) > 1 else int(summed in variables)
                entry = (mirrored if group == 2 else factor), exponent
                pending.append((rest, tuple([*own, entry] if k == group else own for k, own in enumerate(groups))))
            else:
                pending += [([*pieces, *rest], groups) for pieces in self._pieces(factor, exponent, summed)]
        return done

    def _pieces(self, factor: Node, exponent: int, summed: str) -> list[list[Power]]:
        """Write a power of a factor in both variables as a sum of products of simpler ones."""
        index = self._index
        variables = {index: INDEX, summed: SUMMED}
        fraction = polynomial_fraction(
            factor, {index: BIVARIATE([RING.gen()]), summed: BIVARIATE.gen()}, BIVARIATE.one()
        )
        if fraction is not None and exponent > 0 and fraction[1].degree() == 0 == fraction[1][0].degree():
            expanded = fraction[0] ** exponent * (1 / fraction[1][0][0] ** exponent)
            return [
                [(total(*(product(number(c), power(name(index), number(i))) for i, c in enumerate(p.list()))), 1)]
                + [(name(summed), k)] * (k > 0)
                for k, p in enumerate(expanded.list())
                if p
            ]
        forms = [affine(child, variables) for child in factor.children]
        if factor.kind == "power" and forms[1] is not None and rational_constant(factor.children[0]):
            halves = forms[1]._replace(k=QQ(0)), SUMMED.times(forms[1].k)
            if all(part in ZZ for part in forms[1]):
                return [[(power(factor.children[0], _written(half, index, summed)), exponent) for half in halves]]
        if factor.value == "binomial" and exponent > 0 and forms[0] is not None and forms[1] is not None:
            top, bottom = forms[0], forms[1]
            if not top.k and top.n > 0 and all(c in ZZ for c in (*top, *bottom)):
                signed = (top, exponent), (bottom, -exponent), (top.plus(bottom, -1), -exponent)
                return [
                    [
                        (replace(call("factorial", _written(x, index, summed)), location=factor.location), e)
                        for x, e in signed
                    ]
                ]
        raise factor.location.refusal("this weight is no product of functions of n, of k and of n - k", NotDerived)

    def _convolution(
        self, inside: list[Power], sequence: str, powers: list[Power], summed: str, bottom: int, lag: int, at: Node
    ) -> str:
        """Define the sum of ``h(n - k)*g(k)*sequence(k)`` for ``bottom <= k <= n - lag``."""
        derived = from_formula(as_formula(powers), summed, lag)
        kernel = derived.sequence
        is_exact = not derived.guessed and derived.factor is None and kernel.field.ring is QQ and kernel.offset == lag
        found = _constant_recurrence(kernel) if is_exact else None
        if found is None:
            where = (powers[0][0] if powers else at).location
            raise where.refusal("the generating function of this weight is not rational", NotDerived)
        rows, first = found
        unknown, order = self._name(), len(rows) - 1
        terms = [QQ(0)] * order + kernel.terms(lag, first + order)
        parts = [product(number(c), _term(unknown, line(self._index, 1, i))) for i, c in enumerate(rows) if c]
        for j in range(lag - order, first):
            if defect := sum(c * terms[j - lag + order + i] for i, c in enumerate(rows)):
                earlier = line(self._index, 1, -j)
                weight = substitute(as_formula(inside), {summed: earlier})
                parts.append(product(number(-defect), weight, _term(sequence, earlier)))
        self._define(unknown, total(*parts), bottom + first, at)
        return unknown
