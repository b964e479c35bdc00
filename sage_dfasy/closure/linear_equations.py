"""Equations between the terms of unknown sequences, and their linear structure."""

from __future__ import annotations

from collections.abc import Callable
from dataclasses import dataclass, replace

from sage.rings.integer_ring import ZZ

from .. import limits
from ..errors import UnsupportedError
from ..syntax.trees import Node
from .affine import INDEX, approximate
from .formulas import negative, number, substitute

Part = tuple[Node, Node | None]  # a coefficient, and the term or the sum over terms that it multiplies


@dataclass(frozen=True, eq=False)
class Equation:
    """
    ``formula = 0`` wherever ``applies(n)``, which has the period ``period`` for ``n >= settled``.

    The equation is there to define the sequence ``name``. ``ranged`` says that the text states where it starts.

    EXAMPLES::

        sage: from sage_dfasy.closure.formulas import name
        sage: from sage_dfasy.closure.linear_equations import Equation
        sage: from sage_dfasy.syntax.trees import Node
        sage: odd = Equation(Node("term", "a", (name("n"),)), "a", lambda n: n % 2 == 1, 2)
        sage: odd.is_active(4), odd.is_active(5)
        (False, True)
    """

    formula: Node
    name: str
    applies: Callable[[int], bool] = lambda n: True
    period: int = 1
    settled: int = 0
    ranged: bool = False

    def is_active(self, residue: int) -> bool:
        """Tell whether the equation holds for the large indices of a residue class."""
        return self.applies(residue + self.period * (abs(self.settled) + abs(residue)))


def has_terms(node: Node) -> bool:
    """
    Tell whether a formula has a term of an unknown sequence.

    EXAMPLES::

        sage: from sage_dfasy.closure.linear_equations import has_terms
        sage: from sage_dfasy.closure.formulas import call, name
        sage: has_terms(call("exp", name("n")))
        False
    """
    return any(part.kind == "term" for part in node.walk())


def with_terms(node: Node, replacement: Callable[[Node], Node]) -> Node:
    """
    Replace each term of an unknown sequence.

    EXAMPLES::

        sage: from sage_dfasy.closure.formulas import number
        sage: from sage_dfasy.closure.linear_equations import with_terms
        sage: from sage_dfasy.syntax.trees import Node
        sage: with_terms(Node("term", "a", (number(3),)), lambda term: term.children[0]).value
        3
    """
    if not has_terms(node):
        return node
    node = replace(node, children=tuple(with_terms(child, replacement) for child in node.children))
    return replacement(node) if node.kind == "term" else node


def linear_parts(node: Node) -> list[Part]:
    """
    Write a formula as a sum of parts. Refuse one that is not linear in the terms.

    EXAMPLES::

        sage: from sage_dfasy.closure.formulas import name, total
        sage: from sage_dfasy.closure.linear_equations import linear_parts
        sage: from sage_dfasy.syntax.trees import Node
        sage: [term is None for _, term in linear_parts(total(Node("term", "a", (name("n"),)), name("n")))]
        [False, True]
    """
    inside = [k for k, child in enumerate(node.children) if has_terms(child)]
    if not inside:
        return [(number(1), node) if node.kind == "term" else (node, None)]
    if node.kind == "sum":
        parts = [part for child in node.children for part in linear_parts(child)]
        limits.WORK.check(len(parts))
        return parts
    if node.kind == "minus":
        return [(negative(coefficient), term) for coefficient, term in linear_parts(node.children[0])]
    if node.kind == "summation" and inside == [0]:
        linear_parts(node.children[0])
        return [(number(1), node)]
    if node.kind == "product" and len(inside) == 1 and node.value[inside[0]] == "*":
        before, (child, *after) = node.children[: inside[0]], node.children[inside[0] :]
        return [(replace(node, children=(*before, part, *after)), term) for part, term in linear_parts(child)]
    culprit = node.children[inside[-1]].find("term")[0]
    raise culprit.location.refusal("the recurrence is nonlinear here; only linear ones are supported", UnsupportedError)


def _indices(node: Node) -> list[tuple[Node, Node]]:
    """Return each term with its index. In a sum, take the index at both limits."""
    if node.kind == "term":
        return [(node, node.children[0])]
    found = [pair for child in node.children if has_terms(child) for pair in _indices(child)]
    if node.kind != "summation":
        return found
    limits.NODES.check(len(found))
    return [(term, substitute(at, {node.value: end})) for term, at in found for end in node.children[1:]]


def extent(equation: Equation, index: str) -> tuple[int, int, int]:
    """
    Return ``step``, ``low`` and ``high`` such that the terms lie from ``step*n + low`` to ``step*n + high``.

    Terms at fixed indices do not count, nor the lower end of a sum over all earlier terms.
    """
    step, shifts = None, []
    for term, at in _indices(equation.formula):
        found = approximate(at, {index: INDEX})
        if found is None:
            raise term.location.refusal(
                f"this index, and the limits of its sum, must be linear in {index}", UnsupportedError
            )
        for piece in found.pieces:
            if not piece.n:
                continue
            step = piece.n if step is None else step
            if piece.n != step or step not in ZZ or step < 0:
                message = (
                    f"this index does not grow like the others, as in a divide-and-conquer recurrence, "
                    f"which is not P-recursive; each index must be the same multiple of {index} plus a constant"
                )
                raise term.location.refusal(message, UnsupportedError)
            shifts += [(piece.constant - found.error).ceil(), piece.constant.floor() + (found.error > 0)]
    if step is None:
        raise equation.formula.location.refusal(f"no index in this equation depends on {index}")
    limits.SHIFT.check(max(map(abs, shifts)))
    limits.CLASSES.check(step)
    return int(step), int(min(shifts)), int(max(shifts))
