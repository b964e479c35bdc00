"""``make test-sage`` and the doctester with each kind of ``sage`` command, which scripts stand in for."""

import os
import shutil
import subprocess
import sys
from pathlib import Path

import pytest

from tests import doctester

ROOT = Path(__file__).resolve().parent.parent.parent
PYTHON = """
case "$1" in
    -c) echo cpython-399 ;;
    *) echo "$* | ${SET_BY_SAGE:-} | ${PATH%%:*} | $PYTHONPATH" >>calls; test "$*" != "${FAILING:-}" ;;
esac
"""
WITH_PYTHON_OPTION = """
case "$1" in
    --version) ;;
    -python) shift; SET_BY_SAGE=yes exec "$(dirname "$0")/python" "$@" ;;
    *) exit 2 ;;
esac
"""
WITHOUT_PYTHON_OPTION = """
case "$1" in
    --version) ;;
    -c) echo "a greeting from init.sage"; echo "$(dirname "$0")/python" ;;
    *) exit 2 ;;
esac
"""
needs_make = pytest.mark.skipif(not shutil.which("make"), reason="needs make")


def make(folder, sage, *words, **variables):
    """Return the finished ``make test-sage``, and what Sage's Python was called with."""
    (folder / "bin").mkdir()
    for name, script in (("sage", sage), ("python", PYTHON)):
        (folder / "bin" / name).write_text("#!/bin/sh" + script)
        (folder / "bin" / name).chmod(0o755)
    (folder / "calls").touch()
    environment = {"PATH": os.environ["PATH"]} | variables
    command = ["make", "-f", ROOT / "Makefile", "test-sage", *words]
    finished = subprocess.run(command, cwd=folder, env=environment, capture_output=True, text=True)
    return finished, [line.split(" | ") for line in (folder / "calls").read_text().splitlines()]


@needs_make
@pytest.mark.parametrize("active", [True, False], ids=["on the PATH", "SAGE=path"])
@pytest.mark.parametrize("sage", [WITH_PYTHON_OPTION, WITHOUT_PYTHON_OPTION], ids=["9.5", "10.9"])
def test_the_tests_run_in_sages_python(sage, active, tmp_path):
    if active:
        finished, calls = make(tmp_path, sage, PATH=f"{tmp_path}/bin:{os.environ['PATH']}")
    else:
        finished, calls = make(tmp_path, sage, f"SAGE={tmp_path}/bin/sage")
    assert finished.returncode == 0, finished.stderr
    tools = f"{tmp_path}/.venv-sage/cpython-399"
    install = f"-m pip install --quiet --target {tools} hypothesis lark pytest"
    assert [call[0] for call in calls] == [install, "-m pytest", "tests/doctester.py"]
    for _, set_by_sage, first_on_path, search_path in calls:
        assert set_by_sage if sage == WITH_PYTHON_OPTION else first_on_path == f"{tmp_path}/bin"
        assert search_path == f"{tmp_path}:{tools}"


@needs_make
@pytest.mark.parametrize("failing", ["-m pytest", "tests/doctester.py"])
def test_a_failure_fails_the_target(failing, tmp_path):
    finished, calls = make(tmp_path, WITHOUT_PYTHON_OPTION, f"SAGE={tmp_path}/bin/sage", FAILING=failing)
    assert finished.returncode != 0 and calls[-1][0] == failing


@needs_make
def test_a_missing_sage_is_named(tmp_path):
    finished, calls = make(tmp_path, WITH_PYTHON_OPTION, f"SAGE={tmp_path}/absent")
    assert finished.returncode != 0 and "Activate Sage's environment" in finished.stderr and not calls


@pytest.mark.parametrize(
    "modules, start",
    [({"sage.doctest.__main__"}, [sys.executable, "-m", "sage.doctest"]), (set(), ["sage", "-t"])],
    ids=["10.9", "9.5"],
)
def test_the_doctester_of_each_sage(modules, start, monkeypatch):
    monkeypatch.setattr(doctester, "find_spec", modules.__contains__)
    assert doctester.doctester_command()[: len(start)] == start
