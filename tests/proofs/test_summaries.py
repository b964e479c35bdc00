"""The expansions that a proof prints."""

import pytest

from sage_dfasy.arithmetic.balls import real_balls
from sage_dfasy.proofs.eventual import branches_of
from sage_dfasy.proofs.summaries import summarise
from tests.proofs.claims import CLAIMS, translated


@pytest.mark.parametrize(("name", "text"), [*CLAIMS, ("dyck", "a(n-2)*a(n+2) >= a(n)^2")])
def test_printed_expansions_hold_and_are_tight(name, text):
    expression, exact = translated(name, text)
    for branch in branches_of(expression):
        own = branch.restriction
        expansion = summarise(own, own.threshold, 10**4).expansion
        first = expansion.valid_from + (own.residue - expansion.valid_from) % own.period
        indices = range(first, first + 20 * own.period, own.period)
        assert all(expansion(n).overlaps(real_balls(200)(exact(branch.outer(n)))) for n in indices)
        assert all(exact(branch.outer(n)).sign() == own.sign for n in indices)
        if expansion.error is not None and name != "fibonacci":
            errors = [
                abs(exact(branch.outer(n)) - expansion.sum(n, 80)) / expansion.error.growth(n, 53).real()
                for n in indices
            ]
            assert any(error * 5 > expansion.error.constant for error in errors)
