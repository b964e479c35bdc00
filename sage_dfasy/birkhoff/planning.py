"""Foresee in floating point from where given truncations meet Lemmas 4.9 to 4.11. Nothing here affects rigour."""

from __future__ import annotations

import math
from collections.abc import Callable
from typing import NamedTuple

from ..arithmetic.balls import RealBall, exp2, log2
from ..operators.terms import ExactSequence
from .blocks import Block
from .levinson import residual_majorants, residual_power, response_power
from .majorants import Majorants, row_majorants


class Outline(NamedTuple):
    """A block, with what is expected of it. Sizes are in bits."""

    block: Block
    pivot: float  # the limit of its pairings
    loss: float  # the powers of n that its pairings lose
    share: float  # its part of the sequence


class Plan(NamedTuple):
    """
    A radius and a start. ``pairing`` and ``accuracy`` are ``log2`` of the starts that the two needs ask for.

    The first is that the basis can be inverted, and the second that the coordinates hardly drift.
    """

    radius: int
    start: int
    pairing: float
    accuracy: float


def _bits(sizes: list[RealBall]) -> float:
    return log2(sum(sizes[1:], sizes[0]))


def _needs(
    sequence: ExactSequence, outlines: list[Outline], radius: int, goal: Callable[[int], float]
) -> tuple[float, float]:
    """Return the least ``log2(start/radius)`` for the pairings, and for a drift of ``2^-goal(start)``."""
    rows, crowd = row_majorants(sequence, radius), math.log2(sequence.reduced_recurrence.order)
    majorants = [Majorants(outline.block, rows, radius) for outline in outlines]
    rates = [log2(m.rate) for m in majorants]
    fastest = max(range(len(rates)), key=rates.__getitem__)
    sizes = [_bits(m.solutions) for m in majorants]
    responses = [_bits(m.adjoints) + rate - o.pivot + 1 for m, o, rate in zip(majorants, outlines, rates)]
    powers = [float(response_power(o.block, m)) for o, m in zip(outlines, majorants)]
    couplings = [
        log2(majorants[fastest].concomitant(m)) - rates[fastest] + x + s + crowd + 2
        for m, x, s in zip(majorants, responses, sizes)
    ]
    # The fastest block may take on weight, so that it shares each of its couplings with the way back.
    back = couplings[fastest]
    selves = [
        log2(m.concomitant(m)) - rate + x + s + crowd + 2 for m, rate, x, s in zip(majorants, rates, responses, sizes)
    ]
    responses[fastest] += max(0.0, max(couplings) - back) / 2
    largest = dict(sorted(zip(powers, responses)))
    pairing, drifts = 0.0, []
    for (block, _, loss, share), ours, response, coupling, own in zip(
        outlines, majorants, responses, couplings, selves
    ):
        pairing = max(pairing, max(own, (coupling + back) / 2) / (block.adjoint_depth - loss))
        if not all(block.is_exact):
            forcing = _bits(residual_majorants(sequence, block, ours, radius)) + math.log2(radius)
            decay = -float(residual_power(block, ours)) - 1
            pairing = max(pairing, (forcing + response + crowd) / max(decay - float(response_power(block, ours)), 1))
            drifts += [(forcing + x + 2, share, max(decay - xi, 1)) for xi, x in largest.items()]
    accuracy = 3.0
    for _ in range(3):  # the goal grows slowly with the start
        bits = goal(math.ceil(radius * exp2(min(accuracy, 60))))
        accuracy = max([0.0, *((size + bits + share) / decay for size, share, decay in drifts if bits + share > 0)])
    return pairing, accuracy


def plan(sequence: ExactSequence, outlines: list[Outline], goal: Callable[[int], float], radius: int) -> Plan:
    """Return the earliest start for a drift of ``2^-goal(start)``, over the radii from ``radius`` on."""
    best, least = Plan(radius, 2**60, 60.0, 60.0), math.inf
    while radius < 2**40:
        pairing, accuracy = (need + math.log2(radius) for need in _needs(sequence, outlines, radius, goal))
        level = max(pairing, accuracy)
        if level < least:
            start = max(math.ceil(exp2(min(level, 60))), sequence.reduced_start, radius + radius // 8)
            best = Plan(radius, start, pairing, accuracy)
        if not level < least - 0.15 or level < math.log2(radius) + 1:  # the level is convex in log(radius)
            break
        least = level
        radius = math.ceil(radius * (4 if level > math.log2(radius) + 12 else 1.7))
    return best
