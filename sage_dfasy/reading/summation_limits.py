"""The limits of sums, products and integrals, in each notation."""

from __future__ import annotations

from collections.abc import Collection, Sequence
from dataclasses import replace
from typing import NamedTuple

from ..closure.formulas import negative, number, total
from ..errors import UnsupportedError
from ..syntax.trees import Node

_INFINITY = Node("name", "oo")
_ADVICE = "these limits are not understood; write them as in Sum_{k=0..n}"


class Limits(NamedTuple):
    """``variable`` runs from ``low`` to ``high``."""

    variable: str
    low: Node
    high: Node


def split_call(call: Node) -> tuple[Node, Sequence[Node]]:
    """Return the operand of ``sum(f, k=0..n)`` or its like, and its limits, outermost first."""
    first, *others = call.children
    if first.kind == "limits" and len(others) == 2 and first.value == ("=",):  # PARI's sum(k=0, n, f)
        return others[1], [Node("limits", ("=", ".."), (*first.children, others[0]), first.location)]
    if first.kind == "limits" and others:
        return others[-1], [first, *others[:-1]]
    if len(others) == 3 and others[0].kind == "name":  # Sage's sum(f, k, 0, n)
        return first, [Node("list", None, tuple(others), others[0].location)]
    innermost_first = all(
        item.kind == "list" and item.location.text[item.location.position :][:1] != "{" for item in others
    )
    return first, others[::-1] if innermost_first else others


def read_limits(items: Sequence[Node], taken: Collection[str], location: Node) -> list[Limits]:
    """Return the limits of each variable, outermost first. The names ``taken`` already have a meaning."""
    if not items:
        raise location.location.refusal(_ADVICE, UnsupportedError)
    for item in items:
        if item.kind == "limits" and item.value == ("=",) and item.children[0].kind == "sum":
            return _composition(item, [other for other in items if other is not item])
    if len(items) > 1 and all(item.kind == "name" for item in items[1:-1]) and _is_shared(items[0], items[-1], taken):
        names = [items[0].children[1], *items[1:-1], items[-1].children[0]]  # 0 <= j, k <= n
        low, high = (
            _past(items[0].children[0], items[0].value[0], 1),
            _past(items[-1].children[1], items[-1].value[0], -1),
        )
        return [Limits(node.value, low, high) for node in names]
    found: list[Limits] = []
    for position, item in enumerate(items):
        shared = next((other for other in items[position:] if other.kind != "name"), item)
        if shared is not item:  # as in "i, j = 0..n"
            if shared.kind != "limits" or not _is_new(shared.children[0], taken):
                raise item.location.refusal(_ADVICE, UnsupportedError)
            item = replace(shared, children=(item, *shared.children[1:]))
        found += _read_item(item, {*taken, *(limits.variable for limits in found)})
    return found


def _past(bound: Node, sign: str, step: int) -> Node:
    """Return the first integer on the open side of a strict bound."""
    if "=" in sign:
        return bound
    inner = bound if step > 0 else negative(bound)
    rounded = total(Node("call", "floor", (inner,), bound.location), number(1))
    return rounded if step > 0 else negative(rounded)


def _is_new(node: Node, taken: Collection[str]) -> bool:
    return node.kind == "name" and node.value not in taken


def _is_shared(first: Node, last: Node, taken: Collection[str]) -> bool:
    if any(item.kind != "limits" or item.value not in (("<=",), ("<",)) for item in (first, last)):
        return False
    return _is_new(first.children[1], taken) and _is_new(last.children[0], {*taken, first.children[1].value})


def _read_item(item: Node, taken: Collection[str]) -> list[Limits]:
    parts, signs = item.children, item.value
    if item.kind == "name":
        return [Limits(item.value, negative(_INFINITY), _INFINITY)]
    if item.kind == "list" and len(parts) in (2, 3) and parts[0].kind == "name":
        return [Limits(parts[0].value, parts[1] if len(parts) == 3 else number(1), parts[-1])]
    if item.kind == "limits" and parts[0].kind == "name" and signs == ("=", ".."):
        return [Limits(parts[0].value, *parts[1:])]
    if item.kind == "limits" and parts[0].kind == "name" and signs == ("in",):
        return [Limits(parts[0].value, *_python_range(parts[1]))]
    if item.kind == "limits" and set(signs) <= {">", ">="}:
        parts, signs = parts[::-1], tuple(sign.replace(">", "<") for sign in reversed(signs))
    if item.kind == "limits" and set(signs) <= {"<", "<="}:
        if len(parts) == 2 and _is_new(parts[1], taken) and not _is_new(parts[0], taken):
            parts, signs = (*parts, _INFINITY), (*signs, "<=")
        elif len(parts) == 2 and _is_new(parts[0], taken):
            parts, signs = (negative(_INFINITY), *parts), ("<=", *signs)
        if len(parts) > 2 and all(_is_new(part, taken) for part in parts[1:-1]):
            high = _past(parts[-1], signs[-1], -1)
            return [Limits(part.value, _past(low, sign, 1), high) for low, sign, part in zip(parts, signs, parts[1:-1])]
    raise item.location.refusal(_ADVICE, UnsupportedError)


def _python_range(node: Node) -> tuple[Node, Node]:
    if node.kind == "list" and len(node.children) == 1 and node.children[0].value == ("..",):
        return node.children[0].children[0], node.children[0].children[1]
    if node.kind == "call" and node.value in ("range", "srange") and len(node.children) <= 2:
        return node.children[0] if len(node.children) == 2 else number(0), total(node.children[-1], number(-1))
    raise node.location.refusal(_ADVICE, UnsupportedError)


def _composition(equation: Node, bounds: Sequence[Node]) -> list[Limits]:
    """Read ``i + j = n, i >= 0, j >= 0``. A part without a bound is not negative."""
    parts, rest = equation.children[0].children, equation.children[1]
    lows = {part.value: number(0) for part in parts if part.kind == "name"}
    if len(lows) != len(parts):
        raise equation.location.refusal(_ADVICE, UnsupportedError)
    if len(bounds) == len(parts) and _is_shared(bounds[0], bounds[-1], ()):  # 0 <= i, j <= n holds anyway
        low, high = bounds[0].children[0], bounds[-1].children[1]
        is_plain = bounds[0].value == bounds[-1].value == ("<=",) and all(b.kind == "name" for b in bounds[1:-1])
        if is_plain and low.value == 0 and high.kind == "name" and high.value == rest.value:
            bounds = []
    waiting: list[str] = []
    for item in bounds:
        variable = item if item.kind == "name" else item.children[0]
        if (
            variable.kind != "name"
            or variable.value not in lows
            or (item is not variable and item.value not in ((">",), (">=",)))
        ):
            raise item.location.refusal(_ADVICE, UnsupportedError)
        waiting.append(variable.value)
        if item is not variable:  # the bound of "i, j >= 1" is for both
            lows.update(dict.fromkeys(waiting, _past(item.children[1], item.value[0], 1)))
            waiting.clear()
    found = []
    for position, part in enumerate(parts[:-1]):
        later = (negative(lows[other.value]) for other in parts[position + 1 :])
        found.append(Limits(part.value, lows[part.value], total(rest, *later)))
        rest = total(rest, negative(part))
    return [*found, Limits(parts[-1].value, rest, rest)]
