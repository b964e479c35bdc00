"""The layout of a file of terms: a list, a table in columns or a table in rows."""

from __future__ import annotations

import re
import warnings
from itertools import chain

from ..arithmetic.balls import Rational
from ..errors import InputError, warn
from ..limits import Limit, brief
from .cells import Cell, LineError, is_number, may_be_term, read_numbers
from .columns import Column, choose, consecutive_share, names_index, names_terms
from .headers import split_header
from .rows import Row

COLUMNS = Limit("the number of columns in a table", 1000)


def read_table(rows: list[Row], wanted: str | None, offset: int | None) -> tuple[list[Rational], int | None]:
    r"""
    Return the terms in ``rows``, and the index of the first if they state it.

    EXAMPLES::

        sage: from sage_dfasy.tables.layout import read_table
        sage: from sage_dfasy.tables.rows import split_rows
        sage: read_table(split_rows("3 5\n4 14\n5 42"), None, None)
        ([5, 14, 42], 3)
    """
    names, body = split_header(rows)
    _refuse_thousands(body)
    if columns := _laid_out_in_rows(body, names, wanted):
        terms, first = choose(columns, wanted, offset, "row")
    elif wanted is None and _is_list(body, names):
        return _read_list(body), None
    else:
        terms, first = choose(_columns(body, names, wanted), wanted, offset, "column")
        _check_rows(body, names, terms, first is not None)
    cells = list(terms.cells)
    while first is not None and cells[0].text and not cells[-1].text:
        cells.pop()
    if len(cells) < len(terms.cells):
        warn(f"the terms end at index {(first or 0) + len(cells) - 1}, before the table does")
    return read_numbers(cells, body[0].separator), first


def _refuse_thousands(body: list[Row]) -> None:
    for row in body if len(body) > 1 else []:
        if re.fullmatch(r"[-+]?[1-9][0-9]{0,2}(,[0-9]{3})+", row.text) and ",0" in row.text:
            raise LineError(row.line, f"write {brief(row.text)} without thousands separators")


def _moves_on(body: list[Row]) -> bool:
    """Tell whether each line starts at the size where the line before ends, as in a list that was wrapped."""
    if not all(is_number(cell) for row in body for cell in row.cells):
        return False
    with warnings.catch_warnings():
        warnings.simplefilter("ignore")  # they are given when the terms are read
        lines = [read_numbers([Cell(row.line, cell) for cell in row.cells], " ") for row in body]
    sizes = [nonzero for line in lines if (nonzero := [abs(value) for value in line if value])]
    pairs = list(zip(sizes, sizes[1:]))
    return all(max(a) <= min(b) for a, b in pairs) or all(min(a) >= max(b) for a, b in pairs)


def _laid_out_in_rows(body: list[Row], names: list[str], wanted: str | None) -> list[Column]:
    """Return the rows as columns, if the terms run from left to right after a label or along a row of indices."""
    margin = min(next((k for k, cell in enumerate(row.cells) if cell), 0) for row in body)
    lines = [row.cells[margin:] for row in body]
    labelled = any(cells[0] for cells in lines) and not any(may_be_term(cells[0]) for cells in lines)
    labels = [cells.pop(0) if labelled else None for cells in lines]
    length = max(map(len, lines))
    if len(names) > 1 and len(names) >= length or not all(lines):
        return []
    if labelled:
        if length <= len(body) and not any(names_index(label or "") for label in labels):
            return []
        for row, label in zip(body, labels):
            if label and re.search(r"(?<![\w(])[0-9]+$", label) and not label.startswith("Unnamed"):
                raise LineError(row.line, f"{brief(label)!r} is neither a label nor a term")
    else:
        counting = [len(cells) == length and consecutive_share(cells) >= 0.8 for cells in lines]
        if length <= max(2, len(body)) or len(body) == 1 or not any(counting) or min(map(len, lines)) < length:
            return []
        if body[0].continued and not body[-1].continued or consecutive_share(list(chain(*lines))) == 1:
            return []
        if wanted is None and _moves_on(body):
            if body[0].continued or len(body) > 2:
                return []
            raise InputError(
                "this may be one list, or a row of indices and a row of terms; "
                "end each line of a list with a comma, or choose a row with --column"
            )
    COLUMNS.check(len(body))
    return [
        Column(k, label, [Cell(row.line, text) for text in cells + [""] * (length - len(cells))])
        for k, (row, label, cells) in enumerate(zip(body, labels, lines), 1)
    ]


