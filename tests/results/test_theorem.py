"""A theorem is true as printed, sharp, and written as a person would."""

import json
import math
import pickle
import re

import pytest
from sage.misc.latex import latex
from sage.rings.complex_mpfr import ComplexField
from sage.rings.rational_field import QQ

from sage_dfasy import DFAsyError, Expansion, PRecursiveSequence, catalog, monomial_expansion
from sage_dfasy.arithmetic.algebraic import Algebraic
from sage_dfasy.arithmetic.balls import polynomials
from sage_dfasy.exact.elementary import of_algebraic, power
from sage_dfasy.output.formulas import N
from sage_dfasy.output.statements.monomials import MonomialWriter
from sage_dfasy.output.statements.names import Names
from sage_dfasy.output.statements.theorems import PAPER
from sage_dfasy.output.text import to_text
from tests.readback import closest_share, read_theorem, value_of

pytestmark = pytest.mark.filterwarnings("ignore:order .* is too high")

OTHERS = [
    "a(n) = binomial(n, floor(n/2))",
    "a(n) = binomial(2*n, n)*(1 + (-1)^n) + 3^n/(n + 1)",
    "a(n) = binomial(2*n, n) + 3^n",
    "a(n) = 2*a(n-1) - 5*a(n-2), a(0) = 1, a(1) = 4",
    "a(n+1) = (n + I)*a(n), a(0) = 1",
    "a(n+1) = sqrt(2)*(2*n + 1)/(n + 1)*a(n), a(0) = 1",
    "a(n) = (9*n)!*(2*n)!*(3*n/2)!/((9*n/2)!*(4*n)!*(3*n)!*n!)",
    "E.g.f.: cos(x)/(1 - x)",
    "E.g.f.: exp(x)*BesselI(0, 2*x)",
    "G.f.: exp(1/(1 - x))",
    "G.f.: 1/sqrt(1 - x - x^2 - x^3)",
    "G.f.: 1/sqrt(1 + x + 2*x^2 + x^3)",
    "G.f.: 1/sqrt(1 - 3*x^3 - x^6 - x^9)",
    "G.f.: log(1 - x)^2/sqrt(1 - x)",
    "G.f.: 1/((1 - x)*(1 - x^5)*(1 - x^2))",
]


def assert_true_and_sharp(f, **options):
    T = f.theorem(digits=40, **options)
    assert closest_share(str(T), f) > 0.55 or T.expansion.error is None
    return T


@pytest.mark.parametrize("name", dir(catalog))
def test_the_catalogue_cannot_be_refuted(name):
    f = getattr(catalog, name)()
    T, field = assert_true_and_sharp(f), ComplexField(300)
    formula = T.expression(3001, conjectures=True)
    value, ball = field(formula.subs({n: 3001 for n in formula.variables()})), T.expansion(3001)
    assert abs(value - field(ball.mid())) <= 1.01 * ball.rad() + abs(value) / 10**12 or not formula
    assert T.oeis().startswith(("a(n) ~ ", "a(n) = ")) and T.oeis().endswith(".") and "\n" not in T.oeis()


@pytest.mark.parametrize("definition", OTHERS)
def test_other_sequences_cannot_be_refuted(definition):
    assert_true_and_sharp(PRecursiveSequence(definition), order=2, n0=3)


@pytest.mark.parametrize("stirling", [True, False])
@pytest.mark.parametrize("name", ["factorial", "involutions", "derangements", "menage", "airy", "total_cycles"])
def test_both_forms_of_the_factorial(name, stirling):
    text = str(assert_true_and_sharp(getattr(catalog, name)(), order=2, n0=2, stirling=stirling))
    assert ("n!" in text) != stirling


def test_the_reader_refutes_a_false_theorem():
    f = catalog.catalan()
    for old, new in (("1.13", "1.11"), ("145/", "146/"), ("sqrt(pi)", "sqrt(3.14159)")):
        with pytest.raises(AssertionError):
            closest_share(str(f.theorem()).replace(old, new), f)
    with pytest.raises(AssertionError):
        closest_share(str(catalog.franel().theorem()).replace("2/(sqrt(3)", "2/(sqrt(5)"), catalog.franel())


