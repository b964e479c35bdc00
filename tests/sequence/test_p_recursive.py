"""Sequences from lists, numbers, symbolic equations and Ore operators."""

import itertools
import pickle
from decimal import Decimal
from fractions import Fraction
from math import comb, factorial

import pytest

from sage_dfasy import DFAsyError, PRecursiveSequence
from sage_dfasy.errors import InputError

# isort: split
from sage.functions.other import sqrt
from sage.misc.latex import latex
from sage.rings.finite_rings.integer_mod_ring import Zmod
from sage.rings.integer_ring import ZZ
from sage.rings.number_field.number_field import NumberField, QuadraticField
from sage.rings.polynomial.ore_polynomial_ring import OrePolynomialRing
from sage.rings.qqbar import AA, QQbar
from sage.rings.rational_field import QQ
from sage.rings.real_mpfr import RR
from sage.symbolic.function_factory import function
from sage.symbolic.ring import SR

FIBONACCI = [[-1], [-1], [1]]
DOUBLING = [[-2], [1]]
CATALAN = [comb(2 * n, n) // (n + 1) for n in range(20)]
CENTRAL = [comb(2 * n, n) for n in range(8)]


def test_terms_by_the_users_index():
    sequence = PRecursiveSequence([[-3, -1], [1]], [1], offset=-2)
    assert sequence[-2:3] == sequence[:3] == [1, 1, 2, 6, 24]
    assert sequence[ZZ(20)] == factorial(22) and sequence[-2:5:3] == [1, 6, 720] and sequence[3:1] == []
    with pytest.raises(IndexError, match="starts at -2"):
        sequence[-3]
    for index in (slice(0, None), 1.5, "1", 10**9, slice(0, 10**7), slice(0, 5, 0)):
        with pytest.raises(InputError):
            sequence[index]
    with pytest.raises(InputError, match="no end"):
        list(sequence)


def test_terms_as_a_dict():
    assert PRecursiveSequence(FIBONACCI, {1: 1, 0: 0, 10: 55})[11] == 89
    assert PRecursiveSequence(FIBONACCI, {5: 5, 6: 8})[:9] == [5, 8, 13, 21]
    with pytest.raises(InputError, match=r"a\(0\) is needed"):
        PRecursiveSequence(FIBONACCI, {1: 1})
    with pytest.raises(InputError, match=r"a\(10\) is 56, but .* implies 55"):
        PRecursiveSequence(FIBONACCI, {0: 0, 1: 1, 10: 56})
    with pytest.raises(InputError, match="starts at offset 1"):
        PRecursiveSequence(FIBONACCI, {0: 0, 1: 1}, offset=1)


@pytest.mark.parametrize(
    "term", ["1/4", " 0.25 ", "25e-2", "+.25", Fraction(1, 4), Decimal("0.25"), QQ(1) / 4, SR(1) / 4, AA(1) / 4, "2^-2"]
)
def test_spellings_of_a_term(term):
    assert PRecursiveSequence(DOUBLING, [term])[:3] == [QQ(1) / 4, QQ(1) / 2, 1]


def test_whole_floats_long_strings_and_numpy():
    numpy = pytest.importorskip("numpy")
    for term in (3.0, RR(3), numpy.int64(3), numpy.float32(3), "010.0 - 7"):
        assert PRecursiveSequence(DOUBLING, [term])[70] == 3 * 2**70
    assert PRecursiveSequence(numpy.array(DOUBLING), numpy.array([1, 2]), offset=numpy.int8(1))[numpy.int32(4)] == 8
    assert PRecursiveSequence(DOUBLING, ["1" + "0" * 9000])[1] == 2 * 10**9000


@pytest.mark.parametrize(
    ("term", "cause"),
    [
        (0.1, "'0.1' or '1/10'"),
        (RR("0.25"), "'0.25' or '1/4'"),
        (1 / 3, "'1/3' if that is meant"),
        (SR(0.5), "'1/2'"),
        (1e30, "too large"),
        (float("nan"), "finite"),
        ("1/0", "zero"),
        ("1e999999999", "limit"),
        ("1,5", "single expression"),
        ("x", "free parameter"),
        (None, "NoneType"),
        (True, "not a number"),
        (Zmod(7)(3), "Ring of integers modulo 7"),
        (NumberField(QQ["x"]([-2, 0, 1]), "r").gen(), "embedding"),
    ],
)
def test_refused_terms(term, cause):
    with pytest.raises(InputError, match="(?s)index 0.*" + cause):
        PRecursiveSequence(DOUBLING, [term])


def test_every_needed_index_is_named():
    with pytest.raises(InputError, match=r"a\(0\), a\(1\) are needed"):
        PRecursiveSequence(FIBONACCI)
    rows = [[-21, 10, -1], [21, -10, 1]]  # the leading coefficient vanishes at 3 and 7
    with pytest.raises(InputError, match=r"a\(4\), a\(8\) are needed"):
        PRecursiveSequence(rows, [1])
    assert PRecursiveSequence(rows, {0: 1, 4: 2, 8: 3})[:10] == [1, 1, 1, 1, 2, 2, 2, 2, 3, 3]
    with pytest.raises(InputError, match=r"a\(1000000001\) is needed"):
        PRecursiveSequence([[1], [-(10**9), 1]], [0])


def test_a_vanishing_leading_coefficient_constrains_earlier_terms():
    with pytest.raises(InputError, match=r"a\(2\) is 1/2, but .* implies 0"):
        PRecursiveSequence([[1], [-2, 1]], {0: 1, 3: 5})
    assert PRecursiveSequence([[1], [-2, 1]], {0: 0, 3: 5})[:6] == [0, 0, 0, 5, -5, QQ(5) / 2]


def test_kinds_of_coefficients():
    k, symbol = QQ["k"].gen(), SR.var("k")
    for rows in (
        [-4 * k - 2, k + 2],
        (ZZ["n"]([-2, -4]), [2, 1], 0),
        ["-4k-2", "k+2"],
        [-4 * symbol - 2, symbol + 2],
        [["-1", -2], [1, Fraction(1, 2)]],
        [QQ["k,j"]("-4*k-2"), QQ["k,j"]("k+2")],
        [(-4 * k**2 - 2 * k) / k, k + 2],
    ):
        assert PRecursiveSequence(rows, [1])[:20] == CATALAN


@pytest.mark.parametrize(
    ("rows", "cause"),
    [
        ([], "zero"),
        ([[0], [0]], "zero"),
        (None, "must be a list"),
        ([[0.5], [1]], "float"),
        ([[[1]], [1]], "list"),
        ([QQ["x"].gen(), QQ["y"].gen()], "free parameters"),
        ([1 / QQ["x"].gen(), 1], "not a polynomial"),
        ([[1]] * 10**4, "order .* limit"),
        (itertools.repeat([1]), "order .* limit"),
        ([range(10**9), [1]], "degree .* limit"),
        ([SR.var("n") ** 10**9, 1], "limit"),
        (["9^9^9^9", 1], "limit"),
    ],
)
def test_refused_coefficients(rows, cause):
    with pytest.raises(InputError, match=cause):
        PRecursiveSequence(rows, [1])


@pytest.mark.parametrize("root", [sqrt(ZZ(2)), AA(2).sqrt(), QQbar(2).sqrt(), QuadraticField(2).gen(), "sqrt(2)"])
def test_irrational_coefficients_and_terms(root):
    value = AA(2).sqrt()
    assert [QQbar(t) for t in PRecursiveSequence([[root], [-1]], [1])[:4]] == [1, value, 2, 2 * value]
    assert QQbar(PRecursiveSequence(DOUBLING, [root])[2]) == 4 * value


def test_terms_stay_in_the_users_field_and_embedding():
    field = NumberField(QQ["x"]([-3, 0, 2]), "r", embedding=RR(-1.2))
    sequence = PRecursiveSequence([field["n"]([field.gen()]), [-1]], [1])
    assert sequence[3].parent() is field and sequence[3] == field.gen() ** 3
    assert sequence._exact.balls(1, 2, 53)[0].real() < -1
    assert sequence.recurrence()[0].base_ring() is field


def test_several_radicals_share_a_field():
    sequence = PRecursiveSequence("a(n+1) = I*a(n) + sqrt(2)", ["sqrt(3)"])
    unit = QQbar.gen()
    assert sequence[2] == -QQbar(3).sqrt() + (1 + unit) * QQbar(2).sqrt()
    assert PRecursiveSequence([[SR(-1).sqrt()], [-1]], [1])[3] == -unit
    with pytest.raises(InputError, match="implies"):
        PRecursiveSequence("a(n+1) = sqrt(2)*a(n)", [1, "-sqrt(2)"])


def test_differential_equations_force_terms():
    bessel = [[-4, 0, 1], [0, 1], [0, 0, 1]]
    with pytest.raises(InputError, match=r"a\(2\) is needed"):
        PRecursiveSequence.from_ode(bessel, [])
    assert PRecursiveSequence.from_ode(bessel, {2: 12})[:5] == [0, 0, 12, 0, -1]
    with pytest.raises(InputError, match=r"a\(0\) is 1, but .* implies 0"):
        PRecursiveSequence.from_ode(bessel, [1, 0, 1])
    # The exponents are 0 and 1, but the solution for 0 has a logarithm.
    assert PRecursiveSequence.from_ode("z*f'' + f", {1: 2})[:3] == [0, 2, -1]
    with pytest.raises(InputError, match="no power series"):
        PRecursiveSequence.from_ode("z*f'' + f", [1, 1])
    assert PRecursiveSequence.from_ode("f' = f", {3: 1})[0] == 6


@pytest.mark.parametrize(
    ("text", "terms", "expected"),
    [
        ("f'(z) - f(z) = z^3", [0], [0, 0, 0, 0, "1/4", "1/20", "1/120"]),
        ("z^2*f' - f = -z", [], [0, 1, 1, 2, 6, 24, 120]),
        ("(1-z-z^2)*f(z) = z", [], [0, 1, 1, 2, 3, 5, 8]),
        ("f' = 1/(1+z^2)", [0], [0, 1, 0, "-1/3", 0, "1/5", 0]),
        ("z^3*f'(z) = z^5", [7], [7, 0, 0, "1/3", 0, 0, 0]),
    ],
)
def test_right_sides(text, terms, expected):
    sequence = PRecursiveSequence.from_ode(text, terms)
    assert sequence[:7] == [QQ(term) for term in expected]
    assert sequence._exact.ode.apply(QQ["z"](sequence[:30])).valuation() >= 25


def test_a_right_side_that_no_series_can_match():
    for text in ("z*f' = 1", "z^3*f' = 1"):
        with pytest.raises(InputError, match="no power series"):
            PRecursiveSequence.from_ode(text, [0])


def test_symbolic_equations():
    u, k, t = function("u"), SR.var("k"), SR.var("t")
    assert PRecursiveSequence((k + 1) * u(k) == (4 * k - 2) * u(k - 1), [1])[:20] == CATALAN
    assert PRecursiveSequence([u(k) == k * u(k - 1) + (-1) ** k, u(0) == 1])[:5] == [1, 0, 1, 2, 9]
    assert PRecursiveSequence(u(k + 1) - u(k) - k.factorial(), [0])[:5] == [0, 1, 2, 4, 10]
    assert PRecursiveSequence.from_ode((1 - 4 * t) * u(t).diff(t, 2) == 6 * u(t).diff(t), [1, 2])[:8] == CENTRAL
    assert PRecursiveSequence.from_algebraic(k == 1 + t * k**2, [1])[:20] == CATALAN
    with pytest.raises(DFAsyError, match="free parameter"):
        PRecursiveSequence(u(k + 1) == t * u(k), [1])


def test_polynomials_as_algebraic_equations():
    (y, z), inner = QQ["y,z"].gens(), QQ["x"].gen()
    outer = inner.parent()["T"].gen()
    for equation in (z * y**2 - y + 1, inner * outer**2 - outer + 1):
        assert PRecursiveSequence.from_algebraic(equation, [1])[:20] == CATALAN


def test_ore_polynomials_of_sage():
    ring = QQ["k"]
    k = ring.gen()
    shifts, derivations = (
        OrePolynomialRing(ring, ring.hom([k + 1]), "E"),
        OrePolynomialRing(ring, ring.derivation(), "d"),
    )
    recurrence, ode = (k + 2) * shifts.gen() - 4 * k - 2, (4 * k - 1) * derivations.gen() + 2
    assert PRecursiveSequence(recurrence, [1])[:20] == CATALAN
    assert PRecursiveSequence(recurrence, [1]).recurrence(shifts) == recurrence
    assert PRecursiveSequence.from_ode(ode, [1])[:8] == CENTRAL
    assert PRecursiveSequence.from_ode(ode, [1]).ode(derivations) == ode
    with pytest.raises(InputError, match="from_ode"):
        PRecursiveSequence(ode, [1])
    with pytest.raises(InputError, match="not the derivation"):
        PRecursiveSequence(recurrence, [1]).ode(shifts)
    with pytest.raises(InputError, match="neither"):
        PRecursiveSequence(OrePolynomialRing(ring, ring.hom([2 * k]), "Q").gen() - 1, [1])


@pytest.fixture
def ore_algebra():
    return pytest.importorskip("ore_algebra", reason="ore_algebra is not installed")


def test_operators_of_ore_algebra(ore_algebra):
    k = QQ["k"].gen()
    shifts, derivations, differences, eulers = (ore_algebra.OreAlgebra(k.parent(), g + "k") for g in "SDFT")
    catalan = PRecursiveSequence((k + 2) * shifts.gen() - 4 * k - 2, [1])
    assert catalan[:20] == CATALAN == catalan.recurrence(shifts).to_list([1], 20)
    assert PRecursiveSequence((k + 2) * differences.gen() - 3 * k, [1])[:20] == CATALAN
    assert PRecursiveSequence(catalan.recurrence(differences), [1])[:20] == CATALAN
    assert catalan.ode(derivations)(k.parent()(CATALAN)).valuation() >= 18
    assert PRecursiveSequence.from_ode((1 - 4 * k) * derivations.gen() - 2, [1])[:8] == CENTRAL
    assert PRecursiveSequence.from_ode((1 - 4 * k) * eulers.gen() - 2 * k, [1])[:8] == CENTRAL
    rational = ore_algebra.OreAlgebra(k.parent().fraction_field(), "Sk")
    assert PRecursiveSequence(rational.gen() - (4 * k + 2) / (k + 2), [1])[:20] == CATALAN
    with pytest.raises(InputError, match=r"a\(4\) is needed"):
        PRecursiveSequence(rational.gen() - 1 / (k - 3), [1])


def test_d_finite_objects_of_ore_algebra(ore_algebra):
    n, x = ZZ["n"].gen(), QQ["x"].gen()
    shifts, derivations = ore_algebra.OreAlgebra(n.parent(), "Sn"), ore_algebra.OreAlgebra(x.parent(), "Dx")
    ring = ore_algebra.DFiniteFunctionRing(shifts)
    catalan = ore_algebra.UnivariateDFiniteSequence(ring, (n + 2) * shifts.gen() - 4 * n - 2, [1])
    assert PRecursiveSequence(catalan)[:20] == CATALAN
    steps = ore_algebra.UnivariateDFiniteSequence(ring, (n - 5) * (shifts.gen() - 1), {0: 1, 6: 4})
    assert PRecursiveSequence(steps)[:9] == steps.expand(8)[:9] == [1] * 6 + [4] * 3
    functions = ore_algebra.DFiniteFunctionRing(derivations)
    central = ore_algebra.UnivariateDFiniteFunction(functions, (1 - 4 * x) * derivations.gen() - 2, [1])
    assert PRecursiveSequence.from_ode(central)[:8] == PRecursiveSequence(central)[:8] == CENTRAL


def test_a_guess_is_an_assumption():
    sequence = PRecursiveSequence.guess([str(term) for term in CATALAN[1:]], offset=1)
    assert sequence[30] == comb(60, 30) // 31
    (assumption,) = pickle.loads(pickle.dumps(sequence)).assumptions
    assert "guessed" in assumption and "(n + 2)*a(n+1)" in assumption and "guessed" in repr(sequence)


def test_the_recurrence_is_shown_as_understood():
    sequence = PRecursiveSequence("u_k = k u_{k-1} for k > 1", [5, "1/2"])
    assert repr(sequence) == "Sequence with u(k+1) - (k + 1)*u(k) = 0 for k >= 1 and u(0) = 5, u(1) = 1/2"
    assert r"(k \geq 1)" in latex(sequence) and r"u(1) = \frac{1}{2}" in latex(sequence)
    assert r"\text{my}\_\text{seq}" in PRecursiveSequence("my_seq(n+1) = my_seq(n)", [1])._repr_latex_()


def test_pickling():
    for sequence in (
        PRecursiveSequence("u(k) = k*u(k-1) + 2^k", [1], offset=-1),
        PRecursiveSequence([[QuadraticField(5).gen()], [1]], [1]),
        PRecursiveSequence.from_ode("f' = I*f", [1]),
        PRecursiveSequence.from_algebraic("y = 1 + z*y^3", [1]),
    ):
        copy = pickle.loads(pickle.dumps(sequence))
        assert repr(copy) == repr(sequence) and copy[:15] == sequence[:15] and copy.ode() == sequence.ode()


@pytest.mark.parametrize(
    ("arguments", "cause"),
    [
        ({"order": -1}, "order must be at least"),
        ({"order": 2.5}, "order must be an integer"),
        ({"order": True}, "order must be an integer"),
        ({"order": 10**9}, "limit"),
        ({"n0": "ten"}, "n0 must be an integer"),
        ({"n0": 10**30}, "limit"),
        ({"prec": 0}, "prec must be at least"),
        ({"prec": 10**9}, "limit"),
        ({"known_analytic": [0.25]}, "'1/4'"),
        ({"known_analytic": None}, "known_analytic"),
        ({"sharpen": "no"}, "True or False"),
        ({"method": "fast"}, "'singularity'"),
        ({"engine": None}, "'builtin'"),
    ],
)
def test_arguments_of_asymptotics(arguments, cause):
    with pytest.raises(InputError, match=cause):
        PRecursiveSequence(DOUBLING, [1]).asymptotics(**arguments)


@pytest.mark.parametrize(
    ("arguments", "cause"),
    [
        ({"others": [1]}, "dict from names"),
        ({"others": {"b": [1, 2]}}, "dict from names"),
        ({"start": 1.5}, "start must be an integer"),
        ({"claim": "a(n) > 0 for n > 3", "start": 2}, "says n >= 4"),
        ({"claim": "a(n) > b(n)"}, "no function or sequence b with 1"),
    ],
)
def test_arguments_of_prove(arguments, cause):
    with pytest.raises(InputError, match=cause):
        PRecursiveSequence(DOUBLING, [1]).prove(**arguments)
