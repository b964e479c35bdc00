"""Asymptotic formulas as people write them: true ones, false ones, and those that must not be refuted."""

import pickle
from functools import cache

import pytest
from hypothesis import given, settings
from hypothesis import strategies as st

from sage_dfasy import DFAsyError, PRecursiveSequence, catalog

pytestmark = pytest.mark.filterwarnings("ignore:the words")

UNEVEN = "a(n) = binomial(2*n, n)*(3 + (-1)^n)"
WAVE = "(n+1)*a(n+1) = (2*n+1)*3/5*a(n) - n*a(n-1), a(0) = 1, a(1) = 3/5"
CATALAN = "4^n/sqrt(Pi*n^3)"
FRANEL_DIGITS = "3675525969478613663408843322086462942649"  # of 2/(sqrt(3)*pi)


@cache
def sequence(name):
    return getattr(catalog, name)() if name.isidentifier() else PRecursiveSequence(name)


@pytest.mark.parametrize(
    ("name", "line"),
    [
        ("catalan", f"Using Stirling's formula, we get a(n) ~ {CATALAN}. - _A. Author_, Jan 01 2020"),
        ("catalan", "a(n) is asymptotic to c*4^n/n^1.5 with c=0.56...."),
        ("catalan", f"a(n) ~ {CATALAN}*(1 - 9/(8*n) + 145/(128*n^2) - ...)"),
        ("catalan", f"a(n) = {CATALAN}*(1 - 1.125/n + O(1/n^2))"),
        ("catalan", "a(n) ~ 4^n/((n+1)*sqrt(Pi*n))"),
        ("catalan", "a(n) ~ 4^n/sqrt(Pi)n^(3/2)"),
        ("catalan", "a(n) ~ c*d^n/n^(3/2) for some constants c and d."),
        ("catalan", "a(n) ~ 4^(n-1)/sqrt(Pi*n^3) for offset 1."),
        ("catalan", "a(n) = O(4^n/n)"),
        ("catalan", "log(a(n)) ~ n*log(4)"),
        ("catalan", "The limit of a(n+1)/a(n) as n -> oo is 4."),
        ("catalan", "Limit_{n->oo} a(n)/4^n = 0"),
        ("franel", "a(n) ~ c*8^n/n, where c = 0.36755259695"),
        ("fibonacci", "a(n) ~ phi^n/sqrt(5), where phi = A001622 = (1+sqrt(5))/2 is the golden ratio."),
        ("fibonacci", "a(n) ~ r^n/sqrt(5), where r = 1.6180... is the positive root of the equation r^2 = r + 1."),
        ("harmonic", "a(n) ~ log(n) + gamma + 1/(2*n), where gamma is the Euler-Mascheroni constant A001620."),
        ("derangements", "a(n) ~ n!/e + (-1)^n/n"),
        ("derangements", "a(n)/n! -> 1/e"),
        ("involutions", "a(n) ~ n^(n/2)*exp(sqrt(n) - n/2 - 1/4)/sqrt(2) * (1 + 7/(24*sqrt(n)))."),
        ("dyck_paths", "a(n) ~ (1 + (-1)^n)*2^(n+1/2)/sqrt(Pi*n^3)"),
        ("dyck_paths", "a(n) ~ 2^(n+3/2)/sqrt(Pi*n^3) if n is even, and a(n) = 0 if n is odd."),
        (UNEVEN, "a(n) ~ c*4^n/sqrt(n), where c = 2.256758... if n is even, and c = 1.128379... if n is odd."),
        (UNEVEN, "a(n) ~ 4^(n+1)/sqrt(Pi*n) if mod(n,2)=0, and 2*4^n/sqrt(Pi*n) otherwise."),
        (UNEVEN, "Lim sup_{n->oo} a(n)*sqrt(Pi*n)/4^n = 4"),
        (WAVE, "a(n) ~ sqrt(5/(2*Pi*n))*cos((n+1/2)*arccos(3/5) - Pi/4)"),
        (WAVE, "lim sup |a(n)|*sqrt(n) = sqrt(5/(2*Pi))"),
        (WAVE, "Lim sup n->infinity |a(n)|^(1/n) = 1."),
    ],
)
def test_true_lines_are_proved(name, line):
    verdict = sequence(name).check(line)
    assert (verdict.status, verdict.correction, bool(verdict)) == ("proved", None, True)


