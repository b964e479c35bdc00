"""
Exact numbers from whatever the user holds.

While input is read, a number is an element of ``QQ`` or ``QQbar``. Only the finished sequence moves to a number field.
"""

from __future__ import annotations

import decimal
import numbers
import re
from collections.abc import Iterable, Mapping, Sequence, Set
from itertools import islice
from typing import Any

from sage.rings.integer_ring import ZZ
from sage.rings.rational_field import QQ
from sage.structure.element import Element

from ..arithmetic.algebraic import Algebraic
from ..arithmetic.balls import Number, Polynomial, Rational, Ring, polynomials
from ..arithmetic.fields import RATIONALS, Field, as_rational, integer_roots
from ..errors import InputError
from . import limits
from .limits import brief

_DECIMAL = re.compile(r"([-+]?)(?=\.?[0-9])([0-9]*)(?:\.([0-9]*))?(?:[eE]([-+]?[0-9]+))?")
_FRACTION = re.compile(r"([-+]?[0-9]+)\s*/\s*([0-9]+)")


def algebraic_numbers() -> Ring:
    from sage.rings.qqbar import QQbar

    return QQbar


def parent_of(value: Any) -> Ring | None:
    """Return the parent of a Sage element, and ``None`` for anything else."""
    return value.parent() if isinstance(value, Element) else None


def is_symbolic(value: Any) -> bool:
    return parent_of(value) is not None and hasattr(value, "is_relational")


def read_literal(text: str) -> Rational | None:
    """Read an integer, a fraction or a decimal, or return ``None``."""
    text = text.strip().replace("\u2212", "-")
    limits.BITS.check(3 * len(text))
    if match := _DECIMAL.fullmatch(text):
        sign, whole, decimals, exponent = match.groups("")
        scale = _digits(exponent or "0")
        limits.EXPONENT.check(abs(scale))
        return _digits(sign + whole + decimals) * QQ(10) ** (scale - len(decimals))
    if match := _FRACTION.fullmatch(text):
        if not _digits(match[2]):
            raise InputError(f"{brief(text)} divides by zero")
        return _digits(match[1]) / _digits(match[2])
    return None


def _digits(text: str) -> Number:
    return ZZ(text.lstrip("+"), 10)


def read_number(value: Any, role: str) -> Number:
    """Return ``value`` in ``QQ`` if it is rational, else in ``QQbar``. ``role`` names it in errors."""
    try:
        return simplest(_convert(value))
    except InputError as refusal:
        raise InputError(f"{role}: {refusal}") from None


def _convert(value: Any) -> Number:
    parent = parent_of(value)
    if parent is ZZ or parent is QQ:
        return QQ(value)
    if isinstance(value, (str, decimal.Decimal)) or is_symbolic(value):
        literal = None if parent is not None else read_literal(str(value))
        if literal is not None:
            return literal
        from .constants import read_constant

        return read_constant(value if parent is not None else str(value))
    if isinstance(value, Algebraic):
        return value.to_sage()
    if isinstance(value, bool):
        raise InputError(f"{value} is not a number")
    if parent is not None:
        return _convert_element(value, parent)
    if isinstance(value, numbers.Integral):
        return QQ(int(value))
    if isinstance(value, numbers.Rational):
        return QQ(int(value.numerator)) / int(value.denominator)
    if isinstance(value, numbers.Real):
        return _whole_float(value, {2: 11, 4: 24}.get(getattr(value, "itemsize", 8), 53))
    if isinstance(value, numbers.Complex):
        return _convert(value.real) + _convert(value.imag) * algebraic_numbers().gen()
    if type(value).__name__ == "Gen" and value.type() in ("t_INT", "t_FRAC"):
        return QQ(value)
    raise InputError(f"expected a rational or algebraic number, not an object of type {type(value).__name__}")


def _convert_element(value: Any, parent: Ring) -> Number:
    if hasattr(value, "is_constant") and hasattr(value, "constant_coefficient") and value.is_constant():
        return _convert(value.constant_coefficient())
    if not parent.is_exact():
        if hasattr(value, "sign_mantissa_exponent"):
            return _whole_float(value, parent.precision())
        raise InputError(f"{brief(value)} is not exact; give a rational or algebraic number, such as '1/4' or 'I/2'")
    field = parent.number_field() if hasattr(parent, "ring_generators") else parent
    if hasattr(field, "absolute_degree") and field is not QQ:
        value = field(value)
        if value in QQ:
            return QQ(value)
        limits.FIELD_DEGREE.check(field.absolute_degree())
        if not algebraic_numbers().has_coerce_map_from(field):
            raise InputError(
                f"{brief(value)} lies in a number field with no complex embedding, so it has no size; "
                "build an absolute field with embedding=..., or give an element of QQbar"
            )
    if algebraic_numbers().has_coerce_map_from(field):
        return algebraic_numbers()(value)
    raise InputError(f"expected a rational or algebraic number, not an element of {brief(parent, 100)}")


