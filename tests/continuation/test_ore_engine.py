"""The ore_algebra engine, against the built-in one, exact terms and closed forms."""

import random
import subprocess
import sys
from importlib.util import find_spec
from pathlib import Path

import pytest
from sage.rings.rational_field import QQ

from benchmarks.engines import correct_bits, overlap
from sage_dfasy import DFAsyError, PRecursiveSequence
from sage_dfasy.arithmetic.balls import (
    Bounds,
    ball_polynomials,
    complex_balls,
    dyadic,
    is_finite,
    norm,
    polynomials,
    rescaled,
)
from sage_dfasy.arithmetic.fields import RATIONALS, adjoin
from sage_dfasy.continuation import paths
from sage_dfasy.continuation.engine import get_engine
from sage_dfasy.continuation.singular_points import singular_points
from sage_dfasy.continuation.summation import Unroller
from sage_dfasy.errors import PrecisionError, UnsupportedError
from sage_dfasy.operators.linear import DifferentialOperator

needs_ore_algebra = pytest.mark.skipif(not find_spec("ore_algebra"), reason="ore_algebra is not installed")
ENGINES = ["builtin", pytest.param("ore_algebra", marks=needs_ore_algebra)]
z = polynomials(QQ, "z").gen()

# name: recurrence, terms, offset
SEQUENCES = {
    "walks": ("(n+4)*(n+3)*a(n+2) = 4*(2*n+5)*a(n+1) + 16*(n+1)*(n+2)*a(n)", [1, 2], 0),
    # OEIS A386899
    "A386899": ("4*(n+1)*(n+2)*a(n+2) + 56*(n+1)*(2*n+3)*a(n+1) = 675*(3*n+2)*(3*n+4)*a(n)", [1, 16], 0),
    "fractional origin": ("(3*n+1)*(2*n+3)*a(n+1) = (5*n+2)*(7*n+1)*a(n)", [1], 0),
    "irrational origin": ("(n^2-2)*a(n+1) = -3*(n^2+n+1)*a(n)", [1], 0),
    "complex origin": ("(n^2+3)*a(n+2) = (n^2+1)*a(n+1) - (2*n^2+n)*a(n)", [1, 2], 0),
    "negative offset": ("(2*n+1)*a(n+1) = (6*n+5)*a(n)", [7], -4),
    "late offset": ("(n+1)*a(n+1) = (4*n+2)*a(n)", [3], 12),
    "complex exponents": ("(n+1)*(n+2)*a(n+2) = (n+1)*(2*n+1)*a(n+1) - (n^2+1)*a(n)", [1, 2], 0),
    "logarithms": ("(n+1)^3*a(n+1) = (n+1/2)^3*a(n)", [1], 0),
    "degree seven": ("(n+7)*a(n+7) = (n+6+1/3)*a(n+6) + (2*n+1)*a(n)", [1, 0, 0, 2, 0, 0, 1], 0),
    "real field": ("(n+1)*a(n+1) = (sqrt(2)*n+1)*a(n)", [1], 0),
    "complex field": ("(n+2)*a(n+2) = (n+I)*a(n+1) + (1+I)*(n+1)*a(n)", [1, 0], 0),
    "poles only": ("(n+1)*a(n+1) = (n+3)*a(n)*2", [1], 0),
}


def sequence_named(name):
    recurrence, terms, offset = SEQUENCES[name]
    return PRecursiveSequence(recurrence, terms, offset=offset)


def run(script):
    result = subprocess.run([sys.executable, "-c", script], capture_output=True, text=True, timeout=300)
    assert result.returncode == 0, result.stderr
    return result


