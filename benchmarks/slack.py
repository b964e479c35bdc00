"""Compare an expansion with the exact terms. Nothing here depends on the speed of the machine."""

from __future__ import annotations

from dataclasses import replace
from typing import NamedTuple

from sage_dfasy import Expansion, PRecursiveSequence
from sage_dfasy.arithmetic.balls import complex_balls, radius

from .cases import Case
from .comparing import sequence_of
from .timer import USUAL

PREC = 128  # of the coefficients, whose radii would otherwise hide a small error
INDICES = [*range(USUAL["n0"], 250), *(n + k for n in (500, 900, 1200, 2000, 3000) for k in range(12))]
FAR = range(800, 1301)


class Verdict(NamedTuple):
    refuted: bool
    decided: bool  # a term of the largest growth is proved nonzero, or the sum is exact
    valid_from: int
    slack: float | None  # the bound over the true error, where they come closest
    far_slack: float | None  # the same near n = 1000, with the lesser of the two bounds
    deep: bool  # the error is as small as the order asks


def judge(expansion: Expansion, sequence: PRecursiveSequence) -> Verdict:
    """There is no slack for an exact sum, nor if the error is everywhere finer than the coefficients."""
    balls, error = complex_balls(2 * PREC), expansion.error
    refuted, closest, far = False, 0.0, 0.0
    for n in (n for n in INDICES if n >= expansion.valid_from):
        total = sum(balls(term.coefficient) * term.growth(n, 2 * PREC) for term in expansion.terms)
        gap = abs(sequence._exact.balls(n, n + 1, 2 * PREC)[0] - total)
        bound = 0 if error is None else (error.constant * error.growth(n, PREC)).above_abs()
        least = gap.parent()(expansion._data.bound(n))
        refuted |= bool(gap > least)
        if error is not None:
            closest = max(closest, float((gap.below_abs() / bound).mid()))
        if n in FAR and 100 * radius(gap) < least:
            far = max(far, float((gap / least).upper()), 1e-300)
    largest = [term for term in expansion.terms if term._growth.compare(expansion.terms[0]._growth) == 0]
    nonzero = [term for term in largest if not term.coefficient.contains_zero()]
    decided = error is None or any(term._growth.compare(error._growth) > 0 for term in nonzero)
    deep = error is None or any(
        replace(error._growth, log=0).compare(term._growth.times(-USUAL["order"])) <= 0 for term in nonzero
    )
    slack, far_slack = (1 / share if share else None for share in (closest, far))
    return Verdict(refuted, decided, expansion.valid_from, slack, far_slack, deep)


def measure(case: Case) -> Verdict:
    sequence = sequence_of(case)
    return judge(sequence.asymptotics(USUAL["order"], n0=USUAL["n0"], prec=PREC), sequence)
