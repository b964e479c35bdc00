"""The coordinates of a sequence in a basis of truncated solutions, and how far they can drift."""

from __future__ import annotations

from dataclasses import dataclass
from functools import cache

from sage.matrix.matrix_space import MatrixSpace
from sage.rings.rational_field import QQ

from ..arithmetic import balls
from ..arithmetic.balls import (
    Ball,
    Bounds,
    Matrix,
    Rational,
    RealBall,
    ball_polynomials,
    ceiling,
    complex_balls,
    invert,
    magnitude,
)
from ..errors import InputError, PrecisionError
from ..operators.terms import ExactSequence
from ..series.estimates import Remainder
from ..series.growth import Growth
from ..series.power_series import evaluate
from ..series.ratios import Ratio
from . import leaps, true_solutions
from .blocks import Block
from .majorants import Majorants, concomitant_power, row_majorants, sizes

_WEIGHINGS = 6


class TooEarly(Exception):
    """The truncations are not yet close enough to solutions at this index."""


@dataclass(frozen=True, eq=False)
class Coordinates:
    """
    For ``n >= start``, the sequence is within ``remainder`` of the combination of the solutions with ``constants``.

    Where ``converges``, the constants of a block are limits, and do not depend on ``start``.
    """

    radius: int
    start: int
    constants: list[list[Ball]]
    converges: list[bool]
    remainder: Remainder | None
    shares: list[RealBall]  # the size of each block at start, or zero above the first that is not exact
    drift: RealBall  # the remainder at start
    doubt: RealBall  # the part of it that widens the limits
    rounding: RealBall  # the width of the components at start


def _invert(rows: list[list[Ball]]) -> Matrix | None:
    return invert(MatrixSpace(rows[0][0].parent(), len(rows))([entry for row in rows for entry in row]))


def _inverse_rows(rows: list[list[Ball]]) -> list[list[Ball]] | None:
    if len(rows) == 1:  # the usual case, which needs no matrix
        return None if rows[0][0].contains_zero() else [[~rows[0][0]]]
    inverse = _invert(rows)
    return None if inverse is None else [list(row) for row in inverse.rows()]


class _Values:
    """The solutions and adjoints near one index, each scaled by its growth at that index."""

    def __init__(self, sequence: ExactSequence, blocks: list[Block], start: int, prec: int) -> None:
        recurrence, ring = sequence.reduced_recurrence, complex_balls(prec)
        order, self.blocks = recurrence.order, blocks
        indices = [ring(start + h) for h in range(-order, order)]
        logs = [n.log() for n in indices]
        rows = [sequence.field.ball_polynomial(p, prec) for p in recurrence.coefficients]
        # weights[h - 1][k] multiplies v(start - h) * u(start + k) in the concomitant.
        forms = ball_polynomials(prec)
        weights = [forms([p(indices[order - h]) for p in rows[h:]]) for h in range(1, order + 1)]
        powers = cache(lambda exponent: [(log * ring(exponent)).exp() for log in logs])
        factorials = cache(lambda: [(n + 1).log_gamma() for n in indices])
        self.solutions: list[list[list[Ball]]] = []
        self.pairings: list[list[list[Ball]]] = []
        for block in blocks:
            growth, base = block.growth, block.growth.base.ball(prec)
            power = growth.power.ball(prec)
            exponents = [power * log for log in logs]
            if growth.factorial:
                exponents = [x + ring(growth.factorial) * y for x, y in zip(exponents, factorials())]
            for coefficient, exponent in growth.stretch:
                exponents = [x + coefficient.ball(prec) * y for x, y in zip(exponents, powers(exponent))]
            shifts = [(x - exponents[order]).exp() * base**h for h, x in enumerate(exponents, -order)]
            points = list(zip(shifts, powers(QQ(-1) / block.ramification), logs, powers(block.adjoint_power)))
            solutions = [[g * evaluate(u, x, log) for g, x, log, _ in points[order:]] for u in block.solutions]
            pairings = []
            for adjoint in block.adjoints:
                values = [evaluate(adjoint, x, log) * scale / g for g, x, log, scale in points[order - 1 :: -1]]
                form = sum((weight * value for weight, value in zip(weights, values)), forms.zero())
                pairings.append([sum((a * b for a, b in zip(form.list(), u)), ring.zero()) for u in solutions])
            self.solutions.append(solutions)
            self.pairings.append(pairings)


