"""Recurrences without the part that apparent singularities cause."""

from sage_dfasy.operators.conversion import to_recurrence
from sage_dfasy.operators.desingularisation import desingularised_recurrence
from sage_dfasy.operators.linear import DifferentialOperator


def test_a_polynomial_times_the_exponential_is_hypergeometric():
    z = DifferentialOperator([1]).ring.gen()
    factor = z**9 + 10**30 * z**4 - 7 * z + 3  # large enough to need several primes
    ode = DifferentialOperator([-factor - factor.derivative(), factor])
    found, terms = desingularised_recurrence(ode), (factor * z._exp_series(40)).list()
    assert (to_recurrence(ode).order, found.order) == (10, 1)
    assert not any(sum(p(n) * terms[n + i] for i, p in enumerate(found.coefficients)) for n in range(38))


def test_true_singularities_leave_nothing_to_remove():
    assert desingularised_recurrence(DifferentialOperator([[1, 3], [1, -2, -3]])) is None
