"""Build the expansion from what a method, or an exact formula, gives."""

from __future__ import annotations

from dataclasses import replace
from typing import TYPE_CHECKING

from sage.matrix.matrix_space import MatrixSpace
from sage.rings.integer_ring import ZZ
from sage.rings.rational_field import QQ

from ..arithmetic.algebraic import Algebraic
from ..arithmetic.balls import AnyBall, Ball, Rational
from ..operators.terms import ExactSequence
from ..series.estimates import Remainder
from ..series.expansions import BallTerm, BoundedExpansion
from ..series.growth import Growth, by_size
from ..series.truncation import Truncation
from .assumed_zeros import contradiction
from .assumptions import analytic_at, name_of, zero_coefficient
from .refinement import Request
from .sharpening import Sharpener, first_index

if TYPE_CHECKING:
    from ..operators.rational import ExactFormula


_MAX_UNKNOWNS = 40


def _rational_coefficients(sequence: ExactSequence, growths: list[Growth], start: int) -> list[Rational] | None:
    """Solve for the coefficients of a sum that is exact from ``start`` on, if it is rational (Lemma 7.2)."""
    shapes = [(g.factorial, g.base.rational, g.power.rational) for g in growths if not (g.log or g.stretch)]
    if sequence.field.ring is not QQ or not 0 < len(growths) == len(shapes) <= _MAX_UNKNOWNS:
        return None
    if not all(
        base is not None and factorial in ZZ and power is not None and power in ZZ for factorial, base, power in shapes
    ):
        return None
    indices = [ZZ(n) for n in range(start, start + 2 * len(shapes))]
    rows = [[n.factorial() ** mu * base**n * n**power for mu, base, power in shapes] for n in indices]
    matrix = MatrixSpace(QQ, len(rows), len(shapes))(rows)
    if matrix.rank() < len(shapes):
        return None
    return matrix.solve_right(MatrixSpace(QQ, len(rows), 1)(sequence.terms(start, start + len(rows)))).list()


def _expansion(
    sequence: ExactSequence, terms: list[BallTerm], error: Remainder | None, start: int, request: Request
) -> BoundedExpansion:
    assumed = tuple(analytic_at(point) for point in request.analytic if not point.is_zero())
    assumed += tuple(map(zero_coefficient, request.zeros))
    for term in terms if request.zeros else ():
        if not term.coefficient.contains_zero() and name_of(term.growth) in request.zeros:
            raise contradiction(term.growth)
    return BoundedExpansion(tuple(terms), error, int(start), assumed, request.prec, sequence.is_real(), sequence)


def _coefficient(sequence: ExactSequence, growth: Growth, ball: Ball) -> AnyBall:
    """In a real sequence, the coefficient of a real growth is real (Lemma 7.4)."""
    return ball.real() if sequence.is_real() and growth.is_real() else ball


def _exact_term(sequence: ExactSequence, growth: Growth, value: Algebraic, request: Request) -> BallTerm:
    prec = request.prec + 16
    while value.ball(prec).accuracy() < request.prec + 2:
        prec *= 2
    return BallTerm(growth, _coefficient(sequence, growth, value.ball(prec)), value)


def from_formula(sequence: ExactSequence, formula: ExactFormula, request: Request) -> BoundedExpansion:
    """
    Return an exact formula as an expansion without an error term.

    EXAMPLES::

        sage: from sage_dfasy import catalog
        sage: from sage_dfasy.analysis.assembly import Request, from_formula
        sage: known = catalog.fibonacci()._analysis.annihilators
        sage: [term.exact.minpoly for term in from_formula(known.sequence, known.formula(), Request(3, 0, 53)).terms]
        [5*x^2 - 1, 5*x^2 - 1]
    """
    terms = [
        _exact_term(sequence, Growth(base, Algebraic.of(power)), value, request) for base, power, value in formula.terms
    ]
    terms.sort(key=lambda term: by_size(term.growth), reverse=True)
    return _expansion(sequence, terms, None, max(request.n0, formula.start, sequence.offset), request)


def _positive(truncation: Truncation, reference: Growth) -> Growth:
    """Return the absolute value of a growth, from a real one of its scale if there is one: that is cheaper."""
    for series in truncation.shown + truncation.surplus:
        if series.growth.is_real() and series.growth.compare_scale(reference) == 0:
            return replace(reference, base=series.growth.base, stretch=series.growth.stretch).modulus()
    return reference.modulus()


def from_truncation(
    sequence: ExactSequence, truncation: Truncation, sharpener: Sharpener | None, request: Request, start: int
) -> BoundedExpansion:
    terms = [BallTerm(growth, _coefficient(sequence, growth, ball)) for growth, ball in truncation.terms()]
    if sharpener is None:
        first = max(truncation.estimate.start, first_index(truncation, Growth()), sequence.offset)
        values = _rational_coefficients(sequence, [term.growth for term in terms], first)
        if values is not None:
            pairs = [(term.growth, Algebraic.of(value)) for term, value in zip(terms, values) if value]
            terms = [_exact_term(sequence, growth, value, request) for growth, value in pairs]
        start = max(start, first)
        return _expansion(sequence, terms, None, start, request)
    constant, start = sharpener.bound()
    error = Remainder(constant, _positive(truncation, sharpener.reference))
    return replace(_expansion(sequence, terms, error, start, request), errors=sharpener.finer(error))
