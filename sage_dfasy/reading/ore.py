"""Ore operators and D-finite objects, Sage's own or ore_algebra's. They are known by their methods, not imported."""

from __future__ import annotations

from collections.abc import Sequence
from functools import reduce
from typing import Any

from .. import limits
from ..arithmetic.balls import Number, Polynomial, Ring
from ..arithmetic.embeddings import integer_zeros
from ..errors import InputError
from ..limits import brief
from .lists import read_rows
from .numbers import read_number
from .objects import parent_of
from .odes import StatedODE
from .recurrences import StatedRecurrence


def _is_ore_ring(ring: Any) -> bool:
    return hasattr(ring, "twisting_derivation") or (hasattr(ring, "is_S") and hasattr(ring, "is_D"))


def is_operator(value: Any) -> bool:
    return _is_ore_ring(parent_of(value))


def is_d_finite(value: Any) -> bool:
    return parent_of(value) is not None and hasattr(value, "ann") and hasattr(value, "initial_conditions")


def variable_name(operator: Any) -> str:
    return str(operator.parent().base_ring().gen())


def _kind(ring: Ring) -> str:
    """Tell from the commutation rule what the generator of an Ore ring does."""
    base = ring.base_ring()
    if ring.ngens() != 1 or base.ngens() != 1:
        raise InputError("the operator must have one generator and one variable; free parameters are not supported")
    generator, variable, one = ring.gen(), ring(base.gen()), ring.one()
    rules = {"shift": generator, "derivation": one, "Euler derivation": variable, "difference": generator + one}
    commutator = generator * variable - variable * generator
    for kind, rule in rules.items():
        if commutator == rule:
            return kind
    raise InputError(f"the generator {generator} is neither the shift by one nor the derivation in {base.gen()}")


def is_shift(operator: Any) -> bool:
    return _kind(operator.parent()) in ("shift", "difference")


def read_operator(operator: Any, shift: bool) -> list[Polynomial]:
    """Return the polynomial coefficients of the powers of the shift, or of the derivation."""
    kind = _kind(operator.parent())
    if is_shift(operator) != shift:
        advice = "PRecursiveSequence.from_ode(operator, terms)" if shift else "PRecursiveSequence(operator, terms)"
        raise InputError(f"this is an operator in the {kind}; use {advice}")
    coefficients = operator.list()
    limits.ORDER.check(len(coefficients) - 1)
    denominator = None
    if coefficients and operator.parent().base_ring().is_field():
        denominator = reduce(lambda a, b: a.lcm(b), (c.denominator() for c in coefficients))
        coefficients = [c.numerator() * (denominator // c.denominator()) for c in coefficients]
    rows = read_rows(coefficients)
    if kind in ("difference", "Euler derivation"):
        rows = _change_generator(rows, shift)
    if shift and denominator is not None:
        # The equation says nothing at a pole, so it must stay silent there once the denominators are gone.
        for pole in integer_zeros(read_rows([denominator])[0]):
            rows = [row * (row.parent().gen() - pole) for row in rows]
    return rows


def _change_generator(rows: list[Polynomial], shift: bool) -> list[Polynomial]:
    """Substitute ``S - 1`` or ``z*D`` for the generator."""
    result, weights = [rows[0].parent().zero()] * len(rows), [1]
    for row in rows:
        for k, weight in enumerate(weights):  # signed binomial coefficients, or Stirling numbers
            result[k] += (row if shift else row << k) * weight
        pairs = enumerate(zip([0, *weights], [*weights, 0]))
        weights = [lower + (-1 if shift else k) * same for k, (lower, same) in pairs]
    return result


def _first_terms(source: Any, count: int) -> dict[int, Number]:
    limits.GAP.check(count)
    terms = source.expand(count)
    return {k: read_number(term, f"the term at index {k}") for k, term in enumerate(terms[:count]) if term is not None}


def read_sequence(sequence: Any) -> StatedRecurrence:
    """Read a D-finite sequence of ore_algebra, whose stored values override its recurrence."""
    stated = StatedRecurrence.from_rows(read_operator(sequence.ann(), shift=True))
    stored = [int(index) for index in sequence.initial_conditions() if index >= 0]
    last = max([stated.high, *stored, *(n + stated.high for n in stated.gaps)])
    stated.values = _first_terms(sequence, last + 2)
    stated.first = last + 1 - stated.high
    stated.variable = variable_name(sequence.ann())
    return stated


def read_function(function: Any) -> StatedODE:
    """Read a D-finite function of ore_algebra."""
    rows = read_operator(function.ann(), shift=False)
    stored = [int(index) for index in function.initial_conditions().initial_conditions()]
    count = max([len(rows), *stored]) + 2
    return StatedODE(rows, values=_first_terms(function, count))


def write_operator(rows: Sequence[Sequence[Number]], ring: Any, shift: bool) -> Any:
    """
    Return the operator with these coefficient lists as an element of the user's Ore ring.

    EXAMPLES::

        sage: from sage_dfasy.reading.ore import write_operator
        sage: R.<z> = QQ[]
        sage: write_operator([[2], [-1, 4]], R["D", R.derivation()], shift=False)
        (4*z - 1)*D + 2
    """
    if not _is_ore_ring(ring):
        raise InputError(f"expected an OreAlgebra or an OrePolynomialRing, not {brief(ring)}")
    kind, base = _kind(ring), ring.base_ring()
    if kind not in (("shift", "difference") if shift else ("derivation",)):
        raise InputError(f"the generator of this algebra is the {kind}, not the {'shift' if shift else 'derivation'}")
    constants = base.base_ring()
    try:
        coefficients = [sum((constants(c) * base.gen() ** k for k, c in enumerate(row)), base.zero()) for row in rows]
    except (TypeError, ValueError):
        raise InputError(f"the coefficients of the equation do not lie in {brief(constants, 100)}") from None
    generator = ring.gen() + ring.one() if kind == "difference" else ring.gen()
    return sum((ring(c) * generator**i for i, c in enumerate(coefficients)), ring.zero())
