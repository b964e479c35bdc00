"""Power series solutions of ``sum(rows[i] * diff(f, z, i)) = right``, where all coefficients are polynomials."""

from __future__ import annotations

from ..arithmetic.balls import Number, Polynomial
from ..arithmetic.embeddings import simplest
from ..errors import InputError
from ..limits import brief


def coefficient_recurrence(rows: list[Polynomial]) -> tuple[list[Polynomial], int]:
    """
    Return ``p`` and ``lag`` such that the left side has ``sum(p[i](n) * a(n + i))`` at ``z^(n + lag)``.

    EXAMPLES::

        sage: from sage_dfasy.operators.series_solutions import coefficient_recurrence, homogeneous, unroll
        sage: z = polygen(QQ)
        sage: recurrence, lag = coefficient_recurrence([-z^0, z^0])
        sage: unroll(recurrence, z, lag, {0: 1}, 3)
        ([1, 1, 1, 1/3], [])
        sage: homogeneous([-z^0, z^0], z)
        [1, -x - 1, x]
    """
    ring = rows[0].parent()
    steps = [j - i for i, row in enumerate(rows) if row for j in (row.valuation(), row.degree())]
    lag = max(steps)
    result, falling = [ring.zero()] * (lag - min(steps) + 1), ring.one()
    for i, row in enumerate(rows):
        for j, coefficient in row.dict().items():
            result[lag - j + i] += coefficient * falling
        falling *= ring.gen() - i
    return [p(ring.gen() + shift) for shift, p in enumerate(result)], int(lag)


def unroll(
    recurrence: list[Polynomial], right: Polynomial, lag: int, known: dict[int, Number], last: int
) -> tuple[list[Number], list[int]]:
    """
    Return the terms up to ``last``, and the indices of those that are left free.

    A free term that is not given may still be forced by a later equation. So each term is an affine form, stored
    as a polynomial whose coefficient of degree ``k > 0`` multiplies the unknown term ``a(unknown[k - 1])``.

    EXAMPLES::

        sage: from sage_dfasy.operators.series_solutions import unroll
        sage: n = polygen(QQ, "n")
        sage: unroll([-n^0, n + 1], 0*n, 0, {0: QQ(1)}, 3)
        ([1, 1, 1/2, 1/6], [])
    """
    ring, order = right.parent(), len(recurrence) - 1
    forms: list[Polynomial] = []
    unknown: list[int] = []

    def impose(form: Polynomial) -> bool:
        if form.degree() > 0:
            forms[:] = [other - other[form.degree()] * form.monic() for other in forms]
        return form.degree() != 0

    for index in range(last + 1):
        n = index - order
        rest = ring(right[n + lag] if n + lag >= 0 else 0)
        rest -= sum(p(n) * forms[n + i] for i, p in enumerate(recurrence[:-1]) if p and n + i >= 0)
        if leading := recurrence[-1](n):
            forms.append(ring([simplest(c / leading) for c in rest.list()]))
        else:
            if not impose(rest):
                raise InputError(
                    f"no power series solution of the differential equation has the given terms before a({index}): "
                    f"the coefficients of degree {n + lag} of its two sides differ"
                )
            unknown.append(index)
            forms.append(ring.gen() ** len(unknown))
        if index in known and not impose(forms[index] - known[index]):
            raise InputError(
                f"a({index}) is {brief(known[index])}, but the differential equation implies {brief(forms[index][0])}"
            )
    return [form[0] for form in forms], [index for k, index in enumerate(unknown, 1) if forms[index][k]]


def homogeneous(rows: list[Polynomial], right: Polynomial) -> list[Polynomial]:
    """
    Multiply the operator on the left by ``right*D - right'``, which annihilates the right side.

    EXAMPLES::

        sage: from sage_dfasy.operators.series_solutions import homogeneous
        sage: z = polygen(QQ, "z")
        sage: homogeneous([1 - z], z^0)
        [-1, -z + 1]
    """
    if not right:
        return rows
    zero = right.parent().zero()
    common = right.gcd(right.derivative())
    first, zeroth = right // common, right.derivative() // common
    return [first * (same.derivative() + lower) - zeroth * same for lower, same in zip([zero, *rows], [*rows, zero])]
