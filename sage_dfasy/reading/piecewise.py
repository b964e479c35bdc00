"""A sequence given by cases: formulas for the first terms, and one recurrence for all later ones."""

from __future__ import annotations

from collections.abc import Callable, Sequence
from dataclasses import dataclass, field, replace

from .. import limits
from ..arithmetic.balls import Number
from ..errors import UnsupportedError
from ..syntax import connectives
from ..syntax.connectives import distance, find
from ..syntax.trees import Clause, Connective, Node
from .domains import Undefined
from .evaluation import Evaluator, Scope
from .ranges import Part, Range, owner
from .statements import is_initial_value


@dataclass
class Cases:
    """
    - ``values``: the terms that formulas give on finite ranges;
    - ``earlier``: a formula for all terms up to some index, as a function that gives ``None`` elsewhere;
    - ``last``: the last index of any of these;
    - ``low``, ``natural``: the range of the recurrence;
    - ``otherwise``: whether the recurrence is said to hold where nothing else gives the term;
    - ``formulas``: the clauses that were used up.
    """

    values: dict[int, Number] = field(default_factory=dict)
    earlier: Callable[[int], Number | None] | None = None
    last: int | None = None
    low: int | None = None
    natural: bool = False
    otherwise: bool = False
    formulas: set[Part] = field(default_factory=set)


def complete_cases(parts: Sequence[Part], scope: Scope) -> list[Part]:
    """Repeat the left side in ``a(n) = 1 if n = 0, n*a(n-1) otherwise``, where the last formula does not equal zero."""

    def shift(term: Node) -> Number:
        return Evaluator(scope, 0).constant(term.children[0], "an index")

    completed = list(parts)
    head = None
    for position, part in enumerate(parts):
        if not isinstance(part, Clause) or part.defines or is_initial_value(part, scope):
            continue
        if part.tree.kind == "relation":
            left = part.tree.children[0]
            head = left if part.tree.value == ("=",) and scope.is_unknown(left) else None
            continue
        word = find(part.before + part.after, "otherwise", "thereafter")
        ranged = any(isinstance(other, Range) for other in parts[max(position - 1, 0) : position + 2])
        if not word and not (head and ranged):
            continue
        if any(shift(term) >= (shift(head) if head else 0) for term in part.tree.walk() if scope.is_unknown(term)):
            continue
        if head is None:
            raise part.tree.location.refusal("this case has no left side; write it as an equation")
        completed[position] = replace(part, tree=Node("relation", ("=",), (head, part.tree), part.tree.location))
    return completed


def read_cases(parts: Sequence[Part], scope: Scope) -> Cases:
    """Give each range and each "otherwise" to its statement."""
    cases = Cases()

    def free(position: int) -> bool:
        part = parts[position]
        stated = isinstance(part, Clause) and not part.defines and not is_initial_value(part, scope)
        return stated and part not in cases.formulas

    def explicit(position: int) -> bool:
        return _formula(parts[position], scope) is not None

    ranged = set()
    for position, part in enumerate(parts):
        if not isinstance(part, Range):
            continue
        if part.high is None:
            if None not in (cases.low, part.low) and cases.low != part.low:
                raise part.location.refusal("there are two ranges for one recurrence")
            connectives.refuse(part.before, "initial")
            cases.low, cases.natural = cases.low if part.low is None else part.low, cases.natural or part.natural
            ranged.add(owner(parts, position, free, lambda k: not explicit(k)))
            continue
        beside = owner(parts, position, lambda k: free(k) and k not in ranged, explicit)
        if beside is None or not explicit(beside) or (part.low is None and cases.earlier):
            message = "a range with an upper end can only give initial values; the recurrence must hold for all large "
            raise part.location.refusal(message + str(scope.variable), UnsupportedError)
        _add_formula(cases, parts[beside], part, scope)

    for position, gap in enumerate([*(part.before for part in parts), parts[-1].after]):
        if word := find(gap, "otherwise", "thereafter"):
            sides = {position - 1: distance(gap[: gap.index(word)]), position: distance(gap[gap.index(word) :])}
            sides = {k: d for k, d in sides.items() if 0 <= k < len(parts) and free(k)}
            beside = min(sides, key=lambda k: (sides[k], -k), default=None)
            if beside is not None and explicit(beside) and beside not in ranged and cases.low is not None:
                _add_remainder(cases, parts[beside], word, scope)
            else:
                cases.otherwise = True
    return cases


def _formula(part: Part, scope: Scope) -> Node | None:
    """Return the right side of ``a(n) = ...``, if the sequence is not in it."""
    if not isinstance(part, Clause) or part.tree.kind != "relation" or part.tree.value != ("=",):
        return None
    left, right = part.tree.children
    plain = scope.is_unknown(left) and scope.is_variable(left.children[0])
    return right if plain and not scope.mentions_unknown(right) else None


def _add_remainder(cases: Cases, clause: Part, word: Connective, scope: Scope) -> None:
    """Use a formula for the indices before the range of the recurrence."""
    assert cases.low is not None
    if word.role != "otherwise" or cases.earlier:
        raise word.location.refusal(f"it is not clear which indices {word.text!r} stands for; state their range")
    _add_formula(cases, clause, Range(None, cases.low - 1, word.location), scope)


def _add_formula(cases: Cases, clause: Part, indices: Range, scope: Scope) -> None:
    formula, high = _formula(clause, scope), indices.high
    assert formula is not None and high is not None
    limits.OFFSET.check(abs(high))
    cases.formulas.add(clause)
    cases.last = high if cases.last is None else max(high, cases.last)

    def term(n: int) -> Number | None:
        evaluator = Evaluator(scope, n)
        if n > high or (indices.natural and n < 0):
            return None
        try:
            evaluator.evaluate(formula)
        except Undefined:
            if n < 0:  # as n! is, where no one expects a term
                return None
        return evaluator.constant(formula, "an initial value")

    if indices.low is None:
        term(high)  # every word of the formula must mean something, even if no term needs it
        cases.earlier = term
        return
    if indices.low > high:
        raise indices.location.refusal("this range is empty")
    limits.GAP.check(len(cases.values) + high - indices.low)
    for n in range(indices.low, high + 1):
        value = Evaluator(scope, n).constant(formula, "an initial value")
        if cases.values.setdefault(n, value) != value:
            raise indices.location.refusal(f"the term at index {n} is given two values")
