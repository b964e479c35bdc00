"""The arguments of the methods of results."""

from __future__ import annotations

from typing import Any

from sage.rings.integer_ring import ZZ

from ..analysis.provenance import Provenance
from ..errors import InputError
from ..reading.numbers import read_integer

_INDEX_DIGITS = 2000


def index(value: Any) -> Any:
    """Return an index at which growths can be evaluated, as a Sage integer."""
    n = ZZ(read_integer(value, "the index"))
    if abs(n) > ZZ(10) ** _INDEX_DIGITS:
        raise InputError(f"the index is past the limit of 10^{_INDEX_DIGITS}")
    return n


def missing_sequence() -> InputError:
    return InputError("this result does not hold its sequence, as older records do not: pass it, as in verify(f)")


def provenance_of(sequence: Any, others: Any = None) -> Provenance:
    """Return the provenance of a sequence that the user passes, with the other sequences of a claim."""
    if not hasattr(sequence, "_provenance") or not hasattr(sequence, "asymptotics"):
        raise InputError(f"verify takes a PRecursiveSequence, not an object of type {type(sequence).__name__}")
    return sequence._provenance(others)
