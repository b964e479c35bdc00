"""Proofs as records."""

from __future__ import annotations

import re
from collections.abc import Mapping
from typing import Any

from ...errors import InputError, UnsupportedError
from ..argument import WrittenProof

FORMAT = 1
_STATUSES = ("proved", "disproved", "undecided")
_MARKUP = re.compile(r"<[A-Za-z/!]|(?<!\\)\$|\\(href|url|input|include|write|def|require|html|style|class)")


def write(proof: WrittenProof) -> dict[str, Any]:
    """
    Return the record of a proof, made of plain Python types.

    EXAMPLES::

        sage: from sage_dfasy import catalog
        sage: from sage_dfasy.output.records.proofs import write
        sage: write(catalog.catalan().prove("a(n) < 10")._written)["counterexample"]
        4
    """
    return {
        "format": FORMAT,
        "status": proof.status,
        "claim": proof.claim,
        "start": proof.start,
        "counterexample": proof.counterexample,
        "threshold": proof.threshold,
        "reason": proof.reason,
        "assumptions": list(proof.assumptions),
        "argument": [{"text": text, "latex": latex} for text, latex in proof.lines],
    }


def read(record: Any) -> WrittenProof:
    """
    Check the form of a record, and return its proof.

    EXAMPLES::

        sage: from sage_dfasy import catalog
        sage: from sage_dfasy.output.records.proofs import read
        sage: read(catalog.catalan().prove("a(n) < 10").to_dict()).status
        'disproved'
    """
    version = _integer(_field(record, "format"), "format")
    if version > FORMAT:
        raise UnsupportedError(f"the proof has format {version}, but this release reads only up to {FORMAT}")
    status = _field(record, "status")
    if version < 1 or status not in _STATUSES:
        raise InputError(f"a stored proof must have format {FORMAT} and one of the statuses {', '.join(_STATUSES)}")

    def only_if(wanted: str, key: str, read: Any) -> Any:
        if status == wanted:
            return read(_field(record, key), key)
        if record.get(key) is not None:
            raise InputError(f"a stored proof that is {status} can have no {key}")
        return None

    start = _integer(_field(record, "start"), "start")
    counterexample, threshold = (
        only_if("disproved", "counterexample", _integer),
        only_if("proved", "threshold", _integer),
    )
    if any(index is not None and index < start for index in (counterexample, threshold)):
        raise InputError("the counterexample or threshold of a stored proof lies before its start")
    lines = tuple(
        (_text(_field(line, "text"), "text"), _text(_field(line, "latex"), "latex"))
        for line in _list(record, "argument")
    )
    if not lines or not lines[0][0].lower().startswith(status):
        raise InputError(f"the argument of a stored proof must open with its status, {status}")
    if any(_MARKUP.search(latex) for _, latex in lines):
        raise InputError("the LaTeX of a stored proof holds markup that is no formula")
    claim, reason = _text(_field(record, "claim"), "claim"), only_if("undecided", "reason", _text)
    assumptions = tuple(_text(entry, "assumptions") for entry in _list(record, "assumptions"))
    return WrittenProof(status, claim, start, counterexample, threshold, reason, assumptions, lines)


def _field(record: Any, key: str) -> Any:
    if not isinstance(record, Mapping):
        raise InputError(f"a stored proof must be made of dicts, not of {type(record).__name__}")
    if key not in record:
        raise InputError(f"a stored proof lacks the field {key!r}")
    return record[key]


def _integer(value: Any, key: str) -> int:
    if isinstance(value, bool) or not hasattr(value, "__index__") or value != int(value):
        raise InputError(f"the field {key!r} of a stored proof must be an integer")
    return int(value)


def _text(value: Any, key: str) -> str:
    if not isinstance(value, str) or not value.isprintable():
        raise InputError(f"the field {key!r} of a stored proof must hold printable text")
    return value


def _list(record: Any, key: str) -> list[Any]:
    value = _field(record, key)
    if not isinstance(value, (list, tuple)):
        raise InputError(f"the field {key!r} of a stored proof must be a list")
    return list(value)
