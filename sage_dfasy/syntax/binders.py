"""
The tokens of operators that bind a variable: sums, products, integrals and ``[x^n]``; and those of lists.

Inside their brackets, relations and dots state limits. They get kinds of their own, so that they end no clause.
"""

from __future__ import annotations

import re
from collections.abc import Mapping
from dataclasses import replace

from .. import limits
from .brackets import match_brackets
from .trees import STARTS_OPERAND, Location, Token, token_at

SUMS = frozenset(("Sum", "sum", "add", "SUM", "summation", "Σ", "suminf"))
PRODUCTS = frozenset(("Product", "product", "Prod", "prod", "mul", "Π"))
INTEGRALS = frozenset(("Integral", "integral", "Integrate", "integrate", "Int", "int", "intformal"))
_WITH_LIMITS = SUMS | PRODUCTS | INTEGRALS | {"coeftayl", "series", "taylor"}
_NUMBERS = ("H", "harmonic", "Catalan", "Fibonacci", "Lucas")  # after their subscript, a bracket is a factor
_CODES = {"NAME": "a", "NUMBER": "0", "POWER": "^", "TIMES": "*", "SIGN": "+", "OPEN": "(", "CLOSE": ")"}
_MONOMIAL = re.compile(r"(?:\*?(?:x|\(x(?:\*?x)*\))\^(?:a|x|0a?|\((?:[ax0+*]|\([ax0+*]*\))+\)))+")


def mark_binders(text: str, tokens: list[Token], known: frozenset[str]) -> list[Token]:
    """Rewrite each operator as a call, or as a ``BIG`` token with its limits in one bracket."""
    tokens = _join_names(tokens, known)
    positions = [k for k, token in enumerate(tokens) if token.text in _WITH_LIMITS or token.text == "["]
    limits.BINDERS.check(len(positions))
    for position in reversed(positions):
        closers = match_brackets(text, tokens)[0]
        token, after = tokens[position], token_at(tokens, position + 1)
        if token.text in SUMS | PRODUCTS:
            _spell_braces(tokens, position, closers)
        if token.text == "[":
            _mark_extraction(tokens, position, closers[position])
        elif after.text in ("(", "[") and not _is_prefix(tokens, position, closers[position + 1]):
            _mark_call(tokens, position, closers)
        elif token.text in _WITH_LIMITS - SUMS - PRODUCTS - INTEGRALS:
            continue
        elif token.text in INTEGRALS:
            _mark_integral(text, tokens, position, closers)
        elif after.kind == "SUBSCRIPT" or after.kind == "OPEN":
            _mark_prefix(text, tokens, position, closers)
    return tokens


def written(at: Token, *pieces: tuple[str, str]) -> list[Token]:
    return [replace(at, kind=kind, text=text) for kind, text in pieces]


def _join_names(tokens: list[Token], known: frozenset[str]) -> list[Token]:
    """Make one name of ``bessel_I``."""
    result: list[Token] = []
    for token in tokens:
        if len(result) > 1 and result[-1].text == "_" and f"{result[-2].text}_{token.text}" in known:
            token = replace(result[-2], text=f"{result[-2].text}_{token.text}", stop=token.stop)
            del result[-2:]
        result.append(token)
    return result


def directly_inside(tokens: list[Token], first: int, last: int) -> list[int]:
    found, depth = [], 0
    for position in range(first + 1, last):
        depth += (tokens[position].kind in ("OPEN", "TRUTH")) - (tokens[position].kind == "CLOSE")
        found += [position] * (not depth and tokens[position].kind != "CLOSE")
    return found


def _mark_limits(tokens: list[Token], first: int, last: int) -> None:
    for position in directly_inside(tokens, first, last):
        token = tokens[position]
        if token.kind == "RELATION":
            token.kind = "BOUND"
        elif token.kind == "BREAK" and token.text in ("..", "...", "to"):
            token.kind = "DOTS"
        elif token.kind == "BREAK" and token.text in ("and", ";"):
            token.kind = "COMMA"


def _spell_braces(tokens: list[Token], position: int, closers: dict[int, int]) -> None:
    """Write ``sum{k=0..n, f}``, whose last item is no limit, as ``sum(k=0..n, f)``."""
    if token_at(tokens, position + 1).text == "{":
        last = closers[position + 1]
        kinds = [tokens[k].kind for k in directly_inside(tokens, position + 1, last)]
        if "COMMA" in kinds and "RELATION" not in kinds[len(kinds) - kinds[::-1].index("COMMA") :]:
            tokens[position + 1].text, tokens[last].text = "(", ")"


def _is_prefix(tokens: list[Token], position: int, last: int) -> bool:
    """Tell ``Sum(k=0..n) f(k)`` from ``Sum(k=0..n, f(k))``."""
    kinds = [tokens[k].kind for k in directly_inside(tokens, position + 1, last)]
    return "RELATION" in kinds and "COMMA" not in kinds and token_at(tokens, last + 1).kind in (*STARTS_OPERAND, "BIG")


