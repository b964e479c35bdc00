"""
Claims in the whole language: comparisons of real formulas, joined by logic.

The tree of a ``Proposition`` has the kinds "and", "or", "not" and "if". Its leaves are "congruence", with the value
``(modulus, residues)``, and "relation", whose children are formulas in standard form in the variable ``n``.
"""

from __future__ import annotations

import re
from collections import Counter
from collections.abc import Iterator, Sequence
from dataclasses import dataclass, replace
from functools import cache
from itertools import count
from typing import Any

from .. import limits
from ..closure import formulas
from ..closure.affine import INDEX, affine
from ..errors import InputError, UnsupportedError, warn
from ..syntax.definitions import parse_formula
from ..syntax.logic import Sentence, parse_claim
from ..syntax.trees import Node, difference
from .bound_names import Abbreviation, unbound
from .objects import is_symbolic
from .phrases import LISTED, read_phrase
from .real_formulas import CONSTANT_NAMES, KNOWN, RealStandardiser
from .symbolic import walk

_CONNECTIVES = ("and", "or", "not", "if")
_INLINED = 3  # uses of the subject of a phrase, above which it gets a name
_UNWRITTEN = ("derivative", "integral", "reversion", "solution", "unknown", "infinity")


@dataclass(frozen=True)
class Proposition:
    """
    ``tree`` is claimed from ``start`` on, if the text gives a start, or only ``eventually``.

    ``shown`` is the same tree with its abbreviations and the user's names of functions. ``definitions`` are the
    equations of those abbreviations. ``phrases`` holds the name of each phrase, with its subject as shown.

    EXAMPLES::

        sage: from sage_dfasy.reading.propositions import read_proposition
        sage: claim = read_proposition("a(n)^(1/n) is strictly increasing for n > 2", ["a"])
        sage: claim.tree.kind, claim.tree.value, claim.start, claim.names
        ('relation', ('>',), 3, ('a',))
    """

    tree: Node
    shown: Node
    definitions: tuple[Node, ...]
    phrases: tuple[tuple[str, Node], ...]
    start: int | None
    eventually: bool

    @property
    def names(self) -> tuple[str, ...]:
        """The sequences that are mentioned."""
        return tuple(dict.fromkeys(term.value for term in self.tree.find("term")))


def read_proposition(text: Any, names: Sequence[str]) -> Proposition:
    """
    Read a claim about the sequences with these names. A phrase without a subject is about the first.

    EXAMPLES::

        sage: from sage_dfasy.reading.propositions import read_proposition
        sage: read_proposition("eventually |b(k)| < pi for even k", ["a", "b"]).tree.kind
        'if'
    """
    if isinstance(text, str):
        sentence = parse_claim(text, KNOWN | {*names})
    elif is_symbolic(text):
        sentence = Sentence(walk(text, algebraic=False).clauses[0].tree, [], ())
        if sentence.tree.kind != "relation":
            raise InputError("a claim must be an inequality or an equality, with <, <=, >, >=, == or !=")
    else:
        raise InputError(f"a claim must be text or a symbolic inequality, not an object of type {type(text).__name__}")
    proposition = _Reader(sentence, names).read()
    for message in sentence.warnings:
        warn(message)
    return proposition


def refuse_ambiguity(node: Node, advice: str, is_usual: bool) -> bool:
    """Take the usual reading. No terms can tell which of two a claim means."""
    if not is_usual:
        raise node.location.refusal(f"this is ambiguous: {advice}")
    return False


@cache
def _template(text: str) -> Node:
    return parse_formula("", text, (0, len(text)), frozenset(re.findall(r"\b(?:a|L\d)\b", text)))


def _renamed(node: Node, names: dict[str, str]) -> Node:
    value = names.get(node.value, node.value) if node.kind in ("name", "call") else node.value
    return replace(node, value=value, children=tuple(_renamed(child, names) for child in node.children))


def _conjuncts(tree: Node) -> tuple[Node, ...]:
    return tree.children if tree.kind == "and" else (tree,)


def _conjunction(parts: Sequence[Node]) -> Node:
    parts = [part for tree in parts for part in _conjuncts(tree)]
    return parts[0] if len(parts) == 1 else Node("and", None, tuple(parts), parts[0].location)


