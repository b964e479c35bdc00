"""Exact numbers from the number types of Python, NumPy, PARI and Sage."""

from __future__ import annotations

import decimal
import numbers
import sys
from typing import Any

from sage.rings.integer_ring import ZZ
from sage.rings.rational_field import QQ
from sage.structure.element import Element

from .. import limits
from ..arithmetic.algebraic import Algebraic
from ..arithmetic.balls import Number, Rational, Ring
from ..arithmetic.embeddings import algebraic_numbers
from ..errors import InputError
from ..limits import brief
from ..syntax.literals import read_literal


def parent_of(value: Any) -> Ring | None:
    """
    Return the parent of a Sage element, and ``None`` for anything else.

    EXAMPLES::

        sage: from sage_dfasy.reading.objects import parent_of
        sage: parent_of(1/2), parent_of("1/2")
        (Rational Field, None)
    """
    return value.parent() if isinstance(value, Element) else None


def is_sympy(value: Any) -> bool:
    sympy = sys.modules.get("sympy")  # whoever has one of its objects has imported it
    return sympy is not None and isinstance(value, (sympy.Expr, sympy.Rel, sympy.Poly)) and not value.is_Matrix


def is_symbolic(value: Any) -> bool:
    """
    Tell an expression of Sage's symbolic ring or of SymPy.

    EXAMPLES::

        sage: from sage_dfasy.reading.objects import is_symbolic
        sage: is_symbolic(var("n") + 1), is_symbolic(polygen(QQ))
        (True, False)
    """
    return is_sympy(value) or (parent_of(value) is not None and hasattr(value, "is_relational"))


def is_formula(source: Any) -> bool:
    """Tell text, a symbolic expression, or a list of symbolic equations, from coefficients."""
    if isinstance(source, (list, tuple)):
        return bool(source) and all(
            part.is_Relational if is_sympy(part) else is_symbolic(part) and part.is_relational() for part in source
        )
    return isinstance(source, str) or is_symbolic(source)


def is_rational_function(value: Any) -> bool:
    """Tell a polynomial or a Laurent polynomial of Sage, a quotient of polynomials, or a ``CFiniteSequence``."""
    ring = parent_of(value)
    if ring is None or is_symbolic(value):
        return False
    if hasattr(ring, "ring") and hasattr(value, "numerator"):
        return is_rational_function(value.numerator())
    return hasattr(value, "ogf") or (hasattr(value, "is_constant") and hasattr(value, "dict"))


def exact_number(value: Any) -> Number:
    """Return a number of Python, NumPy, PARI or Sage in ``QQ`` or ``QQbar``."""
    parent = parent_of(value)
    if parent is ZZ or parent is QQ:
        return QQ(value)
    if isinstance(value, decimal.Decimal):
        return _finite(str(value))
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
        return exact_number(value.real) + exact_number(value.imag) * algebraic_numbers().gen()
    if type(value).__name__ == "Gen" and value.type() in ("t_INT", "t_FRAC"):
        return QQ(value)
    raise InputError(f"expected a rational or algebraic number, not an object of type {type(value).__name__}")


def _convert_element(value: Any, parent: Any) -> Number:
    if hasattr(value, "is_constant") and hasattr(value, "constant_coefficient") and value.is_constant():
        return exact_number(value.constant_coefficient())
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


def _finite(text: str) -> Rational:
    exact = read_literal(text)
    if exact is None:
        raise InputError(f"{brief(text)} is not a finite number")
    return exact


def _whole_float(value: Any, precision: int) -> Rational:
    text = str(value)
    if "." in text and "e" not in text:
        text = text.rstrip("0").rstrip(".")
    exact = _finite(text)
    if abs(exact) >= 2**precision:
        raise InputError(f"the float {brief(text)} is too large to be exact; give all its digits, as an integer")
    if value != int(value):
        near = QQ(exact.n(precision - 6).simplest_rational())
        other = f", or '{near}' if that is meant" if near != exact and near.denominator() < 10**4 else ""
        raise InputError(f"the float {text} is not exact; write '{text}' or '{exact}', in quotes{other}")
    return QQ(int(value))