def _mark_call(tokens: list[Token], position: int, closers: dict[int, int]) -> None:
    """Mark the limits in ``sum(f, k=0..n)``, and write Python's ``sum(f for k in (0..n))`` in that way."""
    first, last = position + 1, closers[position + 1]
    is_list = tokens[first + 1].text == "[" and closers[first + 1] == last - 1
    if is_list and any(tokens[k].text == "for" for k in directly_inside(tokens, first + 1, last - 1)):
        del tokens[last - 1], tokens[first + 1]
        last, closers = last - 2, {low - 1: high - 1 for low, high in closers.items()}
    inside = directly_inside(tokens, first, last)
    for k in inside:
        if tokens[k].text == "for" and token_at(tokens, k + 2).text == "in":
            tokens[k].kind = "COMMA"
            tokens[k + 2] = replace(tokens[k + 2], kind="BOUND", text="in")
            if tokens[k + 3].kind == "OPEN":
                _mark_limits(tokens, k + 3, closers[k + 3])
    _mark_limits(tokens, first, last)


def _script(text: str, tokens: list[Token], position: int, closers: dict[int, int]) -> tuple[list[Token], int]:
    """Return the subscript or superscript that starts here, without its brackets, and the position after it."""
    token = token_at(tokens, position)
    if token.kind == "OPEN":
        _mark_limits(tokens, position, closers[position])
        return tokens[position + 1 : closers[position]], closers[position] + 1
    if token.kind not in ("NAME", "NUMBER"):
        raise Location(text, tokens[position - 1].start).refusal("syntax error: a limit must follow")
    return [token], position + 1


def _limits(text: str, tokens: list[Token], position: int, closers: dict[int, int]) -> tuple[list[Token], int]:
    """Return ``k = 0 .. n`` for ``_{k=0}^n``, and the position after it."""
    lower, end = _script(text, tokens, position + (tokens[position].kind == "SUBSCRIPT"), closers)
    if token_at(tokens, end).kind != "POWER":
        return lower, end
    upper, stop = _script(text, tokens, end + 1, closers)
    return [*lower, *written(tokens[end], ("DOTS", "..")), *upper], stop


def _mark_prefix(text: str, tokens: list[Token], position: int, closers: dict[int, int]) -> None:
    token = tokens[position]
    bounds, end = _limits(text, tokens, position + 1, closers)
    opening, closing = written(token, ("OPEN", "("), ("CLOSE", ")"))
    tokens[position:end] = [replace(token, kind="BIG"), opening, *bounds, closing]


def _mark_integral(text: str, tokens: list[Token], position: int, closers: dict[int, int]) -> None:
    """Write ``Integral_{t=0..x} f dt`` as ``Integral(f, t=0..x)``."""
    token, start = tokens[position], position + 1
    bounds: list[Token] = []
    if token_at(tokens, start).kind == "SUBSCRIPT":
        bounds, start = _limits(text, tokens, start, closers)
    end = start
    while (last := token_at(tokens, end)).kind not in ("", "CLOSE", "BREAK", "RELATION"):
        spaced = last.text == "d" and token_at(tokens, end + 1).kind == "NAME"
        if spaced or (last.kind == "NAME" and re.fullmatch("d[a-z]", last.text)):
            variable = replace(last, text=tokens[end + 1].text if spaced else last.text[1])
            if any(other.kind == "BOUND" for other in bounds) and bounds[0].text != variable.text:
                break
            if not any(other.kind == "BOUND" for other in bounds):
                bounds = [variable, *written(last, ("BOUND", "=")), *bounds] if bounds else [variable]
            body = tokens[start : end - (tokens[end - 1].text == "*")]
            opening, comma, closing = written(token, ("OPEN", "("), ("COMMA", ","), ("CLOSE", ")"))
            tokens[position : end + 1 + spaced] = [token, opening, *body, comma, *bounds, closing]
            return
        end = closers.get(end, end) + 1
    raise Location(text, token.start).refusal("an integral must end with the differential of its variable, as in 'dt'")


def _mark_extraction(tokens: list[Token], first: int, last: int) -> None:
    before, after = token_at(tokens, first - 1), token_at(tokens, last + 1)
    code = "".join(
        "x" if token.kind == "NAME" and re.fullmatch("[qs-z]+", token.text) else _CODES.get(token.kind, "?")
        for token in tokens[first + 1 : last]
    )
    is_argument = before.kind == "NAME" and before.stop == tokens[first].start and len(before.text) > 1
    acts = after.kind in (*STARTS_OPERAND, "BIG", "SIGN") or after.text == "*"
    if _MONOMIAL.fullmatch(code) and acts and not is_argument:
        tokens[first].text, tokens[last].text = "(", ")"
        del tokens[last + 1 : last + 1 + (after.text == "*")]
        tokens.insert(first, replace(tokens[first], kind="BIG", text="coefficient"))


