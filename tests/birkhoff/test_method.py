"""The estimates that the recurrence method returns."""

import math
from types import SimpleNamespace

import pytest
from sage.rings.rational_field import QQ

from sage_dfasy.arithmetic.balls import Bounds
from sage_dfasy.birkhoff import hypergeometric
from sage_dfasy.birkhoff.levinson import coordinates
from sage_dfasy.birkhoff.method import RecurrenceMethod, _shared_limits
from sage_dfasy.birkhoff.search import Fit, Search
from sage_dfasy.series.estimates import Remainder
from tests.birkhoff.setting import Setting, earliest
from tests.truths import (
    BALLS,
    PREC,
    RECURRENCES,
    blocks_of,
    n,
    named,
    sequence_of,
    series_at,
    share,
)


@pytest.mark.parametrize(
    ("coefficients", "offset", "start"),
    [
        ([-2 * (n + 1), 1], 0, 0),  # n!*2^n
        ([-n, n + 1], 0, 1),  # 1/n
        ([-(n - 4), n - 5], 0, 6),  # n - 5, after a free term
        ([-(n + 2), n + 1], 0, 0),
        ([-(n**2 + 2 * n + 2), (n + 1) * (n**2 + 1)], -4, 0),  # (n^2 + 1)/n!
    ],
)
def test_an_exact_sum_holds_from_the_index_claimed(coefficients, offset, start):
    sequence = sequence_of(coefficients, offset=offset)
    estimate = RecurrenceMethod(sequence).estimate(3, 53)
    assert (estimate.start, estimate.remainders) == (start, [])
    for index in range(start, start + 8):
        terms = [c * s.growth_at(k, log)(index, 53) for s in estimate.series for k, log, c in s.monomials()]
        assert abs(sequence.balls(index, index + 1, 53)[0] - sum(terms)) < QQ(10) ** -6


@pytest.mark.parametrize("name", ["motzkin", "oscillating", "complex powers", "oscillating stretch"])
def test_the_coordinates_of_a_real_sequence_are_conjugate(name):
    """Lemma 4.13, on families that are each computed on their own."""
    setting = Setting(named(name), 12, 8)
    _, found = earliest(lambda start: coordinates(setting.sequence, setting.blocks, 8, start, 20, PREC), 200)
    series = {block.growth: block.combination(own) for block, own in zip(setting.blocks, found.constants)}
    for scale, own in series.items():
        for (*_, ours), (*_, theirs) in zip(own.monomials(), series[scale.conjugate()].monomials()):
            assert ours.overlaps(theirs.conjugate())
        assert next(own.monomials())[2].accuracy() > 10


@pytest.mark.parametrize("name", ["catalan", "harmonic", "integer gap", "complex powers", "laguerre", "gaussian"])
def test_constants_from_a_late_start_fit_the_terms_with_the_remainder_of_an_early_one(name):
    """Lemma 4.15, and Lemma 4.16 for the order one."""
    sequence = named(name)
    estimate = RecurrenceMethod(sequence).estimate(4, 260)
    [remainder], start = estimate.remainders, estimate.start
    assert start < 1000 and max(c.accuracy() for *_, c in estimate.series[0].monomials()) >= 260
    for index in (start, start + 1, 5 * start):
        total = sum(series_at(series, index) for series in estimate.series + estimate.transients)
        assert (
            share(sequence.balls(index, index + 1, PREC)[0] - total, remainder.constant * remainder.growth(index, 53))
            <= 1
        )


def test_a_constant_is_not_shared_below_the_remainder():
    """The coordinate of a solution that starts so late depends on how the first is cut."""
    sequence = sequence_of([n**4 + 1, -(n**3) * (2 * n + 13), n**3 * (n + 13)], offset=1)
    [block] = blocks_of(sequence, 4, 4)
    mark = Remainder(Bounds.one(), block.growth.times(-5))
    near, far = (Fit([block], SimpleNamespace(remainder=mark, constants=[[k, k]])) for k in ("near", "far"))
    assert block.family.gap > 5 and _shared_limits(near, far) == [["far", "near"]]


@pytest.mark.parametrize(
    ("coefficients", "offset"),
    [
        ([-(n**2) - 9, n**2], 1),
        ([n + 3, 2 * n**3 + 1], 0),
        ([-((3 * n - 7) ** 2), 5 * n - 1], -3),
        ([-(n**4) - 2, 3], 2),
    ],
)
def test_values_of_gamma_give_the_constant_that_the_terms_give(coefficients, offset):
    sequence = sequence_of(coefficients, offset=offset)
    [[fitted]] = RecurrenceMethod(sequence).decompose(4, 100).coordinates.constants
    exact = hypergeometric.constant(sequence, blocks_of(sequence, 2, 2)[0], 300)
    assert fitted.accuracy() > 95 and exact.accuracy() > 300 and fitted.overlaps(fitted.parent()(exact))


@pytest.mark.parametrize(
    "coefficients",
    [
        [-n - 1, -16, 1],  # exp(16*sqrt(n))
        [-n - QQ(1) / 3, n - QQ(401) / 2],  # n^201
        [100 * (n + 1), -200 * n - 301, 100 * (n + 2)],  # exp(sqrt(n)/5) beside its inverse
    ],
)
def test_solutions_that_fit_late(coefficients):
    sequence = sequence_of(coefficients)
    estimate = RecurrenceMethod(sequence).estimate(4, 53)
    [remainder], index = estimate.remainders, estimate.start
    gap = sequence.balls(index, index + 1, PREC)[0] - sum(
        series_at(s, index) for s in estimate.series + estimate.transients
    )
    assert index > 200 and share(gap, remainder.constant * remainder.growth(index, 53)) <= 1


def test_an_estimate_does_not_depend_on_earlier_ones():
    used = RecurrenceMethod(named("involutions"))
    used.estimate(9, 200)
    assert used.estimate(5, 60) is used.estimate(6, 64)
    ours, theirs = (m.estimate(5, 60) for m in (used, RecurrenceMethod(named("involutions"))))
    pairs = zip(ours.series[0].monomials(), theirs.series[0].monomials())
    assert ours.start == theirs.start and all(a.identical(b) for (*_, a), (*_, b) in pairs)


def test_a_constant_is_found_behind_the_digits_of_a_true_solution():
    sequence = sequence_of(RECURRENCES["derangements"], initial=(1, 0))  # n!/e + (-1)^n/n - ...
    far = Search(RecurrenceMethod(sequence).basis, 4, 300).fit(300).coordinates
    [[first], [second]], one = far.constants, BALLS.one()
    assert first.parent().precision() < 3000 < math.log2(math.factorial(far.start))
    assert first.overlaps(first.parent()(~one.exp())) and second.contains_exact(QQ(1)) and second.accuracy() > 295
