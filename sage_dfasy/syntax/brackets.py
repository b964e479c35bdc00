"""
Where one clause ends and the next begins.

A bracket around a relation sets off a clause, as in ``(n > 2)``, or is an Iverson bracket. A line end may or may not
end a formula. What can be read in both ways is refused.
"""

from __future__ import annotations

import re
from dataclasses import replace

from .. import limits
from .trees import ENDS_OPERAND, STARTS_OPERAND, Location, Token, token_at

_PARTNERS = dict(zip("([{⌊⌈⎸", ")]}⌋⌉⎹"))
_BETWEEN = ("", "BREAK", "COMMA", "GAP")
_QUANTIFIERS = ("for", "for all", "if", "when", "whenever", "all", "every", "each", "any", "integer", "integers")
# The kinds of the tokens in ranges such as "k >= 2", "0 <= k < 2", "k > {-1}" and "2 <= k".
_END = "(?:(?:SIGN )?NUMBER|OPEN (?:SIGN )?NUMBER CLOSE)"
_RANGE = re.compile(f"(?:{_END} RELATION )?NAME RELATION {_END}|{_END} RELATION NAME")


def separate(text: str, tokens: list[Token]) -> list[Token]:
    """Turn into breaks the commas, line ends and brackets that lie between clauses."""
    closers, holding = match_brackets(text, tokens)
    inside = -1  # the end of the bracket of a formula, if we are in one
    for first, last in sorted(closers.items()):
        if first in holding:
            _classify(text, tokens, first, last, first < inside)
        if tokens[first].kind != "BREAK":
            inside = max(inside, last)
    result: list[Token] = []
    depth = 0
    for position, token in enumerate(tokens):
        depth += (token.kind in ("OPEN", "TRUTH")) - (token.kind == "CLOSE")
        if token.kind == "GAP" and not _ends_clause(text, result, tokens, position, depth):
            continue
        if token.kind == "GAP":
            token = replace(token, kind="BREAK", text=";" if token.text in ("\n", "\\\\") else ",")
        elif token.kind == "COMMA" and not depth:
            token.kind = "BREAK"
        elif depth == (token.kind == "OPEN") and _follows_range(result, tokens, position):
            result.append(Token("BREAK", ":", token.start, token.start))
        result.append(token)
    return result


def match_brackets(text: str, tokens: list[Token]) -> tuple[dict[int, int], set[int]]:
    """Check the brackets. Return where each closes, and which of them directly hold a relation or a word."""
    opened: list[int] = []
    holding, closers = set(), {}
    for position, token in enumerate(tokens):
        if token.kind in ("OPEN", "TRUTH"):
            opened.append(position)
            limits.NESTING.check(len(opened))
        elif opened and (token.kind == "RELATION" or (token.kind == "BREAK" and token.text[0].isalpha())):
            holding.add(opened[-1])
        elif token.kind == "CLOSE":
            if not opened or _PARTNERS[tokens[opened[-1]].text] != token.text:
                raise Location(text, token.start).refusal(f"syntax error: this {token.text!r} has no opening partner")
            if token.text != "⌋" and token.text != "⌉" and opened[-1] in holding and len(opened) > 1:
                outer = opened[-2]  # a list of bracketed equations is itself set off
                if tokens[outer].text != "(" and token_at(tokens, outer - 1).kind in ("", "BREAK"):
                    holding |= {outer} if tokens[opened[-1]].text == "(" and opened[-1] == outer + 1 else set()
            closers[opened.pop()] = position
    if opened:
        token = tokens[opened[-1]]
        raise Location(text, token.start).refusal(f"syntax error: this {token.text!r} is never closed")
    return closers, holding


def _classify(text: str, tokens: list[Token], first: int, last: int, nested: bool) -> None:
    token, before, after = tokens[first], token_at(tokens, first - 1), token_at(tokens, last + 1)
    if token.text not in "([{":
        return
    worded = tokens[first + 1].kind == "BREAK"
    following = next((other for other in tokens[last + 1 : last + 9] if other.kind != "GAP"), after)
    if before.kind == "GAP":
        before = next((other for other in reversed(tokens[max(first - 9, 0) : first]) if other.kind != "GAP"), before)
        before = before if before.kind in ("SIGN", "TIMES", "RELATION", "POWER") else tokens[first - 1]
    opens = before.kind in _BETWEEN or (token.text == "(" and before.kind in ENDS_OPERAND and before.stop < token.start)
    closes = after.kind in _BETWEEN and following.kind not in ("TIMES", "RELATION", "POWER")
    if nested or not (opens or worded):
        if before.kind in ("SIGN", "TIMES", "RELATION", "POWER", "OPEN", "TRUTH", "COMMA"):
            token.kind = "TRUTH"
    elif worded or closes or (token.text == "(" and after.kind in STARTS_OPERAND and tokens[last].stop < after.start):
        token.kind = tokens[last].kind = "BREAK"
    elif before.kind in _BETWEEN and (following.kind in ("TIMES", "RELATION", "POWER") or _adds(token, after)):
        token.kind = "TRUTH"
    else:
        raise Location(text, token.start).refusal(
            "this bracket is ambiguous: write 'for n > 2' for a range, or '[n > 2]*...' for a factor that is 0 or 1"
        )


def _adds(bracket: Token, after: Token) -> bool:
    return bracket.text == "[" and after.kind == "SIGN"


def _relations(tokens: list[Token], start: int, step: int) -> set[str]:
    """Return the signs of the relations from ``start`` to the end of the line or the clause, outside brackets."""
    found, depth = set(), 0
    while (token := token_at(tokens, start)).kind and (depth or token.kind not in _BETWEEN):
        depth += step * ((token.kind in ("OPEN", "TRUTH")) - (token.kind == "CLOSE"))
        found |= {token.text} if token.kind == "RELATION" and not depth else set()
        start += step
    return found


def _ends_clause(text: str, done: list[Token], tokens: list[Token], position: int, depth: int) -> bool:
    gap, after = tokens[position], token_at(tokens, position + 1)
    if token_at(done, len(done) - 1).kind not in ENDS_OPERAND:
        return False
    if depth:
        if gap.text in ("&", "\\\\") and after.kind in STARTS_OPERAND:
            raise Location(text, gap.start).refusal(f"syntax error: {gap.text!r} is not understood in a bracket")
        return False
    if after.kind == "SIGN" and (later := _relations(tokens, position + 1, 1)):
        earlier = _relations(done, len(done) - 1, -1)
        if earlier and earlier | later != {"="}:
            message = "this sign may go on with the line before, or start a new statement; join the lines or add ';'"
            raise Location(text, after.start).refusal(message)
        return bool(earlier)
    return after.kind in (*STARTS_OPERAND, "TRUTH") or (after.kind == "BREAK" and gap.text in ("\n", "\\\\"))


def _follows_range(done: list[Token], tokens: list[Token], position: int) -> bool:
    """Tell whether a statement starts here, after a range such as ``for n >= 2`` and only a space."""
    token, recent = tokens[position], done[-12:]
    begin = max((k for k, other in enumerate(recent) if other.kind == "BREAK"), default=None)
    if begin is None or recent[begin].text not in _QUANTIFIERS or token.kind not in STARTS_OPERAND:
        return False
    if done[-1].stop >= token.start or not _RANGE.fullmatch(" ".join(other.kind for other in recent[begin + 1 :])):
        return False
    later = _relations(tokens, position, 1)
    return "=" in later if done[-1].kind == "NAME" else bool(later)  # "2 < k (k+1) < 9" is one chain
