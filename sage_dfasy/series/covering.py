"""Add to a bound the terms that it needs on the first indices. Floats choose them, and balls give the last constant."""

from __future__ import annotations

import math
from collections.abc import Sequence
from typing import NamedTuple

from ..arithmetic.balls import Bounds, RealBall, largest, log2
from .estimates import Remainder
from .growth import Growth
from .ratios import Ratio

_FAR = 1000  # the indices up to twice this one count alike, and later ones less
_SLOPES = (1, 2, 3, 4, 6, 8, 12, 16, 24, 32, 48, 64, 96, 128)
_NEW_TERM = 0.003  # the gain, in bits on average, that is worth one more term
_MISLEADING = 3  # bits by which the first indices must exceed the bound, for an exponential to be tried


class Step(NamedTuple):
    """
    A function of ``n`` is at most ``bound`` for ``low <= n <= high``.

    EXAMPLES::

        sage: from sage_dfasy.series.covering import Growth, Remainder, Step, covered
        sage: terms = covered([Remainder(RBF(1), Growth())], [Step(2, 2, RBF(2)), Step(3, 4, RBF(5/4))], [])
        sage: sum(term.constant * term.growth(2, 53).real() for term in terms).mid().n(digits=3)
        2.00
    """

    low: int
    high: int
    bound: RealBall


class _Candidate(NamedTuple):
    """A growth, with the binary logarithms of its quotient by the reference."""

    growth: Growth | int  # an integer k stands for the reference over n^k
    on_steps: list[float]
    on_samples: list[float]
    price: float


def least_ratios(growth: Growth, reference: Growth, steps: Sequence[Step]) -> list[RealBall]:
    """Return, for each step, a ball around a lower bound on ``abs(growth/reference)`` (Lemma 3.2)."""
    ratio, decreases, result = Ratio(growth, reference), False, []
    for low, high, _ in steps:
        decreases = low >= 2 and (decreases or ratio.decreases_from(low))
        if low < 2:
            result.append(Bounds(abs(growth(low, 53) / reference(low, 53))))
        elif decreases or low == high:
            result.append(ratio(high))
        else:
            result.append(Bounds(ratio.over(Bounds(low), Bounds(high)).below_abs()))
    return result


def _plus(first: float, second: float) -> float:
    """Add two numbers that are given by their logarithms."""
    low, high = sorted((first, second))
    return high if low < high - 60 or low == -math.inf else high + math.log2(1 + 2 ** (low - high))


def _minus(first: float, second: float) -> float:
    return -math.inf if second >= first - 1e-9 else first + math.log2(1 - 2 ** (second - first))


class _Fit:
    """Chooses growths that cover the ``needs`` on the steps, and add little to the ``bound`` on the samples."""

    def __init__(self, candidates: list[_Candidate], samples: list[int]) -> None:
        self.candidates = candidates
        weights = [min(n, 2 * max(_FAR, samples[0])) / max(_FAR, samples[0]) for n in samples]
        self.weights = [weight / sum(weights) for weight in weights]

    def one(self, needs: list[float], bound: list[float], first: int = 0) -> tuple[float, _Candidate, float]:
        """Return the cost, the growth and the constant of the best term for the steps from ``first`` on."""
        open_steps = [k for k in range(first, len(needs)) if needs[k] > -math.inf]

        def tried(candidate: _Candidate) -> tuple[float, _Candidate, float]:
            constant = max((needs[k] - candidate.on_steps[k] for k in open_steps), default=-math.inf)
            rises = (_plus(b, constant + value) - b for b, value in zip(bound, candidate.on_samples))
            cost = candidate.price + sum(weight * rise for weight, rise in zip(self.weights, rises))
            return math.inf if math.isnan(cost) else cost, candidate, constant

        return min(map(tried, self.candidates), key=lambda found: found[0])

    def best(self, needs: list[float], bound: list[float]) -> list[tuple[_Candidate, float]]:
        """Return one term, or one for the later steps and one for the earlier ones."""
        least, *single = self.one(needs, bound)
        terms = [tuple(single)]
        for first in range(len(needs) - 1, 0, -max(len(needs) // 6, 1)) if least > 3 * _NEW_TERM else ():
            cost, late, constant = self.one(needs, bound, first)
            if cost < least and math.isfinite(constant):
                left = [_minus(need, constant + value) for need, value in zip(needs, late.on_steps)]
                more, *early = self.one(left, [_plus(b, constant + v) for b, v in zip(bound, late.on_samples)])
                if cost + more < least:
                    least, terms = cost + more, [(late, constant), tuple(early)]
        return terms  # type: ignore[return-value]


def covered(terms: list[Remainder], steps: Sequence[Step], others: Sequence[Growth]) -> list[Remainder]:
    """
    Return ``terms`` with what they lack on the steps, which bound a quotient by the first growth (Lemma 3.14).

    A further term has the first growth over a power of ``n``, or one of ``others``.
    """
    reference = terms[0].growth
    steps = [step for step in steps if not step.bound <= terms[0].constant]
    growths, constants = [term.growth for term in terms], [term.constant for term in terms]
    ratios = [least_ratios(growth, reference, steps) for growth in growths]

    def lacks() -> list[RealBall]:
        sums = (sum((c * ratio for c, ratio in zip(constants, row)), Bounds.zero()) for row in zip(*ratios))
        return [step.bound - total for step, total in zip(steps, sums)]

    needs = [-math.inf if lack <= 0 else log2(lack) for lack in lacks()]
    if max(needs, default=-math.inf) == -math.inf:
        return terms
    first = max(steps[0].low, 2)
    samples = [first << k for k in range((16 * max(_FAR, steps[-1].high) // first).bit_length())]

    def candidate(growth: Growth, on_steps: list[RealBall], price: float) -> _Candidate:
        ratio = Ratio(growth, reference)
        return _Candidate(growth, list(map(log2, on_steps)), [log2(ratio(n)) for n in samples], price)

    candidates = [candidate(growth, row, 0.0) for growth, row in zip(growths, ratios)]
    bound = [-math.inf] * len(samples)
    for size, own in zip(map(log2, constants), candidates):
        bound = [_plus(b, size + value) for b, value in zip(bound, own.on_samples)]
    for growth in others if max(needs) > log2(constants[0]) + _MISLEADING else ():
        candidates.append(candidate(growth, least_ratios(growth, reference, steps), _NEW_TERM / 2))
    logs = [[math.log2(n) for n in indices] for indices in ([step.high for step in steps], samples)]
    candidates += [_Candidate(k, *([-k * x for x in row] for row in logs), _NEW_TERM) for k in _SLOPES]  # type: ignore

    chosen = _Fit(candidates[1:], samples).best(needs, bound)
    for count, (own, size) in enumerate(chosen, 1):
        growth = reference.times(-own.growth) if isinstance(own.growth, int) else own.growth
        if growth not in growths:
            growths.append(growth)
            constants.append(Bounds.zero())
            ratios.append(least_ratios(growth, reference, steps))
        position = growths.index(growth)
        if count < len(chosen):
            constants[position] += (Bounds(size + 1e-6) * Bounds(2).log()).exp()
        else:
            constants[position] += largest(x / ratio for x, ratio in zip(lacks(), ratios[position]) if not x <= 0)
    return [Remainder(constant, growth) for constant, growth in zip(constants, growths) if not constant.is_zero()]
