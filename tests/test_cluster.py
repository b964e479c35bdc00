"""Batches on a real Dask cluster, which these tests start on the loopback interface."""

import json
import socket
from pathlib import Path

import pytest

from sage_dfasy.batch import cluster
from sage_dfasy.batch.cases import Case
from sage_dfasy.errors import UnsupportedError

distributed = pytest.importorskip("distributed")
dask = pytest.importorskip("dask")

SETTINGS = {"order": 3, "n0": 10, "prec": 53, "method": "auto", "engine": "builtin"}
UNRULY_SERVER = """
import os, signal, time
from sage_dfasy.batch.server import serve

dask_worker = os.getppid()

def solve(text, settings):
    if text == "hang":
        time.sleep(600)
    if text.startswith("kill"):
        victim = {"kill case": os.getpid(), "kill server": os.getppid(), "kill worker": dask_worker}[text]
        os.kill(victim, signal.SIGKILL)
        time.sleep(600)
    return {"status": "ok"}

serve(solve)
"""


@pytest.fixture(scope="module")
def address(tmp_path_factory):
    folder = tmp_path_factory.mktemp("cluster")
    (folder / "unruly.py").write_text(UNRULY_SERVER)
    with pytest.MonkeyPatch.context() as patch, dask.config.set({"distributed.scheduler.allowed-failures": 0}):
        patch.setenv("PYTHONPATH", str(folder), prepend=":")
        with distributed.LocalCluster(
            n_workers=1,
            threads_per_worker=1,
            host="127.0.0.1",
            dashboard_address=None,
            scheduler_kwargs={"dashboard": False, "dashboard_address": "127.0.0.1:0"},
            local_directory=str(folder),
        ) as local:
            yield local.scheduler_address


def run(address, texts, server):
    cases = [Case(line, text, None, text) for line, text in enumerate(texts)]
    outcomes = cluster.run_on_cluster(address, cases, SETTINGS, timeout=1, server=server)
    return {case.text: outcome["status"] for case, outcome in outcomes}


def test_results_are_those_of_a_local_run(dfasy, address):
    lines = [json.dumps({"text": f"(n+2)*a(n+1) = ({k}*n+2)*a(n)", "terms": [1]}) for k in (3, 4, 4)]
    Path("cases.jsonl").write_text("\n".join([*lines, "{}"]))
    results = {}
    for name, place in (("local", "--jobs=1"), ("cluster", f"--scheduler={address}")):
        assert dfasy("batch", "cases.jsonl", "--out", name, place) == (0, "", "dfasy: 4 cases: 3 ok, 1 invalid\n")
        records = (json.loads(line) | {"seconds": None} for line in Path(name).read_text().splitlines())
        results[name] = sorted(records, key=lambda record: record["line"])
    assert results["cluster"] == results["local"]


def test_time_limit_and_deaths_cost_one_case_each(address):
    statuses = run(address, ["a", "hang", "b", "kill case", "c", "kill server", "d", "kill worker", "e"], "unruly")
    killers = dict.fromkeys(["kill case", "kill server", "kill worker"], "crashed")
    assert statuses == dict.fromkeys("abcde", "ok") | {"hang": "timeout"} | killers


def test_a_worker_without_the_package_stops_the_batch(address):
    with pytest.raises(UnsupportedError, match="could not start"):
        run(address, ["a"], "not_installed")


def test_a_scheduler_that_is_not_there(dfasy, monkeypatch):
    monkeypatch.setattr(cluster, "_CONNECT_TIMEOUT", 0.2)
    Path("cases.jsonl").write_text("{}")
    with socket.socket() as ours:
        ours.bind(("127.0.0.1", 0))  # held by us, but not listening
        address = f"tcp://127.0.0.1:{ours.getsockname()[1]}"
        status, _, err = dfasy("batch", "cases.jsonl", "--out", "results.jsonl", "--scheduler", address)
    assert status == 2 and f"cannot reach a Dask scheduler at {address}" in err
