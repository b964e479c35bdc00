"""The range of a claim, and how its clauses combine."""

import warnings

import pytest

from sage_dfasy import DFAsyError, PRecursiveSequence, catalog
from sage_dfasy.errors import InputError
from tests.syntax.refusals import pointed_at


@pytest.mark.parametrize(
    ("claim", "culprit"),
    [
        ("a(n) > 0 (and decreasing)", "(and"),
        ("a(n) > 0 (almost always)", "almost"),
        ("a(n) > 0. It is also decreasing.", "decreasing"),
        ("Generically: a(n) > 1", "Generically"),
        ("Disprove: a(n) > 1", "Disprove"),
        ("In the long run: a(n) > 1", "long"),
        ("Find an index such that a(n) > 1", "Find"),
        ("Strictly: a(n) >= 1", "Strictly"),
        ("a(n) > 0 # and decreasing", "and"),
        ("a(n+1) > a(n), let a(n) > 1", "let"),
        ("a(n) > 1, then a(n+1) > a(n)", "then"),
        ("a(n+1) > a(n) (a(n) > 1)", "(a(n) > 1)"),
        ("for n >= 0 and a(n) > 1, a(n+1) > a(n)", "and"),
        ("a(n) > 1 for n >= 2, a(n+1) > a(n)", "n >= 2"),
        ("a(n) > 1; a(n+1) > a(n) for n >= 2", "n >= 2"),
        ("a(n) > 1 and n > 3", "n > 3"),
        ("a(n) > 1 for all n holds - 3 >= 0", "holds"),
        ("[n >= 5] a(n) > 1", "[n"),
        ("(n >= 5) - a(n) < 1", "(n"),
        ("a(n) > 0\n-a(n) < 5", "-a(n)"),
    ],
)
def test_what_may_change_a_claim_is_refused_with_a_pointer(claim, culprit):
    with pytest.raises(DFAsyError) as refusal:
        catalog.catalan().prove(claim)
    assert pointed_at(refusal).startswith(culprit)


@pytest.mark.parametrize(
    ("claim", "start", "counterexample"),
    [
        ("b(n)^2 <= b(n-1)*b(n+1), where b(n) = a(n)/w, w = n!", 1, 2),
        ("b(n)^2 <= b(n-1)*b(n+1), where b(k) = a(k)/k!", 1, 2),
        ("[n >= 5] + a(n+1)/a(n) < 4", 0, 5),
        ("(n >= 5)*a(n) < 42", 0, 5),
        ("a(n+1) > a(n) for n - 1 >= 0", 1, None),
        ("a(n) > 1 if 7 < 3*n", 3, None),
        ("Claim: for all integers n >= 2, a(n) > 1 and a(n) < 4^n", 2, None),
        (r"a_n \gt 0 && a_n < 5", 0, 3),
        ("a(n) > 0 for all n", 0, None),
    ],
)
def test_claims_mean_what_they_say(claim, start, counterexample):
    with warnings.catch_warnings():
        warnings.simplefilter("error")
        proof = catalog.catalan().prove(claim)
    assert (proof.start, proof.counterexample, bool(proof)) == (start, counterexample, counterexample is None)


def test_natural_numbers_are_not_negative():
    shifted = PRecursiveSequence("a(n) = n + 1", offset=-3)
    assert shifted.prove("a(n) > 0").counterexample == -3
    assert shifted.prove("a(n) > 0 for all n in N").status == "proved"
    with pytest.raises(InputError, match=r"a\(-1\), a\(0\) are needed"):
        PRecursiveSequence("a(n+1) = 2*a(n) for n in N", [1], offset=-2)
