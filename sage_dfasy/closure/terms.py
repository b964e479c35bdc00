"""From a formula for the terms, with sums and products, to their recurrence."""

from __future__ import annotations

from collections.abc import Callable, Mapping
from dataclasses import replace
from functools import reduce

from sage.rings.integer_ring import ZZ
from sage.rings.rational_field import QQ

from .. import limits
from ..errors import UnsupportedError
from ..operators import annihilators
from ..operators.annihilators import RING, Annihilator
from ..operators.linear import Recurrence
from ..syntax.trees import Node
from . import computed, formulas
from .affine import INDEX, SUMMED, Split, affine, approximate, line
from .boundaries import annihilate_sum, by_classes
from .derivations import Derivation, NotDerived
from .extraction import annihilate_coefficient
from .formulas import call, free_variables, name, negative, number, substitute, total
from .hypergeometric_terms import (
    FRACTIONS,
    PLAIN,
    Factor,
    Line,
    Shape,
    TermExpander,
    Terms,
    annihilate,
    multiply,
    not_p_recursive,
)
from .multiple_sums import annihilate_multiple_sum
from .natural_boundaries import FiniteValues
from .separable_sums import as_convolution
from .summands import NotHypergeometric, Power, Summand, as_formula, as_pochhammers, condition, products
from .values import Undefined, Value

_FIBONACCI = Annihilator(Recurrence([[-1], [-1], [1]]), 0)
_FIBONACCI_BACKWARDS = Annihilator(Recurrence([[-1], [1], [1]]), 0)
_CONSTANT = Recurrence([[-1], [1]])
_UNROLLED = 60  # terms of a sum or product of fixed length
_EARLY = 8  # a change before this index is within what any guess is made from


def from_formula(formula: Node, index: str, start: int) -> Derivation:
    """
    Return the values of a formula from the least index, ``start`` or later, past which it is always defined.

    EXAMPLES::

        sage: from sage_dfasy.closure.formulas import call, name, number
        sage: from sage_dfasy.closure.terms import from_formula
        sage: found = from_formula(call("binomial", name("n"), number(2)), "n", 0)
        sage: found.sequence.terms(0, 6), found.guessed
        ([0, 0, 1, 3, 6, 10], False)
    """
    try:
        return prove_formula(formula, index, start)
    except NotDerived as reason:
        values = FiniteValues()
        return computed.guessed(
            lambda n: values(formula, {index: QQ(n)}), start, reason, estimate_reach(formula, index), values.effort
        )


def prove_formula(formula: Node, index: str, start: int) -> Derivation:
    """
    Do as ``from_formula``, but refuse where that would guess.

    EXAMPLES::

        sage: from sage_dfasy.closure.formulas import call, name
        sage: from sage_dfasy.closure.terms import prove_formula
        sage: prove_formula(call("factorial", name("n")), "n", 0).sequence.terms(0, 5)
        [1, 1, 2, 6, 24]
    """
    return _Deriver().proved(formula, index, start)


def annihilate_formula(formula: Node, index: str) -> Annihilator:
    """Return a proved recurrence for the values of a formula, without computing them."""
    return _Deriver().annihilator(formula, index)


def _values_of(formula: Node, index: str) -> Callable[[int], Value]:
    values = FiniteValues()
    return lambda n: values(formula, {index: QQ(n)})


def estimate_reach(formula: Node, index: str) -> int:
    """Estimate the last index at which a formula changes: where a linear argument, limit or divisor vanishes."""
    reach = QQ(0)
    for node in formula.walk():
        parts = (
            [child for sign, child in zip(node.value, node.children) if sign == "/"] if node.kind == "product" else []
        )
        if node.kind in ("call", "relation", "summation", "iterated product", "coefficient"):
            parts = list(node.children[node.kind in formulas.BINDERS :])
            parts += [total(parts[0], negative(parts[1]))] if len(parts) == 2 else []
        for part in parts:
            found = approximate(part, {v: INDEX if v == index else SUMMED for v in free_variables(part)})
            for piece in found.pieces if found else ():
                reach = max([reach, *(abs(piece.constant / slope) for slope in piece[:2] if slope)])
    return 2 * int(reach.ceil()) if reach > _EARLY else 0


