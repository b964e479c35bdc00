"""Random sums and generating functions are printed, read back and compared with direct evaluation; then spoilt."""

import re
import warnings
from fractions import Fraction
from math import factorial, prod
from random import Random

import pytest

from sage_dfasy import DFAsyError, PRecursiveSequence
from tests.notations import NOTATIONS, PRODUCT, polynomial, value
from tests.reading.test_round_trips import CHANGING, INSERTIONS

COUNT = 14
# For each of the notations: a sum of f from low to high, a generating function, an exponential one, and a square root.
TEMPLATES = [
    (
        "a(n) = Sum_{{j={low}..{high}}} {f}. - _Ann Author_, Jan 05 2020",
        "G.f.: {}.",
        "Expansion of e.g.f. {}",
        "sqrt({})",
    ),
    ("u(k) = Σ_{{{low} ≤ j ≤ {high}}} {f}", "The generating function is {}", "E.g.f. A(x) = {}", "√({})"),
    (
        r"$$a_n = \sum_{{j={low}}}^{{{high}}} {f}$$",
        r"\sum_{{n \ge 0}} a_n x^n = {}",
        r"\sum_{{n=0}}^\infty a_n \frac{{x^n}}{{n!}} = {}",
        r"\sqrt{{{}}}",
    ),
    (
        "Table[Sum[{f}, {{j, {low}, {high}}}], {{n, 0, 20}}]",
        "CoefficientList[Series[{}, {{x, 0, 20}}], x]",
        "Range[0, 20]! CoefficientList[Series[{}, {{x, 0, 20}}], x]",
        "Sqrt[{}]",
    ),
    (
        "u := n -> add({f}, j={low}..{high}): seq(u(n), n=0..20);",
        "series({}, x, 20);",
        "Vec(serlaplace({} + O(x^20)))",
        "sqrt({})",
    ),
    ("Eq(y(n), Sum({f}, (j, {low}, {high})))", "O.g.f.: {}", "E.g.f.: {}", "({})**Rational(1, 2)"),
]
CASES = list(zip(NOTATIONS, TEMPLATES))


def random_sum(random, notation, templates):
    """The leaf ``c`` stands for the variable of the sum."""
    top = ("+", ("n",), ("number", random.randint(1, 2)))
    summand = ("*", ("binomial", top, ("c",)), ("power", random.choice([2, -1, 3]), ("c",)))
    summand = ("*", summand, polynomial(random, 1, [("c",)]))
    low, high = random.randint(0, 2), random.choice([("n",), top, ("*", ("number", 2), ("n",))])
    body = re.sub(r"\bc\b", "j", notation.text(summand, PRODUCT))
    ends = [int(value(high, n, None, {})) for n in range(COUNT)]
    terms = [sum(value(summand, n, None, {"c": ("number", j)}) for j in range(low, ends[n] + 1)) for n in range(COUNT)]
    return templates[0].format(f=body, low=low, high=notation.text(high)), terms


def random_series(random, notation, templates):
    """The function is ``(p + q*x)*sqrt(1 + r*x)/(1 + s*x)``."""
    p, q, r, s = (random.randint(1, 5) for _ in range(4))

    def line(constant, slope):
        return (
            notation.text(("+", ("number", constant), ("*", ("number", slope), ("c",))))
            .replace("c", "x")
            .replace("xdot", "cdot")
        )

    top = notation.times.format(notation.bracket.format(line(p, q)), templates[3].format(line(1, r)))
    function = (notation.quotient or "{}/({})").format(top, line(1, s))
    root = [prod((Fraction(1, 2) - i) * r for i in range(k)) / Fraction(factorial(k)) for k in range(COUNT)]
    upper = [p * root[k] + (q * root[k - 1] if k else 0) for k in range(COUNT)]
    terms = [sum(upper[k] * (-s) ** (n - k) for k in range(n + 1)) for n in range(COUNT)]
    if random.random() < 0.5:
        return templates[1].format(function), terms
    return templates[2].format(function), [term * factorial(n) for n, term in enumerate(terms)]


def read(text):
    return [Fraction(str(term)) for term in PRecursiveSequence(text)[:COUNT]]


@pytest.mark.parametrize("draw", [random_sum, random_series])
@pytest.mark.parametrize(("notation", "templates"), CASES)
def test_a_definition_means_what_was_printed(draw, notation, templates):
    for seed in range(5):
        text, terms = draw(Random(seed), notation, templates)
        with warnings.catch_warnings():
            warnings.simplefilter("error")
            assert read(text) == terms, text


@pytest.mark.parametrize("draw", [random_sum, random_series])
@pytest.mark.parametrize(("notation", "templates"), CASES)
def test_a_stray_word_changes_nothing_in_silence(draw, notation, templates):
    for seed in range(25):
        random = Random(seed)
        text, terms = draw(random, notation, templates)
        gaps = [0, len(text), *(match.start() for match in re.finditer(" ", text.partition(" - _")[0]))]
        position, words = random.choice(gaps), random.choice(INSERTIONS)
        spoilt = f"{text[:position]} {words} {text[position:]}"
        with warnings.catch_warnings(record=True):
            warnings.simplefilter("always")
            try:
                found = read(spoilt)
            except DFAsyError:
                continue
        assert found == terms and not re.match(CHANGING, words), spoilt


@pytest.mark.filterwarnings("ignore")
@pytest.mark.parametrize("draw", [random_sum, random_series])
def test_a_damaged_text_is_read_or_refused(draw):
    pieces = [*"()[]{}_^,;:=!'|\\$ nxj0", "..", "->", "Sum", "if(", "[x^n]", "Integral", "P_n", "F(", "diff(", "RootOf"]
    refused = 0
    for seed in range(120):
        random = Random(seed)
        text = draw(random, *random.choice(CASES))[0]
        for _ in range(random.randint(1, 2)):
            position = random.randrange(len(text))
            text = text[:position] + random.choice(["", *pieces]) + text[position + random.randint(0, 4) :]
        try:
            PRecursiveSequence(text)
        except DFAsyError:
            refused += 1
    assert refused > 60


@pytest.mark.parametrize(
    "text",
    [
        "G.f.: " + "sqrt(" * 5000 + "x" + ")" * 5000,
        "a(n) = " + "Sum_{k=0..n} " * 5000 + "1",
        "G.f.: " + "x + " * 21_000 + "x",
        "G.f.: " + "f(" * 60 + "x" + ")" * 60 + ", where f(t) = t*t + t",
        "a(n) = Sum_{k=0..n} k. " * 500,
        "a(n) = " + "if(n < 1, 1, " * 50 + "n" + ")" * 50,
        "Rest[" * 5000 + "Table[n, {n, 9}]" + "]" * 5000,
    ],
    ids=range(7),
)
def test_huge_texts_meet_a_limit(text):
    with pytest.raises(DFAsyError, match="limit|last command"):
        PRecursiveSequence(text)
