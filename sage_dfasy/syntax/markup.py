"""
The layout of LaTeX, and the ways to write a range or a derivative.

The text keeps its length, so that positions in it stay true.
"""

from __future__ import annotations

import re
import unicodedata

_ENVIRONMENTS = (
    "equation|align|aligned|alignat|flalign|gather|gathered|eqnarray|multline|split|displaymath|math|dmath|subequations"
    "|center|theorem|thm|lemma|proposition|corollary|conjecture|claim|definition"
)
_LAYOUT = (
    r"\\label\{[^{}]{0,100}\}|\\tag\*?\{(?:[A-Za-z]?[\d.*]{0,8}[a-z']?|\$?\\(?:star|ast|dagger)\$?)\}",
    rf"\\(?:begin|end)\{{(?:{_ENVIRONMENTS})\*?\}}(?:(?<=alignat\}})\{{\d\}})?",
    r"\\(?:left|right)\.|\\(?:left|right|[bB]igg?[lr]?|displaystyle|textstyle|nonumber|notag)(?![a-zA-Z])",
)
_CASES = (
    r"(?s)\\begin\{d?cases\*?\}((?:(?!\\begin).){0,5000}?)\\end\{d?cases\*?\}",
    r"(?s)\\left *\\\{\s{0,20}\\begin\{(?:array\} ?\{[lcr ]{1,9}|aligned|matrix)\}((?:(?!\\begin).){0,5000}?)"
    r"\\end\{(?:array|aligned|matrix)\}\s{0,20}\\right *\.",
)
_DERIVATIVES = (
    r"\\[dt]?frac\{ *d *(?:\^\{?(?P<order>\d)\}?)? *(?P<name>[A-Za-z])(?:\((?P<of>\w)\))?\}"
    r"\{ *d *(?P<at>(?(of)(?P=of)|[a-z]))(?(order)\^\{?(?P=order)\}?)\}(?:\((?P=at)\))?",
    r"\bd(?:\^?(?P<order>[\d²³⁴]))? ?(?P<name>[A-Za-z])(?:\((?P<of>\w)\))? ?/ ?d(?P<at>(?(of)(?P=of)|[a-z]))"
    r"(?(order)\^?(?P=order))\b(?:\((?P=at)\))?",
    r"(?:\(D@@(?P<order>\d)\)|\bD)\((?P<name>[A-Za-z]\w{0,20})\)\((?P<at>\w)\)",
)
_DERIVATIONS = (
    r"\\[dt]?frac\{ *d *(?:\^\{?(?P<order>\d)\}?)? *\}\{ *d *(?P<at>[a-z])(?(order)\^\{?(?P=order)\}?)\}",
    r"\bd(?:\^?(?P<order>[\d²³⁴]))? ?/ ?d(?P<at>[a-z])(?(order)\^?(?P=order))\b",
)


def blank(text: str, start: int, stop: int) -> str:
    return text[:start] + " " * (stop - start) + text[stop:]


def spaces(match: re.Match[str]) -> str:
    return " " * len(match[0])


def keep_group(match: re.Match[str]) -> str:
    return " " * (match.start(1) - match.start()) + match[1] + " " * (match.end() - match.end(1))


def strip_layout(text: str) -> str:
    """Overwrite with spaces what only tells LaTeX how to typeset."""
    text = re.sub("[\u200b\u2060\ufeff\u00a0\u2009\u202f]", " ", text)
    if "\\" not in text:
        return text
    text = re.sub(r"(?<=\\\\)\[-?[\d.]{1,6} ?(?:pt|ex|em|mm|cm)\]", spaces, text)
    text = re.sub(r"\\hspace\*?\{[^{}]{1,20}\}", lambda match: r"\quad".ljust(len(match[0])), text)
    for pattern in _CASES:
        text = re.sub(pattern, _mark_cases, text, count=1)
    for pattern in _LAYOUT:
        text = re.sub(pattern, spaces, text)
    text = re.sub(r"\\(?:text|textrm|textit|mbox|mathrm|operatorname)\s?\{([^{}]{0,200})\}", keep_group, text)
    text = re.sub(r"\\tag\*?\{([^{}]{0,100})\}", lambda match: f"({match[1]})".rjust(len(match[0])), text)
    if re.search(r"[=<>≤≥]|\\[lg][et]", text):  # or else the tilde is the relation
        text = re.sub(r"(?<![\w)}] )~|~(?! [\w(\\])|~(?= +(?:for|and|with|where|if)\b)", " ", text)
    return text


