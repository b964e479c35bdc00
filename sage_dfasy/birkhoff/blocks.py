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
from .gauge import GaugeTransform
from .recursion import BallRows, extend

Logs = tuple[Polynomial, ...]  # the polynomials in x that multiply each power of log(n)


@dataclass(frozen=True, eq=False)
class Block:
    """
    One complex family. Its solutions are ``growth(n) * solutions[j]``, to ``depth`` powers of ``n``; those of the
    adjoint recurrence are ``n^adjoint_power * adjoints[j] / growth(n)``, to ``adjoint_depth`` powers.

    Where ``is_exact[j]``, the truncation is a true solution.
    """

    family: Family
    field: Field
    growth: Growth
    solutions: list[Logs]
    adjoints: list[Logs]
    depth: int
    adjoint_depth: int
    is_exact: list[bool]

    @property
    def ramification(self) -> int:
        return self.family.gauge.ramification

    @property
    def adjoint_power(self) -> Rational:
        return self.family.adjoint_power

    @cached_property
    def majorants(self) -> tuple[list[Logs], list[Logs]]:
        solutions, adjoints = ([tuple(map(majorant, logs)) for logs in x] for x in (self.solutions, self.adjoints))
        return solutions, adjoints

    def conjugate(self, family: Family, field: Field, growth: Growth) -> Block:
        """Return the block of the conjugate growth, for a real recurrence (Lemma 4.13)."""
        solutions, adjoints = (list(map(conjugated, x)) for x in (self.solutions, self.adjoints))
        result = replace(self, family=family, field=field, growth=growth, solutions=solutions, adjoints=adjoints)
        result.__dict__["majorants"] = self.majorants
        return result

    def rotated(self, family: Family, field: Field, growth: Growth, turns: int) -> Block:
        """Return the block that so many turns of ``n`` around the origin lead to (Lemma 4.18)."""
        step, ring = self.ramification, self.solutions[0][0].parent()
        units = [ring.base_ring()(QQ(-2 * k * turns) / step).exppii() for k in range(step)]
        solutions, adjoints = (
            [tuple(ring([c * units[k % step] for k, c in enumerate(row.list())]) for row in logs)]
            for [logs] in (self.solutions, self.adjoints)
        )
        result = replace(self, family=family, field=field, growth=growth, solutions=solutions, adjoints=adjoints)
        result.__dict__["majorants"] = self.majorants
        return result

    def lost_bits(self, n: int) -> int:
        """Estimate how much of the working precision the values of the series at ``n`` have lost."""
        ring = self.solutions[0][0].base_ring()
        point = ring(n) ** (QQ(-1) / self.ramification)
        return ring.precision() - min(
            ring.precision(), *(s[0](point).accuracy() for s in self.solutions + self.adjoints)
        )

    def combination(self, constants: list[Ball]) -> Series:
        total: list[Polynomial] = []
        for constant, logs in zip(constants, self.solutions):
            total = added(total, [p * p.base_ring()(constant) for p in logs])
        return Series(self.growth, self.ramification, tuple(total), all(self.is_exact))


def _doubtful(entry: list[Ball]) -> bool:
    return any(c.contains_zero() and not c.is_zero() for c in entry)


def _apparent_length(solution: frobenius.Solution) -> int | None:
    """Return where a series seems to stop. One that only sinks into its rounding errors does not."""
    length = len(solution)
    while length and all(c.contains_zero() for c in solution[length - 1]):
        length -= 1
    return length if length + 3 <= len(solution) and max(c.accuracy() for c in solution[length - 1]) > 24 else None


class FormalSeries:
    """
    The formal solutions of one complex family and of its adjoint, in balls, as far as they have been asked for.

    Among the first ``shown`` powers of ``n``, a zero coefficient is the exact zero.
    """

    def __init__(self, family: Family, field: Field, growth: Growth, rows: BallRows, shown: int = 0) -> None:
        self._family, self._field, self._growth, self._rows = family, field, growth, rows
        self._step, self._shown = family.gauge.ramification, shown
        self._solutions: list[Logs] = []
        self._adjoints: list[Logs] = []
        self._lengths, self._is_exact = [0, 0], [False] * family.size
        self._blocks: dict[tuple[int, int], Block] = {}

    def _ball(self, number: Any) -> Ball:
        return self._field.ball(number, self._rows.prec)

    @cached_property
    def _gauge(self) -> GaugeTransform:
        return self._family.gauge.mapped(self._ball, self._rows.direct)

    def _continued(self, exact: list[frobenius.Solution], length: int, adjoint: bool) -> list[frobenius.Solution]:
        family, gauge, power = self._family, self._gauge, self._family.power
        if adjoint:
            gauge, power = replace(gauge, rows=self._rows.adjoint, direction=-1), family.adjoint_power - power
        result = [[[self._ball(c) for c in entry] for entry in solution] for solution in exact]
        extend(result, gauge, self._ball(power), family.valuation, length)
        return result

    def _logs(self, solutions: list[frobenius.Solution]) -> list[Logs]:
        return [from_divided_powers(frobenius.columns(s, ball_polynomials(self._rows.prec))) for s in solutions]

    def _solve(self, length: int) -> None:
        family = self._family
        solutions = self._continued(family.solutions(0), length, False)
        ends = [_apparent_length(s) if family.may_terminate() else None for s in solutions]
        doubts = [k + 1 for s in solutions for k, entry in enumerate(s[: self._step * self._shown]) if _doubtful(entry)]
        if doubts or any(ends):
            exact = family.solutions(max(doubts + [end for end in ends if end]))
            self._is_exact = [bool(end and family.terminates(j, end)) for j, end in enumerate(ends)]
            solutions = self._continued(exact, 0 if all(self._is_exact) else length, False)
            solutions = [s[:end] if done else s for s, end, done in zip(solutions, ends, self._is_exact)]
        self._solutions = self._logs(solutions)

    def block(self, depth: int, adjoint_depth: int) -> Block:
        """Return the truncations to so many powers of ``n``. They keep all the labels, and true solutions whole."""
        if (depth, adjoint_depth) not in self._blocks:
            family = self._family
            length, adjoint_length = (max(self._step * d, family.gap + 1) for d in (depth, adjoint_depth))
            if length > self._lengths[0] and not all(self._is_exact):
                self._is_exact = [False] * family.size
                self._solve(length)
                self._lengths[0] = length
            if adjoint_length > self._lengths[1]:
                self._adjoints = self._logs(self._continued(family.solutions(0, True), adjoint_length, True))
                self._lengths[1] = adjoint_length
            solutions = [s if done else _cut(s, length) for s, done in zip(self._solutions, self._is_exact)]
            adjoints = [_cut(s, adjoint_length) for s in self._adjoints]
            self._blocks[depth, adjoint_depth] = Block(
                family, self._field, self._growth, solutions, adjoints, depth, adjoint_depth, self._is_exact
            )
        return self._blocks[depth, adjoint_depth]


def _cut(logs: Logs, length: int) -> Logs:
    return tuple(p.truncate(length) for p in logs)
