"""A quantifier inside a claim is refused, since moving it to the front changes the meaning."""

import pytest

from sage_dfasy import DFAsyError, catalog


@pytest.mark.parametrize(
    "claim",
    [
        "not eventually a(n)*(-1)^n > 0",
        "not (eventually a(n)*(-1)^n > 0)",
        "a(n) > 1 implies eventually a(n) > pi",
        "a(n) > 5, eventually a(n) > pi",
        "a(n) > 5 eventually and a(n) > pi",
        "(a(n) < 0 for even n) or (a(n) < 0 for odd n)",
        "not (a(n) > pi for n >= 1)",
        "(a(n) > pi for n >= 1) implies a(n) < 0",
    ],
)
def test_an_inner_quantifier_is_refused(claim):
    with pytest.raises(DFAsyError, match="cover"):
        catalog.catalan().prove(claim)


@pytest.mark.parametrize(
    "claim",
    [
        "eventually a(n) > 5 and a(n) > pi",
        "a(n) > 5 and a(n) > pi, eventually",
        "a(n) > 5 or a(n) < 0 for n >= 4",
    ],
)
def test_an_outer_quantifier_is_read(claim):
    proof = catalog.catalan().prove(claim)
    assert (proof.status, proof.start) == ("proved", 4)
