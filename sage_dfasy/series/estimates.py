"""What a method hands over: long series with ball coefficients, and a crude bound on the rest."""

from __future__ import annotations

from collections.abc import Callable, Iterable, Iterator
from dataclasses import dataclass, field, replace
from functools import cached_property

from sage.rings.rational_field import QQ

from ..arithmetic import decimals
from ..arithmetic.balls import AnyBall, Ball, Polynomial, RealBall, ball_polynomials
from ..pickles import Stored
from .growth import Growth, by_size
from .power_series import conjugated


@dataclass(frozen=True, eq=False)
class Series:
    """
    ``growth(n) * sum(log(n)^k * polynomials[k](n^(-1/ramification)))``.

    A coefficient is the exact ball zero only if it is proved zero. With ``terminates``, so are all later ones.

    EXAMPLES::

        sage: from sage_dfasy.series.estimates import Growth, Series
        sage: f = Series(Growth(), 2, (CBF["x"]([0, 3, 0, 5]),))
        sage: [(f.growth_at(index, log).power.rational, c) for index, log, c in f.monomials()]
        [(-1/2, 3.000000000000000), (-3/2, 5.000000000000000)]
    """

    growth: Growth
    ramification: int
    polynomials: tuple[Polynomial, ...]
    terminates: bool = False

    @staticmethod
    def monomial(coefficient: AnyBall, growth: Growth) -> Series:
        """Return ``coefficient * growth(n)``, at the precision of bounds."""
        if growth.log < 0:
            raise AssertionError("a series has a negative power of the logarithm")
        ring = ball_polynomials(53)
        return Series(replace(growth, log=0), 1, (*[ring.zero()] * growth.log, ring([ring.base_ring()(coefficient)])))

    def monomials(self) -> Iterator[tuple[int, int, Ball]]:
        """Yield ``(index, log, coefficient)`` for the coefficients not proved zero, largest growth first."""
        rows = [p.list() for p in self.polynomials]
        for index in range(max(map(len, rows), default=0)):
            for log in reversed(range(len(rows))):
                if index < len(rows[log]) and not rows[log][index].is_zero():
                    yield index, log, rows[log][index]

    def rows(self) -> Iterator[tuple[int, int, Polynomial]]:
        """Yield ``(index, log, polynomial)`` for each power of ``log(n)``, with ``x^index`` taken out of its row."""
        for log, row in enumerate(self.polynomials):
            first = next((index for index, c in enumerate(row.list()) if not c.is_zero()), None)
            if first is not None:
                yield first, log, row >> first

    def leading_growth(self) -> Growth | None:
        """Return the growth of the largest term that is not proved zero."""
        return next((self.growth_at(index, log) for index, log, _ in self.monomials()), None)

    def growth_at(self, index: int, log: int) -> Growth:
        return self.growth.times(QQ(-index) / self.ramification, log)

    def mapped(self, change: Callable[[int, int, Ball], AnyBall | int]) -> Series:
        """Replace each coefficient by ``change(index, log, coefficient)``."""
        polynomials = tuple(
            p.parent()([p.base_ring()(change(index, log, c)) for index, c in enumerate(p.list())])
            for log, p in enumerate(self.polynomials)
        )
        return replace(self, polynomials=polynomials)

    def without(self, index: int, log: int) -> Series:
        """Leave out the first term of one power of ``log(n)``, which has this index."""
        row = (self.polynomials[log] >> index + 1) << index + 1
        return replace(self, polynomials=(*self.polynomials[:log], row, *self.polynomials[log + 1 :]))

    def split(self, count: int) -> tuple[Series, Series]:
        """Return the first ``count`` powers of ``n``, and the others."""
        heads = tuple(p.truncate(count) for p in self.polynomials)
        tails = tuple((p >> count) << count for p in self.polynomials)
        return replace(self, polynomials=heads), replace(self, polynomials=tails)

    def conjugate(self) -> Series:
        return replace(self, growth=self.growth.conjugate(), polynomials=conjugated(self.polynomials))


@dataclass(frozen=True, eq=False)
class Remainder(Stored):
    """
    The bound ``constant * abs(growth(n))``.

    EXAMPLES::

        sage: from sage_dfasy.series.estimates import Growth, Remainder
        sage: float(Remainder(RBF(1/4), Growth().times(-2)).decimal)
        0.25
    """

    constant: RealBall
    growth: Growth
    stored: str | None = None  # the decimal that the constant was read from

    @cached_property
    def decimal(self) -> str:
        """The constant as it is stored and compared."""
        return self.stored or decimals.upper_decimal(self.constant, 17)


@dataclass(frozen=True, eq=False)
class Estimate:
    """
    The statement ``abs(a(n) - sum(series) - sum(transients)) <= sum(remainders)`` for all ``n >= start``.

    The coefficients of ``series`` are asymptotic constants. Those of ``transients`` depend on ``start``: they are
    never shown. Unless ``is_last``, the method could list exponentially smaller series too.

    EXAMPLES::

        sage: from sage_dfasy.series.estimates import Estimate, Growth, Remainder, Series
        sage: estimate = Estimate([Series.monomial(3, Growth())], [Remainder(RBF(2), Growth().times(-1))], 10)
        sage: estimate.series[0].polynomials, estimate.start  # within 2/n of 3
        ((3.000000000000000,), 10)
    """

    series: list[Series]
    remainders: list[Remainder]
    start: int
    transients: list[Series] = field(default_factory=list)
    is_last: bool = True


def largest_growth(series: Iterable[Series]) -> Growth | None:
    """
    Return the growth of the largest term that is not proved zero.

    EXAMPLES::

        sage: from sage_dfasy.series.estimates import Growth, Series, largest_growth
        sage: largest_growth(Series.monomial(c, Growth(log=k)) for k, c in enumerate([7, 5, 0])).log
        1
    """
    return max(filter(None, (item.leading_growth() for item in series)), key=by_size, default=None)


def with_conjugates(series: list[Series]) -> list[Series]:
    """
    Rebuild the series of a real sequence from those whose orientation is not negative (Lemma 7.1).

    EXAMPLES::

        sage: from sage_dfasy.series.estimates import Growth, Series, with_conjugates
        sage: [f.polynomials for f in with_conjugates([Series.monomial(CBF(1, 2), Growth().times(QQbar(I)))])]
        [(1.000000000000000 + 2.000000000000000*I,), (1.000000000000000 - 2.000000000000000*I,)]
    """
    result = []
    for item in series:
        orientation = item.growth.orientation()
        if orientation >= 0:
            result += [item, item.conjugate()] if orientation else [item.mapped(lambda index, log, c: c.real())]
    return result
