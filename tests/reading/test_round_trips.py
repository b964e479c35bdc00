"""Random statements are printed, read back and compared with direct evaluation, also with a stray word in them."""

import re
import warnings
from fractions import Fraction
from functools import reduce
from math import comb
from random import Random

import pytest

from sage_dfasy import DFAsyError, PRecursiveSequence, catalog
from sage_dfasy.reading.claims import read_claim
from tests.notations import NOTATIONS, SIGNS, abbreviations, coefficient, forcing, polynomial, value

COUNT = 12
CATALAN = catalog.catalan()._exact
# Each of these would change or spoil a statement, or does nothing to it. None is a factor.
WORDS = """
    plus minus twice squared not never or but unless except eventually sometimes roughly large odd some if then when
    for with where and is the all any to from at otherwise thereafter initial values given holds also that by have
    blorp Blorp banana Smith Recurrence ( ) [ ] { } (plus_one) (and_decreasing) [times_two] (or_less) (see_Smith)
    (quite_blorped) Eventually: Hanoi: (n_odd) (mod_5) (if_positive) ...
"""
INSERTIONS = [words.replace("_", " ") for words in WORDS.split()]
CHANGING = r"\W*(plus|minus|squared|not|never|or|unless|[Ee]ventually|times|mod|n odd|and decreasing|if positive)\b"


def _where(notation, definitions):
    if not definitions:
        return ""
    head = notation.call.format(notation.index)
    return f", where {head} = {notation.text(definitions['p'])}, c = {notation.text(definitions['c'])}"


def _factors(random, count):
    definitions, leaf = abbreviations(random) if random.random() < 0.4 else ({}, None)
    factors = [coefficient(random) for _ in range(count)]
    return definitions, [("*", leaf, factors[0]), *factors[1:]] if leaf else factors


def recurrence(random, notation):
    """Return a text, a function that reads such a text, and what that must give."""
    order = random.randint(1, 3)
    definitions, factors = _factors(random, order)
    summands = [("*", factor, ("term", -k - 1)) for k, factor in enumerate(factors)]
    summands[-1] = ("*", ("+", ("square", factors[-1]), ("number", 1)), ("term", -order))  # keeps the order
    summands += [forcing(random)] * random.randint(0, 1)
    random.shuffle(summands)
    right = reduce(lambda x, y: (random.choice("+-"), x, y), summands)
    if definitions and "'p'" not in repr(right):
        definitions = {}
    sentence = random.choice(notation.sentences)
    start = order + (random.randint(0, 2) if "{range}" in sentence else 0)
    terms = [Fraction(random.randint(-9, 9)) for _ in range(start)]
    text = sentence.format(
        rule=notation.equation.format(notation.text(("term", 0)), notation.text(right)),
        range=notation.relation(notation.index, *random.choice([(">=", start), (">", start - 1)])),
        values=", ".join(notation.equation.format(notation.sequence(k), term) for k, term in enumerate(terms)),
        where=_where(notation, definitions),
    )
    for n in range(start, COUNT):
        terms.append(value(right, n, terms.__getitem__, definitions))
    return text, lambda text: [Fraction(str(term)) for term in PRecursiveSequence(text)[0:COUNT]], terms


def claim(random, notation):
    """Do the same for inequalities about the Catalan numbers. They are compared by the sign of each difference."""
    definitions, (factor,) = _factors(random, 1)
    leaves = [("term", shift) for shift in (-1, 0, 1)]
    links = [(("*", factor, random.choice(leaves)), random.choice(list(SIGNS)), forcing(random))]
    if random.random() < 0.4:
        left = ("+", forcing(random), ("*", random.choice(leaves), polynomial(random, 1, leaves)))
        links.append((left, random.choice(list(SIGNS)), polynomial(random, 1)))
    start = random.randint(1, 4)
    text = random.choice(notation.claims).format(
        rule=" and ".join(notation.relation(notation.text(x), sign, notation.text(y)) for x, sign, y in links),
        range=notation.relation(
            *random.choice([(notation.index, ">=", start), (f"{notation.index} - {start}", ">=", 0)])
        ),
        where=_where(notation, definitions),
    )

    def side(tree, n):
        return value(tree, n, lambda k: Fraction(comb(2 * k, k), k + 1), definitions)

    def sign(left, written, right, n):
        difference = (side(left, n) - side(right, n)) * (1 if ">" in written else -1)
        return (difference > 0) - (difference < 0)

    def read(text):
        found = read_claim(text, [notation.name])
        signs = [found.signs_at(n, {notation.name: CATALAN}) for n in range(start, COUNT)]
        return found.start, [one.strict for one in found.inequalities], signs

    signs = [[sign(*link, n) for link in links] for n in range(start, COUNT)]
    return text, read, (start, ["=" not in written for _, written, _ in links], signs)


@pytest.mark.parametrize("notation", NOTATIONS, ids=lambda notation: type(notation).__name__)
@pytest.mark.parametrize("draw", [recurrence, claim])
def test_statements_are_read_back(draw, notation):
    for seed in range(25):
        text, read, expected = draw(Random(seed), notation)
        with warnings.catch_warnings():
            warnings.simplefilter("error")
            assert read(text) == expected, text


@pytest.mark.parametrize("notation", NOTATIONS, ids=lambda notation: type(notation).__name__)
@pytest.mark.parametrize("draw", [recurrence, claim])
def test_an_insertion_never_changes_a_statement_in_silence(draw, notation):
    accepted = 0
    for seed in range(12):
        random = Random(seed)
        text, read, expected = draw(random, notation)
        cuts = [0, len(text), *(match.start() for match in re.finditer(" ", text))]
        for _ in range(25):
            cut, words = random.choice(cuts[: random.choice([2, None, None])]), random.choice(INSERTIONS)
            changed = f"{text[:cut]} {words} {text[cut:]}"
            with warnings.catch_warnings(record=True) as seen:
                warnings.simplefilter("always")
                try:
                    found = read(changed)
                except DFAsyError:
                    continue
            accepted += 1
            assert found == expected, changed
            if "_Ann" in text[:cut] and "Author_" in text[cut:]:
                continue  # a name may hold any word
            assert not re.match(CHANGING, words), changed
            if re.search("lorp|banana|Smith|Hanoi", words):
                assert any(words in str(warning.message) for warning in seen), changed
    assert accepted  # or the test would pass for a reader that refuses everything