def _components(
    sequence: ExactSequence, values: _Values, start: int, prec: int, lead: int = 0, absent: int = 0
) -> list[list[Ball]]:
    """Return each coordinate at ``start``, times its growth. True solutions exceed the others by ``lead`` bits."""
    columns = [column for block in values.solutions for column in block]
    inverse = _invert(list(map(list, zip(*columns))))
    if inverse is None:
        raise PrecisionError("the formal solutions are too close to one another")
    if lead:
        parts, state = true_solutions.taken_out(sequence, values.blocks, absent, start, prec + lead)
    else:
        parts, state = {}, leaps.window(sequence, max(block.growth.factorial for block in values.blocks), start, prec)
    ring = complex_balls(prec)
    flat = iter((inverse * MatrixSpace(ring, len(state), 1)([ring(term) for term in state])).list())
    return [
        [next(flat) + ring(parts.get((i, j), 0)) for j in range(len(own))] for i, own in enumerate(values.solutions)
    ]


def response_power(block: Block, majorants: Majorants) -> Rational:
    """Return the exponent xi of Lemma 4.8."""
    return block.adjoint_power + block.growth.factorial + majorants.adjoint_log_power


def residual_power(block: Block, majorants: Majorants) -> Rational:
    """Return the exponent phi of Lemma 4.8."""
    family = block.family
    return family.gauge.height - family.gauge.factorial - family.valuation - block.depth + majorants.log_power


def residual_majorants(sequence: ExactSequence, block: Block, majorants: Majorants, radius: int) -> list[RealBall]:
    """
    Return the constants of the residuals, before the factor ``(m/radius)^phi`` (Lemma 4.8).

    A majorant loses a power of its radius, so a smaller one than the pairings need may give better constants.
    """
    result, order = [majorants.operator * size for size in majorants.solutions], sequence.reduced_recurrence.order
    small = order + 3 + int(order * block.depth / max(float(block.family.valuation), 1))
    if 4 * small > radius or majorants.log_power:
        return result
    other = Majorants(block, row_majorants(sequence, small), small)
    factor = other.operator * (Bounds(radius) / small) ** residual_power(block, other)
    return [ceiling(size.min(factor * own)) for size, own in zip(result, other.solutions)]


def pairing_power(block: Block, ours: Majorants, other: Block, theirs: Majorants, factor: Rational) -> Rational:
    """Return the exponent pi of Lemma 4.8, for a pairing less its limit. ``factor`` is that of the concomitant."""
    log_powers = ours.adjoint_log_power + theirs.log_power
    return block.adjoint_power + factor + log_powers - min(block.adjoint_depth, other.depth)


def _responses(
    blocks: list[Block], majorants: list[Majorants], values: _Values, degrees: list[int], spread: RealBall
) -> list[list[RealBall]]:
    """Bound how each coordinate responds to a residual (X in Lemma 4.9). ``spread`` is the start over the radius."""
    power_of = cache(lambda left, right: concomitant_power(degrees, left, right))
    scaled = cache(lambda exponent: spread**exponent)
    powers = [response_power(block, m) for block, m in zip(blocks, majorants)]
    couplings, inverses, bounds = [], [], []
    for index, (block, ours) in enumerate(zip(blocks, majorants)):
        row = []
        for other, theirs, power in zip(blocks, majorants, powers):
            decay = pairing_power(block, ours, other, theirs, power_of(block.growth.factorial, other.growth.factorial))
            if decay + power - powers[index] >= 0:
                raise TooEarly
            row.append(ours.concomitant(theirs) * scaled(decay))
        # The limit of the pairings is block diagonal, by Lemma 4.5 and Lemma 4.6.
        limit = [
            [entry.add_error(row[index] * left * right) for entry, right in zip(entries, ours.solutions)]
            for entries, left in zip(values.pairings[index], ours.adjoints)
        ]
        inverse = _inverse_rows(limit)
        if inverse is None:
            raise TooEarly
        inverses.append(
            [sum((magnitude(h) * size for h, size in zip(r, ours.adjoints)), Bounds.zero()) for r in inverse]
        )
        bounds.append([size * ours.rate * scaled(powers[index]) for size in inverses[-1]])
        couplings.append(row)
    for _ in range(_WEIGHINGS):
        loads = [sum(size * bound for size, bound in zip(m.solutions, own)) for m, own in zip(majorants, bounds)]
        totals = [sum(coupling * weight for coupling, weight in zip(row, loads)) for row in couplings]
        needs = [[2 * size * total for size in own] for own, total in zip(inverses, totals)]
        if all(need <= bound for own, others in zip(bounds, needs) for bound, need in zip(own, others)):
            return [[2 * bound for bound in own] for own in bounds]
        # A fast solution is coupled strongly to the slow ones, but they only weakly to it: give it more weight.
        bounds = [[ceiling(b.max(2 * need)) for b, need in zip(own, others)] for own, others in zip(bounds, needs)]
    raise TooEarly


