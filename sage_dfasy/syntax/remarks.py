"""
Signatures, labels and remarks around a statement.

They are overwritten with spaces, so that positions in the text stay true. What is known to be harmless goes in
silence, what may change the meaning is refused, and the rest is quoted in a warning.
"""

from __future__ import annotations

import re

from .. import limits
from ..errors import UnsupportedError
from . import commands, vocabulary
from .markup import blank, spaces
from .trees import Location
from .vocabulary import DATE

_REACH = 400  # characters in which a label or a remark is sought
_LABEL_ENDS = (
    "recurrences?|recursion|recursive(?:ly)?|relation|equation|formula|form|conjectur(?:e|ed|al|ally)|empirical(?:ly)?"
    "|[dp]-?finite|p-recursive|holonomic|satisf(?:y|ies|ying)|apparently|have|that|by|let|also|alternatively|ode"
    "|hence|thus|therefore|equivalently|moreover"
)
_WORD = r"(?:[^\W\d_]{2,}(?:['’]s)?\b(?![(\[_'])|[^\W\d_]\.|[aA]\b(?= +[^\W\d_]{2})|A\d{6}\b|\w\(\w\)(?= +[^\W\d_]{3}))"
_ASIDE = (
    r"\((?=[^()]{0,80}(?:[^\W\d_]{4}|A\d{6}))"
    r"(?:[^\W\d_]{2,}\b|['’]s\b|[A-Z][.-]|[a-z]\.|a\b|A?\d+\b|[ ,.'_]|(?<=[^\W\d_])-(?=[^\W\d_])){1,60}\)"
)
_PHRASE = rf"(?:{_WORD}|{_ASIDE}|[DPCdp]-(?=[^\W\d_])|(?<=\w)-(?=[^\W\d_]{{3}})|\d+(?:st|nd|rd|th)?\b|[\s,.]){{1,120}}"
_CITATION = r"\[(?:[Ss]ee |[Ff]rom )?[A-Z][^\W\d_]{2}[\w ,.'&]{0,80}\]"
_SENTENCE = (
    r"(?:(?:(?<=\.\s)|(?<=\.\s\s)|(?<=\n))[A-Z][a-z]+|(?<=[,;.] )(?:see|cf)\b)"
    r"(?:[\s,.:;()'’-]{1,4}(?:[^\W\d_]{2,}|[aA-Z]|(?<=['’])s|[a-z](?=\.\s?\w)|(?<=\.)[a-z]|A\d{6}|\d+)\b){1,60}\)?$"
)
# The comments of Mathematica and Maple, and a further command that lists terms.
_COMMENT = r"(?s)\(\*(?:(?!\(\*).){0,1000}?\*\)|(?<!\S)# [^\n]{0,1000}"
_LISTING = r"(?<=\)[;:])\s*(?:map|seq|print)\([^\n#]{0,1000}"

_PERSON = r"(?:_[A-Z][^_\n=]{1,60}_|[A-Z][^\W\d_]{0,20}\.?(?:[ -][^\W\d_]{1,20}\.?){1,5}(?: \([^\s=]{1,60}\))?)"
_SIGNATURES = (
    rf"^(?:%[A-Z] +A\d{{6}}\b)? *From +{_PERSON}, +{DATE} *:?",
    rf"[\[(]\*? ?(?:[Ff]rom |[Cc]orrected |[Aa]dded |[Ee]dited |[Ss]implified )?(?:by )?{_PERSON}, +{DATE} ?\*?[\])]",
    rf"(?:[-–—]{{1,2}}|#) *{_PERSON}(?:(?:,| and) {_PERSON}){{0,3}},? +{DATE}"
    rf"(?:[,;] +[a-z]+ +(?:by +{_PERSON}, +)?{DATE})*",
    r"[-–—] *_[A-Z][^_\n=]{1,60}_",
    r"(?<=\.) +[-–—] +[A-Z][^\W\d_]{0,20}\.?(?:[ -][A-Z][^\W\d_]{0,20}\.?){1,4}\s*$",
    r"\((?:Start|End)\)|^%[A-Z] +A\d{6}\b",
)
_SIGNING = frozenset(
    ("from", "by", "and", "corrected", "added", "edited", "simplified", "updated", "revised")
    + ("van", "von", "de", "der", "den", "del", "della", "di", "da", "dos", "du", "la", "le", "ten", "ter", "al", "el")
)


