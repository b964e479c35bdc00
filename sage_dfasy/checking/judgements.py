"""What was found about a line, as plain data."""

from __future__ import annotations

from collections.abc import Sequence
from dataclasses import dataclass, replace

from ..pickles import Stored

_WORST_FIRST = ("refuted", "undecided", "agrees", "proved")


@dataclass(frozen=True)
class Judgement(Stored):
    """
    The fields are the attributes of ``Verdict``.

    EXAMPLES::

        sage: from sage_dfasy import catalog
        sage: catalog.catalan().check("a(n) ~ 4^n")._judgement.status
        'refuted'
    """

    status: str
    reason: str
    correction: str | None = None
    digits: int | None = None


def of_all(parts: Sequence[Judgement]) -> Judgement:
    """
    Judge the statement that all the parts are true.

    EXAMPLES::

        sage: from sage_dfasy.checking.judgements import Judgement, of_all
        sage: of_all([Judgement("proved", ""), Judgement("agrees", "", digits=35)]).digits
        35
    """
    return min(parts, key=lambda part: (_WORST_FIRST.index(part.status), part.digits or 0))


def of_any(readings: Sequence[Judgement]) -> Judgement:
    """Judge a line that is true if one of its readings is."""
    best = max(readings, key=lambda reading: _WORST_FIRST.index(reading.status))
    is_ambiguous = best.status in ("agrees", "proved") and any(one.status != best.status for one in readings)
    return replace(best, reason=f"{best.reason}, in one of its {len(readings)} readings") if is_ambiguous else best
