"""The sum of a transseries over all later indices of its residue class (Lemma 15.10)."""

from __future__ import annotations

from ..arithmetic.balls import Bounds, magnitude
from ..errors import UnsupportedError
from ..exact.numbers import ONE
from . import functions
from .monomials import FACTORIAL, LOGARITHM, SUPERLINEAR, Monomial, TooEarly
from .transseries import Transseries, TransseriesRing

_MOST_STEPS = 600


def _step(ring: TransseriesRing, monomial: Monomial) -> Transseries:
    """Return the quotient of the values of a monomial at two neighbours in the class."""

    def logarithm(n: Transseries) -> Transseries:
        log = functions.log(n)
        result = log * ring(monomial.power)
        if monomial.log:
            result += functions.log(log + ring(ring.log_constant)) * ring(monomial.log)
        for key, c in monomial.rate.coefficients.items():
            if key != FACTORIAL:
                own = log if key == LOGARITHM else n * log if key == SUPERLINEAR else functions.power(n, key)
                result += own * ring(c)
        return result

    if monomial.loglog or ring.modulus is None:
        raise UnsupportedError("this tail cannot be summed")
    result = functions.exp(logarithm(ring.variable + ring(ring.modulus)) - logarithm(ring.variable))
    for k in range(ring.modulus if FACTORIAL in monomial.rate.coefficients else 0):
        result *= functions.power(ring.variable + ring(k + 1), monomial.rate.coefficients[FACTORIAL])
    return result


def tail_sum(series: Transseries) -> Transseries:
    """
    Return the sum of the values at ``n``, ``n + modulus``, and so on. They must fall at least geometrically.

    EXAMPLES::

        sage: from sage_dfasy.exact.elementary import log
        sage: from sage_dfasy.series.tails import TransseriesRing, functions, tail_sum
        sage: ring = TransseriesRing(20, 3, modulus=1)
        sage: tail = tail_sum(functions.exp(ring.variable * ring(-log(2))) * ring.monomial(-1))
        sage: [(m.power, c) for m, c in tail.ordered][:3]
        [(-1, 2), (-2, -2), (-3, 6)]
    """
    ring, rest, result = series.ring, series, series.ring(0)
    if series.size is None:
        return series
    cut = ring.times(series.size[1], ring.monomial(-ring.depth).ordered[0][0])
    for _ in range(_MOST_STEPS):
        rest = rest.cleaned()
        if not rest.terms or ring.compare(rest.ordered[0][0], cut) <= 0:
            break
        (monomial, coefficient), step = rest.ordered[0], _step(ring, rest.ordered[0][0])
        ratio = step.limit()
        if ratio is None or not abs(ratio.ball(64)) < 1:
            raise UnsupportedError("the terms of this tail do not fall geometrically")
        term = Transseries(ring, {monomial: coefficient / (ONE - ratio)})
        result, rest = result + term, rest - term + term * step
    if rest.size is None:
        return result
    constant, monomial = rest.size
    size = _step(ring, monomial).size
    if size is None or ring.compare(size[1], ring.one) > 0:
        raise UnsupportedError("the terms of this tail do not fall geometrically")
    ratio_bound = size[0] * ring.supremum(size[1], ring.one)
    if not ratio_bound < 1:
        raise TooEarly("the terms of a tail do not fall yet")
    return result + Transseries(ring, {}, (magnitude(constant / (Bounds.one() - ratio_bound)), monomial))
