"""
Reading the JSON records of expansions (docs/formats.md).

A record may come from anywhere, so each field is checked, and sizes are limited before any arithmetic.
"""

from __future__ import annotations

import re
from collections.abc import Callable, Mapping, Sequence
from functools import cache
from typing import Any, NamedTuple

from sage.rings.integer import Integer
from sage.rings.integer_ring import ZZ
from sage.rings.rational_field import QQ

from ..arithmetic import decimals, resultants, roots
from ..arithmetic.algebraic import Algebraic
from ..arithmetic.balls import (
    Ball,
    Bounds,
    Polynomial,
    Rational,
    RealBall,
    ball_polynomials,
    complex_balls,
    magnitude,
    polynomials,
)
from ..arithmetic.decimals import Disk
from ..errors import InputError, UnsupportedError
from ..series.estimates import Remainder
from ..series.expansions import BallTerm, BoundedExpansion
from ..series.growth import Growth, by_size
from .records import FORMAT

MAX_TERMS = 20_000
MAX_STRETCH = 100
MAX_LOG = 10_000
MAX_INDEX = 10**18
MAX_PREC = 4_000_000
_SORT_DEGREE = 6  # past this degree, settling a tie between stored numbers may take long
MAX_ASSUMPTIONS = 1000
MAX_STRING = 2_000_000  # characters in one decimal or assumption
MAX_TEXT = 50_000_000  # characters in all of them
MAX_DEGREE = 2000
MAX_POLYNOMIAL_BITS = 2**24  # in all the distinct polynomials
MAX_TOTAL_DEGREE = 50_000
MAX_ROOT_SIZE = 10_000_000  # the degree of an algebraic number times its digits

# Up to these sizes, a wide disk is checked by computing all the roots.
_SEARCH_DEGREE = 40
_SEARCH_BITS = 256
_FRACTION = re.compile(r"(-?[0-9]{1,9})(?:/([1-9][0-9]{0,8}))?")


class StoredGrowth(NamedTuple):
    base: Algebraic
    power: Algebraic
    log: int
    factorial: Rational
    stretch: tuple[tuple[Algebraic, Rational], ...]

    def numbers(self) -> list[Algebraic]:
        return [self.base, self.power, *(c for c, _ in self.stretch)]


class StoredTerm(NamedTuple):
    growth: StoredGrowth
    coefficient: Ball
    disk: Disk
    exact: Algebraic | None


class StoredError(NamedTuple):
    growth: StoredGrowth
    constant: RealBall
    decimal: str


class Stored(NamedTuple):
    terms: list[StoredTerm]
    error: StoredError | None
    valid_from: int
    assumptions: tuple[str, ...]
    prec: int
    real: bool


def wrong(place: str, expected: str, value: Any) -> InputError:
    shown = repr(value[:40]) if isinstance(value, str) else f"a value of type {type(value).__name__}"
    return InputError(f"{place} must be {expected}, not {shown}")


def fields(record: Any, place: str, *keys: str) -> list[Any]:
    if not isinstance(record, Mapping):
        raise wrong(place, "a dict (use json.loads on JSON text)" if isinstance(record, str) else "a dict", record)
    for key in keys:
        if key not in record:
            raise InputError(f'{place} lacks the key "{key}"')
    return [record[key] for key in keys]


def entries(value: Any, place: str, limit: int) -> Sequence[Any]:
    if not isinstance(value, (list, tuple)):
        raise wrong(place, "a list", value)
    if len(value) > limit:
        raise InputError(f"{place} is past the limit of {limit} entries")
    return value


def _integer(value: Any, place: str) -> int:
    if isinstance(value, bool) or not isinstance(value, (int, Integer)):
        raise wrong(place, "an integer", value)
    return int(value)


def bounded(value: Any, place: str, least: int, most: int) -> int:
    if not least <= _integer(value, place) <= most:
        raise InputError(f"{place} is outside the limits {least} to {most}")
    return int(value)


def _fraction(value: Any, place: str) -> Rational:
    match = _FRACTION.fullmatch(value) if isinstance(value, str) else None
    if match is None:
        raise wrong(place, 'a string such as "0" or "1/2", with at most 9 digits on each side', value)
    return QQ(int(match[1])) / int(match[2] or 1)


def _bits(*texts: str) -> int:
    return 4 * max(map(len, texts)) + 96


def _parts(disk: Disk) -> tuple[RealBall, RealBall, RealBall]:
    prec = _bits(disk.re, disk.im)
    radius = magnitude(decimals.read_decimal(disk.rad, 64))
    return decimals.read_decimal(disk.re, prec), decimals.read_decimal(disk.im, prec), radius


