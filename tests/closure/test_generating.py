"""Generating functions and their equations, against PARI's series and closed forms, well past the initial terms."""

from math import comb, factorial

import pytest
from sage.libs.pari import pari
from sage.rings.rational_field import QQ

from sage_dfasy import DFAsyError, PRecursiveSequence

COUNT = 70
X = f"(x + O(x^{COUNT + 20}))"


def by_pari(text):
    series = pari(text.replace("X", X))
    return [QQ(series.polcoef(n)) for n in range(COUNT)]


def proved(text, terms=()):
    sequence = PRecursiveSequence(text, terms)
    assert not sequence.assumptions
    return sequence


@pytest.mark.parametrize(
    ("text", "series"),
    [
        ("1/(1 - x*(1 - 9*x)^(1/3))", "1/(1 - X*(1 - 9*X)^(1/3))"),
        ("sqrt(x^2)/sqrt(1 - 4*x)", "X/sqrt(1 - 4*X)"),
        ("sqrt(x - 1)*sqrt(3*x - 1)", "-sqrt((1 - X)*(1 - 3*X))"),
        ("1/(sqrt(2 - 2*x + 2*sqrt(1 - 2*x)) + sqrt(1 - 2*x) + 1)", "1/(2 + 2*sqrt(1 - 2*X))"),
        ("exp(x/(1 - x))*log(1 + x)^2", "exp(X/(1 - X))*log(1 + X)^2"),
        ("cos(sqrt(2)*arcsin(x))", f"sum(k = 0, {COUNT}, (-2)^k*asin(X)^(2*k)/(2*k)!)"),
        ("exp(3*arctan(x))", "exp(3*atan(X))"),
        ("tan(x)*cos(x) + 1/(cosh(x) + sinh(x)) + exp(log(1 + x)/2)", "sin(X) + exp(-X) + sqrt(1 + X)"),
        ("sin(3*x)/sin(x)", "sin(3*X)/sin(X)"),
        ("BesselI(0, x)*BesselI(2, x)", "besseli(0, X)*besseli(2, X)*X^2/8"),
        ("exp(Series_Reversion(x - x^3))", "exp(serreverse(X - X^3))"),
        ("x*Integral(cos(x)/x^2, x)", "X*intformal(cos(X)/X^2)"),
        ("Sum_{n>=1} n!*x^n/(1 + x)^(2*n + 1)", f"sum(n = 1, {COUNT}, n!*X^n/(1 + X)^(2*n + 1))"),
        ("1/(1 - x) + x^50*exp(x)", "1/(1 - X) + X^50*exp(X)"),
    ],
)
def test_generating_functions(text, series):
    assert proved(f"G.f.: {text}")[:COUNT] == by_pari(series)


def test_an_exponential_generating_function():
    expected = [c * factorial(n) for n, c in enumerate(by_pari("exp(-X/2 - X^2/4)/sqrt(1 - X)"))]
    assert proved("E.g.f.: exp(-x/2 - x^2/4)/sqrt(1 - x)")[:COUNT] == expected


@pytest.mark.parametrize(
    "text",
    [
        "G.f.: 2*sin(arcsin(sqrt(27*x/4))/3)/sqrt(3*x)",
        "G.f.: 1/(1 - x*g^2) where g = 1 + x*g^3",
        "G.f. satisfies A(x) = 1 + x*A(x)^3",
        "G.f. satisfies A(x*(1 - x)^2) = 1/(1 - x)",
        "G.f. satisfies A(x) = C(x*A(x)) where C(x) = 1 + x*C(x)^2",
    ],
)
def test_algebraic_series_keep_their_equation(text):
    sequence = proved(text)
    assert sequence[:COUNT] == [comb(3 * n, n) // (2 * n + 1) for n in range(COUNT)]
    assert sequence._equation.degree == 3 and sequence._exact.recurrence.order == 1


def test_a_radical_of_the_unknown_excludes_its_conjugate():
    assert proved("G.f. satisfies A(x) - x*sqrt(A(x)) = 1")[:COUNT] == by_pari("(X + sqrt(X^2 + 4))^2/4")


def test_terms_select_a_branch():
    assert proved("G.f. satisfies A(x)^2 = 1 + x", [-1])[:COUNT] == by_pari("-sqrt(1 + X)")
    with pytest.raises(DFAsyError, match="select a branch"):
        PRecursiveSequence("G.f. satisfies A(x)^2 = 1 + x")


def test_linear_differential_equations():
    text = "G.f. satisfies A'(x) = A(x)/sqrt(1 - 2*x) + exp(x)"
    factor = "exp(1 - sqrt(1 - 2*X))"
    assert proved(text, [2])[:COUNT] == by_pari(f"{factor}*(2 + intformal(exp(X)/{factor}))")
    with pytest.raises(DFAsyError, match=r"a\(0\) is needed"):
        PRecursiveSequence(text)


def test_what_is_not_proved_is_marked():
    sequence = PRecursiveSequence("G.f.: sqrt(1 + sin(2*x))")
    assert sequence.assumptions and sequence[:COUNT] == by_pari("sin(X) + cos(X)")


@pytest.mark.parametrize(
    ("text", "reason"),
    [
        ("exp(exp(x) - 1)", "an exponential"),
        ("1/(2 - exp(x))", "a quotient"),
        ("1/(1 - x) + x^60*tan(x)", "a quotient"),
        ("1/(1 - x) + x^(101/2)", "fractional power"),
        ("1/x + exp(x)", "pole"),
    ],
)
def test_refusals_name_the_part(text, reason):
    with pytest.raises(DFAsyError, match=reason):
        PRecursiveSequence(f"E.g.f.: {text}")
