"""Cases on a Dask cluster. Each worker thread hands them to a process of ``server``, through ``_dfasy.relay``."""

from __future__ import annotations

import asyncio
import json
import logging
import uuid
import warnings
from collections.abc import Callable, Generator, Iterator
from concurrent.futures import CancelledError
from contextlib import contextmanager, suppress
from functools import partial
from queue import Empty, SimpleQueue
from time import monotonic, strftime
from typing import Any

from _dfasy import installation, relay

from ..errors import InputError, UnsupportedError
from .cases import Case, Record

_CONNECT_TIMEOUT = 10  # seconds
_QUIET_WAIT = 2  # seconds without a worker, before that is reported
_GONE = "the Dask cluster went away; run the same command to resume"


@contextmanager
def _connection(address: str) -> Iterator[Any]:
    try:
        from distributed import Client
    except ImportError:
        raise UnsupportedError(
            '--scheduler needs Dask: run `pip install ".[dask]"` in the source folder of sage-dfasy'
        ) from None
    if not address.strip():  # Dask would start a cluster of its own
        raise InputError("--scheduler needs an address, such as tcp://127.0.0.1:8786")
    log = logging.getLogger("distributed.client")
    was_disabled, log.disabled = log.disabled, True  # it logs tracebacks for what we report in a line
    client = Client.__new__(Client)  # one that fails to start must be closed too, or it hangs when Python exits
    try:
        try:
            Client.__init__(client, address, timeout=_CONNECT_TIMEOUT, set_as_default=False)
        except Exception as failure:  # Dask has no class for a wrong address, protocol or certificate
            raise InputError(f"cannot reach a Dask scheduler at {address}: {failure}") from None
        yield client
    finally:
        with suppress(Exception):  # the results are written, and a failure has been named
            client.close()
        log.disabled = was_disabled


class _Members:
    """The scheduler and the workers of a cluster, each of which must have our version of the package."""

    def __init__(self, client: Any) -> None:
        self.client = client
        self.ours = installation.describe()
        self.checked: set[str] = set()
        self.staffed = monotonic()  # when it last had a worker
        self.reported = False

    def _check(self, member: str, run: Callable[..., Any]) -> bool:
        """Refuse a member with another version or none. Return whether it answered."""
        try:
            problem = installation.difference(self.ours, run(installation.describe))
        except (OSError, CancelledError, asyncio.TimeoutError):
            return False
        except Exception as failure:  # from a worker, only the text of the exception comes back
            if f"'{installation.__name__}'" in str(failure):
                problem = "has an older version of sage-dfasy"
            elif "No module named" in str(failure):
                problem = "does not have the package sage-dfasy"
            else:
                problem = f"cannot tell its version of sage-dfasy ({failure})"
        if problem:
            raise UnsupportedError(
                f"the Dask {member} {problem}; install this machine's version there, restart it, "
                "and run the same command to resume"
            )
        return True

    def check_scheduler(self) -> None:
        if not self._check(f"scheduler at {self.client.scheduler.address}", self.client.run_on_scheduler):
            raise UnsupportedError(_GONE)

    def check_workers(self) -> None:
        """Check the workers that have joined since the last call, and say if there are none."""
        try:
            workers = set(self.client.nthreads(callback_timeout=_CONNECT_TIMEOUT * 6))
        except (OSError, CancelledError, asyncio.TimeoutError, RuntimeError):
            raise UnsupportedError(_GONE) from None
        for worker in sorted(workers - self.checked):
            if self._check(f"worker at {worker}", partial(self._run_on, worker)):
                self.checked.add(worker)
        if workers:
            self.staffed, self.reported = monotonic(), False
        elif not self.reported and monotonic() - self.staffed >= _QUIET_WAIT:
            self.reported = True
            warnings.warn(
                f"the Dask cluster has no workers at {strftime('%H:%M:%S')}; waiting for one to join (Ctrl-C stops)",
                stacklevel=1,
            )

    def _run_on(self, worker: str, function: Callable[[], Any]) -> Any:
        try:
            return self.client.run(function, workers=[worker], callback_timeout=_CONNECT_TIMEOUT)[worker]
        except KeyError:
            raise OSError(f"{worker} has left") from None


def _outcome(future: Any, members: _Members) -> Record | None:
    """Return ``None`` if Dask gave the case up because workers died."""
    from distributed import KilledWorker

    try:
        return dict(future.result())
    except KilledWorker:
        return None
    except (CancelledError, OSError):
        raise UnsupportedError(_GONE) from None
    except Exception as failure:
        members.check_workers()  # one that has just joined may be the cause
        raise UnsupportedError(f"a Dask worker cannot run cases with sage-dfasy: {failure}") from None
    finally:
        future.release()


def _submit(
    members: _Members, cases: list[Case], batch: str, server: str, waiting: Callable[[], None]
) -> Iterator[tuple[Case, Record | None]]:
    def solve(text: str) -> Record:
        # A local function travels whole. So a worker that joins without our version fails the task with an
        # ImportError, where a reference to our module would kill it.
        from _dfasy import installation, relay  # noqa: F401

        return relay.solve(text, batch, server)

    futures = members.client.map(solve, [case.text for case in cases], pure=False)
    pending = dict(zip(futures, cases))
    finished: SimpleQueue[Any] = SimpleQueue()
    for future in futures:
        future.add_done_callback(finished.put)
    while pending:
        waiting()
        try:
            future = finished.get(timeout=1)
        except Empty:
            if members.client.status != "running":
                raise UnsupportedError(_GONE) from None
            members.check_workers()
        else:
            yield pending.pop(future), _outcome(future, members)


def run_on_cluster(
    address: str,
    cases: list[Case],
    settings: Record,
    timeout: float,
    waiting: Callable[[], None] = lambda: None,
    server: str = "sage_dfasy.batch.server",
) -> Generator[tuple[Case, Record], None, None]:
    """Yield each case with its outcome, as it finishes. ``server`` is the module that the workers start."""
    with _connection(address) as client:
        members = _Members(client)
        members.check_scheduler()
        members.check_workers()
        name = uuid.uuid4().hex
        batch = json.dumps({"name": name, "settings": settings, "timeout": timeout, "installation": members.ours})
        try:
            suspects = []
            for case, outcome in _submit(members, cases, batch, server, waiting):
                if outcome is None:
                    suspects.append(case)
                else:
                    yield case, outcome
            # Dask blames every case that a dead worker held, so each gets a last try on its own.
            for suspect in suspects:
                for case, outcome in _submit(members, [suspect], batch, server, waiting):
                    yield case, outcome or {"status": "crashed", "error": "its Dask worker died", "seconds": None}
        finally:
            if client.status == "running":
                with suppress(OSError):
                    client.run(relay.stop, batch, on_error="ignore")
