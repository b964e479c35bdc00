"""Recurrences written as text or as symbolic equations."""

from __future__ import annotations

import re
from collections.abc import Callable
from functools import cache
from typing import Any

from sage.rings.integer_ring import ZZ

from ..arithmetic.balls import Number
from ..errors import InputError, UnsupportedError
from . import limits
from .evaluation import CONSTANTS, Evaluator, LinearEvaluator, Scope
from .forms import PLAIN, RING, Form, Shape, without_denominators
from .functions import FUNCTIONS, TRANSCENDENTAL, Undefined, Unsupported
from .inhomogeneous import homogenize
from .numbers import integer_zeros, simplest
from .recurrences import Instance, StatedRecurrence
from .statements import (
    Range,
    index_variable,
    is_initial_value,
    record_initial_value,
    split_definitions,
    split_ranges,
    zero_side,
)
from .symbolic import clauses_of
from .trees import Clause, Node


def read_recurrence(source: Any) -> StatedRecurrence:
    clauses = clauses_of(source)
    name = _sequence_name(clauses)
    if name is None:
        return _read_operator(clauses)
    variable = index_variable(clauses, [name])
    if variable is None:
        raise InputError(f"there is no recurrence: no index of {name} holds a variable, as in {name}(n+1)")
    definitions, clauses = split_definitions(clauses, (name, variable))
    scope = Scope(variable, (name,), definitions)
    for _, body in definitions.values():
        if scope.mentions_unknown(body):
            raise body.place.refusal("systems of recurrences are not supported", UnsupportedError)

    def locate(term: Node, value: Number) -> tuple[int, Number]:
        index = Evaluator(scope).constant(term.children[0], "the index of an initial value")
        if index not in ZZ:
            raise term.place.refusal("the index of an initial value must be an integer")
        limits.INDEX.check(abs(index))
        return int(index), value

    values: dict[int, Number] = {}
    parts = split_ranges(clauses, scope)
    earlier = _take_formulas(parts, scope, values)
    equations = []
    for part in parts:
        if isinstance(part, Clause) and is_initial_value(part.tree, scope):
            record_initial_value(part.tree, scope, values, locate)
        elif isinstance(part, Clause):
            equations.append(part.tree)
    stated = _expand(zero_side(_only_equation(equations, scope)), scope)
    stated.name, stated.variable, stated.values = name, variable, values
    stated.earlier = earlier and earlier[0]

    ranges = [part for part in parts if isinstance(part, Range)]
    if any(other.low != ranges[0].low for other in ranges):
        raise ranges[-1].place.refusal("there are two ranges for one recurrence")
    last = max([*values, *([earlier[1]] if earlier else [])], default=None)
    if ranges:
        stated.first = ranges[0].low
    elif last is not None and any((c.before | c.after) & {"thereafter", "otherwise", "else"} for c in clauses):
        stated.first = last + 1 - stated.high
    stated.lenient = isinstance(source, str) and stated.first is None
    return stated


def _sequence_name(clauses: list[Clause]) -> str | None:
    """Choose the name that one clause calls most often. A function's name serves only if there is no other."""
    counts: dict[str, int] = {}
    for clause in clauses:
        calls = [node.value for node in clause.tree.find("call") if len(node.children) == 1]
        for name in dict.fromkeys(calls):
            counts[name] = max(counts.get(name, 0), calls.count(name))
            limits.NAMES.check(len(counts))
    own = [name for name in counts if (name, 1) not in FUNCTIONS and name not in TRANSCENDENTAL]
    own = own or [name for name in counts if counts[name] > 1 and name.lower()[:4] not in ("sqrt", "fact")]
    heads = [clause.tree.children[0] for clause in clauses if clause.tree.kind == "relation"]
    started = {head.value for head in heads if head.kind == "call" and not head.find("name")}
    return max(own, key=lambda name: (name in started, counts[name]), default=None)


def _only_equation(trees: list[Node], scope: Scope) -> Node:
    for tree in trees:
        if not scope.mentions_unknown(tree):
            raise tree.place.refusal("this is not a recurrence, an initial value, a range or a definition in use")
    if not trees:
        raise InputError("the text states initial values but no recurrence")
    if len(trees) > 1:
        raise trees[1].place.refusal("this is a second equation; give one recurrence, with initial values and a range")
    for node in trees[0].find("call"):
        name = node.value
        known = scope.is_unknown(node) or name in scope.definitions or name in TRANSCENDENTAL
        if not known and len(node.children) == 1 and (name, 1) not in FUNCTIONS:
            message = f"{name} is a second sequence or a free parameter, and neither is supported"
            raise node.place.refusal(message)
    return trees[0]


