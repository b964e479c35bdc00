"""
Polynomials over ``QQ(x)`` in functions whose derivatives are such polynomials again (Lemma 11.3).

The generators need not be independent. Every rule that is used is true of the functions, so every relation found is.
"""

from __future__ import annotations

from collections.abc import Callable, Iterable, Iterator
from functools import cached_property, reduce
from itertools import count, islice
from typing import Any, NamedTuple

from sage.rings.rational_field import QQ

from .. import limits
from ..arithmetic.balls import Polynomial, Rational, polynomials
from ..errors import UnsupportedError
from ..progress import report
from .curves import Curve
from .dependencies import first_dependency

RING = polynomials(QQ, "z")
MAX_MONOMIALS, MAX_DIMENSION, MAX_ORDER = 400, 48, 24
_MAX_WORK = 1_500_000  # for one linear relation: the cube of the number of elements, times their degree
_SERIAL = count()


class TooLarge(UnsupportedError):
    """
    The computation passes one of the sizes above.

    EXAMPLES::

        sage: from sage_dfasy.operators.differential_algebra import ONE, Generator, TooLarge, total
        sage: primitive = Generator(lambda: ONE)
        sage: try:
        ....:     total(primitive^k for k in range(500))
        ....: except TooLarge as refusal:
        ....:     print(refusal)
        the expanded formula has more than 400 unlike terms
    """


class Generator:
    """
    A function ``g``, with the derivative that ``slope`` returns.

    - An algebraic one has ``g^period = carry``. If the period is 1, it is a radical: its exponents are fractions.
    - A ``unit`` is a nonzero transcendental constant, with any rational exponent.
    - Any other has natural exponents.

    EXAMPLES::

        sage: from sage_dfasy.operators.differential_algebra import ONE, Generator
        sage: primitive = Generator(lambda: ONE)
        sage: (primitive^2).derivative() == primitive^1 * 2
        True
    """

    def __init__(self, slope: Callable[[], Element], period: int = 0, unit: bool = False) -> None:
        self._slope, self.period, self.unit, self.serial = slope, period, unit, next(_SERIAL)
        self.carry = ZERO

    @cached_property
    def slope(self) -> Element:
        return self._slope()

    @cached_property
    def rate(self) -> Element:
        """The logarithmic derivative of a radical."""
        return self.slope * self.carry.inverse() if self.slope else ZERO

    def __pow__(self, exponent: Any) -> Element:
        whole, rest = (QQ(exponent) / self.period).floor() if self.period else 0, QQ(exponent)
        rest -= whole * self.period
        power = Element({Term(((self, rest),) if rest else ()): RING.one()})
        return power * self.carry**whole if whole else power


class Term(NamedTuple):
    """
    Powers of generators, times the series with first coefficient 1 whose logarithmic derivative is ``rate``.

    EXAMPLES::

        sage: from sage_dfasy.operators.differential_algebra import X, Element, RING, Term
        sage: gaussian = Element({Term(rate=X): RING.one()})
        sage: gaussian.derivative() == X * gaussian
        True
    """

    powers: tuple[tuple[Generator, Rational], ...] = ()
    rate: Element | None = None

    def split(self) -> tuple[Term, Term]:
        """Return the algebraic part and the rest."""
        algebraic = tuple(pair for pair in self.powers if pair[0].period)
        return Term(algebraic), Term(tuple(pair for pair in self.powers if not pair[0].period), self.rate)

    def times(self, other: Term) -> tuple[Term, list[Element]]:
        """Return the product as a term and further factors."""
        if self == UNIT or other == UNIT:
            return other if self == UNIT else self, []
        powers, carries = dict(self.powers), []
        for generator, exponent in other.powers:
            powers[generator] = powers.get(generator, 0) + exponent
            if 0 < generator.period <= powers[generator]:
                powers[generator] -= generator.period
                carries.append(generator.carry)
        rate = self.rate + other.rate if self.rate and other.rate else self.rate or other.rate
        ordered = sorted((pair for pair in powers.items() if pair[1]), key=lambda pair: pair[0].serial)
        return Term(tuple(ordered), rate or None), carries

    def inverse(self) -> Term:
        """Invert a term without an algebraic part, formally."""
        return Term(tuple((generator, -exponent) for generator, exponent in self.powers), self.rate and -self.rate)

    def derivative(self) -> Element:
        whole = Element({self: RING.one()})
        parts = [whole * self.rate] if self.rate else []
        for generator, exponent in self.powers:
            if generator.period == 1:
                parts.append(whole * generator.rate * exponent)
            elif generator.slope:
                lowered = tuple((g, e - (g is generator)) for g, e in self.powers if g is not generator or e != 1)
                parts.append(Element({Term(lowered, self.rate): RING(exponent)}) * generator.slope)
        return total(parts)


