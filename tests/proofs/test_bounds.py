"""The enclosures behind proofs, against exact values, at poor parameters."""

import pytest
from sage.rings.rational_field import QQ

from sage_dfasy.arithmetic.balls import radius, real_balls
from sage_dfasy.proofs.eventual import branches_of
from sage_dfasy.proofs.expressions import Translator, section
from sage_dfasy.proofs.products import expand
from sage_dfasy.proofs.signs import restrictions
from sage_dfasy.proofs.sources import EFFORTS, Source
from sage_dfasy.proofs.summaries import summarise
from sage_dfasy.reading.claims import read_claim
from tests.proofs.test_proving import SECOND_ORDER, sequence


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
