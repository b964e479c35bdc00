"""From the recurrence of a sequence to the differential equation of its generating function, and back (Lemma 2.1)."""

from __future__ import annotations

from collections.abc import Sequence

from ..arithmetic.balls import Polynomial, polynomials
from ..arithmetic.fields import integer_roots
from .linear import DifferentialOperator, Recurrence
from .terms import ExactSequence


def euler_coefficients(coefficients: Sequence[Polynomial]) -> list[Polynomial]:
    """
    Rewrite ``z^s * sum(q_i * D^i)``, of order ``s``, as ``sum(e_i * (z*D)^i)``. Any coefficient ring will do.

    EXAMPLES::

        sage: from sage_dfasy.operators.conversion import euler_coefficients
        sage: z = polygen(QQ, 'z')
        sage: euler_coefficients([0*z, 0*z, z^0])
        [0, -1, 1]
    """
    order = len(coefficients) - 1
    result = [coefficients[0].parent().zero()] * (order + 1)
    falling = [1]
    for i, coefficient in enumerate(coefficients):
        shifted = coefficient << (order - i)
        for j, stirling in enumerate(falling):
            if stirling:
                result[j] += shifted * stirling
        falling = [lower - i * same for lower, same in zip([0, *falling], [*falling, 0])]
    return result


def integer_exponents(ode: DifferentialOperator) -> list[int]:
    """
    Return the valuations that a Laurent series solution can have: the integer roots of the indicial polynomial.

    EXAMPLES::

        sage: from sage_dfasy.operators.conversion import integer_exponents
        sage: from sage_dfasy.operators.linear import DifferentialOperator
        sage: integer_exponents(DifferentialOperator([[-3], [0, 1]]))
        [3]
    """
    euler = euler_coefficients(ode.coefficients)
    lowest = min(e.valuation() for e in euler if e)
    return integer_roots(polynomials(ode.field.ring)([e[lowest] for e in euler]))


def to_recurrence(ode: DifferentialOperator) -> Recurrence:
    """
    Return a recurrence that holds at every integer for the coefficients of any Laurent series solution.

    EXAMPLES::

        sage: from sage_dfasy.operators.conversion import to_recurrence
        sage: from sage_dfasy.operators.linear import DifferentialOperator
        sage: to_recurrence(DifferentialOperator([[2], [-1, 4]]))
        Recurrence([-4*n - 2, n + 1])
    """
    euler = euler_coefficients(ode.coefficients)
    low, high = min(e.valuation() for e in euler if e), max(e.degree() for e in euler)
    ring = polynomials(ode.field.ring, "n")
    rows = [ring([e[high - i] for e in euler])(ring.gen() + i) for i in range(high - low + 1)]
    return Recurrence(rows, ode.field)


def _from_euler(columns: Sequence[Polynomial], sequence: ExactSequence) -> list[Polynomial]:
    """Return the coefficients of the powers of ``D`` in ``sum(z^j * columns[j](z*D))``."""
    ring = polynomials(sequence.field.ring, "z")
    result, columns = [], list(columns)
    for i in range(max(c.degree() for c in columns) + 1):
        # Newton's expansion in falling factorials, since z^i D^i is the falling factorial of z*D.
        result.append(ring([c(i) for c in columns]) << i)
        columns = [c // c.parent()([-i, 1]) for c in columns]
    return result


def to_ode(sequence: ExactSequence, sparse: bool = False) -> DifferentialOperator:
    """
    Return an operator that annihilates ``sum(a(n)*z^n for n >= offset)``.

    The recurrence gives ``L f = P`` with a Laurent polynomial ``P`` made of the first terms. The factor
    ``P*D - P'`` removes it for one more order, but adds the roots of ``P`` as apparent singularities. With
    ``sparse``, each monomial of ``P`` costs one order instead, and no singular point is added.

    EXAMPLES::

        sage: from sage_dfasy.operators.conversion import to_ode
        sage: from sage_dfasy.operators.linear import Recurrence
        sage: from sage_dfasy.operators.terms import ExactSequence
        sage: to_ode(ExactSequence(Recurrence([[-2, -4], [1, 1]]), 0, [1]))
        DifferentialOperator([2, 4*z - 1])
    """
    recurrence, offset = sequence.reduced_recurrence, sequence.offset
    order, variable = recurrence.order, recurrence.ring.gen()
    terms = [0] * order + sequence.terms(offset, sequence.reduced_start + order)
    defects = [
        sum(p(offset - order + k) * terms[k + i] for i, p in enumerate(recurrence.coefficients))
        for k in range(len(terms) - order)
    ]  # the coefficients of z^(offset + k) in P
    columns = [p(variable - i) for i, p in enumerate(recurrence.coefficients)][::-1]
    support = [k for k, defect in enumerate(defects) if defect]
    outliers = [k for k in support if sparse or k > support[0] + order]
    if len(outliers) > 2 and not sparse:
        outliers = []
    for k in outliers:
        columns = [column * (variable + j - offset - k) for j, column in enumerate(columns)]
        defects = [defect * (j - k) for j, defect in enumerate(defects)]
    coefficients = _from_euler(columns, sequence)
    ring = coefficients[0].parent()
    right = ring(defects)
    if right:
        # With P = z^offset * right, the operator z*right*D - (z*right' + offset*right) annihilates P.
        first, zeroth = right << 1, -(right.derivative() << 1) - offset * right
        coefficients = [
            first * (same.derivative() + lower) + zeroth * same
            for lower, same in zip([ring.zero(), *coefficients], [*coefficients, ring.zero()])
        ]
    return DifferentialOperator(coefficients, sequence.field).primitive()
