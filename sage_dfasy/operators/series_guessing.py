"""A sequence from a differential or algebraic equation that is guessed for its generating function."""

from __future__ import annotations

from collections.abc import Iterator, Sequence
from contextlib import suppress

from ..arithmetic.balls import Number, Polynomial, polynomials
from ..arithmetic.fields import Field, integer_roots
from ..errors import DFAsyError
from .algebraic_series import from_equation
from .conversion import to_recurrence
from .linear import DifferentialOperator
from .relations import Column, System, collect
from .terms import ExactSequence

SPARE = 6  # nonzero terms that an equation must predict
_ORDER = 8  # of a differential equation
_DEGREE = 6  # of an algebraic equation in the series
_UNKNOWNS = 100  # its coefficients: past that, its differential equation takes too long to find


def series_solutions(values: Sequence[Number], field: Field) -> Iterator[ExactSequence]:
    """
    Yield the coefficients of series that solve an equation which fits ``values``, from the index 0.

    EXAMPLES::

        sage: from sage_dfasy.arithmetic.fields import RATIONALS
        sage: from sage_dfasy.operators.series_guessing import series_solutions
        sage: values = [binomial(5*n, n)/(4*n + 1) for n in range(18)]
        sage: next(series_solutions(values, RATIONALS)).term(30) == binomial(150, 30)/121
        True
    """
    support, count = [k for k, value in enumerate(values) if value], len(values)
    if len(support) <= SPARE + 1:
        return
    ring, seen = polynomials(field.ring, "z"), support[-SPARE]
    series = ring(list(values))
    powers, derivatives, weighted = [ring.one()], [series], [series]
    for _ in range(_DEGREE):
        powers.append(powers[-1]._mul_trunc_(series, count))
    for _ in range(_ORDER):
        derivatives.append(derivatives[-1].derivative())
        weighted.append(derivatives[-1] << len(weighted))
    for rows in _equations(powers, seen, count, _UNKNOWNS, field):
        with suppress(DFAsyError):
            yield from_equation(rows, values, field)[0]
    for rows in _equations(weighted, seen, count, count, field):
        yield from _solution([row << i for i, row in enumerate(rows)], values, field)
    for rows in _equations(derivatives, seen, count, count, field, lag=1):
        yield from _solution(rows, values, field)


def _equations(
    functions: list[Polynomial], seen: int, count: int, most: int, field: Field, lag: int = 0
) -> Iterator[list[Polynomial]]:
    """
    Yield relations between the first few functions, which ``seen`` terms determine and ``count`` terms satisfy.

    Each function is known to ``lag`` terms less than the one before.
    """
    lists = [function.padded_list(count) for function in functions]
    system = System(lists, 0, field.ring)
    for top in range(1, len(functions)):
        fitted, known = range(seen - lag * top), range(count - lag * top)
        width = min(len(fitted) + 1, most) // (top + 1)
        columns = [Column(i, -delay, 0) for delay in range(width) for i in range(top + 1)]
        involved = system.involved(columns, known) if columns else []
        if len(involved) > 1 and involved == system.involved(columns, fitted):
            found = system.relation(involved, known)
            if found is not None:
                yield collect({(c.source, -c.shift): value for c, value in found.items()}, functions[0].parent())


def _solution(rows: list[Polynomial], values: Sequence[Number], field: Field) -> Iterator[ExactSequence]:
    """Yield the solution of a differential equation, unless it leaves a term free that is not among the values."""
    recurrence = to_recurrence(DifferentialOperator(rows, field))
    needed = max([0, *(root + 1 for root in integer_roots(recurrence.leading))]) + recurrence.order
    if needed <= len(values):
        yield ExactSequence(recurrence, 0, values[:needed], 0)
