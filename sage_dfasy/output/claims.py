"""A claim, written back with every product and bracket explicit, to show how it was understood."""

from __future__ import annotations

from ..reading.claims import Claim
from ..reading.evaluation import Scope
from ..reading.functions import FUNCTIONS
from ..syntax.trees import Node
from . import formulas
from .formulas import ATOM, POWER, SUM, Formula

_SIGNS = {"<=": r"\leq", ">=": r"\geq", "!=": r"\neq"}


def write_claim(claim: Claim) -> Formula:
    """Write a claim without its range, in the variable ``n``."""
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
        return formulas.symbol("n") if node.value == scope.variable else formulas.user_symbol(node.value)
    if node.kind == "minus":
        return -parts[0]
    if node.kind == "sum":
        return formulas.total(parts)
    if node.kind == "product":
        return _product(node.value, parts)
    if node.kind == "power":
        return formulas.power(*parts)
    if node.kind == "truth":
        return Formula(f"[{parts[0].text}]", f"[{parts[0].latex}]")
    if node.kind == "relation":
        first, *others = (part.signed() for part in parts)
        text = first.text + "".join(f" {sign} {part.text}" for sign, part in zip(node.value, others))
        latex = first.latex + "".join(
            f" {_SIGNS.get(sign, sign)} {part.latex}" for sign, part in zip(node.value, others)
        )
        return Formula(text, latex, SUM)
    return _call(node, [part.signed() for part in parts], scope)


def _product(signs: tuple[str, ...], parts: list[Formula]) -> Formula:
    result = formulas.UNIT
    for sign, part in zip(signs, parts):
        result = formulas.product([result], [part]) if sign == "/" else formulas.product([result, part])
    return result


def _call(node: Node, arguments: list[Formula], scope: Scope) -> Formula:
    name = formulas.user_symbol(node.value)
    if scope.is_unknown(node):
        return Formula(f"{name.text}({arguments[0].text.replace(' ', '')})", f"{name.latex}({arguments[0].latex})")
    function = FUNCTIONS.get((node.value, len(arguments)))
    for standard, mark in (("factorial", "!"), ("factorial2", "!!")):
        if function is FUNCTIONS[standard, 1]:
            body = arguments[0].enclosed(ATOM)
            return Formula(body.text + mark, body.latex + mark, POWER)
    listed = ", ".join(argument.text for argument in arguments)
    if function is FUNCTIONS["binomial", 2]:
        return Formula(f"binomial({listed})", rf"\binom{{{arguments[0].latex}}}{{{arguments[1].latex}}}")
    if function is FUNCTIONS["sqrt", 1]:
        return Formula(f"sqrt({listed})", rf"\sqrt{{{arguments[0].latex}}}")
    return Formula(f"{name.text}({listed})", rf"{name.latex}\left({', '.join(a.latex for a in arguments)}\right)")
