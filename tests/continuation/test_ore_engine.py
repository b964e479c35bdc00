"""The ore_algebra engine, against the built-in one, exact terms and closed forms."""

import random
import subprocess
import sys
from pathlib import Path

import pytest
from sage.rings.rational_field import QQ

from benchmarks.engines import correct_bits, overlap
from sage_dfasy import PRecursiveSequence
from sage_dfasy.arithmetic.balls import (
    Bounds,
    complex_balls,
    dyadic,
    polynomials,
)
from sage_dfasy.arithmetic.fields import RATIONALS, adjoin
from sage_dfasy.continuation import paths
from sage_dfasy.continuation.engine import get_engine
from sage_dfasy.continuation.singular_points import singular_points
from sage_dfasy.errors import UnsupportedError
from sage_dfasy.operators.linear import DifferentialOperator
from tests.continuation.closed_forms import assert_encloses, balls, half, power_product, third
from tests.continuation.ore_cases import LOCAL, hypergeometric, needs_ore_algebra, size, z

ENGINES = ["builtin", pytest.param("ore_algebra", marks=needs_ore_algebra)]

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


def assert_engines_agree(singular, path, prec=90):
    ours, theirs = (get_engine(name).connection(singular, path, prec) for name in ("builtin", "ore_algebra"))
    assert overlap(ours, theirs)
    assert min(correct_bits(ours), correct_bits(theirs)) > prec - 40


@needs_ore_algebra
@pytest.mark.parametrize("seed", range(16))
def test_connection_matrices_of_random_operators(seed):
    found = singular_points(random_operator(seed))
    singular = random.Random(seed).choice([singular for singular in found[:3] if singular.is_regular])
    assert_engines_agree(singular, paths.plan(singular, [singular]))


@needs_ore_algebra
@pytest.mark.parametrize("scale", [1, -3, QQ(10) ** -40, QQ(10) ** 40])
@pytest.mark.parametrize("c", [1, 3, -2, QQ(1) / 3])
def test_connection_with_logarithms_at_any_scale(scale, c):
    (singular,) = singular_points(hypergeometric(QQ(1) / 2, QQ(1) / 2, c, scale))
    assert_engines_agree(singular, paths.plan(singular, [singular]))


@needs_ore_algebra
@pytest.mark.parametrize("side", [1, -1])
def test_connection_around_a_singular_point(side):
    singular = singular_points(DifferentialOperator([z, 1 + z, (1 - 2 * z) * (1 - z)]))[1]
    path = [complex(k / 16, side * min(k, 16 - k) / 32) for k in range(3, 14)]
    assert_engines_agree(singular, path)
    other = get_engine("builtin").connection(singular, [path[0], *(p.conjugate() for p in [path[0].real, *path])], 90)
    assert not overlap(other, get_engine("ore_algebra").connection(singular, path, 90))


@needs_ore_algebra
@pytest.mark.parametrize("name", SEQUENCES)
def test_initial_values_in_every_direction(name):
    sequence = sequence_named(name)
    singular = singular_points(sequence._analysis.annihilators.ode)[0]
    for point in (0.25, -0.375 + 0j, -0.125 - 0.25j):
        ours, theirs = (
            get_engine(engine).initial_values(sequence._exact, singular, point, 90)
            for engine in ("builtin", "ore_algebra")
        )
        assert overlap(ours, theirs) and correct_bits(theirs) > 60


@needs_ore_algebra
@pytest.mark.parametrize("name", LOCAL)
def test_norms_hold_and_are_close(name):
    singular = singular_points(LOCAL[name])[0]
    radius = Bounds(dyadic(0.7 * singular.convergence_radius))
    sizes = [size(series, radius) for family in singular.families for series in singular.local_series(family, 300, 600)]
    bounds = get_engine("ore_algebra").norms(singular, radius)
    assert len(bounds) == len(sizes) == singular.ode.order
    assert all(not bound < true and 10 * bound < 21 * true for bound, true in zip(bounds, sizes))


@needs_ore_algebra
def test_a_point_whose_powers_cancel_in_its_field():
    near_zero = 1 - 4000 * z + z**2
    (singular, *_) = singular_points(DifferentialOperator([1 + z**12, near_zero * (1 + z**11 + z)]))
    assert_engines_agree(singular, paths.plan(singular, [singular]))


@needs_ore_algebra
@pytest.mark.parametrize(
    "path, cause",
    [
        ([0.25, 0.875], "too close"),  # a side passes through 3/4
        ([0.75, 0.875 + 0.125j], "too close"),  # the first vertex is singular
        ([0.25, 0.5 + 0.25j, 0.75, 0.875 + 0.125j], "too close"),  # a later one is
        ([0.5], "too close"),  # the vertex that the engine adds is
        ([0.375], "too close"),  # 3/4 is on the last half of the last side
        ([-0.25j, 0.25j, 0.875 + 0.125j], "too close"),  # a side passes through the origin
        ([0.25, 0.75 + 0.5j, 1.125], "cut of the logarithm"),
    ],
    ids=str,
)
def test_a_path_is_checked_before_it_is_handed_over(path, cause):
    singular = singular_points(DifferentialOperator([1 + z, z * (3 - 4 * z) * (1 - z)]))[1]
    with pytest.raises(UnsupportedError, match=f"^a path.*{cause}"):
        get_engine("ore_algebra").connection(singular, [complex(point) for point in path], 53)


@needs_ore_algebra
@pytest.mark.parametrize("point", [0.75 + 0j, 0.875 + 0j])
def test_the_segment_from_the_origin_is_checked(point):
    sequence = PRecursiveSequence.from_ode([1 + z, (3 - 4 * z) * (1 - z)], [1])._exact
    with pytest.raises(UnsupportedError, match="^a path.*too close"):
        get_engine("ore_algebra").initial_values(sequence, singular_points(sequence.ode)[1], point, 53)


@needs_ore_algebra
@pytest.mark.parametrize("height", [QQ(1) / 4, QQ(1) / 5000])
@pytest.mark.parametrize("scale", [1, -3])
def test_the_branch_between_two_cuts_and_around_a_pole(height, scale):
    pair = ((z - half / 2) ** 2 + height**2) / (half**4 + height**2)
    rows = power_product([(p(z / scale), power) for p, power in [(1 - z, half), (pair, third), (1 - 2 * z, -1)]])
    found, engine = singular_points(DifferentialOperator(rows)), get_engine("ore_algebra")
    path = paths.plan(found[-1], [singular for singular in found if singular.branches])
    initial = engine.initial_values(PRecursiveSequence.from_ode(rows, [1])._exact, found[-1], path[0], 100)
    assert_encloses(
        (engine.connection(found[-1], path, 100) * initial).change_ring(balls).list(), [-(balls(pair(1)) ** third)]
    )


@needs_ore_algebra
def test_the_comparison_script_reports_counts():
    command = [sys.executable, "-m", "benchmarks.engines", "--id", "quarter_plane_walks", "catalan"]
    result = subprocess.run(
        command, cwd=Path(__file__).parent.parent.parent, capture_output=True, text=True, timeout=300
    )
    assert result.returncode == 0
    assert "2 of 2 cases compared\n3 of 3 points overlap" in result.stdout
