"""A batch from start to end."""

import os
import signal
import subprocess
import sys
import time
from pathlib import Path

import pytest

from tests.batch.files import BATCH, column, powers, write_cases


def wait_until(condition):
    deadline = time.monotonic() + 120
    while not condition():
        assert time.monotonic() < deadline
        time.sleep(0.005)


def is_running(process):
    try:
        return Path(f"/proc/{process}/stat").read_text().rpartition(") ")[2][0] != "Z"
    except OSError:
        return False


def test_retry_replaces_only_what_timed_out(dfasy):
    write_cases(powers(2))
    dfasy(*BATCH)
    first = Path("results.jsonl").read_text()
    write_cases(powers(2), powers(3))
    assert "1 ok, 1 timeout; --retry" in dfasy(*BATCH, "--timeout", "0.000001").err
    assert "2 done earlier" in dfasy(*BATCH).err
    assert dfasy(*BATCH, "--retry").err == "dfasy: 2 cases (1 done earlier): 2 ok\n"
    assert column("status") == ["ok", "ok"] and Path("results.jsonl").read_text().startswith(first)
    assert sorted(os.listdir()) == ["cases.jsonl", "results.jsonl"]


@pytest.mark.skipif(sys.platform != "linux", reason="reads /proc")
@pytest.mark.parametrize("ending", [signal.SIGKILL, signal.SIGINT])
def test_an_interrupted_batch_leaves_no_worker_and_resumes(dfasy, ending):
    write_cases(*map(powers, range(2, 10)))
    stalling = (
        "import os, time, pathlib; from sage_dfasy.batch import driver; from _dfasy.launcher import main\n"
        "def solve(text, settings, solve=driver.solve):\n"
        "    if '6^n' in text or '7^n' in text: pathlib.Path(f'{os.getpid()}.busy').touch(); time.sleep(600)\n"
        "    return solve(text, settings)\n"
        "driver.solve = solve; raise SystemExit(main())"
    )
    with subprocess.Popen([sys.executable, "-c", stalling, *BATCH, "--jobs=2"], stderr=subprocess.PIPE) as batch:
        try:
            wait_until(lambda: len(list(Path().glob("*.busy"))) == 2)
            assert "another batch" in dfasy(*BATCH).err
        finally:
            batch.send_signal(ending)
        wait_until(lambda: not any(is_running(marker.stem) for marker in Path().glob("*.busy")))
        if ending == signal.SIGINT:
            assert batch.communicate()[1] == b"dfasy: interrupted; run the same command to resume\n"
            assert batch.returncode == 130
    assert dfasy(*BATCH).err == "dfasy: 8 cases (4 done earlier): 8 ok\n"
    assert column("id") == [f"{base}^n" for base in range(2, 10)]
