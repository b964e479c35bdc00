"""Sum series solutions with logarithms, and add the bounds of Lemma 5.3 for their tails."""

from __future__ import annotations

import math
from collections.abc import Callable, Iterator
from operator import mul

from ..arithmetic.balls import Ball, Bounds, Polynomial, RealBall, is_finite, log2, magnitude, rounded_up
from ..errors import PrecisionError
from ..progress import report
from .baby_step_giant_step import take_giant_steps
from .tails import TailBound
from .unrolling import Unroller

_BLOCK = 1500  # terms held in memory at once


def _blocks(
    series: Unroller,
    bound: TailBound,
    bits: float,
    rate: float,
    tails: list[list[RealBall]],
    skip_to: Callable[[int], None] | None = None,
    recentre: bool = False,
) -> Iterator[tuple[int, list[list[Polynomial]]]]:
    """Yield terms until the tails are ``bits`` below the first terms, then put their bounds in ``tails``."""
    logarithmic = max(series.widths) > 1
    first = series.advance(series.given)
    scales = [log2(bound.size(own)) for own in first]
    yield 0, first
    least = max(bound.first_index(series.exponent, logarithmic), series.given)
    wanted = max(least, series.given + math.ceil(bits / rate) + 2)
    errors = [[Bounds.zero()] * (len(series.euler) - 1) for _ in scales]

    def pause() -> None:
        """Move the radii of the residuals into the tails, before they grow (Lemma 5.3)."""
        if series.index >= least:
            factors = bound.factors(series.exponent, logarithmic, series.index)
            for own, lost, scale in zip(errors, series.recentre(), scales):
                size = bound.size(lost)
                if log2(size * factors[0]) > scale - bits:
                    raise PrecisionError("rounding errors swamp the terms of a series")
                own[:] = [error + size * factor for error, factor in zip(own, factors)]

    if skip_to is not None:
        skip_to(wanted)
    for _ in range(60):
        while series.index < wanted:
            report("summing series", series.index, wanted)
            yield series.index, series.advance(min(wanted - series.index, _BLOCK), pause if recentre else None)
        factors = bound.factors(series.exponent, logarithmic, series.index)
        sizes = [bound.size(residual) for residual in series.residuals]
        if not all(is_finite(size) for size in sizes):
            break
        excesses = [log2(size * factors[0]) - scale + bits for size, scale in zip(sizes, scales) if not size.is_zero()]
        if max(excesses, default=0) <= 0:
            tails[:] = [[size * f + error for f, error in zip(factors, own)] for size, own in zip(sizes, errors)]
            return
        worst = series.residuals[[i for i, s in enumerate(sizes) if not s.is_zero()][excesses.index(max(excesses))]]
        if all(c.contains_zero() for p in worst for c in p.list()):
            break
        wanted += rounded_up(max(excesses) / rate * 1.1, "terms") + 3
    raise PrecisionError("rounding errors swamp the terms of a series")


def taylor_expansions(
    series: Unroller, bound: TailBound, point: Ball, bits: float, rate: float, recentre: bool = False
) -> list[list[Polynomial]]:
    """
    Return the Taylor expansions at ``point``, up to the order of the operator, of the series of each solution.

    ``bound`` must be for a radius of at least ``abs(point)``. ``rate`` estimates the bits gained by each term.
    ``recentre`` is for series whose radii would outgrow their terms.
    """
    order, ring = len(series.euler) - 1, series.euler[-1].parent()
    totals = [[[point.parent().zero()] * order for _ in range(width)] for width in series.widths]
    tails: list[list[RealBall]] = []
    for offset, block in _blocks(
        series, bound, bits, rate, tails, lambda stop: take_giant_steps(series, point, stop, rate, totals), recentre
    ):
        lead, longest = max(0, offset - order), max(p.degree() for own in block for p in own)
        indices = list(map(point.parent(), range(1, longest + order + 1)))
        # By Leibniz, for the factor u^lead.
        powers = [point ** (lead - i) * math.perm(lead, i) for i in range(order if lead else 1)]
        weights = [[power * math.comb(j, i) for i, power in enumerate(powers[: j + 1])] for j in range(order)]
        for own, columns in zip(totals, block):
            for total, polynomial in zip(own, columns):
                coefficients, values = (polynomial << (offset - lead)).list(), []
                for j in range(order):
                    coefficients = list(map(mul, indices, coefficients[1:])) if j else coefficients
                    values.append(ring(coefficients)(point))
                    total[j] = sum(map(mul, weights[j], values[::-1]), total[j])
    modulus = Bounds(point.below_abs())
    return [
        [
            ring([c.add_error(magnitude(tail[j] / modulus**j)) / math.factorial(j) for j, c in enumerate(total)])
            for total in own
        ]
        for own, tail in zip(totals, tails)
    ]


def norms(series: Unroller, bound: TailBound, rate: float) -> list[RealBall]:
    """Bound the norm of the series of each solution (Lemma 5.3)."""
    totals = [Bounds.zero()] * len(series.widths)
    tails: list[list[RealBall]] = []
    for offset, block in _blocks(series, bound, 0, rate, tails):
        totals = [total + bound.size([p << offset for p in own]) for total, own in zip(totals, block)]
    return [total + tail[0] for total, tail in zip(totals, tails)]
