"""The ways to expand a sequence, cheapest first."""

from __future__ import annotations

from collections.abc import Iterator
from typing import TYPE_CHECKING

from ..errors import UnsupportedError
from ..expansion.growth import Growth
from ..operators.linear import DifferentialOperator
from .models import Model
from .settling import Method, Request

if TYPE_CHECKING:
    from ..operators.algebraic_series import AlgebraicEquation
    from ..singularity.method import SingularityMethod

_MANY_BITS = 500  # from here on, convergent series beat divergent ones
_CHEAP = 150


def singularity_method(
    model: Model, request: Request, ode: DifferentialOperator, equation: AlgebraicEquation | None = None
) -> SingularityMethod:
    from ..continuation.engine import get_engine
    from ..singularity.method import SingularityMethod

    engine = get_engine(request.engine)
    return SingularityMethod(model.sequence, ode, engine, request.analytic, equation or model.given_equation)


def _is_regular(model: Model) -> bool:
    """Tell whether the recurrence looks like that of a series with a finite, nonzero radius of convergence."""
    degrees = [p.degree() for p in model.sequence.reduced_recurrence.coefficients]
    return degrees[-1] == max(degrees) and max(degrees[:-1], default=-1) == degrees[-1]


def _is_wide(model: Model) -> bool:
    """Tell whether the recurrence is far longer than the differential equation that it came from."""
    ode = model.sequence.ode
    return ode is not None and model.sequence.reduced_recurrence.order > 2 * ode.order + 6


def _prefers_singularities(model: Model, request: Request) -> bool:
    if request.method != "auto":
        return request.method == "singularity"
    is_asked = any(not point.is_zero() for point in request.analytic) or request.engine != "builtin"
    return _is_regular(model) and (is_asked or _is_wide(model) or max(request.prec, 8 * request.order) > _MANY_BITS)


def _singularity_routes(
    model: Model, request: Request, equation: AlgebraicEquation | None = None
) -> list[SingularityMethod]:
    """Return singularity analysis on each operator at hand, cheapest first."""
    methods = [singularity_method(model, request, model.ode, equation)]
    cost = methods[0].cost()
    if cost > _CHEAP and model.sequence.ode is None and model.sparse_ode.order > model.ode.order:
        methods.append(singularity_method(model, request, model.sparse_ode, equation))
        if methods[1].cost() < cost:
            methods.reverse()
    return methods


def first_routes(model: Model, request: Request) -> Iterator[Method]:
    """Yield the preferred method on the operator as given, then what to fall back on if it refuses."""
    singular_first = _prefers_singularities(model, request)
    if not singular_first:
        yield model.recurrence_method
    if request.method == "singularity" or (request.method == "auto" and _is_regular(model)):
        yield from _singularity_routes(model, request)
    if singular_first and request.method == "auto":
        yield model.recurrence_method


def smaller_at_once(model: Model, request: Request) -> Iterator[Method] | None:
    """Return the routes of a smaller recurrence, if the terms suggest that the given one would be work in vain."""
    if request.analytic or _is_wide(model):
        return None
    try:
        if not model.recurrence_method.looks_recessive():
            return None
    except UnsupportedError:
        return None
    ode = model.smaller_ode(1) if _prefers_singularities(model, request) else None
    if ode is not None and ode.order:
        return iter([singularity_method(model, request, ode, model.equation(1))])
    smaller = model.smaller(1)
    return first_routes(smaller, request) if smaller and smaller.sequence.reduced_recurrence.order else None


def _may_help(method: SingularityMethod, doubts: list[Growth]) -> bool:
    """Tell whether singularity analysis knows something against the growths that the recurrence left undecided."""
    try:
        singular = [place.point.inverse() for place in method.places if not place.is_apparent]
    except UnsupportedError:
        return False
    return method.equation is not None or not doubts or any(growth.base not in singular for growth in doubts)


def further_routes(model: Model, request: Request, effort: int, doubts: list[Growth]) -> Iterator[Iterator[Method]]:
    """Yield groups of routes that use more knowledge of the sequence. In a group, one that answers is enough."""
    smaller = model.smaller(effort) if request.method != "singularity" else None
    if smaller is not None and smaller.sequence.reduced_recurrence.order:
        yield first_routes(smaller, request)
    if request.method == "recurrence":
        return
    ode = model.smaller_ode(effort)
    equation = model.equation(effort) if _is_regular(smaller or model) else None
    methods = (
        [singularity_method(model, request, ode, equation)] if ode else _singularity_routes(model, request, equation)
    )
    is_new = ode is not None or equation is not model.given_equation
    if is_new or (effort == 1 and not _prefers_singularities(model, request) and _may_help(methods[0], doubts)):
        yield iter(methods)
    smaller = model.smaller(effort) if request.method == "singularity" else None
    if smaller is not None and smaller.sequence.reduced_recurrence.order:
        yield iter(_singularity_routes(smaller, request))
