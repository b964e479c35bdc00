"""The timed calls of sage_dfasy, in this release or an earlier one. The time includes reading the sequence."""

from __future__ import annotations

from collections.abc import Callable
from pathlib import Path
from typing import Any

import sage_dfasy

from .comparing import sequence_of

NAME = str(Path(sage_dfasy.__file__).resolve().parent.parent)
WARM_UPS = [
    {"recurrence": [[3, 6], [-2, -1]], "terms": ["1"], "offset": 0},
    {"recurrence": [[3, 3], [2], [-1]], "terms": ["1", "2"], "offset": 0},
    {"recurrence": [[3, 6], [-2, -1]], "terms": ["1"], "offset": 0, "claim": "a(n+1) > a(n)"},
]


def prepare(case: dict[str, Any], order: int, n0: int, prec: int, record: bool = False) -> Callable[[], Any]:
    """Return the call to time. It returns the status to report, or the expansion. ``record`` times ``to_dict`` too."""

    def call() -> Any:
        sequence = sequence_of(case)
        if "claim" in case:
            return "undecided" if sequence.prove(case["claim"], start=case.get("start")).status == "undecided" else "ok"
        expansion = sequence.asymptotics(order, n0=n0, prec=prec)
        if record:
            expansion.to_dict()
        return expansion

    return call


def judged(case: dict[str, Any], expansion: Any) -> dict[str, Any]:
    """Compare the result of a call with the exact terms, which is not timed."""
    from .slack import judge

    return judge(expansion, sequence_of(case))._asdict()
