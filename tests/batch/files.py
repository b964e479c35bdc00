"""Writing cases, and reading results."""

import json
from pathlib import Path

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
