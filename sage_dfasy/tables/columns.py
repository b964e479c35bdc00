"""Which column of a table holds the index, and which the terms."""

from __future__ import annotations

import re
from typing import NamedTuple

from ..errors import InputError, warn
from ..limits import brief
from .cells import Cell, LineError, is_number, may_be_term, small_integer

_INDEX = re.compile(r"[nki]|index|idx")
_ROW_LABEL = re.compile(r"|unnamed:0(\.[0-9])?|level_0|index|idx|id|row|no\.?")
_TERMS = re.compile(r"a(_?[nki]|_?[(\[{][nki][)\]}])?|terms?|values?")
_SEQUENCE = re.compile(r"[a-z](_?[nki]|_?[(\[{][nki][)\]}])?")
_SHIFTED = re.compile(r"[a-z]_?[(\[{]([0-9]+\*?[nki]([-+][0-9]+)?|[nki][-+][0-9]+)[)\]}]")


def _key(name: str) -> str:
    return "".join(name.lower().split())


def names_index(name: str) -> bool:
    return _INDEX.fullmatch(_key(name)) is not None


def names_terms(name: str) -> bool:
    return _TERMS.fullmatch(_key(name)) is not None


def consecutive_share(texts: list[str]) -> float:
    """Return the share of the steps in ``texts`` that go from an integer to the next."""
    values = [small_integer(text) for text in texts]
    steps = [before is not None and after == before + 1 for before, after in zip(values, values[1:])]
    return sum(steps) / len(steps) if steps else float(values[0] is not None)


class Column(NamedTuple):
    """A column, or a row of a table that is laid out in rows."""

    number: int
    name: str | None  # None without a header
    cells: list[Cell]

    def __str__(self) -> str:
        first = ", ".join(brief(cell.text, 12) for cell in self.cells[:4])
        return (
            f"{self.number} ({brief(self.name, 30)!r}: {first}, ...)" if self.name else f"{self.number} ({first}, ...)"
        )

    def is_numeric(self) -> bool:
        filled = [cell.text for cell in self.cells if cell.text]
        return bool(filled) and 2 * sum(map(may_be_term, filled)) >= len(filled) and any(map(is_number, filled))

    def consecutive_share(self) -> float:
        return consecutive_share([cell.text for cell in self.cells])

    def is_named(self, pattern: re.Pattern[str]) -> bool:
        return self.name is not None and pattern.fullmatch(_key(self.name)) is not None


def _listed(columns: list[Column]) -> str:
    return "; ".join(map(str, columns[:6])) + ("; and more" if len(columns) > 6 else "")


def _requested(columns: list[Column], wanted: str) -> Column:
    named = [c for c in columns if c.name == wanted.strip()]
    named = named or [c for c in columns if c.name and _key(c.name) == _key(wanted)]
    if re.fullmatch("[1-9][0-9]{0,8}", wanted) and int(wanted) <= len(columns):
        if named and named[0].number != int(wanted):
            warn(f"--column {wanted} counts from 1; the column of that name is {named[0]}")
        return columns[int(wanted) - 1]
    if len(named) != 1:
        problem = "several columns are named" if named else "there is no column"
        raise InputError(f"{problem} {brief(wanted)!r}; --column takes one of {_listed(named or columns)}")
    return named[0]


def _indices(columns: list[Column]) -> list[Column]:
    """Return the columns that may be the index: by their names, or else by their numbers."""
    named = [c for c in columns if c.is_named(_INDEX) and c.is_numeric()]
    if named:  # n comes before "index", and a count before a parameter k
        ranks = [(_key(c.name or "") == "n", c.consecutive_share() == 1, not c.is_named(_ROW_LABEL)) for c in named]
        return [c for c, rank in zip(named, ranks) if rank == max(ranks)]
    shares = [(c, c.consecutive_share()) for c in columns if not c.is_named(_TERMS)]
    whole = [c for c, share in shares if share == 1]
    return [c for c in whole if not c.is_named(_ROW_LABEL)] or whole or [c for c, share in shares if share > 0.5]


def _is_row_label(column: Column) -> bool:
    return column.is_named(_ROW_LABEL) and column.consecutive_share() == 1


def _terms(columns: list[Column], kind: str) -> Column:
    """Return the one column that can be meant."""
    filled = [c for c in columns if any(cell.text for cell in c.cells)]
    if len(filled) == 1 and not filled[0].is_named(_INDEX):
        return filled[0]
    numeric = [c for c in columns if c.is_numeric() or c.is_named(_TERMS)]
    indices = _indices(numeric)
    unnamed_pair = len(numeric) == 2 and all(c.name is None for c in numeric)
    if unnamed_pair and (not indices or len(numeric[0].cells) < 3):  # two lines cannot show that columns are swapped
        first_index(numeric[0], "; if these are two sequences, choose one with --column")
    others = [c for c in numeric if c not in indices[:1]]
    others = [c for c in others if not _is_row_label(c)]
    if not others and len(numeric) > 1 and not indices[0].is_named(_INDEX):
        others = [c for c in numeric if not _is_row_label(c)]  # the terms are consecutive themselves
    named = [c for c in others if c.is_named(_TERMS) or c.is_named(_SEQUENCE)]
    if len(named) == 1 and named[0].is_named(_TERMS):
        others = named
    if not others:
        raise InputError(f"no {kind} of terms was found among {_listed(filled)}; choose one with --column")
    if len(others) > 1:
        raise InputError(
            f"several {kind}s could hold the terms: {_listed(others)}; choose one with --column, by number or by name"
        )
    if others[0].is_named(_SHIFTED):
        raise InputError(f"{kind} {others[0]} is not headed a(n); to read it as a(n), give --column {others[0].number}")
    return others[0]


def first_index(column: Column, advice: str = "") -> int:
    """Return the first index, if the others follow it without a gap."""
    first = small_integer(column.cells[0].text)
    if first is None:
        raise LineError(column.cells[0].line, f"the index {brief(column.cells[0].text)!r} is not an integer{advice}")
    for expected, (line, text) in enumerate(column.cells, first):
        if small_integer(text) != expected and text != f"{expected:,}".replace(",", "."):
            raise LineError(line, f"the index is {brief(text) or 'missing'}, where {expected} should come{advice}")
    return first


def choose(columns: list[Column], wanted: str | None, offset: int | None, kind: str) -> tuple[Column, int | None]:
    """Return the column of terms, and the first index if the table states it. ``kind`` is "column" or "row"."""
    terms = _terms(columns, kind) if wanted is None else _requested(columns, wanted)
    others = [c for c in columns if c is not terms]
    indices = _indices(others)
    unused = [c for c in others if c not in indices and not _is_row_label(c)]
    if wanted is None and (unused := [c for c in unused if any(may_be_term(cell.text) for cell in c.cells)]):
        warn(f"the terms are read from {kind} {terms}, not {_listed(unused)}; see --column")
    if not indices:
        return terms, None
    starts = [first_index(c) for c in indices]
    if offset in starts:
        return terms, offset
    if len(set(starts)) > 1:
        raise InputError(f"several {kind}s could be the index: {_listed(indices)}; give its first value with --offset")
    if _is_row_label(indices[0]) and not indices[0].is_named(_INDEX):  # pandas and R number their rows unasked
        if offset is not None:
            return terms, None
        if starts[0] != 0:
            warn(f"the first term is taken as a({starts[0]}), by its label; see --offset")
    return terms, starts[0]
