"""Decimals, disks and algebraic numbers in records."""

from __future__ import annotations

from collections.abc import Callable
from functools import cache
from typing import Any

from sage.rings.integer_ring import ZZ

from ...arithmetic import decimals, resultants, roots
from ...arithmetic.algebraic import Algebraic
from ...arithmetic.balls import (
    Ball,
    Polynomial,
    RealBall,
    ball_polynomials,
    complex_balls,
    magnitude,
    polynomials,
)
from ...arithmetic.decimals import Disk, isolating_disk
from ...errors import InputError
from .checks import Record, entries, fields, integer, wrong

MAX_STRING = 2_000_000  # characters in one decimal or assumption
MAX_TEXT = 50_000_000  # characters in all of them
MAX_DEGREE = 2000
MAX_POLYNOMIAL_BITS = 2**24  # in all the distinct polynomials
MAX_TOTAL_DEGREE = 50_000
MAX_ROOT_SIZE = 10_000_000  # the degree of an algebraic number times its digits

# Up to these sizes, a wide disk is checked by computing all the roots.
_SEARCH_DEGREE = 40
_SEARCH_BITS = 256


def minpoly_record(value: Algebraic) -> list[int]:
    rational = value.rational
    return [
        int(c) for c in (value.minpoly.list() if rational is None else (-rational.numerator(), rational.denominator()))
    ]


def algebraic_record(value: Algebraic, digits: int) -> Record:
    return {**isolating_disk(value, digits)._asdict(), "minpoly": minpoly_record(value)}


def _bits(*texts: str) -> int:
    return 4 * max(map(len, texts)) + 96


def disk_parts(disk: Disk) -> tuple[RealBall, RealBall, RealBall]:
    prec = _bits(disk.re, disk.im)
    radius = magnitude(decimals.read_decimal(disk.rad, 64))
    return decimals.read_decimal(disk.re, prec), decimals.read_decimal(disk.im, prec), radius


def _root_in(minpoly: Polynomial, disk: Disk, path: str, is_irreducible: Callable[[Polynomial], bool]) -> Algebraic:
    """Return the root in a disk. The cheap checks come first."""
    if minpoly.degree() * max(len(disk.re), len(disk.im)) > MAX_ROOT_SIZE:
        raise InputError(f"the degree of {path} times its digits is past the limit of {MAX_ROOT_SIZE}")
    real, imaginary, radius = disk_parts(disk)
    prec = real.parent().precision()
    centre = complex_balls(prec)(real, imaginary)
    square = centre.add_error(radius)
    missing = InputError(f"the disk of {path} holds no root of its minpoly")
    if not ball_polynomials(prec)(minpoly.list())(square).contains_zero():
        raise missing
    small = minpoly.degree() <= _SEARCH_DEGREE and max(c.nbits() for c in minpoly.list()) <= _SEARCH_BITS
    if not small and not roots.has_at_most_one_root(minpoly, square.add_error(2 * radius)):
        raise InputError(f"the disk of {path} is too wide to single out a root of its minpoly")
    if not is_irreducible(minpoly):
        raise InputError(f"{path}.minpoly must be an irreducible polynomial")
    try:
        if minpoly.degree() == 1:
            (number,) = Algebraic.roots(minpoly)
        elif small or _converges(minpoly, square, radius):
            number = Algebraic.isolated(minpoly, square)
        else:
            raise missing
    except InputError:
        raise InputError(f"the disk of {path} does not single out one root of its minpoly") from None
    if abs(number.ball(prec) - centre) > radius:
        raise missing
    return number


def _converges(minpoly: Polynomial, square: Ball, radius: RealBall) -> bool:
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

    def text(self, value: Any, path: str) -> str:
        if not isinstance(value, str):
            raise wrong(path, "a string", value)
        self._characters += len(value)
        if len(value) > MAX_STRING or self._characters > MAX_TEXT:
            raise InputError(f"{path} is past the limit of {MAX_STRING} characters in a string, {MAX_TEXT} in all")
        return value

    def decimal(self, value: Any, path: str, signed: bool = True) -> str:
        if not decimals.is_decimal(self.text(value, path)):
            raise wrong(path, "a decimal, with at most 12 digits in its exponent", value)
        if not signed and value.startswith("-"):
            raise InputError(f"{path} must not be negative")
        return str(value)

    def disk(self, record: Any, path: str) -> Disk:
        real, imaginary, radius = fields(record, path, "re", "im", "rad")
        return Disk(
            self.decimal(real, f"{path}.re"),
            self.decimal(imaginary, f"{path}.im"),
            self.decimal(radius, f"{path}.rad", signed=False),
        )

    def polynomial(self, coefficients: tuple[int, ...], path: str) -> Polynomial:
        if coefficients not in self._polynomials:
            self._polynomial_bits += sum(c.bit_length() for c in coefficients)
            self._degrees += len(coefficients) - 1
            if self._polynomial_bits > MAX_POLYNOMIAL_BITS or self._degrees > MAX_TOTAL_DEGREE:
                raise InputError(
                    f"{path} takes the polynomials past the limit of {MAX_POLYNOMIAL_BITS} bits "
                    f"or degree {MAX_TOTAL_DEGREE} in all"
                )
            self._polynomials[coefficients] = polynomials(ZZ)(list(coefficients))
        return self._polynomials[coefficients]

    def algebraic(self, record: Any, path: str) -> Algebraic:
        disk, (given,) = self.disk(record, path), fields(record, path, "minpoly")
        inner = f"{path}.minpoly"
        coefficients = tuple(integer(c, f"each entry of {inner}") for c in entries(given, inner, MAX_DEGREE + 1))
        if (disk, coefficients) not in self._numbers:
            minpoly = self.polynomial(coefficients, inner)
            if minpoly.degree() < 1:
                raise InputError(f"{inner} must be an irreducible polynomial")
            self._numbers[disk, coefficients] = _root_in(minpoly, disk, path, self._is_irreducible)
        return self._numbers[disk, coefficients]
