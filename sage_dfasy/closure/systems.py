"""From linear equations between terms to the recurrence of one sequence (chapter 13 of the proofs)."""

from __future__ import annotations

import math
from collections import defaultdict
from collections.abc import Hashable, Mapping, Sequence
from dataclasses import replace
from functools import reduce
from typing import Any, NamedTuple

from sage.rings.integer_ring import ZZ
from sage.rings.rational_field import QQ

from .. import limits
from ..arithmetic.embeddings import simplest
from ..errors import UnsupportedError
from ..limits import Limit
from ..operators.annihilators import RING, Annihilator
from ..syntax.trees import Node
from . import computed
from .affine import Split
from .derivations import Derivation, NotDerived
from .formulas import name, total
from .history import Sums
from .hypergeometric_terms import FRACTIONS, PLAIN, Line, Shape, TermExpander, Terms, add, multiply
from .linear_equations import Equation, extent, linear_parts
from .substitution import is_solution
from .terms import annihilate_formula, estimate_reach
from .uncoupling import Operator, Row, uncouple
from .unrolling import Unroller
from .values import Value

SYSTEM_PERIOD = Limit("the period of the coefficients of the recurrence", 12)
UNKNOWNS = Limit("the number of sequences and sums in the system, times the period", 150)

_Component = tuple[str, int]  # a sequence on one residue class, and zero elsewhere


class _Summand(NamedTuple):
    """``coefficient(m) * shape(m) * sequence(period*m + shift)``."""

    coefficient: Any
    shape: Shape
    sequence: str
    shift: int
    node: Node


class _Instance(NamedTuple):
    """The summands add up to zero for ``m >= start``."""

    summands: list[_Summand]
    start: int


def from_system(unroller: Unroller, target: str, start: int) -> Derivation:
    """
    Return the sequence ``target`` of the unroller's equations, from ``start`` on.

    EXAMPLES::

        sage: from sage_dfasy.closure.formulas import name, number, total
        sage: from sage_dfasy.closure.linear_equations import Equation
        sage: from sage_dfasy.closure.systems import from_system
        sage: from sage_dfasy.closure.unrolling import Unroller
        sage: from sage_dfasy.syntax.trees import Node, difference
        sage: earlier = Node("summation", "k", (Node("term", "a", (name("k"),)), number(0), name("n")))
        sage: rule = Equation(difference(Node("term", "a", (total(name("n"), number(1)),)), earlier), "a")
        sage: from_system(Unroller([rule], "n", {"a": 0}, {("a", 0): QQ(1)}, set()), "a", 0).sequence.terms(0, 6)
        [1, 1, 2, 4, 8, 16]
    """

    def value_at(n: int) -> Value:
        return unroller.term(target, n)

    equations = [
        replace(equation, settled=first)
        for equation, first in unroller.firsts.items()
        if any(map(equation.is_active, range(equation.period)))
    ]
    _require_square(equations, unroller)
    try:
        annihilator, reach = _annihilator(equations, unroller.index, target)
    except NotDerived as reason:
        value_at(start + 1)  # a missing term is the better complaint
        reach = max(max(one.settled, estimate_reach(one.formula, unroller.index)) for one in equations)
        step = max(step for step, _, _ in unroller.extents.values())
        limits.THRESHOLD.check(step * reach - start)
        found = computed.guessed(value_at, start, reason, step * reach, unroller.effort)
        is_proved = len(equations) == 1 and found.factor is None and is_solution(found.sequence, equations[0], unroller)
        return replace(found, guessed=not is_proved)
    limits.THRESHOLD.check(reach - start)
    for n in range(start, reach + annihilator.recurrence.order + 1):
        value_at(n)
    return computed.from_annihilator(annihilator, value_at, start)


def _require_square(equations: Sequence[Equation], unroller: Unroller) -> None:
    """Refuse unless the large indices have one equation for each term."""
    steps = {equation.formula: step for equation, (step, _, _) in unroller.extents.items()}
    count = sum(QQ(sum(map(one.is_active, range(one.period)))) / (one.period * steps[one.formula]) for one in equations)
    if count > len(unroller.starts):
        raise equations[-1].formula.location.refusal("this is a second equation for terms that have one already")
    if count < len(unroller.starts):
        message = "the equations do not determine the terms at all large indices: a case, such as even or odd, has none"
        raise UnsupportedError(message)


