"""Choose the truncations, the radius, the start and the precision. They are guesses, which levinson.py checks."""

from __future__ import annotations

import math
from dataclasses import dataclass, replace
from functools import partial

from ..arithmetic.balls import Bounds, exp2, is_finite, log2, rounded_up, whole_words
from ..errors import PrecisionError, UnsupportedError
from ..progress import report
from . import leaps, levinson
from .basis import Basis
from .blocks import Block, FormalSeries
from .costs import CHECK, series_cost, usual_length, usual_margin
from .levinson import Coordinates, TooEarly
from .planning import Outline, Plan, plan
from .recursion import BallRows

LATEST_START = 2_000_000  # of an estimate: the terms before it are checked one by one
_FARTHEST = 2**30  # start for the constants
_LONGEST = 6000  # terms of a series
_PATIENCE = 40e6  # microseconds foreseen for the terms, as are all costs here
_HEAD_START = 1024  # bits; if true solutions lead by more, they are taken out of the terms first


@dataclass(frozen=True, eq=False)
class Fit:
    """Truncations, with the coordinates of the sequence in them."""

    blocks: list[Block]
    coordinates: Coordinates


@dataclass(frozen=True, eq=False)
class _Choice:
    """``length`` is the depth of the largest blocks, and ``margin`` what all have beyond the powers lost."""

    length: int
    margin: int
    blocks: list[Block]
    plan: Plan


