"""``bound_coefficients``, for scripts that were written for ore_algebra (docs/drop-in.md)."""

from __future__ import annotations

from dataclasses import replace
from typing import Any

from sage.rings.rational_field import QQ

from .analysis.assumptions import warn_if_conditional
from .arithmetic.balls import Bounds
from .errors import InputError, UnsupportedError
from .progress import guarded
from .sequence import PRecursiveSequence
from .series.estimates import Remainder
from .series.expansions import BoundedExpansion
from .series.growth import Growth

_OUTPUTS = ("asymptotic_expansion", "list")


@guarded
def bound_coefficients(
    deq: Any,
    seqini: Any,
    name: Any = "n",
    order: Any = 3,
    prec: Any = 53,
    n0: Any = 0,
    *,
    known_analytic: Any = (0,),
    rad: Any = None,
    halfside: Any = None,
    output: str = "asymptotic_expansion",
    ignore_exponentially_small_term: bool = False,
) -> Any:
    r"""
    Bound the coefficients of a power series solution of a differential equation.

    This takes the arguments of ``ore_algebra.analytic.singularity_analysis.bound_coefficients``.

    INPUT:

    - ``deq`` -- a differential operator, in any form that ``PRecursiveSequence.from_ode`` takes
    - ``seqini`` -- the first coefficients; they are refused if they contradict the operator
    - ``name`` -- (default: ``"n"``) the name of the variable in the result
    - ``order``, ``prec``, ``n0``, ``known_analytic`` -- as for ``PRecursiveSequence.asymptotics``
    - ``rad``, ``halfside`` -- positive numbers or ``None``; they have no effect, as the contour is chosen for you
    - ``output`` -- ``"asymptotic_expansion"`` (default) or ``"list"``
    - ``ignore_exponentially_small_term`` -- has no effect: the bound is always complete

    OUTPUT:

    By default, an element of an ``AsymptoticRing`` with a B-term. It also has the methods ``expand()``,
    ``exponential_factor()`` and ``series_factor()``.

    With ``output="list"``, a pair ``(N0, [(rho, terms), ...])`` such that, for ``n >= N0``, the sum of all
    ``rho^-n * term`` encloses the coefficient of index ``n``. Each list of terms ends with an error term.

    Neither can carry assumptions, so a warning names the points of ``known_analytic`` that the bound rests on.

    EXAMPLES::

        sage: from sage_dfasy import bound_coefficients
        sage: bound = bound_coefficients("(1-4*z)*Dz - 2", [1], order=1, n0=50)
        sage: bound.exponential_factor()
        1.000000000000000*4^n
        sage: bound.series_factor()
        [0.564189583547756... +/- ...]*n^(-1/2) + B(...*n^(-3/2), n >= 50)
        sage: bound_coefficients("(1-4*z)*Dz - 2", [1], order=1, n0=50, output="list")
        (50, [(1/4, [...0.564189583547756.../sqrt(n), .../n^(3/2)])])
    """
    from .output.rings import Translation, variable_name

    name = variable_name(name)
    if not isinstance(output, str) or output not in _OUTPUTS:
        raise InputError(f'output must be "asymptotic_expansion" or "list", not {repr(output)[:60]}')
    _check_positive("rad", rad)
    _check_positive("halfside", halfside)
    sequence = PRecursiveSequence.from_ode(deq, seqini)
    expansion = _expansion(sequence, _nonzero(known_analytic), order=order, n0=n0, prec=prec)
    warn_if_conditional("the bound", expansion.assumptions)
    if output == "list":
        from .output.term_lists import term_lists

        return term_lists(expansion, name)
    from .analysis.stirling import without_factorials

    return Translation(_with_error(without_factorials(expansion)), name).factored_element()


def _expansion(sequence: PRecursiveSequence, known_analytic: Any, **options: Any) -> BoundedExpansion:
    """Expand, and drop the points that cannot matter. To be sure of that, expand again without them."""
    from .continuation.singular_points import singular_points

    result = sequence.asymptotics(known_analytic=known_analytic, **options)
    expansion, points = result._data, result._provenance.analytic if result._provenance else ()
    if not points or expansion.error is None:
        needed = []
    else:
        singular = [one.point for one in singular_points(sequence._analysis.annihilators.ode) if not one.is_apparent]
        error = expansion.error.growth
        needed = [z for z in points if z in singular and Growth(z.inverse()).compare_scale(error) >= 0]
    if len(needed) == len(points):
        return expansion
    try:
        other = sequence.asymptotics(known_analytic=needed, **options)._data
    except UnsupportedError:
        return expansion
    return other if _shape(other) == _shape(expansion) else expansion


def _shape(expansion: BoundedExpansion) -> tuple[Any, ...]:
    return len(expansion.terms), expansion.error and expansion.error.growth


def _check_positive(role: str, value: Any) -> None:
    try:
        valid = value is None or (not isinstance(value, (str, bytes, bool)) and float(value) > 0)
    except (TypeError, ValueError, ArithmeticError):
        valid = False
    if not valid:
        raise InputError(f"{role} must be a positive number or None, not {repr(value)[:60]}")


def _nonzero(points: Any) -> Any:
    """Leave out the origin, which ore_algebra's callers list by habit, and which is no assumption."""
    if not isinstance(points, (list, tuple, set, frozenset)):
        return () if points is None else points
    return [point for point in points if not (point.is_zero() if hasattr(point, "is_zero") else point == 0)]


def _with_error(expansion: BoundedExpansion) -> BoundedExpansion:
    """Give an exact sum a negligible error: only a B-term can say from where it holds, and B-terms cannot be zero."""
    if expansion.error is not None and not expansion.error.constant.is_zero():
        return expansion
    smallest = expansion.terms[-1].growth.base.modulus() if expansion.terms else Growth().base
    error = Remainder(Bounds.one() >> expansion.prec, Growth(smallest * (QQ(1) / 2)))
    return replace(expansion, error=error, errors=())
