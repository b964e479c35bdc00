"""Text files as people save them, and files of terms."""

from __future__ import annotations

import codecs
import os
import re

from .. import limits
from ..arithmetic.balls import Rational
from ..errors import InputError
from .cells import LineError
from .layout import read_table
from .rows import split_rows

_MARKS = (
    (codecs.BOM_UTF32_LE, "utf-32"),
    (codecs.BOM_UTF32_BE, "utf-32"),
    (codecs.BOM_UTF16_LE, "utf-16"),
    (codecs.BOM_UTF16_BE, "utf-16"),
)


def read_text(path: str | os.PathLike[str]) -> str:
    r"""
    Return the text of a file in UTF-8, UTF-16 or UTF-32, with ``\n`` for line ends and no byte-order mark.

    A file in another encoding is refused, with the line of the first byte that cannot be read.

    EXAMPLES::

        sage: from sage_dfasy.tables.files import read_text
        sage: from pathlib import Path
        sage: path = Path(tmp_filename()); _ = path.write_bytes("1\r\n2".encode("utf-16"))
        sage: read_text(path)
        '1\n2'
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
    if data.startswith((b"PK\x03\x04", b"\xd0\xcf\x11\xe0")):
        raise InputError(f"{path} is not a text file; save a spreadsheet as CSV, and unpack an archive")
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


def read_terms(
    path: str | os.PathLike[str], column: str | None = None, offset: int | None = None
) -> tuple[list[Rational], int | None]:
    r"""
    Read an OEIS b-file or another table, a list, or one term a line. docs/command-line.md has the layouts.

    ``column`` is the number or the name of the column of terms. Return the terms, and the index of the first:
    the one that the file states, or else ``offset``.

    EXAMPLES::

        sage: from sage_dfasy.tables.files import read_terms
        sage: from pathlib import Path
        sage: path = Path(tmp_filename()); _ = path.write_text("n,a(n)\n3,5\n4,14\n5,42")
        sage: read_terms(path)
        ([5, 14, 42], 3)
    """
    # Bytes of an old code page do no harm in a comment or a title, and in a term they are refused.
    text = _decode(path, "replace")
    try:
        terms, first = read_table(split_rows(text), column, offset)
    except InputError as refusal:
        raise InputError(f"{path}{',' if isinstance(refusal, LineError) else ':'} {refusal}") from None
    if first is not None and offset not in (None, first):
        raise InputError(f"{path} starts at index {first}, but --offset is {offset}")
    return terms, offset if first is None else first