class _Deriver:
    """Derives recurrences, once for each sum in a formula."""

    def __init__(self) -> None:
        self._known: dict[object, Annihilator] = {}
        self._factors: dict[object, Factor] = {}

    def proved(self, formula: Node, index: str, start: int) -> Derivation:
        return computed.from_annihilator(self.annihilator(formula, index), _values_of(formula, index), start)

    def annihilator(self, formula: Node, index: str) -> Annihilator:
        def derive(period: int, residue: int) -> Annihilator:
            expander = TermExpander(self._expand)
            terms = expander(formula, {index: (QQ(period), QQ(residue))})
            return annihilate(terms, expander.start)

        return by_classes(derive)

    def _term(self, expander: TermExpander, key: object, annihilator: Annihilator, at: Line, node: Node) -> Terms:
        """Return the term of a sequence at a line that increases."""
        if at[0] <= 0 or at[1] not in ZZ:
            raise node.location.refusal("the index here must be an integer that increases", NotDerived)
        step = int(at[0])
        shift, residue = divmod(int(at[1]), step)
        if (key, step, residue) not in self._factors:
            self._factors[key, step, residue] = Factor(annihilator.section(step, residue))
        factor = self._factors[key, step, residue]
        expander.start = max(expander.start, factor.annihilator.start - shift)  # even if it cancels, it must be defined
        return {Shape(factors=((factor, shift),)): FRACTIONS.one()}

    def _expand(self, expander: TermExpander, node: Node, lines: Mapping[str, Line]) -> Terms:
        """Expand what is no hypergeometric term."""
        if (node.kind, node.value) == ("call", "fibonacci"):
            at = expander.line(node.children[0], lines)
            if not at[0]:
                return expander(Node("call", "fibonacci", (number(at[1]),), node.location), lines)
            if at[0] < 0:
                return self._term(expander, "fibonacci(-n)", _FIBONACCI_BACKWARDS, (-at[0], -at[1]), node)
            return self._term(expander, "fibonacci", _FIBONACCI, at, node)
        if node.kind == "sequence" and node.value.field.ring is QQ:
            at = expander.line(node.children[0], lines)
            return self._term(expander, node.value, Annihilator.of(node.value), at, node)
        (index,) = free_variables(node)
        if node.kind in ("summation", "iterated product") and _ends_empty(expander, node, index, lines):
            return expander(number(int(node.kind != "summation")), lines)
        if node.kind == "iterated product" and (written := _unrolled(node, index) or as_pochhammers(node, index)):
            return expander(written, lines)
        if node.kind == "iterated product" and (written := _factored(node, index)):
            return expander(written, lines)
        if node.kind == "summation" and (written := _unrolled(node, index)):
            return expander(written, lines)
        if node not in self._known:
            self._known[node] = self._derive(node, index)
        return self._term(expander, node, self._known[node], lines[index], node)

    def _derive(self, node: Node, index: str) -> Annihilator:
        if node.kind == "coefficient":
            return annihilate_coefficient(node, index)
        if node.kind == "iterated product":
            return self._product(node, index)
        if node.kind == "summation" or node.value == "hypergeometric":

            def derive(period: int, residue: int) -> Annihilator:
                own = substitute(node, {index: line(index, period, residue)}) if period > 1 else node
                return self._sum(own if own.kind == "summation" else _terminating(own, index), index)

            return by_classes(derive)
        if node.kind == "call":
            raise not_p_recursive(node)
        raise node.location.refusal(f"no recurrence is known for this {node.kind}", NotDerived)

    def _between(self, node: Node, index: str, partial: Annihilator) -> tuple[list[Terms], TermExpander]:
        """Return the partial sums or products at each limit that moves. Neither limit may decrease."""
        expander, lines = TermExpander(self._expand), {index: (QQ(1), QQ(0))}
        low, high = node.children[1:]
        before = expander.line(total(negative(call("floor", negative(low))), number(-1)), lines)
        last = expander.line(call("floor", high), lines)
        if before[0] < 0 or expander.sign((last[0] - before[0], last[1] - before[1] + QQ(1) / 2)) < 0:
            raise NotDerived("the limits decrease")
        key = object()
        return [self._term(expander, key, partial, end, node) for end in (last, before) if end[0]], expander

    def _product(self, node: Node, index: str) -> Annihilator:
        """Derive the recurrence of a product whose factor is free of the index, and rational on residue classes."""
        body, summed = node.children[0], node.value
        if any(limit.find("infinity") for limit in node.children[1:]):
            raise node.location.refusal("this product has infinitely many factors", Undefined)
        if index in free_variables(body):
            if any(
                part.kind in ("power", "call") and summed in free_variables(part.children[-1]) for part in body.walk()
            ):
                raise not_p_recursive(node)
            raise node.location.refusal("no recurrence is known for this product", NotDerived)

        def step(period: int, residue: int) -> Annihilator:
            expander = TermExpander(self._expand)
            factors = [expander(body, {summed: (QQ(period), QQ(residue + i + 1))}) for i in range(period)]
            ratio = reduce(multiply, factors)
            others = set(ratio) - {PLAIN}
            if not ratio or any(one.factors or (one.base == 1 and not one.pochhammers) for one in others):
                raise node.location.refusal("no recurrence is known for this product", NotDerived)
            for order in range(2, limits.CLASSES.most + 1):
                if any(one.base != 1 and one.base**order == 1 for one in others):
                    raise Split(summed, order)
            if others:
                raise not_p_recursive(node)
            top, bottom = ratio[PLAIN].numerator(), ratio[PLAIN].denominator()
            expander.avoid_zeros(top)  # one partial product may divide another
            return Annihilator(Recurrence([-top, bottom]), expander.start)

        partial = by_classes(step)

        def derive(period: int, residue: int) -> Annihilator:
            ends, expander = self._between(substitute(node, {index: line(index, period, residue)}), index, partial)
            if not ends:
                return Annihilator(_CONSTANT, expander.start)
            return annihilate(
                multiply(ends[0], expander.inverse(ends[1], node)) if ends[1:] else ends[0], expander.start
            )

        return by_classes(derive)

    def _sum(self, node: Node, index: str) -> Annihilator:
        """Derive the recurrence of a sum. ``Split`` is left to the caller, but for the variable of summation."""
        parts = []
        for powers in products(node.children[0], index, node.value):
            outer = [power for power in powers if node.value not in free_variables(power[0])]
            inner = self._single_sum(node, [power for power in powers if power not in outer], index)
            parts.append(self._times(as_formula(outer), inner, index))
        return annihilators.common(parts)

    def _times(self, formula: Node, other: Annihilator, index: str) -> Annihilator:
        if not free_variables(formula):
            return other
        return annihilators.polynomial([(1, [(other, 0), (self.annihilator(formula, index), 0)])], 0)

    def _single_sum(self, node: Node, powers: list[Power], index: str) -> Annihilator:
        summed, (low, high) = node.value, node.children[1:]
        body = as_formula(powers)
        if index not in free_variables(body) and not low.find("infinity") and not high.find("infinity"):
            try:
                return self._partial_sums(node, body, index)
            except (NotDerived, Undefined):  # the limits may keep the summand from where it is undefined
                pass
        summand = Summand(index, summed)
        try:
            for limit, sign in ((low, ">="), (high, "<=")):
                if not limit.find("infinity"):
                    summand.restrict(condition(name(summed), sign, limit))
            for factor, exponent in powers:
                summand.multiply(factor, exponent)
        except NotHypergeometric:
            if separated := as_convolution(node, powers, index, self.proved):
                return self._times(*separated, index)
            return annihilate_multiple_sum(Node("summation", summed, (body, low, high), node.location), index)
        except Split as split:
            if split.variable != summed:
                raise
            limits.CLASSES.check(split.modulus)
            classes = [_on_class(node, body, split.modulus, residue) for residue in range(split.modulus)]
            return annihilators.common([self._sum(one, index) for one in classes])
        return annihilate_sum(summand, node)

    def _partial_sums(self, node: Node, body: Node, index: str) -> Annihilator:
        """Derive the recurrence of a sum whose summand is free of the index (Lemma 10.5)."""
        partial = self.annihilator(body, node.value).section(1, 1).after([-RING.one(), RING.one()])

        def derive(period: int, residue: int) -> Annihilator:
            ends, expander = self._between(substitute(node, {index: line(index, period, residue)}), index, partial)
            found = [annihilate(end, expander.start) for end in ends]
            return annihilators.common(found or [Annihilator(_CONSTANT, expander.start)])

        return by_classes(derive)


