"""Whether what was computed anew lies within what was stored."""

from __future__ import annotations

from collections.abc import Sequence

from sage.rings.rational_field import QQ

from ..arithmetic import decimals
from ..arithmetic.algebraic import Algebraic
from ..arithmetic.balls import AnyBall, Ball, RealBall, complex_balls
from ..series.estimates import Remainder
from ..series.expansions import BallTerm, BoundedExpansion

_SHORT_EXPONENT = 10_000


def centre(term: BallTerm, prec: int) -> Ball:
    """Enclose the centre of the stored disk, or the coefficient itself if that is exact."""
    if term.exact is not None:
        return term.exact.ball(prec)
    return complex_balls(prec)(*(decimals.read_decimal(part, prec) for part in term.disk[:2]))


def holds_ball(term: BallTerm, ball: AnyBall) -> bool:
    """Return ``True`` only if all of a ball lies in both the ball and the disk of a coefficient."""
    prec = max(ball.parent().precision(), term.coefficient.parent().precision()) + 64
    ring, disk = complex_balls(prec), term.disk
    if not ring(term.coefficient).contains_exact(ring(ball)):
        return False
    middle = ring(decimals.read_decimal(disk.re, prec), decimals.read_decimal(disk.im, prec))
    return bool(abs(ring(ball) - middle).above_abs() <= decimals.read_decimal(disk.rad, prec)) or (
        decimals.full_disk(ball) == disk
    )


def holds_number(term: BallTerm, number: Algebraic) -> bool:
    """Return ``True`` only if a coefficient may be this number."""
    if term.exact is not None and term.exact != number:
        return False
    mantissa, exponent = decimals.split_decimal(term.disk.re)
    rational = number.rational if term.disk.im == "0" and abs(exponent) < _SHORT_EXPONENT else None
    if rational is not None and rational == mantissa * QQ(10) ** exponent:
        return complex_balls(term.coefficient.parent().precision())(term.coefficient).contains_exact(rational)
    ball = number.ball(2 * term.coefficient.parent().precision() + 128)
    if number.is_real():
        ball = ball.parent()(ball.real())
    elif term.coefficient.real().is_zero() and number.conjugate() == -number:
        ball = ball.parent()(0, ball.imag())
    return holds_ball(term, ball)


def _holds(term: BallTerm, fresh: BallTerm) -> bool:
    if fresh.exact is not None:
        return holds_number(term, fresh.exact)
    return term.exact is None and holds_ball(term, fresh.coefficient)


def least_constant(error: Remainder) -> RealBall:
    """Enclose the lesser of the error constant in memory and its decimal."""
    decimal = decimals.read_decimal(error.decimal, 256)
    return decimal.min(decimal.parent()(error.constant))


def _covers(error: Remainder | None, fresh: Remainder | None) -> bool:
    if error is None or fresh is None:
        return fresh is None
    if error.growth != fresh.growth:
        return False
    if error.decimal == fresh.decimal:
        return bool(fresh.constant <= error.constant)
    constant = least_constant(error)
    return bool(constant.parent()(fresh.constant) <= constant)


def _covers_sum(errors: Sequence[Remainder], fresh: Sequence[Remainder]) -> bool:
    """Tell whether each fresh term is covered by a stored one of its own."""
    rest = list(errors)
    for term in fresh:
        position = next((k for k, own in enumerate(rest) if _covers(own, term)), None)
        if position is None:
            return False
        del rest[position]
    return True


def implies(fresh: BoundedExpansion, stored: BoundedExpansion) -> bool:
    """Return ``True`` only if ``stored`` is ``fresh`` with no smaller balls, constants and first index (Lemma 9.3)."""
    if fresh.valid_from > stored.valid_from or not _covers(stored.error, fresh.error):
        return False
    if not (
        _covers_sum(stored.errors, fresh.errors) or _covers_sum(stored.errors, [fresh.error] if fresh.error else [])
    ):
        return False
    rest = list(stored.terms)
    for term in fresh.terms:
        position = next((k for k, own in enumerate(rest) if own.growth == term.growth and _holds(own, term)), None)
        if position is None:
            return False
        del rest[position]
    return all(holds_number(term, Algebraic.of(0)) for term in rest)
