"""Definitions by the terms: ``a(n) = F(n)``, a formula alone, and equations between terms."""

from __future__ import annotations

from ..closure import formulas
from ..closure.terms import from_formula
from ..errors import UnsupportedError
from ..syntax import connectives
from ..syntax.congruences import is_congruence
from ..syntax.trees import Node
from . import function_names
from .abbreviations import mentioned
from .binding import Choice
from .bound_names import free_names
from .definition_reader import Defined, NoDefinition, Reader, index_value, refuse_words
from .evaluation import Scope
from .function_names import SERIES_VARIABLES
from .piecewise import complete_cases, read_cases
from .ranges import Range, split_ranges
from .residue_classes import interleave, linear_index
from .statements import record_initial_values, split_initial_values
from .systems import read_system


def _is_explicit(tree: Node, scope: Scope) -> bool:
    if tree.kind != "relation":
        return not scope.mentions_unknown(tree)
    return tree.value == ("=",) and scope.is_unknown(tree.children[0]) and not scope.mentions_unknown(tree.children[1])


class SequenceReader(Reader):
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
            if node.value not in known and any(node.value in mentioned(head) for head in heads)
        ]
        names += [
            head.value for head in heads if head.kind == "call" and len(head.children) == 1 and not head.find("name")
        ]
        names += [node.value for node in calls if node.value not in known] if not names and heads else []
        variables = free_names(self.main.tree, self.abbreviations)
        indices = [node.value for head in heads[:1] for node in head.find("name") if node.value in variables]
        index = next(iter(indices), self.heading.variable or ("n" if "n" in variables else variables[0]))
        if not names and (self.main.tree.kind == "relation" or index in SERIES_VARIABLES - {self.heading.variable}):
            raise NoDefinition("it is not said what this defines: write 'a(n) = ...' or 'G.f.: ...'")
        if not indices and not self.heading.variable:
            refuse_words(self.main.tree, [index])
        return list(dict.fromkeys(names)), index

    def read(self, choose: Choice) -> Defined:
        names, index = self._names()
        name = names[0] if names else "a"
        simple = {key: (next(iter(own), None), body) for key, (own, body) in self.abbreviations.items() if len(own) < 2}
        scope = Scope(index, names or ["a"] * ("a" not in self.abbreviations), simple)
        standard = self._standardiser([index], choose, sequences=names)
        if any(is_congruence(clause.tree) for clause in self.clauses):
            return read_system(self, scope, standard)
        parts = split_ranges(self.clauses, scope)
        statements = [self.main, *split_initial_values(parts, scope)[1]]
        if len(names) > 1 or not all(_is_explicit(clause.tree, scope) for clause in statements):
            return read_system(self, scope, standard)
        parts = complete_cases(parts, scope)
        initial, statements = split_initial_values(parts, scope)
        cases = read_cases(parts, scope)
        statements = [clause for clause in statements if clause not in cases.formulas]
        if not statements:
            raise self.main.tree.location.refusal("the formula must hold for all large indices", UnsupportedError)
        main, *others = statements
        connectives.refuse(main.before, "initial")
        record_initial_values(initial, scope, cases.values, lambda term: index_value(standard(term.children[0])))
        has_range = any(isinstance(part, Range) for part in parts) or cases.otherwise
        is_by_classes = others and not has_range and all(clause.tree.kind == "relation" for clause in statements)
        if is_by_classes and (whole := interleave([clause.tree for clause in statements], index, standard)):
            derivation = from_formula(whole, index, start := min([self.offset, *cases.values]))
            if derivation.sequence.offset == start:  # else one case may be undefined where another applies
                return self._fitted(derivation, cases.values, None, name, index)
        if others and all(c.tree.kind == "relation" and c.tree.children[0].find("product") for c in statements):
            return read_system(self, scope, standard)
        if others:
            raise others[0].tree.location.refusal("this is not an initial value, a range or an abbreviation in use")
        shift, right = 0, main.tree
        if right.kind == "relation":
            left, right = right.children
            step, shift = linear_index(standard(left.children[0]), index) or (0, 0)
            if step != 1:
                return read_system(self, scope, standard)
        first = None if cases.low is None else cases.low + shift
        if cases.last is not None and first is None and (cases.earlier or cases.otherwise):
            first = cases.last + 1
        start = min([self.offset, *cases.values]) if first is None else first
        for n in range(self.offset, start if cases.earlier else self.offset):
            cases.values.update({n: value} if cases.earlier and (value := cases.earlier(n)) is not None else {})
        start = max(start, shift if cases.natural else start)
        formula = standard(
            right, {index: formulas.total(formulas.name(index), formulas.number(-shift))} if shift else {}
        )
        return self._fitted(from_formula(formula, index, start), cases.values, first, name, index)
