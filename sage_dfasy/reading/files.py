"""Text files as people save them, and files of terms."""

from __future__ import annotations

import codecs
import os
import re

from ..arithmetic.balls import Rational
from ..errors import InputError
from . import limits
from .limits import brief
from .numbers import read_literal

_MARKS = (
    (codecs.BOM_UTF32_LE, "utf-32"),
    (codecs.BOM_UTF32_BE, "utf-32"),
    (codecs.BOM_UTF16_LE, "utf-16"),
    (codecs.BOM_UTF16_BE, "utf-16"),
)
_INVISIBLE = dict.fromkeys(map(ord, "\ufeff\u200b\u2060\x1a"))
_HEADER = re.compile(
    r"""["']?(n|k|i|index)["']?[\s,;]+["']?([a-z]\w*([(\[]\w[)\]])?)["']?|a\(n\)|terms?|values?""", re.I
)
_FAILED_CELL = re.compile(r"#(N/A\b|(REF|VALUE|NUM|NULL|DIV/0)!|NAME\?)")
_GROUPED = re.compile(r"[-+]?[1-9][0-9]{0,2}(,[0-9]{3})+")

Row = tuple[int, list[str]]  # a line number, and the fields of that line


def read_text(path: str | os.PathLike[str]) -> str:
    r"""
    Return the text of a file in UTF-8, UTF-16 or UTF-32, with ``\n`` for line ends and no byte-order mark.

    A file in another encoding is refused, with the line of the first byte that cannot be read.
    """
    return _decode(path, "strict")


def _decode(path: str | os.PathLike[str], errors: str) -> str:
    try:
        with open(os.fspath(path), "rb") as file:
            limits.FILE.check(os.fstat(file.fileno()).st_size)
            data = bytearray()
            while chunk := file.read(1 << 20):  # a pipe has no size
                data += chunk
                limits.FILE.check(len(data))
    except InputError:
        raise
    except (OSError, TypeError, ValueError) as failure:
        raise InputError(f"cannot read {path}: {getattr(failure, 'strerror', None) or failure}") from None
    encoding = next((name for mark, name in _MARKS if data.startswith(mark)), "utf-8")
    if encoding == "utf-8" and 0 in data[:2]:  # UTF-16 without a mark
        encoding = "utf-16-be" if data[0] == 0 else "utf-16-le"
    try:
        text = data.decode(encoding, errors)
    except UnicodeDecodeError as failure:
        line = data.count(b"\n", 0, failure.start) + 1
        raise InputError(f"{path}, line {line}: this is not {encoding.upper()} text; save the file as UTF-8") from None
    if "\0" in text:
        raise InputError(f"{path} is not a text file")
    return re.sub(r"\r+\n|\r", "\n", text).replace("\n\ufeff", "\n").lstrip("\ufeff").rstrip("\x1a")


def read_terms(path: str | os.PathLike[str]) -> tuple[list[Rational], int | None]:
    """
    Read an OEIS b-file, a list with commas, or one term a line. ``#`` starts a comment.

    Return the terms, and the index of the first if the file states it.
    """
    # Bytes of an old code page do no harm in a comment, and anywhere else they are refused as not a number.
    text = _decode(path, "replace").translate(_INVISIBLE).replace("\u2212", "-").replace("\\\n", "")
    if match := _FAILED_CELL.search(text):
        line = text.count("\n", 0, match.start()) + 1
        raise InputError(f"{path}, line {line}: {match[0]} is an error of a spreadsheet, where a term should be")
    lines = [(k, line.partition("#")[0].strip()) for k, line in enumerate(text.split("\n"), 1)]
    lines = [(k, line) for k, line in lines if line.strip(",; \t") and not line.startswith(("%", "//", "```", "sep="))]
    if lines and _HEADER.fullmatch(lines[0][1]):
        del lines[0]
    if not lines:
        raise InputError(f"{path} holds no terms")
    if lines[0][1][0] + lines[-1][1][-1] in ("[]", "{}", "()"):
        lines[0] = lines[0][0], lines[0][1][1:]
        lines[-1] = lines[-1][0], lines[-1][1][:-1]
    lines[-1] = lines[-1][0], re.sub(r"(\.\.\.|…|(?<=[0-9])\.)$", "", lines[-1][1])
    rows = [(k, fields) for k, line in lines if (fields := _split(path, k, line, len(lines) > 1))]
    if not rows:
        raise InputError(f"{path} holds no terms")
    continued = len(lines) > 1 and all(line.endswith(",") for _, line in lines[:-1])
    if len(rows) > 1 and len(rows[0][1]) == 2 and not (continued and not _is_numbered(rows)):
        return _read_numbered(path, rows)
    if len(rows) == 1 and len(rows[0][1]) == 2 and not re.search("[,;]", lines[0][1]):
        return _read_numbered(path, rows)
    if not continued and any(len(fields) == 1 for _, fields in rows[:-1]):
        for k, fields in rows:
            if len(fields) > 1:
                raise InputError(f"{path}, line {k}: several numbers, where other lines have one term")
    return [_number(path, k, item) for k, fields in rows for item in fields], None


def _split(path: object, number: int, line: str, among_others: bool) -> list[str]:
    if among_others and _GROUPED.fullmatch(line) and re.search(",0", line):
        raise InputError(f"{path}, line {number}: write {brief(line)} without thousands separators")
    line = re.sub(r"\s*/\s*", "/", " ".join(line.split())).rstrip(",; ")
    separators = {mark for mark in ",;" if mark in line}
    fields = [item.strip("\"' ") for item in (line.split(min(separators)) if separators else line.split())]
    if len(separators) > 1 or any(" " in item for item in fields):
        raise InputError(
            f"{path}, line {number}: {brief(line)!r} is not a list of numbers with one kind of separator; "
            "start comments with # and leave out thousands separators"
        )
    return fields


def _is_numbered(rows: list[Row]) -> bool:
    if any(len(fields) != 2 or not re.fullmatch(r"-?[0-9]{1,9}", fields[0]) for _, fields in rows):
        return False
    return all(int(fields[0]) == int(rows[0][1][0]) + k for k, (_, fields) in enumerate(rows))


def _read_numbered(path: object, rows: list[Row]) -> tuple[list[Rational], int]:
    offset = _number(path, rows[0][0], rows[0][1][0])
    for position, (k, fields) in enumerate(rows):
        if len(fields) != 2:
            raise InputError(f"{path}, line {k}: expected an index and a term, as on the lines before")
        if offset.denominator() != 1 or _number(path, k, fields[0]) != offset + position:
            expected = brief(offset.floor() + position)
            raise InputError(f"{path}, line {k}: the index is {brief(fields[0])}, where {expected} should come")
    return [_number(path, k, fields[1]) for k, fields in rows], int(offset)


def _number(path: object, line: int, text: str) -> Rational:
    try:
        if re.fullmatch(r"[-+]?[0-9.]+[eE]\+?[0-9]+", text):
            raise InputError(f"{brief(text)} looks rounded, as by a spreadsheet; give all its digits")
        value = read_literal(text)
        if not text:
            raise InputError("a term is missing between two separators, or before the first")
        if value is None:
            raise InputError(f"{brief(text)!r} is not an integer, a fraction or a decimal; start comments with #")
    except InputError as refusal:
        raise InputError(f"{path}, line {line}: {refusal}") from None
    return value
