"""
Short programs in Maple, Mathematica, PARI, Maxima, Magma, Sage and Python that define a sequence and list its terms.

Nothing is run. The words of the language are overwritten, so that the formulas stay where they are in the text, and
what a listing says of the sequence is kept in a ``Heading``. How many terms it lists does not matter.
"""

from __future__ import annotations

import re

from ..errors import UnsupportedError
from .commands import argument_ends
from .headings import Heading
from .markup import blank, spaces
from .trees import Location

_REACH = 10_000  # characters at the end of a text in which a listing is sought
_LANGUAGE = r"\A\s*(?:%[pto] +A\d{6}\b)? *(?:\((?:PARI|Maple|Mathematica|Sage|SageMath|Python|Maxima|Magma)\))?"
_LISTING_WORDS = r"\b(?:(?:Table|Array|CoefficientList)\[|(?:seq|vector|makelist|Vec|print1)\()"
_SIGNS = re.compile(
    rf"{_LISTING_WORDS}|\b(?:polcoeff?|proc|if|series|taylor)\(|\bSeries\[|\w_\] *:?=|:= *[\w(), ]{{1,30}}->"
    r"|\bdef \w+\(|= *lambda \w[\w, ]{0,20}:|\bfor \w in (?:s?range|[(\[]\d+ ?\.\.)|: *\w in \[|\A\s*\(PARI\)"
)
_TRUNCATION = r"(?:'?x(?:\^\d+)? *\* *)?O\('?[a-z]\^(?:\w+|\([\w+* ]{1,20}\))\)"
_IDLE = (
    _LANGUAGE,
    r"(?m)^ *from (?:sympy|math)[\w.]* import [\w, *]+$|\bwith\((?:combinat|gfun|orthopoly)\) *[:;]|`",
    r"\boption remember *;|\blocal \w+(?: *, *\w+)* *;",
    rf"\bmy\((?:\w+ *= *\d+, *)?([a-z]) *= *'\1 *\+ *{_TRUNCATION}\) *;|\b([a-z]) *= *'\2 *\+ *{_TRUNCATION} *;",
    r"// *(?:Simplify|FullSimplify|Expand|Normal)\b",
)
_HEADS = (
    r"\b(?P<name>\w+) *:= *(?:\((?P<many>[\w, ]+)\)|(?P<one>\w+)) *->",
    r"\b(?P<name>\w+) *:= *proc *\((?P<many>[\w, ]+)\)",
    r"\bdef (?P<name>\w+)\((?P<many>[\w, ]+)\) *:\s*return\b",
    r"\b(?P<name>\w+) *= *lambda (?P<many>[\w, ]+):",
)
# In these patterns a space stands for any white space, or none.
_SIZE, _START, _INDEX, _BODY = r"[\w+*-]+", r"(?P<start>-?\d{1,6})", r"(?P<index>[A-Za-z]\w*)", "(?P<body>.+)"
_LISTS_FROM_ONE = (
    rf"Table\[{_BODY}, \{{ {_INDEX} ,(?: {_START} ,)? {_SIZE} \}} \]",
    rf"Array\[(?P<body>\w+), {_SIZE}(?: , {_START})? \]",
    rf"vector\( {_SIZE} , {_INDEX} ,(?! \w+--){_BODY}\)",
)
_LISTS = (
    rf"seq\({_BODY}, {_INDEX} = {_START} \.\. {_SIZE} \)",
    rf"makelist\({_BODY}, {_INDEX} , {_START} , {_SIZE} \)",
    rf"vector\( {_SIZE} , {_INDEX} , (?P=index)--;{_BODY}\)",
    rf"for \( {_INDEX} = {_START} , {_SIZE} , print1\({_BODY}, \"[, ]*\" \) \)",
    rf"\[{_BODY}\bfor {_INDEX}\sin s?range\((?: {_START} ,)? {_SIZE} \) \]",
    rf"\[{_BODY}(?:\bfor|:) {_INDEX}\sin [(\[] {_START} \.\. {_SIZE} [)\]] \]",
)
_FACTORIALS = rf"Range\[ 0 , {_SIZE} \]!"
_SERIES = (
    rf"(?P<before>{_FACTORIALS} \*? )?CoefficientList\[ Series\[{_BODY}, \{{ {_INDEX} , 0 , {_SIZE} \}} \] ,"
    rf" (?P=index) \](?(before)|(?P<after> \*? {_FACTORIALS})?)",
    r"Vec\( (?P<before>serlaplace\()(?P<body>.+)\) \)",
    rf"Vec\({_BODY}\)",
    rf"(?:series|taylor)\({_BODY}, {_INDEX}(?: = 0| , 0)? , {_SIZE} \)",
    rf"Series\[{_BODY}, \{{ {_INDEX} , 0 , {_SIZE} \}} \]",
)
_WRAPPERS = (
    rf"print\({_BODY}\)",
    rf"With\[ \{{ (?P<size>\w+) = \d+ \}} ,{_BODY}\]",
    rf"(?P<rest>Rest)\[{_BODY}\]",
    rf"Drop\[{_BODY}, (?P<dropped>\d{{1,3}}) \]",
    rf"Join\[ \{{(?P<values>[-\d/, ]+)\}} ,{_BODY}\]",
    rf"Flatten\[ \{{(?P<values>[-\d/, ]+),{_BODY}\}} \]",
    r"(?P<values>-?\d[-\d/, ]*), (?P<body>seq\(.+)",
)


