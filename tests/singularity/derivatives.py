"""The derivatives of sums of monomials."""

import math

from sage_dfasy.arithmetic.balls import ball_polynomials, complex_balls
from tests.truths import GAUSSIAN

BALLS, RING = complex_balls(128), ball_polynomials(128)


def derivatives(monomials, logarithm, count, offset=0):
    """Return the first derivatives in ``log(z)`` of a sum, on the plane cut along rays."""
    variable, total = RING([logarithm, 1]), RING.zero()
    for monomial in monomials:
        point, alpha, weight = (GAUSSIAN.ball(x, 128) for x in monomial.exact())
        local = -(1 - variable._exp_series(count) * ~point)._log_series(count)
        total += (local * alpha + variable * offset)._exp_series(count) * local**monomial.log * weight
    return [total[i] * math.factorial(i) for i in range(count)]
