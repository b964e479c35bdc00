"""Shared set-up. Property tests are seeded, remember nothing, and do not depend on the machine's speed."""

import sys
from typing import NamedTuple

import pytest
from hypothesis import HealthCheck, settings

import sage_dfasy  # noqa: F401  (starts Sage, whose modules the tests import)
from _dfasy.launcher import main

settings.register_profile(
    "seeded", derandomize=True, deadline=None, database=None, suppress_health_check=[HealthCheck.too_slow]
)
settings.load_profile("seeded")


class Finished(NamedTuple):
    status: int
    out: str
    err: str


@pytest.fixture
def dfasy(capfd, tmp_path, monkeypatch):
    """Run the command in a temporary folder, and in this process, which has Sage started already."""
    monkeypatch.chdir(tmp_path)
    monkeypatch.setattr(sys, "set_int_max_str_digits", lambda _: None, raising=False)  # would outlast the test

    def run(*words):
        try:
            status = main([str(word) for word in words])
        except SystemExit as leaving:
            status = leaving.code
        return Finished(status, *capfd.readouterr())

    return run
