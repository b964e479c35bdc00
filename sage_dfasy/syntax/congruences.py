"""Conditions on the residue of the index, such as ``n is even``, are written as ``n mod 2 = 0``."""

from __future__ import annotations

import re

from .binders import written
from .trees import Node, Token

_MARK = "Ɛ"  # a letter that keeps the place of a word, so that positions in the text stay
_AFTER = r"\b(?P<n>[a-z]) +(?:is +)?(?:an +)?(?P<word>even|odd)(?: +integer)?\b"
_BEFORE = r"\b(?P<word>even|odd) +(?:integers? +)?(?P<n>[a-z])\b(?![(\[_])"
_MODULO = (
    r"\b([a-z]) *(?:==?|≡|\\equiv) *(\d{1,2}) *(?:\( *mod +(\d{1,2}) *\)|mod +(\d{1,2})\b|\\pmod *\{?(\d{1,2})\}?)"
)
_OPENING = r"(?i:\b(?:if|for|when|all|and|every)\b[ (]*|[,&] *)$"
_BRACKETED = r"(?<=[\w)}\]!] )\(([a-z]) +(?:is +)?(even|odd)\)(?= *(?:[,;.]|$))"


def spell_congruences(text: str) -> str:
    """Write the conditions that follow "if", "for" and the like without words, and keep the length of the text."""

    def parity(match: re.Match[str]) -> str:
        condition = f"{match['n']}%2={int(match['word'] == 'odd')}"
        is_bounded = re.match(r" *(?:[<>≤≥]|\\[lg]e)", match.string[match.end() : match.end() + 20])
        return spelled(match, f"{match['n']}{_MARK}{condition[-1]}" if is_bounded else condition)

    def spelled(match: re.Match[str], condition: str) -> str:
        before = match.string[max(match.start() - 60, 0) : match.start()]
        is_condition = re.search(_OPENING, before) and not re.search(r"(?i)(?:sum|prod\w*)_?\{[^}]*$", before)
        return condition.ljust(len(match[0])) if is_condition else match[0]

    text = re.sub(_BRACKETED, lambda m: f"{_MARK}{m[1]}{int(m[2] == 'odd')}".ljust(len(m[0])), text)
    text = re.sub(_BEFORE, parity, re.sub(_AFTER, parity, text))
    return re.sub(_MODULO, lambda m: spelled(m, f"{m[1]}%{m[3] or m[4] or m[5]}={m[2]}"), text)


def is_congruence(tree: Node) -> bool:
    """
    Tell whether a clause is like ``n mod 2 = 0``.

    EXAMPLES::

        sage: from sage_dfasy.syntax.congruences import is_congruence
        sage: from sage_dfasy.syntax.grammar import parse
        sage: [is_congruence(clause.tree) for clause in parse("x = 1 if n mod 2 = 0", frozenset()).clauses]
        [False, True]
    """
    if tree.kind != "relation" or tree.value not in (("=",), ("!=",)):
        return False
    left = tree.children[0]
    return left.value in ("mod", "Mod") and len(left.children) == 2 and left.children[0].kind == "name"


def expand_congruences(tokens: list[Token]) -> list[Token]:
    """Write out ``even n > 2`` and ``(n odd)``, for which ``spell_congruences`` had no room."""
    result = []
    for token in tokens:
        if token.kind == "NAME" and token.text[1:-1] == _MARK:
            index, residue = ("NAME", token.text[0]), ("NUMBER", token.text[-1])
            pieces: tuple[tuple[str, str], ...]
            pieces = index, ("MOD", "mod"), ("NUMBER", "2"), ("RELATION", "="), residue, ("BREAK", "and"), index
            result += written(token, *pieces)
        elif token.kind == "NAME" and token.text[:-2] == _MARK:
            pieces = ("NAME", token.text[1]), ("MOD", "mod"), ("NUMBER", "2"), ("RELATION", "=")
            result += written(token, ("BREAK", "if"), *pieces, ("NUMBER", token.text[2]))
        else:
            result.append(token)
    return result
