"""
The exact value of a formula at integers, straight from its definition. This fixes what each formula means.

Every derived recurrence is compared with these values.
"""

from __future__ import annotations

import operator
from collections.abc import Mapping
from contextlib import suppress
from typing import Any, cast

from sage.libs.pari import pari
from sage.rings.integer import Integer
from sage.rings.integer_ring import ZZ
from sage.rings.rational_field import QQ

from .. import limits
from ..arithmetic.balls import Number, Rational
from ..arithmetic.embeddings import algebraic_numbers, export, simplest
from ..errors import InputError, UnsupportedError
from ..syntax.trees import COMPARISONS, Node
from . import transcendental
from .columns import Column, compiled
from .formulas import free_variables
from .transcendental import Combination, Monomial, combination, terms_of

Value = Any  # in QQ or QQbar, or a Combination
Point = Mapping[str, Number]

_SHORT = 3  # summands that are not worth a column
_LONG = 4096  # summands in one column
_NODE = 2  # the effort of one node, in summands of a column


class Undefined(InputError):
    """
    The formula has no value at this point.

    EXAMPLES::

        sage: from sage_dfasy.closure.values import Undefined
        sage: isinstance(Undefined("a pole"), ValueError)
        True
    """


class Pole(Undefined):
    """A factorial or Gamma function at a pole. As a divisor, it makes a product zero."""


class Conventional(Undefined):
    """A finite value on which conventions differ. Only a factor that is zero settles it."""


