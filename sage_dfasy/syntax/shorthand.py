"""Notations that stand for longer ones: LaTeX's ``cases``, ``a(0..2) = 1, 1, 2``, ``cos^2(x)`` and ``d/dx``."""

from __future__ import annotations

import re
from dataclasses import replace

from .. import limits
from .brackets import match_brackets
from .trees import Location, Token, token_at

_CIRCULAR = ("cos", "sin", "tan", "sec", "csc", "cot", "cosh", "sinh", "tanh", "log", "ln", "arcsin", "arctan")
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
        {"..": ":"}.get(token.text, ";") if token.kind in ("BREAK", "GAP") else _CODES.get(token.kind, token.text[-1:])
        for token in tokens
    )
    result, done = [], 0
    for match in _SPAN.finditer(code):
        name, opening, low, _, high, closing, equals = tokens[match.start() : match.start() + 7]
        location = match.start("values")
        values = [
            tokens[location + item.start() : location + item.end()] for item in re.finditer("-?0", match["values"])
        ]
        if not re.fullmatch("[0-9]{1,3} [0-9]{1,3}", f"{low.text} {high.text}"):
            raise Location(text, low.start).refusal("the ends of a span of indices must be integers below 1000")
        indices = range(int(low.text), int(high.text) + 1)
        if len(values) not in (1, len(indices)):
            raise Location(text, low.start).refusal(f"there are {len(indices)} indices but {len(values)} values")
        result += tokens[done : match.start()]
        for index, value in zip(indices, values * len(indices)):
            clause = [name, opening, replace(low, text=str(index)), closing, equals, *value]
            result += [*map(replace, clause), replace(equals, kind="BREAK", text=";")]
        limits.TOKENS.check(len(result))
        done = match.end()
    return result + tokens[done:]


def expand_powers(text: str, tokens: list[Token]) -> list[Token]:
    """Write ``cos^2(x)`` as ``cos(x)^2``."""
    closers = None
    for position, token in enumerate(tokens):
        if token.text in _CIRCULAR and token_at(tokens, position + 1).kind == "POWER":
            ahead = "".join(other.text for other in tokens[position + 2 : position + 6])
            if match := re.match(r"(?:[2-9]|\{[2-9]\})\(", ahead):
                closers = closers or match_brackets(text, tokens)[0]
                opening = position + 1 + len(match[0])
                argument = tokens[opening : closers[opening] + 1]
                if not any(other.text in _CIRCULAR for other in argument):
                    tokens[position + 1 : closers[opening] + 1] = argument + tokens[position + 1 : opening]
    return tokens


def expand_derivatives(text: str, tokens: list[Token]) -> list[Token]:
    """Write ``d/dx f(x)`` as ``diff(f(x), x, 1)``, and ``d/dx`` with nothing to act on as ``Dx^1``."""
    positions = [position for position, token in enumerate(tokens) if token.kind == "DERIVATIVE"]
    limits.ORDER.check(len(positions))
    for position in reversed(positions):
        token, first = tokens[position], token_at(tokens, position + 1)
        order, variable = token.text[1], token.text[2]
        if first.kind == "OPEN":
            end = match_brackets(text, tokens)[0][position + 1] + 1
        elif first.text == "diff" and token_at(tokens, position + 2).kind == "OPEN":
            end = match_brackets(text, tokens)[0][position + 2] + 1
        elif first.kind == "NAME":
            called = [other.text for other in tokens[position + 2 : position + 5]] == ["(", variable, ")"]
            end = position + (5 if called else 2)
        else:
            operator = [("OPEN", "("), ("NAME", "D" + variable), ("POWER", "^"), ("NUMBER", order), ("CLOSE", ")")]
            tokens[position : position + 1] = _written(token, operator)
            continue
        if token_at(tokens, end).kind not in ("", "SIGN", "RELATION", "CLOSE", "BREAK", "COMMA", "GAP"):
            raise Location(text, token.start).refusal("how far this derivative reaches is ambiguous: add brackets")
        ending = [("COMMA", ","), ("NAME", variable), ("COMMA", ","), ("NUMBER", order), ("CLOSE", ")")]
        opening = _written(token, [("NAME", "diff"), ("OPEN", "(")])
        tokens[position:end] = [*opening, *tokens[position + 1 : end], *_written(token, ending)]
    return tokens


def _written(at: Token, pieces: list[tuple[str, str]]) -> list[Token]:
    return [replace(at, kind=kind, text=text) for kind, text in pieces]
