"""Real numbers that were computed with complex ones, rewritten for reading by Euler's formulas (Lemma 14.3)."""

from __future__ import annotations

import math
from collections.abc import Callable

from ..arithmetic.balls import Rational
from ..exact.elementary import HALF, is_real, parts
from ..exact.generators import Generator
from ..exact.identities import simplified, substituted
from ..exact.numbers import ONE, PI, ExactNumber, I, total
from ..exact.special import digamma, gamma


def _odd(kind: str, number: ExactNumber) -> ExactNumber:
    sign = -1 if number.ball(64).real() < 0 else 1
    return ExactNumber.generator(kind, number * sign) * (1 if kind.startswith("cos") else sign)


def _sine_and_cotangent(point: ExactNumber) -> tuple[ExactNumber, ExactNumber] | None:
    """Return these functions at ``pi`` times a number, if they are real or imaginary."""
    real, imaginary = parts(point)
    if real.rational == HALF and imaginary:
        return _odd("cosh", PI * imaginary), -I * _odd("tanh", PI * imaginary)
    if real.rational == 0:
        return I * _odd("sinh", PI * imaginary), -I * _odd("coth", PI * imaginary)
    return None if imaginary else (_odd("sin", PI * real), _odd("cot", PI * real))


def _reflected(number: ExactNumber) -> ExactNumber:
    """Where a gamma or digamma value at ``x`` comes with that at ``1 - x``, keep one of them."""
    present = number.generators()

    def value_of(generator: Generator) -> ExactNumber | None:
        if generator.kind not in ("gamma", "psi") or generator.arguments[0].rational is not None:
            return None
        (point,) = generator.arguments
        function: Callable[[ExactNumber], ExactNumber] = gamma if generator.kind == "gamma" else digamma
        mirror, waves = function(1 - point), _sine_and_cotangent(point)
        others = [g for g in mirror.generators() & present if g.kind == generator.kind and repr(g) < repr(generator)]
        if not others or waves is None:
            return None
        return PI / (waves[0] * mirror) if generator.kind == "gamma" else mirror - PI * waves[1]

    return substituted(number, value_of)


def _by_waves(generator: Generator, exponent: Rational) -> ExactNumber:
    if generator.kind != "exp" or not is_real(angle := generator.arguments[0] * exponent / I):
        return ExactNumber.product([(generator, exponent)])
    return _odd("cos", angle) + I * _odd("sin", angle)


def real_form(number: ExactNumber) -> ExactNumber:
    """
    Return an equal number with fewer complex generators. It is not meant for further arithmetic.

    EXAMPLES::

        sage: from sage_dfasy.constants.real_forms import I, gamma, real_form
        sage: real_form(gamma(I) * gamma(-I)) == real_form(gamma(1 + I) * gamma(1 - I))
        True
    """
    if number.is_algebraic() or not is_real(number):
        return number
    terms = _reflected(number).terms.items()
    return simplified(total(math.prod((_by_waves(g, e) for g, e in m), start=ONE) * c for m, c in terms))
