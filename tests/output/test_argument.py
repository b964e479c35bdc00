"""Proofs as text, LaTeX, JSON and pickles."""

import json
import pickle
from dataclasses import FrozenInstanceError

import pytest

from sage_dfasy import PRecursiveSequence, Proof
from tests.proofs.test_driver import sequence


@pytest.fixture(scope="module")
def proofs():
    return [
        sequence("motzkin").prove("log-convex"),
        sequence("catalan").prove("a(n+1) < 3*a(n)"),
        sequence("legendre").prove("a(n)^2 > 0", limit=500),
        sequence("harmonic").prove("a(n) < 30"),
        sequence("dyck").prove("nonnegative"),
        sequence("fibonacci").prove("a(n+1)^2 - a(n)*a(n+2) <= 1"),
    ]


def test_the_argument_has_the_expansion_the_threshold_and_the_check(proofs):
    text, threshold = str(proofs[0]), proofs[0].threshold
    assert text.startswith("Proved: a(n-1)*a(n+1) >= a(n)^2 for all n >= 1")
    for part in ("9^n/n^5 + R(n)", f"D(n) > 0 for all n >= {threshold}.", f"1 <= n <= {threshold - 1},", "at n = 2."):
        assert part in text
    assert "3*a(n) - a(n+1) = 0" in str(proofs[1])
    assert "a(2*n + 1) = 0" in str(proofs[4]) and "n = 1 mod 2" in str(proofs[5])


def test_round_trips(proofs):
    for proof in proofs:
        for copy in (Proof.from_dict(json.loads(json.dumps(proof.to_dict()))), pickle.loads(pickle.dumps(proof))):
            assert copy == proof and hash(copy) == hash(proof) and copy._latex_() == proof._latex_()
    assert len(set(proofs)) == len(proofs)


def test_latex_is_balanced(proofs):
    for proof in proofs:
        latex = proof._latex_()
        assert latex.count("{") == latex.count("}") and latex.count(r"\left") == latex.count(r"\right")
        assert proof._repr_latex_() == f"$\\displaystyle {latex}$" and ">=" not in latex and "*" not in latex


def test_proofs_are_immutable(proofs):
    with pytest.raises(FrozenInstanceError):
        proofs[1].status = "proved"


def test_the_names_in_an_argument_are_not_those_of_sequences():
    others = dict.fromkeys(["R", "D1", "E", "F"], sequence("lucas"))
    text = str(sequence("catalan").prove("a(n) > R(n) and 4*a(n) > D1(n) + E(n) + F(n)", start=5, others=others))
    assert "Let DD1(n) = a(n) - R(n)." in text and "|S(n)| <= " in text and "|R(n)|" not in text


def test_a_list_of_equalities_is_complete_or_says_that_it_is_not():
    catalan = sequence("catalan")
    assert "Equality occurs at n = 2, 300." in str(catalan.prove("a(n)*(n-300)^2*(n-2)^2 >= 0", limit=100))
    fibonacci, cassini = sequence("fibonacci"), "a(n+1)^2 - a(n)*a(n+2) <= 1"
    last = (fibonacci.prove(cassini).threshold - 1) // 2 * 2
    assert f"Equality occurs at n = {last}, among others." in str(fibonacci.prove(cassini, start=last))


def test_leading_terms_that_survive_are_not_said_to_cancel():
    # Only the oscillating part of the terms in 1/n cancels.
    text = str(sequence("legendre").prove("log-concave"))
    assert "C/n + R(n)" in text and "some terms cancel exactly" in text and "leading terms cancel" not in text


def test_a_named_number_in_an_expansion_is_defined():
    text = str(PRecursiveSequence("a(n+3) = a(n+1) + a(n)", [1, 1, 1]).prove())
    assert "C*r^n" in text and "\n    where r = 1.324717957... is a root of x^3 - x - 1" in text


def test_a_product_with_a_fraction_does_not_look_like_a_mixed_number():
    proof = PRecursiveSequence("a(n+1) = 2*a(n)", [1]).prove("a(n) > 2*(1/3)")
    assert r"a(n) > 2 \cdot \frac{1}{3}" in proof._latex_()
    assert proof.verify()