def _root_in(minpoly: Polynomial, disk: Disk, place: str, is_irreducible: Callable[[Polynomial], bool]) -> Algebraic:
    """Return the root in a disk. The cheap checks come first."""
    if minpoly.degree() * max(len(disk.re), len(disk.im)) > MAX_ROOT_SIZE:
        raise InputError(f"the degree of {place} times its digits is past the limit of {MAX_ROOT_SIZE}")
    real, imaginary, radius = _parts(disk)
    prec = real.parent().precision()
    centre = complex_balls(prec)(real, imaginary)
    square = centre.add_error(radius)
    missing = InputError(f"the disk of {place} holds no root of its minpoly")
    if not ball_polynomials(prec)(minpoly.list())(square).contains_zero():
        raise missing
    small = minpoly.degree() <= _SEARCH_DEGREE and max(c.nbits() for c in minpoly.list()) <= _SEARCH_BITS
    if not small and not roots.has_at_most_one_root(minpoly, square.add_error(2 * radius)):
        raise InputError(f"the disk of {place} is too wide to single out a root of its minpoly")
    if not is_irreducible(minpoly):
        raise InputError(f"{place}.minpoly must be an irreducible polynomial")
    try:
        if minpoly.degree() == 1:
            (number,) = Algebraic.roots(minpoly)
        elif small or _settles(minpoly, square, radius):
            number = Algebraic.isolated(minpoly, square)
        else:
            raise missing
    except InputError:
        raise InputError(f"the disk of {place} does not single out one root of its minpoly") from None
    if abs(number.ball(prec) - centre) > radius:
        raise missing
    return number


def _settles(minpoly: Polynomial, square: Ball, radius: RealBall) -> bool:
    """Tell whether Newton's iteration finds a root in or next to the square."""
    prec = square.parent().precision()
    found = roots.refine(minpoly, square.add_error(radius + (magnitude(square) >> prec)), prec)
    return found is not None and found.overlaps(found.parent()(square))


def _is_irreducible(polynomial: Polynomial) -> bool:
    return resultants.irreducible_factors(polynomial)[0].degree() == polynomial.degree()


