"""
Formulas in one variable ``m``, for large ``m``, as sums of hypergeometric terms times other P-recursive sequences.

Gamma functions are written by Gauss's formula as Pochhammer symbols ``(q)_m`` with ``0 < q <= 1``. So similar terms
have one shape, and terms that cancel are seen to.
"""

from __future__ import annotations

import math
from collections import Counter
from collections.abc import Callable, Iterable, Mapping
from functools import cache
from typing import Any, NamedTuple

from sage.rings.integer_ring import ZZ
from sage.rings.rational_field import QQ

from .. import limits
from ..arithmetic.balls import Number, Rational
from ..arithmetic.embeddings import simplest
from ..arithmetic.fields import integer_roots
from ..errors import UnsupportedError
from ..operators import annihilators
from ..operators.annihilators import RING, Annihilator
from ..operators.linear import Recurrence
from ..syntax.trees import COMPARISONS, Node
from . import transcendental
from .affine import Split
from .derivations import NotDerived
from .formulas import call, free_variables, number, product
from .transcendental import ONE, Monomial, terms_of
from .values import Conventional, Pole, Undefined, Value, Values

FRACTIONS = RING.fraction_field()
Line = tuple[Rational, Rational]  # slope and intercept


class Factor:
    """The P-recursive sequence ``m -> a(m)``, known by an annihilator. Equal objects are equal sequences."""

    def __init__(self, annihilator: Annihilator) -> None:
        self.annihilator = annihilator
        self.reciprocal: Factor | None = None


class Shape(NamedTuple):
    """``algebraic * monomial * base^m * prod((q)_m^e) * prod(factor(m + shift))``."""

    base: Number = QQ(1)
    pochhammers: frozenset[tuple[Rational, int]] = frozenset()
    algebraic: Number = QQ(1)
    monomial: Monomial = ONE
    factors: tuple[tuple[Factor, int], ...] = ()


PLAIN = Shape()
Terms = dict[Shape, Any]  # with coefficients in FRACTIONS, none of them zero


def add(summands: Iterable[Terms]) -> Terms:
    result: Terms = {}
    for terms in summands:
        for shape, coefficient in terms.items():
            result[shape] = result[shape] + coefficient if shape in result else coefficient
    limits.TERMS.check(len(result))
    return {shape: coefficient for shape, coefficient in result.items() if coefficient}


def scaled(terms: Terms, factor: Any) -> Terms:
    return {shape: coefficient * factor for shape, coefficient in terms.items()} if factor else {}


def _times(first: Shape, second: Shape, coefficient: Any) -> Terms:
    if first is PLAIN or second is PLAIN:
        return {second if first is PLAIN else first: coefficient}
    exponents = Counter(dict(first.pochhammers))
    exponents.update(dict(second.pochhammers))
    algebraic = simplest(first.algebraic * second.algebraic)
    if algebraic.parent() is QQ:
        algebraic, coefficient = QQ(1), coefficient * algebraic
    factors = tuple(sorted(first.factors + second.factors, key=lambda pair: (id(pair[0]), pair[1])))
    pochhammers = frozenset(pair for pair in exponents.items() if pair[1])
    monomial = first.monomial if second.monomial is ONE else first.monomial * second.monomial
    return {Shape(simplest(first.base * second.base), pochhammers, algebraic, monomial, factors): coefficient}


def multiply(first: Terms, second: Terms) -> Terms:
    return add(_times(a, b, p * q) for a, p in first.items() for b, q in second.items())


def _constant(value: Value) -> Terms:
    return add(
        {Shape(monomial=m): FRACTIONS(c)} if c in QQ else {Shape(algebraic=c, monomial=m): FRACTIONS.one()}
        for m, c in terms_of(value).items()
    )


@cache
def _rising(slope: int, intercept: Rational, count: int) -> Any:
    """Return ``Gamma(x + count)/Gamma(x)`` at ``x = slope*m + intercept``."""
    limits.DEGREE.check(abs(count))
    factors = RING.prod(RING([intercept + k, slope]) for k in range(min(count, 0), max(count, 0)))
    return FRACTIONS(factors) ** (1 if count >= 0 else -1)


