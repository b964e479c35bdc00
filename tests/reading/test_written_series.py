"""Differential and algebraic equations as text."""

from math import comb

import pytest

from sage_dfasy import DFAsyError, PRecursiveSequence
from sage_dfasy.errors import InputError, UnsupportedError

CATALAN = [comb(2 * n, n) // (n + 1) for n in range(12)]


@pytest.mark.parametrize(
    "text",
    [
        "(1-4*z)*Dz - 2",
        "Dx*(1-4x) + 2",
        "D - 2/(1-4t) = 0",
        "(1-4z)*theta - 2z",
        r"(1-4z)\partial_z - 2",
        "(1-4*z)*f'(z) = 2*f(z)",
        "(1-4x)y' = 2y",
        "y' = 4xy' + 2y, y(0) = 1",
        "(1-4z)f''(z) = 6f′(z), f'(0) = 2",
        r"(1-4z) f^{(2)}(z) = 6 f^{(1)}(z), f'(0) = 2",
        r"(1-4x)\frac{dy}{dx} = 2y",
        "(1-4x)*dy/dx = 2y",
        "{(1-4*x)*diff(y(x), x$2) = 6*diff(y(x), x), D(y)(0) = 2}",
        "DSolve[{(1-4x) D[y[x], {x, 1}] == 2 y[x], y[0] == 1}, y, x]",
        "diff((1-4*z)*f(z), z) + 2*f(z)",
        "(1-4x)*(d/dx) y(x) = 2*y(x) for all x",
        "d/dx((1-4x)*y) + 2y = 0",
        r"(1-4x) \frac{\mathrm{d}^2}{\mathrm{d}x^2} y(x) = 6 \frac{d}{dx} y(x), y'(0) = 2*y(0), y(0) = 1",
        "(1-4x)*d/dx - 2",
        "dsolve(Eq((1-4*x)*Derivative(y(x), x), 2*y(x)), y(x), ics={y(0): 1})",
        "G.f. A(x) satisfies: A'(x)/A(x) = 2/(1-4*x).",
    ],
)
def test_spellings_of_a_differential_equation(text):
    assert PRecursiveSequence.from_ode(text, [1])[:8] == [comb(2 * n, n) for n in range(8)]


@pytest.mark.parametrize(
    ("text", "kind", "cause"),
    [
        ("y' = y^2", UnsupportedError, "nonlinear"),
        ("y' = c*y*x", InputError, "free parameter"),
        ("f'(z) = f(z^2)", UnsupportedError, "only at z"),
        ("f'(z) = f(z) + exp(z)", UnsupportedError, "exp"),
        ("f'(z) = f(z), f(1) = 1", UnsupportedError, "at 0"),
        ("E.g.f. A(x) satisfies A'(x) = A(x)", InputError, "exponential generating"),
        ("L.g.f.: y' = y", UnsupportedError, "may change the meaning"),
        ("d/dx y(x)*x = y", InputError, "ambiguous"),
        ("y' = y otherwise", InputError, "otherwise"),
        ("Dz - 1 = z", InputError, "right side"),
        ("Dz^(10^9) - 1", InputError, "limit"),
        ("1/Dz - 1", InputError, "polynomial in its generator"),
        ("1 + z", InputError, "no derivative"),
    ],
)
def test_refused_differential_equations(text, kind, cause):
    with pytest.raises(kind, match=cause):
        PRecursiveSequence.from_ode(text, [1])


@pytest.mark.parametrize("equation", ["y(x)*Dx = y(x)", "(Dx - 2)*y(x) = Dx", "Dx*y(x)*x = y(x)"])
def test_an_operator_needs_its_operand(equation):
    with pytest.raises(InputError, match="function that it acts on"):
        PRecursiveSequence.from_ode(equation, [1])


@pytest.mark.parametrize(
    "text",
    [
        "y = 1 + z*y^2",
        "y = 1 + xy²",
        "t C^2 - C + 1",
        "T = 1/(1 - z*T)",
        "G.f. A(x) satisfies A(x) = 1 + x*A(x)^2. - _Ann Author_, Jan 05 2020",
        "y(1 - zy) = 1",
    ],
)
def test_spellings_of_an_algebraic_equation(text):
    assert PRecursiveSequence.from_algebraic(text, [1])[:12] == CATALAN


@pytest.mark.parametrize(
    ("text", "cause"),
    [
        ("u = 1 + v*u^2", "ambiguous"),
        ("y = c + z*y^2", "free parameter"),
        ("y' = z*y", "from_ode"),
        ("y^999 = z", "limit"),
    ],
)
def test_refused_algebraic_equations(text, cause):
    with pytest.raises(DFAsyError, match=cause):
        PRecursiveSequence.from_algebraic(text, [1])
