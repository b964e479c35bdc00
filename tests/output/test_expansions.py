"""The printed theorem, and the manners of the result type."""

import copy
import pickle
import re
from fractions import Fraction

import mpmath
import pytest
from hypothesis import given, settings
from hypothesis import strategies as st
from sage.misc.latex import latex
from sage.rings.integer_ring import ZZ
from sage.rings.rational_field import QQ

from sage_dfasy import DFAsyError, PRecursiveSequence
from sage_dfasy.arithmetic import decimals
from sage_dfasy.operators.linear import DifferentialOperator, Recurrence
from sage_dfasy.output.latex import to_latex
from sage_dfasy.output.operators import write_equation
from sage_dfasy.output.text import to_text
from tests.handmade import TRUE, C, R, error, expansion, fibonacci, involutions, restated, shapes, term, walks

SHAPES = shapes()
EVERYTHING = {**{make.__name__: make() for make in TRUE}, **SHAPES}


def as_python(formula):
    """Translate a printed formula, reading each ball as its centre."""
    formula = re.sub(r"\[([^\]]*?) ?\+/- [^\]]*\]", lambda match: f"({match[1] or 0})", formula)
    formula = re.sub(r"(?<![a-z0-9])[0-9][0-9.]*(e-?[0-9]+)?", lambda match: f"mpf('{match[0]}')", formula)
    return formula.replace("^", "**").replace("n!", "factorial(n)").replace("\n", " ")


def read_theorem(text, n):
    """Evaluate the printed sum and bound as a reader would, with mpmath alone."""
    names = {**vars(mpmath), "I": mpmath.j, "Re": mpmath.re, "Im": mpmath.im, "n": mpmath.mpf(n), "R": lambda n: 0}
    for name, definition in re.findall(r"^(?:where|and) (\w+) (.*)$", text, re.MULTILINE):
        found = re.fullmatch(r"is the root of (.*) near (.*)", definition)
        if found:
            polynomial = eval("lambda x: " + as_python(found[1]), names)
            names[name] = mpmath.findroot(polynomial, eval(as_python(found[2]), names))
        else:
            names[name] = eval(as_python(definition.split("= ")[1]), names)
    total = re.match(r"a\(n\) = (.*?)\n(with|for all)", text, re.DOTALL)[1]
    bound = re.search(r"\|R\(n\)\| <= (.*) for all", text)
    return eval(as_python(total), names), eval(as_python(bound[1]), names) if bound else 0


def to_mpmath(ball):
    return mpmath.mpc(*(mpmath.mpf(str(part.mid())) for part in (ball.real(), ball.imag())))


@pytest.mark.parametrize("stirling", [False, True])
@pytest.mark.parametrize("name", EVERYTHING)
def test_the_printed_formulas_have_the_values_of_the_expansion(name, stirling):
    E = EVERYTHING[name].stirling() if stirling else EVERYTHING[name]
    with mpmath.workprec(200):
        for n in (61, 62, 63, 200):
            total, bound = read_theorem(repr(E), n)
            parts = [to_mpmath(C(t.coefficient) * t.growth(n, 100)) for t in E.terms]
            assert abs(total - sum(parts)) <= 1e-13 * sum(map(abs, parts))
            if E.error is not None:
                assert 1 - 1e-15 <= bound / to_mpmath(R(E.error.constant) * E.error.growth(n, 100)).real <= 1.0002


def test_lattice_walks_read_as_a_theorem():
    assert repr(walks()).splitlines() == [
        "a(n) = 4^n/n * (",
        "           [1.273239544735163 +/- 3.2e-16]",
        "         - [1.909859317102744 +/- 3e-17]/n",
        "         + [3.023943918746011 +/- 3.8e-16]/n^2",
        "         + [0.3183098861837907 +/- 2.9e-17]*(-1)^n/n^2)",
        "     + R(n)",
        "with |R(n)| <= 6.5*4^n/n^4 for all n >= 50",
        "Each [c +/- r] stands for a real constant within r of c.",
    ]


@pytest.mark.parametrize(
    "name, words",
    [
        ("zero", "a(n) = 0\nfor all n >= 0, with no error term"),
        ("fibonacci", "((1 - sqrt(5))/2)^n"),
        ("involutions", "sqrt(n!)*exp(sqrt(n))/n^(1/4)"),
        ("exact formula", "(1 + sqrt(2))*sqrt(2)^n\n     + n^2/6\n     + 2*cos(2*pi*n/3)/3\n     - 4*sin(2*pi*n/3)/3"),
        ("logs", "(3 + 2*sqrt(2))^n"),
        ("period three", "cos(2*pi*n/3"),
        ("gaussian", "theta = arg(1 + 2*I)"),
        ("cubic", "rho is the root of x^3 - x^2 - x - 1 near 1.839286755"),
        ("undecided", "it may be zero"),
        ("undecided", "The largest term is undecided"),
        ("undecided", "Assuming, without proof: f is analytic at 1"),
        ("complex", "a complex constant"),
    ],
)
def test_wording(name, words):
    assert words in repr(EVERYTHING[name])


