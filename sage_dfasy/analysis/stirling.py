"""Stirling's form of an expansion, made sharp by expanding its sequence further."""

from __future__ import annotations

from functools import partial

from ..operators.terms import ExactSequence
from ..series import stirling
from ..series.expansions import BoundedExpansion, Source
from .driver import Analysis


def refined(source: Source | None, order: int, start: int, prec: int) -> BoundedExpansion | None:
    """Expand a sequence again, if it is at hand."""
    return Analysis(source).expand(order, start, prec) if isinstance(source, ExactSequence) else None


def stirling_form(expansion: BoundedExpansion, order: int | None = None) -> BoundedExpansion:
    """Return the expansion with ``(n/e)^n`` in place of ``n!``. Without factorials, it is the same object."""
    return stirling.stirling_form(expansion, order, partial(refined, expansion.source))


def without_factorials(expansion: BoundedExpansion) -> BoundedExpansion:
    """Return Stirling's form, with no term below its error, as an ``AsymptoticRing`` needs it."""
    return stirling.absorbed(stirling_form(expansion))
