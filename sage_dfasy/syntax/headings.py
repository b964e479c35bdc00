"""
The words that say what a formula defines, as in ``E.g.f.:`` or ``Diagonal of``.

They are overwritten with spaces, so that positions in the text stay true. What they say is kept in a ``Heading``.
"""

from __future__ import annotations

import re
from dataclasses import dataclass, field

from ..errors import UnsupportedError
from . import vocabulary
from .markup import blank
from .trees import Location

SERIES = (
    r"(?:(?P<exponential>e\. ?g\. ?f\b\.?|egf\b|exponential (?:generating function|g\.f\b\.?))"
    r"|(?:o\. ?)?g\. ?f\b\.?|o?gf\b|(?:ordinary )?generating function)"
)
_NAMED = (
    r"(?:\s*(?:(?P<alias>[A-Za-z]) ?= ?)?(?P<function>[A-Za-z]\w?)(?:\((?P<variable>[a-z])\))?"
    r"(?: ?= ?(?P<other>[A-Za-z])(?:\(\w\))?)?(?=\s*(?:satisf|obeys|is\b|:(?!=))))?"
)
SATISFIES = (
    r"(?:satisf(?:ies|ying)|obeys|is (?:a|the) (?:root|solution) (?:of|to))"
    r"(?: (?:an?|the)(?: (?:linear|homogeneous|ordinary|differential|algebraic|functional|quadratic|cubic|quartic"
    r"|following|(?:first|second|third|fourth)[- ]order)){0,4} (?:equation|relation|ODE))?"
)
_VERB = rf"\s*(?:{SATISFIES}|is given by|is\b|equals|=)?\s*:?"
_OF = r"(?: of)?(?: the)?(?: (?:rational )?function)?(?: [A-Z]\([a-z, ]+\) ?=)?"
_HEADINGS = {
    "reversion": r"(?:(?:g\.f\.(?: is|:)?(?: the)? )?series reversion|revert transform|reversion)"
    r"(?: of\b(?: (?:the )?(?:o\.)?g\.f\b\.?)?|:)",
    "diagonal": rf"(?:main )?diagonal(?: coefficients)?(?= of\b){_OF}",
    "expansion": rf"(?:coefficients (?:in|of) (?:the )?)?(?:(?:taylor |power )?series |taylor )?expansion of(?: the)?"
    rf"(?: {SERIES})?{_NAMED}(?:\s*{SATISFIES})?:?",
    "series": rf"{SERIES}{_NAMED}{_VERB}",
}
_COEFFICIENT = (
    r"(?:(?:(?P<left>[a-z]\([a-z]\)) (?:is|can be computed as)) )?(?:the )?coefficient of (?P<monomial>[^=]{3,40}?) in"
    r"(?: the)?(?: (?:series )?expansion of)?\b"
)
_CONSTANT_TERM = r"(?i)(?:the )?constant (?:term|coefficient) (?:of|in)(?: the)?(?: expansion of)?\b"
_TERM = r"(?P<name>[a-z])(?:\((?P=n)\)|_(?P=n)|_\{(?P=n)\})"
_POWER = r"(?P<variable>[a-z])\^(?:(?P=n)|\{(?P=n)\})"
_SUM = (
    r"(?i)(?:\\?sum|Σ)\s*_\{?\s*(?P<n>[a-z])\s*(?:(?:>=|≥|\\geq?)|(?==\s*[01]\s*(?:\.\.|\}\s*\^))=)\s*(?P<low>[01])"
    r"\s*(?:\.\.\s*(?:oo|inf(?:inity)?)\s*\}|\}\s*\^\s*(?:oo|\{\s*oo\s*\})|\}(?!\s*\^))\s*"
)
_TIMES, _DIVIDED, _SET_EQUAL = r"\s*\*?\s*", r"\s*/\s*(?P=n)!", r"(?=\s*(?:=|satisf|[,.;]|$))"
_SUMS_OF_TERMS = {
    rf"{_SUM}{_TERM}{_TIMES}{_POWER}{_SET_EQUAL}": "ordinary",
    rf"{_SUM}{_TERM}{_TIMES}{_POWER}{_DIVIDED}{_SET_EQUAL}": "exponential",
    rf"{_SUM}{_TERM}{_DIVIDED}\s*\*\s*{_POWER}{_SET_EQUAL}": "exponential",
    rf"{_SUM}{_TERM}{_TIMES}\\frac\{{{_POWER}\}}\{{(?P=n)!\}}{_SET_EQUAL}": "exponential",
    rf"{_SUM}\\frac\{{{_TERM}\}}\{{(?P=n)!\}}{_TIMES}{_POWER}{_SET_EQUAL}": "exponential",
}
_SUM_WITH_FACTORIALS = rf"{_SUM}{_TERM}{_TIMES}{_POWER}\s*/\s*(?:(?P=n)!|\((?P=n)!\))\^(?P<power>\d){_SET_EQUAL}"
_PURPOSE = r"(?<=\)),? for an? (?:[a-z]{2,20}(?:-\d)? ){1,8}[a-z]{2,20}(?=\.?\s*$)"
# The start of a series, after its formula.
_FIRST_TERMS = r"= ?-?[\dxzt][-+\d xzt^*/!()]{0,2000}[-+] ?\.\.\.+"


