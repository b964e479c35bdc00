"""Seeded random recurrences and differential equations, with small integer coefficients."""

import random

from sage.rings.rational_field import QQ

from sage_dfasy import PRecursiveSequence
from sage_dfasy.arithmetic.balls import polynomials

x = polynomials(QQ).gen()


def _polynomial(draw, degree):
    return x.parent()([draw.randint(-6, 6) for _ in range(degree)] + [draw.choice([-3, -2, -1, 1, 2, 3, 4])])


def _recurrence(draw):
    """Equal degrees give a finite radius of convergence; unequal ones give factorials and stretched exponentials."""
    order, degree, is_regular = draw.randint(1, 3), draw.randint(1, 2), draw.random() < 0.6
    rows = [_polynomial(draw, degree if is_regular else draw.randint(0, degree)) for _ in range(order + 1)]
    rows[-1] = x.parent()([abs(c) + 1 for c in rows[-1].list()])  # no root stops the recurrence
    return PRecursiveSequence([row.list() for row in rows], [draw.randint(1, 5) for _ in range(order)])


def _differential_equation(draw):
    """Rational singular points often lie on the path to one another."""
    order, leading = draw.randint(1, 2), x.parent().one()
    for _ in range(draw.randint(1, 3)):
        leading *= 1 + x * _polynomial(draw, draw.choice([0, 0, 1])) * draw.choice([1, 2, QQ(5) / 4])
    rows = [_polynomial(draw, draw.randint(0, leading.degree() - 1)) for _ in range(order)] + [leading]
    return PRecursiveSequence.from_ode([row.list() for row in rows], [draw.randint(1, 5) for _ in range(order)])


def random_sequence(seed):
    draw = random.Random(seed)
    return _differential_equation(draw) if seed % 2 else _recurrence(draw)
