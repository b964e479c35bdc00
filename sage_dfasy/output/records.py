"""Writing expansions as JSON records (docs/json.md)."""

from __future__ import annotations

from typing import TYPE_CHECKING, Any

from ..arithmetic.algebraic import Algebraic
from ..arithmetic.balls import Ball, RealBall
from ..errors import UnsupportedError
from . import decimals
from .exact import isolating_disk

if TYPE_CHECKING:
    from ..expansion.growth import Growth
    from ..expansion.result import Expansion

Record = dict[str, Any]

FORMAT = 1
_SPARE_BITS = 32  # a reader that raises a rounded base to the power n loses log2(n) bits


def _digits(prec: int) -> int:
    return decimals.digits_for(prec + _SPARE_BITS) + 1


def coefficient_record(ball: Ball, prec: int) -> Record:
    return decimals.disk(ball, _digits(prec))._asdict()


def constant_record(constant: RealBall) -> str:
    return decimals.upper_decimal(constant, 8)


def write(expansion: Expansion) -> Record:
    """Return the record of an expansion, made of plain Python types."""
    disks: dict[int, decimals.Disk] = {}  # terms share their bases

    def number(value: Algebraic) -> Record:
        if id(value) not in disks:
            disks[id(value)] = isolating_disk(value, _digits(expansion._prec))
        return {**disks[id(value)]._asdict(), "minpoly": [int(c) for c in value.minpoly.list()]}

    def growth(given: Growth) -> Record:
        if given.stirling and given.factorial:
            raise UnsupportedError(
                f"format {FORMAT} has no growth (n/e)^n: save the expansion with n!, and call stirling() after reading it"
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
            {"coefficient": coefficient_record(term.coefficient, expansion._prec), **growth(term._growth)}
            for term in expansion.terms
        ],
        "error": None if error is None else {"constant": constant_record(error.constant), **growth(error._growth)},
        "assumptions": [str(assumption) for assumption in expansion.assumptions],
        "real": bool(expansion._real),
        "prec": int(expansion._prec),
    }