def _check_absent(constants: list[list[Ball]]) -> None:
    if not all(c.contains_zero() for own in constants for c in own):
        raise InputError("the sequence grows faster than the assumptions allow: a coefficient is not zero")


def coordinates(
    sequence: ExactSequence,
    blocks: list[Block],
    radius: int,
    start: int,
    depth: int,
    prec: int,
    absent: int = 0,
    lead: int = 0,
) -> Coordinates:
    """
    Bound the sequence from ``start`` on, where ``start >= radius`` and ``radius`` exceeds the order and 2.

    ``blocks`` must be all the blocks, largest first. The remainder is made ``n^-depth`` times the largest block
    that is not exact, if the truncations are long enough. The first ``absent`` blocks, which make up whole scales,
    must be absent from the sequence (Lemma 7.5). ``lead`` only spares precision: see :func:`_components`.
    """
    if not start >= max(radius, sequence.reduced_start) or radius <= max(2, sequence.reduced_recurrence.order):
        raise AssertionError("the radius or the start is too small")
    values = _Values(sequence, blocks, start, prec)
    components = _components(sequence, values, start, prec, lead, absent)
    growths = [block.growth(start, prec) for block in blocks]
    inexact = [i for i, block in enumerate(blocks) if i >= absent and not all(block.is_exact)]
    zero = Bounds.zero()
    if not inexact:  # Lemma 4.12
        constants = [[c / growth for c in own] for own, growth in zip(components, growths)]
        _check_absent(constants[:absent])
        return Coordinates(radius, start, constants, [True] * len(blocks), None, [zero] * len(blocks), zero, zero, zero)

    rows, spread = row_majorants(sequence, radius), Bounds(start) / radius
    majorants = [Majorants(block, rows, radius) for block in blocks]
    degrees = [p.degree() for p in sequence.reduced_recurrence.coefficients]
    responses = _responses(blocks, majorants, values, degrees, spread)
    top = blocks[inexact[0]].growth
    worst = max(response_power(block, m) + m.log_power for block, m in zip(blocks, majorants)) + 2
    same_scale = [i for i in inexact if blocks[i].growth.compare_scale(top) == 0]
    envelope: Growth = top.times(max(-depth - worst, *(residual_power(blocks[i], majorants[i]) for i in same_scale)))

    forcing, feedback = zero, zero  # Psi and epsilon in Lemma 4.10
    for i in [*(i for i in range(absent) if not all(blocks[i].is_exact)), *inexact]:
        block, ours = blocks[i], majorants[i]
        power = residual_power(block, ours)
        summable = -power - response_power(block, ours) - 1
        if summable <= 0:
            raise TooEarly
        if i < absent:  # these coordinates are summed from infinity
            sigma = Ratio(envelope.times(response_power(block, ours) + 2), block.growth)
            load = sum(size * response for size, response in zip(ours.solutions, responses[i]))
            feedback += 2 * ours.operator * spread**power * load * sigma.monotonicity_constant(start) * start
            continue
        factor = spread**power * Ratio(block.growth.times(power), envelope).monotonicity_constant(start)
        residuals = residual_majorants(sequence, block, ours, radius)
        for size, component, response, exact in zip(residuals, components[i], responses[i], block.is_exact):
            if not exact:
                forcing += factor * size * magnitude(component)
                feedback += factor * size * response * start / summable
    if not 2 * feedback < 1:
        raise TooEarly
    forcing /= 1 - feedback

    # Lemma 4.11: the tails are its tau, and worst is its theta.
    constants, converges, shares, drift, doubt, rounding = [], [], [zero] * len(blocks), zero, zero, zero
    for i, (block, ours) in enumerate(zip(blocks, majorants)):
        increments = envelope.times(response_power(block, ours) + 2)
        ratio = Ratio(increments, block.growth)
        converges.append(ratio.is_bounded())
        monotonicity = (ratio if converges[-1] else Ratio(block.growth, increments)).monotonicity_constant(start)
        tails = [response * forcing * monotonicity * start for response in responses[i]]
        for size, tail, component in zip(sizes(block.majorants[0], block.ramification, start), tails, components[i]):
            drift += size * tail
            doubt += size * tail if converges[-1] else zero
            rounding += size * balls.radius(component) if not (lead and i < inexact[0]) else zero
            shares[i] += size * magnitude(component) if i >= inexact[0] else 0
        own = [c.add_error(tail) for c, tail in zip(components[i], tails)] if converges[-1] else components[i]
        constants.append([c / growths[i] for c in own])
    _check_absent(constants[:absent])
    growth = envelope.times(worst)
    remainder = Remainder(magnitude(drift / abs(growth(start, 53))), growth)
    return Coordinates(radius, start, constants, converges, remainder, shares, drift, doubt, rounding)
