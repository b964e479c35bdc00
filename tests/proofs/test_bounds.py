"""The enclosures behind proofs, against exact values, at poor parameters."""

import pytest
from hypothesis import given, settings
from hypothesis import strategies as st
from sage.rings.rational_field import QQ

from sage_dfasy.arithmetic.balls import complex_balls, polynomials, radius, real_balls
from sage_dfasy.arithmetic.fields import RATIONALS
from sage_dfasy.proofs.eventual import branches_of
from sage_dfasy.proofs.expressions import Translator, section
from sage_dfasy.proofs.products import expand
from sage_dfasy.proofs.signs import restrictions
from sage_dfasy.proofs.sources import EFFORTS, Source
from sage_dfasy.proofs.summaries import summarise
from sage_dfasy.reading.claims import read_claim
from sage_dfasy.series.truncated import BallFrame, Frame, Parameters
from tests.proofs.test_proving import SECOND_ORDER, sequence

BALLS = complex_balls(100)
SMALL = st.builds(lambda top: QQ(top) / 2, st.integers(-6, 6))


def value_of(jet, n):
    index = BALLS(n)
    variable = index ** BALLS(QQ(-1) / jet.frame.ramification)
    return index ** BALLS(jet.power) * sum(row(variable) * index.log() ** k for k, row in enumerate(jet.rows))


@settings(max_examples=150)
@given(st.integers(-3, 3), SMALL, SMALL, SMALL, SMALL, st.integers(0, 5), st.lists(SMALL, min_size=1, max_size=4))
def test_shifted_jets_enclose_the_shifted_function(shift, power, wave, factorial, stretch, length, coefficients):
    frame, half = BallFrame(100, 2, 8, RATIONALS), QQ(1) / 2
    growth = Parameters(BALLS(-3), BALLS(power, wave), factorial, [(BALLS(stretch, wave), half)])
    rows = [frame.ring(coefficients), frame.ring(coefficients[::-1])]
    jet = frame.shifted(frame.jet(rows, length), growth, shift)

    def scale(n):
        exponent = growth.power * BALLS(n).log() + factorial * BALLS(n + 1).log_gamma()
        return (-3) ** n * (exponent + growth.stretch[0][0] * BALLS(n).sqrt()).exp()

    for n in (11, 12, 40, 1000):
        m = BALLS(n + shift)
        true = scale(n + shift) / scale(n) * (rows[0](~m.sqrt()) + m.log() * rows[1](~m.sqrt()))
        assert value_of(jet, n).overlaps(true) and radius(value_of(jet, n)) < 10**30


def test_the_error_of_a_shift_is_nearly_tight():
    frame = BallFrame(100, 1, 20, RATIONALS)
    jet = frame.shifted(frame.jet([frame.ring.one()], 2), Parameters(BALLS(1), BALLS(-1), 0, []), -1)
    # n/(n - 1) = 1 + 1/n + (n/(n - 1))/n^2
    assert jet.rows[0][2].real().contains_exact(QQ(20) / 19) and abs(jet.rows[0][2] - 1) < QQ(1) / 5


@pytest.mark.parametrize("shift", [-2, 2])
@pytest.mark.parametrize("length", range(4))
def test_a_shifted_logarithm_is_enclosed_from_the_start(shift, length):
    frame = BallFrame(100, 1, 20, RATIONALS)
    logarithm = frame.jet([frame.ring.zero(), frame.ring.one()], length)
    jet = frame.shifted(logarithm, Parameters(BALLS(1), BALLS(0), 0, []), shift)
    for n in (20, 21, 1000):
        assert value_of(jet, n).overlaps(BALLS(n + shift).log())
        assert radius(value_of(jet, n)) * n**length < QQ(2) ** length / 5


def test_exact_jets_agree_with_balls():
    jets = []
    for frame in (Frame(QQ, 2), BallFrame(100, 2, 50, RATIONALS)):
        number = frame.numbers
        growth = Parameters(number(2), number(QQ(1) / 3), QQ(1) / 2, [(number(3), QQ(1) / 2)])
        jets.append(frame.shifted(frame.jet([frame.ring([1, 2]), frame.ring([5])], 6), growth, -2))
    for exact, ball in zip(jets[0].rows, jets[1].rows):
        assert all(ball[k].real().contains_exact(exact[k]) and radius(ball[k]) * 10**20 < 1 for k in range(6))


