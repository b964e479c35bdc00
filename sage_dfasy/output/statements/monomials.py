"""The shortest way to write a constant times a growth."""

from __future__ import annotations

from collections.abc import Iterator, Sequence

from sage.rings.rational_field import QQ

from ...arithmetic.algebraic import Algebraic
from ...arithmetic.balls import Rational
from ...arithmetic.guesses import SMALL_DEGREE, rational_real_part
from ...constants.atoms import Exponential, Root, Whole
from ...constants.conversion import exact_number
from ...constants.products import Product
from ...constants.radicals import by_radicals, with_units
from ...exact.elementary import parts
from ...exact.numbers import ZERO, ExactNumber
from ...series.growth import Growth
from ..closed_forms import radical
from ..formulas import NOUGHT, UNIT, E, Formula, call, factorial, multiple, power, product, rational, total
from ..text import to_text
from .names import Names

Fraction = tuple[list[Formula], list[Formula]]

_SHIFTS = [sign * QQ(k) / 2 for k in (2, 1, 3, 4, 5, 6) for sign in (1, -1)]


def _length(formula: Formula) -> int:
    return len(to_text(formula).replace(" ", ""))


def _divisors(exponentials: list[Formula], others: list[Formula]) -> list[Formula]:
    """Write ``n*2^n``, but ``2^n*n^(3/2)``."""
    is_whole = all(not x.parts or (x.kind == "power" and x.parts[1].kind == "number") for x in others)
    return [*others, *exponentials] if is_whole else [*exponentials, *others]


