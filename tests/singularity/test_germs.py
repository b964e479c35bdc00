"""The local expansions of sums of monomials."""

import pytest

from sage_dfasy.continuation import baby_step_giant_step
from tests.monomials import Monomial, sum_of
from tests.singularity.sums import CASES, method_of
from tests.truths import BALLS, GAUSSIAN


def test_germs_have_the_norms_of_the_function():
    sequence = sum_of([Monomial(1, "1/2", 0, 1000), Monomial(1, "-1/2", 1, -70), Monomial(-1, "1/3")])
    analysis = method_of(sequence)
    singular = next(singular for singular in analysis.singular_points if singular.point == 1)
    for germ in analysis.local.germs(singular, [singular], 40, 53):
        sizes = [sum(abs(c) * germ.radius**k for k, c in enumerate(series.list())) for series in germ.series]
        assert not any(size > bound for size, bound in zip(sizes, germ.norms, strict=True))
        assert germ.norms[0] < 10 * sum(sizes)


@pytest.mark.parametrize("giant_steps_from", [10, 10**9])
@pytest.mark.parametrize("name", ["three dominant points", "complex sequence", "exponents that differ by an integer"])
def test_branching_germs_are_those_of_the_monomials(name, giant_steps_from, monkeypatch):
    """Close to a point, a few terms show far more digits than a comparison with the sequence does."""
    monkeypatch.setattr(baby_step_giant_step, "WORTHWHILE", giant_steps_from)
    analysis, u = method_of(sum_of(CASES[name])), BALLS(0, 2**-40)
    cuts = analysis.contour(1, 53).inside
    for singular in cuts:
        germs = [g for g in analysis.local.germs(singular, cuts, 8, 300) if g.branches]
        total = sum(h(u) * u.log() ** k * u ** g.exponent.ball(300) for g in germs for k, h in enumerate(g.series))
        own = [(m, *m.exact()[1:]) for m in CASES[name] if GAUSSIAN.algebraic(m.exact()[0]) == singular.point]
        expected = sum(GAUSSIAN.ball(c, 300) * u ** GAUSSIAN.ball(-a, 300) * (-u.log()) ** m.log for m, a, c in own)
        assert abs(total / expected - 1) * 2**200 < 1
