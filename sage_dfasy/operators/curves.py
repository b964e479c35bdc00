"""Polynomials ``P(z, y)``, held as the list of the coefficients of the powers of ``y``."""

from __future__ import annotations

from collections.abc import Sequence
from typing import Any

from sage.libs.pari import pari
from sage.rings.rational_field import QQ

from ..arithmetic.balls import Number, Polynomial, polynomials

Curve = Sequence[Polynomial]


def normalised(curve: Curve) -> Curve:
    """Divide by the highest power of ``z`` that divides every coefficient."""
    valuation = min(p.valuation() for p in curve if p)
    return [p >> valuation for p in curve]


def stretched(curve: Curve, power: int) -> Curve:
    """Substitute ``z^power * y`` for ``y``, and normalise."""
    degree = len(curve) - 1
    return normalised([p << (power * j if power >= 0 else -power * (degree - j)) for j, p in enumerate(curve)])


def translated(curve: Curve, constant: Number) -> Curve:
    """Substitute ``constant + y`` for ``y``."""
    result = list(curve)
    for low in range(len(result) - 1 if constant else 0):
        for j in reversed(range(low, len(result) - 1)):
            result[j] = result[j] + result[j + 1] * constant
    return result


def fibre(curve: Curve) -> Polynomial:
    """Return ``P(0, y)``."""
    return polynomials(curve[0].base_ring())([p[0] for p in curve])


def series_root(curve: Curve, constant: Number | int, length: int) -> Polynomial:
    """Return ``length`` terms of the series ``y(z)`` through a simple root of ``P(0, y)``, by Newton's iteration."""
    if length <= 1:
        return curve[0].parent()(constant).truncate(max(length, 0))
    root = series_root(curve, constant, (length + 1) // 2)
    value, slope = root.parent().zero(), root.parent().zero()
    for coefficient in reversed(curve):
        slope = slope._mul_trunc_(root, length // 2) + value.truncate(length // 2)
        value = value._mul_trunc_(root, length) + coefficient.truncate(length)
    return root - value._mul_trunc_(slope.inverse_series_trunc(length // 2), length)


def components(curve: Curve) -> list[Curve]:
    """
    Return the distinct irreducible factors that involve ``y``.

    EXAMPLES::

        sage: from sage_dfasy.operators.curves import components
        sage: z = polygen(QQ, "z")
        sage: [len(factor) - 1 for factor in components([-z^2, 0*z, z^0])]
        [1, 1]
    """
    ring = curve[0].parent()
    field = ring.base_ring()

    def exported(number: Number) -> object:
        return number if field is QQ else number.__pari__("t")  # t ranks below PARI's x and y

    def imported(entry: Any) -> Number:
        return QQ(entry) if field is QQ else field(entry.simplify())

    polynomial = pari([pari([exported(c) for c in p.list()]).Polrev("y") for p in curve]).Polrev("x")
    factors = [factor for factor in polynomial.factor()[0] if factor.poldegree("x") > 0]
    return [
        [
            ring([imported(row.polcoef(k, "y")) for k in range(int(row.poldegree("y")) + 1)] if row else [])
            for row in factor.Vecrev()
        ]
        for factor in factors
    ]
