"""The power series that an algebraic or a functional equation defines, with the terms that select it."""

from __future__ import annotations

from collections.abc import Callable, Mapping
from dataclasses import replace
from functools import cache
from typing import Any, NamedTuple

from sage.rings.integer_ring import ZZ

from ..arithmetic.balls import Number, polynomials
from ..arithmetic.embeddings import common_field, export, simplest
from ..errors import InputError, UnsupportedError
from ..operators.algebraic_series import Germ, series_roots
from ..operators.differential_algebra import Element, X
from ..syntax.trees import Node, difference
from . import formulas, plane_curves
from .elementary import Unlikely
from .expansions import fixed_point
from .formulas import mentions_unknown, number
from .function_series import NoSeries
from .holonomic import Translator
from .plane_curves import Approximations
from .power_series import LENGTH, SeriesValues
from .puiseux_series import Puiseux
from .values import Undefined

Known = Mapping[int, Number | None]

CONFIRMING = 4  # last terms that must agree with a solution, if the first ones do not


class Solution(NamedTuple):
    series: Approximations
    element: Callable[[], Element]


def _is_solution(equation: Node, variable: str, germ: Approximations, curve: Any, is_plain: bool) -> bool:
    """Tell whether a root of the polynomial solves the equation with its radicals and divisors (Lemma 11.7)."""
    values = SeriesValues()
    values.unknown = germ
    try:
        if values.series(equation, variable, 8, {}).parts:
            return False
    except (NoSeries, Undefined):
        return False
    if is_plain:
        return True
    translator = Translator(values, variable, equation)
    translator.unknown = lambda: translator.root(plane_curves.component_of(curve, germ), germ, X)
    own = translator.curve(equation)
    return len(own) == 2 and not own[0]


def _agreement(series: Approximations, known: Mapping[int, Number]) -> tuple[int, int]:
    """Count the last terms that agree, and the first ones."""
    terms = series(max(known, default=0) + 1)
    equal = [terms[k] == known[k] for k in sorted(known)]
    last, first = ([*flags, False].index(False) for flags in (equal[::-1], equal))
    return last if last >= min(CONFIRMING, len(known)) else 0, first


