"""Run one method deeper and more precisely, until its estimate can give what was asked."""

from __future__ import annotations

import math
from collections.abc import Callable
from dataclasses import dataclass
from typing import Protocol

from ..arithmetic.algebraic import Algebraic
from ..arithmetic.balls import accuracy, log2, near_power_of_two
from ..errors import PrecisionError, UnsupportedError
from ..pickles import Stored
from ..progress import report
from ..series.estimates import Estimate
from ..series.expansions import Source
from ..series.growth import Growth, by_size
from ..series.truncation import Truncation, truncate
from .sharpening import Sharpener, first_index

_TRIAL = 300  # bits
_LATEST_THRESHOLD = 40_000
_LATEST_UNSHARPENED = 10_000
_CHECKING_BITS = 8_000


@dataclass(frozen=True)
class Request(Stored):
    """
    The arguments of ``asymptotics``.

    EXAMPLES::

        sage: from sage_dfasy.analysis.refinement import Request
        sage: Request(order=3, n0=10, prec=53)
        Request(order=3, n0=10, prec=53, analytic=(), sharpen=True, method='auto', engine='builtin', zeros=())
    """

    order: int
    n0: int
    prec: int
    analytic: tuple[Algebraic, ...] = ()
    sharpen: bool = True
    method: str = "auto"
    engine: str = "builtin"
    zeros: tuple[str, ...] = ()  # the names of the terms that are assumed to vanish


class Method(Protocol):
    """
    A source of estimates to ``depth`` powers of ``n``, on the ``levels`` largest scales at least.

    EXAMPLES::

        sage: from sage_dfasy import catalog
        sage: method = catalog.motzkin()._analysis.annihilators.recurrence_method
        sage: [series.growth.base.rational for series in method.estimate(depth=3, prec=53).series]
        [3]
    """

    def estimate(self, depth: int, prec: int, levels: int = 1) -> Estimate: ...


def error_growth(truncation: Truncation) -> Growth | None:
    """Return the growth of the error term, or ``None`` if the terms shown are an exact sum (Lemma 7.2)."""
    crude = truncation.crude_growth()
    if crude is None and truncation.reference is None:
        omitted = (s.growth_at(index, log) for s in truncation.surplus for index, log, _ in s.monomials())
        return max(omitted, key=by_size, default=None)
    if crude is None or truncation.reference is not None or not truncation.shown:
        return max((g for g in (truncation.reference, crude) if g is not None), key=by_size)
    # Only poles were found. A base above that of the circle lets its crude constant die out.
    low, high = (log2(g.base.ball(64)) for g in (crude, truncation.shown[-1].growth))
    between = Growth(Algebraic.of(near_power_of_two((low + high) / 2, 4)))
    return between if crude.compare_scale(between) < 0 < truncation.shown[-1].growth.compare_scale(between) else crude


def _latest_threshold(truncation: Truncation, reference: Growth, sharpen: bool) -> int:
    """Where the terms shown outgrow the error, each term checked costs precision."""
    limit = _LATEST_THRESHOLD if sharpen else _LATEST_UNSHARPENED
    while sharpen and limit > 500 and truncation.shown:
        if log2(truncation.shown[0].growth(limit, 53) / reference(limit, 53)) < _CHECKING_BITS:
            break
        limit = limit * 2 // 3
    return limit


def _missing_bits(truncation: Truncation, prec: int) -> int:
    coefficients = [c for series in truncation.shown for _, _, c in series.monomials() if not c.contains_zero()]
    return math.ceil(max([0, *(prec + 2 - accuracy(c) for c in coefficients)]))


