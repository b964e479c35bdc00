"""One line of progress on standard error, for work that keeps a person waiting."""

from __future__ import annotations

import os
import shutil
import sys
from collections.abc import Iterator
from contextlib import contextmanager, suppress
from contextvars import ContextVar
from time import monotonic
from typing import TextIO

from .interrupts import safely_interruptible

_DELAY = 1.5  # seconds of silence first: most calls are over by then
_INTERVAL = 0.2  # seconds between two updates
_BAR = 20  # characters


class _Line:
    """A line that is rewritten in place. Notebooks know the carriage return, but no other cursor control."""

    def __init__(self, stream: TextIO) -> None:
        self.stream = stream
        self.process = os.getpid()
        self.began = monotonic()
        self.due = self.began + _DELAY
        self.width = 0

    def show(self, message: str, done: int | None, total: int | None) -> None:
        now = monotonic()
        self.due = now + _INTERVAL
        if done is not None and total:
            filled = max(0, min(_BAR, int(_BAR * done // total)))
            message = f"{message} [{'#' * filled:-<{_BAR}}] {done}/{total}"
        elif done is not None:
            message = f"{message} {done}"
        # A line that wraps could not be overwritten.
        text = f"{message} ({now - self.began:.0f} s)"[: shutil.get_terminal_size().columns - 1]
        self._write("\r" + text.ljust(self.width))
        self.width = max(self.width, len(text))

    def clear(self) -> None:
        if self.width:
            self._write("\r" + " " * self.width + "\r")
            self.width = 0

    def _write(self, text: str) -> None:
        if os.getpid() == self.process:  # a forked worker must not scribble on its parent's line
            with suppress(OSError, ValueError):  # a closed terminal is no reason to lose the result
                self.stream.write(text)
                self.stream.flush()


_current: ContextVar[_Line | None] = ContextVar("sage_dfasy_progress", default=None)


def _is_watched(stream: TextIO) -> bool:
    """Tell whether a person sees ``stream`` as it is written: a terminal or a notebook."""
    if type(stream).__module__.startswith("ipykernel"):
        return True
    try:
        return stream.isatty()
    except (AttributeError, ValueError):  # no stream, or a closed one
        return False


def report(message: str, done: int | None = None, total: int | None = None) -> None:
    """Say what is being worked on. Outside :func:`showing`, and between two updates, this does nothing."""
    line = _current.get()
    if line is not None and monotonic() >= line.due:
        line.show(message, done, total)


def clear() -> None:
    """Erase the line, before something else is written to the terminal."""
    line = _current.get()
    if line is not None:
        line.clear()


@contextmanager
def showing() -> Iterator[None]:
    """Show the reports made in this block once it has lasted a while, and erase them at its end. Blocks may nest."""
    if _current.get() is not None or not _is_watched(sys.stderr):
        with safely_interruptible():
            yield
        return
    line = _Line(sys.stderr)
    token = _current.set(line)
    try:
        with safely_interruptible():
            yield
    finally:
        _current.reset(token)
        line.clear()
