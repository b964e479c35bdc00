"""What the clauses around an equation say: definitions, ranges and initial values."""

from __future__ import annotations

from collections import Counter
from collections.abc import Callable, Collection
from dataclasses import dataclass, replace

from sage.rings.rational_field import QQ

from ..arithmetic.balls import Number
from ..errors import UnsupportedError
from .evaluation import CONSTANTS, Evaluator, Scope
from .limits import brief
from .trees import Clause, Node, Place, difference

_DOTS = {"...", ".."}
_MIRRORED = {"<": ">", "<=": ">=", ">": "<", ">=": "<=", "=": "=", "!=": "!="}


@dataclass(frozen=True)
class Range:
    """The integers from ``low`` to ``high``, where ``None`` is no bound."""

    low: int | None
    high: int | None
    place: Place


def split_definitions(
    clauses: list[Clause], reserved: Collection[str]
) -> tuple[dict[str, tuple[str | None, Node]], list[Clause]]:
    """Take out the clauses ``c = ...`` and ``p(n) = ...`` whose names another clause uses."""
    users: dict[str, set[int]] = {}
    for k, clause in enumerate(clauses):
        for node in clause.tree.walk():
            if node.kind in ("name", "call"):
                users.setdefault(node.value, set()).add(k)
    definitions: dict[str, tuple[str | None, Node]] = {}
    others = []
    for k, clause in enumerate(clauses):
        tree = clause.tree
        head = tree.children[0] if tree.kind == "relation" and tree.value == ("=",) else tree
        simple = head.kind == "name" or (head.kind == "call" and [c.kind for c in head.children] == ["name"])
        if head is tree or not simple or head.value.rstrip("'") in reserved or users[head.value] == {k}:
            others.append(clause)
        elif head.value in definitions:
            raise head.place.refusal(f"{head.value} is defined twice")
        else:
            definitions[head.value] = head.children[0].value if head.children else None, tree.children[1]
    return definitions, others


def index_variable(clauses: list[Clause], sequences: Collection[str]) -> str | None:
    """Return the name that the indices of the sequences depend on."""
    calls = [node for clause in clauses for node in clause.tree.find("call") if node.value in sequences]
    names = [node.value for call in calls for node in call.find("name") if node.value not in CONSTANTS]
    counts = Counter(names)
    return max(counts, key=lambda name: (counts[name], name == "n"), default=None)


def zero_side(tree: Node) -> Node:
    """Return the expression that an equation says is zero. With no sign, that is the expression itself."""
    if tree.kind != "relation":
        return tree
    if tree.value != ("=",):
        kind = "several '=' in a row" if set(tree.value) == {"="} else "an inequality"
        raise tree.children[-2].place.refusal(f"expected one equation, not {kind}; is a comma missing?")
    return difference(*tree.children)


def split_ranges(clauses: list[Clause], scope: Scope) -> list[Clause | Range]:
    """Replace the clauses that bound the variable, such as ``n > 2`` and ``n = 2, 3, ...``, by ranges."""
    result: list[Clause | Range] = []
    listing = False  # whether the last range is a list of indices that may go on
    for clause in clauses:
        tree, last = clause.tree, result[-1] if result else None
        listed = listing and tree.kind in ("number", "minus")
        if listed and isinstance(last, Range) and clause.before & _DOTS:  # n = 1..9
            result[-1] = replace(last, high=int(Evaluator(scope).constant(tree, "an index").floor()))
        elif listed and isinstance(last, Range) and last.high is not None:
            if Evaluator(scope).constant(tree, "an index") != last.high + 1:
                raise tree.place.refusal("the indices of a range must be consecutive", UnsupportedError)
            result[-1] = replace(last, high=None if clause.after & _DOTS else last.high + 1)
        elif tree.kind == "relation" and any(_is_variable(side, scope) for side in tree.children):
            found = None if scope.mentions_unknown(tree) else _read_range(clause, scope)
            listing = found is not None and tree.value == ("=",)
            if found and isinstance(last, Range) and clause.before == {"and"} and last.high is found.low is None:
                result[-1] = replace(last, high=found.high)
            else:
                result.append(found or clause)
        else:
            listing = False
            result.append(clause)
    return result


def _is_variable(node: Node, scope: Scope) -> bool:
    return node.kind == "name" and node.value == scope.variable


def _read_range(clause: Clause, scope: Scope) -> Range:
    tree, lows, highs = clause.tree, [], []
    for sign, left, right in zip(tree.value, tree.children, tree.children[1:]):
        if not _is_variable(left, scope):
            sign, left, right = _MIRRORED[sign], right, left
        if not _is_variable(left, scope) or sign == "!=":
            raise left.place.refusal(f"a range must look like '{scope.variable} >= 2'")
        bound = Evaluator(scope).constant(right, "the end of a range")
        if bound.parent() is not QQ:
            raise right.place.refusal("the end of a range must be rational")
        if sign in (">", ">=", "="):
            lows.append(int(bound.floor() + 1 if sign == ">" else bound.ceil()))
        if sign in ("<", "<=") or (sign == "=" and not clause.before & {"from", "starting"}):
            highs.append(int(bound.ceil() - 1 if sign == "<" else bound.floor()))
    endless = tree.value == ("=",) and clause.after & _DOTS
    return Range(max(lows, default=None), None if endless else min(highs, default=None), tree.place)


def is_initial_value(tree: Node, scope: Scope) -> bool:
    """Tell whether a clause is like ``a(0) = a(1) = 1`` or ``f'(0) = 2``."""
    if tree.kind != "relation" or set(tree.value) != {"="}:
        return False
    mentions = [node for node in tree.walk() if scope.is_unknown(node)]
    return bool(mentions) and all(
        node.children and not any(_is_variable(part, scope) for part in node.walk()) for node in mentions
    )


def record_initial_value(
    tree: Node, scope: Scope, values: dict[int, Number], locate: Callable[[Node, Number], tuple[int, Number]]
) -> None:
    """Add what such a clause says to ``values``. ``locate`` turns a left side and its value into an entry."""
    terms = [side for side in tree.children if scope.is_unknown(side)]
    rest = [side for side in tree.children if not scope.is_unknown(side)]
    if len(rest) != 1 or scope.mentions_unknown(rest[0]):
        raise tree.place.refusal("an initial value must have a term on one side and a number on the other")
    given = Evaluator(scope).constant(rest[0], "an initial value")
    for term in terms:
        index, value = locate(term, given)
        if values.setdefault(index, value) != value:
            raise term.place.refusal(f"the term at index {index} is both {brief(values[index])} and {brief(value)}")
