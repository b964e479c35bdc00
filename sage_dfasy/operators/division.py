"""Right division of recurrence and differential operators, over the rational functions."""

from __future__ import annotations

from collections.abc import Sequence
from typing import TypeVar

from ..arithmetic.balls import Polynomial
from .linear import LinearOperator, Recurrence

Operator = TypeVar("Operator", bound=LinearOperator)


def shifted(coefficients: Sequence[Polynomial]) -> list[Polynomial]:
    """Multiply a recurrence operator by the shift, on the left."""
    ring = coefficients[0].parent()
    return [ring.zero(), *(p(ring.gen() + 1) for p in coefficients)]


def differentiated(coefficients: Sequence[Polynomial]) -> list[Polynomial]:
    """Multiply a differential operator by the derivation, on the left."""
    zero = coefficients[0].parent().zero()
    return [same.derivative() + lower for lower, same in zip([zero, *coefficients], [*coefficients, zero])]


def remainder(dividend: Operator, divisor: Operator) -> Operator | None:
    """Return the remainder of the right division up to a rational function, or ``None`` if it is zero."""
    step = shifted if isinstance(divisor, Recurrence) else differentiated
    multiples = [list(divisor.coefficients)]
    for _ in range(dividend.order - divisor.order):
        multiples.append(step(multiples[-1]))
    while dividend.order >= divisor.order:
        multiple = multiples[dividend.order - divisor.order]
        common = dividend.leading.gcd(multiple[-1])
        left, right = multiple[-1] // common, dividend.leading // common
        rest = [left * p - right * q for p, q in zip(dividend.coefficients[:-1], multiple)]
        if not any(rest):
            return None
        dividend = type(dividend)(rest, dividend.field).primitive()
    return dividend


def common_right_factor(first: Operator, second: Operator) -> Operator:
    """Return the greatest common right divisor."""
    while (rest := remainder(first, second)) is not None:
        first, second = second, rest
    return second.primitive()
