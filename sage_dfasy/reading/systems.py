"""Recurrences in several sequences, with sums over earlier terms, or by residue classes."""

from __future__ import annotations

import math
from collections.abc import Callable, Mapping, Sequence
from dataclasses import replace

from sage.rings.integer_ring import ZZ

from .. import limits
from ..closure import formulas
from ..closure.affine import INDEX, Affine, affine, rational_constant
from ..closure.derivations import Derivation
from ..closure.linear_equations import Equation, linear_parts, with_terms
from ..closure.systems import from_system
from ..closure.unrolling import Key, Unroller, WrongTerm
from ..closure.values import Value, number_of
from ..errors import DFAsyError, UnsupportedError
from ..limits import Limit, brief
from ..operators.contradictions import Contradiction
from ..syntax.congruences import is_congruence
from ..syntax.trees import Node
from .conditions import Case, read_equations
from .definition_reader import Defined, NoDefinition, Reader, index_value
from .evaluation import Scope
from .fitting import fit
from .recurrences import CONFIRMATIONS
from .standard_form import Standardiser
from .statements import zero_side

EQUATIONS = Limit("the number of equations of a system", 40)
_FURTHER = ("fibonacci", "hypergeometric", "min", "max")  # functions that single recurrences do not have


def read_system(reader: Reader, scope: Scope, standard: Standardiser) -> Defined:
    """Read the clauses as linear equations between terms. The first unknown of ``scope`` is the one that is meant."""
    index = scope.variable or "n"
    is_simple = len(scope.unknowns) < 2 and not any(is_congruence(clause.tree) for clause in reader.clauses)
    try:
        initial, cases = read_equations(reader.clauses, scope)
        EQUATIONS.check(len(cases))
        stated = _initial_values(initial, standard)
        equations = _equations(cases, index, standard, stated)
        if not equations or (is_simple and all(_is_plain(equation.formula, index) for equation in equations)):
            raise NoDefinition("this equation does not give the terms by a formula")
    except DFAsyError as refusal:
        raise NoDefinition(str(refusal)) if is_simple else refusal from None
    system = _System(equations, index, stated, reader.offset)
    opening = next(
        (node.value for clause in reader.clauses for node in clause.tree.walk() if scope.is_unknown(node)), ""
    )
    name = system.meant([opening] * (opening == "a") + system.heads, reader.heading.listed)
    for n, value in reader.given.items():
        if stated.get((name, n), value) != value:
            raise Contradiction(f"{name}({n}) is {brief(stated[name, n])} in the text but {brief(value)} in the terms")
    derivation = system.derive(name, reader.given)
    offset = reader.offset or derivation.sequence.offset
    fitted, _ = fit(derivation, reader.given, {}, offset, None, name, index)
    return Defined(fitted, name, index, tuple(dict.fromkeys(system.warnings)))


def _is_plain(formula: Node, index: str) -> bool:
    """Tell whether the reader of single recurrences has all that a formula needs, so that its verdict stands."""
    if any(node.kind in formulas.BINDERS or node.value in _FURTHER for node in formula.walk()):
        return False
    for coefficient, term in linear_parts(formula):
        if term is None:
            continue
        at = affine(term.children[0], {index: INDEX})
        if at is None or at.n > 1:
            return False
        for node in coefficient.walk():
            is_power = node.kind == "power" and not formulas.free_variables(node.children[0])
            is_sign = is_power and (rational_constant(node.children[0]) or 0) <= 0
            if (
                is_sign
                and formulas.free_variables(node)
                or node.kind == "truth"
                or (node.value in ("floor", "cos", "sin") and formulas.free_variables(node))
            ):
                return False
    return True


def _substituted(formula: Node, values: Mapping[Key, Value]) -> Node:
    """Write the known values for the terms at fixed indices."""

    def value(term: Node) -> Node:
        is_fixed = not formulas.free_variables(term) and not term.children[0].find("term")
        key = (term.value, index_value(term.children[0])) if is_fixed else None
        return Node("number", values[key], (), term.location) if key is not None and key in values else term

    return with_terms(formula, value)


