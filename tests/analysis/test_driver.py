"""Whole expansions: known values, undecided terms, refusals, and one method against the other."""

import math
import pickle

import pytest
from sage.rings.rational_field import QQ

from sage_dfasy import DFAsyError, PRecursiveSequence
from tests.analysis.cases import (
    APERY,
    FRANEL,
    HARMONIC,
    INVOLUTIONS,
    LAGUERRE,
    LEGENDRE,
    MOTZKIN,
    OTHER_SHEET_TIMES_EXP,
    PI,
    WALKS,
    Reals,
    agrees,
    closest_approach,
    shapes,
)


@pytest.mark.parametrize("method", ["singularity", "recurrence"])
def test_lattice_walks(method):
    walks = PRecursiveSequence(*WALKS)
    expansion = walks.asymptotics(3, n0=50, method=method)
    assert sorted(shapes(expansion)) == [(-4, -3, 0), (4, -3, 0), (4, -2, 0), (4, -1, 0)]
    expected = {(4, -1): 4 / PI, (4, -2): -6 / PI, (4, -3): 19 / (2 * PI), (-4, -3): 1 / PI}
    assert all(agrees(term.coefficient, expected[term.base, term.power]) for term in expansion.terms)
    assert (expansion.error.power, expansion.error.log, expansion.valid_from) == (-4, 0, 50)
    assert float(expansion.error.constant) < 6.5
    assert closest_approach(walks, expansion) > 0.99
    far = walks.asymptotics(6, n0=50, method=method)(10**6) / Reals(4) ** 10**6
    assert abs(far - Reals("1.27323763487919e-6")) < Reals(1e-20)


@pytest.mark.parametrize("case", [WALKS, APERY, MOTZKIN, LEGENDRE, HARMONIC, FRANEL])
def test_methods_overlap_at_200_bits(case):
    sequence = PRecursiveSequence(*case)
    first, second = (sequence.asymptotics(4, prec=200, method=method) for method in ("singularity", "recurrence"))
    theirs = dict(zip(shapes(second), second.terms))
    assert len(theirs) == len(first.terms) >= 4
    for shape, term in zip(shapes(first), first.terms):
        assert agrees(term.coefficient, theirs[shape].coefficient, 200)
        assert theirs[shape].coefficient.accuracy() >= 200


@pytest.mark.parametrize("case", [WALKS, APERY, LEGENDRE, HARMONIC, INVOLUTIONS, LAGUERRE])
@pytest.mark.parametrize(("order", "n0"), [(0, 0), (1, 1), (3, 2), (8, 50)])
def test_bounds_hold_from_n0_and_are_sharp(case, order, n0):
    sequence = PRecursiveSequence(*case)
    expansion = sequence.asymptotics(order, n0=n0, prec=128)
    assert expansion.valid_from <= max(n0, 2 if case is HARMONIC else 1)
    assert closest_approach(sequence, expansion) > 0.9


@pytest.mark.parametrize("case", [WALKS, HARMONIC, INVOLUTIONS])
def test_unsharpened_bounds_hold(case):
    sequence = PRecursiveSequence(*case)
    expansion = sequence.asymptotics(3, n0=5, prec=128, sharpen=False)
    assert 5 < expansion.valid_from < 2000
    assert closest_approach(sequence, expansion) > 0.9


def test_a_huge_n0_needs_no_terms():
    expansion = PRecursiveSequence(*WALKS).asymptotics(1, n0=10**15)
    assert expansion.valid_from == 10**15
    assert 1 - 1e-9 < float(expansion.error.constant * PI / 6) < 1.01


@pytest.mark.parametrize("digits", [70, 400])
def test_a_tiny_leading_coefficient_is_found(digits):
    """``tiny*binomial(2n, n) + 3^n/(n + 1)``."""
    tiny = QQ(1) / 10**digits
    guessed = PRecursiveSequence.guess([tiny * math.comb(2 * n, n) + QQ(3) ** n / (n + 1) for n in range(40)])
    sequence = PRecursiveSequence(guessed.recurrence(), guessed[0:8])
    lead = sequence.asymptotics(2).terms[0]
    assert lead.base == 4
    assert agrees(lead.coefficient, Reals(tiny) / PI.sqrt())


