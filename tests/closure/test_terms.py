"""Sums and closed forms: the proved recurrence gives the values that plain Python does, also far out."""

from fractions import Fraction
from math import comb, factorial, prod
from random import Random

import pytest
from hypothesis import given, settings
from hypothesis import strategies as st

from sage_dfasy import DFAsyError, PRecursiveSequence
from sage_dfasy.closure.formulas import name, negative, number, product, total
from sage_dfasy.closure.summands import as_pochhammers
from sage_dfasy.errors import UnsupportedError
from sage_dfasy.operators.annihilators import Annihilator, common
from sage_dfasy.operators.linear import Recurrence
from sage_dfasy.syntax.trees import Node

FAR = 130


def binomial(x, k):
    return Fraction(prod(x - j for j in range(k))) / factorial(k) if k >= 0 else 0


def harmonic(n):
    return sum(Fraction(1, k) for k in range(1, n + 1))


def fibonacci(n):
    return sum(comb(n - 1 - k, k) for k in range(n)) if n >= 0 else (-1) ** (1 - n) * fibonacci(-n)


def check(text, value, start=0, indices=()):
    f = PRecursiveSequence(text)
    assert (f.offset, f.assumptions) == (start, ()), text
    for n in [*range(start, start + 12), *(indices or (61, 62, FAR, FAR + 1))]:
        assert Fraction(str(f[n])) == value(n), (text, n)
    return f


