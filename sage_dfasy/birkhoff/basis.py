"""All the complex families of a recurrence, in order, with the rough sizes from which parameters are chosen."""

from __future__ import annotations

import math
from copy import copy
from dataclasses import dataclass
from functools import cached_property
from typing import NamedTuple

from sage.rings.rational_field import QQ

from ..arithmetic.balls import Bounds, complex_balls, exp2, log2, logarithm, to_complex
from ..arithmetic.fields import Field, integer_roots
from ..operators.terms import ExactSequence
from ..series.growth import Growth, by_size
from .blocks import Block
from .formal import Family, families
from .majorants import concomitant_power

_SEPARATING = (40, 80)  # bits that the largest series need for the basis to be inverted, and the smaller ones


class _Shape(NamedTuple):
    """A growth in floating point. ``rate`` is a logarithm of its base."""

    factorial: float
    rate: complex
    power: complex
    stretch: dict[float, complex]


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


def _may_be_turned(growth: Growth, other: Growth, turns: int) -> bool:
    """Return ``False`` only if the other growth is not what so many turns of ``n`` make of the first."""
    if growth.factorial != other.factorial or [e for _, e in growth.stretch] != [e for _, e in other.stretch]:
        return False
    ours, theirs = ([(g.base, g.factorial), *g.stretch, (g.power, QQ(0))] for g in (growth, other))
    return all(
        b.ball(64).overlaps(a.ball(64) * complex_balls(64)(2 * turns * e).exppii())
        for (a, e), (b, _) in zip(ours, theirs)
    )


