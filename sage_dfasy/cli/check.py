"""``dfasy check`` on OEIS entries (docs/checking.md)."""

from __future__ import annotations

import json
import os
from argparse import Namespace
from collections.abc import Callable

from _dfasy.launcher import BAD_INPUT, DISPROVED, DONE, UNDECIDED

from .. import progress
from ..batch.cases import Case, Record, read_entries
from ..batch.driver import run_cases
from ..output.formulas import printable
from ..results import Report

_SHARE = 0.8  # of the time limit, after which an entry leaves its other lines undecided, so as not to be killed


def run(options: Namespace, tell: Callable[[str], None]) -> int:
    """Print the verdicts of each entry as it ends, and return the exit status."""
    cases, statuses = read_entries(options.entries), set()

    def show(case: Case, outcome: Record) -> None:
        statuses.add(outcome["status"])
        report = outcome.get("report")
        if report is None:
            tell(printable(f"{case.id}: {outcome.get('error')}"))
            return
        progress.clear()
        if not options.json:
            print(Report(json.dumps(report)), end="\n\n" if cases[1:] else "\n", flush=True)
        for line in report["lines"] if options.json else ():
            shared = {key: report[key] for key in ("definition", "assumptions", "suggestion")}
            print(json.dumps({"id": report["id"], **line, **shared}), flush=True)

    settings = {"seconds": options.timeout * _SHARE}
    where = options.timeout, options.jobs, options.scheduler, options.retry
    summary = run_cases(cases, options.out or os.devnull, settings, *where, show)
    if cases[1:]:
        tell(summary.replace(" cases", " entries", 1))
    if "refuted" in statuses:
        return DISPROVED
    return BAD_INPUT if "invalid" in statuses else DONE if statuses == {"checked"} else UNDECIDED
