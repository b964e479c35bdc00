"""Stirling's form of an expansion, made sharp by expanding its sequence further."""

from __future__ import annotations

from functools import partial

from ..operators.terms import ExactSequence
from ..series import stirling
from ..series.expansions import BoundedExpansion, Source
from .driver import Analysis
from .multiples import Multiple, scaled


def refined(source: Source | None, order: int, start: int, prec: int) -> BoundedExpansion | None:
    """
    Expand a sequence again, if it is at hand.

    EXAMPLES::

        sage: from sage_dfasy import catalog
        sage: from sage_dfasy.analysis.stirling import refined
        sage: len(refined(catalog.catalan()._exact, 5, 10, 53).terms), refined(None, 5, 10, 53)
        (5, None)
    """
    if isinstance(source, Multiple):
        return scaled(Analysis(source.sequence).expand(order, start, prec), source.factor)
    return Analysis(source).expand(order, start, prec) if isinstance(source, ExactSequence) else None


def stirling_form(expansion: BoundedExpansion, order: int | None = None) -> BoundedExpansion:
    """
    Return the expansion with ``(n/e)^n`` in place of ``n!``. Without factorials, it is the same object.

    EXAMPLES::

        sage: from sage_dfasy import PRecursiveSequence
        sage: from sage_dfasy.analysis.stirling import stirling_form
        sage: factorial = PRecursiveSequence('a(n+1) = (n+1)*a(n)', [1])._analysis.expand(2, 1, 53)
        sage: [term.growth.power.rational for term in stirling_form(factorial, 2).terms]
        [1/2, -1/2]
    """
    return stirling.stirling_form(expansion, order, partial(refined, expansion.source))


def without_factorials(expansion: BoundedExpansion) -> BoundedExpansion:
    """
    Return Stirling's form, with no term below its error, as an ``AsymptoticRing`` needs it.

    EXAMPLES::

        sage: from sage_dfasy import catalog
        sage: from sage_dfasy.analysis.stirling import without_factorials
        sage: form = without_factorials(catalog.involutions()._analysis.expand(1, 10, 53))
        sage: [(term.growth.stirling, term.growth.power.rational) for term in form.terms]
        [(True, 0), (True, -1/2)]
    """
    return stirling.absorbed(stirling_form(expansion))
