"""Notations that stand for several clauses: LaTeX's ``cases``, and ``a(0..2) = 1, 1, 2``."""

from __future__ import annotations

import re
from dataclasses import replace

from . import limits
from .trees import Place, Token

_CODES = {"NAME": "a", "NUMBER": "0", "COMMA": ",", "SIGN": "-"}
_SPAN = re.compile(r"a\(0:0\)=(?P<open>[\[({])?(?P<values>-?0(?:,-?0)*)(?(open)[\])}])(?=[,;]|$)")


def expand_cases(tokens: list[Token]) -> list[Token]:
    """Repeat the left side before each row."""
    result: list[Token] = []
    head: list[Token] = []
    for position, token in enumerate(tokens):
        if token.kind == "CASES":
            begin = len(result)
            while begin and result[begin - 1].kind not in ("BREAK", "COMMA", "GAP"):
                begin -= 1
            head = result[begin:]
        elif token.kind != "ROW":
            result.append(token)
        elif not all(following.kind in ("BREAK", "GAP") for following in tokens[position + 1 : position + 3]):
            result += [replace(token, kind="BREAK", text=";"), *map(replace, head)]
            limits.TOKENS.check(len(result))
    return result


def expand_spans(text: str, tokens: list[Token]) -> list[Token]:
    """Write out the initial values of a span of indices."""
    code = "".join(
        {"..": ":"}.get(token.text, ";") if token.kind == "BREAK" else _CODES.get(token.kind, token.text[-1:])
        for token in tokens
    )
    result, done = [], 0
    for match in _SPAN.finditer(code):
        name, opening, low, _, high, closing, equals = tokens[match.start() : match.start() + 7]
        place = match.start("values")
        values = [tokens[place + item.start() : place + item.end()] for item in re.finditer("-?0", match["values"])]
        if not re.fullmatch("[0-9]{1,3} [0-9]{1,3}", f"{low.text} {high.text}"):
            raise Place(text, low.start).refusal("the ends of a span of indices must be integers below 1000")
        indices = range(int(low.text), int(high.text) + 1)
        if len(values) not in (1, len(indices)):
            raise Place(text, low.start).refusal(f"there are {len(indices)} indices but {len(values)} values")
        result += tokens[done : match.start()]
        for index, value in zip(indices, values * len(indices)):
            clause = [name, opening, replace(low, text=str(index)), closing, equals, *value]
            result += [*map(replace, clause), replace(equals, kind="BREAK", text=";")]
        limits.TOKENS.check(len(result))
        done = match.end()
    return result + tokens[done:]
