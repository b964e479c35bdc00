"""The words and punctuation between formulas. Each belongs to a phrase with a known role, or is refused."""

from __future__ import annotations

import re
from collections.abc import Iterable, Sequence

from .trees import Connective, Location, Token

_GIVEN = "with|where|given|subject to|starting with|starting from|from"
# The first pattern that matches is taken.
_PHRASES = {
    "holds": "is the recurrence|(?:is )?valid|holds|is given(?= for)",
    "initial": f"(?:(?:{_GIVEN}|for|if|when) )?(?:the )?"
    "(?:(?:initial|starting) (?:conditions?|values?|terms)|initial)(?: is)?"
    f"|(?:(?:{_GIVEN}) )?(?:the )?(?:values?|terms)(?: is)?",
    "recurrence": f"(?:(?:{_GIVEN}) )?(?:the )?recurrence(?: is)?",
    "from": "starting(?: from| at| with)?|from",
    "for all": "(?:(?:for|at) )?(?:all|any|every|each)(?: the)?(?: integers?)?(?: values?| terms)?"
    "|for(?: the)?(?: integers?(?: values?)?| values?| terms)",
    "if": "(?:(?:for|if|when|whenever|with|where|given|at|subject to)(?: the)?(?: conditions?(?: is)?| integers?)?"
    "|(?:the )?conditions?)",
    "then": "then|we have",
    "let": "let|define|set|put",
    "otherwise": "otherwise|elsewhere|else",
    "thereafter": "thereafter",
    "integer": "in Z|(?:is )?integers?",
    "natural": "in N",
    "to": "to",
    "dots": r"\.\.\.?",
    "and": "and",
    ",": ",",
    ":": ":",
    ";": ";| ",
    ".": r"\.",
    "(": r"[(\[{]",
    ")": r"[)\]}]",
}
_PHRASE = re.compile("|".join(f"((?:{pattern}) )" for pattern in _PHRASES.values()))
WORDS = frozenset(re.findall("[a-z]{2,}", " ".join(_PHRASES.values()))) - {"in"} | {
    "integer",
    "value",
    "condition",
}

# Roles that say something of the formula after them.
INTRODUCING = frozenset(("initial", "recurrence", "from", "for all", "if", "then", "let"))
# Roles that only a statement with a range can have.
RANGING = ("for all", "otherwise", "thereafter", "integer", "natural", "to", "dots")
_DISTANCES = {",": 1, "and": 2, ";": 3, ".": 4}


def read_connectives(text: str, tokens: Sequence[Token], final: bool) -> tuple[Connective, ...]:
    """Group a run of words and punctuation into phrases. ``final`` says that no formula follows."""
    words, starts, length = "".join(token.text + " " for token in tokens), {}, 0
    for token in tokens:
        starts[length] = token.start
        length += len(token.text) + 1
    phrases: list[Connective] = []
    position, waiting = 0, None
    while position < len(words):
        match, location = _PHRASE.match(words, position), Location(text, starts.get(position, tokens[0].start))
        if match is None or match.lastindex is None:
            raise location.refusal(f"the word {words[position:].split()[0]!r} is not understood here")
        phrase = Connective(list(_PHRASES)[match.lastindex - 1], match[0][:-1], location)
        if waiting and phrase.role in (".", ")"):
            break
        waiting = phrase if phrase.role in INTRODUCING else waiting
        phrases.append(phrase)
        position = match.end()
    if waiting and (final or position < len(words)):
        raise waiting.location.refusal(f"a formula must follow {waiting.text!r}")
    if not final and all(phrase.role == "holds" for phrase in phrases):
        refuse(phrases, "holds", why="must be followed by a range, such as 'for n >= 2'")
    return tuple(phrases)


def find(connectives: Iterable[Connective], *roles: str) -> Connective | None:
    """
    Return the first connective with one of these roles.

    EXAMPLES::

        sage: from sage_dfasy.syntax.connectives import find
        sage: from sage_dfasy.syntax.grammar import parse
        sage: find(parse("a(n) = 0, whenever n > 2", frozenset()).clauses[1].before, "if", "for all").text
        'whenever'
    """
    return next((connective for connective in connectives if connective.role in roles), None)


def distance(connectives: Iterable[Connective]) -> int:
    """
    Return how strongly the punctuation separates: 0 for none, up to 4 for a full stop.

    EXAMPLES::

        sage: from sage_dfasy.syntax.connectives import distance
        sage: from sage_dfasy.syntax.grammar import parse
        sage: [distance(clause.after) for clause in parse("x = 1, y = 2; z = 3", frozenset()).clauses]
        [1, 3, 0]
    """
    return max((_DISTANCES.get(connective.role, 0) for connective in connectives), default=0)


def refuse(connectives: Iterable[Connective], *roles: str, why: str = "is not understood here") -> None:
    """
    Refuse the first connective with one of these roles.

    EXAMPLES::

        sage: from sage_dfasy.syntax.connectives import refuse
        sage: from sage_dfasy.syntax.grammar import parse
        sage: refuse(parse("x = 1 otherwise", frozenset()).clauses[0].after, "otherwise")
        Traceback (most recent call last):
        ...
        sage_dfasy.errors.InputError: 'otherwise' is not understood here (column 7)...
    """
    if found := find(connectives, *roles):
        raise found.location.refusal(f"{found.text!r} {why}")
