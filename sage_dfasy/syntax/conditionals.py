"""The conditionals of programs, as in ``a(n) = if(n < 1, 1, ...)``, become cases with their ranges."""

from __future__ import annotations

from dataclasses import replace

from .. import limits
from ..errors import UnsupportedError
from .binders import directly_inside, written
from .brackets import match_brackets
from .trees import Location, Token, token_at

_HEAD = ["NAME", "OPEN", "NAME", "CLOSE", "RELATION"]


def expand_conditionals(text: str, tokens: list[Token]) -> list[Token]:
    """Write ``a(n) = if(c, A, B)`` as ``a(n) = A if c; a(n) = B otherwise``."""
    position = count = 0
    while position < len(tokens):
        token, after = tokens[position], token_at(tokens, position + 1)
        if token.text == "if" and after.kind == "OPEN":
            last = match_brackets(text, tokens)[0][position + 1]
            commas = [k for k in directly_inside(tokens, position + 1, last) if tokens[k].kind == "COMMA"]
            count += 1
            limits.STATEMENTS.check(count)
            if commas:
                tokens[position : last + 1] = _cases(text, tokens, position, [position + 1, *commas, last])
        position += 1
    return tokens


def _cases(text: str, tokens: list[Token], position: int, ends: list[int]) -> list[Token]:
    at, head, after = tokens[position], tokens[max(position - 5, 0) : position], token_at(tokens, ends[-1] + 1)
    is_whole = after.kind in ("", "BREAK", "GAP") or after.text == "}"
    if [token.kind for token in head] != _HEAD or not is_whole or len(ends) > 4:
        message = "a conditional is understood only as a whole right side; for a factor that is 0 or 1, write [k > 0]"
        raise Location(text, at.start).refusal(message, UnsupportedError)
    condition, first, *others = (_argument(tokens, low, high) for low, high in zip(ends, ends[1:]))
    if [token.text for token in condition] == [head[2].text]:  # PARI's test for a number that is not 0
        condition += written(at, ("RELATION", ">"), ("NUMBER", "0"))
    second = others[0] if others else written(at, ("NUMBER", "0"))
    ending = written(at, ("BREAK", "otherwise")) if after.text != "otherwise" else []
    between = written(at, ("BREAK", ";"))
    return [*_value(first), at, *condition, *between, *map(replace, head), *_value(second), *ending]


def _argument(tokens: list[Token], low: int, high: int) -> list[Token]:
    return [token for token in tokens[low + 1 : high] if token.kind != "GAP"]


def _value(tokens: list[Token]) -> list[Token]:
    """Put brackets around a comparison, which counts as 1 or 0."""
    if all(tokens[k].kind != "RELATION" for k in directly_inside(tokens, -1, len(tokens))):
        return tokens
    return [*written(tokens[0], ("OPEN", "[")), *tokens, *written(tokens[-1], ("CLOSE", "]"))]
