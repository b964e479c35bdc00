"""Definitions by a series: generating functions, their equations, and diagonals."""

from __future__ import annotations

import re
from collections.abc import Iterator, Sequence
from dataclasses import replace
from typing import Any

from sage.rings.integer_ring import ZZ

from ..arithmetic.balls import Number
from ..closure import formulas, generating
from ..closure.diagonals import from_diagonal
from ..closure.values import number_of
from ..errors import DFAsyError, InputError, UnsupportedError
from ..operators.sequences import shifted
from ..syntax import connectives
from ..syntax.trees import Node, difference
from . import function_names
from .abbreviations import mentioned
from .binding import Choice
from .bound_names import free_names
from .definition_reader import Defined, Reader, index_value, refuse_words
from .fitting import Mismatch
from .function_names import SERIES_VARIABLES
from .numbers import read_number
from .ranges import is_quantifier
from .recurrences import CONFIRMATIONS
from .standard_form import Standardiser

_SHIFTS = (1, -1, 2, -2)  # tried where the terms fit no solution of an equation


class SeriesReader(Reader):
    """For generating functions, their equations, and diagonals."""

    def _names(self) -> tuple[list[str], list[str]]:
        """Return the names of the unknown series, and the variables."""
        tree, heading = self.main.tree, self.heading
        free, functions = free_names(tree, self.abbreviations), list(heading.functions)
        known = {*function_names.KNOWN, *self.abbreviations, *heading.aliases} - {"C", "H", "P", "I", "J", "D"}
        if tree.kind == "relation":
            calls = [
                node.value.rstrip("'")
                for node in tree.find("call")
                if len(node.children) == 1 and _is_at_variable(node)
            ]
            primed = [node.value.rstrip("'") for node in tree.find("name") if "'" in node.value]
            found = [name for name in calls + primed if name not in known and name not in self.abbreviations]
            found = found or [name for name in free if name not in SERIES_VARIABLES and name != heading.variable]
            functions += found[:1] if not set(functions) & {*found, *free} else []
        variables = [name for name in free if name not in functions]
        if heading.kind == "diagonal":
            return [], variables
        if variables and heading.variable not in (None, *variables):
            raise tree.location.refusal(
                f"the series is said to be in {heading.variable}, but this is in {variables[0]}"
            )
        usual = [name for name in (heading.variable, *SERIES_VARIABLES) if name in variables]
        return functions, [*usual, *variables, heading.variable or "x"][:1]

    def with_left_side(self) -> SeriesReader:
        """Write ``G.f.: F = G``, which gives the function twice, as ``A(x) = F = G``."""
        tree, (functions, variables) = self.main.tree, self._names()
        if tree.kind != "relation" or self.heading.kind in (None, "diagonal") or set(functions) & mentioned(tree):
            return self
        if {call.value for call in tree.find("call")} - {*function_names.KNOWN, *self.abbreviations}:
            return self
        name = next(iter(functions), "g.f.")
        left = Node("call", name, (formulas.name(variables[0]),), tree.location)
        main = replace(self.main, tree=replace(tree, value=("=", *tree.value), children=(left, *tree.children)))
        clauses = [main if clause is self.main else clause for clause in self.clauses]
        return replace(self, heading=replace(self.heading, functions=[name]), clauses=clauses, main=main)

    def _initial_values(
        self, standard: Standardiser, functions: Sequence[str]
    ) -> tuple[dict[int, Number], dict[int, Number]]:
        """Return the terms ``a(k)`` that the text states, and the derivatives of the series at 0."""
        terms = {k: read_number(term, "a first term") for k, term in enumerate(self.heading.terms, self.offset)}
        derivatives: dict[int, Number] = {}
        for clause in self.clauses:
            connectives.refuse(clause.before + clause.after, *set(connectives.RANGING) - {"for all"})
            if clause.defines or clause is self.main or is_quantifier(clause):
                continue
            *heads, value = clause.tree.children if clause.tree.kind == "relation" else [clause.tree]
            if (
                not heads
                or set(clause.tree.value) != {"="}
                or any(h.kind != "call" or len(h.children) != 1 or h.find("name") for h in heads)
            ):
                raise clause.tree.location.refusal("this is not an initial value or an abbreviation in use")
            for head in heads:
                point, own = index_value(standard(head.children[0])), head.value.rstrip("'") in functions
                if (own and point) or not (own or head.value == self.heading.sequence):
                    raise head.location.refusal(
                        "initial values must look like a(1) = 2, or be at the point 0", UnsupportedError
                    )
                table, key = (derivatives, head.value.count("'")) if own else (terms, point)
                if table.setdefault(key, number_of(standard(value))) != number_of(standard(value)):
                    raise head.location.refusal("this is given two values")
        return terms, derivatives

    def read(self, choose: Choice) -> Defined:
        try:
            return self._read(choose)
        except InputError as refusal:
            if len(self.given) > CONFIRMATIONS and "after a shift" not in str(refusal):
                for reader, hint in self._near_misses():
                    if reader._fits(choose):
                        raise Mismatch(f"{refusal}. {hint}") from None
            raise

    def _fits(self, choose: Choice) -> bool:
        try:
            return not self._read(choose).warnings
        except DFAsyError:
            return False

    def _near_misses(self) -> Iterator[tuple[SeriesReader, str]]:
        """Yield what the user may have meant, if the terms do not fit."""
        for kind, heading in (("ordinary", "G.f.:"), ("exponential", "E.g.f.:")):
            if self.heading.kind in {"ordinary", "exponential"} - {kind}:
                advice = f"write {heading!r}, or exponential={kind == 'exponential'}"
                reader = replace(self, heading=replace(self.heading, kind=kind))
                yield reader, f"The terms fit if this is an {kind} generating function: {advice}"
        for shift in _SHIFTS if self.main.tree.kind == "relation" else ():
            given = {n + shift: term for n, term in self.given.items() if n + shift >= 0}
            advice = f"shift the definition, or give the offset {self.offset + shift}"
            reader = replace(self, given=given, offset=max(self.offset + shift, 0))
            yield reader, f"It fits the terms after a shift of the index by {shift}: {advice}"

    def _read(self, choose: Choice) -> Defined:
        (functions, variables), tree, kind = self._names(), self.main.tree, self.heading.kind
        refuse_words(tree, {*variables} - {self.heading.variable})
        if tree.location.text and variables and {*variables} <= {*"kmn"} - {self.heading.variable}:
            raise tree.location.refusal(f"{variables[0]} looks like an index; write a series in x")
        if kind is None:
            is_exponential = choose(tree, "start with 'G.f.:' or 'E.g.f.:'", True)
            kind = "exponential" if is_exponential else "ordinary"
        standard = self._standardiser(variables, choose, functions=functions)
        stated, derivatives = self._initial_values(standard, functions)

        def weight(index: int) -> Any:
            return ZZ(index).factorial() if kind == "exponential" else 1

        stated |= {k: value / ZZ(k).factorial() * weight(k) for k, value in derivatives.items()}
        sides = [standard(side) for side in tree.children] if tree.kind == "relation" else [standard(tree)]
        if (
            len(sides) == 2
            and sides[0].kind == "unknown"
            and not sides[0].value
            and not formulas.mentions_unknown(sides[1])
        ):
            sides = sides[1:] if sides[0].children[0].kind == "name" else sides
        elif len(sides) == 1 and formulas.mentions_unknown(sides[0]) and not re.search(r"satisf", tree.location.text):
            raise tree.location.refusal("write an equation, with both its sides")
        if kind == "diagonal":
            if len(sides) > 1:
                raise tree.location.refusal("give the rational function alone")
            derivation = from_diagonal(sides[0], variables)
        elif len(sides) == 2 or formulas.mentions_unknown(sides[0]):
            if kind == "reversion" or self.heading.first is not None:
                raise tree.location.refusal("give the generating function itself, not an equation", UnsupportedError)
            known = {k: value / weight(k) for k, value in {**self.given, **stated}.items() if k >= 0}
            if self.given:
                known |= dict.fromkeys(set(range(self.offset)) - set(known), None)
            equation = difference(*sides) if len(sides) == 2 else sides[0]
            derivation = generating.from_equation(equation, variables[0], known, kind == "exponential")
        else:
            function = _reverted(sides[0], variables[0], choose) if kind == "reversion" else sides[0]
            derivation = generating.from_generating_function(function, variables[0], kind == "exponential")
        if self.heading.first not in (None, self.offset):
            derivation = replace(
                derivation,
                sequence=shifted(derivation.sequence, self.heading.first - self.offset, self.offset),
                equation=None,
                function=None,
            )
        defined = self._fitted(derivation, stated, None, self.heading.sequence, "n")
        note = f"the series is taken as an {kind} generating function; to say so, start with 'G.f.:' or 'E.g.f.:'"
        is_guess = self.heading.kind is None and len(self.given) < CONFIRMATIONS
        return replace(defined, warnings=(*defined.warnings, note)) if is_guess else defined


def _reverted(function: Node, variable: str, choose: Choice) -> Node:
    """Return the series that the OEIS calls the revert transform. A function that is not 0 at 0 is multiplied by x."""
    point, inner = formulas.name(variable), formulas.name(variable + "'")
    body = formulas.substitute(function, {variable: inner})
    if generating.valuation(function, variable) == 0:
        body = formulas.product(inner, body)
    inverse = Node("reversion", inner.value, (body, point), function.location)
    return formulas.quotient(inverse, point) if choose(function, "give the generating function", True) else inverse


def _is_at_variable(call: Node) -> bool:
    """Tell ``A(x)`` and ``A(x^2)`` from a term such as ``a(n)``."""
    return not {node.value for node in call.find("name")} & set("ijkmn")
