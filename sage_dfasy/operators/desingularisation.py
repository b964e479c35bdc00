"""
The recurrence of a differential operator, without the part that its apparent singularities cause.

Each apparent singularity adds one to the order of the recurrence. A multiple of the operator that is free of them
gives a second recurrence, and the greatest common right divisor of the two is found modulo primes. The result is only
a candidate: callers prove it by Lemma 2.2.
"""

from __future__ import annotations

from functools import reduce
from typing import Any

from sage.libs.pari import pari
from sage.rings.finite_rings.finite_field_constructor import GF
from sage.rings.integer_ring import ZZ
from sage.rings.rational_field import QQ

from ..arithmetic.balls import Polynomial, polynomials
from ..progress import report
from .conversion import euler_coefficients
from .division import differentiated
from .linear import DifferentialOperator, Recurrence

_PRIMES = 40  # so a coefficient has at most about 1200 bits
_POINTS = (32, 96, 200)  # to interpolate at, in turn; the degree is below half of them
_SPARE = 6
_ORIGIN = 10**15 + 37  # a point far from the small roots that coefficients have


def desingularised_recurrence(ode: DifferentialOperator) -> Recurrence | None:
    """
    Return the candidate, or ``None`` if there is none or it is too large. The coefficients must be rational.

    EXAMPLES::

        sage: from sage_dfasy.operators.desingularisation import desingularised_recurrence
        sage: from sage_dfasy.operators.linear import DifferentialOperator
        sage: desingularised_recurrence(DifferentialOperator([[-2, -1], [1, 1]]))  # for (1 + z)*exp(z)
        Recurrence([-n - 2, n^2 + 2*n + 1])
    """
    prime, counts = ZZ(2**62), list(_POINTS)
    residues = candidate = shape = None
    for attempt in range(_PRIMES):
        report("making the recurrence smaller", attempt, _PRIMES)
        prime = prime.next_prime()
        ring = polynomials(GF(prime))
        rows = [ring(p.list()) for p in ode.coefficients]
        multiple = _desingularised(rows) if rows[-1] else None
        if multiple is None:
            return None
        while (factor := _common_factor(_recurrence(rows), _recurrence(multiple), counts[0])) is None:
            if not (counts := counts[1:]):
                return None
        width = max(p.degree() for p in factor) + 1
        counts = [2 * width + _SPARE]
        if shape not in (None, (len(factor), width)):
            return None
        shape, vector = (len(factor), width), pari([int(c) for p in factor for c in p.padded_list(width)]).Mod(prime)
        if candidate and candidate.denominator() % prime and candidate.Mod(prime) == vector:
            entries = [QQ(entry) for entry in candidate]
            return Recurrence([entries[k : k + width] for k in range(0, len(entries), width)])
        residues = vector if residues is None else residues.chinese(vector)
        candidate = residues.bestappr()
    return None


def _desingularised(rows: list[Any]) -> list[Polynomial] | None:
    """Return ``(D + a)*L/q``, for the largest ``q`` that is found to divide it."""
    *derivative, _ = multiple = differentiated(rows)
    zero = rows[0].parent().zero()
    mixed, mixed_derivative = (sum((3**k * p for k, p in enumerate(own)), zero) for own in (rows, derivative))
    minors = (mixed * q - mixed_derivative * p for p, q in zip(rows, derivative))
    apparent = reduce(lambda a, b: a.gcd(b), minors, rows[-1] >> rows[-1].valuation())
    while (common := apparent.gcd(mixed)).degree() > 0:
        apparent //= common
    if apparent.degree() < 1:
        return None
    scale = -mixed_derivative * rows[0].parent()(mixed).inverse_mod(apparent) % apparent
    return [(q + scale * p) // apparent for p, q in zip([*rows, zero], multiple)]


def _recurrence(rows: list[Polynomial]) -> list[Polynomial]:
    """Do what ``to_recurrence`` does, modulo a prime."""
    euler, ring = euler_coefficients(rows), rows[0].parent()
    low, high = min(e.valuation() for e in euler if e), max(e.degree() for e in euler)
    return [ring([e[high - i] for e in euler])(ring.gen() + i) for i in range(high - low + 1)]


def _common_factor(first: list[Polynomial], second: list[Polynomial], count: int) -> list[Polynomial] | None:
    """
    Return the greatest common right divisor, with a monic last coefficient, if ``count`` points determine it.

    Euclid's algorithm runs on values, where degrees cannot swell. At a point, an operator is a polynomial.
    """
    ring = first[0].parent()
    points = [ring.base_ring()(_ORIGIN + k) for k in range(count + max(len(first), len(second)))]
    upper, lower = ([ring([p(n) for p in rows]) for n in points] for rows in (first, second))
    while lower[0]:
        order = lower[0].degree()
        if any(row.degree() != order for row in lower):
            return None
        lower = [row.monic() for row in lower]
        for shift in range(upper[0].degree() - order, -1, -1):
            upper = [row - (divisor * row[order + shift] << shift) for row, divisor in zip(upper, lower[shift:])]
        upper, lower = lower, upper
    return _interpolated(points[:count], upper[:count], ring)


def _interpolated(points: list[Any], rows: list[Polynomial], ring: Any) -> list[Polynomial] | None:
    """Return the polynomials whose quotients by the last one have these values."""
    interpolate, abscissas, modulus = pari("polinterpolate"), pari(points), ring.one()
    for point in points:
        modulus *= ring.gen() - point

    def through(values: list[Any]) -> Polynomial:
        return ring([int(c) for c in interpolate(abscissas, values).lift().Vecrev()])

    # Extended Euclid on a generic combination of the quotients gives their common denominator.
    remainders, cofactors = (modulus, through([row(_ORIGIN) for row in rows])), (ring.zero(), ring.one())
    while 2 * remainders[1].degree() >= len(points):
        quotient, rest = remainders[0].quo_rem(remainders[1])
        remainders, cofactors = (remainders[1], rest), (cofactors[1], cofactors[0] - quotient * cofactors[1])
    bottom = cofactors[1].monic()
    if remainders[1].degree() + bottom.degree() + _SPARE > len(points):
        return None
    weights = [bottom(point) for point in points]
    return [through([row[i] * weight for row, weight in zip(rows, weights)]) for i in range(rows[0].degree() + 1)]
