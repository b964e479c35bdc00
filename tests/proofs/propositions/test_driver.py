"""Claims of the literature, and their near misses. Each verdict is compared with the terms."""

import json
import math
import re
from fractions import Fraction
from functools import cache

import pytest
from hypothesis import given, settings
from hypothesis import strategies as st
from sage.rings.rational_field import QQ
from sage.rings.real_arb import RealBallField

from sage_dfasy import DFAsyError, PRecursiveSequence, Proof, catalog

REALS = RealBallField(600)
COSINE = "a(n+1) = 6/5*a(n) - a(n-1), a(0) = 1, a(1) = 3/5"
ROBBINS = "a(n) < sqrt(2*pi*n)*(n/e)^n*exp(1/(12*n + {}))"


@cache
def sequence(name):
    return getattr(catalog, name)() if name.isidentifier() else PRecursiveSequence(name)


def stored(proof, **changes):
    return Proof.from_dict(json.loads(json.dumps(proof.to_dict())) | changes)


@pytest.mark.parametrize(
    ("name", "claim", "start"),
    [
        ("motzkin", "a(n)^(1/n) is strictly increasing", 1),
        ("central_trinomial", "a(n+1)^n > a(n)^(n+1) for n > 0", 1),
        ("apery", "a(n+1)^(1/(n+1))/a(n)^(1/n) is strictly decreasing", 1),
        ("involutions", "sqrt(n) <= a(n)/a(n-1) <= sqrt(n) + 1", 1),
        ("factorial", "1/(12*n+1) < log(n!) - (n+1/2)*log(n) + n - log(2*pi)/2 < 1/(12*n)", 1),
        ("factorial", "a(n) <= e*n^(n+1/2)*exp(-n) for n >= 1", 1),
        ("factorial", "a(n) > sqrt(2*pi*n)*(n/e*sqrt(n*sinh(1/n)))^n", 1),
        ("factorial", "a(n+1)^(1/(n+1)) - a(n)^(1/n) is decreasing", 1),
        ("derangements", "|a(n) - n!/e| < 1/(n+1)", 0),
        ("derangements", "a(n) > n!/e if n is even, a(n) < n!/e otherwise", 0),
        ("derangements", "a(n) = round(n!/e) for n >= 1", 1),
        ("harmonic", "1/(2*n + (2*euler_gamma-1)/(1-euler_gamma)) <= a(n) - log(n) - euler_gamma < 1/(2*n+1/3)", 1),
        ("harmonic", "a(n)^(1/n) is strictly log-convex for n >= 4", 4),
        ("harmonic", "a(n)/log(n) is decreasing", 2),
        ("harmonic", "a(2*n) - a(n) < log(2) and a(n) = harmonic(n)", 0),
        ("catalan", "log-balanced", 1),
        ("catalan", "ratio log-concave", 2),
        ("catalan", "3-log-convex", 3),
        ("catalan", "a(n)/n! satisfies the Laguerre inequality of order 2", 0),
        ("catalan", "a(n+1) = Sum_{k=0..n} a(k)*a(n-k)", 0),
        ("catalan", "a(n+1)/a(n) == (4*n+2)/(n+2)", 0),
        ("catalan", "a(n) = 4^n*gamma(n+1/2)/(sqrt(pi)*gamma(n+2))", 0),
        ("catalan", "max(a(n), 100) >= min(n^2, 2^n)", 0),
        ("catalan", "if a(n) > 1 then log(a(n) - 1) >= 0", 0),
        ("catalan", "eventually a(n) > 3.99^n", 5377),
        ("dyck_paths", "a(n)^(1/n) < 2", 1),
        ("dyck_paths", "a(n) = binomial(n, n/2)/(n/2+1) for even n and a(n) = 0 for odd n", 0),
        ("fibonacci", "a(n) = (golden_ratio^n - (1-golden_ratio)^n)/sqrt(5)", 0),
        ("fibonacci", "a(n)^2 > a(n-1)*a(n+1) iff n is odd", 1),
        ("fibonacci", "|a(n+1)/a(n) - golden_ratio| < 1/a(n)^2", 1),
        ("a(n) = Sum_{k=1..n} 1/k^2", "1/(n+1) < zeta(2) - a(n) < 1/n", 1),
        ("a(n) = Sum_{k=0..n} 1/k!", "1/(n+1)! < e - a(n) < 1/(n*n!)", 1),
        ("a(n) = gamma(n+1/2)/n!", "1/sqrt(n+1/2) < a(n) < 1/sqrt(n+1/4)", 0),
        ("a(n) = binomial(2*n, n)/4^n", "1/sqrt(pi*(n + 4/pi - 1)) <= a(n) for n >= 1", 1),
        (COSINE, "a(n) + 1 + 1/10^10 > 0", 0),
        (COSINE, "|a(n)| <= 1", 0),
        (COSINE, "a(n)^2 >= 0", 0),
    ],
)
def test_true_claims_are_proved_outright(name, claim, start):
    proof = sequence(name).prove(claim)
    assert (proof.status, proof.start, proof.assumptions) == ("proved", start, ())
    assert stored(proof).verify()


