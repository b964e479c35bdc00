"""Run the recurrence method. The truncations, the radius and the start are guessed; levinson.py checks them."""

from __future__ import annotations

import math
from dataclasses import dataclass, replace
from functools import cached_property

from ..arithmetic.balls import Bounds, exp2, is_finite, log2, rounded_up, to_complex
from ..arithmetic.fields import Field, integer_roots
from ..errors import PrecisionError, UnsupportedError
from ..operators.terms import ExactSequence
from ..progress import report
from ..series.estimates import Estimate, with_conjugates
from ..series.growth import Growth, by_size
from . import levinson
from .blocks import Block, adjoint_power, truncated
from .formal import Family, families
from .levinson import Coordinates, TooEarly
from .majorants import concomitant_power, radii, sizes

LATEST_START = 400_000
_LONGEST = 6000
_ONE_STAGE = 300  # past this start, an earlier one is sought for the remainder


@dataclass(frozen=True, eq=False)
class Member:
    """
    A family with one embedding. ``conjugate_of`` is the position of an earlier member that is its conjugate.

    EXAMPLES::

        sage: from sage_dfasy import PRecursiveSequence
        sage: from sage_dfasy.birkhoff.method import RecurrenceMethod
        sage: members = RecurrenceMethod(PRecursiveSequence('(n+2)*a(n+2) = -(n+1)*a(n)', [1, 0])._exact).members
        sage: [(m.growth.base.minpoly, m.growth.power.rational, m.conjugate_of) for m in members]
        [(x^2 + 1, -1/2, None), (x^2 + 1, -1/2, 0)]
    """

    family: Family
    field: Field
    growth: Growth
    conjugate_of: int | None


@dataclass(frozen=True, eq=False)
class Decomposition:
    """The sequence in a basis of truncated formal solutions, with the statement that follows from it."""

    coordinates: Coordinates
    estimate: Estimate


