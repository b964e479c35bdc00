"""
The words between the comparisons of a claim: ``and``, ``or``, ``not``, ``if``, ranges, residue classes and cases.

The tree has the kinds "and", "or", "not", "if" (a condition and its consequence) and "for" (the same, for a condition
on the index). Its leaves are "relation"; "congruence", of a variable, with the value ``(modulus, residues)``;
"property", whose value is a phrase, with a subject or without; "name", a variable under "for all"; and "large".
"""

from __future__ import annotations

import re
from typing import NamedTuple

from sage.rings.rational_field import QQ

from .. import limits
from ..errors import UnsupportedError
from . import markup
from .definitions import parse_formula
from .grammar import left_out
from .remarks import Remarks
from .trees import Location, Node

_KEYWORDS = {
    "iff": r"\biff\b|\bif and only if\b|<=+>|⇔|⟺|\\iff\b",
    "implies": r"\bimplies\b|\\implies\b|\\Rightarrow\b|==>|⇒|⟹",
    "if": r"\b(?:if|whenever|when|provided that|provided)\b",
    "then": r"\b(?:then|we have)\b|:(?!=)",
    "otherwise": r"\b(?:otherwise|else)\b",
    "for": r"\b(?:(?:holds|is valid|is true) +)?for\b|¶|∀|\\forall\b",
    "and": r"\b(?:and|but)\b|&&|∧|\\(?:land|wedge)\b",
    "or": r"\bor\b|∨|\\(?:lor|vee)\b",
    "not": r"\bnot\b|¬",
    "where": r"\b(?:where|with|such that)\b",
    ",": ",",
    ";": r"(?<!\\);",
}
_ITEM = re.compile("|".join([*(f"({pattern})" for pattern in _KEYWORDS.values()), r"([(\[{⎸])", r"([)\]}⎹])"]), re.I)
_SIGN = re.compile(r"[<>=≤≥≠⩽⩾]|\\(?:[lg]e|[lg]t|ne)")
_VARIABLE = r"\b(?P<n>[a-z])"
_LISTED = r"(?P<residues>-?\d{1,9}(?:(?:, ?|,? or )-?\d{1,9}){0,59})"
CONGRUENCES = (
    rf"{_VARIABLE} *(?P<sign>==?|≡|\\equiv|≠|≢|<>) *{_LISTED} *"
    r"(?:\( *mod(?:ulo)? +(?P<m>\d{1,9}) *\)|mod(?:ulo)? +(?P<m2>\d{1,9})\b|\\pmod *\{(?P<m3>\d{1,9})\})",
    rf"(?<![-+*/^] )(?<![-+*/^]){_VARIABLE} *(?:%|mod\b) *(?P<m>\d{{1,9}}) *(?P<sign>==?|≠|<>) *"
    r"(?P<residues>\d{1,9})(?= *(?:$|[,;:)]|\.(?!\d)|[a-z]{2}))",
    rf"{_VARIABLE} +(?:is +)?(?P<sign>not +)?(?:(?:a +)?multiple +of|divisible +by) +(?P<m>\d{{1,9}})\b",
    rf"{_VARIABLE} +(?:is +)?(?P<sign>not +)?(?P<parity>even|odd)\b",
    rf"[mM]od[(\[]{_VARIABLE}, ?(?P<m>\d{{1,9}})[)\]] *(?P<sign>==?|≠|<>) *(?P<residues>\d{{1,9}})\b(?! *[-+*/^])",
)
_LARGE = r"(?:sufficiently|all) large|large enough|big enough|large"
_QUALIFIERS = (
    r"(?i)\s*(?:(?:all|every|each|any|the|integers?|values? of|indices)\b"
    rf"|({_LARGE}|even|odd|positive|non-?negative)\b)"
)
_PROPERTY = re.compile(r"(?:^|(?<=\s))(?:is|are)\s+(?=[\w-]{3})")


