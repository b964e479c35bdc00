"""
What runs inside a Dask worker.

Dask runs tasks in threads, where Sage can be neither imported nor interrupted. So each thread passes its cases to a
process of its own, which it keeps for the length of the batch.
"""

from __future__ import annotations

import json
import subprocess
import sys
import threading
from contextlib import suppress
from typing import Any

_servers: dict[tuple[str, int], subprocess.Popen[str]] = {}  # by batch and thread
_stopped: set[str] = set()  # batches whose remaining tasks must not start servers again


class ServerError(Exception):
    """The worker is not set up to solve cases."""


def _server(batch: str, module: str) -> subprocess.Popen[str]:
    key = batch, threading.get_ident()
    for ended in [other for other, process in list(_servers.items()) if process.poll() is not None]:
        _close(ended)
    if batch in _stopped:
        raise ServerError("the batch was stopped")
    if (process := _servers.get(key)) is None:
        command = [sys.executable, "-m", module, batch]
        process = _servers[key] = subprocess.Popen(command, stdin=subprocess.PIPE, stdout=subprocess.PIPE, text=True)
        greeting = _read(process)
        if greeting is None or "error" in greeting:
            _close(key)
            unstarted = f"{sys.executable} could not start sage_dfasy; the worker's log says why"
            raise ServerError(unstarted if greeting is None else greeting["error"])
    return process


def _read(process: subprocess.Popen[str]) -> dict[str, Any] | None:
    assert process.stdout is not None
    line = process.stdout.readline()
    return json.loads(line) if line.endswith("\n") else None


def _close(key: tuple[str, int]) -> None:
    process = _servers.pop(key, None)
    if process is not None:
        process.kill()
        with suppress(BrokenPipeError), process:  # closes the pipes and reaps it
            pass


def solve(text: str, batch: str, server: str) -> dict[str, Any]:
    """Return the outcome of one line of a case file."""
    while True:
        process = _server(batch, server)
        with suppress(BrokenPipeError, ValueError):  # the server has ended, or stop() has closed its pipes
            print(json.dumps(text), file=process.stdin, flush=True)
            if (outcome := _read(process)) is not None:
                return outcome
        if process.wait() != 0:  # with 0, it had just given up waiting for a case
            return {"status": "crashed", "error": "the process that served the Dask worker died", "seconds": None}


def stop(batch: str) -> None:
    """End the servers of a batch, and any case that they are working on."""
    _stopped.add(batch)
    for key in [key for key in list(_servers) if key[0] == batch]:
        _close(key)
