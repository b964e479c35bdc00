"""A claim, written back with every product and bracket explicit, to show how it was understood."""

from __future__ import annotations

from ..reading.claims import Claim
from ..reading.evaluation import Scope
from ..reading.functions import FUNCTIONS
from ..syntax.trees import Node
from . import formulas
from .formulas import Formula


def write_claim(claim: Claim) -> Formula:
    """
    Write a claim without its range, in the variable ``n``.

    EXAMPLES::

        sage: from sage_dfasy.output.claims import write_claim
        sage: from sage_dfasy.output.text import to_text
        sage: from sage_dfasy.reading.claims import read_claim
        sage: to_text(write_claim(read_claim("2k a(k) < 4^k", ["a"])))
        '2*n*a(n) < 4^n'
    """
    definitions = []
    for name, (parameter, body) in claim.scope.definitions.items():
        head = Node("call", name, (Node("name", parameter),)) if parameter else Node("name", name)
        definitions.append(Node("relation", ("=",), (head, body)))
    joints = ["", *[" and "] * (len(claim.relations) - 1), *[", where "] * len(definitions)]
    written = (_tree(tree, claim.scope) for tree in (*claim.relations, *definitions))
    return formulas.words(*(part for pair in zip(joints, written) for part in pair))


def _tree(node: Node, scope: Scope) -> Formula:
    """Write a tree, with ``n`` for its variable."""
    parts = [_tree(child, scope) for child in node.children]
    if node.kind == "number":
        return formulas.rational(node.value)
    if node.kind == "name":
        return formulas.N if node.value == scope.variable else formulas.user_symbol(node.value)
    if node.kind == "minus":
        return -parts[0]
    if node.kind == "sum":
        return formulas.total(parts)
    if node.kind == "product":
        return product_in_order(node.value, parts)
    if node.kind == "power":
        return formulas.power(*parts)
    if node.kind == "truth":
        return formulas.call("iverson", *parts)
    if node.kind == "relation":
        return Formula("claim_relation", tuple(parts), tuple(node.value))
    return _call(node, parts, scope)


def product_in_order(signs: tuple[str, ...], parts: list[Formula]) -> Formula:
    result = formulas.UNIT
    for sign, part in zip(signs, parts):
        result = formulas.product([result], [part]) if sign == "/" else formulas.product([result, part])
    return result


def _call(node: Node, arguments: list[Formula], scope: Scope) -> Formula:
    is_sequence = scope.is_unknown(node)
    function = None if is_sequence else FUNCTIONS.get((node.value, len(arguments)))
    for standard, mark in (("factorial", "!"), ("factorial2", "!!")):
        if function is FUNCTIONS[standard, 1]:
            return Formula("claim_factorial", tuple(arguments), mark)
    for standard, count in (("binomial", 2), ("sqrt", 1)):
        if function is FUNCTIONS[standard, count]:
            return formulas.call(standard, *arguments)
    return Formula("claim_call", (formulas.user_symbol(node.value), *arguments), is_sequence)
