"""Every token of a text gets a meaning, a warning that quotes it, or a refusal that points at it."""

import warnings

import pytest

from sage_dfasy import DFAsyError, PRecursiveSequence
from sage_dfasy.errors import InputError

HANOI = "a(n) = 2*a(n-1) + 1"
CATALAN = PRecursiveSequence("(n+2)*a(n+1) = (4*n+2)*a(n)", [1])


def pointed_at(refusal):
    shown, caret = str(refusal.value).split("\n")[-2:]
    return shown[caret.index("^") :]


@pytest.mark.parametrize(
    ("text", "place"),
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
        (r"a_n = 2 a_{n-1} \tag{n odd}", "odd"),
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
def test_what_may_change_a_recurrence_is_refused_with_a_pointer(text, place):
    with pytest.raises(DFAsyError) as refusal:
        PRecursiveSequence(text, [1])
    assert pointed_at(refusal).startswith(place)


@pytest.mark.parametrize(
    ("claim", "place"),
    [
        ("a(n) > 0 (and decreasing)", "(and"),
        ("a(n) > 0 (almost always)", "almost"),
        ("a(n) > 0. It is also decreasing.", "decreasing"),
        ("Eventually: a(n+1) > a(n)", "Eventually"),
        ("Generically: a(n) > 1", "Generically"),
        ("Disprove: a(n) > 1", "Disprove"),
        ("In the long run: a(n) > 1", "long"),
        ("Find an index such that a(n) > 1", "Find"),
        ("Strictly: a(n) >= 1", "Strictly"),
        ("a(n) > 0 # and decreasing", "and"),
        ("a(n+1) > a(n), let a(n) > 1", "let"),
        ("if a(n) > 1 then a(n+1) > a(n)", "if"),
        ("a(n) > 1, then a(n+1) > a(n)", "then"),
        ("a(n+1) > a(n) when a(n) > 1", "when"),
        ("a(n+1) > a(n) (a(n) > 1)", "(a(n) > 1)"),
        ("for n >= 0 and a(n) > 1, a(n+1) > a(n)", "and"),
        ("a(n) >= 2^n for n >= 5, otherwise a(n) > 1", "otherwise"),
        ("a(n) > 1 for n >= 2, a(n+1) > a(n)", "n >= 2"),
        ("a(n) > 1; a(n+1) > a(n) for n >= 2", "n >= 2"),
        ("a(n) > 1 and n > 3", "and"),
        ("a(n) > 1 for all n holds - 3 >= 0", "holds"),
        ("a(n) > 1 or a(n) = 1", "or"),
        ("n > 2 => a(n) > 1", "=>"),
        ("[n >= 5] a(n) > 1", "[n"),
        ("(n >= 5) - a(n) < 1", "(n"),
        ("a(n) > 0\n-a(n) < 5", "-a(n)"),
    ],
)
def test_what_may_change_a_claim_is_refused_with_a_pointer(claim, place):
    with pytest.raises(DFAsyError) as refusal:
        CATALAN.prove(claim)
    assert pointed_at(refusal).startswith(place)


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
        assert CATALAN.prove("Turán's inequality: a(n)^2 >= a(n-1)*a(n+1)").counterexample == 1
    with pytest.warns(UserWarning, match="Strict monotonicity"):
        assert CATALAN.prove("Strict monotonicity: a(n+1) > a(n)").counterexample == 0
    with pytest.warns(UserWarning, match="Catalan numbers"):
        assert PRecursiveSequence.from_algebraic("y = 1 + z*y^2 (Catalan numbers)", [1])[5] == 42
    with pytest.warns(UserWarning, match="Euler"):
        assert PRecursiveSequence.from_ode("Euler's equation: y' = y", [6])[3] == 1
    with pytest.raises(InputError, match="single expression"):
        PRecursiveSequence(HANOI, ["1 (see Smith)"])


def test_a_square_bracket_that_could_be_a_floor_is_mentioned():
    with pytest.warns(UserWarning, match="not a floor"):
        assert PRecursiveSequence("a(n) = [(4n-2)/(n+1)]*a(n-1)", [1])[5] == 42


@pytest.mark.parametrize(
    ("claim", "start", "counterexample"),
    [
        ("b(n)^2 <= b(n-1)*b(n+1), where b(n) = a(n)/w, w = n!", 1, 2),
        ("b(n)^2 <= b(n-1)*b(n+1), where b(k) = a(k)/k!", 1, 2),
        ("[n >= 5] + a(n+1)/a(n) < 4", 0, 5),
        ("(n >= 5)*a(n) < 42", 0, 5),
        ("a(n+1) > a(n) for n - 1 >= 0", 1, None),
        ("a(n) > 1 if 7 < 3*n", 3, None),
        ("Claim: for all integers n >= 2, a(n) > 1 and a(n) < 4^n", 2, None),
        (r"a_n \gt 0 && a_n < 5", 0, 3),
        ("a(n) > 0 for all n", 0, None),
    ],
)
def test_claims_mean_what_they_say(claim, start, counterexample):
    with warnings.catch_warnings():
        warnings.simplefilter("error")
        proof = CATALAN.prove(claim)
    assert (proof.start, proof.counterexample, bool(proof)) == (start, counterexample, counterexample is None)


def test_natural_numbers_are_not_negative():
    shifted = PRecursiveSequence("a(n) = n + 1", offset=-3)
    assert shifted.prove("a(n) > 0").counterexample == -3
    assert shifted.prove("a(n) > 0 for all n in N").status == "proved"
    with pytest.raises(InputError, match=r"a\(-1\), a\(0\) are needed"):
        PRecursiveSequence("a(n+1) = 2*a(n) for n in N", [1], offset=-2)


@pytest.mark.parametrize(
    ("text", "terms"),
    [
        ("a(n+1) = p(n+1)*a(n), where p(n) = c + 1, c = 2n", [1, 3, 15, 105]),
        ("a(n+1) = p(n+1)*a(n), where p(k) = c + 1, c = 2n", [1, 1, 3, 15]),
        ("a(n+1) = p(n+1)*a(n), where p(k) = c + 1, c = 2k", [1, 3, 15, 105]),
        ("a(n+1) = (c + p(1) + c)*a(n), where p(n) = c, c = n", [1, 1, 3, 15]),
        ("a(n) = p(n)*a(n-1), p(c) = q + c, q = c + 1, c = 5", [1, 7, 56, 504]),
    ],
)
def test_abbreviations_are_read_as_if_written_out(text, terms):
    assert PRecursiveSequence(text, [1])[:4] == terms


def test_the_arguments_of_a_command_count():
    with pytest.raises(InputError, match="5 in the text but 1 in the terms"):
        PRecursiveSequence("rsolve(y(n+1) - 2*y(n), y(n), {y(0): 5})", [1])
    with pytest.raises(InputError, match="asks for b"):
        PRecursiveSequence("RSolve[{a[n] == 2 a[n-1], a[0] == 1}, b[n], n]")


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


@pytest.mark.parametrize(
    "equation",
    [
        "(d/dx)^2 y(x) = 4*y(x)",
        "d/dx d/dx y = 4y",
        "(d/dx - 2)*(d/dx + 2) y = 0",
        "(Dx^2 - 4)*y(x)",
        "d²y/dx² = 4y",
        "d^2 y(x) / dx^2 = 4 y(x)",
        r"\frac{\partial^2}{\partial x^2} y(x) = 4y(x)",
        r"\ddot{y} = 4y",
        "Eq(y(x).diff(x, 2), 4*y(x))",
    ],
)
def test_a_second_derivative_in_each_notation(equation):
    assert PRecursiveSequence.from_ode(equation, [3, 6])[:5] == [3, 6, 6, 4, 2]


@pytest.mark.parametrize("equation", ["y(x)*Dx = y(x)", "(Dx - 2)*y(x) = Dx", "Dx*y(x)*x = y(x)"])
def test_an_operator_needs_its_operand(equation):
    with pytest.raises(InputError, match="function that it acts on"):
        PRecursiveSequence.from_ode(equation, [1])


def test_the_number_of_abbreviations_is_limited():
    with pytest.raises(InputError, match="abbreviations is 501, past the limit"):
        PRecursiveSequence(HANOI + " + c0" + "".join(f", c{k} = c{k + 1}" for k in range(501)), [1])
