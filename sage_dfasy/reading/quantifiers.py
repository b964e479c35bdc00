"""
How the clauses of a claim combine: inequalities that all hold on one range.

Conditions, cases, and ranges that may cover only some of the inequalities are refused.
"""

from __future__ import annotations

from collections.abc import Sequence

from ..errors import UnsupportedError
from ..syntax import connectives
from ..syntax.connectives import distance, find
from ..syntax.trees import Clause, Location, Node
from .evaluation import Scope
from .ranges import Part, Range

_CONDITIONAL = "states a condition, and the only condition that is supported is a range of the index"


def read_quantifier(parts: Sequence[Part], scope: Scope) -> tuple[list[Node], Range]:
    """Return the relations, and the range on which all of them are claimed."""
    for part in parts:
        connectives.refuse(
            part.before + part.after, "otherwise", "thereafter", why="is not supported; prove each case by itself"
        )
        connectives.refuse(part.before, "initial", "recurrence")
        connectives.refuse(part.after if isinstance(part, Clause) else (), "dots")
    stated = {k: part for k, part in enumerate(parts) if isinstance(part, Clause) and not part.defines}
    for position, clause in stated.items():
        _refuse_conditions(clause, parts[:position], position > min(stated))
    ranges = {k: part for k, part in enumerate(parts) if isinstance(part, Range)}
    bounded = [part for part in ranges.values() if part.low is not None or part.high is not None]
    if len(bounded) > 1 or any(part.high is not None for part in bounded):
        message = f"the range of a claim must look like 'for {scope.variable} >= 2'"
        raise bounded[-1].location.refusal(message, UnsupportedError)
    for position, part in ranges.items():
        if stated and (part in bounded or part.natural):
            _check_reach(part, position, parts, list(stated))
    natural = any(part.natural for part in ranges.values())
    return [clause.tree for clause in stated.values()], Range(
        bounded[0].low if bounded else None, None, Location(), natural=natural
    )


def _refuse_conditions(clause: Clause, earlier: Sequence[Part], follows_relation: bool) -> None:
    connectives.refuse(clause.before, "if", "from", "let", why=_CONDITIONAL)
    if follows_relation:
        if not find(clause.before, "and"):
            connectives.refuse(clause.before, ":", "(", why=_CONDITIONAL)
        connectives.refuse([c for c in clause.before if c.text == "then"], "then", why=_CONDITIONAL)
    last = earlier[-1] if earlier else None
    # In "for n > 0 and a(n) > 1, ...", the second part may belong to the condition.
    if last is not None and (isinstance(last, Range) or last.defines) and not find(clause.before, ",", ";", ".", ")"):
        connectives.refuse(clause.before, "and", why=_CONDITIONAL)


def _check_reach(indices: Range, position: int, parts: Sequence[Part], relations: list[int]) -> None:
    """Refuse a range unless it clearly covers all the relations."""
    first, last = relations[0], relations[-1]
    apart = max((distance(part.before) for part in parts[first + 1 : last + 1]), default=0)
    if first < position < last or apart > (3 if position < first else 2):
        message = "this range may cover only some of the inequalities; join them by 'and', and put the range last"
        raise indices.location.refusal(message, UnsupportedError)
    if position - 1 == last and not find(indices.before, "if", "for all", "from"):
        connectives.refuse(indices.before, "and", why="makes this a part of the claim; for a range, write 'for'")