def _annihilator(equations: Sequence[Equation], index: str, target: str) -> tuple[Annihilator, int]:
    sums = Sums(index)
    equations = [replace(one, formula=sums.rewritten(one.formula, extent(one, index)[0])) for one in equations]
    linear: list[tuple[Equation, list[tuple[Node, Node]], int]] = []
    forcings: dict[str, Annihilator] = {}
    for equation in (*equations, *sums.equations):
        parts, step = linear_parts(equation.formula), extent(equation, index)[0]
        terms = [(coefficient, term) for coefficient, term in parts if term is not None]
        linear.append((equation, terms, step))
        if forcing := [formula for formula, term in parts if term is None]:
            forcings[key := f"forcing {len(linear)}"] = annihilate_formula(total(*forcing), index)
            at = Node("product", ("*", "*"), (Node("number", QQ(step)), name(index)))
            terms.append((Node("number", QQ(1)), Node("term", key, (at,), equation.formula.location)))
    steps = {f"forcing {k + 1}": step for k, (_, _, step) in enumerate(linear)}
    period = math.lcm(*(equation.period * step for equation, _, step in linear))
    while True:
        SYSTEM_PERIOD.check(period)
        UNKNOWNS.check(period * len(linear))
        try:
            instances = [
                _instance(terms, index, (QQ(period // step), QQ(residue)), period, equation.settled)
                for equation, terms, step in linear
                for residue in range(period // step)
                if equation.is_active(residue)
            ]
            mentioned = {(one.sequence, one.shift % period) for instance in instances for one in instance.summands}
            for key, annihilator in forcings.items():
                instances += _forcing_instances(key, annihilator, steps[key], period, mentioned)
            rows = _rows(instances, period, target)
            break
        except Split as split:
            period *= split.modulus
    if not rows:
        raise UnsupportedError("the sequence cancels out of this equation")
    whole: dict[Hashable, Operator] = {(target, residue): {0: -RING.one()} for residue in range(period)}
    rows.append(Row({**whole, target: {0: RING.one()}}, min(row.start for row in rows)))
    if len({key for row in rows for key in row.operators}) != len(rows):
        raise UnsupportedError("the equations do not determine the terms at all large indices")
    return uncouple(rows, target)


def _unknown_coefficient(expander: TermExpander, node: Node, lines: Mapping[str, Line]) -> Terms:
    if node.kind == "call" and node.value != "hypergeometric":
        message = "a recurrence with this coefficient is not P-recursive; it may be added, but not multiply a term"
        raise node.location.refusal(message, UnsupportedError)
    raise node.location.refusal("this coefficient is not known to be a hypergeometric term", NotDerived)


def _instance(terms: Sequence[tuple[Node, Node]], index: str, at: Line, period: int, first: int) -> _Instance:
    """Return an equation at ``n = at[0]*m + at[1]``."""
    expander, lines = TermExpander(_unknown_coefficient), {index: at}
    collected: dict[tuple[str, int], tuple[Terms, Node]] = {}
    for coefficient, term in terms:
        if not (expanded := expander(coefficient, lines)):
            continue
        slope, shift = expander.line(term.children[0], lines)
        if slope != period or shift not in ZZ:
            raise term.location.refusal("this index is not an integer that grows like the others", NotDerived)
        key = term.value, int(shift)
        collected[key] = add([collected.get(key, ({}, term))[0], expanded]), term
    summands = [
        _Summand(c, shape, *key, term) for key, (found, term) in collected.items() for shape, c in found.items()
    ]
    return _Instance(summands, max(expander.start, int(((first - at[1]) / at[0]).ceil())))


def _forcing_instances(
    key: str, annihilator: Annihilator, step: int, period: int, mentioned: set[_Component]
) -> list[_Instance]:
    """Return the equations of an inhomogeneous part, whose value at ``n`` is the term ``step*n`` of ``key``."""
    slope, instances = period // step, []
    is_everywhere = all((key, step * residue) in mentioned for residue in range(slope))
    for residue in range(slope):
        if is_everywhere:
            rows = [p(RING([residue, slope])) for p in annihilator.recurrence.coefficients]
            stride, start = step, -((residue - annihilator.start) // slope)
        elif (key, step * residue) in mentioned:
            own = annihilator.section(slope, residue)
            rows, stride, start = list(own.recurrence.coefficients), period, own.start
        else:
            continue
        shifts = [(p, step * residue + stride * i) for i, p in enumerate(rows) if p]
        instances.append(_Instance([_Summand(FRACTIONS(p), PLAIN, key, s, name(key)) for p, s in shifts], start))
    return instances


def _quotient(top: Shape, bottom: Shape) -> tuple[Shape, Any]:
    """Return a shape and a rational, whose product is the quotient."""
    pochhammers = frozenset((q, -e) for q, e in bottom.pochhammers)
    inverse = Shape(simplest(~bottom.base), pochhammers, simplest(~bottom.algebraic), bottom.monomial**-1)
    ((shape, scale),) = multiply({top: FRACTIONS.one()}, {inverse: FRACTIONS.one()}).items()
    return shape, scale


def _growth(shape: Shape, steps: int) -> Any:
    """Return ``shape(m + steps)/shape(m)``."""
    ratio = FRACTIONS(shape.base) * math.prod(FRACTIONS(RING([q, 1])) ** e for q, e in shape.pochhammers)
    factors = FRACTIONS.prod(ratio(RING.gen() + k) for k in range(min(steps, 0), max(steps, 0)))
    return factors if steps >= 0 else ~factors


def _refuse_ratio(ratio: Shape, node: Node) -> Exception:
    """Return what to raise where two coefficients differ by a factor that no scaling of the unknowns removes."""
    orders = [k for k in range(1, SYSTEM_PERIOD.most + 1) if ratio.base**k == 1]
    if orders and orders[0] > 1 and not ratio.pochhammers:
        return Split("", orders[0])
    if orders and not ratio.pochhammers:
        return node.location.refusal("the coefficient of this term is not rational", NotDerived)
    message = (
        "the coefficients must be rational or periodic functions of the index; powers such as 2^n and factorials "
        "may only be added, or multiply every term alike"
    )
    return node.location.refusal(message, UnsupportedError)


def _rows(instances: Sequence[_Instance], period: int, target: str) -> list[Row]:
    """Scale the unknowns other than the target, so that all coefficients are rational (Lemma 13.2)."""
    scales: dict[_Component, Shape] = {(target, residue): PLAIN for residue in range(period)}
    rows, pending = [], [instance for instance in instances if instance.summands]
    while pending:
        linked = ((one, s) for one in pending for s in one.summands if (s.sequence, s.shift % period) in scales)
        instance, anchor = next(linked, (pending[0], pending[0].summands[0]))
        pending = [one for one in pending if one is not instance]
        common = _quotient(anchor.shape, scales.setdefault((anchor.sequence, anchor.shift % period), PLAIN))[0]
        fractions: dict[_Component, dict[int, Any]] = defaultdict(dict)
        start = instance.start
        for coefficient, shape, sequence, shift, node in instance.summands:
            steps, residue = divmod(shift, period)
            own, factor = _quotient(shape, common)
            ratio, constant = _quotient(own, scales.setdefault((sequence, residue), own))
            if ratio != PLAIN:
                raise _refuse_ratio(ratio, node)
            if own.base not in QQ:
                raise _refuse_ratio(Shape(own.base if abs(own.base) == 1 else QQ(1)), node)
            fractions[sequence, residue][shift] = coefficient * factor * constant / _growth(own, steps)
            start = max(start, -steps) if own != PLAIN else start
        bottom = reduce(lambda a, b: a.lcm(b), (c.denominator() for one in fractions.values() for c in one.values()))
        argument = RING.gen() / period
        operators: dict[Hashable, Operator] = {
            key: {shift: RING(c * bottom)(argument) for shift, c in one.items()} for key, one in fractions.items()
        }
        rows.append(Row(operators, period * (start - 1) + 1))
    return rows
