"""
Time calls in another Python, each in a fresh fork of a process that has been warmed up.

Run as ``python -m benchmarks.timer ours`` or ``... peer``, this is that process: a line of JSON in, a line out.
A further argument is a folder to import sage_dfasy from.
"""

from __future__ import annotations

import json
import os
import signal
import subprocess
import sys
import warnings
from contextlib import suppress
from importlib import import_module
from pathlib import Path
from time import perf_counter
from typing import Any

ROOT = Path(__file__).resolve().parent.parent
USUAL = {"order": 3, "n0": 50, "prec": 53}
_JUDGING = 600  # seconds

Timing = dict[str, Any]  # "status"; "megabytes"; if the status is "ok", "seconds", and a verdict if asked for


class Timer:
    """One side of the comparison."""

    def __init__(self, python: str, side: str, *folder: str) -> None:
        command = [python, "-m", "benchmarks.timer", side, *folder]
        self.process = subprocess.Popen(command, cwd=ROOT, stdin=subprocess.PIPE, stdout=subprocess.PIPE, text=True)
        self.name = self._answer()

    def _answer(self) -> Any:
        assert self.process.stdout is not None
        line = self.process.stdout.readline()
        if not line:
            raise SystemExit(f"the benchmark process failed: {self.process.args!r}")
        return json.loads(line)

    def time(self, case: dict[str, Any], settings: dict[str, int], timeout: float) -> Timing:
        print(json.dumps([case, settings, timeout]), file=self.process.stdin, flush=True)
        return dict(self._answer())

    def close(self) -> None:
        self.process.communicate()


def _attempt(side: Any, case: dict[str, Any], settings: dict[str, int], timeout: float) -> Timing:
    signal.signal(signal.SIGPROF, signal.SIG_DFL)  # the limit is on processor time, as Sage takes over the alarm
    signal.setitimer(signal.ITIMER_PROF, timeout)
    is_judged = settings.pop("judge", False)
    try:
        call = side.prepare(case, **settings)
        signal.setitimer(signal.ITIMER_PROF, timeout)
        began = perf_counter()
        result = call()
        timing = {"status": result if isinstance(result, str) else "ok", "seconds": round(perf_counter() - began, 5)}
        signal.setitimer(signal.ITIMER_PROF, _JUDGING)
        return timing | (side.judged(case, result) if is_judged else {})
    except Exception as failure:
        status = "refused" if any(kind.__name__ == "DFAsyError" for kind in type(failure).__mro__) else "crashed"
        return {"status": status, "detail": f"{type(failure).__name__}: {failure}"[:120]}


def _in_fork(side: Any, request: list[Any]) -> Timing:
    reading, writing = os.pipe()
    child = os.fork()
    if child == 0:
        try:
            os.write(writing, json.dumps(_attempt(side, *request)).encode())
        finally:
            os._exit(0)
    os.close(writing)
    _, status, usage = os.wait4(child, 0)
    with open(reading, "rb") as pipe:
        answer = pipe.read()
    silence = {"status": "timeout" if os.waitstatus_to_exitcode(status) == -signal.SIGPROF else "died"}
    return (json.loads(answer) if answer else silence) | {
        "megabytes": usage.ru_maxrss >> (20 if sys.platform == "darwin" else 10)
    }


def _serve(name: str, *folder: str) -> None:
    sys.path[:0] = folder
    answers = os.fdopen(os.dup(1), "w")
    os.dup2(2, 1)
    side = import_module(f"benchmarks.{name}")
    warnings.simplefilter("ignore")
    for case in side.WARM_UPS:
        with suppress(Exception):  # the cases that need it will report the failure
            side.prepare(case, **USUAL)()
    print(json.dumps(side.NAME), file=answers, flush=True)
    for line in sys.stdin:
        print(json.dumps(_in_fork(side, json.loads(line))), file=answers, flush=True)


if __name__ == "__main__":
    _serve(*sys.argv[1:])
