"""The sequences in a formula: those that the user names, and those that its sums define."""

from __future__ import annotations

import math
from collections.abc import Mapping
from dataclasses import dataclass, field, replace
from typing import Any

from sage.rings.integer_ring import ZZ
from sage.rings.rational_field import QQ

from ... import limits
from ...analysis import Analysis
from ...analysis.refinement import Request
from ...arithmetic.algebraic import Algebraic
from ...closure import formulas
from ...closure.affine import INDEX, approximate
from ...closure.derivations import Derivation
from ...closure.linear_equations import has_terms, with_terms
from ...closure.terms import from_formula
from ...closure.transcendental import Monomial
from ...closure.values import Undefined, Values
from ...constants.coefficients import Computation
from ...constants.conversion import converter, from_product
from ...constants.multiples import as_product
from ...constants.proved import ProvedConstants
from ...errors import UnsupportedError
from ...exact.elementary import is_real, of_algebraic
from ...exact.numbers import ExactNumber
from ...operators.terms import ExactSequence
from ...reading.real_formulas import folded
from ...syntax.trees import Node
from .logic import links
from .points import RealEvaluator

_PREC = 170  # bits: what the comparisons of coefficients ask for, so that one expansion serves
_DERIVED = ("summation", "iterated product", "coefficient")
_DERIVED_CALLS = ("fibonacci", "factorial2", "hypergeometric")


@dataclass(eq=False)
class Operand:
    """
    ``factor`` times a sequence, whose generating function is taken to be analytic at the points ``analytic``.

    EXAMPLES::

        sage: from sage_dfasy import catalog
        sage: from sage_dfasy.proofs.propositions.operands import Operand
        sage: list(Operand(catalog.catalan()._constants).computation(1, 30).coefficients.values())
        [1*pi()^(-1/2)]
    """

    constants: ProvedConstants
    factor: Monomial | None = None
    analytic: tuple[Algebraic, ...] = ()
    formula: Node | None = None  # what defines it, if it has no name of the user's
    computations: dict[int, Computation] = field(default_factory=dict)

    @staticmethod
    def derived(derivation: Derivation, formula: Node) -> Operand:
        assumptions = ("the recurrence of a sum in the claim, which was only guessed from its values, is right",)
        analysis = Analysis(derivation.sequence, assumptions if derivation.guessed else ())
        return Operand(ProvedConstants(analysis), derivation.factor, formula=formula)

    @property
    def sequence(self) -> ExactSequence:
        return self.constants.analysis.sequence

    def term(self, index: int) -> ExactNumber:
        """Return a term, without the factor."""
        return converter(self.sequence.field)(self.sequence.term(index))

    def computation(self, order: int, start: int) -> Computation:
        """Return an expansion. One of this order is kept, whatever its start."""
        if order not in self.computations:
            request = Request(order, max(start, self.sequence.offset), _PREC, self.analytic)
            self.computations[order] = Computation(self.constants.analysis, request, self.constants)
        return self.computations[order]


def exact(value: ExactNumber) -> Node:
    return Node("exact", value)


