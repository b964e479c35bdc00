"""One line of progress in a terminal or a notebook, for work that keeps a person waiting."""

from __future__ import annotations

import os
import shutil
import sys
from collections.abc import Callable, Iterator
from contextlib import contextmanager, suppress
from contextvars import ContextVar
from functools import wraps
from time import monotonic
from typing import Any, ParamSpec, TextIO, TypeVar

from .deadlines import enter_step
from .errors import DFAsyError
from .interactive import declare_signatures
from .interrupts import safely_interruptible

Arguments = ParamSpec("Arguments")
Result = TypeVar("Result")

_DELAY = 1.5  # seconds of silence first: most calls are over by then
_INTERVAL = 0.2  # seconds between two updates
_BAR = 20  # characters


class _Terminal:
    """A line of a terminal, rewritten in place."""

    def __init__(self, stream: TextIO) -> None:
        self.stream = stream
        self.width = 0

    def write(self, text: str) -> None:
        text = text[: shutil.get_terminal_size().columns - 1]  # a line that wraps could not be overwritten
        # The cursor waits at the left, so that a warning or the echo of Ctrl-C covers the line and does not extend it.
        self.stream.write(f"\r{text.ljust(self.width)}\r")
        self.stream.flush()
        self.width = len(text)


class _Notebook:
    """An output of a cell, replaced in place. Blanks on standard error would stay, as an empty red box."""

    def __init__(self) -> None:
        self.output: Any = None

    def write(self, text: str) -> None:
        from IPython.display import display

        if self.output is None:  # empty at first, for consoles that cannot replace an output
            self.output = display({"text/plain": ""}, raw=True, display_id=True)
        self.output.update({"text/plain": text}, raw=True)


class _Line:
    """The latest report, and when the next one is due."""

    def __init__(self, screen: _Terminal | _Notebook) -> None:
        self.screen = screen
        self.process = os.getpid()
        self.began = monotonic()
        self.due = self.began + _DELAY
        self.visible = False

    def show(self, message: str, done: int | None, total: int | None) -> None:
        now = monotonic()
        self.due = now + _INTERVAL
        if done and total:  # an empty bar would look stuck for as long as the first part takes
            filled = max(1, min(_BAR, int(_BAR * done // total)))
            message = f"{message} [{'#' * filled:-<{_BAR}}] {done}/{total}"
        elif done:
            message = f"{message} {done}"
        self.visible = True
        self._write(f"{message} ({now - self.began:.0f} s)")

    def clear(self) -> None:
        if self.visible:
            self._write("")
            self.visible = False

    def _write(self, text: str) -> None:
        if os.getpid() == self.process:  # a forked worker must not scribble on its parent's line
            with suppress(OSError, ValueError):  # a closed terminal is no reason to lose the result
                self.screen.write(text)


_current: ContextVar[_Line | None] = ContextVar("sage_dfasy_progress", default=None)


def _screen(stream: TextIO) -> _Terminal | _Notebook | None:
    """Return where a person sees ``stream`` as it is written, if anywhere."""
    if type(stream).__module__.startswith("ipykernel"):
        return _Notebook()
    try:
        return _Terminal(stream) if stream.isatty() else None
    except (AttributeError, ValueError):  # no stream, or a closed one
        return None


def report(message: str, done: int | None = None, total: int | None = None) -> None:
    r"""
    Say what is being worked on. Inside :func:`showing` a person may see it, and a time limit names it.

    EXAMPLES::

        sage: from sage_dfasy.progress import report, showing
        sage: with showing():  # silent, as this is no terminal
        ....:     for done in range(3):
        ....:         report("checking terms", done, 3)
    """
    enter_step(message)
    line = _current.get()
    if line is not None and monotonic() >= line.due:
        line.show(message, done, total)


def clear() -> None:
    r"""
    Erase the line, before something else is written to the terminal.

    EXAMPLES::

        sage: from sage_dfasy.progress import clear, showing
        sage: with showing():
        ....:     clear()
        ....:     print("line 1: confirmed")
        line 1: confirmed
    """
    line = _current.get()
    if line is not None:
        line.clear()


@contextmanager
def showing() -> Iterator[None]:
    r"""
    Show the reports made in this block once it has lasted a while, and erase them at its end. Blocks may nest.

    EXAMPLES::

        sage: from sage_dfasy.progress import report, showing
        sage: with showing():
        ....:     report("adding")
        ....:     sum(range(101))
        5050
    """
    screen = _screen(sys.stderr) if _current.get() is None else None
    if screen is None:
        with safely_interruptible():
            yield
        return
    line = _Line(screen)
    token = _current.set(line)
    try:
        with safely_interruptible():
            yield
    finally:
        _current.reset(token)
        line.clear()


def guarded(function: Callable[Arguments, Result]) -> Callable[Arguments, Result]:
    r"""
    Run a public function inside :func:`showing`, which also makes it safe to interrupt.

    EXAMPLES::

        sage: from sage_dfasy.progress import guarded
        sage: guarded(lambda n: n^2)(12)
        144
    """

    @wraps(function)
    def call(*arguments: Arguments.args, **options: Arguments.kwargs) -> Result:
        with showing():
            try:
                return function(*arguments, **options)
            except DFAsyError as refusal:  # users' doctests hold its class, which must not be an internal one
                refusal.__class__ = next(x for x in type(refusal).__mro__ if x.__module__ == DFAsyError.__module__)
                raise

    declare_signatures([call])
    return call
