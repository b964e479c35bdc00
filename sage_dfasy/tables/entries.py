"""Entries of the OEIS, in its internal format or in JSON. Nothing here touches the network."""

from __future__ import annotations

import json
import os
import re
from collections.abc import Iterator, Mapping
from typing import Any, NamedTuple

from sage.rings.integer_ring import ZZ

from .. import limits
from ..errors import InputError
from .files import read_text

_FIELD = re.compile(r"%([A-Za-z]) +(A\d{6,7})(?: (.*))?")
_CONJECTURED = re.compile(
    r"(?i)conjec|empiric|apparent|appears?\b|seems?\b|guess|probabl|possibl|presumabl|perhaps|likely"
    r"|unproved|not proved|believe|experiment|heuristic|checked|verified|tested|observ|\?"
)
_SIGNED = r"(?:[-–—] *_[A-Z][^_]{1,60}_.{0,80}|\d{4}\]?)\.?$"
_OPENING = re.compile(r"(?:From .{1,120}?\d{4} ?[:.]? *)?\(Start\):?", re.I)
_SERIES = re.compile(r"(?i)(?<![\w.])(?P<kind>e\.g\.f|(?:o\.)?g\.f)\.?(?: satisfies)?:? +(?P<name>(?-i:[A-Z]))\(x\)")


class FormulaLine(NamedTuple):
    """
    ``text`` is as in the entry. ``statement`` has the heading of its block in front, and no marks of the block.

    EXAMPLES::

        sage: from sage_dfasy.tables.entries import read_entry
        sage: read_entry("%S A000079 1,2,4\n%F A000079 Conjecture: (Start)\n%F A000079 a(n) = 2^n. (End)").formulas
        (FormulaLine(text='a(n) = 2^n. (End)', statement='a(n) = 2^n.', is_conjectured=True),)
    """

    text: str
    statement: str
    is_conjectured: bool


class Entry(NamedTuple):
    """
    ``signature`` is the recurrence that a link to the index of linear recurrences gives.

    EXAMPLES::

        sage: from sage_dfasy.tables.entries import read_entry
        sage: read_entry('{"number": 79, "data": "1,2,4", "offset": "0,2", "name": "Powers of 2."}')[:4]
        ('A000079', 'Powers of 2.', 0, [1, 2, 4])
    """

    id: str
    name: str
    offset: int
    terms: list[Any]
    formulas: tuple[FormulaLine, ...]
    signature: str | None


def is_conjectured(text: str) -> bool:
    """
    Tell whether a line has a word of doubt.

    EXAMPLES::

        sage: from sage_dfasy.tables.entries import is_conjectured
        sage: is_conjectured("Empirical: a(n) = 2^n.")
        True
    """
    return _CONJECTURED.search(text) is not None


def entry_text(source: Any) -> str:
    """
    Return the text of an entry that is given as text, as a path, as parsed JSON, or as an object of Sage's ``oeis``.

    EXAMPLES::

        sage: from sage_dfasy.tables.entries import entry_text
        sage: entry_text({"number": 45r})
        '{"number": 45}'
    """
    if isinstance(source, os.PathLike):
        return read_text(source)
    if isinstance(source, (Mapping, list)):
        return json.dumps(source, default=str)
    text = source.raw_entry() if hasattr(source, "raw_entry") else source
    if not isinstance(text, str):
        raise InputError(
            f"an entry must be text, a Path or an object of Sage's oeis, not one of type {type(source).__name__}"
        )
    return text


def read_entry(source: Any) -> Entry:
    """
    Read one entry.

    EXAMPLES::

        sage: from sage_dfasy.tables.entries import read_entry
        sage: read_entry("%S A000027 1,2,3\n%O A000027 1,2").offset
        1
    """
    text = entry_text(source).lstrip("\ufeff \t\r\n")
    limits.ENTRY.check(len(text))
    number, fields = _from_json(text) if text[:1] in ("{", "[") else _from_internal(text)
    data = ",".join(part.strip(", ") for key in ("VWX" if "V" in fields else "STU") for part in fields.get(key, []))
    if not re.fullmatch(r"\s*-?\d+(?:\s*,\s*-?\d+)*\s*", data):
        raise InputError(f"the terms of {number} are missing or damaged")
    offset = re.match(r"\s*(-?\d{1,9})\b", fields.get("O", ["0"])[0])
    if offset is None or ("O" not in fields and "I" in fields):
        raise InputError(f"the offset of {number} is missing or damaged")
    limits.OFFSET.check(abs(int(offset[1])))
    limits.FORMULA_LINES.check(len(fields.get("F", [])))
    signature = re.search(r"linear recurrences.{0,80}signature \(([-\d, ]{1,2000})\)", "\n".join(fields.get("H", [])))
    recurrence = signature and " + ".join(f"({c})*a(n-{k})" for k, c in enumerate(signature[1].split(","), 1))
    terms, name = [ZZ(term.strip(), 10) for term in data.split(",")], " ".join(fields.get("N", []))
    return Entry(
        number,
        name,
        int(offset[1]),
        terms,
        tuple(_formulas(name, fields.get("F", []))),
        recurrence and f"a(n) = {recurrence}",
    )


