"""What a fresh computation may start from: equations that are proved, and assumptions that the result lists."""

from __future__ import annotations

import re
from collections.abc import Sequence

from sage.rings.rational_field import QQ

from ..analysis import Analysis
from ..analysis.assumptions import ANALYTIC_AT, analytic_at
from ..analysis.provenance import Provenance
from ..arithmetic import decimals
from ..arithmetic.algebraic import Algebraic
from ..arithmetic.balls import RealBall, complex_balls
from ..errors import InputError
from ..operators.algebraic_series import from_equation
from ..operators.conversion import to_recurrence
from ..operators.guessing import first_valid_index
from ..operators.linear import DifferentialOperator
from ..operators.minimisation import holds_from
from ..operators.terms import ExactSequence

_PART = r"(-?[0-9]{1,40}(?:\.[0-9]{0,40})?\?(?:e-?[0-9]{1,9})?|-?[0-9]{1,40}(?:/[1-9][0-9]{0,40})?)"
_POINT = re.compile(rf"(?:{_PART}(?![0-9./?e]*\*))?(?:(?: ([-+]) )?(?:{_PART}\*|(-?))(I))?")


def annihilates(ode: DifferentialOperator, sequence: ExactSequence) -> bool:
    """Return ``True`` only if the operator annihilates the generating function (Lemma 9.1)."""
    recurrence, offset = to_recurrence(ode), sequence.offset
    if recurrence.coefficients == sequence.recurrence.coefficients:
        start: int | None = sequence.start
    else:
        start = holds_from(sequence, recurrence)
    order = recurrence.order
    padded = [0] * order + sequence.terms(offset, offset + order)
    return start == offset and first_valid_index(recurrence, padded, offset - order) == offset - order


def fresh_analysis(provenance: Provenance) -> Analysis:
    """
    Return an analysis that shares no result with another. Refuse equations that the sequence does not satisfy.

    EXAMPLES::

        sage: from sage_dfasy import catalog
        sage: from sage_dfasy.verification.premises import fresh_analysis
        sage: fresh_analysis(catalog.catalan()._provenance()).sequence.term(4)
        14
    """
    sequence, equation = provenance.sequence, provenance.equation
    if sequence.ode is not None and not annihilates(sequence.ode, sequence):
        raise InputError("the differential equation does not hold for the sequence")
    if equation is not None:
        if sequence.offset:
            raise InputError("a sequence with an algebraic equation starts at 0")
        # Lemma 9.2
        root, equation = from_equation(equation.coefficients, sequence.initial, sequence.field)
        assert root.ode is not None
        if not annihilates(root.ode, sequence) or sequence.terms(0, len(root.initial)) != list(root.initial):
            raise InputError("the algebraic equation does not hold for the sequence")
    return Analysis(sequence, provenance.assumptions, equation)


def _printed_part(text: str) -> RealBall:
    """Read a rational, or Sage's notation in which the digit before ``?`` may be off by one."""
    if "?" not in text:
        top, _, bottom = text.partition("/")
        return decimals.read_decimal(top, 256) / decimals.read_decimal(bottom or "1", 256)
    decimal = text.replace("?", "")
    unit = decimals.read_decimal(f"1e{decimals.split_decimal(decimal)[1]}", 256)
    return decimals.read_decimal(decimal, 256).add_error(unit)


def _is_named(point: Algebraic, sentence: str) -> bool:
    """Tell whether a sentence asserts analyticity at a point. Sage may print a number with more or fewer digits."""
    if sentence == analytic_at(point):
        return True
    match = _POINT.fullmatch(sentence[len(ANALYTIC_AT) :]) if sentence.startswith(ANALYTIC_AT) else None
    if match is None or point.rational is not None:
        return False
    real, sign, imaginary, minus, unit = match.groups("")
    real, imaginary, direction = real or "0", imaginary or f"{minus}{int(bool(unit))}", -1 if sign == "-" else 1
    if "?" not in sentence:  # an exact number names no other, however close
        parts = QQ(real), direction * QQ(imaginary)
        return point.minpoly.degree() == 2 and (point.real_part().rational, point.imaginary_part().rational) == parts
    ball = complex_balls(256)(_printed_part(real), direction * _printed_part(imaginary))
    return bool(ball.accuracy() > 40 and ball.overlaps(point.ball(256)))


def asserted_points(analysis: Analysis, stored: Sequence[Algebraic], listed: Sequence[str]) -> tuple[Algebraic, ...]:
    """
    Return the points where the sentences ``listed`` let the generating function be analytic.

    Each ``stored`` point must be among them. Older records have only the sentences, which name singular points.

    EXAMPLES::

        sage: from sage_dfasy import catalog
        sage: from sage_dfasy.verification.premises import asserted_points, ANALYTIC_AT
        sage: [z.rational for z in asserted_points(catalog.catalan()._analysis, (), [ANALYTIC_AT + "1/4"])]
        [1/4]
    """
    if not all(any(_is_named(point, sentence) for sentence in listed) for point in stored):
        raise InputError("a point of known_analytic is not among the assumptions")
    sentences = [sentence for sentence in listed if sentence.startswith(ANALYTIC_AT)]
    if stored or not sentences:
        return tuple(stored)
    singular = [
        root for root, _ in analysis.sequence.field.roots(analysis.annihilators.ode.leading) if not root.is_zero()
    ]
    named = [[point for point in singular if _is_named(point, sentence)] for sentence in sentences]
    return tuple(points[0] for points in named if len(points) == 1)
