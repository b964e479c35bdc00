"""Initial values and cases inside the text."""

import pytest

from sage_dfasy import PRecursiveSequence

FIBONACCI = [0, 1, 1, 2, 3, 5, 8, 13, 21, 34, 55, 89]


@pytest.mark.parametrize(
    ("text", "offset"),
    [
        ("F(n) = F(n-1) + F(n-2), F(0) = 0, F(1) = 1", 0),
        ("a(0..2) = 0, 1, 1, a(n) = a(n-1) + a(n-2)", 0),
        ("a(n) = a(n-1) + a(n-2), with a(1..3) = [1, 1, 2].", 1),
        ("a(1..2) = 1 and a(n) = a(n-1) + a(n-2)", 1),
        ("F_1 = F_2 = 1, F_n = F_{n-1} + F_{n-2}", 1),
        ("a(n) = n for n <= 1, a(n) = a(n-1) + a(n-2) for n > 1", 0),
        ("a(n) = 1 for n = 1, 2; a(n) = a(n-1) + a(n-2)", 1),
        ("a(n) = 1 for 1 <= n < 3 and a(n) = a(n-1) + a(n-2) for n >= 3", 1),
        ("a(n) = a(n-1) + a(n-2) + [n = 1] for n >= 0, a(n) = 0 for n < 0", 0),
        ("a(2) = a(1) + a(0), a(1) = a(0) + 1, a(0) = 0, a(n) = a(n-1) + a(n-2) for n > 2", 0),
        ("a(n) = a(n-1) + a(n-2) for n > 1, otherwise a(n) = n", 0),
        ("if n < 2 then a(n) = n else a(n) = a(n-1) + a(n-2)", 0),
        ("a(n) = n!*n for n < 2; a(n) = a(n-1) + a(n-2) otherwise", 0),
        ("a(n) = 1 for n = 1 and n = 2; a(n) = a(n-1) + a(n-2)", 1),
        ("a(n) = n - 1 from n = 2 to 4; a(n) = a(n-1) + a(n-2)", 2),
        ("for n = 0, a(n) = 0; for n = 1, a(n) = 1; for n > 1, a(n) = a(n-1) + a(n-2)", 0),
        ("rsolve(y(n+2) - y(n+1) - y(n), y(n), {y(3): 2, y(4): 3})", 3),
        ("rsolve(Eq(y(n+2), y(n+1) + y(n)), y(n), init=[0, 1])", 0),
        ("[Eq(y(n+2), y(n+1) + y(n)), Eq(y(0), 0), Eq(y(1), 1)]", 0),
        ("a(n) = (((1+sqrt(5))/2)^n - ((1-sqrt(5))/2)^n)/sqrt(5)", 0),
    ],
)
def test_terms_inside_the_text(text, offset):
    sequence = PRecursiveSequence(text)
    assert sequence.offset == offset
    assert sequence[:12] == FIBONACCI[offset:]


@pytest.mark.parametrize(
    ("text", "terms"),
    [
        ("a(n) = 1 if n = 0, n*a(n-1) otherwise", [1, 1, 2, 6, 24]),
        ("a(n) = 1 if n = 0, n*a(n-1) if n > 0", [1, 1, 2, 6, 24]),
        ("a(n) = n! if n < 3 else a(n-1) + n*a(n-3)", [1, 1, 2, 5, 9]),
        ("a(n) = 1 for n = 0; for n > 0, n*a(n-1)", [1, 1, 2, 6, 24]),
        ("a(n) = n*a(n-1) if n > 0, 2 otherwise", [2, 2, 4, 12, 48]),
        ("a(n) = 0 if n = 0, 1 if n = 1, a(n-1) + a(n-2) otherwise", [0, 1, 1, 2, 3]),
        ("a(n) = n for n < 2; a(n) - a(n-1) - a(n-2) for n >= 2", [0, 1, 1, 2, 3]),
        ("a(n) = 1 if n = 0 or n = 1; a(n) = a(n-1) + n*a(n-2) elsewhere", [1, 1, 3, 6, 18]),
        ("a(n) = n! for n in {0,1,2}, a(n) = a(n-1) + n*a(n-3) for all other n", [1, 1, 2, 5, 9]),
        ("a(n) = n for n <= 2; a(n+1) = a(n) + n*a(n-2) otherwise", [0, 1, 2, 2, 5]),
        (r"a_n = \left\{\begin{array}{ll} 1 & n < 2 \\ n a_{n-1} & n \ge 2 \end{array}\right.", [1, 1, 2, 6, 24]),
        (r"\left\{\begin{aligned} a_0 &= 1 \\[2pt] a_{n+1} &= (n+2) a_n \end{aligned}\right.", [1, 2, 6, 24, 120]),
        (r"a_0 = 1 \hspace{1cm} a_{n+1} = (n+2) a_n \forall n \in \mathbb{N}_0", [1, 2, 6, 24, 120]),
        ("for 0 <= k < 2 q_k = 1 and for every integer k >= 2 q_k = q_{k-1} + q_{k-2}", [1, 1, 2, 3, 5]),
        ("q_0 = 1 and for k > 0 let q_k = k q_{k-1}", [1, 1, 2, 6, 24]),
        ("a(0) = 2, a(1) - a(0) = 1, 2*a(2) = a(0), a(n) = a(n-1) + a(n-3)", [2, 3, 1, 3, 6]),
        ("a(0) = 1, a(n) = (8*cos^2(pi/3) + sec(pi/3) + cbrt(8) + 4*e^(I*pi))*a(n-1)", [1, 2, 4, 8, 16]),
        ("rsolve(sp.Eq(y(n+1), (S(1)/2 + Rational(3, 2))*y(n)), y(n), {0: 5})", [5, 10, 20, 40, 80]),
        ("rsolve(y(n+1) = 2*y(n), y(n), {y(0) = 5})", [5, 10, 20, 40, 80]),
    ],
)
def test_cases_ranges_and_initial_values_as_people_write_them(text, terms):
    assert PRecursiveSequence(text)[:5] == terms
