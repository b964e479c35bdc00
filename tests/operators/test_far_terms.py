"""Far terms in balls, against exact ones."""

import pytest
from sage.rings.rational_field import QQ

from sage_dfasy.operators.far_terms import FarTerms
from tests.truths import n, named, sequence_of


@pytest.mark.parametrize("name", ["catalan", "laguerre", "oscillating", "cube roots", "two slopes"])
def test_balls_hold_the_terms_across_runs(name):
    sequence = named(name)
    origin, recurrence = sequence.reduced_start, sequence.reduced_recurrence
    far = FarTerms(recurrence, origin, sequence.terms(origin, origin + recurrence.order))
    for start, stop in ((origin, origin + 3), (origin + 1270, origin + 1290)):
        balls = far.balls(start, stop, 60, far.working_precision(60))
        assert len(balls) == stop - start
        assert all(b.contains_exact(t) and b.accuracy() > 55 for b, t in zip(balls, sequence.terms(start, stop)))


def test_a_solution_below_the_others_falls_back_on_exact_terms():
    sequence = sequence_of([6 * n + 4, -5 * n - 4, n + 1], initial=(1, 2))  # 2^n, beside a larger solution
    assert sequence._far_terms.balls(9000, 9001, 53, 512) is None
    assert sequence.balls(9000, 9001, 53)[0].contains_exact(QQ(2) ** 9000)


def test_a_far_ball_does_not_depend_on_earlier_calls():
    used = named("involutions")
    used.balls(6000, 6500, 53), used.terms(6200, 6201)
    [ours], [theirs] = (sequence.balls(6300, 6301, 53) for sequence in (used, named("involutions")))
    assert ours.identical(theirs) and ours.contains_exact(used.term(6300))
