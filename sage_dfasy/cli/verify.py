"""``dfasy verify``: confirm each result in a file (docs/formats.md)."""

from __future__ import annotations

import json
from collections.abc import Mapping
from typing import Any

from .. import progress
from ..errors import DFAsyError, InputError
from ..limits import brief
from ..output.formulas import printable
from ..reading.sources import Reading
from ..results import Proof
from ..results.expansion import Expansion
from ..sequence import PRecursiveSequence
from ..tables.files import read_text

_WIDTH = 300  # characters of a sequence or a claim
_ANSWERED = ("ok", "proved", "disproved", "undecided")  # statuses of a batch


def run(path: str) -> int:
    """Print one verdict for each record. Return 0 if all results are confirmed, and 1 if any is not."""
    records = _records(read_text("/dev/stdin" if path == "-" else path))
    if not any(_kind(record) for _, record in records):
        raise InputError(f"{path} holds no results; it should have the JSON records of expand, prove or batch")
    if all(_kind(record) == "unanswered" for _, record in records):
        raise InputError(f"{path} holds nothing to verify: no case of the batch has an expansion or a proof")
    status = 0
    for location, record in records:
        passes, verdict = _verdict(record)
        if isinstance(record, Mapping) and isinstance(record.get("id"), (str, int)):
            location += f" ({brief(record['id'])})"
        progress.clear()
        print(printable(f"{location}: {verdict}"), flush=True)
        status |= not passes
    return status


def _parse(text: str) -> Any:
    """Return the value, or the refusal."""
    try:
        return json.loads(text)
    except json.JSONDecodeError as failure:
        return InputError(f"not JSON at column {failure.colno}: {failure.msg}")
    except (RecursionError, ValueError):
        return InputError("the line is nested too deeply, or has too long a number")


def _records(text: str) -> list[tuple[str, Any]]:
    """Split a file into its lines, unless it is one JSON value. Each comes with its location."""
    lines = [(k, line.strip()) for k, line in enumerate(text.split("\n"), 1)]
    lines = [(k, line) for k, line in lines if line and not line.startswith(("#", "//"))]
    whole = _parse("\n".join(line for _, line in lines))
    if isinstance(whole, list):
        return [(f"record {k}", record) for k, record in enumerate(whole, 1)]
    if isinstance(whole, dict):
        return [(f"line {lines[0][0]}", whole)]
    return [(f"line {k}", _parse(line)) for k, line in lines]


def _kind(record: Any) -> str | None:
    if not isinstance(record, Mapping):
        return None
    if "expansion" in record or "proof" in record:
        return "batch"
    if "claim" in record and "status" in record:
        return "proof"
    if "valid_from" in record:
        return "expansion"
    if "case" in record and isinstance(record.get("status"), str) and record["status"] not in _ANSWERED:
        return "unanswered"
    return None


def _result(record: Any) -> Expansion | Proof:
    kind = _kind(record)
    if kind is None:
        raise record if isinstance(record, InputError) else InputError("this is neither an expansion nor a proof")
    if kind != "batch":
        return (Proof if kind == "proof" else Expansion).from_dict(record)
    if "proof" in record and "expansion" in record:
        raise InputError("a result of a batch holds an expansion or a proof, not both")
    result = Proof.from_dict(record["proof"]) if "proof" in record else Expansion.from_dict(record["expansion"])
    if record.get("status") != getattr(result, "status", "ok"):
        raise InputError("the status of the line is not that of its result")
    return result


def _verdict(record: Any) -> tuple[bool, str]:
    if _kind(record) == "unanswered":
        return True, f"skipped: the case has no result ({brief(record['status'])})"
    try:
        result = _result(record)
    except DFAsyError as refusal:
        return False, f"unreadable: {refusal}"
    if result._provenance is None:
        return False, "not confirmed: the record holds no sequence; compute it again, or call verify(f) in Python"
    try:
        if not result.verify():
            return False, "not confirmed: the statement does not follow from a fresh computation"
        return True, f"confirmed{', conditionally' * bool(result.assumptions)}: {_summary(result)}"
    except Exception as fault:  # one record must not cost the verdicts on the others
        return False, f"not confirmed: the computation failed ({type(fault).__name__}: {brief(fault, _WIDTH)})"


def _summary(result: Expansion | Proof) -> str:
    """Say what was confirmed, and of which sequences: a record may be true of others than the reader expects."""
    own = result._provenance
    assert own is not None
    if isinstance(result, Proof):
        parts = [f"{result.status}: {brief(result.claim, _WIDTH)} for all n >= {result.start}"]
    else:
        parts = [f"an expansion for all n >= {result.valid_from}"]
    for name, one in {own.names[0]: own, **own.others}.items():
        parts.append(
            brief(
                PRecursiveSequence._from_reading(Reading(one.sequence, name, factor=one.factor), one.assumptions),
                _WIDTH,
            )
        )
    return ". ".join(parts + [f"Assuming, without proof: {assumption}" for assumption in result.assumptions])
