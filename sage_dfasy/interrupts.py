"""Ctrl-C that leaves the process usable."""

from __future__ import annotations

import signal
import threading
from collections.abc import Iterator
from contextlib import contextmanager

from cysignals.pysignals import changesignal
from cysignals.signals import python_check_interrupt


@contextmanager
def safely_interruptible() -> Iterator[None]:
    """
    In this block, Ctrl-C waits for the running library call to return.

    Sage's handler jumps out of the call instead, and a jump out of ``malloc`` deadlocks a process that has threads,
    such as a notebook's kernel. A handler that the user has installed is left alone.
    """
    is_main = threading.current_thread() is threading.main_thread()
    if is_main and signal.getsignal(signal.SIGINT) is python_check_interrupt:
        with changesignal(signal.SIGINT, signal.default_int_handler):
            yield
    else:
        yield
