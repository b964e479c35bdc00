"""Coefficient lists and lists of terms."""

from __future__ import annotations

from collections.abc import Mapping
from typing import Any

from .. import limits
from ..arithmetic.balls import Number, Polynomial
from ..arithmetic.embeddings import polynomial_from
from ..errors import InputError
from .numbers import read_integer, read_list, read_number, read_polynomial
from .objects import is_symbolic, parent_of


def read_rows(rows: Any) -> list[Polynomial]:
    """Read the coefficients of an operator. The last one of the result is not zero."""
    given = read_list(rows, "an equation that is not text, a symbolic equation or an operator", limits.ORDER)
    variables: set[str] = set()
    result = [_read_polynomial(row, f"coefficient {i}", variables) for i, row in enumerate(given)]
    if len(variables) > 1:
        raise InputError(f"the coefficients use {', '.join(sorted(variables))}: free parameters are not supported")
    while result and not result[-1]:
        result.pop()
    if not result:
        raise InputError("every coefficient of the equation is zero")
    return result


def _read_polynomial(row: Any, role: str, variables: set[str]) -> Polynomial:
    if isinstance(row, str) or is_symbolic(row):
        return read_polynomial(row, role, variables)
    if parent_of(row) is not None and hasattr(row.parent(), "ring_of_integers") and hasattr(row.parent(), "ring"):
        if row.denominator().degree() > 0:
            raise InputError(f"{role} is not a polynomial; multiply the equation by its denominators")
        row = row.numerator() * ~row.denominator().constant_coefficient()
    if parent_of(row) is not None and hasattr(row, "is_constant") and hasattr(row, "variables"):
        names = row.variables()
        variables.update(map(str, names))
        if len(names) > 1:
            raise InputError(f"{role} has the variables {names}: free parameters are not supported")
        limits.DEGREE.check(row.degree())
        if not hasattr(row, "variable_name"):
            row = row.univariate_polynomial() if names else [row.constant_coefficient()]
        elif hasattr(row, "polynomial_construction") and row.valuation() < 0:
            raise InputError(f"{role} has negative powers; multiply the equation by its denominators")
        if not isinstance(row, list):
            row = [row[k] for k in range(row.degree() + 1)]
    elif hasattr(row, "is_rational") or not hasattr(row, "__len__"):
        row = [row]
    return polynomial_from([read_number(c, role) for c in read_list(row, role, limits.DEGREE)])


def read_given(terms: Any, offset: int) -> dict[int, Number]:
    """Read a list of terms that starts at ``offset``, or a dict by index."""
    if isinstance(terms, Mapping):
        limits.REACH.check(len(terms))
        pairs = [(read_integer(index, "the index of a term", limit=limits.INDEX), t) for index, t in terms.items()]
    else:
        pairs = list(enumerate(read_list(terms, "terms, if not a dict by index,", limits.REACH), offset))
    return {index: read_number(term, f"the term at index {index}") for index, term in pairs}
