"""Lines that define a sequence: each kind is read rightly, or refused for its cause."""

import warnings
from math import comb, factorial

import pytest

from sage_dfasy import DFAsyError, PRecursiveSequence
from sage_dfasy.errors import InputError

COUNT = 30


def catalan(n):
    return comb(2 * n, n) // (n + 1)


def central(n):
    return comb(2 * n, n)


def arrangements(n):
    return sum(factorial(n) // factorial(k) for k in range(n + 1))


def delannoy(n):
    return sum(comb(n, k) ** 2 * 2**k for k in range(n + 1))


def catalan_transform(n):
    return sum(comb(n, k) * catalan(k) for k in range(n + 1))


def involutions(n):
    return sum(comb(n, 2 * k) * factorial(2 * k) // (2**k * factorial(k)) for k in range(n // 2 + 1))


def trinomial(n):
    return sum(comb(n, 2 * k) * central(k) for k in range(n + 1))


LINES = {
    central: [
        "a(n) = Sum_{k} binomial(n,k)^2, n >= 0.",
        "a(n) = sum{k=0..n, C(n,k)^2}.",
        "a(n) = Sum_{i,j>=0 and i+j=n} (n!/(i!*j!))^2.",
        "a(n) = Sum_{i+j=n, 0<=i,j<=n} (n!/(i!*j!))^2.",
        "a(n) = A000984(n) = Sum_{k=0..n} T(n,k), where T(n,k) = binomial(n,k)^2.",
        "a(n+1) = Sum_{k=0..n+1} (n+1 choose k)^2 for n >= 0, a(0) = 1",
        "G.f.: 1/sqrt(1-4*x), e.g.f.: exp(2*x)*BesselI(0,2*x). - _R. J. Author_, Jan 03 2012",
        "G.f.: 1/sqrt(1-4*x) = sqrt(1-4*x)/(1-4*x)",
        "E.g.f.: a(n) = n! * [x^n] exp(2*x)*Bessel_I(0,2*x).",
        "Sum_{n>=0} a(n)*x^n/(n!)^2 = BesselI(0, 2*sqrt(x))^2.",
        "G.f.: F(1/2,1;1;4x)",
        "Diagonal of the rational function 1/(1 - x_1 - x_2).",
        r"a_n = [z^n] \frac{1}{\sqrt{1-4z}}",
    ],
    catalan: [
        r"\sum_{n \ge 0} a_n x^n = \frac{1-\sqrt{1-4x}}{2x}",
        "G.f.: 1 + x*c(x)^2, c(x) the g.f. of A000108.",
        "G.f.: 1/(1 - z*C), with C = g.f. of A000108 (Catalan).",
        "G.f.: (1/x)*series reversion of x*(1-x).",
        "G.f.: B(x)/x, where B(x) is the series reversion of x - x^2.",
        "G.f.: (series reversion of x - x^2)/x",
        "Expansion of g.f. A(x) satisfying A(x) = 1 + x*A(x)^2.",
        "G.f.: 1 + x*B(x)^2 where B(x) satisfies B(x) = 1 + x*B(x)^2.",
    ],
    arrangements: [
        r"\sum_{n=0}^{\infty} a_n \frac{z^n}{n!} = \frac{e^z}{1-z}",
        "a(n) = n!*b(n), where Sum_{n>=0} b(n)*x^n = exp(x)/(1-x).",
        "a(n) = 1 if n = 0, Sum_{k=1..n} n!/(k-1)! + 1 otherwise",
    ],
    delannoy: ["a(n) = Hyper2F1([-n,-n],[1],2), n=0,1,... .", "a(n) = Legendre_P(n,3)", r"a_n = {}_2F_1(-n,-n;1;2)"],
    catalan_transform: [
        "a(n) = Sum_{k=0..n} binomial(n,k)*C(k), where C = A000108.",
        "a(n) = Sum_{k=0..n} binomial(n,k)*C_k, where C_k is the k-th Catalan number.",
    ],
    involutions: [
        r"a_n = \sum_{k=0}^{\lfloor n/2 \rfloor} \frac{n!}{2^k k! (n-2k)!}",
        "E.g.f. A(x) satisfies the differential equation A'(x) = (1+x)*A(x), with A(0) = 1.",
    ],
    trinomial: ["a(n) = constant term in the expansion of (1+x+1/x)^n.", "Coefficient of x^n in (1+x+x^2)^n"],
    (lambda n: (n + 1) * 2**n): ["a(n) = Sum_{i,j=0..n} binomial(n,i)"],
    (lambda n: 2**n + (-3) ** n): ["Sum(_alpha^(-n), _alpha=RootOf(1 + _Z - 6*_Z^2))"],
    (lambda n: comb(n, n // 2)): [
        "a(2*n) = binomial(2*n, n), a(2*n+1) = binomial(2*n+1, n)",
        "a(2n) = Sum_{k=0..n} C(n,k)^2 and a(2n-1) = C(2n,n)/2",
    ],
    (lambda n: int(n == 0)): ["G.f.: 1"],
}


@pytest.mark.parametrize(("text", "term"), [(text, term) for term, texts in LINES.items() for text in texts])
def test_lines_are_read_without_terms_or_warnings(text, term):
    with warnings.catch_warnings():
        warnings.simplefilter("error")
        assert PRecursiveSequence(text)[:COUNT] == [term(n) for n in range(COUNT)]


@pytest.mark.parametrize(
    ("text", "words"),
    [
        ("G.f.: 1/sqrt(1-4*x) = 1 + 2*x + 6*x^2 + ...", r"= 1 \+ 2"),
        ("The g.f. A(x) = 1 + 2*x + ... satisfies (1-4*x)*A'(x) = 2*A(x), A(0) = 1", r"= 1 \+ 2"),
        ("G.f.: 1/(2-C), where C = 2 - sqrt(1-4*x) is a quadratic function.", "is a quadratic function"),
        ("a(n) = Sum_{k=0..n} binomial(n,k)^2. a(n) ~ 4^n/sqrt(Pi*n).", "~ 4"),
        ("G.f.: 1/sqrt(1-4*x). Cf. e.g.f. of A000001.", "Cf. e.g.f"),
        ("G.f.: 1/sqrt(1-4*x) for an order-1 linear recurrence.", "order-1"),
        ("a(n) = A123456(n, 0) = Sum_{k=0..n} binomial(n,k)^2", "A123456"),
    ],
)
def test_what_is_left_out_is_quoted(text, words):
    with pytest.warns(UserWarning, match=words):
        assert PRecursiveSequence(text)[:COUNT] == [central(n) for n in range(COUNT)]


@pytest.mark.parametrize(
    ("text", "cause"),
    [
        ("a(n) = int(n/2)*Sum_{k=0..n} k!", "arguments of int"),
        (r"a(n) = \{n/2\}", "fractional part"),
        ("a(n) = [1.5*n]", "ambiguous"),
        ("a(n) = Sum_{k=0..n} [k!/3]", "ambiguous|not"),
        ("a(n) = Sum_{k=0..n} k! mod 7", "how far 'mod' reaches"),
        ("a(n) = Sum_{k=0..n, k even} k!", "'even'"),
        ("a(n) = Sum_{k=0..n} k! (plus one)", "'plus'"),
        ("a(n) = Sum_{k=0..n} c(k), where c(k) = k! for k > 2", "all its arguments"),
        ("a(n) = Sum_{k=0..n} k!. For n > 5, a(n) = a(n-1)^2.", "'n > 5' may change"),
        ("a(n) = 1,000*a(n-1)", "second equation"),
        ("a(n) = Sum_{k=0..n} k! for n < 9", "not supported here"),
        ("a(n) = n^n", "not P-recursive"),
        ("2 banana", "banana|no recurrence"),
        ("G.f.: unknown", "'unknown'"),
        ("G.f.: 1 + x + 2*x^2 + O(x^3)", "function or sequence O"),
        ("G.f. = 1 + x + 2*x^2 + ...", "syntax error"),
        ("G.f.: 1/(1-x)^2 = 1/(1-2*x)", "differs"),
        ("G.f.: 1/(1-x). E.g.f.: exp(2*x).", "another sequence"),
        ("G.f.: 1 = Sum_{n>=0} a(n)*x^n*(1-x)^n", "function or sequence a"),
        ("G.f.: 1/(1-x) for n > 3", "not an initial value"),
        ("G.f.: 1/(1-x^2) (even powers only)", "'even'"),
        ("G.f.: 1/(1-x) for an alternating version", "not an initial value"),
        ("G.f.: B(x)^2 where B(x) is the g.f. of A123456.", "not known here"),
        ("G.f.: B(x)^2 where B(x) is the e.g.f. of A000108.", "not known here"),
        ("Expansion of 1/(1-x) in powers of q", "said to be in q"),
        ("Decimal expansion of 1/7.", "'Decimal'"),
        ("Expansion of n^2", "looks like an index"),
        ("Main diagonal of A000001.", "'A000001'"),
        ("a(n) = P(n, 3)", "ambiguous"),
        ("a(n) = n!*H_n(2)", "ambiguous|HermiteH"),
        ("a(3*n) = n!, a(3*n+1) = 0", "a case|second equation"),
        ("L.g.f.: -log(1-x)", "'L.g.f'"),
        ("Diagonal of 1/(1 - x - y) twice", "'twice'"),
        ("Sum(_alpha^(-n), _alpha=RootOf((1 - _Z)^2))", "must be simple"),
    ],
)
def test_refusals_name_their_cause(text, cause):
    with pytest.raises(DFAsyError, match=cause):
        PRecursiveSequence(text)


def test_terms_select_the_solution_for_an_auxiliary_series():
    text = "a(n) = n!*b(n), where y(t) = Sum_{n>=0} b(n)*t^n satisfies the differential equation y''(t) = 4*y(t)."
    assert PRecursiveSequence(text, [2, 0])[:COUNT] == [2**n + (-2) ** n for n in range(COUNT)]


def test_terms_settle_what_can_be_read_in_two_ways():
    text = "G.f.: (1+x)/(1-x)(1-2x)"
    with pytest.raises(InputError, match="ambiguous"):
        PRecursiveSequence(text)
    assert PRecursiveSequence(text, [1, 4, 10, 22])[20] == 3 * 2**20 - 2
    assert PRecursiveSequence(text, [1, 0, -2, -2])[20] == -2


def test_a_line_that_fails_on_the_first_terms_is_used_from_there_on():
    with pytest.warns(UserWarning, match="used for n >= 1"):
        assert PRecursiveSequence("a(n) = Sum_{k=0..n} n!/k!", [7, 2, 5, 16])[:6] == [7, 2, 5, 16, 65, 326]
    with pytest.raises(InputError, match=r"a\(0\) is 7"):
        PRecursiveSequence("a(n) = Sum_{k=0..n} n!/k! for n >= 0", [7, 2, 5, 16])


@pytest.mark.parametrize(
    ("text", "terms", "hint"),
    [
        ("a(n) = n!", [1, 2, 6, 24, 120], "shift of the index by 1"),
        ("G.f.: x^2/sqrt(1-4*x)", [1, 2, 6, 20], "shift of the index by 2"),
        ("E.g.f.: exp(x)/(1-x)", [0, 1, 2, 5, 16], "shift of the index by -1"),
        ("G.f.: exp(x)/(1-x)", [1, 2, 5, 16, 65], "if this is an exponential"),
        ("E.g.f.: 1/sqrt(1-4*x)", [1, 2, 6, 20], "if this is an ordinary"),
        ("G.f. A(x) satisfies A'(x) = (1+x)*A(x)", [1, 1, 2, 4, 10], "if this is an exponential"),
        ("G.f. A(x) satisfies A(x) = x + A(x)^2", [1, 1, 2, 5, 14], "shift of the index by 1"),
    ],
)
def test_a_near_miss_is_refused_with_a_hint(text, terms, hint):
    with pytest.raises(InputError, match=hint):
        PRecursiveSequence(text, terms)
