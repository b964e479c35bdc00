"""Numbers as spreadsheets and other programs write them in the cells of a table."""

from __future__ import annotations

import re
from typing import NamedTuple

from ..arithmetic.balls import Rational
from ..errors import InputError, warn
from ..limits import brief
from ..syntax.literals import read_literal

_NUMBER = re.compile(r"[-+]?(?:[0-9]+/[0-9]+|(?:[0-9]+(?:[.,][0-9]+|[ '][0-9]{3})*\.?|\.[0-9]+)(?:[eE][-+]?[0-9]+)?)")
_MISSING = re.compile(r"[-+]?(nan|inf|infinity|∞)|<?n/?a>?|null|none|undefined|missing|[-–—?]|#.*", re.I)
_EXPONENT = re.compile(r"[-+]?([0-9.]+)[eE]\+?[0-9]+")
_FLOAT_EXACT = 2**53  # integers up to here survive a binary float


class Cell(NamedTuple):
    line: int
    text: str


class LineError(InputError):
    """A refusal whose message starts with the line, so that the name of the file can go in front."""

    def __init__(self, line: int, cause: object) -> None:
        super().__init__(f"line {line}: {cause}")


def is_number(text: str) -> bool:
    return _NUMBER.fullmatch(text) is not None


def may_be_term(text: str) -> bool:
    """Tell whether ``text`` is a number, a mistyped one, a formula for one, or the mark of a missing one."""
    if is_number(text) or _MISSING.fullmatch(text) or text.lower() in ("pi", "π"):
        return True
    if re.fullmatch(r"[0-9]{1,4}([-./])[0-9]{1,2}\1[0-9]{2,4}([ T][0-9:.]+Z?)?|[0-9]+(:[0-9]{2})+", text):
        return False  # a date or a time
    return bool(re.search(r"(?<!\w)[0-9]", text)) and not re.search(r"[^\W\d_]{2}|n", re.sub("sqrt|pi", "", text))


def small_integer(text: str) -> int | None:
    """Return the integer that ``text`` stands for, if it could be an index."""
    if len(text) < 19 and text.isascii() and text.isdigit():
        return int(text)
    if re.fullmatch(r"[-+]?[0-9]{1,3}([, '][0-9]{3}){1,2}", text):
        text = re.sub("[, ']", "", text)
    if not re.fullmatch(r"[-+]?[0-9]{1,18}(\.[0-9]{0,30})?([eE][-+]?[0-9]{1,2})?", text):
        return None
    value = read_literal(text)
    return int(value) if value is not None and value.denominator() == 1 else None


def _is_grouped(text: str, mark: str) -> bool:
    decimal = {",": r"\.", ".": ","}.get(mark, "[.,]")
    return bool(re.fullmatch(rf"[-+]?[1-9][0-9]{{0,2}}([{mark}][0-9]{{3}})+({decimal}[0-9]+)?", text))


def _without_grouping(cells: list[Cell], separator: str) -> list[Cell]:
    """Remove thousands separators and decimal commas, where the column as a whole shows which is which."""
    cells = [Cell(k, re.sub("[ ']", "", text) if _is_grouped(text, " '") else text) for k, text in cells]
    numbers = [cell for cell in cells if is_number(cell.text)]
    marked = {mark: [cell for cell in numbers if mark in cell.text] for mark in ",."}
    grouped = {mark: bool(found) and all(_is_grouped(c.text, mark) for c in found) for mark, found in marked.items()}
    for mark, other in (",.", ".,"):
        evident = any(text.count(mark) > 1 or other in text for _, text in marked[mark])
        decimal = all(t.count(other) == 1 and (mark in t or not _is_grouped(t, other)) for _, t in marked[other])
        if grouped[mark] and evident and decimal:
            return [Cell(k, text.replace(mark, "").replace(",", ".")) for k, text in cells]
    single_commas = {text.count(",") for _, text in marked[","]} == {1}
    if single_commas and not grouped[","] and not marked["."] and separator != " ":
        return [Cell(k, text.replace(",", ".")) for k, text in cells]
    if marked[","]:
        line, text = marked[","][0]
        raise LineError(line, f"write {brief(text)} without thousands separators, or with a decimal point")
    if grouped["."] and not any(re.fullmatch(r"[-+]?[0-9]{4,}", cell.text) for cell in numbers):
        line, text = marked["."][0]
        if separator == ";":  # as where the point separates thousands
            raise LineError(line, f"write {text} without a thousands separator, or as {text}0 if it is a decimal")
        warn(f"line {line}: the point in {text} is read as a decimal point")
    return cells


def read_numbers(cells: list[Cell], separator: str) -> list[Rational]:
    """Read the terms of one column or list. ``separator`` is what stood between the cells."""
    cells = _without_grouping(cells, separator)
    mantissas = [match[1] for cell in cells if (match := _EXPONENT.fullmatch(cell.text))]
    digits = max((len(mantissa.replace(".", "").lstrip("0")) for mantissa in mantissas), default=0)
    values = []
    for line, text in cells:
        try:
            values.append(_read(text, exact_below=min(10 ** min(digits, 16), _FLOAT_EXACT)))
        except InputError as refusal:
            raise LineError(line, refusal) from None
    for (line, text), value in zip(cells, values):
        if re.search(r"\.0+$", text) and abs(value) > _FLOAT_EXACT and value.numerator().odd_part().nbits() <= 53:
            warn(f"line {line}: {brief(text)} may have been rounded, as a float")
            break
    return values


def _read(text: str, exact_below: int) -> Rational:
    if not text:
        raise InputError("a term is missing")
    if text.startswith("#"):
        raise InputError(f"{brief(text)} is an error of a spreadsheet, where a term should be")
    value = read_literal(text)
    if value is None:
        raise InputError(f"{brief(text)!r} is not an integer, a fraction or a decimal; start comments with #")
    if _EXPONENT.fullmatch(text) and value and abs(value) >= exact_below:
        raise InputError(f"{brief(text)} looks rounded, as by a spreadsheet; give all its digits")
    return value
