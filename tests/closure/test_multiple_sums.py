"""Sums of sums, against plain Python, with limits that are natural, are not, or start to matter late."""

from fractions import Fraction
from math import comb, factorial

import pytest

from sage_dfasy import PRecursiveSequence


def binomial(a, b):
    return 0 if b < 0 else comb(a, b) if a >= 0 else (-1) ** b * comb(b - a - 1, b)


@pytest.mark.parametrize(
    ("text", "summand"),
    [
        (
            "Sum_{k=0..n} Sum_{j=0..n} binomial(k+j,k)^2*binomial(4*n-2*k-2*j,2*n-2*k)",
            lambda n, k, j: comb(k + j, k) ** 2 * comb(4 * n - 2 * k - 2 * j, 2 * n - 2 * k),
        ),
        ("Sum_{k=0..n} Sum_{j=0..n} binomial(k+j,k)^2", lambda n, k, j: comb(k + j, k) ** 2),
        (
            "Sum_{k=0..n} (Sum_{j=0..k} binomial(n,j))^2",
            lambda n, k, j: comb(n, k) * comb(n, j) * (n + 1 - max(j, k)),
        ),
        (
            "Sum_{k=0..n} Sum_{j=0..k} binomial(-n-1,j)*binomial(k,j)*(-2)^k",
            lambda n, k, j: binomial(-n - 1, j) * comb(k, j) * (-2) ** k,
        ),
        (
            "Sum_{k=0..n} Sum_{j=0..n-k} (n!/(k!*j!*(n-k-j)!))^2",
            lambda n, k, j: (
                (factorial(n) // factorial(k) // factorial(j) // factorial(n - k - j)) ** 2 if k + j <= n else 0
            ),
        ),
        (
            "Sum_{k=0..n} Sum_{j=0..n-k} binomial(k,j)*binomial(n-k,j)*binomial(2*j,j)/(j+1)",
            lambda n, k, j: comb(k, j) * comb(n - k, j) * Fraction(comb(2 * j, j), j + 1),
        ),
        (
            "Sum_{k=0..floor(n/2)} Sum_{j=0..k} binomial(n,j)*binomial(k,j)",
            lambda n, k, j: comb(n, j) * comb(k, j) * (2 * k <= n),
        ),
        (
            "Sum_{k=0..n} Sum_{j=0..min(k,50)} binomial(n,j)*binomial(k,j)",
            lambda n, k, j: comb(n, j) * comb(k, j) * (j <= 50),
        ),
        (
            "Sum_{k=0..n} Sum_{j=50..k} binomial(n,j)*(k+1)",
            lambda n, k, j: comb(n, j) * (k + 1) * (50 <= j <= k),
        ),
    ],
)
def test_a_double_sum_is_proved(text, summand):
    f = PRecursiveSequence("a(n) = " + text)
    assert (f.offset, f.assumptions) == (0, ())
    for n in [*range(8), 50, 51, 52, 84, 85]:
        assert f[n] == int(sum(summand(n, k, j) for k in range(n + 1) for j in range(n + 1))), n


def test_other_factors_are_guessed():
    f = PRecursiveSequence("a(n) = Sum_{k=0..n} Sum_{j=0..k} binomial(n,j)*j!")
    assert f.assumptions and f[70] == sum(comb(70, j) * factorial(j) * (71 - j) for j in range(71))
