"""Each sequence of the catalogue against its definition, evaluated without its recurrence."""

import inspect
from collections import Counter
from itertools import permutations
from math import comb, factorial, prod

import pytest
from sage.arith.misc import multinomial
from sage.rings.power_series_ring import PowerSeriesRing
from sage.rings.qqbar import AA, QQbar
from sage.rings.rational_field import QQ

from sage_dfasy import DFAsyError, catalog
from tests.truths import expansion_shares

TERMS = 40
z = PowerSeriesRing(QQ, "z", default_prec=TERMS + 5).gen()
HALF = QQ(1) / 2


def series(f):
    return lambda n: f[n]


def egf(f):
    return lambda n: factorial(n) * f[n]


def summed(term):
    return lambda n: sum(term(n, k) for k in range(n + 1))


def choose(x, n):
    return prod((x - k for k in range(n)), start=QQ(1)) / factorial(n)


def harmonic(n, s=1):
    return sum(QQ(1) / k**s for k in range(1, n + 1))


def paths(steps, allowed=lambda height, last, step: True):
    """Count the paths from 0 to 0 that stay nonnegative."""

    def count(n):
        ends = Counter({(0, None): 1})
        for _ in range(n):
            ends, before = Counter(), ends
            for (height, last), ways in before.items():
                for step in steps:
                    if height + step >= 0 and allowed(height, last, step):
                        ends[height + step, step] += ways
        return sum(ways for (height, _), ways in ends.items() if height == 0)

    return count


def quadrant(steps, length):
    """Return, for each length, the numbers of walks in the quarter plane by their end."""
    ends = [Counter({(0, 0): 1})]
    for _ in range(length):
        ends.append(Counter())
        for (x, y), ways in ends[-2].items():
            for dx, dy in steps:
                if x + dx >= 0 and y + dy >= 0:
                    ends[-1][x + dx, y + dy] += ways
    return ends


def excursions(steps, period):
    ends = quadrant(steps, period * TERMS)
    return lambda n: ends[period * n][0, 0]


def walks(steps):
    ends = quadrant(steps, TERMS)
    return lambda n: sum(ends[n].values())


def triangles(n):
    return sum(b <= n - a - b < a + b for a in range(1, n) for b in range(a, n))


def baxter(n):
    triples = sum(comb(n + 1, k - 1) * comb(n + 1, k) * comb(n + 1, k + 1) for k in range(1, n + 1))
    return QQ(2 * triples) / (n * (n + 1) ** 2) if n else 1


def cubic_returns(n):
    return sum(multinomial(2 * [i, j, n - i - j]) for i in range(n + 1) for j in range(n + 1 - i))


def quicksort():
    means = [QQ(0)]
    for n in range(1, TERMS):
        means.append(n - 1 + sum(means[k] + means[n - 1 - k] for k in range(n)) / n)
    return series(means)


def touchard(n, k):
    return (-1) ** k * QQ(2 * n) / (2 * n - k) * comb(2 * n - k, k) * factorial(n - k) if n else 1


def canham():
    q, w = 1 - 6 * z + z**2, 4 * z / (1 - z) ** 2
    area = 4 * (1 - z**2) / q**2 * sum(choose(HALF, k) ** 2 * w**k for k in range(TERMS + 2))
    volume = 2 * (1 - z) ** 3 / q**3 * sum(choose(3 * HALF, k) ** 2 * w**k for k in range(TERMS + 2))
    return series(2 * volume.derivative() * area - 3 * volume * area.derivative())


def picard(second_derivative, start):
    """Solve a differential equation of order two by iteration; each round fixes one more coefficient."""
    f = start
    for _ in range(TERMS):
        f = start + second_derivative(f).integral().integral().add_bigoh(TERMS + 2)
    return series(f)


def diagonal(c):
    return summed(lambda n, k: (-c) ** k * multinomial([k] + 4 * [n - k]))


def legendre(x):
    return summed(lambda n, k: comb(n, k) * comb(n + k, k) * ((x - 1) * HALF) ** k)


