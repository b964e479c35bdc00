"""The ways to prove a constant in closed form, cheapest first."""

from __future__ import annotations

import math
from collections.abc import Callable, Iterator
from dataclasses import replace
from functools import cached_property
from typing import Any

from sage.rings.integer_ring import ZZ
from sage.rings.rational_field import QQ

from ..analysis import Analysis
from ..analysis.annihilators import Annihilators
from ..arithmetic.algebraic import ZERO
from ..arithmetic.balls import Number, complex_balls
from ..arithmetic.comparisons import compare_real_parts
from ..closure.derivations import GeneratingFunction
from ..errors import DFAsyError
from ..exact.numbers import ExactNumber
from ..operators.linear import Recurrence
from ..operators.terms import ExactSequence
from ..pickles import Stored
from ..progress import report
from ..series.expansions import BallTerm, BoundedExpansion
from ..series.growth import Growth
from .abelian import ClosedFunction
from .algebraic import algebraic_coefficient
from .conversion import exact_number, from_product
from .hyperexponential import VARIABLE, closed_generating_function
from .hypergeometric import difference, hypergeometric_ratios, two_term_coefficient
from .multiples import as_product
from .summation import Coefficients, coefficients_of_sum

_LARGEST_ORDER = 4  # of a recurrence whose hypergeometric solutions are sought


def is_determined(growth: Growth, expansion: BoundedExpansion) -> bool:
    """Tell whether a growth exceeds the error by a power of ``n``, so that its coefficient belongs to the sequence."""
    if expansion.error is None:
        return True
    error = expansion.error.growth
    return (growth.compare_scale(error) or compare_real_parts(growth.power, error.power)) > 0


class ProvedConstants(Stored):
    """
    The coefficients of a sequence that are known exactly. ``function`` is its generating function, if one was given.

    EXAMPLES::

        sage: from sage_dfasy import catalog
        sage: f = catalog.derangements(); expansion = f.asymptotics()._data
        sage: f._constants.coefficient(expansion.terms[0], expansion)
        1*exp(1)^(-1)
    """

    def __init__(self, analysis: Analysis, function: GeneratingFunction | None = None) -> None:
        self.analysis, self.function = analysis, function
        self._known: dict[tuple[Growth, tuple[str, ...]], ExactNumber] = {}
        self._twists: dict[int, Annihilators] = {0: analysis.annihilators}
        self._formulas: dict[int, ClosedFunction | None] = {}

    def _state(self) -> tuple[Any, ...]:
        return self.analysis, self.function

    @cached_property
    def smallest(self) -> Annihilators:
        """The sequence, with the recurrence of least order that is found."""
        annihilators = self.analysis.annihilators
        return (annihilators.smaller(1) if annihilators.sequence.reduced_recurrence.order > 1 else None) or annihilators

    def coefficient(self, term: BallTerm, expansion: BoundedExpansion) -> ExactNumber | None:
        """Return the coefficient of a term that ``is_determined``, or ``None`` if no closed form is proved."""
        if term.exact is not None:
            return exact_number(term.exact)  # Lemma 2.5
        key = term.growth, expansion.assumptions
        for way in () if key in self._known else self._ways(term.growth, expansion):
            report("proving constants")
            try:
                value = way()
            except (DFAsyError, ZeroDivisionError):
                continue
            if value is not None:
                prec = term.coefficient.parent().precision()
                if not value.ball(prec).overlaps(complex_balls(prec)(term.coefficient)):
                    raise AssertionError("a proved constant is outside its ball")
                self._known[key] = value
                break
        return self._known.get(key)

    def _ways(self, growth: Growth, expansion: BoundedExpansion) -> Iterator[Callable[[], ExactNumber | None]]:
        twist = int(growth.factorial.ceil())
        yield lambda: two_term_coefficient(self.analysis.sequence, growth)
        is_algebraic = growth.factorial == twist and _may_be_algebraic(expansion, growth)
        if is_algebraic:
            yield lambda: algebraic_coefficient(
                self._twisted(twist), replace(growth, factorial=0 * growth.factorial), 1
            )
        yield lambda: two_term_coefficient(self.smallest.sequence, growth)
        if self.function is not None:
            yield lambda: self._by_given_function(growth, expansion)
        yield lambda: self._sum and self._sum(growth)
        yield lambda: _by_formula(self._formula(twist), twist, growth, expansion)
        yield lambda: self._by_difference(growth, expansion)
        if is_algebraic:
            yield lambda: algebraic_coefficient(
                self._twisted(twist), replace(growth, factorial=0 * growth.factorial), 2
            )

    @cached_property
    def _sum(self) -> Coefficients | None:
        return coefficients_of_sum(self.smallest.sequence, self._ratios)

    @cached_property
    def _ratios(self) -> list[Number]:
        recurrence = self.smallest.sequence.reduced_recurrence
        is_small = recurrence.field.ring is QQ and 2 <= recurrence.order <= _LARGEST_ORDER
        return hypergeometric_ratios(recurrence) if is_small else []

    @cached_property
    def _difference(self) -> ProvedConstants | None:
        sequence = difference(self.smallest.sequence, self._ratios[0]) if self._ratios else None
        return None if sequence is None else ProvedConstants(Analysis(sequence))

    def _by_difference(self, growth: Growth, expansion: BoundedExpansion) -> ExactNumber | None:
        """Remove a hypergeometric solution, and ask the sequence that is left (Lemma 14.7)."""
        alike = (
            term.growth
            for term in expansion.terms
            if replace(term.growth, power=growth.power, log=growth.log) == growth
        )
        if self._difference is None or growth.stretch or any(g != growth and g.compare(growth) >= 0 for g in alike):
            return None
        top, bottom = self._ratios[0].numerator(), self._ratios[0].denominator()
        degree, rate = top.degree() - bottom.degree(), top.leading_coefficient() / bottom.leading_coefficient()
        factor = exact_number(growth.base) * (growth.factorial >= degree) - rate * (growth.factorial <= degree)
        other = self._difference.analysis.expand(3, 0, 53, sharpen=False)
        term = next((x for x in other.terms if x.growth == growth.times(max(growth.factorial, degree))), None)
        if not factor or term is None or not is_determined(term.growth, other):
            return None
        value = self._difference.coefficient(term, other)
        return None if value is None else value / factor

    def _by_given_function(self, growth: Growth, expansion: BoundedExpansion) -> ExactNumber | None:
        function = self.function
        assert function is not None
        value = _by_formula(
            ClosedFunction(function.formula, function.variable), function.exponential, growth, expansion
        )
        return value if value is None or function.factor is None else value / from_product(as_product(function.factor))

    def _twisted(self, exponent: int) -> Annihilators:
        """Return the sequence ``a(n)/n!^exponent``."""
        if exponent not in self._twists:
            sequence = self.smallest.sequence
            recurrence, offset = sequence.reduced_recurrence, max(sequence.offset, 0)
            n, order = recurrence.ring.gen(), recurrence.order
            steps = [range(1, i + 1) if exponent > 0 else range(i + 1, order + 1) for i in range(order + 1)]
            rows = [
                p * math.prod(n + k for k in own) ** abs(exponent) for p, own in zip(recurrence.coefficients, steps)
            ]
            terms = enumerate(sequence.terms(offset, max(sequence.reduced_start, offset) + order), offset)
            values = [term / ZZ(index).factorial() ** exponent for index, term in terms]
            self._twists[exponent] = Annihilators(ExactSequence(Recurrence(rows, sequence.field), offset, values))
        return self._twists[exponent]

    def _formula(self, exponent: int) -> ClosedFunction | None:
        if exponent not in self._formulas:
            formula = closed_generating_function(self._twisted(exponent).sequence)
            self._formulas[exponent] = None if formula is None else ClosedFunction(formula, VARIABLE)
        return self._formulas[exponent]