@pytest.mark.parametrize(
    ("text", "value", "order"),
    [
        ("Sum_{k=0..n} binomial(n,k)^3", lambda n: sum(comb(n, k) ** 3 for k in range(n + 1)), 2),
        (
            "Sum_{k} binomial(n,k)^2*binomial(n+k,k)^2",
            lambda n: sum((comb(n, k) * comb(n + k, k)) ** 2 for k in range(n + 1)),
            2,
        ),
        (
            "Sum_{k>=0} n!/(k!*2^k*(n-2*k)!)",
            lambda n: sum(comb(n, 2 * k) * prod(range(1, 2 * k, 2)) for k in range(n + 1)),
            2,
        ),
        ("Sum_{k=0..n} binomial(3*n,k)", lambda n: sum(comb(3 * n, k) for k in range(n + 1)), 2),
        ("Sum_{k=0..floor(n/3)} binomial(n,k)", lambda n: sum(comb(n, k) for k in range(n // 3 + 1)), 6),
        ("Sum_{k=n..2*n} 1/(k+1)", lambda n: harmonic(2 * n + 1) - harmonic(n), 2),
        ("Sum_{k=0..n} binomial(n,k)/(n+k+1)", lambda n: sum(Fraction(comb(n, k), n + k + 1) for k in range(n + 1)), 2),
        (
            "Sum_{k=0..n} (-1)^k*binomial(n,k)*(k^2+n)",
            lambda n: sum((-1) ** k * comb(n, k) * (k * k + n) for k in range(n + 1)),
            0,
        ),
        ("Sum_{k=0..n} binomial(-n-1,k)*(-2)^k", lambda n: sum(comb(n + k, k) * 2**k for k in range(n + 1)), 2),
        ("Sum_{k=0..n} binomial(k/2,n-k)", lambda n: sum(binomial(Fraction(k, 2), n - k) for k in range(n + 1)), 4),
        ("Sum_{k=0..n} binomial(n,floor(k/2))", lambda n: sum(comb(n, k // 2) for k in range(n + 1)), 3),
        (
            "Sum_{k=0..n} (-1)^binomial(k,2)*binomial(n,k)",
            lambda n: sum((-1) ** comb(k, 2) * comb(n, k) for k in range(n + 1)),
            2,
        ),
        (
            "Sum_{k=0..n} binomial(n,k)*Product_{j=1..k} (3*j-2)",
            lambda n: sum(comb(n, k) * prod(range(1, 3 * k, 3)) for k in range(n + 1)),
            2,
        ),
        (
            "Sum_{k=0..n} binomial(n,k)^2*harmonic(k)",
            lambda n: sum(comb(n, k) ** 2 * harmonic(k) for k in range(n + 1)),
            2,
        ),
        (
            "Sum_{k=0..n} binomial(n,2*k)*3^(n-k)*harmonic(k)",
            lambda n: sum(comb(n, 2 * k) * 3 ** (n - k) * harmonic(k) for k in range(n + 1)),
            5,
        ),
        ("Sum_{k=1..n-1} harmonic(k)/(n-k)", lambda n: sum(harmonic(k) / (n - k) for k in range(1, n)), 3),
        ("Sum_{k=0..n} binomial(n,k)/(k^2+1)", lambda n: sum(Fraction(comb(n, k), k * k + 1) for k in range(n + 1)), 3),
        (
            "Sum_{k=0..n} binomial(n,k)*Sum_{j=0..k} binomial(k,j)^3",
            lambda n: sum(comb(n, k) * comb(k, j) ** 3 for k in range(n + 1) for j in range(k + 1)),
            3,
        ),
        ("Sum_{k=1..n} harmonic(k)/k", lambda n: sum(harmonic(k) / k for k in range(1, n + 1)), 3),
        ("Product_{k=1..n} (k^2+1)/k", lambda n: prod(Fraction(k * k + 1, k) for k in range(1, n + 1)), 1),
        ("Product_{k=n..2*n} (k^2+1)", lambda n: prod(k * k + 1 for k in range(n, 2 * n + 1)), 1),
        ("Product_{k=1..n} (2+(-1)^k)", lambda n: 3 ** (n // 2), 2),
        ("Product_{k=1..n} floor((k+3)/2)", lambda n: prod((k + 3) // 2 for k in range(1, n + 1)), 2),
        ("Product_{k=1..n} ((n+k)*(k^2+1))", lambda n: prod((n + k) * (k * k + 1) for k in range(1, n + 1)), 1),
        (
            "Sum_{k=0..n} Product_{j=1..k} (n-k+j)",
            lambda n: sum(factorial(n) // factorial(k) for k in range(n + 1)),
            2,
        ),
        ("Sum_{k=-n..0} (-k)!", lambda n: sum(map(factorial, range(n + 1))), 2),
        ("Sum_{k=0..n} binomial(n,k)*abs(n-2*k)", lambda n: sum(comb(n, k) * abs(n - 2 * k) for k in range(n + 1)), 2),
        ("Sum_{k=0..n} min(k,n-k)^2*max(k,3)", lambda n: sum(min(k, n - k) ** 2 * max(k, 3) for k in range(n + 1)), 2),
        (
            "Sum_{k=0..n} binomial(n,k)*harmonic(k)*Product_{j=1..k} (2*j-1)",
            lambda n: sum(comb(n, k) * harmonic(k) * prod(range(1, 2 * k, 2)) for k in range(n + 1)),
            5,
        ),
        (
            "Sum_{k>=0} binomial(n,k)*harmonic(k)*fibonacci(n-k)",
            lambda n: sum(comb(n, k) * harmonic(k) * fibonacci(n - k) for k in range(n + 1)),
            6,
        ),
        ("Product_{k=1..n} (n+2*k)", lambda n: prod(range(n + 2, 3 * n + 1, 2)), 2),
        (
            "hypergeom([-n/2, (1-n)/2], [2], 4)",
            lambda n: sum(comb(n, 2 * k) * comb(2 * k, k) // (k + 1) for k in range(n + 1)),
            2,
        ),
        ("LegendreP(n, 3)", lambda n: sum(comb(n, k) * comb(n + k, k) for k in range(n + 1)), 2),
        ("binomial(n, floor(n/2))", lambda n: comb(n, n // 2), 2),
        ("n!!*cos(pi*n/2)", lambda n: prod(range(n, 0, -2)) * [1, 0, -1, 0][n % 4], 2),
        ("4^n*Gamma(n+1/2)/sqrt(pi)/n!*harmonic(n)", lambda n: comb(2 * n, n) * harmonic(n), 2),
        (
            "Sum_{k=0..n} ((1+sqrt(2))^k + (1-sqrt(2))^k)",
            lambda n: sum(2 * comb(k, 2 * j) * 2**j for k in range(n + 1) for j in range(k + 1)),
            2,
        ),
    ],
)
def test_values_and_order(text, value, order):
    assert len(check("a(n) = " + text, value).recurrence()) - 1 <= order


@pytest.mark.parametrize(
    ("text", "value", "start"),
    [
        ("Sum_{k=0..min(n,50)} binomial(n,k)", lambda n: sum(comb(n, k) for k in range(min(n, 50) + 1)), 0),
        ("Sum_{k=50..n} binomial(n,k)^2", lambda n: sum(comb(n, k) ** 2 for k in range(50, n + 1)), 0),
        ("Sum_{k=0..n} binomial(n,k)*binomial(k,50)", lambda n: sum(comb(n, k) * comb(k, 50) for k in range(n + 1)), 0),
        ("Sum_{k=0..n} binomial(n,k)*binomial(50,k)", lambda n: sum(comb(n, k) * comb(50, k) for k in range(n + 1)), 0),
        ("Sum_{k=0..n} binomial(50-n,k)", lambda n: sum(binomial(50 - n, k) for k in range(n + 1)), 0),
        (
            "Sum_{k=0..n} binomial(n,k)*[2*k < n + 50]",
            lambda n: sum(comb(n, k) for k in range(n + 1) if 2 * k < n + 50),
            0,
        ),
        (
            "Sum_{k=0..n} binomial(n,k)/(2*k-101)",
            lambda n: sum(Fraction(comb(n, k), 2 * k - 101) for k in range(n + 1)),
            0,
        ),
        (
            "Sum_{k=0..n} binomial(n,k)/(n+k-50)",
            lambda n: sum(Fraction(comb(n, k), n + k - 50) for k in range(n + 1)),
            51,
        ),
        ("Sum_{k=0..min(n,50)} (50-k)!", lambda n: sum(factorial(50 - k) for k in range(min(n, 50) + 1)), 0),
        ("Product_{k=n..2*n} (k^2-2500)", lambda n: prod(k * k - 2500 for k in range(n, 2 * n + 1)), 0),
        (
            "n!*fibonacci(50-n) + fibonacci(min(n,50))",
            lambda n: factorial(n) * fibonacci(50 - n) + fibonacci(min(n, 50)),
            0,
        ),
        ("n! + [n < 3]*Sum_{k=0..n} binomial(n,k)/(n+k-50)", factorial, 51),
        ("Product_{k=n..50} (k^2+n)", lambda n: prod(k * k + n for k in range(n, 51)), 0),
        ("Sum_{k=0..50-n} k^n", lambda n: sum(k**n for k in range(51 - n)), 0),
        ("Sum_{k>=0} binomial(n-50,k)", lambda n: 2 ** (n - 50), 50),
        ("Product_{k=1..n} (k-50) + abs(n-50)*2^n", lambda n: prod(range(-49, n - 49)) + abs(n - 50) * 2**n, 0),
    ],
)
def test_a_late_change_is_not_missed(text, value, start):
    check("a(n) = " + text, value, start, [n for n in (49, 50, 51, 52, 99, 100, 101, 102, FAR) if n >= start])


def test_random_sums():
    for seed in range(12):
        random = Random(seed)

        def form(slopes, least=-3, random=random):
            return *random.choice(slopes), random.randint(least, 3)

        natural = [(1, 0), (1, 1), (2, 0), (2, -1), (0, 2)]
        # With a lower argument that is not negative, or an upper one that is not, every convention agrees.
        pairs = [(form([(1, -1), (1, -2), (-1, 0), (1, 1), (0, 1)]), form([(0, 1), (1, -1)], 0))]
        pairs += [(form(natural, 0), form([(0, 1), (0, 2), (1, -1), (1, -2)]))] * random.randint(0, 1)
        base, low, (step, drop) = (
            random.choice([1, -1, 2]),
            random.randint(0, 2),
            random.choice([(1, 0), (1, 2), (2, 0), (3, 1)]),
        )
        text = f"a(n) = Sum_{{k={low}..floor((n-{drop})/{step})}} ({base})^k*(k+{seed % 3})" + "".join(
            "*binomial({}*n+({})*k+({}), {}*n+({})*k+({}))".format(*top, *bottom) for top, bottom in pairs
        )

        def value(n, pairs=pairs, base=base, low=low, step=step, drop=drop, seed=seed):
            def at(own, k):
                return own[0] * n + own[1] * k + own[2]

            return sum(
                base**k * (k + seed % 3) * prod(binomial(at(top, k), at(bottom, k)) for top, bottom in pairs)
                for k in range(low, (n - drop) // step + 1)
            )

        check(text, value, indices=(FAR, FAR + 1, FAR + 2))


def forms(*slopes, least=-3):
    """Draw the text of a linear function, which Python reads too. Some of them change sign late."""
    intercepts = st.sampled_from([c for c in (0, 1, 2, -1, -3, 25, -25) if c >= least])
    return st.builds("({}+({}))".format, st.sampled_from(slopes), intercepts)


ANY, NATURAL = forms("k", "n-k", "n-2*k", "n"), forms("k", "n", "n+k", least=0)
FACTORS = st.one_of(
    st.builds("binomial({},{})".format, NATURAL, ANY),
    st.builds("binomial({},k)".format, ANY),
    st.builds("abs({})".format, ANY),
    st.builds("min({},{})".format, ANY, NATURAL),
    st.builds("1/(2*{}+1)".format, forms("k", "n-k")),
)


@settings(max_examples=12, derandomize=True, deadline=None, database=None)
@given(FACTORS, st.sampled_from(["1", "(-1)**k", "binomial(n,k)"]), forms("0", least=0), forms("n", "2*n", "-n"))
def test_random_limits_and_factors(factor, weight, low, high):
    def value(n):
        names = {"n": n, "binomial": lambda x, k: binomial(x, int(k))}
        summed = range(eval(low, names), eval(high, names) + 1)
        return sum(eval(f"{weight}*{factor}", {**names, "k": Fraction(k)}) for k in summed)

    text = f"a(n) = Sum_{{k={low}..{high}}} ({weight}*{factor})".replace("**", "^")
    check(text, value, indices=(25, 26, 51, 90, 91))


def test_a_slope_that_depends_on_both_variables_is_not_taken_for_a_constant():
    n, k, j = map(name, "nkj")
    factor = total(product(total(n, negative(k), number(2)), j), number(1))
    assert as_pochhammers(Node("iterated product", "j", (factor, number(1), k)), "n") is None


def test_a_common_multiple_starts_after_zero_trailing_coefficients():
    # a(n + 2) = 2*a(n + 1) for n >= 0 says nothing of a(0).
    late, terms = Annihilator(Recurrence([0, -2, 1]), 0), [7, 1, 2, 4, 8, 16]
    found = common([late, Annihilator(Recurrence([-3, 1]), 0)])
    assert found.start <= 1
    assert sum(p(found.start) * terms[found.start + i] for i, p in enumerate(found.recurrence.coefficients)) == 0


@pytest.mark.parametrize(
    ("text", "cause", "part"),
    [
        ("Sum_{k=0..n} k^n", "not P-recursive", "^n"),
        ("Sum_{k=0..n} binomial(n,k)*2^(k^2)", "not P-recursive", "^(k^2)"),
        ("Sum_{k=0..n} binomial(n^2,k)", "not P-recursive", "binomial"),
        ("Product_{k=1..n} k!", "not P-recursive", "Product"),
        ("harmonic(n)*sqrt(n)", "not P-recursive", "sqrt"),
        ("Sum_{k=0..n} binomial(n,k)/(k-50)", "division by zero", "k-50"),
        ("Sum_{k=0..2*n} binomial(n,k)*harmonic(k)/(n-k+50)", "division by zero", "n-k+50"),
        ("Sum_{k=0..n} 1/binomial(k,45)", "division by zero", "binomial"),
        ("Sum_{k=0..n} (n-2*k)!", "negative integer", "!"),
        ("Sum_{k=0..n} binomial(-k-1,-n-k-1)", "conventions differ", "binomial"),
        ("Sum_{k>=0} binomial(n+k,k)/2^k", "infinitely many", "Sum"),
    ],
)
def test_refusals_point_at_the_part(text, cause, part):
    with pytest.raises(DFAsyError, match=cause) as refusal:
        PRecursiveSequence("a(n) = " + text)
    shown, caret = str(refusal.value).split("\n")[-2:]
    assert shown[caret.index("^") :].startswith(part)


def test_a_change_past_the_limits_is_refused_and_not_guessed():
    with pytest.raises(DFAsyError, match="limit") as refusal:
        PRecursiveSequence("a(n) = Sum_{k=0..min(n, 10^6)} binomial(n,k)")
    assert not isinstance(refusal.value, UnsupportedError)
