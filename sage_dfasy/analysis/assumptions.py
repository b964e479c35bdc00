"""How results say what they rest on."""

from __future__ import annotations

from collections.abc import Sequence

from ..arithmetic.algebraic import Algebraic
from ..errors import warn

ANALYTIC_AT = "the generating function is analytic at z = "


def analytic_at(point: Algebraic) -> str:
    return f"{ANALYTIC_AT}{point.to_sage()}"


def clause(assumptions: Sequence[str]) -> str:
    """Return the words that follow a conditional result, or none."""
    return f", assuming without proof: {'; '.join(assumptions)}" if assumptions else ""


def warn_if_conditional(subject: str, assumptions: Sequence[str]) -> None:
    """Warn the caller of a public function whose result is a Sage object, which has no room for assumptions."""
    if assumptions:
        warn(f"{subject} does not show that it assumes, without proof: {'; '.join(assumptions)}")
