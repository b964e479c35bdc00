"""Enclosures on ranges."""

import pytest

from sage_dfasy.arithmetic.balls import radius, real_balls
from sage_dfasy.proofs.products import expand
from sage_dfasy.proofs.signs import restrictions
from sage_dfasy.proofs.sources import EFFORTS
from tests.proofs.claims import translated


@pytest.mark.parametrize("name", ["motzkin", "apery"])
def test_a_short_range_encloses_the_values_at_its_ends(name):
    expression, exact = translated(name, "log-convex")
    (own,) = restrictions(expand(expression, EFFORTS[1]))
    enclosure = own.quotient(200, 220)
    first, last = (real_balls(300)(exact(n)) / own.reference(n, 300).real() for n in (200, 220))
    assert enclosure.overlaps(first) and enclosure.overlaps(last)
    assert radius(enclosure) < abs(first - last)
