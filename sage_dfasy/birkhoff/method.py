"""Run the recurrence method: a remainder from an early start, and constants from a late one."""

from __future__ import annotations

from dataclasses import dataclass, replace
from functools import cached_property

from sage.rings.rational_field import QQ

from ..arithmetic.balls import Ball
from ..errors import UnsupportedError
from ..operators.frobenius import labels
from ..operators.terms import ExactSequence
from ..series.estimates import Estimate, with_conjugates
from . import hypergeometric, search
from .basis import Basis
from .basis import Member as Member
from .costs import foreseen_cost
from .levinson import Coordinates
from .search import Fit, Search

_ONE_STAGE = 250  # past this start, an earlier one is sought for the remainder
_GAMMA = 200  # bits from which values of Gamma are the cheaper way to a constant
_KEPT = 8  # decompositions


@dataclass(frozen=True, eq=False)
class Decomposition:
    """The sequence in a basis of truncated formal solutions, with the statement that follows from it."""

    coordinates: Coordinates
    estimate: Estimate


class RecurrenceMethod:
    """
    The recurrence method on one sequence, whose reduced recurrence has a positive order.

    The first ``absent`` members, which make up whole scales, must be absent from the sequence (Lemma 7.5).

    EXAMPLES::

        sage: from sage_dfasy import catalog
        sage: from sage_dfasy.birkhoff.method import RecurrenceMethod
        sage: [series] = RecurrenceMethod(catalog.catalan()._exact).estimate(depth=3, prec=53).series
        sage: series.growth.base.rational, series.growth.power.rational, float(series.polynomials[0][0].real())
        (4, -3/2, 0.56418958354775...)
    """

    def __init__(self, sequence: ExactSequence, absent: int = 0) -> None:
        self.sequence, self.absent = sequence, absent
        self._known: dict[tuple[int, int], Decomposition] = {}
        self._others: dict[int, RecurrenceMethod] = {}

    @cached_property
    def basis(self) -> Basis:
        return Basis(self.sequence, self.absent)

    @property
    def members(self) -> list[Member]:
        """The families of complex formal solutions, largest first."""
        return self.basis.members

    def without(self, absent: int) -> RecurrenceMethod:
        """Return the method for a sequence that is proved to lack the first members."""
        if absent not in self._others:
            self._others[absent] = RecurrenceMethod(self.sequence, absent)
            self._others[absent].basis = self.basis.without(absent)
        return self._others[absent]

    def looks_recessive(self) -> bool:
        """Guess whether the sequence is far smaller than the largest solutions that it may have."""
        return self.basis.looks_recessive(self.absent)

    def cost(self, prec: int) -> float:
        """Estimate the microseconds for constants of ``prec`` bits, and for checking the first terms."""
        return 0.0 if self.basis.order == 1 else foreseen_cost(self.basis, prec)

    def estimate(self, depth: int, prec: int, levels: int = 1) -> Estimate:
        """Return an estimate to ``depth`` powers of ``n`` at all the levels, with constants to about ``prec`` bits."""
        return self.decompose(depth, prec).estimate

    def decompose(self, depth: int, prec: int) -> Decomposition:
        key = (depth + depth % 2, -(-prec // 8) * 8)  # so that similar requests share their work
        if key not in self._known:
            self._known = dict(list(self._known.items())[1 - _KEPT :]) | {key: self._decompose(*key)}
        return self._known[key]

    def _fit(self, depth: int, prec: int) -> Fit:
        run = Search(self.basis, depth, prec)
        if self.basis.order == 1 and prec > _GAMMA:
            near = run.fit(0, search.LATEST_START)
            if near.coordinates.remainder is None:
                return run.fit(prec)
            if near.coordinates.remainder.growth.compare(near.blocks[0].growth) < 0:  # Lemma 4.16
                limit = hypergeometric.constant(self.sequence, near.blocks[0], prec)
                return Fit(near.blocks, replace(near.coordinates, constants=[[limit]]))
        far = run.fit(prec)
        if far.coordinates.start <= _ONE_STAGE or far.coordinates.remainder is None:
            return far
        try:
            near = run.fit(0, min(search.LATEST_START, far.coordinates.start * 4 // 5))
        except UnsupportedError:
            if far.coordinates.start > search.LATEST_START:
                raise
            return far
        return Fit(near.blocks, replace(near.coordinates, constants=_shared_limits(near, far)))

    def _decompose(self, depth: int, prec: int) -> Decomposition:
        fit = self._fit(depth, prec)
        found = fit.coordinates
        if found.remainder is None:
            found = replace(found, start=self.basis.exact_from(fit.blocks))
        series = [block.combination(own) for block, own in zip(fit.blocks, found.constants)]
        pairs = list(zip(series, found.converges))[self.absent :]
        limits, transients = ([s for s, c in pairs if c == kind] for kind in (True, False))
        if self.sequence.is_real():  # Lemma 4.13 and Lemma 7.1
            limits, transients = with_conjugates(limits), with_conjugates(transients)
        estimate = Estimate(limits, [found.remainder] if found.remainder else [], found.start, transients)
        return Decomposition(found, estimate)


def _shared_limits(near: Fit, far: Fit) -> list[list[Ball]]:
    """Return the constants of one fit, with those of the other wherever they are the same numbers (Lemma 4.15)."""
    errors = [fit.coordinates.remainder.growth for fit in (near, far) if fit.coordinates.remainder]
    result = []
    for block, ours, theirs in zip(near.blocks, near.coordinates.constants, far.coordinates.constants):
        marks = (block.growth.times(QQ(-k) / block.ramification) for k, _ in labels(block.family.multiplicities))
        result.append([b if all(g.compare(e) > 0 for e in errors) else a for g, a, b in zip(marks, ours, theirs)])
    return result
