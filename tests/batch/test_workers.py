"""Workers that hang, die or warn."""

import os
import signal
import time
import warnings
from contextlib import closing

import pytest

from sage_dfasy.batch.workers import run_locally


def misbehave(task):
    if task == "hang":
        time.sleep(600)
    if task == "die":
        os.kill(os.getpid(), signal.SIGKILL)
    if task == "exit":
        os._exit(0)
    return {"status": "ok", "process": os.getpid()}


def test_workers_that_hang_or_die_are_replaced():
    outcomes = dict(run_locally(misbehave, ["hang", "a", "die", "b", "exit", "c"], jobs=2, timeout=1))
    statuses = {task: outcome["status"] for task, outcome in outcomes.items()}
    assert statuses == {"hang": "timeout", "die": "crashed", "exit": "crashed", "a": "ok", "b": "ok", "c": "ok"}
    assert "signal 9" in outcomes["die"]["error"]


def test_warnings_stay_with_their_task_however_it_ends():
    def remark(task):
        for which in ("first", "second"):
            warnings.warn(f"{which} of {task}", stacklevel=1)
        return misbehave(task)

    tasks = ["a", "b", "hang", "die"]
    found = {task: outcome["warnings"] for task, outcome in run_locally(remark, tasks, jobs=1, timeout=1)}
    assert found == {task: [f"first of {task}", f"second of {task}"] for task in tasks}


def test_workers_end_with_the_run():
    with closing(run_locally(misbehave, ["a", "hang"], jobs=2, timeout=600)) as outcomes:
        _, outcome = next(outcomes)
    with pytest.raises(ProcessLookupError):
        os.kill(outcome["process"], 0)
