"""Permutations and other labelled structures, which grow like a power of ``n!``."""

from ..sequence import PRecursiveSequence


def factorial() -> PRecursiveSequence:
    r"""
    Return the factorials, ``n!`` (OEIS A000142).

    EXAMPLES::

        sage: from sage_dfasy import catalog
        sage: catalog.factorial()[:8]
        [1, 1, 2, 6, 24, 120, 720, 5040]
    """
    return PRecursiveSequence("a(n) = n*a(n-1)", [1])


def double_factorial() -> PRecursiveSequence:
    r"""
    Return the double factorials, ``n*(n - 2)*(n - 4)*...`` (OEIS A006882).

    EXAMPLES::

        sage: from sage_dfasy import catalog
        sage: catalog.double_factorial()[:9]
        [1, 1, 2, 3, 8, 15, 48, 105, 384]
    """
    return PRecursiveSequence("a(n) = n*a(n-2)", [1, 1])


def derangements() -> PRecursiveSequence:
    r"""
    Return the numbers of permutations of ``n`` elements without a fixed point (OEIS A000166).

    EXAMPLES::

        sage: from sage_dfasy import catalog
        sage: catalog.derangements()[:8]
        [1, 0, 1, 2, 9, 44, 265, 1854]
    """
    return PRecursiveSequence("a(n) = (n-1)*(a(n-1) + a(n-2))", [1, 0])


def arrangements() -> PRecursiveSequence:
    r"""
    Return the numbers of lists of distinct elements of an ``n``-set, ``sum_k n!/k!`` (OEIS A000522).

    EXAMPLES::

        sage: from sage_dfasy import catalog
        sage: catalog.arrangements()[:8]
        [1, 2, 5, 16, 65, 326, 1957, 13700]
    """
    return PRecursiveSequence("a(n) = n*a(n-1) + 1", [1])


def involutions() -> PRecursiveSequence:
    r"""
    Return the numbers of permutations of ``n`` elements whose square is the identity (OEIS A000085).

    EXAMPLES::

        sage: from sage_dfasy import catalog
        sage: catalog.involutions()[:9]
        [1, 1, 2, 4, 10, 26, 76, 232, 764]
    """
    return PRecursiveSequence("a(n) = a(n-1) + (n-1)*a(n-2)", [1, 1])


def cube_roots_of_identity() -> PRecursiveSequence:
    r"""
    Return the numbers of permutations of ``n`` elements whose cube is the identity (OEIS A001470).

    EXAMPLES::

        sage: from sage_dfasy import catalog
        sage: catalog.cube_roots_of_identity()[:9]
        [1, 1, 1, 3, 9, 21, 81, 351, 1233]
    """
    return PRecursiveSequence("a(n) = a(n-1) + (n-1)*(n-2)*a(n-3)", [1, 1, 1])


def total_cycles() -> PRecursiveSequence:
    r"""
    Return the numbers of cycles in all permutations of ``n`` elements, ``n!*(1 + ... + 1/n)`` (OEIS A000254).

    EXAMPLES::

        sage: from sage_dfasy import catalog
        sage: catalog.total_cycles()[:8]
        [0, 1, 3, 11, 50, 274, 1764, 13068]
    """
    return PRecursiveSequence("a(n) = (2*n-1)*a(n-1) - (n-1)^2*a(n-2)", [0, 1])


def menage() -> PRecursiveSequence:
    r"""
    Return the ménage numbers (OEIS A000179).

    They count the permutations ``p`` of ``ZZ/n`` in which ``p(i)`` is never ``i`` or ``i + 1``, except that ``a(1) =
    -1``, as in Touchard's formula.

    EXAMPLES::

        sage: from sage_dfasy import catalog
        sage: catalog.menage()[:9]
        [1, -1, 0, 1, 2, 13, 80, 579, 4738]
    """
    return PRecursiveSequence("(n-2)*a(n) = n*(n-2)*a(n-1) + n*a(n-2) - 4*(-1)^n for n >= 3", [1, -1, 0])


def hertzsprung() -> PRecursiveSequence:
    r"""
    Return the numbers of permutations of ``1, ..., n`` in which no neighbours differ by 1 (OEIS A002464).

    EXAMPLES::

        sage: from sage_dfasy import catalog
        sage: catalog.hertzsprung()[:9]
        [1, 1, 0, 0, 2, 14, 90, 646, 5242]
    """
    return PRecursiveSequence("a(n) = (n+1)*a(n-1) - (n-2)*a(n-2) - (n-5)*a(n-3) + (n-3)*a(n-4)", [1, 1, 0, 0])


def two_regular_graphs() -> PRecursiveSequence:
    r"""
    Return the numbers of graphs on ``n`` labelled vertices that all have degree 2 (OEIS A001205).

    EXAMPLES::

        sage: from sage_dfasy import catalog
        sage: catalog.two_regular_graphs()[:9]
        [1, 0, 0, 1, 3, 12, 70, 465, 3507]
    """
    return PRecursiveSequence("2*a(n) = 2*(n-1)*a(n-1) + (n-1)*(n-2)*a(n-3)", [1, 0, 0])


def partial_permutations() -> PRecursiveSequence:
    r"""
    Return the numbers of partial permutations, ``sum_k binomial(n, k)^2*k!`` (OEIS A002720).

    EXAMPLES::

        sage: from sage_dfasy import catalog
        sage: catalog.partial_permutations()[:7]
        [1, 2, 7, 34, 209, 1546, 13327]
    """
    return PRecursiveSequence("a(n) = 2*n*a(n-1) - (n-1)^2*a(n-2)", [1, 2])


def fragmented_permutations() -> PRecursiveSequence:
    r"""
    Return the numbers of partitions of an ``n``-set into lists, ``n!*[z^n] exp(z/(1 - z))`` (OEIS A000262).

    EXAMPLES::

        sage: from sage_dfasy import catalog
        sage: catalog.fragmented_permutations()[:7]
        [1, 1, 3, 13, 73, 501, 4051]
    """
    return PRecursiveSequence("a(n) = (2*n-1)*a(n-1) - (n-1)*(n-2)*a(n-2)", [1, 1])


def sets_of_pointed_lists() -> PRecursiveSequence:
    r"""
    Return the numbers of partitions of an ``n``-set into lists with one marked element each (OEIS A082579).

    They are ``n!*[z^n] exp(z/(1 - z)^2)``.

    EXAMPLES::

        sage: from sage_dfasy import catalog
        sage: catalog.sets_of_pointed_lists()[:7]
        [1, 1, 5, 31, 241, 2261, 24781]
    """
    recurrence = "a(n+1) = (3*n+1)*a(n) - n*(3*n-4)*a(n-1) + n*(n-1)*(n-2)*a(n-2)"
    return PRecursiveSequence(recurrence, [1, 1, 5])
