"""Truncated formal solutions with ball coefficients."""

from __future__ import annotations

from dataclasses import dataclass, replace
from functools import cached_property
from typing import Any

from sage.rings.rational_field import QQ

from ..arithmetic.balls import Ball, Polynomial, Rational, ball_polynomials, majorant
from ..arithmetic.fields import Field
from ..operators import frobenius
from ..series.estimates import Series
from ..series.growth import Growth
from ..series.power_series import added, conjugated, from_divided_powers
from .formal import Family

_LONG = 24  # powers of n

Logs = tuple[Polynomial, ...]  # the polynomials in x that multiply each power of log(n)


@dataclass(frozen=True, eq=False)
class Block:
    """
    One complex family. Its solutions are ``growth(n) * solutions[j]``, to ``depth`` powers of ``n``; those of the
    adjoint recurrence are ``n^adjoint_power * adjoints[j] / growth(n)``, to ``adjoint_depth`` powers.

    Where ``is_exact[j]``, the truncation is a true solution.
    """

    family: Family
    growth: Growth
    solutions: list[Logs]
    adjoints: list[Logs]
    depth: int
    adjoint_depth: int
    is_exact: list[bool]

    @property
    def ramification(self) -> int:
        return self.family.gauge.ramification

    @cached_property
    def adjoint_power(self) -> Rational:
        return adjoint_power(self.family)

    @cached_property
    def majorants(self) -> tuple[list[Logs], list[Logs]]:
        solutions, adjoints = ([tuple(map(majorant, logs)) for logs in x] for x in (self.solutions, self.adjoints))
        return solutions, adjoints

    def conjugate(self, family: Family, growth: Growth) -> Block:
        """Return the block of the conjugate growth, for a real recurrence (Lemma 4.13)."""
        solutions, adjoints = (list(map(conjugated, x)) for x in (self.solutions, self.adjoints))
        result = replace(self, family=family, growth=growth, solutions=solutions, adjoints=adjoints)
        result.__dict__["majorants"] = self.majorants
        return result

    def combination(self, constants: list[Ball]) -> Series:
        total: list[Polynomial] = []
        for constant, logs in zip(constants, self.solutions):
            total = added(total, [p * p.base_ring()(constant) for p in logs])
        return Series(self.growth, self.ramification, tuple(total), all(self.is_exact))


def adjoint_power(family: Family) -> Rational:
    """Return the power of ``n`` in the adjoint solutions, times the growth (Lemma 4.2)."""
    return family.valuation - 1 + QQ(family.gap) / family.gauge.ramification - family.gauge.height


def _logs(solution: frobenius.Solution, prec: int) -> Logs:
    return from_divided_powers(frobenius.columns(solution, ball_polynomials(prec)))


def _doubtful(entry: list[Ball]) -> bool:
    return any(c.contains_zero() and not c.is_zero() for c in entry)


def _apparent_length(solution: frobenius.Solution) -> int | None:
    """Return where a series seems to stop."""
    length = len(solution)
    while length and all(c.contains_zero() for c in solution[length - 1]):
        length -= 1
    return length if length + 3 <= len(solution) else None


def truncated(
    family: Family, field: Field, growth: Growth, depth: int, adjoint_depth: int, prec: int, shown: int = 0
) -> Block:
    """Compute a block. Among its first ``shown`` powers of ``n``, a zero coefficient is the exact zero."""
    step = family.gauge.ramification

    def ball(number: Any) -> Ball:
        return field.ball(number, prec)

    gauge, power, is_long = family.gauge.mapped(ball), ball(family.power), depth > max(_LONG, adjoint_depth)
    table = frobenius.Table(
        gauge.table(family.valuation, step * (adjoint_depth if is_long else max(depth, adjoint_depth)))
    )
    action, steps = family.action(table, power, False), table.steps
    if is_long:
        width = max(len(entry) for solution in family.solutions(0) for entry in solution)
        images, steps = gauge.images(power, family.valuation, step * depth, width), list(range(1, step * depth))

        def action(step: int, index: int, width: int) -> list[Ball]:
            return [row[step] for row in images[index][:width]]

    def continued(exact: list[frobenius.Solution], length: int, adjoint: bool) -> list[frobenius.Solution]:
        result = [[[ball(c) for c in entry] for entry in solution] for solution in exact]
        if adjoint:
            frobenius.extend(result, family.action(table, power, True), table.steps, length)
        else:
            frobenius.extend(result, action, steps, length)
        return result

    solutions = continued(family.solutions(0), step * depth, False)
    ends = [_apparent_length(s) if family.may_terminate() else None for s in solutions]
    doubts = [k + 1 for s in solutions for k, entry in enumerate(s[: step * shown]) if _doubtful(entry)]
    is_exact = [False] * len(solutions)
    if doubts or any(ends):
        exact = family.solutions(max(doubts + [end for end in ends if end]))
        is_exact = [bool(end and family.terminates(j, end)) for j, end in enumerate(ends)]
        solutions = continued(exact, 0 if all(is_exact) else step * depth, False)
        solutions = [s[:end] if done else s for s, end, done in zip(solutions, ends, is_exact)]
    adjoints = continued(family.solutions(0, adjoint=True), step * adjoint_depth, True)
    return Block(
        family,
        growth,
        [_logs(s, prec) for s in solutions],
        [_logs(s, prec) for s in adjoints],
        depth,
        adjoint_depth,
        is_exact,
    )
