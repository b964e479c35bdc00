"""Every token of a text gets a meaning, a warning that quotes it, or a refusal that points at it."""

import pytest

from sage_dfasy import DFAsyError, PRecursiveSequence, catalog
from sage_dfasy.errors import InputError
from tests.syntax.refusals import pointed_at

HANOI = "a(n) = 2*a(n-1) + 1"


@pytest.mark.parametrize(
    ("text", "culprit"),
    [
        (HANOI + " (plus one)", "plus"),
        (HANOI + " (Plus One)", "Plus"),
        (HANOI + " [plus one]", "plus"),
        (HANOI + " (up to sign)", "up"),
        (HANOI + " (quite blorped)", "quite"),
        (HANOI + " (usually, see Smith)", "usually"),
        (HANOI + ". Then add one.", "Then"),
        (HANOI + ". Valid from 5 on.", "from 5"),
        (HANOI + ". - Plus One", "Plus"),
        ("Eventually: " + HANOI, "Eventually"),
        ("2 also " + HANOI, "2"),
        (HANOI + " (* plus one *)", "plus"),
        (HANOI + " # for n >= 5", "n >= 5"),
        (HANOI + " (sequence incremented)", "incremented"),
        (HANOI + " (in thousands)", "in"),
        (HANOI + ". Start at five.", "Start"),
        ("a(0) = 1, n*a(n-1) otherwise", "n*a"),
        ("a(0)*a(1) = 2, " + HANOI, "a(0)"),
        (HANOI + " for", "for"),
        (HANOI + " is", "is"),
        (HANOI + " all n", "all"),
        (HANOI + " for initial values", "for initial"),
        ("with initial values " + HANOI, "with initial"),
        (HANOI + " for some n > 0", "some"),
        (HANOI + " for n^2 > 3", "^2"),
        (HANOI + " for n = 1, 3, ...", "3"),
        (HANOI + " from n = 1 to 9", "n = 1"),
        (HANOI + ", c = d, d = c", "c = d"),
        (HANOI + " (n > 2) + 1", "(n > 2)"),
        ("[n > 0] " + HANOI, "[n > 0]"),
        ("(2) " + HANOI, "(2)"),
        (HANOI + "   (3)", "(3)"),
        (r"a_n = a_{n-1} + \begin{pmatrix} n \\ 2 \end{pmatrix}", r"\begin"),
        (r"a_n ~ \frac{1}{2} a_{n-1}", "~"),
        ("a(n) = a(n-1) + [n/2]", "[n/2]"),
        ("a(n) = [a(n-1)/2] + n", "[a(n-1)/2]"),
        ("a(n) = a(n-1) + 0.33...", "..."),
        ("a(0) = 1.33..., " + HANOI, "..."),
        ("a(n) = 2*a(n-1) for n < 3; a(n) = 1", "n < 3"),
        ("a(n) = n^2, for n < 3, a(n) = 1", "n < 3"),
        ("a(n) = blorp for n < -5; " + HANOI, "blorp"),
        ("a(n) = cos(1)*a(n-1)", "cos"),
        ("a(1) = 2*a(5), " + HANOI, "a(1)"),
        ("rsolve(a(n) - 2*a(n-1), a(n)) + 1", "+ 1"),
        ("RecurrenceTable[{a[n] == 2 a[n-1]}, a[n]^2, {n, 0, 20}]", "a[n]^2"),
    ],
)
def test_what_may_change_a_recurrence_is_refused_with_a_pointer(text, culprit):
    with pytest.raises(DFAsyError) as refusal:
        PRecursiveSequence(text, [1])
    assert pointed_at(refusal).startswith(culprit)


@pytest.mark.parametrize(
    ("before", "after", "quoted"),
    [
        ("", " (see the Author reference, p. 12).", "(see the Author reference, p. 12)"),
        ("", " [Author].", "[Author]"),
        ("", " (Mersenne numbers)", "(Mersenne numbers)"),
        ("", " (checked up to 1000 terms)", "(checked up to 1000 terms)"),
        ("", ". This follows from the generating function.", "This follows from the generating function"),
        ("", ". The sequence is increasing. - _Ann Author_, Jan 05 2020", "The sequence is increasing"),
        ("", ". Cf. A000225.", "Cf. A000225"),
        ("", "; see Smith (1999).", "see Smith (1999)"),
        ("RSolve[", ", a, n] (* after Smith *)", "(* after Smith *)"),
        ("", " (binary words)", "(binary words)"),
        ("Double factorial numbers: ", "", "Double factorial numbers:"),
        ("Towers of Hanoi: ", "", "Towers of Hanoi:"),
        ("The number of moves is given by ", "", "The number of moves is given by"),
        ("f := rectoproc({", "}, a(n), remember): map(f, [$0..30]);", "map(f, [$0..30]);"),
    ],
)
def test_a_remark_is_quoted_in_a_warning(before, after, quoted):
    with pytest.warns(UserWarning) as seen:
        assert PRecursiveSequence(before + HANOI + after, [1])[:5] == [1, 3, 7, 15, 31]
    assert [(f'"{quoted}"' in str(warning.message), warning.filename) for warning in seen] == [(True, __file__)]


def test_every_reader_warns():
    with pytest.warns(UserWarning, match="Turán's inequality"):
        assert catalog.catalan().prove("Turán's inequality: a(n)^2 >= a(n-1)*a(n+1)").counterexample == 1
    with pytest.warns(UserWarning, match="Strict monotonicity"):
        assert catalog.catalan().prove("Strict monotonicity: a(n+1) > a(n)").counterexample == 0
    with pytest.warns(UserWarning, match="Catalan numbers"):
        assert PRecursiveSequence.from_algebraic("y = 1 + z*y^2 (Catalan numbers)", [1])[5] == 42
    with pytest.warns(UserWarning, match="Euler"):
        assert PRecursiveSequence.from_ode("Euler's equation: y' = y", [6])[3] == 1
    with pytest.raises(InputError, match="single expression"):
        PRecursiveSequence(HANOI, ["1 (see Smith)"])


def test_a_case_in_a_tag_is_not_dropped():
    with pytest.raises(DFAsyError, match="such as 'odd'"):
        PRecursiveSequence(r"a_n = 2 a_{n-1} \tag{n odd}", [1])