class Sentence(NamedTuple):
    """
    A claim, the equations of its abbreviations, and what to warn of.

    EXAMPLES::

        sage: from sage_dfasy.syntax.logic import parse_claim
        sage: len(parse_claim("n > c, where c = 2", frozenset()).definitions)
        1
    """

    tree: Node
    definitions: list[Node]
    warnings: tuple[str, ...]


class _Item(NamedTuple):
    role: str  # that of a keyword, or "text"
    start: int
    stop: int


def parse_claim(text: str, known: frozenset[str]) -> Sentence:
    """
    Return the logic of a claim, in which the names ``known`` are functions.

    EXAMPLES::

        sage: from sage_dfasy.syntax.logic import parse_claim
        sage: tree = parse_claim("for odd n, |a(n)| < 1 or a(n) is positive", frozenset("a")).tree
        sage: tree.kind, [part.kind for part in tree.children[1].children]
        ('for', ['relation', 'property'])
    """
    limits.TEXT.check(len(text))
    return _Parser(text, known).sentence()


def residue_classes(match: re.Match[str], location: Location) -> tuple[int, tuple[int, ...]]:
    """Return the modulus and the residues of a match of one of ``CONGRUENCES``."""
    groups = match.groupdict()
    modulus = int(next((groups[key] for key in ("m", "m2", "m3") if groups.get(key)), 2))
    if not modulus:
        raise location.refusal("a modulus must be positive")
    limits.CLASSES.check(modulus)
    listed = list(map(int, re.findall(r"-?\d+", groups.get("residues") or ""))) or [groups.get("parity") == "odd"]
    if match.re.pattern in (CONGRUENCES[1], CONGRUENCES[-1]) and listed[0] >= modulus:
        raise location.refusal("a remainder is less than its modulus")
    is_negated = (groups["sign"] or "=")[0] in "n≠≢<"
    return modulus, tuple(r for r in range(modulus) if any((r - k) % modulus == 0 for k in listed) != is_negated)


def _spelled(text: str, pattern: str, written: str) -> str:
    return re.sub(pattern, lambda match: match.expand(written).ljust(len(match[0])), text)


