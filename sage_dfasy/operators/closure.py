"""Recurrences for polynomials in shifts of P-recursive sequences (Lemma 2.10)."""

from __future__ import annotations

from collections.abc import Iterable, Iterator, Sequence
from typing import Any

from sage.rings.rational_field import QQ

from ..arithmetic.balls import Number, Polynomial, Ring, polynomials
from ..arithmetic.fields import RATIONALS, Field, integer_roots
from ..errors import UnsupportedError
from .dependencies import first_dependency
from .guessing import first_valid_index
from .linear import Recurrence
from .minimisation import REACH
from .terms import ExactSequence

Factor = tuple[ExactSequence, int]  # a(n + shift)
Monomial = tuple[Any, Sequence[Factor]]

# A polynomial in the unknowns (sequence number, k), over a common denominator. Its keys are sorted tuples of unknowns.
_Unknown = tuple[int, int]
_Element = tuple[dict[tuple[_Unknown, ...], Polynomial], Polynomial]


def polynomial_sequence(
    monomials: Iterable[Monomial], max_order: int, start: int | None = None, field: Field | None = None
) -> ExactSequence | None:
    """
    Return the sequence ``sum(coefficient(n) * product(a(n + shift) for a, shift in factors))``.

    Each monomial is a pair ``(coefficient, factors)``. A coefficient is a number, a polynomial or a rational
    function; a power repeats its factor. For example, ``a(n-1)*a(n+1) - n*a(n)^2 + 1`` is
    ``[(1, [(a, -1), (a, 1)]), (-n, [(a, 0), (a, 0)]), (1, [])]``.

    The result starts at the first index, from ``start`` on if that is given, past which everything is defined.
    Sequences and coefficients are rational or in one number field; ``field`` names it if no sequence does.
    Return ``None`` if the order would exceed ``max_order``, or the initial terms would be too many.

    EXAMPLES::

        sage: from sage_dfasy.operators.closure import polynomial_sequence
        sage: from sage_dfasy.operators.linear import Recurrence
        sage: from sage_dfasy.operators.terms import ExactSequence
        sage: fibonacci = ExactSequence(Recurrence([1, 1, -1]), 0, [0, 1])
        sage: cassini = [(1, [(fibonacci, -1), (fibonacci, 1)]), (-1, [(fibonacci, 0), (fibonacci, 0)])]
        sage: polynomial_sequence(cassini, 5).recurrence
        Recurrence([1, 1])
    """
    monomials = list(monomials)
    factors = [factor for _, product in monomials for factor in product]
    field = _common_field([sequence.field for sequence, _ in factors] + [field or RATIONALS])
    ring = polynomials(field.ring, "n")
    terms = [(*_fraction(coefficient, ring), product) for coefficient, product in monomials]
    windows: dict[ExactSequence, _Window] = {}
    for sequence, shift in sorted(factors, key=lambda factor: factor[1]):
        if sequence not in windows:
            windows[sequence] = _Window(sequence, shift, len(windows), ring)
    bounds = [sequence.offset - shift for sequence, shift in factors] + ([] if start is None else [start])
    offset = max([max(bounds, default=0), *(root + 1 for _, bottom, _ in terms for root in integer_roots(bottom))])
    denominators = []

    def shifts() -> Iterator[dict[Any, Polynomial]]:
        for k in range(max_order + 1):
            total: _Element = {}, ring.one()
            for top, bottom, product in terms:
                element: _Element = {(): top(ring.gen() + k)}, bottom(ring.gen() + k)
                for sequence, shift in product:
                    element = _product(element, windows[sequence].term(shift + k))
                total = _sum(total, element)
            denominators.append(total[1])
            yield total[0]

    multipliers = first_dependency(shifts(), ring)
    if multipliers is None:
        return None
    recurrence = Recurrence([m * d for m, d in zip(multipliers, denominators)], field).primitive()
    proved = max([offset, *(window.start for window in windows.values())])
    takeover = max([proved, *(root + 1 for root in integer_roots(recurrence.leading))])
    if takeover > offset + REACH:
        return None
    initial = _values(terms, range(offset, takeover + recurrence.order), field)
    return ExactSequence(recurrence, offset, initial, first_valid_index(recurrence, initial, offset))


def _common_field(fields: list[Field]) -> Field:
    first, *others = [field for field in fields if field.ring is not QQ] or [RATIONALS]
    if any(other.ring is not first.ring or other.generator != first.generator for other in others):
        raise UnsupportedError("the sequences have their terms in different number fields")
    return first


def _fraction(coefficient: Any, ring: Ring) -> tuple[Polynomial, Polynomial]:
    if hasattr(coefficient, "variable_name"):
        return ring(coefficient.list()), ring.one()
    if hasattr(coefficient, "denominator") and hasattr(coefficient, "parent"):
        bottom = coefficient.denominator()
        if hasattr(bottom, "variable_name"):
            return ring(coefficient.numerator().list()), ring(bottom.list())
    return ring(coefficient), ring.one()


def _values(terms: list[tuple[Polynomial, Polynomial, Sequence[Factor]]], indices: range, field: Field) -> list[Number]:
    totals = [field.ring.zero()] * len(indices)
    for top, bottom, product in terms:
        values = [top(n) / bottom(n) for n in indices]
        for sequence, shift in product:
            values = [v * t for v, t in zip(values, sequence.terms(indices.start + shift, indices.stop + shift))]
        totals = [total + value for total, value in zip(totals, values)]
    return totals


class _Window:
    """Writes the terms from ``a(n + base)`` on as combinations of the first few. This is valid for ``n >= start``."""

    def __init__(self, sequence: ExactSequence, base: int, number: int, ring: Ring) -> None:
        self._rows = [ring(p.list()) for p in sequence.reduced_recurrence.coefficients]
        self._base, self._ring, self.start = base, ring, sequence.reduced_start - base
        self._terms: list[_Element] = [({((number, k),): ring.one()}, ring.one()) for k in range(len(self._rows) - 1)]

    def term(self, shift: int) -> _Element:
        while len(self._terms) <= shift - self._base:
            first = len(self._terms) - (len(self._rows) - 1)
            *lower, leading = (p(self._ring.gen() + self._base + first) for p in self._rows)
            total: _Element = {}, self._ring.one()
            for p, earlier in zip(lower, self._terms[first:]):
                total = _sum(total, _product(({(): -p}, leading), earlier))
            self._terms.append(total)
        return self._terms[shift - self._base]


def _product(first: _Element, second: _Element) -> _Element:
    result: dict[tuple[_Unknown, ...], Polynomial] = {}
    for left, p in first[0].items():
        for right, q in second[0].items():
            key = tuple(sorted(left + right))
            result[key] = result.get(key, 0) + p * q
    return result, first[1] * second[1]


def _sum(first: _Element, second: _Element) -> _Element:
    """Add, and cancel common factors."""
    bottom = first[1].lcm(second[1])
    result: dict[tuple[_Unknown, ...], Polynomial] = {}
    for entries, denominator in (first, second):
        scale = bottom // denominator
        for key, p in entries.items():
            result[key] = result.get(key, 0) + p * scale
    common = bottom
    for p in result.values():
        common = common.gcd(p)
    return {key: p // common for key, p in result.items() if p}, bottom // common
