"""
The monomials of transseries, and their order (Lemma 15.1).

They are wider than growths: a rate such as ``e^n`` or ``n^pi`` has any exact constants, and logarithms have any power.
"""

from __future__ import annotations

from functools import partial
from typing import Any, NamedTuple

from sage.rings.rational_field import QQ

from ..arithmetic.balls import Bounds, Rational, RealBall
from ..errors import UnsupportedError
from ..exact.elementary import parts
from ..exact.identities import is_zero, sign
from ..exact.numbers import ZERO, ExactNumber
from .ratios import LOG_FACTORIAL, LOG_N, Ratio, Summand, enclosed_summand, stretch_functions

# A rate is the exponential of a combination of these: n^e for 0 < e <= 1, under the key e, and the following.
FACTORIAL, SUPERLINEAR, LOGARITHM = QQ(3), QQ(2), QQ(0)  # log(n!), n*log(n), log(n)
_NOUGHT = QQ(0)


class Rate:
    """``exp(sum(c * f(n)))``, with ``c`` under the key of ``f``. A ``Monomials`` makes one object of equal rates."""

    def __init__(self, coefficients: dict[Rational, ExactNumber]) -> None:
        self.coefficients = coefficients
        self.modulus = self


class Monomial(NamedTuple):
    """
    ``rate(n) * n^power * L^log * log(L)^loglog``, where ``L`` is ``log(n)`` plus the constant of the ring.

    EXAMPLES::

        sage: from sage_dfasy.series.monomials import Monomial, Monomials
        sage: Monomial(Monomials(10).one.rate, power=-1).oscillates
        False
    """

    rate: Rate
    power: Rational = _NOUGHT
    log: Rational = _NOUGHT
    loglog: Rational = _NOUGHT

    @property
    def modulus(self) -> Monomial:
        return self if self.rate.modulus is self.rate else Monomial(self.rate.modulus, *self[1:])

    @property
    def oscillates(self) -> bool:
        return self.rate.modulus is not self.rate


class TooEarly(UnsupportedError):
    """
    A bound needs a later start, which is at least ``start``.

    EXAMPLES::

        sage: from sage_dfasy.series.monomials import Monomials
        sage: Monomials(2)
        Traceback (most recent call last):
        ...
        TooEarly: the start is too early for logarithms
    """

    def __init__(self, message: str, start: int = 0) -> None:
        super().__init__(message)
        self.start = start


class _Quotient(Ratio):
    """A quotient of monomials. Its summands are ordered as Lemma 3.1 needs."""

    def __init__(self, summands: list[Summand]) -> None:
        self._summands = summands


def _real(number: ExactNumber, prec: int) -> RealBall:
    return number.ball(prec).real()