def _take_formulas(
    parts: list[Clause | Range], scope: Scope, values: dict[int, Number]
) -> tuple[Callable[[int], Number | None], int] | None:
    """
    Remove from ``parts`` the statements like ``a(n) = 1 for n < 3``, and add their terms to ``values``.

    If one of them has no lower end, return its terms as a function, and its upper end.
    """

    def body(position: int) -> Node | None:
        part = parts[position] if 0 <= position < len(parts) and position not in taken else None
        if not isinstance(part, Clause) or part.tree.kind != "relation" or part.tree.value != ("=",):
            return None
        left, right = part.tree.children
        plain = scope.is_unknown(left) and (left.children[0].kind, left.children[0].value) == ("name", scope.variable)
        return right if plain and not scope.mentions_unknown(right) else None

    def terms(formula: Node, high: int) -> Callable[[int], Number | None]:
        return lambda n: Evaluator(scope, n).constant(formula, "an initial value") if n <= high else None

    taken: set[int] = set()
    earlier = None
    for position, part in enumerate(parts):
        if not isinstance(part, Range) or part.high is None:
            continue
        beside = position - 1 if body(position - 1) else position + 1
        formula = body(beside)
        if formula is None or (part.low is None and earlier):
            message = "a range with an upper end can only give initial values; the recurrence must hold for all large "
            raise part.place.refusal(message + str(scope.variable), UnsupportedError)
        taken |= {position, beside}
        limits.OFFSET.check(abs(part.high))
        if part.low is None:
            earlier = terms(formula, part.high), part.high
            continue
        limits.GAP.check(len(values) + part.high - part.low)
        for n in range(part.low, part.high + 1):
            value = terms(formula, n)(n)
            if values.setdefault(n, value) != value:
                raise part.place.refusal(f"the term at index {n} is given two values")
    parts[:] = [part for position, part in enumerate(parts) if position not in taken]
    return earlier


def _linear_parts(form: Form, tree: Node) -> tuple[dict[int, Any], dict[Shape, Any]]:
    """Return the coefficients by shift, and the terms without the sequence."""
    if any(sum(exponent for _, exponent in shape.unknowns) > 1 for shape in form.terms):
        raise tree.place.refusal("the recurrence is nonlinear; only linear ones are supported", UnsupportedError)
    growths = {shape.hypergeometric_inverse() for shape in form.terms if shape.unknowns}
    if len(growths) > 1:
        message = "the coefficients must be rational functions of the index; powers such as (-1)^n and factorials "
        raise tree.place.refusal(message + "may only be added, or multiply every term alike", UnsupportedError)
    scale = next(iter(growths), PLAIN)
    coefficients = {shape.unknowns[0][0][1]: c for shape, c in form.terms.items() if shape.unknowns}
    return coefficients, {shape.times(scale): c for shape, c in form.terms.items() if not shape.unknowns}


def _expand(tree: Node, scope: Scope) -> StatedRecurrence:
    evaluator = LinearEvaluator(scope)
    return _recurrence_of(evaluator.expand(tree), evaluator, tree)


def _recurrence_of(form: Form, evaluator: Evaluator, tree: Node) -> StatedRecurrence:
    coefficients, forcing = _linear_parts(form, tree)
    if any(len(divisor) > 1 for divisor in evaluator.divisors):
        raise tree.place.refusal("the recurrence is nonlinear, or divides by a sum of unlike terms", UnsupportedError)
    if not coefficients:
        raise tree.place.refusal("the sequence cancels out of this equation")
    low, high = min(coefficients), max(coefficients)
    limits.ORDER.check(high - low)
    cleared = without_denominators(
        [*(coefficients.get(k, RING.zero()) for k in range(low, high + 1)), *forcing.values()]
    )
    rows, forcing = cleared[: high - low + 1], dict(zip(forcing, cleared[high - low + 1 :]))
    poles, settled = evaluator.poles(), evaluator.regular_from

    @cache
    def directly(n: int) -> Instance | None:
        try:
            found, rest = _linear_parts(LinearEvaluator(evaluator.scope, n).evaluate(tree), tree)
        except Undefined:
            return None
        if any(not low <= shift <= high for shift in found):
            raise tree.place.refusal(f"the recurrence has a higher order at index {n} than later", UnsupportedError)
        return {n + shift: c[0] for shift, c in found.items()}, sum((c[0] for c in rest.values()), ZZ(0))

    def instance(n: int) -> Instance | None:
        if settled is not None and n < settled:
            return directly(n)
        if n in poles:
            return None
        constant = sum((c(n) * shape.value(n) for shape, c in forcing.items()), ZZ(0))
        return {n + low + i: value for i, row in enumerate(rows) if (value := row(n))}, simplest(constant)

    homogeneous = [row(RING.gen() - low) for row in homogenize(rows, forcing)]
    return StatedRecurrence(homogeneous, low, high, instance, poles | set(integer_zeros(rows[-1])), settled)


def _read_operator(clauses: list[Clause]) -> StatedRecurrence:
    """Read a polynomial in the shift, such as ``(n+2)*Sn - (4*n+2)``."""
    tree = zero_side(clauses[0].tree)
    names = dict.fromkeys(node.value for node in tree.find("name") if node.value not in CONSTANTS)
    shift = next((name for name in names if re.fullmatch("S[a-z]?", name)), None)
    if shift is None or len(clauses) > 1:
        derivation = any(re.fullmatch("D[a-z]?", name) for name in names)
        advice = (
            "for a differential operator, use from_ode" if derivation else "write terms as a(n+1), a[n+1] or a_{n+1}"
        )
        raise InputError(f"the text mentions no sequence: {advice}")
    variable = shift[1:] or next((name for name in names if name != shift), "n")
    evaluator = LinearEvaluator(Scope(variable))
    following = RING.gen() + 1

    def shifted(form: Form) -> Form:
        if evaluator.denominators or form.below or any(shape[1:] != PLAIN[1:] for shape in form.terms):
            raise Unsupported("the coefficients of an operator must be polynomials")
        moved = {Shape(((("a", shape.unknowns[0][0][1] + 1), 1),)): c(following) for shape, c in form.terms.items()}
        return evaluator.add(Form(moved))

    form = evaluator.apply(tree, {shift: shifted}, evaluator.unknown("a", 0))
    if evaluator.regular_from is not None:
        raise tree.place.refusal("the coefficients of an operator must be polynomials", UnsupportedError)
    stated = _recurrence_of(form, evaluator, tree)
    stated.variable = variable
    return stated
