"""A differential equation as the user stated it, and its power series solution with the given terms."""

from __future__ import annotations

from dataclasses import dataclass, field

from sage.rings.rational_field import QQ

from .. import limits
from ..arithmetic.balls import Number, Polynomial, polynomials
from ..arithmetic.embeddings import algebraic_numbers, common_field, integer_zeros
from ..errors import InputError
from ..limits import brief
from ..operators.contradictions import Contradiction
from ..operators.series_solutions import coefficient_recurrence, homogeneous, unroll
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
            raise Contradiction(f"a({index}) is {brief(known[index])} by the text but {brief(value)} in the terms")
    return known


def solve(stated: StatedODE, given: dict[int, Number]) -> ExactSequence:
    """Check the terms against the equation, fill in those that it forces, and build the sequence."""
    known = merge(stated.values, given)
    numbers = [*known.values(), *(c for p in [*stated.rows, stated.right] for c in p.list())]
    ring = polynomials(QQ if common_field(numbers)[0].ring is QQ else algebraic_numbers())
    rows, right = [ring(p.list()) for p in stated.rows], ring(stated.right.list())
    recurrence, lag = coefficient_recurrence(rows)
    order = len(recurrence) - 1
    free = [root + order for root in integer_zeros(recurrence[-1]) if root + order >= 0]
    stop = max([order, right.degree() - lag + order + 1 if right else 0, *(index + 1 for index in free)])
    last = max([stop - 1, *known])
    if last - len(known) > limits.GAP.most:
        require([index for index in free if index not in known], "a")
        limits.GAP.check(last - len(known))
    if right and right.valuation() < lag - order:
        raise InputError("the differential equation has no power series solution: its right side vanishes too little")
    terms, missing = unroll(recurrence, right, lag, known, last)
    require(missing, "a")
    return assemble(recurrence, 0, terms[:stop], homogeneous(rows, right))