class Search:
    """One run, for series that are right to ``depth`` powers of ``n``, with coefficients of ``prec`` bits."""

    def __init__(self, basis: Basis, depth: int, prec: int) -> None:
        self._basis, self._sequence, self._depth, self._prec = basis, basis.sequence, depth, prec
        blur = basis.earliest(prec).bit_length()  # what each power of n costs
        self._least = whole_words(prec + prec // 32 + 48 + 4 * (basis.order + depth) + basis.loss * blur)
        self._set_precision(self._least)
        self._latest: _Choice | None = None
        self._last_terms: list[tuple[float, float]] = []  # powers of 1/n, with the bits of their coefficients
        self._shares = [-math.inf] * len(basis.members)  # in bits of the whole, as far as seen
        if basis.looks_recessive(basis.absent):
            self._shares = [min(0.0, 2 * excess + 10) for excess in basis.excesses]

    def _set_precision(self, working: int) -> None:
        self._rows = BallRows(self._sequence.reduced_recurrence, whole_words(working))
        self._series: dict[tuple[int, bool], FormalSeries] = {}

    def _goal(self, prec: int, start: int) -> float:
        """Return the bits by which the drift should be below the sequence: beyond ``prec``, below the terms used."""
        depth, log = self._depth, math.log2(start)
        last = (size - power * log for power, size in self._last_terms)
        return max(prec, min(depth * log, 12 - max(last, default=-math.inf)), 12)

    def _note_last_terms(self, block: Block) -> None:
        step = block.ramification
        indices = range(step * max(self._depth - 3, 0), step * (self._depth - 1))
        self._last_terms = [(k / step, max(log2(p[k]) for logs in block.solutions for p in logs)) for k in indices]

    def _block(self, position: int, depth: int, adjoint_depth: int, is_shown: bool) -> Block:
        source, turns = self._basis.rotations.get(position, (position, 0))
        is_shown = is_shown or (source, True) in self._series
        if (source, is_shown) not in self._series:
            member, shown = self._basis.members[source], self._depth * is_shown
            self._series[source, is_shown] = FormalSeries(member.family, member.field, member.growth, self._rows, shown)
        block, member = self._series[source, is_shown].block(depth, adjoint_depth), self._basis.members[position]
        return block.rotated(member.family, member.field, member.growth, turns) if turns else block

    def _choose(self, length: int, margin: int, prec: int, start: int, radius: int) -> _Choice:
        """Compute the blocks: long where they matter near ``start``, short where they have died out."""
        basis, goal, top = self._basis, self._goal(prec, start), None
        least, blocks, outlines = basis.loss + margin, list[Block](), []
        for i, member in enumerate(basis.members):
            if member.conjugate_of is not None:
                blocks.append(blocks[member.conjugate_of].conjugate(member.family, member.field, member.growth))
                continue
            is_top = top is None or basis.levels[i] == basis.levels[top]
            share = 0.0 if top is None or is_top else min(0.0, max(self._shares[i], basis.log_ratio(i, top, start) + 8))
            share = -goal if i < basis.absent else share
            depth = max(least, math.ceil(length * (1 + share / goal)), basis.needed_depth(i, self._depth) * is_top)
            if member.family.gauge.ramification * depth > _LONGEST:
                raise UnsupportedError(f"the formal solutions would need more than {_LONGEST} terms")
            blocks.append(self._block(i, depth, least, is_top))
            outlines.append(
                Outline(blocks[-1], basis.pivots[i], basis.losses[i], -math.inf if i < basis.absent else share)
            )
            if top is None and i >= basis.absent and not all(blocks[-1].is_exact):
                top = i
                self._note_last_terms(blocks[-1])
        if top is None:
            start = max(basis.order + 3, basis.exact_from(blocks))
            return _Choice(length, margin, blocks, Plan(basis.order + 3, start, 0, 0))
        return _Choice(length, margin, blocks, plan(self._sequence, outlines, partial(self._goal, prec), radius))

    def _series_cost(self, choice: _Choice) -> float:
        own = [choice.blocks[i] for i in self._basis.computed]
        lengths = [(b.ramification * depth, b.family.size) for b in own for depth in (b.depth, b.adjoint_depth)]
        return sum(size * series_cost(self._basis, length, self._rows.prec) for length, size in lengths)

    def _terms_cost(self, start: int, prec: int) -> float:
        """A start without precision is that of the estimate, before which each term is checked."""
        return leaps.cost(self._sequence, start, self._least) + (0 if prec else CHECK * start)

    def _lengthened(self, choice: _Choice, prec: int) -> _Choice:
        """Lengthen the truncations for as long as that saves more terms than it costs."""
        basis = self._basis
        earliest = basis.earliest(prec)
        while True:
            old, cost = choice.plan, self._series_cost(choice)
            # With large coefficients, the start falls as a power of the length, and is about the same for any goal.
            is_steep = old.pairing > old.accuracy - 1 and old.start > 50 * earliest
            spent = self._terms_cost(old.start, 0 if is_steep else prec)
            if spent < (4 if is_steep else 2) * cost + 4000:
                break
            factor = 2.0 if spent > 12 * cost else 1.5
            if is_steep:
                factor = max(1.5, min((spent / cost / 2) ** (1 / (basis.ramification + 2.6)), 4))
            margin = math.ceil(factor * choice.margin) if old.pairing > old.accuracy - 1 else choice.margin
            length = math.ceil(factor * choice.length) if old.accuracy > old.pairing - 1 else choice.length
            room = _LONGEST / (basis.ramification * max(length, margin + basis.loss))
            if old.start < 1.5 * earliest or room < 1:
                break
            if old.pairing - (basis.ramification + 0.5) * math.log2(factor * room) > math.log2(LATEST_START) + 2:
                break  # large coefficients keep even the longest series from fitting in time
            # Series that are long for the sake of the pairings have large terms, which cancel.
            if self._prec + basis.ramification * margin > self._rows.prec:
                lost = max(choice.blocks[i].lost_bits(old.start) for i in basis.computed)
                if (bits := self._least + min(1.2 * factor * lost, basis.ramification * margin)) > self._rows.prec:
                    self._set_precision(math.ceil(bits))
            radius = max(basis.least_radius, min(old.radius // 4, old.start // 64))
            longer = self._choose(length, margin, prec, max(earliest, min(old.start // 4, 2**20)), radius)
            if longer.plan.start < old.start:
                choice = longer
            if longer.plan.start > 0.85 * old.start or self._series_cost(longer) > _PATIENCE / 4:
                break
        return choice

    def _head_start(self, blocks: list[Block], start: int) -> int:
        """Return the bits by which true solutions exceed the others, or the least of themselves, at the start."""
        first = self._basis.absent
        top = next((i for i in range(first, len(blocks)) if not all(blocks[i].is_exact)), len(blocks) - 1)
        return rounded_up(self._basis.log_ratio(first, top, start), "bits")

    def _misses(self, found: Coordinates, prec: int) -> tuple[float, float]:
        """Return by how many bits the drift and the rounding miss the goal."""
        scale = sum(found.shares, Bounds.zero())
        if not is_finite(scale):
            raise PrecisionError("the formal solutions could not be evaluated")
        if scale.is_zero():
            return 0.0, 0.0
        unit = log2(scale) - self._goal(prec, found.start)
        return log2(found.doubt if prec else found.drift) - unit, log2(found.rounding) - unit

    def _misjudged(self, choice: _Choice, found: Coordinates, prec: int) -> bool:
        """Tell whether a short block holds far more of the sequence than its growth suggested, and take note."""
        scale, goal, result = log2(sum(found.shares, Bounds.zero())), self._goal(prec, found.start), False
        for i, (block, size) in enumerate(zip(choice.blocks, found.shares)):
            share = log2(size) - scale
            if share > self._shares[i] + 8 and block.depth + 1 < choice.length * (1 + share / goal):
                self._shares[i], result = share, True
        return result

    def _first_choice(self, prec: int) -> _Choice:
        basis, earliest = self._basis, self._basis.earliest(prec)
        goal = max(prec, self._depth * math.log2(8 * basis.least_radius))
        length = usual_length(basis, goal)
        margin, radius = usual_margin(basis), max(basis.least_radius, basis.earliest(0) // 64)
        if self._terms_cost(earliest, prec) > 100_000:  # the series diverge early: go near their least terms
            margin = max(margin, 16)
        choice = self._choose(length, margin, prec, int(2 * earliest * 2 ** max(0.0, prec / length - 7)), radius)
        # Large coefficients need long series whatever the goal is, and those of the last fit come for free.
        if self._latest is not None and choice.plan.start > self._latest.plan.start:
            latest = self._latest
            choice = self._choose(latest.margin + basis.loss, latest.margin, prec, latest.plan.start // 2, radius)
        return self._lengthened(choice, prec)

    def fit(self, prec: int, latest: float = math.inf) -> Fit:
        """Return limits with ``prec`` bits; for 0, a small remainder from as early as may be, up to ``latest``."""
        if self._basis.earliest(0) > LATEST_START or self._is_late(self._basis.earliest(prec), prec, latest):
            raise _refusal()
        choice = self._latest = self._first_choice(prec)
        if choice.plan.pairing > max(choice.plan.accuracy, math.log2(LATEST_START) + 3):
            raise _refusal()  # the constants could be had, but no remainder
        failures = 0
        radius, start = choice.plan[:2]
        for _ in range(24):
            if self._is_late(start, prec, latest):
                break
            report("fitting constants")
            working, extra = self._rows.prec, self._head_start(choice.blocks, start)
            # Their own constants must be right to the lead that they have over the first terms, which are checked.
            most = max(_HEAD_START, min(self._head_start(choice.blocks, min(start, 250)), 8192) - self._prec)
            extra, lead = min(extra, most), extra * (extra > most)
            if working < self._least + extra:
                self._set_precision(self._least + extra + extra // 4)
            else:
                try:
                    found = levinson.coordinates(
                        self._sequence, choice.blocks, radius, start, self._depth + 1, working, self._basis.absent, lead
                    )
                    drift, rounding = self._misses(found, prec)
                except TooEarly:
                    failures += 1
                    start += start * failures // 4
                    if failures % 3:
                        continue
                    choice = replace(choice, margin=2 + choice.margin * 3 // 2)
                except PrecisionError:
                    if working > 64 * (prec + 100) + extra:
                        break
                    self._set_precision(2 * working)
                else:
                    is_lost = rounding > self._goal(prec, start) - 3
                    if is_lost and working > 2 * self._least + extra:
                        return Fit(choice.blocks, found)  # only true solutions seem to be present
                    if rounding > 0:
                        self._set_precision(working + (working if is_lost else math.ceil(rounding) + 32))
                    elif drift <= (0 if prec else 5):
                        return Fit(choice.blocks, found)
                    elif drift > _LONGEST:  # a smaller solution stays the larger for very long
                        break
                    elif not self._misjudged(choice, found, prec):
                        depth = max(block.depth for block in choice.blocks) - self._basis.loss
                        growth = exp2((drift + 3) / depth)
                        if growth <= 3:
                            start = math.ceil(start * growth)
                            continue
                        choice, start = replace(choice, length=choice.length * 3 // 2), 2 * start
            choice = self._choose(choice.length, choice.margin, prec, start, max(radius // 2, self._basis.least_radius))
            radius, start = choice.plan.radius, max(start, choice.plan.start)
        raise _refusal()

    def _is_late(self, start: int, prec: int, latest: float) -> bool:
        return (
            start > min(latest, _FARTHEST) or leaps.cost(self._sequence, start, self._least) > _PATIENCE + prec**2 / 4
        )


def _refusal() -> UnsupportedError:
    return UnsupportedError("the formal solutions do not approximate the sequence well enough at any n within reach")
