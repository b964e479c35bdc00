"""Direct expansion of formulas, against closed forms of the coefficients."""

from math import comb, factorial

import pytest
from sage.rings.rational_field import QQ

from sage_dfasy.closure.function_series import NoSeries
from sage_dfasy.closure.power_series import SeriesValues
from sage_dfasy.closure.transcendental import Monomial, terms_of
from sage_dfasy.reading import function_names
from sage_dfasy.reading.standard_form import Standardiser
from sage_dfasy.syntax.definitions import parse_definition


def formula(text, variables=("x",)):
    tree = parse_definition(text, function_names.KNOWN, frozenset())[1].clauses[0].tree
    return Standardiser(variables, lambda *_: False)(tree)


@pytest.mark.parametrize(
    ("text", "expected"),
    [
        ("(1 - sqrt(1 - 4*x))/(2*x)", lambda n: QQ(comb(2 * n, n)) / (n + 1)),
        ("4/(3*x)*sin(arcsin(sqrt(27*x/4))/3)^2", lambda n: QQ(comb(3 * n + 1, n)) / (n + 1)),
        ("log(1 + sqrt(1 - 4*x)) - log(2)", lambda n: n and -QQ(comb(2 * n, n)) / (2 * n)),
        ("Series_Reversion(x*exp(-x))", lambda n: n and QQ(n ** (n - 1)) / factorial(n)),
        ("(1/(1 - x) - Sum_{k=0..49} x^k)/x^50", lambda n: 1),
        ("Sum_{k>=0} x^(k^2)", lambda n: int(QQ(n).is_square())),
    ],
)
def test_coefficients(text, expected):
    values, function = SeriesValues(), formula(text)
    assert [values.coefficient(function, "x", n, {}) for n in range(20)] == list(map(expected, range(20)))


def test_a_transcendental_factor_is_kept():
    value = SeriesValues().coefficient(formula("exp(1/(1 - x))"), "x", 2, {})
    assert terms_of(value) == {Monomial(QQ(1)): QQ(3) / 2}


def test_each_value_of_a_parameter_has_its_own_series():
    values, node = SeriesValues(), formula("[x^n] (1 + x)^(2*n)", ("n",))
    assert [values(node, {"n": n}) for n in range(12)] == [comb(2 * n, n) for n in range(12)]


@pytest.mark.parametrize("text", ["sqrt(x)", "log(x)", "exp(1/x)", "Sum_{k>=0} (1 + x)^k", "1/(1/(1 - x) - 1/(1 - x))"])
def test_what_is_no_power_series_is_refused(text):
    with pytest.raises(NoSeries):
        SeriesValues().coefficient(formula(text), "x", 3, {})
