"""Cases on a Dask cluster. Each worker thread hands them to a process of ``server``, through ``_dfasy.relay``."""

from __future__ import annotations

import json
import logging
import uuid
from collections.abc import Callable, Generator, Iterator
from concurrent.futures import CancelledError
from contextlib import contextmanager, suppress
from queue import Empty, SimpleQueue
from typing import Any

from _dfasy import relay

from ..errors import InputError, UnsupportedError
from .cases import Case, Record

_CONNECT_TIMEOUT = 10  # seconds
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
    try:
        client = Client(address, timeout=_CONNECT_TIMEOUT, set_as_default=False)
    except (OSError, ValueError, RuntimeError) as failure:
        raise InputError(f"cannot reach a Dask scheduler at {address}: {failure}") from None
    log = logging.getLogger("distributed.client")
    was_disabled, log.disabled = log.disabled, True  # it logs tracebacks for what we report in a line
    try:
        with client:
            yield client
    finally:
        log.disabled = was_disabled


def _outcome(future: Any) -> Record | None:
    """Return ``None`` if Dask gave the case up because workers died."""
    from distributed import KilledWorker

    try:
        return dict(future.result())
    except KilledWorker:
        return None
    except (CancelledError, OSError):
        raise UnsupportedError(_GONE) from None
    except relay.ServerError as failure:
        raise UnsupportedError(f"a Dask worker cannot run cases: {failure}") from None
    finally:
        future.release()


def _submit(
    client: Any, cases: list[Case], batch: str, server: str, waiting: Callable[[], None]
) -> Iterator[tuple[Case, Record | None]]:
    futures = client.map(relay.solve, [case.text for case in cases], batch=batch, server=server, pure=False)
    pending = dict(zip(futures, cases))
    finished: SimpleQueue[Any] = SimpleQueue()
    for future in futures:
        future.add_done_callback(finished.put)
    while pending:
        waiting()
        try:
            future = finished.get(timeout=1)
        except Empty:
            if client.status != "running":
                raise UnsupportedError(_GONE) from None
        else:
            yield pending.pop(future), _outcome(future)


def run_on_cluster(
    address: str,
    cases: list[Case],
    settings: Record,
    timeout: float,
    waiting: Callable[[], None] = lambda: None,
    server: str = "sage_dfasy.batch.server",
) -> Generator[tuple[Case, Record], None, None]:
    """Yield each case with its outcome, as it finishes. ``server`` is the module that the workers start."""
    batch = json.dumps({"name": uuid.uuid4().hex, "settings": settings, "timeout": timeout})
    with _connection(address) as client:
        try:
            suspects = []
            for case, outcome in _submit(client, cases, batch, server, waiting):
                if outcome is None:
                    suspects.append(case)
                else:
                    yield case, outcome
            # Dask blames every case that a dead worker held, so each gets a last try on its own.
            for suspect in suspects:
                for case, outcome in _submit(client, [suspect], batch, server, waiting):
                    yield case, outcome or {"status": "crashed", "error": "its Dask worker died", "seconds": None}
        finally:
            if client.status == "running":
                with suppress(OSError):
                    client.run(relay.stop, batch, on_error="ignore")