class MonomialWriter:
    """Writes products in the variable ``index``."""

    def __init__(self, names: Names, index: Formula) -> None:
        self.names, self.index = names, index

    def times(self, constant: ExactNumber, *factors: Formula) -> Formula:
        """Write a multiple of some factors as one fraction."""
        above, below = self.names.fraction(self.names.spelled(constant))
        return product(self.names.merged([*above, *factors]), self.names.merged(below)) if constant else NOUGHT

    def real_part(self, number: Algebraic) -> ExactNumber:
        value = None if number.is_real() else rational_real_part(number)
        return parts(exact_number(number))[0] if value is None else ExactNumber.of(value)

    def __call__(
        self,
        constant: ExactNumber,
        growth: Growth,
        front: Sequence[Formula] = (),
        back: Sequence[Formula] = (),
        is_modulus: bool = False,
    ) -> Formula:
        """Write ``front * constant * growth * back``, or the same with the modulus of the growth."""
        base = self._base(growth.base, is_modulus)  # first, so that the constant may be written in its powers
        number = self.real_part if is_modulus else exact_number
        spelled = self.names.spelled(constant)
        summands = [self.times(number(c), power(self.index, e)) for c, e in growth.stretch]
        if total(summands) != NOUGHT or growth.stirling:
            own = [(atom, e) for atom, e in spelled.factors if isinstance(atom, Exponential)]
            spelled *= Product.of((atom, -e) for atom, e in own)
            shift = sum((exact_number(atom.argument) * e for atom, e in own), ZERO)
            summands += self.names.summands(shift)
        candidates = []
        for rest, (up, down), is_merged in self._exponentials(spelled, *base):
            # A merger is worth a few characters, unless it leaves the same numbers in the constant.
            left = {atom for atom, _ in rest.factors} & {atom for atom, _ in (base[1] or Product()).factors}
            above, below = self.names.fraction(rest)
            for first, high, low in self._powers(growth, number(growth.power), summands):
                top = [*above[:1], *front, *above[1:], *first, *up, *high, *back]
                whole = product(self.names.merged(top), self.names.merged([*below, *_divisors(down, low)]))
                candidates.append((_length(whole) + (9 * len(left) - 3) * is_merged, whole))
        if growth == Growth() and all(x == UNIT for x in (*front, *back)):
            whole = total(self.names.summands(constant))
            candidates.append((_length(whole), whole))
        return min(candidates, key=lambda pair: pair[0])[1]

    def _base(self, base: Algebraic, is_modulus: bool) -> tuple[list[Formula], Product | None]:
        """Return the spellings of a base, and its factors if it is real."""
        inner = base._modulus_of or base
        if (is_modulus or inner is not base) and not inner.is_real():
            if inner.minpoly.degree() > SMALL_DEGREE and inner.turn() is None:
                return [call("abs", self.names.number(exact_number(inner)))], None
            whole = by_radicals(inner.modulus())
            if inner.turn() is None and any(isinstance(atom, Root) for atom, _ in whole.factors):
                return [call("abs", self.names.number(exact_number(inner)))], None
        base = base.modulus() if is_modulus else base
        factors = by_radicals(base)
        spellings = [*filter(None, [radical(base)]), self.names.product(factors)]
        return spellings, factors if base.is_real() and not any(atom.rank > 1 for atom, _ in factors.factors) else None

    def _exponentials(
        self, constant: Product, spellings: list[Formula], base: Product | None
    ) -> Iterator[tuple[Product, Fraction, bool]]:
        """Yield ways to write ``base^n``, each with what it leaves of the constant, and whether it took any."""

        def raised(written: Formula, shift: Rational) -> Fraction:
            exponent = total([self.index, rational(shift)])
            if written.rational is not None and written.rational.numerator() == 1:
                return [], [power(rational(1 / written.rational), exponent)]
            return [power(written, exponent)], []

        for own in dict.fromkeys([constant, with_units(constant)]):
            yield from ((own, raised(written, QQ(0)), False) for written in spellings)
        if base is None or not base.factors:
            return
        sign, size = [power(-UNIT, self.index)] * bool(base.turn), Product.of(base.factors)
        for own, factors in dict.fromkeys([(constant, size), (with_units(constant), with_units(size))]):
            written = min(map(abs, spellings), key=_length) if not base.turn else self.names.product(size)
            is_shared = bool({atom for atom, _ in own.factors} & {atom for atom, _ in factors.factors})
            for shift in _SHIFTS if is_shared else ():
                up, down = raised(written, shift)
                yield own * factors**-shift, ([*sign, *up], down), True
            exponents, up, down = dict(own.factors), list(sign), []
            for atom, e in sorted(
                factors.factors, key=lambda pair: pair[0].value if isinstance(pair[0], Whole) else 10**99
            ):
                side, direction = (up, 1) if e > 0 else (down, -1)
                exponent = total([multiple(abs(e), self.index), rational(exponents.get(atom, 0) * direction)])
                side.append(power(self.names.atom(atom), exponent))
            yield (
                own * Product.of((atom, -exponents.get(atom, 0)) for atom, _ in factors.factors),
                (up, down),
                is_shared,
            )

    def _powers(
        self, growth: Growth, exponent: ExactNumber, summands: list[Formula]
    ) -> Iterator[tuple[list[Formula], list[Formula], list[Formula]]]:
        """Yield the factors before the base, those after it, and the divisors."""
        n, size, value = self.index, growth.factorial, exponent.rational
        high: list[Formula] = []
        low: list[Formula] = []
        for base, e in ((n, value), (call("log", n), growth.log)):
            if e is None:
                high.append(power(n, total(self.names.summands(exponent))))
            else:
                (high if e > 0 else low).append(power(base, abs(QQ(e))))

        def exponential(terms: list[Formula]) -> list[Formula]:
            return [call("exp", total(terms))] if total(terms) != NOUGHT else []

        if not growth.stirling or not size:
            whole, is_first = power(factorial(n), abs(size)), value is not None and value.is_integer() and value > 0
            first, high = (high[:1], high[1:]) if is_first else ([], high)
            yield [*first, *[whole] * (size > 0)], [*exponential(summands), *high], low + [whole] * (size < 0)
            return
        quotient = product([n], [E]) if size > 0 else product([E], [n])
        ordered = [x for x in high if x.kind == "call"], [x for x in high if x.kind != "call"]
        yield [], [*ordered[0], power(quotient, multiple(abs(size), n)), *ordered[1], *exponential(summands)], low
        merged = total([multiple(abs(size), n), *self.names.summands(exponent * size.sign())])
        varying = len(growth.stretch)
        argument = [*summands[:varying], multiple(-size, n), *summands[varying:]]
        logarithm = [power(call("log", n), growth.log)]
        if size > 0:
            yield [], [power(n, merged), *exponential(argument), *logarithm], []
        else:
            yield [], [*exponential(argument), *logarithm], [power(n, merged)]
