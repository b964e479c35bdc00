"""Importing the package in a fresh Python, however that was started."""

import os
import subprocess
import sys
from pathlib import Path

import pytest

ROOT = Path(__file__).resolve().parent.parent.parent
# Without a handler for SIGFPE, a division by zero in a library would end the process.
KEEPS_SAGES_HANDLER = """
import signal, sage_dfasy
from cysignals.pysignals import getossignal
assert "SIG_DFL" not in repr(getossignal(signal.SIGFPE))
assert sage_dfasy.PRecursiveSequence("a(n+1) = 2*a(n)", [1]).asymptotics().valid_from <= 10
"""
IN_A_THREAD = """
from concurrent.futures import ThreadPoolExecutor
print(repr(ThreadPoolExecutor().submit(__import__, "sage_dfasy").exception()))
import sage_dfasy
print(sage_dfasy.PRecursiveSequence("a(n+1) = 2*a(n)", [1])[5])
"""


def python(*words, **variables):
    finished = subprocess.run(
        [sys.executable, *words], capture_output=True, text=True, cwd=ROOT, env=os.environ | variables
    )
    assert finished.returncode == 0, finished.stderr
    return finished.stdout


@pytest.mark.parametrize("flags", ["-X dev", "-X faulthandler -W error"])
def test_flags(flags):
    python(*flags.split(), "-c", KEEPS_SAGES_HANDLER)


def test_faulthandler_with_sages_handlers_already_set():
    python("-c", "import cysignals, gmpy2" + KEEPS_SAGES_HANDLER, PYTHONFAULTHANDLER="1")


def test_import_within_a_test_under_pytests_faulthandler(tmp_path):
    (tmp_path / "test_import.py").write_text("def test_import():\n    import sage_dfasy\n")
    command = ["-X", "faulthandler", "-m", "pytest", "-p", "no:cacheprovider", str(tmp_path)]
    assert "1 passed" in python(*command, PYTEST_ADDOPTS="")  # inherited options could select this test again


def test_a_thread_is_told_what_to_do_and_spoils_nothing():
    refusal, term = python("-c", IN_A_THREAD).splitlines()
    assert refusal.startswith("ImportError") and "in the main thread" in refusal
    assert term == "32"
