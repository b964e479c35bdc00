"""A line that defines a sequence by a formula, a generating function or a diagonal becomes an exact sequence."""

from __future__ import annotations

import re
from collections.abc import Mapping, Sequence
from dataclasses import dataclass, replace
from typing import Any

from sage.rings.integer_ring import ZZ

from .. import limits
from ..arithmetic.balls import Number
from ..arithmetic.embeddings import export
from ..closure import formulas, generating
from ..closure.derivations import Derivation
from ..closure.diagonals import from_diagonal
from ..closure.terms import from_formula
from ..closure.values import number_of
from ..errors import DFAsyError, InputError, UnsupportedError, warn
from ..operators.sequences import shifted
from ..syntax import connectives, vocabulary
from ..syntax.definitions import parse_definition, split_statements
from ..syntax.grammar import left_out
from ..syntax.headings import Heading
from ..syntax.trees import Clause, Location, Node, Passage, difference
from . import function_names
from .ambiguity import resolve
from .evaluation import Scope
from .fitting import fit
from .numbers import read_number
from .piecewise import read_cases
from .ranges import is_quantifier, split_ranges
from .recurrences import CONFIRMATIONS
from .standard_form import Abbreviation, Choice, Standardiser, free_names
from .statements import record_initial_values, split_initial_values

_SERIES_VARIABLES = "xzt"
_COMPARED = 24  # terms on which two readings must agree


class NoDefinition(UnsupportedError):
    """The text is of no kind that is read here, so the complaint of another reader is the one to give."""


@dataclass(frozen=True)
class Defined:
    """A derivation that fits the terms, with the user's names, and what to warn of."""

    derivation: Derivation
    name: str = "a"
    index: str = "n"
    warnings: tuple[str, ...] = ()


def _same(first: Defined, second: Defined) -> bool:
    one, other = first.derivation.sequence, second.derivation.sequence
    start = max(one.offset, other.offset)
    stop = max(start, one.takeover, other.takeover) + _COMPARED
    terms = [[export(term, sequence.field) for term in sequence.terms(start, stop)] for sequence in (one, other)]
    return terms[0] == terms[1] and first.derivation.factor == second.derivation.factor


def read_definition(text: str, given: Mapping[int, Number], offset: int, kind: str | None = None) -> Defined:
    """Read a text. ``kind`` is that of a ``Heading``, for a formula that need not say what it is."""
    try:
        defined = _read_text(text, None, given, offset, kind)
    except DFAsyError:
        spans = split_statements(text)
        if len(spans) == 1:
            raise
        defined = _first_of([text[start:stop] for start, stop in spans], text, spans, given, offset, kind)
    for message in defined.warnings:
        warn(message)
    return defined


def _first_of(
    sentences: list[str],
    text: str,
    spans: list[tuple[int, int]],
    given: Mapping[int, Number],
    offset: int,
    kind: str | None,
) -> Defined:
    """Take the first sentence that defines the sequence. Another one must agree with it, or be a mere remark."""
    outcomes: list[Defined | DFAsyError] = []
    for span in spans:
        try:
            outcomes.append(_read_text(text, span, given, offset, kind))
        except DFAsyError as refusal:
            outcomes.append(refusal)
    read = [outcome for outcome in outcomes if isinstance(outcome, Defined)]
    if not read:
        assert isinstance(outcomes[0], DFAsyError)
        raise outcomes[0]
    chosen = min(read, key=lambda defined: defined.derivation.guessed)
    warnings = list(chosen.warnings)
    for sentence, (start, _), outcome in zip(sentences, spans, outcomes):
        if isinstance(outcome, Defined) and not _same(chosen, outcome):
            raise Location(text, start if outcome is not chosen else 0).refusal(
                "this defines another sequence than the rest"
            )
        if isinstance(outcome, DFAsyError):
            case = re.search(r"\b(?:if|when|for) \w ?(?:[<=]|>=? ?\d\d)|\belse\b", sentence, re.I)
            if word := case or vocabulary.qualifier(re.sub(r"^\W*Also,?", " ", sentence)):
                message = f"{word[0].strip()!r} may change the meaning, and this sentence is not understood"
                raise Location(text, start + word.start()).refusal(message, UnsupportedError)
            warnings.append(left_out(sentence.strip()))
    return replace(chosen, warnings=tuple(warnings))


