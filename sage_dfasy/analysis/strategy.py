"""The ways to expand a sequence, cheapest first."""

from __future__ import annotations

from collections.abc import Hashable, Iterator
from typing import TYPE_CHECKING
from weakref import WeakKeyDictionary

from ..birkhoff.method import RecurrenceMethod
from ..errors import UnsupportedError
from ..operators.linear import DifferentialOperator
from ..series.growth import Growth
from .annihilators import Annihilators
from .refinement import Method, Request

if TYPE_CHECKING:
    from ..operators.algebraic_series import AlgebraicEquation
    from ..singularity.method import SingularityMethod

_HIGH_ORDER = 62  # past it, convergent series beat divergent ones
_CHEAP = 120_000  # microseconds: a method that costs less is not compared with others

# Later calls on a sequence reuse its singular points and its connections.
_methods: WeakKeyDictionary[Annihilators, dict[Hashable, SingularityMethod]] = WeakKeyDictionary()


def singularity_method(
    annihilators: Annihilators, request: Request, ode: DifferentialOperator, equation: AlgebraicEquation | None = None
) -> SingularityMethod:
    """
    Return singularity analysis on one differential equation of the sequence.

    EXAMPLES::

        sage: from sage_dfasy import catalog
        sage: from sage_dfasy.analysis.strategy import Request, singularity_method
        sage: known = catalog.catalan()._analysis.annihilators
        sage: [p.point.rational for p in singularity_method(known, Request(3, 0, 53), known.ode).singular_points]
        [1/4]
    """
    from ..continuation.engine import get_engine
    from ..singularity.method import SingularityMethod

    equation, known = equation or annihilators.given_equation, _methods.setdefault(annihilators, {})
    enough = (request.prec + 8 * request.order + 1400) // 512 * 512
    key = (id(ode), id(equation), request.engine, enough)  # the method keeps the first two alive
    if key not in known:
        known[key] = SingularityMethod(annihilators.sequence, ode, get_engine(request.engine), (), equation, enough)
    return known[key].assuming(request.analytic) if request.analytic else known[key]


def _is_regular(annihilators: Annihilators) -> bool:
    """Tell whether the recurrence looks like that of a series with a finite, nonzero radius of convergence."""
    degrees = [p.degree() for p in annihilators.sequence.reduced_recurrence.coefficients]
    return degrees[-1] == max(degrees) and max(degrees[:-1], default=-1) == degrees[-1]


def _is_wide(annihilators: Annihilators) -> bool:
    """Tell whether the recurrence is far longer than the differential equation that it came from."""
    ode = annihilators.sequence.ode
    return ode is not None and annihilators.sequence.reduced_recurrence.order > 2 * ode.order + 6


def _apparent_members(annihilators: Annihilators, request: Request) -> int:
    """Count the largest formal solutions that are absent because their singular points are apparent (Lemma 6.11)."""
    basis, degree = annihilators.recurrence_method.basis, annihilators.sequence.reduced_recurrence.degree
    power = basis.members[0].growth.power.rational
    if not _is_regular(annihilators) or power is None or not power.is_integer() or power > -2:
        return 0
    # The terms show nothing of a root that is only a little larger than the next, but its power of n is telling.
    is_close = any(level and basis.log_ratio(0, i, 1000) < 400 for i, level in enumerate(basis.levels))
    if not (basis.looks_recessive() or (is_close and power < -degree)):
        return 0
    radius = singularity_method(annihilators, request, annihilators.ode).free_radius()
    sizes = [abs(m.growth.base.ball(128)) * radius - 1 for m in basis.members if not m.growth.factorial]
    absent = sum(size > 0 for size in sizes)
    return absent if absent < len(sizes) and not any(size.contains_zero() for size in sizes) else 0


def _recurrence_method(annihilators: Annihilators, request: Request) -> RecurrenceMethod:
    try:
        absent = _apparent_members(annihilators, request)
    except UnsupportedError:  # the method will refuse in its turn, if it must
        absent = 0
    return annihilators.recurrence_method.without(absent) if absent else annihilators.recurrence_method


def _prefers_singularities(annihilators: Annihilators, request: Request) -> bool:
    if request.method != "auto":
        return request.method == "singularity"
    if not _is_regular(annihilators):
        return False
    is_asked = any(not point.is_zero() for point in request.analytic) or request.engine != "builtin"
    if is_asked or _is_wide(annihilators) or request.order > _HIGH_ORDER:
        return True
    try:
        cost = _recurrence_method(annihilators, request).cost(request.prec)
    except UnsupportedError:
        return False
    return cost > _CHEAP and _singularity_methods(annihilators, request)[0].cost(request.prec) < cost


