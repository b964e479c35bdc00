"""The quotient of two growths, as a function of a real ``n >= 2``."""

from __future__ import annotations

from collections.abc import Callable
from copy import copy
from typing import Any

from sage.rings.rational_field import QQ

from ..arithmetic.algebraic import ZERO, Algebraic
from ..arithmetic.balls import Bounds, Rational, RealBall, ceiling, real_balls
from ..arithmetic.comparisons import compare_moduli, compare_real_parts
from ..errors import PrecisionError
from .growth import Growth

Function = Callable[[RealBall], RealBall]
# A coefficient, an increasing function f, its slope n*f'(n), and the coefficient to any precision.
Summand = tuple[RealBall, Function, Function, Callable[[int], RealBall]]


LOG_FACTORIAL = (lambda n: (n + 1).log_gamma(), lambda n: n * (n + 1).psi())
_STIRLING = (lambda n: n * (n.log() - 1), lambda n: n * n.log())
_LINEAR = (lambda n: n, lambda n: n)
LOG_N = (lambda n: n.log(), lambda n: Bounds.one())
_LOGLOG = (lambda n: n.log().log(), lambda n: ~n.log())
_INFINITE = Bounds.zero().add_error(Bounds("inf"))


def enclosed_summand(enclose: Callable[[int], RealBall], function: Function, slope: Function) -> Summand:
    """The coefficient must not be zero."""
    prec = 64
    while (ball := enclose(prec)).accuracy() < 40:
        prec *= 2
    return Bounds(ball), function, slope, enclose


def _rational(value: Rational | int, function: Function, slope: Function) -> list[Summand]:
    return [(Bounds(value), function, slope, lambda prec: real_balls(prec)(value))] if value else []


def _real_difference(first: Algebraic, second: Algebraic, function: Function, slope: Function) -> list[Summand]:
    if not compare_real_parts(first, second):
        return []
    return [enclosed_summand(lambda prec: first.ball(prec).real() - second.ball(prec).real(), function, slope)]


def stretch_functions(exponent: Rational) -> tuple[Function, Function]:
    ball = Bounds(exponent)
    return lambda n: n ** (ball if n.parent() is Bounds else n.parent()(exponent)), lambda n: ball * n**ball


class Ratio:
    """
    ``abs(growth(n)/reference(n))``. Its logarithm is a sum of nonzero summands, fastest first.

    EXAMPLES::

        sage: from sage_dfasy.series.ratios import Growth, Ratio
        sage: ratio = Ratio(Growth(log=2), Growth().times(1))  # largest at exp(2)
        sage: ratio.decreases_from(7), ratio.decreases_from(8)
        (False, True)
    """

    def __init__(self, growth: Growth, reference: Growth) -> None:
        self._growth, self._reference = growth, reference
        if growth.factorial and reference.factorial and growth.stirling != reference.stirling:
            raise AssertionError("a factorial is compared with Stirling's form")
        stirling = (growth if growth.factorial else reference).stirling
        self._scale = _rational(growth.factorial - reference.factorial, *(_STIRLING if stirling else LOG_FACTORIAL))
        if compare_moduli(growth.base, reference.base):
            self._scale.append(
                enclosed_summand(lambda p: abs(growth.base.ball(p) / reference.base.ball(p)).log(), *_LINEAR)
            )
        ours, theirs = ({e: c for c, e in g.stretch} for g in (growth, reference))
        for e in sorted({*ours, *theirs}, reverse=True):
            self._scale += _real_difference(ours.get(e, ZERO), theirs.get(e, ZERO), *stretch_functions(e))
        self._complete()

    def _complete(self) -> None:
        self._summands = self._scale + _real_difference(self._growth.power, self._reference.power, *LOG_N)
        self._summands += _rational(self._growth.log - self._reference.log, *_LOGLOG)

    def times(self, power: Any = 0, log: int = 0) -> Ratio:
        """Multiply by ``n^power * log(n)^log``."""
        result = copy(self)
        result._growth = self._growth.times(QQ(power), log)
        result._complete()
        return result

    def is_bounded(self) -> bool:
        return not self._summands or bool(self._summands[0][0] < 0)

    def __call__(self, n: Any) -> RealBall:
        n = Bounds(n)
        return sum((c * function(n) for c, function, _, _ in self._summands), Bounds.zero()).exp()

    def precisely(self, n: RealBall) -> RealBall:
        """Enclose the values on a narrow ball, at its precision (Lemma 3.2)."""
        reals = n.parent()
        return sum((enclose(reals.precision()) * f(n) for _, f, _, enclose in self._summands), reals.zero()).exp()

    def decreases_from(self, n: Any) -> bool:
        """Return ``True`` only if the ratio never increases from ``n`` on (Lemma 3.1)."""
        n, partial = Bounds(n), Bounds.zero()
        for coefficient, _, slope, _ in self._summands:
            partial += coefficient * slope(n)
            if not partial <= 0:
                return False
        return True

    def over(self, low: RealBall, high: RealBall | None) -> RealBall:
        """Enclose the values between two points; ``None`` is infinity (Lemma 3.2)."""
        if not self._summands:
            return Bounds.one()
        if self.decreases_from(low):
            return self(low).union(Bounds.zero() if high is None else self(high))
        if high is None:
            return _INFINITE
        ends = [((c * f(low)), (c * f(high)))[:: 1 if c > 0 else -1] for c, f, _, _ in self._summands]
        least, most = (sum(side, Bounds.zero()).exp() for side in zip(*ends))
        return least.union(most)

    def monotonicity_constant(self, start: int) -> RealBall:
        """Bound ``ratio(m)/ratio(k)`` for ``start <= k <= m`` (Lemma 3.3)."""
        total, low = Bounds.zero(), Bounds(start)
        for _ in range(400):
            if self.decreases_from(low):
                return ceiling(total.exp())
            high = low * 3 / 2
            steepest = sum((c * slope(low)).max(c * slope(high)) for c, _, slope, _ in self._summands)
            total += (high / low).log() * Bounds.zero().max(steepest)
            low = high
        raise PrecisionError("two solutions grow at rates too close to be told apart")

    def bound_from(self, start: int, constant: RealBall) -> RealBall:
        """Bound ``constant * ratio(n)`` for ``n >= start`` (Lemma 3.3)."""
        return constant * self(start) * self.monotonicity_constant(start)
