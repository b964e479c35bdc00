"""Expansions as lists of symbolic terms, in the shape of ore_algebra's ``output="list"``."""

from __future__ import annotations

from typing import TYPE_CHECKING, Any

from sage.functions.log import exp, log
from sage.functions.other import factorial
from sage.rings.integer_ring import ZZ
from sage.rings.qqbar import QQbar
from sage.symbolic.ring import SR

from ..arithmetic.algebraic import Algebraic
from ..arithmetic.balls import Ball, complex_balls, magnitude
from ..arithmetic.comparisons import compare_moduli
from ..series.expansions import BoundedExpansion

if TYPE_CHECKING:
    from ..series.growth import Growth


def _expression(coefficient: Ball, growth: Growth, index: Any) -> Any:
    """Write a term without its factor ``base^n``."""
    value = SR(coefficient) * index ** SR(growth.power.to_sage()) * log(index) ** growth.log
    for scale, order in growth.stretch:
        value *= exp(SR(scale.to_sage()) * index**order)
    return value * factorial(index) ** growth.factorial


def term_lists(expansion: BoundedExpansion, name: str) -> tuple[Any, list[tuple[Any, list[Any]]]]:
    """
    Return ``(N0, [(rho, terms), ...])`` such that the sum of all ``rho^-n * term`` encloses ``a(n)`` for ``n >= N0``.

    Each list of terms ends with its share of the error, which may be zero.
    """
    index, balls, error = SR.symbol(name), complex_balls(max(expansion.prec, 53)), expansion.error
    groups: list[tuple[Algebraic, list[Any]]] = []
    for term in expansion.terms:
        base = term.growth.base
        if not any(known == base for known, _ in groups):
            groups.append((base, []))
        terms = next(terms for known, terms in groups if known == base)
        terms.append(_expression(balls(term.coefficient), term.growth, index))
    carriers = [] if error is None else [terms for base, terms in groups if not compare_moduli(base, error.growth.base)]
    if error is not None and not carriers:
        carriers = [[]]
        groups.append((error.growth.base, carriers[0]))
    for _, terms in groups:
        if error is not None and any(terms is carrier for carrier in carriers):
            # A square around zero holds the disk of the error, whatever the phase of the base.
            share = balls.zero().add_error(magnitude(error.constant / len(carriers)))
            terms.append(_expression(share, error.growth, index))
        else:
            terms.append(SR.zero())
    return ZZ(expansion.valid_from), [(QQbar(base.inverse().to_sage()), terms) for base, terms in groups]
