"""Recurrences that hold from some index on, for sequences whose terms are not at hand (Lemma 10.1)."""

from __future__ import annotations

from collections.abc import Iterable, Sequence
from typing import Any, NamedTuple

from sage.rings.rational_field import QQ

from ..arithmetic.balls import Polynomial, polynomials
from ..arithmetic.fields import integer_roots
from ..errors import UnsupportedError
from .closure import polynomial_sequence
from .division import shifted
from .linear import Recurrence
from .sequences import section
from .terms import ExactSequence

MAX_ORDER = 80
RING = polynomials(QQ, "n")


class Annihilator(NamedTuple):
    """
    A recurrence over the rationals that holds for all ``n >= start``.

    EXAMPLES::

        sage: from sage_dfasy.operators.annihilators import Annihilator, Recurrence
        sage: Annihilator(Recurrence([-2, 1]), 0).section(3, 1).recurrence
        Recurrence([-8, 1])
    """

    recurrence: Recurrence
    start: int

    @staticmethod
    def of(sequence: ExactSequence) -> Annihilator:
        return Annihilator(sequence.reduced_recurrence, sequence.reduced_start)

    @property
    def takeover(self) -> int:
        """The index from which the recurrence holds, and determines its last term."""
        return max([self.start, *(root + 1 for root in integer_roots(self.recurrence.leading))])

    def _trimmed(self) -> Annihilator:
        """Drop zero trailing coefficients. The shorter recurrence starts later."""
        recurrence, shift = self.recurrence.trimmed()
        return Annihilator(recurrence, self.start + shift)

    def _solution(self) -> ExactSequence:
        """Return the zero solution. What is derived from it uses no term, so it holds for every solution."""
        return ExactSequence(self.recurrence, self.takeover, [0] * self.recurrence.order)

    def section(self, step: int, shift: int) -> Annihilator:
        """Return the annihilator of ``a(step*n + shift)``."""
        if step > 1:
            found = section(self._solution(), step, shift)
            return Annihilator(found.recurrence, found.takeover)
        return Annihilator(
            Recurrence([p(RING.gen() + shift) for p in self.recurrence.coefficients]), self.start - shift
        )

    def after(self, rows: Sequence[Polynomial]) -> Annihilator:
        """Return the annihilator of the ``a`` for which ``sum(rows[i](n)*a(n + i))`` is annihilated by this one."""
        result, power = [RING.zero()] * (self.recurrence.order + len(rows)), list(rows)
        for coefficient in self.recurrence.coefficients:
            result[: len(power)] = [total + coefficient * p for total, p in zip(result, power)]
            power = shifted(power)
        return Annihilator(Recurrence(result), self.start)


ZERO = Annihilator(Recurrence([[1]]), 0)


def polynomial(monomials: Iterable[tuple[Any, Sequence[tuple[Annihilator, int]]]], start: int) -> Annihilator:
    """
    Return an annihilator of ``sum(coefficient(n) * product(a(n + shift)))``, for ``n >= start``.

    Annihilators that are the same object stand for the same sequence.

    EXAMPLES::

        sage: from sage_dfasy.operators.annihilators import Annihilator, Recurrence, polynomial
        sage: powers = Annihilator(Recurrence([-2, 1]), 0)
        sage: polynomial([(1, [(powers, 0), (powers, 1)])], 0).recurrence
        Recurrence([-4, 1])
    """
    solutions: dict[int, ExactSequence] = {}
    listed = [
        (
            coefficient,
            [(solutions.get(id(a)) or solutions.setdefault(id(a), a._solution()), shift) for a, shift in factors],
        )
        for coefficient, factors in monomials
    ]
    found = polynomial_sequence(listed, MAX_ORDER, start)
    if found is None:
        raise UnsupportedError(f"the recurrence would have an order past the limit of {MAX_ORDER}, or start too late")
    return Annihilator(found.recurrence, found.takeover)


def common(annihilators: Sequence[Annihilator]) -> Annihilator:
    """
    Return an annihilator of every linear combination: the least common left multiple.

    EXAMPLES::

        sage: from sage_dfasy.operators.annihilators import Annihilator, Recurrence, common
        sage: common([Annihilator(Recurrence([-base, 1]), 0) for base in (2, 3)]).recurrence
        Recurrence([6, -5, 1])
    """
    annihilators = [one._trimmed() for one in annihilators]
    start = max((one.takeover for one in annihilators), default=0)
    return Annihilator(_common_multiple([one.recurrence for one in annihilators]), start)


def _common_multiple(recurrences: Sequence[Recurrence]) -> Recurrence:
    """Return a multiple of each, which holds wherever they hold and their leading coefficients have no zero ahead."""
    distinct = {one.coefficients: one for one in map(Recurrence.primitive, recurrences) if one.order}
    if len(distinct) < 2:
        return next(iter(distinct.values()), ZERO.recurrence)
    return polynomial([(1, [(Annihilator(one, 0), 0)]) for one in distinct.values()], 0).recurrence


def interlaced(classes: Sequence[Annihilator]) -> Annihilator:
    """
    Return the annihilator of the sequence whose terms ``a(period*n + r)`` are annihilated by ``classes[r]``.

    EXAMPLES::

        sage: from sage_dfasy.operators.annihilators import Annihilator, Recurrence, interlaced
        sage: interlaced([Annihilator(Recurrence([-base, 1]), 0) for base in (2, 3)]).recurrence
        Recurrence([6, 0, -5, 0, 1])
    """
    period = len(classes)
    if period == 1:
        return classes[0]
    classes = [one._trimmed() for one in classes]
    start = max(period * one.takeover + r for r, one in enumerate(classes))
    moved = [[p(RING([QQ(-r) / period, 1])) for p in one.recurrence.coefficients] for r, one in enumerate(classes)]
    multiple = _common_multiple([Recurrence(rows) for rows in moved])
    rows = [RING.zero()] * (period * multiple.order + 1)
    rows[::period] = [p(RING([0, QQ(1) / period])) for p in multiple.coefficients]
    return Annihilator(Recurrence(rows), start)
