"""The part that each singular point of the differential equation plays for the sequence."""

from __future__ import annotations

from typing import TYPE_CHECKING

from ..arithmetic.algebraic import ZERO, Algebraic
from ..continuation.places import Place, places
from ..expansion.growth import Growth
from ..expansion.result import Expansion

if TYPE_CHECKING:
    from .driver import Analysis


def _role(place: Place, expansion: Expansion) -> str:
    growth = Growth(place.point.inverse())
    own = [t for t in expansion.terms if not t._growth.factorial and t._growth.base == growth.base]
    leaders = [t._growth for t in expansion.terms if not t.coefficient.contains_zero()]
    size = Growth(leaders[0].base, factorial=leaders[0].factorial) if leaders else None
    if place.is_apparent:
        return "apparent"
    if own and all(t.coefficient.contains_zero() for t in own):
        return "undecided"
    if size is not None and growth.compare_scale(size) == 0 and own:
        return "dominant"
    # A singular point would show in the error, if not in the terms.
    bounds = [t._growth for t in (*expansion.terms, expansion.error) if t is not None]
    is_absent = all(growth.compare_scale(Growth(g.base, factorial=g.factorial)) > 0 for g in bounds)
    return "ruled out" if is_absent or (expansion.error is None and not own) else "other"


def singular_points(analysis: Analysis) -> list[tuple[Algebraic, str]]:
    expansion, ode = analysis.expand(3, 10, 53, sharpen=False), analysis.model.ode
    result = [(place.point, _role(place, expansion)) for place in places(ode)]
    if ode.leading.valuation():
        diverges = any(term.factorial > 0 and not term.coefficient.contains_zero() for term in expansion.terms)
        result.insert(0, (ZERO, "dominant" if diverges else "other"))
    return result
