"""Syntax trees become forms."""

from __future__ import annotations

import re
from collections.abc import Callable, Collection, Iterator, Mapping
from dataclasses import dataclass, field

from sage.rings.integer_ring import ZZ
from sage.rings.rational_field import QQ

from .. import limits
from ..arithmetic.balls import Number
from ..arithmetic.embeddings import simplest
from ..errors import UnsupportedError
from ..syntax.trees import COMPARISONS, Node
from ..syntax.vocabulary import GREEK
from . import functions
from .domains import Domain, Undefined, Unsupported
from .forms import RING, Form, Shape

CONSTANTS = frozenset(("I", "ⅈ", "golden_ratio", "GoldenRatio"))
_PI = ("pi", "Pi", "π")
_TRANSCENDENTAL_CONSTANTS = (*_PI, "e", "E")


@dataclass(frozen=True)
class Scope:
    """
    What the names in a text stand for. A definition is a parameter, or ``None``, and a body.

    EXAMPLES::

        sage: from sage_dfasy.reading.claims import read_claim
        sage: scope = read_claim("u(k) > c, where c = 2k", ["u"]).scope
        sage: scope.variable, scope.unknowns, list(scope.definitions)
        ('k', ('u',), ['c'])
    """

    variable: str | None = None
    unknowns: Collection[str] = ()
    definitions: Mapping[str, tuple[str | None, Node]] = field(default_factory=dict)
    series: bool = False  # the unknowns are functions, not sequences

    def is_unknown(self, node: Node) -> bool:
        if node.kind not in ("call", "name") or node.value.rstrip("'") not in self.unknowns:
            return False
        return len(node.children) == 1 or (self.series and node.kind == "name")

    def is_variable(self, node: Node) -> bool:
        return node.kind == "name" and node.value == self.variable

    def mentions_unknown(self, node: Node) -> bool:
        return any(map(self.is_unknown, self._walk(node)))

    def mentions_variable(self, node: Node) -> bool:
        return any(map(self.is_variable, self._walk(node, functions=False)))

    def _walk(self, tree: Node, functions: bool = True) -> Iterator[Node]:
        """Yield the nodes of a tree and of the abbreviations in it; with ``functions``, of those with a parameter."""
        pending, seen = [tree], set()
        while pending:
            for node in pending.pop().walk():
                yield node
                if node.kind in ("name", "call") and node.value in self.definitions and node.value not in seen:
                    parameter, body = self.definitions[node.value]
                    seen.add(node.value)
                    pending += [body] if functions or parameter is None else []