class Basis:
    """The formal solutions of the reduced recurrence of a sequence. Its floats only guide the parameters."""

    def __init__(self, sequence: ExactSequence, absent: int = 0) -> None:
        self.absent = absent  # how many members, from the first, the sequence does not have (Lemma 7.5)
        self.sequence, recurrence = sequence, sequence.reduced_recurrence
        self.order, self.shifts = recurrence.order, sum(map(bool, recurrence.coefficients[1:]))
        self.least_radius = 2 * self.order + 4
        found = [(f, field, f.growth(field)) for f in families(recurrence) for field in f.fields]
        found.sort(key=lambda item: by_size(item[2]), reverse=True)
        self.members: list[Member] = []
        for family, field, growth in found:
            mirror = growth.conjugate() if sequence.is_real() and growth.orientation() else None
            conjugates = (i for i, other in enumerate(self.members) if mirror and other.growth == mirror)
            self.members.append(Member(family, field, growth, next(conjugates, None)))
        self.ramification = max(family.gauge.ramification for family, _, _ in found)

    @cached_property
    def levels(self) -> list[int]:
        """For each member, how many larger scales there are."""
        result = [0]
        for above, member in zip(self.members, self.members[1:]):
            result.append(result[-1] + (member.growth.compare_scale(above.growth) != 0))
        return result

    def without(self, absent: int) -> Basis:
        """Return the basis for a sequence that lacks the first members."""
        result = copy(self)
        result.absent = absent
        return result

    @cached_property
    def rotations(self) -> dict[int, tuple[int, int]]:
        """Map a member to an earlier one, and to the turns of ``n`` that lead from there to it (Lemma 4.18)."""
        result: dict[int, tuple[int, int]] = {}
        for i, member in enumerate(self.members):
            if member.conjugate_of is None and i not in result and member.family.size == 1:
                for turns in range(1, member.family.gauge.ramification):
                    images = [
                        k for k, other in enumerate(self.members) if _may_be_turned(member.growth, other.growth, turns)
                    ]
                    if len(images) == 1 and images[0] > i:  # the image is among them
                        result[images[0]] = (i, turns)
        return result

    @cached_property
    def computed(self) -> list[int]:
        """The members whose series do not follow from those of another."""
        return [i for i, member in enumerate(self.members) if member.conjugate_of is None and i not in self.rotations]

    @cached_property
    def pivots(self) -> list[float]:
        return [log2(m.field.ball(m.family.pivot, 64)) if m.conjugate_of is None else 0.0 for m in self.members]

    @cached_property
    def losses(self) -> list[float]:
        """For each member, the powers of ``n`` that inverting the basis takes from its pairings."""
        degrees = [p.degree() for p in self.sequence.reduced_recurrence.coefficients]
        slopes = {m.growth.factorial for m in self.members}
        powers = {mu: max(concomitant_power(degrees, left, mu) - left + mu for left in slopes) for mu in slopes}
        return [float(powers[m.growth.factorial] + m.family.adjoint_power + m.family.size - 1) for m in self.members]

    @cached_property
    def loss(self) -> int:
        return max(math.ceil(max(self.losses)), *(m.family.gap // m.family.gauge.ramification for m in self.members))

    @cached_property
    def _response_power(self) -> float:
        return max(float(m.growth.factorial + m.family.adjoint_power + m.family.size - 1) for m in self.members)

    def needed_depth(self, position: int, depth: int) -> int:
        """Return the depth at which the remainder is ``n^-depth`` times a member."""
        family = self.members[position].family
        residual = float(family.gauge.height - family.gauge.factorial - family.valuation)
        return depth + 3 + math.ceil(self._response_power + residual)

    @cached_property
    def _shapes(self) -> list[_Shape]:
        return [
            _Shape(
                float(g.factorial),
                to_complex(logarithm(g.base.ball(64))),
                to_complex(g.power.ball(64)),
                {float(e): to_complex(c.ball(64)) for c, e in g.stretch},
            )
            for g in (member.growth for member in self.members)
        ]

    def _log_size(self, position: int, n: int) -> float:
        factorial, rate, power, stretch = self._shapes[position]
        exponent = factorial * math.lgamma(n + 1) + rate * n + power * math.log(n)
        return (exponent + sum(c * n**e for e, c in stretch.items())).real / math.log(2)

    @cached_property
    def _separations(self) -> list[list[tuple[float, float]]]:
        """For each member, the pairs ``(c, e)`` such that some other growth parts from it as ``exp(c*n^e)``."""
        result = []
        for ours in self._shapes:
            gaps = {1.0: 2 * math.pi}
            for theirs in self._shapes:
                if theirs.factorial == ours.factorial:
                    turn = ours.rate - theirs.rate
                    steps = [(1.0, math.hypot(turn.real, math.remainder(turn.imag, 2 * math.pi)))]
                    for e in sorted({*ours.stretch, *theirs.stretch}, reverse=True):
                        steps.append((e, abs(ours.stretch.get(e, 0) - theirs.stretch.get(e, 0))))
                    for e, c in [step for step in steps if step[1] > 1e-13][:1]:
                        gaps[e] = min(c, gaps.get(e, c))
            result.append([(c, e) for e, c in gaps.items()])
        return result

    def earliest(self, bits: float) -> int:
        """
        Guess a start before which no truncation can give the largest constants to so many bits.

        A series diverges, and its least term is about ``exp(-c*n^e)`` if another growth parts from it at that rate.
        """
        needs = [
            math.log2(
                (max(bits, _SEPARATING[0]) if level == self.levels[self.absent] else _SEPARATING[1]) * math.log(2) / c
            )
            / e
            for level, gaps in zip(self.levels, self._separations)
            for c, e in gaps
        ]
        return max(math.ceil(exp2(min(max(needs), 60))), 4 * self.least_radius)

    def log_ratio(self, position: int, other: int, n: int) -> float:
        """Return by how many bits one growth exceeds another at ``n``."""
        return self._log_size(position, n) - self._log_size(other, n)

    @cached_property
    def excesses(self) -> list[float]:
        """By how many bits each member outgrows the sequence over some dozens of terms."""
        window = max(self.order, 6)
        first = max(self.sequence.reduced_start, 0) + 24 + self.order
        last = first + 40 + self.order
        early, late = (
            log2(sum(map(abs, self.sequence.balls(n, n + window, 64)), Bounds.zero())) for n in (first, last)
        )
        first, last = first + window // 2, last + window // 2
        gains = [self._log_size(i, last) - self._log_size(i, first) - (late - early) for i in range(len(self.members))]
        return [excess if math.isfinite(excess) else 0.0 for excess in gains]

    def looks_recessive(self, position: int = 0) -> bool:
        """Guess whether the sequence is far smaller than a member, by default the largest."""
        return self.order > 1 and position < len(self.members) and self.excesses[position] > 10

    def exact_from(self, blocks: list[Block]) -> int:
        """Return from where two true solutions that agree far out must agree (Lemma 4.12)."""
        roots = integer_roots(self.sequence.reduced_recurrence.coefficients[0])
        degrees = [(logs[0].degree(), block.growth.power.rational) for block in blocks for logs in block.solutions]
        poles = any(power is None or degree > power for degree, power in degrees)
        return max(self.sequence.reduced_start, int(poles), *(root + 1 for root in roots))
