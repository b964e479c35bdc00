"""The grammar of formulas. One LALR parser serves recurrences, differential and algebraic equations, and claims."""

from __future__ import annotations

import re
from collections.abc import Callable
from functools import cache
from itertools import groupby
from typing import Any

from .. import limits
from ..errors import InputError
from ..limits import brief
from . import commands, markup
from .connectives import read_connectives
from .literals import read_literal
from .remarks import Remarks
from .tokens import tokenize
from .trees import Clause, Location, Node, Passage, Token

_GRAMMAR = """
?relation: sum (RELATION sum)*
?sum: remainder (SIGN remainder)*
?remainder: product | product MOD product
?product: signed (TIMES signed | power)*
?signed: power | SIGN signed
?power: postfix | postfix POWER signed
?postfix: atom | postfix BANG
?atom: argument
     | FUNCTION OPEN item (COMMA item)* CLOSE -> call
     | BIG list product -> big
     | OPEN sum CLOSE RISING argument -> rising
     | list
     | FUNCTION SUBSCRIPT argument -> subscripted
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
list: LIST (item (COMMA item)*)? CLOSE
?item: sum | sum (BOUND sum)+ (DOTS sum)? -> limits | sum DOTS sum -> limits
%declare BIG LIST BOUND DOTS RISING
%declare RELATION SIGN MOD TIMES POWER BANG FUNCTION OPEN CLOSE COMMA SUBSCRIPT PAIR ROOT HIGHER_ROOT ROUND TRUTH
%declare NUMBER NAME CHOOSE OVER
"""
_HIGHER_FUNCTION = re.compile(r"(?i)\\?(?:(?:di)?gamma|psi|zeta|exp|[Γψζ])(?:_\{?\d+\}?|[₀-₉]+)\(")
_ROOTS = ("sqrt", "Sqrt", "golden_ratio", "GoldenRatio")


class _Leaf:
    """A token as the parser carries it."""

    def __init__(self, token: Token, text: str) -> None:
        self.type, self.value, self.location = token.kind, token.text, Location(text, token.start)


def _nodes(parts: list[Any]) -> tuple[Node, ...]:
    return tuple(part for part in parts if isinstance(part, Node))


def _signed(parts: list[Any]) -> Node:
    sign, operand = parts
    return operand if sign.value == "+" else Node("minus", None, (operand,), sign.location)


def _sum(parts: list[Any]) -> Node:
    for node in _nodes(parts):
        if (node.kind, node.value) == ("call", "mod") and node.location.position > node.children[0].location.position:
            raise node.location.refusal("how far 'mod' reaches in a sum is ambiguous: add brackets, as in (n mod 2)")
    summands = (parts[0], *(_signed(parts[k : k + 2]) for k in range(1, len(parts), 2)))
    return Node("sum", None, summands, parts[0].location)


def _product(parts: list[Any]) -> Node:
    signs, factors, written, location = [], [], "*", parts[0].location
    for part in parts:
        if isinstance(part, _Leaf):
            written = part.value
            continue
        signs.append(written[0])
        factors.append(part)
        if written == "//":
            quotient = Node("product", tuple(signs), tuple(factors), location)
            signs, factors = ["*"], [Node("call", "floor", (quotient,), location)]
        written = " "
    return Node("product", tuple(signs), tuple(factors), location)


def _call(parts: list[Any]) -> Node:
    name = {"⌊": "floor", "⌈": "ceiling", "⎸": "abs"}.get(parts[0].value, parts[0].value)
    return Node("call", name, _nodes(parts), parts[0].location)


def _subscripted(parts: list[Any]) -> Node:
    """Read ``a_n`` as ``a(n)``. The subscript of ``log_2(x)`` or ``psi_1(x)`` is not the argument."""
    name, location = parts[0].value, parts[0].location
    if name.lower() in ("log", "ln"):
        raise location.refusal("a logarithm with a subscript is not read: write log(x)/log(b) for the base b")
    if _HIGHER_FUNCTION.match(location.text, location.position):
        raise location.refusal(f"{name} with a subscript and an argument is not read; if it is a product, write '*'")
    return _call(parts)


def _pair(parts: list[Any]) -> Node:
    return Node("product", ("*", "/"), _nodes(parts), parts[0].location) if parts[0].value == "frac" else _call(parts)


def _root(parts: list[Any]) -> Node:
    sign, index, radicand = parts
    exponent = Node("product", ("/",), (index,), index.location)
    return Node("power", None, (radicand, exponent), sign.location)


def _remainder(parts: list[Any]) -> Node:
    last = parts[0]
    while last.kind in ("product", "minus"):
        last = last.children[-1]
    if last.kind == "big":
        raise parts[1].location.refusal("how far 'mod' reaches is ambiguous: add brackets, as in (k mod 2)")
    return Node("call", "mod", _nodes(parts), parts[1].location)


def _postfix(parts: list[Any]) -> Node:
    return Node("call", "factorial" if parts[1].value == "!" else "factorial2", _nodes(parts), parts[1].location)


