"""Tail bounds (Lemma 5.3), against the tails of known solutions."""

import math

import pytest
from hypothesis import assume, given, settings
from hypothesis import strategies as st
from sage.rings.rational_field import QQ

from sage_dfasy.arithmetic.balls import Bounds
from sage_dfasy.continuation.tails import TailBound
from sage_dfasy.continuation.unrolling import Unroller
from sage_dfasy.errors import PrecisionError
from tests.continuation.closed_forms import (
    balls,
    complex_numbers,
    half,
    i,
    power_with_log,
    ring,
    second_gauss_solution,
    u,
)


def exponential(exponent, rate, length=400):
    """``u^exponent * exp(rate*u)``"""
    terms = [[balls(rate) ** k / math.factorial(k)] for k in range(length)]
    return [ring(-exponent - rate * u), ring(1)], balls(exponent), terms


def tail_ratios(solution, reach, extra):
    """Return each bound over the true tail, from ``extra`` terms past the fewest for which there is a bound."""
    euler, exponent, terms = solution
    bound, series = TailBound(euler, Bounds(reach)), Unroller(euler, exponent, [terms[:1]])
    logarithmic = len(terms[0]) > 1
    for fewest in range(1, 200):
        try:
            bound.factors(exponent, logarithmic, fewest)
            break
        except PrecisionError:
            continue
    assert fewest <= bound.first_index(exponent, logarithmic)
    index = fewest + extra
    (computed,) = series.advance(index)
    assert all(p[k].overlaps(terms[k][log]) for log, p in enumerate(computed) for k in range(index))
    sizes = {k: Bounds(sum(map(abs, terms[k]))) * Bounds(reach) ** k for k in range(index, len(terms))}
    true = [sum(size * k**j for k, size in sizes.items()) for j in range(len(euler) - 1)]
    factors, residual = bound.factors(exponent, logarithmic, index), bound.size(series.residuals[0])
    return [factor * residual / size for factor, size in zip(factors, true)]


# name: a solution, and the most that the bound may exceed the tail by, after three more terms than it needs
KNOWN = {
    "geometric": (lambda: power_with_log(0, 1, 0), 1.05),
    "square root": (lambda: power_with_log(0, -half, 0), 1.1),
    "exponential": (lambda: exponential(0, 3), 1.05),
    "negative exponent": (lambda: power_with_log(-5 * half, 2, 0), 20),
    "complex exponent": (lambda: power_with_log(i / 4, 1 + i, 0), 1.2),
    "logarithm": (lambda: power_with_log(0, 1, 1), 4),
    "cube of a logarithm": (lambda: power_with_log(0, half, 3), 12),
    "elliptic integral": (lambda: second_gauss_solution(half, half, 0), 2),
    "complex with logarithm": (lambda: second_gauss_solution(half + i, half, i / 4), 4),
}


@pytest.mark.parametrize("name", KNOWN)
def test_tail_bounds_are_nearly_attained(name):
    build, excess = KNOWN[name]
    solution = build()
    for reach in (QQ(1) / 1024, QQ(1) / 16, half, QQ(3) / 4):
        assert all(ratio > 1 for extra in (0, 1, 12) for ratio in tail_ratios(solution, reach, extra))
    assert float(tail_ratios(solution, QQ(1) / 64, 3)[0]) < excess


reaches = st.sampled_from([QQ(1) / 256, QQ(1) / 8, QQ(3) / 8])


@settings(max_examples=40)
@given(complex_numbers, complex_numbers, st.integers(0, 2), reaches, st.integers(0, 2))
def test_tail_bounds_of_powers_with_logarithms(exponent, alpha, log, reach, extra):
    assume(not alpha.contains_integer())
    assert all(ratio > 1 for ratio in tail_ratios(power_with_log(exponent, alpha, log, 150), reach, extra))


@settings(max_examples=25)
@given(complex_numbers, complex_numbers, complex_numbers, reaches, st.integers(0, 2))
def test_tail_bounds_where_the_powers_of_log_mix(a, b, exponent, reach, extra):
    assume(not a.contains_integer() and not b.contains_integer())
    assert all(ratio > 1 for ratio in tail_ratios(second_gauss_solution(a, b, exponent, 150), reach, extra))


@pytest.mark.parametrize("reach", [1, 1.25, 4])
def test_no_tail_bound_past_the_disk_of_convergence(reach):
    with pytest.raises(PrecisionError):
        TailBound(power_with_log(0, half, 0, 1)[0], Bounds(reach))
