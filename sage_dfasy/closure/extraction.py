"""Coefficients of series that depend on the index, as in ``[x^n] g(x)*h(x)^n``."""

from __future__ import annotations

from sage.rings.integer_ring import ZZ
from sage.rings.rational_field import QQ

from ..operators.annihilators import ZERO, Annihilator
from ..syntax.trees import Node
from . import generating, integrands, multivariate
from .affine import INDEX, Split, affine, line, without_floors
from .boundaries import by_classes
from .derivations import NotDerived
from .formulas import free_variables, substitute
from .integrands import FORMS, SPACE, N, multiplied, slope
from .residues import annihilate_constant_terms


def annihilate_coefficient(node: Node, index: str) -> Annihilator:
    """Return a proved recurrence for a node of kind "coefficient", whose only free variable is ``index``."""
    series, exponent = node.children
    if series.kind != "coefficient" and index not in free_variables(series):
        return by_classes(lambda *own: _section(series, node.value, _on_class(exponent, index, *own), index))
    return by_classes(lambda *own: _constant_term(_on_class(node, index, *own), index))


def _on_class(node: Node, index: str, period: int, residue: int) -> Node:
    return substitute(node, {index: line(index, period, residue)}) if period > 1 else node


def _section(series: Node, variable: str, exponent: Node, index: str) -> Annihilator:
    form = affine(without_floors(exponent, index), {index: INDEX})
    if form is None or form.n <= 0:
        raise exponent.location.refusal("this exponent must be a linear function that increases", NotDerived)
    if form.n not in ZZ:
        raise Split(index, form.n.denominator())
    if form.constant not in ZZ:
        return ZERO
    found = generating.from_generating_function(series, variable, False)
    if found.guessed or found.sequence.field.ring is not QQ:
        raise series.location.refusal("no recurrence over the rationals is proved for this series", NotDerived)
    return Annihilator.of(found.sequence).section(int(form.n), int(form.constant))


def _without_floors(node: Node, index: str) -> Node:
    if node.kind != "coefficient":
        return without_floors(node, index)
    return Node(node.kind, node.value, tuple(_without_floors(child, index) for child in node.children), node.location)


def _constant_term(node: Node, index: str) -> Annihilator:
    series, exponents = multivariate.nested(_without_floors(node, index))
    multivariate.VARIABLES.check(len(exponents))
    forms = [integrands.linear_form(exponent, {index: N}) for exponent in exponents.values()]
    if period := next((slope(form).denominator() for form in forms if slope(form) not in ZZ), None):
        raise Split(index, period)
    variables = {name: {x: FORMS.one()} for name, x in zip(exponents, SPACE.gens())}
    measure = {x: -form for x, form in zip(SPACE.gens(), forms)}
    terms = integrands.read(series, variables, {index: N})
    return annihilate_constant_terms([multiplied([term, measure]) for term in terms])
