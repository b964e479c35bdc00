"""The standard form of what binds a variable: sums, products, coefficients, derivatives, integrals and reversions."""

from __future__ import annotations

from collections.abc import Callable, Collection, Mapping
from dataclasses import dataclass, field, replace

from sage.rings.rational_field import QQ

from .. import limits
from ..closure import formulas
from ..closure.formulas import number
from ..errors import UnsupportedError
from ..syntax.binders import INTEGRALS, PRODUCTS, SUMS
from ..syntax.trees import Node
from . import function_names as names
from .bound_names import Abbreviation, exponents_of, unbound
from .root_sums import sum_over_roots
from .summation_limits import Limits, read_limits, split_call

Bindings = Mapping[str, Node]
# Called where the text can be read in two ways: with the node, the advice, and whether the first way is the usual one.
Choice = Callable[[Node, str, bool], bool]


@dataclass
class Binder:
    """
    The part of a ``Standardiser`` that keeps track of variables.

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
    is_program: bool = False  # in which a space is a plain sign of multiplication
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

    def _iterated_call(self, node: Node, bindings: Bindings) -> Node:
        body, items = split_call(node)
        if (
            node.value in SUMS
            and len(items) == 1
            and items[0].value == ("=",)
            and items[0].children[1].value == "RootOf"
        ):
            return self._over_roots(node, body, items[0].children[0], items[0].children[1], bindings)
        return self._iterated(node, body, read_limits(items, _taken(bindings, self.sequences), node), bindings)

    def _over_roots(self, node: Node, body: Node, root: Node, roots: Node, bindings: Bindings) -> Node:
        if root.kind != "name" or len(roots.children) != 1:
            raise node.location.refusal("write a sum over roots as in Sum(r^(-n), r = RootOf(1 - 2*_Z - _Z^3))")
        bound = self._binding("summation", root.value, body, [], bindings, node)
        polynomial = self.convert(roots.children[0], {"Z": formulas.name(bound.value)})
        return sum_over_roots(bound.children[0], polynomial, bound.value)

    def _big(self, node: Node, bindings: Bindings) -> Node:
        items, body = node.children[0].children, node.children[1]
        if node.value == "coefficient":
            return self._extraction(node, exponents_of(items[0]), body, bindings)
        ranges = read_limits(items, _taken(bindings, self.sequences), node)
        if node.value in PRODUCTS and body.kind == "product":
            bound = {limits.variable for limits in ranges}
            last = max(
                (k for k, factor in enumerate(body.children) if bound & unbound(factor)), default=len(body.value)
            )
            outside = body.children[last + 1 :]
            if outside and self.choose(
                outside[0], "put the operand of the product in brackets", not any(map(unbound, outside))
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

    def _derivative(
        self, value: Callable[[Node], Node], variable: str, order: int, point: Node, bindings: Bindings, at: Node
    ) -> Node:
        limits.DEPTH.check(order)
        if not order:
            return value(point)

        def body(own: Bindings) -> Node:
            return self._derivative(value, variable, order - 1, own[variable], bindings, at)

        return self._bind("derivative", variable, body, [point], bindings, at)

    def _calculus(self, node: Node, bindings: Bindings) -> Node:
        """Read a derivative, an integral, a reversion or a coefficient that is written as a call."""
        body, *rest = node.children
        if node.value in INTEGRALS and (len(rest) == 3 or any(item.kind in ("limits", "list") for item in rest)):
            return self._iterated(node, body, read_limits(split_call(node)[1], (), node), bindings)
        rest = [part for item in rest for part in (item.children if item.kind in ("list", "limits") else [item])]
        if node.value in names.COEFFICIENTS:
            if len(rest) == 2 and node.value.startswith("polcoef"):
                rest.reverse()
            if len(rest) == 1 and not node.value.startswith("polcoef") and rest[0].kind == "power":
                rest = list(rest[0].children)
            elif len(rest) == 1 and node.value.startswith("polcoef"):
                rest.insert(0, formulas.name("x"))
            if len(rest) == 3 and rest[1].value == 0:
                del rest[1]
            if len(rest) == 2 and rest[0].kind == "name":
                return self._extraction(node, [(rest[0].value, rest[1])], _untruncated(body, rest[0].value), bindings)
        elif all(item.kind == "name" and item.value == rest[0].value for item in rest[: len(rest) - 1 or 1]):
            free = [name for name in unbound(body) if name in bindings and name in names.SERIES_VARIABLES]
            free = free or [name for name in self.variables if name not in tuple("ijkmn")]  # int(n/2) is no integral
            variable = rest[0].value if rest else next(iter(free), "")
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


def _untruncated(series: Node, variable: str) -> Node:
    """Return the function in ``series(f, x, n + 1)``, of which a coefficient is taken."""
    while series.kind == "call" and series.value in names.IDENTITIES and len(series.children) == 1:
        series = series.children[0]
    if series.kind != "call" or series.value not in names.TRUNCATIONS:
        return series
    rest = [
        part for item in series.children[1:] for part in (item.children if item.kind in ("list", "limits") else [item])
    ]
    if len(rest) not in (2, 3) or rest[0].value != variable or (len(rest) == 3 and rest[1].value != 0):
        raise series.location.refusal(f"the series must be in {variable}, at 0", UnsupportedError)
    return series.children[0]


def _taken(bindings: Bindings, sequences: Collection[str]) -> set[str]:
    return {*bindings, *sequences, *names.INFINITY}
