"""Coefficients of series that depend on the index, against sums in plain Python."""

from fractions import Fraction
from math import comb, factorial, prod

import pytest

from sage_dfasy import DFAsyError, PRecursiveSequence


def binomial(x, k):
    return Fraction(prod(x - j for j in range(k))) / factorial(k) if k >= 0 else 0


def trinomial(n, m):
    return sum(comb(n, k) * comb(k, m - k) for k in range(m + 1))


def fuss(degree, power, n):
    """The coefficient of ``x^n`` in a power of the series ``1 + x*y^degree``."""
    return Fraction(power, degree * n + power) * comb(degree * n + power, n) if n else 1


def half_power(n):
    return sum(binomial(Fraction(n, 2), k) * binomial(Fraction(-n, 2), n - k) * (-1) ** (n - k) for k in range(n + 1))


@pytest.mark.parametrize(
    ("text", "value"),
    [
        ("[x^n] (1+x+x^2)^n", lambda n: trinomial(n, n)),
        ("[x^3] (1+x+x^2)^n", lambda n: trinomial(n, 3)),
        ("[x^0] (x+1+1/x)^(2*n)", lambda n: trinomial(2 * n, 2 * n)),
        ("[x^n] (1+x+x^2)^floor(2*n/3)", lambda n: trinomial(2 * n // 3, n)),
        ("[x^n] ((1+x)^(2*n) + (1+x+x^2)^n)", lambda n: comb(2 * n, n) + trinomial(n, n)),
        ("[x^(n-50)] (1+x)^(2*n)", lambda n: binomial(2 * n, n - 50)),
        ("[x^n] (1+x)^(100-n)", lambda n: binomial(100 - n, n)),
        ("[x^(2*n)] (1+x)^(n+50)", lambda n: comb(n + 50, 2 * n)),
        ("[x^n] (1+x)^(2*n-50)/(1-x)", lambda n: sum(binomial(2 * n - 50, k) for k in range(n + 1))),
        ("[x^n] ((1+x)/(1-x))^(n/2)", half_power),
        ("[x^n] exp(n*arctanh(x))", half_power),
        ("[x^n] exp(-n*log(1-x))", lambda n: abs(binomial(-n, n))),
        ("n! * [x^n] exp(x)*(1+x)^n", lambda n: sum(comb(n, k) ** 2 * factorial(k) for k in range(n + 1))),
        (
            "n! * [x^n] exp(x/(1-x))/(1-x)^(n+1)",
            lambda n: sum(comb(2 * n, n - k) * factorial(n) // factorial(k) for k in range(n + 1)),
        ),
        ("[x^n] ((1-sqrt(1-4*x))/(2*x))^(3*n)", lambda n: fuss(2, 3 * n, n)),
        ("[x^(2*n)] (2/(1+sqrt(1-4*x^2)))^n", lambda n: fuss(2, n, n)),
        ("[x^n] (Series_Reversion(x/(1+x)^3)/x)^n", lambda n: fuss(3, 3 * n, n)),
        ("[x^(3*n+1)] 1/sqrt(1-4*x)", lambda n: comb(6 * n + 2, 3 * n + 1)),
        ("[x^n] [y^(2*n)] (1+x+y)^(4*n)", lambda n: comb(4 * n, n) * comb(3 * n, n)),
        ("[x^n] [y^n] ((1+x)*(1+y)*(x+y))^n", lambda n: sum(comb(n, k) ** 3 for k in range(n + 1))),
    ],
)
def test_a_coefficient_is_proved(text, value):
    f = PRecursiveSequence("a(n) = " + text)
    assert (f.offset, f.assumptions) == (0, ())
    for n in [*range(10), 49, 50, 51, 110, 111]:
        assert Fraction(str(f[n])) == value(n), n


def test_a_logarithm_is_guessed():
    f = PRecursiveSequence("a(n) = [x^n] (1+x)^n*log(1+x)")
    assert f.assumptions and Fraction(str(f[90])) == sum(Fraction(1, k) for k in range(1, 91))


def test_a_power_of_the_index_is_refused():
    with pytest.raises(DFAsyError, match="P-recursive"):
        PRecursiveSequence("a(n) = n! * [x^n] exp(n*x)")
