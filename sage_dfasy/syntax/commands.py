"""The commands of Maple, Mathematica and SymPy that hold an equation. Each other argument is read or refused."""

from __future__ import annotations

import re

from .. import limits
from ..errors import UnsupportedError
from .markup import blank, keep_group, spaces
from .trees import Location

_COMMAND = re.compile(
    r"\s*(?:\w{1,30}\s*:?=\s*)?(RecurrenceTable|RSolve|RSolveValue|DSolve|rsolve|dsolve|rectoproc)\s*[(\[]"
)
_UNKNOWN = re.compile(r"[{\[]? *([A-Za-z]\w*) *(?:\( *[A-Za-z]\w* *\)|\[ *[A-Za-z]\w* *\])? *[}\]]?")
# The variable, the terms to list, and the form of the output do not change the solution.
_PRESENTATION = re.compile(
    r"[a-z]|\{ *[A-Za-z]\w*(?: *, *-?\w+){1,3} *\}|'?(?:remember|list|makeproc|series)'?|'?genfunc'? *\(\w\)"
)
_AFTERWARDS = re.compile(r"(?:\s*// *(?:Simplify|FullSimplify|Expand|Factor|Flatten|TableForm|Column)\b)*")


def is_command(text: str) -> bool:
    return _COMMAND.match(text) is not None


def unwrap(original: str, text: str, lists: bool = False) -> tuple[str, str | None]:
    """Return the equations of a command or an assignment, and the unknown that it asks for, if it names one."""
    unknown = None
    text = re.sub(r"\b(?:sympy|sp)\.(?=[A-Za-z]\w{0,30}\()|^\s*\w{1,30} *= *(?=(?:sympy\.|sp\.)?Eq\()", spaces, text)
    if not re.search(r"\bS\((?!\d+\)/)", text):  # SymPy's exact fraction, unless S is a sequence
        text = re.sub(r"\bS\((\d+)\)(?=/)", keep_group, text)
    if match := _COMMAND.match(text):
        text, unknown = _unwrap_command(original, text, match)
    match = re.match(r"\s*([A-Za-z]\w{0,30})\s*:=", text)
    if match and not re.search(rf"\b{match[1]}\b", text[match.end() :]):
        text = blank(text, 0, match.end())
    equations = list(re.finditer(r"\bEq ?\(|\bEqual\[", text))
    limits.ORDER.check(len(equations))
    for match in equations:
        if len(ends := argument_ends(text, match.end())) == 2:
            text = _replace(blank(text, match.start(), match.end() - 1), ends[0], "=")
    text = re.sub(r"\b(\w{1,30})\[(\w{1,30})_\] *:= *(?=\1\[\2\] *=)", spaces, text)  # a function that remembers
    text = re.sub(r"(?<=\w)_(?=\]|, *\w+_[\],])", " ", text)
    if lists:
        return text, unknown
    return re.sub(r"(?<=,) ?[{(](\w+, ?\d+)[})](?=[\])])", keep_group, text), unknown  # the order of a derivative


def _replace(text: str, position: int, character: str) -> str:
    return text[:position] + character + text[position + 1 :]


def argument_ends(text: str, start: int) -> list[int]:
    """Return the positions of the commas and of the closing bracket, or nothing if it is never closed."""
    depth, ends = 0, []
    for match in re.compile(r"[()\[\]{},]").finditer(text, start):
        depth += (match[0] in "([{") - (match[0] in ")]}")
        if depth < 0 or (depth == 0 and match[0] == ","):
            ends.append(match.start())
        if depth < 0:
            return ends
    return []


def _unwrap_command(original: str, text: str, command: re.Match[str]) -> tuple[str, str | None]:
    ends = argument_ends(text, command.end())
    if not ends:
        return text, None
    limits.NAMES.check(len(ends))
    afterwards = _AFTERWARDS.match(text, ends[-1] + 1)
    assert afterwards is not None
    if stray := re.compile(r"\s*([^\s;:.])").match(text, afterwards.end()):
        message = f"what follows the command {command[1]} is not understood; give the command alone"
        raise Location(original, stray.start(1)).refusal(message, UnsupportedError)
    unknown, appended = None, ""
    for comma, end in zip(ends, ends[1:]):
        argument = text[comma + 1 : end].strip()
        start = text.index(argument, comma + 1)
        values = re.fullmatch(r"(?s)(?:(?:init|ics) *= *)?(?:(\{[^:=]*[:=].*\})|\[(.*)\])", argument)
        text = _replace(text, comma, ";")
        if comma == ends[0] and (named := _UNKNOWN.fullmatch(argument)):
            unknown = named[1]
        elif values and values[1] and unknown and re.fullmatch(r"\{ *-?\d+ *:.*", values[1], re.S):  # keyed by index
            appended += "; " + re.sub(r"(?<=[{,]) *(-?\d+) *:", rf"{unknown}(\1) =", values[1])
        elif values and values[1]:
            text = text[:start] + values[1].replace(":", "=").rjust(len(argument)) + text[start + len(argument) :]
            continue
        elif values and unknown and command[1] == "rsolve":  # SymPy's list starts at index 0
            commas = [-1, *argument_ends(values[2] + "]", 0)]
            terms = [values[2][left + 1 : right] for left, right in zip(commas, commas[1:])]
            appended += "".join(f"; {unknown}({index}) = {term}" for index, term in enumerate(terms) if values[2])
        elif not _PRESENTATION.fullmatch(argument):
            raise Location(original, start).refusal(
                f"this argument of {command[1]} is not understood", UnsupportedError
            )
        text = blank(text, comma + 1, end)
    return blank(blank(text, ends[-1], afterwards.end()), 0, command.end()) + appended, unknown
