"""What a claim of the whole language is taken to mean."""

import pytest
from sage.symbolic.ring import SR

from sage_dfasy import DFAsyError
from sage_dfasy.output.latex import to_latex
from sage_dfasy.output.propositions import write_proposition
from sage_dfasy.output.text import to_text
from sage_dfasy.reading.propositions import read_proposition
from tests.syntax.refusals import pointed_at


def read(text):
    claim = read_proposition(text, ["a", "b"])
    return to_text(write_proposition(claim)), claim.start, claim.eventually


@pytest.mark.parametrize(
    ("text", "meaning", "start", "eventually"),
    [
        ("|a(n) - |b(n)|| ≤ 2|n|", "abs(a(n) - abs(b(n))) <= 2*abs(n)", None, False),
        (r"\left| a_k \right| \le \pi \sqrt{k}, k \ge 2", "abs(a(n)) <= pi*sqrt(n)", 2, False),
        ("For all integers n > 3, a(n) != γ", "a(n) != euler_gamma", 4, False),
        ("Prove that a(n) < e (n >= 1).", "a(n) < e", 1, False),
        ("a(n) < e for n = 1, 2, ...", "a(n) < e", 1, False),
        ("a(n) < e for all positive integers n", "a(n) < e", 1, False),
        ("a(n) < e for all odd n >= 3", "if n is odd then a(n) < e", 3, False),
        ("for n ≡ 1, 2 (mod 3): a(n) < e", "if n = 1, 2 mod 3 then a(n) < e", None, False),
        ("a(n) < e if n is not a multiple of 3", "if n = 1, 2 mod 3 then a(n) < e", None, False),
        ("a(n) < e for n < 9", "if n < 9 then a(n) < e", None, False),
        ("a(n) < e for all sufficiently large even n", "if n is even then a(n) < e", None, True),
        ("a(n) is eventually increasing", "a(n+1) >= a(n)", None, True),
        ("a(n) > 1 and b(n) > 1 or n = 0", "(a(n) > 1 and b(n) > 1) or n = 0", None, False),
        ("a(n) > 1 and (b(n) > 1 or n = 0)", "a(n) > 1 and (b(n) > 1 or n = 0)", None, False),
        ("if a(n) > 1 then b(n) > 1 for n >= 2", "if a(n) > 1 then b(n) > 1", 2, False),
        ("n > 2 => a(n) > 1", "if n > 2 then a(n) > 1", None, False),
        ("a(n) > e when b(n) > 1 and n > 2", "if b(n) > 1 and n > 2 then a(n) > e", None, False),
        (
            "a(n) > e for even n and b(n) > e for odd n, for n >= 4",
            "(if n is even then a(n) > e) and (if n is odd then b(n) > e)",
            4,
            False,
        ),
        (
            "if n mod 3 = 0 then a(n) > e else b(n) > e",
            "(if n = 0 mod 3 then a(n) > e) and (if not (n = 0 mod 3) then b(n) > e)",
            None,
            False,
        ),
        ("b is positive and strictly convex", "b(n) > 0 and b(n-1) + b(n+1) > 2*b(n)", None, False),
        ("b(n) satisfies Turán's inequality", "b(n)^2 >= b(n-1)*b(n+1)", None, False),
        ("a(2*k)/k is decreasing", "a(2*n+2)/(n + 1) <= a(2*n)/n", None, False),
        ("Laguerre of order 2", "3*a(n+2)^2 - 4*a(n+1)*a(n+3) + a(n)*a(n+4) >= 0", None, False),
        ("c(n) is increasing, where c(n) = a(n)/w and w = n!", "a(n+1)/(n + 1)! >= a(n)/n!", None, False),
        ("a(n) < c^n, where c = 2*pi, for n > 0", "a(n) < c^n, where c = 2*pi", 1, False),
        (
            "2-log-concave",
            "L1(n) >= 0 and L2(n) >= 0, where L1(n) = a(n)^2 - a(n-1)*a(n+1) and L2(n) = L1(n)^2 - L1(n-1)*L1(n+1)",
            None,
            False,
        ),
        ("a(n) = Sum_{k=1..n} k + b(k)", "a(n) = sum(k + b(k), k = 1..n)", None, False),
        ("a(n) > pi\nb(n) > pi", "a(n) > pi and b(n) > pi", None, False),
    ],
)
def test_meanings(text, meaning, start, eventually):
    assert read(text) == (meaning, start, eventually)
    assert read(meaning) == (meaning, None, False)


def test_a_symbolic_claim():
    from sage.symbolic.function_factory import function

    assert read(function("a")(SR.var("n")) < SR.pi())[0] == "a(n) < pi"


@pytest.mark.parametrize(
    ("text", "culprit"),
    [
        ("a(n) > 1e-6", "1e-6"),
        ("a(n)!=pi", "!="),
        ("a(n) > pi/2n", "n"),
        ("a(n) < 0.57...", "..."),
        ("increasing or decreasing", "increasing"),
        ("a(n) is not increasing", "not"),
        ("a(n) is increasing for even n", "increasing"),
        ("a(n) is infinitely log-convex", "infinitely"),
        ("a(n) is even", "even"),
        ("a(n) > pi and eventually b(n) > pi", "eventually"),
        ("a(n) > pi for large n and b(n) > pi for n > 2", "n and"),
        ("a(n) > pi for some n", "some"),
        ("a(n) > pi for even n, b(n) > pi", "n,"),
        ("a(n) > pi, b(n) > 0 or n = 1", ","),
        ("a(n) > pi for even k", "k"),
        ("a(n) > pi or", "or"),
        ("a(n) > c*pi", "c"),
    ],
)
def test_what_is_ambiguous_is_refused_with_a_pointer(text, culprit):
    with pytest.raises(DFAsyError) as refusal:
        read(text)
    assert pointed_at(refusal).startswith(culprit)


@pytest.mark.parametrize(
    "text",
    ["6-log-convex", "Laguerre of order 21", "a(n) > 0 for n = 1 mod 61", " or ".join(["a(n) > 0"] * 101)]
    + ["(" * 3000 + "a(n) > 0" + ")" * 3000, "not " * 3000 + "a(n) > 0", "if n > 0 then " * 3000 + "a(n) > 0"],
    ids=range(7),
)
def test_limits(text):
    with pytest.raises(DFAsyError, match="past the limit"):
        read(text)


def test_names_are_escaped():
    claim = read_proposition("a(n) > big_name(n), where big_name(n) = floor(pi*n)", ["a"])
    assert r"\text{big}\_\text{name}" in to_latex(write_proposition(claim))
