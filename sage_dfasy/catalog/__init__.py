r"""
Classical sequences. Each function returns a new :class:`PRecursiveSequence`, with the indices of its OEIS entry.

``dir(catalog)`` lists them, and every parameter has a default. Here are some of each kind:

==================================  ==============================================================================
Rational series                     ``fibonacci``, ``tribonacci``, ``alcuin``, ``chebyshev``
Algebraic series                    ``catalan``, ``motzkin``, ``schroeder``, ``fuss_catalan``, ``kreweras``
Binomial sums and walks             ``apery``, ``franel``, ``domb``, ``baxter``, ``quarter_plane_walks``
Logarithms                          ``harmonic``, ``quicksort``, ``total_cycles``, ``canham``
Irrational or complex powers of n   ``binomial_series``, ``complex_exponents``
Oscillation                         ``legendre``, ``almkvist_zudilin``, ``laguerre``, ``hermite``
Terms that vanish periodically      ``dyck_paths``, ``bessel_j0``, ``airy``
Recessive solutions                 ``hidden_singularity``, ``diagonal``, ``golden_conjugate_powers``
``n!``                              ``factorial``, ``derangements``, ``menage``, ``two_regular_graphs``
Fractional powers of ``n!``         ``double_factorial``, ``involutions``, ``cube_roots_of_identity``
``exp(c*sqrt(n))``                  ``involutions``, ``fragmented_permutations``, ``partial_permutations``
``exp(c*n^(2/3))``                  ``sets_of_pointed_lists``
Entire series                       ``exponential``, ``bessel_j0``, ``airy``
==================================  ==============================================================================

EXAMPLES::

    sage: from sage_dfasy import catalog
    sage: catalog.apery()[:5]
    [1, 5, 73, 1445, 33001]
    sage: catalog.apery().asymptotics().terms[0].power
    -3/2
    sage: dir(catalog)
    ['airy', 'alcuin', 'almkvist_zudilin', 'apery', ..., 'two_regular_graphs']
"""

from ._algebraic import (
    catalan,
    central_binomial,
    central_trinomial,
    delannoy,
    dyck_paths,
    fine,
    fuss_catalan,
    gessel,
    kreweras,
    little_schroeder,
    motzkin,
    riordan,
    schroeder,
    secondary_structures,
)
from ._labelled import (
    arrangements,
    cube_roots_of_identity,
    derangements,
    double_factorial,
    factorial,
    fragmented_permutations,
    hertzsprung,
    involutions,
    menage,
    partial_permutations,
    sets_of_pointed_lists,
    total_cycles,
    two_regular_graphs,
)
from ._paper import canham, complex_exponents, diagonal, hidden_singularity, quarter_plane_walks
from ._rational import alcuin, fibonacci, golden_conjugate_powers, lucas, pell, perrin, tribonacci
from ._special_functions import airy, bessel_j0, binomial_series, chebyshev, exponential, hermite, laguerre, legendre
from ._sums import (
    almkvist_zudilin,
    apery,
    apery_zeta2,
    baxter,
    cubic_lattice_returns,
    domb,
    franel,
    harmonic,
    quicksort,
)

__all__ = [
    "airy",
    "alcuin",
    "almkvist_zudilin",
    "apery",
    "apery_zeta2",
    "arrangements",
    "baxter",
    "bessel_j0",
    "binomial_series",
    "canham",
    "catalan",
    "central_binomial",
    "central_trinomial",
    "chebyshev",
    "complex_exponents",
    "cube_roots_of_identity",
    "cubic_lattice_returns",
    "delannoy",
    "derangements",
    "diagonal",
    "domb",
    "double_factorial",
    "dyck_paths",
    "exponential",
    "factorial",
    "fibonacci",
    "fine",
    "fragmented_permutations",
    "franel",
    "fuss_catalan",
    "gessel",
    "golden_conjugate_powers",
    "harmonic",
    "hermite",
    "hertzsprung",
    "hidden_singularity",
    "involutions",
    "kreweras",
    "laguerre",
    "legendre",
    "little_schroeder",
    "lucas",
    "menage",
    "motzkin",
    "partial_permutations",
    "pell",
    "perrin",
    "quarter_plane_walks",
    "quicksort",
    "riordan",
    "schroeder",
    "secondary_structures",
    "sets_of_pointed_lists",
    "total_cycles",
    "tribonacci",
    "two_regular_graphs",
]


def __dir__() -> list[str]:
    return __all__
