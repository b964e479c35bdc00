"""Binomial sums, harmonic sums and walks, whose generating functions are transcendental."""

from typing import Any

from sage.rings.integer_ring import ZZ
from sage.rings.polynomial.polynomial_ring import polygen

from .. import limits
from ..reading.numbers import read_integer
from ..sequence import PRecursiveSequence


def apery() -> PRecursiveSequence:
    r"""
    Return Apéry's numbers for ``zeta(3)``, ``sum_k binomial(n, k)^2*binomial(n + k, k)^2`` (OEIS A005259).

    EXAMPLES::

        sage: from sage_dfasy import catalog
        sage: catalog.apery()[:6]
        [1, 5, 73, 1445, 33001, 819005]
    """
    return PRecursiveSequence("n^3*a(n) = (2*n-1)*(17*n^2-17*n+5)*a(n-1) - (n-1)^3*a(n-2)", [1, 5])


def apery_zeta2() -> PRecursiveSequence:
    r"""
    Return Apéry's numbers for ``zeta(2)``, ``sum_k binomial(n, k)^2*binomial(n + k, k)`` (OEIS A005258).

    EXAMPLES::

        sage: from sage_dfasy import catalog
        sage: catalog.apery_zeta2()[:6]
        [1, 3, 19, 147, 1251, 11253]
    """
    return PRecursiveSequence("n^2*a(n) = (11*n^2-11*n+3)*a(n-1) + (n-1)^2*a(n-2)", [1, 3])


def franel() -> PRecursiveSequence:
    r"""
    Return the Franel numbers, ``sum_k binomial(n, k)^3`` (OEIS A000172).

    EXAMPLES::

        sage: from sage_dfasy import catalog
        sage: catalog.franel()[:7]
        [1, 2, 10, 56, 346, 2252, 15184]
    """
    return PRecursiveSequence("n^2*a(n) = (7*n^2-7*n+2)*a(n-1) + 8*(n-1)^2*a(n-2)", [1, 2])


def domb() -> PRecursiveSequence:
    r"""
    Return the Domb numbers, ``sum_k binomial(n, k)^2*binomial(2*k, k)*binomial(2*n - 2*k, n - k)`` (OEIS A002895).

    EXAMPLES::

        sage: from sage_dfasy import catalog
        sage: catalog.domb()[:6]
        [1, 4, 28, 256, 2716, 31504]
    """
    return PRecursiveSequence("n^3*a(n) = 2*(2*n-1)*(5*n^2-5*n+2)*a(n-1) - 64*(n-1)^3*a(n-2)", [1, 4])


def almkvist_zudilin() -> PRecursiveSequence:
    r"""
    Return the Almkvist-Zudilin numbers (OEIS A125143).

    They are ``sum_k (-3)^(n - 3*k)*binomial(n, 3*k)*binomial(n + k, k)*(3*k)!/k!^3``.

    EXAMPLES::

        sage: from sage_dfasy import catalog
        sage: catalog.almkvist_zudilin()[:7]
        [1, -3, 9, -3, -279, 2997, -19431]
    """
    return PRecursiveSequence("n^3*a(n) = -(2*n-1)*(7*n^2-7*n+3)*a(n-1) - 81*(n-1)^3*a(n-2)", [1, -3])


def baxter() -> PRecursiveSequence:
    r"""
    Return the numbers of Baxter permutations (OEIS A001181).

    For ``n > 0`` they are ``2/(n*(n + 1)^2)*sum_k binomial(n + 1, k - 1)*binomial(n + 1, k)*binomial(n + 1, k + 1)``.

    EXAMPLES::

        sage: from sage_dfasy import catalog
        sage: catalog.baxter()[:8]
        [1, 1, 2, 6, 22, 92, 422, 2074]
    """
    return PRecursiveSequence("(n+2)*(n+3)*a(n) = (7*n^2+7*n-2)*a(n-1) + 8*(n-1)*(n-2)*a(n-2)", [1, 1])


def cubic_lattice_returns() -> PRecursiveSequence:
    r"""
    Return the numbers of walks of ``2*n`` unit steps in ``ZZ^3`` that end where they start (OEIS A002896).

    EXAMPLES::

        sage: from sage_dfasy import catalog
        sage: catalog.cubic_lattice_returns()[:6]
        [1, 6, 90, 1860, 44730, 1172556]
    """
    recurrence = "n^3*a(n) = 2*(2*n-1)*(10*n^2-10*n+3)*a(n-1) - 36*(n-1)*(2*n-1)*(2*n-3)*a(n-2)"
    return PRecursiveSequence(recurrence, [1, 6])


def harmonic(s: Any = 1) -> PRecursiveSequence:
    r"""
    Return the harmonic numbers, ``1 + 1/2^s + ... + 1/n^s`` (OEIS A001008 over A002805 for ``s = 1``).

    INPUT:

    - ``s`` -- a positive integer (default: 1)

    EXAMPLES::

        sage: from sage_dfasy import catalog
        sage: catalog.harmonic()[:6]
        [0, 1, 3/2, 11/6, 25/12, 137/60]
    """
    s = read_integer(s, "s", 1, limits.DEGREE)
    n = polygen(ZZ, "n")
    return PRecursiveSequence([(n + 1) ** s, -((n + 1) ** s) - (n + 2) ** s, (n + 2) ** s], [0, 1])


def quicksort() -> PRecursiveSequence:
    r"""
    Return the mean numbers of comparisons that quicksort makes on ``n`` keys, ``2*(n + 1)*H(n) - 4*n``.

    Here ``H(n)`` is the harmonic number, and partitioning ``n`` keys takes ``n - 1`` comparisons.

    EXAMPLES::

        sage: from sage_dfasy import catalog
        sage: catalog.quicksort()[:6]
        [0, 0, 1, 8/3, 29/6, 37/5]
    """
    return PRecursiveSequence("n*a(n) = (n+1)*a(n-1) + 2*(n-1)", [0])