def first_failure(holds, start, stop):
    return next(n for n in range(start, stop) if not holds(n))


def test_the_start_of_an_eventual_claim_is_the_least():
    f = sequence("catalan")
    assert f[5376] <= QQ("399/100") ** 5376 and f[5377] > QQ("399/100") ** 5377
    assert "It does not hold at n = 16," in str(f.prove("a(n) > 3^n for all sufficiently large n"))
    assert f.prove("eventually a(n) > 3^n", start=20).start == 20
    assert f.prove("eventually log(n - 100) > 0").start == 102


@pytest.mark.parametrize(("name", "claim"), [("catalan", "a(n) < 3.9^n"), (COSINE, "a(n) > 0")])
def test_what_fails_infinitely_often_is_not_eventually_true(name, claim):
    proof = sequence(name).prove(f"eventually {claim}")
    assert proof.counterexample == sequence(name).prove(claim).counterexample
    assert "sufficiently large" in str(proof) and stored(proof).verify()


def test_a_tie_is_settled_exactly():
    f = sequence("factorial")
    assert f.prove("a(n) < e*n^(n+1/2)*exp(-n)", start=1).counterexample == 1
    assert "Equality occurs at n = 1." in str(f.prove("a(n) <= e*n^(n+1/2)*exp(-n)", start=1))
    assert f.prove("a(n) <= e*n^(n+1/2)*exp(-n) - 10^(-3000)", start=1).counterexample == 1


@settings(derandomize=True, max_examples=8, deadline=None)
@given(st.integers(150, 6000))
def test_a_moved_constant_in_robbins_bound_fails_where_the_terms_say(scale):
    def holds(n):
        x = REALS(n)
        gap = 1 / (12 * x + QQ(1) / scale) + (2 * REALS.pi() * x).log() / 2 + x * x.log() - x - (x + 1).log_gamma()
        assert not gap.contains_zero()
        return gap > 0

    late = first_failure(holds, 1, 10**4)
    assert late > 50 and sequence("factorial").prove(ROBBINS.format(f"1/{scale}"), start=1).counterexample == late


@settings(derandomize=True, max_examples=8, deadline=None)
@given(st.integers(1000, 40_000))
def test_a_moved_constant_in_toths_bound_fails_where_the_terms_say(scale):
    def holds(n):
        return REALS(n + 1).psi() - REALS(n).log() < 1 / REALS(2 * n + QQ(1) / 3 + QQ(1) / scale)

    claim = f"a(n) - log(n) - euler_gamma < 1/(2*n + 1/3 + 1/{scale})"
    assert sequence("harmonic").prove(claim).counterexample == first_failure(holds, 1, 10**4)


@settings(derandomize=True, max_examples=6, deadline=None)
@given(st.integers(10**3, 10**7))
def test_a_lowered_envelope_fails_where_the_terms_say(scale):
    late = first_failure(lambda n: (n * REALS(QQ(3) / 5).arccos()).cos() > QQ(1) / scale - 1, 0, 10**4)
    assert sequence(COSINE).prove(f"cos(0)*a(n) > 1/{scale} - 1").counterexample == late


def test_a_counterexample_far_past_the_limit():
    index = sequence("harmonic").prove("a(n) < 10*pi").counterexample
    before, at = (REALS(n + 1).psi() + REALS.euler_constant() for n in (index - 1, index))
    assert before < 10 * REALS.pi() < at and index > 10**13


def test_a_sharp_envelope_decides_and_a_sharper_one_fails():
    legendre, bound = catalog.legendre(Fraction(3, 5)), "|a(n)| < sqrt(5/(2*pi*(n + {})))"
    assert legendre.prove(bound.format("1/2")).status == "proved"
    late = first_failure(lambda n: REALS(legendre[n]) ** 2 * 2 * REALS.pi() * (n + QQ("501/1000")) < 5, 0, 3000)
    assert late > 32 and legendre.prove(bound.format("501/1000")).counterexample == late


