"""Warnings about an expansion that is true, but says less than it seems to."""

from __future__ import annotations

from ..arithmetic.balls import Bounds, log2, magnitude
from ..errors import warn
from ..series.expansions import BoundedExpansion

_LATEST = 10**12


def warn_if_too_early(expansion: BoundedExpansion, order: int) -> None:
    """
    Warn if the bound exceeds the leading term at the first index, as do the corrections that the order asks for.

    EXAMPLES::

        sage: from sage_dfasy import catalog
        sage: from sage_dfasy.analysis.advice import warn_if_too_early
        sage: warn_if_too_early(catalog.apery()._analysis.expand(30, 1, 53), 30)
        doctest:...: order 30 is too high for n = 1: the error bound exceeds the leading term until about n = ...
    """
    terms, start = [term for term in expansion.terms if not term.coefficient.contains_zero()], expansion.valid_from
    if order < 2 or not terms or terms[0] is not expansion.terms[0] or not 0 < start < _LATEST:
        return
    count = 1
    while count < len(terms) and not terms[count].growth.compare(terms[0].growth):
        count += 1

    def size(n: int, part: slice) -> float:
        return log2(sum((magnitude(t.coefficient * t.growth(n, 53)) for t in terms[part]), Bounds.zero()))

    def is_swamped(n: int) -> bool:
        return log2(expansion.bound(n)) > size(n, slice(count))

    if not is_swamped(start):
        return
    terms = [term for term in terms if not term.growth.compare_scale(terms[0].growth)]
    if size(start, slice(count, None)) <= size(start, slice(count)):
        return
    n = start
    while n < _LATEST and is_swamped(n):
        n += n // 8 + 1
    warn(
        f"order {order} is too high for n = {start}: the error bound exceeds the leading term until about n = {n}; "
        "lower the order, or raise n0"
    )