@cache
def _gauss(slope: int, intercept: Rational, sign: int) -> Terms:
    """Return ``Gamma(slope*m + intercept)^sign``, for a positive slope and ``0 < intercept <= 1``."""
    limits.DEGREE.check(slope)
    pochhammers = frozenset(((intercept + k) / slope, sign) for k in range(slope))
    (monomial,) = terms_of(QQ(1) if intercept == 1 else transcendental.gamma(intercept))
    return {Shape(QQ(slope) ** (sign * slope), pochhammers, QQ(1), monomial**sign): FRACTIONS.one()}


def annihilate(terms: Terms, start: int) -> Annihilator:
    """Return a recurrence for a sum of terms that is right for ``m >= start``."""
    monomials: list[tuple[Any, list[tuple[Annihilator, int]]]] = []
    shared: dict[Any, list[tuple[Annihilator, int]]] = {}
    for shape, coefficient in terms.items():
        key = shape._replace(factors=())
        if key not in shared:
            rational = shape.base.parent() is QQ
            top = RING.prod(RING([q, 1]) ** e for q, e in shape.pochhammers if e > 0) * (shape.base if rational else 1)
            bottom = RING.prod(RING([q, 1]) ** -e for q, e in shape.pochhammers if e < 0)
            shared[key] = [(Annihilator(Recurrence([-top, bottom]), 0), 0)]
            if not rational:
                shared[key].append((Annihilator(Recurrence([[c] for c in shape.base.minpoly().list()]), 0), 0))
        monomials.append((coefficient, [*shared[key], *((f.annihilator, shift) for f, shift in shape.factors)]))
    return annihilators.polynomial(monomials, start) if monomials else annihilators.ZERO._replace(start=start)