def _read_text(
    text: str, span: tuple[int, int] | None, given: Mapping[int, Number], offset: int, kind: str | None
) -> Defined:
    heading, passage = parse_definition(text, function_names.KNOWN, function_names.INDEXED, span)
    if kind is not None and heading.kind not in (None, kind) and (kind, heading.kind) != ("ordinary", "exponential"):
        raise InputError(
            f"the text states a generating function of the kind {heading.kind!r}, but {kind!r} is asked for"
        )
    heading.kind = heading.kind or kind
    return read_passage(heading, passage, given, offset)


def read_passage(heading: Heading, passage: Passage, given: Mapping[int, Number], offset: int) -> Defined:
    """Read clauses, from text or from symbolic expressions."""
    clauses, abbreviations = _split_abbreviations(passage.clauses, heading)
    main = next((clause for clause in clauses if not clause.defines and _may_define(clause.tree, abbreviations)), None)
    if main is None:
        raise NoDefinition("the text holds no formula in a variable")
    is_series = heading.kind is not None or _is_series(main.tree, abbreviations)
    reader = (_SeriesReader if is_series else _SequenceReader)(heading, clauses, main, abbreviations, given, offset)
    has_terms = len(given) + len(heading.terms) >= CONFIRMATIONS
    sides = main.tree.children if main.tree.kind == "relation" and len(main.tree.value) > 1 else ()
    defined = resolve(reader.read, _same, has_terms) if not sides else reader.read_chain(has_terms)
    if passage.unknown not in (None, defined.name, *heading.functions):
        raise InputError(f"the command asks for {passage.unknown}, but its equation defines {defined.name}")
    return replace(defined, warnings=passage.warnings + defined.warnings)


def _head(tree: Node) -> Node | None:
    """Return the left side of ``c = ...`` or ``f(n, x) = ...``."""
    head = tree.children[0] if tree.kind == "relation" and tree.value == ("=",) else None
    is_simple = head and head.kind in ("name", "call") and all(child.kind == "name" for child in head.children)
    return head if head and is_simple and "'" not in head.value else None


def _mentioned(tree: Node) -> set[str]:
    return {node.value.rstrip("'") for node in tree.walk() if node.kind in ("name", "call")}


def _split_abbreviations(clauses: Sequence[Clause], heading: Heading) -> tuple[list[Clause], dict[str, Abbreviation]]:
    """Mark the clauses that explain a name in another one."""
    heads = {clause: head for clause in clauses if (head := _head(clause.tree))}
    formulas_ = [clause for clause in clauses if clause.tree.find("name")]
    unused = (
        c
        for c in formulas_
        if c not in heads or not any(heads[c].value in _mentioned(o.tree) for o in formulas_ if o is not c)
    )
    main = next((c for c in formulas_ if c in heads and heads[c].value in heading.functions), None)
    main = (
        main or next((c for c in unused if c.tree.kind != "relation" or set(c.tree.value) == {"="}), None) or clauses[0]
    )
    reserved = {heads[main].value if main in heads else "", *heading.functions}
    reserved |= {
        node.value
        for clause in clauses
        if clause not in heads and clause is not main
        for side in clause.tree.children[:1]
        for node in [side]
        if node.kind == "call"
    }
    variables = {child.value for child in heads[main].children} if main in heads else {"n"}
    abbreviations: dict[str, Abbreviation] = {}
    pending, marked = _mentioned(main.tree) - reserved - variables, set()
    while pending:
        name = pending.pop()
        own = [clause for clause, head in heads.items() if head.value == name and clause is not main]
        if len(own) > 1:
            raise heads[own[1]].location.refusal(f"{name} is defined twice")
        if own:
            parameters, body = tuple(child.value for child in heads[own[0]].children), own[0].tree.children[1]
            if name in _mentioned(body) and not set(parameters) <= set(_SERIES_VARIABLES):
                continue  # a recurrence of a second sequence
            abbreviations[name] = parameters, body
            marked.add(own[0])
            pending |= _mentioned(body) - reserved - variables - set(abbreviations)
            limits.ABBREVIATIONS.check(len(abbreviations))
    return [replace(clause, defines=clause in marked) for clause in clauses], abbreviations


