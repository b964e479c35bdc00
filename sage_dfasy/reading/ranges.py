"""Ranges of the index, such as ``for n > 2`` and ``n = 2, 3, ...``, and the statement that each belongs to."""

from __future__ import annotations

from collections.abc import Callable, Sequence
from dataclasses import dataclass, replace

from sage.rings.integer_ring import ZZ

from ..errors import UnsupportedError
from ..syntax import connectives
from ..syntax.connectives import distance, find
from ..syntax.trees import Clause, Connective, Location, Node, difference
from .evaluation import Evaluator, Scope

_MIRRORED = {"<": ">", "<=": ">=", ">": "<", ">=": "<=", "=": "="}


@dataclass(frozen=True)
class Range:
    """The integers from ``low`` to ``high``, where ``None`` is no bound. ``natural`` stands for ``n in N``."""

    low: int | None
    high: int | None
    location: Location
    before: tuple[Connective, ...] = ()
    after: tuple[Connective, ...] = ()
    natural: bool = False


Part = Clause | Range


def split_ranges(clauses: Sequence[Clause], scope: Scope) -> list[Part]:
    """Replace the clauses that bound the variable by ranges. Refuse the words that only a range can have."""
    parts: list[Part] = []
    listing = False  # whether the last range is a list of indices that may go on
    for clause in clauses:
        last = parts[-1] if parts else None
        if isinstance(last, Range) and listing and _is_listed(clause):
            parts[-1] = _extended(last, clause, scope)
            continue
        found = _read_range(clause, scope, isinstance(last, Range))
        listing = found is not None and clause.tree.value == ("=",)
        joined = _joined(last, found) if isinstance(last, Range) and found else None
        parts[len(parts) - bool(joined) :] = [joined or found or clause]
    for position, part in enumerate(parts):
        following = parts[position + 1] if position + 1 < len(parts) else None
        connectives.refuse(part.before, "to")
        connectives.refuse(part.after, "to")
        if position == 0:
            connectives.refuse(part.before, "dots", "natural", *["integer"] * isinstance(part, Clause))
        if isinstance(part, Clause):
            connectives.refuse(part.before, "for all", why="must be followed by a range, such as 'n >= 2'")
            connectives.refuse(part.after, "natural", *["integer"] * (not isinstance(following, Range)))
    return parts


def _is_listed(clause: Clause) -> bool:
    plain = all(connective.role in (",", "and", "dots", "to") for connective in clause.before)
    case = bool(clause.after) and clause.after[0].text in ("if", "when")  # as in "0 if n = 0, 1 if n = 1"
    return plain and not case and clause.tree.kind in ("number", "minus")


def _extended(listed: Range, clause: Clause, scope: Scope) -> Range:
    """Go on with a list of indices, as in ``n = 1, 2`` and ``n = 1..9``."""
    index = Evaluator(scope).constant(clause.tree, "an index")
    if index not in ZZ or listed.low is None or index < listed.low:
        raise clause.tree.location.refusal("the indices of a range must be integers that increase")
    if not find(clause.before, "dots", "to") and index - 1 != listed.high:
        raise clause.tree.location.refusal("the indices of a range must be consecutive", UnsupportedError)
    return replace(listed, high=None if find(clause.after, "dots") else int(index), after=clause.after)


def _joined(first: Range, second: Range) -> Range | None:
    """Join ``n >= 1 and n < 3``, ``n = 0 and n = 1``, or ``n in N, n > 2``, unless they belong to two statements."""
    roles = [connective.role for connective in second.before if connective.role not in ("integer", "natural")]
    both = replace(first, after=second.after, natural=first.natural or second.natural)
    if first.low is first.high is None:
        return replace(both, low=second.low, high=second.high) if distance(second.before) < 3 else None
    if second.low is second.high is None:
        return both if distance(second.before) < 3 else None
    if roles != ["and"] and (roles != [","] or (second.after and distance(second.after) < 2)):
        return None
    if first.high is not None and second.low == second.high == first.high + 1:
        return replace(both, high=second.high)
    lower, upper = (first, second) if first.high is None else (second, first)
    if lower.high is not None or upper.low is not None or lower.low is None or upper.high is None:
        return None
    return replace(both, low=lower.low, high=upper.high) if lower.low <= upper.high else None


