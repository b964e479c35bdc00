"""Constants are proved in closed form, from a definition and from its bare recurrence, and are the known ones."""

import pytest

from sage_dfasy import PRecursiveSequence
from tests.readback import value_of

# A definition, the position of a term, and its coefficient.
FROM_RECURRENCE = [
    ("a(n) = (3*n)!/n!^3", 0, "sqrt(3)/(2*pi)"),
    ("a(n) = (5*n)!/n!^5", 0, "sqrt(5)/(4*pi^2)"),
    ("a(n) = Product_{k=1..n} (1 + 1/k^2)", 0, "sinh(pi)/pi"),
    ("a(n) = Product_{k=1..n} (3*k - 2)/(3*k)", 0, "1/gamma(1/3)"),
    ("a(n+1) = ((n + 2)^3 + n + 7)/(n^3 + n + 5)*a(n), a(0) = 1", 0, "1/35"),
    ("a(n) = binomial(2*n, n) + 4^n/(n + 1)", 1, "1"),
    ("a(n) = Sum_{k=1..n} 1/k", 1, "euler_gamma"),
    ("a(n) = Sum_{k=1..n} 1/(2*k - 1)", 1, "euler_gamma/2 + log(2)"),
    ("a(n) = Sum_{k=1..n} 1/k^3", 0, "zeta(3)"),
    ("a(n) = Sum_{k=0..n} (-1)^k/(2*k + 1)^2", 0, "catalan"),
    ("a(n) = Sum_{k=1..n} 1/(k^2 + 1)", 0, "(pi*coth(pi) - 1)/2"),
    ("a(n) = Sum_{k=1..n} k^3/(k + 1)^2", 3, "3*euler_gamma - 2 - pi^2/6"),
    ("a(n) = (n + 1)*Sum_{k=1..n} k/(k + 2)", 2, "4 - 2*euler_gamma"),
    ("a(n) = Sum_{k=1..n} 1/((k + 1)*3^k)", 0, "3*log(3/2) - 1"),
    ("a(n) = Sum_{k=1..n} k^2*2^k/(k + 1)!", 0, "(3*e^2 - 1)/2"),
    ("a(n) = Sum_{k=0..n} binomial(2*k, k)^2/16^k", 0, "1/pi"),
    ("a(n) = n*a(n-1) + (-1)^n, a(0) = 1", 0, "1/e"),
    ("E.g.f.: exp(-x/2 - x^2/4)/sqrt(1 - x)", 0, "e^(-3/4)/sqrt(pi)"),
    ("E.g.f.: exp(x/(1 - x))", 0, "e^(-1/2)/(2*sqrt(pi))"),
    ("E.g.f.: exp(x + x^2/2)", 0, "e^(-1/4)/(8*pi)^(1/4)"),
    ("E.g.f.: (exp(x) - 1)/(1 - 2*x)", 0, "sqrt(e) - 1"),
    ("G.f.: exp(arctan(x))/(1 - 2*x)^(1/2)", 0, "exp(arctan(1/2))/sqrt(pi)"),
    ("E.g.f.: (1 - sqrt(1 - 4*x))/2", 0, "1/(4*sqrt(pi))"),
]
FROM_FORMULA = [
    ("E.g.f.: arcsin(x)^2/(2*(1 - x))", 0, "pi^2/8"),
    ("E.g.f.: exp(1 - sqrt(1 - 2*x))", 0, "e/(2*sqrt(pi))"),
    ("E.g.f.: cos(x)/(1 - x)", 0, "cos(1)"),
    ("G.f.: log(1 - x)^2/sqrt(1 - x)", 2, "((euler_gamma + 2*log(2))^2 - pi^2/2)/sqrt(pi)"),
    ("G.f.: log((1 - sqrt(1 - 4*x))/(2*x))*exp(x)/(1 - 5*x)", 0, "log((5 - sqrt(5))/2)*exp(1/5)"),
    ("G.f.: exp(x)*sqrt(1 - x)*log(1 + x/2)/(1 - 2*x)", 1, "e*log(3/2)/(2*sqrt(pi))"),
    ("G.f.: exp(1/(1 - x))*sqrt(4 + x)", 0, "sqrt(5*e/pi)/2"),
]


def assert_proved(sequence, position, expected):
    form = sequence.asymptotics().terms[position].closed_form()
    text = str(form).removesuffix(" (proved)")
    assert form.status == "proved" and value_of(text).overlaps(value_of(expected)) and value_of(text).accuracy() > 2000


@pytest.mark.parametrize(("definition", "position", "expected"), FROM_RECURRENCE)
def test_a_constant_is_proved_from_the_recurrence_alone(definition, position, expected):
    f = PRecursiveSequence(definition)
    assert_proved(PRecursiveSequence._from_reading(type(f._reading)(f._exact)), position, expected)


@pytest.mark.parametrize(("definition", "position", "expected"), FROM_FORMULA)
def test_a_constant_is_proved_from_a_generating_function(definition, position, expected):
    assert_proved(PRecursiveSequence(definition), position, expected)


def test_a_formula_that_crosses_a_branch_cut_proves_nothing_false():
    # Along the real axis the argument winds past the cut, so the principal logarithm is not the continuation.
    f = PRecursiveSequence("G.f.: (log((1 + 2*I*x)^3) - log((1 - 2*I*x)^3))*exp(x)/(I*(1 - 3*x))")
    form = f.asymptotics().terms[0].closed_form()
    assert value_of("6*arctan(2/3)*exp(1/3)").real().overlaps(value_of("1").real().parent()(form.ball.real()))
    assert form.status != "proved" or value_of(str(form).removesuffix(" (proved)")).overlaps(
        value_of("6*arctan(2/3)*exp(1/3)")
    )


def test_first_terms_that_differ_from_the_formula_change_no_constant():
    f = PRecursiveSequence("a(n) = (n - 3)*a(n-1) + 1 for n >= 4", [5, 6, 7, 8])
    assert_proved(f, 0, "7 + e")
