"""Coefficients that are zero: proved so, assumed so, or left undecided above the next terms (Lemmas 7.5 to 7.7)."""

import pickle

import pytest
from sage.rings.integer_ring import ZZ
from sage.rings.power_series_ring import PowerSeriesRing
from sage.rings.rational_field import QQ

from sage_dfasy import DFAsyError, PRecursiveSequence, catalog
from sage_dfasy.birkhoff.method import RecurrenceMethod
from sage_dfasy.operators.convergence import is_of_gevrey_order
from tests.analysis.cases import HARMONIC, KAUERS_PILLWEIN, OTHER_SHEET_TIMES_EXP, PI, agrees, closest_approach, shapes
from tests.series.test_finer import shares
from tests.truths import series_at
from tests.verification.records import confirms, stored

pytestmark = pytest.mark.filterwarnings("ignore:order .* is too high")


def exponential_of_catalan(exponent, nudge=0, skipped=0):
    """Return the coefficients of ``exp(C(z) - 1)`` times a power of ``n!``. The other solution has one more ``n!``."""
    z = PowerSeriesRing(QQ, "z", 70).gen()
    series = (((1 - (1 - 4 * z).sqrt()) >> 1) / 2 - 1).exp().list()[skipped:]
    guessed = PRecursiveSequence.guess([c * ZZ(n).factorial() ** exponent for n, c in enumerate(series)])
    rows = [p.list() for p in guessed.recurrence()]
    return (
        PRecursiveSequence(rows, [guessed[1], guessed[2] + nudge], offset=1)
        if nudge
        else PRecursiveSequence(rows, guessed[:5])
    )


@pytest.fixture
def no_exact_arguments(monkeypatch):
    """Keep a small example from being decided by a smaller equation."""
    monkeypatch.setattr("sage_dfasy.analysis.annihilators.Annihilators._once", lambda *_: None)


def hidden_pole():
    return PRecursiveSequence.from_ode(*OTHER_SHEET_TIMES_EXP)


@pytest.mark.parametrize("sharpen", [True, False])
@pytest.mark.parametrize(("exponent", "skipped"), [(0, 0), (1, 0), (-1, 0), (0, 1)])
def test_a_convergent_exponential_has_no_divergent_part(exponent, skipped, sharpen):
    f = exponential_of_catalan(exponent, skipped=skipped)
    expansion = f.asymptotics(1, n0=1, prec=20, sharpen=sharpen)
    assert shapes(expansion) == [(4, -QQ(3) / 2, 0)] and expansion.terms[0].factorial == exponent
    assert not expansion.assumptions and closest_approach(f, expansion) > 0.9


@pytest.mark.parametrize("digits", [3, 60])
def test_a_neighbouring_solution_is_not_taken_for_it(digits):
    f = exponential_of_catalan(0, nudge=QQ(10) ** -digits)
    assert not is_of_gevrey_order(f._exact, 0)
    leader = f.asymptotics(1).terms[0]
    assert leader.factorial == 1 and not leader.coefficient.contains_zero()


@pytest.mark.parametrize(("depth", "prec"), [(1, 2), (4, 30)])
def test_the_estimate_without_the_largest_family_holds(depth, prec):
    f = PRecursiveSequence(*KAUERS_PILLWEIN)  # 1/(2^n*(n + 1))
    estimate = RecurrenceMethod(f._exact, 1).estimate(depth, prec)
    [series], [remainder] = estimate.series, estimate.remainders
    assert series.polynomials[0][0].contains_exact(ZZ(1)) and remainder.growth.base.rational == QQ(1) / 2
    for n in range(estimate.start, estimate.start + 2000, 37):
        gap = f._exact.balls(n, n + 1, 300)[0] - series_at(series, n)
        assert not abs(gap) > remainder.constant * abs(remainder.growth(n, 53))


@pytest.mark.parametrize("sharpen", [True, False])
def test_the_terms_under_an_undecided_one_have_a_bound_on_their_scale(no_exact_arguments, sharpen):
    both = catalog.catalan() + PRecursiveSequence("(2*n+3)*a(n+1) = 5*(2*n+1)*a(n)", [1])
    f = PRecursiveSequence([p.list() for p in both.recurrence()], catalog.catalan()[:8])
    expansion = f.asymptotics(2, n0=1, sharpen=sharpen)
    assert [(term.base, term.coefficient.contains_zero()) for term in expansion.terms] == [
        (5, True), (5, True), (4, False), (4, False),
    ]  # fmt: skip
    assert agrees(expansion.terms[2].coefficient, 1 / PI.sqrt())
    start = expansion.valid_from
    assert 0.3 < max(shares(f, expansion, range(start, start + 100))) <= 1
    assert max(shares(f, expansion, range(start + 100, 4000, 97))) <= 1
    assert expansion(start + 100).accuracy() > 5 and confirms(stored(expansion))


