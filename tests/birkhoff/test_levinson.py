"""Each inequality of docs/proofs/recurrence.md, at poor parameters, against plain evaluation."""

from dataclasses import replace

import pytest
from sage.matrix.matrix_space import MatrixSpace
from sage.rings.rational_field import QQ

from sage_dfasy.arithmetic.balls import Bounds, ball_polynomials, magnitude
from sage_dfasy.birkhoff import levinson
from sage_dfasy.birkhoff.levinson import TooEarly, coordinates, residual_power, response_power, row_majorants
from sage_dfasy.birkhoff.majorants import Majorants, allowance, concomitant_power, sizes
from sage_dfasy.birkhoff.method import RecurrenceMethod
from tests.truths import (
    BALLS,
    PREC,
    RECURRENCES,
    adjoint_at,
    blocks_of,
    growth,
    logs_at,
    n,
    named,
    residual_at,
    row_at,
    sequence_of,
    series_at,
    share,
    solution_at,
)

every_recurrence = pytest.mark.parametrize("name", RECURRENCES)
LOGARITHMIC = [n**2 * (n + 1) + 1, -(n**2) * (2 * n + 3), n**2 * (n + 2)]  # 1 and log(n), neither of them exact


class Setting:
    """A sequence, its truncated solutions, and their majorants at a radius."""

    def __init__(self, sequence, depth, radius=None, adjoint_depth=None):
        self.sequence, self.order = sequence, sequence.reduced_recurrence.order
        self.radius = radius or max(3, self.order + 1)
        self.blocks = blocks_of(sequence, depth, adjoint_depth or depth)
        self.degrees = [p.degree() for p in sequence.reduced_recurrence.coefficients]
        self.majorants = [Majorants(b, row_majorants(sequence, self.radius), self.radius) for b in self.blocks]
        self.columns = [
            (block, ours, j) for block, ours in zip(self.blocks, self.majorants) for j in range(len(block.solutions))
        ]

    def scale(self, index, power):
        return (Bounds(index) / self.radius) ** power

    def pairing(self, left, position, right, other, index):
        total = sum(
            adjoint_at(left, position, index + k - i)
            * row_at(self.sequence, i, index + k - i)
            * solution_at(right, other, index + k)
            for i in range(self.order + 1)
            for k in range(i)
        )
        return total * left.growth(index, PREC) / right.growth(index, PREC)

    def true_residuals(self, index):
        """Return the residuals, in units of the powers that the proof claims for them."""
        return [
            residual_at(self.sequence, block, j, index - 1)
            / (block.growth(index, PREC) * self.scale(index, residual_power(block, ours)))
            for block, ours, j in self.columns
        ]

    def true_responses(self, index, start):
        """Return the change in each coordinate that a unit residual causes, in the same way."""
        entries = [
            solution_at(block, j, index + k) / block.growth(index, PREC)
            for k in range(self.order)
            for block, _, j in self.columns
        ]
        inverse = ~MatrixSpace(BALLS, self.order)(entries)
        leading = row_at(self.sequence, self.order, index - 1)
        return [
            inverse[i, self.order - 1] / leading / (Bounds(index) / start) ** response_power(block, ours)
            for i, (block, ours, _) in enumerate(self.columns)
        ]

    def responses(self, start):
        values = levinson._Values(self.sequence, self.blocks, start, PREC)
        spread = Bounds(start) / self.radius
        return sum(levinson._responses(self.blocks, self.majorants, values, self.degrees, spread), [])


def earliest(attempt, start):
    """Return about the first start that is accepted, and the result there."""
    while start < 10**6:
        try:
            return start, attempt(start)
        except TooEarly:
            start += 1 + start // 8
    raise AssertionError("no start was accepted")


@pytest.mark.parametrize("radius", [3, 7, 55, 3000])
@pytest.mark.parametrize("logs", [0, 1, 3])
def test_the_allowance_is_the_least_that_absorbs_the_logarithms(radius, logs):
    power = allowance([(None,), (None,) * (logs + 1)], radius)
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
                bound = ours.solutions[j] * setting.scale(index, ours.allowance)
                solutions.append(share(solution_at(block, j, index + h) / (size * rate**h), bound))
                bound = ours.adjoints[j] * setting.scale(index, block.adjoint_power + ours.adjoint_allowance)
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
def test_pairings_settle_as_fast_as_claimed(name, depths):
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


def test_a_pairing_must_settle_faster_than_the_responses_differ():
    setting = Setting(named("motzkin"), 8)
    setting.blocks[0] = replace(setting.blocks[0], adjoint_depth=2)  # both changes only weaken what is known
    setting.responses(10**9)
    setting.majorants[1].adjoint_allowance += 2
    with pytest.raises(TooEarly):
        setting.responses(10**9)


def test_the_powers_claimed_absorb_the_logarithms():
    setting = Setting(sequence_of(LOGARITHMIC), 4)
    for early, late in zip(setting.true_residuals(10**4), setting.true_residuals(10**5)):
        assert share(late, early) < 1
    for (early, _), (late, _) in zip(pairing_gaps(setting, 10**4), pairing_gaps(setting, 10**5)):
        assert share(late, early) < 1
    [block], [ours] = setting.blocks, setting.majorants
    assert ours.allowance == ours.adjoint_allowance == 1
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
    assert remainder.growth == growth(1, 1 - 9 + 3 * ours.allowance)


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