class Evaluator(Domain):
    """Expands trees, with the variable left free or set to the integer ``at``."""

    def __init__(self, scope: Scope, at: int | None = None) -> None:
        super().__init__()
        self.scope, self._at = scope, at
        self._bound = {scope.variable: Form.of(RING.gen() if at is None else at)}
        self._defined: dict[str, Form] = {}
        self._expanding: list[str] = []
        self._depth = 0

    def expand(self, node: Node) -> Form:
        """Evaluate a tree that must be defined."""
        try:
            return self.evaluate(node)
        except Undefined as reason:
            raise reason.args[-1].refusal(f"the formula is undefined: {reason.args[0]}") from None

    def constant(self, node: Node, role: str) -> Number:
        value = self.expand(node).constant()
        if value is None or self.regular_from is not None:
            raise node.location.refusal(f"{role} must be a number")
        return value

    def evaluate(self, node: Node) -> Form:
        self.spend(1)
        self._depth += 1
        limits.DEPTH.check(self._depth)
        try:
            if node.kind in ("big", "list", "limits"):
                raise node.location.refusal("a sum, a product or a list is not supported here", UnsupportedError)
            return getattr(self, "_" + node.kind)(node)
        except Unsupported as refusal:
            raise node.location.refusal(str(refusal), UnsupportedError) from None
        except Undefined as reason:
            reason.args = (*reason.args, node.location)[:2]
            raise
        finally:
            self._depth -= 1

    def _number(self, node: Node) -> Form:
        return Form.of(node.value)

    def _minus(self, node: Node) -> Form:
        return -self.evaluate(node.children[0])

    def _sum(self, node: Node) -> Form:
        return self.add(*map(self.evaluate, node.children))

    def _power(self, node: Node) -> Form:
        left = node.children[0]
        if left.kind == "name" and left.value in ("e", "E") and not self._is_taken(left.value):
            return self._call(Node("call", "exp", node.children[1:], node.location))
        base, exponent = map(self.evaluate, node.children)
        _refuse_unknowns([exponent] if exponent.constant() in ZZ else [base, exponent])
        return functions.power(self, base, exponent)

    def _product(self, node: Node) -> Form:
        self.check_juxtaposition(node)
        factors = []
        for sign, child in zip(node.value, node.children):
            factor = self.evaluate(child)
            factors.append(self.reciprocal(factor) if sign == "/" else factor)
        return self.multiply(*factors)

    def check_juxtaposition(self, product: Node) -> None:
        """Refuse ``x/y z``, which is read in two ways, unless ``z`` cannot be in a denominator."""
        for before, sign, child in zip(product.value, product.value[1:], product.children[1:]):
            if (before, sign) == ("/", " ") and not self.stays_above(child):
                raise child.location.refusal(
                    "a product after '/' is ambiguous: write x/(y*z) if this factor divides, or x/y*z if it multiplies"
                )

    def stays_above(self, factor: Node) -> bool:
        return False

    def _truth(self, node: Node) -> Form:
        relation = node.children[0]
        if relation.kind != "relation" or len(relation.children) != 2:
            raise Unsupported("a condition in brackets must be one comparison")
        left, right = map(self.evaluate, relation.children)
        line = self.add(left, -right).linear()
        if line is None:
            raise Unsupported("a condition in brackets must compare the index with a number")
        if line[0]:
            self.holds_from((-line[1] / line[0]).floor() + 1)
        return Form.of(int(COMPARISONS[relation.value[0]](line[0] or line[1], 0)))

    def _name(self, node: Node) -> Form:
        name = node.value
        if name in self._bound:
            return self._bound[name]
        if self.scope.is_unknown(node):
            return self.unknown(name.rstrip("'"), name.count("'"))
        if name in self.scope.definitions and self.scope.definitions[name][0] is None:
            if name not in self._defined:
                self._defined[name] = self._substitute(node, {})
            return self._defined[name]
        if name in CONSTANTS:
            return Form.of(self.root(QQ(-1), 2) if len(name) == 1 else simplest((1 + self.root(QQ(5), 2)) / 2))
        if name in self.scope.unknowns:
            raise node.location.refusal(f"the sequence {name} needs an index here")
        if name in _TRANSCENDENTAL_CONSTANTS:
            raise Unsupported(f"{name} is a free parameter or is transcendental; numbers must be rational or algebraic")
        if len(name) > 2 and name.isalpha() and not re.fullmatch(GREEK, name):
            message = (
                f"the word {name!r} is not understood. A remark needs a sentence of its own, and a free parameter "
            )
            raise node.location.refusal(message + "needs a value")
        hint = "; the imaginary unit is written I" if name == "i" else ""
        raise node.location.refusal(f"{name!r} is a free parameter, and those are not supported: give it a value{hint}")

    def _substitute(self, node: Node, arguments: dict[str | None, Form]) -> Form:
        """
        Expand an abbreviation as if it were written out where it is used.

        So with ``p(n) = c + 1`` and ``c = 2*n``, the ``n`` in ``c`` is the argument of ``p``. Only a parameter that
        hides a name with a meaning of its own stays in its function.
        """
        if node.value in self._expanding:
            raise node.location.refusal(f"{node.value} is defined in terms of itself")
        outer = {k: form for k, form in self._bound.items() if k not in self.scope.definitions and k not in CONSTANTS}
        self._expanding.append(node.value)
        try:
            return self._evaluate_with(self.scope.definitions[node.value][1], {**outer, **arguments})
        finally:
            self._expanding.pop()

    def _evaluate_with(self, node: Node, bound: dict[str | None, Form]) -> Form:
        outer = self._bound, self._defined
        if bound.keys() != self._bound.keys() or any(bound[name] is not self._bound[name] for name in bound):
            self._bound, self._defined = bound, {}
        try:
            return self.evaluate(node)
        finally:
            self._bound, self._defined = outer

    def _call(self, node: Node) -> Form:
        name, arity = node.value, len(node.children)
        if self.scope.is_unknown(node):
            return self._unknown_call(node)
        if arity == 1 and (parameter := self.scope.definitions.get(name, (None,))[0]):
            return self._substitute(node, {parameter: self.evaluate(node.children[0])})
        if self.scope.series and name in functions.DERIVATIVES:
            return self._differentiated(node)
        if (name, arity) in functions.FUNCTIONS:
            arguments = list(map(self.evaluate, node.children))
            _refuse_unknowns(arguments)
            return functions.FUNCTIONS[name, arity](self, *arguments)
        if name.lower() in functions.CIRCULAR and arity == 1:
            return functions.CIRCULAR[name.lower()](self, self._multiple_of_pi(node))
        if name in functions.TRANSCENDENTAL:
            raise Unsupported(f"the function {name} is not supported")
        raise node.location.refusal(f"there is no function or sequence {name} with {arity} argument{'s' * (arity > 1)}")

    def _is_taken(self, name: str) -> bool:
        return name in self.scope.definitions or name in self._bound or name in self.scope.unknowns

    def _multiple_of_pi(self, call: Node) -> Form:
        """Return the argument divided by pi."""
        pi = Shape(((("pi", 0), 1),))
        names = [name for name in _PI if not self._is_taken(name)]
        angle = self._evaluate_with(call.children[0], {**self._bound, **dict.fromkeys(names, Form.of(1, pi))})
        if angle.below or set(angle.terms) - {pi}:
            raise Unsupported(
                f"the function {call.value} is supported only where its value is a root of unity or "
                "comes from one, as in cos(pi*n/3) and exp(I*pi/4)"
            )
        return Form.of(angle.terms.get(pi, 0))

    def unknown(self, name: str, shift: int) -> Form:
        return Form.of(1, Shape((((name, shift), 1),)))

    def _unknown_call(self, node: Node) -> Form:
        argument = self.evaluate(node.children[0])
        line, name = argument.linear(), node.value.rstrip("'")
        if self.scope.series:
            if line != (1, 0):
                raise Unsupported(
                    f"{name} may be taken only at {self.scope.variable}; for a product, write {name}*(...)"
                )
            return self.unknown(name, node.value.count("'"))
        _refuse_unknowns([argument])
        if line is None or line[0] != (self._at is None) or line[1] not in ZZ:
            raise Unsupported(f"an index must be {self.scope.variable or 'n'} plus or minus an integer")
        shift = line[1] - (self._at or 0)
        limits.SHIFT.check(abs(shift))
        return self.unknown(name, int(shift))

    def _differentiated(self, node: Node) -> Form:
        count, previous = 0, None
        for child in node.children[1:]:
            if child.kind == "name" and child.value == self.scope.variable:
                count += 1
            elif child.kind == "number" and child.value in ZZ and child.value >= 0 and previous != "number":
                count += child.value - (previous == "name")
            else:
                raise child.location.refusal(f"expected {self.scope.variable} or a number of derivatives")
            previous = child.kind
        limits.ORDER.check(count)
        form = self.evaluate(node.children[0])
        for _ in range(int(count) if previous else 1):
            form = self.derivative(form)
        return form

    def derivative(self, form: Form) -> Form:
        summands = []
        for shape, coefficient in form.terms.items():
            if form.below or shape[1:] != Shape()[1:] or sum(exponent for _, exponent in shape.unknowns) > 1:
                raise Unsupported("only what is linear, with rational coefficients, can be differentiated")
            summands.append(Form.of(coefficient.derivative(), shape))
            for (name, order), _ in shape.unknowns:
                limits.ORDER.check(order + 1)
                summands.append(Form.of(coefficient, Shape((((name, order + 1), 1),))))
        return self.add(*summands)


