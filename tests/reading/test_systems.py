"""Systems, sums over earlier terms and periodic coefficients, against loops that are written out by hand."""

import warnings
from fractions import Fraction
from functools import cache
from math import comb, factorial

import pytest

from sage_dfasy import DFAsyError, PRecursiveSequence
from sage_dfasy.errors import InputError, UnsupportedError

LAST = 90


def harmonic(n):
    return sum(Fraction(1, k) for k in range(1, n + 1))


@cache
def fibonacci(n):
    return n if n < 2 else fibonacci(n - 1) + fibonacci(n - 2)


def assert_terms(sequence, expected):
    assert [str(term) for term in sequence[: len(expected)]] == [str(term) for term in expected]


def unrolled(first, rule):
    a = list(map(Fraction, first))
    while len(a) < LAST:
        a.append(Fraction(rule(a, len(a))))
    return a


RULES = [
    ("a(n) = a(n-1) + n (n odd), a(n) = 2*a(n-1) (n even)", [1], lambda a, n: a[-1] + n if n % 2 else 2 * a[-1]),
    ("Sum_{k=0..n} binomial(n,k)*a(k) = n!", [], lambda a, n: factorial(n) - sum(comb(n, k) * a[k] for k in range(n))),
    ("a(n) = min(n, 30)*a(n-1) + 1", [1], lambda a, n: min(n, 30) * a[-1] + 1),
    (
        "a(n) = Sum_{k=1..n} Catalan(k)*a(n-k)",
        [1],
        lambda a, n: sum(comb(2 * k, k) // (k + 1) * a[n - k] for k in range(1, n + 1)),
    ),
    (
        "n*a(n) = Sum_{k=1..n} binomial(2*k,k)*a(n-k)",
        [1],
        lambda a, n: sum(comb(2 * k, k) * a[n - k] for k in range(1, n + 1)) / n,
    ),
    ("a(n) = n + 1 + 2/n*Sum_{k=0..n-1} a(k)", [0], lambda a, n: n + 1 + 2 * sum(a) / n),
    ("n*C(n) = n^2 + 2*Sum_{k=0..n-1} C(k), C(0) = 0", [0], lambda a, n: n + 2 * sum(a) / n),
    ("g(n+1) = 1 + 2/n*Sum_{i=0..n-1} g(i)", [0, 0], lambda a, n: 1 + 2 * sum(a[:-1]) / (n - 1)),
    ("a(n) = Sum_{k=0..n-1} a(k)", [1], lambda a, n: sum(a)),
    ("a(n) = Sum_{k=0..n-1} (a(k) + a(n-1-k) + k)/n", [1], lambda a, n: (2 * sum(a) + comb(n, 2)) / n),
    (
        "a(n) = Sum_{k=1..n} (n + k)^2*2^(n+k)*a(n-k)/2^n",
        [1],
        lambda a, n: sum((n + k) ** 2 * 2**k * a[n - k] for k in range(1, n + 1)),
    ),
    (
        "a(n) = n + Sum_{k=1..n} fibonacci(k)*a(n-k)",
        [1],
        lambda a, n: n + sum(fibonacci(k) * a[n - k] for k in range(1, n + 1)),
    ),
    (
        "a(n) = Sum_{k=1..n} binomial(n-1,k-1)*k!*a(n-k)",
        [1],
        lambda a, n: sum(comb(n - 1, k - 1) * factorial(k) * a[n - k] for k in range(1, n + 1)),
    ),
    (
        "a(n) = 1 + Sum_{k=1..floor(n/2)} k*a(n-2*k)",
        [1],
        lambda a, n: 1 + sum(k * a[n - 2 * k] for k in range(1, n // 2 + 1)),
    ),
    ("a(n) = Sum_{k=0..n-1} Sum_{j=0..k} a(j)/n", [1], lambda a, n: sum((n - j) * a[j] for j in range(n)) / n),
    ("a(n) = n*Sum_{k=n-3..n-1} a(k)", [1, 0, 2], lambda a, n: n * sum(a[-3:])),
    ("a(n) = Sum_{k=0..n-1} min(k, 50)*a(k)", [1], lambda a, n: sum(min(k, 50) * a[k] for k in range(n))),
    ("a(n) = 1 + Sum_{k=1..n} a(n-k)*[k < 9]", [1], lambda a, n: 1 + sum(a[-8:])),
    ("a(n) = (2 + (-1)^n)*a(n-1) + n*a(n-2)", [1, 1], lambda a, n: (2 + (-1) ** n) * a[-1] + n * a[-2]),
    ("a(n) = (n mod 3)*a(n-1) + a(n-2) + 1", [1, 1], lambda a, n: n % 3 * a[-1] + a[-2] + 1),
    ("a(n) = floor(n/2)*a(n-1) + a(n-2)", [1, 1], lambda a, n: n // 2 * a[-1] + a[-2]),
    ("a(n) = (-1)^n*abs(n-50)*a(n-1) + a(n-2)", [1, 1], lambda a, n: (-1) ** n * abs(n - 50) * a[-1] + a[-2]),
    ("a(2n) = a(2n-1) + n, a(2n+1) = (n+1)*a(2n)", [1], lambda a, n: (n + 1) // 2 * a[-1] if n % 2 else a[-1] + n // 2),
    ("a(2n) = Sum_{k=0..2n-1} a(k), a(2n+1) = n*a(2n)", [1], lambda a, n: n // 2 * a[-1] if n % 2 else sum(a)),
    ("a(2n) = 2^n, a(2n+1) = n!", [], lambda a, n: factorial(n // 2) if n % 2 else 2 ** (n // 2)),
    (
        "a(n) = n*a(n-1) if n is even, a(n-1) + n! if n is odd",
        [1],
        lambda a, n: a[-1] + factorial(n) if n % 2 else n * a[-1],
    ),
    (
        "if n is odd then a(n) = 2*a(n-1), if n is even then a(n) = a(n-1) + 1",
        [1],
        lambda a, n: 2 * a[-1] if n % 2 else a[-1] + 1,
    ),
    (
        "a(n) = a(n-1) + 1 if n == 1 (mod 3), otherwise a(n) = 2*a(n-1)",
        [1],
        lambda a, n: a[-1] + 1 if n % 3 == 1 else 2 * a[-1],
    ),
    (
        "a(n) = 2*a(n-1) for even n >= 4; a(n) = a(n-2) + 1 for odd n > 3",
        [1, 5, 7, 2],
        lambda a, n: a[-2] + 1 if n % 2 else 2 * a[-1],
    ),
    ("a(n) = n*a(n-1) + harmonic(n)", [0], lambda a, n: n * a[-1] + harmonic(n)),
    (
        "a(n) = 2*a(n-1) + Sum_{k=0..n} binomial(n,k)^3",
        [0],
        lambda a, n: 2 * a[-1] + sum(comb(n, k) ** 3 for k in range(n + 1)),
    ),
    ("a(n) = a(n-1) + fibonacci(n)*binomial(2n,n)", [0], lambda a, n: a[-1] + fibonacci(n) * comb(2 * n, n)),
    ("a(n) = a(n-1) + harmonic(min(n, 50))", [0], lambda a, n: a[-1] + harmonic(min(n, 50))),
    (
        "a(n) = b(n)*n! + a(n-1), b(n) = b(n-1) + b(n-2), b(0) = 0, b(1) = 1",
        [0],
        lambda a, n: fibonacci(n) * factorial(n) + a[-1],
    ),
    ("Let b(0) = 0, b(1) = 1, b(n) = b(n-1) + b(n-2); then a(n) = b(2*n)^2", [], lambda a, n: fibonacci(2 * n) ** 2),
]


@pytest.mark.parametrize(("text", "first", "rule"), RULES, ids=[case[0] for case in RULES])
def test_proved_recurrences_give_the_terms_of_the_loop(text, first, rule):
    sequence = PRecursiveSequence(text, first)
    assert not sequence.assumptions
    assert_terms(sequence, unrolled(first, rule))


@pytest.mark.parametrize(
    ("text", "step"),
    [
        ("a(n) = a(n-1) + 2*b(n-1), b(n) = a(n-1) + b(n-1), a(0) = b(0) = 1", lambda a, b, n: (a + 2 * b, a + b)),
        (
            "x_0 = y_0 = 1, x_{n+1} = n x_n + y_n, y_{n+1} = x_n - y_n + 2^n",
            lambda a, b, n: ((n - 1) * a + b, a - b + 2 ** (n - 1)),
        ),
        ("b(n) = a(n-1) + b(n-1), a(n) = n*b(n) + a(n-1), b(0) = a(0) = 1", lambda b, a, n: (a + b, n * (a + b) + a)),
        ("a(n) + b(n) = 2*a(n-1), a(n) - b(n) = 2*n*b(n-1), a(0) = b(0) = 1", lambda a, b, n: (a + n * b, a - n * b)),
        ("a(n) = a(n-1) + (-1)^n*b(n-1), b(n) = n*a(n-1), a(0) = b(0) = 1", lambda a, b, n: (a + (-1) ** n * b, n * a)),
        (
            "a(n) = a(n-1) + b(n-1)/n!, b(n) = n!*a(n-1), a(0) = b(0) = 1",
            lambda a, b, n: (a + Fraction(b, factorial(n)), factorial(n) * a),
        ),
    ],
)
def test_the_first_sequence_of_a_system_is_meant(text, step):
    states = [(1, 1)]
    for n in range(1, LAST):
        states.append(step(*states[-1], n))
    sequence = PRecursiveSequence(text)
    assert not sequence.assumptions
    assert_terms(sequence, [state[0] for state in states])


def test_terms_of_the_first_sequence_can_stand_for_the_initial_value_of_the_second():
    assert PRecursiveSequence("a(n) = a(n-1) + 2*b(n-1), b(n) = a(n-1) + b(n-1)", [1, 1])[:5] == [1, 1, 3, 7, 17]


def test_an_irrational_coefficient_is_guessed():
    sequence = PRecursiveSequence("a(n) = (-1)^n*I*a(n-1)", [1])
    assert sequence.assumptions and sequence[6] == 1


def test_a_term_at_a_late_pole_must_be_given():
    text = "a(n) = a(n-1)/(n - 50) + harmonic(n)"
    with pytest.raises(InputError, match="undefined at n = 50"):
        PRecursiveSequence(text, [1])
    expected = unrolled([1], lambda a, n: 7 if n == 50 else a[-1] / (n - 50) + harmonic(n))
    assert_terms(PRecursiveSequence(text, {0: 1, 50: 7}), expected)


def test_a_recurrence_without_a_range_may_fail_before_confirmed_terms():
    with warnings.catch_warnings(record=True) as seen:
        warnings.simplefilter("always")
        assert PRecursiveSequence("a(n) = Sum_{k=0..n-1} a(k)", [1, 2, 3, 6, 12])[5] == 24
    assert "fails at n = 1" in str(seen[0].message)


@pytest.mark.parametrize(
    ("text", "terms", "message"),
    [
        ("a(n) = Sum_{k=0..n-1} a(k)*a(n-1-k)", [1], "nonlinear"),
        ("a(n) = a(n-1)*b(n-1), b(n) = a(n-1) + 1, b(0) = 1", [1], "nonlinear"),
        ("a(n) = harmonic(n) + 1/a(n-1)", [1], "nonlinear"),
        ("a(n) = 2*a(floor(n/2)) + harmonic(n)", [0], "divide-and-conquer"),
        ("a(2n) = a(n), a(2n+1) = a(n) + a(n+1)", [0, 1], "divide-and-conquer"),
        ("a(n) = Sum_{k=0..floor(n/2)} a(k)", [1], "divide-and-conquer"),
        ("a(n) = Sum_{k=0..n-1} 2^k*a(k)", [1], "rational or periodic"),
        ("a(n) = (n mod 13)*a(n-1) + 1", [1], "period"),
    ],
)
def test_what_is_not_linear_with_bounded_shifts_is_refused(text, terms, message):
    with pytest.raises(DFAsyError, match=message):
        PRecursiveSequence(text, terms)


@pytest.mark.parametrize(
    ("text", "terms", "message"),
    [
        ("a(n) = n*a(n-1) + harmonic(n)", [], r"a\(0\) is needed"),
        ("a(n) = a(n-1) + b(n-1), b(n) = a(n-1) + b(n-1)", [1], r"b\(0\) is needed"),
        ("a(n) = n*a(n-1) + harmonic(n)", [0, 1, 3], "implies 7/2"),
        ("a(n) = Sum_{k=0..n-1} a(k) for n >= 1", [1, 2, 3, 6, 12], "implies 1"),
        ("a(n) = Sum_{k=0..n-1} a(k), a(0) = 1, a(5) = 3", [], "implies 16"),
        ("(n - 50)*a(n) = a(n-1) + harmonic(n)", [1], "n = 50"),
        ("a(n) = 2*a(n-1) for even n >= 4; a(n) = a(n-1) + 1 for odd n > 3", [1], "needed"),
        ("a(n) = a(n-1) + harmonic(n), a(n) = a(n-1) + harmonic(min(n, 50))", [0], "sequence|second equation"),
    ],
)
def test_missing_and_contradicting_terms_are_named(text, terms, message):
    with pytest.raises(InputError, match=message):
        PRecursiveSequence(text, terms)


def test_a_missing_case_is_refused():
    with pytest.raises(UnsupportedError, match="a case"):
        PRecursiveSequence("a(n) = 2*a(n-1) if n is even", [1, 1])
