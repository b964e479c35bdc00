"""Diagonals: the proved recurrence gives the coefficients that sums of multinomials do, also far out."""

from fractions import Fraction
from math import comb, factorial, prod

import pytest

from sage_dfasy import DFAsyError, PRecursiveSequence
from sage_dfasy.closure import periods


def multinomial(*parts):
    return factorial(sum(parts)) // prod(map(factorial, parts))


def diagonal(function):
    return PRecursiveSequence(f"Diagonal of the rational function {function}")


def apery(n):
    return sum((comb(n, k) * comb(n + k, k)) ** 2 for k in range(n + 1))


def with_squares(n):
    return sum(multinomial(n - 2 * k, k, k, k) for k in range(n // 2 + 1))


@pytest.mark.parametrize(
    ("function", "value", "order"),
    [
        ("1/(1-x-y-z)", lambda n: multinomial(n, n, n), 1),
        ("1/(2-x-3*y)", lambda n: Fraction(comb(2 * n, n) * 3**n, 2 ** (2 * n + 1)), 1),
        ("1/((1-x-y)*(1-z-w)-x*y*z*w)", apery, 2),
        (
            "1/(1-w-x-y-z+27*w*x*y*z)",
            lambda n: sum((-27) ** k * multinomial(k, *[n - k] * 4) for k in range(n + 1)),
            2,
        ),
        ("1/(1-x^2-y^2-z^2-x*y*z)", with_squares, 3),
        ("1/(1-x-y)^3", lambda n: comb(2 * n + 2, 2) * comb(2 * n, n), 1),
        ("1/((1-x)*(1-y)*(1-x-y))", lambda n: comb(2 * n + 2, n + 1) - 1, 2),
        ("1/(x*(1-x-y))", lambda n: comb(2 * n + 1, n), 1),
        ("(1+x^50*y^50)/(1-x-y)", lambda n: comb(2 * n, n) + (comb(2 * n - 100, n - 50) if n >= 50 else 0), None),
        ("x^50/(1-x-y)", lambda n: comb(2 * n - 50, n) if n >= 50 else 0, 1),
        ("(1+x+y)^8", lambda n: multinomial(n, n, 8 - 2 * n) if n < 5 else 0, 0),
        ("1/(1-x*y^2)", lambda n: int(n == 0), 0),
        ("x/(1-y)-x/(1-y)", lambda n: 0, 0),
    ],
)
def test_a_diagonal_is_proved(function, value, order):
    f = diagonal(function)
    assert f.assumptions == ()
    assert order in (None, f._exact.recurrence.order)
    for n in [*range(10), 49, 50, 51, 130]:
        assert Fraction(str(f[n])) == value(n), n


def test_a_system_that_is_too_large_gives_way_to_a_guess(monkeypatch):
    monkeypatch.setattr(periods, "_UNKNOWNS", 10)
    f = diagonal("1/(1-x^2-y^2-z^2-x*y*z)")
    assert f.assumptions and f[100] == with_squares(100)


@pytest.mark.parametrize(
    ("function", "message"),
    [
        ("1/(x+y)", "vanishes at the origin"),
        ("1/(1-v-w-x-y-z)", "number of variables"),
        ("exp(x)/(1-x-y)", "rational"),
        ("1/sqrt(1-x-y)", "rational"),
        ("1/(x-x+0*y)", "division by zero"),
        ("1/(1-x-y^5000)", "degree"),
        ("1/(1-x-y)^90000", "limit"),
    ],
)
def test_refusals_name_the_cause(function, message):
    with pytest.raises(DFAsyError, match=message):
        diagonal(function)
