"""A line that defines a sequence becomes a heading and clauses. One line may define it several times."""

from __future__ import annotations

import re

from .. import limits
from . import binders, commands, markup, programs, tokens, vocabulary
from .conditionals import expand_conditionals
from .congruences import expand_congruences, spell_congruences
from .glosses import take_glosses
from .grammar import left_out, read_clauses
from .headings import Heading, has_heading, read_heading
from .remarks import Remarks
from .trees import Clause, Location, Node, Passage

_DEFINING = re.compile(
    r"(?i)\b(?:sum|add|prod(?:uct)?|mul|int(?:egral|egrate)?)(?:\\limits)? ?[_({\[]|\[\(?[x-z][\w*)]*\^|[Σ∑Π∏]"
    r"|(?-i:\bH_[a-z]\()"
    r"|\b(?:hyperg|\dF\d|(?:series)?coef|harmonic|laguerre|legendre|hermite|gegenbauer|jacobi|chebyshev)\w*[_(\[]"
)
_ANOTHER = re.compile(
    r"(?:Also|Equivalently|Alternatively|Cf)\b|(?:For \w ?>=? ?\d+,? )?[A-Za-z]\(\w(?: ?[-+] ?\d)?\) ?[=~]"
)


def looks_like_definition(text: str) -> bool:
    """
    Tell whether a text has something that no plain recurrence has.

    EXAMPLES::

        sage: from sage_dfasy.syntax.definitions import looks_like_definition
        sage: looks_like_definition("a(n) = Sum_{k=0..n} k!"), looks_like_definition("a(n) = n*a(n-1)")
        (True, False)
    """
    return bool(
        _DEFINING.search(text) or has_heading(text) or (programs.is_program(text) and not commands.is_command(text))
    )


def split_statements(text: str) -> list[tuple[int, int]]:
    """
    Return the spans of the sentences that may each define the sequence. Initial values go with the one before.

    EXAMPLES::

        sage: from sage_dfasy.syntax.definitions import split_statements
        sage: split_statements("a(n) = 2^n. G.f.: 1/(1 - 2*x).")
        [(0, 12), (12, 30)]
    """
    starts, depth = [0], 0
    limits.TEXT.check(len(text))
    if programs.is_program(text):
        return [(0, len(text))]
    for match in re.finditer(r"[(\[{]|[)\]}]|(?<![gfGF])[.;]\s+|\n|, (?=(?i:[eo]\.)?[gG]\.f\.:)", text):
        depth += (match[0] in "([{") - (match[0] in ")]}")
        rest, done = text[match.end() : match.end() + 300], text[starts[-1] : match.start()]
        if depth == 0 and match[0] not in ")]}" and (_ANOTHER.match(rest) or has_heading(rest)):
            named = re.match(r"(?:For[^,]*, )?(\w)\(([a-z])", rest)
            if (
                not named
                or re.search(rf"\b{named[1]}\({named[2]}[^)]*\) ?=", text[: match.start()])
                or has_heading(done)
            ):
                starts += [match.end()] * (not re.match(r"\w\(\d", rest))
                limits.STATEMENTS.check(len(starts))
    return list(zip(starts, [*starts[1:], len(text)]))


def _spell(text: str) -> str:
    """Give letters to the signs of sums and of hypergeometric functions."""
    for pattern, written in (
        (r"\\(?:no)?limits(?![a-zA-Z])|\{\}(?=_\{?\d\}?F)", ""),
        (r"\\infty|∞", "oo"),
        ("∑", "Σ"),
        (r"//(?! *[A-Z][a-z]+\b(?![(\[]))", "⫽"),
        (r"(?<![\w)}\]])_(alpha|Z|R)\b(?!\.)", r"\1"),
        (r"\b(Bessel|Legendre|Laguerre|Hermite|Chebyshev|Gegenbauer|Jacobi|Elliptic)_([A-Z])(?=[(\[])", r"\1\2"),
        (r"\b[Hh]yper(?:geom(?:etric)?)?_?(\d)F(\d)(?=[(\[])", r"F\1\2"),
        (r"\bF(?=\([^;()]{1,50};[^;()]{1,50};)", "Ƒ"),
        ("∏", "Π"),
        (r"\\int(?![a-z])", "int"),
        (r"\\(arc(?:sin|cos|tan)|sinh|cosh|tanh|min|max)(?![a-z])", r"\1"),
        (r"(?<![\w^])(?:_\{?(\d)\}? ?F_\{?(\d)\}?|(\d)F(\d))(?= *[(\[])", r"F\1\2\3\4"),
    ):
        text = re.sub(pattern, lambda match, written=written: match.expand(written).rjust(len(match[0])), text)  # type: ignore[misc]
    return text


