"""From a square system of recurrences with polynomial coefficients to a recurrence of one unknown (Lemma 13.1)."""

from __future__ import annotations

from collections.abc import Hashable, Sequence
from functools import reduce
from typing import NamedTuple

from ..arithmetic.balls import Polynomial
from ..arithmetic.fields import integer_roots
from ..errors import UnsupportedError
from ..limits import Limit
from ..operators.annihilators import MAX_ORDER, RING, Annihilator
from ..operators.linear import Recurrence
from ..progress import report

UNCOUPLED_ORDER = Limit("the order of a recurrence that is derived from the system", MAX_ORDER)
UNCOUPLED_DEGREE = Limit("the degree of a recurrence that is derived from the system", 400)

Operator = dict[int, Polynomial]  # the nonzero coefficients, by shift


class Row(NamedTuple):
    """The sum of the operators, each applied to its unknown, is zero for all ``n >= start``."""

    operators: dict[Hashable, Operator]
    start: int


def _past_roots(polynomial: Polynomial, start: int) -> int:
    return max([start, *(root + 1 for root in integer_roots(polynomial))]) if polynomial.degree() > 0 else start


def _primitive(row: Row) -> Row:
    entries = sorted((p for operator in row.operators.values() for p in operator.values()), key=lambda p: p.degree())
    if not entries:
        return row
    common = reduce(lambda a, b: a if a.degree() == 0 else a.gcd(b), entries).monic()
    UNCOUPLED_DEGREE.check(entries[-1].degree() - common.degree())
    divisor = common * entries[0].leading_coefficient()
    operators = {key: {s: p // divisor for s, p in operator.items()} for key, operator in row.operators.items()}
    return Row(operators, _past_roots(common, row.start))


def _order(operator: Operator) -> int:
    return max(operator) - min(operator)


def _reduced(row: Row, pivot: Row, unknown: Hashable) -> Row:
    """Cancel the last term of one unknown in a row."""
    last, own = max(row.operators[unknown]), max(pivot.operators[unknown])
    index = RING.gen() + (last - own)
    left, right = pivot.operators[unknown][own](index), row.operators[unknown][last]
    common = left.gcd(right)
    left, right = left // common, right // common
    operators = {key: {s: left * p for s, p in operator.items()} for key, operator in row.operators.items()}
    for key, operator in pivot.operators.items():
        total = operators.setdefault(key, {})
        for s, p in operator.items():
            total[s + last - own] = total.get(s + last - own, RING.zero()) - right * p(index)
    kept = {key: nonzero for key, one in operators.items() if (nonzero := {s: p for s, p in one.items() if p})}
    return _primitive(Row(kept, _past_roots(left, max(row.start, pivot.start - last + own))))


def _size(row: Row, unknown: Hashable) -> tuple[int, int]:
    return _order(row.operators[unknown]), sum(p.degree() + 1 for one in row.operators.values() for p in one.values())


def uncouple(rows: Sequence[Row], target: Hashable) -> tuple[Annihilator, int]:
    """
    Return an annihilator of the unknown ``target``, and an index past which each solution goes on in just one way.

    The rows must be as many as the unknowns.
    """
    rows, reach = [_primitive(row) for row in rows], 0
    others = list(dict.fromkeys(key for row in rows for key in row.operators if key != target))
    count = len(others)
    while True:
        report("uncoupling the system", count - len(others), count)
        sizes = {key: [_size(row, key) for row in rows if key in row.operators] for key in others}
        unknown = min(others, key=lambda key: min(sizes[key], default=(0, 0)), default=target)
        while len(active := [row for row in rows if unknown in row.operators]) > 1:
            pivot, row, *_ = sorted(active, key=lambda one: _size(one, unknown))
            UNCOUPLED_ORDER.check(_order(row.operators[unknown]))
            rows = [_reduced(row, pivot, unknown) if one is row else one for one in rows]
        if not active:
            raise UnsupportedError("the equations depend on each other, so they do not determine the sequences")
        (pivot,), rows = active, [row for row in rows if row is not active[0]]
        operator = pivot.operators[unknown]
        last = max(s for one in pivot.operators.values() for s in one)
        reach = max(reach, _past_roots(operator[max(operator)], pivot.start) + last)
        if not others:
            UNCOUPLED_ORDER.check(_order(operator))
            low = min(operator)
            coefficients = [operator.get(s, RING.zero())(RING.gen() - low) for s in range(low, max(operator) + 1)]
            return Annihilator(Recurrence(coefficients).primitive(), pivot.start + low), reach
        others.remove(unknown)
