"""
The layout of LaTeX, and the ways to write a derivative.

The text keeps its length, so that positions in it stay true.
"""

from __future__ import annotations

import re

_ENVIRONMENTS = (
    "equation|align|aligned|alignat|flalign|gather|gathered|eqnarray|multline|split|displaymath|math|dmath|subequations"
    "|center|theorem|thm|lemma|proposition|corollary|conjecture|claim|definition"
)
_LAYOUT = (
    r"\\label\{[^{}]{0,100}\}|\\tag\*?\{(?:[A-Za-z]?[\d.*]{0,8}[a-z']?|\$?\\(?:star|ast|dagger)\$?)\}",
    rf"\\(?:begin|end)\{{(?:{_ENVIRONMENTS})\*?\}}(?:(?<=alignat\}})\{{\d\}})?",
    r"\\(?:left|right)\.|\\(?:left|right|[bB]igg?[lr]?|displaystyle|textstyle|nonumber|notag)(?![a-zA-Z])",
)
_DERIVATIVES = (
    r"\\[dt]?frac\{ *d *(?:\^\{?(?P<order>\d)\}?)? *(?P<name>[A-Za-z])(?:\((?P<of>\w)\))?\}"
    r"\{ *d *(?P<at>(?(of)(?P=of)|[a-z]))(?(order)\^\{?(?P=order)\}?)\}(?:\((?P=at)\))?",
    r"\bd(?:\^(?P<order>\d))?(?P<name>[A-Za-z])/d(?P<at>[a-z])(?(order)\^(?P=order))\b(?:\((?P=at)\))?",
    r"(?:\(D@@(?P<order>\d)\)|\bD)\((?P<name>[A-Za-z]\w{0,20})\)\((?P<at>\w)\)",
)
_DERIVATIONS = (
    r"\\[dt]?frac\{ *d *(?:\^\{?(?P<order>\d)\}?)? *\}\{ *d *(?P<at>[a-z])(?(order)\^\{?(?P=order)\}?)\}",
    r"\bd(?:\^(?P<order>\d))?/d(?P<at>[a-z])(?(order)\^(?P=order))\b",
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
    text = re.sub(r"(?s)\\begin\{cases\}(.{0,5000}?)\\end\{cases\}", _mark_cases, text, count=1)
    for pattern in _LAYOUT:
        text = re.sub(pattern, spaces, text)
    text = re.sub(r"\\(?:text|textrm|textit|mbox|mathrm|operatorname)\s?\{([^{}]{0,200})\}", keep_group, text)
    text = re.sub(r"\\tag\*?\{([^{}]{0,100})\}", lambda match: f"({match[1]})".rjust(len(match[0])), text)
    if re.search(r"[=<>≤≥]|\\[lg][et]", text):  # or else the tilde is the relation
        text = re.sub(r"(?<![\w)}] )~|~(?! [\w(\\])|~(?= +(?:for|and|with|where|if)\b)", " ", text)
    return text


def _mark_cases(match: re.Match[str]) -> str:
    rows = match[1].replace("&", ",").replace("\\\\", "⏎ ")
    return r"\cases".ljust(len(r"\begin{cases}")) + rows + ";;".ljust(len(r"\end{cases}"))


def spell_derivatives(text: str) -> str:
    """Write ``dy/dx`` as ``y'(x)``, ``D_x`` as ``Dx``, and ``d^2/dx^2`` as the one token ``ⅆ2x``."""
    for pattern in _DERIVATIVES:
        text = re.sub(pattern, _primed, text)
    for pattern in _DERIVATIONS:
        text = re.sub(pattern, lambda match: f"ⅆ{match['order'] or 1}{match['at']}".ljust(len(match[0])), text)
    text = re.sub(r"\( *(ⅆ\d[a-z]) *\)", keep_group, text)
    return re.sub(r"(?:\bD|\\partial|∂)_(?:([a-z])\b|\{([a-z])\})", _derivation, text)


def _primed(match: re.Match[str]) -> str:
    written = match["name"] + "'" * int(match["order"] or 1) + f"({match['at']})"
    return written.ljust(len(match[0])) if len(written) <= len(match[0]) else match[0]


def _derivation(match: re.Match[str]) -> str:
    return f"D{match[1] or match[2]}".ljust(len(match[0]))
