"""The file of results, and resuming from it."""

import json
from pathlib import Path

import pytest

from sage_dfasy import Expansion
from tests.batch.files import BATCH, column, powers, results, write_cases

DATA = Path(__file__).resolve().parent.parent / "data"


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