def _strip_name(original: str, text: str, remarks: Remarks) -> str:
    """Take off a name of the sequence, as in ``The Franel number a(n) = ...`` and ``De Bruijn's S(3,n): ...``."""
    match = re.match(r"\s*(?:[^\W\d_]{2,}(?:['’]s)?[ -]+){1,8}(?=[a-z]\([a-z]\) *=)", text)
    if match and vocabulary.is_comment(match[0]) and not re.search(r"(?i)\b(?:for|if|when|let)\b", match[0]):
        return remarks.strip_label(text, match.end())
    match = re.match(r"\s*(?:[^\W\d_]{2,}(?:['’]s)?[ -]+){1,8}[A-Z]\w{0,3}\([\w, ]{1,12}\) *:(?!=)", text)
    return remarks.strip_label(text, match.end()) if match else text


def _strip_braces(text: str, remarks: Remarks) -> str:
    """Take off closing braces at the end that close nothing, as a slip after ``Sum{k=0..n}`` leaves them."""
    match = re.search(r"\}{1,5}(?=[\s.]*$)", text[-300:])
    if match is None or text.count("}") - text.count("{") != len(match[0]):
        return text
    remarks.left_out.append(match[0])
    stop = text.rindex("}") + 1
    return markup.blank(text, stop - len(match[0]), stop)


def _opens_with_words(text: str) -> bool:
    """Tell ``G.f.: ...`` from a program that has a variable named ``gf``."""
    return has_heading(text) and not re.match(r"[^=]{0,100}(?:gf *:?=|[\[(] *[eo]?gf\b)", text, re.I)


def parse_definition(
    text: str, known: frozenset[str], indexed: frozenset[str], span: tuple[int, int] | None = None
) -> tuple[Heading, Passage]:
    """
    Return the heading and the clauses of a definition, or of the part ``span`` of it.

    ``known`` are the names of functions, and ``indexed`` those whose first argument may be a subscript.

    EXAMPLES::

        sage: from sage_dfasy.syntax.definitions import parse_definition
        sage: heading, passage = parse_definition("E.g.f.: exp(x)", frozenset(["exp"]), frozenset())
        sage: heading.kind, passage.clauses[0].tree.value
        ('exponential', 'exp')
    """
    limits.TEXT.check(len(text))
    start, stop = span or (0, len(text))
    remarks = Remarks(text, False)
    plain = " " * start + text[start:stop]
    if programs.is_program(plain) and not commands.is_command(plain) and not _opens_with_words(plain):
        plain = remarks.strip_signatures(programs.spell_comments(plain), listings=False)
        heading, plain = programs.read_program(text, plain)
        plain = _spell(plain)
    else:
        heading, plain = read_heading(
            text, remarks.strip_signatures(_spell(spell_congruences(markup.strip_layout(plain))))
        )
        plain = take_glosses(text, plain, heading)
        plain = remarks.strip(markup.spell_ranges(_strip_name(text, markup.spell_derivatives(plain), remarks)))
        plain = _strip_braces(plain, remarks)
    plain, unknown = commands.unwrap(text, plain, lists=True)
    series = heading.kind is not None or "'" in plain or "ⅆ" in plain
    clauses = _clauses(text, markup.spell_bars(plain), known, indexed, heading.aliases, series)
    warnings = tuple(map(left_out, [*heading.left_out, *remarks.left_out]))
    return heading, Passage(clauses, warnings, unknown or heading.listed)


def _clauses(
    text: str, plain: str, known: frozenset[str], indexed: frozenset[str], aliases: dict[str, str], series: bool
) -> list[Clause]:
    known = known | {*aliases}
    found = binders.mark_binders(text, expand_conditionals(text, expand_congruences(tokens.scan(text, plain))), known)
    found = binders.mark_lists(text, found, indexed | {*aliases}, aliases)
    found = tokens.join(text, found, known, series)
    binders.mark_calls(text, found, known)
    tokens.refuse_ambiguity(text, found, series)
    return read_clauses(text, found)


def parse_formula(text: str, plain: str, span: tuple[int, int], known: frozenset[str]) -> Node:
    """
    Return the one formula or relation in a part of ``plain``, which is ``text`` with its layout overwritten.

    EXAMPLES::

        sage: from sage_dfasy.syntax.definitions import parse_formula
        sage: parse_formula("so 2 x!", "so 2 x!", (3, 7), frozenset()).kind
        'product'
    """
    own = " " * span[0] + _spell(plain[slice(*span)])
    if found := re.search(r"(?<![\w.])[0-9.]+[eE][-+]?[0-9]", own):
        raise Location(text, found.start()).refusal("this is ambiguous: write 10^(-6) for 1e-6, or put * before e")
    first, *others = _clauses(text, own, known, frozenset(), {}, False)
    for word in (*first.before, *first.after):
        if word.role not in (",", ";") or others:
            raise word.location.refusal(f"{word.text!r} is not understood here")
    return first.tree