def _initial_values(trees: Sequence[Node], standard: Standardiser) -> dict[Key, Value]:
    """Read clauses such as ``a(0) = b(0) = 1``. They may refer to each other."""
    values: dict[Key, Value] = {}
    pending = [[standard(side) for side in tree.children] for tree in trees]
    while pending:
        waiting = []
        for sides in pending:
            sides = [_substituted(side, values) for side in sides]
            numbers = [number_of(side) for side in sides if not side.find("term")]
            if any(number != numbers[0] for number in numbers):
                raise sides[0].location.refusal("this term is given two values")
            terms = [side for side in sides if side.kind == "term"] if numbers else []
            values.update({(term.value, index_value(term.children[0])): numbers[0] for term in terms})
            waiting += [sides] * (len(numbers) + len(terms) < len(sides))
        if len(waiting) == len(pending) and not any(_substituted(s, values).kind != s.kind for w in waiting for s in w):
            message = "an initial value must give one term, from numbers and other terms of the text"
            raise waiting[0][0].location.refusal(message)
        pending = waiting
    return values


def _equations(
    cases: Sequence[Case], index: str, standard: Standardiser, stated: Mapping[Key, Value]
) -> list[Equation]:
    zeros = {case: _substituted(standard(zero_side(case.tree)), stated) for case in cases}
    heads: dict[Case, tuple[str, Affine | None]] = {}
    for case, formula in zeros.items():
        if not (terms := formula.find("term")):
            raise case.tree.location.refusal("this is not a recurrence, an initial value or a range")
        heads[case] = terms[0].value, affine(terms[0].children[0], {index: INDEX})
    equations = []
    for case, (name, at) in heads.items():
        rivals = [other for other in cases if case.otherwise and other is not case and heads[other][0] == name]
        shifts = {}
        for other in rivals:
            form = heads[other][1]
            if other.otherwise or at is None or form is None or form.n != at.n or not at.n:
                raise other.tree.location.refusal(
                    "'otherwise' needs cases whose left sides are alike", UnsupportedError
                )
            if (shift := (at.constant - form.constant) / at.n) in ZZ:
                shifts[other] = int(shift)
        ends = [(one.low, one.high, shift) for one, shift in [(case, 0), *shifts.items()]]
        settled = max([0, *(end + 1 - shift for *both, shift in ends for end in both if end is not None)])
        period = math.lcm(case.period, *(other.period for other in shifts))
        limits.CLASSES.check(period)
        equations.append(Equation(zeros[case], name, _condition(case, shifts), period, settled, case.low is not None))
    return equations


def _condition(case: Case, rivals: Mapping[Case, int]) -> Callable[[int], bool]:
    return lambda n: case.holds(n) and not any(other.holds(n + shift) for other, shift in rivals.items())


