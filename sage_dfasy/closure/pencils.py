"""
Relations with polynomial coefficients that follow from linear equations of degree 1 in the index (Lemma 12.3).

All of it is linear algebra over the rationals. Nothing is divided by a polynomial, so no index is lost.
"""

from __future__ import annotations

from collections.abc import Mapping, Sequence
from typing import Any, NamedTuple

from sage.libs.pari import pari
from sage.matrix.constructor import matrix
from sage.rings.integer_ring import ZZ
from sage.rings.rational_field import QQ

from .. import progress
from ..arithmetic.balls import Polynomial
from ..operators.annihilators import RING

Matrix = Any
Row = Mapping[int, int]

_PRIME, _POINT = 2**31 - 1, 914_237_611
_KERNEL = "(m, p) -> liftint(matker(m~ * Mod(1, p)))"
_DEGREES = (4, 8, 14, 22, 34, 50, 75)
_COEFFICIENTS = 800  # of a telescoper


class Pencil(NamedTuple):
    """The equations ``(n*slopes[k] + intercepts[k]) . u = 0`` in ``size`` unknowns, and forms in the same unknowns."""

    size: int
    slopes: Sequence[Row]
    intercepts: Sequence[Row]
    targets: Sequence[Row]


def _dense(rows: Sequence[Row], size: int) -> Matrix:
    entries = {(i, j): value for i, row in enumerate(rows) for j, value in row.items()}
    return matrix(QQ, len(rows), size, entries, sparse=False)


def _modular_columns(rows: Sequence[Row], size: int) -> Any:
    columns = [pari(0).Colrev(size) for _ in rows]
    for column, row in zip(columns, rows):
        for j, value in row.items():
            column[j] = value % _PRIME
    return pari(columns).matconcat()


def likely_dependent(pencil: Pencil) -> range | None:
    """Return a shortest run of targets that the equations make dependent, at one index and modulo one prime."""
    rows = [{j: _POINT * b.get(j, 0) + a.get(j, 0) for j in {*a, *b}} for b, a in zip(pencil.slopes, pencil.intercepts)]
    solutions = pari(_KERNEL)(_modular_columns(rows or [{}], pencil.size), _PRIME)
    if not len(solutions):
        return range(1)
    images = solutions.mattranspose() * _modular_columns(pencil.targets, pencil.size) * pari(1).Mod(_PRIME)
    count = len(pencil.targets)
    runs = (range(first, first + length) for length in range(1, count + 1) for first in range(count - length + 1))
    return next((run for run in runs if images.vecextract([i + 1 for i in run]).matrank() < len(run)), None)


def _echelon(rows: Matrix) -> tuple[Matrix, list[int]]:
    reduced = rows.echelon_form(algorithm="flint")
    return reduced, list(reduced.pivots())


def relation(pencil: Pencil) -> list[Polynomial] | None:
    """Return polynomials, not all zero, that combine the targets into a consequence of the equations."""
    size, targets = pencil.size, _dense(pencil.targets, pencil.size)
    both = [{**b, **{size + j: v for j, v in a.items()}} for b, a in zip(pencil.slopes, pencil.intercepts)]
    equations = _dense(both, 2 * size)
    while True:
        progress.report("reducing the integrand")
        equations, pivots = _echelon(equations)
        states = [j for j in pivots if j < size]
        fixed = [j - size for j in pivots[len(states) :]]
        if not fixed:
            break
        # The last equations are free of the index, and eliminate one unknown each.
        kept = sorted(set(range(size)) - set(fixed))
        values = equations.matrix_from_rows_and_columns(range(len(states), len(pivots)), [size + j for j in kept])
        slopes = equations.matrix_from_rows_and_columns(range(len(states)), range(size))
        slopes, targets = (
            m.matrix_from_columns(kept) - m.matrix_from_columns(fixed) * values for m in (slopes, targets)
        )
        equations = slopes.augment(equations.matrix_from_rows_and_columns(range(len(states)), [size + j for j in kept]))
        size = len(kept)
    rows, free = range(len(states)), sorted(set(range(size)) - set(states))
    return _first_relation(
        targets,
        states,
        free,
        equations.matrix_from_rows_and_columns(rows, free),
        equations.matrix_from_rows_and_columns(rows, range(size, 2 * size)),
    )


def _first_relation(
    targets: Matrix, states: list[int], free: list[int], slopes: Matrix, intercepts: Matrix
) -> list[Polynomial] | None:
    """Reduce each ``n^k*target`` until only the free unknowns have coefficients that depend on the index."""
    count, constant = targets.nrows(), targets
    higher: list[Matrix] = []  # the coefficients of n, n^2, ... at the free unknowns
    forms = []
    for degree in range(min(_DEGREES[-1] + 1, _COEFFICIENTS // count)):
        forms.append([[*constant[i], *(c for block in higher for c in block[i])] for i in range(count)])
        if degree in _DEGREES:
            progress.report("looking for a telescoper of degree", degree)
            width = len(forms[-1][0])
            stacked = matrix(QQ, [row + [ZZ(0)] * (width - len(row)) for form in forms for row in form])
            reduced, pivots = _echelon(stacked.transpose())
            if len(pivots) < stacked.nrows():
                last = min(set(range(stacked.nrows())) - set(pivots))
                weights = [-reduced[k, last] for k in range(last)] + [QQ(1)]
                if matrix(QQ, [weights]) * stacked.matrix_from_rows(range(last + 1)):
                    raise AssertionError("a telescoper does not reduce to zero")
                return [RING(weights[i::count]) for i in range(count)]
        at_states = constant.matrix_from_columns(states)
        higher.insert(0, constant.matrix_from_columns(free) - at_states * slopes)
        constant = -at_states * intercepts
    return None
