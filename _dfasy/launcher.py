"""The entry point of ``dfasy``: read the arguments, and only then start Sage."""

from __future__ import annotations

import errno
import io
import os
import signal
import sys
import traceback
from types import ModuleType

from .arguments import parse

DONE = 0
DISPROVED = 1
BAD_INPUT = 2
UNDECIDED = 3
FAULT = 4
INTERRUPTED = 130
PIPE_CLOSED = 141


def _prepare_process() -> None:
    if hasattr(sys, "set_int_max_str_digits"):
        sys.set_int_max_str_digits(0)  # terms of many thousand digits are normal here
    if isinstance(sys.stdout, io.TextIOWrapper):
        sys.stdout.reconfigure(errors="backslashreplace")  # a legacy locale must not cost the result


def _start_sage() -> ModuleType:
    """Import the commands. That sets Sage's signal handlers, which would undo ``nohup``."""
    detached = hasattr(signal, "SIGHUP") and signal.getsignal(signal.SIGHUP) == signal.SIG_IGN
    from sage_dfasy import cli

    if detached:
        signal.signal(signal.SIGHUP, signal.SIG_IGN)
    return cli


def _discard_output() -> None:
    os.dup2(os.open(os.devnull, os.O_WRONLY), sys.stdout.fileno())  # or Python complains when it flushes at exit


def _describe(fault: BaseException) -> str:
    """Name an exception and the last of our lines that it passed, for a bug report."""
    frames = [(frame.f_globals.get("__name__", ""), line) for frame, line in traceback.walk_tb(fault.__traceback__)]
    module, line = [place for place in frames if place[0].startswith(("sage_dfasy", "_dfasy"))][-1]
    cause = " ".join("".join(traceback.format_exception_only(fault)).split())
    return f"{cause[:300]} ({module}, line {line})"


def main(words: list[str] | None = None) -> int:
    """Run the command and return its exit status."""
    options = parse(sys.argv[1:] if words is None else words)
    _prepare_process()
    try:
        try:
            cli = _start_sage()
        except ImportError as missing:
            print(f"dfasy: error: {missing}", file=sys.stderr)
            return UNDECIDED
        status = cli.run(options)
        sys.stdout.flush()
        return status
    except (KeyboardInterrupt, SystemExit):  # Sage turns a hang-up into an exit whose status would read as "proved"
        advice = "; run the same command to resume" if options.command == "batch" else ""
        print(f"dfasy: interrupted{advice}", file=sys.stderr)
        return INTERRUPTED
    except BrokenPipeError:
        _discard_output()
        return PIPE_CLOSED
    except BaseException as fault:  # Python's own status, 1, would read as "disproved"
        if isinstance(fault, OSError) and fault.errno in (errno.ENOSPC, errno.EDQUOT):
            _discard_output()
            print(f"dfasy: error: cannot write the result: {fault.strerror}", file=sys.stderr)
            return BAD_INPUT
        print(f"dfasy: this is a fault in dfasy, not in your input: {_describe(fault)}", file=sys.stderr)
        return FAULT
