"""The equations of a system, each with the indices at which the text says that it holds."""

from __future__ import annotations

import math
from collections.abc import Sequence
from dataclasses import dataclass, field, replace

from sage.rings.integer_ring import ZZ

from .. import limits
from ..errors import UnsupportedError
from ..syntax import connectives
from ..syntax.congruences import is_congruence
from ..syntax.connectives import distance, find
from ..syntax.trees import Clause, Connective, Node
from .evaluation import Evaluator, Scope
from .ranges import Part, Range, split_ranges
from .statements import is_initial_value


@dataclass(frozen=True)
class Congruence:
    """The index is ``residue`` modulo ``modulus``, or with ``differs`` it is not."""

    modulus: int
    residue: int
    differs: bool
    before: tuple[Connective, ...]
    after: tuple[Connective, ...]


@dataclass(eq=False)
class Case:
    """An equation with its conditions. ``group`` is the case whose left side it shares, if it has none itself."""

    tree: Node
    group: Case | None = None
    low: int | None = None
    high: int | None = None
    congruences: list[Congruence] = field(default_factory=list)
    otherwise: Connective | None = None

    @property
    def period(self) -> int:
        return math.lcm(*(one.modulus for one in self.congruences))

    def holds(self, n: int) -> bool:
        is_within = (self.low is None or n >= self.low) and (self.high is None or n <= self.high)
        return is_within and all((n % one.modulus == one.residue) != one.differs for one in self.congruences)


def congruence_of(clause: Clause, scope: Scope) -> Congruence | None:
    """Read a clause such as ``n mod 3 = 1``."""
    tree = clause.tree
    if not is_congruence(tree):
        return None
    left, right = tree.children
    if not scope.is_variable(left.children[0]) or scope.mentions_unknown(tree):
        return None
    modulus, residue = (Evaluator(scope).constant(node, "a modulus or a residue") for node in (left.children[1], right))
    if modulus not in ZZ or residue not in ZZ or not 0 <= residue < modulus:
        raise right.location.refusal("a residue must be an integer from 0 to below its modulus")
    limits.CLASSES.check(modulus)
    return Congruence(int(modulus), int(residue), tree.value == ("!=",), clause.before, clause.after)


def _parts(clauses: Sequence[Clause], scope: Scope) -> list[Part | Congruence]:
    found = {clause.tree: congruence for clause in clauses if (congruence := congruence_of(clause, scope))}
    # As abbreviations, the congruences are passed over. "For all" has its range in them.
    hidden = [replace(c, defines=True, before=c.before[:0]) if c.tree in found else c for c in clauses]
    return [found.get(part.tree, part) if isinstance(part, Clause) else part for part in split_ranges(hidden, scope)]


def read_equations(clauses: Sequence[Clause], scope: Scope) -> tuple[list[Node], list[Case]]:
    """Return the initial values, and the equations with their conditions."""
    parts = _parts(clauses, scope)
    initial: list[Node] = []
    cases: dict[int, Case] = {}
    for position, part in enumerate(parts):
        if not isinstance(part, Clause) or part.defines:
            continue
        if is_initial_value(part, scope) and not scope.mentions_variable(part.tree):
            connectives.refuse(part.before, "recurrence")
            connectives.refuse(part.after[:1], "dots")
            initial.append(part.tree)
            continue
        connectives.refuse(part.after, "dots")
        connectives.refuse(part.before, "initial", why="must be followed by an initial value, such as 'a(0) = 1'")
        cases[position] = Case(part.tree)
    position = 0
    while position < len(parts):
        stop = position
        while stop < len(parts) and not isinstance(parts[stop], Clause):
            if stop > position and (distance(parts[stop].before) > 2 or find(parts[stop].before, "if", "for all")):
                break
            stop += 1
        if stop > position:
            _attach(parts, position, stop, cases)
        position = max(stop, position + 1)
    _attach_otherwise(parts, cases)
    return initial, _completed(list(cases.values()), scope)


