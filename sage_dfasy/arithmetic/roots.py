"""Certified enclosures of the roots of squarefree integer polynomials."""

from __future__ import annotations

from contextlib import suppress

from sage.libs.pari import pari
from sage.rings.complex_mpfr import ComplexField

from .balls import Ball, Polynomial, ball_polynomials, complex_balls, is_finite, magnitude, radius, whole_words

_FIRST = 128  # bits


def _enclosure(polynomial: Polynomial, derivative: Polynomial, guess: Ball) -> Ball:
    """Return a ball that contains a root: one lies within ``degree*|p/p'|`` of any point (Lemma 1.1)."""
    return guess.add_error(magnitude(polynomial(guess) / derivative(guess)) * polynomial.degree())


def _contains(outer: Ball, inner: Ball) -> bool:
    return is_finite(inner) and outer.contains_exact(inner)


def _widened(ball: Ball, factor: int) -> Ball:
    return ball.add_error(radius(ball) * factor)


def _guesses(polynomial: Polynomial, prec: int) -> list[Ball]:
    """Approximate the roots, by increasing distance from the real axis. Arb is faster, but PARI never gives up."""
    ring = complex_balls(prec)
    if polynomial.degree() == 2:
        low, middle, high = polynomial.list()
        root = ring(middle * middle - 4 * low * high).sqrt()
        return [((ring(-middle) + side) / ring(2 * high)).squash() for side in (-root, root)]
    if prec == _FIRST and polynomial.degree() > 4:
        with suppress(ValueError):
            found = polynomial.roots(ring, multiplicities=False)
            found = [(ring(root.real()) if root.imag().contains_zero() else root).squash() for root in found]
            short = complex_balls(40)
            keys = [(abs(z.imag()), z.real(), z.imag()) for z in (short(root).mid() for root in found)]
            if len(found) == polynomial.degree():
                return [found[k] for k in sorted(range(len(found)), key=keys.__getitem__)]
    floats = ComplexField(prec)
    return [ring(floats(root)) for root in pari(polynomial).polroots(precision=prec)]


def isolate(polynomial: Polynomial) -> list[Ball]:
    """
    Return one ball around each root, with the root well inside and no other root in it (Lemma 1.1).

    The midpoint is real if and only if the root is.
    """
    prec = _FIRST // 2
    while True:
        prec *= 2
        balls = ball_polynomials(prec)(polynomial.list())
        derivative = balls.derivative()
        guesses = _guesses(polynomial, prec)
        found = [_enclosure(balls, derivative, g).add_error(magnitude(g) >> (prec - 8)) for g in guesses]
        found = [_widened(ball, 4) for ball in found]
        if (
            all(ball.accuracy() >= 64 for ball in found)
            and all(b.imag().squash().is_zero() or not b.imag().contains_zero() for b in found)
            and not any(a.overlaps(b) for i, a in enumerate(found) for b in found[:i])
        ):
            return found


def refine(polynomial: Polynomial, region: Ball, prec: int) -> Ball | None:
    """
    Enclose the only root in ``region`` to about ``prec`` bits, by Newton's iteration from the midpoint (Lemma 1.1).

    Return ``None`` if the iteration does not converge inside the region.

    EXAMPLES::

        sage: from sage_dfasy.arithmetic.roots import refine
        sage: refine(polygen(ZZ)^2 - 2, CBF(3/2).add_error(1/4), 100).real().mid().n(digits=30)
        1.41421356237309504880168872421
    """
    working = whole_words(max(prec, region.parent().precision()) + 32)
    guess = region.squash()
    for _ in range(5):
        ring = complex_balls(working)
        balls = ball_polynomials(working)(polynomial.list())
        derivative = balls.derivative()
        guess = ring(guess).squash()
        for _ in range(working.bit_length() + 2):
            ball = _enclosure(balls, derivative, guess)
            if ball.accuracy() >= prec and _contains(ring(region), ball):
                # A region symmetric about the real axis holds the conjugate root too.
                return ring(ball.real()) if region.imag().squash().is_zero() else ball
            step = balls(guess) / derivative(guess)
            if not is_finite(step) or step.contains_zero():  # rounding noise could throw the guess at a nearby root
                break
            guess = (guess - step).squash()
        working *= 2
    return None


def has_at_most_one_root(polynomial: Polynomial, region: Ball) -> bool:
    """
    Return ``True`` only if the polynomial is injective on the region (Lemma 1.2).

    EXAMPLES::

        sage: from sage_dfasy.arithmetic.roots import has_at_most_one_root
        sage: p = polygen(ZZ)^2 - 2
        sage: has_at_most_one_root(p, CBF(2).add_error(1)), has_at_most_one_root(p, CBF(0).add_error(2))
        (True, False)
    """
    prec = whole_words(region.parent().precision() + 32)
    slope = ball_polynomials(prec)(polynomial.derivative().list())(complex_balls(prec)(region))
    return not slope.contains_zero()
