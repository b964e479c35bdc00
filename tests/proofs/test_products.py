"""Expansions of expressions, against exact values, at poor parameters."""

import pytest
from sage.rings.rational_field import QQ

from sage_dfasy.arithmetic.balls import radius, real_balls
from sage_dfasy.proofs.products import expand
from sage_dfasy.proofs.signs import restrictions
from sage_dfasy.proofs.sources import EFFORTS
from tests.proofs.claims import CLAIMS, translated


@pytest.mark.parametrize(("name", "text"), CLAIMS)
@pytest.mark.parametrize("effort", EFFORTS[:2])
def test_expansions_of_claims_enclose_exact_values(name, text, effort):
    expression, exact = translated(name, text)
    expanded = expand(expression, effort)
    classes = restrictions(expanded)
    for n in [*range(expanded.start, expanded.start + 4), 3 * expanded.start]:
        own = classes[n % len(classes)]
        true = real_balls(300)(exact(n)) / own.reference(n, 300).real()
        assert own.quotient(n, n).overlaps(true) and own.quotient(expanded.start, 4 * n).overlaps(true)
        assert effort == EFFORTS[0] or radius(own.quotient(n, n)) < QQ(1) / 10**4
