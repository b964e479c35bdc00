"""Right division of recurrence and differential operators, over the rational functions."""

from __future__ import annotations

from collections.abc import Sequence
from functools import reduce
from typing import TypeVar

from sage.rings.integer_ring import ZZ
from sage.rings.rational_field import QQ

from ..arithmetic.balls import Polynomial, polynomials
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
    is_rational = dividend.field.ring is QQ and divisor.field.ring is QQ
    ring = polynomials(ZZ, dividend.variable) if is_rational else (dividend.leading * divisor.leading).parent()
    multiples = [[ring(p) for p in divisor.coefficients]]  # exact division is far quicker over the integers
    for _ in range(dividend.order - divisor.order):
        multiples.append(step(multiples[-1]))
    if dividend.order < divisor.order:
        return dividend
    # The coefficients below ``low`` have not been reached yet, and are still to be multiplied by ``scale``.
    rest, low, scale = [ring(p) for p in dividend.coefficients], dividend.order + 1, ring.one()
    for multiple in reversed(multiples):
        reach = min(low, next(i for i, p in enumerate(multiple) if p))
        rest[reach:low] = [scale * p for p in rest[reach:low]]
        top, low = rest.pop(), reach
        if not top:
            continue
        common = top.gcd(multiple[-1])
        left, right = multiple[-1] // common, top // common
        window = [left * p - right * q for p, q in zip(rest[low:], multiple[low:])]
        window.append(scale * left if low else ring.zero())
        if any(window):
            content = reduce(lambda a, b: a if a.is_unit() else a.gcd(b), window)
            if not is_rational:
                content *= next(p for p in reversed(window) if p).leading_coefficient() / content.leading_coefficient()
            window = [p // content for p in window]
        *rest[low:], scale = window
    rest[:low] = [scale * p for p in rest[:low]]
    return type(dividend)(rest, dividend.field).primitive() if any(rest) else None


def common_right_factor(first: Operator, second: Operator) -> Operator:
    """Return the greatest common right divisor."""
    while (rest := remainder(first, second)) is not None:
        first, second = second, rest
    return second.primitive()
