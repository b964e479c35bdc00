"""
The asymptotic statements in a line of prose, with the constants that it explains and the cases that it tells apart.

Formulas are the longest runs of mathematical symbols. The words between them have a known role, or are left out with a
warning, or are refused if they may change the meaning.
"""

from __future__ import annotations

import re
from collections.abc import Collection
from dataclasses import dataclass, field
from typing import Any, NamedTuple

from .. import limits
from ..errors import UnsupportedError
from . import markup, vocabulary
from .definitions import parse_formula
from .grammar import left_out
from .logic import CONGRUENCES, residue_classes
from .remarks import Remarks
from .trees import Location, Node

Classes = tuple[int, tuple[int, ...]]  # a modulus, and residues

_INFINITY = r"\+? ?(?:oo|inf(?:inity|ty)?\.?|∞|\\infty)(?![a-z])"
_ARROW = r"(?:-+>|→|\\to\b|\\rightarrow\b|=>)"
_TENDS = rf"[a-z] *(?:{_ARROW}|=|(?:goes |tends )?to|approaches) *{_INFINITY}"
_ADJECTIVES = "unique|only|real|positive|negative|smallest|least|largest|greatest|maximal|minimal|dominant"
_PHRASES = {
    "limit": r"(?:the )?\\?lim(?:it)?[ _]?(?P<extreme>sup|inf(?![a-z]))?(?:erior)?\.?"
    rf"(?: ?_? ?[{{(]? ?(?:as |for )?{_TENDS} ?[}})]?,?)?(?: of\b)?(?![a-z])",
    "idle": rf"(?:(?:as|for|when|if) )?{_TENDS}|for (?:all )?(?:sufficiently )?large [a-z]\b"
    r"|for [a-z] large(?: enough)?|\(End\)|\bfor [a-z] ?>>? ?=? ?\d+\b"
    r"|(?:the )?(?:golden (?:ratio|mean|section)|(?:euler[a-z' -]{0,15}|catalan'?s? )constant)",
    "root": rf"(?:is |are |being |denotes )?(?:the|an?) (?P<adjectives>(?:(?:{_ADJECTIVES}),? )*)"
    r"(?:root|solution|zero)s? (?:of|to)(?: the)?"
    r"(?: (?:system of |cubic |quartic |quadratic |algebraic )?(?:equations?|polynomial))?:?",
    "free": r"(?:for |with )?(?:some|an?|suitable|certain) (?:(?:suitable|certain|positive|nonzero|real) )*constants?"
    r"|constants",
    "otherwise": r"otherwise\b",
    "~": r"~|∼|\\sim\b|(?:is|are) (?:asymptotic(?:ally (?:equal|equivalent))?|equivalent) to:?|is asymptotically\b",
    "->": rf"{_ARROW}(?<!=>)|(?:tends|converges) to\b|approaches\b",
    "=": r"==?|:=",
}
_PHRASE = re.compile("|".join(f"(?P<role{k}>{pattern})" for k, pattern in enumerate(_PHRASES.values())), re.I)
_NUMBER = r"[0-9]*\.[0-9]+(?P<dots> ?(?:\.{2,}|…|\\l?dots))?|[0-9]+"
_SYMBOL = re.compile(
    rf" *(?:(?P<number>{_NUMBER})|(?P<name>\\?[^\W\d_][^\W_]*(?:_[a-zA-Z]{{3,}})?)"
    r"|(?P<sign>-(?!-*>)|[+*/^!_'−·×√⎸⎹²³]))"
)
_CONNECTING = ("where", "with", "and", "if", "for", "when", "as", "is", "so", "which", "see", "cf", "numerically")
# What may stand before the left side, without making it a part of something else.
_SUBJECTS = (
    r"(?i)(?:asymptotics?|expansion|behaviou?r|growth|form|formula) (?:of|for) *$"
    r"|^(?!.*\b(?:of|by|over|times|to|than) *$)"
)
_WEAKENING = re.compile(
    r"(?i)\b(?:up|apart|aside|modulo|within|without|if|not|ignor\w*|neglect\w*|omit\w*|drop\w*|disregard\w*|factors?"
    r"|constants?|order|magnitude|sense|scale|crude\w*|loose\w*|essential\w*|log\w*|polynomial\w*|\w*exponential\w*)\b"
)
MARKERS = re.compile(
    rf"(?i){_PHRASES['~']}|\blim|(?:tends|converges) to|approaches|\)[^=]{{0,60}}{_ARROW}(?<!=>)|(?-i:\b[Oo] ?\()"
)