class _System:
    """Solves for a sequence together with those that it is coupled with, after those that it merely uses."""

    def __init__(self, equations: list[Equation], index: str, stated: dict[Key, Value], offset: int) -> None:
        self._equations, self._index, self._stated, self._offset = equations, index, stated, offset
        self._derived: dict[str, Derivation] = {}
        self.heads = [equation.name for equation in equations]
        self.warnings: list[str] = []
        self._uses: dict[str, set[str]] = {equation.name: set() for equation in equations}
        terms = [(equation, term) for equation in equations for term in equation.formula.find("term")]
        undefined = [term for _, term in terms if term.value not in self._uses]
        if undefined and len(equations) < len({term.value for _, term in terms}):
            message = f"{undefined[0].value} is a second sequence or a free parameter, and no equation defines it"
            raise undefined[0].location.refusal(message)
        names = {term.value for _, term in terms}
        for equation, term in terms:
            self._uses[equation.name].add(term.value)
        self._uses = {name: names if undefined else self._uses[name] for name in names}  # implicit: all are coupled
        for middle in names:
            for name in names:
                self._uses[name] = self._uses[name] | (self._uses[middle] if middle in self._uses[name] else set())

    def meant(self, names: list[str], listed: str | None) -> str:
        """Return the first sequence, unless it is only there to define ``a``."""
        first = next((name for name in names if name in self._uses), self._equations[0].name)
        is_auxiliary = first in self._uses.get("a", ()) and "a" not in self._uses[first]
        name = listed if listed in self._uses else "a" if is_auxiliary else first
        for other in sorted({*self._uses, *(key[0] for key in self._stated)} - self._uses[name]):
            self.warnings.append(
                f"the sequence {name} is read; {other} is left out, since {name} does not depend on it"
            )
        return name

    def derive(self, name: str, given: Mapping[int, Value] | None = None) -> Derivation:
        """Return a sequence. ``given`` are the terms of the one that is meant."""
        coupled = {other for other in self._uses[name] if name in self._uses[other]}
        for other in sorted(self._uses[name] - coupled):
            if other not in self._derived:
                self._derived[other] = self.derive(other)
            if self._derived[other].factor is not None:
                raise UnsupportedError(f"the terms of the auxiliary sequence {other} are transcendental")

        def known(term: Node) -> Node:
            if term.value in coupled:
                return term
            return Node("sequence", self._derived[term.value].sequence, term.children, term.location)

        stated = {key: value for key, value in self._stated.items() if key[0] in coupled}
        values = {**stated, **{(name, n): value for n, value in (given or {}).items()}}
        equations = [
            replace(one, formula=_substituted(with_terms(one.formula, known), values))
            for one in self._equations
            if one.name in coupled
        ]
        for equation in equations:
            linear_parts(equation.formula)
            for term in equation.formula.find("term"):
                if not formulas.free_variables(term):
                    raise term.location.refusal("too few terms: this one is needed")
        starts = self._starts(name, coupled, values, equations, given is not None)
        first_stated = {key for key in stated if all((key[0], n) in stated for n in range(starts[key[0]], key[1]))}
        unroller = Unroller(equations, self._index, starts, values, first_stated | (values.keys() - stated.keys()))
        self._excuse(unroller, first_stated, values)
        mentioned = [n for own, n in (*values, *unroller.used) if own == name and n >= starts[name]]
        derivation = from_system(unroller, name, min(mentioned, default=starts[name]))
        is_guessed = any(self._derived[other].guessed for other in self._uses[name] - coupled)
        return replace(derivation, guessed=derivation.guessed or is_guessed)

    def _starts(
        self, name: str, coupled: set[str], values: Mapping[Key, Value], equations: list[Equation], is_meant: bool
    ) -> dict[str, int]:
        """A sequence starts at its first stated term; one that has none starts with the others."""
        indices = {other: [n for own, n in values if own == other] for other in coupled}
        indices[name] += [self._offset] * (is_meant and self._offset != 0)
        for equation in equations:
            if not any(map(equation.is_active, range(equation.period))):  # a formula for the first terms
                limits.GAP.check(equation.settled)
                indices[equation.name] += [n for n in range(self._offset, equation.settled) if equation.applies(n)][:1]
        common = min((n for own in indices.values() for n in own), default=0)
        limits.GAP.check(max((n for own in indices.values() for n in own), default=0) - common)
        return {other: min(own, default=common) for other, own in indices.items()}

    def _excuse(self, unroller: Unroller, first_stated: set[Key], values: Mapping[Key, Value]) -> None:
        """Let a recurrence without a range fail on initial values of the text, or on terms before confirmed ones."""
        for key, n, has_others, failure in unroller.failures:
            is_first = key[1] == unroller.starts[key[0]] and not has_others
            confirmed = sum(own == key[0] and index > key[1] for own, index in values)
            if key not in first_stated and not is_first and confirmed < CONFIRMATIONS:
                raise WrongTerm(f"{failure}; check the offset, or state a range such as 'for {self._index} > {n}'")
        if late := [n for _, n, has_others, _ in unroller.failures if has_others]:
            self.warnings.append(
                f"the recurrence states no range and fails at {self._index} = {max(late)}; "
                f"it is used for {self._index} >= {max(late) + 1}"
            )