def _singularity_methods(
    annihilators: Annihilators, request: Request, equation: AlgebraicEquation | None = None
) -> list[SingularityMethod]:
    """Return singularity analysis on each operator at hand, cheapest first."""
    methods = [singularity_method(annihilators, request, annihilators.ode, equation)]
    cost = methods[0].cost(request.prec)
    if cost > _CHEAP and annihilators.sequence.ode is None and annihilators.sparse_ode.order > annihilators.ode.order:
        methods.append(singularity_method(annihilators, request, annihilators.sparse_ode, equation))
        if methods[1].cost(request.prec) < cost:
            methods.reverse()
    return methods


def first_methods(annihilators: Annihilators, request: Request) -> Iterator[Method]:
    """
    Yield the preferred method on the operator as given, then what to fall back on if it refuses.

    EXAMPLES::

        sage: from sage_dfasy import catalog
        sage: from sage_dfasy.analysis.strategy import Request, first_methods
        sage: [type(m).__name__ for m in first_methods(catalog.catalan()._analysis.annihilators, Request(3, 0, 53))]
        ['RecurrenceMethod', 'SingularityMethod']
    """
    singular_first = _prefers_singularities(annihilators, request)
    if not singular_first:
        yield _recurrence_method(annihilators, request)
    if request.method == "singularity" or (request.method == "auto" and _is_regular(annihilators)):
        yield from _singularity_methods(annihilators, request)
    if singular_first and request.method == "auto":
        yield _recurrence_method(annihilators, request)


def looks_hidden(annihilators: Annihilators, request: Request) -> bool:
    """Guess from the terms that the largest solutions of the recurrence are absent, and would stay undecided."""
    try:
        if request.analytic or _is_wide(annihilators):
            return False
        return _recurrence_method(annihilators, request).looks_recessive()
    except UnsupportedError:
        return False


def _may_help(method: SingularityMethod, doubts: list[Growth]) -> bool:
    """Tell whether singularity analysis knows something against the growths that the recurrence left undecided."""
    try:
        bases = [singular.point.inverse() for singular in method.singular_points if not singular.is_apparent]
    except UnsupportedError:
        return False
    return method.equation is not None or not doubts or any(growth.base not in bases for growth in doubts)


def by_derivative(annihilators: Annihilators, request: Request) -> Iterator[Method]:
    """Yield singularity analysis without the points that an algebraic derivative rules out, as for a logarithm."""
    if request.method == "recurrence" or not _is_regular(annihilators) or annihilators.equation(1) is not None:
        return
    derivative = annihilators.derivative
    equation = derivative.equation(1)
    if equation is None:
        return
    method = singularity_method(annihilators, request, annihilators.least_ode(1))
    helper = singularity_method(derivative, request, derivative.least_ode(1), equation)
    try:
        analytic = helper.analytic_among([singular.point for singular in method.singular_points])
    except UnsupportedError:
        return
    yield method.assuming(analytic)


def further_methods(
    annihilators: Annihilators, request: Request, effort: int, doubts: list[Growth] | None
) -> Iterator[Iterator[Method]]:
    """
    Yield groups of methods that use more knowledge of the sequence. In a group, one that answers is enough.

    ``doubts`` are the growths left undecided so far; ``None`` asks for the promising methods only.
    """

    def by_smaller_recurrence() -> Iterator[Iterator[Method]]:
        smaller = annihilators.smaller(effort)
        if smaller is None or not smaller.sequence.reduced_recurrence.order:
            return
        if doubts is not None or not looks_hidden(smaller, request):
            yield first_methods(smaller, request)

    singular_first = _prefers_singularities(annihilators, request)
    if not singular_first:
        yield from by_smaller_recurrence()
    if request.method == "recurrence":
        return
    ode = annihilators.smaller_ode(effort)
    equation = annihilators.equation(effort) if _is_regular(annihilators) or ode is not None else None
    if ode is not None:
        yield iter([singularity_method(annihilators, request, ode, equation)] if ode.order else [])
    elif equation is not annihilators.given_equation:
        yield iter(_singularity_methods(annihilators, request, equation))
    elif effort == 1 and not singular_first and doubts is not None:
        methods = _singularity_methods(annihilators, request, equation)
        if _may_help(methods[0], doubts):
            yield iter(methods)
    if singular_first:
        yield from by_smaller_recurrence()