def _on_class(node: Node, body: Node, modulus: int, residue: int) -> Node:
    """Return the part of a sum over ``k = modulus*j + residue``."""
    ends = [
        limit if limit.find("infinity") else formulas.quotient(total(limit, number(-residue)), number(modulus))
        for limit in node.children[1:]
    ]
    return Node(
        "summation",
        node.value,
        (substitute(body, {node.value: line(node.value, modulus, residue)}), *ends),
        node.location,
    )


def _ends_empty(expander: TermExpander, node: Node, index: str, lines: Mapping[str, Line]) -> bool:
    """Tell whether linear limits cross. Then the range is empty from the start of the expander on."""
    gap = total(node.children[2], negative(node.children[1]))
    form = affine(gap, {index: INDEX})
    return form is not None and form.n < 0 and expander.sign(expander.line(gap, lines, integral=False)) < 0


def _unrolled(node: Node, index: str) -> Node | None:
    """Write out a short sum or product of fixed length."""
    low, high = (affine(limit, {index: INDEX}) for limit in node.children[1:])
    if low is None or high is None or low.n != high.n or low.n not in ZZ or high.constant - low.constant > _UNROLLED:
        return None
    values = range(low.constant.ceil(), high.constant.floor() + 1)
    parts = [substitute(node.children[0], {node.value: line(index, low.n, k) if low.n else number(k)}) for k in values]
    return total(number(0), *parts) if node.kind == "summation" else formulas.product(number(1), *parts)