class Monomials:
    """
    The group of monomials, as functions of a real ``n >= start``. ``log(start) + log_constant`` must exceed 1.

    EXAMPLES::

        sage: from sage_dfasy.series.monomials import Monomials
        sage: group = Monomials(10)
        sage: small = group.one._replace(power=QQ(-1), log=QQ(1))  # log(n)/n
        sage: group.compare(small, group.one), group.supremum(small, group.one).mid().n(digits=3)
        (-1, 0.230)
    """

    def __init__(self, start: int, log_constant: ExactNumber = ZERO) -> None:
        self.start, self.log_constant = start, log_constant
        if not Bounds(start).log() + log_constant.ball(53).real() > 1:
            raise TooEarly("the start is too early for logarithms")
        self._rates: dict[frozenset[Any], Rate] = {}
        self._products: dict[tuple[Rate, Rate, Rational], Rate] = {}
        self._signs: dict[tuple[Rate, Rational], int] = {}
        self._suprema: dict[tuple[Monomial, int], RealBall] = {}
        self.one = Monomial(self.rate({}))

    def require(self, start: int) -> None:
        """Refuse to go on with a fact that only holds from a later index."""
        if start > self.start:
            raise TooEarly("a formula does not hold yet", start)

    def rate(self, coefficients: dict[Rational, ExactNumber]) -> Rate:
        key = frozenset(coefficients.items())
        if key not in self._rates:
            own = {k: c for k, c in coefficients.items() if not is_zero(c)}
            known = (rate for rate in dict.fromkeys(self._rates.values()) if rate.coefficients.keys() == own.keys())
            same = next((r for r in known if all(is_zero(c - r.coefficients[k]) for k, c in own.items())), None)
            self._rates[key] = rate = same or Rate(own)
            if same is None and not all(c.ball(64).imag().is_zero() for c in own.values()):
                rate.modulus = self.rate({k: parts(c)[0] for k, c in own.items()})
        return self._rates[key]

    def times(self, first: Monomial, second: Monomial, exponent: Rational | int = 1) -> Monomial:
        """Return ``first * second^exponent``."""
        rate = first.rate
        if second.rate.coefficients:
            key = first.rate, second.rate, QQ(exponent)
            if key not in self._products:
                ours, theirs = first.rate.coefficients, second.rate.coefficients
                sums = {k: ours.get(k, ZERO) + theirs.get(k, ZERO) * exponent for k in {*ours, *theirs}}
                self._products[key] = self.rate(sums)
            rate = self._products[key]
        if exponent == 1:
            return Monomial(rate, first[1] + second[1], first[2] + second[2], first[3] + second[3])
        return Monomial(rate, *(x + y * exponent for x, y in zip(first[1:], second[1:])))

    def compare(self, first: Monomial, second: Monomial) -> int:
        """Compare the absolute values for large ``n``: return -1, 0 or 1."""
        skipped = 1
        if first.rate.modulus is not second.rate.modulus:
            rate, gap, *_ = self.times(first.modulus, second.modulus, -1)
            if (rate, gap) not in self._signs:
                own = {**rate.coefficients, LOGARITHM: rate.coefficients.get(LOGARITHM, ZERO) + gap}
                self._signs[rate, gap] = next(filter(None, (sign(own[k]) for k in sorted(own, reverse=True))), 0)
            if self._signs[rate, gap]:
                return self._signs[rate, gap]
            skipped = 2
        ours, theirs = first[skipped:], second[skipped:]
        return (ours > theirs) - (ours < theirs)

    def ratio(self, monomial: Monomial, reference: Monomial) -> Ratio:
        """Return the absolute value of the quotient, as a function."""
        rate, power, log, loglog = self.times(monomial.modulus, reference.modulus, -1)
        own = {**rate.coefficients, LOGARITHM: rate.coefficients.get(LOGARITHM, ZERO) + power}
        if FACTORIAL in own and SUPERLINEAR in own:
            raise AssertionError("a factorial is compared with Stirling's form")

        def shifted(n: RealBall) -> RealBall:
            return n.log() + self.log_constant.ball(n.parent().precision()).real()

        functions = {FACTORIAL: LOG_FACTORIAL, SUPERLINEAR: (lambda n: n * n.log(), lambda n: n * (n.log() + 1))}
        functions[LOGARITHM] = LOG_N
        summands: list[Any] = [(own[k], *(functions.get(k) or stretch_functions(k))) for k in sorted(own, reverse=True)]
        summands.append((ExactNumber.of(log), lambda n: shifted(n).log(), lambda n: ~shifted(n)))
        summands.append(
            (ExactNumber.of(loglog), lambda n: shifted(n).log().log(), lambda n: ~(shifted(n) * shifted(n).log()))
        )
        return _Quotient([enclosed_summand(partial(_real, c), f, slope) for c, f, slope in summands if sign(c)])

    def supremum(self, monomial: Monomial, reference: Monomial, start: int | None = None) -> RealBall:
        """Bound ``abs(monomial/reference)`` from ``start`` on. The reference must be no smaller."""
        key = self.times(monomial.modulus, reference.modulus, -1), self.start if start is None else start
        if key not in self._suprema:
            self._suprema[key] = self.ratio(key[0], self.one).bound_from(key[1], Bounds.one())
        return self._suprema[key]
