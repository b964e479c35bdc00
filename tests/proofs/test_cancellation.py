"""Whatever its source, a part is the combination of formal solutions that its coefficients at the labels give."""

from math import factorial

import pytest

from sage_dfasy import PRecursiveSequence
from sage_dfasy.analysis import strategy
from sage_dfasy.analysis.refinement import Request
from sage_dfasy.arithmetic.balls import radius
from sage_dfasy.operators import frobenius
from sage_dfasy.proofs.cancellation import _member
from sage_dfasy.proofs.sources import EFFORTS, Source
from tests.proofs.test_driver import sequence

CONSTANT = PRecursiveSequence("a(n+2) = 2*a(n+1) - a(n)", [1, 1])  # its family starts above it, with n
LOGARITHMS = PRecursiveSequence.from_ode("(1-z)^2*y''' - 3*(1-z)*y'' + y' = 0", [0, 1, 1])


@pytest.mark.parametrize(
    ("given", "method"),
    [
        *((name, method) for name in ("harmonic", "walks", "legendre") for method in ("recurrence", "singularity")),
        ("involutions", "recurrence"),
        ("fibonacci", "auto"),
        (CONSTANT, "auto"),
        (LOGARITHMS, "singularity"),
    ],
    ids=lambda value: value if isinstance(value, str) else "sequence",
)
def test_the_coefficients_at_the_labels_determine_a_part(given, method):
    analysis = (sequence(given) if isinstance(given, str) else given)._analysis
    source, request = Source(analysis), Request(3, 0, 53, method=method)
    source._found = analysis.decide(strategy.first_methods(analysis.annihilators, request), request)
    parts = [part for part in source.parts(EFFORTS[0]).parts if part.known]
    assert parts
    for part in parts:
        member, lead = _member(part)
        family, rows = member.family, part.series.polynomials

        def own(index, log, lead=lead, rows=rows):
            return rows[log][index - lead] * factorial(log) if index >= lead and log < len(rows) else 0

        basis = list(zip(frobenius.labels(family.multiplicities), family.solutions(lead + part.known)))
        for index in range(lead + part.known):
            for log in range(family.size):
                entries = [(label, u[index][log]) for label, u in basis if log < len(u[index])]
                gap = sum((own(*label) * member.field.ball(c, 80) for label, c in entries), rows[0].base_ring()(0))
                gap -= own(index, log)
                assert gap.contains_zero() and radius(gap) * 10**6 < 1
