"""
The examples of R. Dong, S. Melczer and M. Mezzarobba, *Computing Error Bounds for Asymptotic Expansions of Regular
P-Recursive Sequences*.
"""

from typing import Any

from sage.rings.integer_ring import ZZ
from sage.rings.polynomial.polynomial_ring import polygen

from ..reading.numbers import read_number
from ..sequence import PRecursiveSequence


def quarter_plane_walks() -> PRecursiveSequence:
    r"""
    Return the numbers of walks in the quarter plane (OEIS A005566).

    They start at the origin, and take ``n`` unit steps north, south, east or west.

    EXAMPLES::

        sage: from sage_dfasy import catalog
        sage: catalog.quarter_plane_walks()[:9]
        [1, 2, 6, 18, 60, 200, 700, 2450, 8820]
    """
    return PRecursiveSequence("(n+4)*(n+3)*a(n+2) = 4*(2*n+5)*a(n+1) + 16*(n+1)*(n+2)*a(n)", [1, 2])


def canham() -> PRecursiveSequence:
    r"""
    Return Yu and Chen's sequence, whose positivity makes the solution of Canham's model unique in genus one.

    It is ``[z^n] (2*V'*A - 3*V*A')``, where, with ``q = 1 - 6*z + z^2`` and ``w = 4*z/(1 - z)^2``, ::

        A = 4*(1 - z^2)/q^2 * 2F1(-1/2, -1/2; 1; w),    V = 2*(1 - z)^3/q^3 * 2F1(-3/2, -3/2; 1; w)

    EXAMPLES::

        sage: from sage_dfasy import catalog
        sage: catalog.canham()[:5]
        [72, 1932, 31248, 790101/2, 17208645/4]
    """
    n = polygen(ZZ, "n")
    coefficients = [  # the factors, and the rest from its highest power down
        (-((n + 6) ** 2) * (n + 7) * (n + 8), [12232, 298144, 2412586, 6469077]),
        (n + 8, [183480, 7655560, 131977142, 1202876299, 6112196895, 16418149668, 18219511026]),
        (-(n + 8), [941864, 38326904, 644300514, 5727711699, 28407144241, 74557779538, 80949464718]),
        (1, [1993816, 97303624, 2021855198, 23184921987, 158457515673, 645518710454, 1451619424860, 1390493835900]),
        (-1, [1993816, 98090344, 2054897438, 23758375953, 163720428321, 672459054524, 1524577250976, 1472211879228]),
        (n + 6, [941864, 40789672, 730497394, 6921881565, 36590122947, 102300885158, 118218544398]),
        (-(n + 6), [183480, 7756760, 135519142, 1252328453, 6456460129, 17612930492, 19872693550]),
        ((n + 6) * (n + 7) * (n + 8) ** 2, [12232, 215600, 1256970, 2435511]),
    ]
    recurrence = [factors * n.parent()(rest[::-1]) for factors, rest in coefficients]
    return PRecursiveSequence(recurrence, [72, 1932, 31248, "790101/2", "17208645/4", "338898609/8", "1551478257/4"])


def diagonal(c: Any = 27) -> PRecursiveSequence:
    r"""
    Return the coefficients of ``(w*x*y*z)^n`` in ``1/(1 - w - x - y - z + c*w*x*y*z)``.

    At ``c = 27`` they are :func:`almkvist_zudilin`, given by an equation with a singular point at ``1/81``, where their
    generating function is analytic.

    INPUT:

    - ``c`` -- a rational or algebraic number (default: 27)

    EXAMPLES::

        sage: from sage_dfasy import catalog
        sage: catalog.diagonal(26)[:5]
        [1, -2, 76, 5704, 489736]
    """
    c = read_number(c, "c")
    z = polygen(c.parent(), "z")
    u = c * z
    q3 = z**2 * ((u + 1) ** 4 - 256 * z) * (3 * u - 1) ** 2
    q2 = 3 * z * (3 * u - 1) * (6 * u**5 + 15 * u**4 + 8 * u**3 - 6 * u**2 - 6 * u - 1 - 384 * z * (u - 1))
    q1 = (u + 1) * (63 * u**5 - 3 * u**4 - 66 * u**3 + 18 * u**2 + 19 * u + 1 + 48 * z * (15 * u - 17))
    q0 = c * (9 * u**5 - 3 * u**4 - 6 * u**3 + 18 * u**2 + 13 * u + 1) - 24 * (15 * u**2 + 16 * u + 1)
    return PRecursiveSequence.from_ode([q0, q1, q2, q3], [1])


def complex_exponents() -> PRecursiveSequence:
    r"""
    Return the Taylor coefficients of the solution ``1 + 2*z + ...`` of ``(z - 2)^2*f'' + z*(z - 2)*f' + f = 0``.

    They oscillate in ``log(n)``.

    EXAMPLES::

        sage: from sage_dfasy import catalog
        sage: catalog.complex_exponents()[:5]
        [1, 2, -1/8, 1/24, -3/128]
    """
    return PRecursiveSequence.from_ode("(z-2)^2*f'' + z*(z-2)*f' + f = 0", [1, 2])


def hidden_singularity() -> PRecursiveSequence:
    r"""
    Return ``1/(2^n*(n + 1))``, as the recessive solution of a recurrence of Kauers and Pillwein.

    The other solutions have a nonzero limit.

    EXAMPLES::

        sage: from sage_dfasy import catalog
        sage: catalog.hidden_singularity()[:6]
        [1, 1/4, 1/12, 1/32, 1/80, 1/192]
    """
    return PRecursiveSequence("2*(n+3)^2*a(n+2) = (n+2)*(3*n+11)*a(n+1) - (n+1)*(n+4)*a(n)", [1, "1/4"])