class Assertion(NamedTuple):
    """
    ``kind`` is "~", "=" (with O-terms, or to zero), "limit", "sup" or "inf".

    EXAMPLES::

        sage: from sage_dfasy.syntax.asymptotics import Assertion, parse_line
        sage: (assertion,) = parse_line("a(n) = 2^n + O(n)", frozenset("a"), "a").assertions
        sage: isinstance(assertion, Assertion), assertion.kind
        (True, '=')
    """

    kind: str
    left: Node
    right: Node
    classes: Classes | None = None


class Explanation(NamedTuple):
    """
    ``name`` equals each of the ``forms``, and is a root of the ``equations``, which the ``adjectives`` describe.

    EXAMPLES::

        sage: from sage_dfasy.syntax.asymptotics import Explanation, parse_line
        sage: text = "a(n) ~ r^n, where r is the real root of r^3 = r + 1"
        sage: (one,) = parse_line(text, frozenset("a"), "a").explanations
        sage: isinstance(one, Explanation), one.name, len(one.equations)
        (True, 'r', 1)
    """

    name: str
    forms: tuple[Node, ...]
    equations: tuple[Node, ...] = ()
    adjectives: str = ""
    classes: Classes | None = None


@dataclass
class Line:
    """
    What a line asserts. ``unread`` are the equations in it that are not understood, and ``doubts`` the warnings about
    words that may weaken it.

    EXAMPLES::

        sage: from sage_dfasy.syntax.asymptotics import parse_line
        sage: line = parse_line("So a(n) is asymptotic to c*5^n with c=0.63...", frozenset("a"), "a")
        sage: [assertion.kind for assertion in line.assertions], [one.name for one in line.explanations]
        (['~'], ['c'])
    """

    assertions: list[Assertion] = field(default_factory=list)
    explanations: list[Explanation] = field(default_factory=list)
    unread: list[str] = field(default_factory=list)
    warnings: list[str] = field(default_factory=list)
    doubts: list[str] = field(default_factory=list)
    has_free_constants: bool = False


class _Item(NamedTuple):
    role: str  # of a phrase, or "formula", "classes", "word", or a punctuation mark
    start: int
    stop: int
    value: Any = None


def parse_line(text: str, known: frozenset[str], sequences: Collection[str]) -> Line:
    """
    Find the statements about these sequences. ``known`` are the names of functions and constants.

    EXAMPLES::

        sage: from sage_dfasy.syntax.asymptotics import parse_line
        sage: line = parse_line("a(n) ~ 2^n if n is even, and 3^n otherwise.", frozenset("a"), "a")
        sage: [assertion.classes for assertion in line.assertions]
        [(2, (0,)), (2, (1,))]
    """
    limits.LINE.check(len(text))
    return _Parser(text, known, sequences).parse()


def _is_harmless(words: str) -> bool:
    return vocabulary.is_harmless(re.sub(rf"(?i)\b(?:{'|'.join(_CONNECTING)}|asymptotic\w*|\w)\b", "", words))


