"""The usual lengths of the series, and what a run should cost, in microseconds. Nothing here affects rigour."""

from __future__ import annotations

import math

from . import leaps
from .basis import Basis, Member

CHECK = 15  # for comparing one term with an expansion


def usual_length(basis: Basis, goal: float) -> int:
    return math.ceil(goal / (1.1 + math.log2(goal) ** 2 / 16 + 0.4 * min(basis.ramification - 1, 6)))


def usual_margin(basis: Basis) -> int:
    return 6 + basis.order // 2


def series_cost(basis: Basis, length: int, prec: int) -> float:
    """Estimate the microseconds for one series."""
    return (basis.shifts + 1) * length * (4 + 0.1 * (1 + (prec / 500) ** 1.5) * length)


def foreseen_cost(basis: Basis, prec: int) -> float:
    """Estimate the microseconds of a run and of checking the terms before its start, without computing any series."""
    long, short = usual_length(basis, prec), usual_margin(basis) + basis.loss
    first = basis.absent
    # Poles give true solutions, so that the next ones are expanded too, and checked with the digits of the first.
    top = next((i for i, m in enumerate(basis.members) if i >= first and not _looks_like_a_pole(m)), first)
    lengths = [(max(long, short) if basis.levels[i] == basis.levels[top] else short, short) for i in basis.computed]
    series = sum(series_cost(basis, depth * basis.ramification, prec) for pair in lengths for depth in pair)
    far, near = int(2 * basis.earliest(prec) * 2 ** max(0.0, prec / long - 7)), 2 * basis.earliest(0)
    terms = basis.sequence.exact_cost(far) if top else leaps.cost(basis.sequence, far, prec)
    checks = CHECK * near * (1 + basis.log_ratio(first, top, near) / 600)
    return series * (1.5 if near < 2000 else 6) + 2 * basis.order**3 + terms + checks


def _looks_like_a_pole(member: Member) -> bool:
    return member.family.may_terminate() and complex(member.growth.power).real >= 0
