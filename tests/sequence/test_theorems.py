"""Equalities, and theorems on sequences with a transcendental factor."""

import json
import pickle

import pytest
from sage.rings.rational_field import QQ
from sage.rings.real_arb import RealBallField
from sage.symbolic.ring import SR

from sage_dfasy import DFAsyError, Expansion, PRecursiveSequence, Proof, catalog
from sage_dfasy.output.plots import samples

BALLS = RealBallField(300)
catalan, motzkin = catalog.catalan(), catalog.motzkin()
gammas = PRecursiveSequence("a(n) = Gamma(n+1/2)*harmonic(n)")


def stored(result):
    return type(result).from_dict(json.loads(json.dumps(result.to_dict())))


def gamma_term(n):
    return BALLS(n + QQ(1) / 2).gamma() * sum(QQ(1) / k for k in range(1, n + 1))


def test_a_proved_equality():
    proof = motzkin.binomial_transform().equals(catalan.shift(1))
    assert proof and repr(proof).startswith("Proved: a(n) = b(n) for all n >= 0.") and proof._latex_()
    assert stored(proof) == proof == pickle.loads(pickle.dumps(proof)) and stored(proof).verify()
    assert proof.verify(catalan.shift(1)) and not proof.verify(catalan)
    assert catalan.equals("binomial(2*n, n)/(n + 1)") and (catalan - catalan).equals(0)
    assert (catalan * "sqrt(2)" * "sqrt(3)").equals(catalan * "sqrt(6)").verify()
    assert catalan != catalog.catalan() * 1 and len({catalan, catalan, catalan * 1}) == 2


@pytest.mark.parametrize("index", [0, 3, 47, 48, 50, 300])
def test_the_least_counterexample_may_be_late(index):
    powers = PRecursiveSequence("a(n+1) = 3*a(n)", [1])
    other = PRecursiveSequence(f"(n + 1 - {index})*a(n+1) = (n + 1 - {index})*3*a(n)", {0: 1, index: 7})
    proof = powers.equals(other)
    assert (proof.status, proof.counterexample) == ("disproved", index) and stored(proof).verify()
    assert powers.equals(other, start=index + 5).counterexample == index + 5
    assert not Proof.from_dict({**proof.to_dict(), "counterexample": index + 1}).verify()


def test_an_equality_starts_where_both_do_and_lists_assumptions():
    guess = PRecursiveSequence.guess(catalan[2:24], offset=2)
    proof = catalan.equals(guess)
    assert (proof.status, proof.start) == ("proved", 2) and proof.assumptions == (f"for b, {guess.assumptions[0]}",)
    assert "conditionally" in repr(proof) and stored(proof).verify()
    assert not Proof.from_dict({**proof.to_dict(), "assumptions": []}).verify()
    assert not Proof.from_dict({**proof.to_dict(), "start": 0}).verify()
    with pytest.raises(DFAsyError, match="only from n = 2"):
        catalan.equals(guess, start=0)
    named = PRecursiveSequence("b(n) = 2*b(n-1)", [1])
    assert named.equals("2^n").verify(named)


def test_terms_and_printing_show_the_factor():
    assert repr(gammas[2]) == "9/8*sqrt(pi)" and gammas[0] == 0 and next(iter(gammas.shift(1))) == gammas[1]
    assert "sqrt(pi)" in repr(gammas) and r"\pi" in gammas._latex_()
    assert repr(pickle.loads(pickle.dumps(gammas))) == repr(gammas)


def test_an_expansion_has_the_factor():
    expansion = gammas.asymptotics(order=2)
    for form in (expansion, expansion.stirling(), stored(expansion), pickle.loads(pickle.dumps(expansion)).stirling(1)):
        assert all(BALLS(form(n)).contains_exact(gamma_term(n)) for n in (10, 11, 30, 400)) and form.verify()
    for data in (expansion._data, expansion.stirling()._data):
        gaps = [point.truth - point.bound for point in samples(data, 10, 300)]
        assert -0.2 < max(gaps) <= 0
    assert repr(expansion.terms[0].closed_form()).startswith("1 (proved")
    assert repr(expansion.stirling().terms[0].closed_form()).startswith("sqrt(2)*sqrt(pi) (proved")
    assert stored(expansion)._provenance.source.balls(5, 6, 53)[0].real().overlaps(gamma_term(5))