def _may_define(tree: Node, abbreviations: Mapping[str, Abbreviation]) -> bool:
    """Tell a definition from an initial value or a range."""
    is_equation = tree.kind != "relation" or set(tree.value) == {"="}
    is_range = tree.kind == "relation" and tree.children[0].kind == "name" and not tree.children[1].find("name")
    return is_equation and not is_range and tree.kind != "name" and bool(free_names(tree, abbreviations))


def _is_series(tree: Node, abbreviations: Mapping[str, Abbreviation]) -> bool:
    """Tell whether an equation without a heading is one for a function such as ``A(x)``."""
    variables = [name for name in free_names(tree, abbreviations) if name in _SERIES_VARIABLES]
    calls = [
        node for node in tree.find("call") if node.value not in function_names.KNOWN and node.value not in abbreviations
    ]
    shifts = [node for node in calls if node.children[0].kind == "sum" and len(node.children[0].find("name")) == 1]
    is_named = bool(calls) or any("'" in node.value for node in tree.find("name"))
    return tree.kind == "relation" and len(variables) == 1 and is_named and not shifts


@dataclass
class _Reader:
    heading: Heading
    clauses: list[Clause]
    main: Clause
    abbreviations: Mapping[str, Abbreviation]
    given: Mapping[int, Number]
    offset: int

    def read(self, choose: Choice) -> Defined:
        raise NotImplementedError

    def read_chain(self, has_terms: bool) -> Defined:
        """Read ``a(n) = F = G``. The sides that can be read must agree."""
        left, *sides = self.main.tree.children
        read, warnings, refusals = [], [], []
        for side in sides:
            if (side.kind, side.value, _mentioned(side)) == (left.kind, left.value, _mentioned(left)) and len(
                side.children
            ) == 1:
                continue
            main = replace(self.main, tree=replace(self.main.tree, value=("=",), children=(left, side)))
            clauses = [main if clause is self.main else clause for clause in self.clauses]
            try:
                read.append(resolve(replace(self, clauses=clauses, main=main).read, _same, has_terms))
            except DFAsyError as refusal:
                refusals.append(refusal)
                warnings.append(f"one side of the equation is left out: {refusal}")
            if read and not _same(read[0], read[-1]):
                raise side.location.refusal("this side of the equation differs from an earlier one")
        if not read:
            raise refusals[0] if refusals else NoDefinition("the two sides of the equation are the same")
        chosen = min(read, key=lambda defined: defined.derivation.guessed)
        return replace(chosen, warnings=(*chosen.warnings, *warnings))

    def _standardiser(self, variables: Sequence[str], choose: Choice, **unknowns: Any) -> Standardiser:
        return Standardiser(variables, choose, self.abbreviations, self.heading.aliases, **unknowns)

    def _fitted(
        self, derivation: Derivation, stated: dict[int, Number], first: int | None, name: str, index: str
    ) -> Defined:
        indices = [*self.given, *stated]
        offset = self.offset
        if offset == 0 and 0 not in indices:  # nothing says where the sequence starts
            own = derivation.sequence.offset if first is None else max(first, derivation.sequence.offset)
            offset = min([own, *indices])
        derivation, warning = fit(derivation, self.given, stated, offset, first, name, index)
        return Defined(derivation, name, index, (warning,) if warning else ())