def _has_index(body: list[Row], anywhere: bool) -> bool:
    """Tell whether the first column counts, or with ``anywhere`` any column, even if it has a gap."""
    widths = [len(row.cells) for row in body]
    if max(widths[:-1]) == 1 or (len(body) == 2 and widths != [2, 2]):
        return False
    if not anywhere and widths[0] > len(body):
        return False
    for k in range(min(widths[:-1]) if anywhere else 1):
        share = consecutive_share([row.cells[k] for row in body if k < len(row.cells)])
        if share == 1 and (k in (0, widths[0] - 1) or len(body) > 3) or anywhere and share > 0.7:
            return True
    return False


def _is_list(body: list[Row], names: list[str]) -> bool:
    """Tell whether the terms are to be read line after line. Refuse if they may be columns just as well."""
    widths = [len(row.cells) for row in body]
    continued = len(body) > 1 and all(row.continued for row in body[:-1])
    if any(map(names_index, names)) or (len(names) > 1 and any(map(names_terms, names))):
        return False
    if len(body) == 1:
        return widths != [2] or body[0].separator in ",;" or body[0].continued
    if max(widths) == 1:
        return True
    open_ended = continued and body[-1].text[-1] in ",;"  # as when a spreadsheet saves an empty last column
    if _has_index(body, anywhere=open_ended or not continued):
        return False
    narrow = len(set(widths)) == 1 and widths[0] < 5 and len(body) > 2
    if continued and not (open_ended and narrow and ", " not in body[0].text):
        return True
    if len(names) > 1 or not all(is_number(cell) for cell in body[0].cells + body[1].cells):
        return False
    if 1 in widths[:-1] and widths[0] != 2:
        row = next(row for row in body if len(row.cells) > 1)
        raise LineError(
            row.line,
            f"{brief(row.text)!r}, where other lines have one term; leave out remarks and thousands separators",
        )
    if widths[0] == 2 and not continued:
        return False
    regular = len(set(widths)) == 1 or len(set(widths[:-1])) == 1 and widths[0] < min(5, len(body))
    if (narrow and widths[0] == 3 and not continued) or (regular and not _moves_on(body)):
        raise InputError(
            f"this may be one list, or a table of {widths[0]} columns; choose a column with --column, "
            "or put brackets around a list"
        )
    warn("the lines are read as one list, not as columns; see --column")
    return True


def _read_list(body: list[Row]) -> list[Rational]:
    cells = [Cell(row.line, text) for row in body for text in row.cells]
    for line, text in cells:
        if is_number(text) and (" " in text or "," in text) and len(cells) > len(body):
            raise LineError(line, f"{brief(text)!r} may be several terms; leave out thousands separators")
    return read_numbers(cells, body[0].separator if len(cells) > len(body) or body[0].separator != " " else ",")


def _columns(body: list[Row], names: list[str], wanted: str | None) -> list[Column]:
    width = max(len(names), *(len(row.cells) for row in body))
    COLUMNS.check(width)
    usual = max(len(names), len(body[0].cells))
    for row in body:
        if len(row.cells) > usual and row.separator in ", " and re.fullmatch("[0-9]{3}", row.cells[usual]):
            raise LineError(row.line, "more numbers than on the first line; leave out thousands separators")
    return [
        Column(
            k + 1,
            names[k] if k < len(names) else None,
            [Cell(row.line, row.cells[k] if k < len(row.cells) else "") for row in body],
        )
        for k in range(width)
    ]


def _check_rows(body: list[Row], names: list[str], terms: Column, indexed: bool) -> None:
    """Refuse rows in which the term may have moved to another column, or be part of something else."""
    for row in body:
        if len(row.cells) < terms.number and indexed and row.separator == " ":
            raise LineError(row.line, "expected an index and a term, as on the other lines")
        if row.separator == " " and len(names) <= terms.number < len(row.cells):
            after = row.cells[terms.number]
            remark = indexed and after.lstrip("(")[:2].isalpha() and not may_be_term(after)
            if not remark and not is_number(after):
                raise LineError(row.line, f"{brief(after)!r} follows the term; start comments with #")