@pytest.mark.parametrize(
    ("name", "line", "part"),
    [
        ("catalan", "a(n) ~ 4.01^n/sqrt(Pi*n^3)", "the base is wrong: 4.01 should be 4"),
        ("catalan", "a(n) ~ 4^n/sqrt(Pi*n)", "the power of n is wrong: its exponent must be lowered by 1"),
        ("catalan", "a(n) ~ 4^n/sqrt(2*Pi*n^3)", "the constant is wrong: it must be multiplied by sqrt(2)"),
        ("catalan", f"a(n) ~ -{CATALAN}", "the sign"),
        ("catalan", f"a(n) ~ {CATALAN}*(1 - 9/(8*n) + 1/n^2)", "term in 1/n^2 is wrong"),
        ("catalan", f"a(n) = {CATALAN}*(1 - 9/(8*n) + o(1/n^2))", "term in 1/n^2 is wrong"),
        ("catalan", "a(n) ~ 4^(n+1)/sqrt(Pi*n^3)", "the formula is that of a(n+1)"),
        ("catalan", "a(n) ~ c*4^n/n^(3/2), where c = 1/sqrt(Pi) = 0.5641995...", "from its digit 5 on"),
        ("catalan", "a(n) = O(4^n/n^2)", "largest terms"),
        ("catalan", "a(n)/a(n-1) tends to 3.999", "the limit is wrong"),
        ("franel", "a(n) ~ 2.00000000000000000001*8^n/(sqrt(3)*Pi*n)", "the constant"),
        ("factorial", "a(n) ~ sqrt(2*Pi*n)*(n/e)^n*exp(1/(13*n))", "term in 1/n is wrong"),
        ("involutions", "a(n) ~ n^(n/2)*exp(-n/2 - 1/4)/sqrt(2)", "the exponential factor"),
        ("harmonic", "a(n) ~ log(n) + 0.5773", "from its digit 4 on"),
        (UNEVEN, "a(n) ~ 3*4^n/sqrt(Pi*n)", "on a residue class"),
        (UNEVEN, "Lim inf_{n->oo} a(n)*sqrt(Pi*n)/4^n = 4", "the limit is wrong"),
        (WAVE, "a(n) ~ sqrt(5/(2*Pi*n))*cos((n+1/2)*arccos(3/5) + Pi/4)", "largest terms"),
    ],
)
def test_a_refutation_names_the_part_and_its_correction_is_right(name, line, part):
    verdict = sequence(name).check(line)
    assert verdict.status == "refuted" and part in verdict.reason and not verdict
    assert sequence(name).check(verdict.correction).status in ("proved", "agrees")


@settings(derandomize=True, max_examples=10, deadline=None)
@given(st.integers(1, 35), st.integers(2, 8))
def test_a_wrong_digit_is_found(position, change):
    digits = FRANEL_DIGITS[: position - 1] + str((int(FRANEL_DIGITS[position - 1]) + change) % 10)
    right, wrong = (
        sequence("franel").check(f"a(n) ~ c*8^n/n, where c = 0.{start}{FRANEL_DIGITS[position:]}...")
        for start in (FRANEL_DIGITS[:position], digits)
    )
    assert (right.status, wrong.status) == ("proved", "refuted")
    assert digits == "0" or f"from its digit {position} on" in wrong.reason


def test_a_constant_without_a_proved_form_only_agrees():
    verdict = sequence("franel").check("a(n) ~ 2^(3*n+1)/(sqrt(3)*Pi*n)")
    assert verdict.status == "agrees" and verdict.digits >= 30 and pickle.loads(pickle.dumps(verdict)) == verdict


@pytest.mark.parametrize(
    ("name", "line"),
    [
        ("dyck_paths", "a(n) ~ 2^(n+3/2)/sqrt(Pi*n^3)"),
        ("a(n) = binomial(2*n, n) + 2^n", "a(n) ~ 4^n/sqrt(Pi*n) + 2^n"),
        ("a(n) = (1 + (-1)^n)*3^n + 2^n", "a(n) ~ (1 + (-1)^n)*3^n"),
        ("catalan", f"a(n) = A001791(n)/n ~ {CATALAN}"),
        ("catalan", f"a(n) ~ {CATALAN} for offset 1"),
    ],
)
def test_a_doubt_is_no_refutation(name, line):
    verdict = sequence(name).check(line)
    assert verdict.status == "undecided"
    with pytest.raises(DFAsyError, match="undecided"):
        bool(verdict)


@pytest.mark.parametrize(
    ("line", "cause"),
    [
        ("The sum of the digits of a(n) ~ n", "what the formula is about"),
        ("a(n) ~ 4^n divided by sqrt(Pi*n^3)", "'divided'"),
        ("a(n) ~ 4^n/n, except for small factors", "'except'"),
        ("a(n) ~ c*4^n/n^(3/2)", "'c' is not understood"),
        ("b(n) ~ 3^n", "no asymptotic formula"),
        ("a(n) ~ " + "(" * 500 + "n" + ")" * 500, "limit"),
        ("a(n) ~ " + "n+" * 30_000, "limit"),
        (3, "must be text"),
    ],
    ids=range(8),
)
def test_what_is_not_understood_is_refused(line, cause):
    with pytest.raises(DFAsyError, match=cause):
        sequence("catalan").check(line)


@pytest.mark.parametrize("line", ["a(n) ~ 4^n (up to a polynomial factor)", "Ignoring powers, a(n) ~ 4^n"])
def test_words_left_out_prevent_a_refutation(line):
    with pytest.warns(UserWarning, match="left out"):
        assert sequence("catalan").check(line).status == "undecided"


@pytest.mark.parametrize("side", ["log_2(a(n))", r"\log_{10} a(n)", "a(n)/n^log_2(3)", "log₂(a(n))", "psi_1(n)*a(n)"])
def test_a_subscript_is_not_taken_for_the_argument(side):
    with pytest.raises(DFAsyError, match="subscript"):
        sequence("catalan").check(f"{side} ~ 2*n")
    with pytest.raises(DFAsyError, match="subscript"):
        sequence("catalan").prove(f"{side} < 2*n + 1")


def test_the_time_limit_leaves_a_line_undecided():
    assert "time limit" in catalog.apery().check("a(n) ~ 34^n", seconds=1e-4).reason
