"""Forked worker processes that may hang or die without harm to their parent."""

from __future__ import annotations

import ctypes
import gc
import multiprocessing
import os
import signal
import sys
import warnings
from collections.abc import Callable, Generator, Iterable
from contextlib import suppress
from multiprocessing.connection import Connection, wait
from time import monotonic
from typing import Any, TypeVar

Task = TypeVar("Task")
Outcome = dict[str, Any]

_LIFETIME = 100  # tasks; Sage's caches only grow, and a fork is cheap
_PR_SET_PDEATHSIG = 1


def die_with_parent(parent: int) -> None:
    """Have Linux kill this process when ``parent`` ends. Elsewhere it ends at its time limit or its next read."""
    if sys.platform == "linux":
        ctypes.CDLL(None).prctl(_PR_SET_PDEATHSIG, ctypes.c_ulong(signal.SIGKILL))
    if os.getppid() != parent:
        os._exit(1)


def _work(function: Callable[[Any], Outcome], timeout: float, pipe: Connection, other: Connection, parent: int) -> None:
    other.close()
    die_with_parent(parent)
    os.dup2(2, 1)  # stray prints must not land among the results
    os.environ["CYSIGNALS_CRASH_QUIET"] = "1"  # or a crash starts a debugger and leaves logs
    for ending in (signal.SIGINT, signal.SIGHUP):  # the parent's to handle
        signal.signal(ending, signal.SIG_IGN)
    signal.signal(signal.SIGALRM, signal.SIG_DFL)  # the kernel ends us at the time limit, even deep in a library
    gc.freeze()  # collecting Sage's objects would copy the pages shared with the parent
    warnings.simplefilter("always", UserWarning)
    warnings.showwarning = lambda message, *_, **__: pipe.send(str(message))  # at once, to outlast a timeout or a crash
    with suppress(EOFError, ConnectionError):
        while True:
            task = pipe.recv()
            signal.setitimer(signal.ITIMER_REAL, timeout)
            outcome = function(task)
            signal.setitimer(signal.ITIMER_REAL, 0)
            pipe.send(outcome)


class _Worker:
    def __init__(self, function: Callable[[Any], Outcome], timeout: float) -> None:
        context = multiprocessing.get_context("fork")
        self.pipe, theirs = context.Pipe()
        self.process = context.Process(target=_work, args=(function, timeout, theirs, self.pipe, os.getpid()))
        self.process.daemon = True
        self.process.start()
        theirs.close()
        self.timeout = timeout
        self.tasks_left = _LIFETIME

    def begin(self, task: Any) -> None:
        self.task, self.began = task, monotonic()
        self.warnings: list[str] = []
        self.tasks_left -= 1
        with suppress(ConnectionError):  # receive() will report the death
            self.pipe.send(task)

    def receive(self) -> Outcome | None:
        """Return the outcome, or ``None`` if what came was a warning."""
        try:
            outcome: Outcome | str = self.pipe.recv()
        except (EOFError, OSError):
            self.process.join()
            outcome = self._cause_of_death()
        if isinstance(outcome, str):
            self.warnings.append(outcome)
            return None
        if self.warnings:
            outcome["warnings"] = list(dict.fromkeys(self.warnings))
        if outcome["status"] == "crashed":
            self.tasks_left = 0  # its state can no longer be trusted
        return outcome | {"seconds": round(monotonic() - self.began, 3)}

    def _cause_of_death(self) -> Outcome:
        code = self.process.exitcode or 0
        if code == -signal.SIGALRM:
            return {"status": "timeout", "error": f"no result within {self.timeout:g} s"}
        cause = f"signal {-code}: {signal.strsignal(-code)}" if code < 0 else f"exit status {code}"
        return {"status": "crashed", "error": f"the worker process died ({cause})"}

    def is_fit(self) -> bool:
        return self.tasks_left > 0 and self.process.is_alive()

    def stop(self) -> None:
        self.process.kill()
        self.process.join()
        self.pipe.close()


def run_locally(
    function: Callable[[Task], Outcome],
    tasks: Iterable[Task],
    jobs: int,
    timeout: float,
    waiting: Callable[[], None] = lambda: None,
) -> Generator[tuple[Task, Outcome], None, None]:
    """
    Yield each task with its outcome, as it finishes. ``waiting`` is called at least once a second.

    An outcome has a ``"status"``. It is ``"timeout"`` or ``"crashed"`` if ``function`` did not return.
    Its ``"warnings"`` are those that ``function`` gave, if any.
    """
    remaining = iter(tasks)
    busy: dict[Any, _Worker] = {}
    idle: list[_Worker] = []
    try:
        while True:
            while len(busy) < jobs and (task := next(remaining, None)) is not None:
                while idle and not idle[-1].is_fit():
                    idle.pop().stop()
                worker = idle.pop() if idle else _Worker(function, timeout)
                busy[worker.pipe] = worker
                worker.begin(task)
            if not busy:
                return
            waiting()
            for pipe in wait(list(busy), timeout=1):
                if (outcome := busy[pipe].receive()) is not None:
                    idle.append(busy.pop(pipe))
                    yield idle[-1].task, outcome
    finally:
        for worker in [*busy.values(), *idle]:
            worker.stop()
