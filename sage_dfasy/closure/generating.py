"""From a generating function, or an equation for it, to the recurrence of its coefficients."""

from __future__ import annotations

from collections.abc import Callable
from dataclasses import replace
from typing import Any

from sage.rings.integer_ring import ZZ
from sage.rings.rational_field import QQ

from .. import limits
from ..arithmetic.balls import Polynomial
from ..arithmetic.embeddings import export
from ..arithmetic.fields import integer_roots
from ..errors import UnsupportedError
from ..operators.algebraic_series import AlgebraicEquation
from ..operators.annihilators import RING, Annihilator
from ..operators.differential_algebra import Element, TooLarge
from ..operators.linear import DifferentialOperator, Recurrence
from ..operators.minimisation import smaller_ode, smaller_recurrence
from ..operators.series_solutions import coefficient_recurrence, homogeneous
from ..operators.terms import ExactSequence
from ..syntax.trees import Node
from . import computed, equations, formulas, plane_curves
from .derivations import Derivation, GeneratingFunction, NotDerived
from .differential_equations import linear_solution
from .elementary import Unlikely
from .holonomic import Translator
from .power_series import SeriesValues
from .puiseux_series import Puiseux
from .transcendental import ONE, terms_of
from .values import Value

_COMPARED = 16  # terms past the initial ones on which the series and the recurrence are compared
_REACH = 300  # the largest degree of a formula that a guess may have to look past
_FEW = 60  # terms to guess from, where a recurrence is unlikely
_HIGH_ORDER = 10
_ELEMENTARY = ("number", "name", "pi", "sum", "minus", "product", "power", "call")
_EQUATION_DEGREE = 12  # the largest degree of the radicals' field for which an algebraic equation is worked out


def from_generating_function(function: Node, variable: str, exponential: bool) -> Derivation:
    """
    Return the coefficients of a series, times ``n!`` if it is ``exponential``. They start at 0, or at its pole.

    EXAMPLES::

        sage: from sage_dfasy.closure import formulas
        sage: from sage_dfasy.closure.generating import from_generating_function
        sage: from_generating_function(formulas.call("arctan", formulas.name("x")), "x", True).sequence.terms(0, 6)
        [0, 1, 0, -2, 0, 24]
    """
    translator = Translator(SeriesValues(), variable, function)
    derivation = _derive(function, translator, lambda: translator(function), exponential, function)
    if derivation.guessed or any(node.kind not in _ELEMENTARY for node in function.walk()):
        return derivation
    return replace(derivation, function=GeneratingFunction(function, variable, exponential, derivation.factor))


def from_equation(equation: Node, variable: str, known: equations.Known, exponential: bool) -> Derivation:
    """
    Do the same for the series that makes ``equation`` vanish.

    ``known`` has coefficients that select a solution; the caller checks them all. ``None`` marks an index before the
    user's offset, where the coefficient is most often 0.

    EXAMPLES::

        sage: from sage_dfasy.closure import formulas
        sage: from sage_dfasy.closure.generating import from_equation
        sage: from sage_dfasy.syntax.trees import Node, difference
        sage: y, slope = (Node("unknown", order, (formulas.name("x"),)) for order in (0, 1))
        sage: from_equation(difference(slope, y), "x", {0: QQ(3)}, True).sequence.terms(0, 3)
        [3, 3, 3]
    """
    equation = equations.at_the_variable(equation, variable)
    translator = Translator(SeriesValues(), variable, equation)
    try:
        try:
            solution = equations.algebraic_solution(equation, translator, known)
        except NotDerived:
            solution = linear_solution(equation, translator, known)
    except (NotDerived, TooLarge) as reason:
        solution = equations.iterated_solution(equation, translator, known, reason)
    values = SeriesValues()
    values.unknown = solution.series
    unknown = Node("unknown", 0, (formulas.name(variable),), equation.location)
    return _derive(unknown, Translator(values, variable, equation), solution.element, exponential, equation)


def valuation(function: Node, variable: str) -> int:
    """
    Return the exponent of the first term of a series.

    EXAMPLES::

        sage: from sage_dfasy.closure import formulas, generating
        sage: generating.valuation(formulas.call("sin", formulas.name("x")), "x")
        1
    """
    return int(SeriesValues().leading(function, variable, {}).valuation.floor())


