"""The range between the last index that is checked and the first where the remainders of a method have died out."""

from __future__ import annotations

import math
from collections.abc import Sequence
from dataclasses import replace

from sage.rings.rational_field import QQ

from ..arithmetic.algebraic import Algebraic
from ..arithmetic.balls import RealBall, log2
from .absorption import Absorber
from .covering import Step
from .estimates import Remainder
from .ratios import Ratio

_NEGLIGIBLE = -9  # in bits, beside the limit of the error over its growth
_SWAMPED = 10  # bits
_LATE = 8000  # a range that starts earlier leaves no room below it
_LATEST = 2**80


def decimal_above(size: RealBall, bound: RealBall) -> Algebraic:
    """Round up, by far less than the distance to ``bound``."""
    unit = QQ(10) ** math.floor(min(log2(size), log2(bound - size)) * math.log10(2) - 3)
    return Algebraic.of((size / unit).upper().ceil() * unit)


def end_of_range(
    remainders: Sequence[Remainder], error: Remainder, steps: Sequence[Step], limit: RealBall
) -> int | None:
    """Return from where the remainders are negligible, if after the steps they far exceed those and ``limit``."""
    if not steps or steps[-1].high < _LATE or limit.is_zero():
        return None
    absorber, stop = Absorber([], error.growth, remainders), steps[-1].high + 1
    if not log2(absorber.remainders_from(stop)) > log2(limit.max(steps[-1].bound)) + _SWAMPED:
        return None
    while stop < _LATEST and log2(absorber.remainders_from(stop)) > log2(limit) + _NEGLIGIBLE:
        stop *= 2
    return stop if stop < _LATEST else None


def hump(error: Remainder, start: int, stop: int, limit: RealBall) -> Remainder:
    """Return a term that exceeds ``error`` from ``start`` to ``stop``, and is negligible well outside (Lemma 3.14)."""
    power = math.ceil((log2(error.constant) - log2(limit) - _NEGLIGIBLE) / 3)
    bound = abs(error.growth.base.ball(192))
    size = bound * bound.parent()(-power * math.log(stop / start) / (stop - start)).exp()
    growth = replace(error.growth.times(power), base=decimal_above(size, bound))
    ratio = Ratio(growth, error.growth)
    return Remainder(error.constant / ratio(start).min(ratio(stop)), growth)