def test_without_ore_algebra_only_that_engine_is_refused():
    script = """
import sys
class Absent:
    def find_spec(self, name, *_):
        if name == "ore_algebra":
            raise ModuleNotFoundError(name=name)
sys.meta_path.insert(0, Absent())
from sage_dfasy import DFAsyError, PRecursiveSequence
catalan = PRecursiveSequence("(n+2)*a(n+1) = (4*n+2)*a(n)", [1])
try:
    catalan.asymptotics(engine="ore_algebra")
except DFAsyError as refusal:
    print(refusal)
print(catalan[40] in catalan.asymptotics(method="singularity")(40))
"""
    refusal, works = run(script).stdout.splitlines()
    assert "is not installed" in refusal and "https://github.com/mkauers/ore_algebra" in refusal
    assert works == "True"


def test_a_broken_installation_is_named(tmp_path, monkeypatch):
    (tmp_path / "ore_algebra.py").write_text("raise ValueError('size changed, may indicate binary incompatibility')")
    monkeypatch.syspath_prepend(tmp_path)
    for name in [name for name in sys.modules if name.startswith(("ore_algebra", "sage_dfasy.continuation.ore_"))]:
        monkeypatch.delitem(sys.modules, name)
    with pytest.raises(DFAsyError, match="could not be imported.*binary incompatibility.*mkauers"):
        get_engine("ore_algebra")


@pytest.mark.parametrize("engine", ENGINES)
@pytest.mark.parametrize("name", SEQUENCES)
def test_raw_bounds_hold_and_are_close(name, engine):
    sequence = sequence_named(name)
    expansion = sequence.asymptotics(order=4, n0=50, method="singularity", engine=engine, sharpen=False)
    start, balls = expansion.valid_from, complex_balls(200)
    for n in (start, start + 1, 2 * start + 1, 2000):
        assert balls(expansion(n)).overlaps(sequence._exact.balls(n, n + 1, 200)[0])
    assert expansion(10**6).accuracy() > 20


@pytest.mark.parametrize("engine", ENGINES)
def test_a386899_at_fifty(engine):
    sequence = sequence_named("A386899")
    enclosure = sequence.asymptotics(n0=50, engine=engine)(50)
    assert 7.7e70 < sequence[50] < 7.9e70
    assert sequence[50] in enclosure and enclosure.accuracy() > 10


def random_operator(seed):
    """Return an operator whose nonzero singular points are regular, over ``QQ`` or a number field."""
    choices = random.Random(seed)
    field = RATIONALS
    if seed % 4 == 3:
        extension = adjoin(polynomials(QQ)([choices.choice([-2, 1, 3]), 0, 1]))
        field = choices.choice(extension.embeddings(RATIONALS))
    ring = polynomials(field.ring, "z")

    def number():
        return QQ(choices.choice([-5, -3, -2, -1, 1, 2, 3, 4])) + choices.randint(0, 1) * (field.ring.gen() - 1)

    def polynomial(degree):
        return ring([number() or 1 for _ in range(degree + 1)])

    order = choices.randint(1, 3)
    if seed % 2:  # every exponent is arbitrary
        base = polynomial(choices.randint(1, 2) if order < 3 else 1)
        rows = [polynomial(0 if i == order else 1) * base**i for i in range(order + 1)]
    else:  # all exponents but one are integers
        degree = choices.randint(2, 5)
        rows = [polynomial(degree) * ring.gen() ** (i * (seed % 3 == 0)) for i in range(order + 1)]
    return DifferentialOperator(rows, field)


def assert_engines_agree(place, path, prec=90):
    ours, theirs = (get_engine(name).connection(place, path, prec) for name in ("builtin", "ore_algebra"))
    assert overlap(ours, theirs)
    assert min(correct_bits(ours), correct_bits(theirs)) > prec - 40


@needs_ore_algebra
@pytest.mark.parametrize("seed", range(16))
def test_connection_matrices_of_random_operators(seed):
    found = singular_points(random_operator(seed))
    place = random.Random(seed).choice([place for place in found[:3] if place.is_regular])
    assert_engines_agree(place, paths.plan(place, [place]))


def hypergeometric(a, b, c, scale=1):
    """Return the operator of ``2F1(a, b; c; z/scale)``."""
    return DifferentialOperator([-a * b + 0 * z, c * scale - (a + b + 1) * z, z * (scale - z)])


