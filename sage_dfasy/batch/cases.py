"""The records of a case file, and what is computed for each."""

from __future__ import annotations

import difflib
import hashlib
import json
import re
import traceback
import warnings
from contextlib import suppress
from pathlib import Path
from typing import Any, NamedTuple

from .. import limits
from ..entries import check_entry
from ..errors import DFAsyError, InputError
from ..sequence import PRecursiveSequence
from ..tables.files import read_text

Record = dict[str, Any]

# In order of preference, for records that describe their sequence twice.
_DESCRIPTIONS = {"ode": "ode", "algebraic": "algebraic", "recurrence": "recurrence", "text": "recurrence"}
# These come after "guess", since a record may have them as the user's own fields.
_DEFINITIONS = {"definition": "recurrence", "gf": "gf", "egf": "egf", "diagonal": "diagonal"}
_HEADINGS = {"gf": "G.f.:", "egf": "E.g.f.:", "diagonal": "Diagonal of"}
_FIELDS = [*_DESCRIPTIONS, "guess", "terms", "offset", "claim", "start", "limit"]


class Case(NamedTuple):
    """
    One line of a case file.

    EXAMPLES::

        sage: from sage_dfasy.batch.cases import Case
        sage: Case(1, "{}", "empty", "44136fa3").id
        'empty'
    """

    line: int
    text: str
    id: Any
    digest: str  # of the content alone, so that lines may be moved, added or saved in another encoding


def _load(text: str) -> Any:
    return json.loads(text, parse_float=str, parse_constant=str)  # 0.1 is a decimal, not a binary float


def _parse(text: str) -> Record:
    try:
        record = _load(text)
    except json.JSONDecodeError as failure:
        raise InputError(f"not JSON at column {failure.colno}: {failure.msg}") from None
    except (RecursionError, ValueError):
        raise InputError("the line is nested too deeply, or has too long a number") from None
    if not isinstance(record, dict):
        raise InputError("the line is not a JSON object")
    return record


def _digest(text: str) -> str:
    return hashlib.sha256(text.encode()).hexdigest()[:20]


def _lines(text: str) -> list[str]:
    """Split a file into its lines, or into its items if it is one JSON array."""
    if text.lstrip().startswith("["):
        with suppress(ValueError, RecursionError):
            return [json.dumps(item) for item in _load(text)]
        return text.split("\n")
    return [re.sub(r"(?<=\}),\s*$", "", line) for line in text.split("\n")]  # items copied out of an array


def read_cases(path: str) -> list[Case]:
    """Read a JSON Lines file. A malformed line is a case too, whose result will say what is wrong with it."""
    cases, complaints = [], []
    for number, line in enumerate(_lines(read_text(path)), 1):
        text = line.strip()
        if not text or text.startswith(("#", "//", "```")):
            continue
        try:
            record = _parse(text)
        except InputError as refusal:
            complaints.append(f"line {number}: {refusal}")
            cases.append(Case(number, text, None, _digest(text)))
        else:
            canonical = json.dumps(record, sort_keys=True, separators=(",", ":"))
            cases.append(Case(number, text, record.get("id"), _digest(canonical)))
    if len(complaints) == len(cases):
        cause = f" ({complaints[0]})" if complaints else ""
        raise InputError(f"{path} holds no cases{cause}; it should have one JSON object a line")
    return cases


def build_sequence(kind: str, equation: Any, terms: Any, offset: Any) -> PRecursiveSequence:
    r"""
    Call the constructor for ``kind``: ``"recurrence"``, which is also for definitions, ``"ode"``, ``"algebraic"``,
    ``"gf"``, ``"egf"``, ``"diagonal"`` or ``"guess"``.

    EXAMPLES::

        sage: from sage_dfasy.batch.cases import build_sequence
        sage: build_sequence("algebraic", "y = 1 + z*y^2", [1], 0)[:6]
        [1, 1, 2, 5, 14, 42]
    """
    if kind == "recurrence":
        return PRecursiveSequence(equation, terms, offset=offset)
    if kind == "guess":
        return PRecursiveSequence.guess(terms, offset=offset)
    if kind in _HEADINGS:
        if not isinstance(equation, str):
            raise InputError(f'"{kind}" must be text')
        if kind != "diagonal" and offset == 0:
            return PRecursiveSequence.from_generating_function(equation, terms, exponential=kind == "egf")
        return PRecursiveSequence(f"{_HEADINGS[kind]} {equation}", terms, offset=offset)
    if offset != 0:
        if type(offset) is not int or not isinstance(terms, list):
            raise InputError("the offset must be an integer, and the terms a list")
        terms = dict(enumerate(terms, offset))
    return (PRecursiveSequence.from_ode if kind == "ode" else PRecursiveSequence.from_algebraic)(equation, terms)


