"""The inputs: the catalogue, or a corpus folder. A case is a line for ``dfasy batch``, with its kind of growth."""

from __future__ import annotations

import json
from dataclasses import dataclass, field
from pathlib import Path
from typing import Any

from sage_dfasy import catalog
from sage_dfasy.arithmetic.embeddings import simplest

Case = dict[str, Any]

# The other sequences are "regular": singularity analysis applies, and the nearest singular point is a singularity.
_KINDS = {
    "factorial": """
        arrangements cube_roots_of_identity derangements double_factorial factorial fragmented_permutations hermite
        hertzsprung involutions menage partial_permutations sets_of_pointed_lists total_cycles two_regular_graphs
    """,
    "irregular": "laguerre",
    "entire": "airy bessel_j0 exponential",
    "hidden": "diagonal golden_conjugate_powers hidden_singularity",
}
_CLAIMS = [
    ("apery", "a(n-1)*a(n+1) > a(n)^2", 1),
    ("canham", "a(n) > 0", 0),
    ("catalan", "a(n+1) < 4*a(n)", 0),
    ("derangements", "a(n) > 0", 2),
    ("domb", "a(n-1)*a(n+1) > a(n)^2", 1),
    ("franel", "a(n+1) < 8*a(n)", 0),
    ("harmonic", "a(n-1)*a(n+1) < a(n)^2", 1),
    ("involutions", "a(n-1)*a(n+1) >= a(n)^2", 1),
    ("motzkin", "a(n-1)*a(n+1) >= a(n)^2", 1),
    ("quarter_plane_walks", "n*a(n) < 13/10*4^n", 0),
]


def _written(number: Any) -> str:
    number = simplest(number)
    return str(number.radical_expression() if hasattr(number, "radical_expression") else number)


def from_catalog(name: str) -> Case:
    """Return a sequence as lists, which ore_algebra can be given too, from the index where its recurrence holds."""
    sequence = getattr(catalog, name)()
    start, stop = sequence._exact.start, len(sequence._exact.initial)
    return {
        "id": name,
        "kind": next((kind for kind, names in _KINDS.items() if name in names.split()), "regular"),
        "recurrence": [[_written(c) for c in p.list()] for p in sequence.recurrence()],
        "terms": [_written(term) for term in sequence[start:stop]],
        "offset": start,
    }


WALKS = from_catalog("quarter_plane_walks")
MOTZKIN = from_catalog("motzkin")


@dataclass
class Corpus:
    expansions: list[Case]  # of every kind of growth
    large: list[Case]
    claims: list[Case]
    survey: list[Case] = field(default_factory=list)
    research: list[Case] = field(default_factory=list)
    catalogue: list[str] = field(default_factory=lambda: dir(catalog))  # names
    side_by_side: int = 10**9  # how many regular cases the rival gets, at most

    def of_kind(self, *kinds: str) -> list[Case]:
        return [case for case in self.expansions if case.get("kind") in kinds]

    @property
    def regular(self) -> list[Case]:
        """What ore_algebra is meant for."""
        return self.of_kind("regular")

    @property
    def irregular(self) -> list[Case]:
        return self.of_kind("factorial", "irregular", "entire")


def load(folder: Path | None, every: int) -> Corpus:
    """Take the catalogue, or those of the corpus files that ``folder`` has; keep one case in ``every``."""
    names = dir(catalog)[::every]
    if folder is None:
        claims = [from_catalog(name) | {"claim": claim, "start": start} for name, claim, start in _CLAIMS[::every]]
        own = [from_catalog(name) for name in names]
        return Corpus(own, [], claims, own, [], names)

    def read(*files: str) -> list[Case]:
        paths = [path for name in files if (path := folder / f"{name}.jsonl").exists()]
        lines = [line for path in paths for line in path.read_text(encoding="utf-8-sig").splitlines()]
        return [{"offset": 0} | json.loads(line) for line in lines if line.strip()]

    sampled = (read(name)[::every] for name in ("inequalities", "survey", "research"))
    return Corpus(read("paper", "hard", "oeis")[::every], read("large"), *sampled, names)
