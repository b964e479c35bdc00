"""Sums of ``c * (1 - z/point)^-alpha * log(1/(1 - z/point))^k`` over the Gaussian rationals, with exact terms."""

import math
from typing import NamedTuple

from sage.rings.rational_field import QQ

from sage_dfasy.arithmetic.balls import polynomials
from sage_dfasy.arithmetic.fields import RATIONALS, as_rational, integer_roots
from sage_dfasy.operators.conversion import to_recurrence
from sage_dfasy.operators.linear import DifferentialOperator
from sage_dfasy.operators.terms import ExactSequence
from tests.truths import GAUSSIAN, series_at, share, unit


def number(real, imaginary=0):
    return GAUSSIAN.ring(QQ(real)) + QQ(imaginary) * unit


class Monomial(NamedTuple):
    point: object
    alpha: object
    log: int = 0
    weight: object = 1

    def exact(self):
        point, alpha, weight = (number(*x) if isinstance(x, tuple) else number(x) for x in (*self[:2], self.weight))
        return point, alpha, weight

    def conjugate(self):
        return Monomial(*((x[0], -QQ(x[1])) if isinstance(x, tuple) else x for x in self))

    def terms(self, count):
        """The derivatives in ``alpha`` of a binomial coefficient."""
        point, alpha, weight = self.exact()
        jet, result = [weight] + [0] * self.log, []
        for index in range(count):
            result.append(jet[-1] * math.factorial(self.log))
            jet = [(same * (alpha + index) + lower) / (point * (index + 1)) for same, lower in zip(jet, [0, *jet])]
        return result


def with_conjugates(monomials):
    return [*monomials, *(m.conjugate() for m in monomials)]


def terms_of(monomials, count):
    return [sum(column) for column in zip(*(m.terms(count) for m in monomials))]


def _annihilator(monomials, offset):
    """Return the coefficients of an operator that kills each ``z^offset * monomial``, one factor at a time."""
    ring = polynomials(GAUSSIAN.ring, "z")
    z, rows = ring.gen(), [ring.one()]
    for monomial in monomials:
        point, alpha, _ = monomial.exact()
        pole = z * (point - z)
        slope = alpha * z + offset * (point - z)
        for log in range(monomial.log + 1):
            # A derivative is the power times sum(parts[l] * log^l/l!) / pole^order. Only l = 0 survives the operator.
            parts, image = [ring.zero()] * log + [ring.one()], ring.zero()
            for order, row in enumerate(rows):
                image = image * pole + row * parts[0]
                factor = slope - order * pole.derivative()
                parts = [pole * p.derivative() + factor * p + z * q for p, q in zip(parts, [*parts[1:], 0])]
            if image:
                first, zeroth = pole * image, pole * image.derivative() + (slope - order * pole.derivative()) * image
                shifted = zip([ring.zero(), *rows], [*rows, ring.zero()])
                rows = [first * (same.derivative() + lower) - zeroth * same for lower, same in shifted]
                rows = DifferentialOperator(rows, GAUSSIAN).primitive().coefficients
    return rows


def sum_of(monomials, offset=0):
    """Return the coefficients of ``z^offset`` times the sum, over the rationals if they are real."""
    rows = [p.list() for p in _annihilator(monomials, offset)]
    is_real = all(as_rational(c) is not None for row in [*rows, terms_of(monomials, 30)] for c in row)
    field, convert = (RATIONALS, as_rational) if is_real else (GAUSSIAN, GAUSSIAN.ring)
    ode = DifferentialOperator([[convert(c) for c in row] for row in rows], field)
    recurrence = to_recurrence(ode)
    count = max([offset, *(root + 1 for root in integer_roots(recurrence.leading))]) - offset + recurrence.order
    terms = [convert(term) for term in terms_of(monomials, count + 10)]
    sequence = ExactSequence(recurrence, offset, terms[:count], ode=ode)
    assert sequence.terms(offset, offset + count + 10) == terms
    return sequence


def estimate_shares(estimate, sequence, indices, prec=400):
    """Return the part of its remainders that an estimate uses at each index. Above 1, it is false."""
    result = []
    for index in indices:
        gap = sequence.balls(index, index + 1, prec)[0] - sum(series_at(s, index, prec) for s in estimate.series)
        result.append(share(gap, sum(r.constant * abs(r.growth(index, 53)) for r in estimate.remainders)))
    return result
