"""Lemma 4.7 and the residuals of Lemma 4.8, at poor parameters, against plain evaluation."""

import pytest
from sage.rings.rational_field import QQ

from sage_dfasy.arithmetic.balls import Bounds, ball_polynomials
from sage_dfasy.birkhoff.majorants import concomitant_power, log_power, row_majorants, sizes
from tests.birkhoff.setting import Setting, every_recurrence
from tests.truths import (
    PREC,
    adjoint_at,
    logs_at,
    n,
    named,
    row_at,
    sequence_of,
    share,
    solution_at,
)


@pytest.mark.parametrize("radius", [3, 7, 55, 3000])
@pytest.mark.parametrize("logs", [0, 1, 3])
def test_the_log_power_is_the_least_that_absorbs_the_logarithms(radius, logs):
    power = log_power([(None,), (None,) * (logs + 1)], radius)
    step = Bounds(1001) / 1000
    gain = ((step * radius).log() / Bounds(radius).log()) ** logs
    assert gain <= step**power
    assert gain > step ** (power - QQ(3) / 10)


def test_a_series_with_positive_coefficients_attains_its_size():
    ring = ball_polynomials(53)
    powers, logarithm = (ring([1, 2, 3]),), (ring(0), ring(1))
    assert 0.999 < share(logs_at(powers, 2, 3), sizes([powers], 2, 5, 2)[0]) <= 1
    assert 0.9 < share(logs_at(logarithm, 1, 7), sizes([logarithm], 1, 5, 2)[0]) <= 1


def test_a_row_with_positive_coefficients_attains_its_majorant():
    sequence = sequence_of([2 * n**2 + 3, -n + 1, 1])
    first, second, _ = row_majorants(sequence, 3)
    assert (first, second) == (row_at(sequence, 0, 5), 6)


def shifted_shares(setting):
    """Return how much of their majorants the shifted solutions use, and the same for the adjoints."""
    solutions, adjoints = [], []
    for block, ours, j in setting.columns:
        for index in (setting.radius, 2 * setting.radius, 1000):
            size = block.growth(index, PREC)
            rate = ours.rate * setting.scale(index, block.growth.factorial)
            for h in range(-setting.order, setting.order + 1):
                bound = ours.solutions[j] * setting.scale(index, ours.log_power)
                solutions.append(share(solution_at(block, j, index + h) / (size * rate**h), bound))
                bound = ours.adjoints[j] * setting.scale(index, block.adjoint_power + ours.adjoint_log_power)
                adjoints.append(share(adjoint_at(block, j, index + h) * size * rate**h, bound))
    return max(solutions), max(adjoints)


@every_recurrence
def test_shifted_solutions_stay_below_their_majorants(name):
    assert max(shifted_shares(Setting(named(name), 2))) <= 1


@pytest.mark.parametrize(
    ("coefficients", "radius", "solutions", "adjoints"),
    [
        ([-n, n + 5], 3, 0.99, 0.0),  # n^-5
        ([-(n**3) - 5 * n**2 - 1, n**3], 3, 0.5, 0.99),  # n^5, with the adjoint n^-8
        ([-1, n**2], 3, 0.19, 0.05),
        ([-(n**2) - 2 * n - 1, 1], 3, 0.7, 0.3),  # n!^2
        ([-(n + 1) * (n + 2) * (n + 3), 0, 0, 1], 60, 0.99, 0.8),  # n! times cube roots of unity
        ([n + 1, -2 * n - 27, n + 2], 20, 0.78, 0.7),  # exp(10*sqrt(n))
    ],
)
def test_each_factor_of_a_shifted_growth_is_nearly_attained(coefficients, radius, solutions, adjoints):
    found = shifted_shares(Setting(sequence_of(coefficients), 1, radius))
    assert solutions < found[0] <= 1 and adjoints < found[1] <= 1


@every_recurrence
@pytest.mark.parametrize("depth", [1, 4])
def test_residuals_have_the_size_and_the_decay_claimed(name, depth):
    setting = Setting(named(name), depth)
    for index in (setting.radius, setting.radius + 1, 40, 10**6, 10**15):
        for residual, (block, ours, j) in zip(setting.true_residuals(index), setting.columns):
            assert share(residual, ours.operator * ours.solutions[j]) <= 1
            assert residual.contains_zero() or not block.is_exact[j]


@pytest.mark.parametrize("name", ["catalan", "small factorial", "motzkin", "involutions", "two slopes", "gaussian"])
def test_the_power_of_a_residual_is_attained(name):
    setting = Setting(named(name), 2)
    for early, late in zip(setting.true_residuals(10**8), setting.true_residuals(10**16)):
        assert 0.99 < share(late, early) < 1.01


@pytest.mark.parametrize("name", ["catalan", "small factorial", "motzkin", "involutions", "two slopes", "gaussian"])
def test_the_majorants_of_sums_are_the_sums_of_the_moduli(name):
    setting = Setting(named(name), 1, 2000)
    index, order = setting.radius, setting.order
    rows = [abs(row_at(setting.sequence, i, index)) for i in range(order + 1)]
    rates = [abs(block.growth(index + 1, 53) / block.growth(index, 53)) for block in setting.blocks]
    for ours, left in zip(setting.majorants, rates):
        assert 0.97 < share(sum(row * left ** (i - 1) for i, row in enumerate(rows)), ours.operator) < 1.03
        for theirs, right in zip(setting.majorants, rates):
            total = sum(rows[i] * left ** (i - k) * right**k for i in range(order + 1) for k in range(i))
            assert 0.97 < share(total, ours.concomitant(theirs)) < 1.03


@pytest.mark.parametrize("degrees", [[0, 1], [3, -1, 0, 2], [0, 4, -1, 1]])
def test_the_power_of_the_concomitant_is_that_of_its_largest_term(degrees):
    for left in (QQ(-2), QQ(0), QQ(1) / 2):
        for right in (QQ(-1), QQ(0), QQ(3)):
            powers = [d + left * (i - k) + right * k for i, d in enumerate(degrees) if d >= 0 for k in range(i)]
            assert concomitant_power(degrees, left, right) == max(powers)
