"""The titles, header and footers around the numbers of a table."""

from __future__ import annotations

import re
from collections import Counter

from ..errors import InputError, warn
from ..limits import Limit, brief
from .cells import Cell, is_number, may_be_term, read_numbers
from .columns import consecutive_share, names_index, names_terms
from .rows import Row

REMARKS = Limit("the number of lines above or below a table", 100)

_LINKING_WORDS = {"and", "by", "for", "from", "in", "of", "on", "the", "to", "with"}
_SUMMARY = re.compile(
    r"""[|"'* ]*(grand total|total|sum|mean|average)\b[^0-9]*[0-9][^,;|]*\W*$|[(\[][0-9]+ rows""", re.I
)


def split_header(rows: list[Row]) -> tuple[list[str], list[Row]]:
    """Return the names of the columns, and the rows of data. Any other line that holds a number gets a warning."""
    above, body, below = _find_body(rows)
    REMARKS.check(max(len(above), len(below)))
    if not any(map(_is_known_header, above)) and _is_numbered_header(body):
        labels, body = body[0], body[1:]
        if labels.cells[0] and (len(labels.cells) == len(body[0].cells) or body[0].cells[0] != "0"):
            above.append(labels)  # it could be a row of data
        names = [""] * (len(body[0].cells) - len(labels.cells)) + labels.cells
    else:
        header, names = _find_header(above, body)
        above = [row for row in above if not (row is header and _is_known_header(row))]
    for row in filter(_has_number, above + below):
        _leave_out(row)
    return names, body


def _leave_out(row: Row) -> None:
    warn(f"line {row.line} is left out: {brief(row.text, 100)!r}")


def _has_number(row: Row) -> bool:
    return re.search(r"(?<!\w)[0-9]", row.text) is not None


def _numeric_columns(row: Row) -> frozenset[int]:
    return frozenset(k for k, cell in enumerate(row.cells) if is_number(cell))


def _is_prose(row: Row) -> bool:
    """Tell whether words outweigh numbers, as in "Table 1", "Total,42" or "[30 rows x 2 columns]"."""
    words = len(re.findall(r"[^\W\d_]{2,}", row.text))
    numbers = sum(may_be_term(cell) for cell in row.cells)
    return words > numbers or (words == numbers > 0 and not may_be_term(row.cells[0]))


def _is_sentence(row: Row) -> bool:
    """Tell a title such as "Terms up to n" from a header whose names are separated by spaces."""
    return row.separator == " " and not names_index(row.cells[0]) and not _LINKING_WORDS.isdisjoint(row.cells)


def _is_known_header(row: Row) -> bool:
    known = [names_index(cell) or names_terms(cell) for cell in row.cells]
    if row.separator == " " and not all(known):  # a title may hold the word "terms"
        known = [names_index(cell) for cell in row.cells]
    return any(known) and not any(map(is_number, row.cells)) and not _is_sentence(row)


def _find_body(rows: list[Row]) -> tuple[list[Row], list[Row], list[Row]]:
    """Split off titles and headers, and footers. A line in doubt stays in the body, where it is refused."""
    wordy = [not any(map(may_be_term, row.cells)) and row.cells != [""] for row in rows[1 : REMARKS.most]]
    rows = [row for k, row in enumerate(rows) if not (row.cells == [""] and wordy[k : k + 1] == [True])]
    counts = Counter(columns for row in reversed(rows) if (columns := _numeric_columns(row)))
    if not counts:
        found = next((row for row in rows if any(map(may_be_term, row.cells))), None)
        if found is not None:
            read_numbers([Cell(found.line, next(filter(may_be_term, found.cells)))], found.separator)
        raise InputError("it holds no terms")
    usual = max(counts, key=lambda columns: (counts[columns], len(columns)))

    def is_data(row: Row) -> bool:
        if _SUMMARY.match(row.text) and row.line > rows[0].line:
            return False
        if row.cells == [""] or usual <= _numeric_columns(row):
            return True
        if _is_prose(row):  # its remarks may outweigh a term that is mistyped or missing
            cell = row.cells[min(usual)] if min(usual) < len(row.cells) else ""
            return row.separator != " " and may_be_term(cell) and not is_number(cell)
        return any(map(may_be_term, row.cells)) and not _is_known_header(row)

    if not any(map(is_data, rows)):
        raise InputError("it holds no terms")
    start = next(k for k, row in enumerate(rows) if is_data(row))
    end = next(k for k in range(len(rows), 0, -1) if is_data(rows[k - 1]))
    for k, row in enumerate(rows[: end - 1]):
        if _is_known_header(row) and len(row.cells) >= len(usual) and (row.separator != " " or not _has_number(row)):
            # What comes before a header is a title, and a number after it is data.
            later = (j for j in range(k + 1, end) if not _is_known_header(rows[j]))
            start = next(j for j in later if is_data(rows[j]) or _has_number(rows[j]))
            break
        if k >= start and not _is_prose(row):
            break
    if len(usual) > 1 and end - start > 2 and not rows[end - 1].cells[0] and rows[start].cells[0]:
        end -= 1  # a sum under the terms
    if len(usual) == 1 and end < len(rows) and rows[end].line == rows[end - 1].line + 1:
        end += bool(re.fullmatch(r"\w+", rows[end].text))  # one word in the place of a term
    word = rows[start - 1] if start and re.fullmatch(r"\w+", rows[start - 1].text) else None
    if len(usual) == 1 and word is not None and not _is_known_header(word):
        _leave_out(word)
    return rows[:start], rows[start:end], rows[end:]


def _is_consecutive(rows: list[Row], column: int) -> bool:
    return consecutive_share([row.cells[column] if column < len(row.cells) else "" for row in rows]) == 1


def _is_numbered_header(body: list[Row]) -> bool:
    """Tell whether the first row is 0, 1, ..., which is how pandas heads columns that have no names."""
    labels, rest = body[0].cells, body[1:]
    numbers = labels if labels[0] else labels[1:]
    if len(rest) < 2 or numbers != [str(k) for k in range(len(numbers))] or not _is_consecutive(rest, 0):
        return False
    if len(numbers) == len(rest[0].cells) - 1:
        return all(map(is_number, rest[0].cells)) and (labels != numbers or len(labels) == 1 or rest[0].cells[0] == "0")
    return len(labels) == len(rest[0].cells) > 1 and rest[0].cells[0] == "0" and len(rest) >= len(labels)


def _find_header(above: list[Row], body: list[Row]) -> tuple[Row | None, list[str]]:
    """Return the row that names the columns, and a name for each of them."""
    width = len(body[0].cells)
    for row in [*filter(_is_known_header, reversed(above)), *above[-1:]]:
        names, known = row.cells, _is_known_header(row)
        if _is_sentence(row) or (
            row.separator == " " and not known and {"terms", "values"} & set(row.text.lower().split())
        ):
            continue
        if len(names) == width - 1 and len(body) > 1 and _is_consecutive(body, 0):  # row labels without a heading
            columns = [k + 1 for k, name in enumerate(names) if names_index(name)]
            fits = all(_is_consecutive(body, k) for k in columns) and is_number(body[0].cells[-1])
            if fits and (columns or len(names) > 1):
                return row, ["", *names]
        if len(names) == width or (known and len(names) > 1) or (len(names) > width and row.separator != " "):
            return row, names
    return None, []
