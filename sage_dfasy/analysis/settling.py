"""Run one method deeper and more precisely, until its estimate can give what was asked."""

from __future__ import annotations

import math
from collections.abc import Callable, Sequence
from dataclasses import dataclass
from typing import Protocol

from ..arithmetic.algebraic import Algebraic
from ..arithmetic.balls import accuracy
from ..errors import PrecisionError
from ..expansion.growth import Growth, by_size
from ..expansion.series import Estimate
from ..expansion.sharpening import Sharpener, Source, first_index
from ..expansion.truncation import Truncation, truncate

_LATEST_THRESHOLD = 40_000
_LATEST_COSTLY_THRESHOLD = 4_000  # when each term checked costs precision, or nothing is checked


@dataclass(frozen=True)
class Request:
    """The arguments of ``asymptotics``."""

    order: int
    n0: int
    prec: int
    analytic: tuple[Algebraic, ...] = ()
    sharpen: bool = True
    method: str = "auto"
    engine: str = "builtin"


class Method(Protocol):
    def estimate(self, depth: int, prec: int, levels: int = 1) -> Estimate: ...


def error_growth(truncation: Truncation) -> Growth | None:
    growths = [g for g in (truncation.reference, truncation.crude_growth()) if g is not None]
    return max(growths, key=by_size, default=None)


def _missing_bits(truncation: Truncation, prec: int) -> int:
    coefficients = [c for series in truncation.shown for _, _, c in series.monomials() if not c.contains_zero()]
    return math.ceil(max([0, *(prec + 2 - accuracy(c) for c in coefficients)]))


class Attempt:
    """One method on one request. ``prune`` makes exact the coefficients that vanish for a formal reason."""

    def __init__(
        self, method: Method, request: Request, prune: Callable[[Estimate, int], Estimate] | None = None
    ) -> None:
        self.method, self.request, self._prune = method, request, prune
        self.depth, self.levels = request.order + 2, 1
        self.prec = max(request.prec + 10, 8 * request.order + 24)
        self.truncation = self._run()

    def _run(self) -> Truncation:
        deepenings = 0
        while True:
            estimate = self.method.estimate(self.depth, self.prec, self.levels)
            truncation = truncate(estimate, self.request.order)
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

    def is_decided(self) -> bool:
        return not self.truncation.undecided()

    def persist(self, steps: Sequence[int]) -> None:
        """Add precision, in case the undecided coefficients are only tiny."""
        for bits in steps:
            if not self.is_decided():
                self.add_bits(bits)

    def finish(
        self, source: Source, start: int, amend: Callable[[Truncation], Truncation] | None = None
    ) -> tuple[Truncation, Sharpener | None]:
        """Add the precision that the coefficients, and the comparison with the terms, still need."""
        request = self.request
        for round_ in range(12):
            truncation = self.truncation if amend is None else amend(self.truncation)
            missing, sharpener = _missing_bits(self.truncation, request.prec), None
            reference = error_growth(truncation)
            if reference is not None and not missing:
                shown = [series.growth for series in truncation.shown]
                is_cheap = request.sharpen and all(growth.compare_scale(reference) <= 0 for growth in shown)
                limit = _LATEST_THRESHOLD if is_cheap else _LATEST_COSTLY_THRESHOLD
                first = max(start, first_index(truncation, reference))
                sharpener = Sharpener(truncation, reference, source, first, limit, request.sharpen)
                missing = sharpener.missing_bits() if round_ < 5 and truncation.has_leader() else 0
                if round_ < 2 and sharpener.threshold > max(1000, 3 * first, 3 * truncation.estimate.start):
                    self.depth += 4  # the remainder is slow to die out
                    self.add_bits(missing)
                    continue
            if not missing:
                return truncation, sharpener
            self.add_bits(missing + 12)
        raise PrecisionError("the coefficients did not reach the precision asked for")