UNIT = Term()


class Element:
    """
    ``sum(top * term)/bottom``, in lowest terms.

    EXAMPLES::

        sage: from sage_dfasy.operators.differential_algebra import ONE, X, radical
        sage: root = radical(ONE - X*4)^(1/2)
        sage: ((ONE - root) * (ONE + root)).rational()
        (4*z, 1)
    """

    def __init__(self, tops: dict[Term, Polynomial], bottom: Polynomial | None = None) -> None:
        tops, bottom = {term: top for term, top in tops.items() if top}, RING.one() if bottom is None else bottom
        if not bottom.is_one():
            common = reduce(lambda a, b: a.gcd(b) if a.degree() else a, tops.values(), bottom).monic()
            common *= bottom.leading_coefficient()
            tops, bottom = {term: top // common for term, top in tops.items()}, bottom // common
        if len(tops) > MAX_MONOMIALS:
            raise TooLarge(f"the expanded formula has more than {MAX_MONOMIALS} unlike terms")
        self.tops, self.bottom = tops, bottom

    @staticmethod
    def of(value: Any) -> Element:
        return Element({UNIT: RING(value)})

    @cached_property
    def _hash(self) -> int:
        return hash((frozenset(self.tops.items()), self.bottom))

    def __hash__(self) -> int:
        return self._hash

    def __eq__(self, other: object) -> bool:
        return isinstance(other, Element) and self.bottom == other.bottom and self.tops == other.tops

    def __bool__(self) -> bool:
        return bool(self.tops)

    def __add__(self, other: Element) -> Element:
        return total([self, other])

    def __neg__(self) -> Element:
        return self * -1

    def __sub__(self, other: Element) -> Element:
        return self + -other

    def __mul__(self, other: Any) -> Element:
        """Multiply by an element, or by a rational or a polynomial."""
        if not isinstance(other, Element):
            return Element({term: top * other for term, top in self.tops.items()}, self.bottom)
        groups: dict[tuple[Element, ...], dict[Term, Polynomial]] = {}
        for left, p in self.tops.items():
            for right, q in other.tops.items():
                term, carries = left.times(right)
                tops = groups.setdefault(tuple(carries), {})
                tops[term] = tops.get(term, 0) + p * q
        bottom = self.bottom * other.bottom
        return total(reduce(Element.__mul__, carries, Element(tops, bottom)) for carries, tops in groups.items())

    def __pow__(self, exponent: Any) -> Element:
        if exponent <= 1:
            return self if exponent == 1 else self.inverse() ** -exponent if exponent else ONE
        limits.DEGREE.check(exponent * max(p.degree() for p in (self.bottom, *self.tops.values())))
        half = self ** (int(exponent) // 2)
        return half * half * self if int(exponent) % 2 else half * half

    def derivative(self) -> Element:
        common = self.bottom.gcd(self.bottom.derivative())
        scale, rate = self.bottom // common, self.bottom.derivative() // common
        plain = Element({t: p.derivative() * scale - p * rate for t, p in self.tops.items()}, self.bottom * scale)
        return total([plain, *(Element({UNIT: p}, self.bottom) * t.derivative() for t, p in self.tops.items())])

    def rational(self) -> tuple[Polynomial, Polynomial] | None:
        """Return the numerator and the denominator, if there is no generator."""
        return (self.tops.get(UNIT, RING.zero()), self.bottom) if set(self.tops) <= {UNIT} else None

    def groups(self) -> dict[Term, Element]:
        """Return the algebraic coefficient of each transcendental term."""
        found: dict[Term, dict[Term, Polynomial]] = {}
        for term, top in self.tops.items():
            algebraic, rest = term.split()
            found.setdefault(rest, {})[algebraic] = top
        return {rest: Element(tops, self.bottom) for rest, tops in found.items()}

    def is_algebraic(self) -> bool:
        return all(term.split()[1] == UNIT for term in self.tops)

    def is_invertible(self) -> bool:
        """Tell whether this is an algebraic function times a hyperexponential one, and is not plainly zero."""
        rests = {term.split()[1] for term in self.tops}
        return len(rests) == 1 and all(generator.unit for rest in rests for generator, _ in rest.powers)

    def inverse(self) -> Element:
        """Invert an invertible element. The function that it stands for must not be zero (Lemma 11.4)."""
        ((rest, algebraic),) = self.groups().items()
        return algebraic._algebraic_inverse * Element({rest.inverse(): RING.one()})

    def multiples(self) -> dict[Term, Element]:
        """Return this algebraic element times each of the terms that its powers need."""
        products: dict[Term, Element] = {}
        pending = [UNIT]
        for term in pending:
            products[term] = self * Element({term: RING.one()})
            pending += [new for new in products[term].tops if new not in pending]
            if len(pending) > MAX_DIMENSION:
                raise TooLarge(f"the radicals span a field of degree more than {MAX_DIMENSION}")
        return products

    @cached_property
    def _algebraic_inverse(self) -> Element:
        (term, top), *others = self.tops.items()
        if not others and all(generator.period == 1 for generator, _ in term.powers):
            return reduce(Element.__mul__, (g**-e for g, e in term.powers), Element({UNIT: self.bottom}, top))
        products = self.multiples()
        multipliers = relation([*products.values(), ONE])
        if len(multipliers) > len(products):
            return Element(dict(zip(products, multipliers)), -multipliers[-1])
        curve = list(self.equation())  # the generators are dependent, and this is a zero divisor
        while not curve[0]:
            del curve[0]
        if len(curve) < 2:
            raise TooLarge("a divisor vanishes")
        return evaluate(curve[1:], self) * Element({UNIT: -RING.one()}, curve[0])

    def equation(self) -> Curve:
        """Return a polynomial of which this algebraic element is a root."""
        powers = [ONE]

        def further() -> Iterator[Element]:
            for _ in range(len(self.multiples()) + 1):
                yield powers[-1]
                powers.append(powers[-1] * self)

        return relation(further())

    def differential_equation(self) -> tuple[list[Polynomial], Polynomial]:
        """Return polynomials ``q`` and ``right`` such that ``sum(q[i] * D^i(self)) = right``."""
        found = [self]

        def derivatives() -> Iterator[Element]:
            while True:
                report("deriving a differential equation", len(found), MAX_ORDER)
                yield Element({t: p for t, p in found[-1].tops.items() if t != UNIT}, found[-1].bottom)
                found.append(found[-1].derivative())

        rows = relation(islice(derivatives(), MAX_ORDER + 1))
        right = total(element * row for element, row in zip(found, rows)).rational()
        assert right is not None
        return [row * right[1] for row in rows], right[0]


def total(elements: Iterable[Element]) -> Element:
    """
    Return the sum of elements.

    EXAMPLES::

        sage: from sage_dfasy.operators.differential_algebra import ONE, X, total
        sage: total([ONE, X, X]).rational()
        (2*z + 1, 1)
    """
    listed = [element for element in elements if element]
    if len(listed) < 2:
        return listed[0] if listed else ZERO
    bottom = reduce(lambda a, b: a if a == b else a.lcm(b), (element.bottom for element in listed))
    tops: dict[Term, Polynomial] = {}
    for element in listed:
        scale = bottom // element.bottom
        for term, top in element.tops.items():
            tops[term] = tops.get(term, 0) + top * scale
    return Element(tops, bottom)


def relation(elements: Iterable[Element]) -> list[Polynomial]:
    """Return coprime multipliers that combine to zero as few of the first elements as possible."""
    bottoms = []

    def vectors() -> Iterator[dict[Term, Polynomial]]:
        for element in elements:
            bottoms.append(element.bottom)
            if len(bottoms) ** 3 * max((p.degree() for p in element.tops.values()), default=0) > _MAX_WORK:
                raise TooLarge("the differential equation would have too high an order and degree")
            yield element.tops

    multipliers = first_dependency(vectors(), RING)
    if multipliers is None:
        raise TooLarge(f"the differential equation would have an order past the limit of {MAX_ORDER}")
    rows = [m * bottom for m, bottom in zip(multipliers, bottoms)]
    common = reduce(lambda a, b: a.gcd(b), rows)
    return [row // common for row in rows]


def evaluate(coefficients: Iterable[Any], at: Element) -> Element:
    """
    Evaluate a polynomial whose coefficients are elements, polynomials or rationals.

    EXAMPLES::

        sage: from sage_dfasy.operators.differential_algebra import X, evaluate
        sage: evaluate([1, 0, 3], X).rational()
        (3*z^2 + 1, 1)
    """
    result = ZERO
    for c in reversed(list(coefficients)):
        result = result * at + (c if isinstance(c, Element) else Element.of(c))
    return result


def radical(base: Element) -> Generator:
    """
    Return a generator whose powers are those of an algebraic function that is not zero.

    EXAMPLES::

        sage: from sage_dfasy.operators.differential_algebra import X, radical
        sage: surd = radical(X)^(1/2)
        sage: surd * surd == X
        True
    """
    generator = Generator(base.derivative, 1)
    generator.carry = base
    return generator


def root(coefficients: list[Element]) -> Element:
    """
    Return a simple root of a polynomial with algebraic coefficients, of which the last is not zero.

    EXAMPLES::

        sage: from sage_dfasy.operators.differential_algebra import ONE, X, root
        sage: catalan = root([ONE, -ONE, X])
        sage: catalan == ONE + X * catalan * catalan
        True
    """
    scale = -coefficients[-1].inverse()
    if len(coefficients) == 2:
        return coefficients[0] * scale

    def slope() -> Element:
        by_x = evaluate([c.derivative() for c in coefficients], generator**1)
        return by_x and -by_x * evaluate([c * j for j, c in enumerate(coefficients)][1:], generator**1).inverse()

    generator = Generator(slope, len(coefficients) - 1)
    generator.carry = total(c * scale * generator**j for j, c in enumerate(coefficients[:-1]))
    return generator**1


def quotient(top: Element, bottom: Element) -> Element | None:
    """
    Divide by a function that is not zero, or return ``None`` if long division leaves a remainder.

    EXAMPLES::

        sage: from sage_dfasy.operators.differential_algebra import ONE, X, quotient
        sage: quotient(X*X - ONE, X - ONE).rational()
        (z + 1, 1)
    """
    if bottom.is_invertible():
        return top * bottom.inverse()
    weights: dict[Term, int] = {}

    def rank(term: Term) -> Any:  # additive, and all but surely injective
        powers = sum(QQ(1009 + generator.serial) ** 3 * exponent for generator, exponent in term.powers)
        parts = term.rate.tops.items() if term.rate else ()
        rate = sum(p(7919) * weights.setdefault(t, 101 ** len(weights)) for t, p in parts)
        return powers, rate / (term.rate.bottom(7919) or 1) if term.rate else 0

    result, divisors = ZERO, bottom.groups()
    if not divisors:
        return None
    head = max(divisors, key=rank)
    scale = divisors[head].inverse() * Element({head.inverse(): RING.one()})
    for _ in range(MAX_DIMENSION):
        if not top:
            return result
        groups = top.groups()
        first = max(groups, key=rank)
        step = groups[first] * Element({first: RING.one()}) * scale
        if any(e < 0 and not g.unit for term in step.tops for g, e in term.powers):
            return None
        result, top = result + step, top - step * bottom
        if top and rank(min(divisors, key=rank).times(first.times(head.inverse())[0])[0]) < rank(min(groups, key=rank)):
            return None  # the quotient would reach below the dividend
    return None


ZERO, ONE, X = Element({}), Element.of(1), Element.of(RING.gen())
