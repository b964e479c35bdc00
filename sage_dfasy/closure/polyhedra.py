"""Integer points that satisfy linear inequalities, by Fourier and Motzkin's elimination."""

from __future__ import annotations

import math
from collections.abc import Iterable
from functools import lru_cache

from .derivations import NotDerived
from .integrands import FORMS, Multivariate, intercept, slope

Inequality = tuple[int, ...]  # the coefficients of the variables of FORMS, and the constant, of a form that is >= 0
Polyhedron = frozenset[Inequality]

_FACES = 200


def _tight(row: Iterable[int]) -> Inequality:
    *slopes, constant = row
    content = math.gcd(*slopes) or 1
    return (*(c // content for c in slopes), constant // content)


@lru_cache(maxsize=4096)
def nonnegative(form: Multivariate) -> Inequality:
    scaled = form * form.denominator()
    return _tight(map(int, [*(slope(scaled, x) for x in FORMS.gens()), intercept(scaled)]))


def violated(inequality: Inequality) -> Inequality:
    return (*(-c for c in inequality[:-1]), -inequality[-1] - 1)


def as_form(inequality: Inequality) -> Multivariate:
    return sum(c * x for c, x in zip(inequality, (*FORMS.gens(), FORMS.one())))


def projected(polyhedron: Polyhedron, k: int) -> Polyhedron:
    """Return inequalities without the variable ``k`` that hold at each integer point."""
    lower, upper = ([row for row in polyhedron if sign * row[k] > 0] for sign in (1, -1))
    rows = [_tight(a * -high[k] + b * low[k] for a, b in zip(low, high)) for low in lower for high in upper]
    strongest: dict[Inequality, int] = {}
    for row in [*rows, *(row for row in polyhedron if not row[k])]:
        strongest[row[:-1]] = min(row[-1], strongest.get(row[:-1], row[-1]))
    if len(strongest) > _FACES:
        raise NotDerived("the range of this sum has too many faces")
    return frozenset((*slopes, constant) for slopes, constant in strongest.items())


@lru_cache(maxsize=4096)
def empty_from(polyhedron: Polyhedron) -> int | None:
    """Return an ``n >= 0`` from which there is no integer point, or ``None`` if none is found."""
    for k in range(1, FORMS.ngens()):
        polyhedron = projected(polyhedron, k)
    ends = [row[-1] + 1 if row[0] else 0 for row in polyhedron if row[0] < 0 or (not row[0] and row[-1] < 0)]
    return max(min(ends), 0) if ends else None
