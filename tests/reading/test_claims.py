"""Claims: their normal form, where they are defined, and their exact truth."""

import pickle
from fractions import Fraction
from math import comb, factorial

import pytest

from sage_dfasy import DFAsyError, PRecursiveSequence, catalog
from sage_dfasy.output.claims import write_claim
from sage_dfasy.output.latex import to_latex
from sage_dfasy.output.text import to_text
from sage_dfasy.reading.claims import read_claim

CATALAN = catalog.catalan()._exact
SEQUENCES = {"a": CATALAN, "b": PRecursiveSequence("b(n) = n - 4", offset=2)._exact}


def a(n):
    return Fraction(comb(2 * n, n), n + 1)


def sign(number):
    return (number > 0) - (number < 0)


@pytest.mark.parametrize(
    ("text", "first", "differences"),
    [
        ("positive", 0, lambda n: [a(n)]),
        ("Strictly increasing", 0, lambda n: [a(n + 1) - a(n)]),
        ("log concave", 1, lambda n: [a(n) ** 2 - a(n - 1) * a(n + 1)]),
        ("3 <= a(n+1)/a(n) < 4", 0, lambda n: [a(n + 1) / a(n) - 3, 4 - a(n + 1) / a(n)]),
        ("a_k ≥ 4^k/(10k)", 1, lambda n: [a(n) - Fraction(4**n, 10 * n)]),
        ("(n+1)*a(n) >= binomial(2*n, n)", 0, lambda n: [0]),
        ("a(n) > (n-3)!", 3, lambda n: [a(n) - factorial(n - 3)]),
        ("9*a(n) > binomial(2n, n-2)*(-1)^n*n", 0, lambda n: [9 * a(n) - comb(2 * n, n + 2) * (-1) ** n * n]),
        ("a(n)/(n-5) < 40", 6, lambda n: [40 - a(n) / (n - 5)]),
        ("a(n)/(2^n - 11) > 1", 0, lambda n: [a(n) / (2**n - 11) - 1]),
        ("b(n-1) < 0 and a(n) > 9", 3, lambda n: [5 - n, a(n) - 9]),
        ("a(n) + 0*a(n-2) > c, where c = n^2", 2, lambda n: [a(n) - n**2]),
    ],
)
def test_signs_agree_with_the_formula(text, first, differences):
    claim = pickle.loads(pickle.dumps(read_claim(text, ["a", "b"])))
    assert claim.first_index(SEQUENCES) == first
    for n in range(first, 25):
        assert claim.signs_at(n, SEQUENCES) == [sign(difference) for difference in differences(n)]


def test_strictness():
    assert read_claim("increasing", ["a"]).holds_at(0, SEQUENCES) is True
    assert read_claim("strictly increasing", ["a"]).holds_at(0, SEQUENCES) is False


def test_the_normal_form():
    claim = read_claim("a(n+1)^2 < binomial(2n, n)*(-3)^n/(n+1)", ["a"])
    (inequality,) = claim.inequalities
    bound, square = sorted(inequality.numerator, key=lambda monomial: monomial.powers)
    assert inequality.strict and not inequality.denominator and claim.shifts == {"a": (1, 1)}
    assert (square.numerator, square.powers) == (-1, ((("a", 1), 2),))
    assert (bound.denominator.list(), bound.base, bound.factorials) == ([1, 1], -3, ((1, -2), (2, 1)))


def test_denominators_are_kept():
    claim = read_claim("a(n)/(a(n)/b(n)) > -9", ["a", "b"])
    assert len(claim.divisors) == 2
    assert [claim.holds_at(n, SEQUENCES) for n in (3, 4, 5)] == [True, None, True]
    (inequality,) = read_claim("1/b(n)^2 + 1/b(n) > 0", ["b"]).inequalities
    assert [exponent for _, exponent in inequality.denominator] == [2]


def test_irrational_constants_extend_the_field():
    sequence = PRecursiveSequence("a(n+1) = sqrt(2)*a(n)", [1])._exact
    claim = read_claim("a(n) < sqrt(3)*2^(n/2) - 2", ["a"], sequence.field)
    assert claim.field.ring.degree() == 4
    assert claim.field.algebraic(claim.lift(sequence.term(1))) == sequence.field.algebraic(sequence.term(1))
    assert [claim.holds_at(n, {"a": sequence}) for n in range(5)] == [False, False, False, True, True]


def test_the_claim_is_shown_as_understood():
    claim = read_claim(r"k u_k \le \frac{13}{10} 4^k - (2k)! for k > 2", ["u"])
    assert (to_text(write_claim(claim)), claim.start) == ("n*u(n) <= 13/10*4^n - (2*n)!", 3)
    assert r"\leq" in to_latex(write_claim(claim)) and r"\frac{13}{10}" in to_latex(write_claim(claim))
    named = read_claim("strictly log-convex", ["u"])
    assert (named.label, to_text(write_claim(named))) == ("strictly log-convex", "u(n-1)*u(n+1) > u(n)^2")


@pytest.mark.parametrize(
    ("text", "cause"),
    [
        ("unimodal", "one of these names"),
        ("a(n)", "inequality"),
        ("a(n) = 1", "only inequalities"),
        ("a(n) > 1/2n", "ambiguous"),
        ("a(n) > 1/2 a(n-1)", "ambiguous"),
        ("a(n) > I^n", "real"),
        ("a(n) > sqrt(n)", "root"),
        ("a(2n) > a(n)", "plus or minus"),
        ("a(n) > c", "free parameter"),
        ("n > 0", "no term"),
        ("a(n) > 0 for n < 5", "range"),
        ("a(n)^(10^9) > 0", "limit"),
        (3, "must be text"),
    ],
)
def test_refusals(text, cause):
    with pytest.raises(DFAsyError, match=cause):
        read_claim(text, ["a"])
