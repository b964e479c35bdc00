"""The timed calls of sage_dfasy. The time includes reading the sequence."""

from __future__ import annotations

from collections.abc import Callable
from typing import Any

import sage_dfasy

from .comparing import sequence_of

NAME = sage_dfasy.__name__
WARM_UPS = [
    {"recurrence": [[3, 6], [-2, -1]], "terms": ["1"], "offset": 0},
    {"recurrence": [[3, 3], [2], [-1]], "terms": ["1", "2"], "offset": 0},
    {"recurrence": [[3, 6], [-2, -1]], "terms": ["1"], "offset": 0, "claim": "a(n+1) > a(n)"},
]


def prepare(case: dict[str, Any], order: int, n0: int, prec: int) -> Callable[[], str]:
    """Return the call to time. It returns the status to report."""

    def call() -> str:
        sequence = sequence_of(case)
        if "claim" in case:
            return "undecided" if sequence.prove(case["claim"], start=case.get("start")).status == "undecided" else "ok"
        sequence.asymptotics(order, n0=n0, prec=prec)
        return "ok"

    return call
