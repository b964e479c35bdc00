"""Expansions as records."""

from __future__ import annotations

import re
from typing import Any

from sage.rings.integer_ring import ZZ
from sage.rings.rational_field import QQ

from ...arithmetic import decimals
from ...arithmetic.algebraic import Algebraic
from ...arithmetic.balls import (
    Bounds,
    Rational,
    complex_balls,
)
from ...errors import InputError, UnsupportedError
from ...series.estimates import Remainder
from ...series.expansions import BallTerm, BoundedExpansion
from ...series.growth import Growth, by_size
from .checks import MAX_ASSUMPTIONS, Record, bounded, entries, fields, integer, wrong
from .numbers import Reader, algebraic_record, disk_parts, minpoly_record

FORMAT = 1
_SPARE_BITS = 32  # a reader that raises a rounded base to the power n loses log2(n) bits
MAX_TERMS = 20_000
MAX_ERRORS = 100
MAX_STRETCH = 100
MAX_LOG = 10_000
MAX_INDEX = 10**18
MAX_PREC = 4_000_000
_SORT_DEGREE = 6  # past this degree, breaking a tie between stored numbers may take long
_FRACTION = re.compile(r"(-?[0-9]{1,9})(?:/([1-9][0-9]{0,8}))?")


def _fraction(value: Any, path: str) -> Rational:
    match = _FRACTION.fullmatch(value) if isinstance(value, str) else None
    if match is None:
        raise wrong(path, 'a string such as "0" or "1/2", with at most 9 digits on each side', value)
    return QQ(int(match[1])) / int(match[2] or 1)


def _digits(prec: int) -> int:
    return decimals.digits_for(prec + _SPARE_BITS) + 1


def _coefficient(term: BallTerm, real: bool) -> Record:
    record: Record = term.disk._asdict()
    if term.exact is not None:
        record["minpoly"] = minpoly_record(term.exact)
    if real and term.growth.is_real():
        return record
    # A disk alone would forget that one part is exactly zero.
    if record["rad"] != "0" and term.coefficient.imag().is_zero():
        return {**record, "axis": "real"}
    if record["rad"] != "0" and term.coefficient.real().is_zero():
        return {**record, "axis": "imaginary"}
    return record


def write(expansion: BoundedExpansion) -> Record:
    """
    Return the record of an expansion, made of plain Python types.

    EXAMPLES::

        sage: from sage_dfasy import catalog
        sage: from sage_dfasy.output.records.expansions import write
        sage: write(catalog.catalan().asymptotics()._data)["terms"][0]["base"]
        {'im': '0', 'minpoly': [-4, 1], 'rad': '0', 're': '4'}
    """
    known: dict[Any, Record] = {}  # terms share their bases, and conjugate terms their powers

    def number(value: Algebraic) -> Record:
        key = id(value) if value._known is None else str(value._known)
        if key not in known:
            known[key] = algebraic_record(value, _digits(expansion.prec))
        return {**known[key], "minpoly": list(known[key]["minpoly"])}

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

    def bound(error: Remainder) -> Record:
        return {"constant": error.decimal, **growth(error.growth)}

    return {
        "format": FORMAT,
        "valid_from": int(expansion.valid_from),
        "terms": [
            {"coefficient": _coefficient(term, expansion.real), **growth(term.growth)} for term in expansion.terms
        ],
        "error": None if expansion.error is None else bound(expansion.error),
        "errors": [bound(error) for error in expansion.errors],
        "assumptions": [str(assumption) for assumption in expansion.assumptions],
        "real": bool(expansion.real),
        "prec": int(expansion.prec),
    }


