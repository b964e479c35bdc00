"""Syntax trees become formulas in the standard form of ``closure.formulas``."""

from __future__ import annotations

import re
from collections.abc import Callable, Collection, Mapping
from dataclasses import dataclass, field, replace
from functools import cache, reduce

from sage.rings.rational_field import QQ

from .. import limits
from ..arithmetic.embeddings import algebraic_numbers
from ..closure import formulas
from ..closure.formulas import FUNCTIONS, number
from ..errors import UnsupportedError
from ..syntax.binders import INTEGRALS, PRODUCTS, SUMS
from ..syntax.definitions import parse_definition
from ..syntax.trees import Node
from . import function_names as names
from .summation_limits import Limits, read_limits, split_call

Bindings = Mapping[str, Node]
Abbreviation = tuple[tuple[str, ...], Node]  # parameters and body
# Called where the text can be read in two ways: with the node, the advice, and whether the first way is the usual one.
Choice = Callable[[Node, str, bool], bool]


@cache
def _definition(body: str) -> Node:
    return parse_definition(body, names.KNOWN, frozenset())[1].clauses[0].tree


@dataclass
class Standardiser:
    """
    - ``variables``: the free variables;
    - ``sequences``, ``functions``: the names of the unknown sequences, and those of the one unknown series;
    - ``choose``: returns whether to take the second reading.
    """

    variables: Collection[str]
    choose: Choice
    abbreviations: Mapping[str, Abbreviation] = field(default_factory=dict)
    aliases: Mapping[str, str] = field(default_factory=dict)
    sequences: Collection[str] = ()
    functions: Collection[str] = ()
    _size: int = 0
    _depth: int = 0
    _expanding: list[str] = field(default_factory=list)
    _bound: list[str] = field(default_factory=list)

    def __call__(self, node: Node, bindings: Bindings | None = None) -> Node:
        return self.convert(node, {name: formulas.name(name) for name in self.variables} | dict(bindings or {}))

    def convert(self, node: Node, bindings: Bindings) -> Node:
        self._size, self._depth = self._size + 1, self._depth + 1
        limits.NODES.check(self._size)
        limits.DEPTH.check(self._depth)
        try:
            if node.kind in ("list", "limits", "relation"):
                raise node.location.refusal("syntax error: a number or a formula is expected here")
            return getattr(self, "_" + node.kind)(node, bindings)
        finally:
            self._depth -= 1

    def _children(self, node: Node, bindings: Bindings) -> tuple[Node, ...]:
        return tuple(self.convert(child, bindings) for child in node.children)

    def _number(self, node: Node, bindings: Bindings) -> Node:
        return node

    def _minus(self, node: Node, bindings: Bindings) -> Node:
        return replace(node, children=self._children(node, bindings))

    def _power(self, node: Node, bindings: Bindings) -> Node:
        base, exponent = self._children(node, bindings)
        if (base.kind, base.value) == ("call", "exp") and base.children[0].kind == "number":
            return replace(base, children=(formulas.product(base.children[0], exponent),))
        return replace(node, children=(base, exponent))

    def _truth(self, node: Node, bindings: Bindings) -> Node:
        relation = node.children[0]
        if relation.kind != "relation":
            raise node.location.refusal("a condition in brackets must be a comparison")
        sides = self._children(relation, bindings)
        links = [replace(relation, value=(sign,), children=sides[k : k + 2]) for k, sign in enumerate(relation.value)]
        return formulas.product(*(replace(node, children=(link,)) for link in links))

    def _sum(self, node: Node, bindings: Bindings) -> Node:
        summands = list(node.children)
        for position, summand in enumerate(node.children):
            # The operand of a prefix goes on for as long as the summands mention its variable.
            inner = _bound_by(summand) - set(bindings)
            later = [k for k in range(position + 1, len(summands)) if inner & _unbound(summands[k])]
            if later:
                if summand.kind == "minus":
                    raise summand.location.refusal("how far this reaches is ambiguous: put its operand in brackets")
                summands[position : later[-1] + 1] = [_extended(summand, summands[position + 1 : later[-1] + 1])]
                return self._sum(replace(node, value=None, children=tuple(summands)), bindings)
        result = replace(node, value=None, children=self._children(node, bindings))
        divides = any("/" in part.value for part in result.find("product")) or result.find("power")
        advice = "write floor(...) to round down, or round brackets"
        if node.value == "[" and divides and self._may_be_floor(result) and self.choose(node, advice, False):
            return Node("call", "floor", result.children, node.location)
        return result.children[0] if len(result.children) == 1 else result

    def _may_be_floor(self, content: Node) -> bool:
        plain = {"number", "name", "sum", "minus", "product", "power"}
        is_series = any(part.value in "xyzt" for part in content.find("name"))
        return all(part.kind in plain for part in content.walk()) and not is_series

    def _product(self, node: Node, bindings: Bindings) -> Node:
        signs = list(node.value)
        for k in range(1, len(signs)):
            if signs[k] == " ":
                doubtful = signs[k - 1] == "/" and node.children[k].kind != "big"
                advice = "write x/(y*z) if this factor divides, or x/y*z if it multiplies"
                signs[k] = "/" if doubtful and self.choose(node.children[k], advice, False) else "*"
        return replace(node, value=tuple(signs), children=self._children(node, bindings))

    def _name(self, node: Node, bindings: Bindings) -> Node:
        name = node.value
        if name in bindings:
            return bindings[name]
        if name.rstrip("'") in self.functions:
            return Node("unknown", name.count("'"), (self._variable(node, bindings),), node.location)
        if name.rstrip("'") in self.abbreviations:
            parameters = self.abbreviations[name.rstrip("'")][0]
            implied = [self._variable(node, bindings)] * bool(parameters or "'" in name)
            return self._abbreviation(node, implied, bindings)
        if name in ("pi", "Pi", "π"):
            return Node("pi", None, (), node.location)
        if name in ("e", "E"):
            return Node("call", "exp", (number(1),), node.location)
        if name in ("I", "ⅈ"):
            return Node("number", algebraic_numbers().gen(), (), node.location)
        if name in ("golden_ratio", "GoldenRatio"):
            return Node("number", (1 + algebraic_numbers()(5).sqrt()) / 2, (), node.location)
        hint = "; the imaginary unit is written I" if name == "i" else ""
        raise node.location.refusal(
            f"{name!r} is not understood: it has no value, and free parameters are not supported{hint}"
        )

    def _variable(self, node: Node, bindings: Bindings) -> Node:
        """Return the argument of a function that is written without one."""
        if len(self.variables) != 1:
            raise node.location.refusal(f"{node.value} needs an argument here")
        return bindings[next(iter(self.variables))]

    def _binding(self, kind: str, variable: str, body: Node, others: list[Node], bindings: Bindings, at: Node) -> Node:
        return self._bind(kind, variable, lambda inner: self.convert(body, inner), others, bindings, at)

    def _bind(
        self,
        kind: str,
        variable: str,
        body: Callable[[Bindings], Node],
        others: list[Node],
        bindings: Bindings,
        at: Node,
    ) -> Node:
        fresh = variable
        while fresh in self._bound or fresh in self.variables:
            fresh += "'"
        self._bound.append(fresh)
        try:
            return Node(kind, fresh, (body({**bindings, variable: formulas.name(fresh)}), *others), at.location)
        finally:
            self._bound.pop()

    def _limit(self, node: Node, bindings: Bindings) -> Node:
        if node.kind == "name" and node.value in names.INFINITY:
            return Node("infinity", None, (), node.location)
        if node.kind == "minus" and node.children[0].value in names.INFINITY:
            return formulas.negative(self._limit(node.children[0], bindings))
        if node.kind == "sum" and node.value == "[":
            return formulas.call("floor", self.convert(node.children[0], bindings))
        return self.convert(node, bindings)

    def _iterated(self, node: Node, body: Node, ranges: list[Limits], bindings: Bindings) -> Node:
        if not ranges:
            return self.convert(body, bindings)
        (variable, low, high), *inner = ranges
        if low is high and node.value not in INTEGRALS:
            return self._iterated(node, body, inner, {**bindings, variable: self.convert(low, bindings)})
        kind = "summation" if node.value in SUMS else "iterated product" if node.value in PRODUCTS else "integral"
        ends = [self._limit(low, bindings), self._limit(high, bindings)]
        return self._bind(kind, variable, lambda own: self._iterated(node, body, inner, own), ends, bindings, node)

    def _big(self, node: Node, bindings: Bindings) -> Node:
        items, body = node.children[0].children, node.children[1]
        if node.value == "coefficient":
            return self._extraction(node, _exponents(items[0]), body, bindings)
        ranges = read_limits(items, _taken(bindings, self.sequences), node)
        if node.value in PRODUCTS and body.kind == "product":
            bound = {limits.variable for limits in ranges}
            last = max(
                (k for k, factor in enumerate(body.children) if bound & _unbound(factor)), default=len(body.value)
            )
            outside = body.children[last + 1 :]
            if outside and self.choose(
                outside[0], "put the operand of the product in brackets", not any(map(_unbound, outside))
            ):
                inside = replace(body, value=body.value[: last + 1], children=body.children[: last + 1])
                first = replace(node, children=(node.children[0], inside))
                return self.convert(
                    replace(body, value=("*", *body.value[last + 1 :]), children=(first, *outside)), bindings
                )
        return self._iterated(node, body, ranges, bindings)

    def _extraction(self, node: Node, exponents: list[tuple[str, Node]], body: Node, bindings: Bindings) -> Node:
        if not exponents:
            return self.convert(body, bindings)
        (variable, exponent), *inner = exponents
        power = [self.convert(exponent, bindings)]
        return self._bind(
            "coefficient", variable, lambda own: self._extraction(node, inner, body, own), power, bindings, node
        )

    def _abbreviation(self, node: Node, arguments: list[Node], bindings: Bindings) -> Node:
        """Write out an abbreviation. One that mentions itself is an equation for a power series."""
        name, order = node.value.rstrip("'"), node.value.count("'")
        parameters, body = self.abbreviations[name]
        if name in self._expanding:
            raise node.location.refusal(f"{name} is defined in terms of itself")
        outer = {key: value for key, value in bindings.items() if key not in self.abbreviations}
        is_implicit = any(part.kind in ("name", "call") and part.value.rstrip("'") == name for part in body.walk())
        self._expanding.append(name)
        try:
            if not order and not is_implicit:
                return self.convert(body, {**outer, **dict(zip(parameters, arguments))})
            variable = (parameters or (*self.variables,))[0]
            if len(parameters) > 1 or variable not in "qstuvwxyz":
                raise node.location.refusal(f"{name} is defined in terms of itself", UnsupportedError)
            at = arguments or [self._variable(node, bindings)]

            def value(point: Node) -> Node:
                if not is_implicit:
                    return self.convert(body, {**outer, variable: point})
                inner = replace(self, variables=(variable,), functions=(name,))
                head = Node("name", name, (), node.location)
                return inner._binding(
                    "solution", variable, formulas.total(head, formulas.negative(body)), [point], outer, node
                )

            return self._derivative(value, variable, order, at[0], bindings, node)
        finally:
            self._expanding.pop()

    def _derivative(
        self, value: Callable[[Node], Node], variable: str, order: int, point: Node, bindings: Bindings, at: Node
    ) -> Node:
        limits.DEPTH.check(order)
        if not order:
            return value(point)

        def body(own: Bindings) -> Node:
            return self._derivative(value, variable, order - 1, own[variable], bindings, at)

        return self._bind("derivative", variable, body, [point], bindings, at)

    def _call(self, node: Node, bindings: Bindings) -> Node:
        name, children = node.value.rstrip("'"), node.children
        if name in self.sequences and len(children) == 1 and name == node.value:
            return Node("term", name, self._children(node, bindings), node.location)
        if name in self.functions and len(children) == 1:
            return Node("unknown", node.value.count("'"), self._children(node, bindings), node.location)
        if name in self.abbreviations and len(self.abbreviations[name][0]) == len(children):
            return self._abbreviation(node, list(self._children(node, bindings)), bindings)
        if name in self.abbreviations and not self.abbreviations[name][0] and len(children) == 1:  # as in c(1 - x)
            return formulas.product(self._name(replace(node, children=()), bindings), *self._children(node, bindings))
        name = self.aliases.get(node.value, node.value)
        if name in SUMS | PRODUCTS:
            body, items = split_call(node)
            return self._iterated(node, body, read_limits(items, _taken(bindings, self.sequences), node), bindings)
        if name in INTEGRALS | names.DERIVATIVES | names.REVERSIONS | names.COEFFICIENTS:
            return self._calculus(node, bindings)
        if names.STANDARD.get(name) == "hypergeometric" or re.fullmatch("F[0-9][0-9]", name):
            return self._hypergeometric(node, bindings)
        return self._function(name, node, self._children(node, bindings))

    def _function(self, name: str, node: Node, arguments: tuple[Node, ...]) -> Node:
        standard = names.STANDARD.get(name, "")
        if standard in ("min", "max") and len(arguments) > 1:
            return reduce(lambda *pair: Node("call", standard, pair, node.location), arguments)
        if FUNCTIONS.get(standard) == len(arguments):
            return Node("call", standard, arguments, node.location)
        if name in names.ELLIPTIC and len(arguments) == 1:
            is_parameter = node.location.text.startswith("[", node.location.position + len(name))
            if is_parameter == self.choose(node, "write elliptic_kc(m) or elliptic_ec(m), with the parameter m", True):
                arguments = (formulas.power(arguments[0], number(2)),)
            name = names.ELLIPTIC[name]
        if (name, len(arguments)) not in names.DEFINED:
            count = f"{len(arguments)} argument{'s' * (len(arguments) > 1)}"
            raise node.location.refusal(f"no function or sequence {node.value} with {count} is known", UnsupportedError)
        parameters, body = names.DEFINED[name, len(arguments)]
        library = Standardiser(self.variables, self.choose, _size=self._size, _depth=self._depth, _bound=self._bound)
        result = library.convert(_located(_definition(body), node), dict(zip(parameters, arguments)))
        self._size = library._size + sum(1 for _ in result.walk())
        return result

    def _hypergeometric(self, node: Node, bindings: Bindings) -> Node:
        children, counts = node.children, [int(digit) for digit in node.value if digit.isdigit()]
        if (
            counts
            and len(children) == sum(counts) + 1
            and not any(c.kind == "list" or c.value == "[" for c in children)
        ):
            rows = [children[: counts[0]], children[counts[0] : -1]]
        elif len(children) == 3:
            rows = [child.children if child.kind == "list" else (_unbracketed(child),) for child in children[:2]]
        else:
            rows = []
        if not rows or (counts and list(map(len, rows)) != counts):
            raise node.location.refusal("write a hypergeometric function as in hypergeom([a, b], [c], z)")
        lists = [
            Node("list", None, tuple(self.convert(entry, bindings) for entry in row), node.location) for row in rows
        ]
        return Node("call", "hypergeometric", (*lists, self.convert(children[-1], bindings)), node.location)

    def _calculus(self, node: Node, bindings: Bindings) -> Node:
        """Read a derivative, an integral, a reversion or a coefficient that is written as a call."""
        body, *rest = node.children
        if node.value in INTEGRALS and (len(rest) == 3 or any(item.kind in ("limits", "list") for item in rest)):
            return self._iterated(node, body, read_limits(split_call(node)[1], (), node), bindings)
        rest = [part for item in rest for part in (item.children if item.kind in ("list", "limits") else [item])]
        if node.value in names.COEFFICIENTS:
            if len(rest) == 1 and rest[0].kind == "power":
                rest = list(rest[0].children)
            elif len(rest) == 1:
                rest.insert(0, formulas.name("x"))
            if len(rest) == 3 and rest[1].value == 0:
                del rest[1]
            if len(rest) == 2 and rest[0].kind == "name":
                return self._extraction(node, [(rest[0].value, rest[1])], body, bindings)
        elif all(item.kind == "name" and item.value == rest[0].value for item in rest[: len(rest) - 1 or 1]):
            free = [name for name in _unbound(body) if name in bindings and name in "xzt"] or list(self.variables)
            variable = rest[0].value if rest else free[0]
            count = rest[-1].value if rest[1:] and rest[-1].kind == "number" else max(len(rest), 1)
            is_plain = not rest[1:] or rest[-1].kind == "number" or rest[-1].value == variable
            if variable in bindings and (rest or len(free) == 1) and is_plain and QQ(count).is_integer():
                point = bindings[variable]
                if node.value in names.DERIVATIVES:
                    return self._derivative(
                        lambda at: self.convert(body, {**bindings, variable: at}),
                        variable,
                        int(count),
                        point,
                        bindings,
                        node,
                    )
                if len(rest) < 2 and node.value in INTEGRALS:
                    return self._binding("integral", variable, body, [number(0), point], bindings, node)
                if len(rest) < 2:
                    return self._binding("reversion", variable, body, [point], bindings, node)
        raise node.location.refusal(f"the arguments of {node.value} are not understood", UnsupportedError)


