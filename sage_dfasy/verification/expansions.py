"""Confirm an expansion: by repeating its computation, or else from a longer one."""

from __future__ import annotations

import math
from collections.abc import Iterator
from contextlib import suppress
from dataclasses import replace

from .. import limits
from ..analysis import Analysis, assembly, strategy
from ..analysis.assumptions import assumed_zeros
from ..analysis.multiples import Multiple, scaled, scaled_estimate
from ..analysis.provenance import Provenance
from ..analysis.refinement import Attempt, Method, Request
from ..analysis.stirling import stirling_form
from ..arithmetic.algebraic import Algebraic
from ..arithmetic.balls import ball_polynomials
from ..closure.transcendental import Monomial
from ..errors import DFAsyError, InputError, UnsupportedError
from ..operators.monomials import as_monomial
from ..series.estimates import Estimate, Series
from ..series.expansions import BoundedExpansion
from ..series.growth import Growth
from ..series.stirling import order_above
from .bounds import Derivation, Refuted, TooWide
from .containment import implies
from .premises import asserted_points, fresh_analysis

_DEEPER = 3  # orders
_ROUNDS = 8  # of adding precision
_MOST_BITS = 50_000  # a larger shortfall is not worth trying to make up


def is_confirmed(stored: BoundedExpansion, provenance: Provenance) -> bool:
    r"""
    Return ``True`` only if the expansion, under the assumptions that it lists, is a theorem on the sequence.

    EXAMPLES::

        sage: from sage_dfasy.verification.expansions import is_confirmed
        sage: from sage_dfasy import catalog
        sage: E, F = catalog.catalan().asymptotics(), catalog.motzkin().asymptotics()
        sage: is_confirmed(E._data, E._provenance), is_confirmed(E._data, F._provenance)
        (True, False)
    """
    sequence = provenance.sequence
    if stored.valid_from < sequence.offset or (stored.real and not provenance.source.is_real()):
        return False
    if not all(_is_nonnegative(e.growth, stored.valid_from) for e in (stored.error, *stored.errors) if e is not None):
        return False
    if not set(provenance.assumptions) <= set(stored.assumptions):
        return False
    with suppress(DFAsyError, Refuted):
        analysis = fresh_analysis(provenance)
        analytic = asserted_points(analysis, provenance.analytic, stored.assumptions)
        for request in _requests(stored, provenance, analytic):
            for check in (_repeats, _follows):
                with suppress(UnsupportedError):
                    if check(stored, analysis, request, provenance.factor):
                        return True
    return False


def _is_nonnegative(growth: Growth, start: int) -> bool:
    """Return ``True`` only if the growth of an error is not negative from ``start`` on, as Lemma 9.3 requires."""
    is_even = growth.power.rational is not None and (growth.power.rational / 2).is_integer()
    return bool(growth.base.ball(64).real() > 0) and (start >= 0 or is_even)


def _order(stored: BoundedExpansion) -> int:
    """Estimate the order that was asked for, from the powers of ``n`` that the statement spans on one scale."""
    parts = [(term.growth, term.coefficient.contains_zero(), 1) for term in stored.terms]
    parts += [] if stored.error is None else [(stored.error.growth, False, 0)]
    order = 0
    while parts:
        leader = parts[0][0]
        level = [part for part in parts if not part[0].compare_scale(leader)]
        parts = [part for part in parts if part[0].compare_scale(leader)]
        decided = [growth for growth, is_dubious, is_term in level if is_term and not is_dubious]
        top = (decided or [leader])[0].power.ball(64).real().mid()
        for growth, _, is_term in level:
            span = min(max(float(top - growth.power.ball(64).real().mid()), 0), limits.EXPANSION_ORDER.most)
            order = max(order, math.floor(span + 1e-9) + is_term)
    return order


def _requests(stored: BoundedExpansion, provenance: Provenance, analytic: tuple[Algebraic, ...]) -> Iterator[Request]:
    """Yield what was probably asked for, then the same by the other methods."""
    options = provenance.options
    first = Request(
        options["order"] if "order" in options else _order(stored),
        min(options.get("n0", stored.valid_from), stored.valid_from),
        min(max(stored.prec, 2), limits.PRECISION.most),
        analytic,
        options.get("sharpen", True),
        options.get("method", "auto"),
        zeros=assumed_zeros(stored.assumptions),
    )
    yield first
    # A method that an older record does not name may have proved more coefficients zero, or exact.
    for method in ("auto",) if options else ("singularity", "recurrence", "monomial"):
        other = replace(first, order=max(first.order, _order(stored)), n0=stored.valid_from, method=method)
        if (other.order, other.method) != (first.order, first.method):
            yield other


def _methods(analysis: Analysis, request: Request) -> tuple[Iterator[Method], Request]:
    if request.method != "monomial":
        return strategy.first_methods(analysis.annihilators, request), request
    from ..singularity.monomial import MonomialMethod

    found = as_monomial(analysis.sequence)
    if found is None:
        raise UnsupportedError("the sequence is not that of a monomial")
    method = MonomialMethod(analysis.sequence.field.algebraic(found[0]), found[1])
    return iter([method]), replace(request, method="auto", analytic=())


def _repeats(stored: BoundedExpansion, analysis: Analysis, request: Request, factor: Monomial | None) -> bool:
    fresh = scaled(analysis.expand_by(*_methods(analysis, request)), factor)
    if stored.error is None or not any(term.growth.stirling for term in stored.terms):
        return implies(fresh, stored)
    order = order_above(fresh, stored.error.growth)
    with suppress(InputError):
        return any(implies(stirling_form(fresh, own), stored) for own in (None, order))
    return False


def _follows(stored: BoundedExpansion, analysis: Analysis, request: Request, factor: Monomial | None) -> bool:
    methods, request = _methods(analysis, replace(request, order=request.order + _DEEPER, prec=request.prec + 64))
    if stored.error is None:
        bits = max([0, *(term.coefficient.parent().precision() for term in stored.terms)])
        finer = replace(request, n0=stored.valid_from, prec=min(request.prec + bits, limits.PRECISION.most))
        return implies(scaled(analysis.expand_by(methods, finer), factor), stored)
    found, prec = analysis.decide(methods, request), request.prec
    derivation = Derivation(stored, analysis.sequence if factor is None else Multiple(analysis.sequence, factor))
    for _ in range(_ROUNDS):
        if isinstance(found, Attempt):
            if found.prec < prec:
                found.add_bits(prec - found.prec)
            estimate, prec = found.truncation.estimate, found.prec
        else:
            estimate = _as_estimate(assembly.from_formula(analysis.sequence, found, replace(request, prec=prec)))
        # Beside a much smaller solution, a constant comes with far more bits than were asked for.
        known = [p.base_ring().precision() for series in estimate.series for p in series.polynomials]
        try:
            return derivation.succeeds(scaled_estimate(estimate, factor), max([prec, *known]) + 64)
        except TooWide as shortfall:
            if shortfall.bits > _MOST_BITS + request.prec:
                break
            prec += min(shortfall.bits, prec)
    return False


def _as_estimate(exact: BoundedExpansion) -> Estimate:
    rows = [ball_polynomials(term.coefficient.parent().precision())([term.coefficient]) for term in exact.terms]
    return Estimate([Series(term.growth, 1, (row,)) for term, row in zip(exact.terms, rows)], [], exact.valid_from)
