"""Closed forms: proved ones are written simply and rightly, and the search finds what is there and nothing else."""

import pickle
import random

import pytest
from sage.rings.rational_field import QQ

from sage_dfasy.arithmetic.algebraic import Algebraic
from sage_dfasy.arithmetic.balls import complex_balls, polynomials, real_balls
from sage_dfasy.constants import recognition
from sage_dfasy.results import ClosedForm
from tests.readback import value_of

x = polynomials(QQ).gen()
HALF, THIRD = QQ(1) / 2, QQ(1) / 3


def search(*arguments):
    return ClosedForm(recognition.search(*arguments))


def search_ball(*arguments):
    return ClosedForm(recognition.search_ball(*arguments))


def root(value, index=2):
    return Algebraic.of(value) ** (QQ(1) / index)


SILVER, UNIT = root(2) + 1, root(-1)
PLASTIC = next(r for r in Algebraic.roots(x**3 - x - 1) if r.is_real())


def apery(ring):
    return (1 + ring(2).sqrt()) ** 2 / (ring(2) ** (QQ(9) / 4) * ring.pi() ** (3 * HALF))


@pytest.mark.parametrize(
    ("algebraic", "gamma", "text"),
    [
        (-2, -HALF, "1/sqrt(pi)"),
        (-root(27), -HALF, "3*sqrt(3)/(2*sqrt(pi))"),
        (root(5) / 5, None, "1/sqrt(5)"),
        (-root(5) / 5, 1, "-1/sqrt(5)"),
        ((root(5) + 5) / 10, None, "(5 + sqrt(5))/10"),
        (SILVER, None, "1 + sqrt(2)"),
        (1 - root(2), None, "-(sqrt(2) - 1)"),
        (SILVER**2 / root(512, 4), None, "(1 + sqrt(2))^2/2^(9/4)"),
        (root(root(3) + 4), HALF, "sqrt(4 + sqrt(3))/sqrt(pi)"),
        (QQ(3) / 7, 4, "1/14"),
        (1, -2 * THIRD, "-2/(3*gamma(1/3))"),
        (5, -3, "0"),
        (0, HALF, "0"),
        (UNIT * -2, None, "-2*I"),
        ((UNIT * 2 + 1) / 3, None, "(1 + 2*I)/3"),
        (root(-1, 7) * 2, None, "2*e^(I*pi/7)"),
        (1, root(2), "1/gamma(sqrt(2))"),
        (PLASTIC, None, "[root of x^3 - x - 1 near 1.32471795724]"),
    ],
)
def test_proved_forms(algebraic, gamma, text):
    form = ClosedForm.proved(algebraic, gamma)
    assert str(form) == f"{text} (proved)"
    expected = Algebraic.of(algebraic).ball(53) * Algebraic.of(1 if gamma is None else gamma).ball(53).rgamma()
    assert complex_balls(53)(form.ball).overlaps(expected) and form.ball.rad() < 1e-12
    assert abs(complex(form.value.n()) - complex(expected.mid())) < 1e-12
    assert pickle.loads(pickle.dumps(form)) == form


