"""What ``guess`` takes: strings and functions, besides lists."""

from math import comb, factorial

import pytest
import sympy
from sage.rings.rational_field import QQ

from sage_dfasy import PRecursiveSequence
from sage_dfasy.errors import InputError
from sage_dfasy.reading import guesses

CATALAN = [comb(2 * n, n) // (n + 1) for n in range(40)]
WORDS = list(map(str, CATALAN[:10]))
guess = PRecursiveSequence.guess


def franel(n, power=3):
    return sum(comb(n, k) ** power for k in range(n + 1))


@pytest.mark.parametrize(
    "text",
    [
        ", ".join(WORDS) + ", ...",
        ",".join(WORDS) + ",",
        " ".join(WORDS),
        "\r\n".join(WORDS),
        str(CATALAN[:10]),
        "{" + ", ".join(WORDS) + "}",
        "# A000108\n" + "".join(f"{n} {word}\n" for n, word in enumerate(WORDS)),
        "[2^0, sqrt(1), " + ", ".join(WORDS[2:]) + ", ...]",
    ],
)
def test_strings_of_terms(text):
    sequence = guess(text)
    assert sequence[0:40] == CATALAN and "guessed" in sequence.assumptions[0]


def test_a_table_says_where_it_starts():
    table = "\n".join(f"{n} {CATALAN[n]}" for n in range(3, 14))
    assert guess(table).offset == guess(table, offset=3).offset == 3
    with pytest.raises(InputError, match="starts at index 3"):
        guess(table, offset=1)


@pytest.mark.parametrize(
    ("terms", "message"),
    [
        ("binomial(2*n, n)/(n + 1)", "for a formula"),
        ("n!", "for a formula"),
        ("1, 2, , 4, 5, 6, 7, 8, 9, 10", None),
        ("", None),
        (lambda n: 1 / n, "fails at 0 .* offset"),
        (lambda n: None, "value of the function at 0"),
        (sympy.Symbol("n") * sympy.Symbol("k"), "one variable"),
    ],
)
def test_bad_input_is_refused(terms, message):
    with pytest.raises(InputError, match=message):
        guess(terms)


def test_a_function_is_called_once_at_each_index():
    asked = []
    sequence = guess(lambda n: asked.append(n) or 1 / n + 2**n, offset=1)
    assert asked == list(range(1, len(asked) + 1))
    assert sequence[500] == QQ(1) / 500 + 2**500 and sequence.assumptions


def test_a_function_gives_as_many_values_as_are_needed():
    assert guess(lambda n: franel(n, 6))[450] == franel(450, 6)
    assert guess(sympy.factorial(sympy.Symbol("k")))[30] == factorial(30)


def test_a_quick_function_shows_a_late_change(monkeypatch):
    monkeypatch.setattr(guesses, "monotonic", lambda: 0)
    assert guess(lambda n: n // 30)[1000] == 33


def test_a_slow_function_is_not_waited_for(monkeypatch):
    asked = []
    monkeypatch.setattr(guesses, "monotonic", lambda: 2.4 * len(asked))
    assert guess(lambda n: asked.append(n) or franel(n))[50] == franel(50)
    assert len(asked) == 13
    with pytest.raises(InputError, match="13 values that the function gave in 30 s"):
        guess(lambda n: asked.append(n) or n**n)
