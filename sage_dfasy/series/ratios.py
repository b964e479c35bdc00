"""The quotient of two growths, as a function of a real ``n >= 2`` (docs/proofs/sharpening.md)."""

from __future__ import annotations

from collections.abc import Callable
from copy import copy
from typing import Any

from sage.rings.rational_field import QQ

from ..arithmetic.algebraic import ZERO, Algebraic
from ..arithmetic.balls import Bounds, RealBall, ceiling
from ..arithmetic.comparisons import compare_moduli, compare_real_parts
from ..errors import PrecisionError
from .growth import Growth

Function = Callable[[RealBall], RealBall]
Piece = tuple[RealBall, Function, Function]  # a coefficient, an increasing function f, and n*f'(n)

_FACTORIAL = (lambda n: (n + 1).log_gamma(), lambda n: n * (n + 1).psi())
_STIRLING = (lambda n: n * (n.log() - 1), lambda n: n * n.log())
_LINEAR = (lambda n: n, lambda n: n)
_LOG = (lambda n: n.log(), lambda n: Bounds.one())
_LOGLOG = (lambda n: n.log().log(), lambda n: ~n.log())
_INFINITE = Bounds.zero().add_error(Bounds("inf"))


def _nonzero(enclose: Callable[[int], RealBall]) -> RealBall:
    prec = 64
    while (ball := enclose(prec)).accuracy() < 40:
        prec *= 2
    return Bounds(ball)


def _real_difference(first: Algebraic, second: Algebraic) -> RealBall | None:
    if not compare_real_parts(first, second):
        return None
    return _nonzero(lambda prec: first.ball(prec).real() - second.ball(prec).real())


def _stretch_functions(exponent: Any) -> tuple[Function, Function]:
    ball = Bounds(exponent)
    return lambda n: n**ball, lambda n: ball * n**ball


class Ratio:
    """``abs(growth(n)/reference(n))``. Its logarithm is a sum of pieces, fastest first, none of them zero."""

    def __init__(self, growth: Growth, reference: Growth) -> None:
        self._growth, self._reference = growth, reference
        self._scale: list[Piece] = []
        if growth.factorial and reference.factorial and growth.stirling != reference.stirling:
            raise AssertionError("a factorial is compared with Stirling's form")
        if growth.factorial != reference.factorial:
            stirling = (growth if growth.factorial else reference).stirling
            self._scale.append(
                (Bounds(growth.factorial - reference.factorial), *(_STIRLING if stirling else _FACTORIAL))
            )
        if compare_moduli(growth.base, reference.base):
            rate = _nonzero(lambda prec: abs(growth.base.ball(prec) / reference.base.ball(prec)).log())
            self._scale.append((rate, *_LINEAR))
        ours, theirs = ({e: c for c, e in g.stretch} for g in (growth, reference))
        for exponent in sorted({*ours, *theirs}, reverse=True):
            difference = _real_difference(ours.get(exponent, ZERO), theirs.get(exponent, ZERO))
            if difference is not None:
                self._scale.append((difference, *_stretch_functions(exponent)))
        self._complete()

    def _complete(self) -> None:
        self._pieces = list(self._scale)
        difference = _real_difference(self._growth.power, self._reference.power)
        if difference is not None:
            self._pieces.append((difference, *_LOG))
        if self._growth.log != self._reference.log:
            self._pieces.append((Bounds(self._growth.log - self._reference.log), *_LOGLOG))

    def times(self, power: Any = 0, log: int = 0) -> Ratio:
        """Multiply by ``n^power * log(n)^log``."""
        result = copy(self)
        result._growth = self._growth.times(QQ(power), log)
        result._complete()
        return result

    def is_bounded(self) -> bool:
        return not self._pieces or bool(self._pieces[0][0] < 0)

    def __call__(self, n: Any) -> RealBall:
        n = Bounds(n)
        return sum((c * function(n) for c, function, _ in self._pieces), Bounds.zero()).exp()

    def decreases_from(self, n: Any) -> bool:
        """Return ``True`` only if the ratio never increases from ``n`` on."""
        n, partial = Bounds(n), Bounds.zero()
        for coefficient, _, slope in self._pieces:
            partial += coefficient * slope(n)
            if not partial <= 0:
                return False
        return True

    def over(self, low: RealBall, high: RealBall | None) -> RealBall:
        """Enclose the values between two points; ``None`` is infinity."""
        if not self._pieces:
            return Bounds.one()
        if self.decreases_from(low):
            return self(low).union(Bounds.zero() if high is None else self(high))
        if high is None:
            return _INFINITE
        ends = [((c * f(low)), (c * f(high)))[:: 1 if c > 0 else -1] for c, f, _ in self._pieces]
        least, most = (sum(side, Bounds.zero()).exp() for side in zip(*ends))
        return least.union(most)

    def monotonicity_constant(self, start: int) -> RealBall:
        """Bound ``ratio(m)/ratio(k)`` for ``start <= k <= m``."""
        total, low = Bounds.zero(), Bounds(start)
        for _ in range(400):
            if self.decreases_from(low):
                return ceiling(total.exp())
            high = low * 3 / 2
            steepest = sum((c * slope(low)).max(c * slope(high)) for c, _, slope in self._pieces)
            total += (high / low).log() * Bounds.zero().max(steepest)
            low = high
        raise PrecisionError("two solutions grow at rates too close to be told apart")
