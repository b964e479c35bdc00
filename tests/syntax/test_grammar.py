"""Syntax errors, doubtful brackets and long formulas."""

import pytest

from sage_dfasy import PRecursiveSequence
from sage_dfasy.errors import InputError


@pytest.mark.parametrize(
    ("text", "column"),
    [("a(n) = 2*/a(n-1)", 10), ("a(n) = (n+1*a(n-1)", 8), ("Recurrence: a(n) = a(n-1) ? 2", 27), ("a(n) = 2 +", 11)],
)
def test_syntax_errors_point_at_their_column(text, column):
    with pytest.raises(InputError, match=f"syntax error.*column {column}") as caught:
        PRecursiveSequence(text, [1])
    shown, caret = str(caught.value).split("\n")[1:]
    assert shown.strip() == text and caret.index("^") - shown.index(text) == column - 1


def test_a_square_bracket_that_could_be_a_floor_is_mentioned():
    with pytest.warns(UserWarning, match="not a floor"):
        assert PRecursiveSequence("a(n) = [(4n-2)/(n+1)]*a(n-1)", [1])[5] == 42


def test_long_text_within_the_limits():
    horner = "(" * 60 + "1" + "*n+1)" * 60
    assert PRecursiveSequence(f"a(n) = {horner}*a(n-1)", [1])[2] == 61 * (2**61 - 1)
    assert PRecursiveSequence(f"a(n) = 1{'0' * 6000}*a(n-1)", [1])[1] == 10**6000