class Values:
    """
    Evaluates formulas, within one budget of work.

    EXAMPLES::

        sage: from sage_dfasy.closure.values import Values
        sage: from sage_dfasy.closure.formulas import call, name
        sage: Values()(call("factorial", name("n")), {"n": 4})
        24
    """

    def __init__(self) -> None:
        self._work = self._nodes = 0
        self._summands: dict[Node, tuple[Column | None, list[str]]] = {}  # with the free variables of the sum
        self._inner_sums: dict[tuple[Any, ...], Value] = {}

    def effort(self) -> int:
        """Return a count of the steps so far. Each takes a few microseconds while the numbers are short."""
        return self._work + _NODE * self._nodes

    def __call__(self, node: Node, point: Point) -> Value:
        self._nodes += 1
        return getattr(self, "_" + node.kind.replace(" ", "_"), self._unsupported)(node, point)

    def spend(self, steps: int) -> None:
        self._work += steps
        limits.SUMMANDS_EVALUATED.check(self._work)

    def _unsupported(self, node: Node, point: Point) -> Value:
        raise node.location.refusal(f"this {node.kind} has no exact value that is supported here", UnsupportedError)

    def rational(self, node: Node, point: Point) -> Rational:
        value = self(node, point)
        if isinstance(value, Combination) or (value := simplest(value)).parent() is not QQ:
            raise node.location.refusal("this must be rational", UnsupportedError)
        return value

    def _number(self, node: Node, point: Point) -> Value:
        return node.value

    def _name(self, node: Node, point: Point) -> Value:
        if node.value not in point:
            raise node.location.refusal(f"this must not depend on {node.value.rstrip(chr(39))}", UnsupportedError)
        return QQ(point[node.value])

    def _pi(self, node: Node, point: Point) -> Value:
        return Combination({Monomial(pi=QQ(1)): QQ(1)})

    def _minus(self, node: Node, point: Point) -> Value:
        return -self(node.children[0], point)

    def _sum(self, node: Node, point: Point) -> Value:
        first, *others = (self(child, point) for child in node.children)
        return sum(others, first)

    def _product(self, node: Node, point: Point) -> Value:
        result, doubt = QQ(1), None
        for sign, child in zip(node.value, node.children):
            try:
                result = (self(child, point) if sign == "*" else self._reciprocal(child, point)) * result
            except Conventional as reason:
                if sign == "/":
                    raise Undefined(*reason.args) from None
                doubt = reason
        if doubt is not None and terms_of(result):
            raise doubt
        return result

    def _reciprocal(self, node: Node, point: Point) -> Value:
        if node.kind == "product" and "/" not in node.value:
            return self._product(Node("product", ("/",) * len(node.value), node.children), point)
        if (
            node.kind == "power"
            and node.children[1].kind == "number"
            and node.children[1].value in ZZ
            and node.children[1].value > 0
        ):
            return self._raised(self._reciprocal(node.children[0], point), node.children[1].value, node)
        try:
            return self._raised(self(node, point), QQ(-1), node)
        except Pole:
            if node.kind == "call" and node.value in ("factorial", "gamma", "factorial2"):
                self(node.children[0], point)  # the pole must be this call's own
                return QQ(0)
            raise

    def _power(self, node: Node, point: Point) -> Value:
        base, exponent = node.children
        power = self.rational(exponent, point)
        if power < 0 and power in ZZ:  # as a divisor is
            return self._raised(self._reciprocal(base, point), -power, node)
        return self._raised(self(base, point), power, node)

    def _raised(self, base: Value, exponent: Rational, node: Node) -> Value:
        limits.EXPONENT.check(abs(exponent))
        if isinstance(base, Combination):
            if len(base.terms) > 1 and exponent in ZZ and exponent > 0:
                self.spend(int(exponent) * len(base.terms))
                return base * self._raised(base, exponent - 1, node) if exponent > 1 else base
            if len(base.terms) > 1:
                raise node.location.refusal("this power of a transcendental sum is not supported", UnsupportedError)
            ((monomial, coefficient),) = base.terms.items()
            return combination({monomial**exponent: self._raised(coefficient, exponent, node)})
        if not base and exponent < 0:
            raise node.location.refusal("division by zero", Undefined)
        if exponent in ZZ:
            if base.parent() is QQ:
                limits.BITS.check((base.height().nbits() - 1) * abs(exponent))
            return base ** ZZ(exponent)
        limits.FIELD_DEGREE.check(exponent.denominator())
        if exponent.denominator() % 2 and base != -1 and base.imag() == 0 and base.real() < 0:
            raise node.location.refusal("an odd root of a negative number is ambiguous; move the sign out of the root")
        return simplest(operator.pow(algebraic_numbers()(base), exponent))

    def _truth(self, node: Node, point: Point) -> Value:
        (sign,), sides = node.children[0].value, node.children[0].children
        return QQ(int(COMPARISONS[sign](*(self.rational(side, point) for side in sides))))

    def _sequence(self, node: Node, point: Point) -> Value:
        index = self.rational(node.children[0], point)
        if index not in ZZ or index < node.value.offset:
            raise node.location.refusal(f"there is no term at index {index}", Undefined)
        return simplest(export(node.value.term(int(index)), node.value.field))

    def indices(self, node: Node, point: Point) -> range:
        """Return the values of the variable of a sum or a product."""
        _, low, high = node.children
        if low.find("infinity") or high.find("infinity"):
            raise node.location.refusal("this has infinitely many terms", UnsupportedError)
        first, last = self.rational(low, point).ceil(), self.rational(high, point).floor()
        self.spend(max(last - first + 1, 0))
        return range(first, last + 1)

    def _summation(self, node: Node, point: Point) -> Value:
        if node not in self._summands:
            self._summands[node] = compiled(node.children[0], node.value, self), sorted(free_variables(node))
        column, variables = self._summands[node]
        if len(variables) >= len(point):
            return self._total(node, column, point, self.indices(node, point))
        key = node, *map(point.get, variables)  # it will be asked for again, at other values of the other variables
        if key not in self._inner_sums:
            self._inner_sums[key] = self._total(node, column, point, self.indices(node, point))
        return self._inner_sums[key]

    def _total(self, node: Node, column: Column | None, point: Point, indices: range) -> Value:
        """Add up by columns, and close in on the summands that they cannot give."""
        if column is None or len(indices) <= _SHORT:
            return sum((self(node.children[0], {**point, node.value: QQ(k)}) for k in indices), QQ(0))
        if len(indices) <= _LONG:
            with suppress(ArithmeticError):
                return QQ(sum(column(point, list(map(Integer, indices)))))
        half = len(indices) // 2
        return self._total(node, column, point, indices[:half]) + self._total(node, column, point, indices[half:])

    def _iterated_product(self, node: Node, point: Point) -> Value:
        result = QQ(1)
        for k in self.indices(node, point):
            result = self(node.children[0], {**point, node.value: QQ(k)}) * result
        return result

    def _call(self, node: Node, point: Point) -> Value:
        return getattr(self, "_" + node.value, self._elementary)(node, point)

    def _gamma_at(self, argument: Rational, node: Node) -> Value:
        limits.FACTORIAL.check(abs(argument))
        if argument not in ZZ:
            return transcendental.gamma(argument)
        if argument <= 0:
            raise node.location.refusal("the factorial of a negative integer", Pole)
        return QQ(ZZ(argument - 1).factorial())

    def _gamma(self, node: Node, point: Point) -> Value:
        return self._gamma_at(self.rational(node.children[0], point), node)

    def _factorial(self, node: Node, point: Point) -> Value:
        return self._gamma_at(self.rational(node.children[0], point) + 1, node)

    def _factorial2(self, node: Node, point: Point) -> Value:
        n = self.rational(node.children[0], point)
        if n not in ZZ:
            raise node.location.refusal("the double factorial of a fraction", Undefined)
        half = ZZ((n + 1) / 2 if n % 2 else n / 2)
        return QQ(2) ** half * (self._rising(QQ(1) / 2, half, node) if n % 2 else self._gamma_at(QQ(half + 1), node))

    def _rising(self, x: Number, count: int, node: Node) -> Number:
        limits.FACTORIAL.check(abs(count))
        result = QQ(1)
        for k in range(min(count, 0), max(count, 0)):
            result *= x + k
        return result if count >= 0 else self._raised(result, QQ(-1), node)

    def _pochhammer(self, node: Node, point: Point) -> Value:
        count = self.rational(node.children[1], point)
        if count in ZZ:
            return self._rising(self.algebraic(node.children[0], point), int(count), node)
        x = self.rational(node.children[0], point)
        return self._gamma_at(x + count, node.children[0]) * self._inverse_gamma(x, node)

    def _inverse_gamma(self, argument: Rational, node: Node) -> Value:
        return QQ(0) if argument in ZZ and argument <= 0 else self._raised(self._gamma_at(argument, node), QQ(-1), node)

    def _binomial(self, node: Node, point: Point) -> Value:
        x, k = self.algebraic(node.children[0], point), self.rational(node.children[1], point)
        if k in ZZ and k < 0:
            if x in ZZ and k <= x < 0:
                raise node.location.refusal(
                    "conventions differ on a binomial coefficient of negative integers", Conventional
                )
            return QQ(0)
        if k in ZZ:
            limits.FACTORIAL.check(min(k, abs(x - k)) if x in ZZ else k)
            return QQ(ZZ(x).binomial(ZZ(k))) if x in ZZ else self._rising(x - k + 1, int(k), node) / ZZ(k).factorial()
        x = self.rational(node.children[0], point)
        return (
            self._gamma_at(x + 1, node.children[0])
            * self._inverse_gamma(k + 1, node)
            * self._inverse_gamma(x - k + 1, node)
        )

    def algebraic(self, node: Node, point: Point) -> Number:
        value = self(node, point)
        if isinstance(value, Combination):
            raise node.location.refusal("this must be rational or algebraic", UnsupportedError)
        return simplest(value)

    def _hypergeometric(self, node: Node, point: Point) -> Value:
        upper, lower = ([self.algebraic(entry, point) for entry in row.children] for row in node.children[:2])
        argument = self.algebraic(node.children[2], point)
        ends = [-ZZ(a) for a in upper if a in ZZ and a <= 0] + [0] * (not argument)
        if not ends:
            raise node.location.refusal("this hypergeometric series does not terminate", Undefined)
        self.spend(min(ends))
        total = term = QQ(1)
        for k in range(min(ends)):
            term *= argument / (k + 1)
            for a in upper:
                term *= a + k
            for b in lower:
                term *= self._raised(b + k, QQ(-1), node)
            total += term
        return total

    def _floor(self, node: Node, point: Point) -> Value:
        return QQ(self._real(node.children[0], point).floor())

    def _real(self, node: Node, point: Point) -> Number:
        value = self.algebraic(node, point)
        if value.imag():
            raise node.location.refusal("this must be real", UnsupportedError)
        return value.real()

    def _abs(self, node: Node, point: Point) -> Value:
        return simplest(abs(self.algebraic(node.children[0], point)))

    def _min(self, node: Node, point: Point) -> Value:
        return min(self.rational(child, point) for child in node.children)

    def _max(self, node: Node, point: Point) -> Value:
        return max(self.rational(child, point) for child in node.children)

    def _fibonacci(self, node: Node, point: Point) -> Value:
        n = self.rational(node.children[0], point)
        if n not in ZZ:
            raise node.location.refusal("a Fibonacci number of fractional index", Undefined)
        limits.EXPONENT.check(abs(n))
        return QQ(pari(n).fibonacci())

    def _exponential(self, argument: Value, node: Node) -> Value:
        """Return ``exp(a + b*pi*I)``, for an algebraic ``a`` and a rational ``b``."""
        terms = dict(terms_of(argument))
        turn = simplest(terms.pop(Monomial(pi=QQ(1)), QQ(0)) / algebraic_numbers().gen())
        exponent = terms.pop(transcendental.ONE, QQ(0))
        if terms or turn.parent() is not QQ:
            raise node.location.refusal("this value is transcendental, and is not supported", UnsupportedError)
        return combination({Monomial(simplest(exponent)): self._raised(QQ(-1), cast("Rational", turn), node)})

    def _exp(self, node: Node, point: Point) -> Value:
        return self._exponential(self(node.children[0], point), node)

    def _elementary(self, node: Node, point: Point) -> Value:
        x, unit = self(node.children[0], point), algebraic_numbers().gen()
        if node.value in ("cos", "sin", "cosh", "sinh"):
            x = x * unit if node.value in ("cos", "sin") else x
            sign, scale = {"cos": (1, 1), "cosh": (1, 1), "sinh": (-1, 1), "sin": (-1, -unit)}[node.value]
            total = (self._exponential(x, node) + self._exponential(-x, node) * QQ(sign)) * (scale * QQ(1) / 2)
            return total if isinstance(total, Combination) else simplest(total)
        if not isinstance(x, Combination) and x == (node.value in ("log", "arccos", "arccosh")):
            return QQ(0)
        raise node.location.refusal(
            f"this value of {node.value} is transcendental, and is not supported", UnsupportedError
        )


def number_of(formula: Node) -> Number:
    """
    Return the value of a formula without variables, which must be algebraic.

    EXAMPLES::

        sage: from sage_dfasy.closure.values import number_of
        sage: from sage_dfasy.closure.formulas import call, number
        sage: number_of(call("factorial", number(4)))
        24
    """
    return Values().algebraic(formula, {})