def _derive(
    function: Node, translator: Translator, element_of: Callable[[], Element], exponential: bool, text: Node
) -> Derivation:
    values, variable = translator.values, translator.variable
    start = min(int(values.series(function, variable, 1, {}).valuation.floor()), 0)
    limits.DEGREE.check(-start)
    if start and exponential:
        raise function.location.refusal("an exponential generating function cannot have a pole at 0")

    def value_at(n: int) -> Value:
        coefficient = values.coefficient(function, variable, n, {})
        return coefficient * QQ(ZZ(n).factorial()) if exponential else coefficient

    computed.without_factor([value_at(n) for n in (2, 1, 0, start)])  # refuses early what cannot be held
    try:
        element = element_of()
        rows, right = element.differential_equation()
    except (NotDerived, TooLarge) as reason:
        return _guessed(value_at, start, text, reason)
    annihilator = _annihilator(rows, right, exponential, start)
    derivation = computed.from_annihilator(annihilator, value_at, start)
    derivation = replace(derivation, sequence=_lowered(derivation.sequence))
    sequence, factor = derivation.sequence, derivation.factor or ONE
    # A fractional power of the variable can only start at a root of the leading coefficient.
    roots = [root.ceil() + annihilator.recurrence.order for root, _ in annihilator.recurrence.leading.roots()]
    stop = max([start + len(sequence.initial), *roots]) + _COMPARED
    for n in reversed(range(start, stop)):
        term = export(sequence.term(n), sequence.field)
        if terms_of(value_at(n)) != ({factor: term} if term else {}):
            raise AssertionError("a derived recurrence contradicts the definition")
    if exponential:
        return derivation
    ode = DifferentialOperator(homogeneous(rows, right), sequence.field).primitive()
    ode = (smaller_ode(sequence, ode) if ode.order > 1 else None) or ode
    sequence = ExactSequence(sequence.recurrence, start, sequence.initial, sequence.start, ode)
    derivation = replace(derivation, sequence=sequence)
    return _with_equation(derivation, element) if element.is_algebraic() and not start else derivation


def _annihilator(rows: list[Polynomial], right: Polynomial, exponential: bool, start: int) -> Annihilator:
    """Return the recurrence of the coefficients of a solution, which holds past the right side (Lemma 11.9)."""
    found, lag = coefficient_recurrence(rows)
    limits.ORDER.check(len(found) - 1)
    start, coefficients = max(start, right.degree() + 1 - lag if right else start), [RING(p.list()) for p in found]
    if exponential:
        rising = RING.one()
        for i in reversed(range(len(found))):
            coefficients[i] *= rising
            rising *= RING.gen() + i
    recurrence = Recurrence(coefficients)
    primitive = recurrence.primitive()
    return Annihilator(
        primitive, max([start, *(n + 1 for n in integer_roots(recurrence.leading // primitive.leading))])
    )


def _with_equation(derivation: Derivation, element: Element) -> Derivation:
    """Add the algebraic equation, and enough initial terms to select its branch."""
    sequence = derivation.sequence
    try:
        if sequence.field.ring is not QQ or derivation.factor or len(element.multiples()) > _EQUATION_DEGREE:
            return derivation
    except TooLarge:
        return derivation

    def series(count: int) -> Puiseux:
        return Puiseux.of(sequence.terms(0, count), 0, count)

    curve = plane_curves.component_of(element.equation(), series)
    initial = sequence.terms(0, max(len(sequence.initial), plane_curves.separation(curve, series) * (len(curve) > 2)))
    sequence = ExactSequence(sequence.recurrence, 0, initial, sequence.start, sequence.ode)
    return replace(derivation, sequence=sequence, equation=AlgebraicEquation(curve, sequence.field))


def _lowered(sequence: ExactSequence) -> ExactSequence:
    """Trade a high order, which comes from apparent singularities, for a higher degree (Lemma 2.2)."""
    if sequence.recurrence.order <= _HIGH_ORDER or not sequence.recurrence.degree:
        return sequence
    return computed.shortened(smaller_recurrence(sequence, 2) or sequence)


def _degree(node: Node) -> Any:
    """Estimate the degree from which every part of a formula has shown in its series."""
    if node.kind == "power":
        exponents = [abs(part.value) for part in node.children[1].find("number")]
        return _degree(node.children[0]) * max([1, *exponents])
    degrees = [_degree(child) for child in node.children]
    return sum(degrees) if node.kind == "product" else max(degrees, default=int(node.kind == "name"))


def _guessed(value_at: Callable[[int], Value], start: int, text: Node, reason: UnsupportedError) -> Derivation:
    """Guess a recurrence. Where one is unlikely, look only for a small one, so as to refuse quickly."""
    refusal = UnsupportedError(f"no recurrence was proved or guessed, so the sequence may not be P-recursive: {reason}")
    reach = int(_degree(text))
    if reach > _REACH or (reach > _REACH // 10 and isinstance(reason, Unlikely)):
        raise refusal

    def limited(n: int) -> Value:
        if isinstance(reason, Unlikely) and n > reach + _FEW:
            raise refusal
        return value_at(n)

    return computed.guessed(limited, start, reason, reach if reach > 8 else 0)