def algebraic_solution(equation: Node, translator: Translator, known: Known) -> Solution:
    """Return the power series solution that the terms select, or else the only one, or else that of iteration."""
    variable = translator.variable
    curve, has_radicals = plane_curves.eliminated(equation, variable, translator.curve)
    given = {k: value for k, value in known.items() if value is not None and k <= LENGTH.most // 10}
    iterated = cache(lambda: fixed_point(translator.values, equation, variable, 8, {}))
    numbers = list(given.values())
    if has_radicals and (limit := iterated()) is not None:
        numbers += [limit[k] for k in range(8)]
    field = common_field(numbers)[0]
    germs, others = series_roots([polynomials(field.ring, "z")(p.list()) for p in curve])

    def approximations(germ: Germ) -> Approximations:
        return cache(lambda count: Puiseux(polynomials(field.ring)(germ.terms(count)), 0, count, 1, field))

    roots = [s for s in map(approximations, germs) if _is_solution(equation, variable, s, curve, not has_radicals)]
    scores = [_agreement(series, given) for series in roots]
    roots = [series for series, score in zip(roots, scores) if score == max(scores)]
    # A root that leaves the field is still possible if the terms end before it does.
    rivals = [
        (len(prefix), option)
        for prefix, option in others
        if all(k < len(prefix) and export(prefix[k], field) == value for k, value in given.items())
    ]
    if len(roots) + len(rivals) > 1:
        zeros = [k for k, value in known.items() if value is None and k <= LENGTH.most // 10]
        chosen = [series for series in roots if zeros and not any(series(max(zeros) + 1)[k] for k in zeros)]
        if len(chosen) != 1 and iterated() is not None:
            count = max([8, *(len(germ.prefix) + 1 for germ in germs)])
            limit = fixed_point(translator.values, equation, variable, count, {})
            chosen = [series for series in roots if limit is not None and not series(count).plus(-limit, count)]
        if len(chosen) == 1 or (given and roots and max(scores)[1] < len(given)):  # the caller reports a wrong term
            roots, rivals = chosen or roots[:1], []
    if not roots and not rivals:
        raise InputError(
            "the equation has no power series solution with such terms: it needs negative or fractional powers"
        )
    if rivals or len(roots) > 1:
        raise _too_few(roots, rivals)
    series = roots[0]
    return Solution(series, lambda: translator.root(plane_curves.component_of(curve, series), series, X))


def _too_few(roots: list[Approximations], rivals: list[tuple[int, Any]]) -> InputError:
    index = 0
    while len(options := {str(series(index + 1)[index]) for series in roots}) < 2 and all(k > index for k, _ in rivals):
        index += 1
    choices = [*sorted(options), *(f"a root of {option}" for k, option in rivals if k == index)]
    return InputError(
        f"too few terms to select a branch of the equation: give the terms up to a({index}); "
        f"the coefficient of that degree may be {' or '.join(choices)}"
    )


def at_the_variable(equation: Node, variable: str) -> Node:
    """If the unknown occurs only as ``A(g(x))``, substitute the compositional inverse of ``g`` for ``x``."""
    calls = [node for node in _outer(equation) if node.kind == "unknown"]
    inner = calls[0].children[0] if calls else formulas.name(variable)
    is_alike = all(
        not node.value and plane_curves.written(node.children[0]) == plane_curves.written(inner) for node in calls
    )
    if inner.kind == "name" or mentions_unknown(inner) or not is_alike or formulas.free_variables(inner) != {variable}:
        return equation
    if any(node.kind in formulas.BINDERS and mentions_unknown(node) for node in _outer(equation)):
        return equation
    if SeriesValues().leading(inner, variable, {}).valuation != 1:
        return equation
    point, bound = formulas.name(variable), formulas.name(variable + "'inverse")
    inverse = Node("reversion", bound.value, (formulas.substitute(inner, {variable: bound}), point), inner.location)

    def moved(node: Node) -> Node:
        if node.kind == "unknown":
            return replace(node, children=(point,))
        if not mentions_unknown(node):
            return formulas.substitute(node, {variable: inverse})
        return replace(node, children=tuple(map(moved, node.children)))

    return moved(equation)


def _outer(node: Node) -> list[Node]:
    """Return the parts of a formula, but for the equations of other series."""
    return [node, *(part for child in node.children[node.kind == "solution" :] for part in _outer(child))]


def _integrated(equation: Node, variable: str, known: Known) -> Node:
    """Rewrite ``A' = F`` as ``A = A(0) + integral(F)``, and so for higher derivatives, if the first terms are known."""
    if equation.kind != "sum" or [child.kind for child in equation.children] != ["unknown", "minus"]:
        return equation
    left, right, point = equation.children[0], equation.children[1].children[0], formulas.name(variable)
    if left.children[0].kind != "name" or any(k not in known for k in range(left.value)):
        return equation
    for k in reversed(range(left.value)):
        first = Node("number", simplest(ZZ(k).factorial() * (known[k] or 0)))
        right = formulas.total(Node("integral", variable, (right, number(0), point), right.location), first)
    return difference(replace(left, value=0), right)


def iterated_solution(equation: Node, translator: Translator, known: Known, reason: UnsupportedError) -> Solution:
    """Return the limit of iterating an equation ``A = F(x, A)``, of which nothing is proved."""
    equation = _integrated(equation, translator.variable, known)
    if equation.find("integral") or any(node.value for node in equation.find("unknown")):
        reason = Unlikely(*reason.args)

    @cache
    def series(count: int) -> Puiseux:
        found = fixed_point(translator.values, equation, translator.variable, count, {})
        if found is None:
            raise reason
        return found

    def element() -> Element:
        raise reason

    return Solution(series, element)
