"""The truth of a claim, from what is known of the sign of each comparison."""

from __future__ import annotations

from collections.abc import Callable, Iterator
from dataclasses import replace

from ...syntax.trees import COMPARISONS, Node

SignsOf = Callable[[Node], frozenset[int] | None]  # of the left side minus the right


def truth(tree: Node, n: int, signs_of: SignsOf) -> bool | None:
    """
    Evaluate by Kleene's logic, in which ``None`` is unknown or undefined. ``n`` gives the residue classes.

    EXAMPLES::

        sage: from sage_dfasy.proofs.propositions.logic import truth
        sage: from sage_dfasy.reading.propositions import read_proposition
        sage: tree = read_proposition("a(n) > 0 for even n", ["a"]).tree
        sage: truth(tree, 1, lambda _: None), truth(tree, 2, lambda _: None), truth(tree, 2, lambda _: {0, -1})
        (True, None, False)
    """
    kind, parts = tree.kind, tree.children
    if kind == "congruence":
        return n % tree.value[0] in tree.value[1]
    if kind == "relation":
        values = {bool(COMPARISONS[tree.value[0]](sign, 0)) for sign in signs_of(tree) or ()}
        return values.pop() if len(values) == 1 else None
    result: bool | None = kind == "and"
    for position, part in enumerate(parts):
        value = truth(part, n, signs_of)
        if value is not None and kind in ("not", "if") and not position:
            value = not value
        if value is (kind != "and"):
            return value
        result = None if value is None else result
    return result


def links(tree: Node) -> Iterator[Node]:
    """
    Yield the comparisons in order. A chain gives one for each of its signs. The larger side comes first.

    EXAMPLES::

        sage: from sage_dfasy.proofs.propositions.logic import links
        sage: from sage_dfasy.reading.propositions import read_proposition
        sage: [link.value for link in links(read_proposition("0 < a(n) <= 1 or n = 3", ["a"]).tree)]
        [('>',), ('>=',), ('=',)]
    """
    if tree.kind != "relation":
        yield from (link for part in tree.children for link in links(part))
        return
    if len(tree.value) == 1 and "<" not in tree.value[0]:
        yield tree
        return
    for k, sign in enumerate(tree.value):
        yield replace(
            tree, value=(sign.replace("<", ">"),), children=tree.children[k : k + 2][:: -1 if "<" in sign else 1]
        )


def comparisons(tree: Node, n: int) -> Iterator[Node]:
    """Yield the comparisons that matter on the residue class of ``n``."""
    if tree.kind == "relation":
        yield tree
    elif truth(tree, n, lambda _: None) is None:
        for part in tree.children:
            yield from comparisons(part, n)


def necessary(tree: Node, n: int) -> Iterator[Node]:
    """Yield the comparisons without any one of which the claim fails, on the residue class of ``n``."""
    if tree.kind == "relation":
        yield tree
    elif tree.kind == "and":
        for part in tree.children:
            yield from necessary(part, n)
    elif tree.kind == "if" and truth(tree.children[0], n, lambda _: None):
        yield from necessary(tree.children[1], n)


def assertions(tree: Node) -> Iterator[Node]:
    """Yield the parts that are claimed, each under its own conditions."""
    if tree.kind not in ("and", "if"):
        yield tree
        return
    for part in tree.children[tree.kind == "if" :]:
        yield from assertions(part)


def is_meaningful(tree: Node, n: int, signs_of: SignsOf) -> bool:
    """Tell whether each comparison is defined at ``n``, but for those under a condition that is false."""
    if tree.kind == "relation":
        return signs_of(tree) is not None
    is_void = tree.kind == "if" and truth(tree.children[0], n, signs_of) is False
    return tree.kind == "congruence" or is_void or all(is_meaningful(part, n, signs_of) for part in tree.children)
