"""The constants and functions that generating functions are made of. Equal ones share a generator (Lemma 11.5)."""

from __future__ import annotations

from collections.abc import Callable, Hashable, Sequence
from functools import reduce
from typing import Any

from sage.rings.integer_ring import ZZ
from sage.rings.rational_field import QQ

from ..arithmetic.balls import Number, Polynomial, Rational
from ..arithmetic.embeddings import algebraic_numbers, simplest
from ..arithmetic.fields import factor
from ..operators import differential_algebra as algebra
from ..operators.differential_algebra import ONE, RING, ZERO, Element, Generator, Term
from .mixed_series import Symbol

_FACTORED = 2**100  # the largest height of a radicand that is split into primes
_MULTIPLE = 24  # the largest integer part of q for which exp(q*log(v)) becomes a power of v


def product(factors: Any) -> Element:
    return reduce(Element.__mul__, factors, ONE)


class Generators:
    """Each function here is *monic*, with first coefficient 1, or else is fixed by what its method says."""

    def __init__(self) -> None:
        self._known: dict[Hashable, Any] = {}
        self._logarithms: dict[Generator, tuple[Element, Number]] = {}

    def once(self, key: Hashable, make: Callable[[], Any]) -> Any:
        if key not in self._known:
            self._known[key] = make()
        return self._known[key]

    def _radical(self, base: Element, exponent: Rational) -> Element:
        return self.once(("radical", base), lambda: algebra.radical(base)) ** exponent

    def _surd(self, radicand: Any, exponent: Any) -> Element:
        """Return the principal power of a nonzero rational."""
        size = abs(radicand)
        pairs = [*(size.factor() if size.height() < _FACTORED else [(size, 1)]), (-1, int(radicand < 0))]
        return product(self._radical(Element.of(p), e * exponent) for p, e in pairs)

    def number(self, value: Number) -> Element:
        value = simplest(value)
        if value.parent() is QQ:
            return Element.of(value)
        polynomial = value.minpoly()
        if polynomial.degree() == 2:
            middle = -polynomial[1] / 2
            square = middle**2 - polynomial[0]
            sign = 1 if value - middle == algebraic_numbers()(square) ** (QQ(1) / 2) else -1
            return Element.of(middle) + self._surd(square, QQ(1) / 2) * sign
        degree = polynomial.degree()
        size = simplest(abs(value) ** (2 * degree))
        direction: Any = algebraic_numbers()(value / abs(value))
        if size.parent() is QQ and (turn := direction.rational_argument()) is not None:
            return self._surd(size, QQ((1, 2 * degree))) * self._surd(QQ(-1), 2 * turn)
        return self.once(("number", value), lambda: algebra.root([Element.of(c) for c in polynomial.list()]))

    def _constant(self, key: Hashable, exponent: Any, unit: bool = True) -> Element:
        return self.once(key, lambda: Generator(lambda: ZERO, unit=unit)) ** exponent

    def constant(self, coefficients: dict[Symbol, Number]) -> Element:
        """Return a sum of symbols with algebraic coefficients."""
        summands = []
        for (monomial, logarithms), coefficient in coefficients.items():
            exponent = monomial.exponent
            factors = [self.number(coefficient), self._constant("pi", monomial.pi)]
            factors.append(self._constant("e", exponent) if exponent in QQ else self._constant(("e", exponent), 1))
            factors += [self._constant(("gamma", q), e) for q, e in monomial.gammas]
            factors += [self._constant(("log", c), 1, False) for c in logarithms]
            summands.append(product(factors))
        return algebra.total(summands)

    def _rational_power(self, top: Polynomial, bottom: Polynomial, exponent: Rational) -> Element:
        pairs = [(p, sign * e) for sign, side in ((1, top), (-1, bottom)) if side.degree() for p, e in factor(side)]
        return product(self._radical(Element.of(RING(p.list()) / p[p.valuation()]), e * exponent) for p, e in pairs)

    def _algebraic_power(self, base: Element, first: Number, exponent: Rational) -> Element:
        """Return ``(base/first)^exponent``, where ``first`` is the first coefficient of the algebraic ``base``."""
        if exponent in ZZ:
            return (base * self.number(1 / first)) ** exponent
        content = reduce(lambda a, b: a.gcd(b), base.tops.values())
        outer = self._rational_power(content, base.bottom, exponent)
        term, *others = base.tops
        if not others and all(generator.period == 1 for generator, _ in term.powers):
            return outer * product(g ** (e * exponent) for g, e in term.powers if g.slope)
        scale = content[content.valuation()] / base.bottom[base.bottom.valuation()] / first
        inner = Element({term: top // content for term, top in base.tops.items()}) * self.number(scale)
        return outer * self._radical(inner, exponent)

    def power(self, base: Element, first: Number, exponent: Rational) -> Element:
        """Return the monic power of an invertible element, whose first coefficient has the algebraic part ``first``."""
        ((rest, algebraic),) = base.groups().items()
        hyperexponential = Element({Term((), rest.rate and rest.rate * exponent): RING.one()})
        return hyperexponential * self._algebraic_power(algebraic, first, exponent)

    def primitive(self, slope: Element) -> Element:
        """Return the primitive without a constant term."""
        if (fraction := slope.rational()) and fraction[1].is_one():
            return Element.of(fraction[0].integral())
        return self.once(("primitive", slope), lambda: Generator(lambda: slope)) ** 1

    def logarithm(self, argument: Element, first: Number) -> Element:
        """Return the logarithm of an invertible element that is made monic. ``first`` is as for ``power``."""
        ((rest, algebraic),) = argument.groups().items()
        slope = algebraic.derivative() * algebraic.inverse()
        result = self.primitive(slope)
        for term in result.tops:
            self._logarithms |= {generator: (algebraic, first) for generator, _ in term.powers}
        return result + self.primitive(rest.rate or ZERO)

    def exponential(self, argument: Element) -> Element | None:
        """Return the monic multiple of the exponential, or ``None`` if the argument's derivative is not algebraic."""
        result = ONE
        for generator, (base, first) in self._logarithms.items():
            multiple = argument.tops.get(Term(((generator, QQ(1)),)), RING.zero())
            ratio, remainder = multiple.quo_rem(argument.bottom)
            if not remainder and ratio.degree() == 0 and abs(ratio[0]) < _MULTIPLE:
                result *= self._algebraic_power(base, first, ratio[0])
                argument -= generator**1 * ratio
        rate = argument.derivative()
        return result * Element({Term((), rate or None): RING.one()}) if rate.is_algebraic() else None

    def solution(self, coefficients: Sequence[Element], right: Element, scale: Element = ONE) -> Element | None:
        """
        Return a function ``y`` with ``sum(coefficients[j] * E^j(y)) = right``, where ``D = scale*E``.

        The last coefficient must not be zero. Return ``None`` if the equation cannot be divided by it.
        """
        *lower, leading = coefficients
        divided = [algebra.quotient(element, leading) for element in (*lower, right)]
        known = [element for element in divided if element is not None]
        if len(known) < len(divided) or not all(element.is_algebraic() for element in known[:-1]):
            return None
        chain: list[Element] = []
        for j in range(len(lower)):
            chain.append(Generator(lambda j=j: scale * chain[j + 1]) ** 1)  # type: ignore[misc]
        chain.append(known[-1] - algebra.total(c * y for c, y in zip(known, chain)))
        return chain[0]

    def series_at(self, columns: Sequence[Polynomial], right: Polynomial, argument: Element) -> Element:
        """Return ``S`` with ``sum(z^i * columns[i](z*D)) S = right(z)``, at a nonconstant algebraic function."""
        rows = [[column[j] for column in columns] for j in range(max(column.degree() for column in columns) + 1)]
        *coefficients, side = (algebra.evaluate(row, argument) for row in (*rows, right.list()))
        found = self.solution(coefficients, side, argument.derivative() * argument.inverse())
        assert found is not None
        return found
