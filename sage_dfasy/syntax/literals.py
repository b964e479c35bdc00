"""Integers, fractions and decimals, as exact rationals."""

from __future__ import annotations

import re
from typing import Any

from sage.rings.integer_ring import ZZ
from sage.rings.rational_field import QQ

from .. import limits
from ..arithmetic.balls import Rational
from ..errors import InputError
from ..limits import brief

_DECIMAL = re.compile(r"([-+]?)(?=\.?[0-9])([0-9]*)(?:\.([0-9]*))?(?:[eE]([-+]?[0-9]+))?")
_FRACTION = re.compile(r"([-+]?[0-9]+)\s*/\s*([0-9]+)")


def read_literal(text: str) -> Rational | None:
    """
    Read an integer, a fraction or a decimal, or return ``None``.

    EXAMPLES::

        sage: from sage_dfasy.syntax.literals import read_literal
        sage: [read_literal(text) for text in ("-6/4", "2.5e-2", "1 + 1")]
        [-3/2, 1/40, None]
    """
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


def _digits(text: str) -> Any:
    return ZZ(text.lstrip("+"), 10)
