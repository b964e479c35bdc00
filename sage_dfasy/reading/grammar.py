"""The grammar of formulas. One LALR parser serves recurrences, differential and algebraic equations, and claims."""

from __future__ import annotations

from collections.abc import Callable
from functools import cache
from itertools import groupby
from typing import Any

from ..errors import InputError
from .limits import brief
from .numbers import read_literal
from .tokens import tokenize
from .trees import Clause, Node, Place, Token

_GRAMMAR = """
?relation: sum (RELATION sum)*
?sum: remainder (SIGN remainder)*
?remainder: product | product MOD product
?product: signed (TIMES signed | power)*
?signed: power | SIGN signed
?power: postfix | postfix POWER signed
?postfix: atom | postfix BANG
?atom: argument
     | FUNCTION OPEN sum (COMMA sum)* CLOSE -> call
     | FUNCTION SUBSCRIPT argument -> call
     | PAIR argument argument -> pair
     | ROOT argument -> call
     | HIGHER_ROOT argument argument -> root
     | ROUND sum CLOSE -> call
     | TRUTH relation CLOSE -> truth
?argument: NUMBER -> number
     | NAME -> name
     | OPEN sum CLOSE -> group
     | OPEN sum CHOOSE sum CLOSE -> choose
     | OPEN sum OVER sum CLOSE -> over
%declare RELATION SIGN MOD TIMES POWER BANG FUNCTION OPEN CLOSE COMMA SUBSCRIPT PAIR ROOT HIGHER_ROOT ROUND TRUTH
%declare NUMBER NAME CHOOSE OVER
"""


class _Leaf:
    """A token as the parser carries it."""

    def __init__(self, token: Token, text: str) -> None:
        self.type, self.value, self.place = token.kind, token.text, Place(text, token.start)


def _nodes(parts: list[Any]) -> tuple[Node, ...]:
    return tuple(part for part in parts if isinstance(part, Node))


def _signed(parts: list[Any]) -> Node:
    sign, operand = parts
    return operand if sign.value == "+" else Node("minus", None, (operand,), sign.place)


def _sum(parts: list[Any]) -> Node:
    for node in _nodes(parts):
        if (node.kind, node.value) == ("call", "mod") and node.place.position > node.children[0].place.position:
            raise node.place.refusal("how far 'mod' reaches in a sum is ambiguous: add brackets, as in (n mod 2)")
    summands = (parts[0], *(_signed(parts[k : k + 2]) for k in range(1, len(parts), 2)))
    return Node("sum", None, summands, parts[0].place)


def _product(parts: list[Any]) -> Node:
    signs, written = [], "*"
    for part in parts:
        if isinstance(part, _Leaf):
            written = part.value
        else:
            signs.append(written)
            written = " "
    return Node("product", tuple(signs), _nodes(parts), parts[0].place)


def _call(parts: list[Any]) -> Node:
    name = {"⌊": "floor", "⌈": "ceiling"}.get(parts[0].value, parts[0].value)
    return Node("call", name, _nodes(parts), parts[0].place)


def _pair(parts: list[Any]) -> Node:
    return Node("product", ("*", "/"), _nodes(parts), parts[0].place) if parts[0].value == "frac" else _call(parts)


def _root(parts: list[Any]) -> Node:
    sign, index, radicand = parts
    exponent = Node("product", ("/",), (index,), index.place)
    return Node("power", None, (radicand, exponent), sign.place)


def _remainder(parts: list[Any]) -> Node:
    return Node("call", "mod", _nodes(parts), parts[1].place)


def _postfix(parts: list[Any]) -> Node:
    return Node("call", "factorial" if parts[1].value == "!" else "factorial2", _nodes(parts), parts[1].place)


_BUILDERS: dict[str, Callable[[list[Any]], Node]] = {
    "relation": lambda parts: Node("relation", tuple(p.value for p in parts[1::2]), _nodes(parts), parts[0].place),
    "sum": _sum,
    "remainder": _remainder,
    "product": _product,
    "signed": _signed,
    "power": lambda parts: Node("power", None, _nodes(parts), parts[1].place),
    "postfix": _postfix,
    "call": _call,
    "pair": _pair,
    "root": _root,
    "choose": lambda parts: Node("call", "binomial", _nodes(parts), parts[0].place),
    "over": lambda parts: Node("product", ("*", "/"), _nodes(parts), parts[0].place),
    "truth": lambda parts: Node("truth", None, _nodes(parts), parts[0].place),
    "number": lambda parts: Node("number", read_literal(parts[0].value), (), parts[0].place),
    "name": lambda parts: Node("name", parts[0].value, (), parts[0].place),
    "group": lambda parts: Node("sum", None, _nodes(parts), parts[0].place),
}


@cache
def _parser() -> Any:
    from types import SimpleNamespace

    from lark import Lark
    from lark.lexer import Lexer

    class Ready(Lexer):
        """Hands over tokens that are already made."""

        def __init__(self, configuration: Any) -> None:
            pass

        def lex(self, leaves: Any) -> Any:  # type: ignore[override]
            return iter(leaves)

    return Lark(_GRAMMAR, start="relation", parser="lalr", lexer=Ready, transformer=SimpleNamespace(**_BUILDERS))


def _parse_clause(text: str, tokens: list[Token]) -> Node:
    from lark import Token as LarkToken
    from lark.exceptions import UnexpectedToken

    parser = _parser().parse_interactive(())
    place, message = Place(), ""
    try:
        for token in tokens:
            leaf = _Leaf(token, text)
            place, message = leaf.place, f"{brief(token.text)!r} is not expected here"
            parser.feed_token(leaf)
        place, message = Place(text, tokens[-1].stop), f"something must follow {brief(tokens[-1].text)!r}"
        return parser.feed_token(LarkToken("$END", ""))
    except UnexpectedToken:
        raise place.refusal(f"syntax error: {message}") from None


def parse(text: str, series: bool = False) -> list[Clause]:
    """Return the clauses of a text. ``series`` is for equations in a function rather than a sequence."""
    runs = [(gap, list(run)) for gap, run in groupby(tokenize(text, series), lambda token: token.kind == "BREAK")]
    words = [frozenset(token.text for token in run) if gap else frozenset() for gap, run in runs] + [frozenset()]
    clauses = [
        Clause(_parse_clause(text, run), words[k - 1], words[k + 1]) for k, (gap, run) in enumerate(runs) if not gap
    ]
    if not clauses:
        raise InputError("the text holds no formula")
    return clauses
