"""Values of orthogonal polynomials, and Taylor coefficients of special functions."""

from typing import Any

from sage.rings.polynomial.polynomial_ring import polygen

from ..reading.numbers import read_number
from ..sequence import PRecursiveSequence


def legendre(x: Any = "1/2") -> PRecursiveSequence:
    r"""
    Return the Legendre polynomials at ``x``, ``[z^n] 1/sqrt(1 - 2*x*z + z^2)``.

    INPUT:

    - ``x`` -- a rational or algebraic number (default: 1/2)

    EXAMPLES::

        sage: from sage_dfasy import catalog
        sage: catalog.legendre(1/2)[:6]
        [1, 1/2, -1/8, -7/16, -37/128, 23/256]
    """
    x = read_number(x, "x")
    n = polygen(x.parent(), "n")
    return PRecursiveSequence([n + 1, -(2 * n + 3) * x, n + 2], [1, x])


def chebyshev(x: Any = "1/3") -> PRecursiveSequence:
    r"""
    Return the Chebyshev polynomials of the first kind at ``x``, ``cos(n*arccos(x))``.

    INPUT:

    - ``x`` -- a rational or algebraic number (default: 1/3)

    EXAMPLES::

        sage: from sage_dfasy import catalog
        sage: catalog.chebyshev(2)[:7]
        [1, 2, 7, 26, 97, 362, 1351]
    """
    x = read_number(x, "x")
    return PRecursiveSequence([1, -2 * x, 1], [1, x])


def hermite(x: Any = 1) -> PRecursiveSequence:
    r"""
    Return the Hermite polynomials at ``x``, ``n!*[z^n] exp(2*x*z - z^2)``.

    INPUT:

    - ``x`` -- a rational or algebraic number (default: 1)

    EXAMPLES::

        sage: from sage_dfasy import catalog
        sage: catalog.hermite(1)[:8]
        [1, 2, 2, -4, -20, -8, 184, 464]
    """
    x = read_number(x, "x")
    n = polygen(x.parent(), "n")
    return PRecursiveSequence([2 * n + 2, -2 * x, 1], [1, 2 * x])


def laguerre(x: Any = 1) -> PRecursiveSequence:
    r"""
    Return the Laguerre polynomials at ``x``, ``sum_k binomial(n, k)*(-x)^k/k!``.

    INPUT:

    - ``x`` -- a rational or algebraic number (default: 1)

    EXAMPLES::

        sage: from sage_dfasy import catalog
        sage: catalog.laguerre(1)[:6]
        [1, 0, -1/2, -2/3, -5/8, -7/15]
    """
    x = read_number(x, "x")
    n = polygen(x.parent(), "n")
    return PRecursiveSequence([n + 1, x - 2 * n - 3, n + 2], [1, 1 - x])


def binomial_series(alpha: Any = "sqrt(2)") -> PRecursiveSequence:
    r"""
    Return the coefficients of ``(1 + z)^alpha``, ``binomial(alpha, n)``.

    INPUT:

    - ``alpha`` -- a rational or algebraic number (default: ``sqrt(2)``)

    EXAMPLES::

        sage: from sage_dfasy import catalog
        sage: catalog.binomial_series(1/2)[:6]
        [1, 1/2, -1/8, 1/16, -5/128, 7/256]
    """
    alpha = read_number(alpha, "alpha")
    return PRecursiveSequence([[-alpha, 1], [1, 1]], [1])


def exponential(x: Any = 1) -> PRecursiveSequence:
    r"""
    Return the coefficients of ``exp(x*z)``, ``x^n/n!``.

    INPUT:

    - ``x`` -- a rational or algebraic number (default: 1)

    EXAMPLES::

        sage: from sage_dfasy import catalog
        sage: catalog.exponential()[:6]
        [1, 1, 1/2, 1/6, 1/24, 1/120]
    """
    return PRecursiveSequence([[-read_number(x, "x")], [1, 1]], [1])


def bessel_j0() -> PRecursiveSequence:
    r"""
    Return the Taylor coefficients of Bessel's function ``J_0(z) = sum_k (-z^2/4)^k/k!^2``.

    EXAMPLES::

        sage: from sage_dfasy import catalog
        sage: catalog.bessel_j0()[:7]
        [1, 0, -1/4, 0, 1/64, 0, -1/2304]
    """
    return PRecursiveSequence("n^2*a(n) = -a(n-2)", [1, 0])


def airy() -> PRecursiveSequence:
    r"""
    Return the Taylor coefficients of the solution of Airy's equation ``f'' = z*f`` with ``f(0) = 1``, ``f'(0) = 0``.

    EXAMPLES::

        sage: from sage_dfasy import catalog
        sage: catalog.airy()[:10]
        [1, 0, 0, 1/6, 0, 0, 1/180, 0, 0, 1/12960]
    """
    return PRecursiveSequence.from_ode("Dz^2 - z", [1, 0])
