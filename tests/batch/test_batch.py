import json
import os
import signal
import subprocess
import sys
import time
import warnings
from contextlib import closing
from pathlib import Path

import pytest

from sage_dfasy import Expansion
from sage_dfasy.batch import cases
from sage_dfasy.batch.workers import run_locally

DATA = Path(__file__).resolve().parent.parent / "data"
BATCH = ("batch", "cases.jsonl", "--out", "results.jsonl")


def powers(base, **more):
    return {"id": f"{base}^n", "recurrence": [[base], [-1]], "terms": ["1"]} | more


def write_cases(*records, encoding="utf-8", end="\n"):
    lines = [record if isinstance(record, str) else json.dumps(record, ensure_ascii=False) for record in records]
    Path("cases.jsonl").write_bytes("".join(line + end for line in lines).encode(encoding))


def results():
    records = map(json.loads, Path("results.jsonl").read_text().splitlines())
    return sorted(records, key=lambda record: record["line"])


def column(name):
    return [record.get(name) for record in results()]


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


def test_every_kind_of_record(dfasy):
    write_cases(
        powers(2, offset=1),
        {"id": 7, "text": "a(n) = 2*a(n-1)", "terms": [7, 2, 4, 8, 16, 32]},
        {"ode": [[-2], [1, -2]], "terms": [0.1]},
        {"algebraic": "y = 1 + 2*z*y", "terms": [1]},
        {"guess": True, "terms": [3 * 2**n for n in range(20)]},
        "",
        "# a comment",
        powers(2, terms=[]),
        '{"id": "cut',
        "[" * 100_000,
        {"terms": [1, 2]},
    )
    summary = 'dfasy: warning: see the field "warnings" in 1 of the new results\ndfasy: 9 cases: 5 ok, 4 invalid\n'
    assert dfasy(*BATCH, "--jobs", "2") == (0, "", summary)
    assert column("line") == [1, 2, 3, 4, 5, 8, 9, 10, 11]
    assert column("id")[:3] == ["2^n", 7, None]
    values = [Expansion.from_dict(record)(20).real() / 2**20 for record in column("expansion")[:5]]
    assert [float(value) for value in values] == pytest.approx([0.5, 1, 0.1, 1, 3])
    assert "n >= 2" in results()[1]["warnings"][0] and "n >= 1" in results()[1]["read_as"]
    for error, cause in zip(column("error")[5:], ["a(0)", "not JSON", "nested", '"guess": true']):
        assert cause in error


def test_claims(dfasy):
    write_cases(powers(2, claim="a(n) > n"), powers(2, claim="a(n) < 1000", start=3))
    assert dfasy(*BATCH).status == 0
    assert column("status") == ["proved", "disproved"]
    assert results()[1]["proof"]["counterexample"] == 10


def test_a_fault_costs_one_case(dfasy, monkeypatch):
    build = cases.build_sequence
    monkeypatch.setattr(cases, "build_sequence", lambda *given: build(*given) if given[1][0] != [3] else 1 / 0)
    write_cases(powers(2), powers(3), powers(4))
    assert dfasy(*BATCH, "--jobs", "1").status == 0
    assert column("status") == ["ok", "crashed", "ok"]
    assert "ZeroDivisionError" in results()[1]["error"]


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


def test_a_misspelt_field_is_named(dfasy):
    write_cases(powers(2, Offset=1, ofset=1, name="powers"), powers(3, source="a book"))
    dfasy(*BATCH)
    meant = [f'the field "{key}" is ignored; was "offset" meant?' for key in ("Offset", "ofset")]
    assert column("warnings") == [meant, None]


def test_cases_copied_from_a_page(dfasy):
    write_cases("```json", json.dumps(powers(2)) + ",", powers(3), "```")
    assert dfasy(*BATCH).err == "dfasy: 2 cases: 2 ok\n"


def test_workers_end_with_the_run():
    with closing(run_locally(misbehave, ["a", "hang"], jobs=2, timeout=600)) as outcomes:
        _, outcome = next(outcomes)
    with pytest.raises(ProcessLookupError):
        os.kill(outcome["process"], 0)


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


