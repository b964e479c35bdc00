"""From a recurrence to a generating function ``exp(rational) * prod(polynomial^power) + rational`` (Lemma 14.11)."""

from __future__ import annotations

from typing import Any

from sage.rings.rational_field import QQ

from ..arithmetic.algebraic import Algebraic
from ..arithmetic.balls import Polynomial, polynomials
from ..arithmetic.fields import factor
from ..closure import formulas
from ..exact.numbers import ExactNumber
from ..operators.minimisation import linear_recurrence
from ..operators.terms import ExactSequence
from ..series import power_series
from ..syntax.trees import Node
from .conversion import evaluated, exact_number
from .hypergeometric import LATEST_START, past_roots

VARIABLE = "x"
_LARGEST_DEGREE = 4  # of a factor whose roots have different exponents


def closed_generating_function(sequence: ExactSequence) -> Node | None:
    """
    Return a formula in ``x`` whose coefficients are the terms from some index on, or ``None``.

    EXAMPLES::

        sage: from sage_dfasy import PRecursiveSequence
        sage: from sage_dfasy.constants.hyperexponential import closed_generating_function
        sage: from sage_dfasy.exact.evaluation import BallEvaluator
        sage: f = PRecursiveSequence("(n+2)*a(n+2) = a(n+1) + a(n)", [1, 1])  # exp(x + x^2/2)
        sage: BallEvaluator({"x": CBF(1)}, 53)(closed_generating_function(f._exact)).log()
        [1.5000000000000... +/- ...]
    """
    found = linear_recurrence(sequence) if sequence.field.ring is QQ and sequence.offset >= 0 else None
    if found is None or found[0].degree < 1:
        return None
    (recurrence, start), ring = found, polynomials(QQ, "z")
    order, rows, z = recurrence.order, recurrence.coefficients, ring.gen()
    # The coefficient of z^(n + order) in slope*z*f' + level*f is the recurrence at n.
    slope, level = ring([p[1] for p in rows][::-1]), ring([p[0] - i * p[1] for i, p in enumerate(rows)][::-1])
    if not slope[0] or not (exponent := -level[0] / slope[0]).is_integer() or abs(exponent) > LATEST_START:
        return None
    exponent = int(exponent)
    length = max(past_roots(start, recurrence.leading), exponent, 0) + 4 * order + 12
    if length > LATEST_START:
        return None
    top, lift = (-level - exponent * slope) >> 1, max(-exponent, 0)  # the solution is z^exponent*exp(int(top/slope))
    size = length + lift
    series = power_series.exp(top._mul_trunc_(slope.inverse_series_trunc(size), size).integral(), size)
    own = ring(sequence.terms(sequence.offset, length)) << (sequence.offset + lift)
    ours, theirs = ((slope * p).truncate(size) for p in (own, series << (exponent + lift)))
    if theirs.degree() < size - order:
        return None
    scale = ours[theirs.degree()] / theirs.leading_coefficient()
    rest = ours - scale * theirs  # over slope*z^lift
    if not scale or rest.degree() + order >= size or rest * (level - z * slope.derivative()) % slope:
        return None
    function = _exponential_of_integral(top, slope)
    if function is None:
        return None
    variable = formulas.name(VARIABLE)
    function = formulas.product(formulas.number(scale), formulas.power(variable, formulas.number(exponent)), function)
    return formulas.total(function, _fraction(rest / (slope << lift)))


def _polynomial(polynomial: Polynomial) -> Node:
    variable, terms = formulas.name(VARIABLE), enumerate(polynomial.list())
    summands = (
        formulas.product(formulas.number(c), formulas.power(variable, formulas.number(k))) for k, c in terms if c
    )
    return formulas.total(formulas.number(0), *summands)


def _fraction(fraction: Any) -> Node:
    return formulas.quotient(_polynomial(fraction.numerator()), _polynomial(fraction.denominator()))


def _exponential_of_integral(top: Polynomial, bottom: Polynomial) -> Node | None:
    """Integrate from 0 by Hermite's reduction, and take the exponential."""
    rest = top / bottom
    rational, factors = rest.parent().zero(), []
    for irreducible, multiplicity in factor(rest.denominator()):
        slope = irreducible.derivative()
        for k in range(multiplicity, 0, -1):
            scaled = rest * irreducible**k
            residue = scaled.numerator() * (scaled.denominator() * slope).inverse_mod(irreducible) % irreducible
            if k > 1:
                part = residue / ((1 - k) * irreducible ** (k - 1))
                rational, rest = rational + part, rest - part.derivative()
                continue
            rest -= (residue * slope % irreducible) / irreducible
            if residue.degree() < 1:
                factors.append(formulas.power(_polynomial(irreducible / irreducible[0]), formulas.number(residue[0])))
            elif irreducible.degree() > _LARGEST_DEGREE:
                return None
            for root in map(exact_number, Algebraic.roots(irreducible) if residue.degree() > 0 else ()):
                linear = formulas.product(Node("exact", -1 / root), formulas.name(VARIABLE))
                exponent = Node("exact", evaluated(residue, root, ExactNumber.of))
                factors.append(formulas.power(formulas.total(formulas.number(1), linear), exponent))
    rational += top.parent()(rest).integral()
    return formulas.product(formulas.call("exp", _fraction(rational - rational(0))), *factors)
