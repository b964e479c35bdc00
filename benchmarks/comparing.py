"""What the timings and the comparisons of engines and of methods share."""

from __future__ import annotations

import multiprocessing
from collections.abc import Callable
from multiprocessing.connection import Connection
from typing import Any

from sage_dfasy import DFAsyError, PRecursiveSequence


def sequence_of(case: dict[str, Any]) -> PRecursiveSequence:
    if "ode" in case:
        return PRecursiveSequence.from_ode(case["ode"], case["terms"])
    return PRecursiveSequence(case["recurrence"], case["terms"], offset=case["offset"])


def _answer(pipe: Connection, function: Callable[..., Any], *arguments: Any) -> None:
    try:
        pipe.send(function(*arguments))
    except Exception as failure:
        pipe.send(f"{'refused' if isinstance(failure, DFAsyError) else 'CRASHED ' + type(failure).__name__}: {failure}")


def within(timeout: float, function: Callable[..., Any], *arguments: Any) -> Any:
    """Call a function in a fork. Return its result, or a text that says why there is none."""
    context = multiprocessing.get_context("fork")
    reading, writing = context.Pipe(duplex=False)
    child = context.Process(target=_answer, args=(writing, function, *arguments))
    child.start()
    writing.close()
    try:
        return reading.recv() if reading.poll(timeout) else f"timeout after {timeout:g} s"
    except EOFError:
        return "CRASHED: the process died"
    finally:
        child.kill()
        child.join()
        reading.close()
