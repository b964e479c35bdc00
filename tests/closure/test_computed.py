"""Recurrences that are guessed from the values of a definition."""

from math import comb

import pytest
from sage.rings.rational_field import QQ

from sage_dfasy.closure.computed import guessed
from sage_dfasy.closure.derivations import NotDerived
from sage_dfasy.closure.transcendental import Monomial, combination
from sage_dfasy.closure.values import Undefined
from sage_dfasy.errors import UnsupportedError

PI = Monomial(pi=QQ(1))


def guess(function, reach=0, effort=lambda: 0):
    return guessed(lambda n: QQ(function(n)), 0, NotDerived("no proof"), reach, effort)


@pytest.mark.parametrize("change", [9, 50, 700])
def test_a_late_change_is_followed(change):
    def function(n):
        return comb(2 * n, n) if n < change else 3**n

    found = guess(function, change)
    assert found.guessed and found.sequence.start == change
    assert found.sequence.terms(0, 900) == list(map(function, range(900)))


@pytest.mark.parametrize(
    "function",
    [lambda n: n in (1, 2, 6, 24, 120, 450), lambda n: 2**n + n // 500],
)
def test_a_pattern_that_ends_is_refused(function):
    with pytest.raises(UnsupportedError, match=r"may not be P-recursive: no proof"):
        guess(lambda n: int(function(n)))


def test_a_transcendental_factor_is_kept_and_checked():
    found = guessed(lambda n: combination({PI: QQ(comb(2 * n, n))}), 0, NotDerived(""))
    assert found.factor == PI and found.sequence.term(300) == comb(600, 300)
    with pytest.raises(UnsupportedError):
        guessed(lambda n: combination({PI if n < 200 else PI**2: QQ(1)}), 0, NotDerived(""), 0, lambda: 0)


def test_the_sequence_starts_after_undefined_values():
    def function(n):
        if n == 3:
            raise Undefined("division by zero")
        return QQ(1) / (n - 3)

    sequence = guess(function).sequence
    assert (sequence.offset, sequence.term(1003)) == (4, QQ(1) / 1000)


def test_costly_values_end_in_a_refusal():
    asked = []
    with pytest.raises(UnsupportedError, match="from 48 terms, and more take too much work"):
        guess(lambda n: asked.append(n) or n**n, effort=lambda: 60_000 * len(asked))
    assert len(asked) == len(set(asked)) == 51
