"""Writing expansions as JSON records (docs/formats.md)."""

from __future__ import annotations

from copy import deepcopy
from typing import TYPE_CHECKING, Any

from ..arithmetic import decimals
from ..arithmetic.algebraic import Algebraic
from ..arithmetic.decimals import isolating_disk
from ..errors import UnsupportedError
from ..series.expansions import BallTerm, BoundedExpansion

if TYPE_CHECKING:
    from ..series.growth import Growth

Record = dict[str, Any]

FORMAT = 1
_SPARE_BITS = 32  # a reader that raises a rounded base to the power n loses log2(n) bits


def _digits(prec: int) -> int:
    return decimals.digits_for(prec + _SPARE_BITS) + 1


def algebraic_record(value: Algebraic, digits: int) -> Record:
    return {**isolating_disk(value, digits)._asdict(), "minpoly": [int(c) for c in value.minpoly.list()]}


def _coefficient(term: BallTerm, real: bool) -> Record:
    record: Record = term.disk._asdict()
    if term.exact is not None:
        record["minpoly"] = [int(c) for c in term.exact.minpoly.list()]
    if real and term.growth.is_real():
        return record
    # A disk alone would forget that one part is exactly zero.
    if record["rad"] != "0" and term.coefficient.imag().is_zero():
        return {**record, "axis": "real"}
    if record["rad"] != "0" and term.coefficient.real().is_zero():
        return {**record, "axis": "imaginary"}
    return record


def write(expansion: BoundedExpansion) -> Record:
    """Return the record of an expansion, made of plain Python types."""
    known: dict[int, Record] = {}  # terms share their bases

    def number(value: Algebraic) -> Record:
        if id(value) not in known:
            known[id(value)] = algebraic_record(value, _digits(expansion.prec))
        return deepcopy(known[id(value)])

    def growth(given: Growth) -> Record:
        if given.stirling and given.factorial:
            raise UnsupportedError(
                f"JSON format {FORMAT} cannot express Stirling's form: "
                "save the expansion with n!, and call stirling() after reading it back"
            )
        return {
            "base": number(given.base),
            "power": number(given.power),
            "log": int(given.log),
            "factorial": str(given.factorial),
            "stretch": [{"coefficient": number(c), "exponent": str(e)} for c, e in given.stretch],
        }

    error = expansion.error
    return {
        "format": FORMAT,
        "valid_from": int(expansion.valid_from),
        "terms": [
            {"coefficient": _coefficient(term, expansion.real), **growth(term.growth)} for term in expansion.terms
        ],
        "error": None if error is None else {"constant": error.decimal, **growth(error.growth)},
        "assumptions": [str(assumption) for assumption in expansion.assumptions],
        "real": bool(expansion.real),
        "prec": int(expansion.prec),
    }