def is_program(text: str) -> bool:
    """
    Tell whether a text has words that only a program has.

    EXAMPLES::

        sage: from sage_dfasy.syntax.programs import is_program
        sage: is_program("a := n -> n!"), is_program("a(n) = n!")
        (True, False)
    """
    return _SIGNS.search(text) is not None


def spell_comments(text: str) -> str:
    """Write the comments of PARI, Maxima and Magma as those of Maple and Mathematica."""
    return re.sub(r"\\\\(?= )|(?<=; )//(?= )", " #", text).replace("/*", "(*").replace("*/", "*)")


def read_program(original: str, text: str) -> tuple[Heading, str]:
    """Return what the listing of a program says, and its formulas."""
    for pattern in _IDLE:
        text = re.sub(pattern, spaces, text)
    if re.search(r"\b(?:Vec|polcoeff?)\(", text):  # which would not run if they needed more of the series
        text = re.sub(rf"\+ *{_TRUNCATION}", spaces, text)
    text = re.sub(r"\bif\b([^;:]{1,200}?)\bthen\b([^;:]{1,500}?)\belse\b([^;:]+?)\b(fi|end if)\b", _conditional, text)
    if re.search(r"\bproc\b", text):
        text = re.sub(r"(?:; *)?\bend(?: proc)?\b", spaces, text)
    for pattern in _HEADS:
        text = re.sub(pattern, _head, text)
    text = re.sub(r"(?<=[\w)] )\\(?= )|(?<=[\w)])\\(?=[\w(])", "⫽", text)
    heading = Heading(is_program=True)
    text = _take_listing(original, text, heading)
    if found := re.search(_LISTING_WORDS, text):
        message = f"{found[0][:-1]} is understood only as the last command, over one index that goes up in steps of 1"
        raise Location(original, found.start()).refusal(message, UnsupportedError)
    for size in list(re.finditer(r"(?<![^\s;:])([A-Za-z]\w*) *:?= *\d+ *[;:](?!=)", text))[:3]:
        if len(re.findall(rf"\b{size[1]}\b", text)) == 1 and re.search(rf"\b{size[1]}\b", original[size.end() :]):
            text = blank(text, *size.span())  # it was the length of the listing
    return heading, re.sub(r":(?!=)|\$(?=\s|$)", ";", text)


def _head(match: re.Match[str]) -> str:
    return f"{match['name']}({match['many'] or match['one']})=".ljust(len(match[0]))


def _conditional(match: re.Match[str]) -> str:
    return f"if({match[1][1:]},   {match[2]},   {match[3]}" + ")".ljust(len(match[4]))


def _match(patterns: tuple[str, ...], text: str, start: int, stop: int) -> re.Match[str] | None:
    """Match a whole command, whose body is one of its arguments."""
    for pattern in patterns:
        match = re.compile(rf" {pattern} ".replace(", ]", r",\s]").replace(" ", r"\s*"), re.S).fullmatch(
            text, start, stop
        )
        if match and argument_ends(match["body"] + ")", 0) == [len(match["body"])]:
            return match
    return None


def _last_statement(text: str) -> tuple[int, int]:
    stop, depth = len(text.rstrip(" \t\r\n;:$")), 0
    for position in reversed(range(max(stop - _REACH, 0), stop)):
        depth += (text[position] in ")]}") - (text[position] in "([{")
        if depth == 0 and text[position] in ";:$\n" and text[position + 1] != "=":
            return position + 1, stop
    return max(stop - _REACH, 0), stop


def _take_listing(original: str, text: str, heading: Heading) -> str:
    whole = start, stop = _last_statement(text)
    dropped = 0
    values: list[str] = []
    while (match := _match(_WRAPPERS, text, start, stop)) and not (values and not match.groupdict().get("size")):
        said = match.groupdict()
        dropped += int(said.get("dropped") or bool(said.get("rest")))
        values = said["values"].split(",") if said.get("values") else values
        start, stop = match.span("body")
    if match := _match(_LISTS_FROM_ONE, text, start, stop):
        first = int(match.groupdict().get("start") or 1)
    elif match := _match(_LISTS, text, start, stop):
        first = int(match.groupdict().get("start") or 0)
    elif not values and (match := _match(_SERIES, text, start, stop)):
        first, said = 0, match.groupdict()
        heading.kind = "exponential" if said.get("before") or said.get("after") else "ordinary"
    else:
        return text
    body, heading.variable = match["body"].strip(), match.groupdict().get("index")
    heading.start = first - len(values) + dropped if heading.kind is None or dropped else None
    before = text[: whole[0]]
    called = re.fullmatch(rf"(\w+)[(\[] *{heading.variable} *[)\]]" if heading.variable else r"(\w+)", body)
    if heading.kind is None and called and not values and re.search(rf"\b{called[1]}[(\[]\w+[)\]] *:?=", before):
        heading.listed, heading.variable = called[1], None
        return blank(text, *whole)
    if heading.kind is None and heading.variable is None:
        raise Location(original, match.start("body")).refusal(f"{body} is not defined")
    text = blank(blank(text, whole[0], match.start("body")), match.end("body"), len(text))
    if values:
        text += f" for {heading.variable} >= {first}"
        text += "".join(f"; a({index}) = {value}" for index, value in enumerate(values, first - len(values)))
    return before[:-1] + ";" * bool(before) + text[whole[0] :]
