"""A guessed solution of one linear equation is proved by substituting it (Lemma 13.4)."""

from __future__ import annotations

from collections.abc import Mapping

from sage.rings.integer_ring import ZZ
from sage.rings.rational_field import QQ

from .. import limits
from ..errors import DFAsyError
from ..operators.terms import ExactSequence
from ..syntax.trees import Node
from . import computed
from .affine import INDEX, SUMMED, Split, affine, line
from .derivations import NotDerived
from .formulas import number, product, substitute, total
from .hypergeometric_terms import Line, TermExpander, Terms
from .linear_equations import Equation, extent, linear_parts, with_terms
from .natural_boundaries import FiniteValues
from .summands import condition
from .terms import annihilate_formula
from .unrolling import Unroller


def _coefficient(formula: Node, index: str, shift: int) -> Node:
    """Return the coefficient of the term at ``n + shift``."""
    parts = [number(0)]
    for coefficient, node in linear_parts(formula):
        if node is None:
            continue
        if node.kind == "term":
            at = affine(node.children[0], {index: INDEX})
            if at is None:
                raise NotDerived("an index is not affine")
            parts += [coefficient] * (at == INDEX.shifted(QQ(shift)))
            continue
        for weight, term in linear_parts(node.children[0]):
            if term is None:
                continue
            at = affine(term.children[0], {index: INDEX, node.value: SUMMED}) if term.kind == "term" else None
            if at is None or abs(at.k) != 1 or at.n not in ZZ or at.constant not in ZZ:
                raise NotDerived("an index is not affine")
            k = line(index, (1 - at.n) / at.k, (shift - at.constant) / at.k)
            inside = condition(node.children[1], "<=", k), condition(k, "<=", node.children[2])
            parts.append(Node("within", None, (*inside, product(coefficient, substitute(weight, {node.value: k})))))
    return total(*parts)


def _no_other(expander: TermExpander, node: Node, lines: Mapping[str, Line]) -> Terms:
    raise NotDerived("the leading coefficient is not hypergeometric")


def is_solution(sequence: ExactSequence, equation: Equation, unroller: Unroller) -> bool:
    """Tell whether a sequence is proved to be the one that the unroller computes from its only equation."""
    index, values = unroller.index, FiniteValues()
    step, _, high = extent(equation, index)
    if step > 1 or equation.period > 1 or sequence.field.ring is not QQ:
        return False
    residual = with_terms(equation.formula, lambda term: Node("sequence", sequence, term.children, term.location))
    try:
        expander = TermExpander(_no_other)
        leading = expander(_coefficient(equation.formula, index, high), {index: (INDEX.n, INDEX.constant)})
        if len(leading) != 1:
            return False
        expander.avoid_zeros(next(iter(leading.values())).numerator())
        first = max(expander.start, equation.settled)
        limits.THRESHOLD.check(first - sequence.offset)
        annihilator = annihilate_formula(residual, index)
        rest = computed.from_annihilator(annihilator, lambda n: values(residual, {index: QQ(n)}), first).sequence
    except (DFAsyError, Split):
        return False
    earlier = range(sequence.offset, first + high)
    is_zero = rest.offset == first and not any(rest.initial)
    return is_zero and all(sequence.term(n) == unroller.term(equation.name, n) for n in earlier)
