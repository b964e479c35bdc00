"""Truncated formal solutions: how well they solve the recurrence, and which of them are true solutions."""

import itertools

import pytest
from hypothesis import given, settings
from hypothesis import strategies as st

from sage_dfasy.arithmetic.balls import log2
from sage_dfasy.birkhoff.method import RecurrenceMethod
from tests.truths import PREC, RECURRENCES, adjoint_at, blocks_of, n, named, residual_at, row_at, sequence_of


def killing(*powers):
    """Return the recurrence of order two whose solutions are two rational functions."""
    first, second = powers
    minors = [first(n + i) * second(n + j) - first(n + j) * second(n + i) for i, j in ((1, 2), (2, 0), (0, 1))]
    denominator = minors[0].denominator() * minors[1].denominator() * minors[2].denominator()
    return [n.parent()(minor * denominator) for minor in minors]


def decay(values):
    """Return the power of n in a function, from two far points."""
    return (log2(values(2**40)) - log2(values(2**30))) / 10


def check_blocks(sequence, depth):
    """Check that truncations solve the recurrence and its adjoint to the depth claimed, and are independent."""
    order, blocks = sequence.reduced_recurrence.order, blocks_of(sequence, depth, depth)
    assert sum(len(block.solutions) for block in blocks) == sum(len(block.adjoints) for block in blocks) == order
    for block in blocks:
        family = block.family
        power, slack = float(family.gauge.height - family.valuation - depth), 0.05 * family.size
        for j in range(family.size):

            def forward(index, block=block, j=j):
                return residual_at(sequence, block, j, index) / block.growth(index, PREC)

            def backward(index, block=block, j=j):
                terms = (row_at(sequence, i, index - i) * adjoint_at(block, j, index - i) for i in range(order + 1))
                return sum(terms) * block.growth(index, PREC)

            assert forward(2**40).contains_zero() or decay(forward) < power + slack
            assert backward(2**40).contains_zero() or decay(backward) < power + block.adjoint_power + slack
            assert forward(5).contains_zero() or not block.is_exact[j]
    for first, second in itertools.combinations(blocks, 2):
        ours, theirs = first.growth, second.growth
        if (ours.base, ours.factorial, ours.stretch) == (theirs.base, theirs.factorial, theirs.stretch):
            distance = ((ours.power - theirs.power) * first.ramification).rational
            assert distance is None or not distance.is_integer()


@pytest.mark.parametrize("name", RECURRENCES)
def test_truncations_solve_the_recurrence_and_its_adjoint(name):
    check_blocks(named(name), 3)


def test_a_stretch_with_two_terms():
    sequence = sequence_of([-(n**2) - n, 3 * n**2 + n, -3 * n**2 + n, n**2])
    check_blocks(sequence, 2)
    assert {len(member.growth.stretch) for member in RecurrenceMethod(sequence).members} == {2}


@settings(max_examples=20)
@given(
    st.sampled_from([(n - 1) ** 2, (n + 1) ** 3, (n - 1) ** 2 * (n + 2), n**2 + 1, n**2 * (n - 2), n]),
    st.lists(st.tuples(st.integers(-3, 3), st.integers(1, 3)), min_size=4, max_size=4),
)
def test_random_recurrences_with_repeated_roots(characteristic, lower):
    check_blocks(sequence_of([c * n**2 + a * n + b for c, (a, b) in zip(characteristic.list(), lower)]), 2)


@pytest.mark.parametrize(
    ("coefficients", "verdicts"),
    [
        (RECURRENCES["harmonic"], [[True, False]]),
        (RECURRENCES["derangements"], [[True], [False]]),
        ([-2 * n**2 * (n + 3), (n + 1) ** 4 * (n + 2)], [[True]]),  # 2^n*(n + 2)/(n^2*n!^2)
        ([-(n + 1), n + 2], [[False]]),  # 1/(n + 1) goes on for ever in powers of 1/n
        (killing(n**3 + 1, 1 / n), [[True, True]]),
        ([-((n + 1) ** 12) - 1, (n + 1) ** 12], [[False]]),  # ten zero coefficients, then more
    ],
)
def test_only_true_solutions_are_called_exact(coefficients, verdicts):
    assert [block.is_exact for block in blocks_of(sequence_of(coefficients), 9, 2)] == verdicts


@pytest.mark.parametrize("name", ["involutions", "laguerre", "cube roots"])
def test_turned_series_are_those_computed_directly(name):
    """Lemma 4.18."""
    basis, blocks = RecurrenceMethod(named(name)).basis, blocks_of(named(name), 4, 3)
    assert basis.computed == [0] and len(basis.rotations) == len(blocks) - 1
    for position, (source, turns) in basis.rotations.items():
        direct = blocks[position]
        turned = blocks[source].rotated(direct.family, direct.field, direct.growth, turns)
        for [ours], [theirs] in zip(turned.solutions + turned.adjoints, direct.solutions + direct.adjoints):
            assert all(log2(c) < -250 for c in (ours - theirs).list())
