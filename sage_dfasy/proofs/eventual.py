"""Find the sign of an expression for large ``n``. Nothing here affects rigour: it only chooses what to try."""

from __future__ import annotations

import math
from collections.abc import Sequence
from dataclasses import dataclass, replace

from ..errors import UnsupportedError
from ..operators.terms import ExactSequence
from .expressions import LARGEST_SIZE, Expression, size_of
from .products import Expanded, expand
from .signs import LONGEST_PERIOD, Restriction, largest, period_of, restrictions
from .sources import EFFORTS, Effort

_QUICK = 2  # efforts made before the expression is rewritten
_LATER_STARTS = (256, 2048)


@dataclass(frozen=True, eq=False)
class Branch:
    r"""
    An expression on one residue class: its value at ``stride*m + offset`` is that of ``restriction`` at ``m``.

    The other fields say how the expansion was obtained: ``order`` is that of the expression's own recurrence, if any.

    EXAMPLES::

        sage: from sage_dfasy import catalog
        sage: from sage_dfasy.proofs.driver import prove
        sage: from sage_dfasy.reading.claims import read_claim
        sage: decision = prove(read_claim("a(n) >= 0", ["a"]), {"a": catalog.dyck_paths()._analysis}, None, None)
        sage: [(branch.residue, branch.modulus, branch.restriction.sign) for branch, _ in decision.signs[0]]
        [(0, 2, 1), (1, 2, 0)]
    """

    restriction: Restriction
    depth: int
    cancelled: bool
    order: int | None = None
    stride: int = 1
    offset: int = 0

    @property
    def modulus(self) -> int:
        return self.stride * self.restriction.period

    @property
    def residue(self) -> int:
        return self.outer(self.restriction.residue)

    @property
    def start(self) -> int:
        return self.first(self.restriction.start)

    @property
    def threshold(self) -> int | None:
        inner = self.restriction.threshold
        return None if inner is None else self.first(inner)

    def outer(self, index: int) -> int:
        return self.stride * index + self.offset

    def first(self, index: int) -> int:
        """Return the least ``n`` from which every member of the class has ``m >= index``."""
        return self.outer(index - 1) + 1

    def sign_between(self, low: int, high: int) -> int | None:
        """Return the sign between two members of the class, or ``None`` if balls cannot tell."""
        return self.restriction.sign_between((low - self.offset) // self.stride, (high - self.offset) // self.stride)


def signs_are_known(branches: Sequence[Branch]) -> bool:
    return all(branch.threshold is not None for branch in branches)


def _is_final(branches: Sequence[Branch]) -> bool:
    return all(branch.threshold is not None or branch.restriction.oscillates() for branch in branches)


def _branches(expanded: Expanded, effort: Effort) -> list[Branch]:
    return [Branch(restriction, effort.depth, expanded.cancelled) for restriction in restrictions(expanded)]


def _latest(branches: Sequence[Branch]) -> int | float:
    return max(math.inf if branch.threshold is None else branch.threshold for branch in branches)


def _direct(expression: Expression, efforts: Sequence[Effort]) -> tuple[list[Branch], Expanded]:
    for effort in efforts:
        expanded = expand(expression, effort)
        branches = _branches(expanded, effort)
        if all(branch.restriction.sign is not None for branch in branches):
            # Errors that are bounded from an early index can be far too large later on.
            for start in _LATER_STARTS:
                if 2 * expanded.start < start and 4 * start < _latest(branches):
                    later = _branches(expand(expression, effort._replace(start=start)), effort)
                    branches = later if 2 * _latest(later) < _latest(branches) else branches
        if _is_final(branches):
            break
    return branches, expanded


def _by_own_sequence(expression: Expression, efforts: Sequence[Effort], room: int) -> list[Branch] | None:
    if expression.is_plain():
        return None
    own = expression.own_sequence()
    if own is None:
        return None
    order = own.sources[0].analysis.sequence.recurrence.order
    return [replace(branch, order=order) for branch in branches_of(own, efforts, room)]


def _by_sections(expression: Expression, efforts: Sequence[Effort], room: int, period: int) -> list[Branch] | None:
    if not 1 < period <= room or any(source.assumed for source in expression.sources):
        return None
    if any(size_of(source.smallest) * period > LARGEST_SIZE for source in expression.sources):
        return None
    return [
        replace(branch, stride=period * branch.stride, offset=period * branch.offset + residue)
        for residue, part in enumerate(expression.sections(period))
        for branch in branches_of(part, efforts, room // period)
    ]


def branches_of(
    expression: Expression, efforts: Sequence[Effort] = EFFORTS, room: int = LONGEST_PERIOD
) -> list[Branch]:
    """Return expansions on residue classes that cover all integers, with known signs if possible."""
    branches, expanded = _direct(expression, efforts[:_QUICK])
    if _is_final(branches):
        return branches
    top = largest(expanded.pieces)
    period = period_of([piece for piece in expanded.pieces if top and piece.series.growth.compare_scale(top) == 0])
    # Zeros on a residue class are common, and far cheaper to find than a recurrence for a product.
    is_sparse = period > 1 and any(_has_zeros(source.analysis.sequence, period) for source in expression.sources)
    ways = [
        lambda: _by_own_sequence(expression, efforts, room),
        lambda: _by_sections(expression, efforts, room, period),
    ]
    if any(branch.restriction.is_dubious for branch in branches):
        ways, efforts = [], efforts[: _QUICK + 1]  # rewriting would meet the same constant again
    deeper = [lambda: _direct(expression, efforts[_QUICK:])[0]] if efforts[_QUICK:] else []
    for way in [*(ways[::-1] if is_sparse else ways), *deeper]:
        try:
            found = way()
        except UnsupportedError:
            continue
        if found is not None and _is_final(found):
            return found
    return branches


def _has_zeros(sequence: ExactSequence, period: int) -> bool:
    return not all(sequence.terms(sequence.takeover + period, sequence.takeover + 2 * period))
