"""The power series that a linear differential equation defines, with the terms that select it (Lemma 11.8)."""

from __future__ import annotations

from collections.abc import Mapping
from dataclasses import replace
from functools import cache
from typing import Any

from sage.rings.integer_ring import ZZ
from sage.rings.rational_field import QQ

from .. import limits
from ..arithmetic.balls import Number, polynomials
from ..arithmetic.embeddings import algebraic_numbers, integer_zeros, simplest
from ..errors import InputError
from ..operators.differential_algebra import Element, X
from ..operators.series_solutions import coefficient_recurrence, unroll
from ..syntax.trees import Node
from . import formulas
from .derivations import NotDerived
from .elementary import Unlikely
from .equations import CONFIRMING, Known, Solution
from .expansions import body_at
from .formulas import mentions_unknown, number
from .holonomic import Translator
from .power_series import LENGTH, SeriesValues
from .puiseux_series import Puiseux

Form = dict[int, Node]  # the coefficients of the unknown's derivatives, and at -1 the part without it

_EXCEPTIONS = 8  # first terms that may differ from those of the solution


def _times(first: Form, second: Form, node: Node) -> Form:
    if max(first) >= 0 and max(second) >= 0:
        raise node.location.refusal("the equation is neither algebraic nor linear differential", NotDerived)
    linear, scalar = (first, second) if max(first) >= 0 else (second, first)
    return {order: formulas.product(c, scalar[-1]) for order, c in linear.items()}


def _plus(first: Form, second: Form) -> Form:
    return {k: formulas.total(*(form[k] for form in (first, second) if k in form)) for k in {*first, *second}}


def _linear(node: Node, variable: str) -> tuple[Form, Form | None]:
    """Write a formula as a linear form in the unknown, divided by another if the unknown is in a divisor."""
    if not mentions_unknown(node):
        return {-1: node}, None
    if node.kind == "unknown" and (node.children[0].kind, node.children[0].value) == ("name", variable):
        return {node.value: number(1)}, None
    if node.kind == "minus":
        top, bottom = _linear(node.children[0], variable)
        return {k: formulas.negative(c) for k, c in top.items()}, bottom
    if node.kind == "derivative" and (node.children[1].kind, node.children[1].value) == ("name", variable):
        top, bottom = _linear(body_at(node, node.children[1]), variable)
        own = {variable: formulas.name(node.value)}
        slopes = {k: replace(node, children=(formulas.substitute(c, own), node.children[1])) for k, c in top.items()}
        if bottom is None:
            return _plus(slopes, {k + 1: c for k, c in top.items() if k >= 0}), None
    if node.kind not in ("sum", "product"):
        raise node.location.refusal("the equation is neither algebraic nor linear differential", NotDerived)
    tops: list[Form] = []
    bottom = None
    for k, child in enumerate(node.children):
        p, q = _linear(child, variable)
        if node.kind == "product" and node.value[k] == "/":
            p, q = (
                (q or {-1: number(1)}, p) if mentions_unknown(child) else ({-1: formulas.quotient(number(1), child)}, q)
            )
        if node.kind == "sum":
            tops, p = [_times(t, q, child) for t in tops] if q else tops, _times(p, bottom, child) if bottom else p
        tops, bottom = [*tops, p], _times(bottom, q, child) if bottom and q else bottom or q
    if node.kind == "sum":
        return {k: formulas.total(*(t[k] for t in tops if k in t)) for k in set().union(*tops)}, bottom
    top = tops[0]
    for other in tops[1:]:
        top = _times(top, other, node)
    return top, bottom


