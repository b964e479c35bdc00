"""What rests on a guess, or on ``known_analytic``, says so in every form."""

import json
import pickle
import warnings

import pytest

from sage_dfasy import Expansion, PRecursiveSequence, Proof, bound_coefficients

CATALAN = PRecursiveSequence("(n+2)*a(n+1) = (4*n+2)*a(n)", [1])
GUESSED = PRecursiveSequence.guess(CATALAN[:30])
HIDING = PRecursiveSequence("2*(n+3)^2*a(n+2) = (n+2)*(3*n+11)*a(n+1) - (n+1)*(n+4)*a(n)", [1, "1/4"])
FACTORIALS = PRecursiveSequence.guess(PRecursiveSequence("a(n+1) = (n+1)*a(n)", [1])[:20])

RESULTS = {
    "guessed": (lambda: GUESSED.asymptotics(1), "guessed"),
    "exact": (lambda: PRecursiveSequence.guess([2**n for n in range(20)]).asymptotics(), "guessed"),
    "stirling": (lambda: FACTORIALS.asymptotics().stirling(1), "guessed"),
    "asserted": (lambda: HIDING.asymptotics(1, known_analytic=[1]), "analytic at z = 1"),
}


def pickled(value):
    return pickle.loads(pickle.dumps(value))


@pytest.mark.parametrize("name", RESULTS)
def test_every_part_of_an_expansion(name):
    make, word = RESULTS[name]
    copies = [make(), pickled(make())]
    if name != "stirling":
        copies.append(Expansion.from_dict(json.loads(json.dumps(make().to_dict()))))
    for E in copies:
        form = E.terms[0].closed_form()
        for part in filter(None, (E, E.terms[0], E.error, form, pickled(form), pickled(E.terms[0]))):
            assert part.assumptions == E.assumptions and word in repr(part) and word in part._latex_()
        with pytest.warns(UserWarning, match=word):
            assert form.value is not None
        with pytest.warns(UserWarning, match=word) as seen:
            E.asymptotic_expansion()
        assert seen[-1].filename == __file__


def test_an_unconditional_result_says_nothing():
    E = CATALAN.asymptotics(1)
    form = E.terms[0].closed_form()
    with warnings.catch_warnings():
        warnings.simplefilter("error", UserWarning)
        assert "sqrt(pi)" in str(form.value) and "B(" in str(E.asymptotic_expansion())
    assert str(form) == "1/sqrt(pi) (proved)" and "assum" not in f"{E.terms} {E.error}"
    assert form != GUESSED.asymptotics(1).terms[0].closed_form()


def test_stored_assumptions_are_escaped():
    E = Expansion.from_dict(CATALAN.asymptotics(1).to_dict() | {"assumptions": ["$\\input{x}<b>"]})
    for latex in (E.terms[0]._latex_(), E.terms[0].closed_form()._latex_()):
        assert "input" in latex and "\\input" not in latex and "<b" not in latex


@pytest.mark.parametrize("claim", ["a(n) <= b(n)", "a(n) > b(n)", "b(n) > 0"])
def test_a_guess_among_the_others(claim):
    proof = CATALAN.prove(claim, others={"b": GUESSED})
    for copy in (proof, pickled(proof), Proof.from_dict(proof.to_dict())):
        assert "conditionally" in repr(copy) and "guessed" in copy._latex_() and copy.verify()
    assert not CATALAN.prove("positive", others={"b": GUESSED}).assumptions


@pytest.mark.parametrize("output", ["asymptotic_expansion", "list"])
def test_bound_coefficients_warns_of_the_points_that_it_uses(output):
    ode, terms = HIDING.ode(), HIDING[:4]
    with pytest.warns(UserWarning, match="analytic at z = 1$"):
        bound_coefficients(ode, terms, order=1, known_analytic=[0, 7, 1], output=output)
    with warnings.catch_warnings():
        warnings.simplefilter("error", UserWarning)
        bound_coefficients(ode, terms, order=1, known_analytic=[0, 7], output=output)
        bound_coefficients("(1-4*z)*(1-z)*Dz - 2", [1], order=1, known_analytic=[1], output=output)
