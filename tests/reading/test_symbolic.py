"""Objects of Sage and SymPy as definitions, recurrences and differential equations."""

import subprocess
import sys
from math import comb, factorial

import pytest
import sympy
from sage.rings.cfinite_sequence import CFiniteSequences
from sage.rings.finite_rings.finite_field_constructor import GF
from sage.rings.polynomial.laurent_polynomial_ring import LaurentPolynomialRing
from sage.rings.power_series_ring import PowerSeriesRing
from sage.rings.rational_field import QQ

from sage_dfasy import DFAsyError
from sage_dfasy import PRecursiveSequence as P
from sage_dfasy.errors import InputError

COUNT = 25
CENTRAL = [comb(2 * n, n) for n in range(COUNT)]
FRANEL = [sum(comb(n, k) ** 3 for k in range(n + 1)) for n in range(COUNT)]
ARRANGEMENTS = [sum(factorial(n) // factorial(k) for k in range(n + 1)) for n in range(COUNT)]
FACTORIALS = [factorial(n) for n in range(COUNT)]


def test_symbolic_ring():
    from sage.calculus.calculus import symbolic_product, symbolic_sum
    from sage.functions.all import bessel_I, binomial, exp, hypergeometric, legendre_P
    from sage.symbolic.function_factory import function
    from sage.symbolic.ring import SR

    n, k, x, y = SR.var("n k x y")
    franel = symbolic_sum(binomial(n, k) ** 3, k, 0, n, hold=True)
    assert P(franel)[:COUNT] == P(function("b")(n) == franel, [1, 2])[:COUNT] == FRANEL
    assert P(symbolic_product(k, k, 1, n, hold=True))[:COUNT] == FACTORIALS
    assert P(hypergeometric([-n, 1], [], -1))[:COUNT] == ARRANGEMENTS
    assert P(legendre_P(n, 3))[:5] == P.from_diagonal(1 / (1 - x - y - x * y))[:5] == [1, 3, 13, 63, 321]
    assert P.from_generating_function(exp(2 * x) * bessel_I(0, 2 * x), exponential=True)[:COUNT] == CENTRAL
    assert P.from_generating_function(exp(x + 1) / exp(1) / (1 - x), exponential=True)[:COUNT] == ARRANGEMENTS
    with pytest.raises(DFAsyError, match="Order"):
        P.from_generating_function(exp(x).series(x, 3))


def test_polynomials_and_their_quotients():
    n, x, (u, v) = QQ["n"].gen(), QQ["x"].gen(), QQ["u, v"].gens()
    assert P(n**2 + 1)[:4] == P(n**2 + 1, [1, 2])[:4] == [1, 2, 5, 10]
    assert P(1 / (n + 1))[9] == QQ(1) / 10
    assert P(x**2 - x - 1, [0, 1])[10] == 55  # the list of coefficients of a recurrence
    assert P.from_generating_function(x / (1 - 2 * x))[:COUNT] == [2**k // 2 for k in range(COUNT)]
    assert P.from_generating_function(x**2 + 3)[:4] == [3, 0, 1, 0]
    assert P.from_generating_function(LaurentPolynomialRing(QQ, "z").gen() + 2)[:3] == [2, 1, 0]
    nested = QQ["x"]["y"].gen()
    assert P.from_diagonal(1 / (1 - u - v))[:COUNT] == P.from_diagonal(1 / (1 - x - nested))[:COUNT] == CENTRAL


def test_c_finite_sequences():
    lucas = CFiniteSequences(QQ).from_recurrence([1, 1], [2, 1])
    assert P(lucas)[:COUNT] == P.from_generating_function(lucas)[:COUNT] == lucas[0:COUNT]


def test_sympy_definitions():
    n, k, j, x, y = sympy.symbols("n k j x y")
    franel = sympy.Sum(sympy.binomial(n, k) ** 3, (k, 0, n))
    assert P(franel)[:COUNT] == P(sympy.Eq(sympy.Function("b")(n), franel))[:COUNT] == FRANEL
    assert P(sympy.Sum(sympy.binomial(k, j), (j, 0, k), (k, 0, n)))[:COUNT] == [2 * 2**m - 1 for m in range(COUNT)]
    assert P(sympy.Product(k, (k, 1, n)))[:COUNT] == FACTORIALS
    assert P(sympy.hyper([-n, 1], [], -1))[:COUNT] == ARRANGEMENTS
    assert P.from_generating_function(1 / sympy.sqrt(1 - 4 * x))[:COUNT] == CENTRAL
    assert P.from_generating_function(sympy.exp(2 * x) * sympy.besseli(0, 2 * x), exponential=True)[:COUNT] == CENTRAL
    integral = sympy.Integral(sympy.exp(y) / (1 - y), (y, 0, x))
    assert P.from_generating_function(integral, exponential=True)[1 : COUNT + 1] == ARRANGEMENTS
    derivative = sympy.Derivative(-sympy.sqrt(1 - 4 * x) / 2, x)
    assert P.from_generating_function(derivative)[:COUNT] == P.from_diagonal(1 / (1 - x - y))[:COUNT] == CENTRAL


def test_sympy_equations():
    n, x, y = sympy.symbols("n x y")
    a, f, b = sympy.Function("a"), sympy.Function("f"), sympy.IndexedBase("b")
    assert P([sympy.Eq(a(n), n * a(n - 1) + 1), sympy.Eq(a(0), 1)])[:COUNT] == ARRANGEMENTS
    assert P(b[n + 1] - (n + 1) * b[n], [sympy.Integer(1)])[:COUNT] == FACTORIALS
    assert P.from_ode(sympy.Eq((1 - 4 * x) * f(x).diff(x), 2 * f(x)), [1])[:COUNT] == CENTRAL
    conditions = [sympy.Eq(f(0), 0), sympy.Eq(f(x).diff(x).subs(x, 0), 6)]
    assert P.from_ode([sympy.Eq(f(x).diff(x, 2), -f(x)), *conditions])[:4] == [0, 6, 0, -1]
    assert P.from_algebraic(sympy.Poly(x * y**2 - y + 1, x, y), [1])[:5] == [1, 1, 2, 5, 14]
    assert P("a(n+1) = 2*a(n)", [sympy.sqrt(2)])[1] ** 2 == 8


def test_refusals():
    n, x = sympy.symbols("n x")
    shared = x
    for _ in range(40):
        shared = sympy.Add(shared, shared, evaluate=False)
    for source, cause in [
        (sympy.Float(0.1) * x, "not exact"),
        (sympy.Symbol("I") * x, "must not be named I"),
        (sympy.Piecewise((1, x < 1), (x, True)), "Piecewise"),
        (sympy.zeta(x), "zeta"),
        (sympy.Poly(x + 1, x, modulus=5), "rational or algebraic"),
        (shared, "limit"),
        (GF(5)["x"].gen(), "a number in the formula"),
        (PowerSeriesRing(QQ, "x").gen().add_bigoh(5), "guess"),
        ([1, 2], "type list"),
    ]:
        with pytest.raises(DFAsyError, match=cause):
            P.from_generating_function(source)
    with pytest.raises(InputError, match="'x'"):
        P(sympy.Sum(x**n, (n, 0, sympy.Symbol("m"))))


def test_sympy_is_not_imported_for_text():
    program = "import sys, sage_dfasy; sage_dfasy.PRecursiveSequence('G.f.: exp(x)'); sys.exit('sympy' in sys.modules)"
    assert subprocess.run([sys.executable, "-c", program], check=False).returncode == 0
