"""Coefficients that the user asserts to be zero, and those that vanish with them (Lemma 7.6)."""

from __future__ import annotations

from collections.abc import Iterator, Sequence
from dataclasses import replace

from sage.rings.rational_field import QQ

from ..arithmetic.balls import Ball
from ..arithmetic.guesses import rational_difference
from ..birkhoff.method import Member, RecurrenceMethod
from ..errors import InputError, UnsupportedError
from ..limits import brief
from ..operators.frobenius import labels
from ..series.estimates import Estimate, Series
from ..series.growth import Growth
from ..series.truncation import Truncation
from . import strategy
from .annihilators import Annihilators
from .assumptions import name_of
from .refinement import Method, Request

_Position = tuple[int, int]  # the powers of x and of log(n) in a family


def _growth_at(member: Member, index: int, log: int) -> Growth:
    return member.growth.times(QQ(-index) / member.family.gauge.ramification, log)


def _positions(member: Member, order: int) -> Iterator[_Position]:
    """Yield the terms of a family that an expansion of this order can show."""
    family = member.family
    for index in range(family.gap + family.gauge.ramification * (order + 1)):
        yield from ((index, log) for log in range(family.size))


def contradiction(growth: Growth) -> InputError:
    return InputError(f"known_zero lists {name_of(growth)}, but its coefficient is not zero")


class AssumedZeros:
    """The terms that ``names`` stand for, in each of ``members``, which are all the families of the sequence."""

    def __init__(self, members: list[Member], names: Sequence[str], order: int, real: bool) -> None:
        self._members = members
        self._zeros: list[set[_Position]] = [set() for _ in members]
        known = [(name_of(_growth_at(m, *p)), k, p) for k, m in enumerate(members) for p in _positions(m, order)]
        for name in names:
            found = [(k, position) for own, k, position in known if own == name]
            if len(found) != 1:
                leaders = ", ".join(name_of(_growth_at(m, 0, m.family.multiplicities[0] - 1)) for m in members[:4])
                raise InputError(
                    f"known_zero lists {brief(name)}, which does not name one term of this expansion; "
                    f"give a term of an earlier expansion{leaders and ', or a name such as '}{leaders}"
                )
            self._zeros[found[0][0]].add(found[0][1])
        for k, member in enumerate(members):
            if real and member.conjugate_of is not None:
                self._zeros[k] = self._zeros[member.conjugate_of] = self._zeros[k] | self._zeros[member.conjugate_of]

    def absent(self, known: int = 0) -> int:
        """Count the families, from the first, on scales where every coefficient is zero. The first ``known`` are."""
        members = self._members
        for member, zeros in list(zip(members, self._zeros))[known:]:
            if not zeros.issuperset(labels(member.family.multiplicities)):
                return self.above(member.growth)
        raise InputError("known_zero leaves no solution of the recurrence, but the sequence is not eventually zero")

    def above(self, growth: Growth) -> int:
        """Count the families on larger scales."""
        return sum(member.growth.compare_scale(growth) > 0 for member in self._members)

    def skips_a_scale(self) -> bool:
        """Tell whether a term is named under a scale that is not assumed to be absent."""
        top = self._members[self.absent()].growth
        return any(zeros and m.growth.compare_scale(top) < 0 for m, zeros in zip(self._members, self._zeros))

    def applied(self, estimate: Estimate) -> Estimate:
        """Make those coefficients exact, as far as the estimate determines them."""
        crude = Truncation(estimate).crude_growth()
        return replace(estimate, series=[self._in_series(series, crude) for series in estimate.series])

    def _in_series(self, series: Series, crude: Growth | None) -> Series:
        for member, zeros in zip(self._members, self._zeros):
            if not zeros or replace(member.growth, power=series.growth.power) != series.growth:
                continue
            gap = rational_difference(member.growth.power, series.growth.power)
            if gap is None or not (lead := gap * series.ramification).is_integer():
                continue
            known = [i for i, log, _ in series.monomials() if not crude or series.growth_at(i, log).compare(crude) > 0]
            stop, family = max(known, default=0) + 1, member.family
            pairs = zip(labels(family.multiplicities), family.solutions(int(lead) + stop))
            possible = {
                (index, log)
                for label, solution in pairs
                if label not in zeros
                for index, entry in enumerate(solution)
                for log, c in enumerate(entry)
                if c
            }
            return _without(series, {(index - int(lead), log) for index, log in possible - zeros}, stop, crude)
        return series


def _without(series: Series, kept: set[_Position], stop: int, crude: Growth | None) -> Series:
    def change(index: int, log: int, coefficient: Ball) -> Ball | int:
        growth = series.growth_at(index, log)
        if index >= stop or (index, log) in kept or (crude is not None and growth.compare(crude) <= 0):
            return coefficient
        if not coefficient.contains_zero():
            raise contradiction(growth)
        return 0

    return series.mapped(change)


def methods_without(annihilators: Annihilators, absent: int, request: Request) -> Iterator[Method]:
    """Yield the methods for a sequence that has none of the first families (Lemma 7.5)."""
    if request.method != "singularity":
        yield RecurrenceMethod(annihilators.sequence, absent)
    growths = [member.growth for member in annihilators.recurrence_method.members]
    if request.method != "recurrence":
        radius = Growth(growths[absent].base, factorial=growths[absent].factorial)
        inside = [g.base for g in growths[:absent] if not g.factorial and Growth(g.base).compare_scale(radius) > 0]
        if len(inside) < absent:
            if request.method == "auto":
                return
            raise UnsupportedError('known_zero removes solutions that only method="recurrence" can leave out')
        points = (*request.analytic, *(base.inverse() for base in inside))
        yield strategy.singularity_method(annihilators, replace(request, analytic=points), annihilators.ode)
