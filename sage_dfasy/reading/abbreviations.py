"""The clauses of a definition that explain a name in another one, as in ``where c(x) = ...``."""

from __future__ import annotations

from collections.abc import Sequence
from dataclasses import replace

from .. import limits
from ..syntax.headings import Heading
from ..syntax.trees import Clause, Node
from .bound_names import Abbreviation
from .function_names import SERIES_VARIABLES


def _head(tree: Node) -> Node | None:
    """Return the left side of ``c = ...`` or ``f(n, x) = ...``."""
    head = tree.children[0] if tree.kind == "relation" and tree.value == ("=",) else None
    is_simple = head and head.kind in ("name", "call") and all(child.kind == "name" for child in head.children)
    return head if head and is_simple and "'" not in head.value else None


def mentioned(tree: Node) -> set[str]:
    return {node.value.rstrip("'") for node in tree.walk() if node.kind in ("name", "call")}


def split_abbreviations(clauses: Sequence[Clause], heading: Heading) -> tuple[list[Clause], dict[str, Abbreviation]]:
    """Mark the clauses that explain a name in another one."""
    heads = {clause: head for clause in clauses if (head := _head(clause.tree))}
    formulas_ = [clause for clause in clauses if clause.tree.find("name")]
    unused = (
        c
        for c in formulas_
        if c not in heads or not any(heads[c].value in mentioned(o.tree) for o in formulas_ if o is not c)
    )
    main = next((c for c in formulas_ if c in heads and heads[c].value in heading.functions), None)
    main = (
        main or next((c for c in unused if c.tree.kind != "relation" or set(c.tree.value) == {"="}), None) or clauses[0]
    )
    reserved = {heads[main].value if main in heads else "", *heading.functions}
    reserved |= {
        node.value
        for clause in clauses
        if clause not in heads and clause is not main
        for side in clause.tree.children[:1]
        for node in [side]
        if node.kind == "call"
    }
    variables = {child.value for child in heads[main].children} if main in heads else {"n"}
    abbreviations: dict[str, Abbreviation] = {}
    pending, marked = mentioned(main.tree) - reserved - variables, set()
    while pending:
        name = pending.pop()
        own = [clause for clause, head in heads.items() if head.value == name and clause is not main]
        if len(own) > 1:
            raise heads[own[1]].location.refusal(f"{name} is defined twice")
        if own:
            parameters, body = tuple(child.value for child in heads[own[0]].children), own[0].tree.children[1]
            if name in mentioned(body) and not set(parameters) <= set(SERIES_VARIABLES):
                continue  # a recurrence of a second sequence
            abbreviations[name] = parameters, body
            marked.add(own[0])
            pending |= mentioned(body) - reserved - variables - set(abbreviations)
            limits.ABBREVIATIONS.check(len(abbreviations))
    return [replace(clause, defines=clause in marked) for clause in clauses], abbreviations
