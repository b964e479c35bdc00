"""Differential and algebraic equations written as text, as symbolic equations or as polynomials."""

from __future__ import annotations

import re
from collections.abc import Collection
from typing import Any

from sage.rings.integer_ring import ZZ

from .. import limits
from ..arithmetic.balls import Number, Polynomial
from ..arithmetic.embeddings import polynomial_from
from ..errors import InputError, UnsupportedError
from ..syntax import connectives
from ..syntax.trees import Clause, Node
from .evaluation import CONSTANTS, Evaluator, LinearEvaluator, Scope
from .forms import PLAIN, RING, Form, without_denominators
from .functions import DERIVATIVES, KNOWN_FUNCTIONS
from .lists import read_rows
from .numbers import read_number
from .objects import parent_of
from .odes import StatedODE
from .ranges import is_quantifier
from .statements import record_initial_values, split_definitions, split_initial_values, zero_side
from .symbolic import passage_of

_VARIABLES = ("z", "x", "t")
_EULER = ("theta", "θ")


def _free_names(clauses: list[Clause]) -> list[str]:
    names = [node.value.rstrip("'") for clause in clauses for node in clause.tree.find("name")]
    return [name for name in dict.fromkeys(names) if name not in CONSTANTS]


def _called(clauses: list[Clause]) -> tuple[str | None, str | None]:
    """Return the function and the variable, as far as calls and derivatives name them."""
    function = variable = None
    for node in (node for clause in clauses for node in clause.tree.walk() if node.kind in ("call", "name")):
        first = node.children[0] if node.children else node
        if node.value in DERIVATIVES and len(node.children) > 1 and node.children[1].kind == "name":
            variable = variable or node.children[1].value
            function = function or (first.value if first.kind == "name" and first.value != variable else None)
        elif node.value.endswith("'") or (len(node.children) == 1 and node.value not in KNOWN_FUNCTIONS):
            function = function or node.value.rstrip("'")
            if first is not node and first.kind == "name" and node.value.rstrip("'") == function:
                variable = variable or first.value
    return function, variable


def _usual_variable(names: list[str]) -> str:
    return next((name for name in (*_VARIABLES, *names) if name in names), "z")


def _equation_and_values(clauses: list[Clause], function: str, variable: str) -> tuple[Node, Scope, dict[int, Number]]:
    definitions, clauses = split_definitions(clauses, (function, variable))
    scope = Scope(variable, (function,), definitions, series=True)

    def locate(term: Node) -> int:
        if Evaluator(scope).constant(term.children[0], "the point of an initial condition") != 0:
            raise term.location.refusal("initial conditions must be at 0", UnsupportedError)
        return int(term.value.count("'"))

    quantified = [c for c in clauses if scope.is_variable(c.tree) and is_quantifier(c)]
    clauses = [clause for clause in clauses if clause not in quantified]
    initial, equations = split_initial_values(clauses, scope)
    if not equations:
        raise InputError("the text states initial conditions but no equation")
    if len(equations) > 1:
        raise equations[1].tree.location.refusal("this is a second equation; give one, with initial conditions at 0")
    connectives.refuse(equations[0].before, "initial")
    for clause in [*clauses, *quantified]:
        connectives.refuse(clause.before if clause not in quantified else (), "for all")
        connectives.refuse(clause.before + clause.after, *set(connectives.RANGING) - {"for all", "dots"})
    connectives.refuse(clauses[0].before, "dots")
    derivatives: dict[int, Number] = {}
    record_initial_values(initial, scope, derivatives, locate)
    values = {order: value / ZZ(order).factorial() for order, value in derivatives.items()}
    return zero_side(equations[0].tree), scope, values


def _check_rational(form: Form, evaluator: Evaluator, tree: Node) -> None:
    if evaluator.regular_from is not None or any(shape[1:] != PLAIN[1:] for shape in form.terms):
        message = f"the equation must be rational in {evaluator.scope.variable}"
        raise tree.location.refusal(message, UnsupportedError)
    if not any(shape.unknowns for shape in form.terms):
        raise tree.location.refusal("the function is absent from this equation, or cancels out")


def _check_operands(tree: Node, generators: Collection[str], scope: Scope) -> None:
    """Refuse an operator unless the function is the last factor of its product, as in ``(Dx - 2)*y(x)``."""
    if not any(node.value in generators for node in tree.find("name")):
        return
    if tree.kind in ("sum", "minus"):
        for child in tree.children:
            _check_operands(child, generators, scope)
        return
    applied = tree.kind == "product" and tree.value[-1] != "/" and scope.is_unknown(tree.children[-1])
    if not applied or any(map(scope.mentions_unknown, tree.children[:-1])):
        raise tree.location.refusal("an operator must be followed by the function that it acts on")


