"""Dependencies between vectors of polynomials."""

from sage_dfasy.operators.dependencies import first_dependency
from tests.operators.samples import n


def test_a_dependency_at_one_point_is_not_believed():
    vectors = [{0: n**0}, {0: n, 1: n - 1009}, {1: n**0}]
    first, second, third = first_dependency(vectors, n.parent())
    assert (first / second, third / second) == (-n, 1009 - n)
