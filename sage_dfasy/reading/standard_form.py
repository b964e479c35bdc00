"""Syntax trees become formulas in the standard form of ``closure.formulas``."""

from __future__ import annotations

import re
from dataclasses import replace
from functools import cache, reduce

from sage.rings.integer_ring import ZZ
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
from .binding import Binder, Bindings
from .bound_names import bound_by, extended, unbound


@cache
def _definition(body: str) -> Node:
    return parse_definition(body, names.KNOWN, frozenset())[1].clauses[0].tree


class Standardiser(Binder):
    """Called on a syntax tree, it returns the formula. There is one method for each kind of node."""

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
            inner = bound_by(summand) - set(bindings)
            later = inner and [k for k in range(position + 1, len(summands)) if inner & unbound(summands[k])]
            if later:
                if summand.kind == "minus":
                    raise summand.location.refusal("how far this reaches is ambiguous: put its operand in brackets")
                summands[position : later[-1] + 1] = [extended(summand, summands[position + 1 : later[-1] + 1])]
                return self._sum(replace(node, value=None, children=tuple(summands)), bindings)
        result = replace(node, value=None, children=self._children(node, bindings))
        if node.value == "{" and node.location.text.startswith("\\", node.location.position) and _may_round(result):
            raise node.location.refusal("this bracket may mean the fractional part: write round brackets")
        advice = "write floor(...) to round down, or round brackets"
        if node.value == "[" and _may_round(result) and self.choose(node, advice, False):
            return Node("call", "floor", result.children, node.location)
        return result.children[0] if len(result.children) == 1 else result

    def _product(self, node: Node, bindings: Bindings) -> Node:
        signs = list(node.value)
        for k in range(1, len(signs)):
            if signs[k] == " ":
                doubtful = signs[k - 1] == "/" and node.children[k].kind != "big" and not self.is_program
                advice = "write x/(y*z) if this factor divides, or x/y*z if it multiplies"
                signs[k] = "/" if doubtful and self.choose(node.children[k], advice, False) else "*"
        return replace(node, value=tuple(signs), children=self._children(node, bindings))

    def _name(self, node: Node, bindings: Bindings) -> Node:
        name = node.value
        if name in bindings:
            self._size += sum(1 for _ in bindings[name].walk()) - 1  # an argument may be used many times
            limits.NODES.check(self._size)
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
            return Node("number", (1 + algebraic_numbers()(5) ** (QQ(1) / 2)) / 2, (), node.location)
        hint = "; the imaginary unit is written I" if name == "i" else ""
        raise node.location.refusal(
            f"{name!r} is not understood: it has no value, and free parameters are not supported{hint}"
        )

    def _variable(self, node: Node, bindings: Bindings) -> Node:
        """Return the argument of a function that is written without one."""
        if len(self.variables) != 1:
            raise node.location.refusal(f"{node.value} needs an argument here")
        return bindings[next(iter(self.variables))]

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
            return self._iterated_call(node, bindings)
        if name in INTEGRALS | names.DERIVATIVES | names.REVERSIONS | names.COEFFICIENTS:
            return self._calculus(node, bindings)
        if names.STANDARD.get(name) == "hypergeometric" or re.fullmatch("F[0-9][0-9]", name):
            return self._hypergeometric(node, bindings)
        return self._function(name, node, self._children(node, bindings))

    def _function(self, name: str, node: Node, arguments: tuple[Node, ...]) -> Node:
        standard = names.STANDARD.get(name, "")
        if standard in ("min", "max") and len(arguments) > 1:
            return reduce(lambda *pair: Node("call", standard, pair, node.location), arguments)
        if name in names.IDENTITIES and len(arguments) == 1:
            return arguments[0]
        if name in ("multinomial", "Multinomial"):
            return _multinomial(node, arguments)
        if FUNCTIONS.get(standard) == len(arguments):
            return Node("call", standard, arguments, node.location)
        if (
            len(arguments) == 2
            and name in names.DOUBTFUL
            and node.location.text.startswith("(", node.location.position + 1)
        ):
            other, advice = names.DOUBTFUL[name]
            name = other if self.choose(node, advice, False) else name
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
        self._size = library._size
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


def _may_round(bracket: Node) -> bool:
    """Tell whether rounding could change a formula in brackets, and is a likely meaning of them."""
    parts, content = list(bracket.walk()), bracket.children[0]
    if any(part.kind in ("term", "unknown") or (part.kind == "name" and part.value in "xyzt") for part in parts):
        return False
    if content.kind == "sum" and any(part.kind == "call" for part in parts):
        return False
    return any(
        (part.kind == "product" and "/" in part.value)
        or (part.kind == "number" and part.value not in ZZ)
        or (part.kind == "power" and part.children[1].find("minus"))
        or part.kind == "pi"
        or (part.kind == "call" and part.value not in ("binomial", "factorial", "factorial2", "fibonacci", "floor"))
        for part in parts
    )


def _located(tree: Node, at: Node) -> Node:
    return replace(tree, children=tuple(_located(child, at) for child in tree.children), location=at.location)


def _multinomial(node: Node, parts: tuple[Node, ...]) -> Node:
    """Maple's first argument is the sum of the others; Mathematica and Sage list only those."""
    if node.value == "multinomial":
        raise node.location.refusal("write this with factorials or binomials, since systems differ on its arguments")
    totals = [formulas.total(*parts[: k + 1]) for k in range(len(parts))]
    return formulas.product(*(formulas.call("binomial", *pair) for pair in zip(totals, parts)))


def _unbracketed(node: Node) -> Node:
    return node.children[0] if node.kind == "sum" and node.value else node
