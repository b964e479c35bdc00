"""The lines of a saved table or list, split into cells."""

from __future__ import annotations

import csv
import re
from typing import NamedTuple

from ..limits import Limit
from .cells import is_number

LINES = Limit("the number of lines in a file of terms", 1_000_000)

_SEPARATORS = "|&\t;, "  # in order of preference; a space stands for any run of white space
_SAMPLE = 200  # lines that decide the separator
_BREAK = "\0"  # stands for a line break inside a cell; no text file holds it
_PLAIN = (
    dict.fromkeys(map(ord, "\ufeff\u200b\u2060\x1a"), "")
    | dict.fromkeys(map(ord, "\xa0\u2007\u2009\u202f\u3000"), " ")
    | {code: chr(code - 0xFEE0) for code in range(0xFF01, 0xFF5F)}  # full-width forms
    | {0x2212: "-", 0x2502: "|"}
)
_QUOTED_OR_COMMENT = re.compile(
    r'(?P<quoted>(?<![^\s,;|])"[^"]*(?:""[^"]*)*"(?![^\s,;|]))'
    r"|^[ \t]*(?:%|//|```).*"
    r"|#(?!N/A\b|(?:REF|VALUE|NUM|NULL|DIV/0)!|NAME\?).*",
    re.M,
)
_RULE = re.compile(r"(?=.*[|+])(?=.*[-=])[-=+|: ]+|[\u2500-\u257f]+|\\(begin|end)\{\w+\}.*")
_LATEX = re.compile(r"\\(hline|(top|mid|bottom)rule)|\\\\(?=\s*(\\|$))")


class Row(NamedTuple):
    line: int
    text: str
    cells: list[str]  # without the empty ones at the end
    separator: str
    continued: bool  # it ends with a comma or a semicolon, or lies within a pair of brackets


def split_rows(text: str) -> list[Row]:
    r"""
    Return the rows that hold anything but comments and rules.

    EXAMPLES::

        sage: from sage_dfasy.tables.rows import split_rows
        sage: len(split_rows("# Catalan\n3 5\n4 14"))
        2
    """
    text = re.sub(r"(?<!\\)\\\n", _BREAK, text.translate(_PLAIN))
    text = _QUOTED_OR_COMMENT.sub(lambda match: (match["quoted"] or "").replace("\n", " " + _BREAK), text)
    lines, number = [], 1
    for saved in text.split("\n"):
        line = _LATEX.sub("", saved.replace(_BREAK, "")).rstrip()
        if line.strip(",;| \t") and not _RULE.fullmatch(line.strip()) and not re.match(r'\s*"?sep=', line):
            lines.append((number, line))
            LINES.check(len(lines))
        number += 1 + saved.count(_BREAK)
    enclosed = _remove_brackets(lines)
    if lines:
        lines[-1] = lines[-1][0], re.sub(r"(\.\.\.|…|(?<=[0-9])\.)$", "", lines[-1][1]).rstrip()
    sample = [line for _, line in lines[:_SAMPLE]]
    fits = {mark: _fit(sample, mark) for mark in _SEPARATORS}
    separator = max(fits, key=fits.__getitem__) if any(map(any, fits.values())) else ","
    rows = [_row(number, line, separator, enclosed) for number, line in lines]
    return [row for row in rows if row.cells]


def _remove_brackets(lines: list[tuple[int, str]]) -> bool:
    """Take off a pair of brackets around the numbers, and tell whether there was one."""
    marked = [
        k for k, (_, line) in enumerate(lines) if re.search(r"[][{}()]", line) and not re.search("[a-zA-Z]", line)
    ]
    if not marked:
        return False
    first, last = marked[0], marked[-1]
    brackets = "".join(mark for k in marked for mark in re.findall(r"[][{}()]", lines[k][1]))
    if brackets not in ("[]", "{}", "()") or lines[first][1].lstrip()[0] + lines[last][1][-1] != brackets:
        return False
    if any(is_number(line.strip(",; \t")) for _, line in lines[:first] + lines[last + 1 :]):
        return False  # one term in brackets may be a negative one
    lines[first] = lines[first][0], lines[first][1].lstrip()[1:]
    lines[last] = lines[last][0], lines[last][1][:-1]
    return True


def _fit(lines: list[str], separator: str) -> tuple[int, int]:
    """Count the lines from which ``separator`` splits off a number, and those that it splits into numbers only."""
    split = (_cells(line, separator) for line in lines if separator in line or separator == " ")
    numbers = [[is_number(cell) for cell in cells if cell] for cells in split]
    numbers = [line for line in numbers if len(line) > 1]
    return sum(map(any, numbers)), sum(map(all, numbers))


def _row(number: int, line: str, separator: str, enclosed: bool) -> Row:
    continued = enclosed or line.endswith((",", ";"))
    if separator not in line and not re.search('[a-zA-Z"]', line):  # a line that was typed in another way
        separator = next((mark for mark in ",;" if mark in line.rstrip(",; ")), " ")
    cells = _cells(line if '"' in line else line.rstrip(",; "), separator)
    while cells and not cells[-1]:
        cells.pop()
    return Row(number, " ".join(line.split()), [""] if line.strip() == '""' else cells, separator, continued)


def _cells(line: str, separator: str) -> list[str]:
    line = re.sub(r"(?<=[0-9]) */ *(?=[0-9])", "/", line)
    if separator == " ":
        line = " ".join(line.split()).rstrip(",; ")
    elif separator == "|":
        line = line.strip().removeprefix("|")
    if '"' in line:
        usual = csv.field_size_limit(len(line) + 1)  # terms may have any length
        try:
            cells = next(csv.reader([line], delimiter=separator, skipinitialspace=True))
        finally:
            csv.field_size_limit(usual)
    else:
        cells = line.split(separator)
    return [_bare(cell) for cell in cells]


def _bare(cell: str) -> str:
    """Take off quotes, and the marks of Markdown, of LaTeX and of a spreadsheet's text cell."""
    cell = cell.strip().removeprefix('="').strip("\"' ")
    while len(cell) > 2 and cell[0] == cell[-1] and cell[0] in "*`$":
        cell = cell[1:-1].strip()
    return cell
