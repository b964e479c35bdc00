"""Shorten an expansion on a residue class to its main term and one error bound, for printing (Lemma 8.8)."""

from __future__ import annotations

from typing import NamedTuple

from ..arithmetic.balls import Bounds, ceiling, radius
from ..arithmetic.guesses import guess_rational
from ..series.absorption import majorant_bound
from ..series.estimates import Remainder, Series, largest_growth
from ..series.expansions import BallTerm, BoundedExpansion
from ..series.growth import Growth
from ..series.ratios import Ratio
from .signs import Leader, Restriction

_PREC = 30
_PATIENCE = 1500  # terms worth checking so that the short form is enough


class Summary(NamedTuple):
    r"""
    With ``suffices``, the sign can be read off ``expansion`` as printed, from where that is valid.

    EXAMPLES::

        sage: from sage_dfasy import catalog
        sage: from sage_dfasy.proofs.driver import prove
        sage: from sage_dfasy.reading.claims import read_claim
        sage: decision = prove(read_claim("log-convex", ["a"]), {"a": catalog.catalan()._analysis}, None, None)
        sage: _, summary = decision.signs[0][0]
        sage: summary.suffices, summary.expansion.terms[0].growth.power.rational
        (True, -5)
    """

    expansion: BoundedExpansion
    suffices: bool


def _without(leader: Leader) -> Series:
    return leader.piece.series.mapped(lambda index, log, c: 0 if (index, log) == (leader.position, leader.log) else c)


def _is_short(growth: Growth) -> bool:
    """Tell whether the base of a positive growth looks rational."""
    return guess_rational(growth.base.ball(192).real()) is not None


def summarise(restriction: Restriction, threshold: int, latest: int) -> Summary:
    """Return a short form that holds from ``threshold``, or from no later than ``latest`` if then it suffices."""
    top = restriction.reference
    main = next((x for x in restriction.leaders if x.piece.turn == 0 and x.position < x.piece.known), None)
    terms = () if top is None or main is None else (BallTerm(top, main.coefficient.real()),)
    rest = [_without(main) if main and piece is main.piece else piece.series for piece in restriction.pieces]
    size = abs(Bounds(terms[0].coefficient)) if terms else Bounds.zero()
    # If the ball is narrow, a margin of 1 % covers the rounding of what is printed.
    is_narrow = bool(radius(size) * 2**20 < size)
    reference = largest_growth(rest)
    if reference is None or top is None:
        return Summary(BoundedExpansion(terms, None, threshold, (), _PREC, True), is_narrow)
    if reference.compare_scale(top) and not _is_short(reference):
        reference = top.times(-1)  # naming a second base can take longer than the proof
    ratio, first, start = Ratio(reference, top), None, threshold
    while first is None or start <= min(latest, _PATIENCE):
        constant = ceiling(majorant_bound(rest, reference, start))
        expansion = BoundedExpansion(terms, Remainder(constant, reference), start, (), _PREC, True)
        if is_narrow and ratio.decreases_from(start) and 100 * constant * ratio(start) < 99 * size:
            return Summary(expansion, True)
        first, start = first or expansion, 2 * start
    return Summary(first, False)