class Attempt:
    """
    One method on one request. ``prune`` makes exact the coefficients that vanish for a formal reason,
    and ``assume`` those that are asserted to. With ``beneath``, the terms under undecided scales are shown too.

    EXAMPLES::

        sage: from sage_dfasy import catalog
        sage: from sage_dfasy.analysis.refinement import Attempt, Request
        sage: attempt = Attempt(catalog.catalan()._analysis.annihilators.recurrence_method, Request(2, 0, 53))
        sage: attempt.is_decided(), attempt.truncation.reference.power.rational
        (True, -7/2)
    """

    def __init__(
        self,
        method: Method,
        request: Request,
        prune: Callable[[Estimate, int], Estimate] | None = None,
        assume: Callable[[Estimate], Estimate] | None = None,
        beneath: bool = False,
    ) -> None:
        self.method, self.request = method, request
        self._prune, self._assume, self._beneath = prune, assume, beneath
        self.depth, self.levels = request.order + 2, 1
        self.prec = max(request.prec + 10, 8 * request.order + 24)
        if self.prec > _TRIAL:
            self.prec = 64  # many digits are computed only once the method is known to be the right one
        self.truncation = self._run()

    def _run(self) -> Truncation:
        deepenings = 0
        while True:
            report("expanding")
            estimate = self.method.estimate(self.depth, self.prec, self.levels)
            estimate = estimate if self._assume is None else self._assume(estimate)
            truncation = truncate(estimate, self.request.order, self._beneath)
            if self._prune is not None and (truncation.undecided() or truncation.doubtful_error()):
                truncation = truncate(self._prune(estimate, self.depth + 4), self.request.order)
            if truncation.is_deep_enough():
                return truncation
            if truncation.reference is None and not truncation.open_ended:
                if estimate.is_last:
                    return truncation
                self.levels += 1
            elif deepenings < 6:
                self.depth, deepenings = self.depth + max(3, self.depth // 2), deepenings + 1
            else:
                return truncation

    def add_bits(self, bits: int) -> None:
        self.prec += bits
        self.truncation = self._run()

    def _checking_bits(self) -> int:
        """Guess the accuracy that the comparison with the terms will need, if the first run had too little."""
        return 8 * self.request.order if self.request.sharpen and 8 * self.request.order + 24 > _TRIAL else 0

    def is_decided(self) -> bool:
        return not self.truncation.undecided()

    def persist(self, bits: int) -> None:
        """Add precision if the method can, in case the undecided coefficients are only tiny."""
        if not self.is_decided() and bits > 0:
            try:
                self.add_bits(bits)
            except UnsupportedError:
                self.prec -= bits

    def smallness(self, source: Source, start: int) -> float:
        """Estimate by how many bits the undecided terms lie below the terms of the sequence that follow ``start``."""
        n = max(start, 2)
        sizes = [log2(c * growth(n, 53)) for growth, c in self.truncation.terms() if c.contains_zero()]
        return max(map(log2, source.balls(n, n + 12, 64))) - max(sizes, default=-math.inf)

    def finish(
        self, source: Source, start: int, amend: Callable[[Truncation], Truncation] | None = None
    ) -> tuple[Truncation, Sharpener | None]:
        """Add the precision that the coefficients, and the comparison with the terms, still need."""
        request = self.request
        for round_ in range(12):
            truncation = self.truncation if amend is None else amend(self.truncation)
            missing, sharpener = _missing_bits(self.truncation, max(request.prec, self._checking_bits())), None
            reference = error_growth(truncation)
            if reference is not None and not missing:
                first = max(start, first_index(truncation, reference))
                limit = _latest_threshold(truncation, reference, request.sharpen)
                sharpener = Sharpener(truncation, reference, source, first, limit, request.sharpen)
                if round_ < 2 and sharpener.threshold > 1000 and sharpener.wants_depth():
                    self.depth += 4
                    self.add_bits(0)
                    continue
                missing = sharpener.missing_bits() if round_ < 6 and truncation.has_leader() else 0
            if not missing:
                return truncation, sharpener
            self.add_bits(missing + 12 + missing // 64)
        raise PrecisionError("the coefficients did not reach the precision asked for")