@needs_ore_algebra
@pytest.mark.parametrize("scale", [1, -3, QQ(10) ** -40, QQ(10) ** 40])
@pytest.mark.parametrize("c", [1, 3, -2, QQ(1) / 3])
def test_connection_with_logarithms_at_any_scale(scale, c):
    (place,) = singular_points(hypergeometric(QQ(1) / 2, QQ(1) / 2, c, scale))
    assert_engines_agree(place, paths.plan(place, [place]))


@needs_ore_algebra
@pytest.mark.parametrize("side", [1, -1])
def test_connection_around_a_singular_point(side):
    place = singular_points(DifferentialOperator([z, 1 + z, (1 - 2 * z) * (1 - z)]))[1]
    path = [complex(k / 16, side * min(k, 16 - k) / 32) for k in range(3, 14)]
    assert_engines_agree(place, path)
    other = get_engine("builtin").connection(place, [path[0], *(p.conjugate() for p in [path[0].real, *path])], 90)
    assert not overlap(other, get_engine("ore_algebra").connection(place, path, 90))


@needs_ore_algebra
@pytest.mark.parametrize("name", SEQUENCES)
def test_first_jets_in_every_direction(name):
    sequence = sequence_named(name)
    place = singular_points(sequence._analysis.annihilators.ode)[0]
    for point in (0.25, -0.375 + 0j, -0.125 - 0.25j):
        ours, theirs = (
            get_engine(engine).first_jet(sequence._exact, place, point, 90) for engine in ("builtin", "ore_algebra")
        )
        assert overlap(ours, theirs) and correct_bits(theirs) > 60


def series_of(place, family, length):
    return Unroller(place.local_operator(600), family.exponent.ball(600), family.first_terms(600)).advance(length)


def size(series, radius, start=0):
    return sum(norm(ball_polynomials(600)(rescaled(p >> start << start, p.base_ring()(radius)))) for p in series)


LOCAL = {
    "geometric": DifferentialOperator([z - 1, z * (z - 1)]),
    "fractional": hypergeometric(QQ(1) / 3, QQ(5) / 2, QQ(1) / 5),
    "logarithm": hypergeometric(QQ(1) / 2, QQ(1) / 2, 1),
    "late logarithm": hypergeometric(QQ(5) / 2, QQ(7) / 2, 2),
    "cube roots of unity": DifferentialOperator([1 + 0 * z, z * (z - 1), 3 * z * (z - 1) ** 2, z * (z - 1) ** 3]),
    "repeated logarithms": DifferentialOperator([z - 1, z * (z - 1), 3 * z * (z - 1) ** 2, z * (z - 1) ** 3]),
    "complex": DifferentialOperator([3 + 0 * z, z - 1, z * (z - 1) ** 2]),
    "algebraic point": DifferentialOperator([1 + z, 2 - z, z * (1 - z - z**3)]),
}


@needs_ore_algebra
@pytest.mark.parametrize("name", LOCAL)
def test_tail_majorants_hold_at_poor_parameters(name):
    from sage_dfasy.continuation.ore_engine import local_operator

    place, closest = singular_points(LOCAL[name])[0], Bounds(100)
    for family in place.families:
        majorant = local_operator(place).majorant(family.exponent, family.labels)
        for series in series_of(place, family, 200):
            for length in (family.labels[-1][0] + extra for extra in (1, 2, 5, 20)):
                for radius in (Bounds(dyadic(part * place.clearance)) for part in (0.01, 0.3, 0.7)):
                    bound = majorant.tail([p.truncate(length) for p in series], length, radius)
                    true = size(series, radius, length)
                    assert not bound < true
                    closest = closest if true.contains_zero() or not bound < 100 * true else closest.min(bound / true)
    assert closest < 4


