"""The first terms of a transseries and a bound for the rest, in the notation of theorems."""

from __future__ import annotations

from typing import NamedTuple

from sage.rings.rational_field import QQ

from ...arithmetic import decimals
from ...arithmetic.balls import Bounds
from ...exact import elementary
from ...exact.numbers import ONE, ZERO, ExactNumber
from ...series.monomials import FACTORIAL, LOGARITHM, SUPERLINEAR, Monomial
from ...series.transseries import Transseries, TransseriesRing, size_of
from ..formulas import UNIT, E, Formula, N, call, decimal, factorial, power, product, total
from .monomials import MonomialWriter

_MOST_SHOWN = 4
_BOUND_DIGITS = 3
_LONGEST_CONSTANT = 12  # summands


class Abridged(NamedTuple):
    """A function is within ``bound`` of ``terms``. With ``prevails``, that shows it to have the sign of the first."""

    terms: Formula
    bound: Formula | None
    prevails: bool


class TransseriesWriter(MonomialWriter):
    """Writes exact multiples of monomials. A constant with an unknown in it gets a letter."""

    def _is_short(self, number: ExactNumber) -> bool:
        return not number.unknowns() and len(number.terms) <= _LONGEST_CONSTANT

    def constant(self, number: ExactNumber) -> Formula:
        if not self._is_short(number):
            return self.names.letter_for(number)
        return total(self.names.summands(number))

    def _factors(self, ring: TransseriesRing, monomial: Monomial) -> list[tuple[Formula, int]]:
        """Return the factors, each with 1 if it multiplies and -1 if it divides."""

        def raised(base: Formula, exponent: ExactNumber, *others: Formula) -> tuple[Formula, int]:
            side = -1 if exponent.ball(53).real() < 0 else 1
            size = exponent * side
            is_plain = size.rational is not None and not others
            return power(base, size.rational if is_plain else self.term(size, *others)), side  # type: ignore[arg-type]

        rate, factors = monomial.rate.coefficients, []
        if FACTORIAL in rate:
            factors.append(raised(factorial(N), rate[FACTORIAL]))
        size, linear = rate.get(SUPERLINEAR, ZERO), rate.get(QQ(1), ZERO)
        if size:
            factors.append(raised(product([N], [E]), size, N))
        if base := (linear + size) and elementary.exp(linear + size):
            is_small = base.ball(53).real() < 1
            factors.append((power(self.constant(1 / base if is_small else base), N), -1 if is_small else 1))
        stretch = [self.term(rate[e], power(N, e)) for e in sorted(rate, reverse=True) if 0 < e < 1]
        factors += [(call("exp", total(stretch)), 1)] if stretch else []
        logarithm = total(
            [
                call("log", N),
                *(
                    self.names.summands(ring.log_constant)
                    if self._is_short(ring.log_constant)
                    else [self.constant(ring.log_constant)]
                ),
            ]
        )
        exponents = (
            rate.get(LOGARITHM, ZERO) + monomial.power,
            ExactNumber.of(monomial.log),
            ExactNumber.of(monomial.loglog),
        )
        return factors + [raised(base, e) for base, e in zip((N, logarithm, call("log", logarithm)), exponents) if e]

    def term(self, number: ExactNumber, *factors: Formula, below: tuple[Formula, ...] = ()) -> Formula:
        """Write a multiple of some factors as one fraction."""
        if not self._is_short(number):
            return product([self.constant(number), *factors], below)
        top, bottom = self.names.fraction(self.names.spelled(number))
        return product(self.names.merged([*top, *factors]), self.names.merged([*bottom, *below]))

    def monomial(
        self, ring: TransseriesRing, monomial: Monomial, number: ExactNumber, front: Formula = UNIT
    ) -> Formula:
        """Write a multiple of a monomial that does not oscillate."""
        factors = self._factors(ring, monomial)
        above, below = ([factor for factor, own in factors if own == side] for side in (1, -1))
        return self.term(number, front, *above, below=tuple(below))

    def abridged(self, series: Transseries, start: int) -> Abridged:
        """Write one term if that shows the sign from ``start`` on, and otherwise a few (Lemma 15.2)."""
        ring, steady = series.ring, [term for term in series.ordered if not term[0].oscillates]
        for count in (1, _MOST_SHOWN):
            shown = [(m, c) for m, c in steady[:count] if not c.ball(96).contains_zero()]
            rest = [(size_of(c), m.modulus) for m, c in series.terms.items() if (m, c) not in shown]
            rest += [series.error] if series.error else []
            order = max((monomial for _, monomial in rest), key=ring.by_size, default=None)
            if order is None:
                bound, prevails = None, len(shown) == 1
            else:
                bound = decimals.upper_decimal(
                    sum((c * ring.supremum(m, order, start) for c, m in rest), Bounds.zero()), _BOUND_DIGITS
                )
                prevails = (
                    len(shown) == 1
                    and ring.compare(order, shown[0][0]) <= 0
                    and ring.ratio(order, shown[0][0]).decreases_from(start)
                    and decimals.read_decimal(bound, 53) * ring.supremum(order, shown[0][0], start)
                    < Bounds(abs(shown[0][1].ball(96)))
                )
            if prevails:
                break
        terms = total(self.monomial(ring, monomial, c) for monomial, c in shown)
        return Abridged(terms, order and bound and self.monomial(ring, order, ONE, decimal(bound)) or None, prevails)