class RecurrenceMethod:
    """
    The recurrence method on one sequence, whose reduced recurrence has a positive order.

    EXAMPLES::

        sage: from sage_dfasy import catalog
        sage: from sage_dfasy.birkhoff.method import RecurrenceMethod
        sage: [series] = RecurrenceMethod(catalog.catalan()._exact).estimate(depth=3, prec=53).series
        sage: series.growth.base.rational, series.growth.power.rational, float(series.polynomials[0][0].real())
        (4, -3/2, 0.56418958354775...)
    """

    def __init__(self, sequence: ExactSequence) -> None:
        self.sequence = sequence
        self.order = sequence.reduced_recurrence.order

    @cached_property
    def members(self) -> list[Member]:
        """The families of complex formal solutions, largest first."""
        found = [(f, field, f.growth(field)) for f in families(self.sequence.reduced_recurrence) for field in f.fields]
        found.sort(key=lambda item: by_size(item[2]), reverse=True)
        result: list[Member] = []
        for family, field, growth in found:
            conjugates = (i for i, other in enumerate(result) if other.growth.conjugate() == growth)
            conjugate_of = next(conjugates, None) if self.sequence.is_real() and growth.orientation() else None
            result.append(Member(family, field, growth, conjugate_of))
        return result

    @cached_property
    def _losses(self) -> tuple[int, float]:
        """The powers of ``n`` lost in inverting the basis, and the largest power in a response."""
        kinds = {(m.family.gauge.factorial, adjoint_power(m.family), m.family.size - 1) for m in self.members}
        degrees = [p.degree() for p in self.sequence.reduced_recurrence.coefficients]
        inversion = max(
            concomitant_power(degrees, left, right) - left + right + power + logs
            for left in {kind[0] for kind in kinds}
            for right, power, logs in kinds
        )
        gap = max(m.family.gap // m.family.gauge.ramification for m in self.members)
        return max(math.ceil(inversion), gap), max(float(mu + power + logs) for mu, power, logs in kinds)

    @cached_property
    def excesses(self) -> list[float]:
        """By how many bits each member outgrows the sequence over some dozens of terms."""
        window = max(self.order, 6)
        first = max(self.sequence.reduced_start, 0) + 24 + self.order
        last = first + 40 + self.order

        early, late = (
            log2(sum(map(abs, self.sequence.balls(n, n + window, 30)), Bounds.zero())) for n in (first, last)
        )
        first, last = first + window // 2, last + window // 2
        gains = [log2(m.growth(last, 30) / m.growth(first, 30)) - (late - early) for m in self.members]
        return [excess if math.isfinite(excess) else 0.0 for excess in gains]

    def looks_recessive(self) -> bool:
        """Guess whether the sequence is far smaller than the largest solutions."""
        return self.excesses[0] > 10

    def _needed_depth(self, member: Member, depth: int) -> int:
        gauge = member.family.gauge
        return depth + 3 + math.ceil(self._losses[1] + float(gauge.height - gauge.factorial - member.family.valuation))

    def estimate(self, depth: int, prec: int, levels: int = 1) -> Estimate:
        """Return an estimate to ``depth`` powers of ``n`` at all the levels, with constants to about ``prec`` bits."""
        return self.decompose(depth, prec).estimate

    def decompose(self, depth: int, prec: int) -> Decomposition:
        search = _Search(self, depth, prec)
        far = search.far()
        near = search.near(far)
        # The limits do not depend on the start: Lemma 4.11.
        constants = [
            (far if near.converges[i] and far.converges[i] else near).constants[i] for i in range(len(search.blocks))
        ]
        start = near.start if near.remainder else self._exact_from(search.blocks)
        near = replace(near, start=start, constants=constants)
        series = [block.combination(own) for block, own in zip(search.blocks, constants)]
        limits, transients = ([s for s, c in zip(series, near.converges) if c == kind] for kind in (True, False))
        if self.sequence.is_real():  # Lemma 4.13 and Lemma 7.1
            limits, transients = with_conjugates(limits), with_conjugates(transients)
        estimate = Estimate(limits, [near.remainder] if near.remainder else [], start, transients)
        return Decomposition(near, estimate)

    def _exact_from(self, blocks: list[Block]) -> int:
        """Return from where two true solutions that agree far out must agree (Lemma 4.12)."""
        roots = integer_roots(self.sequence.reduced_recurrence.coefficients[0])
        degrees = [(logs[0].degree(), block.growth.power.rational) for block in blocks for logs in block.solutions]
        poles = any(power is None or degree > power for degree, power in degrees)
        return max(self.sequence.reduced_start, int(poles), *(root + 1 for root in roots))


class _Search:
    """The parameters of one run, adjusted until the constants are accurate."""

    def __init__(self, method: RecurrenceMethod, depth: int, prec: int) -> None:
        self.method, self.depth, self.prec = method, depth, prec
        self.margin = 6 + method.order // 2
        self.working = prec + prec // 2 + 64 + 6 * (method.order + depth + method._losses[0])
        self.start = max(64, 6 * method.order)
        self.boost = 1.0
        self.blocks: list[Block] = []
        self._known: dict[tuple[int, ...], Block] = {}
        self.radius = 0
        self.shares = [-math.inf] * len(method.members)  # in bits of the whole, as far as seen
        if method.looks_recessive():
            self.shares = [min(0.0, 2 * excess + 10) for excess in method.excesses]

    def _goal(self, start: float, prec: int) -> float:
        return max(prec, self.depth * math.log2(start))

    def _build(self) -> None:
        """Compute the blocks: long where they matter at the start, short where they have died out."""
        method, top = self.method, None
        goal = self._goal(self.start, self.prec)
        least = method._losses[0] + self.margin
        self.blocks = []
        for member, seen in zip(method.members, self.shares):
            report("formal solutions", len(self.blocks), len(method.members))
            if member.conjugate_of is not None:
                self.blocks.append(self.blocks[member.conjugate_of].conjugate(member.family, member.growth))
                continue
            step = member.family.gauge.ramification
            depth = self.boost * goal / (1.2 + math.log2(goal) ** 2 / 15 + 0.4 * min(step - 1, 6))
            if top is None or member.growth.compare_scale(top) == 0:
                depth = max(depth, method._needed_depth(member, self.depth))
            else:
                share = max(seen, log2(member.growth(self.start, 30) / top(self.start, 30)))
                depth *= min(1.0, 1 + (share + 8) / goal)
            depth = max(least, math.ceil(max(depth, 0)))
            if step * depth > _LONGEST:
                raise UnsupportedError(f"the formal solutions would need more than {_LONGEST} terms")
            shown = self.depth if top is None or member.growth.compare_scale(top) == 0 else 0
            key = (len(self.blocks), depth, least, self.working, shown)
            if key not in self._known:
                self._known[key] = truncated(member.family, member.field, member.growth, *key[1:])
            block = self._known[key]
            self.blocks.append(block)
            if top is None and not all(block.is_exact):
                top = member.growth
        if top is None:
            self.radius = method.order + 3
            self.start = max(self.radius, method._exact_from(self.blocks))
        else:
            self.radius, self.start = self._plan(self.prec)

    def _plan(self, prec: int) -> tuple[int, int]:
        """Return a radius, and a start at which the constants should have ``prec`` bits."""
        order, sequence = self.method.order, self.method.sequence
        blocks = [block for block, member in zip(self.blocks, self.method.members) if member.conjugate_of is None]
        top = next((block for block in blocks if not all(block.is_exact)), blocks[0])
        spreads = [
            abs(to_complex(block.growth.power.ball(64))) + float(abs(block.growth.factorial)) * order / 2
            for block in blocks
        ]
        far = levinson.row_majorants(sequence, 2**40)
        degrees = [p.degree() for p in sequence.reduced_recurrence.coefficients]
        best = (math.inf, 0)
        for radius in radii(order):
            rows = levinson.row_majorants(sequence, radius) if radius < 2**30 else far
            slack = max(
                log2(rows[i] / far[i]) + degrees[i] * (40 - math.log2(radius)) for i in (0, order) if degrees[i] >= 0
            )
            stretching, needed, pair = math.log2(radius / (radius - order)), 1.0, [0.0, 0.0]
            for block, spread in zip(blocks, spreads):
                own = [
                    log2(sum(sizes(functions, block.ramification, radius, order), Bounds.zero())) + stretching * spread
                    for functions in block.majorants
                ]
                pair = [max(a, b) for a, b in zip(pair, own)]
                if block is top:
                    needed = (self._goal(8 * radius, prec) + sum(own) + slack + 10 + order / 2) / block.depth
            pairing = (sum(pair) + slack + 3 + order / 2) / (top.adjoint_depth - self.method._losses[0])
            cost = math.log2(radius) + max(needed, pairing)
            if cost >= best[0]:
                break
            best = (cost, radius)
        return best[1], max(math.ceil(exp2(min(best[0], 60))), sequence.reduced_start, 2 * best[1])

    def _attempt(self, radius: int, start: int, prec: int) -> tuple[Coordinates, float, float]:
        """Return the coordinates, and by how many bits their drift and their rounding miss the goal."""
        found = levinson.coordinates(self.method.sequence, self.blocks, radius, start, self.depth + 1, self.working)
        scale = sum(found.shares, Bounds.zero())
        if not is_finite(scale):
            raise PrecisionError("the formal solutions could not be evaluated")
        if scale.is_zero():
            return found, 0.0, 0.0
        unit = log2(scale) - self._goal(start, prec)
        return found, log2(found.drift) - unit, log2(found.rounding) - unit

    def _head_start(self) -> int:
        """Return the bits by which true solutions exceed the others, or the least of themselves, at the start."""
        top = next((block for block in self.blocks if not all(block.is_exact)), self.blocks[-1])
        return rounded_up(log2(self.blocks[0].growth(self.start, 30) / top.growth(self.start, 30)), "bits")

    def far(self) -> Coordinates:
        self._build()
        if self.start > 1500 and self.prec < 500:
            self.boost, self.margin = 2.0, self.margin + (24 if self.start > 10_000 else 0)
            self._build()
        elif self.start > LATEST_START // 4 and self.prec >= 500:
            self.boost = 1.5
            self._build()
        base, failures = self.working, 0
        for _ in range(24):
            if self.start > LATEST_START:
                break
            report("fitting constants")
            extra = self._head_start()
            if self.working < base + extra:
                self._rebuild(base + extra + extra // 4)
            try:
                found, drift, rounding = self._attempt(self.radius, self.start, self.prec)
            except TooEarly:
                failures += 1
                self.margin += 2 + self.margin // 2
                start = self.start * (3 + failures) // 3
                self._build()
                self.start = max(start, self.start)
                continue
            except PrecisionError:
                found, drift, rounding = None, 0.0, self.working
            if (
                found is not None
                and rounding > self._goal(self.start, self.prec) - 3
                and self.working > 2 * base + extra
            ):
                return found  # only true solutions seem to be present
            if rounding > 0:
                if self.working > 64 * (self.prec + 100) + extra:
                    break
                more = self.working if rounding > self.prec - 8 else math.ceil(rounding) + 32
                self._rebuild(self.working + more)
            elif found is None:
                break
            elif drift > 0 and self._misjudged(found):
                self._rebuild(self.working)
            elif drift > 0:
                growth = exp2((drift + 4) / max(block.depth - self.method._losses[0] for block in self.blocks))
                start = math.ceil(self.start * min(growth, 3))
                if growth > 3 and self.boost < 3:
                    self.boost *= 1.4
                    self.margin += 2
                    self._build()
                self.start = max(start, self.start)
            else:
                return found
        raise UnsupportedError(
            f"the formal solutions do not approximate the sequence well enough before n = {LATEST_START}"
        )

    def _misjudged(self, found: Coordinates) -> bool:
        """Tell whether a short block holds far more of the sequence than its growth suggested, and take note."""
        scale, longest = log2(sum(found.shares, Bounds.zero())), max(block.depth for block in self.blocks)
        goal, result = self._goal(self.start, self.prec), False
        for i, (block, size) in enumerate(zip(self.blocks, found.shares)):
            share = log2(size) - scale
            if share > self.shares[i] + 8 and block.depth + 1 < longest * (1 + share / goal):
                self.shares[i], result = share, True
        return result

    def _rebuild(self, working: int) -> None:
        start, self.working = self.start, working
        self._build()
        self.start = max(start, self.start)

    def near(self, far: Coordinates) -> Coordinates:
        """Return coordinates from as early as the remainder is small."""
        if far.start <= _ONE_STAGE or far.remainder is None:
            return far
        radius, start = self._plan(0)
        while 3 * start < 2 * far.start:
            try:
                found, drift, _ = self._attempt(radius, start, 0)
                if drift <= 0:
                    return found
            except (TooEarly, PrecisionError):
                pass
            start += start // (2 if start < 3000 else 5)
        return far
