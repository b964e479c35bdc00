"""Guesses from fewer terms than linear algebra needs for the recurrence."""

from math import comb, factorial

import pytest
from sage.libs.pari import pari
from sage.rings.rational_field import QQ

from sage_dfasy.arithmetic.fields import RATIONALS
from sage_dfasy.errors import InputError
from sage_dfasy.operators.guessers import guess_sequence
from sage_dfasy.operators.guessing import fitted_sequence
from tests.operators.samples import APERY


def series(text, exponential=False):
    found = pari(f"my(x = 'x + O('x^90)); {text}")
    return [QQ(found.polcoef(n)) * (factorial(n) if exponential else 1) for n in range(80)]


def spread(terms, step, residue):
    return [QQ(0 if (n - residue) % step else terms[n // step]) for n in range(step * len(terms))]


def check(terms, count, offset=0, lattices=False):
    terms = list(map(QQ, terms))
    assert fitted_sequence(terms[:count], offset, RATIONALS) is None
    found = guess_sequence(terms[:count], offset, RATIONALS, lattices)
    assert found.terms(offset, offset + len(terms)) == terms
    rows = found.recurrence.coefficients
    for n in range(found.start, offset + len(terms) - len(rows)):
        assert sum(p(n) * terms[n - offset + i] for i, p in enumerate(rows)) == 0


@pytest.mark.parametrize("offset", [0, 1])
def test_an_algebraic_equation(offset):
    check(series("serreverse(x - x^2 - x^3 - x^5)")[offset:], 20, offset)


def test_a_differential_equation_of_the_exponential_series():
    check(series("exp(x + x^2/2 + x^3/3 + x^4/4 + x^5/5)", exponential=True), 18)


def test_a_differential_equation_of_the_ordinary_series():
    check(series("exp(x + x^2/2 + 3*x^3 + x^4/4 + x^7/5)"), 22)


@pytest.mark.parametrize(("step", "residue", "offset"), [(2, 0, 0), (5, 2, 0), (4, 1, -6)])
def test_a_residue_class(step, residue, offset):
    check(spread(APERY.terms(0, 40), step, residue), 14 * step, offset, lattices=True)


@pytest.mark.parametrize("offset", [0, 1, 1000])
def test_short_coefficients(offset):
    check(APERY.terms(0, 60), 14, offset, lattices=True)


def test_short_coefficients_for_fractions():
    check([QQ(sum(comb(n, k) ** 4 for k in range(n + 1))) / 7**n for n in range(60)], 16, lattices=True)


@pytest.mark.parametrize(
    "term", ["numbpart(n)", "prime(n + 1)", "sum(k = 0, n, stirling(n, k, 2))", "n^n", "10^n + numdiv(n + 1)"]
)
@pytest.mark.parametrize("count", [11, 15])
def test_other_sequences_are_refused(term, count):
    with pytest.raises(InputError, match="too few terms"):
        guess_sequence(map(QQ, pari(f"vector({count}, m, my(n = m - 1); {term})")), 0, RATIONALS)


def test_a_pattern_in_the_last_terms_is_no_guess():
    terms = [n // 8 * 8 + n % 8 // 2 + n % 2 * 4 for n in range(21)]
    with pytest.raises(InputError, match="too few terms"):
        guess_sequence(terms, 0, RATIONALS)


@pytest.mark.parametrize("index", [3, 7, 12, 13])
def test_a_wrong_term_prevents_a_guess(index):
    terms = APERY.terms(0, 14)
    terms[index] += 1
    with pytest.raises(InputError):
        guess_sequence(terms, 0, RATIONALS)
