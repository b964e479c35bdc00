"""Finite sums of monomials with exact coefficients, and one explicit error term (Lemma 15.2)."""

from __future__ import annotations

from collections.abc import Iterable
from functools import cached_property, cmp_to_key
from typing import Any

from sage.rings.rational_field import QQ

from ..arithmetic.balls import Bounds, Rational, RealBall, is_finite, magnitude
from ..errors import PrecisionError, UnsupportedError
from ..exact.identities import is_zero
from ..exact.numbers import ONE, ZERO, ExactNumber, total
from .monomials import Monomial, Monomials

Error = tuple[RealBall, Monomial]  # a constant, and a positive monomial

_MOST_TERMS = 1500
_BITS = 96  # for the size of a coefficient, whose summands may cancel


class TooShallow(UnsupportedError):
    """
    All the terms that were computed cancel.

    EXAMPLES::

        sage: from sage_dfasy.series.transseries import TransseriesRing
        sage: TransseriesRing(10, 3)(1).as_error().leading()
        Traceback (most recent call last):
        ...
        TooShallow: all the terms that were computed cancel
    """


class Oscillating(UnsupportedError):
    """
    No term outweighs the others.

    EXAMPLES::

        sage: from sage_dfasy.series.functions import I, TransseriesRing, exp, log
        sage: ring = TransseriesRing(10, 2); log(exp(ring.variable * ring(I)))
        Traceback (most recent call last):
        ...
        Oscillating: the logarithm or a power is taken of an oscillating term
    """


class Unsettled(PrecisionError):
    """
    A coefficient agrees with zero to many digits, but is not proved zero.

    EXAMPLES::

        sage: from sage_dfasy.series.transseries import ExactNumber, TransseriesRing
        sage: TransseriesRing(10, 2)(ExactNumber.unknown(lambda prec: 0, True)).cleaned()
        Traceback (most recent call last):
        ...
        Unsettled: two constants agree to many digits, but are not proved equal
    """

    def __init__(self, coefficient: ExactNumber) -> None:
        super().__init__("two constants agree to many digits, but are not proved equal")
        self.coefficient = coefficient


class TransseriesRing(Monomials):
    """
    Functions of ``n >= start``: of the integers that are ``residue`` modulo ``modulus``, or else of the reals.

    Infinite series are cut ``depth`` powers of ``n`` after their first term. With ``stirling``, so is that of ``n!``.

    EXAMPLES::

        sage: from sage_dfasy.series.transseries import TransseriesRing
        sage: ring = TransseriesRing(10, 3)
        sage: [(monomial.power, c) for monomial, c in ((ring.variable + ring(1)) * ring.variable).ordered]
        [(2, 1), (1, 1)]
    """

    def __init__(
        self,
        start: int,
        depth: int,
        modulus: int | None = None,
        residue: int = 0,
        stirling: bool = False,
        log_constant: ExactNumber = ZERO,
    ) -> None:
        super().__init__(start, log_constant)
        self.depth, self.modulus, self.residue, self.stirling = depth, modulus, residue, stirling
        self.by_size = cmp_to_key(self.compare)
        self.variable = self.monomial(1)

    def __call__(self, value: Any) -> Transseries:
        value = ExactNumber.of(value)
        return Transseries(self, {self.one: value} if value else {})

    def monomial(self, power: Rational | int = 0, log: Rational | int = 0, loglog: int = 0) -> Transseries:
        return Transseries(self, {Monomial(self.one.rate, QQ(power), QQ(log), QQ(loglog)): ONE})

    def collect(self, terms: Iterable[tuple[Monomial, ExactNumber]], errors: Iterable[Error]) -> Transseries:
        """Add terms and errors. The largest error absorbs all that is smaller."""
        errors = list(errors)
        groups: dict[Monomial, list[ExactNumber]] = {}
        order = max((monomial for _, monomial in errors), key=self.by_size, default=None)
        for monomial, coefficient in terms:
            groups.setdefault(monomial, []).append(coefficient)
        sums = {m: c for m, group in groups.items() if (c := total(group) if len(group) > 1 else group[0])}
        if order is not None:
            errors += [(size_of(sums.pop(m)), m) for m in list(sums) if self.compare(m, order) < 0]
        if len(sums) > _MOST_TERMS:
            raise UnsupportedError(f"the expansion has more than {_MOST_TERMS} terms")
        if order is None:
            return Transseries(self, sums)
        constant = magnitude(sum((c * self.supremum(monomial, order) for c, monomial in errors), Bounds.zero()))
        if not is_finite(constant):
            raise PrecisionError("an error term could not be bounded")
        return Transseries(self, sums, (constant, order))


def size_of(coefficient: ExactNumber) -> RealBall:
    """
    Bound the absolute value of a coefficient.

    EXAMPLES::

        sage: from sage_dfasy.series.transseries import size_of, ONE
        sage: size_of(-ONE).mid()
        1.00000000000000
    """
    return magnitude(coefficient.ball(_BITS))


