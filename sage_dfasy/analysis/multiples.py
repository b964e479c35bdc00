"""Expansions of a sequence times a transcendental constant (Lemma 2.15)."""

from __future__ import annotations

from dataclasses import dataclass, replace
from typing import Any

from ..arithmetic.balls import Ball, Bounds, magnitude
from ..closure.transcendental import Monomial
from ..operators.terms import ExactSequence
from ..pickles import Stored
from ..series.estimates import Estimate, Remainder, Series
from ..series.expansions import BallTerm, BoundedExpansion

_SPARE_BITS = 16


@dataclass(frozen=True, eq=False)
class Multiple(Stored):
    """
    The sequence ``factor * sequence(n)``, as a source of terms.

    EXAMPLES::

        sage: from sage_dfasy import catalog
        sage: from sage_dfasy.analysis.multiples import Monomial, Multiple
        sage: Multiple(catalog.catalan()._exact, Monomial(pi=QQ(1))).balls(2, 3, 20)
        [[6.283... +/- ...]]
    """

    sequence: ExactSequence
    factor: Monomial

    def balls(self, start: int, stop: int, prec: int) -> list[Ball]:
        constant = self.factor.ball(prec)
        return [constant * ball for ball in self.sequence.balls(start, stop, prec)]

    def is_real(self) -> bool:
        return self.sequence.is_real() and self.factor.is_positive()


def _times(ball: Any, factor: Monomial) -> Ball:
    """Multiply at the precision of the ball. A real ball stays one if the factor is real."""
    constant = factor.ball(ball.parent().precision() + _SPARE_BITS)
    if factor.is_positive():
        return ball * ball.parent()(constant.real())
    return ball * constant


def _remainder(remainder: Remainder, factor: Monomial) -> Remainder:
    return Remainder(Bounds((remainder.constant * magnitude(factor.ball(64))).upper()), remainder.growth)


def scaled(expansion: BoundedExpansion, factor: Monomial | None) -> BoundedExpansion:
    """
    Return the expansion of ``factor`` times the sequence.

    EXAMPLES::

        sage: from sage_dfasy import catalog
        sage: from sage_dfasy.analysis.multiples import Monomial, scaled
        sage: scaled(catalog.catalan().asymptotics()._data, Monomial(pi=1/2)).terms[0].coefficient
        [1.00000000000000... +/- ...]
    """
    if factor is None:
        return expansion
    return replace(
        expansion,
        terms=tuple(BallTerm(term.growth, _times(term.coefficient, factor)) for term in expansion.terms),
        error=None if expansion.error is None else _remainder(expansion.error, factor),
        errors=tuple(_remainder(error, factor) for error in expansion.errors),
        real=expansion.real and factor.is_positive(),
        source=Multiple(expansion.source, factor) if isinstance(expansion.source, ExactSequence) else None,
    )


def scaled_estimate(estimate: Estimate, factor: Monomial | None) -> Estimate:
    """
    Do the same for an estimate.

    EXAMPLES::

        sage: from sage_dfasy.analysis.multiples import Estimate, Monomial, Series, scaled_estimate
        sage: from sage_dfasy.series.growth import Growth
        sage: scaled_estimate(Estimate([Series.monomial(2, Growth())], [], 1), Monomial(pi=QQ(1))).series[0].polynomials
        ([6.283185307179... +/- ...],)
    """
    if factor is None:
        return estimate

    def each(series: list[Series]) -> list[Series]:
        return [one.mapped(lambda _, __, coefficient: _times(coefficient, factor)) for one in series]

    remainders = [_remainder(remainder, factor) for remainder in estimate.remainders]
    return replace(estimate, series=each(estimate.series), remainders=remainders, transients=each(estimate.transients))
