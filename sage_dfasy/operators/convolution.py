"""Convolutions, through the differential equations of the generating functions (Lemma 2.12)."""

from __future__ import annotations

from collections import defaultdict
from collections.abc import Iterator
from functools import reduce

from sage.rings.integer_ring import ZZ

from ..arithmetic.balls import Number, Polynomial
from ..errors import UnsupportedError
from ..limits import Limit
from ..progress import report
from .conversion import to_ode
from .dependencies import first_dependency
from .division import differentiated
from .linear import DifferentialOperator
from .minimisation import smaller_ode
from .reduction import from_ode
from .sequences import in_common_field, shifted
from .terms import ExactSequence

PRODUCT_ORDER = Limit("the order of the differential equation of the result", 30)


def convolution(first: ExactSequence, second: ExactSequence) -> ExactSequence:
    """
    Return ``sum(a(k)*b(n - k))`` over all ``k`` at which both have a term. It starts at the sum of the offsets.

    EXAMPLES::

        sage: from sage_dfasy.operators.convolution import convolution
        sage: from sage_dfasy.operators.linear import Recurrence
        sage: from sage_dfasy.operators.terms import ExactSequence
        sage: central = ExactSequence(Recurrence([[-2, -4], [1, 1]]), 0, [1])
        sage: convolution(central, central).recurrence
        Recurrence([-4, 1])
    """
    is_square = first is second
    _, (first, second), _ = in_common_field([first, second])
    left = least_ode(first)
    ode = symmetric_product(left, left if is_square else least_ode(second), is_square)
    offset = first.offset + second.offset

    def values(stop: int) -> list[Number]:
        count = stop - offset
        a, b = (ode.ring(one.terms(one.offset, one.offset + count)) for one in (first, second))
        return a._mul_trunc_(b, count).padded_list(count) if count else []

    return from_ode(ode, offset, values)


def binomial_transform(sequence: ExactSequence) -> ExactSequence:
    """
    Return ``sum(binomial(n, k)*a(k))`` for ``n >= 0``, whose series is ``f(z/(1 - z))/(1 - z)`` (Lemma 2.13).

    EXAMPLES::

        sage: from sage_dfasy.operators.arithmetic import constant
        sage: from sage_dfasy.operators.convolution import binomial_transform
        sage: binomial_transform(constant(1, 0)).recurrence
        Recurrence([-2, 1])
    """
    sequence = shifted(sequence, 0, 0) if sequence.offset < 0 else sequence
    ode, offset = least_ode(sequence), sequence.offset
    _check_order(ode.order)
    ring = ode.ring
    rest = ring([1, -1])
    total, power = [ring.zero()] * (ode.order + 1), [rest]
    for p in ode.coefficients:
        scale = sum((c * rest ** (ode.degree - k) << k for k, c in enumerate(p.list())), ring.zero())
        total[: len(power)] = [before + scale * q for before, q in zip(total, power)]
        power = [rest**2 * q for q in differentiated(power)]

    def values(stop: int) -> list[Number]:
        count = stop - offset
        if not count:
            return []
        scaled = ring([term / ZZ(k).factorial() for k, term in enumerate(sequence.terms(offset, stop), offset)])
        series = scaled._mul_trunc_(ring([~ZZ(k).factorial() for k in range(count)]), count)
        return [c * ZZ(n).factorial() for n, c in enumerate(series.padded_list(count), offset)]

    return from_ode(DifferentialOperator(total, ode.field).primitive(), offset, values)


def _check_order(order: int) -> None:
    if order > PRODUCT_ORDER.most:
        raise UnsupportedError(f"{PRODUCT_ORDER.subject} may be {order}, past the limit of {PRODUCT_ORDER.most}")


def least_ode(sequence: ExactSequence) -> DifferentialOperator:
    """Return the operator of least order that is found for the generating function."""
    ode = sequence.ode or to_ode(sequence)
    return ode if ode.order < 2 else smaller_ode(sequence, ode, 1 if ode.order < 5 else 2) or ode


def symmetric_product(left: DifferentialOperator, right: DifferentialOperator, is_square: bool) -> DifferentialOperator:
    """Return an operator for each product of a solution of ``left`` with one of ``right``, or else with itself."""
    ring, orders = left.ring, (left.order, right.order)
    dimension = left.order * (left.order + 1) // 2 if is_square else left.order * right.order
    _check_order(dimension)
    common = left.leading.lcm(right.leading)
    # The highest derivatives as combinations of the lower ones, over the common denominator.
    highest = [[-p * (common // one.leading) for p in one.coefficients[:-1]] for one in (left, right)]
    denominators = []

    def derivatives() -> Iterator[dict[tuple[int, int], Polynomial]]:
        vector, bottom = {(0, 0): ring.one()} if dimension else {}, ring.one()
        for k in range(dimension + 1):
            report("multiplying generating functions", k, dimension)
            denominators.append(bottom)
            yield vector
            repeated = bottom.gcd(bottom.derivative())
            radical, slope = bottom // repeated, bottom.derivative() // repeated
            result: dict[tuple[int, int], Polynomial] = defaultdict(ring.zero)
            for key, p in vector.items():
                result[key] += (p.derivative() * radical - p * slope) * common
                for side in (0, 1):
                    images = enumerate(highest[side]) if key[side] + 1 == orders[side] else [(key[side] + 1, common)]
                    for order, multiplier in images:
                        i, j = (key[0], order) if side else (order, key[1])
                        result[(j, i) if is_square and i > j else (i, j)] += p * radical * multiplier
            bottom *= radical * common
            content = reduce(lambda a, b: a.gcd(b), result.values(), bottom)
            vector, bottom = {key: p // content for key, p in result.items() if p}, bottom // content

    multipliers = first_dependency(derivatives(), ring)
    if multipliers is None:
        raise AssertionError("more derivatives than the dimension are independent")
    return DifferentialOperator([m * d for m, d in zip(multipliers, denominators)], left.field).primitive()
