"""Stored proofs open, and damaged ones are refused."""

import json
from pathlib import Path

import pytest

from sage_dfasy import Proof

STORED = json.loads((Path(__file__).parents[2] / "data" / "proof-format-1.json").read_text())


def test_the_first_format_stays_readable():
    read = [Proof.from_dict(record) for record in STORED]
    assert [(proof.status, proof.counterexample) for proof in read] == [
        ("proved", None),
        ("disproved", 4),
        ("undecided", None),
    ]
    assert [proof.to_dict() for proof in read] == STORED


@pytest.mark.parametrize(
    ("change", "cause"),
    [
        ({"format": "1"}, "format"),
        ({"format": 0}, "format"),
        ({"status": "true"}, "statuses"),
        ({"status": "proved", "counterexample": None, "threshold": 7}, "open with its status"),
        ({"counterexample": None}, "counterexample"),
        ({"counterexample": -1}, "before its start"),
        ({"counterexample": 4.5}, "integer"),
        ({"start": True}, "start"),
        ({"reason": "none"}, "no reason"),
        ({"claim": "a\x1b[2J"}, "printable"),
        ({"assumptions": "none"}, "list"),
        ({"argument": [3]}, "dicts"),
        ({"argument": [{"text": "Disproved"}]}, "latex"),
        ({"argument": [{"text": "Disproved", "latex": "$<img src=x>"}]}, "markup"),
    ],
)
def test_damaged_records_are_refused(change, cause):
    with pytest.raises(ValueError, match=cause):
        Proof.from_dict({**STORED[1], **change})


def test_a_later_format_is_refused():
    with pytest.raises(NotImplementedError, match="format 2"):
        Proof.from_dict({**STORED[0], "format": 2})