@dataclass
class Heading:
    """
    - ``kind``: ``"ordinary"``, ``"exponential"``, ``"reversion"``, ``"diagonal"``, or ``None`` if nothing is said;
    - ``functions``, ``variable``: the names that the text gives to the generating function and its variable;
    - ``aliases``: the standard name of each function that the text explains in words;
    - ``first``: the power of the variable whose coefficient is the first term, if that is stated;
    - ``terms``: the first terms, as text;
    - ``sequence``: the name of the coefficients, as in ``Sum_{n>=0} b(n)*x^n``;
    - ``start``, ``listed``: the first index and the function that a program lists. Its index is the ``variable``.

    EXAMPLES::

        sage: from sage_dfasy.syntax.headings import read_heading
        sage: heading, rest = read_heading("", "E.g.f. A(z) satisfies A' = A")
        sage: heading.kind, heading.functions, heading.variable, rest.strip()
        ('exponential', ['A'], 'z', "A' = A")
    """

    kind: str | None = None
    functions: list[str] = field(default_factory=list)
    variable: str | None = None
    aliases: dict[str, str] = field(default_factory=dict)
    first: int | None = None
    terms: list[str] = field(default_factory=list)
    left_out: list[str] = field(default_factory=list)
    sequence: str = "a"
    is_program: bool = False
    start: int | None = None
    listed: str | None = None


def has_heading(text: str) -> bool:
    """
    Tell whether a text opens with words that say what its formula defines.

    EXAMPLES::

        sage: from sage_dfasy.syntax.headings import has_heading
        sage: has_heading("Expansion of 1/(1 - x)"), has_heading("a(n) = 1")
        (True, False)
    """
    return _find_heading(text) is not None or re.match(rf"(?i)[^=]{{0,100}}?\b{_COEFFICIENT}", text) is not None


def _find_heading(text: str) -> tuple[str, re.Match[str]] | None:
    found = [
        (match.start(), rank, kind, match)
        for rank, (kind, pattern) in enumerate(_HEADINGS.items())
        if (match := re.compile(rf"(?<![\w.]){pattern}", re.I).search(text[:300]))
        and not re.search(r"[=*/^+]", text[: match.start()])
    ]
    return min(found)[2:] if found else None


def _overwrite(text: str, match: re.Match[str], written: str) -> str:
    return text[: match.start()] + written.rjust(len(match[0])) + text[match.end() :]


