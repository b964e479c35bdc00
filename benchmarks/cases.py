"""The inputs: a corpus folder, or a few well-known sequences."""

from __future__ import annotations

import json
from dataclasses import dataclass
from pathlib import Path
from typing import Any

Case = dict[str, Any]


def _case(name: str, kind: str, recurrence: list[list[int]], terms: list[int]) -> Case:
    return {"id": name, "kind": kind, "recurrence": recurrence, "terms": [str(t) for t in terms], "offset": 0}


# Walks in the quarter plane with steps north, south, east and west.
WALKS = _case("walks", "regular", [[32, 48, 16], [20, 8], [-12, -7, -1]], [1, 2])
CATALAN = _case("catalan", "regular", [[2, 4], [-2, -1]], [1])
MOTZKIN = _case("motzkin", "regular", [[3, 3], [5, 2], [-4, -1]], [1, 1])
APERY = _case("apery", "regular", [[1, 3, 3, 1], [-117, -231, -153, -34], [8, 12, 6, 1]], [1, 5])
DERANGEMENTS = _case("derangements", "factorial", [[1, 1], [1, 1], [-1]], [1, 0])
KNOWN = [
    WALKS,
    CATALAN,
    MOTZKIN,
    APERY,
    _case("delannoy", "regular", [[1, 1], [-9, -6], [2, 1]], [1, 3]),
    _case("franel", "regular", [[8, 16, 8], [16, 21, 7], [-4, -4, -1]], [1, 2]),
    _case("domb", "regular", [[64, 192, 192, 64], [-72, -138, -90, -20], [8, 12, 6, 1]], [1, 4]),
    DERANGEMENTS,
    _case("involutions", "factorial", [[1, 1], [1], [-1]], [1, 1]),
    _case("sets-of-lists/n!", "irregular", [[0, 1], [-3, -2], [2, 1]], [1, 1]),
    _case("involutions/n!", "entire", [[1], [1], [-2, -1]], [1, 1]),
]
CLAIMS = [
    CATALAN | {"claim": "a(n+1) < 4*a(n)", "start": 0},
    WALKS | {"claim": "n*a(n) < 13/10*4^n", "start": 0},
    MOTZKIN | {"claim": "a(n-1)*a(n+1) >= a(n)^2", "start": 1},
    APERY | {"claim": "a(n-1)*a(n+1) > a(n)^2", "start": 1},
    DERANGEMENTS | {"claim": "a(n) > 0", "start": 2},
]


@dataclass
class Corpus:
    regular: list[Case]  # what ore_algebra is meant for
    survey: list[Case]  # every kind of growth
    large: list[Case]
    claims: list[Case]


def load(folder: Path | None, every: int) -> Corpus:
    """Read those of the corpus files that ``folder`` has, keeping one case in ``every`` of the long lists."""

    def read(name: str, known: list[Case]) -> list[Case]:
        if folder is None:
            return known
        path = folder / f"{name}.jsonl"
        lines = path.read_text(encoding="utf-8-sig").splitlines() if path.exists() else []
        return [{"offset": 0} | json.loads(line) for line in lines if line.strip()]

    survey = read("oeis", KNOWN)[::every]
    others = (read("paper", []) + read("hard", []))[::every]
    regular = [case for case in others + survey if case.get("kind") == "regular"]
    return Corpus(regular, survey, read("large", []), read("inequalities", CLAIMS)[::every])
