"""What the readers of formulas and of generating functions share."""

from __future__ import annotations

import re
from collections.abc import Collection, Mapping, Sequence
from dataclasses import dataclass, replace
from typing import Any

from sage.rings.integer_ring import ZZ

from .. import limits
from ..arithmetic.balls import Number
from ..arithmetic.embeddings import export
from ..closure.derivations import Derivation
from ..closure.values import number_of
from ..errors import DFAsyError, UnsupportedError
from ..syntax.headings import Heading
from ..syntax.trees import Clause, Node
from .abbreviations import mentioned
from .ambiguity import resolve
from .binding import Choice
from .bound_names import Abbreviation
from .fitting import fit
from .standard_form import Standardiser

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


def agree(first: Defined, second: Defined) -> bool:
    one, other = first.derivation.sequence, second.derivation.sequence
    start = max(one.offset, other.offset)
    stop = max(start, one.takeover, other.takeover) + _COMPARED
    terms = [[export(term, sequence.field) for term in sequence.terms(start, stop)] for sequence in (one, other)]
    return terms[0] == terms[1] and first.derivation.factor == second.derivation.factor


@dataclass
class Reader:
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
            if (side.kind, side.value, mentioned(side)) == (left.kind, left.value, mentioned(left)) and len(
                side.children
            ) == 1:
                continue
            main = replace(self.main, tree=replace(self.main.tree, value=("=",), children=(left, side)))
            clauses = [main if clause is self.main else clause for clause in self.clauses]
            try:
                read.append(resolve(replace(self, clauses=clauses, main=main).read, agree, has_terms))
            except DFAsyError as refusal:
                refusals.append(refusal)
                warnings.append(f"one side of the equation is left out: {refusal}")
            if read and not agree(read[0], read[-1]):
                raise side.location.refusal("this side of the equation differs from an earlier one")
        if not read:
            raise refusals[0] if refusals else NoDefinition("the two sides of the equation are the same")
        chosen = min(read, key=lambda defined: defined.derivation.guessed)
        return replace(chosen, warnings=(*chosen.warnings, *warnings))

    def _standardiser(self, variables: Sequence[str], choose: Choice, **unknowns: Any) -> Standardiser:
        return Standardiser(
            variables, choose, self.abbreviations, self.heading.aliases, is_program=self.heading.is_program, **unknowns
        )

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


def refuse_words(tree: Node, variables: Collection[str]) -> None:
    """Refuse a word of a text that would be taken for a variable, though nothing says that it is one."""
    for node in tree.find("name"):
        if node.value in variables and node.location.text and not re.fullmatch(r"\w\d{0,2}", node.value):
            raise node.location.refusal(f"the word {node.value!r} is not understood")


def index_value(formula: Node) -> int:
    value = number_of(formula)
    if value not in ZZ:
        raise formula.location.refusal("an index must be an integer")
    limits.INDEX.check(abs(value))
    return int(value)
