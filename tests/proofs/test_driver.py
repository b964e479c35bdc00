"""Verdicts on claims, compared with exact terms and with what is known about the sequences."""

import pytest
from hypothesis import given, settings
from hypothesis import strategies as st
from sage.rings.integer_ring import ZZ
from sage.rings.rational_field import QQ

from sage_dfasy import DFAsyError, PRecursiveSequence

SEQUENCES = {
    "catalan": ("(n+2)*a(n+1) = (4*n+2)*a(n)", [1]),
    "motzkin": ("(n+2)*a(n) = (2*n+1)*a(n-1) + 3*(n-1)*a(n-2)", [1, 1]),
    "trinomial": ("n*a(n) = (2*n-1)*a(n-1) + 3*(n-1)*a(n-2)", [1, 1]),
    "delannoy": ("n*a(n) = 3*(2*n-1)*a(n-1) - (n-1)*a(n-2)", [1, 3]),
    "schroeder": ("(n+1)*a(n) = 3*(2*n-1)*a(n-1) - (n-2)*a(n-2)", [1, 2]),
    "apery": ("n^3*a(n) = (34*n^3 - 51*n^2 + 27*n - 5)*a(n-1) - (n-1)^3*a(n-2)", [1, 5]),
    "fibonacci": ("a(n+2) = a(n+1) + a(n)", [0, 1]),
    "lucas": ("a(n+2) = a(n+1) + a(n)", [2, 1]),
    "derangements": ("a(n) = (n-1)*(a(n-1) + a(n-2))", [1, 0]),
    "involutions": ("a(n) = a(n-1) + (n-1)*a(n-2)", [1, 1]),
    "legendre": ("(n+1)*a(n+1) = (2*n+1)/3*a(n) - n*a(n-1)", [1, "1/3"]),
    "harmonic": ("a(n+1) = a(n) + 1/(n+1)", [0]),
    "dyck": ("(n+4)*a(n+2) = 4*(n+1)*a(n)", [1, 0]),
    "every third": ("a(n+3) = (n+1)*a(n)", [1, 0, 2]),
    "walks": ("(n+4)*(n+3)*a(n+2) = 4*(2*n+5)*a(n+1) + 16*(n+1)*(n+2)*a(n)", [1, 2]),
    "exponential": ("a(n+1) = a(n) + 1/n!", [0]),
    "catalan sums": ("a(n+1) = a(n) + binomial(2*n, n)/((n+1)*4^n)", [0]),
    "binomials": ("(n+1)*a(n+1) = (5-n)*a(n)", [1]),
    "radical": ("a(n+1) = sqrt(2)*(n+1)*a(n)", [1]),
    # The squares of binomial(3*n/2, n): nothing shows that the term in (-27/4)^n is absent.
    "halves": ("16*(n+1)^2*(n+2)^2*a(n+2) = 9*(3*n+2)^2*(3*n+4)^2*a(n)", [1, "9/4"]),
}
SECOND_ORDER = "(a(n-2)*a(n) - a(n-1)^2)*(a(n)*a(n+2) - a(n+1)^2) >= (a(n-1)*a(n+1) - a(n)^2)^2"


def sequence(name):
    return PRecursiveSequence(*SEQUENCES[name])