@needs_ore_algebra
def test_the_majorant_needs_its_disk_and_every_exponent():
    from sage_dfasy.continuation.ore_engine import local_operator
    from sage_dfasy.continuation.ore_operators import translated_failures

    (place,) = singular_points(LOCAL["late logarithm"])
    (family,) = place.families
    majorant, series = local_operator(place).majorant(family.exponent, family.labels), series_of(place, family, 9)[0]
    assert is_finite(majorant.tail(series, 9, Bounds(0.5)))
    assert not any(is_finite(majorant.tail(series, 9, Bounds(radius))) for radius in (1.5, 3))
    with pytest.raises(PrecisionError), translated_failures():
        majorant.tail(series, 9, Bounds(1))
    with pytest.raises(AssertionError):
        majorant.tail(series, family.labels[-1][0], Bounds(0.5))


@needs_ore_algebra
def test_the_exponents_handed_over_are_those_that_ore_algebra_would_find():
    from ore_algebra.analytic.bounds import DiffOpBound

    from sage_dfasy.continuation.ore_engine import local_operator

    operator = local_operator(singular_points(hypergeometric(QQ(9) / 4, QQ(7) / 2, QQ(1) / 5))[0])
    lowest, exponents = QQ(1) / 5 - QQ(23) / 4, operator.exponents()

    def bounds(roots):
        majorant = DiffOpBound(operator.theirs, lowest, [(0, 1)], ind_roots=roots)
        return [str(majorant(n).bound(Bounds(0.25)).mid())[:10] for n in range(1, 12)]

    assert bounds(exponents) == bounds(None) != bounds([(root - lowest, count) for root, count in exponents])


@needs_ore_algebra
@pytest.mark.parametrize("name", LOCAL)
def test_norms_hold_and_are_close(name):
    place = singular_points(LOCAL[name])[0]
    radius = Bounds(dyadic(0.7 * place.clearance))
    sizes = [size(series, radius) for family in place.families for series in series_of(place, family, 300)]
    bounds = get_engine("ore_algebra").norms(place, radius)
    assert len(bounds) == len(sizes) == place.ode.order
    assert all(not bound < true and 10 * bound < 21 * true for bound, true in zip(bounds, sizes))


@needs_ore_algebra
def test_a_point_whose_powers_cancel_in_its_field():
    near_zero = 1 - 4000 * z + z**2
    (place, *_) = singular_points(DifferentialOperator([1 + z**12, near_zero * (1 + z**11 + z)]))
    assert_engines_agree(place, paths.plan(place, [place]))


@needs_ore_algebra
def test_failures_become_refusals():
    place = singular_points(DifferentialOperator([z, (1 - 2 * z) * (1 - z)]))[1]
    with pytest.raises(UnsupportedError, match="ore_algebra failed.*singular"):
        get_engine("ore_algebra").connection(place, [0.25 + 0j, 0.75 + 0j], 53)


@needs_ore_algebra
def test_the_engine_changes_no_later_result():
    script = """
import sys, warnings
from sage_dfasy import PRecursiveSequence
def expand(sequence, engine):
    expansion = sequence.asymptotics(method="singularity", engine=engine, sharpen=False)
    return expansion.to_dict(), str(expansion), [repr(term.base) for term in expansion.terms]
def apery():
    return PRecursiveSequence("(n+1)^3*a(n+1) = (2*n+1)*(17*n^2+17*n+5)*a(n) - n^3*a(n-1)", [1, 5])
before, filters = expand(apery(), "builtin"), list(warnings.filters)
assert "ore_algebra" not in sys.modules
shared = apery()
first = expand(shared, "ore_algebra")
apery().asymptotics(prec=300, engine="ore_algebra")
assert expand(shared, "builtin") == expand(apery(), "builtin") == before
assert expand(apery(), "ore_algebra") == first
assert warnings.filters == filters
"""
    assert not run(script).stderr


@needs_ore_algebra
def test_the_comparison_script_reports_counts():
    command = [sys.executable, "-m", "benchmarks.engines", "--id", "walks", "catalan"]
    result = subprocess.run(
        command, cwd=Path(__file__).parent.parent.parent, capture_output=True, text=True, timeout=300
    )
    assert result.returncode == 0
    assert "2 of 2 cases compared\n3 of 3 places overlap" in result.stdout
