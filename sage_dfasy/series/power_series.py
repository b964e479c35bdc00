"""
Power series in ``x``, and polynomials in a logarithm over them, over exact fields and balls alike.

A power series is a Sage polynomial with a length. A polynomial in the logarithm is the list of its *rows*: ``rows[k]``
multiplies ``log^k``. Wherever Arb or FLINT has an operation, it gets the whole polynomial.
"""

from __future__ import annotations

import math
from collections.abc import Sequence

from sage.rings.rational_field import QQ

from ..arithmetic.balls import Ball, Polynomial


def _is_native(series: Polynomial) -> bool:
    return series.base_ring() is QQ or not series.base_ring().is_exact()


def exp(series: Polynomial, length: int) -> Polynomial:
    """
    Return ``length >= 1`` terms of the exponential. Over an exact field, the constant term must be zero.

    EXAMPLES::

        sage: from sage_dfasy.series.power_series import exp
        sage: exp(polygen(QQ), 4)
        1/6*x^3 + 1/2*x^2 + x + 1
    """
    if series.degree() >= 0 and _is_native(series):
        return series._exp_series(length)
    slopes = [(k, k * c) for k, c in enumerate(series.list()) if not c.is_zero()]
    result = [series.base_ring().one()]
    for index in range(1, length):
        result.append(sum((c * result[index - k] for k, c in slopes if k <= index), series[0]) / index)
    return series.parent()(result)


def log(series: Polynomial, length: int) -> Polynomial:
    """Return ``length >= 1`` terms of the logarithm. Over an exact field, the constant term must be one."""
    if _is_native(series):
        return series._log_series(length)
    return series.derivative()._mul_trunc_(series.inverse_series_trunc(length), length - 1).integral()


def added(first: Sequence[Polynomial], second: Sequence[Polynomial]) -> list[Polynomial]:
    """
    Add two polynomials in the logarithm.

    EXAMPLES::

        sage: from sage_dfasy.series.power_series import added
        sage: x = polygen(QQ)
        sage: added([1 + x], [x, x^2])
        [2*x + 1, x^2]
    """
    return [*(p + q for p, q in zip(first, second)), *first[len(second) :], *second[len(first) :]]


def conjugated(rows: Sequence[Polynomial]) -> tuple[Polynomial, ...]:
    """
    Conjugate the coefficients.

    EXAMPLES::

        sage: from sage_dfasy.series.power_series import conjugated
        sage: conjugated([CBF["x"]([CBF(1, 2)])])
        (1.000000000000000 - 2.000000000000000*I,)
    """
    return tuple(p.parent()([c.conjugate() for c in p.list()]) for p in rows)


def from_divided_powers(columns: Sequence[Polynomial]) -> tuple[Polynomial, ...]:
    """
    Return the rows of ``sum(columns[k] * log^k/k!)``, the form that the method of Frobenius uses.

    EXAMPLES::

        sage: from sage_dfasy.series.power_series import from_divided_powers
        sage: from_divided_powers([polygen(QQ)] * 4)
        (x, x, 1/2*x, 1/6*x)
    """
    return tuple(p * ~p.base_ring()(math.factorial(k)) if k > 1 else p for k, p in enumerate(columns))


def evaluate(rows: Sequence[Polynomial], variable: Ball, log: Ball) -> Ball:
    """
    Return ``sum(log^k * rows[k](variable))``.

    EXAMPLES::

        sage: from sage_dfasy.series.power_series import evaluate
        sage: x = polygen(QQ)
        sage: evaluate([1 + x, x^2], 1/2, 10)
        4
    """
    total = rows[-1](variable)
    for row in rows[-2::-1]:
        total = total * log + row(variable)
    return total