@pytest.mark.parametrize(
    ("formula", "hints", "text"),
    [
        (apery, [SILVER**4, -3 * HALF], "(1 + sqrt(2))^2/(2^(9/4)*pi^(3/2))"),
        (apery, [], "(1 + sqrt(2))^2/(2^(9/4)*pi^(3/2))"),
        (lambda ring: 4 / ring.pi(), [4, -1], "4/pi"),
        (lambda ring: -19 / (2 * ring.pi()), [4, -3], "-19/(2*pi)"),
        (lambda ring: ring(1), [], "1"),
        (lambda ring: ring(-1).exp(), [1], "1/e"),
        (lambda ring: ring(-QQ(1) / 4).exp() / ring(2).sqrt(), [], "e^(-1/4)/sqrt(2)"),
        (lambda ring: ring(-QQ(1) / 4).exp() / ring(2).sqrt() * 119 / 1152, [], "119*e^(-1/4)/(1152*sqrt(2))"),
        (lambda ring: ring(QQ(5) / 18).exp() / ring(3).sqrt(), [], "e^(5/18)/sqrt(3)"),
        (lambda ring: ring(2).sqrt().exp() / 2, [], "e^(sqrt(2))/2"),
        (lambda ring: 101 / ring(QQ(2) / 5).gamma(), [QQ(-8) / 5], "101/gamma(2/5)"),
        (lambda ring: ring(THIRD).gamma() ** 3 / ring.pi() ** 2 / ring(2) ** THIRD, [], "gamma(1/3)^3/(2^(1/3)*pi^2)"),
        (lambda ring: ring(3, -2) / ring.pi(), [], "(3 - 2*I)/pi"),
        (lambda ring: ring(0, 1) / ring.pi().sqrt(), [], "I/sqrt(pi)"),
        (lambda ring: 3 / ring(1, 2).gamma(), [UNIT * 2], "3/gamma(1 + 2*I)"),
        (lambda ring: ring(10) ** -60 / ring.pi(), [], f"1/({10**60}*pi)"),
    ],
)
def test_conjectures(formula, hints, text):
    form = search(lambda prec: formula(complex_balls(prec)), hints)
    assert form.status == "conjectured"
    assert str(form).startswith(f"{text} (conjectured") and "conjectured" in form._latex_()
    assert abs(complex(form.value.n()) / complex(form.ball.mid()) - 1) < 1e-12


def test_a_radical_over_the_field_of_a_hint():
    base = next(r for r in Algebraic.roots(x**7 - 3 * x - 1) if r.is_real() and complex(r).real > 1)
    form = search(lambda prec: ((base.ball(prec) ** 5 + 17) / 23 / complex_balls(prec).pi()).sqrt(), [base])
    assert form.status == "conjectured" and "root of" in str(form)


def test_a_short_ball_serves_for_simple_forms():
    assert str(search_ball(apery(real_balls(56)), [SILVER**4])).startswith("(1 + sqrt(2))^2/(2^(9/4)")
    assert search_ball(real_balls(30).pi(), []).status == "not found"
    assert search_ball(real_balls(53)(0).add_error(1e-30), []).status == "not found"


@pytest.mark.parametrize("prec", [46, 53, 80, 300])
def test_random_numbers_have_no_closed_form(prec):
    source, ring = random.Random(prec), complex_balls(prec)
    for imaginary in (0, 1):
        real, other = (QQ(source.getrandbits(900)) / 2**899 for _ in range(2))
        form = search_ball(ring(real, other * imaginary), [SILVER, THIRD])
        assert (form.status, form.value) == ("not found", None)
    assert str(form).startswith("no closed form found") and "no closed form" in form._latex_()


def test_a_near_miss_is_not_confirmed():
    assert search(lambda prec: 4 / complex_balls(prec).pi() + QQ(7) ** -60, []).status == "not found"


def test_confirmation_needs_twice_the_digits():
    fraction = QQ(3**20) / (2**31 - 1)
    assert search(lambda prec: complex_balls(90)(fraction), []).status == "not found"
    assert search(lambda prec: complex_balls(prec)(fraction), []).value == fraction


def test_latex():
    form = ClosedForm.proved(root(2, 3) * 3 / 5, HALF)
    assert form._latex_() == r"\frac{3 \cdot 2^{1/3}}{5 \sqrt{\pi}} \quad \text{(proved)}"


@pytest.mark.parametrize(
    "text",
    [
        "e - 1",
        "(4*log(2) + euler_gamma)/pi",
        "pi^2/6 - 1",
        "7*zeta(3)/8",
        "bessel_I(0, 2) - 2",
        "bessel_J(1, 2)",
        "3*log(3) - 2*log(2)",
        "sin(1) - cos(1)",
    ],
)
def test_short_sums_are_recognised(text):
    form = search(lambda prec: complex_balls(prec)(value_of(text)), [])
    assert form.status == "conjectured" and value_of(str(form).partition(" (conj")[0]).overlaps(value_of(text))
