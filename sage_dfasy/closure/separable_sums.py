"""Sums of ``f(n)*g(k)*h(n - d*k)``, which are convolutions, whatever the orders of ``g`` and ``h`` (Lemma 10.5)."""

from __future__ import annotations

from collections.abc import Callable, Iterator

from sage.rings.integer_ring import ZZ
from sage.rings.rational_field import QQ

from ..operators.annihilators import RING, Annihilator
from ..operators.convolution import convolution
from ..operators.linear import Recurrence
from ..operators.terms import ExactSequence
from ..syntax.trees import Node
from .affine import INDEX, SUMMED, Affine, affine, line, rational_constant
from .derivations import Derivation
from .formulas import call, free_variables, negative, number, power, substitute, total
from .summands import Power, as_formula

Derive = Callable[[Node, str, int], Derivation]  # from a formula, its variable and the least index


def _forms(node: Node, variables: dict[str, Affine]) -> Iterator[Affine]:
    """Yield the largest affine parts of a formula that are not constant."""
    form = affine(node, variables)
    if form is None:
        for child in node.children:
            yield from _forms(child, variables)
    elif not form.is_constant():
        yield form


def _has_factorials(top: Affine, bottom: Affine) -> bool:
    """Whether a binomial coefficient is a quotient of factorials for all large indices."""
    return bool(top.n > 0 and top.k == 0 and all(c in ZZ for c in (*top, *bottom)))


def _separated(powers: list[Power], index: str, summed: str) -> Iterator[Power]:
    """Take apart the powers of constants, and the binomial coefficients whose upper argument grows with the index."""
    variables = {index: INDEX, summed: SUMMED}
    for node, exponent in powers:
        forms = [affine(child, variables) for child in node.children] if node.kind in ("power", "call") else []
        first, last = (forms[0], forms[-1]) if forms else (None, None)
        if node.kind == "power" and last and (rational_constant(node.children[0]) or 0) and all(c in ZZ for c in last):
            for own in (line(index, last.n, 0), line(summed, last.k, last.constant)):
                yield power(node.children[0], own), exponent
        elif node.value == "binomial" and first and last and _has_factorials(first, last):
            top, bottom = node.children
            yield call("factorial", top), exponent
            yield from ((call("factorial", part), -exponent) for part in (bottom, total(top, negative(bottom))))
        else:
            yield node, exponent


def _first_difference(high: Node, factors: list[Power], index: str, step: int, derive: Derive) -> int | None:
    """Return ``t`` such that the sum has just the terms with ``index - step*k >= t``, if there is one."""
    bound = affine(high.children[0] if high.value == "floor" else high, {index: INDEX})
    if bound is not None and bound.n * step == 1:
        return int((-bound.constant * step).ceil())
    if high.kind != "infinity" and (bound is None or bound.n * step < 1 or bound.n < 1 or bound.constant < 0):
        return None
    edges = [affine(node.children[0], {index: INDEX}) for node, e in factors if node.value == "factorial" and e < 0]
    if INDEX not in edges:
        return None
    # The terms past the edge are zero only if no other factor has a pole there.
    beyond = substitute(as_formula(factors), {index: line(index, -1, 0)})
    return 0 if derive(beyond, index, 1).sequence.offset == 1 else None


def _dilated(sequence: ExactSequence, step: int) -> ExactSequence:
    """Return the coefficients of ``f(z^step)``."""
    order = sequence.recurrence.order
    rows = [RING.zero()] * (step * order + 1)
    rows[::step] = [p(RING([0, QQ(1) / step])) for p in sequence.recurrence.coefficients]
    recurrence = Recurrence(rows)
    stop = Annihilator(recurrence, step * sequence.takeover).takeover // step + order + 1
    terms = [QQ(0)] * (step * (stop - sequence.offset))
    terms[::step] = sequence.terms(sequence.offset, stop)
    return ExactSequence(recurrence, step * sequence.offset, terms)


def as_convolution(node: Node, powers: list[Power], index: str, derive: Derive) -> tuple[Node, Annihilator] | None:
    """Return ``f``, and a recurrence for the sum without it, if the summand separates. ``derive`` must prove."""
    summed, low, high = node.value, rational_constant(node.children[1]), node.children[2]
    parts: dict[object, list[Power]] = {"n": [], "k": []}
    for factor, exponent in _separated(powers, index, summed):
        steps = {-form.k / form.n if form.n else None for form in _forms(factor, {index: INDEX, summed: SUMMED})}
        if len(steps) > 1:
            return None
        step = next(iter(steps), None)
        parts.setdefault("k" if step is None else step or "n", []).append((factor, exponent))
    mixed = set(parts) - {"n", "k"} or {QQ(1)}
    step = QQ(mixed.pop())
    if low is None or mixed or step not in ZZ or step < 1:
        return None
    outer, own, other = (as_formula(parts.get(key, [])) for key in ("n", "k", step))
    others = [(substitute(factor, {summed: number(0)}), e) for factor, e in parts.get(step, [])]
    first = _first_difference(high, others, index, int(step), derive)
    if first is None:
        return None
    starts = int(low.ceil()), first
    found = [
        derive(substitute(own, {index: number(0)}), summed, starts[0]),
        derive(substitute(other, {summed: number(0)}), index, starts[1]),
    ]
    if any(one.sequence.offset != start or one.sequence.field.ring is not QQ for one, start in zip(found, starts)):
        return None
    joined = convolution(_dilated(found[0].sequence, int(step)) if step > 1 else found[0].sequence, found[1].sequence)
    return substitute(outer, {summed: number(0)}) if free_variables(outer) else outer, Annihilator.of(joined)