def test_a_constant_that_is_only_recognised_is_an_assumption():
    franel, bound = sequence("franel"), "a(n) < 2*8^n/(sqrt(3)*pi*n)*(1 - 1/(3*n) + {}/n^2)"
    proof = franel.prove(bound.format(1))
    assert str(proof).startswith("Proved, conditionally") and "is 2/(sqrt(3)*pi)" in proof.assumptions[0]
    assert stored(proof).verify() and not stored(proof, assumptions=[]).verify()
    false = franel.prove(bound.format("(1/27 - 1/10^4 + 1/n)"))
    assert false.counterexample > 1000 and not false.assumptions
    assert franel.prove("a(n) < 0.3676*8^n/n").assumptions == ()


def test_two_sequences_that_cancel_beyond_all_orders():
    recurrence = "n^3*a(n) = (34*n^3 - 51*n^2 + 27*n - 5)*a(n-1) - (n-1)^3*a(n-2)"
    a, b = (PRecursiveSequence(recurrence, terms) for terms in ([1, 5], [0, 6]))
    assert a.prove("b(n)*a(n-1) - b(n-1)*a(n) = 6/n^3", others={"b": b}).assumptions == ()
    proof = a.prove("0 < zeta(3) - b(n)/a(n) < 4.3*(sqrt(2) - 1)^(8*n + 4)*30", start=1, others={"b": b})
    assert proof and "zeta(3) times the coefficient" in proof.assumptions[0]


@pytest.mark.parametrize(
    ("name", "claim", "options", "cause", "helps"),
    [
        (COSINE, "a(n) != 0", {"limit": 100}, "oscillate", False),
        (COSINE, "a(n)^2 > 0", {"limit": 100}, "oscillate", False),
        (COSINE, "|a(n)| < 1 - 10^(-12)", {"start": 1, "limit": 100}, "oscillate", True),
        ("catalan", "sqrt(a(n)) > 0", {"limit": 5}, "holds for n >= ", True),
        ("catalan", "log(a(n+1)/a(n)) = log(4*n+2) - log(n+2)", {"limit": 40}, "agree", False),
    ],
)
def test_raising_the_limit_is_advised_only_where_it_can_help(name, claim, options, cause, helps):
    proof = sequence(name).prove(claim, **options)
    assert cause in proof.reason and ("raise limit" in proof.reason) == helps and stored(proof).verify()


def test_the_time_limit_leaves_a_claim_undecided():
    proof = sequence(COSINE).prove("|a(n)| < 1 - 10^(-30)", start=1, limit=10**9, seconds=0.5)
    assert "time limit" in proof.reason and sequence(COSINE).prove("|a(n)| < 2")


@pytest.mark.parametrize(
    ("claim", "cause"),
    [
        ("log(100 - n) > -1", "undefined at n = 100"),
        ("arcsin(n/70) + n >= 0", "undefined at n = 71"),
        ("a(n)/(1/(a(n) - a(50))) = a(n)*(a(n) - a(50))", "undefined at n = 50"),
        ("(-2)^(n/2) < e*a(n)", "undefined"),
        ("a(n) > sqrt(-pi)", "undefined"),
        ("a(n) > pi*I", "real"),
        ("a(n^2) > 0", "linearly"),
        ("a(n) > pi*a(-1)", "no term"),
    ],
)
def test_a_claim_that_is_undefined_somewhere_is_not_proved(claim, cause):
    with pytest.raises(DFAsyError, match=cause):
        sequence("catalan").prove(claim)


def test_an_edited_record_is_not_confirmed():
    proof = sequence("factorial").prove(ROBBINS.format("1/1000"), start=1)
    assert proof.counterexample == 400 and stored(proof).verify()
    record = json.dumps(proof.to_dict())
    for old, new in (("1000", "2000"), ("400", "401"), ("Disproved", "Disproved, conditionally")):
        assert not Proof.from_dict(json.loads(record.replace(old, new))).verify()


