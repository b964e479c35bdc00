"""The constants of algebraic series (Lemma 2.11)."""

from __future__ import annotations

import math

from sage.rings.rational_field import QQ

from ..analysis import strategy
from ..analysis.annihilators import Annihilators
from ..analysis.refinement import Request
from ..arithmetic.algebraic import ZERO
from ..arithmetic.balls import Rational
from ..errors import PrecisionError
from ..exact.numbers import ExactNumber
from ..series.growth import Growth
from .conversion import exact_number, from_product
from .products import Product


def _weight(exponent: Rational, index: int) -> Rational:
    """Return the coefficient of ``y^index`` in ``((1 - exp(-y))/y)^exponent``, by Miller's rule."""
    base, power = [QQ((-1) ** k) / math.factorial(k + 1) for k in range(index + 1)], [QQ(1)]
    for m in range(1, index + 1):
        power.append(sum(((exponent + 1) * k - m) * base[k] * power[m - k] for k in range(1, m + 1)) / m)
    return power[index]


def algebraic_coefficient(annihilators: Annihilators, growth: Growth, effort: int) -> ExactNumber | None:
    """
    Return the coefficient of a growth with a rational power and nothing else, if the series is proved algebraic.

    EXAMPLES::

        sage: from sage_dfasy import catalog
        sage: from sage_dfasy.constants.algebraic import algebraic_coefficient
        sage: f = catalog.motzkin()
        sage: algebraic_coefficient(f._analysis.annihilators, f.asymptotics()._data.terms[0].growth, 1)
        3/2*integer(3)^(1/2)*pi()^(-1/2)
    """
    equation = annihilators.equation(effort)
    if equation is None:
        return None
    from ..operators.puiseux import exact_coefficients

    method = strategy.singularity_method(annihilators, Request(3, 0, 53), annihilators.least_ode(1), equation)
    point, last = growth.base.inverse(), -QQ(growth.power.rational) - 1
    for prec in (128, 512, 2048):
        try:
            terms = method.local_terms(point, last, prec)
            values = exact_coefficients(equation, point, terms)  # Lemma 2.9
        except PrecisionError:
            continue
        weights = [_weight(exponent, int(last - exponent)) for exponent, _ in terms]
        value = sum((value * weight for value, weight in zip(values, weights)), ZERO)
        return exact_number(value) * from_product(Product.reciprocal_gamma(growth.power + 1))
    return None
