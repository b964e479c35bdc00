"""Trees and paths, whose generating functions are algebraic."""

from math import prod
from typing import Any

from sage.rings.integer_ring import ZZ
from sage.rings.polynomial.polynomial_ring import polygen

from .. import limits
from ..reading.numbers import read_integer
from ..sequence import PRecursiveSequence


def catalan() -> PRecursiveSequence:
    r"""
    Return the Catalan numbers, ``binomial(2*n, n)/(n + 1)`` (OEIS A000108).

    EXAMPLES::

        sage: from sage_dfasy import catalog
        sage: catalog.catalan()[:8]
        [1, 1, 2, 5, 14, 42, 132, 429]
    """
    return PRecursiveSequence("(n+2)*a(n+1) = (4*n+2)*a(n)", [1])


def fuss_catalan(m: Any = 3) -> PRecursiveSequence:
    r"""
    Return the Fuss-Catalan numbers, ``binomial(m*n, n)/((m - 1)*n + 1)`` (OEIS A001764 for ``m = 3``).

    They count the ``m``-ary trees with ``n`` internal nodes.

    INPUT:

    - ``m`` -- a positive integer (default: 3)

    EXAMPLES::

        sage: from sage_dfasy import catalog
        sage: catalog.fuss_catalan(3)[:8]
        [1, 1, 3, 12, 55, 273, 1428, 7752]
    """
    m = read_integer(m, "m", 1, limits.DEGREE)
    n = polygen(ZZ, "n")
    above = prod(m * n + k for k in range(1, m + 1))
    below = (n + 1) * prod((m - 1) * n + k for k in range(2, m + 1))
    return PRecursiveSequence([-above, below], [1])


def central_binomial() -> PRecursiveSequence:
    r"""
    Return the central binomial coefficients, ``binomial(2*n, n)`` (OEIS A000984).

    EXAMPLES::

        sage: from sage_dfasy import catalog
        sage: catalog.central_binomial()[:8]
        [1, 2, 6, 20, 70, 252, 924, 3432]
    """
    return PRecursiveSequence("(n+1)*a(n+1) = (4*n+2)*a(n)", [1])


def central_trinomial() -> PRecursiveSequence:
    r"""
    Return the central trinomial coefficients, ``[x^n] (1 + x + x^2)^n`` (OEIS A002426).

    EXAMPLES::

        sage: from sage_dfasy import catalog
        sage: catalog.central_trinomial()[:8]
        [1, 1, 3, 7, 19, 51, 141, 393]
    """
    return PRecursiveSequence("n*a(n) = (2*n-1)*a(n-1) + 3*(n-1)*a(n-2)", [1, 1])


def dyck_paths() -> PRecursiveSequence:
    r"""
    Return the numbers of paths from 0 to 0 with ``n`` steps 1 or -1 that stay nonnegative (OEIS A126120).

    EXAMPLES::

        sage: from sage_dfasy import catalog
        sage: catalog.dyck_paths()[:10]
        [1, 0, 1, 0, 2, 0, 5, 0, 14, 0]
    """
    return PRecursiveSequence("(n+2)*a(n) = 4*(n-1)*a(n-2)", [1, 0])


def motzkin() -> PRecursiveSequence:
    r"""
    Return the Motzkin numbers: paths from 0 to 0 with ``n`` steps 1, 0 or -1 that stay nonnegative (OEIS A001006).

    EXAMPLES::

        sage: from sage_dfasy import catalog
        sage: catalog.motzkin()[:8]
        [1, 1, 2, 4, 9, 21, 51, 127]
    """
    return PRecursiveSequence("(n+2)*a(n) = (2*n+1)*a(n-1) + 3*(n-1)*a(n-2)", [1, 1])


def riordan() -> PRecursiveSequence:
    r"""
    Return the Riordan numbers: Motzkin paths of length ``n`` without a level step at height 0 (OEIS A005043).

    EXAMPLES::

        sage: from sage_dfasy import catalog
        sage: catalog.riordan()[:9]
        [1, 0, 1, 1, 3, 6, 15, 36, 91]
    """
    return PRecursiveSequence("(n+1)*a(n) = (n-1)*(2*a(n-1) + 3*a(n-2))", [1, 0])


