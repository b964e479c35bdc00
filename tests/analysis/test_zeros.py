"""Coefficients that vanish in every formal solution (Lemma 4.14)."""

import pytest
from sage.rings.rational_field import QQ

from sage_dfasy import PRecursiveSequence
from sage_dfasy.analysis.zeros import _integer_difference
from sage_dfasy.arithmetic.algebraic import Algebraic
from tests.analysis.cases import HARMONIC, Reals, agrees, shapes


@pytest.mark.parametrize("method", ["singularity", "recurrence"])
def test_a_zero_of_every_formal_solution_is_dropped(method):
    expansion = PRecursiveSequence(*HARMONIC).asymptotics(5, method=method)
    assert shapes(expansion) == [(1, 0, 1), (1, 0, 0), (1, -1, 0), (1, -2, 0), (1, -4, 0)]
    assert (expansion.error.power, expansion.error.log) == (-6, 0)
    assert agrees(expansion.terms[1].coefficient, Reals.euler_constant())


def test_exponents_are_matched_past_the_accuracy_of_floats():
    exponent = Algebraic.of(2) ** (QQ(1) / 2) * 10**30
    assert _integer_difference(exponent + 3, exponent) == 3
    assert _integer_difference(exponent + QQ(1) / 3, exponent) is None
