"""
The words that say what a formula defines, as in ``E.g.f.:`` or ``Diagonal of``, and those that explain its names.

They are overwritten with spaces, so that positions in the text stay true. What they say is kept in a ``Heading``.
"""

from __future__ import annotations

import re
from dataclasses import dataclass, field

from ..errors import UnsupportedError
from . import vocabulary
from .markup import blank, spaces
from .trees import Location

_SERIES = (
    r"(?:(?P<exponential>e\. ?g\. ?f\b\.?|egf\b|exponential (?:generating function|g\.f\b\.?))"
    r"|(?:o\. ?)?g\. ?f\b\.?|o?gf\b|(?:ordinary )?generating function)"
)
_NAMED = (
    r"(?:\s*(?:(?P<alias>[A-Za-z]) ?= ?)?(?P<function>[A-Za-z]\w?)(?:\((?P<variable>[a-z])\))?"
    r"(?: ?= ?(?P<other>[A-Za-z])(?:\(\w\))?)?(?=\s*(?:satisf|obeys|is\b|:(?!=))))?"
)
_SATISFIES = (
    r"(?:satisf(?:ies|ying)|obeys|is (?:a|the) (?:root|solution) (?:of|to))"
    r"(?: (?:an?|the)(?: (?:linear|homogeneous|ordinary|differential|algebraic|functional|quadratic|cubic|quartic"
    r"|following|(?:first|second|third|fourth)[- ]order)){0,4} (?:equation|relation|ODE))?"
)
_VERB = rf"\s*(?:{_SATISFIES}|is given by|is\b|equals|=)?\s*:?"
_OF = r"(?: of)?(?: the)?(?: (?:rational )?function)?(?: [A-Z]\([a-z, ]+\) ?=)?"
_HEADINGS = {
    "reversion": r"(?:(?:g\.f\.(?: is|:)?(?: the)? )?series reversion|revert transform|reversion)(?: of\b|:)",
    "diagonal": rf"(?:main )?diagonal(?: coefficients)?(?= of\b){_OF}",
    "expansion": rf"(?:coefficients (?:in|of) (?:the )?)?(?:(?:taylor |power )?series |taylor )?expansion of(?: the)?"
    rf"(?: {_SERIES})?{_NAMED}(?:\s*{_SATISFIES})?:?",
    "series": rf"{_SERIES}{_NAMED}{_VERB}",
}
_COEFFICIENT = (
    r"(?:(?:(?P<left>[a-z]\([a-z]\)) (?:is|can be computed as)) )?(?:the )?coefficient of (?P<monomial>[^=]{3,40}?) in"
    r"(?: the)?(?: (?:series )?expansion of)?\b"
)
_SUM_OF_TERMS = (
    r"sum_\{? ?(?P<n>[a-z]) ?(?:>= ?0|= ?0 ?\.\. ?(?:oo|inf(?:inity)?)) ?\}? ?(?P<name>[a-z])\((?P=n)\) ?\*? ?"
    r"(?P<variable>[a-z])\^(?P=n)(?P<exponential> ?/ ?(?P=n)!)?(?=\s*(?:=|satisf|[,.;]|$))"
)
# The start of a series, after its formula.
_FIRST_TERMS = r"= ?-?[\dxzt][-+\d xzt^*/!()]{0,2000}[-+] ?\.\.\.+"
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
_JOINED = r"(?:[,;] *|\s)\(?(?:where|with|and|here)\b *"
_NAME = r"(?P<name>[A-Za-z]\w{0,20}?)(?:_\{?\w\}?)?(?:\((?P<arguments>[a-z, ]{1,12})\))?"
_CLOSING = r"\)?(?=\s*(?:[,;.]|and\b|$))"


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
    """Tell whether a text opens with words that say what its formula defines."""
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
    if match := re.search(_SUM_OF_TERMS, text, re.I):
        heading.kind, heading.variable = "exponential" if match["exponential"] else "ordinary", match["variable"]
        heading.sequence = match["name"]
        named = re.search(r"([A-Za-z])\(\w\) *= *$", text[: match.start()])
        heading.functions.append(named[1] if named else "A")
        text = _overwrite(text, match, "" if named else f"{heading.functions[0]}({heading.variable})")
        text = blank(text, text.rindex("=", 0, match.start()), match.start()) if named else text
        # Of "where A(x) satisfies the equation E" and "A(x) satisfies E", only the equation is left.
        verb = re.compile(rf"\b{heading.functions[0]}\({heading.variable}\)\s*{_SATISFIES}:?")
        text = verb.sub(spaces, text, count=1)
    if match := re.search(rf"(?i)\b{_COEFFICIENT}", text):
        text = _overwrite(
            text, match, f"{match['left']} = [{match['monomial']}]" if match["left"] else f"[{match['monomial']}]"
        )
    if found := _find_heading(text):
        text = _take_heading(original, text, heading, *found)
    return heading, _take_endings(_take_glosses(text, heading), heading)