@pytest.mark.parametrize(
    ("name", "claim"),
    [
        ("motzkin", "a(n)^(1/n) is strictly increasing"),
        ("factorial", ROBBINS.format(0)),
        ("derangements", "1/(n+2) < abs(a(n) - n!/e) < 1/(n+1)"),
        ("harmonic", "a(n)^(1/n) is decreasing for n >= 2"),
        ("involutions", "a(n)/a(n-1) <= sqrt(n) + 1"),
    ],
)
def test_the_printed_expansions_are_true_and_tight(name, claim):
    from sage.misc.sage_eval import sage_eval

    f, text = sequence(name), " ".join(str(sequence(name).prove(claim)).split())
    definitions = dict(re.findall(r"Let (D\d?)\(n\) = (.*?)\. ", text))
    rows = re.findall(r"(D\d?)\(n\) = ([^D]*?) \+ R\d\(n\), \|R\d\(n\)\| <= ([^D]+?) for all n >= (\d+)", text)
    assert len(rows) == len(definitions) > 0
    for letter, terms, bound, start in rows:
        shares = []
        for n in (int(start), int(start) + 1, 100, 1000):
            ring = RealBallField(600 + 12 * n)
            names = {x: lambda value, x=x, ring=ring: getattr(ring(value), x)() for x in ("log", "sqrt", "exp")}
            names |= {"n": ring(n), "pi": ring.pi(), "e": ring(1).exp(), "euler_gamma": ring.euler_constant()}
            names |= {"a": lambda k, ring=ring: ring(f[int(k.mid())]), "F": ring(math.factorial(n)), "abs": abs}
            value, main, most = (
                sage_eval(re.sub(r"(\d\.\d+)", lambda m: f"({Fraction(m[0])})", x).replace("n!", "F"), names)
                for x in (definitions[letter], terms, bound)
            )
            shares.append(abs(value - main) / most)
        assert all(share < 1 for share in shares) and max(share.mid() for share in shares) > 1e-3


@pytest.mark.parametrize(
    ("claim", "start", "counterexample"),
    [
        ("a(n) > a(n-3) for n >= 3 and a(n) > 1 for n >= 0", 0, 0),
        ("if n = 0 then a(n) = 7 else a(n) >= a(n-1)", 0, 0),
        ("a(n) = 1 if n = 0, a(n) >= a(n-1) otherwise", 0, None),
        ("a(n) > pi for even n and a(n) >= a(n-1) for odd n", 0, 0),
        ("a(n) > pi/2 and a(n) > a(n-2)", 2, None),
    ],
)
def test_the_default_start_leaves_out_no_case(claim, start, counterexample):
    proof = sequence("catalan").prove(claim, seconds=10)
    assert (proof.start, proof.counterexample) == (start, counterexample)
    assert bool(proof) == (counterexample is None) and proof.verify()


@pytest.mark.parametrize("claim", ["0/(n-100) = 0", "0*log(100-n) = 0", "c*a(n)/(n-100) = 0, where c = pi - pi"])
def test_a_factor_zero_hides_no_undefined_index(claim):
    with pytest.raises(DFAsyError, match="undefined at n = 100"):
        sequence("catalan").prove(claim, seconds=10)


def test_a_square_is_not_positive_before_its_terms_exist():
    assert catalog.legendre(QQ(1) / 3).prove("eventually a(n-100)^2 >= 0 or n < -pi", start=0, seconds=10).start == 100


@pytest.mark.parametrize(
    "claim", ["b(n) > c(n), where b(n) = -n^n and c(n) = -(n+1)^n", "b(n) > c, where b(n) = (n+1)^n - n^n and c = 0"]
)
def test_no_logarithm_is_printed_of_a_side_that_is_not_positive(claim):
    proof = sequence("catalan").prove(claim, start=1, seconds=10)
    assert proof and "log(c" not in str(proof)


def test_equality_in_a_condition_is_not_reported():
    f = sequence("catalan")
    assert "Equality" not in str(f.prove("if n >= 5 then a(n) > pi", seconds=10))
    assert "Equality occurs at n = 4." in str(f.prove("if n >= 3 and n > pi then a(n) >= 14", seconds=10))


def test_a_residue_class_alone_is_refuted_without_signs():
    proof = sequence("catalan").prove("eventually n is even", seconds=10)
    assert proof.counterexample == 1 and "sign" not in str(proof)


@pytest.mark.parametrize("phrase", ["constant in sign", "increasing in sign", "Laguerre of order 1.5"])
def test_a_phrase_is_not_taken_for_another(phrase):
    with pytest.raises(DFAsyError):
        sequence("catalan").prove(f"a(n) is {phrase}", seconds=10)


@pytest.mark.parametrize("claim", ["log(a(n) + 1) is strictly positive", "(-1)^n*a(n) is alternating in sign"])
def test_words_that_add_nothing_to_a_phrase(claim):
    assert sequence("catalan").prove(claim, seconds=10)


def test_an_equality_of_powers_that_are_not_real_is_not_proved():
    f, claim = sequence("catalan"), "(-2)^(n/2 + 1) = -2*(-2)^(n/2)"
    with pytest.raises(DFAsyError, match="undefined at n = 191"):
        f.prove(f"if n*pi > 600 then {claim}", seconds=10)
    assert f.prove(f"eventually {claim}", limit=100, seconds=10).status == "undecided"
    assert f.prove(f"{claim} for even n", seconds=10)
