"""
Linear relations between shifted and weighted lists of terms, found modulo primes.

Everything here is a guess: callers prove a relation before they rely on it.
"""

from __future__ import annotations

from collections.abc import Callable, Iterator, Sequence
from functools import cache
from typing import Any, NamedTuple

from sage.libs.pari import pari
from sage.rings.rational_field import QQ

from ..arithmetic.balls import Number, Polynomial, Ring
from ..arithmetic.sage_types import NumberField

_MAX_PRIMES = 1024
HELD_OUT = 24  # equations that only check a relation

# GP fills a matrix far faster than Python can hand one over, and matmuldiagonal spares it a loop over the entries.
# They are integers until the end, as residues are slow to copy.
_MATRIX = """(sources, lines, columns, rows, indices, prime) ->
    my(lead = max(0, -vecmin(apply(c -> c[2], lines))), ones = vector(#rows, i, 1));
    my(padded = apply(s -> concat(vector(lead), s % prime), sources));
    my(block = matconcat(apply(c -> vecextract(padded[c[1]], rows + (lead + c[2])*ones), lines)~));
    my(blocks = vector(vecmax(apply(c -> c[2], columns)) + 1, k,
        if(k > 1, block = matmuldiagonal(block, indices) % prime); block~));
    matconcat(apply(c -> blocks[c[2] + 1][, c[1]], columns))*Mod(1, prime)"""


@cache
def _matrix_builder() -> Any:
    return pari(" ".join(_MATRIX.split()))


class Column(NamedTuple):
    """The sequence ``n^power * sources[source](n + shift)``."""

    source: int
    shift: int
    power: int


class System:
    """
    Lists of terms in ``ring`` that start at the index ``offset`` and are zero before it.

    Over a number field, each unknown and each equation is split into its rational coordinates.
    """

    def __init__(self, sources: Sequence[Sequence[Number]], offset: int, ring: NumberField) -> None:
        self._ring, self._offset, self._degree = ring, offset, int(ring.degree())
        self._basis = [QQ(1)] if ring is QQ else ring.power_basis()
        if ring is not QQ:
            sources = [[c for t in source for c in (t * b).list()] for source in sources for b in self._basis]
        self._sources = pari([pari(list(source)) for source in sources])
        self._denominator = self._sources.denominator(1)

    def _primes(self) -> Iterator[Any]:
        prime = pari(2**62 + 2**41)
        for _ in range(_MAX_PRIMES):
            prime = (prime + 1).nextprime()
            if self._denominator % prime:
                yield prime

    def _split(self, columns: Sequence[Column]) -> list[list[int]]:
        degree = self._degree
        return [[c.source * degree + k + 1, c.shift * degree, c.power] for c in columns for k in range(degree)]

    def _rows(self, indices: range) -> list[int]:
        return list(range(*((n - self._offset) * self._degree for n in (indices.start, indices.stop))))

    def _matrix(self, columns: list[list[int]], rows: list[int], prime: Any) -> Any:
        indices = [self._offset + row // self._degree for row in rows]
        lines = {line: j for j, line in enumerate(dict.fromkeys((source, shift) for source, shift, _ in columns), 1)}
        places = [[lines[source, shift], power] for source, shift, power in columns]
        return _matrix_builder()(
            self._sources, list(map(list, lines)), places, [row + 1 for row in rows], indices, prime
        )

    def _support(self, columns: list[list[int]], rows: list[int]) -> list[int]:
        """Return the positions in the relation that ends earliest, modulo a prime; none if there is no relation."""
        kernel = self._matrix(columns, rows, next(self._primes())).matker()
        return [k for k, entry in enumerate(kernel[0].lift()) if entry] if len(kernel) else []

    def involved(self, columns: Sequence[Column], indices: range) -> list[Column]:
        """Return the columns that take part in :meth:`relation`, at the cost of a single prime."""
        positions = {k // self._degree for k in self._support(self._split(columns), self._rows(indices))}
        return [columns[k] for k in sorted(positions)]

    def relation(self, columns: Sequence[Column], indices: range) -> dict[Column, Number] | None:
        """Return the combination that vanishes at ``indices`` and ends earliest in ``columns``, or ``None``."""
        split, rows = self._split(columns), self._rows(indices)
        support = self._support(split, rows)
        coordinates = self._reconstruct([split[k] for k in support], rows) if support else None
        if coordinates is None:
            return None
        result: dict[Column, Number] = {}
        for k, coordinate in zip(support, coordinates):
            column = columns[k // self._degree]
            result[column] = result.get(column, 0) + coordinate * self._basis[k % self._degree]
        return result

    def _reconstruct(self, columns: list[list[int]], rows: list[int]) -> list[Number] | None:
        """Lift a kernel of dimension one to the rationals."""
        if len(columns) == 1:
            return [QQ(1)]
        primes = self._primes()
        rows = [rows[int(k) - 1] for k in self._matrix(columns, rows, next(primes)).matindexrank()[0]]
        residues, candidate = None, None
        for count, prime in enumerate(primes, 1):
            kernel = self._matrix(columns, rows, prime).matker()
            if len(kernel) != 1 or not kernel[0][len(columns) - 1]:
                continue
            vector = kernel[0].lift().Mod(prime)
            if candidate and candidate.denominator() % prime and candidate.Mod(prime) == vector:
                return [QQ(entry) for entry in candidate]
            residues = vector if residues is None else residues.chinese(vector)
            candidate = residues.bestappr() if count < 16 or count % 8 == 0 else None
            candidate = candidate if candidate is not None and len(candidate) else None
        return None


def least_relation(
    system: System, column: Callable[[int, int], Column], top: int, start: int, unknowns: int
) -> dict[Column, Number] | None:
    """
    Guess a relation between the ``column(major, minor)`` with the least ``major <= top``, then the least ``minor``.

    It reads the equations at ``start <= n < start + unknowns + 2*HELD_OUT``.
    """
    fitted, checked = range(start, start + unknowns + HELD_OUT), range(start, start + unknowns + 2 * HELD_OUT)
    best, width = None, unknowns // (top + 1)
    while top >= 0 and width:
        grid = {column(major, minor): major for major in range(top + 1) for minor in range(width)}
        involved = system.involved(list(grid), fitted)
        if not involved:
            break
        if not system.involved(involved, checked):
            width = width * 2 // 3  # many terms are zero, so there were fewer equations than it seemed
            continue
        best = grid[involved[-1]], width
        top = best[0] - 1
        width = unknowns // max(top + 1, 1)
    if best is None:
        return None
    return system.relation([column(major, minor) for minor in range(best[1]) for major in range(best[0] + 1)], checked)


def collect(entries: dict[tuple[int, int], Number], ring: Ring[Polynomial]) -> list[Polynomial]:
    """Turn ``{(i, k): c}`` into the list of the polynomials ``sum(c * x^k)``, by ``i``."""
    rows: list[dict[int, Number]] = [{} for _ in range(max(i for i, _ in entries) + 1)]
    for (i, k), value in entries.items():
        rows[i][k] = value
    return [ring(row) for row in rows]
