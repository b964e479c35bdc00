"""Abbreviations."""

import pytest

from sage_dfasy import PRecursiveSequence
from sage_dfasy.errors import InputError

HANOI = "a(n) = 2*a(n-1) + 1"


@pytest.mark.parametrize(
    ("text", "terms"),
    [
        ("a(n+1) = p(n+1)*a(n), where p(n) = c + 1, c = 2n", [1, 3, 15, 105]),
        ("a(n+1) = p(n+1)*a(n), where p(k) = c + 1, c = 2n", [1, 1, 3, 15]),
        ("a(n+1) = p(n+1)*a(n), where p(k) = c + 1, c = 2k", [1, 3, 15, 105]),
        ("a(n+1) = (c + p(1) + c)*a(n), where p(n) = c, c = n", [1, 1, 3, 15]),
        ("a(n) = p(n)*a(n-1), p(c) = q + c, q = c + 1, c = 5", [1, 7, 56, 504]),
    ],
)
def test_abbreviations_are_read_as_if_written_out(text, terms):
    assert PRecursiveSequence(text, [1])[:4] == terms


def test_the_number_of_abbreviations_is_limited():
    with pytest.raises(InputError, match="abbreviations is 501, past the limit"):
        PRecursiveSequence(HANOI + " + c0" + "".join(f", c{k} = c{k + 1}" for k in range(501)), [1])
