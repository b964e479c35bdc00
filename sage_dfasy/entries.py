"""Check each formula line of an OEIS entry."""

from __future__ import annotations

import json
import warnings
from contextlib import suppress
from time import monotonic
from typing import Any

from .deadlines import time_limit
from .errors import DFAsyError
from .progress import guarded, report
from .results import Report
from .sequence import PRecursiveSequence

_LINE_SECONDS = 15


@guarded
def check_entry(entry: Any, *, seconds: Any = None) -> Report:
    r"""
    Give a verdict on each formula line of an OEIS entry, relative to the line that defines its sequence.

    INPUT:

    - ``entry`` -- as for :meth:`PRecursiveSequence.from_oeis`

    - ``seconds`` -- (optional) a time limit for the whole entry. Each line has at most 15 seconds

    OUTPUT: a :class:`Report`. A line that is not understood is skipped, with the reason.

    EXAMPLES::

        sage: from sage_dfasy import check_entry
        sage: report = check_entry('''
        ....: %S A000984 1,2,6,20,70,252
        ....: %N A000984 a(n) = binomial(2*n, n).
        ....: %F A000984 Conjecture: n*a(n) = (4*n - 2)*a(n-1).
        ....: %F A000984 a(n) ~ 4^n/sqrt(2*Pi*n).''')
        sage: [line["status"] for line in report.lines], report.lines[1]["correction"]
        (['proved', 'refuted'], 'a(n) ~ 4^n/sqrt(Pi*n).')
    """
    from .checking.entries import choose_definition
    from .syntax.asymptotics import MARKERS
    from .tables.entries import read_entry

    read, began = read_entry(entry), monotonic()

    def allowance() -> float:
        return (
            _LINE_SECONDS
            if seconds is None
            else max(min(_LINE_SECONDS, min(seconds, 10**9) - monotonic() + began), 1e-3)
        )

    record: dict[str, Any] = {"id": read.id, "definition": None, "assumptions": [], "suggestion": None}
    try:
        with time_limit(seconds):
            choice = choose_definition(read)
    except (NotImplementedError, TimeoutError) as refusal:
        return Report(json.dumps(record | {"lines": [_row(line.text, "skipped", refusal) for line in read.formulas]}))
    sequence, rows = PRecursiveSequence._from_choice(choice), list[dict[str, Any]]()
    for line in read.formulas:
        report("checking lines", len(rows), len(read.formulas))
        if line is choice.line and sequence.assumptions:
            rows.append(_row(line.text, "undecided", "the line fits all the terms; it is taken as the definition"))
        elif line is choice.line:
            rows.append(_row(line.text, "proved", "the line fits all the terms; it is taken as the definition"))
        else:
            rows.append(_checked(sequence, line.text, line.statement, allowance()))
    if not any(MARKERS.search(line.statement) for line in read.formulas):
        with suppress(DFAsyError), time_limit(allowance()):
            record["suggestion"] = sequence._right_line(0)
    return Report(
        json.dumps(record | {"definition": sequence.origin, "assumptions": sequence.assumptions, "lines": rows})
    )


def _row(text: str, status: str, reason: Any, correction: str | None = None) -> dict[str, Any]:
    return {"line": text, "status": status, "reason": str(reason).splitlines()[0], "correction": correction}


def _checked(sequence: PRecursiveSequence, text: str, statement: str, seconds: float) -> dict[str, Any]:
    try:
        with warnings.catch_warnings():
            warnings.simplefilter("ignore")
            verdict = sequence.check(statement, seconds=seconds)
    except DFAsyError as refusal:
        return _row(text, "skipped", refusal)
    condition = (
        "; this assumes that the definition is right" if verdict.assumptions and verdict.status != "undecided" else ""
    )
    return _row(text, verdict.status, verdict.reason + condition, verdict.correction)
