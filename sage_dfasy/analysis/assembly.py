"""Build the ``Expansion`` that the user gets."""

from __future__ import annotations

from dataclasses import replace
from typing import TYPE_CHECKING

from ..arithmetic.algebraic import Algebraic
from ..arithmetic.balls import Ball
from ..expansion.growth import Growth, by_size
from ..expansion.result import Expansion
from ..expansion.sharpening import Sharpener, first_index
from ..expansion.terms import ErrorTerm, ExactOrigin, Term
from ..expansion.truncation import Truncation
from .origins import ComputedOrigin, rational_coefficients
from .settling import Request

if TYPE_CHECKING:
    from ..operators.rational import ExactFormula
    from .driver import Analysis


def _expansion(
    analysis: Analysis, terms: list[Term], error: ErrorTerm | None, start: int, request: Request
) -> Expansion:
    points = [str(point.to_sage()) for point in request.analytic if not point.is_zero()]
    assumed = [f"the generating function is analytic at z = {point}" for point in points]
    sequence = analysis.sequence
    return Expansion(
        tuple(terms), error, int(start), (*analysis.assumptions, *assumed), request.prec, sequence.is_real(), sequence
    )


def _coefficient(analysis: Analysis, growth: Growth, ball: Ball) -> Ball:
    return ball.real() if analysis.sequence.is_real() and growth.is_real() else ball


def _exact_term(analysis: Analysis, growth: Growth, value: Algebraic, request: Request) -> Term:
    prec = request.prec + 16
    while value.ball(prec).accuracy() < request.prec + 2:
        prec *= 2
    return Term(growth, _coefficient(analysis, growth, value.ball(prec)), ExactOrigin(value))


def from_formula(analysis: Analysis, formula: ExactFormula, request: Request) -> Expansion:
    terms = [
        _exact_term(analysis, Growth(base, Algebraic.of(power)), value, request) for base, power, value in formula.terms
    ]
    terms.sort(key=lambda term: by_size(term._growth), reverse=True)
    return _expansion(analysis, terms, None, max(request.n0, formula.start, analysis.sequence.offset), request)


def _positive(truncation: Truncation, reference: Growth) -> Growth:
    """Return the absolute value of a growth, from a real one of its scale if there is one: that is cheaper."""
    for series in truncation.shown + truncation.surplus:
        if series.growth.is_real() and series.growth.compare_scale(reference) == 0:
            return replace(reference, base=series.growth.base, stretch=series.growth.stretch).modulus()
    return reference.modulus()


def from_truncation(
    analysis: Analysis, truncation: Truncation, sharpener: Sharpener | None, request: Request, start: int
) -> Expansion:
    terms = [
        Term(growth, _coefficient(analysis, growth, ball), ComputedOrigin(analysis, growth, request, ball))
        for growth, ball in truncation.terms()
    ]
    if sharpener is None:
        first = max(truncation.estimate.start, first_index(truncation, Growth()), analysis.sequence.offset)
        values = rational_coefficients(analysis.sequence, [term._growth for term in terms], first)
        if values is not None:
            pairs = [(term._growth, Algebraic.of(value)) for term, value in zip(terms, values) if value]
            terms = [_exact_term(analysis, growth, value, request) for growth, value in pairs]
        start = max(start, first)
        return _expansion(analysis, terms, None, start, request)
    constant, start = sharpener.bound()
    return _expansion(analysis, terms, ErrorTerm(_positive(truncation, sharpener.reference), constant), start, request)
