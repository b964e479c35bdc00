"""Diagonals of rational functions."""

from __future__ import annotations

from collections.abc import Sequence

from sage.rings.rational_field import QQ

from ..arithmetic.balls import Rational
from ..operators.annihilators import ZERO
from ..syntax.trees import Node
from . import computed, multivariate
from .derivations import Derivation, NotDerived
from .integrands import SPACE, TOTAL_DEGREE, N, intercept, multiplied
from .residues import annihilate_constant_terms

_SEEN = 12  # the degree of a polynomial whose every term shows in the values that any guess takes
_AHEAD = 4  # terms that are computed with the one that is asked for: they are asked for next


def from_diagonal(function: Node, variables: Sequence[str]) -> Derivation:
    """
    Return the coefficients of ``(x*y*...)^n`` in a rational function.

    EXAMPLES::

        sage: from sage_dfasy.closure.diagonals import from_diagonal
        sage: from sage_dfasy.closure.formulas import name, negative, number, quotient, total
        sage: function = quotient(number(1), total(number(1), negative(name("x")), negative(name("y"))))
        sage: found = from_diagonal(function, ["x", "y"])
        sage: found.sequence.recurrence, found.guessed
        (Recurrence([-4*n - 2, n + 1]), False)
    """
    if not variables:
        raise function.location.refusal("a diagonal needs a function of some variables")
    fraction = multivariate.rational_function(function, variables, {})
    if fraction is None:
        return computed.from_annihilator(ZERO, lambda n: QQ(0), 0)
    degree = max((int(f.degree() * abs(intercept(e))) for f, e in fraction.items()), default=0)
    TOTAL_DEGREE.check(degree)
    terms: list[Rational] = []

    def value_at(n: int) -> Rational:
        if n >= len(terms):
            terms[:] = multivariate.diagonal_terms(fraction, len(variables), n + 1 + _AHEAD)
        return terms[n]

    integrand = multiplied([fraction, dict.fromkeys(SPACE.gens()[: len(variables)], -N)])
    try:
        annihilator = annihilate_constant_terms([integrand])
    except NotDerived as reason:
        return computed.guessed(value_at, 0, reason, degree if degree > _SEEN else 0)
    return computed.from_annihilator(annihilator, value_at, 0)