def fine() -> PRecursiveSequence:
    r"""
    Return Fine's numbers, ``[z^n] (1 - sqrt(1 - 4*z))/(3 - sqrt(1 - 4*z))`` (OEIS A000957).

    EXAMPLES::

        sage: from sage_dfasy import catalog
        sage: catalog.fine()[:9]
        [0, 1, 0, 1, 2, 6, 18, 57, 186]
    """
    return PRecursiveSequence("2*n*a(n) = (7*n-12)*a(n-1) + (4*n-6)*a(n-2) for n >= 3", [0, 1, 0])


def schroeder() -> PRecursiveSequence:
    r"""
    Return the large Schröder numbers, ``[z^n] (1 - z - sqrt(1 - 6*z + z^2))/(2*z)`` (OEIS A006318).

    EXAMPLES::

        sage: from sage_dfasy import catalog
        sage: catalog.schroeder()[:8]
        [1, 2, 6, 22, 90, 394, 1806, 8558]
    """
    return PRecursiveSequence("(n+1)*a(n) = 3*(2*n-1)*a(n-1) - (n-2)*a(n-2)", [1, 2])


def little_schroeder() -> PRecursiveSequence:
    r"""
    Return the little Schröder numbers, ``[z^n] (1 + z - sqrt(1 - 6*z + z^2))/(4*z)`` (OEIS A001003).

    EXAMPLES::

        sage: from sage_dfasy import catalog
        sage: catalog.little_schroeder()[:8]
        [1, 1, 3, 11, 45, 197, 903, 4279]
    """
    return PRecursiveSequence("(n+1)*a(n) = 3*(2*n-1)*a(n-1) - (n-2)*a(n-2)", [1, 1])


def delannoy() -> PRecursiveSequence:
    r"""
    Return the central Delannoy numbers, ``sum_k binomial(n, k)*binomial(n + k, k)`` (OEIS A001850).

    EXAMPLES::

        sage: from sage_dfasy import catalog
        sage: catalog.delannoy()[:8]
        [1, 3, 13, 63, 321, 1683, 8989, 48639]
    """
    return PRecursiveSequence("n*a(n) = 3*(2*n-1)*a(n-1) - (n-1)*a(n-2)", [1, 3])


def secondary_structures() -> PRecursiveSequence:
    r"""
    Return the numbers of secondary structures of RNA: Motzkin paths of length ``n`` without a peak (OEIS A004148).

    EXAMPLES::

        sage: from sage_dfasy import catalog
        sage: catalog.secondary_structures()[:10]
        [1, 1, 1, 2, 4, 8, 17, 37, 82, 185]
    """
    recurrence = "(n+2)*a(n) = (2*n+1)*a(n-1) + (n-1)*a(n-2) + (2*n-5)*a(n-3) - (n-4)*a(n-4)"
    return PRecursiveSequence(recurrence, [1, 1, 1, 2])


def kreweras() -> PRecursiveSequence:
    r"""
    Return the numbers of Kreweras's excursions (OEIS A006335).

    They go from the origin to itself in the quarter plane, by ``3*n`` steps west, south or north-east.

    EXAMPLES::

        sage: from sage_dfasy import catalog
        sage: catalog.kreweras()[:7]
        [1, 2, 16, 192, 2816, 46592, 835584]
    """
    return PRecursiveSequence("(n+2)*(2*n+3)*a(n+1) = 6*(3*n+1)*(3*n+2)*a(n)", [1])


def gessel() -> PRecursiveSequence:
    r"""
    Return the numbers of Gessel's excursions (OEIS A135404).

    They go from the origin to itself in the quarter plane, by ``2*n`` steps east, west, north-east or south-west.

    EXAMPLES::

        sage: from sage_dfasy import catalog
        sage: catalog.gessel()[:7]
        [1, 2, 11, 85, 782, 8004, 88044]
    """
    return PRecursiveSequence("(n+2)*(3*n+5)*a(n+1) = 4*(2*n+1)*(6*n+5)*a(n)", [1])
