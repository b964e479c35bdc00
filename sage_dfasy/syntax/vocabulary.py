"""
What the words of a label or a remark can do to a statement.

Only :func:`is_harmless` lets words pass in silence. The other lists decide between a warning and a refusal.
"""

from __future__ import annotations

import re
from functools import cache

DATE = r"(?:Jan|Feb|Mar|Apr|May|Jun|Jul|Aug|Sep|Oct|Nov|Dec)[a-z]{0,6}\.? +\d{1,2},? +\d{4}"
GREEK = (
    "alpha|beta|[gG]amma|[dD]elta|epsilon|zeta|eta|theta|kappa|lambda|mu|nu|xi|pi|rho|sigma|tau|phi|varphi|chi|psi"
    "|omega"
)

_STATEMENTS = (
    "recurrences?|recursion|relation|equation|eq|formula|form|ode|conjecture|theorem|thm|lemma|proposition|corollary"
    "|claim|inequality|identity|definition|problem|exercise|example"
)
_ORDINALS = r"first|second|third|fourth|fifth|sixth|\d+(?:st|nd|rd|th)"
# Phrases whose numbers and names count or cite, and do not compute.
_DESCRIPTIONS = (
    rf"{DATE}|A\d{{6}}|(?:{_ORDINALS})[- ](?:order|kind|{_STATEMENTS})|(?:two|three|four|five|six|\d+)[- ]term"
    rf"|(?:{_STATEMENTS}|order|degree)\.? \(?\d+(?:\.\d+)*[a-z]?|[dpc]-?(?:finite|recursive)|(?:o\.)?g\.f"
    r"|\w\(\w\)(?= +(?:satisfies|obeys|is)\b)|for (?:all|every|each) (?:integers?|terms?|ind(?:ex|ices)|values?)"
)
_CITATIONS = (
    r"(?:pp?|pages?|vol|no|ch|chapter|section|table)\.? ?\d+(?:[-.]\d+)*|(?:1[5-9]|20)\d\d"
    r"|(?:checked|verified|tested) (?:up to|to|for) \d+(?: terms)?"
)
# Names of inequalities, whose adjectives would compute anywhere else.
_NAMES = (
    r"strict(?:ly)? [\w-]+(?= *:)|(?:ratio|quotient|product|sum|root|power|factorial|mean|initial|last|next|other)"
    r" (?:bounds?|inequality|estimate|test|monotonicity|log-con\w+)(?= *:)"
)
_HARMLESS = (
    f"{_STATEMENTS}|recursive(?:ly)?|holonomic|linear|(?:in)?homogeneous|polynomial|coefficients|differential|algebraic"
    "|functional|ordinary|generating|function|sequence|conjectur(?:ed|al|ally)|empirical(?:ly)?|apparently|alternative"
    "|alternatively|another|equivalent(?:ly)?|hence|thus|therefore|moreover|also|satisf(?:y|ies|ying)|obeys|defined"
    "|given|following|let|prove|show|we|have|that|the|this|it|an?|is|be|to|by|of|with"
)
# What makes a bracket after a formula a comment on it, rather than a part of it.
_COMMENTING = (
    rf"{_STATEMENTS}|{_CITATIONS}|A\d{{6}}|see|cf|proofs?|prove[dn]?|easy|shown|references?|links?|paper|book|thesis|due"
    "|follows|derived|found|obtained|guess(?:ed|ing)?|checked|verified|computed|known|classical|standard|usual|induction"
    "|numbers|sequence|conjectur(?:ed|al|ally)|empirical(?:ly)?|recursive|holonomic|finite|algorithm|method|comments?"
    "|corrected|simplified|version|above|below|function|bound|trivial(?:ly)?|obvious(?:ly)?|(?-i:[A-Z][a-z]{2}\\w*)"
)
_NUMBERS = "zero|one|two|three|four|five|six|seven|eight|nine|ten|hundred"
_PREPOSITIONS = "from|for|to|at|by|than|above|below|beyond|past|over|under|before|index"
# These may change the meaning wherever they stand.
_QUALIFYING = (
    "even|odd|primes?|mod|modulo|offset|except|unless|only|not|multiples?|divisible|large|positive|negative|bisection"
    "|shifted|divided|times|signed|unsigned|absolute|false|wrong|incorrect|greater|less|after|least|differences?|sums"
    "|numerators?|denominators?|inverse|transform|multipl(?:y|ied)|divide|subtract|add|fails?|plus|minus|squared|cubed"
    "|doubled|halved|negated?|rounded|reversed|eventual(?:ly)?|ultimately|asymptotically|approx(?:imate(?:ly)?)?|roughly"
    "|sometimes|never|infinitely|sufficiently|until|provided|assuming|excluding|instead|otherwise|replace[ds]?|\\w+n['’]t"
    r"|(?:exponential|logarithmic|dirichlet)(?= g)|[eld]\.g\.f|[el]gf"
    r"|(?:in|de)crement\w*|backwards?|cannot|impossible|refuted|disproved|every (?:other|second|third)"
    r"|long (?:run|term)|(?:at|near|towards?) infinity|in the (?:end|limit)|some (?:point|index|stage)"
    rf"|(?:{_PREPOSITIONS}) +\d{{1,3}}|(?:{_PREPOSITIONS}|is|are) +(?:{_NUMBERS})(?=\W*$| on)"
    rf"|(?:{_PREPOSITIONS}) +the +(?:{_ORDINALS}) +(?:term|index|value)"
    r"|^\W*(?:and|or|but|however|then|if|when|take|start|halve|drop|skip|omit)(?= )"
    r"|^\W*(?:double|square|shift|round) +(?:it|them|the|this|each|every|all|up|down)"
)
# These do in the sentence of the statement, but are common in a description of what a sequence counts.
_COMPUTING = (
    f"{_NUMBERS}|doubling|halving|squaring|half|twice|thrice|double|triple|squares?|cubes?|roots?"
    "|powers?|reciprocals?|logarithms?|factorials?|floor|ceiling|signs?|opposite|converse|negation|contrary|alternating"
    "|normali[sz]ed|scaled|weighted|ratios?|quotients?|products?|sum|partial|average|mean|limit|tail|asymptotics?|or|nor"
    "|no|none|neither|but|if|iff|when(?:ever)?|while|where|without|some|many|most|few|almost|often|seldom|nowhere|once"
    "|exists?|enough|small|big|late|later|early|first|last|initial|next|previous|other|more|up|down|beyond|till|before"
    "|onwards?|start(?:ing)?|assume|suppose|hypothesis|disprove|refute|counterexample|untrue|strict|equality|perhaps"
    r"|(?!(?:conjectur|empiric|experiment|numeric|origin|trivi|addition|actu|classic)ally|(?:appar|equival|consequ|evid"
    r"|independ)ently|(?:alternat|recurs|induct)ively|(?:explici|direc)tly|obviously|(?:clea|simila)rly|namely|likely)"
    r"\w+(?:al|[etsrhdgnw])ly|(?:from|for|at|on) +(?:the +)?\w+ +(?:on|terms?|values?|ind(?:ex|ices))"
)
_PROPERTIES = (
    r"(?:non-?)?(?:in|de)creas\w+|nonnegative|nonpositive|nonzero|convex|concave|monoton(?:e|ic)|(?:un)?bounded|unimodal"
    "|integral|integers?|constant|larger|smaller|bigger|exceeds?|equals?|same|conversely"
    "|fall(?:s|ing)|ris(?:es|ing)|grow(?:s|ing)|shrink(?:s|ing)|alternates|oscillat(?:es|ing)|vanish(?:es|ing)"
)
# Before a claim, these ask for one index, or for a range, and not for all indices.
_QUANTIFYING = (
    r"there (?:is|are)|such that|find|solve|determine|which|somewhere|an? (?:index|term|integer|value)"
    r"|^\W*(?:from|at|on|past|towards?|near|within|outside|between|among)"
)