def test_verifying_needs_the_factor():
    record = gammas.asymptotics(order=2).to_dict()
    assert record["sequence"]["factor"]["pi"] == "1/2"
    assert Expansion.from_dict({**record, "options": {"order": 4}}).verify()  # from a longer expansion
    assert not Expansion.from_dict(record).verify(gammas / "Gamma(1/2)")
    assert not (gammas / "Gamma(1/2)").asymptotics(order=2).verify(gammas)
    for wrong in ({"pi": "x"}, {"gamma": [["2", "1"]]}, {"gamma": [["1/3"]]}, {"pi": "9" * 20}, {"exp": 1}):
        with pytest.raises(DFAsyError, match="sequence.factor"):
            Expansion.from_dict(
                {**record, "sequence": {**record["sequence"], "factor": record["sequence"]["factor"] | wrong}}
            )


def test_exact_sums_and_proved_closed_forms():
    exact = (catalog.fibonacci() * "exp(1)*Gamma(1/3)").asymptotics()
    assert exact.error is None and exact(20).overlaps(6765 * BALLS(1).exp() * BALLS(QQ(1) / 3).gamma())
    closed = exact.terms[0].closed_form()
    assert closed.status == "proved" and abs(closed.value.n() - exact.terms[0].coefficient.mid()) < 1e-12
    assert stored(exact).verify() and "minpoly" not in exact.to_dict()["terms"][0]["coefficient"]
    assert repr((catalan * "Gamma(1/2)").asymptotics().terms[1].closed_form()) == "-9/8 (proved)"


def test_a_factor_that_is_not_real():
    turned = catalan * "exp(I)"
    expansion = turned.asymptotics()
    assert expansion(40).overlaps(BALLS.complex_field()(0, 1).exp() * catalan[40]) and stored(expansion).verify()
    assert abs((turned[3] - 5 * SR(-1).sqrt().exp()).n()) < 1e-12
    with pytest.raises(DFAsyError, match="real"):
        turned.prove("positive")


def test_arithmetic_with_factors():
    assert repr((gammas * gammas)[1]) == "1/4*pi" and (gammas / "Gamma(1/2)")[1].parent() is QQ
    assert repr((gammas + gammas.shift(1))[1]) == "13/8*sqrt(pi)" and (gammas + 0).equals(gammas)
    assert repr(gammas.convolution(gammas)[2]) == "1/4*pi" and repr(gammas.partial_sums()[2]) == "13/8*sqrt(pi)"
    assert gammas.equals(gammas / "Gamma(1/2)").counterexample == 1
    assert stored(gammas.equals(gammas * "exp(1)")).verify()
    with pytest.raises(DFAsyError, match="different constants"):
        gammas + 1
    with pytest.raises(DFAsyError, match="cannot be decided"):
        (catalan * "Gamma(1/3)*Gamma(2/3)").equals(catalan * "2*Gamma(1/2)^2/sqrt(3)")


def test_claims_count_the_factor():
    proof = gammas.prove("increasing")
    assert proof and "The positive factor sqrt(pi) cancels" in repr(proof) and stored(proof).verify()
    false = gammas.prove("a(n+1)/a(n) < 5", start=1)
    assert false.counterexample == next(n for n in range(1, 9) if gamma_term(n + 1) > 5 * gamma_term(n))
    assert stored(false).verify() and gammas.prove("a(n) <= b(n)", others={"b": 2 * gammas})
    assert gammas.prove("a(n) > 1").counterexample == next(n for n in range(9) if not gamma_term(n) > 1)
    smaller = catalan.prove("eventually a(n) < b(n)", others={"b": gammas})
    assert smaller.start == 1 + max(n for n in range(40) if gamma_term(n) < catalan[n]) and stored(smaller).verify()
    plain = (gammas / "Gamma(1/2)").prove("a(n) < 3/2")
    assert plain.verify() and not plain.verify(gammas)