def is_quantifier(clause: Clause) -> bool:
    """Tell whether a lone name follows the words "for all"."""
    words = find(clause.before, "for all")
    return clause.tree.kind == "name" and words is not None and words.text.startswith("for")


def _read_range(clause: Clause, scope: Scope, continues: bool) -> Range | None:
    tree = clause.tree
    whole = Range(None, None, tree.location, clause.before, clause.after, find(clause.after, "natural") is not None)
    if scope.is_variable(tree):
        return whole if is_quantifier(clause) or find(clause.after, "integer", "natural") else None
    if clause.defines or tree.kind != "relation" or scope.mentions_unknown(tree) or not scope.mentions_variable(tree):
        return None
    introduced = continues or find(clause.before, "if", "for all", "from", "(")
    listed = find(clause.before, ",") and not find(clause.before, "and")
    if not introduced and not any(map(scope.is_variable, tree.children)):
        if tree.children[0].kind == "name" or not listed:
            return None
        if any(_line(scope, *link) is None for link in zip(tree.children, tree.children[1:])):
            return None
    lows, highs = [], []
    for sign, left, right in zip(tree.value, tree.children, tree.children[1:]):
        line = _line(scope, left, right)
        if line is None or not line[0] or sign == "!=":
            message = f"a range must look like '{scope.variable} >= 2', with rational ends"
            raise left.location.refusal(message, UnsupportedError)
        sign, bound = sign if line[0] > 0 else _MIRRORED[sign], -line[1] / line[0]
        if sign == "=" and bound not in ZZ:
            raise right.location.refusal("an index must be an integer")
        if sign in (">", ">=", "="):
            lows.append(int(bound.floor() + 1 if sign == ">" else bound.ceil()))
        if sign in ("<", "<=") or (sign == "=" and not find(clause.before, "from")):
            highs.append(int(bound.ceil() - 1 if sign == "<" else bound.floor()))
    if tree.value == ("=",) and find(clause.after, "dots"):
        highs.clear()
    elif tree.value != ("=",):
        connectives.refuse(clause.after, "dots")
    return replace(whole, low=max(lows, default=None), high=min(highs, default=None))


def _line(scope: Scope, left: Node, right: Node) -> tuple[ZZ, ZZ] | None:
    evaluator = Evaluator(scope)
    line = evaluator.expand(difference(left, right)).linear()
    return line if evaluator.regular_from is None and not evaluator.denominators else None


def owner(parts: Sequence[Part], position: int, free: Callable[[int], bool], fits: Callable[[int], bool]) -> int | None:
    """
    Return the position of the statement that the range at ``position`` belongs to, if that is one beside it.

    It is the nearer by punctuation, among those that are ``free``. At equal distance it is the one that ``fits``.
    """
    own = parts[position]
    distances = {position - 1: distance(own.before), position + 1: distance(own.after)}
    if find(own.after, "then", ":") and distances[position + 1] < 2:
        distances[position + 1] = -1
    nearest = {k: d for k, d in distances.items() if 0 <= k < len(parts) and free(k)}
    candidates = [k for k in nearest if nearest[k] == min(nearest.values())]
    if len(candidates) == 2:
        candidates = [k for k in candidates if fits(k)]
    if len(candidates) == 2 and find(own.before, "if", "for all", "from"):
        later = position + 2 < len(parts) and isinstance(parts[position + 2], Range)
        if not later and not find(parts[position + 1].before + parts[position + 1].after, "otherwise", "thereafter"):
            assert isinstance(own, Range)
            raise own.location.refusal("this range may belong to the formula before or after it; put ';' between them")
    return candidates[0] if candidates else None
