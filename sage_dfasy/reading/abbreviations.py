"""The clauses of a definition that explain a name in another one, as in ``where c(x) = ...``."""

from __future__ import annotations

from collections import Counter
from collections.abc import Mapping, Sequence
from dataclasses import replace

from .. import limits
from ..syntax.congruences import is_congruence
from ..syntax.headings import Heading
from ..syntax.trees import Clause, Node
from .bound_names import Abbreviation
from .function_names import SERIES_VARIABLES


def mentioned(tree: Node) -> set[str]:
    """Return the names of the variables and functions in a tree."""
    return {node.value.rstrip("'") for node in tree.walk() if node.kind in ("name", "call")}


def _head(tree: Node) -> Node | None:
    """Return the left side of ``c = ...`` or ``f(n, x) = ...``."""
    head = tree.children[0] if tree.kind == "relation" and tree.value == ("=",) else None
    is_simple = head and head.kind in ("name", "call") and all(child.kind == "name" for child in head.children)
    return head if head and is_simple and "'" not in head.value else None


def _main_clause(clauses: Sequence[Clause], heads: Mapping[Clause, Node], heading: Heading) -> Clause:
    """Return the clause for a function of the heading, or else the first equation that no other one refers to."""
    candidates = [c for c in clauses if c.tree.find("name") and (c.tree.kind != "relation" or {*c.tree.value} == {"="})]
    candidates = [clause for clause in candidates if not is_congruence(clause.tree)]
    if not heading.is_program:  # in which a formula alone, such as a(2*n), may follow its abbreviations
        candidates[1:] = [clause for clause in candidates[1:] if clause.tree.kind == "relation"]
    functions = {*heading.functions, heading.listed}
    uses = Counter(name for clause in candidates for name in mentioned(clause.tree))
    named = (clause for clause in candidates if clause in heads and heads[clause].value in functions)
    unused = (clause for clause in candidates if clause not in heads or uses[heads[clause].value] == 1)
    return next(named, None) or next(unused, clauses[0])


def split_abbreviations(clauses: Sequence[Clause], heading: Heading) -> tuple[list[Clause], dict[str, Abbreviation]]:
    """Mark the clauses that explain a name, and return the names."""
    heads = {clause: head for clause in clauses if (head := _head(clause.tree))}
    main = _main_clause(clauses, heads, heading)
    # A name that has initial values is an unknown.
    others = [clause.tree for clause in clauses if clause not in heads and clause.tree.kind == "relation"]
    others = [tree for tree in others if tree is not main.tree or not tree.find("name")]
    reserved = {tree.children[0].value for tree in others if tree.children[0].kind == "call"}
    reserved |= {
        side.value for tree in others if not tree.find("name") for side in tree.children[:-1] if side.kind == "call"
    }
    reserved |= {*heading.functions, *(mentioned(heads[main]) if main in heads else "n")}
    explaining: dict[str, list[Clause]] = {}
    for clause, head in heads.items():
        explaining.setdefault(head.value, []).append(clause)

    # The cases of one definition have the same left side.
    cases = explaining[heads[main].value] if main in heads else [main]
    abbreviations: dict[str, Abbreviation] = {}
    pending = set().union(*(mentioned(clause.tree) for clause in cases))
    while pending := (pending & explaining.keys()) - reserved - abbreviations.keys():
        pending.remove(name := min(pending))
        clause, *repeated = explaining[name]
        parameters, body = tuple(child.value for child in heads[clause].children), clause.tree.children[1]
        if repeated:
            raise heads[repeated[0]].location.refusal(f"{name} is defined twice")
        if name in mentioned(body) and not set(parameters) <= SERIES_VARIABLES:
            reserved.add(name)  # a second sequence, with its recurrence
            continue
        abbreviations[name] = parameters, body
        limits.ABBREVIATIONS.check(len(abbreviations))
        pending |= mentioned(body)
    return [replace(c, defines=c in heads and heads[c].value in abbreviations) for c in clauses], abbreviations
