"""The printed theorem."""

import re

import mpmath
import pytest
from sage.misc.latex import latex

from sage_dfasy import PRecursiveSequence
from sage_dfasy.operators.linear import Recurrence
from sage_dfasy.output.latex import to_latex
from sage_dfasy.output.operators import write_equation
from tests.handmade import TRUE, C, R, expansion, shapes, term, walks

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


@pytest.mark.parametrize("first", ["2^(1/3)", "-2^(1/3)", "2^(1/4)", "-3^(1/4)", "sqrt(2)", "-sqrt(2)", "1 - 2*I"])
def test_radicals_keep_their_sign_in_a_field_that_is_not_real(first):
    sequence = PRecursiveSequence("a(n+1) = I*a(n)", [first])
    total, bound = read_theorem(repr(sequence.asymptotics()), 12)
    assert bound == 0 and abs(total - complex(sequence[12])) < 1e-12