@pytest.mark.parametrize("length", range(4))
def test_quotients_are_enclosed(length):
    top, bottom = polynomials(QQ)([7, -1, 3]), polynomials(QQ)([1, -4, 0, 1])
    jet = BallFrame(100, 1, 4, RATIONALS).quotient(top, bottom, length)
    for n in (4, 5, 100):
        assert value_of(jet, n).overlaps(BALLS(top(n) / bottom(n))) and radius(value_of(jet, n)) * n**length < 4


def translated(name, text):
    given = sequence(name)
    claim = read_claim(text, ["a"])
    combination = claim.inequalities[0].numerator
    expression = Translator({"a": Source(given._analysis)}, claim.field, 5)(combination)
    return expression, lambda n: claim.value(combination, n, {"a": given._exact})


CLAIMS = [
    ("apery", SECOND_ORDER),
    ("motzkin", "log-convex"),
    ("involutions", "a(n-3)*a(n+3) > a(n)^2"),
    ("derangements", "a(n-2)*a(n+1) > n!*a(n)/(n - 1/2)"),
    ("harmonic", "log-concave"),
    ("legendre", "a(n)^2 > a(n-1)*a(n+1) + a(n)/n"),
    ("fibonacci", "a(n-3)*a(n+2) > a(n)^2*(-1)^n/(n + 1)"),
    ("walks", "a(n-1)*a(n+1) > a(n)^2"),
    ("catalan", "a(n-1) > binomial(2*n, n)/n^2"),
]


@pytest.mark.parametrize(("name", "text"), CLAIMS)
@pytest.mark.parametrize("effort", EFFORTS[:2])
def test_expansions_of_claims_enclose_exact_values(name, text, effort):
    expression, exact = translated(name, text)
    expanded = expand(expression, effort)
    classes = restrictions(expanded)
    for n in [*range(expanded.start, expanded.start + 4), 3 * expanded.start]:
        own = classes[n % len(classes)]
        true = real_balls(300)(exact(n)) / own.reference(n, 300).real()
        assert own.quotient(n, n).overlaps(true) and own.quotient(expanded.start, 4 * n).overlaps(true)
        assert effort == EFFORTS[0] or radius(own.quotient(n, n)) < QQ(1) / 10**4


@pytest.mark.parametrize("name", ["motzkin", "apery"])
def test_a_short_range_encloses_the_values_at_its_ends(name):
    expression, exact = translated(name, "log-convex")
    (own,) = restrictions(expand(expression, EFFORTS[1]))
    enclosure = own.quotient(200, 220)
    first, last = (real_balls(300)(exact(n)) / own.reference(n, 300).real() for n in (200, 220))
    assert enclosure.overlaps(first) and enclosure.overlaps(last)
    assert radius(enclosure) < abs(first - last)


@pytest.mark.parametrize(("name", "text"), [*CLAIMS, ("dyck", "a(n-2)*a(n+2) >= a(n)^2")])
def test_printed_expansions_hold_and_are_tight(name, text):
    expression, exact = translated(name, text)
    for branch in branches_of(expression):
        own = branch.restriction
        expansion = summarise(own, own.threshold, 10**4).expansion
        first = expansion.valid_from + (own.residue - expansion.valid_from) % own.period
        indices = range(first, first + 20 * own.period, own.period)
        assert all(expansion(n).overlaps(real_balls(200)(exact(branch.outer(n)))) for n in indices)
        assert all(exact(branch.outer(n)).sign() == own.sign for n in indices)
        if expansion.error is not None and name != "fibonacci":
            errors = [
                abs(exact(branch.outer(n)) - expansion.sum(n, 80)) / expansion.error.growth(n, 53).real()
                for n in indices
            ]
            assert any(error * 5 > expansion.error.constant for error in errors)


@pytest.mark.parametrize("name", ["motzkin", "dyck", "binomials", "every third", "radical"])
@pytest.mark.parametrize(("period", "residue"), [(2, 0), (2, 1), (3, 1)])
def test_sections(name, period, residue):
    exact = sequence(name)._exact
    assert section(exact, period, residue).terms(0, 30) == exact.terms(residue, 30 * period + residue)[::period]