@pytest.mark.parametrize(
    ("name", "claim", "start"),
    [
        ("motzkin", "log-convex", 1),
        ("apery", SECOND_ORDER, 2),
        ("delannoy", "a(n+1)^3*a(n-1) >= a(n)^3*a(n+2)", 1),
        ("catalan", "3 < a(n+1)/a(n) < 4", 5),
        ("catalan", "a(n) < binomial(2*n, n)/n", 1),
        ("catalan", "a(n) >= binomial(2*n, n)/(n+1)", 0),
        ("catalan", "a(n)^2*n^3 < 16^n/3", 0),
        ("catalan", "a(n) > 2^n/(n - 201/2)", 0),
        ("catalan", "a(n) >= a(n)", 0),
        ("catalan sums", "a(n) < 2", 0),
        ("trinomial", "a(n) < sqrt(3)/2*(3/4)^n*binomial(2*n, n)", 3),
        ("fibonacci", "a(n+1)^2 - a(n)*a(n+2) <= 1", 0),
        ("fibonacci", "a(n) < ((1 + sqrt(5))/2)^n/sqrt(5) + 1/2", 0),
        ("derangements", "log-convex", 3),
        ("derangements", "a(n) >= n!/3", 2),
        ("derangements", "a(n+1) - (n+1)*a(n) <= 1", 0),
        ("involutions", "log-convex", 1),
        ("legendre", "log-concave", 1),
        ("legendre", "n*a(n)^2 < 7/10", 0),
        ("harmonic", "log-concave", 1),
        ("dyck", "nonnegative", 0),
        ("dyck", "a(n-2)*a(n+2) >= a(n)^2", 2),
        ("every third", "a(n)*a(n+1)*a(n+2) <= 0", 0),
        ("walks", "n*a(n) < 13/10*4^n", 0),
        ("exponential", "strictly increasing", 0),
        ("binomials", "nonnegative", 0),
        ("radical", "a(n) >= sqrt(3)^n", 2),
    ],
)
def test_true_claims_are_proved(name, claim, start):
    proof = sequence(name).prove(claim, start=start)
    assert (proof.status, proof.counterexample, proof.reason, proof.assumptions) == ("proved", None, None, ())
    assert proof and start <= proof.threshold < 2000


