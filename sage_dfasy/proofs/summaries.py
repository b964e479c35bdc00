"""Shorten the expansion of a branch to its largest terms and one error bound, for printing."""

from __future__ import annotations

from dataclasses import replace
from typing import NamedTuple

from ..arithmetic.balls import Bounds, ceiling, radius
from ..expansion.growth import by_size
from ..expansion.ratios import Ratio
from ..expansion.result import Expansion
from ..expansion.terms import ErrorTerm, Term
from .signs import Restriction
from .sources import bound, head_of

_PREC = 30
_PATIENCE = 1500  # terms worth checking so that the short form is enough


class Summary(NamedTuple):
    """With ``suffices``, the sign can be read off ``expansion`` as printed, from where that is valid."""

    expansion: Expansion
    suffices: bool


def summarise(restriction: Restriction, threshold: int, latest: int) -> Summary:
    """Return a short form that holds from ``threshold``, or from no later than ``latest`` if then it suffices."""
    shown = [leader for leader in restriction.leaders if leader.index < leader.piece.known]
    terms, rest = [], []
    for piece in restriction.pieces:
        series = piece.series
        for _, index, log, coefficient in (leader for leader in shown if leader.piece is piece):
            growth = replace(series, growth=series.growth if piece.turn == 0 else piece.wave).growth_at(index, log)
            terms.append(Term(growth, coefficient.real() if piece.turn == 0 else coefficient))
            series = series.mapped(lambda i, k, c, place=(index, log): 0 if (i, k) == place else c)  # type: ignore[misc]
        rest.append(series)
    reference = max(filter(None, map(head_of, rest)), key=by_size, default=None)
    steady, waves = restriction.margin
    # If the balls are narrow, a margin of 1 % covers the rounding of what is printed.
    is_narrow = all(radius(leader.coefficient) * 2**20 < abs(steady) for leader in shown)
    is_clear = is_narrow and len(shown) == len(restriction.leaders)
    room = abs(steady) * 99 / 100 - waves
    if reference is None or restriction.reference is None:
        return Summary(Expansion(tuple(terms), None, threshold, (), _PREC, True), is_clear and bool(room > 0))
    ratio, first, start = Ratio(reference, restriction.reference), None, threshold
    while first is None or start <= min(latest, _PATIENCE):
        constant = ceiling(sum((bound(series, reference, start) for series in rest), Bounds.zero()))
        expansion = Expansion(tuple(terms), ErrorTerm(reference, constant), start, (), _PREC, True)
        if is_clear and ratio.decreases_from(start) and constant * ratio(start) < room:
            return Summary(expansion, True)
        first, start = first or expansion, 2 * start
    return Summary(first, False)
