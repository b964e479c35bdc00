"""Where a stated recurrence holds, and which terms it leaves free."""

import pytest

from sage_dfasy import PRecursiveSequence
from sage_dfasy.errors import InputError


def test_a_pole_leaves_a_term_free():
    text = "a(n) = (n-3)/(n-3)*a(n-1)"
    with pytest.raises(InputError, match=r"a\(3\) is needed"):
        PRecursiveSequence(text, [1])
    assert PRecursiveSequence(text, {0: 1, 3: 7})[:6] == [1, 1, 1, 7, 7, 7]


def test_a_stated_range_frees_the_terms_before_it():
    with pytest.raises(InputError, match=r"a\(1\), a\(2\) are needed"):
        PRecursiveSequence("a(n) = 2*a(n-1) for n > 2", [1])
    assert PRecursiveSequence("a(n) = 2*a(n-1) for n > 2", [1, 7, 5])[:5] == [1, 7, 5, 10, 20]


def test_a_missing_range_is_inferred_from_three_equations():
    with pytest.warns(UserWarning, match="used for n >= 2"):
        assert PRecursiveSequence("a(n) = 2*a(n-1)", [1, 1, 2, 4, 8])[:7] == [1, 1, 2, 4, 8, 16, 32]
    for source, terms in [
        ("a(n) = 2*a(n-1)", [1, 1, 2, 4]),
        ("a(n) = 2*a(n-1), n >= 1", [1, 1, 2, 4, 8]),
        ([[-2], [1]], [1, 1, 2, 4, 8]),
    ]:
        with pytest.raises(InputError, match=r"a\(1\) is 1, but .* implies 2"):
            PRecursiveSequence(source, terms)