def test_an_undecided_term_stays_and_the_next_ones_follow():
    sequence = PRecursiveSequence.from_ode(*OTHER_SHEET_TIMES_EXP)
    expansion = sequence.asymptotics(2)
    doubtful, first = expansion.terms[:2]
    assert doubtful.base == QQ(9) / 8 and doubtful.coefficient.contains_zero() and doubtful.coefficient.rad() < 1e-70
    assert agrees(first.coefficient, 3 * Reals(1).exp() / (2 * PI.sqrt()))
    assert "undecided" in str(expansion).lower()
    closest_approach(sequence, expansion)
    assumed = sequence.asymptotics(2, known_analytic=["8/9"])
    assert shapes(assumed)[0] == (1, QQ(-3) / 2, 0) and "8/9" in assumed.assumptions[0]
    assert closest_approach(sequence, assumed) > 0.7


def test_a_false_assertion_is_refused():
    with pytest.raises(ValueError, match="singular there"):
        PRecursiveSequence(*MOTZKIN).asymptotics(known_analytic=["1/3"])


@pytest.mark.parametrize("method", ["singularity", "recurrence"])
def test_smaller_terms_follow_a_pole(method):
    sequence = PRecursiveSequence.from_algebraic("(y*(1-z)^2 - 1)^2 = (1-z)^4*(1-z/2)", [2])
    expansion = sequence.asymptotics(3, n0=20, prec=128, method=method)
    half = QQ(1) / 2
    assert shapes(expansion) == [(1, 1, 0), (1, 0, 0), (half, -3 * half, 0), (half, -5 * half, 0), (half, -7 * half, 0)]
    assert (expansion.error.base, expansion.error.power) == (half, -9 * half)
    assert closest_approach(sequence, expansion) > 0.95


@pytest.mark.parametrize("method", ["singularity", "recurrence"])
def test_a_pole_times_an_entire_function(method):
    sequence = PRecursiveSequence.from_ode("(1-z)*Dz + z - 2", [1])
    expansion = sequence.asymptotics(3, n0=5, prec=128, method=method)
    assert agrees(expansion.terms[0].coefficient, Reals(1).exp(), 128)
    assert expansion.error.growth(100) < Reals(1e-20)
    assert closest_approach(sequence, expansion) > 0.1


def test_factorial_growth():
    expansion = PRecursiveSequence("a(n) = (n+1)*a(n-1) + a(n-2)", [1, 1]).asymptotics(2, prec=64)
    lead = expansion.terms[0]
    assert (lead.factorial, lead.base, lead.power) == (1, 1, 1)
    assert abs(lead.coefficient - Reals("0.90168840693859086")) < Reals(1e-16)
    lead, second = PRecursiveSequence(*INVOLUTIONS).asymptotics(1).stirling().terms
    assert agrees(lead.coefficient, (-Reals(1) / 4).exp() / Reals(2).sqrt())
    assert agrees(second.coefficient / lead.coefficient, QQ(7) / 24, 45)


@pytest.mark.parametrize(
    ("case", "cause"),
    [
        (INVOLUTIONS, "origin is an irregular"),
        (LAGUERRE, "z = 1 is not a regular"),
        (("(n+1)*(2*n+1)*a(n+1) = a(n)", [1]), "entire"),
    ],
)
def test_singularity_analysis_names_the_hypothesis_that_fails(case, cause):
    with pytest.raises(DFAsyError, match=cause) as refusal:
        PRecursiveSequence(*case).asymptotics(method="singularity")
    assert isinstance(refusal.value, NotImplementedError)


def test_no_call_affects_a_later_one():
    used = PRecursiveSequence(*LEGENDRE)
    used.asymptotics(6, prec=200), used.asymptotics(method="singularity"), used[3000]
    assert used.asymptotics() == PRecursiveSequence(*LEGENDRE).asymptotics()


def test_closed_forms_survive_pickling():
    expansion = pickle.loads(pickle.dumps(PRecursiveSequence(*MOTZKIN).asymptotics(2)))
    forms = [term.closed_form() for term in expansion.terms]
    assert [form.status for form in forms] == ["proved", "proved"]
    assert agrees(expansion.terms[0].coefficient, forms[0].ball) and agrees(
        expansion.terms[1].coefficient, forms[1].ball
    )
    assert agrees(forms[0].ball, 3 * (3 / PI).sqrt() / 2)