@pytest.mark.parametrize("method", ["auto", "recurrence", "singularity"])
@pytest.mark.parametrize("sharpen", [True, False])
def test_the_assumption_that_the_theorem_names_removes_the_term(method, sharpen):
    f = hidden_pole()
    expansion = f.asymptotics(1, n0=1, known_zero=["(9/8) ^ n"], method=method, sharpen=sharpen)
    assert shapes(expansion) == [(1, -QQ(3) / 2, 0)] and closest_approach(f, expansion) > 0.9
    assert expansion.assumptions == ("the coefficient of (9/8)^n is zero",)


def test_a_term_stands_for_its_name_and_the_assumption_is_stored(no_exact_arguments):
    f = hidden_pole()
    undecided = f.asymptotics(1)
    assert "known_zero=['(9/8)^n']" in str(undecided)
    expansion = f.asymptotics(1, known_zero=undecided.terms[0])
    record = stored(expansion)
    assert confirms(record) and not confirms(record | {"assumptions": []})
    assert pickle.loads(pickle.dumps(expansion)) == expansion


@pytest.mark.parametrize("method", ["recurrence", "singularity"])
@pytest.mark.parametrize("sharpen", [True, False])
def test_a_logarithm_goes_with_all_that_the_recurrence_ties_to_it(no_exact_arguments, method, sharpen):
    """The recurrence of ``H(n)*binomial(2*n, n)``, on its solution without a logarithm."""
    f = PRecursiveSequence("(n+2)^2*a(n+2) = 2*(2*n+3)^2*a(n+1) - 4*(2*n+1)*(2*n+3)*a(n)", [1, 2])
    assert "known_zero=['4^n*n^(-1/2)*log(n)']" in str(f.asymptotics(2, method=method))
    expansion = f.asymptotics(2, n0=1, known_zero="4^n*n^(-1/2)*log(n)", method=method, sharpen=sharpen)
    assert shapes(expansion) == [(4, -QQ(1) / 2, 0), (4, -QQ(3) / 2, 0)] and expansion.error.log == 0
    assert closest_approach(f, expansion) > 0.9


@pytest.mark.parametrize(
    ("case", "zeros", "message"),
    [
        (HARMONIC, ["log(n)"], "not zero"),
        (HARMONIC, ["n^(-1)"], "not zero"),
        ((KAUERS_PILLWEIN[0], [1, "1/4 + 1/10^12"]), ["1"], "not zero"),
        (KAUERS_PILLWEIN, ["1", "(1/2)^n*n^(-1)"], "leaves no solution"),
        (("a(n+1) = 2*a(n)", [1]), ["2^n"], "not zero"),
        (("a(n+1) = 2*a(n)", [1]), ["3^n"], r"such as 2\^n"),
        (HARMONIC, ["1/sqrt(n)"], r"such as log\(n\)"),
        (HARMONIC, [3], "must list terms"),
    ],
)
def test_false_and_unknown_assertions_are_refused(case, zeros, message):
    with pytest.raises(DFAsyError, match=message):
        PRecursiveSequence(*case).asymptotics(known_zero=zeros)


def test_a_tiny_coefficient_that_only_the_last_digits_reveal_is_decided():
    """Without the nudge, the sequence is ``2^-n/(n + 1)``. The terms beneath are first found as if it were."""
    nudged = "2*(n+3)^2*a(n+2) = (n+2)*(3*n+11)*a(n+1) - (n+4+1/2^1000)*(n+1)*a(n)"
    f = PRecursiveSequence(nudged, [1, QQ(1) / 4])
    expansion = f.asymptotics(1, prec=1000, method="recurrence")
    [term] = expansion.terms
    assert term.base == 1 and term.coefficient.accuracy() >= 1000 and not expansion.assumptions
    assert abs(term.coefficient / f[1500] - 1) < QQ(10) ** -100
    assert all(f[n] in expansion(n) for n in (10, 300, 1500))
