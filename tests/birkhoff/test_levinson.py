"""Lemmas 4.8 to 4.11, at poor parameters, against plain evaluation."""

from dataclasses import replace

import pytest
from sage.rings.rational_field import QQ

from sage_dfasy.arithmetic.balls import Bounds, magnitude
from sage_dfasy.birkhoff import levinson
from sage_dfasy.birkhoff.levinson import TooEarly, coordinates, response_power
from sage_dfasy.birkhoff.majorants import concomitant_power
from sage_dfasy.birkhoff.method import RecurrenceMethod
from tests.birkhoff.setting import LOGARITHMIC, Setting, earliest, every_recurrence
from tests.truths import (
    PREC,
    RECURRENCES,
    blocks_of,
    growth,
    n,
    named,
    sequence_of,
    series_at,
    share,
    solution_at,
)


def pairing_gaps(setting, index):
    """Yield each pairing less its limit, in units of the power claimed, with its majorant."""
    for left, ours, position in setting.columns:
        for right, theirs, other in setting.columns:
            gap = setting.pairing(left, position, right, other, index)
            if left is right:
                gap -= setting.pairing(left, position, right, other, 10**30)
            factor = concomitant_power(setting.degrees, left.growth.factorial, right.growth.factorial)
            gap /= setting.scale(index, levinson.pairing_power(left, ours, right, theirs, factor))
            yield gap, ours.concomitant(theirs) * ours.adjoints[position] * theirs.solutions[other]


@pytest.mark.parametrize("name", ["catalan", "harmonic", "integer gap", "laguerre", "two slopes", "gaussian"])
@pytest.mark.parametrize("depths", [(3, 4), (4, 3)])
def test_pairings_converge_as_fast_as_claimed(name, depths):
    setting = Setting(named(name), depths[0], adjoint_depth=depths[1])
    for index in (setting.radius, 10**6):
        assert all(share(gap, bound) <= 1 for gap, bound in pairing_gaps(setting, index))


@pytest.mark.parametrize("depths", [(2, 4), (4, 2)])
def test_the_power_of_a_pairing_is_attained(depths):
    setting = Setting(named("small factorial"), depths[0], adjoint_depth=depths[1])
    [(early, _)], [(late, _)] = (pairing_gaps(setting, index) for index in (10**4, 10**8))
    assert 0.99 < share(late, early) < 1.01


@every_recurrence
def test_pairings_are_evaluated_as_defined(name):
    setting = Setting(named(name), 2)
    values = levinson._Values(setting.sequence, setting.blocks, 9, PREC)
    for block, rows in zip(setting.blocks, values.pairings):
        for position, row in enumerate(rows):
            for other, entry in enumerate(row):
                assert abs(entry - setting.pairing(block, position, block, other, 9)) < QQ(10) ** -60


@every_recurrence
def test_responses_hold_from_the_first_start_accepted(name):
    setting = Setting(named(name), 9, 8)
    start, bounds = earliest(setting.responses, setting.radius)
    for index in (start, start + 1, 3 * start, 10**9):
        assert all(share(x, bound) <= 1 for x, bound in zip(setting.true_responses(index, start), bounds))


@pytest.mark.parametrize("name", ["catalan", "small factorial", "motzkin", "involutions", "two slopes", "gaussian"])
def test_responses_tend_to_twice_the_truth(name):
    setting = Setting(named(name), 6, 20_000)
    start = 10**7
    for x, bound in zip(setting.true_responses(start, start), setting.responses(start)):
        assert 0.47 < share(x, bound) <= 0.5


def test_the_limit_is_widened_and_the_coupling_is_at_most_a_half():
    setting = Setting(named("catalan"), 2, 50)
    [(block, ours, _)], (start, [bound]) = setting.columns, earliest(setting.responses, 50)
    coupling = ours.concomitant(ours) * ours.adjoints[0] * ours.solutions[0] * setting.scale(start, -2)
    least = abs(setting.pairing(block, 0, block, 0, start)) - coupling
    assert 0.3 < share(coupling, least) <= 0.5
    right_side = ours.adjoints[0] * ours.rate * setting.scale(start, response_power(block, ours))
    assert 0.7 < share(2 * right_side / least, bound) <= 1


def test_a_pairing_must_converge_faster_than_the_responses_differ():
    setting = Setting(named("motzkin"), 8)
    setting.blocks[0] = replace(setting.blocks[0], adjoint_depth=2)  # both changes only weaken what is known
    setting.responses(10**9)
    setting.majorants[1].adjoint_log_power += 2
    with pytest.raises(TooEarly):
        setting.responses(10**9)


