"""What the clauses around an equation say: abbreviations and initial values."""

from __future__ import annotations

from collections import Counter
from collections.abc import Callable, Collection, Sequence
from dataclasses import replace

from .. import limits
from ..arithmetic.balls import Number
from ..arithmetic.embeddings import simplest
from ..errors import DFAsyError
from ..limits import brief
from ..syntax import connectives
from ..syntax.trees import Clause, Node, difference
from .evaluation import CONSTANTS, Evaluator, Scope
from .forms import PLAIN, RING, Form
from .ranges import Part

Definitions = dict[str, tuple[str | None, Node]]


def _head(clause: Clause, reserved: Collection[str]) -> Node | None:
    """Return the left side of ``c = ...`` or ``p(n) = ...``."""
    if clause.tree.kind != "relation" or clause.tree.value != ("=",):
        return None
    head = clause.tree.children[0]
    simple = head.kind == "name" or (head.kind == "call" and [child.kind for child in head.children] == ["name"])
    return head if simple and head.value.rstrip("'") not in reserved else None


def _names(tree: Node) -> list[str]:
    return [node.value for node in tree.walk() if node.kind in ("name", "call")]


def split_definitions(clauses: Sequence[Clause], reserved: Collection[str]) -> tuple[Definitions, list[Clause]]:
    """Find the abbreviations that the other clauses use. Their clauses stay, marked, since words join them too."""
    heads: dict[str, list[int]] = {}
    pending = []
    for position, clause in enumerate(clauses):
        if head := _head(clause, reserved):
            heads.setdefault(head.value, []).append(position)
        else:
            pending += _names(clause.tree)
    used: dict[int, Node] = {}
    while pending:
        first, *others = heads.pop(pending.pop(), [-1])
        if others:
            head = clauses[others[0]].tree.children[0]
            raise head.location.refusal(f"{head.value} is defined twice")
        if first >= 0:
            used[first] = clauses[first].tree
            pending += _names(used[first].children[1])
    limits.ABBREVIATIONS.check(len(used))
    definitions: Definitions = {}
    for position in sorted(used):
        head, body = used[position].children
        definitions[head.value] = head.children[0].value if head.children else None, body
    return definitions, [replace(clause, defines=k in used) for k, clause in enumerate(clauses)]


def index_variable(clauses: Sequence[Clause], sequences: Collection[str]) -> str | None:
    """Return the name that the indices of the sequences depend on."""
    heads = {clause: head for clause in clauses if (head := _head(clause, sequences))}
    abbreviations = {head.value for head in heads.values()}
    direct: Counter[str] = Counter()
    indirect: Counter[str] = Counter()  # in the argument of an abbreviation, which may hand it on
    for clause in clauses:
        parameters = _names(heads[clause])[1:] if clause in heads else []
        for call in clause.tree.find("call"):
            if call.value in sequences or call.value in abbreviations:
                for name in (node.value for node in call.find("name") if node.value not in CONSTANTS):
                    (direct if call.value in sequences else indirect)[name] += name not in parameters
    candidates = [*direct, *indirect] if direct else []
    return max(candidates, key=lambda name: (direct[name], indirect[name], name == "n"), default=None)


def zero_side(tree: Node) -> Node:
    """Return the expression that an equation says is zero. With no sign, that is the expression itself."""
    if tree.kind != "relation":
        return tree
    if tree.value != ("=",):
        kind = "several '=' in a row" if set(tree.value) == {"="} else "an inequality"
        raise tree.children[-2].location.refusal(f"expected one equation, not {kind}; is a comma missing?")
    return difference(*tree.children)


def is_initial_value(part: Part, scope: Scope) -> bool:
    """Tell whether a clause is like ``a(0) = a(1) = 1`` or ``f'(0) = 2``."""
    if not isinstance(part, Clause) or part.defines or part.tree.kind != "relation" or set(part.tree.value) != {"="}:
        return False
    mentions = [node for node in part.tree.walk() if scope.is_unknown(node)]
    return bool(mentions) and all(node.children and not scope.mentions_variable(node) for node in mentions)


def split_initial_values(parts: Sequence[Part], scope: Scope) -> tuple[list[Node], list[Clause]]:
    """Return the initial values and the other statements. Refuse the words that do not fit their clause."""
    values, others = [], []
    for part in parts:
        if not isinstance(part, Clause):
            continue
        if is_initial_value(part, scope):
            values.append(part.tree)
            connectives.refuse(part.before, "recurrence")
            connectives.refuse(part.after[:1], "dots")  # as in 0.33..., unlike a list that goes on
            continue
        connectives.refuse(part.after, "dots")
        if not part.defines:
            others.append(part)
    return values, others


class _Lookup(Evaluator):
    """Evaluates with the initial values that are known. The others stay unknown."""

    def __init__(self, scope: Scope, values: dict[int, Number], locate: Callable[[Node], int]) -> None:
        super().__init__(scope)
        self._values, self._locate = values, locate

    def _unknown_call(self, node: Node) -> Form:
        key = self._locate(node)
        return Form.of(self._values[key]) if key in self._values else self.unknown("", key)


def record_initial_values(
    trees: Sequence[Node], scope: Scope, values: dict[int, Number], locate: Callable[[Node], int]
) -> None:
    """Add what such clauses say to ``values``. They may refer to each other. ``locate`` gives the key of a term."""
    lookup = _Lookup(scope, values, locate)
    while trees:
        waiting = [tree for tree in trees if not _record(tree, lookup, values, locate)]
        if len(waiting) == len(trees):
            message = "an initial value must give one term, from numbers and other terms of the text"
            raise waiting[0].location.refusal(message)
        trees = waiting


def _solve(tree: Node, lookup: _Lookup, values: dict[int, Number]) -> bool:
    """Record a clause such as ``a(1) - a(0) = 1``, if it is linear in the one term that is not known yet."""
    try:
        form = lookup.expand(zero_side(tree))
    except DFAsyError:  # it may have a value once more terms are known
        return False
    shapes = [shape for shape in form.terms if shape != PLAIN]
    if len(shapes) != 1 or form.below or lookup.divisors or [power for _, power in shapes[0].unknowns] != [1]:
        return False
    (_, key), _ = shapes[0].unknowns[0]
    values[key] = simplest(-form.terms.get(PLAIN, RING.zero())(0) / form.terms[shapes[0]](0))
    return True


def _record(tree: Node, lookup: _Lookup, values: dict[int, Number], locate: Callable[[Node], int]) -> bool:
    """Record one clause, or return ``False`` if it must wait for another."""
    terms = [side for side in tree.children if lookup.scope.is_unknown(side)]
    others = [side for side in tree.children if side not in terms]
    if any(locate(node) not in values for side in others for node in side.walk() if lookup.scope.is_unknown(node)):
        return _solve(tree, lookup, values)
    found = [lookup.constant(side, "an initial value") for side in others]
    found += [values[locate(term)] for term in terms if locate(term) in values]
    if other := [value for value in found if value != found[0]]:
        subject = f"the term at index {locate(terms[0])}" if terms else "this"
        raise tree.location.refusal(f"{subject} is both {brief(other[0])} and {brief(found[0])}")
    if found:
        values.update(dict.fromkeys(map(locate, terms), found[0]))
    return bool(found)