def mark_lists(text: str, tokens: list[Token], indexed: frozenset[str], aliases: Mapping[str, str]) -> list[Token]:
    """
    Write ``P_n(x)`` as ``P(n, x)`` for the names in ``indexed``, and ``F21(a, b; c; z)`` with lists.

    This comes before clauses are separated, since the semicolons would end one.
    """
    for position in reversed([k for k, token in enumerate(tokens) if token.kind == "NAME"]):
        token, after = tokens[position], token_at(tokens, position + 1)
        if re.fullmatch("F[0-9][0-9]|hypergeom(?:etric)?|Ƒ", token.text) and after.kind == "OPEN":
            _mark_parameters(tokens, position + 1, match_brackets(text, tokens)[0][position + 1])
        elif re.fullmatch("[A-Za-z]_[0-9]+", token.text) and token.text[0] in indexed:
            order = written(token, ("NUMBER", token.text[2:]), ("COMMA", ","))
            tokens[position : position + 2] = [replace(token, text=token.text[0]), after, *order]
        elif token.text in indexed and after.kind == "SUBSCRIPT":
            _mark_indexed(text, tokens, position, aliases.get(token.text, token.text) not in _NUMBERS)
    return tokens


def _mark_parameters(tokens: list[Token], first: int, last: int) -> None:
    ends = [k for k in directly_inside(tokens, first, last) if tokens[k].text == ";"]
    if len(ends) == 2:
        opening, closing, comma = ("OPEN", "["), ("CLOSE", "]"), ("COMMA", ",")
        tokens[ends[1] : ends[1] + 1] = written(tokens[ends[1]], closing, comma)
        tokens[ends[0] : ends[0] + 1] = written(tokens[ends[0]], closing, comma, opening)
        tokens[first + 1 : first + 1] = written(tokens[first], opening)


def _mark_indexed(text: str, tokens: list[Token], position: int, has_argument: bool) -> None:
    closers, token = match_brackets(text, tokens)[0], tokens[position]
    arguments, end = _script(text, tokens, position + 2, closers)
    opening, comma, closing = written(token, ("OPEN", "("), ("COMMA", ","), ("CLOSE", ")"))
    if [other.text for other in tokens[end + 1 : end + 3]] == ["{", "("] and tokens[end].kind == "POWER":
        if closers[end + 2] + 1 != closers[end + 1]:
            return
        arguments, end = [*arguments, comma, *tokens[end + 3 : closers[end + 2]]], closers[end + 1] + 1
    if token.text == "H" and not has_argument and token_at(tokens, end).text == "(":
        is_constant = all(other.kind != "NAME" for other in tokens[end : closers[end]])
        if is_constant:
            raise Location(text, token.start).refusal("this is ambiguous: write HermiteH(n, x) or harmonic(n)*x")
    if token_at(tokens, end).text == "(" and has_argument:
        arguments, end = [*arguments, comma, *tokens[end + 1 : closers[end]]], closers[end] + 1
    tokens[position + 1 : end] = [opening, *arguments, closing]


def mark_calls(text: str, tokens: list[Token], known: frozenset[str]) -> None:
    """Decide which names before a bracket are called, and which brackets are lists."""
    closers = match_brackets(text, tokens)[0]
    bare, applied = set(), set()
    for position, token in enumerate(tokens):
        before, after = token_at(tokens, position - 1), token_at(tokens, position + 1)
        if token.kind == "NAME" and (after.kind not in ("OPEN", "SUBSCRIPT") or before.kind == "SUBSCRIPT"):
            bare.add(token.text)
        elif token.kind == "NAME" and after.kind == "OPEN" and closers[position + 1] == position + 3:
            applied |= {token.text.rstrip("'")} - set("xztnkijm")
    for position, token in enumerate(tokens):
        before, after = token_at(tokens, position - 1), token_at(tokens, position + 1)
        if token.kind == "NAME" and before.kind != "SUBSCRIPT":
            name = token.text.rstrip("'")
            is_function = name in applied or token.text not in bare or (name in known and len(name) > 1)
            if after.kind == "SUBSCRIPT" or (
                after.text in ("(", "[")
                and after.kind == "OPEN"
                and (is_function or _is_list(tokens, position + 1, closers))
            ):
                token.kind = "FUNCTION"
        elif token.kind == "ROOT" and after.text == "[":
            token.kind = "HIGHER_ROOT"
        elif token.kind == "SUBSCRIPT" and before.text == ")":
            token.kind = "RISING"
    lists = [k for k in closers if token_at(tokens, k - 1).kind != "FUNCTION" and _is_list(tokens, k, closers)]
    for position in closers:
        if tokens[position].text in "⌊⌈⎸":
            tokens[position].kind = "ROUND"
        elif position in lists or token_at(tokens, position - 1).kind == "BIG":
            tokens[position].kind = "LIST"


def _is_list(tokens: list[Token], first: int, closers: dict[int, int]) -> bool:
    kinds = {tokens[k].kind for k in directly_inside(tokens, first, closers[first])}
    return closers[first] == first + 1 or bool(kinds & {"COMMA", "DOTS", "BOUND"})