def chebyshev(x):
    return lambda n: sum(comb(n, 2 * k) * (x**2 - 1) ** k * x ** (n - 2 * k) for k in range(n // 2 + 1))


def hermite(x):
    return lambda n: sum(
        (-1) ** k * (2 * x) ** (n - 2 * k) * multinomial([k, k, n - 2 * k]) * factorial(k) for k in range(n // 2 + 1)
    )


def laguerre(x):
    return summed(lambda n, k: QQ(comb(n, k)) / factorial(k) * (-x) ** k)


# Each entry builds the function that gives the n-th term, from the parameter if there is one.
DEFINITIONS = {
    "airy": lambda: picard(lambda f: z * f, 1 + 0 * z),
    "alcuin": lambda: triangles,
    "almkvist_zudilin": lambda: summed(
        lambda n, k: QQ(-3) ** (n - 3 * k) * comb(n, 3 * k) * comb(n + k, k) * multinomial([k, k, k])
    ),
    "apery": lambda: summed(lambda n, k: comb(n, k) ** 2 * comb(n + k, k) ** 2),
    "apery_zeta2": lambda: summed(lambda n, k: comb(n, k) ** 2 * comb(n + k, k)),
    "arrangements": lambda: summed(lambda n, k: factorial(n) // factorial(k)),
    "baxter": lambda: baxter,
    "bessel_j0": lambda: series(sum((-(z**2) / 4) ** k / factorial(k) ** 2 for k in range(TERMS))),
    "binomial_series": lambda alpha=AA(2).sqrt(): lambda n: choose(alpha, n),  # noqa: B008
    "canham": canham,
    "catalan": lambda: lambda n: comb(2 * n, n) // (n + 1),
    "central_binomial": lambda: lambda n: comb(2 * n, n),
    "central_trinomial": lambda: lambda n: ((1 + z + z**2) ** n)[n],
    "chebyshev": lambda x=2 * HALF / 3: chebyshev(x),
    "complex_exponents": lambda: picard(lambda f: -(z * (z - 2) * f.derivative() + f) / (z - 2) ** 2, 1 + 2 * z),
    "cube_roots_of_identity": lambda: egf((z + z**3 / 3).exp()),
    "cubic_lattice_returns": lambda: cubic_returns,
    "delannoy": lambda: summed(lambda n, k: comb(n, k) * comb(n + k, k)),
    "derangements": lambda: egf((-z).exp() / (1 - z)),
    "diagonal": lambda c=27: diagonal(c),
    "domb": lambda: summed(lambda n, k: comb(n, k) ** 2 * comb(2 * k, k) * comb(2 * n - 2 * k, n - k)),
    "double_factorial": lambda: lambda n: prod(range(n, 0, -2)),
    "dyck_paths": lambda: paths([1, -1]),
    "exponential": lambda x=1: lambda n: x**n / QQ(factorial(n)),
    "factorial": lambda: factorial,
    "fibonacci": lambda: series(z / (1 - z - z**2)),
    "fine": lambda: series((1 - (1 - 4 * z).sqrt()) / (3 - (1 - 4 * z).sqrt())),
    "fragmented_permutations": lambda: egf((z / (1 - z)).exp()),
    "franel": lambda: summed(lambda n, k: comb(n, k) ** 3),
    "fuss_catalan": lambda m=3: lambda n: comb(m * n, n) // ((m - 1) * n + 1),
    "gessel": lambda: excursions([(1, 0), (-1, 0), (1, 1), (-1, -1)], 2),
    "golden_conjugate_powers": lambda: lambda n: ((1 - AA(5).sqrt()) / 2) ** n,
    "harmonic": lambda s=1: lambda n: harmonic(n, s),
    "hermite": lambda x=1: hermite(x),
    "hertzsprung": lambda: series(sum(factorial(k) * (z * (1 - z) / (1 + z)) ** k for k in range(TERMS))),
    "hidden_singularity": lambda: lambda n: HALF**n / (n + 1),
    "involutions": lambda: egf((z + z**2 / 2).exp()),
    "kreweras": lambda: excursions([(-1, 0), (0, -1), (1, 1)], 3),
    "laguerre": lambda x=1: laguerre(x),
    "legendre": lambda x=HALF: legendre(x),
    "little_schroeder": lambda: series((1 + z - (1 - 6 * z + z**2).sqrt()) / (4 * z)),
    "lucas": lambda: series((2 - z) / (1 - z - z**2)),
    "menage": lambda: summed(touchard),
    "motzkin": lambda: paths([1, 0, -1]),
    "partial_permutations": lambda: summed(lambda n, k: comb(n, k) ** 2 * factorial(k)),
    "pell": lambda: series(z / (1 - 2 * z - z**2)),
    "perrin": lambda: series((3 - z**2) / (1 - z**2 - z**3)),
    "quarter_plane_walks": lambda: walks([(1, 0), (-1, 0), (0, 1), (0, -1)]),
    "quicksort": quicksort,
    "riordan": lambda: paths([1, 0, -1], lambda height, last, step: (height, step) != (0, 0)),
    "schroeder": lambda: series((1 - z - (1 - 6 * z + z**2).sqrt()) / (2 * z)),
    "secondary_structures": lambda: paths([1, 0, -1], lambda height, last, step: (last, step) != (1, -1)),
    "sets_of_pointed_lists": lambda: egf((z / (1 - z) ** 2).exp()),
    "total_cycles": lambda: lambda n: factorial(n) * harmonic(n),
    "tribonacci": lambda: series(z**2 / (1 - z - z**2 - z**3)),
    "two_regular_graphs": lambda: egf((-z / 2 - z**2 / 4).exp() / (1 - z).sqrt()),
}
NUMBERS = [0, 1, -1, 3, -HALF, AA(2).sqrt(), QQbar.gen()]
PARAMETERS = {
    **dict.fromkeys(["binomial_series", "chebyshev", "exponential", "hermite", "laguerre", "legendre"], NUMBERS),
    "diagonal": [*NUMBERS, 26, 28],
    "fuss_catalan": [1, 2, 7],
    "harmonic": [2, 5],
}


def test_only_sequences_are_listed_and_all_are_tested():
    assert dir(catalog) == sorted(name for name in vars(catalog) if name[0] != "_") == sorted(DEFINITIONS)
    assert {name for name in dir(catalog) if inspect.signature(getattr(catalog, name)).parameters} == set(PARAMETERS)


@pytest.mark.filterwarnings("error")
@pytest.mark.parametrize("name", dir(catalog))
def test_terms_follow_the_definition(name):
    f, term = getattr(catalog, name)(), DEFINITIONS[name]()
    assert f[:TERMS] == [term(n) for n in range(TERMS)]
    assert (f.offset, f.assumptions) == (0, ())
    assert f is not getattr(catalog, name)()


@pytest.mark.parametrize("name", PARAMETERS)
def test_parameters(name):
    for value in PARAMETERS[name]:
        term = DEFINITIONS[name](value)
        assert getattr(catalog, name)(value)[:20] == [term(n) for n in range(20)], value


@pytest.mark.parametrize(
    ("name", "counted"),
    [
        ("hertzsprung", lambda p: all(abs(a - b) != 1 for a, b in zip(p, p[1:]))),
        ("menage", lambda p: all((image - i) % len(p) > 1 for i, image in enumerate(p))),
    ],
)
def test_formulas_count_the_permutations(name, counted):
    assert getattr(catalog, name)()[2:9] == [sum(map(counted, permutations(range(n)))) for n in range(2, 9)]


@pytest.mark.parametrize(
    ("name", "value", "message"),
    [
        ("legendre", 0.3, "x: the float 0.3 is not exact"),
        ("legendre", "pi", "must be rational or algebraic"),
        ("fuss_catalan", 0, "m must be at least 1"),
        ("fuss_catalan", 10**9, "past the limit"),
        ("harmonic", HALF, "s must be an integer"),
    ],
)
def test_bad_parameters(name, value, message):
    with pytest.raises(DFAsyError, match=message):
        getattr(catalog, name)(value)


@pytest.mark.parametrize("name", dir(catalog))
def test_expansion_holds_and_is_tight(name):
    f = getattr(catalog, name)()
    E = f.asymptotics(order=2, n0=20, prec=120)
    assert (E.valid_from, E.assumptions) == (20, ())
    assert not E.terms[0].coefficient.contains_zero()
    shares = expansion_shares(E._data, f._exact, [*range(20, 80), 1000, 1001, 3000, 3001])
    assert E.error is None or 0.8 < max(shares) <= 1
