"""The coefficients of an expansion as exact multiples of one constant for each formal solution (Lemma 14.5)."""

from __future__ import annotations

import math
from collections.abc import Iterator
from dataclasses import dataclass, field, replace

from ..analysis import Analysis
from ..analysis.refinement import Request
from ..arithmetic.balls import AnyBall, complex_balls
from ..arithmetic.guesses import rational_difference
from ..birkhoff.method import Member
from ..errors import UnsupportedError
from ..exact.elementary import conjugate
from ..exact.numbers import ExactNumber, total
from ..operators import frobenius
from ..progress import report
from ..series.expansions import BallTerm, BoundedExpansion
from ..series.growth import Growth
from .conversion import converter
from .proved import ProvedConstants, is_determined

_PRECISIONS = (128, 320, 832)  # few are asked for, so that the expansions can be shared


@dataclass(frozen=True)
class Coefficient:
    """
    Encloses the coefficient of a growth to any precision, by expanding the sequence again.

    EXAMPLES::

        sage: from sage_dfasy import catalog
        sage: from sage_dfasy.constants.solutions import Coefficient, Request
        sage: f = catalog.franel(); term = f.asymptotics()._data.terms[0]
        sage: Coefficient(f._analysis, term.growth, (), Request(3, 0, 53), term.coefficient)(200).accuracy() >= 200
        True
    """

    analysis: Analysis
    growth: Growth
    assumptions: tuple[str, ...]
    request: Request = field(compare=False)
    rough: AnyBall = field(compare=False)

    def __call__(self, prec: int) -> AnyBall:
        request, ring = self.request, complex_balls(prec + 16)
        if self.rough.accuracy() >= prec:
            return ring(self.rough)
        bits = next((step for step in _PRECISIONS if step >= prec), prec)
        again = self.analysis.expand(
            request.order, 0, bits, request.analytic, False, request.method, zeros=request.zeros
        )
        found = [other.coefficient for other in again.terms if other.growth == self.growth]
        if found:
            return ring(found[0])
        # More precision may decide a larger term, and push this one into the error. It is not zero for that.
        return ring.zero() if is_determined(self.growth, again) else ring(self.rough)


def _positions(member: Member, terms: list[BallTerm]) -> Iterator[tuple[tuple[int, int], BallTerm]]:
    """Yield the terms of a family, each with its power of ``n^(-1/ramification)`` and of ``log(n)``."""
    own, step = member.growth, member.family.gauge.ramification
    for term in terms:
        if replace(term.growth, power=own.power, log=0) == own:
            gap = rational_difference(own.power, term.growth.power)
            if gap is not None and gap >= 0 and (gap * step).is_integer():
                yield (int(gap * step), term.growth.log), term


def exact_coefficients(
    expansion: BoundedExpansion, constants: ProvedConstants, request: Request
) -> dict[Growth, ExactNumber]:
    """
    Return the coefficients of the terms that exceed the error. A constant that is not proved is an unknown.

    EXAMPLES::

        sage: from sage_dfasy import catalog
        sage: from sage_dfasy.constants.solutions import Request, exact_coefficients
        sage: f = catalog.franel()
        sage: first, *others = exact_coefficients(f.asymptotics()._data, f._constants, Request(3, 10, 53)).values()
        sage: [c / first for c in others]
        [-1/3, 1/27]
    """
    terms = [term for term in expansion.terms if is_determined(term.growth, expansion)]
    found: dict[Growth, ExactNumber] = {}

    def constant(term: BallTerm) -> ExactNumber:
        growth = term.growth
        if growth not in found:
            if expansion.real and growth.orientation() < 0:
                mirror = next(other for other in terms if other.growth == growth.conjugate())
                found[growth] = conjugate(constant(mirror))
            elif (value := constants.coefficient(term, expansion)) is not None:
                found[growth] = value
            else:
                enclose = Coefficient(constants.analysis, growth, expansion.assumptions, request, term.coefficient)
                found[growth] = ExactNumber.unknown(enclose, expansion.real and growth.is_real())
        return found[growth]

    try:
        is_open = any(term.exact is None for term in terms)
        members = constants.smallest.recurrence_method.members if is_open else []
    except UnsupportedError:
        members = []
    for member in members:
        positions = dict(_positions(member, terms))
        if not positions or (expansion.real and member.growth.orientation() < 0):
            continue
        report("exact coefficients")
        family, convert = member.family, converter(member.field, member.family.gauge.base)
        basis = zip(frobenius.labels(family.multiplicities), family.solutions(max(positions)[0] + 1))
        present = [(constant(positions[k]) * math.factorial(k[1]), solution) for k, solution in basis if k in positions]
        for (index, log), term in positions.items():
            parts = (c * convert(solution[index][log]) for c, solution in present if log < len(solution[index]))
            found[term.growth] = total(parts) / math.factorial(log)
    return {term.growth: constant(term) for term in terms}