def read_ode(source: Any) -> StatedODE:
    passage = passage_of(source, series=True)
    clauses = passage.clauses
    (function, variable), names = _called(clauses), _free_names(clauses)
    generators = [name for name in names if re.fullmatch("D[a-z]?|T[xzt]", name) or name in _EULER]
    generators = [name for name in generators if name not in (function, variable)]
    if function is None and variable is not None and len(others := set(names) - {variable, *generators}) == 1:
        function = others.pop()  # as in diff(x*y, x)
    if function is None and not generators:
        raise InputError("the text holds no derivative: write f'(z), diff(f(z), z), or an operator in Dz")
    named = [name[1] for name in generators if len(name) == 2]
    applied = len(clauses) == 1 and "y" in names and "y" not in named and (named or set(names) & set(_VARIABLES))
    function = function or ("y" if applied else "f")  # as in (Dx - 2)*y
    variable = variable or next(iter(named), _usual_variable([n for n in names if n not in (function, *generators)]))
    tree, scope, values = _equation_and_values(clauses, function, variable)
    evaluator = LinearEvaluator(scope)

    def euler(form: Form) -> Form:
        return evaluator.multiply(Form.of(RING.gen()), evaluator.derivative(form))

    actions = {name: evaluator.derivative if name[0] == "D" else euler for name in generators}
    if set(named) - {variable}:
        raise InputError(f"the operator has several variables: {', '.join(generators)}")
    if generators and not scope.mentions_unknown(tree):
        equated = all(clause.tree is not tree for clause in clauses)
        if equated and evaluator.expand(tree.children[1]).terms:
            raise tree.children[1].location.refusal(f"with a right side, write the equation in {function}({variable})")
        form = evaluator.apply(tree, actions, evaluator.unknown(function, 0))
    elif acting := {name: action for name, action in actions.items() if name not in scope.definitions}:
        _check_operands(tree, acting, scope)
        form = evaluator.apply(tree, acting, Form.of(1))
    else:
        form = evaluator.expand(tree)
    _check_rational(form, evaluator, tree)
    if any(sum(exponent for _, exponent in shape.unknowns) > 1 for shape in form.terms):
        message = "the differential equation is nonlinear; only linear ones are supported"
        raise tree.location.refusal(message, UnsupportedError)
    orders = {shape.unknowns[0][0][1]: c for shape, c in form.terms.items() if shape.unknowns}
    right = -form.terms.get(PLAIN, RING.zero())
    *rows, right = without_denominators([*(orders.get(k, RING.zero()) for k in range(max(orders) + 1)), right])
    passage.accept(function)
    return StatedODE(rows, right, values)


def _series_and_variable(names: list[str]) -> tuple[str, str]:
    """Tell the series from the variable by their names."""
    if len(names) > 2:
        raise InputError(f"the equation has the names {', '.join(names)}: free parameters are not supported")
    if "y" in names:
        return "y", next((name for name in names if name != "y"), "z")
    unusual = [name for name in names if name not in _VARIABLES]
    if len(unusual) == 2 and names[0].isupper() != names[1].isupper():
        return (names[0], names[1]) if names[0].isupper() else (names[1], names[0])
    if len(unusual) != 1:
        raise InputError(
            "it is ambiguous which name is the series: call it y, or write it with its variable, as in A(x)"
        )
    return unusual[0], next((name for name in names if name in _VARIABLES), "z")


def read_algebraic(source: Any) -> tuple[list[Polynomial], dict[int, Number]]:
    """Return the coefficients of the powers of the series, and the terms stated in the text."""
    passage = passage_of(source, series=True)
    clauses = passage.clauses
    (function, variable), names = _called(clauses), _free_names(clauses)
    if function is None:
        function, variable = _series_and_variable(names)
    variable = variable or _usual_variable([name for name in names if name != function])
    tree, scope, values = _equation_and_values(clauses, function, variable)
    evaluator = Evaluator(scope)
    form = evaluator.expand(tree)
    _check_rational(form, evaluator, tree)
    if any(order for shape in form.terms for (_, order), _ in shape.unknowns):
        raise tree.location.refusal("an algebraic equation has no derivatives; use from_ode")
    powers = {sum(exponent for _, exponent in shape.unknowns): c for shape, c in form.terms.items()}
    limits.ALGEBRAIC_DEGREE.check(max(powers))
    passage.accept(function)
    return without_denominators(powers.get(k, RING.zero()) for k in range(max(powers) + 1)), values


def read_bivariate(source: Any) -> tuple[list[Polynomial], dict[int, Number]]:
    """Do the same as :func:`read_algebraic` for a Sage polynomial."""
    ring = parent_of(source)
    if ring is None or not hasattr(source, "is_constant") or not hasattr(source, "dict"):
        raise InputError("an algebraic equation must be text, a symbolic equation or a polynomial in two variables")
    if hasattr(source, "variable_name"):  # a polynomial in the series, over polynomials in the variable
        limits.ALGEBRAIC_DEGREE.check(source.degree())
        inner = ring.base_ring()
        variable = str(inner.gen()) if hasattr(inner.one(), "is_constant") or hasattr(inner, "ring") else "z"
        rows = read_rows((source * source.denominator() if hasattr(inner, "ring") else source).list())
        if variable == "y":
            width = max(row.degree() for row in rows) + 1
            return [polynomial_from([row[k] for row in rows]) for k in range(width)], {}
        return rows, {}
    function, variable = _series_and_variable([str(name) for name in source.variables()])
    names = ring.variable_names()
    entries = {}
    for exponents, coefficient in source.dict().items():
        by_name = dict(zip(names, exponents))
        entries[by_name.get(function, 0), by_name.get(variable, 0)] = read_number(coefficient, "a coefficient")
    height, width = (max(key[axis] for key in entries) for axis in (0, 1))
    limits.ALGEBRAIC_DEGREE.check(height)
    limits.DEGREE.check(width)
    rows = [polynomial_from([entries.get((i, j), ZZ(0)) for j in range(width + 1)]) for i in range(height + 1)]
    return rows, {}
