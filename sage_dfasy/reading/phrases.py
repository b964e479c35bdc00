"""The inequalities that the literature means by "log-convex", "log-balanced", "Turán" and the like."""

from __future__ import annotations

import math
import re
import unicodedata
from typing import NamedTuple

from .. import limits

# Each is about a(n).
NAMED = {
    "positive": "a(n) > 0",
    "negative": "a(n) < 0",
    "nonnegative": "a(n) >= 0",
    "nonpositive": "a(n) <= 0",
    "increasing": "a(n+1) >= a(n)",
    "decreasing": "a(n+1) <= a(n)",
    "nondecreasing": "a(n+1) >= a(n)",
    "nonincreasing": "a(n+1) <= a(n)",
    "convex": "a(n-1) + a(n+1) >= 2*a(n)",
    "concave": "a(n-1) + a(n+1) <= 2*a(n)",
    "log-convex": "a(n-1)*a(n+1) >= a(n)^2",
    "log-concave": "a(n)^2 >= a(n-1)*a(n+1)",
}
_FURTHER = {
    "nonzero": "a(n) ≠ 0",
    "constant": "a(n+1) = a(n)",
    "alternating": "a(n)*a(n+1) < 0",
    "ratio log-concave": "a(n)^3*a(n-2) >= a(n-1)^3*a(n+1)",
    "ratio log-convex": "a(n)^3*a(n-2) <= a(n-1)^3*a(n+1)",
    "log-balanced": "a(n)^2 <= a(n-1)*a(n+1) <= (1 + 1/n)*a(n)^2",
    "Turan": NAMED["log-concave"],
    "reverse Turan": NAMED["log-convex"],
    "higher-order Turan": ("4*(a(n)^2 - a(n-1)*a(n+1))*(a(n+1)^2 - a(n)*a(n+2)) >= (a(n)*a(n+1) - a(n-1)*a(n+2))^2"),
    "double Turan": "(a(n)^2 - a(n-1)*a(n+1))^2 >= (a(n-1)^2 - a(n-2)*a(n))*(a(n+1)^2 - a(n)*a(n+2))",
}
_OPERATORS = {"convex": "{0}(n-1)*{0}(n+1) - {0}(n)^2", "concave": "{0}(n)^2 - {0}(n-1)*{0}(n+1)"}
_ORDINALS = {"first": "1", "second": "2", "third": "3", "fourth": "4", "fifth": "5"}
_IDLE = r"\b(?:the|an?|inequalit(?:y|ies)|property|monotonically|monotone)\b|(?<=alternating) in sign\b|['’]s\b"
LISTED = ", ".join([*NAMED, *_FURTHER, "2-log-convex", "2-log-concave", "Laguerre of order 2"])


class Phrase(NamedTuple):
    """The ``relations`` that ``name`` stands for, in ``a`` and in ``L1``, ``L2``, ..., whose ``formulas`` are given."""

    name: str
    relations: list[str]
    formulas: list[str]


def _laguerre(order: int) -> str:
    limits.LAGUERRE.check(order)
    summands = [f"{math.comb(2 * order, order) // 2}*a(n+{order})^2"]
    for k in reversed(range(order)):
        summands.append(f"{'+-'[(order - k) % 2]} {math.comb(2 * order, k)}*a(n+{k})*a(n+{2 * order - k})")
    return " ".join(summands) + " >= 0"


def read_phrase(text: str) -> Phrase | None:
    """
    Return what a phrase stands for, if it is known.

    EXAMPLES::

        sage: from sage_dfasy.reading.phrases import read_phrase
        sage: read_phrase("strictly 2-log-concave").relations
        ['L1(n) > 0', 'L2(n) > 0']
    """
    words = unicodedata.normalize("NFKD", text.lower()).replace("\u0301", "").replace("logarithmically", "log")
    words = re.sub("|".join(_ORDINALS), lambda match: _ORDINALS[match[0]], re.sub(_IDLE, "", words))
    letters = (
        re.sub(r"(?<!\d)[\s_.-]|[\s_.-](?![\s_.-]*\d)", "", words)
        .replace("convexity", "convex")
        .replace("concavity", "concave")
    )
    strength = re.match("strictly|strict|weakly|", letters)
    assert strength is not None
    phrase = _phrase(
        re.sub("^(?:higher|3(?:rd)?order)turan$|^turanoforder3$", "higherorderturan", letters[strength.end() :])
    )
    if phrase is None or not strength[0]:
        return phrase
    if strength[0] != "weakly" and phrase.name in ("positive", "negative", "alternating"):
        return phrase
    if not re.search("[<>]=", phrase.relations[0]) or (strength[0] != "weakly" and phrase.name[:3] == "non"):
        return None
    if strength[0] == "weakly":
        return phrase
    return Phrase(f"strictly {phrase.name}", [one.replace("=", "") for one in phrase.relations], phrase.formulas)


def _phrase(letters: str) -> Phrase | None:
    for name, relation in (NAMED | _FURTHER).items():
        if re.sub("[ -]", "", name.lower()) == letters:
            return Phrase(name, [relation], [])
    if match := re.fullmatch("([1-9][0-9]{0,8})(?:fold)?log(convex|concave)", letters):
        limits.ITERATIONS.check(count := int(match[1]))
        names = ["a", *(f"L{k + 1}" for k in range(count))]
        formulas = [_OPERATORS[match[2]].format(name) for name in names[:-1]]
        return Phrase(f"{count}-log-{match[2]}", [f"{name}(n) >= 0" for name in names[1:]], formulas)
    if match := re.fullmatch(
        "laguerre(?:(?:of)?order)?([1-9][0-9]{0,8})?|([1-9][0-9]{0,8})(?:st|nd|rd|th)?orderlaguerre", letters
    ):
        order = int(match[1] or match[2] or 1)
        return Phrase(f"Laguerre of order {order}", [_laguerre(order)], [])
    return None
