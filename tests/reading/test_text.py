"""Recurrences, differential equations and algebraic equations as text."""

import warnings
from fractions import Fraction
from math import comb, factorial, prod

import pytest
from hypothesis import given, settings
from hypothesis import strategies as st

from sage_dfasy import DFAsyError, PRecursiveSequence
from sage_dfasy.errors import InputError, UnsupportedError
from sage_dfasy.output.claims import write_claim
from sage_dfasy.output.text import to_text
from sage_dfasy.reading.claims import read_claim

CATALAN = [comb(2 * n, n) // (n + 1) for n in range(12)]
FIBONACCI = [0, 1, 1, 2, 3, 5, 8, 13, 21, 34, 55, 89]
BASIC = "(n+1)*a(n) = (4*n-2)*a(n-1)"


def exact(terms):
    return [Fraction(str(term)) for term in terms]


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


def test_a_pole_leaves_a_term_free():
    text = "a(n) = (n-3)/(n-3)*a(n-1)"
    with pytest.raises(InputError, match=r"a\(3\) is needed"):
        PRecursiveSequence(text, [1])
    assert PRecursiveSequence(text, {0: 1, 3: 7})[:6] == [1, 1, 1, 7, 7, 7]


def test_a_stated_range_frees_the_terms_before_it():
    with pytest.raises(InputError, match=r"a\(1\), a\(2\) are needed"):
        PRecursiveSequence("a(n) = 2*a(n-1) for n > 2", [1])
    assert PRecursiveSequence("a(n) = 2*a(n-1) for n > 2", [1, 7, 5])[:5] == [1, 7, 5, 10, 20]


def test_a_missing_range_is_inferred_from_three_equations():
    with pytest.warns(UserWarning, match="used for n >= 2"):
        assert PRecursiveSequence("a(n) = 2*a(n-1)", [1, 1, 2, 4, 8])[:7] == [1, 1, 2, 4, 8, 16, 32]
    for source, terms in [
        ("a(n) = 2*a(n-1)", [1, 1, 2, 4]),
        ("a(n) = 2*a(n-1), n >= 1", [1, 1, 2, 4, 8]),
        ([[-2], [1]], [1, 1, 2, 4, 8]),
    ]:
        with pytest.raises(InputError, match=r"a\(1\) is 1, but .* implies 2"):
            PRecursiveSequence(source, terms)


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
        ("a(2n) = a(n)", "plus or minus an integer"),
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


@pytest.mark.parametrize(
    ("text", "column"),
    [("a(n) = 2*/a(n-1)", 10), ("a(n) = (n+1*a(n-1)", 8), ("Recurrence: a(n) = a(n-1) ? 2", 27), ("a(n) = 2 +", 11)],
)
def test_syntax_errors_point_at_the_place(text, column):
    with pytest.raises(InputError, match=f"syntax error.*column {column}") as caught:
        PRecursiveSequence(text, [1])
    shown, caret = str(caught.value).split("\n")[1:]
    assert shown.strip() == text and caret.index("^") - shown.index(text) == column - 1


HUGE = {
    "degree": "a(n) = n^(10^9)*a(n-1)",
    "tower": "a(n) = 9^9^9^9*a(n-1)",
    "shift": "a(n+10^9) = a(n)",
    "order": "a(n+400) = a(n-400)",
    "brackets": "a(n) = " + "(" * 20000 + "a(n-1)" + ")" * 20000,
    "signs": "a(n) = " + "-" * 20000 + "a(n-1)",
    "exponents": "a(n) = a(n-1)*" + "1^" * 20000 + "1",
    "length": "a(n) = a(n-1)" + " " * 10**6,
    "factorial": "a(n) = a(n-1) + 9!!!!!!!!*(9!)!",
    "shifted factorial": "a(n) = a(n-1) + (n+10^9)!",
    "binomial": "a(n) = a(n-1) + binomial(10^9, 10^8)",
    "digits": "a(n) = (9^99999)^99999*a(n-1)",
    "product": "a(n) = (n+9^9999)^999*a(n-1)",
    "expansion": "a(n) = (a(n-1)+a(n-2)+a(n-3)+a(n-4)+a(n-5))^900",
    "root": "a(n) = 2^(1/1000)*a(n-1)",
    "field": "a(n) = (sqrt(2)+sqrt(3)+sqrt(5)+sqrt(7)+sqrt(11)+sqrt(13))*a(n-1)",
    "range": "a(n) = a(n-1) for n > 10^9",
    "far term": "a(n) = n*a(n-1), a(10^6) = 1",
    "definitions": "a(n) = c0*a(n-1), " + ", ".join(f"c{k} = c{k + 1}*c{k + 1}" for k in range(60)) + ", c60 = 3",
}


@pytest.mark.parametrize("name", HUGE)
def test_limits(name):
    with pytest.raises(InputError, match="past the limit of"):
        PRecursiveSequence(HUGE[name], [1])


def test_long_text_within_the_limits():
    horner = "(" * 60 + "1" + "*n+1)" * 60
    assert PRecursiveSequence(f"a(n) = {horner}*a(n-1)", [1])[2] == 61 * (2**61 - 1)
    assert PRecursiveSequence(f"a(n) = 1{'0' * 6000}*a(n-1)", [1])[1] == 10**6000


@pytest.mark.parametrize(
    "text",
    [
        "(1-4*z)*Dz - 2",
        "Dx*(1-4x) + 2",
        "D - 2/(1-4t) = 0",
        "(1-4z)*theta - 2z",
        r"(1-4z)\partial_z - 2",
        "(1-4*z)*f'(z) = 2*f(z)",
        "(1-4x)y' = 2y",
        "y' = 4xy' + 2y, y(0) = 1",
        "(1-4z)f''(z) = 6f′(z), f'(0) = 2",
        r"(1-4z) f^{(2)}(z) = 6 f^{(1)}(z), f'(0) = 2",
        r"(1-4x)\frac{dy}{dx} = 2y",
        "(1-4x)*dy/dx = 2y",
        "{(1-4*x)*diff(y(x), x$2) = 6*diff(y(x), x), D(y)(0) = 2}",
        "DSolve[{(1-4x) D[y[x], {x, 1}] == 2 y[x], y[0] == 1}, y, x]",
        "diff((1-4*z)*f(z), z) + 2*f(z)",
        "(1-4x)*(d/dx) y(x) = 2*y(x) for all x",
        "d/dx((1-4x)*y) + 2y = 0",
        r"(1-4x) \frac{\mathrm{d}^2}{\mathrm{d}x^2} y(x) = 6 \frac{d}{dx} y(x), y'(0) = 2*y(0), y(0) = 1",
        "(1-4x)*d/dx - 2",
        "dsolve(Eq((1-4*x)*Derivative(y(x), x), 2*y(x)), y(x), ics={y(0): 1})",
        "G.f. A(x) satisfies: A'(x)/A(x) = 2/(1-4*x).",
    ],
)
def test_spellings_of_a_differential_equation(text):
    assert PRecursiveSequence.from_ode(text, [1])[:8] == [comb(2 * n, n) for n in range(8)]


@pytest.mark.parametrize(
    ("text", "kind", "cause"),
    [
        ("y' = y^2", UnsupportedError, "nonlinear"),
        ("y' = c*y*x", InputError, "free parameter"),
        ("f'(z) = f(z^2)", UnsupportedError, "only at z"),
        ("f'(z) = f(z) + exp(z)", UnsupportedError, "exp"),
        ("f'(z) = f(z), f(1) = 1", UnsupportedError, "at 0"),
        ("E.g.f. A(x) satisfies A'(x) = A(x)", InputError, "exponential generating"),
        ("L.g.f.: y' = y", UnsupportedError, "may change the meaning"),
        ("d/dx y(x)*x = y", InputError, "ambiguous"),
        ("y' = y otherwise", InputError, "otherwise"),
        ("Dz - 1 = z", InputError, "right side"),
        ("Dz^(10^9) - 1", InputError, "limit"),
        ("1/Dz - 1", InputError, "polynomial in its generator"),
        ("1 + z", InputError, "no derivative"),
    ],
)
def test_refused_differential_equations(text, kind, cause):
    with pytest.raises(kind, match=cause):
        PRecursiveSequence.from_ode(text, [1])


@pytest.mark.parametrize(
    "text",
    [
        "y = 1 + z*y^2",
        "y = 1 + xy²",
        "t C^2 - C + 1",
        "T = 1/(1 - z*T)",
        "G.f. A(x) satisfies A(x) = 1 + x*A(x)^2. - _Ann Author_, Jan 05 2020",
        "y(1 - zy) = 1",
    ],
)
def test_spellings_of_an_algebraic_equation(text):
    assert PRecursiveSequence.from_algebraic(text, [1])[:12] == CATALAN


@pytest.mark.parametrize(
    ("text", "cause"),
    [
        ("u = 1 + v*u^2", "ambiguous"),
        ("y = c + z*y^2", "free parameter"),
        ("y' = z*y", "from_ode"),
        ("y^999 = z", "limit"),
    ],
)
def test_refused_algebraic_equations(text, cause):
    with pytest.raises(DFAsyError, match=cause):
        PRecursiveSequence.from_algebraic(text, [1])


SYMBOLS = r"""
    a(n) a(n-1) a(n+1) a_n a_{n+1} a[n] a(0) a n n n k I y y' f(z) f'(z) z Dz Sn 0 1 2 3 0.5 10^9
    + + - - * * / ^ ! !! = = < >= ( ) ( ) [ ] { } _ , ; : . .. ... ' ² ₙ √ ⌊ ⌋ % $
    \frac \binom \sqrt \choose \over \begin{cases} \end{cases} & \\
    sqrt( binomial( floor( diff( for and otherwise Recurrence
"""
PIECES = [*SYMBOLS.split(), " ", "\n"]
OPERANDS = "a(n) a(n-1) a(n+1) n n 0 1 2 -1 1/2 I sqrt(2) z y y' Dz Sn c"
LEAVES = st.sampled_from(OPERANDS.split())
TEMPLATES = (
    "({})+({}) ({})-({}) ({})*({}) ({})/({}) ({})^({}) ({})!*({}) binomial({},{}) floor({})+{} [{}<{}] mod({},{})"
)
FORMULAS = st.recursive(LEAVES, lambda x: st.builds(str.format, st.sampled_from(TEMPLATES.split()), x, x), max_leaves=5)
TEXTS = st.one_of(
    st.text(max_size=20),
    st.lists(st.sampled_from(PIECES), max_size=12).map("".join),
    st.lists(st.sampled_from(PIECES), max_size=6).map(lambda pieces: "a(n) = a(n-1) " + " ".join(pieces)),
    st.builds("{} {} {}".format, FORMULAS, st.sampled_from(["=", ">", "= a(n-1) +", "= y' +", ", c ="]), FORMULAS),
)


@pytest.mark.filterwarnings("ignore:the recurrence states no range")
@settings(max_examples=400, derandomize=True, deadline=None, database=None)
@given(TEXTS)
def test_any_text_is_read_or_refused(text):
    for read in (
        lambda: PRecursiveSequence(text, [1]),
        lambda: PRecursiveSequence.from_ode(text, [1]),
        lambda: PRecursiveSequence.from_algebraic(text, [1]),
        lambda: PRecursiveSequence([[-1], [1]], [text]),
        lambda: to_text(write_claim(read_claim(text, ["a"]))),
    ):
        try:
            assert repr(read())
        except DFAsyError as refusal:
            assert str(refusal)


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
