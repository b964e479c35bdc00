"""Sums of series, against closed forms."""

import pytest
from sage.rings.rational_field import QQ

from sage_dfasy.arithmetic.balls import Bounds, radius
from sage_dfasy.continuation import summation, unrolling
from sage_dfasy.continuation.tails import TailBound
from sage_dfasy.continuation.unrolling import Unroller
from tests.continuation.closed_forms import (
    balls,
    binomial_terms,
    half,
    i,
    power_with_log,
    third,
)


@pytest.mark.parametrize("bits", [0, 3, 12, 50])
@pytest.mark.parametrize("point", [balls(half), balls(-half), balls(QQ(1) / 64), balls(half / 2, half)], ids=complex)
def test_taylor_expansions_enclose_derivatives_at_any_accuracy(point, bits, monkeypatch):
    monkeypatch.setattr(summation, "_BLOCK", 7)  # so that several blocks are joined
    alpha = 3 * half + i
    euler, exponent, terms = power_with_log(third, alpha, 2, 1)
    bound = TailBound(euler, Bounds(abs(point).upper()))
    ((*lower, top),) = summation.taylor_expansions(Unroller(euler, exponent, [terms]), bound, point, bits, 1.0)
    for k, coefficient in enumerate(binomial_terms(alpha, 3)):
        assert coefficient * (1 - point) ** (-alpha - k) in top[k]
        assert all(p[k].contains_zero() for p in lower)
    assert radius(top[0]) < Bounds(2) >> bits


def test_the_radii_taken_off_the_residuals_go_to_the_tails(monkeypatch):
    """The first terms are off-centre in wide balls, so the midpoints alone would follow another solution."""
    monkeypatch.setattr(unrolling, "STRIDE", 3)
    point, alpha, width = balls(QQ(7) / 8), 3 * half, QQ(1) / 2**12
    euler, exponent, [[first]] = power_with_log(QQ(0), alpha, 0, 1)
    bound = TailBound(euler, Bounds(abs(point).upper()))
    series = Unroller(euler, exponent, [[[(first * (1 + width)).add_error(width)]]])
    [[total]] = summation.taylor_expansions(series, bound, point, 4, 0.02, recentre=True)
    assert series.residuals[0][0][0].accuracy() > 50
    assert (1 - point) ** -alpha in total[0] and radius(total[0]) < 64 * width * abs(total[0])
