"""Solutions that are absent from the sequence, and the methods that rule them out."""

import math

import pytest
from sage.rings.rational_field import QQ

from sage_dfasy import PRecursiveSequence
from tests.analysis.cases import (
    KAUERS_PILLWEIN,
    PI,
    agrees,
    closest_approach,
    shapes,
)


@pytest.mark.parametrize("method", ["auto", "singularity", "recurrence"])
def test_a_smaller_operator_removes_a_false_singularity(method):
    sequence = PRecursiveSequence(*KAUERS_PILLWEIN)
    expansion = sequence.asymptotics(2, n0=50, method=method)
    assert shapes(expansion) == [(QQ(1) / 2, -1, 0), (QQ(1) / 2, -2, 0)]
    assert agrees(expansion.terms[0].coefficient, 1) and agrees(expansion.terms[1].coefficient, -1)
    assert expansion.assumptions == ()
    assert closest_approach(sequence, expansion) > 0.95


def test_a_pole_on_another_sheet_drops_out():
    sequence = PRecursiveSequence.from_algebraic("(9*z-8)*y^2 - 2*y + 1 = 0", ["1/4"])
    given = PRecursiveSequence(sequence.recurrence(), sequence[0:6])
    for expansion in (sequence.asymptotics(2), given.asymptotics(2)):
        assert shapes(expansion)[0] == (1, QQ(-3) / 2, 0)
        assert agrees(expansion.terms[0].coefficient, 3 / (2 * PI.sqrt()))
        assert expansion.terms[0].closed_form().status == "proved"
        assert closest_approach(sequence, expansion) > 0.7


def test_a_logarithm_on_another_sheet_drops_out():
    """``log((1 + 3*sqrt(1 - z))/4)``."""
    sequence = PRecursiveSequence.from_ode("2*(1-z)*(8-9*z)*Dz^3 + (63*z-60)*Dz^2 + 27*Dz", [0, "-3/8", "-21/128"])
    expansion = sequence.asymptotics(2)
    assert shapes(expansion)[0] == (1, QQ(-3) / 2, 0) and expansion.assumptions == ()
    assert agrees(expansion.terms[0].coefficient, -3 / (2 * PI.sqrt()))
    assert closest_approach(sequence, expansion) > 0.7


def test_a_recessive_solution_gets_a_smaller_recurrence():
    """``1/(n + 1)``, where ``n!`` is another solution."""
    guessed = PRecursiveSequence.guess([QQ(1) / (n + 1) + math.factorial(n) for n in range(40)])
    sequence = PRecursiveSequence(guessed.recurrence(), [QQ(1) / (n + 1) for n in range(6)])
    expansion = sequence.asymptotics(2)
    assert shapes(expansion) == [(1, -1, 0), (1, -2, 0)] and expansion.terms[0].factorial == 0
    assert closest_approach(sequence, expansion) > 0.99