@pytest.mark.parametrize(
    ("name", "claim", "least"),
    [
        ("motzkin", "strictly log-convex", 2),
        ("catalan", "a(n) > binomial(2*n, n)/(n+1)", 0),
        ("catalan", "1000*a(n+1) < 3998*a(n)", 2998),
        ("catalan", "1000*a(n+1) <= 3998*a(n)", 2999),
        # The ratio is 4 - 6/(n+2).
        ("catalan", "a(n+1) < (4 - 1/10^9)*a(n)", 6 * 10**9 - 2),
        ("catalan", "a(n+1) <= (4 - 1/10^9)*a(n)", 6 * 10**9 - 1),
        ("catalan", "a(n+1) <= (4 - 7/10^30)*a(n)", 6 * 10**30 // 7 - 1),
        ("catalan", "a(n)*(n - 70000)*(n - 70001) > 0", 70000),
        ("catalan", "a(n)*(n - 10^8)^2 >= a(n)/2", 10**8),
        ("harmonic", "a(n) < 10", 12367),
        ("harmonic", "a(n) < 100", 15092688622113788323693563264538101449859497),
        ("dyck", "a(n) > (n - 100)/10^9", 101),
        ("fibonacci", "a(n+1)^2 - a(n)*a(n+2) <= 2 - n/500", 502),
        ("binomials", "positive", 6),
    ],
)
def test_least_counterexamples(name, claim, least):
    proof = sequence(name).prove(claim)
    assert (proof.status, proof.counterexample, bool(proof)) == ("disproved", least, False)


def test_an_oscillation_that_wins_late():
    legendre = sequence("legendre")
    least = legendre.prove("n*a(n)^2 < 675/1000").counterexample
    assert least > 500
    assert least == next(n for n, term in enumerate(legendre[: least + 1]) if n * term**2 >= QQ(675) / 1000)


def test_a_base_that_is_barely_larger():
    slow = PRecursiveSequence("a(n+2) = 2001*a(n+1) - 1001000*a(n)", [10**300 - 1, 10**303 - 1001])
    least = slow.prove().counterexample
    assert ZZ(1001) ** (least - 1) < 10**300 * ZZ(1000) ** (least - 1)
    assert ZZ(1001) ** least >= 10**300 * ZZ(1000) ** least


def test_a_longer_period_under_terms_that_cancel():
    terms = [2**n + (-2) ** n + [0, 1, 4][n % 3] for n in range(5)]
    layered = PRecursiveSequence("a(n+5) = 4*a(n+3) + a(n+2) - 4*a(n)", terms)
    assert layered.prove("nonnegative").status == "proved"
    assert layered.prove("positive", start=100).counterexample == 105


def test_a_recurrence_that_turns_late():
    assert PRecursiveSequence("(n+1)*a(n+1) = (4001 - 2*n)*a(n)", [1]).prove().counterexample == 2002


@pytest.mark.parametrize(
    ("name", "other", "claim", "start"),
    [
        ("delannoy", "schroeder", "a(n+1)*b(n) >= a(n)*b(n+1)", 0),
        ("motzkin", "trinomial", "n*a(n) < 3*b(n)", 0),
        ("fibonacci", "lucas", "b(n)^2 - 5*a(n)^2 <= 4", 0),
        ("catalan", "derangements", "a(n) < b(n)", 5),
    ],
)
def test_two_sequences(name, other, claim, start):
    assert sequence(name).prove(claim, start=start, others={"b": sequence(other)}).status == "proved"


def test_constants_of_two_sequences_are_not_confused():
    nearly = PRecursiveSequence(SEQUENCES["catalan"][0], [1 + QQ(3) / 10**25])
    proof = sequence("catalan").prove("a(n)*(1 + 1/n) > b(n)", others={"b": nearly})
    assert proof.counterexample == 10**25 // 3 + 1


@settings(max_examples=20)
@given(
    st.sampled_from(["catalan", "motzkin", "delannoy", "apery", "derangements", "involutions"]),
    st.integers(60, 1500),
    st.integers(2, 4),
)
def test_a_planted_sign_change_is_found_where_it_is(name, index, power):
    terms = sequence(name)[: index + 2]

    def excess(n):
        return QQ(terms[n - 1] * terms[n + 1]) / terms[n] ** 2 - 1

    margin = QQ(1) / (~excess(index)).floor()
    claim = f"a(n-1)*a(n+1)*a(n)^{power - 2} > (1 + {margin})*a(n)^{power}"
    least = next(n for n in range(30, index + 1) if excess(n) <= margin)
    assert sequence(name).prove(claim, start=30).counterexample == least


@settings(max_examples=20)
@given(
    st.sampled_from(
        [
            ("motzkin", "a(n-1)*a(n+1) - a(n)^2", "a(n)^2", 3),
            ("apery", "a(n+1)^3*a(n-1) - a(n)^3*a(n+2)", "a(n)^4", 1),
            ("catalan", "4*a(n) - a(n+1)", "(-1)^n*a(n)", 0),
            ("walks", "13/10*4^n - n*a(n)", "n*4^n", 0),
            ("involutions", "a(n-1)*a(n+1) - a(n)^2", "a(n)^2", 10),
            ("legendre", "a(n)^2 - a(n-1)*a(n+1)", "1", 1),
            ("dyck", "a(n)", "1", 0),
        ]
    ),
    st.integers(6, 18),
)
def test_a_tiny_planted_term_is_never_overlooked(case, digits):
    name, positive, larger, start = case
    assert sequence(name).prove(f"{positive} >= 0", start=start).status == "proved"
    assert sequence(name).prove(f"{positive} >= {larger}/10^{digits}", start=start, limit=600).status != "proved"


@settings(max_examples=10)
@given(st.integers(20, 100), st.sampled_from([5, -5]))
def test_a_tiny_planted_solution_is_never_overlooked(digits, base):
    planted = PRecursiveSequence(f"a(n+1) = {base}*a(n) + (4 - ({base}))*4^n", [1 - QQ(1) / 10**digits])
    least = next(n for n in range(5000) if 4**n * 10**digits <= base**n)
    assert planted.prove().counterexample == least


def test_an_undecided_claim_has_a_reason_and_no_truth_value():
    proof = sequence("legendre").prove("a(n)^2 > 0", limit=700)
    assert proof.status == "undecided" and "oscillate" in proof.reason and "no counterexample below" in proof.reason
    with pytest.raises(DFAsyError, match="undecided"):
        bool(proof)


def test_the_limit_can_be_raised():
    proof = sequence("motzkin").prove("log-convex", limit=20)
    assert proof.status == "undecided" and "limit" in proof.reason
    assert sequence("motzkin").prove("log-convex", limit=1000).status == "proved"


def test_known_analytic_is_assumed_only_if_needed(monkeypatch):
    assert sequence("halves").prove("log-convex", limit=500).assumptions == ()
    # Gamma values show that the other singular point does not count. Most sequences have no such closed form.
    monkeypatch.setattr("sage_dfasy.constants.proved.ProvedConstants.coefficient", lambda *_: None)
    halves = sequence("halves") * 2
    assert "known_analytic" in halves.prove("log-convex", limit=500).reason
    proof = halves.prove("log-convex", limit=3000, known_analytic=["-4/27"])
    assert proof.assumptions == ("the generating function is analytic at z = -4/27",)
    assert str(proof).startswith("Proved, conditionally")
    record = proof.to_dict()
    assert type(proof).from_dict(record).verify() and record["sequence"]["known_analytic"][0]["minpoly"] == [4, 27]
    assert not type(proof).from_dict(record | {"assumptions": []}).verify()
    assert halves.prove("positive", known_analytic=["-4/27"]).assumptions == ()


def test_a_guessed_recurrence_makes_the_verdict_conditional():
    guessed = PRecursiveSequence.guess(sequence("catalan")[:30])
    for proof in (
        guessed.prove("log-convex"),
        sequence("catalan").prove("b(n) < 100*n + a(n)/2", others={"b": guessed}),
    ):
        assert "guessed" in proof.assumptions[0]
        assert "conditionally" in str(proof).splitlines()[0] and "Assuming, without proof" in str(proof)


def test_quotients_start_where_they_are_defined():
    assert sequence("derangements").prove("a(n+1)/a(n) > 1").start == 2
    assert sequence("catalan").prove("1/(a(n) - 100) > 0", start=6).status == "proved"
    assert sequence("catalan").prove("1/(100 - a(n)) > 0").counterexample == 6


@pytest.mark.parametrize(
    ("name", "claim", "start", "cause"),
    [
        ("derangements", "a(n+1)/a(n) >= 0", 0, "divides by zero at n = 1"),
        ("dyck", "1/a(n) > 0", None, "divides by zero"),
        ("catalan", "1/(a(n+1)*502 - 2002*a(n))^2 > 0", None, "divides by zero at n = 500"),
        ("catalan", "log-convex", 0, "only from n = 1"),
    ],
)
def test_undefined_claims_are_refused(name, claim, start, cause):
    with pytest.raises(ValueError, match=cause):
        sequence(name).prove(claim, start=start)


def test_a_claim_keeps_its_meaning_in_print():
    catalan = sequence("catalan")
    with pytest.raises(ValueError, match="printed"):
        catalan.prove("n(k) > 0", others={"n": catalan})
    with pytest.raises(ValueError, match="not understood"):
        catalan.prove("a(k) > n where n = 0")
    assert catalan.prove("a(k) >= c(3) where c(n) = n*k - 100").claim == "a(n) >= 3*n - 100"
    assert catalan.prove("a(k) >= c(k) where c(n) = n - 1").claim == "a(n) >= c(n), where c(n) = n - 1"


def test_a_term_that_breaks_the_recurrence_is_not_skipped():
    terms = [-(2**n) if n == 650 else 2**n for n in range(701)]
    late = PRecursiveSequence("a(n+1) = 2*a(n) for n >= 700", terms)
    for claim, least in [("a(n+3) > 0", 647), ("a(n-3) > 0", 653), ("log-convex", 649), ("a(n) >= 2^n", 650)]:
        assert late.prove(claim).counterexample == least
        assert late.prove(claim, limit=100).status == "undecided"


def test_negative_indices():
    shifted = PRecursiveSequence("a(n+1) = 2*a(n)", [1], offset=-70)
    assert shifted.prove("a(n) > n").start == -70
    assert shifted.prove("a(n)*(n + 3)^2 > 0").counterexample == -3


def test_a_sequence_that_is_not_real_is_refused():
    with pytest.raises(NotImplementedError, match="real"):
        PRecursiveSequence("a(n+1) = I*a(n)", [1]).prove()


def test_a_remote_start_needs_no_terms():
    catalan = sequence("catalan")
    for claim in ("a(n) > 2^n/(n - 10^12)", "a(n+1)/a(n) > 4 - 6/(n - 10^12)"):
        proof = catalan.prove(claim)
        assert (proof.status, proof.start) == ("undecided", 10**12 + 1) and "holds for n >= " in proof.reason
    assert catalan.prove("log-convex", start=10**7).status == "proved"
    assert catalan.prove("a(n+1) < (4 - 1/10^9)*a(n)", start=10**7).counterexample == 6 * 10**9 - 2
