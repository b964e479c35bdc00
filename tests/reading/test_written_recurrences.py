"""Recurrences as text."""

import warnings
from math import comb

import pytest
from hypothesis import given, settings
from hypothesis import strategies as st

from sage_dfasy import DFAsyError, PRecursiveSequence

CATALAN = [comb(2 * n, n) // (n + 1) for n in range(12)]
BASIC = "(n+1)*a(n) = (4*n-2)*a(n-1)"


@pytest.mark.parametrize(
    "text",
    [
        BASIC,
        "(n+1)a(n)=2(2n-1)a(n-1)",
        "(n + 1) a(n) = (4 n - 2) a (n - 1)",
        "na(n) + a(n) = 4na(n-1) - 2a(n-1)",
        "(k+2)*C(k+1) - (4*k+2)*C(k)",
        "(i+2)*cat(i+1) == (4*i+2)*cat(1+i-1)",
        "(idx+2)*my_seq(idx+1) = (4*idx+2)*my_seq(idx)",
        "Catalan(n) = (4n-2)/(n+1) Catalan(n-1)",
        "a(n)/a(n-1) = 4 - 6/(n+1)",
        "a(n)*(n+1)!/n! = (4n-2)*a(n-1)",
        "a(n)*(n+1)/2^n = (2n-1)*a(n-1)/2^(n-1)",
        "(n+1)**2*a[n] == (n+1)(4n-2)a[n-1]",
        "(n+1)·a(n) = (4×n − 2)⋅a(n–1), n ≥ 1",
        "(n+1)²aₙ = (4n²+2n−2)aₙ₋₁",
        "\ufeff(n+1)\u00a0a(n) = (4n-2)a(n-1)\r\n",
        r"$c_{n+1} = \frac{2(2n+1)}{n+2} c_n$",
        r"\[ \left(n+2\right) \alpha_{n+1} = 2\,(2n+1)\cdot\alpha_n \quad (n \geq 0). \]",
        r"\begin{align*} u_0 &= 1 \\ u_n &= \dfrac{4n-2}{n+1}u_{n-1} \qquad \text{for all } n\ge 1 \end{align*}",
        r"\frac12 (n+1) a_n = (2n-1) a_{n-1}",
        r"\binom{n+1}{1} a_n = 2 {2n-1 \choose 1} a_{n-1}",
        "a_(n+1) = (4n+2)/(n+2)*a_n",
        "rec := {(n+2)*u(n+1) - (4*n+2)*u(n), u(0) = 1};",
        "rsolve({(n+2)*u(n+1) = (4*n+2)*u(n), u(0) = 1}, u(n));",
        "RecurrenceTable[{(n+1) a[n] == (4n-2) a[n-1], a[0] == 1}, a, {n, 0, 20}]",
        "a[0] = 1; a[n_] := a[n] = (4n-2) a[n-1]/(n+1)",
        "a[n_] := (4n-2)/(n+1) a[n-1]",
        "(n+2)*Sn - 4*n - 2",
        "Sn*(n+1) - 4*n - 2 = 0",
        "a(n) = p(n)/q*a(n-1), where p(k) = 4k-2 and q = n+1",
        "a(n) = 1 for n = 0; for n > 0, " + BASIC,
        "a(n) = 1 if n < 1, otherwise " + BASIC,
        "a(0) = 1; thereafter " + BASIC,
        "a(0) = 1\n(n+1)*a(n)\n  = 4*n*a(n-1)\n  - 2*a(n-1)",
        BASIC + " for n = 1, 2, 3, ...",
        BASIC + " (for n>0)",
        BASIC + ", 1 <= n",
        BASIC + " starting from n = 1",
        BASIC + " with initial condition a(0) = 1.",
        BASIC + " (D-finite recurrence).",
        BASIC + ". - _A. B. Author_, Jan 05 2020",
        BASIC + " - _A. B. Author_, Jan 05 2020",
        BASIC + ". - A. B. Author, Jan 05 2020",
        BASIC + ". - Ann Author (ann(AT)example.org), Jan 05 2020",
        BASIC + ". - _Ann Author_ and _Bo Writer_, Jan 05 2020 [corrected by _Cy Editor_, Feb 1 2021]",
        BASIC + ". [From _Ann Author_, Jan 05 2020]",
        BASIC + " for n > = 1.",
        "D-finite with 2-term recurrence" + BASIC,
        "Hence " + BASIC,
        r"a_{n+1} = {4n+2 \over n+2} a_n",
        r"a_n = \begin{cases} 1, & \text{if } n = 0, \\ \frac{4n-2}{n+1} a_{n-1} & \text{otherwise}. \\ \end{cases}",
        "From _Ann Author_, Jan 05 2020: (Start)\n" + BASIC + ". (End)",
        "%F A000108 " + BASIC,
        "A000108: " + BASIC,
        "Conjecture: D-finite with recurrence: +(n+1)*a(n) +2*(-2*n+1)*a(n-1)=0.",
        "Conjecture D-finite with recurrence -(n+1)*a(n) +2*(2*n-1)*a(n-1)=0.",
        "Conjectured to be D-finite with recurrence " + BASIC,
        "Conjecture (A. B. Author, Jul 02 2018): " + BASIC,
        "Conjecture 2 : " + BASIC,
        "Recurrence (of order 1): " + BASIC,
        "Recurrence (for n>=1): " + BASIC,
        "Recurrence for n>0: " + BASIC,
        "First-order recurrence equation: " + BASIC,
        "P-recursive: " + BASIC,
        "D-finite " + BASIC,
        "The sequence satisfies a linear recurrence " + BASIC,
        "a(n) satisfies the recurrence " + BASIC,
        "For n >= 1 we have " + BASIC,
        "0 = a(n)*(+4*n + 2) + a(n+1)*(-n - 2) for all n in Z",
        "a(n) = binomial(2n, n)/(n+1)",
        "Eq((n+2)*y(n+1), (4*n+2)*y(n))",
        "$$a_0 = 1$$ $$(n+2) a_{n+1} = (4n+2) a_n$$",
        r"\begin{align} a_0 &= 1 & (n+1) a_n &= (4n-2) a_{n-1} && n \ge 1 \tag{2.1} \end{align}",
        r"(n+1)~a_n = (4n-2) a_{n-1}~\text{for}~n \in \mathbb{N}, n \geq 1",
        "a(0) = 1 and for n >= 1 " + BASIC,
        "Initial value: a(0) = 1. Recurrence: " + BASIC + " for all n",
        "Theorem 2.1: " + BASIC + " for 2n - 1 > 0",
        "(1) " + BASIC,
        "[n+1]*a(n) = [(4n-2)*a(n-1)]",
        "(n+1)*a(n) = 2*cos(pi/3)*(4*n-2)*a(n-1)",
        "RecurrenceTable[{(n+1) a[n] == (4n-2) a[n-1]}, a[n], {n, 20}] (* _Ann Author_, Jan 05 2020 *)",
    ],
)
def test_spellings_of_the_catalan_recurrence(text):
    with warnings.catch_warnings():
        warnings.simplefilter("error")
        assert PRecursiveSequence(text, [1])[:12] == CATALAN


@pytest.mark.parametrize(
    ("text", "cause"),
    [
        ("a(n) = a(n-1)/2n", "ambiguous"),
        ("a(n) = a(n-1)/n(n+1)", "ambiguous"),
        ("a(n) = a(n-1) + 2^2n", "ambiguous"),
        ("a_n = a_n-1 + a_n-2", "ambiguous"),
        ("a_n+1 = 2a_n", "ambiguous"),
        ("a(n) = a(n-1) + n mod 2", "ambiguous"),
        ("a(n) = a(n-1), a(0..2) = 1, 1", "3 indices but 2"),
        ("a(n) = a(n-1) for n = 1..9", "upper end"),
        ("a(n) ~ 4^n", "syntax"),
        ("First differences satisfy: a(n) = a(n-1)", "differences"),
        ("a(n) = a(n-1). This fails at the start.", "fails"),
        ("a(n) = 2 3 a(n-1)", "two numbers"),
        ("a(n) = 1,000*a(n-1)", "second equation"),
        ("a(n) = a(n-1)^2", "nonlinear"),
        ("a(n) = a(n-1)a(n-2)", "nonlinear"),
        ("a(n) = 1/a(n-1)", "nonlinear"),
        ("a(n) = a(a(n-1))", "nonlinear"),
        ("a(n) = 2^a(n-1)", "nonlinear"),
        ("a(n) = sqrt(a(n-1))", "nonlinear"),
        ("a(n) = k*a(n-1)", "free parameter"),
        ("alpha a(n) = a(n-1)", "free parameter"),
        ("a(n) = a(n-1) (beta)", "free parameter"),
        ("a(n) = a(n-k)", "free parameter"),
        ("a(n) = pi*a(n-1)", "transcendental"),
        ("a(n) = a(n-1) + b(n)", "second sequence"),
        ("a(2n) = a(n)", "divide-and-conquer"),
        ("a(n) = a(n-1) + a(0)", "plus or minus an integer"),
        ("a(n) = 2^n*a(n-1)", "rational functions"),
        ("a(n) = a(n-1) + n^n", "power that varies"),
        ("a(n) = a(n-1) + log(n)", "log is not supported"),
        ("a(n) = a(n-1) for n even", "even"),
        ("For odd indices: a(n) = a(n-1)", "odd"),
        ("Recurrence (with offset 1): a(n) = a(n-1)", "offset"),
        ("a(n) = a(n-1) (except at the start)", "except"),
        ("a(n) = a(n-1) for n < 10", "upper end"),
        ("a(n) = a(n-1) for n > 1, n > 2", "two ranges"),
        ("a(n) = a(n-1) = 2*a(n-2)", "several"),
        ("a(n) = a(n-1) n > 2", "inequality"),
        ("a(n) = a(n-1) + 2[n > 3]", "syntax"),
        ("a(n) = a(n-1), a(n) = 2*a(n-1)", "second equation"),
        ("a(n) = a(n-1), a(0) = 2", "in the text but"),
        ("a(n) = c*a(n-1), c = d, d = c", "itself"),
        ("a(n) = a(n-1)/(n-n)", "division by zero"),
        ("a(n) = a(n)", "cancels"),
        ("__import__('os').system('true')", "syntax|ambiguous"),
        ("", "no formula"),
    ],
)
def test_refusals_name_their_cause(text, cause):
    with pytest.raises(DFAsyError, match=cause):
        PRecursiveSequence(text, [1, 1])


POLYNOMIALS = st.lists(st.integers(-9, 9), min_size=1, max_size=3)


@settings(max_examples=60, derandomize=True, deadline=None, database=None)
@given(
    st.lists(POLYNOMIALS, min_size=1, max_size=3),
    st.sampled_from(["a({})", "u[{}]", "x_{{{}}}"]),
    st.sampled_from(["*", " ", "", "·"]),
    st.integers(-3, 3),
)
def test_text_agrees_with_coefficient_lists(rows, term, times, shift):
    rows = [*rows, [7, 2]]
    index = f"(n{shift:+d})"
    summands = [
        "("
        + "".join(f"{c:+d}{times}{index}^{k}" for k, c in enumerate(row))
        + ")"
        + times
        + term.format(f"n{shift + i:+d}")
        for i, row in enumerate(rows)
    ]
    terms = list(range(1, len(rows)))
    written = PRecursiveSequence(" + ".join(summands) + f" = 0 for n >= {-shift}", terms)
    assert written[:12] == PRecursiveSequence(rows, terms)[:12]
