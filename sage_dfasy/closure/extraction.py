"""Coefficients of series that depend on the index, as in ``[x^n] g(x)*h(x)^n``."""

from __future__ import annotations

from dataclasses import replace

from sage.rings.integer_ring import ZZ
from sage.rings.rational_field import QQ

from ..operators.annihilators import ZERO, Annihilator
from ..syntax.trees import Node
from . import formulas, generating, integrands, multivariate
from .affine import INDEX, Split, affine, line, without_floors
from .boundaries import by_classes
from .derivations import NotDerived
from .formulas import free_variables, number, power, substitute, total
from .integrands import FORMS, SPACE, Multivariate, N, intercept, is_integral, multiplied, slope
from .parametrisations import reparametrised
from .residues import annihilate_constant_terms

_CHANGES = 3  # of variable, each of which removes a root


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
    if len(exponents) == 1:
        return _univariate(series, node.value, forms[0], index)
    variables = {name: {x: FORMS.one()} for name, x in zip(exponents, SPACE.gens())}
    measure = {x: -form for x, form in zip(SPACE.gens(), forms)}
    terms = integrands.read(series, variables, {index: N})
    return annihilate_constant_terms([multiplied([term, measure]) for term in terms])


def _univariate(series: Node, variable: str, exponent: Multivariate, index: str) -> Annihilator:
    x, point = SPACE.gen(0), formulas.name(variable)
    function = formulas.product(series, power(point, line(index, -slope(exponent), -intercept(exponent))))
    function = _logarithms_undone(function)
    for _ in range(_CHANGES):
        function = reparametrised(function, variable) or function
    function, arguments = _exponentials_apart(function, index)
    terms = integrands.read(function, {variable: {x: FORMS.one()}}, {index: N})
    argument = integrands.read(total(number(0), *arguments), {variable: {x: FORMS.one()}}, {})
    if not argument:
        return annihilate_constant_terms(terms)
    powers = argument[0]
    if len(argument) > 1 or not all(map(is_integral, powers.values())) or intercept(powers.get(x, FORMS.zero())) < 0:
        raise arguments[0].location.refusal("this exponent must be a rational power series", NotDerived)
    top = integrands.expanded({f: e for f, e in powers.items() if intercept(e) > 0})
    bottom = integrands.expanded({f: -e for f, e in powers.items() if intercept(e) < 0})
    return annihilate_constant_terms(terms, (top, bottom))


def _logarithms_undone(node: Node) -> Node:
    """Write ``exp(c*log(f))`` as a power, and likewise for ``arctanh`` and ``arcsinh``."""
    node = replace(node, children=tuple(map(_logarithms_undone, node.children)))
    if (node.kind, node.value) != ("call", "exp"):
        return node
    (argument,) = node.children
    if argument.kind == "sum":
        return formulas.product(*(_logarithms_undone(formulas.call("exp", part)) for part in argument.children))
    if argument.kind == "minus":
        return formulas.quotient(number(1), _logarithms_undone(formulas.call("exp", argument.children[0])))
    factors = list(zip(argument.value, argument.children)) if argument.kind == "product" else [("*", argument)]
    for k, (sign, factor) in enumerate(factors):
        if sign == "*" and factor.kind == "call" and factor.value in ("log", "arctanh", "arcsinh"):
            (f,), one, half = factor.children, number(1), number(QQ(1) / 2)
            base = {
                "log": f,
                "arctanh": power(formulas.quotient(total(one, f), total(one, formulas.negative(f))), half),
                "arcsinh": total(f, power(total(one, formulas.product(f, f)), half)),
            }[factor.value]
            signs, others = zip(("*", one), *factors[:k], *factors[k + 1 :])
            return power(base, Node("product", signs, others, argument.location))
    return node


def _exponentials_apart(node: Node, index: str) -> tuple[Node, list[Node]]:
    """Return a product without the exponentials that are free of the index, and their arguments."""
    if (node.kind, node.value) == ("call", "exp") and index not in free_variables(node):
        return number(1), list(node.children)
    if node.kind not in ("product", "minus"):
        return node, []
    parts = [_exponentials_apart(child, index) for child in node.children]
    signed = zip(node.value if node.kind == "product" else "*", parts)
    arguments = [one if sign == "*" else formulas.negative(one) for sign, (_, own) in signed for one in own]
    return replace(node, children=tuple(rest for rest, _ in parts)), arguments