class _Parser:
    def __init__(self, text: str, known: frozenset[str], sequences: Collection[str]) -> None:
        self.text, self.sequences, self.line = text, sequences, Line()
        remarks = Remarks(text, False)
        plain = remarks.strip_signatures(markup.strip_layout(text.replace("~", "∼")))
        self.plain = re.sub(r"[-+] ?(?:\.\.\.|…)|[\s$]", markup.spaces, markup.spell_bars(plain))
        self.known = known | {*sequences, *re.findall(r"\b([^\W\d_]\w{0,8}) ?=", self.plain)} - {*_CONNECTING}
        self.line.warnings += map(left_out, remarks.left_out)
        self.line.doubts += map(left_out, filter(_WEAKENING.search, remarks.left_out))
        self.conditions: list[Classes] = []

    def _is_symbol(self, match: re.Match[str]) -> bool:
        name = (match["name"] or "x").lstrip("\\")
        if (
            name in "aA"
            and re.match(r" +[a-zA-Z]{2}", self.plain[match.end() : match.end() + 4])
            and name not in self.known - {*self.sequences}
        ):
            return False
        is_short = re.fullmatch(rf"[^\W\d_]\d*|A\d{{6}}|{vocabulary.GREEK}|frac|cdot|times", name)
        return bool(
            is_short or name in self.known or (len(name) > 2 and self.plain.startswith(("(", "["), match.end()))
        )

    def _formula_end(self, start: int, closer: str = "") -> int:
        """
        Return the end of the longest formula from ``start``; in a bracket, that of the bracket, or else ``start``.
        """
        position = end = start
        while position < len(self.plain):
            rest = self.plain[position : position + 200].lstrip(" ")
            here = position + len(self.plain[position : position + 200]) - len(rest)
            if closer and rest[:1] == closer:
                return here + 1
            if rest[:1] and rest[0] in "([{":
                limits.NESTING.check(
                    self.plain.count(rest[0], start, here) - self.plain.count(")]}"["([{".index(rest[0])], start, here)
                )
                after = self._formula_end(here + 1, ")]}"["([{".index(rest[0])])
                is_aside = (
                    not closer
                    and here > position > start
                    and re.fullmatch(r"\((?:\d{4}|A\d{6})\)", self.plain[here:after])
                )
                if after == here + 1 or is_aside:
                    break
                position = end = after
            elif closer and (found := re.match(r"[,;]|[<>]?=|\.\.(?!\.)", rest)):
                position = here + found.end()
            elif (
                (match := _SYMBOL.match(self.plain, position))
                and self._is_symbol(match)
                and (closer or not _PHRASE.match(self.plain, here))
            ):
                position = match.end()
                end = position if not match["sign"] or match["sign"] in "!⎹'²³" else end
                if match["dots"] and not closer and not re.match(r" *[-+*/^]", self.plain[position : position + 9]):
                    break
            else:
                break
        return start if closer else end

    def _items(self) -> list[_Item]:
        items, position = [], 0
        while position < len(self.plain):
            if self.plain[position] == " ":
                position += 1
                continue
            items.append(self._item(position))
            position = items[-1].stop
        return items

    def _item(self, position: int) -> _Item:
        if opening := re.compile(r"(?i)(?:(?:if|for|when|whenever)(?: all)? )?").match(self.plain, position):
            if parity := re.compile(r"(even|odd) ([a-z])\b").match(self.plain, opening.end()):
                return _Item("classes", position, parity.end(), (2, (int(parity[1] == "odd"),)))
            for pattern in CONGRUENCES:
                if match := re.compile(pattern).match(self.plain, opening.end()):
                    return _Item(
                        "classes", position, match.end(), residue_classes(match, Location(self.text, position))
                    )
        if match := _PHRASE.match(self.plain, position):
            role = next(role for k, role in enumerate(_PHRASES) if match[f"role{k}"])
            return _Item(role, position, match.end(), (match["extreme"] or match["adjectives"] or "").lower())
        if self.plain[position] not in "!'" and (end := self._formula_end(position)) > position:
            return _Item("formula", position, end)
        word = re.compile(r"(?:[eo]\.)?g\.f\.|i\.e\.|cf\.|[\w'’]+(?:-\w+)*", re.I).match(self.plain, position)
        return _Item("word", position, word.end()) if word else _Item(self.plain[position], position, position + 1)

    def _words(self, item: _Item) -> str:
        return self.plain[item.start : item.stop]

    def _tree(self, item: _Item) -> Node:
        plain = re.sub(r"(?<=\d)(?: ?\.{2,}|…|\\l?dots)(?![\w(.])", markup.spaces, self.plain)
        return parse_formula(self.text, plain, (item.start, item.stop), frozenset(self.known))

    def _mentions(self, item: _Item) -> bool:
        return any(re.search(rf"\b{re.escape(name)} ?[(\[_]", self._words(item)) for name in self.sequences)

    def parse(self) -> Line:
        sentence: list[_Item] = []
        for item in [*self._items(), _Item(".", len(self.plain), len(self.plain))]:
            if item.role in (".", "!", "?"):
                self._sentence(sentence)
                sentence = []
            elif item.role == "free":
                self.line.has_free_constants = True
                sentence.append(item._replace(role="idle"))
            else:
                sentence.append(item)
        if not self.line.assertions:
            raise Location(self.text, 0).refusal(
                "the line has no asymptotic formula or limit for the sequence", UnsupportedError
            )
        limits.COMPARISONS.check(len(self.line.assertions) + len(self.line.explanations))
        return self.line

    def _chain(self, items: list[_Item], first: int, is_limit: bool) -> tuple[list[_Item], list[str], int]:
        """Return the formulas of a chain of relations, its signs, and its end."""
        formulas, signs, position = [items[first]], list[str](), first + 1
        while True:
            ahead = [k for k in range(position, min(position + 5, len(items))) if items[k].role != "idle"]
            ahead = (
                ahead[1:]
                if ahead
                and items[ahead[0]].role == ","
                and items[ahead[0] + 1 :]
                and items[ahead[0] + 1].role == "idle"
                else ahead
            )
            if len(ahead) < 2 or items[ahead[1]].role != "formula":
                return formulas, signs, position
            sign = (
                "="
                if is_limit and not signs and self._words(items[ahead[0]]) in ("is", "equals")
                else items[ahead[0]].role
            )
            if sign not in ("~", "->", "="):
                return formulas, signs, position
            formulas, signs, position = [*formulas, items[ahead[1]]], [*signs, sign], ahead[1] + 1

    def _sentence(self, items: list[_Item]) -> None:
        """Read the chains of a sentence. A condition belongs to the one before it, or else to the one after it."""
        line, spare, position = self.line, list[_Item](), 0
        counts = len(line.assertions), len(line.explanations)
        last: tuple[list[Any], int] | None = (
            None  # where the pieces of the last chain begin, if they may get a condition
        )
        repeated: Any = None  # the last piece, if a lone formula may be another case of it
        leading: Classes | None = None
        while position < len(items):
            item = items[position]
            if item.role in ("classes", "otherwise"):
                classes = item.value if item.role == "classes" else self._complement(item)
                self.conditions.append(classes)
                if last is not None and leading is None:
                    pieces, first = last
                    pieces[first:] = [piece._replace(classes=classes) for piece in pieces[first:]]
                    last, repeated = None, pieces[-1]
                else:
                    leading = classes
                position += 1
                continue
            limit = (
                item
                if item.role == "limit" and items[position + 1 :] and items[position + 1].role == "formula"
                else None
            )
            if item.role != "formula" and not limit:
                spare.append(item)
                position += 1
                continue
            formulas, signs, end = self._chain(items, position + bool(limit), bool(limit))
            following = [x.role for x in items[end : end + 2]]
            sizes = len(line.assertions), len(line.explanations)
            if not signs and repeated and {"classes", "otherwise"} & {*following[: 1 + (following[:1] == [","])]}:
                self._repeat(repeated, formulas[0])
            elif self._mentions(formulas[0]) and signs:
                self._check_subject(items[:position])
                self._assert(limit, formulas, signs, leading)
                self._check_ending(items[end:])
            elif (
                re.fullmatch(r"\\?[^\W\d_]\w{0,8}", self._words(formulas[0]))
                and {*signs} <= {"="}
                and (signs or "root" in following)
            ):
                end = self._explain(formulas, items, end, leading)
            else:
                spare += items[position:end]
                line.unread += [self.text[item.start : items[end - 1].stop]] * bool(signs)
            if sizes != (len(line.assertions), len(line.explanations)):
                last = (line.assertions, sizes[0]) if len(line.assertions) > sizes[0] else (line.explanations, sizes[1])
            position = end
        is_read = counts != (len(line.assertions), len(line.explanations))
        self._leave_out(spare, is_read)
        start = next((x.start for x in items if x.role == "formula" and self._mentions(x)), len(self.plain))
        after = " ".join(self._words(item) for item in spare if item.start > start and item.role == "word")
        words = " ".join(self._words(item) for item in spare if item.role == "word")
        if not _is_harmless(after) or (_WEAKENING.search(words) and not _is_harmless(words)):
            line.doubts.append(left_out(words))

    def _complement(self, item: _Item) -> Classes:
        moduli = {modulus for modulus, _ in self.conditions}
        if len(moduli) != 1:
            raise Location(self.text, item.start).refusal("'otherwise' must follow residue classes of one modulus")
        (modulus,) = moduli
        return modulus, tuple(r for r in range(modulus) if not any(r in own for _, own in self.conditions))

    def _repeat(self, piece: Assertion | Explanation, formula: _Item) -> None:
        if isinstance(piece, Assertion):
            self.line.assertions.append(piece._replace(right=self._tree(formula), classes=None))
        else:
            self.line.explanations.append(Explanation(piece.name, (self._tree(formula),)))

    def _check_subject(self, before: list[_Item]) -> None:
        if (
            before
            and before[-1].role == "word"
            and not re.search(_SUBJECTS, self.plain[before[0].start : before[-1].stop])
        ):
            raise Location(self.text, before[-1].start).refusal(
                "these words may say what the formula is about, and are not understood", UnsupportedError
            )

    def _check_ending(self, after: list[_Item]) -> None:
        """The formula must have ended, and not have met something that is not understood."""
        first = after[0] if after else _Item(",", 0, 0)
        is_signature = first.role in "-–—" and after[1:] and re.match(r"[A-Z_]", self._words(after[1]))
        is_plain = (
            first.role in (*",;:()[]", "idle", "classes", "otherwise") or self._words(first).lower() in _CONNECTING
        )
        is_citation = re.fullmatch(r"\((?:\d{4}|A\d{6})\)", self._words(first))
        is_glued = first.role in "([" and self.plain[first.start - 1] != " " and not is_citation
        if not (is_signature or is_plain or is_citation) or is_glued:
            message = f"{limits.brief(self._words(first))!r} is not understood after a formula"
            raise Location(self.text, first.start).refusal(message, UnsupportedError)

    def _assert(self, limit: _Item | None, formulas: list[_Item], signs: list[str], classes: Classes | None) -> None:
        kind, left = limit.value or "limit" if limit else None, self._tree(formulas[0])
        for sign, formula in zip(signs, formulas[1:]):
            kind = kind or (None if sign == "=" else "~")
            if kind is None and not re.search(r"\b[Oo] ?\(|^0$", self._words(formula)):
                self.line.unread.append(self.text[formulas[0].start : formula.stop])
            elif not re.fullmatch(r"A\d{6}", self._words(formula)) or formula is formulas[1]:
                self.line.assertions.append(Assertion(kind or "=", left, self._tree(formula), classes))

    def _explain(self, formulas: list[_Item], items: list[_Item], end: int, classes: Classes | None) -> int:
        """Read ``r = 0.3... is the real root of the equation P = 0``, and return its end."""
        forms, equations, adjectives = tuple(map(self._tree, formulas[1:])), list[Node](), ""
        position = end + (end + 1 < len(items) and items[end].role == ",")
        if position + 1 < len(items) and items[position].role == "root" and items[position + 1].role == "formula":
            adjectives, is_system = (
                items[position].value,
                self._words(items[position]).rstrip(":").endswith("equations"),
            )
            while position + 1 < len(items) and items[position + 1].role == "formula" and (not equations or is_system):
                sides, signs, end = self._chain(items, position + 1, False)
                if signs not in ([], ["="]):
                    raise Location(self.text, sides[0].start).refusal("this equation is not understood")
                equations.append(Node("relation", ("=",), tuple(map(self._tree, sides))))
                position = end + (
                    end + 1 < len(items) and items[end].role == "," and self._words(items[end + 1]) == "and"
                )
        self._check_ending([item for item in items[end:] if item.role != "root"][: 2 * (not equations)])
        self.line.explanations.append(
            Explanation(self._words(formulas[0]).lstrip("\\"), forms, tuple(equations), adjectives, classes)
        )
        return end

    def _leave_out(self, spare: list[_Item], is_read: bool) -> None:
        words = " ".join(self._words(item) for item in spare if item.role not in ("idle", *",;:()[]-"))
        if (
            found := vocabulary.qualifier(re.sub(r"(?i)\basymptotically\b|\b(?:and|then|but)\b", "", words))
            if is_read
            else None
        ):
            position = next((item.start for item in spare if found[0].strip() in self._words(item)), spare[0].start)
            raise Location(self.text, position).refusal(
                f"{found[0].strip()!r} may change the meaning, and is not understood", UnsupportedError
            )
        if not _is_harmless(words):
            self.line.warnings.append(left_out(words))
