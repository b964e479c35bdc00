"""Expansions as lists of symbolic terms, in the shape of ore_algebra's ``output="list"``."""

from __future__ import annotations

from typing import Any

from sage.rings.integer_ring import ZZ
from sage.rings.qqbar import QQbar
from sage.symbolic.ring import SR

from ..arithmetic.algebraic import Algebraic
from ..arithmetic.balls import AnyBall, complex_balls, magnitude
from ..arithmetic.comparisons import compare_moduli
from ..series.expansions import BoundedExpansion
from ..series.growth import Growth
from .formulas import Formula, call, factorial, power, product, symbol
from .symbolic import to_symbolic


def _expression(coefficient: AnyBall, growth: Growth, index: Formula) -> Any:
    """Write a term without its factor ``base^n``."""
    factors = [
        _element(coefficient),
        power(index, _element(growth.power.to_sage())),
        power(call("log", index), growth.log),
    ]
    factors += [call("exp", product([_element(c.to_sage()), power(index, order)])) for c, order in growth.stretch]
    return to_symbolic(product([*factors, power(factorial(index), growth.factorial)]))


def _element(number: Any) -> Formula:
    return Formula("element", value=number)


def term_lists(expansion: BoundedExpansion, name: str) -> tuple[Any, list[tuple[Any, list[Any]]]]:
    """
    Return ``(N0, [(rho, terms), ...])`` such that the sum of all ``rho^-n * term`` encloses ``a(n)`` for ``n >= N0``.

    Each list of terms ends with its share of the error, which may be zero.

    EXAMPLES::

        sage: from sage_dfasy import PRecursiveSequence
        sage: from sage_dfasy.output.term_lists import term_lists
        sage: term_lists(PRecursiveSequence("a(n+1) = 2*a(n)", [3]).asymptotics()._data, "n")
        (10, [(1/2, [3.000000000000000, 0])])
    """
    index, balls, error = symbol(name), complex_balls(max(expansion.prec, 53)), expansion.error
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
