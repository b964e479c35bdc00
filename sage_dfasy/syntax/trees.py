"""Syntax trees, whether they come from text or from symbolic expressions, and errors that point into the text."""

from __future__ import annotations

import operator
from collections.abc import Callable, Iterator
from dataclasses import dataclass, field
from typing import Any, NamedTuple

from .. import limits
from ..errors import DFAsyError, InputError, warn

_CONTEXT = 36  # characters shown on each side of an error

COMPARISONS: dict[str, Callable[[Any, Any], bool]] = {
    "=": operator.eq,
    "!=": operator.ne,
    "<": operator.lt,
    "<=": operator.le,
    ">": operator.gt,
    ">=": operator.ge,
}


@dataclass(frozen=True)
class Location:
    """
    A position in a text. Symbolic expressions have the empty text.

    EXAMPLES::

        sage: from sage_dfasy.syntax.trees import Location
        sage: print(Location("a(n) = x", 7).refusal("x is unknown"))
        x is unknown (column 8)
            a(n) = x
                   ^
    """

    text: str = ""
    position: int = 0

    def refusal(self, message: str, kind: type[DFAsyError] = InputError) -> DFAsyError:
        """Return an error that shows the text with a caret under this location."""
        if not self.text:
            return kind(message)
        begin = self.text.rfind("\n", 0, self.position) + 1
        line, column = self.text[begin:].partition("\n")[0], self.position - begin
        before = ("..." if column > _CONTEXT else "") + line[max(column - _CONTEXT, 0) : column]
        after = line[column : column + _CONTEXT] + ("..." if len(line) > column + _CONTEXT else "")
        shown = "".join(character if character.isprintable() else " " for character in before + after)
        row = f"line {self.text.count(chr(10), 0, begin) + 1}, " if "\n" in self.text.strip() else ""
        return kind(f"{message} ({row}column {column + 1})\n    {shown}\n    {' ' * len(before)}^")


@dataclass
class Token:
    kind: str
    text: str
    start: int
    stop: int


ENDS_OPERAND = ("NUMBER", "NAME", "CLOSE", "BANG", "PRIME")
STARTS_OPERAND = ("NUMBER", "BIG", "NAME", "OPEN", "PAIR", "ROOT")


def token_at(tokens: list[Token], position: int) -> Token:
    """Return the token, or an empty one past either end."""
    return tokens[position] if 0 <= position < len(tokens) else Token("", "", -1, -1)


@dataclass(eq=False)
class Node:
    """
    A syntax tree. By ``kind``, ``value`` is:

    - "number": the number;  "name" and "call": the name, with any primes;  "minus", "power": nothing;
    - "sum": the opening bracket, if it is one term in brackets;
    - "product": for each child, "*" or "/";  "relation": the signs between the children;
    - "big": the name of a prefix such as ``Sum_{k=0..n}``; its children are the list of limits, and the operand;
    - "limits": the signs between the children, which include ".." and "in";  "list": nothing;
    - "truth": nothing; the child is a relation, which counts as 1 or 0.

    EXAMPLES::

        sage: from sage_dfasy.syntax.grammar import parse
        sage: tree = parse("n!/2", frozenset()).clauses[0].tree
        sage: [(node.kind, node.value) for node in tree.walk()]
        [('product', ('*', '/')), ('call', 'factorial'), ('name', 'n'), ('number', 2)]
    """

    kind: str
    value: Any = None
    children: tuple[Node, ...] = ()
    location: Location = Location()
    depth: int = field(init=False)

    def __post_init__(self) -> None:
        self.depth = 1 + max((child.depth for child in self.children), default=0)
        limits.DEPTH.check(self.depth)

    def walk(self) -> Iterator[Node]:
        """Yield this node and all below it, from left to right."""
        pending = [self]
        while pending:
            node = pending.pop()
            yield node
            pending.extend(reversed(node.children))

    def find(self, kind: str) -> list[Node]:
        return [node for node in self.walk() if node.kind == kind]


class Connective(NamedTuple):
    """
    A phrase or a punctuation mark between formulas. :mod:`connectives` lists the roles.

    EXAMPLES::

        sage: from sage_dfasy.syntax.grammar import parse
        sage: [(word.role, word.text) for word in parse("x = n, for every n > 2", frozenset()).clauses[1].before]
        [(',', ','), ('for all', 'for every')]
    """

    role: str
    text: str
    location: Location


@dataclass(frozen=True, eq=False)
class Clause:
    """
    A formula, with the connectives before and after it. ``defines`` marks an abbreviation.

    EXAMPLES::

        sage: from sage_dfasy.syntax.grammar import parse
        sage: clause = parse("x = c, where c = 2", frozenset()).clauses[1]
        sage: [word.text for word in clause.before], clause.tree.kind
        ([',', 'where'], 'relation')
    """

    tree: Node
    before: tuple[Connective, ...] = ()
    after: tuple[Connective, ...] = ()
    defines: bool = False


@dataclass(frozen=True)
class Passage:
    """
    The clauses of a text, warnings of what was left out of it, and the unknown that a command in it asks for.

    EXAMPLES::

        sage: from sage_dfasy.syntax.grammar import parse
        sage: passage = parse("Towers of Hanoi: a(n) = 2*a(n-1) + 1, a(0) = 0", frozenset())
        sage: len(passage.clauses), passage.warnings
        (2, ('the words "Towers of Hanoi:" are left out, as a remark',))
    """

    clauses: list[Clause]
    warnings: tuple[str, ...] = ()
    unknown: str | None = None

    def accept(self, unknown: str | None = None) -> None:
        """End a reading that found this unknown, and warn of what it left out."""
        if unknown is not None and self.unknown not in (None, unknown):
            raise InputError(f"the command asks for {self.unknown}, but its equation defines {unknown}")
        for message in self.warnings:
            warn(message)


def difference(left: Node, right: Node) -> Node:
    """
    Return the tree of ``left - right``.

    EXAMPLES::

        sage: from sage_dfasy.syntax.trees import Node, difference
        sage: [node.kind for node in difference(Node("name", "n"), Node("number", 1)).walk()]
        ['sum', 'name', 'minus', 'number']
    """
    return Node("sum", None, (left, Node("minus", None, (right,), right.location)), left.location)
