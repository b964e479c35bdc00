"""
The words that explain a name in a definition, as in ``where c(x) is the g.f. of A000108``.

They are overwritten with spaces. What they say goes into the ``Heading``, or is appended as an abbreviation.
"""

from __future__ import annotations

import re
from functools import partial

from .. import limits
from ..errors import UnsupportedError
from . import vocabulary
from .commands import argument_ends
from .headings import SATISFIES, SERIES, Heading
from .markup import blank, spaces
from .trees import Location

_KNOWN_SERIES = {
    "A000108|catalan": "(1 - sqrt(1 - 4*x))/(2*x)",
    "A001006|motzkin": "(1 - x - sqrt(1 - 2*x - 3*x^2))/(2*x^2)",
    "A006318|large schr(?:oe|ö)der": "(1 - x - sqrt(1 - 6*x + x^2))/(2*x)",
    "A000984|central binomial": "1/sqrt(1 - 4*x)",
    "A002426|central trinomial": "1/sqrt(1 - 2*x - 3*x^2)",
    "A000045|fibonacci": "x/(1 - x - x^2)",
    "A001764": "Series_Reversion(x/(1 + x)^3) + 1",
    "A002293": "Series_Reversion(x/(1 + x)^4) + 1",
    "A002294": "Series_Reversion(x/(1 + x)^5) + 1",
}
_FAMILIES = {
    "legendre polynomial": "LegendreP",
    "laguerre polynomial": "LaguerreL",
    "hermite polynomial": "HermiteH",
    "jacobi polynomial": "JacobiP",
    "gegenbauer polynomial": "GegenbauerC",
    "chebyshev polynomials? of the first kind": "ChebyshevT",
    "chebyshev polynomials? of the second kind": "ChebyshevU",
    "harmonic number": "harmonic",
    "catalan number": "Catalan",
    "fibonacci number": "Fibonacci",
    "lucas number": "Lucas",
    "(?:modified |hyperbolic )?bessel function(?: of the first kind)?": None,
    "(?:upper )?incomplete gamma function|pochhammer symbol|rising factorial|(?:gauss(?:ian)? )?hypergeometric function"
    "|binomial coefficient|gamma function|error function|floor function": None,
}
_JOINED = r"(?:(?:[,;] ?|\s)\(?(?:where|with|and|here)\b ?|, ?(?=[A-Za-z])| \((?=[A-Za-z]\w{0,20}(?:\(\w\))? (?:=|is)))"
_NAME = r"(?P<name>[A-Za-z]\w{0,20}?)(?:_\{?\w\}?)?(?:\((?P<arguments>[a-z, ]{1,12})\))?"
_CLOSING = r"\)?(?=\s*(?:[,;.]|and\b|$))"
_OF = (
    r" (?:of|for) (?:the )?(?P<what>A\d{6}|[a-zö ]{5,30}? numbers)"
    r"(?:,? \(?(?:A\d{6}|(?:the )?(?:catalan|motzkin)(?: numbers)?|(?:the )?[a-z]+ numbers)\)?)?"
)
# What is said of an abbreviation after its formula.
_DESCRIPTION = (
    r"(?<=[\w)!]),? (?:is|are|denotes|being|=)(?= the | an? |(?: o\.| )g\.f)"
    r"(?: (?!and )(?:(?:[eo]\.)?g\.f\.|[a-z]-th|an?|\(?(?:A\d{6}|[^\W\d_]{2,20})\)?),?){1,14}(?<!,)"
    r"(?=\s*(?:[,;.]|and\b|$))"
)


def take_glosses(original: str, text: str, heading: Heading) -> str:
    """Return the text without the words that explain its names."""
    text = _spell_reversion(text)
    if not re.search(
        r"(?i)g\. ?f|generating|\b(?:is|are|denotes|satisfies|being|the|numbers|polynomials?)\b|A\d{6}", text
    ):
        return text
    text = re.sub(rf"(?<=where )([A-Za-z]\(\w\)) {SATISFIES}:? (?=\1 ?=)", spaces, text)
    text = _take_functions(_take_series(original, text, heading), heading)
    for match in list(re.finditer(_DESCRIPTION, text)):
        before = text[max(match.start() - 400, 0) : match.start()]
        if re.search(r"(?:where|with|and) [^;=]*=[^;]*$", before) and not vocabulary.qualifier(match[0].lstrip(",")):
            heading.left_out.append(match[0].strip(" ,"))
            limits.REMARKS.check(len(heading.left_out))
            text = blank(text, *match.span())
    return text


def _spell_reversion(text: str) -> str:
    """Write a call for ``series reversion of f``, which reaches to the end of its bracket or its clause."""
    match = re.search(r"(?i)(\bis )?(?:the )?series reversion of ", text)
    if match is None:
        return text
    end = re.compile(r"[,;=]| where\b|\.?\s*$|\.\s").search(text, match.end())
    assert end is not None
    stop = min([*argument_ends(text, match.end())[-1:], end.start()])
    # The operand moves one place to the left, to make room for the bracket that closes it.
    opening = ("=" * bool(match[1]) + "Series_Reversion(").rjust(len(match[0]) - 1)
    return text[: match.start()] + opening + text[match.end() : stop] + ")" + text[stop:]


def _take_series(original: str, text: str, heading: Heading) -> str:
    for pattern in (rf"{_JOINED}{_NAME} (?:is |= ?)?(?:the )?{SERIES}{_OF}", rf"{_JOINED}the {SERIES} {_NAME}{_OF}"):
        for match in list(re.finditer(pattern + _CLOSING, text, re.I)):
            known = [formula for key, formula in _KNOWN_SERIES.items() if re.match(key, match["what"], re.I)]
            if not known or match["exponential"]:
                message = "this generating function is not known here; write its formula, as in 'where c(x) = ...'"
                raise Location(original, match.start("what")).refusal(message, UnsupportedError)
            limits.ABBREVIATIONS.check(text.count(";"))
            text = blank(text, *match.span()) + f" ; {match['name']}(x) = {known[0]}"
    if found := re.search(rf"{_JOINED}{_NAME} is (?:the |its )?{SERIES}(?=\s*(?:[,;.]|$))", text, re.I):
        heading.kind = "exponential" if found["exponential"] else "ordinary"
        heading.functions.append(found["name"])
        text = blank(text, *found.span())
    return text


def _take_functions(text: str, heading: Heading) -> str:
    def explained(match: re.Match[str], standard: str | None) -> str:
        if standard is None and len(match["name"]) == 1 and match["name"] not in "IJ":
            return match[0]
        heading.aliases |= {match["name"]: standard} if standard else {}
        return spaces(match)

    for family, standard in _FAMILIES.items():
        if re.search(family, text, re.I):
            told = (
                rf"(?:(?:the|an?) )?(?:[a-z]-th )?(?:{family})s?(?: of (?:order|degree) \w)?(?:,? \(?A\d{{6}}\)?)?"
                r"(?: in (?:maple|mathematica)(?:'s)? notation)?"
            )
            pattern = rf"{_JOINED}{_NAME}(?: = A\d{{6}}\(\w\))? (?:is|are|denotes|=) {told}{_CLOSING}"
            text = re.sub(pattern, partial(explained, standard=standard), text, flags=re.I)
    numbered = rf"{_JOINED}(?P<name>[A-Za-z]) ?= ?(?P<number>A\d{{6}}){_CLOSING}"
    text = re.sub(numbered, lambda match: explained(match, match["number"]), text)
    if found := re.search(rf"{_JOINED}i (?:is |= ?)the imaginary unit{_CLOSING}", text):
        text = blank(text, *found.span()) + " ; i = I"
    return text
