"""Sections of sequences."""

import pytest

from sage_dfasy.operators.sequences import section
from tests.proofs.test_driver import sequence


@pytest.mark.parametrize("name", ["motzkin", "dyck", "binomials", "every third", "radical"])
@pytest.mark.parametrize(("period", "residue"), [(2, 0), (2, 1), (3, 1)])
def test_sections(name, period, residue):
    exact = sequence(name)._exact
    assert section(exact, period, residue).terms(0, 30) == exact.terms(residue, 30 * period + residue)[::period]
