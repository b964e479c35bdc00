"""Recurrences written as text or as symbolic equations."""

from __future__ import annotations

import re
from functools import cache
from typing import Any

from sage.rings.integer_ring import ZZ

from .. import limits
from ..arithmetic.embeddings import integer_zeros, simplest
from ..errors import InputError, UnsupportedError
from ..syntax import connectives
from ..syntax.trees import Clause, Node
from .domains import Undefined, Unsupported
from .evaluation import CONSTANTS, Evaluator, LinearEvaluator, Scope
from .forms import PLAIN, RING, Form, Shape, without_denominators
from .functions import FUNCTIONS, TRANSCENDENTAL
from .inhomogeneous import homogenize
from .piecewise import complete_cases, read_cases
from .ranges import split_ranges
from .recurrences import Instance, StatedRecurrence
from .statements import index_variable, record_initial_values, split_definitions, split_initial_values, zero_side
from .symbolic import passage_of


def read_recurrence(source: Any) -> StatedRecurrence:
    passage = passage_of(source)
    name = _sequence_name(passage.clauses)
    stated = _read_operator(passage.clauses) if name is None else _read_equation(passage.clauses, name)
    stated.lenient = name is not None and isinstance(source, str) and stated.first is None
    passage.accept(name)
    return stated


def _read_equation(clauses: list[Clause], name: str) -> StatedRecurrence:
    variable = index_variable(clauses, [name])
    if variable is None:
        raise InputError(f"there is no recurrence: no index of {name} holds a variable, as in {name}(n+1)")
    definitions, clauses = split_definitions(clauses, (name, variable))
    scope = Scope(variable, (name,), definitions)
    for _, body in definitions.values():
        if scope.mentions_unknown(body):
            raise body.location.refusal("systems of recurrences are not supported", UnsupportedError)

    def locate(term: Node) -> int:
        index = Evaluator(scope).constant(term.children[0], "the index of an initial value")
        if index not in ZZ:
            raise term.location.refusal("the index of an initial value must be an integer")
        limits.INDEX.check(abs(index))
        return int(index)

    parts = complete_cases(split_ranges(clauses, scope), scope)
    initial, statements = split_initial_values(parts, scope)
    cases = read_cases(parts, scope)
    record_initial_values(initial, scope, cases.values, locate)
    equation = _only_equation([clause for clause in statements if clause not in cases.formulas], scope)
    stated = _expand(zero_side(equation), scope)
    stated.name, stated.variable, stated.values, stated.earlier = name, variable, cases.values, cases.earlier
    starts = [] if cases.low is None else [cases.low]
    if cases.otherwise and cases.last is not None:
        starts.append(cases.last + 1 - stated.high)
    if cases.otherwise and cases.values and cases.low is None:
        starts.append(max(cases.values) + 1 - stated.high)
    stated.first, stated.natural = max(starts, default=None), cases.natural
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


def _only_equation(clauses: list[Clause], scope: Scope) -> Node:
    trees = [clause.tree for clause in clauses]
    for tree in trees:
        if not scope.mentions_unknown(tree):
            raise tree.location.refusal("this is not a recurrence, an initial value, a range or a definition in use")
    if not trees:
        raise InputError("the text states initial values but no recurrence")
    if len(trees) > 1:
        raise trees[1].location.refusal(
            "this is a second equation; give one recurrence, with initial values and a range"
        )
    connectives.refuse(clauses[0].before, "initial", why="must be followed by an initial value, such as 'a(0) = 1'")
    for node in trees[0].find("call"):
        name = node.value
        known = scope.is_unknown(node) or name in scope.definitions or name in TRANSCENDENTAL
        if not known and len(node.children) == 1 and (name, 1) not in FUNCTIONS:
            message = f"{name} is a second sequence or a free parameter, and neither is supported"
            raise node.location.refusal(message)
    return trees[0]


def _linear_parts(form: Form, tree: Node) -> tuple[dict[int, Any], dict[Shape, Any]]:
    """Return the coefficients by shift, and the terms without the sequence."""
    if any(sum(exponent for _, exponent in shape.unknowns) > 1 for shape in form.terms):
        raise tree.location.refusal("the recurrence is nonlinear; only linear ones are supported", UnsupportedError)
    growths = {shape.hypergeometric_inverse() for shape in form.terms if shape.unknowns}
    if len(growths) > 1:
        message = "the coefficients must be rational functions of the index; powers such as (-1)^n and factorials "
        raise tree.location.refusal(message + "may only be added, or multiply every term alike", UnsupportedError)
    scale = next(iter(growths), PLAIN)
    coefficients = {shape.unknowns[0][0][1]: c for shape, c in form.terms.items() if shape.unknowns}
    return coefficients, {shape.times(scale): c for shape, c in form.terms.items() if not shape.unknowns}


def _expand(tree: Node, scope: Scope) -> StatedRecurrence:
    evaluator = LinearEvaluator(scope)
    return _recurrence_of(evaluator.expand(tree), evaluator, tree)


def _recurrence_of(form: Form, evaluator: Evaluator, tree: Node) -> StatedRecurrence:
    coefficients, forcing = _linear_parts(form, tree)
    if any(len(divisor) > 1 for divisor in evaluator.divisors):
        raise tree.location.refusal(
            "the recurrence is nonlinear, or divides by a sum of unlike terms", UnsupportedError
        )
    if not coefficients:
        raise tree.location.refusal("the sequence cancels out of this equation")
    low, high = min(coefficients), max(coefficients)
    limits.ORDER.check(high - low)
    cleared = without_denominators(
        [*(coefficients.get(k, RING.zero()) for k in range(low, high + 1)), *forcing.values()]
    )
    rows, forcing = cleared[: high - low + 1], dict(zip(forcing, cleared[high - low + 1 :]))
    poles, regular_from = evaluator.poles(), evaluator.regular_from

    @cache
    def directly(n: int) -> Instance | None:
        try:
            found, rest = _linear_parts(LinearEvaluator(evaluator.scope, n).evaluate(tree), tree)
        except Undefined:
            return None
        if any(not low <= shift <= high for shift in found):
            raise tree.location.refusal(f"the recurrence has a higher order at index {n} than later", UnsupportedError)
        return {n + shift: c[0] for shift, c in found.items()}, sum((c[0] for c in rest.values()), ZZ(0))

    def instance(n: int) -> Instance | None:
        if regular_from is not None and n < regular_from:
            return directly(n)
        if n in poles:
            return None
        constant = sum((c(n) * shape.value(n) for shape, c in forcing.items()), ZZ(0))
        return {n + low + i: value for i, row in enumerate(rows) if (value := row(n))}, simplest(constant)

    homogeneous = [row(RING.gen() - low) for row in homogenize(rows, forcing)]
    return StatedRecurrence(homogeneous, low, high, instance, poles | set(integer_zeros(rows[-1])), regular_from)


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
    connectives.refuse(clauses[0].before + clauses[0].after, *connectives.RANGING, "initial")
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
        raise tree.location.refusal("the coefficients of an operator must be polynomials", UnsupportedError)
    stated = _recurrence_of(form, evaluator, tree)
    stated.variable = variable
    return stated
