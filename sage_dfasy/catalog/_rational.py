"""Sequences with a rational generating function."""

from ..sequence import PRecursiveSequence


def fibonacci() -> PRecursiveSequence:
    r"""
    Return the Fibonacci numbers, ``[z^n] z/(1 - z - z^2)`` (OEIS A000045).

    EXAMPLES::

        sage: from sage_dfasy import catalog
        sage: catalog.fibonacci()[:10]
        [0, 1, 1, 2, 3, 5, 8, 13, 21, 34]
    """
    return PRecursiveSequence("a(n) = a(n-1) + a(n-2)", [0, 1])


def lucas() -> PRecursiveSequence:
    r"""
    Return the Lucas numbers, ``[z^n] (2 - z)/(1 - z - z^2)`` (OEIS A000032).

    EXAMPLES::

        sage: from sage_dfasy import catalog
        sage: catalog.lucas()[:10]
        [2, 1, 3, 4, 7, 11, 18, 29, 47, 76]
    """
    return PRecursiveSequence("a(n) = a(n-1) + a(n-2)", [2, 1])


def golden_conjugate_powers() -> PRecursiveSequence:
    r"""
    Return the powers of ``(1 - sqrt(5))/2``, as the recessive solution of Fibonacci's recurrence.

    EXAMPLES::

        sage: from sage_dfasy import catalog
        sage: catalog.golden_conjugate_powers()[:3]
        [1, -0.618033988749895?, 0.3819660112501051?]
    """
    return PRecursiveSequence("a(n) = a(n-1) + a(n-2)", [1, "(1 - sqrt(5))/2"])


def pell() -> PRecursiveSequence:
    r"""
    Return the Pell numbers, ``[z^n] z/(1 - 2*z - z^2)`` (OEIS A000129).

    EXAMPLES::

        sage: from sage_dfasy import catalog
        sage: catalog.pell()[:10]
        [0, 1, 2, 5, 12, 29, 70, 169, 408, 985]
    """
    return PRecursiveSequence("a(n) = 2*a(n-1) + a(n-2)", [0, 1])


def tribonacci() -> PRecursiveSequence:
    r"""
    Return the tribonacci numbers, ``[z^n] z^2/(1 - z - z^2 - z^3)`` (OEIS A000073).

    EXAMPLES::

        sage: from sage_dfasy import catalog
        sage: catalog.tribonacci()[:10]
        [0, 0, 1, 1, 2, 4, 7, 13, 24, 44]
    """
    return PRecursiveSequence("a(n) = a(n-1) + a(n-2) + a(n-3)", [0, 0, 1])


def perrin() -> PRecursiveSequence:
    r"""
    Return the Perrin numbers: the sums of the ``n``-th powers of the roots of ``x^3 - x - 1`` (OEIS A001608).

    EXAMPLES::

        sage: from sage_dfasy import catalog
        sage: catalog.perrin()[:10]
        [3, 0, 2, 3, 2, 5, 5, 7, 10, 12]
    """
    return PRecursiveSequence("a(n) = a(n-2) + a(n-3)", [3, 0, 2])


def alcuin() -> PRecursiveSequence:
    r"""
    Return Alcuin's sequence, which counts triangles with integer sides and perimeter ``n`` (OEIS A005044).

    EXAMPLES::

        sage: from sage_dfasy import catalog
        sage: catalog.alcuin()[:14]
        [0, 0, 0, 1, 0, 1, 1, 2, 1, 3, 2, 4, 3, 5]
    """
    recurrence = "a(n) = a(n-2) + a(n-3) + a(n-4) - a(n-5) - a(n-6) - a(n-7) + a(n-9)"
    return PRecursiveSequence(recurrence, [0, 0, 0, 1, 0, 1, 1, 2, 1])