def _refuse_unknowns(arguments: list[Form]) -> None:
    if any(shape.unknowns for form in arguments for shape in form.terms):
        raise Unsupported(
            "this is nonlinear, and not polynomial: the unknown is in an index, exponent, root or function"
        )


class LinearEvaluator(Evaluator):
    """For linear equations, where ``x/y a(n)`` can only mean ``x/y*a(n)``."""

    def stays_above(self, factor: Node) -> bool:
        return self.scope.mentions_unknown(factor)

    def apply(self, node: Node, actions: Mapping[str, Callable[[Form], Form]], operand: Form) -> Form:
        """Apply an operator, in which the names in ``actions`` do not commute with the variable."""
        inside = list(node.walk())
        self.spend(len(inside))
        if not any(part.kind == "name" and part.value in actions for part in inside):
            return self.multiply(self.expand(node), operand)
        if node.kind == "name":
            try:
                return actions[node.value](operand)
            except Unsupported as refusal:
                raise node.location.refusal(str(refusal), UnsupportedError) from None
        if node.kind == "minus":
            return -self.apply(node.children[0], actions, operand)
        if node.kind == "sum":
            return self.add(*[self.apply(child, actions, operand) for child in node.children])
        if node.kind == "product":
            self.check_juxtaposition(node)
            for sign, child in zip(reversed(node.value), reversed(node.children)):
                if sign == "/":
                    child = Node("power", None, (child, Node("number", QQ(-1))), child.location)
                operand = self.apply(child, actions, operand)
            return operand
        exponent = self.constant(node.children[1], "this exponent") if node.kind == "power" else None
        if exponent is None or exponent not in ZZ or exponent < 0:
            raise node.location.refusal("an operator must be a polynomial in its generator")
        limits.ORDER.check(exponent)
        for _ in range(int(exponent)):
            operand = self.apply(node.children[0], actions, operand)
        return operand