class Transseries:
    """
    A function within ``error`` of the sum of ``terms``, for all ``n`` of the ring. No term is below the error.

    EXAMPLES::

        sage: from sage_dfasy.series.transseries import TransseriesRing
        sage: ring = TransseriesRing(10, 3)
        sage: f = ring(1) + ring.monomial(-1).as_error()  # within 1/n of 1
        sage: constant, order = (f * f).error
        sage: constant.mid().n(digits=3), order.power
        (2.10, -1)
    """

    def __init__(self, ring: TransseriesRing, terms: dict[Monomial, ExactNumber], error: Error | None = None) -> None:
        self.ring, self.terms, self.error = ring, terms, error

    @cached_property
    def ordered(self) -> list[tuple[Monomial, ExactNumber]]:
        """The terms, largest first."""
        return sorted(self.terms.items(), key=lambda term: self.ring.by_size(term[0]), reverse=True)

    @cached_property
    def size(self) -> Error | None:
        """A bound on the absolute value, unless that is zero."""
        return self.ring.collect((), [*((size_of(c), m.modulus) for m, c in self.terms.items()), *self._errors]).error

    @property
    def constant(self) -> ExactNumber | None:
        """The value, if the function is written as a constant."""
        is_constant = self.error is None and set(self.terms) <= {self.ring.one}
        return self.terms.get(self.ring.one, ZERO) if is_constant else None

    @property
    def _errors(self) -> list[Error]:
        return [] if self.error is None else [self.error]

    def as_error(self, factor: RealBall | int = 1) -> Transseries:
        """Return an enclosure of all the functions that are at most ``factor`` times this one in absolute value."""
        return Transseries(self.ring, {}, self.size and (magnitude(self.size[0] * factor), self.size[1]))

    def __add__(self, other: Transseries) -> Transseries:
        return self.ring.collect([*self.terms.items(), *other.terms.items()], self._errors + other._errors)

    def __neg__(self) -> Transseries:
        return Transseries(self.ring, {m: -c for m, c in self.terms.items()}, self.error)

    def __sub__(self, other: Transseries) -> Transseries:
        return self + -other

    def __mul__(self, other: Transseries) -> Transseries:
        return self.times(other)

    def times(self, other: Transseries, cut: Monomial | None = None) -> Transseries:
        """Multiply. The terms below ``cut`` go into the error."""
        ring, terms = self.ring, []
        known = Transseries(ring, self.terms).size if other.error else None
        pairs = [(self.error, other.size if self.error else None), (known, other.error)]
        errors = [(a[0] * b[0], ring.times(a[1], b[1])) for a, b in pairs if a and b]
        order = max([*(m for _, m in errors), *filter(None, [cut])], key=ring.by_size, default=None)
        for left, a in self.terms.items():
            for right, b in other.terms.items():
                monomial = ring.times(left, right)
                if order is not None and ring.compare(monomial, order) < 0:
                    errors.append((size_of(a) * size_of(b), monomial.modulus))
                else:
                    terms.append((monomial, a * b))
        return ring.collect(terms, errors)

    def cleaned(self) -> Transseries:
        """Drop the largest terms as long as they are proved zero. Raise ``Unsettled`` if only balls say so."""
        terms, top = dict(self.terms), None
        for monomial, coefficient in self.ordered:
            if top is not None and self.ring.compare(monomial, top) < 0:
                break
            if is_zero(coefficient):
                del terms[monomial]
            elif not all(coefficient.ball(prec).contains_zero() for prec in (_BITS, 256)):
                top = monomial
        doubtful = [m for m in terms if top is None or self.ring.compare(m, top) > 0]
        if doubtful:
            raise Unsettled(terms[max(doubtful, key=self.ring.by_size)])
        return self if len(terms) == len(self.terms) else Transseries(self.ring, terms, self.error)

    def is_all_error(self) -> bool:
        """Tell whether there is an error, and no term exceeds it."""
        error = self.error
        return error is not None and all(self.ring.compare(m, error[1]) <= 0 for m in self.cleaned().terms)

    def leading(self) -> tuple[Monomial, ExactNumber, Transseries]:
        """Return ``m``, ``c`` and ``e`` such that this is ``c*m*(1 + e)``, where ``c*m`` is the largest term."""
        ring, series = self.ring, self.cleaned()
        if not series.terms:
            raise TooShallow("all the terms that were computed cancel") if self.error else ZeroDivisionError("zero")
        top = series.ordered[0][0]
        rivals = [term for term in series.ordered if ring.compare(term[0], top) == 0]
        monomial, coefficient = max(rivals, key=lambda term: size_of(term[1]).mid())
        rest = Transseries(ring, {m: c for m, c in series.terms.items() if m != monomial}, self.error)
        return monomial, coefficient, rest * Transseries(ring, {ring.times(ring.one, monomial, -1): 1 / coefficient})

    def limit(self) -> ExactNumber | None:
        """Return the limit if the expansion shows that there is one."""
        ring = self.ring
        if self.error is not None and ring.compare(self.error[1], ring.one) >= 0:
            raise TooShallow("the expansion is too short to show a limit")
        large = [c for m, c in self.terms.items() if m != ring.one and ring.compare(m, ring.one) >= 0]
        return self.terms.get(ring.one, ZERO) if all(map(is_zero, large)) else None
