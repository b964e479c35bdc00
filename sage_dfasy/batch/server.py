"""
The process that solves cases for one thread of a Dask worker.

Its argument describes the batch. It answers with a line once it has started, and then with one for each line it reads.
"""

from __future__ import annotations

import json
import os
import select
import sys
from collections.abc import Callable, Iterator
from typing import Any

from _dfasy import installation

from ..errors import DFAsyError
from .cases import Record, solve, warm_up
from .workers import die_with_parent, run_locally

_PATIENCE = 60  # seconds without a case, after which the batch is taken to have been killed


def _requests() -> Iterator[str]:
    while select.select([sys.stdin], [], [], _PATIENCE)[0] and (line := sys.stdin.readline()):
        yield json.loads(line)


def serve(solver: Callable[[str, Record], Record]) -> None:
    die_with_parent(os.getppid())
    if hasattr(sys, "set_int_max_str_digits"):
        sys.set_int_max_str_digits(0)
    answers = os.fdopen(os.dup(1), "w")
    os.dup2(2, 1)  # stray prints must not land among the answers

    def answer(value: Any) -> None:
        print(json.dumps(value), file=answers, flush=True)

    batch = json.loads(sys.argv[1])
    if difference := installation.difference(batch["installation"], installation.describe()):
        answer({"error": f"it {difference}"})
        return
    try:
        warm_up(batch["settings"])
    except DFAsyError as refusal:
        answer({"error": str(refusal)})
        return
    answer({})
    for _, outcome in run_locally(lambda text: solver(text, batch["settings"]), _requests(), 1, batch["timeout"]):
        answer(outcome)


if __name__ == "__main__":
    serve(solve)
