"""Which singular points of the differential equation are dominant for the sequence, and which do not count."""

from __future__ import annotations

from ..arithmetic.algebraic import ZERO, Algebraic
from ..continuation.singular_points import SingularPoint, singular_points
from ..operators.linear import DifferentialOperator
from ..series.expansions import BoundedExpansion
from ..series.growth import Growth


def _kind(singular: SingularPoint, expansion: BoundedExpansion) -> str:
    growth = Growth(singular.point.inverse())
    own = [t for t in expansion.terms if not t.growth.factorial and t.growth.base == growth.base]
    leaders = [t.growth for t in expansion.terms if not t.coefficient.contains_zero()]
    size = Growth(leaders[0].base, factorial=leaders[0].factorial) if leaders else None
    if singular.is_apparent:
        return "apparent"
    if own and all(t.coefficient.contains_zero() for t in own):
        return "undecided"
    if size is not None and growth.compare_scale(size) == 0 and own:
        return "dominant"
    # A singular point would show in the error, if not in the terms.
    bounds = [t.growth for t in (*expansion.terms, expansion.error) if t is not None]
    is_absent = all(growth.compare_scale(Growth(g.base, factorial=g.factorial)) > 0 for g in bounds)
    return "ruled out" if is_absent or (expansion.error is None and not own) else "other"


def classify(expansion: BoundedExpansion, ode: DifferentialOperator) -> list[tuple[Algebraic, str]]:
    """Return the singular points, each as "dominant", "apparent", "ruled out", "undecided" or "other"."""
    result = [(singular.point, _kind(singular, expansion)) for singular in singular_points(ode)]
    if ode.leading.valuation():
        diverges = any(term.growth.factorial > 0 and not term.coefficient.contains_zero() for term in expansion.terms)
        result.insert(0, (ZERO, "dominant" if diverges else "other"))
    return result
