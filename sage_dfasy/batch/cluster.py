"""Cases on a Dask cluster. Each worker thread hands them to a process of ``server``, through ``_dfasy.relay``."""

from __future__ import annotations

import json
import uuid
from collections.abc import Callable, Generator
from concurrent.futures import CancelledError
from contextlib import suppress
from queue import Empty, SimpleQueue
from typing import Any

from _dfasy import relay

from ..errors import InputError, UnsupportedError
from .cases import Case, Record

_CONNECT_TIMEOUT = 10  # seconds


def _connect(address: str) -> Any:
    try:
        from distributed import Client
    except ImportError:
        raise UnsupportedError(
            '--scheduler needs Dask: run `pip install ".[dask]"` in the source folder of sage-dfasy'
        ) from None
    if not address.strip():  # Dask would start a cluster of its own
        raise InputError("--scheduler needs an address, such as tcp://127.0.0.1:8786")
    try:
        return Client(address, timeout=_CONNECT_TIMEOUT, set_as_default=False)
    except (OSError, ValueError, RuntimeError) as failure:
        raise InputError(f"cannot reach a Dask scheduler at {address}: {failure}") from None


def _outcome(future: Any) -> Record:
    from distributed import KilledWorker

    try:
        return dict(future.result())
    except KilledWorker:  # Dask has already tried it on other workers
        return {"status": "crashed", "error": "each Dask worker that ran this case died", "seconds": None}
    except (CancelledError, OSError):
        raise UnsupportedError("the Dask cluster went away; run the same command to resume") from None
    except relay.ServerError as failure:
        raise UnsupportedError(f"a Dask worker cannot run cases: {failure}") from None
    finally:
        future.release()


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
    with _connect(address) as client:
        try:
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
                        raise UnsupportedError("the Dask cluster went away; run the same command to resume") from None
                else:
                    yield pending.pop(future), _outcome(future)
        finally:
            if client.status == "running":
                with suppress(OSError):
                    client.run(relay.stop, batch, on_error="ignore")