def read_heading(original: str, text: str) -> tuple[Heading, str]:
    """Return what the words of a definition say, and the text without them."""
    heading = Heading()
    if match := re.match(r"\s*\(\d{1,2}(?:\.\w{1,2}|[a-z])?\)\s+(?=0\s*=|[A-Za-z]\([a-z]\)\s*=)", text):
        heading.left_out.append(match[0].strip())
        text = blank(text, *match.span())
    if _find_heading(text) and (match := re.search(_FIRST_TERMS, text)):
        heading.left_out.append(match[0])
        text = blank(text, *match.span()) if re.search(r"[-+*/]", blank(text, *match.span())) else text
    if match := re.search(_SUM_WITH_FACTORIALS, text):
        text = _take_sum_of_terms(text, heading, "ordinary", match) + " ; {name}({n}) = {n}!^{power}*ß({n})".format_map(
            match
        )
        heading.sequence = "ß"  # a name for the plain coefficients that no text uses
    for pattern, kind in _SUMS_OF_TERMS.items():
        if heading.kind is None and (match := re.search(pattern, text)):
            text = _take_sum_of_terms(text, heading, kind, match)
    if match := re.search(_CONSTANT_TERM, text):
        letters = "".join(sorted(set(re.findall("[w-z]", re.sub("[A-Za-z]{3,}", "", text[match.end() :])))))
        text = _overwrite(text, match, f"[({'*'.join(letters or 'x')})^0]")
    if match := re.search(rf"(?i)\b{_COEFFICIENT}", text):
        text = _overwrite(
            text, match, f"{match['left']} = [{match['monomial']}]" if match["left"] else f"[{match['monomial']}]"
        )
    if found := _find_heading(text):
        text = _take_heading(original, text, heading, *found)
    return heading, _take_endings(text, heading)


def _take_sum_of_terms(text: str, heading: Heading, kind: str, match: re.Match[str]) -> str:
    """Write ``A(x)`` for ``Sum_{n>=0} a(n)*x^n``."""
    heading.kind, heading.variable, heading.sequence = kind, match["variable"], match["name"]
    heading.start = int(match["low"]) or None
    named = re.compile(rf"\b([A-Za-z])\({heading.variable}\) *= *$").search(text, 0, match.start())
    heading.functions.append(named[1] if named else "A")
    start, call = (named or match).start(), f"{heading.functions[0]}({heading.variable})"
    if verb := re.compile(rf"\s*{SATISFIES}:?").match(text, match.end()):
        return blank(text, start, verb.end())
    if re.search(r"(?:where|with) *$", text[:start]) and not text[match.end() :].lstrip().startswith("="):
        return blank(text, len(re.sub(r",? *(?:where|with) *$", "", text[:start])), match.end())
    return text[:start] + call.rjust(match.end() - start) + text[match.end() :]


def _take_heading(original: str, text: str, heading: Heading, kind: str, match: re.Match[str]) -> str:
    label = text[: match.start()]
    if word := vocabulary.qualifier(label + "g", computing=True) or re.search(r"\b(?:[LDld]\.|revers\w+)\s*$", label):
        message = f"{word[0].strip()!r} may change the meaning, and is not understood"
        raise Location(original, word.start()).refusal(message, UnsupportedError)
    if kind != "series" and (word := re.search(r"(?i)\b(?!the\b)[a-z]+(?= +$)", label)):  # as in "Decimal expansion"
        raise Location(original, word.start()).refusal(f"{word[0]!r} is not understood here", UnsupportedError)
    if not vocabulary.is_harmless(label):
        heading.left_out.append(label.strip())
    said = match.groupdict()
    if kind in ("series", "expansion"):
        kind = "exponential" if said["exponential"] else heading.kind or "ordinary"
    heading.kind, heading.variable = kind, said.get("variable") or heading.variable
    heading.functions += [name for key in ("function", "alias", "other") if (name := said.get(key))]
    if kind == "diagonal":
        text = re.sub(r"\b([a-z])_(?:(\d)|\{(\d)\})", lambda name: name.expand(r"\1\2\3").ljust(len(name[0])), text)
    return blank(text, 0, match.end())


def _take_endings(text: str, heading: Heading) -> str:
    if heading.kind is None:
        return text
    if match := re.search(_PURPOSE, text):
        words = match[0].replace("-", " ")
        if not vocabulary.qualifier(words, computing=True) and not vocabulary.formula_part(words):
            heading.left_out.append(match[0].strip(" ,"))
            text = blank(text, *match.span())
    if match := re.search(r",? \(?(?:with|for) offset (\d{1,3})\)?(?=\.?\s*$)", text):
        heading.first = int(match[1])
        text = blank(text, *match.span())
    if match := re.search(r",? (?:starting|beginning) with \[([-\d/, ]{1,2000})\]", text):
        heading.terms = match[1].split(",")
        text = blank(text, *match.span())
    if match := re.search(r",? in powers of ([a-z])(?=\.?\s*$)", text):
        heading.variable = match[1]
        text = blank(text, *match.span())
    return text
