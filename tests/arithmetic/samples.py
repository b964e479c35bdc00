"""Numbers that several test files use."""

from sage.rings.integer_ring import ZZ
from sage.rings.rational_field import QQ

from sage_dfasy.arithmetic.algebraic import Algebraic
from sage_dfasy.arithmetic.balls import complex_balls, polynomials

BALLS = complex_balls(200)
x = polynomials(ZZ).gen()
TINY = QQ(1) / 10**100


def root(polynomial, near):
    return min(Algebraic.roots(polynomial), key=lambda number: abs(complex(number) - near))


UNIT, SQRT2, SQRT3 = root(x**2 + 1, 1j), root(x**2 - 2, 1), root(x**2 - 3, 2)
