"""Algebraic equations that several test files use."""

from sage.rings.rational_field import QQ

from sage_dfasy.arithmetic.balls import polynomials
from sage_dfasy.arithmetic.fields import RATIONALS, adjoin
from sage_dfasy.operators.algebraic_series import AlgebraicEquation

z = polynomials(QQ, "z").gen()
y = polynomials(z.parent(), "y").gen()
x = polynomials(QQ).gen()
CATALAN = z * y**2 - y + 1
MOTZKIN = z**2 * y**2 + (z - 1) * y + 1
OTHER_SHEET = 9 * (1 - z) * y**2 - (1 - y) ** 2  # 1/(1 + 3*sqrt(1 - z))
ROOT_TWO = adjoin(x**2 - 2).embeddings(RATIONALS)[1]


def equation(polynomial):
    return AlgebraicEquation(polynomial.list(), RATIONALS)