def _factored(node: Node, index: str) -> Node | None:
    """Write a product as two: of the factors that have the index, and of the others."""
    powers, *others = products(node.children[0], index, node.value)
    groups = [[power for power in powers if (index in free_variables(power[0])) == has] for has in (True, False)]
    if others or not all(groups):
        return None
    return formulas.product(*(replace(node, children=(as_formula(own), *node.children[1:])) for own in groups))


def _terminating(node: Node, index: str) -> Node:
    """Write a terminating hypergeometric series as a sum."""
    upper, lower, argument = node.children
    forms = [(entry, form) for entry in upper.children if (form := affine(entry, {index: INDEX})) and form.n <= 0]
    for _, form in forms:
        if form.n not in ZZ and form.constant * form.n.denominator() in ZZ:
            raise Split(index, form.n.denominator())
    ends = [
        negative(entry)
        for entry, form in forms
        if form.n in ZZ and form.constant in ZZ and (form.n or form.constant <= 0)
    ]
    if not ends:
        raise node.location.refusal("this hypergeometric series does not terminate", UnsupportedError)
    summed = name(index + "'k")
    powers = [
        (call("pochhammer", entry, summed), sign) for sign, row in ((1, upper), (-1, lower)) for entry in row.children
    ]
    powers += [(Node("power", None, (argument, summed), node.location), 1), (call("factorial", summed), -1)]
    last = reduce(lambda a, b: call("min", a, b), ends)
    return Node("summation", summed.value, (as_formula(powers), number(0), last), node.location)
