"""From a generating function, or an equation for it, to the recurrence of its coefficients."""

from __future__ import annotations

from collections.abc import Callable
from dataclasses import replace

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
from ..operators.minimisation import smaller_ode
from ..operators.series_solutions import coefficient_recurrence, homogeneous
from ..operators.terms import ExactSequence
from ..syntax.trees import Node
from . import computed, equations, formulas, plane_curves
from .derivations import Derivation, NotDerived
from .holonomic import SequenceOf, Translator
from .power_series import SeriesValues
from .puiseux_series import Puiseux
from .transcendental import ONE, terms_of
from .values import Value

_COMPARED = 16  # terms past the initial ones on which the series and the recurrence are compared
_REACH = 300  # the largest exponent in a formula that a guess may have to look past
_EQUATION_DEGREE = 12  # the largest degree of the radicals' field for which an algebraic equation is worked out


def from_generating_function(
    function: Node, variable: str, exponential: bool, sequence_of: SequenceOf | None = None
) -> Derivation:
    """
    Return the coefficients of a series, times ``n!`` if it is ``exponential``. They start at 0, or at its pole.

    ``sequence_of`` derives the recurrence of the coefficients of an infinite sum; without it, such a sum is guessed.

    EXAMPLES::

        sage: from sage_dfasy.closure import formulas
        sage: from sage_dfasy.closure.generating import from_generating_function
        sage: from_generating_function(formulas.call("arctan", formulas.name("x")), "x", True).sequence.terms(0, 6)
        [0, 1, 0, -2, 0, 24]
    """
    translator = Translator(SeriesValues(), variable, sequence_of)
    return _derive(function, translator, lambda: translator(function), exponential, function)


def from_equation(
    equation: Node, variable: str, known: equations.Known, exponential: bool, sequence_of: SequenceOf | None = None
) -> Derivation:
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
    translator = Translator(SeriesValues(), variable, sequence_of)
    try:
        try:
            solution = equations.algebraic_solution(equation, translator, known)
        except NotDerived:
            solution = equations.linear_solution(equation, translator, known)
    except NotDerived as reason:
        solution = equations.iterated_solution(equation, translator, reason)
    values = SeriesValues()
    values.unknown = solution.series
    unknown = Node("unknown", 0, (formulas.name(variable),), equation.location)
    return _derive(unknown, Translator(values, variable), solution.element, exponential, equation)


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
        return computed.guessed(value_at, start, reason, _reach(text, variable, reason))
    derivation = computed.from_annihilator(_annihilator(rows, right, exponential, start), value_at, start)
    sequence, factor = derivation.sequence, derivation.factor or ONE
    stop = sequence.offset + len(sequence.initial) + _COMPARED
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


def _reach(text: Node, variable: str, reason: UnsupportedError) -> int:
    """Estimate the degree from which every part of a formula has shown in its series."""
    own = [node for node in text.find("power") if formulas.free_variables(node.children[0])]
    exponents = [abs(part.value) for node in own for part in node.children[1].find("number")]
    reach = int(max(exponents, default=0))
    if reach > _REACH:
        raise UnsupportedError(f"no recurrence was proved, and the exponents are too large to guess one: {reason}")
    return reach if reach > 8 else 0
