"""A batch from start to end."""

from __future__ import annotations

import os
import warnings
from collections.abc import Callable, Generator
from contextlib import closing

from .. import progress
from .cases import Case, Record, read_cases, solve, warm_up
from .results import UNFINISHED, Results
from .workers import run_locally


def _cores() -> int:
    return len(os.sched_getaffinity(0)) if hasattr(os, "sched_getaffinity") else os.cpu_count() or 1


def _outcomes(
    cases: list[Case],
    settings: Record,
    timeout: float,
    jobs: int | None,
    scheduler: str | None,
    waiting: Callable[[], None],
) -> Generator[tuple[Case, Record], None, None]:
    if not cases:
        return
    if scheduler is None:
        warm_up(settings)
        yield from run_locally(lambda case: solve(case.text, settings), cases, jobs or _cores(), timeout, waiting)
    else:
        from .cluster import run_on_cluster

        yield from run_on_cluster(scheduler, cases, settings, timeout, waiting)


def run_batch(
    source: str, target: str, settings: Record, *, timeout: float, jobs: int | None, scheduler: str | None, retry: bool
) -> str:
    r"""
    Give each case of the file ``source`` a result in the file ``target``, and return a summary.

    EXAMPLES::

        sage: from sage_dfasy.batch.driver import run_batch
        sage: with open(cases := tmp_filename(), "w") as file:
        ....:     print('{"text": "a(n+1) = 2*a(n)", "terms": [1], "claim": "increasing"}', file=file)
        sage: settings = {"order": 3r, "method": "auto", "engine": "builtin"}
        sage: run_batch(cases, tmp_filename(), settings, timeout=600, jobs=1, scheduler=None, retry=False)
        '1 case: 1 proved'
    """
    return run_cases(read_cases(source), target, settings, timeout, jobs, scheduler, retry)


def run_cases(
    cases: list[Case],
    target: str,
    settings: Record,
    timeout: float,
    jobs: int | None,
    scheduler: str | None,
    retry: bool,
    show: Callable[[Case, Record], None] | None = None,
) -> str:
    r"""
    Do the same for cases that are read. ``show`` gets each outcome, also those of an earlier run.

    EXAMPLES::

        sage: from sage_dfasy.batch.driver import Case, run_cases
        sage: case = Case(1r, '{"damage": "it is torn"}', "A000001.seq", "0")
        sage: show = lambda _, outcome: print(outcome["error"])
        sage: run_cases([case], os.devnull, {"seconds": 60r}, 600, 1, None, False, show)
        it is torn
        '1 case: 1 invalid'
    """
    with closing(Results(target, settings)) as results, progress.showing():
        pending, statuses = results.resume(cases, retry)
        warned = 0
        for case, outcome in results.earlier(cases) if show else ():
            show(case, outcome)  # type: ignore[misc]

        def report() -> None:
            progress.report("cases", statuses.total(), len(cases))

        with closing(_outcomes(pending, settings, timeout, jobs, scheduler, report)) as outcomes:
            for case, outcome in outcomes:
                if results.file.isatty():
                    progress.clear()
                results.append(case, outcome)
                statuses[outcome["status"]] += 1
                if show is not None:
                    show(case, outcome)
                warned += "warnings" in outcome
    if warned:
        warnings.warn(f'see the field "warnings" in {warned} of the new results', stacklevel=1)
    summary = f"{len(cases)} case{'s' if len(cases) > 1 else ''}"
    if len(pending) < len(cases):
        summary += f" ({len(cases) - len(pending)} done earlier)"
    counts = sorted(statuses.items(), key=lambda item: (-item[1], item[0]))
    summary += ": " + ", ".join(f"{count} {status}" for status, count in counts)
    if any(statuses[status] for status in UNFINISHED):
        summary += "; --retry runs those that timed out or crashed again"
    return summary