def _attach(parts: Sequence[Part | Congruence], start: int, stop: int, cases: dict[int, Case]) -> None:
    """Give the conditions from ``start`` to before ``stop`` to the nearer equation that has none of their kind."""
    own = parts[start:stop]
    ranges = [part for part in own if isinstance(part, Range)]
    congruences = [part for part in own if isinstance(part, Congruence)]
    before = next((k for k in range(start - 1, -1, -1) if isinstance(parts[k], Clause)), -1)
    after = next((k for k in range(stop, len(parts)) if isinstance(parts[k], Clause)), -1)
    distances = {before: distance(own[0].before), after: distance(own[-1].after)}
    if find(own[-1].after, "then", ":") and distances[after] < 2:
        distances[after] = -1
    is_bounded = any(one.low is not None or one.high is not None for one in ranges)
    free = [
        k
        for k in distances
        if k in cases
        and not (congruences and cases[k].congruences)
        and not (is_bounded and (cases[k].low, cases[k].high) != (None, None))
    ]
    if not free and not congruences and all(one.high is None for one in ranges):
        # As in "for n > 1, with a(0) = 1, a(n) = ...".
        free = [k for k, case in cases.items() if case.low is case.high is None and k not in distances]
        distances = dict.fromkeys(free, 0)
        if not is_bounded:
            return
    nearest = [k for k in free if distances[k] == min(distances[j] for j in free)]
    if len(nearest) > 1 and set(nearest) == {before, after} and (congruences or ranges[0].high is not None):
        following = parts[after + 1] if after + 1 < len(parts) else None
        is_followed = following is not None and not isinstance(following, Clause)
        nearest = [before] if is_followed or find(parts[after].after, "otherwise") else nearest
    word = next((word for part in own for word in part.before), None)
    where = ranges[0].location if ranges else word.location if word else next(iter(cases.values())).tree.location
    if not nearest or (len(nearest) > 1 and (congruences or set(nearest) == {before, after})):
        raise where.refusal("it is not clear which equation this condition belongs to; put ';' between the cases")
    for case in (cases[k] for k in nearest):
        case.congruences += congruences
        for one in ranges:
            connectives.refuse(one.before, *["initial"] * (one.high is None))
            lows = [low for low in (case.low, one.low, 0 if one.natural else None) if low is not None]
            highs = [high for high in (case.high, one.high) if high is not None]
            case.low, case.high = max(lows, default=None), min(highs, default=None)
            limits.OFFSET.check(max(map(abs, lows + highs), default=0))


def _attach_otherwise(parts: Sequence[Part | Congruence], cases: dict[int, Case]) -> None:
    for position, gap in enumerate([*(part.before for part in parts), parts[-1].after]):
        if word := find(gap, "otherwise", "thereafter"):
            sides = {position - 1: distance(gap[: gap.index(word)]), position: distance(gap[gap.index(word) :])}
            free = [k for k in sides if k in cases and not cases[k].congruences and cases[k].high is None]
            if not free:
                raise word.location.refusal(f"it is not clear which equation {word.text!r} belongs to")
            cases[min(free, key=lambda k: (sides[k], -k))].otherwise = word


def _completed(cases: list[Case], scope: Scope) -> list[Case]:
    """Repeat the left side in ``a(n) = F if n is even, G if n is odd``. A range at either end is for all cases."""
    head = None
    for case in cases:
        tree = case.tree
        if tree.kind == "relation":
            head = case if scope.is_unknown(tree.children[0]) else None
        elif head is not None and (case.congruences or case.otherwise or (case.low, case.high) != (None, None)):
            case.tree, case.group = Node("relation", ("=",), (head.tree.children[0], tree), tree.location), head
        elif not scope.mentions_unknown(tree) or case.congruences or case.otherwise:
            raise tree.location.refusal("this case has no left side; write it as an equation", UnsupportedError)
        if not scope.mentions_unknown(case.tree):
            raise tree.location.refusal("this is not a recurrence, an initial value, a range or a definition in use")
    for head in cases:
        group = [case for case in cases if head in (case, case.group) and case.high is None]
        lows = [case.low for case in group if case.low is not None]
        if len(lows) == 1 and any(case.congruences for case in group):
            for case in group:
                case.low = lows[0]
    return cases
