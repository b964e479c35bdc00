"""
The timed call of ore_algebra.

Choices are made in its favour: finding the differential equation is not timed, and the result is asked for as a list,
which spares it the asymptotic ring. Its answers are not checked.
"""

from __future__ import annotations

from collections.abc import Callable
from importlib import import_module
from importlib.util import find_spec
from typing import Any

import_module("sage.all" if find_spec("sage.all") else "sage.all__sagemath_symbolics")

from ore_algebra import OreAlgebra  # noqa: E402
from ore_algebra.analytic.singularity_analysis import bound_coefficients  # noqa: E402
from sage.rings.rational_field import QQ  # noqa: E402

_COMPILED = find_spec("ore_algebra.analytic.dac_sum_c") or find_spec("ore_algebra.analytic.naive_sum_c")
NAME = f"ore_algebra {'with' if _COMPILED else 'WITHOUT'} its compiled parts"
WARM_UPS = [{"recurrence": [[3, 6], [-2, -1]], "terms": ["1"], "offset": 0}]

_TERMS = 60  # enough for the initial values of any operator in the corpus
_SERIES = OreAlgebra(QQ["z"], "Dz")
_SEQUENCES = OreAlgebra(QQ["n"], "Sn")


def _operator(algebra: Any, rows: list[list[int]], shift: int = 0) -> Any:
    ring = algebra.base_ring()
    return algebra([ring([QQ(c) for c in row])(ring.gen() + shift) for row in rows])


def _shifted_recurrence(case: dict[str, Any]) -> Any:
    """Return the recurrence of the sequence re-indexed from 0."""
    return _operator(_SEQUENCES, case["recurrence"], case["offset"])


def _terms(case: dict[str, Any]) -> list[Any]:
    terms = [QQ(term) for term in case["terms"]]
    if "recurrence" in case:
        *lower, leading = _shifted_recurrence(case).list()
        while len(terms) < _TERMS + len(lower):
            n = len(terms) - len(lower)
            terms.append(-sum(p(n) * terms[n + i] for i, p in enumerate(lower)) / leading(n))
    return terms


def _without_left_derivation(operator: Any) -> Any:
    """Return ``M`` with ``operator = Dz*M``, or ``None``."""
    remainder, *higher = operator.list()
    quotient = [remainder.parent().zero()]
    for coefficient in reversed(higher):
        quotient.insert(0, coefficient - quotient[0].derivative())
    return _SERIES(quotient) if higher and remainder == quotient[0].derivative() else None


def _smallest_ode(case: dict[str, Any], terms: list[Any]) -> Any:
    """Convert with ``to_D``, less the derivations on the left that only allow for other initial terms."""
    operator, removed = _shifted_recurrence(case).to_D(_SERIES), 0
    while (smaller := _without_left_derivation(operator)) is not None:
        operator, removed = smaller, removed + 1
    right_side = operator(_SERIES.base_ring()(terms)).truncate(removed)
    if right_side:
        operator = (right_side * _SERIES.gen() - right_side.derivative()) * operator
    return operator.primitive_part()


def prepare(case: dict[str, Any], order: int, n0: int, prec: int) -> Callable[[], str]:
    """Return the call to time. It returns the status to report."""
    if "sqrt" in str(case):
        return lambda: "not tried (irrational)"  # by this file, which builds its operators over QQ
    terms = _terms(case)
    ode = _operator(_SERIES, case["ode"]) if "ode" in case else _smallest_ode(case, terms)
    if ode(_SERIES.base_ring()(terms)).truncate(len(terms) - ode.order()):
        raise ValueError("the differential equation does not hold for the terms")

    def call() -> str:
        bound_coefficients(ode, terms, order=order, n0=n0, prec=prec, known_analytic=[0], output="list")
        return "ok"

    return call
