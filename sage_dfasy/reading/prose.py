"""
What surrounds a formula: labels, signatures, LaTeX layout, and the commands of Maple and Mathematica.

All of it is overwritten with spaces, so that positions in the text stay true. Words that could change the meaning
are never dropped.
"""

from __future__ import annotations

import re

from ..errors import UnsupportedError
from .trees import Place

_LABEL_WORDS = (
    "recurrences?|recursion|recursive(?:ly)?|relation|equation|formula|form|conjectur(?:e|ed|al|ally)|empirical(?:ly)?"
    "|[dp]-?finite|p-recursive|holonomic|satisf(?:y|ies|ying)|apparently|have|that|by|let|also|alternatively|ode"
    "|hence|thus|therefore|equivalently|moreover"
)
_MEANINGFUL = re.compile(
    r"\b(even|odd|primes?|mod|modulo|offset|except|unless|only|not|multiples?|divisible|large|positive|negative"
    r"|bisection|shifted|divided|times|signed|unsigned|absolute|false|wrong|incorrect|greater|less|after|least"
    r"|differences?|sums|numerators?|denominators?|inverse|transform|multipl(?:y|ied)|divide|subtract|add|fails?)\b",
    re.I,
)
_WORD = r"(?:[^\W\d_]{2,}(?:['’]s)?\b(?![(\[_'])|[^\W\d_]\.|[aA]\b(?= +[^\W\d_]{2})|A\d{6}\b|\w\(\w\)(?= +[^\W\d_]{3}))"
_ASIDE = (
    r"\((?=[^()]{0,80}[^\W\d_]{4})"
    r"(?:[^\W\d_]{2,}\b|[A-Z][.-]|p\.|a\b|A?\d+\b|[ ,.'_]|(?<=[^\W\d_])-(?=[^\W\d_])){1,60}\)"
)
_PHRASE = rf"(?:{_WORD}|{_ASIDE}|[DPCdp]-(?=[^\W\d_])|(?<=\w)-(?=[^\W\d_]{{3}})|\d+(?:st|nd|rd|th)?\b|[\s,.]){{1,120}}"
_CITATION = r"(?<=\s)\[(?:[Ss]ee |[Ff]rom )?[A-Z][^\W\d_]{2}[\w ,.'&]{0,80}\]$"
_SENTENCE = r"(?<=\. )[A-Z][a-z]+(?:[ ,.:;-]{1,3}(?:[^\W\d_]{2,}|[aA-Z]|A\d{6}|\d{4})\b){1,40}$"
_DATE = r"(?:Jan|Feb|Mar|Apr|May|Jun|Jul|Aug|Sep|Oct|Nov|Dec)[a-z]{0,6}\.? +\d{1,2},? +\d{4}"
_PERSON = r"(?:_[A-Z][^_\n=]{1,60}_|[A-Z][^\W\d_]{0,20}\.?(?:[ -][^\W\d_]{1,20}\.?){1,5}(?: \([^\s=]{1,60}\))?)"

_SIGNATURES = (
    rf"^(?:%[A-Z] +A\d{{6}}\b)? *From +{_PERSON}, +{_DATE} *:?",
    rf"[\[(](?:[Ff]rom |[Cc]orrected |[Aa]dded |[Ee]dited |[Ss]implified )?(?:by )?{_PERSON}, +{_DATE} ?[\])]",
    rf"[-–—]{{1,2}} *{_PERSON}(?:(?:,| and) {_PERSON}){{0,3}},? +{_DATE}"
    rf"(?:[,;] +[a-z]+ +(?:by +{_PERSON}, +)?{_DATE})*",
    r"[-–—] *_[A-Z][^_\n=]{1,60}_",
    r"(?<=\.) +[-–—] +[A-Z][^\W\d_]{0,20}\.?(?:[ -][A-Z][^\W\d_]{0,20}\.?){1,4}\s*$",
    r"\((?:Start|End)\)|^%[A-Z] +A\d{6}\b",
)
_LAYOUT = (
    r"\\(?:label|tag\*?|eqref)\{[^{}]{0,100}\}|\\(?:begin|end)\{(?!cases)[a-zA-Z]{1,20}\*?\}",
    r"\\(?:left|right|[bB]igg?[lr]?|displaystyle|textstyle|nonumber|notag)(?![a-zA-Z])\.?",
)
_COMMAND = re.compile(
    r"\s*(?:\w{1,30}\s*:?=\s*)?(?:RecurrenceTable|RSolve|RSolveValue|DSolve|rsolve|dsolve|rectoproc)\s*[(\[]"
)
_DERIVATIVES = (
    r"\\[dt]?frac\{d(?:\^\{?(?P<order>\d)\}?)? ?(?P<name>[A-Za-z])(?:\(\w\))?\}"
    r"\{d ?(?P<at>[a-z])(?(order)\^\{?(?P=order)\}?)\}"
    r"(?:\((?P=at)\))?",
    r"\bd(?:\^(?P<order>\d))?(?P<name>[A-Za-z])/d(?P<at>[a-z])(?(order)\^(?P=order))\b(?:\((?P=at)\))?",
    r"(?:\(D@@(?P<order>\d)\)|\bD)\((?P<name>[A-Za-z]\w{0,20})\)\((?P<at>\w)\)",
)


def _blank(text: str, start: int, stop: int) -> str:
    return text[:start] + " " * (stop - start) + text[stop:]