@pytest.mark.parametrize("cut, filling", [(1, b""), (30, b""), (-2, b""), (-1, b""), (0, b"\0" * 9), (5, b"\0" * 9)])
def test_resuming_after_a_torn_line(dfasy, cut, filling):
    write_cases(powers(2), powers(3), powers(4))
    dfasy(*BATCH, "--jobs", "1")
    first, second, _ = Path("results.jsonl").read_bytes().splitlines(keepends=True)
    Path("results.jsonl").write_bytes(first + second[:cut] + filling)
    assert dfasy(*BATCH).status == 0
    assert column("id") == ["2^n", "3^n", "4^n"] and Path("results.jsonl").read_bytes().startswith(first)


def test_cases_are_told_apart_by_content(dfasy):
    unnamed = {"recurrence": [[5], [-1]], "terms": [1]}
    write_cases(powers(2, id="same"), unnamed)
    dfasy(*BATCH)
    write_cases(unnamed, unnamed, powers(3, id="same"), dict(reversed(powers(2, id="same").items())))
    assert dfasy(*BATCH).err == "dfasy: 4 cases (2 done earlier): 4 ok\n"
    assert sorted(float(record["terms"][0]["base"]["re"]) for record in column("expansion")) == [2, 3, 5, 5]
    write_cases(unnamed)
    assert "3 result(s) for other cases" in dfasy(*BATCH).err and len(results()) == 4


@pytest.mark.parametrize("encoding, end", [("utf-8-sig", "\r\n"), ("utf-16", "\r\n"), ("utf-16-be", "\r")])
def test_encodings(dfasy, encoding, end):
    records = [powers(2, id="Apéry\u2028"), powers(3)]
    write_cases(*records, encoding=encoding, end=end)
    dfasy(*BATCH)
    assert column("id") == ["Apéry\u2028", "3^n"]
    write_cases(*records)
    assert dfasy(*BATCH).err == "dfasy: 2 cases (2 done earlier): 2 ok\n"


def test_an_exported_table(dfasy):
    table = [powers(2, offset=1.0, claim=None), powers(2, offset="2", terms=[1.0])]
    Path("cases.jsonl").write_text(json.dumps(table, indent=1))
    dfasy(*BATCH)
    assert [float(record["terms"][0]["coefficient"]["re"]) for record in column("expansion")] == [0.5, 0.25]


def test_other_options_are_refused_on_resuming(dfasy):
    write_cases(powers(2))
    dfasy(*BATCH)
    before = Path("results.jsonl").read_bytes()
    status, _, err = dfasy(*BATCH, "--order", "5")
    assert status == 2 and "order 3, not 5" in err and Path("results.jsonl").read_bytes() == before


@pytest.mark.parametrize(
    "content",
    [
        b"my thesis",
        b"\0\0\0",
        b'{"format": 1, "valid_from": 10, "terms": []}',
        json.dumps(powers(2)).encode() + b"\n",
        b'{"format": 2, "case": "", "status": "ok", "options": {}}\n',
        b'{"format": 1, "case": "torn\n{"format": 1, "case": "torn',
    ],
)
def test_other_files_are_left_alone(dfasy, content):
    write_cases(powers(2))
    Path("results.jsonl").write_bytes(content)
    status, _, err = dfasy(*BATCH, "--retry")
    assert status == 2 and "line 1" in err and Path("results.jsonl").read_bytes() == content


@pytest.mark.parametrize("content", ["", "0 1\n1 1\n", '[\n  {"id": 1},\n]\n'])
def test_a_file_without_cases_is_refused(dfasy, content):
    Path("cases.jsonl").write_text(content)
    status, _, err = dfasy(*BATCH)
    assert status == 2 and "one JSON object a line" in err and not Path("results.jsonl").exists()


def test_results_on_standard_output(dfasy):
    write_cases(powers(2))
    assert json.loads(dfasy("batch", "cases.jsonl", "--out", "-").out)["status"] == "ok"


def test_results_of_format_1_still_open(dfasy):
    """The files were written by the first release. Never regenerate them."""
    for name in ("cases", "results"):
        Path(f"{name}.jsonl").write_bytes((DATA / f"batch-{name}-1.jsonl").read_bytes())
    assert dfasy(*BATCH).err == "dfasy: 3 cases (3 done earlier): 2 ok, 1 invalid\n"
    catalan, involutions = (Expansion.from_dict(record) for record in column("expansion")[:2])
    assert 16796 in catalan(10) and 16896 not in catalan(10)
    assert 9496 in involutions(10) and 9596 not in involutions(10)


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
