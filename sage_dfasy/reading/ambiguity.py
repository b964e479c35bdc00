"""A text that can be read in several ways is accepted only if the terms, or the results, leave one."""

from __future__ import annotations

from collections.abc import Callable
from itertools import product
from typing import TypeVar

from .. import limits
from ..errors import DFAsyError
from ..operators.contradictions import Contradiction
from ..syntax.trees import Node
from .binding import Choice

Result = TypeVar("Result")


def resolve(read: Callable[[Choice], Result], same: Callable[[Result, Result], bool], has_terms: bool) -> Result:
    """
    Return the one result of ``read``, which asks its argument at each ambiguous place.

    ``has_terms`` says that ``read`` checks enough terms for a reading that passes to be the one that is meant.
    """
    doubts: dict[tuple[int, str], tuple[Node, bool]] = {}

    def attempt(flipped: set[tuple[int, str]]) -> Result | DFAsyError:
        def choose(node: Node, advice: str, is_usual: bool) -> bool:
            doubts.setdefault((node.location.position, advice), (node, is_usual))
            return (node.location.position, advice) in flipped

        try:
            return read(choose)
        except DFAsyError as refusal:
            return refusal

    outcomes = [attempt(set())]
    unusual = [key for key, (_, is_usual) in doubts.items() if not is_usual]
    for keys in (unusual, list(doubts)) if has_terms else (unusual,):
        limits.READINGS.check(len(keys))
        for flips in list(product((False, True), repeat=len(keys)))[1:]:
            outcomes.append(attempt({key for key, flip in zip(keys, flips) if flip}))
        results = [outcome for outcome in outcomes if not isinstance(outcome, DFAsyError)]
        if not results:
            continue
        if all(same(results[0], other) for other in results[1:]) and (has_terms or len(results) == len(outcomes)):
            return results[0]
        raise doubts[keys[0]][0].location.refusal(f"this is ambiguous: {keys[0][1]}")
    assert isinstance(outcomes[0], DFAsyError)
    if isinstance(outcomes[0], Contradiction):
        outcomes[0].is_doubtful = not all(isinstance(outcome, Contradiction) for outcome in outcomes)
    raise outcomes[0]
