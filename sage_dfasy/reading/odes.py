"""A differential equation as the user stated it, and its power series solution with the given terms."""

from __future__ import annotations

from dataclasses import dataclass, field

from sage.rings.rational_field import QQ

from .. import limits
from ..arithmetic.balls import Number, Polynomial, polynomials
from ..arithmetic.embeddings import algebraic_numbers, common_field, integer_zeros, simplest
from ..errors import InputError
from ..limits import brief
from ..operators.terms import ExactSequence
from .recurrences import assemble, require


@dataclass
class StatedODE:
    """The equation ``sum(rows[i] * diff(f, z, i)) = right``, where ``right`` is a polynomial."""

    rows: list[Polynomial]
    right: Polynomial = field(default_factory=lambda: polynomials(QQ).zero())
    values: dict[int, Number] = field(default_factory=dict)  # coefficients stated with the equation


def merge(stated: dict[int, Number], given: dict[int, Number]) -> dict[int, Number]:
    """Join the coefficients that the text states with those that are given."""
    known = dict(stated)
    for index, value in given.items():
        if index < 0:
            raise InputError(f"a({index}) is given, but a power series starts at index 0")
        if known.setdefault(index, value) != value:
            raise InputError(f"a({index}) is {brief(known[index])} by the text but {brief(value)} in the terms")
    return known


def solve(stated: StatedODE, given: dict[int, Number]) -> ExactSequence:
    """Check the terms against the equation, fill in those that it forces, and build the sequence."""
    known = merge(stated.values, given)
    numbers = [*known.values(), *(c for p in [*stated.rows, stated.right] for c in p.list())]
    ring = polynomials(QQ if common_field(numbers)[0].ring is QQ else algebraic_numbers())
    rows, right = [ring(p.list()) for p in stated.rows], ring(stated.right.list())
    recurrence, lag = _coefficient_recurrence(rows)
    order = len(recurrence) - 1
    free = [root + order for root in integer_zeros(recurrence[-1]) if root + order >= 0]
    stop = max([order, right.degree() - lag + order + 1 if right else 0, *(index + 1 for index in free)])
    last = max([stop - 1, *known])
    if last - len(known) > limits.GAP.most:
        require([index for index in free if index not in known], "a")
        limits.GAP.check(last - len(known))
    if right and right.valuation() < lag - order:
        raise InputError("the differential equation has no power series solution: its right side vanishes too little")
    terms = _unroll(recurrence, right, lag, known, last)
    return assemble(recurrence, 0, terms[:stop], _homogeneous(rows, right))


def _coefficient_recurrence(rows: list[Polynomial]) -> tuple[list[Polynomial], int]:
    """Return ``p`` and ``lag`` such that the left side has ``sum(p[i](n) * a(n + i))`` at ``z^(n + lag)``."""
    ring = rows[0].parent()
    steps = [j - i for i, row in enumerate(rows) if row for j in (row.valuation(), row.degree())]
    lag = max(steps)
    result, falling = [ring.zero()] * (lag - min(steps) + 1), ring.one()
    for i, row in enumerate(rows):
        for j, coefficient in row.dict().items():
            result[lag - j + i] += coefficient * falling
        falling *= ring.gen() - i
    return [p(ring.gen() + shift) for shift, p in enumerate(result)], int(lag)


def _unroll(
    recurrence: list[Polynomial], right: Polynomial, lag: int, known: dict[int, Number], last: int
) -> list[Number]:
    """
    Return the terms up to ``last``.

    A free term that is not given may still be forced by a later equation. So each term is an affine form, stored
    as a polynomial whose coefficient of degree ``k > 0`` multiplies the unknown term ``a(unknown[k - 1])``.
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
    require([index for k, index in enumerate(unknown, 1) if forms[index][k]], "a")
    return [form[0] for form in forms]


def _homogeneous(rows: list[Polynomial], right: Polynomial) -> list[Polynomial]:
    """Multiply the operator on the left by ``right*D - right'``, which annihilates the right side."""
    if not right:
        return rows
    zero = right.parent().zero()
    common = right.gcd(right.derivative())
    first, zeroth = right // common, right.derivative() // common
    return [first * (same.derivative() + lower) - zeroth * same for lower, same in zip([zero, *rows], [*rows, zero])]
