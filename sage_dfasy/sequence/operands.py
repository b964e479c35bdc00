"""What may stand beside a sequence in a sum, a product or a comparison."""

from __future__ import annotations

import numbers
import re
from contextlib import suppress
from typing import Any

from sage.rings.fraction_field import FractionField_generic

from ..arithmetic.embeddings import generator_among
from ..errors import DFAsyError, InputError
from ..limits import brief
from ..operators.arithmetic import constant
from ..reading import sources
from ..reading.numbers import read_number
from ..reading.objects import is_symbolic, parent_of
from ..reading.recurrences import MissingTerms
from .printing import assumptions_of
from .terms import Self, Terms

_EQUATION = re.compile(r"\s*[A-Za-z]\w*(?:\(\w+\)|\[\w+\]|_\{?\w+\}?)\s*:?=")
_INEXACT = re.compile(r"[0-9][.?]")


def is_operand(value: Any) -> bool:
    return isinstance(value, (Terms, str, numbers.Number)) or parent_of(value) is not None


def operand(beside: Self, value: Any, offset: int | None = None) -> Self:
    """Return a sequence, a number or a formula as a sequence. The last two start at ``offset``, or with ``beside``."""
    if isinstance(value, Terms):
        return value  # type: ignore[return-value]
    if not is_operand(value):
        raise InputError(f"expected a sequence, a number or a formula, not an object of type {type(value).__name__}")
    offset = beside.offset if offset is None else offset
    if not (isinstance(value, str) or is_symbolic(value) or _is_rational_function(value)):
        return _number(beside, value, offset)
    with suppress(DFAsyError):
        return _number(beside, value, offset)
    reading = _formula(value, beside._reading.index, offset)
    return beside._from_reading(reading, assumptions_of(reading))


def _number(beside: Self, value: Any, offset: int) -> Self:
    exact = constant(read_number(value, "the operand"), offset)
    return beside._from_reading(sources.Reading(exact, generator=generator_among(exact.field, [value])))


def _is_rational_function(value: Any) -> bool:
    return hasattr(value, "variable_name") or isinstance(parent_of(value), FractionField_generic)


def _formula(value: Any, index: str, offset: int) -> sources.Reading:
    """Read a formula from the first index, ``offset`` or later, past which it is always defined."""
    from ..syntax.headings import has_heading

    text = str(value)
    if not isinstance(value, str) and _INEXACT.search(text):
        raise InputError(f"{brief(text)} has a number that is not exact; write the formula as text")
    if has_heading(text) or _EQUATION.match(text):
        return sources.read_recurrence(text, (), 0)
    variable = "n" if re.search(r"(?<![A-Za-z])n(?![A-Za-z])", text) else index
    text = f"a({variable}) = {text}"
    try:
        return sources.read_definition(text, (), offset)
    except MissingTerms as undefined:
        return sources.read_definition(text, (), undefined.last + 1)