_BUILDERS: dict[str, Callable[[list[Any]], Node]] = {
    "relation": lambda parts: Node("relation", tuple(p.value for p in parts[1::2]), _nodes(parts), parts[0].location),
    "sum": _sum,
    "remainder": _remainder,
    "subscripted": _subscripted,
    "product": _product,
    "signed": _signed,
    "power": lambda parts: Node("power", None, _nodes(parts), parts[1].location),
    "postfix": _postfix,
    "call": _call,
    "pair": _pair,
    "root": _root,
    "big": lambda parts: Node("big", parts[0].value, _nodes(parts), parts[0].location),
    "list": lambda parts: Node("list", None, _nodes(parts), parts[0].location),
    "limits": lambda parts: Node("limits", tuple(p.value for p in parts[1::2]), _nodes(parts), parts[0].location),
    "rising": lambda parts: Node("call", "pochhammer", _nodes(parts), parts[0].location),
    "choose": lambda parts: Node("call", "binomial", _nodes(parts), parts[0].location),
    "over": lambda parts: Node("product", ("*", "/"), _nodes(parts), parts[0].location),
    "truth": lambda parts: Node("truth", None, _nodes(parts), parts[0].location),
    "number": lambda parts: Node("number", read_literal(parts[0].value), (), parts[0].location),
    "name": lambda parts: Node("name", parts[0].value, (), parts[0].location),
    "group": lambda parts: Node("sum", parts[0].value, _nodes(parts), parts[0].location),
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
    location, message = Location(), ""
    try:
        for token in tokens:
            leaf = _Leaf(token, text)
            location, message = leaf.location, f"{brief(token.text)!r} is not expected here"
            parser.feed_token(leaf)
        location, message = Location(text, tokens[-1].stop), f"something must follow {brief(tokens[-1].text)!r}"
        return parser.feed_token(LarkToken("$END", ""))
    except UnexpectedToken:
        raise location.refusal(f"syntax error: {message}") from None


def _check_square_brackets(tree: Node) -> list[str]:
    """Refuse ``[n/2]``, which often means the floor. Return a warning for each bracket that less likely does."""
    doubtful = []
    for node in tree.find("sum"):
        if node.value != "[" and not (
            node.value == "{" and node.location.text.startswith("\\", node.location.position)
        ):
            continue
        content = node.children[0]
        if content.kind == "sum" and any(call.value not in _ROOTS for call in content.find("call")):
            continue
        divisors = [
            c for product in content.find("product") for s, c in zip(product.value, product.children) if s == "/"
        ]
        irrational = any(part.value in _ROOTS for part in content.walk() if part.kind in ("call", "name"))
        decimal = any(number.value.denominator() != 1 for number in content.find("number"))
        if irrational or decimal or any(not divisor.find("name") for divisor in divisors):
            raise node.location.refusal("this bracket is ambiguous: write floor(...) to round down, or round brackets")
        if divisors:
            doubtful.append(
                f"the bracket at column {node.location.position + 1} is read as an ordinary one, not a floor"
            )
    return doubtful


def read_clauses(text: str, tokens: list[Token]) -> list[Clause]:
    """Parse each formula, and the words between them."""
    runs = [list(run) for _, run in groupby(tokens, lambda token: token.kind == "BREAK")]
    if all(run[0].kind == "BREAK" for run in runs):
        raise InputError("the text holds no formula")
    gaps = [read_connectives(text, run, run is runs[-1]) if run[0].kind == "BREAK" else () for run in runs] + [()]
    return [
        Clause(_parse_clause(text, run), gaps[k - 1], gaps[k + 1])
        for k, run in enumerate(runs)
        if run[0].kind != "BREAK"
    ]


def left_out(words: str) -> str:
    """
    Return the warning that quotes a remark.

    EXAMPLES::

        sage: from sage_dfasy.syntax.grammar import left_out
        sage: left_out("see Smith")
        'the words "see Smith" are left out, as a remark'
    """
    return f'the words "{brief(words, 400)}" are left out, as a remark'


def parse(text: str, known: frozenset[str], series: bool = False, claim: bool = False) -> Passage:
    """
    Return the clauses of a text, in which the names ``known`` are functions.

    ``series`` is for equations in a function, ``claim`` for inequalities.

    EXAMPLES::

        sage: from sage_dfasy.syntax.grammar import parse
        sage: [clause.tree.value for clause in parse("a_n = 2 a_{n-1} for n > 0", frozenset()).clauses]
        [('=',), ('>',)]
    """
    limits.TEXT.check(len(text))
    plain, remarks, unknown = markup.strip_layout(text), Remarks(text, claim), None
    if series:
        if match := re.search(r"\be\.g\.f\b|\begf\b|exponential g", plain, re.I):
            message = "the terms are the plain coefficients a(n)/n! of an exponential generating function; "
            raise Location(text, match.start()).refusal(message + "remove this label to go on with those")
        plain = markup.spell_derivatives(plain)
    plain = remarks.strip(markup.spell_ranges(plain))
    if re.search(r"[{\[]|solve|rectoproc|:=|Eq|Derivative|\bS\(|\bsp\.|\bsympy\.", plain):
        plain, unknown = commands.unwrap(text, plain)
    clauses = read_clauses(text, tokenize(text, plain, known, series))
    warnings = list(map(left_out, remarks.left_out))
    warnings += [warning for clause in clauses for warning in _check_square_brackets(clause.tree)]
    return Passage(clauses, tuple(warnings), unknown)