def test_the_powers_claimed_absorb_the_logarithms():
    setting = Setting(sequence_of(LOGARITHMIC), 4)
    for early, late in zip(setting.true_residuals(10**4), setting.true_residuals(10**5)):
        assert share(late, early) < 1
    for (early, _), (late, _) in zip(pairing_gaps(setting, 10**4), pairing_gaps(setting, 10**5)):
        assert share(late, early) < 1
    [block], [ours] = setting.blocks, setting.majorants
    assert ours.log_power == ours.adjoint_log_power == 1
    assert levinson.pairing_power(block, ours, block, ours, 3) == 1 + 2 - 4


def test_adjoints_that_are_too_short_are_refused_at_every_start():
    setting = Setting(named("harmonic"), 8, adjoint_depth=1)
    with pytest.raises(TooEarly):
        setting.responses(10**9)


def test_a_start_just_after_a_root_of_the_last_coefficient_is_refused():
    sequence = sequence_of([-2 * n**2 - 3, n - 30])
    with pytest.raises(TooEarly):
        coordinates(sequence, blocks_of(sequence, 4, 4), 3, sequence.reduced_start, 2, PREC)


def final_shares(setting, found):
    """Return how much of their radii the limits use, and how much of the remainder the sequence uses."""
    best = RecurrenceMethod(setting.sequence).decompose(16, 130).coordinates
    limits, series = [0.0], []
    for block, own, exact, converges in zip(setting.blocks, found.constants, best.constants, found.converges):
        if converges:
            for ball, limit in zip(own, exact):
                limits.append(share(limit - ball.squash(), Bounds(ball.real().rad())))
        series.append(block.combination(exact if converges else own))
    start, remainder, errors = found.start, found.remainder, []
    for index in (start, start + 1, start + 7, 3 * start // 2, 2 * start, 4 * start):
        gap = setting.sequence.balls(index, index + 1, PREC)[0] - sum(series_at(s, index) for s in series)
        errors.append(share(gap, remainder.constant * remainder.growth(index, 53)))
    return max(limits), max(errors)


@pytest.mark.parametrize("name", [name for name in RECURRENCES if name not in ("two logs", "cube roots")])
def test_the_estimate_holds_from_the_first_start_accepted(name):
    setting = Setting(named(name), 12, 8)
    _, found = earliest(lambda start: coordinates(setting.sequence, setting.blocks, 8, start, 20, PREC), 8)
    limits, errors = final_shares(setting, found)
    assert limits <= 1 and 0 < errors <= 1


def with_true_constants(monkeypatch, setting, start, depth=20):
    """Run the last two steps on measured residuals and responses, so that their own slack is all that is left."""
    indices = [start, start + 1, *(start * 3**k // 2**k for k in range(1, 12)), 10**7]

    def peaks(values):
        return iter([Bounds.zero().max(*map(magnitude, column)) * 1001 / 1000 for column in zip(*map(values, indices))])

    residuals, responses = peaks(setting.true_residuals), peaks(lambda m: setting.true_responses(m, start))
    for ours in setting.majorants:
        ours.operator, ours.solutions = Bounds(4), [next(residuals) / 4 for _ in ours.solutions]
    majorants = iter(setting.majorants)
    monkeypatch.setattr(levinson, "Majorants", lambda *_: next(majorants))
    monkeypatch.setattr(
        levinson, "_responses", lambda *_: [[next(responses) for _ in b.solutions] for b in setting.blocks]
    )
    try:
        return coordinates(setting.sequence, setting.blocks, setting.radius, start, depth, PREC)
    finally:
        monkeypatch.undo()


@pytest.mark.parametrize(
    ("coefficients", "depth", "start", "least"),
    [
        ([-((n + 1) ** 2) - 9, (n + 1) ** 2], 1, 25, 0.7),  # the feedback is 0.36
        ([-((n + 1) ** 2) - 9, (n + 1) ** 2], 1, 900, 0.98),
        ([-4 * n - 2, n + 2], 2, 10, 0.3),
        ([-n - 1, -1, 1], 3, 30, 0.01),
    ],
)
def test_the_forcing_and_the_tails_are_nearly_attained(monkeypatch, coefficients, depth, start, least):
    setting = Setting(sequence_of(coefficients), depth)
    limits, errors = final_shares(setting, with_true_constants(monkeypatch, setting, start))
    assert least < limits <= 1 and least < errors <= 1


def test_too_much_feedback_is_refused(monkeypatch):
    setting = Setting(sequence_of([-((n + 1) ** 2) - 9, (n + 1) ** 2]), 1)
    with pytest.raises(TooEarly):
        with_true_constants(monkeypatch, setting, 8)


def test_the_tail_of_a_product_is_the_one_found_by_hand(monkeypatch):
    setting = Setting(sequence_of([-((n + 1) ** 2) - 9, (n + 1) ** 2]), 1)
    found, feedback = with_true_constants(monkeypatch, setting, 25), QQ(9) / 25
    tail = setting.sequence.balls(25, 26, 53)[0] * feedback / (1 - feedback)
    assert 0.99 < share(tail, found.remainder.constant) <= 1


def with_ratios(first, second):
    """Return the recurrence of the two sequences with these ratios of consecutive terms."""
    rows = [[1, ratio, ratio * ratio(n + 1)] for ratio in (first, second)]
    minors = [rows[0][i] * rows[1][j] - rows[0][j] * rows[1][i] for i, j in ((1, 2), (2, 0), (0, 1))]
    denominator = minors[0].denominator() * minors[1].denominator() * minors[2].denominator()
    return [n.parent()(minor * denominator) for minor in minors]


@pytest.mark.parametrize("is_exact", [True, False])
def test_a_smaller_solution_that_peaks_after_the_start_is_covered(monkeypatch, is_exact):
    # The solutions are close to 1 and to (-9/10)^n*n^8.
    nudge = 1 + QQ(10) ** -12 / n**5
    coefficients = with_ratios(nudge, -QQ(9) / 10 * (1 + 1 / n) ** 8 * (1 if is_exact else nudge))
    setting = Setting(sequence_of(coefficients, offset=1), 4)
    found = with_true_constants(monkeypatch, setting, 20)
    limits, errors = final_shares(setting, found)
    assert limits <= 1 and 0 < errors <= 1

    def first_coordinate(index):
        values = levinson._Values(setting.sequence, setting.blocks, index, PREC)
        return levinson._components(setting.sequence, values, index, PREC)[0][0]

    # The increments alternate, so their sum would hide a bound that misses the peak.
    increment = Bounds(found.constants[0][0].real().rad()) / 20 * (Bounds(77) / 20) ** -5
    assert share(first_coordinate(77) - first_coordinate(76), increment) <= 1


@pytest.mark.parametrize(("power", "converges"), [(3, True), (4, False)])
def test_a_coordinate_converges_if_its_solution_is_not_below_the_remainder(power, converges):
    sequence = sequence_of(with_ratios(1 + 1 / n**2, -((n / (n + 1)) ** power)), offset=1)
    found = coordinates(sequence, blocks_of(sequence, 4, 9), 8, 600, 20, PREC)
    assert (found.converges, found.remainder.growth) == ([True, converges], growth(1, -3))


def test_the_remainder_covers_each_tail_times_its_solution():
    setting = Setting(sequence_of(LOGARITHMIC), 9, 8)
    start, found = earliest(lambda start: coordinates(setting.sequence, setting.blocks, 8, start, 20, PREC), 8)
    [block], [ours], remainder = setting.blocks, setting.majorants, found.remainder
    tails = (Bounds(c.real().rad()) * abs(solution_at(block, j, start)) for j, c in enumerate(found.constants[0]))
    assert 0.9 < share(sum(tails), remainder.constant * remainder.growth(start, 53)) < 1.001
    # The residual, the response and the solution each have a logarithm.
    assert remainder.growth == growth(1, 1 - 9 + 3 * ours.log_power)


@pytest.mark.parametrize("name", ["catalan", "laguerre", "involutions", "cube roots"])
def test_residuals_may_be_bounded_from_a_smaller_radius(name):
    setting = Setting(named(name), 12, 5000)
    for index in (5000, 10**7):
        for (block, ours, _), truth in zip(setting.columns, setting.true_residuals(index)):
            [bound] = levinson.residual_majorants(setting.sequence, block, ours, 5000)
            assert share(truth, bound) <= 1 and share(bound, ours.operator * ours.solutions[0]) < 1e-9


def test_weights_let_a_fast_and_a_slow_solution_be_inverted_earlier(monkeypatch):
    setting = Setting(sequence_of([n + 1, -3 * n - 1, n + 3, -(10**6) * n, n + 2]), 6, 12)
    start, bounds = earliest(setting.responses, 12)
    for index in (start, start + 1, 10**9):
        assert all(share(x, bound) <= 1 for x, bound in zip(setting.true_responses(index, start), bounds))
    monkeypatch.setattr(levinson, "_WEIGHINGS", 1)
    assert earliest(setting.responses, 12)[0] > 3 * start
