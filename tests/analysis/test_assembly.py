"""Exact sums and their coefficients."""

import pytest

from sage_dfasy import PRecursiveSequence
from tests.analysis.cases import Reals, agrees, closest_approach, shapes


@pytest.mark.parametrize(
    ("case", "expected", "start"),
    [
        (("a(n+2) = a(n+1) + a(n)", [0, 0]), [], 0),
        (("(n+1)*a(n+1) = (n-5)*a(n)", [1]), [], 6),
        (("(n+1)*a(n+1) = (n+3)*a(n)", [1]), [(1, 2, 0), (1, 1, 0), (1, 0, 0)], 0),
        (("(n+1)*a(n+1) = 2*n*a(n)", {1: 2}), [(2, -1, 0)], 1),
        (("a(n+1) = (n+2)*a(n)", [1]), [(1, 1, 0), (1, 0, 0)], 0),
    ],
)
def test_exact_sums_have_no_error(case, expected, start):
    sequence = PRecursiveSequence(*case)
    expansion = sequence.asymptotics(2, n0=0)
    assert (shapes(expansion), expansion.error, expansion.valid_from) == (expected, None, start)
    closest_approach(sequence, expansion, 20)


def test_binet():
    expansion = PRecursiveSequence("a(n+2) = a(n+1) + a(n)", [0, 1]).asymptotics()
    assert expansion.error is None
    assert [term.closed_form().status for term in expansion.terms] == ["proved"] * 2
    assert agrees(expansion.terms[0].coefficient, 1 / Reals(5).sqrt())
    assert agrees(expansion.terms[1].coefficient, -1 / Reals(5).sqrt())


def test_a_sum_of_factorials_and_powers_has_exact_coefficients():
    sequence = PRecursiveSequence("(n-1)*a(n+2) = (n^2+3*n-2)*a(n+1) - 2*n*(n+1)*a(n)", [2, 3, 6, 14])
    assert str(sequence.asymptotics()).startswith("a(n) = n! + 2^n\n")