def _spaces(match: re.Match[str]) -> str:
    return " " * len(match[0])


def _keep_group(match: re.Match[str]) -> str:
    return " " * (match.start(1) - match.start()) + match[1] + " " * (match.end() - match.end(1))


def _mark_cases(match: re.Match[str]) -> str:
    rows = match[1].replace("&", ";").replace("\\\\", "⏎ ")
    return r"\cases".ljust(len(r"\begin{cases}")) + rows + ";;".ljust(len(r"\end{cases}"))


def _primed(match: re.Match[str]) -> str:
    written = match["name"] + "'" * int(match["order"] or 1) + f"({match['at']})"
    return written.ljust(len(match[0])) if len(written) <= len(match[0]) else match[0]


def strip(original: str, series: bool) -> str:
    """Return a text of the same length that holds only formulas, and the words that join them."""
    text = re.sub("[\u200b\u2060\ufeff\u00a0\u2009\u202f]", " ", original)
    if "\\" in text:
        text = re.sub(r"(?s)\\begin\{cases\}(.{0,5000}?)\\end\{cases\}", _mark_cases, text, count=1)
        for pattern in _LAYOUT:
            text = re.sub(pattern, _spaces, text)
        text = re.sub(r"\\(?:text|textrm|textit|mbox|mathrm|operatorname)\s?\{([^{}]{0,200})\}", _keep_group, text)
        text = re.sub("[&~]", " ", text)
    if "in" in text or "∈" in text:  # saying that the index is an integer adds nothing
        text = re.sub(
            r"(?<![-+*/^(\w])[a-z] ?(?:\bin |∈|\\in\b) ?(?:\\mathbb ?\{[NZ]\}|[NZℕℤ]\b)(?![_^*])", _spaces, text
        )
    if "{" in text or "[" in text or "solve" in text or ":=" in text:
        text = _unwrap(text)
    if series:
        if match := re.search(r"\be\.g\.f\b|\begf\b|exponential generating", text, re.I):
            message = "the terms are the plain coefficients a(n)/n! of an exponential generating function; "
            raise Place(original, match.start()).refusal(message + "remove this label to go on with those")
        for pattern in _DERIVATIVES:
            text = re.sub(pattern, _primed, text)
        text = re.sub(r"(?:\bD|\\partial|∂)_(?:([a-z])\b|\{([a-z])\})", _derivation, text)
    # These patterns take longer to compile than a plain formula takes to read.
    if re.search(r"[^\W\d_]{3}|:|A\d{6}", text):
        for pattern in _SIGNATURES:
            text = re.sub(pattern, _spaces, text, flags=re.M)
        text = _drop_labels(original, text)
    return text


def _derivation(match: re.Match[str]) -> str:
    return f"D{match[1] or match[2]}".ljust(len(match[0]))


def _unwrap(text: str) -> str:
    """Keep only the equations of a command or an assignment."""
    if match := _COMMAND.match(text):
        depth = 0
        for position in range(match.end(), len(text)):
            depth += (text[position] in "([{") - (text[position] in ")]}")
            if depth < 0 or (depth == 0 and text[position] == ","):
                # The other arguments name the unknown and the terms to list. Equations there are left to be refused.
                if "=" not in text[position:]:
                    text = _blank(_blank(text, position, len(text)), 0, match.end())
                break
    match = re.match(r"\s*([A-Za-z]\w{0,30})\s*:=", text)
    if match and not re.search(rf"\b{match[1]}\b", text[match.end() :]):
        text = _blank(text, 0, match.end())
    text = re.sub(r"\b(\w{1,30})\[(\w{1,30})_\] *:= *(?=\1\[\2\] *=)", _spaces, text)  # a function that remembers
    text = re.sub(r"(?<=\w)_(?=\])", " ", text)
    return re.sub(r"(?<=,) ?\{(\w+, ?\d+)\}(?=\])", _keep_group, text)  # the last argument of D


def _drop_labels(original: str, text: str) -> str:
    spans = []
    start = len(text) - len(text.lstrip())
    for _ in range(4):
        head = text[start : start + 400]
        match = re.match(rf"{_PHRASE}:(?!=)", head) or re.match(
            rf"(?:{_PHRASE})?\b(?i:{_LABEL_WORDS})\b(?![\[_']|(?<!recurrence)\()", head
        )
        if match is None:
            break
        spans.append((start, start + match.end()))
        start += match.end()
    if match := re.match(rf" *{_ASIDE}(?= *:(?!=))", text[start : start + 400]):
        spans.append((start, start + match.end()))
    # After a formula, a remark needs two words or a capital to differ from a factor.
    end = len(text.rstrip(". \t\r\n"))
    match = re.compile(rf"(?<=\s){_ASIDE}$").search(text, max(end - 400, 0), end)
    if match and re.search(r"[^\W\d_]{2} +[^\W\d_]|[A-Z][a-z]{2}|conjectur|empirical", match[0]):
        spans.append(match.span())
    for remark in (_CITATION, _SENTENCE):
        if match := re.compile(remark).search(text, max(end - 400, 0), end):
            spans.append(match.span())
    for start, stop in spans:
        if match := _MEANINGFUL.search(text, start, stop):
            message = f"the word {match[0]!r} may change the meaning; state one equation that holds from some index on"
            raise Place(original, match.start()).refusal(message, UnsupportedError)
        text = _blank(text, start, stop)
    return text
