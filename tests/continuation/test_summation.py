"""Sums of series, against closed forms."""

import pytest
from sage.rings.rational_field import QQ

from sage_dfasy.arithmetic.balls import Bounds, radius
from sage_dfasy.continuation import summation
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
