"""The arcs that cover the big circle (Lemma 6.7), against the values of explicit functions."""

import cmath
import math

import pytest

from sage_dfasy.continuation.builtin import BuiltinEngine
from sage_dfasy.singularity.circle import Circle
from sage_dfasy.singularity.method import SingularityMethod
from tests.monomials import Monomial, sum_of, with_conjugates
from tests.singularity.derivatives import BALLS, derivatives
from tests.truths import share

PICTURES = {
    "one cut": ([Monomial(1, "1/2")], 0),
    "negative cut": ([Monomial(-2, "-3/2", 1)], 0),
    "complex cut": ([Monomial((0, 1), ("1/2", 2))], 0),
    "conjugate cuts": (with_conjugates([Monomial(("3/5", "4/5"), "1/3")]), 0),
    "uneven cuts": ([Monomial(1, "1/2"), Monomial(("3/5", "4/5"), "1/2"), Monomial((0, 1), "1/2")], 0),
    "real and conjugate cuts": ([Monomial(-1, "1/2"), *with_conjugates([Monomial(("4/5", "3/5"), "1/2")])], 0),
    "pole outside": ([Monomial(1, "1/2"), Monomial((0, "-7/4"), 9)], 0),
    "poles": ([Monomial(1, 2), Monomial(-1, 1), Monomial(3, "1/2")], 0),
    "negative pole": ([Monomial("-1/100", 3)], -2),
    "complex pole": ([Monomial((-3, -4), 1)], 3),
}


@pytest.mark.parametrize("name", PICTURES)
def test_whole_circle_is_covered_from_true_bounds(name, monkeypatch):
    monomials, offset = PICTURES[name]
    sequence, calls, results, propagate = sum_of(monomials, offset), [], [], Circle.propagate

    def record(self, bounds, start, step):
        calls.append((bounds, start, step))
        results.append(propagate(self, bounds, start, step))
        return results[-1]

    monkeypatch.setattr(Circle, "propagate", record)
    method = SingularityMethod(sequence, sequence.ode, BuiltinEngine())
    bound = method.estimate(1, 53).remainders[-1]
    assert not any(result[0] > bound.constant for result in results)
    scale = -bound.growth.base.ball(128).log()

    for bounds, start, step in calls:
        values = derivatives(monomials, scale + start + step / 10**20, len(bounds), offset)
        assert all(share(value, size) <= 1 + 1e-15 for value, size in zip(values, bounds))

    arcs = [(complex(s + t / 2).imag, abs(complex(t)) / 2) for _, s, t in calls if s.real().is_zero()]
    arcs += [(-middle, half) for middle, half in arcs if sequence.is_real()]
    angles = [(k + 0.5) * cmath.pi / 100 for k in range(200)]
    assert all(any(abs(math.remainder(a - middle, 2 * math.pi)) <= half for middle, half in arcs) for a in angles)

    shares = [share(derivatives(monomials, scale + BALLS(0, a), 1, offset)[0], bound.constant) for a in angles]
    assert 1e-40 < max(shares) <= 1