class _ExpansionReader(Reader):
    def growth(self, record: Any, path: str, valid_from: int) -> Growth:
        base, power, log, factorial, stretch = fields(record, path, "base", "power", "log", "factorial", "stretch")
        growth = Growth(
            self.algebraic(base, f"{path}.base"),
            self.algebraic(power, f"{path}.power"),
            bounded(log, f"{path}.log", 0, MAX_LOG),
            _fraction(factorial, f"{path}.factorial"),
            self.stretch(stretch, f"{path}.stretch"),
        )
        if growth.base.is_zero():
            raise InputError(f"{path}.base must not be zero")
        if not _is_defined(growth, valid_from):
            raise InputError(f"{path} is not defined for all n >= {valid_from}")
        return growth

    def stretch(self, records: Any, path: str) -> tuple[tuple[Algebraic, Rational], ...]:
        pairs: list[tuple[Algebraic, Rational]] = []
        for k, record in enumerate(entries(records, path, MAX_STRETCH)):
            coefficient, exponent = fields(record, f"{path}[{k}]", "coefficient", "exponent")
            exponent = _fraction(exponent, f"{path}[{k}].exponent")
            if not 0 < exponent < 1 or any(exponent == known for _, known in pairs):
                raise InputError(f"the exponents in {path} must be distinct, and strictly between 0 and 1")
            pairs.append((self.algebraic(coefficient, f"{path}[{k}].coefficient"), exponent))
        return tuple(sorted((pair for pair in pairs if not pair[0].is_zero()), key=lambda pair: -pair[1]))

    def term(self, record: Any, path: str, valid_from: int, real: bool) -> BallTerm:
        growth, (coefficient,) = self.growth(record, path, valid_from), fields(record, path, "coefficient")
        path += ".coefficient"
        disk = self.disk(coefficient, path)
        exact = self.algebraic(coefficient, path) if "minpoly" in coefficient else None
        axis = "real" if real and growth.is_real() else coefficient.get("axis")
        if axis is not None and (not isinstance(axis, str) or axis not in ("real", "imaginary")):
            raise wrong(f"{path}.axis", '"real" or "imaginary"', axis)
        real_part, imaginary_part, radius = disk_parts(disk)
        if axis is not None and abs(imaginary_part if axis == "real" else real_part) > radius:
            raise InputError(f"{path} is said to be {axis}, but its disk holds no {axis} number")
        if axis == "real":
            return BallTerm(growth, real_part.add_error(radius), exact, tuple(disk))
        real_part = real_part.parent().zero() if axis else real_part.add_error(radius)
        ball = complex_balls(real_part.parent().precision())(real_part, imaginary_part.add_error(radius))
        return BallTerm(growth, ball, exact, tuple(disk))

    def error(self, record: Any, path: str, valid_from: int) -> Remainder:
        growth, (constant,) = self.growth(record, path, valid_from), fields(record, path, "constant")
        if not growth.is_real() or growth.base.ball(64).real() < 0:
            raise InputError(f"the growth of {'the error' if path == 'error' else path} must be real and positive")
        constant = self.decimal(constant, f"{path}.constant", signed=False)
        upper = decimals.read_decimal(constant, 128).upper()
        return Remainder(Bounds(Bounds(upper).upper()), growth, constant)


def _is_defined(growth: Growth, start: int) -> bool:
    if start > 0:
        return True
    power = growth.power.rational
    if start == 0:
        return not growth.log and bool(power == 0 or growth.power.ball(64).real() > 0)
    return not (growth.log or growth.factorial or growth.stretch) and power is not None and power in ZZ and power >= 0


def read(record: Any) -> BoundedExpansion:
    """
    Check the form of a record, and return its expansion. It keeps the stored digits, so round trips are exact.

    EXAMPLES::

        sage: from sage_dfasy import catalog
        sage: from sage_dfasy.output.records.expansions import read
        sage: read(catalog.catalan().asymptotics().to_dict()).terms[0].growth.power.rational
        -3/2
    """
    version = integer(fields(record, "the record", "format")[0], "format")
    if version > FORMAT:
        name = version if version < 10**9 else "number"
        raise UnsupportedError(
            f"the record has the newer format {name}, and this release reads formats up to {FORMAT}: upgrade sage-dfasy"
        )
    bounded(version, "format", 1, FORMAT)
    start, terms, error, assumptions = fields(record, "the record", "valid_from", "terms", "error", "assumptions")
    start = bounded(start, "valid_from", -MAX_INDEX, MAX_INDEX)
    prec, real = bounded(record.get("prec", 53), "prec", 1, MAX_PREC), record.get("real", False)
    if not isinstance(real, bool):
        raise wrong("real", "true or false", real)
    reader = _ExpansionReader()
    terms = [reader.term(term, f"terms[{k}]", start, real) for k, term in enumerate(entries(terms, "terms", MAX_TERMS))]
    error = None if error is None else reader.error(error, "error", start)
    finer = [] if record.get("errors") is None else entries(record["errors"], "errors", MAX_ERRORS)
    errors = [reader.error(one, f"errors[{k}]", start) for k, one in enumerate(finer)]
    assumptions = [reader.text(text, "an assumption") for text in entries(assumptions, "assumptions", MAX_ASSUMPTIONS)]
    return BoundedExpansion(_sorted(terms), error, start, tuple(assumptions), prec, real, errors=_sorted(errors))


def _sorted(parts: list[Any]) -> tuple[Any, ...]:
    numbers = (x for t in parts for x in (t.growth.base, t.growth.power, *(c for c, _ in t.growth.stretch)))
    if all(number.minpoly.degree() <= _SORT_DEGREE for number in numbers):
        return tuple(sorted(parts, key=lambda part: by_size(part.growth), reverse=True))
    return tuple(parts)
