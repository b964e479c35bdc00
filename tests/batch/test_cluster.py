"""Batches on a real Dask cluster, which these tests start on the loopback interface."""

import json
import os
import re
import shlex
import shutil
import socket
import subprocess
import sys
import time
import warnings
from contextlib import ExitStack, suppress
from pathlib import Path

import pytest

from sage_dfasy.batch import cluster
from sage_dfasy.batch.cases import Case
from sage_dfasy.errors import UnsupportedError

distributed = pytest.importorskip("distributed")
dask = pytest.importorskip("dask")
psutil = pytest.importorskip("psutil")

ROOT = Path(__file__).resolve().parent.parent.parent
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
# Runs the command `dask` where the package is found in the given folder, or nowhere.
ELSEWHERE = """
import sys
from importlib.machinery import PathFinder

class Finder:
    def find_spec(name, path=None, target=None):
        if name.partition(".")[0] in ("_dfasy", "sage_dfasy"):
            if (spec := PathFinder.find_spec(name, path or [folder])) is None:
                raise ModuleNotFoundError(f"No module named {name!r}", name=name)
            return spec

folder = sys.argv.pop(1)
sys.meta_path.insert(0, Finder)
from dask.__main__ import main
main()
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
            worker_dashboard_address="127.0.0.1:0",
            scheduler_kwargs={"dashboard": False, "dashboard_address": "127.0.0.1:0"},
            local_directory=str(folder),
        ) as local:
            yield local.scheduler_address


@pytest.fixture
def start(tmp_path):
    """Start the manual's scheduler or worker, on free ports. Return the scheduler's address."""
    manual = (ROOT / "docs" / "command-line.md").read_text(encoding="utf-8")
    commands = dict(re.findall(r"^dask (scheduler|worker) (.*) &$", manual, re.M))
    contact = tmp_path / "scheduler.json"

    def scheduler_address():
        for _ in range(1200):
            with suppress(OSError, ValueError):
                return json.loads(contact.read_text())["address"]
            time.sleep(0.05)
        pytest.fail("the scheduler did not start")

    def stop(process):
        for member in [*psutil.Process(process.pid).children(recursive=True), process]:
            with suppress(psutil.NoSuchProcess):
                member.kill()
        process.wait()

    def launch(role, package=None):
        if role == "scheduler":
            words = [*shlex.split(re.sub(r"878\d", "0", commands[role])), "--scheduler-file", str(contact)]
        else:
            words = shlex.split(commands[role].replace("tcp://127.0.0.1:8786", scheduler_address()))
            words += ["--no-nanny"] if package else []
        program = ["-c", ELSEWHERE, str(package)] if package else ["-m", "dask"]
        environment = os.environ | {"PYTHONPATH": str(package or ROOT), "DASK_TEMPORARY_DIRECTORY": str(tmp_path)}
        command = [sys.executable, *program, role, *words]
        process = subprocess.Popen(command, cwd=tmp_path, env=environment, stderr=subprocess.DEVNULL)
        stack.callback(stop, process)
        return scheduler_address()

    with ExitStack() as stack:
        yield launch


@pytest.fixture
def versions(tmp_path):
    """Folders that hold no package, a release that cannot describe itself, and an edited copy."""
    for name in ("older", "edited"):
        for package in ("_dfasy", "sage_dfasy"):
            shutil.copytree(ROOT / package, tmp_path / name / package, ignore=shutil.ignore_patterns("__pycache__"))
    (tmp_path / "older" / "_dfasy" / "installation.py").unlink()
    (tmp_path / "edited" / "sage_dfasy" / "new.py").write_text("# new\n")
    return {
        tmp_path / "absent": "does not have the package",
        tmp_path / "older": "has an older version",
        tmp_path / "edited": "has another version",
    }


def listening_hosts():
    """Return the host of each socket on which this process or one of its descendants listens."""
    hosts = []
    for process in [psutil.Process(), *psutil.Process().children(recursive=True)]:
        with suppress(psutil.NoSuchProcess):
            hosts += [link.laddr.ip for link in process.net_connections() if link.status == psutil.CONN_LISTEN]
    return hosts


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


def test_the_cluster_of_these_tests_listens_on_loopback_only(address):
    assert set(listening_hosts()) == {"127.0.0.1"}


def test_the_cluster_of_the_manual_waits_aloud_for_a_worker_and_listens_on_loopback_only(start, monkeypatch):
    monkeypatch.setattr(cluster, "_QUIET_WAIT", 0)
    before = len(listening_hosts())
    case = Case(1, '{"text": "a(n+1) = 2*a(n)", "terms": [1], "ofset": 1}', None, "")
    with warnings.catch_warnings():
        warnings.simplefilter("always", UserWarning)
        warnings.showwarning = lambda message, *_: "no workers" in str(message) and start("worker")
        [(_, outcome)] = cluster.run_on_cluster(start("scheduler"), [case], SETTINGS, timeout=60)
    assert outcome["status"] == "ok" and "ofset" in outcome["warnings"][0]
    hosts = listening_hosts()
    assert set(hosts) == {"127.0.0.1"} and len(hosts) >= before + 5  # scheduler, nanny, worker, two dashboards


@pytest.mark.parametrize("which", range(3), ids=["absent", "older", "edited"])
def test_a_scheduler_without_our_version_is_named(dfasy, start, versions, which):
    folder, problem = list(versions.items())[which]
    address = start("scheduler", folder)
    Path("cases.jsonl").write_text("{}")
    status, _, err = dfasy("batch", "cases.jsonl", "--out", "results.jsonl", "--scheduler", address)
    assert status == 3 and f"the Dask scheduler at {address} {problem}" in err and err.count("\n") == 1


@pytest.mark.filterwarnings("ignore:the Dask cluster has no workers")
@pytest.mark.parametrize("which", range(3), ids=["absent", "older", "edited"])
def test_a_worker_without_our_version_is_named_whenever_it_joins(start, versions, which):
    folder, problem = list(versions.items())[which]
    address, started = start("scheduler"), []

    def join():
        if not started:
            started.append(start("worker", folder))

    for _ in ("during the batch", "before it"):
        with pytest.raises(UnsupportedError, match=f"the Dask worker at tcp://127.0.0.1:[0-9]+ {problem}"):
            for _ in cluster.run_on_cluster(address, [Case(k, "{}", None, "") for k in range(9)], SETTINGS, 60, join):
                pytest.fail("a result from another version")


def test_time_limit_and_deaths_cost_one_case_each(address):
    statuses = run(address, ["a", "hang", "b", "kill case", "c", "kill server", "d", "kill worker", "e"], "unruly")
    killers = dict.fromkeys(["kill case", "kill server", "kill worker"], "crashed")
    assert statuses == dict.fromkeys("abcde", "ok") | {"hang": "timeout"} | killers


def test_a_worker_that_cannot_start_sage_stops_the_batch(address):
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


def test_tls_without_certificates_ends_in_one_line(tmp_path):
    (tmp_path / "cases.jsonl").write_text("{}")
    with socket.socket() as ours:
        ours.bind(("127.0.0.1", 0))
        words = [
            "batch",
            tmp_path / "cases.jsonl",
            "--out",
            "-",
            f"--scheduler=tls://127.0.0.1:{ours.getsockname()[1]}",
        ]
        finished = subprocess.run([sys.executable, "-m", "sage_dfasy", *words], capture_output=True, text=True)
    assert finished.returncode == 2 and re.fullmatch("dfasy: error: cannot reach .*TLS.*\n", finished.stderr)
