"""Linear dependencies between vectors of polynomials."""

from __future__ import annotations

from collections.abc import Hashable, Iterable, Mapping, Sequence
from functools import reduce
from itertools import count
from typing import Any

from sage.libs.pari import pari
from sage.rings.rational_field import QQ

from ..arithmetic.balls import Polynomial, Ring

Vector = Mapping[Any, Polynomial]  # missing entries are zero

_PRIME = 2**61 - 1


def first_dependency(vectors: Iterable[Vector], ring: Ring) -> list[Polynomial] | None:
    """
    Read vectors until one depends on those before it, and return coprime multipliers that combine them to zero.

    Return ``None`` if the vectors run out first. The result is checked exactly.

    EXAMPLES::

        sage: from sage_dfasy.operators.dependencies import first_dependency
        sage: x = polygen(QQ)
        sage: first_dependency([{0: x, 1: x^2}, {0: x + 1, 1: x^2 + x}], x.parent())
        [-x - 1, x]
    """
    seen: list[Vector] = []
    sample = _Sample(ring, 0)
    for vector in vectors:
        seen.append(vector)
        for attempt in count(1):
            keys = sample.pivots(seen)
            if len(keys) == len(seen):
                break
            if len(keys) == len(seen) - 1:
                multipliers = _kernel([[v.get(key, ring.zero()) for v in seen] for key in keys], ring)
                others = set().union(*seen).difference(keys)
                if not any(sum(m * v[key] for m, v in zip(multipliers, seen) if key in v) for key in others):
                    return multipliers
            sample = _Sample(ring, attempt)
    return None


class _Sample:
    """The values of vectors at one point. What is independent there is independent."""

    def __init__(self, ring: Ring, attempt: int) -> None:
        self._point = 1009 + 7919 * attempt
        self._columns: list[dict[Hashable, object]] = []
        self._modular = ring.base_ring() is QQ and not attempt

    def _value(self, polynomial: Polynomial) -> object:
        value = polynomial(self._point)
        if not self._modular:
            return value
        return pari(value if value.denominator() % _PRIME else 0).Mod(_PRIME)

    def pivots(self, vectors: Sequence[Vector]) -> list[Hashable]:
        """Return the keys of a largest set of independent rows."""
        self._columns += [{key: self._value(p) for key, p in v.items()} for v in vectors[len(self._columns) :]]
        keys = list(dict.fromkeys(key for column in self._columns for key in column))
        if not keys:
            return []
        matrix = pari.matrix(len(keys), len(vectors), [column.get(key, 0) for key in keys for column in self._columns])
        return [keys[int(k) - 1] for k in matrix.matindexrank()[0]]


def _without_content(row: list[Polynomial]) -> list[Polynomial]:
    content = reduce(lambda a, b: a if a.degree() == 0 else a.gcd(b), row)
    return [p // content for p in row] if content.degree() > 0 else row


def _kernel(rows: list[list[Polynomial]], ring: Ring) -> list[Polynomial]:
    """Return a kernel vector of a matrix with one more column than rows, by elimination without fractions."""
    width = len(rows) + 1
    pivots: list[tuple[int, list[Polynomial]]] = []
    rows = [_without_content(row) for row in rows]
    while rows := [row for row in rows if any(row)]:
        column = min(k for row in rows for k, p in enumerate(row) if p)
        pivot = rows.pop(min((row[column].degree(), i) for i, row in enumerate(rows) if row[column])[1])
        pivots.append((column, pivot))
        for i, row in enumerate(rows):
            if row[column]:
                common = row[column].gcd(pivot[column])
                left, right = pivot[column] // common, row[column] // common
                row = _without_content([left * p - right * q for p, q in zip(row, pivot)])
                scale = next((~p.leading_coefficient() for p in row if p), 1)
                rows[i] = [p * scale for p in row]
    free = min(set(range(width)).difference(column for column, _ in pivots))
    solution = [ring(int(k == free)) for k in range(width)]
    for column, pivot in reversed(pivots):
        total = sum((p * s for p, s in zip(pivot, solution)), ring.zero())
        common = total.gcd(pivot[column])
        scale = pivot[column] // common
        solution = [s * scale for s in solution]
        solution[column] = -(total // common)
    return solution
