"""The signs that a real transseries can have on a range of indices (Lemmas 15.7 and 15.8)."""

from __future__ import annotations

from functools import cached_property

from ..arithmetic.balls import Bounds, RealBall, is_finite, real_balls
from ..exact import elementary
from ..exact.identities import sign
from ..exact.numbers import ExactNumber, total
from . import functions
from .monomials import Monomial, Rate
from .ratios import Ratio
from .transseries import Transseries

Signs = frozenset[int]

ANY: Signs = frozenset((-1, 0, 1))
_FAR = 2**12  # past this, neighbouring indices may need more than 53 bits to be told apart


class Quotient:
    """
    Encloses a real transseries over its largest monomial, which is ``None`` if the function is zero.

    EXAMPLES::

        sage: from sage_dfasy.series.signs import Quotient
        sage: from sage_dfasy.series.transseries import TransseriesRing
        sage: ring = TransseriesRing(10, 3); quotient = Quotient(ring.variable - ring(50))
        sage: quotient.sign, quotient.between(10, 40) < 0, quotient.between(60, None) > 0
        (1, True, True)
    """

    def __init__(self, series: Transseries) -> None:
        self.series, self.ring = series, series.ring
        self.top = series.ordered[0][0].modulus if series.terms else series.error and series.error[1]
        self.leaders = [(m, c) for m, c in series.terms.items() if self.top and not self.ring.compare(m, self.top)]

    @cached_property
    def _ratios(self) -> dict[Monomial, Ratio]:
        monomials = [*self.series.terms, *(self.series.error or ())[1:]]
        return {m: self.ring.ratio(m, self.top) for m in monomials if isinstance(m, Monomial) and self.top}

    @cached_property
    def margin(self) -> tuple[RealBall, RealBall, RealBall]:
        """Of the largest size: the coefficient that does not oscillate, the sum of the amplitudes, and the error."""
        steady = sum((c.accurate_ball(96).real() for m, c in self.leaders if not m.oscillates), real_balls(96).zero())
        waves = sum((abs(c.ball(96)) for m, c in self.leaders if m.oscillates), real_balls(96).zero())
        error = self.series.error
        is_large = error is not None and self.top is not None and not self.ring.compare(error[1], self.top)
        return steady, waves, error[0] if error and is_large else Bounds.zero()

    @cached_property
    def sign(self) -> int | None:
        """The sign for large ``n``, if the largest terms tell it."""
        steady, waves, error = self.margin
        value = steady.add_error(waves + steady.parent()(error))
        return 0 if self.top is None else 1 if value > 0 else -1 if value < 0 else None

    def between(self, low: int, high: int | None, with_error: bool = True) -> RealBall:
        """Enclose the quotient for ``start <= low <= n <= high``, where ``None`` is infinity."""
        is_short = high is not None and low > _FAR and (high - low) * _FAR < low
        prec = 96 + 32 * (3 * low.bit_length() // 32) if is_short else 96
        reals, ends = real_balls(prec), (Bounds(low), None if high is None else Bounds(high))
        point, total = reals(low).union(reals(high or low)), reals.zero()

        def size(monomial: Monomial) -> RealBall:
            ratio = self._ratios[monomial]
            return ratio.precisely(point) if is_short else reals(ratio.over(*ends))

        for monomial, coefficient in self.series.terms.items():
            value = coefficient.ball(prec)
            if monomial.oscillates:
                total = total.add_error(abs(value) * size(monomial))
            else:
                total += value.real() * size(monomial)
        if self.series.error is not None and with_error:
            total = total.add_error(reals(self.series.error[0]) * size(self.series.error[1]))
        return total if is_finite(total) else reals("nan")


def amplitude(series: Transseries) -> Transseries:
    """
    Return the sum of the moduli of the series that multiply the largest waves, and of the other oscillating terms.

    EXAMPLES::

        sage: from sage_dfasy.exact.numbers import I
        sage: from sage_dfasy.series.signs import amplitude, functions
        sage: ring = functions.TransseriesRing(10, 3)
        sage: wave = functions.exp(ring.variable * ring(I)) * (ring(1) + ring.monomial(-1) * ring(I))
        sage: [(m.power, c) for m, c in amplitude(wave).ordered]
        [(0, 1), (-2, 1/2)]
    """
    ring, result = series.ring, series.ring(0)
    groups: dict[Rate, Transseries] = {}
    for monomial, coefficient in series.terms.items():
        if monomial.oscillates:
            groups.setdefault(monomial.rate, Transseries(ring, {})).terms[monomial.modulus] = coefficient
    for group in groups.values():
        monomial, coefficient, small = group.leading()
        mirrored = Transseries(ring, {m: elementary.conjugate(c) for m, c in small.terms.items()})
        square = (ring(1) + small) * (ring(1) + mirrored)
        result += Transseries(ring, {monomial: elementary.modulus(coefficient)}) * functions.power(
            square, elementary.HALF
        )
    return result


class Envelope:
    """
    Two functions between which a real transseries lies. They differ from it only if its largest terms oscillate.

    EXAMPLES::

        sage: from sage_dfasy.exact.numbers import I
        sage: from sage_dfasy.series.signs import Envelope, functions
        sage: ring = functions.TransseriesRing(10, 3)
        sage: cosine = sum((functions.exp(ring.variable * ring(k*I)) for k in (1, -1)), ring(0)) * ring(1/2)
        sage: sorted(Envelope(cosine + ring(1)).eventually), sorted(Envelope(cosine + ring(2)).signs(10, None))
        ([0, 1], [1])
    """

    def __init__(self, series: Transseries) -> None:
        self.own = self.lower = self.upper = Quotient(series.cleaned())
        self.oscillates = any(monomial.oscillates for monomial, _ in self.own.leaders)
        steady, waves, _ = self.own.margin
        self.is_crossed = bool(abs(steady) < waves)
        if self.oscillates and not self.is_crossed and not abs(steady) > 2 * waves:
            ring, series = series.ring, self.own.series
            middle = Transseries(ring, {m: c for m, c in series.terms.items() if not m.oscillates}, series.error)
            if steady > 0:
                self.lower = Quotient((middle - amplitude(series)).cleaned())
            elif steady < 0:
                self.upper = Quotient((middle + amplitude(series)).cleaned())
            self.is_crossed = self.lower.sign == -1 or self.upper.sign == 1

    @property
    def nearest(self) -> Quotient:
        """The function that is nearer to zero."""
        return self.upper if self.lower is self.own else self.lower

    @property
    def eventually(self) -> Signs:
        """The signs that are possible for large ``n``."""
        return _between(self.lower.sign, self.upper.sign)

    def signs(self, low: int, high: int | None, with_error: bool = True) -> Signs:
        """Return the signs that are possible on a range. Without the error, this only estimates them."""
        if low < self.own.ring.start:
            return ANY
        quotient = self.nearest
        value = None if quotient.top is None else quotient.between(low, high, with_error)
        own = 0 if value is None else 1 if value > 0 else -1 if value < 0 else None
        return _between(own if quotient is self.lower else None, own if quotient is self.upper else None)

    def peak(self) -> ExactNumber | None:
        """Return the upper limit of the absolute value over the largest monomial, if it is known (Lemma 17.3)."""
        ring, waves = self.own.ring, [(m, c) for m, c in self.own.leaders if m.oscillates]
        steady = total(c for m, c in self.own.leaders if not m.oscillates)
        if len(waves) != 2 or not self.own.margin[2].is_zero() or waves[0][1].ball(96).contains_zero():
            return None
        (first, coefficient), (second, other) = waves
        phase = ring.times(first, first.modulus, -1).rate.coefficients
        is_pair = not ring.times(first, second).oscillates and (coefficient * other).ball(96).real() > 0
        if not is_pair or max(phase) > 1 or not (coefficient.ball(96) - other.ball(96).conjugate()).contains_zero():
            return None
        if set(phase) == {1}:
            rotation = elementary.exp(next(iter(phase.values())))
            if not rotation.is_algebraic() or rotation.algebraic().turn() is not None:
                return None
        return 2 * elementary.modulus(coefficient) + steady * sign(steady)

    def is_often(self, wanted: int) -> bool:
        """Return ``True`` only if the function has this sign infinitely often, by its mean value (Lemma 15.9)."""
        (steady, _, error), ring = self.own.margin, self.own.ring
        waves = [monomial for monomial, _ in self.own.leaders if monomial.oscillates]
        if not waves or not error.is_zero() or not steady * wanted >= 0 or ring.modulus is None:
            return False
        angles = [steady.parent().zero()]
        for wave in waves:
            phase = ring.times(wave, wave.modulus, -1).rate.coefficients
            if set(phase) != {1}:
                return False
            angles.append(next(iter(phase.values())).ball(96).imag() * ring.modulus / 2)
        is_present = any(not c.ball(96).contains_zero() for m, c in self.own.leaders if m.oscillates)
        return is_present and not any((x - y).sin().contains_zero() for k, x in enumerate(angles) for y in angles[:k])


def _between(lower: int | None, upper: int | None) -> Signs:
    """Return the signs of a number between two others, whose signs may be unknown."""
    return frozenset(range(-1 if lower is None else lower, 2 if upper is None else upper + 1))