def _warn_of_misspellings(record: Record) -> None:
    """Other fields are the user's own, but without a misspelt ``offset`` another sequence would be solved."""
    absent = [name for name in _FIELDS if name not in record]
    for key in record:
        if key not in _FIELDS and (meant := difflib.get_close_matches(key.strip().lower()[:20], absent, 1, 0.8)):
            warnings.warn(f'the field "{key[:20]}" is ignored; was "{meant[0]}" meant?', stacklevel=1)


def _compute(record: Record, settings: Record) -> Record:
    _warn_of_misspellings(record)
    record = {key: value for key, value in record.items() if value is not None}
    for name in ("offset", "start", "limit"):  # tables export integers as 1.0 or "1"
        if isinstance(record.get(name), str) and (whole := re.fullmatch(r"(-?[0-9]{1,30})(\.0*)?", record[name])):
            record[name] = int(whole[1])
    terms, offset = record.get("terms", []), record.get("offset", 0)
    key = next((key for key in _DESCRIPTIONS if key in record), None)
    if key is None and record.get("guess") is not True:
        key = next((key for key in _DEFINITIONS if key in record), None)
    if key is not None:
        sequence = build_sequence((_DESCRIPTIONS | _DEFINITIONS)[key], record[key], terms, offset)
    elif record.get("guess") is True:
        sequence = build_sequence("guess", None, terms, offset)
    else:
        raise InputError(
            'a case needs "recurrence", "text", "ode", "algebraic", "definition", "gf", "egf", "diagonal", '
            'or "guess": true'
        )
    understood = {"read_as": repr(sequence)} if key is None or isinstance(record[key], str) else {}
    if "claim" in record:
        proof = sequence.prove(record["claim"], start=record.get("start"), limit=record.get("limit"))
        return {"status": proof.status, **understood, "proof": proof.to_dict()}
    return {"status": "ok", **understood, "expansion": sequence.asymptotics(**settings).to_dict()}


def read_entries(paths: list[str]) -> list[Case]:
    """
    Make a case of each file, and of each ``.seq`` and ``.json`` file in a folder. One that cannot be read is a case
    too.

    EXAMPLES::

        sage: from sage_dfasy.batch.cases import read_entries
        sage: (case,) = read_entries(["absent.seq"])
        sage: case.id, "damage" in case.text
        ('absent.seq', True)
    """
    files: list[Path] = []
    for path in map(Path, paths):
        found = (
            sorted(x for x in path.rglob("*") if x.suffix in (".seq", ".json") and x.is_file())
            if path.is_dir()
            else [path]
        )
        if not found:
            raise InputError(f"the folder {path} holds no .seq or .json file")
        files += found
    cases = []
    for number, file in enumerate(files, 1):
        try:
            record = {"entry": read_text("/dev/stdin" if str(file) == "-" else file)}
            limits.ENTRY.check(len(record["entry"]))
        except InputError as refusal:
            record = {"damage": str(refusal)}
        cases.append(Case(number, text := json.dumps(record), str(file), _digest(text)))
    return cases


def _check(record: Record, seconds: float) -> Record:
    if "damage" in record:
        raise InputError(record["damage"])
    report = check_entry(record["entry"], seconds=seconds).to_dict()
    statuses = {line["status"] for line in report["lines"]}
    return {
        "status": "unread" if report["definition"] is None else "refuted" if "refuted" in statuses else "checked",
        "report": report,
    }


def solve(text: str, settings: Record) -> Record:
    """
    Return the outcome of a case, whatever goes wrong. ``settings`` go to ``asymptotics``, or give ``seconds`` to an
    entry.
    """
    try:
        if "seconds" in settings:
            return _check(json.loads(text), settings["seconds"])
        return _compute(_parse(text), settings)
    except DFAsyError as refusal:
        return {"status": "invalid" if isinstance(refusal, ValueError) else "unsupported", "error": str(refusal)}
    except Exception as fault:
        return {"status": "crashed", "error": "".join(traceback.format_exception_only(fault)).strip()}


def warm_up(settings: Record) -> None:
    """Load what most cases need before any worker is forked. An engine that is not installed is refused here."""
    catalan = PRecursiveSequence([[2, 4], [-2, -1]], [1])
    if "seconds" in settings:
        catalan.check("a(n) ~ 4^n/(sqrt(Pi)*n^(3/2))")
        return
    catalan.asymptotics(1, method=settings["method"], engine=settings["engine"]).to_dict()