class _Parser:
    def __init__(self, text: str, known: frozenset[str]) -> None:
        self.text, self.known, self.count = text, known, 0
        self.congruences: dict[int, tuple[int, Node]] = {}  # by position, with where each ends
        self.definitions: list[Node] = []
        self.plain = markup.spell_bars(markup.strip_layout(text))

    def at(self, position: int) -> Location:
        return Location(self.text, position)

    def sentence(self) -> Sentence:
        remarks, eventually = Remarks(self.text, True), self._take_eventually()
        self._spell()
        self.plain = remarks.strip(self.plain)
        for pattern in CONGRUENCES:
            self.plain = re.sub(pattern, self._congruence, self.plain)
        items = self._without_definitions(self._items(0, len(re.sub(r"(?<!\.)\.?\s*$", "", self.plain))))
        if not items:
            raise self.at(0).refusal("the text holds no claim")
        if eventually is not None and self._is_partial(eventually, items):
            raise self.at(eventually).refusal("'eventually' may cover only a part of the claim; put it first")
        tree = self._statements(items)
        if eventually is not None:
            tree = Node("for", None, (Node("large", location=self.at(eventually)), tree), tree.location)
        return Sentence(tree, self.definitions, tuple(map(left_out, remarks.left_out)))

    def _is_partial(self, position: int, items: list[_Item]) -> bool:
        """Whether the word "eventually", which stood at this position, may belong to one part of a compound claim."""
        before, after = self.plain[:position], self.plain[position : items[-1].stop]
        if not before.strip():
            return False
        if sum(map(before.count, "([")) > sum(map(before.count, ")]")):
            return True
        if not after.strip():
            return False
        is_joined = "," in self.text[position : position + 1] and not after.strip().startswith(("for", "¶"))
        return is_joined or any(
            x.role in ("and", "or", ";", "if", "implies", "iff") or (x.role in ("not", ",") and x.start < position)
            for x in items
        )

    def _take_eventually(self) -> int | None:
        match = re.search(
            r"(?i)(?:, *)?\b(?:eventually|ultimately|from some (?:index|point|n) on)\b *[,:]?", self.plain
        )
        if match is not None:
            self.plain = markup.blank(self.plain, *match.span())
        return match and match.start()

    def _spell(self) -> None:
        """Write the other ways to say "for", "is", "implies" and "differs" as those."""
        if found := re.search(r"(?<=\S)!=(?!=)", self.plain):
            raise self.at(found.start()).refusal("this is ambiguous: write 'x! = y' or 'x != y'")
        bound = r"[a-z] ?(?:>=?|≥|\\geq?) ?-?\d{1,20}"
        condition = rf"(?:all )?(?:even |odd )?{bound}|(?:even|odd) [a-z]|[a-z] (?:even|odd)"
        for pattern, written in (
            (r"!=(?!=)", "≠"),
            (r"\$|\\q?quad\b|\\[,;:! \[\]()]|[^\S\n]", " "),
            (r"(?m)^([^\n<>=]*[<>=][^\n]*[\w)!] *)\n(?= *(?![a-z]{2,} )[\w(][^\n<>=]*[<>=])", r"\1;"),
            (r"\b(?:satisfies|satisfy|obeys)\b", "is"),
            (
                rf"(?<= )\((?:for )?({condition})\)(?=[ .]*$)",
                r"¶\1",
            ),
            (r"\b(?:starting (?:from|at|with)|from) ([a-z]) ?= ?(-?\d{1,20})(?: on(?:wards?)?\b)?", r"¶\1>=\2"),
            (
                r"\b([a-z]) ?= ?(?:(0), ?1(?:, ?2)?|(1), ?2(?:, ?3)?|(2), ?3(?:, ?4)?),? ?(?:\.\.\.|…|\\l?dots)",
                r"\1>=\2\3\4",
            ),
            (r"\b([a-z]) ?(?:\bin |∈|\\in\b) ?(?:\\mathbb ?\{N\}|[Nℕ])(?:_0)?(?![\w^*])", r"\1≥0"),
            (r"\b([a-z]) ?(?:\bin |∈|\\in\b) ?(?:\\mathbb ?\{Z\}|[Zℤ])(?![\w^*])", r"\1"),
            (rf",(?= *{bound}[ .]*$)", "¶"),
        ):
            self.plain = _spelled(self.plain, pattern, written)
        for match in list(re.finditer(r"(?<![<=])=>", self.plain)):
            sides = self.plain[: match.start()], self.plain[match.end() :]
            if all(_SIGN.search(side.replace("=>", "")) for side in sides):
                self.plain = "⇒ ".join(sides)

    def _congruence(self, match: re.Match[str]) -> str:
        location = self.at(match.start())
        node = Node("congruence", residue_classes(match, location), (Node("name", match["n"], (), location),), location)
        self.congruences[match.start()] = match.end(), node
        return match["n"] + "⎵" * (len(match[0]) - 1)

    def _items(self, start: int, stop: int) -> list[_Item]:
        """Split a span at the keywords that are in no bracket."""
        items, depth, last, roles = [], 0, start, [*_KEYWORDS, "open", "close"]
        for match in _ITEM.finditer(self.plain, start, stop):
            role = roles[int(match.lastindex or 0) - 1]
            depth += (role == "open") - (role == "close")
            limits.NESTING.check(depth)
            if role in _KEYWORDS and not depth:
                items += [*self._text(last, match.start()), _Item(role, *match.span())]
                last = match.end()
                limits.COMPARISONS.check(len(items) // 3)
        return items + self._text(last, stop)

    def _text(self, start: int, stop: int) -> list[_Item]:
        piece = self.plain[start:stop]
        first = start + len(piece) - len(piece.lstrip())
        return [_Item("text", first, first + len(piece.strip()))] if piece.strip() else []

    def _words(self, item: _Item) -> str:
        return self.plain[item.start : item.stop]

    def _without_definitions(self, items: list[_Item]) -> list[_Item]:
        """Take out ``where c = 2 and b(n) = ...``, and the commas that other keywords make needless."""
        kept: list[_Item] = []
        defining = False
        for item in items:
            head = item.role == "text" and re.match(
                r"([^\W\d]\w*) *(?:\([a-z, ]+\)|_[a-z])? *:?=(?![=>])", self._words(item)
            )
            joined = bool(kept) and kept[-1].role in ("where", *(",", "and") * defining)
            if head and joined and head[1] not in "nmk" and (head[1] not in self.known or kept[-1].role == "where"):
                self.definitions.append(self._formula(item))
                while kept and kept[-1].role in ("where", ",", "and"):
                    kept.pop()
                defining = True
                continue
            defining = defining and item.role in (",", "and")
            if kept and kept[-1].role == "," and item.role not in ("text", "not", "if", "otherwise"):
                kept.pop()
            kept.append(item)
        return kept

    def _statements(self, items: list[_Item]) -> Node:
        groups = self._split(items[:-1] if items[-1].role == ";" and items[1:] else items, ";")
        trees = [self._statement(group) for group in groups]
        if len(trees) > 1 and trees[0].kind != "for" and trees[-1].kind == "for":
            message = "this range may cover only some of the inequalities; join them by 'and', and put the range last"
            raise trees[-1].children[0].location.refusal(message, UnsupportedError)
        return _joined("and", trees)

    def _split(self, items: list[_Item], *roles: str) -> list[list[_Item]]:
        groups: list[list[_Item]] = [[]]
        for item in items:
            if item.role in roles:
                if not groups[-1] or item is items[-1]:
                    raise self._unexpected(item)
                groups.append([])
            else:
                groups[-1].append(item)
        return groups

    def _unexpected(self, item: _Item) -> Exception:
        word = "for" if item.role == "for" else limits.brief(self.text[item.start : item.stop])
        return self.at(item.start).refusal(f"{word!r} is not understood here")

    def _statement(self, items: list[_Item]) -> Node:
        self.count += 1
        limits.COMPARISONS.check(self.count)
        roles = [item.role for item in items]
        if roles[0] == "for":
            end = self._end_of_range(items, 1)
            if roles[end : end + 1] not in ([","], ["then"]) or not items[end + 1 :]:
                raise self.at(items[min(end, len(items) - 1)].start).refusal(
                    "a comma and a claim must follow the range"
                )
            return _under("for", self._range(items[:end]), self._statement(items[end + 1 :]))
        if roles[0] == "if":
            end = next((roles.index(role) for role in ("then", ",") if role in roles[:-1]), 0)
            if end < 2:
                raise self.at(items[0].start).refusal("write a condition as in 'if ... then ...'")
            condition, rest = self._disjunction(items[1:end]), items[end + 1 :]
            last = next((k for k, item in enumerate(rest) if item.role == "for"), len(rest))
            if last and rest[last:] and self._end_of_range(rest, last + 1) == len(rest):
                return _under("for", self._range(rest[last:]), self._statement(items[: end + 1 + last]))
            first, *others = self._split(rest, "otherwise")
            first = first[:-1] if others and first[-1].role == "," and first[1:] else first
            if others[1:]:
                raise self._unexpected(next(item for item in reversed(rest) if item.role == "otherwise"))
            cases = [_under("if", condition, self._statement(first))]
            return _joined("and", cases + [_under("if", _not(condition), self._statement(x)) for x in others])
        return self._cases(items)

    def _end_of_range(self, items: list[_Item], position: int) -> int:
        """Return the end of the conditions that mention no function."""
        end = position + 1
        while end + 1 < len(items) and items[end].role in ("and", ",", "where", "or"):
            words = self._words(items[end + 1])
            is_bound = "⎵" in words or re.fullmatch(r"(?:\d+ *[<≤]=? *)?[a-z] *[<>≤≥]=? *-?[\d^]+", words)
            if not is_bound:
                break
            end += 2
        return min(end, len(items))

    def _cases(self, items: list[_Item]) -> Node:
        """Read claims that may each have a condition after them. A range after the last condition covers all."""
        cases: list[Node] = []
        conditions: list[Node] = []
        while items:
            if items[0].role == "otherwise" and conditions and items[1:]:
                items = [*items[1 + (items[1].role == ",") :], items[0]]
            end = next((k for k, item in enumerate(items) if item.role in ("for", "if", "otherwise")), len(items))
            body = items[: end - (0 < end < len(items) and items[end - 1].role == ",")]
            role = items[end].role if items[end:] else ""
            stop = self._end_of_range(items, end + 1) if role == "for" else end + 1
            if role == "if":
                later = [k for k in range(end + 2, len(items)) if items[k].role in ("for", "if", "otherwise")]
                is_last = not later or (items[later[0]].role == "for" and items[later[0] - 1].role == "text")
                joints = [k for k in range(end + 2, min(later, default=0)) if items[k].role in (",", "and")]
                stop = min(later, default=len(items)) if is_last or not joints else self._end_of_range(items, end + 1)
            if not body and cases and role == "for" and stop == len(items):
                return _under("for", self._range(items), _joined("and", cases))
            if not body or (role == "otherwise" and not conditions) or (role == "if" and stop == end + 1):
                raise self._unexpected(items[min(end, len(items) - 1)])
            if not role and conditions:
                message = "this range may cover only some of the inequalities; put it last, or give each its own"
                raise conditions[-1].location.refusal(message, UnsupportedError)
            claim = self._implication(body)
            if role == "otherwise":
                claim = _under("if", _not(_joined("or", conditions)), claim)
            elif role:
                own = items[end:stop]
                conditions.append(self._range(own) if role == "for" else self._disjunction(own[1:]))
                claim = _under(role, conditions[-1], claim)
            cases.append(claim)
            items = items[stop + (len(items) > stop + 1 and items[stop].role in (",", "and")) :]
        return _joined("and", cases)

    def _range(self, items: list[_Item]) -> Node:
        """Read ``for all large even n >= 2 with ...``."""
        if len(items) < 2 or items[1].role != "text":
            raise self.at(items[0].start).refusal("a range must follow 'for', such as 'n >= 2'")
        start, stop, adjectives = items[1].start, items[1].stop, list[str]()
        while match := re.compile(_QUALIFIERS).match(self.plain, start, stop):
            start, adjectives = match.end(), [*adjectives, *filter(None, [match[1]])]
        if match := re.compile(rf"(?:is )?\b({_LARGE})$").search(self.plain, start, stop):
            stop, adjectives = match.start(), [*adjectives, match[1]]
        first = self._text(start, stop)
        variable = re.search(r"\b[a-z](?![a-z(])", self._words(first[0])) if first else None
        if variable is None:
            raise self.at(items[1].start).refusal("a range must name the index, as in 'for all n >= 2'")
        location = self.at(first[0].start + variable.start())
        name = Node("name", variable[0], (), location)
        conditions = [_adjective(word.lower(), name) for word in adjectives]
        rest = [item._replace(role="and") if item.role == "where" else item for item in items[2:]]
        if self._words(first[0]) == variable[0]:
            conditions.append(name)
            first, rest = [], rest[1:]
        return _joined("and", conditions + ([self._disjunction(first + rest)] if first or rest else []), location)

    def _implication(self, items: list[_Item]) -> Node:
        arrows = [item for item in items if item.role in ("iff", "implies")]
        if arrows[1:]:
            raise self.at(arrows[1].start).refusal("two implications in a row are ambiguous: add brackets")
        first, *others = map(self._disjunction, self._split(items, "iff", "implies"))
        if not others:
            return first
        return _joined(
            "and", [_under("if", first, others[0]), *[_under("if", others[0], first)] * (arrows[0].role == "iff")]
        )

    def _disjunction(self, items: list[_Item]) -> Node:
        groups = self._split(items, "or")
        if comma := next((item for item in items if item.role == "," and groups[1:]), None):
            raise self.at(comma.start).refusal("a comma beside 'or' is ambiguous: write 'and' or 'or'")
        return _joined("or", [_joined("and", self._conjuncts(group)) for group in groups])

    def _conjuncts(self, items: list[_Item]) -> list[Node]:
        """A property without a subject has that of the one before, as in "X is positive and increasing"."""
        trees: list[Node] = []
        for group in self._split(items, "and", ","):
            tree = self._atom(group)
            if tree.kind == "property" and not tree.children and trees and trees[-1].kind == "property":
                tree = Node("property", tree.value, trees[-1].children, tree.location)
            elif tree.kind == "property" and not tree.children and trees:
                raise tree.location.refusal("say what has this property, as in 'a(n) is increasing'")
            trees.append(tree)
        return trees

    def _atom(self, items: list[_Item]) -> Node:
        if items[0].role == "not" and items[1:]:
            return _not(self._atom(items[1:]))
        if items[0].role != "text" or items[1:]:
            raise self._unexpected(items[items[0].role == "text"])
        (item,), self.count = items, self.count + 1
        limits.COMPARISONS.check(self.count)
        words, location = self._words(item), self.at(item.start)
        if item.start in self.congruences and self.congruences[item.start][0] == item.stop:
            return self.congruences[item.start][1]
        if words[0] == "(" and _closes_last(words) and (_SIGN.search(words) or "⎵" in words or _PROPERTY.search(words)):
            return self._statements(self._items(item.start + 1, item.stop - 1))
        if "⎵" in words:
            raise self.at(item.start + words.index("⎵") - 1).refusal("a residue class must be a condition by itself")
        if match := _PROPERTY.search(words):
            subject = re.match(r"(?i)(?:(?:the|this) +)?(?:sequence\b|it\b)?", words)
            own = self._text(item.start + (subject.end() if subject else 0), item.start + match.start())
            return Node(
                "property", words[match.end() :], tuple(map(self._formula, own)), self.at(item.start + match.end())
            )
        if not _SIGN.search(words) and re.fullmatch(r"[\w\s'’.-]*[^\W\d_]{4}[\w\s'’.-]*", words):
            return Node("property", words, (), location)
        tree = self._formula(item)
        if tree.kind != "relation":
            raise location.refusal("a claim must be an inequality or an equality, with <, <=, >, >=, = or !=")
        return tree

    def _formula(self, item: _Item) -> Node:
        return parse_formula(self.text, self.plain, (item.start, item.stop), self.known)


def _closes_last(words: str) -> bool:
    depth = 0
    for position, character in enumerate(words):
        depth += (character in "([{") - (character in ")]}")
        if not depth:
            return position == len(words) - 1
    return False


def _adjective(word: str, name: Node) -> Node:
    if word in ("even", "odd"):
        return Node("congruence", (2, (int(word == "odd"),)), (name,), name.location)
    if word.endswith("tive"):
        return Node("relation", (">=",), (name, Node("number", QQ(word == "positive"))), name.location)
    return Node("large", location=name.location)


def _joined(kind: str, trees: list[Node], location: Location | None = None) -> Node:
    parts = tuple(part for tree in trees for part in (tree.children if tree.kind == kind else (tree,)))
    return parts[0] if len(parts) == 1 else Node(kind, None, parts, location or parts[0].location)


def _under(kind: str, condition: Node, claim: Node) -> Node:
    return Node(kind, None, (condition, claim), claim.location)


def _not(tree: Node) -> Node:
    return Node("not", None, (tree,), tree.location)
