"""Solutions that are absent from the sequence, and the methods that rule them out."""

import math

import pytest
from sage.rings.rational_field import QQ

from sage_dfasy import PRecursiveSequence
from sage_dfasy.analysis.strategy import Request, first_methods, singularity_method
from sage_dfasy.birkhoff.method import RecurrenceMethod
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


@pytest.mark.parametrize("sharpen", [True, False])
def test_the_solution_of_an_apparent_point_is_left_out(sharpen):
    """Lemma 6.11. The slope of each solution vanishes at 1/2."""
    sequence = PRecursiveSequence.from_ode("2*(1-z)*(1-2*z)*Dz^2 + (1+2*z)*Dz", [0, 1])  # f' = (1-2*z)/(1-z)^(3/2)
    method = next(first_methods(sequence._analysis.annihilators, Request(3, 10, 53)))
    assert isinstance(method, RecurrenceMethod) and method.absent == 1
    expansion = sequence.asymptotics(2, sharpen=sharpen)
    assert shapes(expansion)[0] == (1, -QQ(1) / 2, 0) and agrees(expansion.terms[0].coefficient, -2 / PI.sqrt())
    assert all(sequence[n] in expansion(n) for n in range(expansion.valid_from, expansion.valid_from + 50))


def test_a_pole_is_not_taken_for_an_apparent_point():
    sequence = PRecursiveSequence.from_ode("2*(1-z)*(1-2*z)*Dz^2 - (7-10*z)*Dz", [0, 1])  # f' has a pole at 1/2
    known = sequence._analysis.annihilators
    assert 0.499 < singularity_method(known, Request(3, 10, 53), known.ode).free_radius() < QQ(1) / 2


def test_close_roots_below_the_largest_lead_to_singularity_analysis():
    sequence = PRecursiveSequence.from_ode(  # three square roots, at 1/3, 1 and 1.0001
        "2*(1-3*z)*(1-z)*(10001-10000*z)*Dz - 3*(1-z)*(10001-10000*z) - (1-3*z)*(20001-20000*z)", [1]
    )
    known = sequence._analysis.annihilators
    assert not isinstance(next(first_methods(known, Request(3, 10, 53))), RecurrenceMethod)
    assert next(first_methods(known, Request(5, 90, 53))) is next(first_methods(known, Request(3, 10, 53)))
