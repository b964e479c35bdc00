"""What a definition comes to."""

from __future__ import annotations

from dataclasses import dataclass
from typing import Any

from ..errors import UnsupportedError
from ..operators.algebraic_series import AlgebraicEquation
from ..operators.terms import ExactSequence
from ..pickles import Stored
from ..syntax.trees import Node
from .transcendental import Monomial


class NotDerived(UnsupportedError):
    """No recurrence was proved, but the sequence may be P-recursive: a recurrence may still be guessed."""


@dataclass(frozen=True, eq=False)
class GeneratingFunction(Stored):
    """
    An elementary ``formula`` whose coefficients, from some index on, are ``factor`` times the terms of a sequence.

    If it is ``exponential``, the terms are divided by ``n!``.

    EXAMPLES::

        sage: from sage_dfasy import PRecursiveSequence
        sage: function = PRecursiveSequence("E.g.f.: exp(x + x^2)")._reading.function
        sage: loads(dumps(function)).formula.value, function.exponential
        ('exp', True)
    """

    formula: Node
    variable: str
    exponential: bool
    factor: Monomial | None = None

    def _state(self) -> tuple[Any, ...]:
        def nested(node: Node) -> tuple[Any, ...]:
            return node.kind, node.value, *map(nested, node.children)

        return nested(self.formula), self.variable, self.exponential, self.factor

    @staticmethod
    def _restored(formula: tuple[Any, ...], *others: Any) -> GeneratingFunction:
        def tree(nested: tuple[Any, ...]) -> Node:
            return Node(nested[0], nested[1], tuple(map(tree, nested[2:])))

        return GeneratingFunction(tree(formula), *others)


@dataclass(frozen=True)
class Derivation:
    """
    The definition equals ``factor * sequence`` at every index of the sequence.

    That is proved, unless the recurrence is ``guessed`` from computed terms. ``equation`` is that of the ordinary
    generating function of ``sequence``, if it is known to be algebraic.

    EXAMPLES::

        sage: from sage_dfasy.closure.derivations import Derivation, ExactSequence
        sage: from sage_dfasy.operators.linear import Recurrence
        sage: Derivation(ExactSequence(Recurrence([-2, 1]), 0, [1])).guessed
        False
    """

    sequence: ExactSequence
    guessed: bool = False
    equation: AlgebraicEquation | None = None
    factor: Monomial | None = None
    function: GeneratingFunction | None = None
