"""The bounds on functions of transseries hold at poor parameters, and are nearly attained."""

import pytest
from sage.rings.rational_field import QQ

from sage_dfasy.arithmetic.balls import complex_balls
from sage_dfasy.exact.elementary import log as exact_log
from sage_dfasy.exact.numbers import PI, I
from sage_dfasy.exact.special import EULER_GAMMA
from sage_dfasy.series import functions
from sage_dfasy.series.functions import NeedsModulus, NeedsStirling, OnCut, exp, gamma, log, log_gamma, power
from sage_dfasy.series.monomials import FACTORIAL, LOGARITHM, SUPERLINEAR, TooEarly
from sage_dfasy.series.transseries import Oscillating, TooShallow, TransseriesRing

BALLS, HALF = complex_balls(400), QQ(1) / 2


def monomial_at(ring, monomial, n):
    n = BALLS(n)
    values = {FACTORIAL: (n + 1).log_gamma(), SUPERLINEAR: n * n.log(), LOGARITHM: n.log()}
    rate = sum((c.ball(400) * values.get(key, n**key) for key, c in monomial.rate.coefficients.items()), BALLS(0))
    shifted = n.log() + ring.log_constant.ball(400)
    return rate.exp() * n**monomial.power * shifted**monomial.log * shifted.log() ** monomial.loglog


def shares(series, truth, indices):
    ring, (constant, order) = series.ring, series.error
    sums = [sum((c.ball(400) * monomial_at(ring, m, n) for m, c in series.terms.items()), BALLS(0)) for n in indices]
    return [
        float(abs((truth(BALLS(n)) - s) / monomial_at(ring, order, n)).mid() / constant.mid())
        for n, s in zip(indices, sums)
    ]


# The formula on transseries, the same on balls, and the least share of the bound that must be used.
CASES = {
    "exp": (lambda n, c: exp(c(3) * power(n, -1)), lambda n: (3 / n).exp(), 0.6),
    "log": (lambda n, c: log(n - c(3)), lambda n: (n - 3).log(), 0.8),
    "inverse": (lambda n, c: power(n - c(3), -1), lambda n: 1 / (n - 3), 0.2),
    "root": (lambda n, c: power(n - c(2), HALF), lambda n: (n - 2).sqrt(), 0.4),
    "irrational power": (lambda n, c: power(n + c(1), PI), lambda n: (n + 1) ** BALLS.pi(), 0.03),
    "log gamma": (lambda n, c: log_gamma(n), lambda n: n.log_gamma(), 0.9),
    "gamma": (lambda n, c: gamma(c(2) * n + c(HALF)), lambda n: (2 * n + HALF).gamma(), 0.002),
    "nth root": (lambda n, c: exp(log(n) * power(n, -1)), lambda n: n ** (1 / n), 0.7),
    "log log": (lambda n, c: log(log(n) + power(n, -1)), lambda n: (n.log() + 1 / n).log(), 0.7),
    "two scales": (lambda n, c: log(exp(n) + n), lambda n: (n.exp() + n).log(), 0.9),
    "complex": (lambda n, c: power(n * c(I) + c(2), HALF), lambda n: (n * BALLS(0, 1) + 2).sqrt(), 0.4),
}


@pytest.mark.parametrize("depth", [1, 2, 4])
@pytest.mark.parametrize("name", CASES)
def test_the_bound_holds_and_is_tight(name, depth):
    formula, truth, least = CASES[name]
    ring = TransseriesRing(10, depth, stirling=True)
    used = shares(formula(ring.variable, ring), truth, [10, 11, 13, 20, 50, 100] + [10**4] * (name != "two scales"))
    assert least / (1 if depth < 4 else 2) < max(used) <= 1


def test_a_product_of_errors_is_attained():
    ring = TransseriesRing(10, 2)
    rough = ring(2) + ring.monomial(-1).as_error(3)
    assert 0.999 < shares(rough * rough, lambda n: (2 + 3 / n) ** 2, [10])[0] <= 1


def test_a_logarithm_that_first_rises_is_absorbed():
    ring = TransseriesRing(3, 2)
    series = ring.monomial(-2, 6) + ring.monomial(-1).as_error(0)
    assert 0.1 < max(shares(series, lambda n: n.log() ** 6 / n**2, range(3, 900, 7))) <= 1


def test_the_constant_of_the_logarithm_makes_a_quotient_exact():
    ring = TransseriesRing(10, 3, log_constant=EULER_GAMMA)
    inverse = power(log(ring.variable) + ring(EULER_GAMMA), -1)
    assert inverse.error is None and [m.log for m in inverse.terms] == [-1]
    assert exp(log(ring.variable)).terms == ring.variable.terms


def test_equal_rates_cancel_and_factorials_stay_exact():
    ring = TransseriesRing(10, 3, modulus=2, residue=1)
    n = ring.variable
    assert not (exp(n * ring(exact_log(4))) - power(exp(n * ring(exact_log(-2))), 2)).terms
    assert (gamma(n + ring(2)) - gamma(n + ring(1)) * (n + ring(1))).size is None
    assert exp(n * ring(I * PI)).limit() == -1


@pytest.mark.parametrize(
    ("formula", "obstacle"),
    [
        (lambda n, c: log(n - c(6)), TooEarly),
        (lambda n, c: log(c(1) - n), OnCut),
        (lambda n, c: log(exp(n * c(I)) + c(1)), Oscillating),
        (lambda n, c: power(power(n + c(1), -1) - power(n + c(1), -1), -1), TooShallow),
        (lambda n, c: exp(n * log(n)), NeedsStirling),
        (lambda n, c: exp(n * c(I * PI / 3)), NeedsModulus),
        (lambda n, c: functions.signum(n - c(11)), TooEarly),
    ],
)
def test_a_hypothesis_that_fails_is_named(formula, obstacle):
    ring = TransseriesRing(10, 2, modulus=1)
    with pytest.raises(obstacle):
        formula(ring.variable, ring)