def _taken(bindings: Bindings, sequences: Collection[str]) -> set[str]:
    return {*bindings, *sequences, *names.INFINITY}


def _located(tree: Node, at: Node) -> Node:
    return replace(tree, children=tuple(_located(child, at) for child in tree.children), location=at.location)


def _unbracketed(node: Node) -> Node:
    return node.children[0] if node.kind == "sum" and node.value else node


def _exponents(monomial: Node) -> list[tuple[str, Node]]:
    """Return the variables and exponents of ``x^n*y^k`` or ``(x*y)^n``."""
    if monomial.kind == "product":
        return [pair for factor in monomial.children for pair in _exponents(factor)]
    base, exponent = monomial.children
    return [(letter, exponent) for node in base.find("name") for letter in node.value]


def _last_prefix(node: Node) -> Node | None:
    while node.kind in ("minus", "product"):
        node = node.children[-1]
    return node if node.kind == "big" else None


def _variables_of(prefix: Node) -> set[str]:
    items = prefix.children[0].children
    if prefix.value == "coefficient":
        return {variable for variable, _ in _exponents(items[0])}
    ends = [item.children[:1] if item.value == ("=", "..") else [item] for item in items]
    return {node.value for parts in ends for part in parts for node in part.find("name")}


def _bound_by(node: Node) -> set[str]:
    """Return the names that the prefixes at the end of a summand may bind."""
    prefix = _last_prefix(node)
    return set() if prefix is None else _variables_of(prefix) | _bound_by(prefix.children[1])


def _unbound(node: Node) -> set[str]:
    """Return the names in a tree, less those that it may bind itself."""
    if node.kind == "name":
        return {node.value}
    found = set().union(*map(_unbound, node.children))
    if node.kind == "call" and node.value in SUMS | PRODUCTS:
        return found - {item.children[0].value for item in split_call(node)[1] if item.children}
    return found - _variables_of(node) if node.kind == "big" else found


def _extended(summand: Node, further: list[Node]) -> Node:
    """Add summands to the operand of the first prefix that ends this summand."""
    *first, last = summand.children
    extended = formulas.total(last, *further) if summand.kind == "big" else _extended(last, further)
    return replace(summand, children=(*first, extended))


def free_names(tree: Node, abbreviations: Mapping[str, Abbreviation]) -> list[str]:
    """Return the names that could be the variable of a formula."""
    found = _unbound(tree)
    for parameters, body in abbreviations.values():
        found |= _unbound(body) - set(parameters)
    constants = {"pi", "Pi", "π", "e", "E", "I", "ⅈ", "golden_ratio", "GoldenRatio", *names.INFINITY, *abbreviations}
    return sorted({name.rstrip("'") for name in found} - constants)