class Reader:
    """Reads the parts of one record, and counts their size."""

    def __init__(self) -> None:
        self._characters = self._polynomial_bits = self._degrees = 0
        self._is_irreducible = cache(_is_irreducible)
        self._polynomials: dict[tuple[int, ...], Polynomial] = {}
        self._numbers: dict[tuple[Disk, tuple[int, ...]], Algebraic] = {}

    def text(self, value: Any, place: str) -> str:
        if not isinstance(value, str):
            raise wrong(place, "a string", value)
        self._characters += len(value)
        if len(value) > MAX_STRING or self._characters > MAX_TEXT:
            raise InputError(f"{place} is past the limit of {MAX_STRING} characters in a string, {MAX_TEXT} in all")
        return value

    def decimal(self, value: Any, place: str, signed: bool = True) -> str:
        if not decimals.is_decimal(self.text(value, place)):
            raise wrong(place, "a decimal, with at most 12 digits in its exponent", value)
        if not signed and value.startswith("-"):
            raise InputError(f"{place} must not be negative")
        return str(value)

    def disk(self, record: Any, place: str) -> Disk:
        real, imaginary, radius = fields(record, place, "re", "im", "rad")
        return Disk(
            self.decimal(real, f"{place}.re"),
            self.decimal(imaginary, f"{place}.im"),
            self.decimal(radius, f"{place}.rad", signed=False),
        )

    def polynomial(self, coefficients: tuple[int, ...], place: str) -> Polynomial:
        if coefficients not in self._polynomials:
            self._polynomial_bits += sum(c.bit_length() for c in coefficients)
            self._degrees += len(coefficients) - 1
            if self._polynomial_bits > MAX_POLYNOMIAL_BITS or self._degrees > MAX_TOTAL_DEGREE:
                raise InputError(
                    f"{place} takes the polynomials past the limit of {MAX_POLYNOMIAL_BITS} bits "
                    f"or degree {MAX_TOTAL_DEGREE} in all"
                )
            self._polynomials[coefficients] = polynomials(ZZ)(list(coefficients))
        return self._polynomials[coefficients]

    def algebraic(self, record: Any, place: str) -> Algebraic:
        disk, (given,) = self.disk(record, place), fields(record, place, "minpoly")
        inner = f"{place}.minpoly"
        coefficients = tuple(_integer(c, f"each entry of {inner}") for c in entries(given, inner, MAX_DEGREE + 1))
        if (disk, coefficients) not in self._numbers:
            minpoly = self.polynomial(coefficients, inner)
            if minpoly.degree() < 1:
                raise InputError(f"{inner} must be an irreducible polynomial")
            self._numbers[disk, coefficients] = _root_in(minpoly, disk, place, self._is_irreducible)
        return self._numbers[disk, coefficients]

    def growth(self, record: Any, place: str, valid_from: int) -> StoredGrowth:
        base, power, log, factorial, stretch = fields(record, place, "base", "power", "log", "factorial", "stretch")
        growth = StoredGrowth(
            self.algebraic(base, f"{place}.base"),
            self.algebraic(power, f"{place}.power"),
            bounded(log, f"{place}.log", 0, MAX_LOG),
            _fraction(factorial, f"{place}.factorial"),
            self.stretch(stretch, f"{place}.stretch"),
        )
        if growth.base.is_zero():
            raise InputError(f"{place}.base must not be zero")
        if not _is_defined(growth, valid_from):
            raise InputError(f"{place} is not defined for all n >= {valid_from}")
        return growth

    def stretch(self, records: Any, place: str) -> tuple[tuple[Algebraic, Rational], ...]:
        pairs: list[tuple[Algebraic, Rational]] = []
        for k, record in enumerate(entries(records, place, MAX_STRETCH)):
            coefficient, exponent = fields(record, f"{place}[{k}]", "coefficient", "exponent")
            exponent = _fraction(exponent, f"{place}[{k}].exponent")
            if not 0 < exponent < 1 or any(exponent == known for _, known in pairs):
                raise InputError(f"the exponents in {place} must be distinct, and strictly between 0 and 1")
            pairs.append((self.algebraic(coefficient, f"{place}[{k}].coefficient"), exponent))
        return tuple(sorted((pair for pair in pairs if not pair[0].is_zero()), key=lambda pair: -pair[1]))

    def term(self, record: Any, place: str, valid_from: int, real: bool) -> StoredTerm:
        growth, (coefficient,) = self.growth(record, place, valid_from), fields(record, place, "coefficient")
        place += ".coefficient"
        disk = self.disk(coefficient, place)
        exact = self.algebraic(coefficient, place) if "minpoly" in coefficient else None
        axis = "real" if real and all(number.is_real() for number in growth.numbers()) else coefficient.get("axis")
        if axis is not None and (not isinstance(axis, str) or axis not in ("real", "imaginary")):
            raise wrong(f"{place}.axis", '"real" or "imaginary"', axis)
        real_part, imaginary_part, radius = _parts(disk)
        if axis is not None and abs(imaginary_part if axis == "real" else real_part) > radius:
            raise InputError(f"{place} is said to be {axis}, but its disk holds no {axis} number")
        if axis == "real":
            return StoredTerm(growth, real_part.add_error(radius), disk, exact)
        real_part = real_part.parent().zero() if axis else real_part.add_error(radius)
        ball = complex_balls(real_part.parent().precision())(real_part, imaginary_part.add_error(radius))
        return StoredTerm(growth, ball, disk, exact)

    def error(self, record: Any, valid_from: int) -> StoredError:
        growth, (constant,) = self.growth(record, "error", valid_from), fields(record, "error", "constant")
        if not all(number.is_real() for number in growth.numbers()) or growth.base.ball(64).real() < 0:
            raise InputError("the growth of the error must be real and positive")
        constant = self.decimal(constant, "error.constant", signed=False)
        upper = decimals.read_decimal(constant, 128).upper()
        return StoredError(growth, Bounds(Bounds(upper).upper()), constant)


def _is_defined(growth: StoredGrowth, start: int) -> bool:
    if start > 0:
        return True
    power = growth.power.rational
    if start == 0:
        return not growth.log and bool(power == 0 or growth.power.ball(64).real() > 0)
    return not (growth.log or growth.factorial or growth.stretch) and power is not None and power in ZZ and power >= 0


def read(record: Any) -> Stored:
    """Check a record, and return its content as balls and algebraic numbers."""
    version = _integer(fields(record, "the record", "format")[0], "format")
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
    reader = Reader()
    return Stored(
        [reader.term(term, f"terms[{k}]", start, real) for k, term in enumerate(entries(terms, "terms", MAX_TERMS))],
        None if error is None else reader.error(error, start),
        start,
        tuple(reader.text(text, "an assumption") for text in entries(assumptions, "assumptions", MAX_ASSUMPTIONS)),
        prec,
        real,
    )


def read_expansion(record: Any) -> BoundedExpansion:
    """Check the form of a record, and return its expansion. It keeps the stored digits, so round trips are exact."""
    stored = read(record)
    terms = [BallTerm(Growth(*growth), ball, exact, tuple(disk)) for growth, ball, disk, exact in stored.terms]
    if all(number.minpoly.degree() <= _SORT_DEGREE for term in stored.terms for number in term.growth.numbers()):
        terms.sort(key=lambda term: by_size(term.growth), reverse=True)
    error = stored.error and Remainder(stored.error.constant, Growth(*stored.error.growth), stored.error.decimal)
    return BoundedExpansion(tuple(terms), error, stored.valid_from, stored.assumptions, stored.prec, stored.real)
