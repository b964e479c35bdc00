"""Reaching the precision asked for, and choosing the error term."""

from sage.rings.rational_field import QQ
from sage.rings.real_arb import RealBallField

from sage_dfasy import PRecursiveSequence
from sage_dfasy.analysis.refinement import error_growth
from sage_dfasy.arithmetic.balls import ball_polynomials
from sage_dfasy.series.estimates import Estimate, Series
from sage_dfasy.series.truncation import truncate
from tests.analysis.cases import HARMONIC, INVOLUTIONS, PI, WALKS, Reals, agrees
from tests.truths import growth


def test_thousand_digits():
    expansion = PRecursiveSequence(*WALKS).asymptotics(2, prec=3400)
    value = expansion.terms[0].coefficient
    assert value.accuracy() >= 3400
    assert RealBallField(3600)(value).overlaps(4 / RealBallField(3600).pi())


def test_many_digits_with_a_fractional_exponent():
    ternary = PRecursiveSequence("2*(n+1)*(2*n+3)*a(n+1) = 3*(3*n+1)*(3*n+2)*a(n)", [1])
    value, ring = ternary.asymptotics(1, prec=1500).terms[0].coefficient, RealBallField(1700)
    assert value.accuracy() >= 1500
    assert ring(value).overlaps((3 / ring.pi()).sqrt() / 4)


def test_long_formal_series():
    lead = PRecursiveSequence(*INVOLUTIONS).asymptotics(1, prec=280).terms[0]
    assert agrees(lead.coefficient, (-Reals(1) / 4).exp() / (8 * PI) ** (QQ(1) / 4), 280)
    constant = PRecursiveSequence(*HARMONIC).asymptotics(1, prec=280, method="recurrence").terms[1]
    assert agrees(constant.coefficient, Reals.euler_constant(), 280)


def test_a_sum_is_exact_only_if_no_term_is_omitted():
    ring = ball_polynomials(53)
    vanishing, smaller = Series(growth(3), 1, (ring(0),)), Series(growth(2), 1, (ring(1),), terminates=True)
    assert error_growth(truncate(Estimate([smaller], [], 0), 1)) is None
    assert error_growth(truncate(Estimate([vanishing, smaller], [], 0), 1)) == growth(2)