class TermExpander:
    """
    Expands formulas in which each variable is a line in ``m``. The results are right for all ``m >= start``.

    See Lemma 10.2. ``other(node, lines)`` expands sums, products and whatever else has no hypergeometric form.
    """

    def __init__(self, other: Callable[[TermExpander, Node, Mapping[str, Line]], Terms]) -> None:
        self.start, self._other = 0, other
        self._constants: dict[Node, Terms | None] = {}

    def __call__(self, node: Node, lines: Mapping[str, Line]) -> Terms:
        if node not in self._constants:
            self._constants[node] = None if free_variables(node) else _constant(Values()(node, {}))
        known = self._constants[node]
        if known is not None:
            return known
        method = getattr(self, "_" + (node.value if node.kind == "call" else node.kind), None)
        return method(node, lines) if method else self._other(self, node, lines)

    def sign(self, line: Line) -> int:
        """Return the sign that a line has for large ``m``."""
        slope, intercept = line
        if slope:
            self.start = max(self.start, int((-intercept / slope).floor()) + 1)
        return int((slope or intercept).sign())

    def avoid_zeros(self, polynomial: Any) -> None:
        self.start = max([self.start, *(root + 1 for root in integer_roots(polynomial))])

    def polynomial(self, node: Node, lines: Mapping[str, Line]) -> Any:
        """Return a formula as a polynomial, or ``None``."""
        terms = self(node, lines)
        value = terms.get(PLAIN, FRACTIONS.zero())
        return RING(value) if set(terms) <= {PLAIN} and value.denominator().degree() == 0 else None

    def line(self, node: Node, lines: Mapping[str, Line], integral: bool = True) -> Line:
        """Return a formula as a line. With ``integral``, its slope is an integer."""
        found = self.polynomial(node, lines)
        if found is None or found.degree() > 1:
            raise node.location.refusal("this must be a linear function with rational coefficients", NotDerived)
        if integral and found[1] not in ZZ:
            raise Split("", found[1].denominator())
        return found[1], found[0]

    def _name(self, node: Node, lines: Mapping[str, Line]) -> Terms:
        return _linear(lines[node.value])

    def _minus(self, node: Node, lines: Mapping[str, Line]) -> Terms:
        return scaled(self(node.children[0], lines), -1)

    def _sum(self, node: Node, lines: Mapping[str, Line]) -> Terms:
        return add(self(child, lines) for child in node.children)

    def _product(self, node: Node, lines: Mapping[str, Line]) -> Terms:
        result, doubt = _linear((0, 1)), None
        for sign, child in zip(node.value, node.children):
            try:
                result = multiply(result, self(child, lines) if sign == "*" else self._reciprocal(child, lines))
            except Conventional as reason:
                if sign == "/":
                    raise Undefined(*reason.args) from None
                doubt = reason
        if doubt is not None and result:
            raise doubt
        return result

    def _within(self, node: Node, lines: Mapping[str, Line]) -> Terms:
        """Expand the last child where the others, which are conditions, hold. Elsewhere it need not be defined."""
        return self(node.children[-1], lines) if all(self(child, lines) for child in node.children[:-1]) else {}

    def _reciprocal(self, node: Node, lines: Mapping[str, Line]) -> Terms:
        if node.kind == "product" and "/" not in node.value:
            return self._product(Node("product", ("/",) * len(node.value), node.children), lines)
        exponent = node.children[1].value if node.kind == "power" and node.children[1].kind == "number" else 0
        if exponent in ZZ and exponent > 0:
            return self._raised(self._reciprocal(node.children[0], lines), int(exponent))
        try:
            return self.inverse(self(node, lines), node)
        except Pole:
            if node.kind == "call" and node.value in ("factorial", "gamma", "factorial2"):
                self(node.children[0], lines)
                return {}
            raise

    def inverse(self, terms: Terms, node: Node) -> Terms:
        if not terms:
            raise node.location.refusal("division by zero", Undefined)
        (shape, coefficient), *others = terms.items()
        if others or any(factor.annihilator.recurrence.order != 1 for factor, _ in shape.factors):
            raise node.location.refusal("this divisor is not known to be a hypergeometric term", NotDerived)
        self.avoid_zeros(coefficient.numerator())
        factors = []
        for factor, shift in shape.factors:
            if factor.reciprocal is None:
                rows, start = factor.annihilator.recurrence.coefficients, factor.annihilator.takeover
                factor.reciprocal = Factor(Annihilator(Recurrence(rows[::-1]), start))
            factors.append((factor.reciprocal, shift))
        pochhammers = frozenset((q, -e) for q, e in shape.pochhammers)
        inverse = Shape(
            simplest(~shape.base), pochhammers, simplest(~shape.algebraic), shape.monomial**-1, tuple(factors)
        )
        return {inverse: ~coefficient}

    def _raised(self, terms: Terms, exponent: int) -> Terms:
        limits.DEGREE.check(exponent)
        result = _linear((0, 1))
        for digit in bin(exponent)[2:]:
            result = multiply(result, result)
            result = multiply(result, terms) if digit == "1" else result
            limits.DEGREE.check(
                max((max(c.numerator().degree(), c.denominator().degree()) for c in result.values()), default=0)
            )
        return result

    def _power(self, node: Node, lines: Mapping[str, Line]) -> Terms:
        base, exponent = node.children[0], self.polynomial(node.children[1], lines)
        if exponent is not None and exponent.degree() < 1 and exponent[0] in ZZ:
            terms = self(base, lines) if exponent[0] >= 0 else self._reciprocal(base, lines)
            return self._raised(terms, abs(int(exponent[0])))
        value = self._value(base, lines)
        if value == -1 and exponent is not None:  # only the exponent modulo 2 counts
            if (modulus := math.lcm(*((c / 2).denominator() for c in exponent.list()[2:]))) > 1:
                raise Split("", modulus)
            exponent = exponent.truncate(2)
        if value is None or isinstance(value, transcendental.Combination) or exponent is None or exponent.degree() > 1:
            raise not_p_recursive(node)
        if not value:
            if self.sign((exponent[1], exponent[0])) < 0:
                raise node.location.refusal("division by zero", Undefined)
            return {}
        ratio, first = (
            Values()(Node("power", None, (Node("number", value), number(e)), node.location), {})
            for e in (exponent[1], exponent[0])
        )
        if ratio not in QQ and ratio ** exponent[1].denominator() in QQ:
            raise Split("", exponent[1].denominator())
        return multiply({Shape(simplest(ratio)): FRACTIONS.one()}, _constant(first))

    def _value(self, node: Node, lines: Mapping[str, Line]) -> Value | None:
        """Return the value of a formula that is constant."""
        parts = []
        for shape, coefficient in self(node, lines).items():
            if shape._replace(algebraic=QQ(1), monomial=ONE) != PLAIN or coefficient not in QQ:
                return None
            parts.append(transcendental.combination({shape.monomial: shape.algebraic * QQ(coefficient)}))
        total = sum(parts, QQ(0))
        return total if isinstance(total, transcendental.Combination) else simplest(total)

    def gamma(self, line: Line, sign: int, node: Node) -> Terms:
        """Return the Gamma function of a line, or with ``sign == -1`` its reciprocal."""
        slope, intercept = int(line[0]), line[1]
        if intercept in ZZ and self.sign((line[0], intercept - QQ(1) / 2)) < 0:
            if sign < 0:
                return {}
            raise node.location.refusal("the factorial of a negative integer", Pole)
        if not slope:
            value = Values()(call("gamma", number(intercept)), {})
            return _constant(value) if sign > 0 else self.inverse(_constant(value), node)
        steps = intercept.ceil() - 1
        part, shift = intercept - steps, _rising(slope, intercept - steps, int(steps)) ** sign
        if slope > 0:
            return scaled(_gauss(slope, part, sign), shift)
        # Gamma(q - s*m) * Gamma(1 - q + s*m) = (-1)^(s*m) * Gamma(q) * Gamma(1 - q)
        (monomial,) = terms_of(transcendental.gamma(part) * transcendental.gamma(1 - part))
        reflection = {Shape(QQ(-1) ** slope, monomial=monomial**sign): shift}
        return multiply(reflection, _gauss(-slope, 1 - part, -sign))

    def _gamma(self, node: Node, lines: Mapping[str, Line]) -> Terms:
        return self.gamma(self._argument(node, lines), 1, node)

    def _factorial(self, node: Node, lines: Mapping[str, Line]) -> Terms:
        slope, intercept = self._argument(node, lines)
        return self.gamma((slope, intercept + 1), 1, node)

    def _argument(self, node: Node, lines: Mapping[str, Line], position: int = 0) -> Line:
        found = self.polynomial(node.children[position], lines)
        if found is not None and found.degree() > 1:
            raise not_p_recursive(node)
        return self.line(node.children[position], lines)

    def _factorial2(self, node: Node, lines: Mapping[str, Line]) -> Terms:
        slope, intercept = self._argument(node, lines)
        if intercept not in ZZ:
            raise node.location.refusal("the double factorial of a fraction", Undefined)
        if slope % 2:
            raise Split("", 2)
        half = slope / 2, QQ((intercept / 2).ceil())
        powers = {Shape(QQ(2) ** half[0]): FRACTIONS(QQ(2) ** half[1])}
        if intercept % 2:
            return multiply(powers, self._rising((QQ(0), QQ(1) / 2), half, node))
        return multiply(powers, self.gamma((half[0], QQ(half[1] + 1)), 1, node))

    def _rising(self, x: Line, count: Line, node: Node) -> Terms:
        """Return the Pochhammer symbol, which is the limit of a quotient where both Gamma functions have poles."""
        end = x[0] + count[0], x[1] + count[1]
        if x[1] in ZZ and end[1] in ZZ and max(self.sign((y[0], y[1] - QQ(1) / 2)) for y in (x, end)) < 0:
            signs = {Shape(QQ(-1) ** count[0]): FRACTIONS(QQ(-1) ** count[1])}
            return multiply(signs, self._rising((-end[0], 1 - end[1]), count, node))
        try:
            return multiply(self.gamma(end, 1, node), self.gamma(x, -1, node))
        except Pole as pole:
            raise Undefined(*pole.args) from None

    def _short(self, node: Node, lines: Mapping[str, Line], count: Line, step: int) -> Terms | None:
        """Return ``x*(x + step)*...``, for any ``x``, if the ``count`` of factors is a natural number."""
        if count[0] or count[1] not in ZZ or count[1] < 0:
            return None
        limits.DEGREE.check(count[1])
        x, result = self(node.children[0], lines), _linear((0, 1))
        if count[1] > 20 and set(x) == {PLAIN}:
            return scaled(result, math.prod(x[PLAIN] + step * k for k in range(int(count[1]))))
        for k in range(int(count[1])):
            result = multiply(result, add([x, _linear((0, step * k))]))
        return result

    def _pochhammer(self, node: Node, lines: Mapping[str, Line]) -> Terms:
        count = self._argument(node, lines, 1)
        short = self._short(node, lines, count, 1)
        return self._rising(self._argument(node, lines), count, node) if short is None else short

    def _binomial(self, node: Node, lines: Mapping[str, Line]) -> Terms:
        k, half = self._argument(node, lines, 1), QQ(1) / 2
        if (short := self._short(node, lines, k, -1)) is not None:
            return scaled(short, ~ZZ(k[1]).factorial())
        x = self._argument(node, lines)
        if k[1] in ZZ and self.sign((k[0], k[1] + half)) < 0:
            if x[1] in ZZ and self.sign((x[0], x[1] + half)) < 0 < self.sign((x[0] - k[0], x[1] - k[1] + half)):
                raise node.location.refusal(
                    "conventions differ on a binomial coefficient of negative integers", Conventional
                )
            return {}
        return multiply(self._rising((x[0] - k[0], x[1] - k[1] + 1), k, node), self.gamma((k[0], k[1] + 1), -1, node))

    def _floor(self, node: Node, lines: Mapping[str, Line]) -> Terms:
        found = self.polynomial(node.children[0], lines)
        if found is None:
            raise node.location.refusal(
                "floor is supported only of a polynomial with rational coefficients", NotDerived
            )
        if (modulus := (found >> 1).denominator()) > 1:
            raise Split("", modulus)
        return scaled(_linear((0, 1)), found - found[0] + found[0].floor())

    def _sign_of(self, terms: Terms, node: Node) -> int:
        """Return the sign of a rational function for large ``m``."""
        if set(terms) - {PLAIN}:
            raise node.location.refusal("only rational functions can be compared here", NotDerived)
        value = terms.get(PLAIN, FRACTIONS.zero())
        both = value.numerator() * value.denominator()
        if both.degree() == 1:
            self.sign((both[1], both[0]))
        elif both.degree() > 1:  # Fujiwara's bound on the roots
            sizes = (
                abs(c / both.leading_coefficient()).ceil().nth_root(both.degree() - k, True)[0] + 1
                for k, c in enumerate(both.list()[:-1])
            )
            self.start = max(self.start, 2 * int(max(sizes)) + 1)
        return int(both.leading_coefficient().sign())

    def _abs(self, node: Node, lines: Mapping[str, Line]) -> Terms:
        terms = self(node.children[0], lines)
        if len(terms) != 1 or next(iter(terms)).factors or next(iter(terms)).base not in QQ:
            return scaled(terms, self._sign_of(terms, node))
        ((shape, coefficient),) = terms.items()
        if shape.algebraic != 1 or shape.monomial.exponent not in QQ:
            raise node.location.refusal("this absolute value is not supported", NotDerived)
        return {shape._replace(base=abs(shape.base)): coefficient * self._sign_of({PLAIN: coefficient}, node)}

    def _compare(self, node: Node, lines: Mapping[str, Line]) -> tuple[int, list[Terms]]:
        sides = [self(child, lines) for child in node.children]
        return self._sign_of(add([sides[0], scaled(sides[1], -1)]), node), sides

    def _min(self, node: Node, lines: Mapping[str, Line]) -> Terms:
        sign, sides = self._compare(node, lines)
        return sides[sign > 0]

    def _max(self, node: Node, lines: Mapping[str, Line]) -> Terms:
        sign, sides = self._compare(node, lines)
        return sides[sign < 0]

    def _truth(self, node: Node, lines: Mapping[str, Line]) -> Terms:
        relation = node.children[0]
        return _linear((0, int(COMPARISONS[relation.value[0]](self._compare(relation, lines)[0], 0))))

    def _periodic(self, node: Node, lines: Mapping[str, Line]) -> Terms:
        """Expand a circular function of ``pi*(k*m + b)``, or the exponential of ``I`` times that."""
        terms = self(node.children[0], lines)
        if len(terms) != 1:
            raise not_p_recursive(node)
        ((shape, coefficient),) = terms.items()
        unit = shape.algebraic**2 == (-1 if node.value == "exp" else 1)
        if shape._replace(algebraic=QQ(1)) != Shape(monomial=Monomial(pi=QQ(1))) or not unit:
            raise not_p_recursive(node)
        if coefficient.denominator().degree() or (angle := RING(coefficient)).degree() > 1:
            raise not_p_recursive(node)
        if (angle[1] / 2) not in ZZ:
            raise Split("", (angle[1] / 2).denominator())
        argument = product(Node("number", shape.algebraic * angle[0]), Node("pi"))
        return _constant(Values()(Node("call", node.value, (argument,), node.location), {}))

    _cos = _sin = _exp = _periodic


def _linear(line: tuple[Any, Any]) -> Terms:
    return {PLAIN: FRACTIONS(RING([line[1], line[0]]))} if any(line) else {}


def not_p_recursive(node: Node) -> Exception:
    message = "this part is not P-recursive as far as can be told, or has a transcendental base"
    return node.location.refusal(message, UnsupportedError)