@pytest.mark.parametrize(
    ("definition", "line"),
    [
        ("a(n) = Sum_{k=0..n} binomial(n,k)*binomial(n+k,k)", "(1 + sqrt(2))^(2*n + 1)/(2^(5/4)*sqrt(Pi*n))"),
        ("a(n) = (3*n)!/n!^3", "3^(3*n + 1/2)/(2*Pi*n)"),
        ("a(n) = (n + 3)*2^n - n^2", "n*2^n"),
        ("a(n) = Sum_{k=1..n} 1/k!", "e - 1"),
        ("a(n) = Product_{k=1..n} (3*k - 2)", "n!*3^n/(Gamma(1/3)*n^(2/3))"),
        ("a(n) = n!!", "sqrt(Pi*n)*(n/e)^(n/2) if n is even, and a(n) ~ sqrt(2*n)*(n/e)^(n/2) if n is odd"),
        ("G.f.: 1/(1 - x - x^3)", "(9 - 2*r + 6*r^2)*r^n/31, where r = 1.465571231... is a root of x^3 - x^2 - 1"),
        ("a(n) = Sum_{k=0..n} binomial(n,k)^3", "c*8^n/n, where c = 0.3675525969... . Conjecture: c = 2/(sqrt(3)*Pi)"),
    ],
)
def test_the_line_for_the_oeis(definition, line):
    assert PRecursiveSequence(definition).theorem().oeis() == f"a(n) ~ {line}."


def test_a_term_that_may_vanish_is_no_equivalent():
    assert re.fullmatch(
        r"a\(n\) = .*cos.* \+ O\(1/n\^\(3/2\)\), where .*", catalog.legendre(QQ(1) / 3).theorem().oeis()
    )


def test_the_names_are_the_users_and_letters_avoid_them():
    T = PRecursiveSequence("C(r) = Sum_{k=0..r} binomial(r,k)^3").theorem(1)
    assert str(T).startswith("C(r) = K*8^r/r * (1 + R(r))") and str(T.expression().variables()) == "(r,)"
    assert "E(k)" in str(PRecursiveSequence("R(k+1) = (k + 1/3)*R(k), R(0) = 1").theorem())
    assert r"\text{walks}" in latex(PRecursiveSequence("walks(k+1) = 2*walks(k)", [1]).theorem())


@pytest.mark.parametrize(
    ("definition", "start"),
    [("G.f.: 5 + x^3 + 1/(1 - 2*x)^2", 4), ("a(n+1) = (n+1)*a(n), a(0) = 1", 0), ("a(n) = (n - 20)*n!", 0)],
)
def test_an_exact_formula_starts_where_it_first_holds(definition, start):
    f = PRecursiveSequence(definition)
    (case,) = read_theorem(str(f.theorem(n0=30))).cases
    assert (case.start, case.bound) == (start, None) and closest_share(str(f.theorem()), f) == 0


def test_a_recognised_constant_is_not_used_unasked():
    T = catalog.franel().theorem(digits=30)
    assert "pi" not in str(T).splitlines()[0] + str(T.expression()) and "pi" in str(T.expression(conjectures=True))
    assert "C = 0.367552596947861366340884332208..." in str(T)


def test_digits_that_cannot_be_proved_are_not_printed():
    text = str(PRecursiveSequence("a(n) = pi*n*Sum_{k=0..n} binomial(n,k)^2*binomial(2*k,k)/sqrt(3)").theorem(1))
    assert "|C - 0.75| <= 1e-10" in text and "Conjecture: C = 3/4" in text


