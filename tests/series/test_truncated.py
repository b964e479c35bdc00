"""Truncated series and Taylor models (Lemmas 3.6 to 3.10), against exact values, at poor parameters."""

import math

import pytest
from hypothesis import given, settings
from hypothesis import strategies as st
from sage.rings.rational_field import QQ

from sage_dfasy.arithmetic.balls import complex_balls, polynomials, radius
from sage_dfasy.series.truncated import GrowthParameters, TaylorModelRing, TruncatedSeriesRing

BALLS = complex_balls(100)
SMALL = st.builds(lambda top: QQ(top) / 2, st.integers(-6, 6))


def value_of(model, n):
    index = BALLS(n)
    variable = index ** BALLS(QQ(-1) / model.ring.ramification)
    return index ** BALLS(model.power) * sum(row(variable) * index.log() ** k for k, row in enumerate(model.rows))


@settings(max_examples=150)
@given(st.integers(-3, 3), SMALL, SMALL, SMALL, SMALL, st.integers(0, 5), st.lists(SMALL, min_size=1, max_size=4))
def test_shifted_models_enclose_the_shifted_function(shift, power, wave, factorial, stretch, length, coefficients):
    ring, half = TaylorModelRing(100, 2, 8), QQ(1) / 2
    growth = GrowthParameters(BALLS(-3), BALLS(power, wave), factorial, [(BALLS(stretch, wave), half)])
    rows = [ring.polynomials(coefficients), ring.polynomials(coefficients[::-1])]
    model = ring.shifted(ring(rows, length), growth, shift)

    def scale(n):
        exponent = growth.power * BALLS(n).log() + factorial * BALLS(n + 1).log_gamma()
        return (-3) ** n * (exponent + growth.stretch[0][0] * BALLS(n).sqrt()).exp()

    for n in (11, 12, 40, 1000):
        m = BALLS(n + shift)
        true = scale(n + shift) / scale(n) * (rows[0](~m.sqrt()) + m.log() * rows[1](~m.sqrt()))
        assert value_of(model, n).overlaps(true) and radius(value_of(model, n)) < 10**30


def test_the_error_of_a_shift_is_nearly_tight():
    ring = TaylorModelRing(100, 1, 20)
    model = ring.shifted(ring([ring.polynomials.one()], 2), GrowthParameters(BALLS(1), BALLS(-1), 0, []), -1)
    # n/(n - 1) = 1 + 1/n + (n/(n - 1))/n^2
    assert model.rows[0][2].real().contains_exact(QQ(20) / 19) and abs(model.rows[0][2] - 1) < QQ(1) / 5


@pytest.mark.parametrize("shift", [-2, 2])
@pytest.mark.parametrize("length", range(4))
def test_a_shifted_logarithm_is_enclosed_from_the_start(shift, length):
    ring = TaylorModelRing(100, 1, 20)
    logarithm = ring([ring.polynomials.zero(), ring.polynomials.one()], length)
    model = ring.shifted(logarithm, GrowthParameters(BALLS(1), BALLS(0), 0, []), shift)
    for n in (20, 21, 1000):
        assert value_of(model, n).overlaps(BALLS(n + shift).log())
        assert radius(value_of(model, n)) * n**length < QQ(2) ** length / 5


def test_exact_series_agree_with_balls():
    models = []
    for ring in (TruncatedSeriesRing(QQ, 2), TaylorModelRing(100, 2, 50)):
        number = ring.numbers
        growth = GrowthParameters(number(2), number(QQ(1) / 3), QQ(1) / 2, [(number(3), QQ(1) / 2)])
        models.append(ring.shifted(ring([ring.polynomials([1, 2]), ring.polynomials([5])], 6), growth, -2))
    for exact, ball in zip(models[0].rows, models[1].rows):
        assert all(ball[k].real().contains_exact(exact[k]) and radius(ball[k]) * 10**20 < 1 for k in range(6))


@pytest.mark.parametrize("length", range(4))
def test_quotients_are_enclosed(length):
    top, bottom = polynomials(QQ)([7, -1, 3]), polynomials(QQ)([1, -4, 0, 1])
    model = TaylorModelRing(100, 1, 4).quotient(top, bottom, length)
    for n in (4, 5, 100):
        assert value_of(model, n).overlaps(BALLS(top(n) / bottom(n))) and radius(value_of(model, n)) * n**length < 4


@pytest.mark.parametrize("lengths", [(0, 3), (2, 1), (3, 3)])
def test_sums_and_products_are_enclosed(lengths):
    ring, n = TaylorModelRing(100, 2, 9), polynomials(QQ).gen()
    first, second = ring.quotient(n**2, n + 1, lengths[0]), ring.quotient(n + 3, n - 2, lengths[1])
    assert ((first + second).length, (first * second).length) == (min(lengths[0], lengths[1] + 2), min(lengths))
    for index in map(QQ, (9, 10, 1000)):
        left, right = index**2 / (index + 1), (index + 3) / (index - 2)
        for model, true in ((first + second, left + right), (first * second, left * right)):
            assert value_of(model, index).overlaps(BALLS(true)) and radius(value_of(model, index)) < true


def test_powers_that_cannot_be_aligned_are_refused():
    ring = TruncatedSeriesRing(QQ)
    with pytest.raises(TypeError):
        ring([ring.spread([1])], 3, QQ(1) / 2) + ring([ring.spread([1])], 3)


def test_a_shifted_factorial_has_no_error():
    ring = TaylorModelRing(100, 1, 10)
    model = ring.shifted(ring([ring.spread([1])], 4), GrowthParameters(BALLS(1), BALLS(0), QQ(1), []), 3)
    assert model.power == 3 and model.rows[0].list() == [1, 6, 11, 6]


def test_rescaling_with_four_powers_of_the_logarithm():
    ring, exponent, y = TruncatedSeriesRing(BALLS), BALLS(1, 2) / 3, BALLS(1) / 100
    columns, unit = [ring.spread([k + 1, -k]) for k in range(5)], ring.spread([2, 1])

    def value(columns, u):
        return u**exponent * sum(p(y) * u.log() ** k / math.factorial(k) for k, p in enumerate(columns))

    assert abs(value(ring.rescaled(columns, exponent, unit, 12), y) - value(columns, unit(y) * y)) * 10**20 < 1
