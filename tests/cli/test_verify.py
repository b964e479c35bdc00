"""The command ``dfasy verify``."""

import json

import pytest

from sage_dfasy.cli.verify import run
from sage_dfasy.errors import InputError
from tests.verification.records import (
    HERE,
    proof_of,
    record_of,
)


def verdicts(tmp_path, capsys, text):
    (tmp_path / "records").write_text(text)
    return run(str(tmp_path / "records")), capsys.readouterr().out.splitlines()


def test_the_command_gives_one_verdict_a_record(tmp_path, capsys):
    batch = {"format": 1, "case": "0", "id": "x\x1b", "status": "disproved", "proof": proof_of("disproved")}
    good = [record_of("guessed"), batch, {"case": "1", "status": "timeout"}]
    status, lines = verdicts(tmp_path, capsys, "\n".join(map(json.dumps, good)))
    assert status == 0 and [line.split(": ")[:2] for line in lines] == [
        ["line 1", "confirmed, conditionally"],
        ["line 2 (x )", "confirmed"],
        ["line 3", "skipped"],
    ]
    assert "(n + 2)*a(n+1)" in lines[1] and "Assuming, without proof: the guessed" in lines[0]
    bad = [json.dumps(batch)[:50], "7", json.dumps(batch | {"status": "proved"})]
    bad += [json.dumps(record_of("guessed") | {"assumptions": []}), json.dumps(batch)]
    status, lines = verdicts(tmp_path, capsys, "\n".join(bad))
    assert status == 1 and [line.split(": ")[1] for line in lines] == ["unreadable"] * 3 + [
        "not confirmed",
        "confirmed",
    ]


def test_the_command_reads_indented_json(tmp_path, capsys):
    for value, count in ((proof_of("proved"), 1), ([proof_of("proved"), record_of("catalan")], 2)):
        status, lines = verdicts(tmp_path, capsys, json.dumps(value, indent=2))
        assert (status, len(lines)) == (0, count)


def test_the_command_says_that_older_results_hold_no_sequence(tmp_path, capsys):
    status, lines = verdicts(tmp_path, capsys, (HERE / "data" / "batch-results-1.jsonl").read_text())
    assert status == 1 and any("holds no sequence" in line for line in lines)
    assert all("holds no sequence" in line or "skipped" in line for line in lines)


@pytest.mark.parametrize(
    "text", ["", "1 2 3", '{"text": "a(n) = 1", "claim": "positive"}', '{"case": "", "status": "x"}']
)
def test_the_command_refuses_other_files(tmp_path, capsys, text):
    with pytest.raises(InputError, match="holds no"):
        verdicts(tmp_path, capsys, text)
