"""Definitions such as ``a(n) = n!*b(n), where Sum_{n>=0} b(n)*x^n = ...``, in which a second sequence has a series."""

from __future__ import annotations

from collections.abc import Mapping
from contextlib import suppress
from dataclasses import replace

from ..arithmetic.balls import Number
from ..closure import formulas
from ..closure.terms import from_formula
from ..closure.values import number_of
from ..errors import DFAsyError, UnsupportedError
from ..operators.terms import ExactSequence
from ..syntax.trees import Clause, Node
from .binding import Choice
from .definition_reader import Defined, Reader
from .series_definitions import SeriesReader

_INDICES = [[letter] for letter in "ijkmn"]


def outer_clause(clauses: list[Clause], inner: str) -> Clause | None:
    """Return the clause ``a(n) = ...`` that has terms of the sequence ``inner`` on its right side."""
    for clause in clauses:
        head = clause.tree.children[0] if clause.tree.value == ("=",) and clause.tree.kind == "relation" else None
        is_term = head and head.kind == "call" and head.value != inner and [c.value for c in head.children] in _INDICES
        if is_term and any(call.value == inner for call in clause.tree.find("call")):
            return clause
    return None


class AuxiliaryReader(Reader):
    """``main`` is the clause for the series."""

    def read(self, choose: Choice) -> Defined:
        outer = outer_clause(self.clauses, self.heading.sequence)
        assert outer is not None
        head, right = outer.tree.children
        index = head.children[0].value
        formula = self._standardiser([index], choose, sequences=[self.heading.sequence])(right)
        clauses = [clause for clause in self.clauses if clause is not outer]
        known = _inner_terms(formula, index, self.given)
        offset = min(known, default=0)
        inner = SeriesReader(self.heading, clauses, self.main, self.abbreviations, known, offset).read(choose)
        if inner.derivation.factor is not None:
            raise self.main.tree.location.refusal("this series has a transcendental factor", UnsupportedError)
        sequence = inner.derivation.sequence
        derivation = from_formula(_with_sequence(formula, sequence), index, self.offset)
        derivation = replace(derivation, guessed=derivation.guessed or inner.derivation.guessed)
        defined = self._fitted(derivation, {}, None, head.value, index)
        return replace(defined, warnings=inner.warnings + defined.warnings)


def _with_sequence(node: Node, sequence: ExactSequence) -> Node:
    children = tuple(_with_sequence(child, sequence) for child in node.children)
    return (
        Node("sequence", sequence, children, node.location) if node.kind == "term" else replace(node, children=children)
    )


def _inner_terms(formula: Node, index: str, given: Mapping[int, Number]) -> dict[int, Number]:
    """Return the terms of ``b`` that follow from the given ones, if the formula is ``h(n)*b(n)``."""
    terms = formula.find("term")
    factors = list(zip(formula.value, formula.children)) if formula.kind == "product" else [("*", formula)]
    if len(terms) != 1 or ("*", terms[0]) not in factors or terms[0].children[0].value != index:
        return {}
    others = tuple(formulas.number(1) if child is terms[0] else child for _, child in factors)
    weight, known = Node("product", tuple(sign for sign, _ in factors), others), {}
    for n, value in given.items():
        with suppress(DFAsyError, ZeroDivisionError):
            known[n] = value / number_of(formulas.substitute(weight, {index: formulas.number(n)}))
    return known
