"""How results say what they rest on."""

from __future__ import annotations

from collections.abc import Sequence

from ..arithmetic.algebraic import Algebraic
from ..errors import warn

ANALYTIC_AT = "the generating function is analytic at z = "


def analytic_at(point: Algebraic) -> str:
    """
    Return the assumption that a point of ``known_analytic`` stands for.

    EXAMPLES::

        sage: from sage_dfasy.analysis.assumptions import Algebraic, analytic_at
        sage: analytic_at(Algebraic.of(8/9))
        'the generating function is analytic at z = 8/9'
    """
    return f"{ANALYTIC_AT}{point.to_sage()}"


def clause(assumptions: Sequence[str]) -> str:
    """
    Return the words that follow a conditional result, or none.

    EXAMPLES::

        sage: from sage_dfasy.analysis.assumptions import clause
        sage: clause([]), clause(['the guessed recurrence holds'])
        ('', ', assuming without proof: the guessed recurrence holds')
    """
    return f", assuming without proof: {'; '.join(assumptions)}" if assumptions else ""


def warn_if_conditional(subject: str, assumptions: Sequence[str]) -> None:
    """
    Warn the caller of a public function whose result is a Sage object, which has no room for assumptions.

    EXAMPLES::

        sage: from sage_dfasy.analysis.assumptions import warn_if_conditional
        sage: warn_if_conditional('this ball', ['the guessed recurrence holds'])
        doctest:...: this ball does not show that it assumes, without proof: the guessed recurrence holds
    """
    if assumptions:
        warn(f"{subject} does not show that it assumes, without proof: {'; '.join(assumptions)}")