def _may_be_algebraic(expansion: BoundedExpansion, growth: Growth) -> bool:
    """Algebraic series have rational powers of ``n``, but no negative integer ones, and no logarithms."""
    growths = [growth, *(term.growth for term in expansion.terms if not term.coefficient.contains_zero())]
    powers = [g.power.rational for g in growths]
    is_plain = all(g.factorial == growth.factorial and not g.stretch and not g.log for g in growths)
    return is_plain and all(power is not None and not (power in ZZ and power < 0) for power in powers)


def _by_formula(
    function: ClosedFunction | None, twist: int, growth: Growth, expansion: BoundedExpansion
) -> ExactNumber | None:
    """Check the hypotheses of Lemma 14.9 or Lemma 14.10, for the generating function of ``a(n)/n!^twist``."""
    own = replace(growth, factorial=growth.factorial - twist)
    if function is None or own.factorial > 0:
        return None
    larger = [term.growth for term in expansion.terms if term.growth.compare_scale(growth) > 0]
    level = [term.growth for term in expansion.terms if term.growth.compare_scale(growth) == 0]
    if not own.factorial and not own.stretch:
        powers = [g.power.rational for g in larger]
        are_poles = all(p is not None and p in ZZ and p >= 0 for p in powers) and not any(g.log for g in larger)
        is_regular = all(g.factorial == twist and not g.stretch for g in larger + level)
        return function.at_singular_point(own) if are_poles and is_regular else None
    rivals = [g for g in level if g.base == growth.base and g != growth]
    is_concave = own.factorial < 0 or compare_real_parts(own.stretch[0][0], ZERO) > 0
    is_largest = all(g.stretch == growth.stretch and g.compare(growth) < 0 for g in rivals)
    return function.at_saddle_point(own) if is_concave and is_largest and not larger and not own.log else None