class _Unroller:
    """Solves a linear equation whose coefficients are Laurent series, term by term (Lemma 11.8)."""

    def __init__(self, form: Form, translator: Translator) -> None:
        self.form, self.translator = form, translator
        firsts = {j: translator.values.leading(c, translator.variable, {}) for j, c in form.items() if j >= 0}
        self.height = min(series.valuation - j for j, series in firsts.items())
        if self.height not in ZZ:
            raise NotDerived("the coefficients of the differential equation have fractional powers")
        recurrence, _ = coefficient_recurrence(self._rows(0)[0])
        order = len(recurrence) - 1
        self.last = max([0, *(root + order for root in integer_zeros(recurrence[-1]))])
        LENGTH.check(self.last)

    def _rows(self, last: int) -> tuple[list[Any], Any]:
        """Return as much of the equation as the terms up to ``last`` depend on, divided by ``x^height``."""
        lists = []
        for j in (*range(max(self.form) + 1), -1):
            node, stop = self.form.get(j, number(0)), max(j, 0) + last + 1
            series = self.translator.approximations(node)(self.height + stop)
            if series and (series.ramification > 1 or series.valuation not in ZZ):
                raise node.location.refusal("this coefficient of the equation has fractional powers", NotDerived)
            if series.valuation < self.height:
                raise InputError("the equation has no power series solution: its right side vanishes too little")
            lists.append([series[self.height + k] for k in range(stop)])
        self.is_rational = all(c.parent() is QQ for row in lists for c in row)
        *rows, right = map(polynomials(QQ if self.is_rational else algebraic_numbers()), lists)
        return rows, -right

    def terms(self, known: Mapping[int, Number], count: int = 0) -> tuple[list[Number], list[int]]:
        """Return the first terms of the solution, and the indices that are left free."""
        last = max([self.last, count - 1, *known])
        rows, right = self._rows(last)
        if any(simplest(value).parent() is not QQ for value in known.values()):
            *rows, right = (p.change_ring(algebraic_numbers()) for p in (*rows, right))
        recurrence, lag = coefficient_recurrence(rows)
        return unroll(recurrence, right, lag, dict(known), last)

    def _attempt(self, given: dict[int, Number], zeros: list[int]) -> tuple[list[Number], list[int]]:
        terms, free = self.terms(given)
        while unstated := [k for k in free if k in zeros]:
            given = {**given, unstated[0]: QQ(0)}
            terms, free = self.terms(given)
        return terms, free

    def selected(self, known: Known) -> dict[int, Number]:
        """Return terms that determine the solution: one that fits all terms, or the last ones, or the first ones."""
        given = [(k, v) for k, v in sorted(known.items()) if v is not None and k <= self.last + 100]
        zeros, complaint = [k for k, value in known.items() if value is None], None
        dropped = range(1, min(_EXCEPTIONS, len(given) - CONFIRMING - max(self.form)) + 1)
        choices = [given, *(given[k:] for k in dropped), *([(k, v) for k, v in given if k <= self.last], [])]
        for choice in choices:
            try:
                terms, free = self._attempt(dict(choice), zeros)
            except InputError as refusal:
                complaint = complaint or refusal
                continue
            if not free:
                return dict(enumerate(terms[: self.last + 1]))
            names = ", ".join(f"a({k})" for k in free)
            complaint = complaint or InputError(f"too few terms: {names} {'are' if free[1:] else 'is'} needed")
            if choice is given:
                break
        assert complaint is not None
        raise complaint


def linear_solution(equation: Node, translator: Translator, known: Known) -> Solution:
    """Return the power series solution of a linear differential equation that the terms select."""
    form, divisor = _linear(equation, translator.variable)
    for coefficient in form.values():
        translator.values.series(coefficient, translator.variable, 1, {})
    elements = {j: translator(coefficient) for j, coefficient in form.items()}
    form = {j: coefficient for j, coefficient in form.items() if elements[j]}
    if max(form, default=-1) < 0:
        raise equation.location.refusal("the equation does not involve the unknown series")
    limits.ORDER.check(max(form))
    unroller = _Unroller(form, translator)
    first = unroller.selected(known)
    series = cache(lambda count: Puiseux.of(unroller.terms(first, count)[0][:count], 0, count))
    if divisor is not None:
        values = SeriesValues()
        values.unknown = series
        values.series(equation, translator.variable, 1, {})  # refuses a divisor that vanishes

    def element() -> Element:
        zero = X * 0
        rows = [elements.get(j, zero) for j in range(max(form) + 1)]
        found = translator.generators.solution(rows, -elements.get(-1, zero))
        if found is None:
            message = "a solution of an equation with transcendental coefficients is seldom D-finite"
            raise equation.location.refusal(message, Unlikely)
        return found

    return Solution(series, element)
