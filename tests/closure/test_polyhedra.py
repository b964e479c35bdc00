"""A polyhedron that is proved empty from some index on has no integer point there."""

from itertools import product
from random import Random

from sage_dfasy.closure.polyhedra import empty_from


def test_the_index_is_the_first_without_a_point():
    assert empty_from(frozenset({(-1, 1, 0, 0, 0), (0, -1, 0, 0, 49)})) == 50  # n <= i <= 49
    assert empty_from(frozenset({(0, 1, 0, 0, 0), (1, -1, 0, 0, -50)})) is None


def test_random_polyhedra():
    random, proved = Random(1), 0
    for _ in range(150):
        rows = {(*(random.randint(-2, 2) for _ in range(3)), 0, random.randint(-6, 6)) for _ in range(5)}
        if (start := empty_from(frozenset(rows))) is not None:
            proved += 1
            for n, i, j in product(range(start, start + 3), range(-15, 16), range(-15, 16)):
                assert any(a * n + b * i + c * j + d < 0 for a, b, c, _, d in rows)
    assert proved > 30