def test_an_undecided_coefficient_and_assumptions_are_stated():
    f = PRecursiveSequence.from_ode("(18*z^2-34*z+16)*Dz^2 - (36*z^2-113*z+76)*Dz + 18*z^2-79*z+69", ["1/4", "11/32"])
    T = f.theorem(1, known_analytic=["8/9"])
    assert (
        "Assuming, without proof: the generating function is analytic at z = 8/9" in str(T) and "assuming" in T.oeis()
    )
    with pytest.warns(UserWarning, match="assumes"):
        T.expression()
    E = f.asymptotics(1)
    assert not E.terms[0].coefficient.contains_zero() or (
        "may be zero" in str(E.theorem()) and "~" not in E.theorem().oeis()
    )


def test_a_closed_form_that_may_be_zero_is_no_equivalent():
    # The sum tends to 0, and this limit is found as (zeta(2, 1/3) + zeta(2, 2/3))/9 - 4*pi^2/27.
    f = PRecursiveSequence("a(n) = n!*Sum_{k=n+1..3*n} 1/k^2")
    T = f.theorem(2)
    assert "~" not in T.oeis() and "O(n!/n)" in T.oeis()
    assert "C*n! + 2*n!/(3*n)" in str(T) and "C may be zero" in str(T) and closest_share(str(T), f) > 0.5


def test_gamma_values_cancel_where_roots_differ_by_integers():
    f = PRecursiveSequence("a(n+1) = 2*((n + 2)^3 + n + 7)/(n^3 + n + 5)*a(n)", [35])
    assert f.theorem(1).oeis() == "a(n) ~ n^6*2^n."
    g = PRecursiveSequence("a(n+1) = (n + 1/2)*((n + 2)^3 + n + 7)/(n^3 + n + 5)*a(n)", [35])
    assert "gamma" not in str(assert_true_and_sharp(g))


def test_square_roots_of_complex_numbers_are_not_merged():
    x = polynomials(QQ).gen()
    roots = [next(r for r in Algebraic.roots(x**3 + k * x + 1) if r.ball(53).imag() > 0) for k in (5, 6, 7)]
    number = math.prod(power(of_algebraic(root), QQ(1) / 2) for root in roots)
    names = Names("an", 10, PAPER)
    text = to_text(MonomialWriter(names, N).times(number))
    values = {to_text(name): value.ball(99) for name, value in names.values.items()}
    assert value_of(f"{text} - z", {**values, "z": number.ball(99)}).contains_zero()


def test_stored_results_give_the_same_theorem():
    f = catalog.delannoy()
    T, record = f.theorem(), json.loads(json.dumps(f.asymptotics().to_dict()))
    assert pickle.loads(pickle.dumps(T)) == T == Expansion.from_dict(record).theorem()
    bare = Expansion.from_dict({key: value for key, value in record.items() if key != "sequence"})
    assert len(read_theorem(str(bare.theorem())).names) == 3 and closest_share(str(bare.theorem(13)), f, far=()) > 0.5
    record["terms"][1]["coefficient"]["re"] = "0.5"
    with pytest.raises(DFAsyError, match="not that of its sequence"):
        Expansion.from_dict(record).theorem()


def test_an_expansion_without_a_sequence_has_a_letter_for_each_term():
    record = monomial_expansion(QQ(1) / 2, order=2).to_dict()
    stored = Expansion.from_dict({key: value for key, value in record.items() if key != "sequence"})
    names = read_theorem(str(stored.theorem())).names
    assert names["C1"].overlaps(value_of("1/sqrt(pi)")) and names["C2"].overlaps(value_of("-1/(8*sqrt(pi))"))


@pytest.mark.parametrize(
    ("options", "cause"),
    [
        ({"digits": 0}, "digits"),
        ({"digits": 10**5}, "limit"),
        ({"stirling": "yes"}, "stirling"),
        ({"order": -1}, "order"),
    ],
)
def test_bad_arguments_are_named(options, cause):
    with pytest.raises(DFAsyError, match=cause):
        catalog.catalan().theorem(**options)


def test_the_time_limit_leaves_the_sequence_usable():
    f = catalog.canham()
    with pytest.raises(TimeoutError):
        f.theorem(seconds=1e-6)
    assert "log(n)" in str(f.theorem(1))