class Binder:
    """
    Makes formulas ready to be evaluated: equal parts become one node, and sums become sequences.

    ``operands`` grows with those sequences. ``first`` is an index before which some term is missing.

    EXAMPLES::

        sage: from sage_dfasy.proofs.propositions.operands import Binder
        sage: from sage_dfasy.reading.propositions import read_proposition
        sage: binder = Binder({}, 0)
        sage: left, right = binder(read_proposition("harmonic(n) > harmonic(n)", ["a"]).tree).children
        sage: left is right, len(binder.operands)
        (True, 1)
    """

    def __init__(self, operands: Mapping[str, Operand], offset: int) -> None:
        self.operands, self.offset = dict(operands), offset
        self.constants: dict[Node, Any] = {}  # for the evaluators
        self._shared: dict[tuple[Any, ...], Node] = {}
        self._derived: dict[Node, Node] = {}
        self._aliases = {name: next(k for k in operands if operands[k] is own) for name, own in operands.items()}

    def share(self, node: Node) -> Node:
        """Return the one node for this formula, whose children are shared already."""
        return self._shared.setdefault(_key(node), node)

    def shared(self, node: Node) -> Node:
        """Return the one node for a formula."""
        if self._shared.get(_key(node)) is node:
            return node
        return self.share(replace(node, children=tuple(map(self.shared, node.children))))

    def __call__(self, node: Node) -> Node:
        if node.kind in _DERIVED or (node.kind == "call" and node.value in _DERIVED_CALLS) or _is_guarded(node):
            own = self.shared(node)
            if own not in self._derived:
                self._derived[own] = self._derive(own)
            return self._derived[own]
        if node.kind == "term":
            return self.term(self._aliases[node.value], folded(node.children[0]))
        if node.kind == "relation" and (len(node.value) > 1 or "<" in node.value[0]):
            parts = tuple(map(self, links(node)))
            return parts[0] if len(parts) == 1 else Node("and", None, parts, node.location)
        result = self.share(replace(node, children=tuple(map(self, node.children))))
        if node.kind == "relation":
            self._check_constants(result)
        return result

    def _check_constants(self, node: Node) -> None:
        if node.kind == "relation" or formulas.free_variables(node) or has_terms(node):
            for child in node.children:
                self._check_constants(child)
        elif node not in self.constants:
            try:
                self.constants[node] = RealEvaluator({}, self.operands)(node)
            except ZeroDivisionError as reason:
                raise node.location.refusal(f"this constant is undefined: it has {reason}") from None
            if not is_real(self.constants[node]):
                raise node.location.refusal("the constants of a claim must be real", UnsupportedError)

    def term(self, name: str, index: Node) -> Node:
        """Return the formula for a term with its factor."""
        operand = self.operands[name]
        node = self.share(Node("term", name, (self(index),), index.location))
        if not formulas.free_variables(index):
            value = Values().rational(index, {})
            if value not in ZZ or value < operand.sequence.offset:
                raise index.location.refusal(f"{name} has no term at the index {limits.brief(value)}")
            limits.REACH.check(value - operand.sequence.offset)
            node = exact(operand.term(int(value)))
        elif has_terms(index) or not _increases(index):
            message = "the index of a term must grow linearly, as n + 1, 2*n and floor(n/2) do"
            raise index.location.refusal(message, UnsupportedError)
        if operand.factor is None:
            return node
        return self.share(formulas.product(self.share(exact(from_product(as_product(operand.factor)))), node))

    def with_sequences(self, node: Node) -> Node:
        """Return a formula for ``closure``, in which each term holds its sequence."""
        return with_terms(node, lambda term: replace(term, kind="sequence", value=self.operands[term.value].sequence))

    def add(self, operand: Operand) -> str:
        """Name a sequence in a way that no user can."""
        name = next((name for name, own in self.operands.items() if own is operand), f"#{len(self.operands)}")
        self.operands[name] = operand
        return name

    def _derive(self, node: Node) -> Node:
        if any(self.operands[term.value].factor for term in node.find("term")):
            raise node.location.refusal(
                "a sum over terms with a transcendental factor is not supported", UnsupportedError
            )
        formula = self.with_sequences(node)
        try:
            derivation = from_formula(formula, "n", min(self.offset, 0))
        except Undefined:
            derivation = from_formula(formula, "n", max(self.offset, 1))
        if not derivation.sequence.is_real():
            raise node.location.refusal("the sums in a claim must be real", UnsupportedError)
        if not formulas.free_variables(node) and derivation.factor is None:
            return exact(of_algebraic(derivation.sequence.field.algebraic(derivation.sequence.initial[0])))
        return self.term(self.add(Operand.derived(derivation, node)), self.share(formulas.name("n")))

    def first_index(self, tree: Node) -> int:
        """Return an index before which some term is missing. Without terms, that is the offset."""
        bounds = []
        for term in tree.find("term"):
            found = approximate(term.children[0], {"n": INDEX})
            assert found is not None
            piece, offset = found.pieces[0], self.operands[term.value].sequence.offset
            bounds.append(int(math.ceil((offset - piece.constant - found.error) / piece.n)))
        is_named = any(not term.value.startswith("#") for term in tree.find("term"))
        return max(bounds if is_named else [self.offset, *bounds])


def _key(node: Node) -> tuple[Any, ...]:
    is_irrational = node.kind == "number" and node.value.parent() is not QQ  # and slow to compare
    return (node.kind, id(node.value) if is_irrational else node.value, *map(id, node.children))


def _increases(index: Node) -> bool:
    found = approximate(index, {"n": INDEX})
    if found is None or len(found.pieces) > 1 or found.pieces[0].n <= 0:
        return False
    limits.SHIFT.check(max(abs(found.pieces[0].constant), found.pieces[0].n))
    return True


def _is_guarded(node: Node) -> bool:
    """Tell ``n!/n!*sum(...)``, which is how a function says where it is defined."""
    is_product = node.kind == "product" and node.value == ("*", "/", "*")
    return (
        is_product and [x.value for x in node.children[:2]] == ["factorial"] * 2 and node.children[2].kind in _DERIVED
    )