class _SequenceReader(_Reader):
    """For ``a(n) = F(n)``, a formula alone, and equations between terms."""

    def _names(self) -> tuple[list[str], str]:
        """Return the unknown sequences, the one that is meant first, and the index."""
        known = {*function_names.KNOWN, *self.abbreviations, *self.heading.aliases}
        trees = [clause.tree for clause in self.clauses if not clause.defines]
        heads = [tree.children[0] for tree in (self.main.tree, *trees) if tree.kind == "relation"]
        calls = [node for tree in (self.main.tree, *trees) for node in tree.find("call") if len(node.children) == 1]
        names = [head.value for head in heads[:1] if head.kind == "call" and len(head.children) == 1]
        names += [
            node.value
            for node in calls
            if node.value not in known and any(node.value in _mentioned(head) for head in heads)
        ]
        names += [node.value for node in calls if node.value not in known] if not names and heads else []
        variables = free_names(self.main.tree, self.abbreviations)
        indices = [node.value for head in heads[:1] for node in head.find("name") if node.value in variables]
        index = next(iter(indices), "n" if "n" in variables else variables[0])
        if not names and (self.main.tree.kind == "relation" or index in _SERIES_VARIABLES):
            raise NoDefinition("it is not said what this defines: write 'a(n) = ...' or 'G.f.: ...'")
        return list(dict.fromkeys(names)), index

    def read(self, choose: Choice) -> Defined:
        names, index = self._names()
        name = names[0] if names else "a"
        simple = {key: (next(iter(own), None), body) for key, (own, body) in self.abbreviations.items() if len(own) < 2}
        scope = Scope(index, names or ["a"], simple)
        standard = self._standardiser([index], choose, sequences=names)
        parts = split_ranges(self.clauses, scope)
        initial, statements = split_initial_values(parts, scope)
        if len(names) > 1 or not self._is_explicit(scope):
            return self._read_system(parts, scope, standard)
        cases = read_cases(parts, scope)
        for clause in statements:
            if clause is not self.main and clause not in cases.formulas:
                raise clause.tree.location.refusal("this is not an initial value, a range or an abbreviation in use")
        if self.main in cases.formulas:
            raise self.main.tree.location.refusal("the formula must hold for all large indices", UnsupportedError)
        connectives.refuse(self.main.before, "initial")
        record_initial_values(initial, scope, cases.values, lambda term: _integer(standard(term.children[0])))
        shift, right = 0, self.main.tree
        if right.kind == "relation":
            left, right = right.children
            argument = standard(left.children[0])
            shift = _integer(formulas.substitute(argument, {index: formulas.number(0)}))
            if any(
                _integer(formulas.substitute(argument, {index: formulas.number(n)})) != n + shift for n in (1, 2, 97)
            ):
                return self._read_system(parts, scope, standard)
        first = None if cases.low is None else cases.low + shift
        if cases.last is not None and first is None:
            first = cases.last + 1
        start = min([self.offset, *cases.values]) if first is None else first
        for n in range(self.offset, start if cases.earlier else self.offset):
            cases.values.update({n: value} if cases.earlier and (value := cases.earlier(n)) is not None else {})
        start = max(start, shift if cases.natural else start)
        formula = standard(
            right, {index: formulas.total(formulas.name(index), formulas.number(-shift))} if shift else {}
        )
        return self._fitted(from_formula(formula, index, start), cases.values, first, name, index)

    def _is_explicit(self, scope: Scope) -> bool:
        tree = self.main.tree
        if tree.kind != "relation":
            return not scope.mentions_unknown(tree)
        return scope.is_unknown(tree.children[0]) and not scope.mentions_unknown(tree.children[1])

    def _read_system(self, parts: Sequence[Any], scope: Scope, standard: Standardiser) -> Defined:
        raise NoDefinition("this equation does not give the terms by a formula")


def _integer(formula: Node) -> int:
    value = number_of(formula)
    if value not in ZZ:
        raise formula.location.refusal("an index must be an integer")
    limits.INDEX.check(abs(value))
    return int(value)


class _SeriesReader(_Reader):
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
            found = found or [name for name in free if name not in _SERIES_VARIABLES and name != heading.variable]
            functions += found[:1] if not set(functions) & {*found, *free} else []
        variables = [name for name in free if name not in functions]
        if heading.kind == "diagonal":
            return [], variables
        usual = [name for name in (heading.variable, *_SERIES_VARIABLES) if name in variables]
        return functions, [*usual, *variables, heading.variable or "x"][:1]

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
                point, own = _integer(standard(head.children[0])), head.value.rstrip("'") in functions
                if (own and point) or not (own or head.value == "a"):
                    raise head.location.refusal(
                        "initial values must look like a(1) = 2, or be at the point 0", UnsupportedError
                    )
                table, key = (derivatives, head.value.count("'")) if own else (terms, point)
                if table.setdefault(key, number_of(standard(value))) != number_of(standard(value)):
                    raise head.location.refusal("this is given two values")
        return terms, derivatives

    def read(self, choose: Choice) -> Defined:
        (functions, variables), tree, kind = self._names(), self.main.tree, self.heading.kind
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
            )
        defined = self._fitted(derivation, stated, None, "a", "n")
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