def _from_internal(text: str) -> tuple[str, dict[str, list[str]]]:
    fields: dict[str, list[str]] = {}
    matches = list(filter(None, (_FIELD.fullmatch(line.strip()) for line in text.splitlines())))
    for match in matches:
        fields.setdefault(match[1], []).append(match[3] or "")
    numbers = list(dict.fromkeys(match[2] for match in matches))
    if not numbers:
        hint = (
            "; this never uses the network, so pass Sage's oeis(...), or a Path"
            if len(text) < 300 and "\n" not in text
            else ""
        )
        raise InputError(f"this is no OEIS entry in the internal format or in JSON{hint}")
    if numbers[1:]:
        raise InputError(f"the text has several entries, such as {numbers[0]} and {numbers[1]}; give one")
    return numbers[0], fields


def _from_json(text: str) -> tuple[str, dict[str, list[str]]]:
    try:
        record = json.loads(text)
    except (ValueError, RecursionError) as failure:
        raise InputError(f"the entry is damaged JSON: {limits.brief(failure)}") from None
    record = record.get("results", record) if isinstance(record, dict) else record
    if isinstance(record, list) and len(record) != 1:
        raise InputError(f"the JSON has {len(record)} entries; give one")
    record = record[0] if isinstance(record, list) else record
    if not isinstance(record, dict) or not re.fullmatch(r"A?\d{1,7}", str(record.get("number"))):
        raise InputError('the JSON is no OEIS entry: it needs a "number"')
    keys = {"S": "data", "N": "name", "O": "offset", "F": "formula", "H": "link"}
    values = {key: record[name] for key, name in keys.items() if record.get(name) is not None}
    fields = {key: list(map(str, value if isinstance(value, list) else [value])) for key, value in values.items()}
    return "A" + str(record["number"]).lstrip("A").zfill(6), {"I": [], **fields}


def _continues(before: str, line: str) -> bool:
    """Tell whether a line goes on with the one before."""
    if re.search(_SIGNED + r"|\(End\)|\(Start\)", before) or _OPENING.search(line):
        return False
    if re.match(r"(?:where|with|and|for|if)\b|[+*/=]|- ", line) and not re.match(r"(?:for|if) .{1,30}[,:] *a\(", line):
        return not before.endswith(".") or not line[0].isalpha() or line.startswith("where")
    is_open = sum(map(before.count, "([")) > sum(map(before.count, ")]"))
    is_explaining = re.search(r"\b(?:where|and)\b.*(?:[^.]|\.\.\.)$", before) and re.match(r"[a-z]\d? ?= ?", line)
    is_new = re.match(r"a\(.{1,12}\) ?[=~]|(?:[EO]\.g|G)\.f", line) and not before.endswith(
        ("and", "where", "with", ",")
    )
    return not is_new and bool(
        is_explaining
        or is_open
        and not before.endswith(".")
        or re.search(r"(?:[-+*/=,~(]|\b(?:where|with|and))$", before)
    )


def _formulas(name: str, lines: list[str]) -> Iterator[FormulaLine]:
    joined: list[str] = []
    for line in filter(None, (" ".join(line.split()) for line in lines)):
        if joined and _continues(joined[-1], line):
            joined[-1] += " " + line
        else:
            joined.append(line)
    in_doubt, series = False, {match["name"]: match["kind"] for match in _SERIES.finditer(name)}
    for position, text in enumerate(joined):
        statement = text
        if opening := _OPENING.search(text):
            in_doubt, statement = is_conjectured(text[: opening.end()]), text[opening.end() :]
        is_last = re.search(r"(?i)\(End\)", statement) is not None
        statement = re.sub(
            r"(?i)\(End\)\.?|^\s*\(\d{1,2}[a-z.]?\d?\) +(?![-+*/=])|\[_[^\]]{1,200}\]\.?$", "", statement
        ).strip()
        series |= {match["name"]: match["kind"] for match in _SERIES.finditer(text)}
        function = re.match(r"[^:]*?\b([A-Z])'*\(", statement)
        if function and function[1] in series and not re.search(r"[gG]\.f|\ba\(", statement):
            statement = f"{series[function[1]].capitalize()}. {function[1]}(x) satisfies: {statement}"
        # A heading on a line of its own, as "Conjectures from ...:", speaks of the next line.
        before = joined[position - 1] if position else ""
        is_announced = before.endswith(":") and is_conjectured(before)
        if re.search(r"\w", statement):
            yield FormulaLine(text, statement, in_doubt or is_announced or is_conjectured(text))
        in_doubt &= not is_last
