"""The estimates that the recurrence method returns."""

import pytest
from sage.rings.rational_field import QQ

from sage_dfasy.birkhoff.levinson import coordinates
from sage_dfasy.birkhoff.method import RecurrenceMethod
from tests.birkhoff.setting import Setting, earliest
from tests.truths import (
    PREC,
    n,
    named,
    sequence_of,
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