@cache
def _words(alternatives: str) -> re.Pattern[str]:
    return re.compile(rf"(?<!\w)(?:{alternatives})(?!\w)", re.I)


def _without(alternatives: str, words: str) -> str:
    return _words(alternatives).sub(lambda match: " " * len(match[0]), words)


def is_harmless(words: str) -> bool:
    """Tell whether the words only say what kind of statement follows, as in "D-finite with recurrence"."""
    return not re.search(r"\w", _without(_HARMLESS, _without(_DESCRIPTIONS, words)))


def is_comment(words: str) -> bool:
    """Tell whether the words cite a source, or speak of the statement."""
    return _words(_COMMENTING).search(words) is not None


def is_plural_noun(words: str) -> bool:
    """Tell whether the words name what is counted, as in "binary trees"."""
    opening = f"{_PREPOSITIONS}|in|on|of|as|per|with|using|it|this|that"
    return re.fullmatch(rf"\W(?!(?:{opening}) )(?:[a-z'-]+ ){{1,5}}[a-z]{{2,}}[^su\W]s\W", words) is not None


def formula_part(words: str) -> re.Match[str] | None:
    """Find a number or a term that is no part of a description or a citation."""
    return re.search(r"\w\(\w\)|(?<!\w)\d+", _without(_CITATIONS, _without(_DESCRIPTIONS, words)))


def quantifier(words: str) -> re.Match[str] | None:
    """Find a word by which the label of a claim speaks of some indices only."""
    return _words(_QUANTIFYING).search(words)


def qualifier(words: str, computing: bool = False, properties: bool = False) -> re.Match[str] | None:
    """
    Find a word that may change the meaning. The flags add words that do so in some places only.

    EXAMPLES::

        sage: from sage_dfasy.syntax.vocabulary import qualifier
        sage: qualifier("for the odd terms")[0]
        'odd'
    """
    lists = [_QUALIFYING, *[_COMPUTING] * computing, *[_PROPERTIES] * properties]
    if found := _words(r"[eld]\.g\.f").search(words):
        return found
    return _words("|".join(lists)).search(_without(f"{_CITATIONS}|{_NAMES}", _without(_DESCRIPTIONS, words)))
