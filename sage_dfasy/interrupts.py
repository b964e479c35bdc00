"""What may stop a public call from outside: Ctrl-C, Sage's ``alarm``, and the end of PARI's stack."""

from __future__ import annotations

import signal
import sys
import threading
from collections.abc import Iterator
from contextlib import ExitStack, contextmanager
from types import FrameType
from typing import Any

from cypari2.handle_error import PariError
from cysignals.pysignals import SigAction, changesignal, getossignal
from cysignals.signals import AlarmInterrupt, python_check_interrupt

from .errors import DFAsyError, UnsupportedError

_OUT_OF_MEMORY = ("e_STACK", "e_STACKTHREAD", "e_MEM")
_DELAY = 0.01  # seconds, after which an alarm that could not be raised rings again


def _raise_alarm(number: int, frame: FrameType | None) -> None:
    """An exception between two steps of entering or leaving a block would leave it open, so the alarm waits there."""
    while frame is not None:
        module = frame.f_globals.get("__name__", "")
        if module in ("contextlib", __name__):
            signal.setitimer(signal.ITIMER_REAL, _DELAY)
            return
        frame = frame.f_back if module in sys.stdlib_module_names else None
    raise AlarmInterrupt


@contextmanager
def _alarm_as_exception() -> Iterator[None]:
    """Python drops an exception that is raised in a destructor, so an alarm that lands in one rings again."""
    report = sys.unraisablehook

    def ring_again(dropped: Any) -> None:
        if dropped.exc_type is AlarmInterrupt:
            signal.setitimer(signal.ITIMER_REAL, _DELAY)
        else:
            report(dropped)

    # The timer stands still while the handlers are swapped: an alarm in between would be lost, or ring twice.
    timer = signal.setitimer(signal.ITIMER_REAL, 0)
    try:
        sys.unraisablehook = ring_again
        with changesignal(signal.SIGALRM, _raise_alarm):
            signal.setitimer(signal.ITIMER_REAL, *timer)
            try:
                yield
            finally:
                timer = signal.setitimer(signal.ITIMER_REAL, 0)
                if not timer[0]:  # one that rang just now has set the timer again
                    timer = signal.setitimer(signal.ITIMER_REAL, 0)
    finally:
        sys.unraisablehook = report
        signal.setitimer(signal.ITIMER_REAL, *timer)


def _sage_handles_alarm() -> bool:
    """Sage installs that handler behind Python's back, so Python still reports the default."""
    default = signal.SIG_DFL
    return signal.getsignal(signal.SIGALRM) == default and getossignal(signal.SIGALRM) != SigAction(default)


def is_pari_overflow(failure: BaseException | None) -> bool:
    r"""
    Tell whether PARI ran out of memory. Sage turns some of its errors into others, so their context counts.

    EXAMPLES::

        sage: from sage_dfasy.interrupts import is_pari_overflow
        sage: try:
        ....:     pari("vector(10^15)")
        ....: except Exception as failure:
        ....:     is_pari_overflow(failure)
        True
    """
    while isinstance(failure, Exception) and not isinstance(failure, DFAsyError):
        if isinstance(failure, PariError) and str(failure.errdata().errname()) in _OUT_OF_MEMORY:
            return True
        failure = failure.__context__
    return False


@contextmanager
def safely_interruptible() -> Iterator[None]:
    r"""
    In this block, Ctrl-C and ``alarm`` wait for the running library call to return. Blocks may nest.

    Sage's handler jumps out of the call instead, and a jump out of ``malloc`` deadlocks a process that has threads,
    such as a notebook's kernel. A handler that the user has installed is left alone.

    PARI enlarges its stack as needed, up to a limit that is the user's to set. An overflow past that is a refusal.

    EXAMPLES::

        sage: from sage_dfasy.interrupts import safely_interruptible
        sage: with safely_interruptible():
        ....:     pari("vector(10^15)")
        Traceback (most recent call last):
        ...
        UnsupportedError: the exact arithmetic needs more memory than PARI may use; ...
    """
    with ExitStack() as handlers:
        if threading.current_thread() is threading.main_thread():
            if _sage_handles_alarm():
                handlers.enter_context(_alarm_as_exception())
            if signal.getsignal(signal.SIGINT) is python_check_interrupt:
                handlers.enter_context(changesignal(signal.SIGINT, signal.default_int_handler))
        try:
            yield
        except Exception as failure:
            if not is_pari_overflow(failure):
                raise
            raise UnsupportedError(
                "the exact arithmetic needs more memory than PARI may use; "
                "pari.allocatemem(size, limit) raises the limit, in bytes"
            ) from None