def _take_heading(original: str, text: str, heading: Heading, kind: str, match: re.Match[str]) -> str:
    label = text[: match.start()]
    if word := vocabulary.qualifier(label + "g", computing=True) or re.search(r"\b(?:[LDld]\.|revers\w+)\s*$", label):
        message = f"{word[0].strip()!r} may change the meaning, and is not understood"
        raise Location(original, word.start()).refusal(message, UnsupportedError)
    if not vocabulary.is_harmless(label):
        heading.left_out.append(label.strip())
    said = match.groupdict()
    if kind in ("series", "expansion"):
        kind = "exponential" if said["exponential"] else heading.kind or "ordinary"
    heading.kind, heading.variable = kind, said.get("variable") or heading.variable
    heading.functions += [name for key in ("function", "alias", "other") if (name := said.get(key))]
    return blank(text, 0, match.end())


def _take_glosses(text: str, heading: Heading) -> str:
    """Read ``where c(x) is the g.f. of A000108`` and ``where P_n is the Legendre polynomial``."""
    what = r" (?:of|for) (?:the )?(?P<what>A\d{6}|[a-zö ]{5,30}? numbers)(?:,? \(?(?:A\d{6}|[a-z]+ numbers)\)?)?"
    series = _SERIES.replace("?P<exponential>", "?P<e>")
    for pattern in (rf"{_JOINED}{_NAME} (?:is |= ?)(?:the )?{series}{what}", rf"{_JOINED}the {series} {_NAME}{what}"):
        while match := re.search(pattern + _CLOSING, text, re.I):
            known = [formula for key, formula in _KNOWN_SERIES.items() if re.match(key, match["what"], re.I)]
            if not known or match["e"]:
                break
            head = f"{match['name']}(x)" if match["arguments"] else match["name"]
            text = blank(text, *match.span()) + f" ; {head} = {known[0]}"
    # After its formula, the name of a series adds nothing.
    for match in re.finditer(rf"(?<=[\w)]) (?:is|=) (?:the )?{series}{what}{_CLOSING}", text, re.I):
        if re.search(r"(?:where|with|and) [^,;]*=[^,;]*$", text[: match.start()]):
            heading.left_out.append(match[0].strip())
            text = blank(text, *match.span())
    if match := re.search(rf"{_JOINED}{_NAME} is (?:the |its )?{_SERIES}(?=\s*(?:[,;.]|$))", text, re.I):
        heading.kind = "exponential" if match["exponential"] else "ordinary"
        heading.functions.append(match["name"])
        text = blank(text, *match.span())
    for family, standard in _FAMILIES.items():
        told = rf"(?:(?:the|an?) )?(?:[a-z]-th )?(?:{family})s?(?: of (?:order|degree) \w)?(?:,? \(?A\d{{6}}\)?)?"
        for match in re.finditer(
            rf"{_JOINED}{_NAME}(?: = A\d{{6}}\(\w\))? (?:is|are|denotes|=) {told}{_CLOSING}", text, re.I
        ):
            if standard is not None or len(match["name"]) > 1 or match["name"] in "IJ":
                heading.aliases |= {match["name"]: standard} if standard else {}
                text = blank(text, *match.span())
    if match := re.search(rf"{_JOINED}i (?:is |= ?)the imaginary unit{_CLOSING}", text):
        text = blank(text, *match.span()) + " ; i = I"
    return text


def _take_endings(text: str, heading: Heading) -> str:
    if heading.kind is None:
        return text
    if match := re.search(_FIRST_TERMS, text):
        heading.left_out.append(match[0])
        text = blank(text, *match.span()) if re.search(r"[-+*/]", text[: match.start()]) else text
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