class _Reader:
    def __init__(self, sentence: Sentence, names: Sequence[str]) -> None:
        self.tree, self.names = sentence.tree, names
        self.abbreviations: dict[str, Abbreviation] = {}
        for head, body in map(self._definition, sentence.definitions):
            self.abbreviations[head.value] = tuple(child.value for child in head.children), body
        self.variable = self._variable()
        # One that has the index without taking it as an argument could not be shown at another index.
        is_closed = all(self.variable not in unbound(body) - {*own} for own, body in self.abbreviations.values())
        self.inlined = set() if self.variable == "n" and is_closed else {*self.abbreviations}
        self.phrases: list[tuple[str, Node]] = []
        self.start: int | None = None
        self.eventually = False

    def _definition(self, tree: Node) -> tuple[Node, ...]:
        head = tree.children[0]
        if tree.value != ("=",) or head.kind not in ("name", "call") or any(x.kind != "name" for x in head.children):
            raise tree.location.refusal("write an abbreviation as in 'where c = 2' or 'where b(n) = a(n)/n!'")
        if head.value in self.abbreviations or head.value in self.names:
            raise head.location.refusal(f"{head.value} is defined twice")
        return tree.children

    def _variable(self) -> str:
        """Return the name that the indices of the sequences depend on."""
        bodies = [(self.tree, ()), *((body, own) for own, body in self.abbreviations.values())]
        indices: Counter[str] = Counter()
        for tree, parameters in bodies:
            free = {
                x for x in unbound(tree) - {*parameters, *self.abbreviations, *self.names} if x not in CONSTANT_NAMES
            }
            calls = [x for x in tree.find("call") if x.value in self.names or x.value in self.abbreviations]
            indices.update(name for call in calls for name in unbound(call) & free for _ in range(2))
            indices.update(free & set("nmk"))
        return max(indices, key=lambda name: (name == "n" and indices[name] > 1, indices[name]), default="n")

    def _standardiser(self, kept: set[str] | None = None) -> RealStandardiser:
        return RealStandardiser(("n",), refuse_ambiguity, self.abbreviations, sequences=self.names, kept=kept)

    def _formula(self, node: Node, kept: set[str] | None = None) -> Node:
        return self._standardiser(kept).convert(node, {self.variable: formulas.name("n")})

    def read(self) -> Proposition:
        tree, conditions = self.tree, []
        while tree.kind == "for":
            conditions += [part for part in _conjuncts(tree.children[0]) if not self._take_range(part)]
            tree = tree.children[1]
        for part in _conjuncts(tree) if tree.kind == "and" else ():
            if part.kind == "relation" and self._least_index(part) is not None:
                raise part.location.refusal("this is joined to the claim as a part of it; for a range, write 'for'")
        if conditions:
            tree = Node("for", None, (_conjunction(conditions), tree), tree.location)
        tree = self._without_phrases(tree, "")
        meaning, kept = self._standard(tree, self._standardiser()), {*self.abbreviations} - self.inlined
        for node in meaning.walk():
            if node.kind in _UNWRITTEN:
                raise node.location.refusal(f"this {node.kind} is not supported in a claim", UnsupportedError)
            if node.kind == "term" and node.value == "n":
                raise InputError("the index will be printed as n, so no sequence can have that name")
        limits.COMPARISONS.check(sum(len(relation.value) for relation in meaning.find("relation")))
        shown = self._standard(tree, self._standardiser(kept))
        phrases = tuple((name, self._formula(subject, kept)) for name, subject in self.phrases)
        return Proposition(meaning, shown, tuple(self._definitions(shown, kept)), phrases, self.start, self.eventually)

    def _take_range(self, condition: Node) -> bool:
        """Note a condition on the whole claim that only says where it starts."""
        least = self._least_index(condition) if condition.kind == "relation" else None
        if least is not None:
            self.start = least if self.start is None else max(least, self.start)
        self.eventually |= condition.kind == "large"
        if condition.kind == "name":
            self._formula(condition)  # refuses another variable
        return least is not None or condition.kind in ("large", "name")

    def _least_index(self, relation: Node) -> int | None:
        """Return ``k`` for a relation that says ``n >= k``."""
        sign = relation.value[0]
        if len(relation.value) > 1 or sign in ("=", "!=") or relation.find("call"):
            return None
        form = affine(self._formula(difference(*relation.children[:: 1 if ">" in sign else -1])), {"n": INDEX})
        if form is None or form.n <= 0:
            return None
        bound = -form.constant / form.n
        return int(bound.ceil() if "=" in sign else bound.floor() + 1)

    def _without_phrases(self, tree: Node, context: str) -> Node:
        """A phrase such as "increasing" speaks of all indices, so logic at one index cannot be put around it."""
        if tree.kind == "property":
            return self._phrase(tree, context)
        if tree.kind in ("large", "name"):
            raise tree.location.refusal("this range must cover the whole claim", UnsupportedError)
        if tree.kind not in (*_CONNECTIVES, "for"):
            return tree
        parts = list(tree.children)
        # Under "or", "not" or "if", a range may say "for all of them", which is no statement about one index.
        is_quantified = tree.kind != "and" and any(
            node.kind == "for" for part in (parts[:1] if tree.kind in ("if", "for") else parts) for node in part.walk()
        )
        if is_quantified:
            raise tree.location.refusal("this range must cover the whole claim, or a conclusion", UnsupportedError)
        if tree.kind in ("if", "for"):
            own = [part for part in _conjuncts(parts[0]) if part.kind != "name"]
            if not own:
                return self._without_phrases(parts[1], context)
            is_range = all(part.kind == "relation" and self._least_index(part) is not None for part in own)
            parts[0] = self._without_phrases(_conjunction(own), "a condition")
            parts[1] = self._without_phrases(parts[1], context if is_range else context or "a condition")
            return Node("if", None, tuple(parts), tree.location)
        parts = [self._without_phrases(part, context if tree.kind == "and" else repr(tree.kind)) for part in parts]
        return _conjunction(parts) if tree.kind == "and" else replace(tree, children=tuple(parts))

    def _fresh(self, stems: Iterator[str]) -> str:
        taken = {
            node.value
            for tree in (self.tree, *(body for _, body in self.abbreviations.values()))
            for node in tree.walk()
            if node.kind in ("name", "call")
        }
        return next(name for name in stems if name not in taken | {*self.abbreviations, *self.names})

    def _phrase(self, tree: Node, context: str) -> Node:
        phrase = read_phrase(tree.value) if len(tree.value) < 100 else None
        if phrase is None:
            message = f"a claim must be an inequality, or have one of these names: {LISTED}, or strictly ..."
            raise tree.location.refusal(message)
        uses = sum(text.count("a(") for text in (*phrase.relations, *phrase.formulas))
        if context and (uses > 1 or context != "a condition"):
            raise tree.location.refusal(f"with {context}, this phrase is ambiguous: write the inequality that you mean")
        index, subject = formulas.name(self.variable), next(iter(tree.children), formulas.name(self.names[0]))
        if subject.kind == "name" and (subject.value in self.names or self.abbreviations.get(subject.value, [()])[0]):
            subject = Node("call", subject.value, (index,), subject.location)
        if subject.kind == "relation":
            raise subject.location.refusal("a formula must come before 'is'")
        is_term = subject.kind == "call" and [(x.kind, x.value) for x in subject.children] == [("name", self.variable)]
        names = {"a": subject.value, "n": self.variable}
        if not (is_term and subject.value in (*self.names, *self.abbreviations)):
            names["a"] = self._fresh(letter * size for size in count(1) for letter in "uvw")
            self.abbreviations[names["a"]] = (self.variable,), subject
            self.inlined |= {names["a"]} if uses <= _INLINED else set()
        for level, formula in enumerate(phrase.formulas, 1):
            names[f"L{level}"] = self._fresh(f"{letter * size}{level}" for size in count(1) for letter in "LMN")
            self.abbreviations[names[f"L{level}"]] = (self.variable,), _renamed(_template(formula), names)
        self.phrases.append((phrase.name, subject))
        return _conjunction([_renamed(_template(relation), names) for relation in phrase.relations])

    def _standard(self, tree: Node, standardiser: RealStandardiser) -> Node:
        if tree.kind in _CONNECTIVES:
            return replace(tree, children=tuple(self._standard(child, standardiser) for child in tree.children))
        sides = tuple(standardiser.convert(side, {self.variable: formulas.name("n")}) for side in tree.children)
        if tree.kind == "congruence" and sides[0].kind != "name":
            raise tree.location.refusal("only the index can be restricted to residue classes", UnsupportedError)
        return replace(tree, children=sides)

    def _definitions(self, shown: Node, kept: set[str]) -> Iterator[Node]:
        """Yield the equations of the abbreviations that are used."""
        found: dict[str, Node] = {}
        pending = shown.find("abbreviation")
        while pending:
            name = pending.pop().value
            if name not in found:
                parameters, body = self.abbreviations[name]
                own = {p: formulas.name("n" if p == self.variable else p) for p in parameters}
                value = self._standardiser(kept).convert(body, {self.variable: formulas.name("n"), **own})
                found[name] = Node("relation", ("=",), (Node("abbreviation", name, tuple(own.values())), value))
                pending += value.find("abbreviation")
        return (found[name] for name in self.abbreviations if name in found)
