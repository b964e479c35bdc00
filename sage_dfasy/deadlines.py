"""A limit on the time that a block may take."""

from __future__ import annotations

import _thread
import math
import signal
import sys
import threading
from collections.abc import Iterator
from contextlib import contextmanager, nullcontext
from contextvars import ContextVar
from dataclasses import dataclass
from time import monotonic
from types import FrameType
from typing import Any

from cysignals.pysignals import changesignal

from .errors import InputError, TimeLimitError

_SIGNAL = signal.SIGVTALRM  # only simulated, so the user's alarm and timers go on
_INTERVAL = 0.01  # seconds between two tries to stop the block
_PATIENCE = 0.2  # seconds during which only our own code is stopped: Sage's may be filling a cache
_UNSTOPPABLE = ("contextlib", "threading", __name__, f"{__package__}.interrupts", f"{__package__}.progress")


@dataclass(eq=False)
class _Deadline:
    time: float
    imports: int  # how many were under way at the start
    step: str = "starting"


class _Expired(BaseException):
    """Not an ``Exception``, so that no fallback takes it for the failure of one method."""


_deadlines: ContextVar[tuple[_Deadline, ...]] = ContextVar("sage_dfasy_deadlines", default=())


def enter_step(step: str) -> None:
    r"""
    Note what is running, unless the time ran out in the step before.

    EXAMPLES::

        sage: from sage_dfasy.deadlines import enter_step, time_limit
        sage: with time_limit(1000):
        ....:     enter_step("adding")
    """
    for deadline in _deadlines.get():
        if monotonic() >= deadline.time:
            raise _Expired(deadline)
        deadline.step = step


def _modules(frame: FrameType | None) -> Iterator[str]:
    while frame is not None:
        yield frame.f_globals.get("__name__", "")
        frame = frame.f_back


def _imports(frame: FrameType | None) -> int:
    return sum("importlib" in module for module in _modules(frame))


def _stop(number: int, frame: FrameType | None) -> None:
    """Raise, unless that would leave a block open or a module half imported. The watcher tries again."""
    module = next((m for m in _modules(frame) if m in _UNSTOPPABLE or m not in sys.stdlib_module_names), "")
    if module in _UNSTOPPABLE or isinstance(sys.exc_info()[1], _Expired):
        return
    delay = 0 if module.startswith(f"{__package__}.") else _PATIENCE
    for deadline in _deadlines.get():
        if monotonic() >= deadline.time + delay and _imports(frame) <= deadline.imports:
            raise _Expired(deadline)


@contextmanager
def _watched(seconds: float) -> Iterator[None]:
    """After ``seconds``, have the main thread call ``_stop`` again and again."""
    finished, complain = threading.Event(), sys.unraisablehook

    def watch() -> None:
        wait = min(seconds, threading.TIMEOUT_MAX)
        while not finished.wait(wait):
            _thread.interrupt_main(_SIGNAL)
            wait = _INTERVAL

    watcher = threading.Thread(target=watch, daemon=True)
    with changesignal(_SIGNAL, _stop):
        watcher.start()
        try:
            # Python drops an exception that is raised in a destructor, and would say so.
            sys.unraisablehook = lambda dropped: None if dropped.exc_type is _Expired else complain(dropped)
            yield
        finally:
            sys.unraisablehook = complain
            finished.set()
            watcher.join()


def _read_seconds(seconds: Any) -> float:
    try:
        value = math.nan if isinstance(seconds, (bool, str, bytes)) else float(seconds)
    except OverflowError:
        value = math.inf if seconds > 0 else math.nan
    except (TypeError, ValueError):
        value = math.nan
    if not value > 0:
        raise InputError("seconds must be a positive number, or None for no limit")
    return value


@contextmanager
def time_limit(seconds: Any) -> Iterator[None]:
    r"""
    Stop the block after ``seconds``, with a ``TimeLimitError`` that names the step last reported.

    ``None`` sets no limit, and other arguments are checked. The error arises where the block ends, so nothing inside
    can catch it. Blocks may nest. As with Ctrl-C, a running call into a library is waited for.

    EXAMPLES::

        sage: from sage_dfasy.deadlines import time_limit
        sage: from sage_dfasy.progress import report
        sage: with time_limit(1/2):
        ....:     while True:
        ....:         report("counting")
        Traceback (most recent call last):
        ...
        TimeLimitError: the time limit of 0.5 s was reached in the step "counting"
    """
    if seconds is None:
        yield
        return
    seconds = _read_seconds(seconds)
    deadline = _Deadline(monotonic() + seconds, _imports(sys._getframe()))
    token = _deadlines.set((*_deadlines.get(), deadline))
    try:
        with _watched(seconds) if threading.current_thread() is threading.main_thread() else nullcontext():
            yield
    except _Expired as expiry:
        if expiry.args[0] is not deadline:
            raise
        raise TimeLimitError(f'the time limit of {seconds:g} s was reached in the step "{deadline.step}"') from None
    finally:
        _deadlines.reset(token)
