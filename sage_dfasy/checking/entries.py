"""The line of an OEIS entry that is taken to define its sequence."""

from __future__ import annotations

import re
from collections.abc import Iterator
from dataclasses import replace
from itertools import product
from typing import NamedTuple

from ..deadlines import time_limit
from ..errors import DFAsyError, UnsupportedError
from ..limits import brief
from ..operators.sequences import shifted
from ..reading.guesses import read_guess
from ..reading.recurrences import CONFIRMATIONS
from ..reading.sources import Reading
from ..syntax.asymptotics import MARKERS
from ..syntax.headings import has_heading
from ..tables.entries import Entry, FormulaLine, is_conjectured
from .definitions import LATEST_START, SHIFTS, fit

_SECONDS, _BRIEFLY = 10, 2  # for each candidate; the second once a line fits, or for a shifted one


class Choice(NamedTuple):
    """The sequence of an entry, and the ``line`` that it was read from, which ``reading.origin`` names."""

    reading: Reading
    line: FormulaLine | None
    assumptions: tuple[str, ...] = ()


def _candidates(entry: Entry) -> Iterator[tuple[str, FormulaLine]]:
    """Yield the name, then generating functions, since recurrences are often guessed from those, then the rest."""
    if "=" in entry.name or has_heading(entry.name) or re.search(r"[\^!]|\(n", entry.name):
        yield "its name", FormulaLine(entry.name, entry.name, is_conjectured(entry.name))
    lines = [line for line in entry.formulas if not MARKERS.search(line.statement) or has_heading(line.statement)]
    for line in sorted(lines, key=lambda line: not has_heading(line.statement)):
        if has_heading(line.statement) or re.search(r"\ba ?[(\[_].*=|=.*\ba\(", line.statement):
            yield "its line", line
    if entry.signature:
        yield "the signature in its links,", FormulaLine(entry.signature, entry.signature, False)


def _fitting(entry: Entry, line: FormulaLine, seconds: int) -> Reading | None:
    try:
        with time_limit(seconds):
            reading, excused, _ = fit(line.statement, entry.terms, entry.offset)
    except DFAsyError:
        return None
    is_late = (
        excused is not None
        and excused - entry.offset > min(LATEST_START, len(entry.terms) // 2) + reading.exact.recurrence.order
    )
    return None if is_late or len(entry.terms) < CONFIRMATIONS or reading.exact.offset != entry.offset else reading


def choose_definition(entry: Entry) -> Choice:
    """
    Return the first line that fits all the terms. Last resorts are one with no proved recurrence, a
    conjectured one, one for another offset, and a guess from the terms.

    EXAMPLES::

        sage: from sage_dfasy.checking.entries import choose_definition
        sage: from sage_dfasy.tables.entries import read_entry
        sage: choose_definition(read_entry("%S A000079 1,2,4,8\n%N A000079 a(n) = 2^n.")).reading.origin
        'A000079, by its name "a(n) = 2^n."'
    """
    candidates, guessed = list(_candidates(entry)), None
    for is_doubted in (False, True):
        for source, line in candidates:
            reading = (
                _fitting(entry, line, _BRIEFLY if guessed else _SECONDS) if line.is_conjectured == is_doubted else None
            )
            if reading is not None:
                origin = f'{entry.id}, by {source} "{line.text}"'
                assumed = (f'the conjecture "{brief(line.text, 200)}" of {entry.id} is true',) * is_doubted
                choice = Choice(replace(reading, name="a", index="n", warning=None, origin=origin), line, assumed)
                if not reading.guessed:
                    return choice
                guessed = guessed or choice
        if guessed is not None:
            return guessed
    for shift, (source, line) in product(SHIFTS[:4], candidates):
        reading = _fitting(entry._replace(offset=entry.offset - shift), line, _BRIEFLY)
        if reading is not None and not reading.guessed:
            origin = (
                f'{entry.id}, by {source} "{line.text}", which fits the terms for the offset {entry.offset - shift}'
            )
            moved = Reading(shifted(reading.exact, -shift, entry.offset), origin=origin)
            return Choice(
                moved, None, (f'"{brief(line.text, 200)}" is true of {entry.id} for the offset {entry.offset - shift}',)
            )
    try:
        reading = read_guess(entry.terms, entry.offset)
    except DFAsyError as refusal:
        raise UnsupportedError(
            f"no line of {entry.id} is a definition that is understood and fits its terms, and {refusal}"
        ) from None
    return Choice(replace(reading, origin=f"{entry.id}, by a guess from its {len(entry.terms)} terms"), None)
