"""Which names of a syntax tree are bound by its sums, products and extractions, and which are free."""

from __future__ import annotations

from collections.abc import Mapping
from dataclasses import replace

from ..closure import formulas
from ..syntax.binders import INTEGRALS, PRODUCTS, SUMS
from ..syntax.trees import Node
from . import function_names as names
from .summation_limits import split_call

Abbreviation = tuple[tuple[str, ...], Node]  # parameters and body


def exponents_of(monomial: Node) -> list[tuple[str, Node]]:
    """Return the variables and exponents of ``x^n*y^k`` or ``(x*y)^n``."""
    if monomial.kind == "product":
        return [pair for factor in monomial.children for pair in exponents_of(factor)]
    base, exponent = monomial.children
    return [(letter, exponent) for node in base.find("name") for letter in node.value]


def _last_prefix(node: Node) -> Node | None:
    while node.kind in ("minus", "product"):
        node = node.children[-1]
    return node if node.kind == "big" else None


def _variables_of(prefix: Node) -> set[str]:
    items = prefix.children[0].children
    if prefix.value == "coefficient":
        return {variable for variable, _ in exponents_of(items[0])}
    ends = [item.children[:1] if item.value == ("=", "..") else [item] for item in items]
    return {node.value for parts in ends for part in parts for node in part.find("name")}


def bound_by(node: Node) -> set[str]:
    """Return the names that the prefixes at the end of a summand may bind."""
    prefix = _last_prefix(node)
    return set() if prefix is None else _variables_of(prefix) | bound_by(prefix.children[1])


def unbound(node: Node) -> set[str]:
    """Return the names in a tree, less those that it may bind itself."""
    if node.kind == "name":
        return {node.value}
    found = set().union(*map(unbound, node.children))
    if node.value == "RootOf":
        return found - {"Z"}
    if node.kind == "call" and node.value in names.COEFFICIENTS:
        inner = unbound(node.children[0]) & {"x", *(part.value for child in node.children[1:] for part in child.walk())}
        return found - (inner - set("ijkmn"))
    if node.kind == "call" and node.value in INTEGRALS and len(node.children) > 1:
        limit = node.children[1]
        return found - {limit.value} if len(node.children) == 4 else found - {c.value for c in limit.children[:1]}
    if node.kind == "call" and node.value in SUMS | PRODUCTS:
        return found - {item.children[0].value for item in split_call(node)[1] if item.children}
    return found - _variables_of(node) if node.kind == "big" else found


def extended(summand: Node, further: list[Node]) -> Node:
    """Add summands to the operand of the first prefix that ends this summand."""
    *first, last = summand.children
    longer = formulas.total(last, *further) if summand.kind == "big" else extended(last, further)
    return replace(summand, children=(*first, longer))


def free_names(tree: Node, abbreviations: Mapping[str, Abbreviation]) -> list[str]:
    """Return the names that could be the variable of a formula."""
    found = unbound(tree)
    for parameters, body in abbreviations.values():
        found |= unbound(body) - set(parameters)
    constants = {"pi", "Pi", "π", "e", "E", "I", "ⅈ", "golden_ratio", "GoldenRatio", *names.INFINITY, *abbreviations}
    return sorted({name.rstrip("'") for name in found} - constants)