def _whole_float(value: Any, precision: int) -> Rational:
    text = str(value)
    if "." in text and "e" not in text:
        text = text.rstrip("0").rstrip(".")
    exact = read_literal(text)
    if exact is None:
        raise InputError(f"{brief(text)} is not a finite number")
    if abs(exact) >= 2**precision:
        raise InputError(f"the float {brief(text)} is too large to be exact; give all its digits, as an integer")
    if value != int(value):
        near = QQ(exact.n(precision - 6).simplest_rational())
        other = f", or '{near}' if that is meant" if near != exact and near.denominator() < 10**4 else ""
        raise InputError(f"the float {text} is not exact; write '{text}' or '{exact}', in quotes{other}")
    return QQ(int(value))


def simplest(number: Number) -> Number:
    """Move a number to ``QQ`` if it is rational, else to ``QQbar``."""
    if number.parent() is QQ or number.parent() is ZZ:
        return QQ(number)
    number = algebraic_numbers()(number)
    number.exactify()
    return QQ(number) if number.degree() == 1 else number


def read_integer(value: Any, role: str, least: int | None = None, limit: limits.Limit | None = None) -> int:
    """Read an integer argument. ``limit`` bounds its absolute value."""
    try:
        number = None if isinstance(value, str) else simplest(_convert(value))
    except InputError:
        number = None
    if number is None or number.parent() is not QQ or number.denominator() != 1:
        shown = brief(value) if isinstance(value, numbers.Number) or parent_of(value) else type(value).__name__
        raise InputError(f"{role} must be an integer, not {shown}")
    if least is not None and number < least:
        raise InputError(f"{role} must be at least {least}, not {brief(number)}")
    if limit is not None:
        limit.check(abs(number))
    return int(number)


def read_list(value: Any, role: str, limit: limits.Limit) -> list[Any]:
    """Turn an ordered collection into a list, without exhausting an endless iterator."""
    if not isinstance(value, (str, bytes, Mapping, Set)) and not is_symbolic(value):
        try:
            iterator = iter(value)
        except TypeError:
            pass
        else:
            items = list(islice(iterator, limit.most + 2))
            limit.check(len(items) - 1)
            return items
    raise InputError(f"{role} must be a list, not an object of type {type(value).__name__}")


def polynomial_from(coefficients: Sequence[Number], name: str = "x") -> Polynomial:
    """Build a polynomial over ``QQ`` if the coefficients allow it, else over ``QQbar``."""
    coefficients = [simplest(c) for c in coefficients]
    rational = all(c.parent() is QQ for c in coefficients)
    return polynomials(QQ if rational else algebraic_numbers(), name)(coefficients)


def common_field(values: Iterable[Number]) -> tuple[Field, list[Number]]:
    """Return a number field that holds all the numbers, and the numbers as its elements."""
    values = [simplest(value) for value in values]
    irrational = [value for value in values if value.parent() is not QQ]
    if not irrational:
        return RATIONALS, values
    from sage.rings.number_field.number_field import NumberField
    from sage.rings.qqbar import number_field_elements_from_algebraics as join

    generators: list[Number] = []
    degree = 1
    for value in irrational:  # one at a time, to stop before the degree explodes
        limits.FIELD_DEGREE.check(ZZ(value.degree()).lcm(degree))
        larger = join([*generators, value], minimal=True)[0].degree()
        limits.FIELD_DEGREE.check(larger)
        if larger > degree:
            generators, degree = [*generators, value], larger
    found, elements, embedding = join(values, minimal=True)
    ring = NumberField(polynomials(QQ)(found.polynomial().list()), "w", check=False)
    return Field(ring, Algebraic.of(embedding(found.gen()))), [ring(found(e).list()) for e in elements]


def common_rows(rows: Sequence[Sequence[Number]]) -> tuple[Field, list[list[Number]]]:
    """Do the same as :func:`common_field` for lists of numbers."""
    field, flat = common_field(number for row in rows for number in row)
    remaining = iter(flat)
    return field, [[next(remaining) for _ in row] for row in rows]


def integer_zeros(polynomial: Polynomial) -> list[int]:
    """Return the integer roots of a nonzero polynomial over ``QQ`` or ``QQbar``."""
    if polynomial.base_ring() is not QQ:
        field, coefficients = common_field(polynomial.list())
        polynomial = polynomials(field.ring)(coefficients)
    return integer_roots(polynomial)


def export(element: Number, field: Field, generator: Number | None = None) -> Number:
    """
    Return an element of ``field`` in ``ZZ``, ``QQ``, ``AA`` or ``QQbar``.

    With ``generator``, the image of the field's generator in another ring, irrational numbers go there instead.
    """
    rational = as_rational(element)
    if rational is not None:
        return rational.numerator() if rational.denominator() == 1 else rational
    return element.polynomial()(field.generator.to_sage() if generator is None else generator)


def generator_among(field: Field, samples: Iterable[Any]) -> Number | None:
    """Find the generator of ``field`` in the number field of one of the user's own numbers or polynomials."""
    if field.ring is QQ:
        return None
    for ring in {sample.parent() for sample in samples if isinstance(sample, Element)}:
        while ring is not QQ and not hasattr(ring, "absolute_degree") and ring.base_ring() not in (ring, None):
            ring = ring.base_ring()
        if ring is not QQ and hasattr(ring, "absolute_degree") and algebraic_numbers().has_coerce_map_from(ring):
            for root in field.ring.polynomial().roots(ring, multiplicities=False):
                if Algebraic.of(root) == field.generator:
                    return root
    return None