class Remarks:
    """Takes the prose off a text. ``claim`` is for inequalities, which more words can change."""

    def __init__(self, original: str, claim: bool) -> None:
        self._original, self._claim = original, claim
        self.left_out: list[str] = []

    def strip(self, text: str) -> str:
        # The patterns take longer to compile than a plain formula takes to read.
        if not re.search(r"[^\W\d_]{3}|[:#]|A\d{6}|\(\*", text):
            return text
        return self._strip_ending(self._strip_labels(self.strip_signatures(text)))

    def strip_signatures(self, text: str, listings: bool = True) -> str:
        for pattern in _SIGNATURES:
            text = re.sub(pattern, self._signature, text, flags=re.M)
        return re.sub(f"{_COMMENT}|{_LISTING}" if listings else _COMMENT, self._comment, text)

    def _quote(self, words: str) -> None:
        self.left_out.append(" ".join(words.split()))
        limits.REMARKS.check(len(self.left_out))

    def _refuse(self, found: re.Match[str] | None, start: int) -> None:
        if found is not None:
            advice = "state one inequality and its range" if self._claim else "state one equation and its range"
            message = (
                f"{limits.brief(found[0].strip(' ([.'))!r} may change the meaning, and is not understood; {advice}"
            )
            raise Location(self._original, start + found.start()).refusal(message, UnsupportedError)

    def _signature(self, match: re.Match[str]) -> str:
        plain = re.sub(r"_[^_]*_|(?<=\w )\(\S*\)", spaces, match[0])  # without marked names and mail addresses
        if not _SIGNING.issuperset(re.findall(r"\b[a-z]\w*", plain)) or not re.search(r"\d|_|\(", match[0]):
            self._refuse(vocabulary.qualifier(plain), match.start())
        if not _SIGNING.issuperset(re.findall(r"\b[a-z]\w*", plain)):
            self._quote(match[0])
        return spaces(match)

    def _comment(self, match: re.Match[str]) -> str:
        if match[0].startswith(("#", "(*")) and not commands.is_command(self._original):  # which would ignore it too
            self._refuse(re.search(r"\S*\s?[=<>≤≥]", match[0]), match.start())
            self._refuse(vocabulary.qualifier(match[0][2:], properties=self._claim), match.start() + 2)
        self._quote(match[0])
        return spaces(match)

    def _strip_labels(self, text: str) -> str:
        end = len(text) - len(text.lstrip())
        for _ in range(4):
            head = text[end : end + _REACH]
            if re.match(r"(?i)\W*(?:the |with )*initial (?:values?|conditions?|terms) *:", head):
                break  # this is a part of the statement
            if match := re.match(rf"{_PHRASE}:(?!=)", head):
                end += match.end()
            elif match := re.match(rf"(?:{_PHRASE})?\b(?i:{_LABEL_ENDS})\b(?![\[_']|(?<!recurrence)\()", head):
                # With no colon to end the label, a number in it could belong to the formula.
                self._refuse(vocabulary.formula_part(re.sub(_ASIDE, spaces, match[0])), end)
                end += match.end()
            else:
                break
        if match := re.match(rf" *{_ASIDE}(?= *:(?!=))", text[end : end + _REACH]):
            end += match.end()
        return self.strip_label(text, end)

    def strip_label(self, text: str, end: int) -> str:
        """Take off the words before ``end``."""
        start = len(text) - len(text.lstrip())
        label = text[start:end]
        if not vocabulary.is_harmless(label):
            self._refuse(vocabulary.qualifier(label, computing=self._claim), start)
            self._refuse(vocabulary.quantifier(label) if self._claim else None, start)
            for aside in re.finditer(_ASIDE, label):
                self._refuse(vocabulary.qualifier(aside[0], computing=True), start + aside.start())
            self._quote(label)
        return blank(text, start, end)

    def _strip_ending(self, text: str) -> str:
        for _ in range(4):
            end = len(text.rstrip(". \t\r\n"))
            match = re.compile(_SENTENCE).search(text, max(end - _REACH, 0), end)
            if match and match[0].count("(") == match[0].count(")"):
                self._refuse(vocabulary.qualifier(match[0], properties=self._claim), match.start())
                self._refuse(vocabulary.formula_part(re.sub(r"\b\d{4}\b", spaces, match[0])), match.start())
                self._quote(match[0])
            elif match := re.compile(rf"(?<=\s)(?:{_ASIDE}|{_CITATION})$").search(text, max(end - _REACH, 0), end):
                if not self._is_aside(text, match):
                    break
                if not vocabulary.is_harmless(match[0]):
                    self._quote(match[0])
            else:
                break
            text = blank(text, *match.span())
        return text

    def _is_aside(self, text: str, bracket: re.Match[str]) -> bool:
        """Tell a comment from a factor. Other words stay in the formula, which refuses them."""
        words = re.findall(r"[^\W\d_]+", bracket[0])
        if all(word == "GoldenRatio" or re.search(rf"\b{word} *:?=", text) for word in words):
            return False
        self._refuse(vocabulary.qualifier(bracket[0], computing=True, properties=self._claim), bracket.start())
        named = not self._claim and vocabulary.is_plural_noun(bracket[0])
        return named or vocabulary.is_harmless(bracket[0]) or vocabulary.is_comment(bracket[0])
