"""Inhomogeneous parts, against their direct evaluation."""

from fractions import Fraction
from math import comb, factorial, prod

import pytest

from sage_dfasy import PRecursiveSequence


def exact(terms):
    return [Fraction(str(term)) for term in terms]


@pytest.mark.parametrize(
    ("text", "value"),
    [
        ("(-1)^n", lambda n: (-1) ** n),
        ("2^n - 3^(n-1) n^2", lambda n: 2**n - 3 ** (n - 1) * n**2),
        ("2^-n + 4^(n/2)", lambda n: Fraction(1, 2**n) + 2**n),
        ("n! + (n-1)! - (n+1)!", lambda n: factorial(n) + factorial(n - 1) - factorial(n + 1)),
        ("(-1)^n/n!", lambda n: Fraction((-1) ** n, factorial(n))),
        ("(2n-3)!! + (2n)!!", lambda n: prod(range(1, 2 * n - 2, 2)) + prod(range(2, 2 * n + 1, 2))),
        ("binomial(2n, n-3)", lambda n: comb(2 * n, n + 3)),
        ("C(3n, n) + C(n, 2) + C(n+1, n-2)", lambda n: comb(3 * n, n) + comb(n, 2) + comb(n + 1, 3)),
        ("binomial(4, n)", lambda n: comb(4, n)),
        ("Catalan(n-1)", lambda n: comb(2 * n - 2, n - 1) // n),
        ("Gamma(n) + 1/n", lambda n: factorial(n - 1) + Fraction(1, n)),
        ("(n-5)*2^n + (n-7)", lambda n: (n - 5) * 2**n + n - 7),
        ("floor(n/2) + ceiling(n/3)", lambda n: n // 2 - (-n // 3)),
        ("(n mod 2) + 0^(n-1)", lambda n: n % 2 + (n == 1)),
        ("Fibonacci(n)", lambda n: sum(comb(n - 1 - k, k) for k in range(n))),
        ("cos(n*Pi/2) + 2*sin(pi*n/3 + pi/6)", lambda n: [1, 0, -1, 0][n % 4] + [1, 2, 1, -1, -2, -1][n % 6]),
        ("exp(I*pi*n) + tan(pi/4)", lambda n: (-1) ** n + 1),
        ("([n > 2] + 1)*2^[n = 1]", lambda n: ((n > 2) + 1) * 2 ** (n == 1)),
        ("0.25", lambda n: Fraction(1, 4)),
    ],
)
def test_inhomogeneous_parts(text, value):
    expected = [Fraction(1)]
    for n in range(1, 30):
        expected.append((n + 2) * expected[-1] + value(n))
    assert exact(PRecursiveSequence(f"a(n) = (n+2)*a(n-1) + {text}", [1])[:30]) == expected