def _mark_cases(match: re.Match[str]) -> str:
    rows = re.sub(r"&(?= ?=)|(?<==)&|(?<== )&", " ", match[1]).replace("&", ",").replace("\\\\", "⏎ ")
    return r"\cases".ljust(match.start(1) - match.start()) + rows + ";;".ljust(match.end() - match.end(1))


def spell_bars(text: str) -> str:
    """Tell the opening bars of absolute values from the closing ones. Bars that may pair in two ways are left."""
    spelled = re.sub(r"\\[lr]?vert\b", lambda match: "|".ljust(len(match[0])), text)
    result, opened, previous = list(spelled), [""], ""
    for position, character in enumerate(spelled if "|" in spelled else ""):
        if character == "|":
            closes = opened[-1] == "|" and (previous.isalnum() or previous in ")]}!⎹")
            if closes and spelled[position + 1 : position + 2].isalnum():
                return text
            character = result[position] = "⎹" if closes else "⎸"
            opened = opened[:-1] if closes else [*opened, "|"]
        elif character in "([{":
            opened.append(character)
        elif character in ")]}" and opened[-1] and opened.pop() == "|":
            return text
        previous = previous if character.isspace() else character
    return text if "|" in opened else "".join(result)


def spell_ranges(text: str) -> str:
    """Write ``n = 0 or 1`` and ``n in {0, 1}`` as ``n = 0, 1``, and ``for all other n`` as ``otherwise``."""

    def listed(match: re.Match[str]) -> str:
        return re.sub(rf",? or +(?:{match[1]} ?=)?", lambda word: ",".ljust(len(word[0])), match[0])

    text = re.sub(r"\b(?:if|for|when) +([a-z]) ?= ?\d+(?:(?:, ?|,? or +(?:\1 ?= ?)?)\d+){1,20}", listed, text)
    text = re.sub(
        r"(?<=\b[a-z] )(?:in|∈|\\in) ?\\?\{(\d[\d, ]{0,80})\\?\}", lambda match: "=" + keep_group(match)[1:], text
    )
    for phrase, word in (("other", "otherwise"), ("larger|later", "thereafter")):
        for match in re.finditer(rf"\bfor (?:all )?(?:{phrase}) (?:values of )?[a-z]\b(?! *[-+<>=(])", text):
            return text[: match.start()] + word.ljust(len(match[0])) + text[match.end() :]
    return text


def spell_derivatives(text: str) -> str:
    """Write ``dy/dx`` as ``y'(x)``, ``D_x`` as ``Dx``, and ``d^2/dx^2`` as the one token ``ⅆ2x``."""
    text = re.sub(r"(?:\\partial\b|∂)(?![_a-z]{2}|_)", lambda match: "d".rjust(len(match[0])), text)
    text = re.sub(r"\\(d{1,3})ot(?:\{(\w)\}| (\w)\b)", _dotted, text)
    text = re.sub(r"\b([A-Za-z]\(\w\))\.diff\((?=\w)", r"diff(\1,", text)
    for pattern in _DERIVATIVES:
        text = re.sub(pattern, _primed, text)
    for pattern in _DERIVATIONS:
        text = re.sub(pattern, lambda match: f"ⅆ{_order(match)}{match['at']}".ljust(len(match[0])), text)
    text = re.sub(r"\( *(ⅆ\d[a-z]) *\)", keep_group, text)
    return re.sub(r"(?:\bD|\\partial|∂)_(?:([a-z])\b|\{([a-z])\})", _derivation, text)


def _order(match: re.Match[str]) -> int:
    return unicodedata.digit(match["order"] or "1")


def _dotted(match: re.Match[str]) -> str:
    return ((match[2] or match[3]) + "'" * len(match[1])).ljust(len(match[0]))


def _primed(match: re.Match[str]) -> str:
    written = match["name"] + "'" * _order(match) + f"({match['at']})"
    return written.ljust(len(match[0])) if len(written) <= len(match[0]) else match[0]


def _derivation(match: re.Match[str]) -> str:
    return f"D{match[1] or match[2]}".ljust(len(match[0]))