@pytest.mark.parametrize("name", EVERYTHING)
def test_latex_is_balanced_and_real_sequences_look_real(name):
    E = EVERYTHING[name]
    text = str(latex(E))
    assert text in E._repr_latex_()
    assert text.count("{") == text.count("}") and text.count("\\left") == text.count("\\right")
    assert text.count("\\Bigl") == text.count("\\Bigr")
    assert not E._data.real or "I" not in re.split("\nwith|\nfor", repr(E))[0].replace("Im(", "")


def test_assumptions_and_names_stay_plain_text():
    hostile = "\\input{x} $ <script> \x1b[2J %"
    E = expansion([term(1)], None, assumptions=(hostile,))
    assert "\x1b" not in repr(E)
    for text in (latex(E), to_latex(write_equation(Recurrence([[1], [1]]), hostile, hostile))):
        assert "\\input" not in text and "<script" not in text and not re.search(r"(?<!\\)[$%]", text)


def test_equations():
    assert to_text(write_equation(walks()._data.source.recurrence)) == (
        "(n + 3)*(n + 4)*a(n+2) - 4*(2*n + 5)*a(n+1) - 16*(n + 1)*(n + 2)*a(n) = 0"
    )
    assert to_text(write_equation(DifferentialOperator([[2], [-1, 4]]), "y", "t")) == "(4*t - 1)*y'(t) + 2*y(t) = 0"


@settings(max_examples=150)
@given(st.fractions(), st.integers(-400, 400), st.integers(0, 120), st.integers(1, 40))
def test_decimals_round_outward_and_tightly(value, place, accuracy, digits):
    centre = QQ(value.numerator) / value.denominator * QQ(10) ** place
    ball = R(centre).add_error(abs(R(centre)) >> accuracy)
    low, high = (Fraction(str(end.exact_rational())) for end in (ball.lower(), ball.upper()))
    slack = abs(high) / 2**98  # the ends themselves are rounded outward
    for disk in (decimals.disk(ball, digits), decimals.short_disk(ball, digits), decimals.full_disk(ball)):
        assert Fraction(disk.re) - Fraction(disk.rad) <= low + slack
        assert high - slack <= Fraction(disk.re) + Fraction(disk.rad)
    assert ball.contains_zero() or abs(Fraction(disk.re)) > 0
    top = R(abs(centre)).upper()
    exact = Fraction(str(top.exact_rational()))
    assert exact <= Fraction(decimals.upper_decimal(R(top), digits)) <= exact * (1 + Fraction(20, 10**digits))


@pytest.mark.parametrize("make", TRUE)
def test_values_enclose_the_terms(make):
    E = make()
    for n in (E.valid_from, E.valid_from + 1, 101, 400):
        value = E(n)
        assert value.parent()(E._data.source.term(n)).overlaps(value)
        assert n < 100 or value.accuracy() > 6


def test_indices():
    E = walks()
    assert E(60).identical(E(ZZ(60))) and E(60.0).identical(E(QQ(60)))
    assert (E(10**6) / R(4) ** 10**6 * 10**6).overlaps(R("1.27323763487919").add_error(1e-14))
    assert E(10**100).accuracy() > 50
    for wrong in (49, 60.5, "60", None, True, 1e30, float("nan"), 10**3000, [60]):
        with pytest.raises(DFAsyError):
            E(wrong)


@pytest.mark.parametrize("name", EVERYTHING)
def test_copies_are_equal(name):
    E = EVERYTHING[name]
    for other in (pickle.loads(pickle.dumps(E)), copy.deepcopy(E)):
        assert other == E and hash(other) == hash(E) and repr(other) == repr(E)


def test_different_statements_differ():
    E = walks()
    changes = {"valid_from": 51, "terms": E._data.terms[:3], "error": error(7, 4, -4), "assumptions": ("x",)}
    assert all(restated(E, **{key: value}) != E for key, value in changes.items())
    assert fibonacci() != E and E != 0


def test_immutable():
    E = involutions()
    for owner, name in ((E, "valid_from"), (E, "new"), (E.terms[0], "coefficient"), (E.error, "constant")):
        with pytest.raises(AttributeError):
            setattr(owner, name, 1)
    first = E.terms[0]
    assert (first.base, first.power, first.log, first.factorial) == (1, QQ("-1/4"), 0, QQ("1/2"))
    assert first.stretch == ((1, QQ("1/2")),) and not first.stirling


@pytest.mark.parametrize("first", ["2^(1/3)", "-2^(1/3)", "2^(1/4)", "-3^(1/4)", "sqrt(2)", "-sqrt(2)", "1 - 2*I"])
def test_radicals_keep_their_sign_in_a_field_that_is_not_real(first):
    sequence = PRecursiveSequence("a(n+1) = I*a(n)", [first])
    total, bound = read_theorem(repr(sequence.asymptotics()), 12)
    assert bound == 0 and abs(total - complex(sequence[12])) < 1e-12
