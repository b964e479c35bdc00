"""Exact comparisons of the real parts, moduli and arguments of algebraic numbers (Lemma 1.10)."""

from __future__ import annotations

from collections.abc import Callable

from sage.rings.rational_field import QQ

from .algebraic import Algebraic
from .balls import Rational, RealBall, near_turn

_QUICK = 64
_THOROUGH = 1024  # bits tried before a tie is put to a resultant


def relative_turn(first: Algebraic, second: Algebraic) -> Rational | None:
    """
    Return ``t`` if ``first = second * exp(2*pi*i*t)`` is found to hold for a rational ``t`` of small height.

    EXAMPLES::

        sage: from sage_dfasy.arithmetic.algebraic import Algebraic
        sage: from sage_dfasy.arithmetic.comparisons import relative_turn
        sage: relative_turn(Algebraic.of(QQbar(1 + I)), Algebraic.of(2)^(1/2))
        1/8
    """
    if first is second:
        return QQ(0)
    quotient = first.ball(_QUICK) / second.ball(_QUICK)
    turn = near_turn(quotient) if (abs(quotient) - 1).contains_zero() else None
    # Lemma 1.9
    return turn if turn is not None and first ** turn.denominator() == second ** turn.denominator() else None


def _compare(difference: Callable[[int], RealBall], symmetric: Callable[[], bool], equal: Callable[[], bool]) -> int:
    """Return the sign of a difference. ``symmetric`` proves some ties cheaply, and ``equal`` decides all of them."""
    prec = _QUICK
    while True:
        gap = difference(prec)
        if not gap.contains_zero():
            return 1 if gap > 0 else -1
        if gap.is_zero() or (prec == 2 * _QUICK and symmetric()) or (prec == _THOROUGH and equal()):
            return 0
        prec *= 2


def compare_real_parts(first: Algebraic, second: Algebraic) -> int:
    """
    Return the sign of ``Re first - Re second``.

    EXAMPLES::

        sage: from sage_dfasy.arithmetic.algebraic import Algebraic
        sage: from sage_dfasy.arithmetic.comparisons import compare_real_parts
        sage: compare_real_parts(Algebraic.of(QQbar(1 + I)), Algebraic.of(2)^(1/2))
        -1
    """
    # A real part has about the square of the degree of its number.
    first, second = first._real_part_of or first, second._real_part_of or second
    if first is second:
        return 0
    if first._known is not None and second._known is not None:
        return int((first._known - second._known).sign())
    return _compare(
        lambda prec: first.ball(prec).real() - second.ball(prec).real(),
        lambda: first == second or first == second.conjugate(),
        lambda: first.real_part() == second.real_part(),
    )


def compare_moduli(first: Algebraic, second: Algebraic) -> int:
    """
    Return the sign of ``|first| - |second|``.

    EXAMPLES::

        sage: from sage_dfasy.arithmetic.algebraic import Algebraic
        sage: from sage_dfasy.arithmetic.comparisons import compare_moduli
        sage: compare_moduli(Algebraic.of(QQbar(3 + 4*I)), Algebraic.of(-5))
        0
    """
    first, second = first.representative(), second.representative()
    if first is second:
        return 0
    if first._known is not None and second._known is not None:
        return int((abs(first._known) - abs(second._known)).sign())

    def symmetric() -> bool:
        mirror = second.conjugate()
        return first == mirror or any(relative_turn(first, other) is not None for other in (second, mirror))

    sign = _compare(
        lambda prec: abs(first.ball(prec)) - abs(second.ball(prec)),
        symmetric,
        lambda: first.modulus() == second.modulus(),
    )
    if not sign:  # a tie is dear to prove, and is met again and again
        kept, other = (first, second) if second._known is None else (second, first)
        other._same_modulus = kept
    return sign
