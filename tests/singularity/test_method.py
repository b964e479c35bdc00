"""Singularity analysis of sums of ``(1 - z/point)^-alpha * log(1/(1 - z/point))^k``, against their exact terms."""

from dataclasses import replace

import pytest
from hypothesis import assume, given, settings
from hypothesis import strategies as st
from sage.rings.rational_field import QQ

from sage_dfasy import Expansion
from sage_dfasy.analysis import Analysis, zeros
from sage_dfasy.arithmetic.algebraic import Algebraic
from sage_dfasy.arithmetic.balls import is_finite
from sage_dfasy.arithmetic.fields import RATIONALS
from sage_dfasy.birkhoff.method import RecurrenceMethod
from sage_dfasy.continuation.builtin import BuiltinEngine
from sage_dfasy.errors import InputError, UnsupportedError
from sage_dfasy.operators.algebraic_series import from_equation
from sage_dfasy.operators.conversion import to_ode
from sage_dfasy.singularity import method
from sage_dfasy.singularity.method import SingularityMethod
from tests.monomials import Monomial, estimate_shares, sum_of, terms_of, with_conjugates
from tests.singularity.sums import CASES, method_of
from tests.truths import BALLS, expansion_shares, sequence_of

# Several points share a circle or a ray, and some lie just outside the unit circle.
POINTS = [1, -1, (0, 1), ("3/5", "4/5"), ("3/5", "-4/5"), "11/10", "-101/100", (0, "21/20"), 2, ("1/2", "1/3")]
ALPHAS = [1, 2, 0, -1, "1/2", "-1/2", "-7/3", "5/2", ("1/2", 1), (-1, "-3/2")]
monomials = st.builds(
    Monomial,
    st.sampled_from(POINTS),
    st.sampled_from(ALPHAS),
    st.sampled_from([0, 0, 1, 2]),
    st.sampled_from([1, -3, (1, 2), "1/1000"]),
).filter(lambda m: m.log or m.alpha not in (0, -1))
sums = (
    st.lists(monomials, min_size=1, max_size=3, unique_by=lambda m: m[:3])
    | st.lists(monomials, min_size=1, max_size=2).map(with_conjugates)
).filter(lambda parts: sum(m.log + 1 for m in set(parts)) <= 4)
offsets = st.sampled_from([0, 0, -2, 3])


def raw_shares(sequence, depth, prec, levels):
    """Check the estimate with no more terms than were asked for, from its first index."""
    analysis = method_of(sequence)
    germs = analysis.local.germs
    analysis.local.germs = lambda singular, cuts, _, bits: germs(singular, cuts, depth, bits)
    estimate = analysis.estimate(depth, prec, levels)
    assert estimate.start == max(1, sequence.offset)
    return estimate_shares(estimate, sequence, [*range(estimate.start, 7), 12, 40, 150, 600])


def shares_of(expansion, sequence):
    first = expansion.valid_from
    return expansion_shares(expansion, sequence, [*range(first, first + 15), first + 60, first + 400])


@given(sums, offsets, st.integers(1, 3), st.sampled_from([12, 53]), st.integers(1, 2))
@settings(max_examples=20)
def test_estimates_of_random_sums_hold(parts, offset, depth, prec, levels):
    assume(any(terms_of(parts, 12)[6:]))
    assert max(raw_shares(sum_of(parts, offset), depth, prec, levels)) <= 1


@given(sums, offsets, st.integers(1, 4), st.booleans())
@settings(max_examples=12)
def test_expansions_of_random_sums_hold(parts, offset, order, sharpen):
    sequence = sum_of(parts, offset)
    expansion = Expansion(Analysis(sequence).expand(order, 5, 53, sharpen=sharpen, method="singularity"))
    assert max(shares_of(expansion, sequence), default=0) <= 1


@pytest.mark.parametrize("name", CASES)
def test_estimate_holds(name):
    assert max(raw_shares(sum_of(CASES[name]), 1, 53, 2)) <= 1


@pytest.mark.parametrize("name", CASES)
def test_expansion_holds_and_is_sharp(name):
    sequence = sum_of(CASES[name])
    expansion = Expansion(Analysis(sequence).expand(2, 8, 53, method="singularity"))
    shares = expansion_shares(expansion, sequence, range(expansion.valid_from, 400))
    assert expansion.error is None if name == "poles only" else 0.3 < max(shares) <= 1


@pytest.mark.parametrize(
    "parts, count",
    [
        ([Monomial(1, "1/2")], 1),
        (with_conjugates([Monomial((0, 1), "1/2")]), 2),
        (with_conjugates([Monomial(1, ("1/2", "1/10"))]), 2),
    ],
)
def test_each_loop_of_a_real_sequence_has_a_remainder(parts, count, monkeypatch):
    remainder, bounds = method.transfer.remainder, []
    monkeypatch.setattr(method.transfer, "remainder", lambda *given: bounds.append(remainder(*given)) or bounds[-1])
    estimate = method_of(sum_of(parts)).estimate(1, 53)
    assert sum(not series.terminates for series in estimate.series) == count
    assert float(sum(r.constant for r in estimate.remainders[:-1]) / bounds[0].constant) == pytest.approx(count)


def test_estimate_with_one_term_is_not_loose():
    assert 0.1 < max(raw_shares(sum_of([Monomial(-3, "1/2", 0, 1000)]), 1, 53, 1)) <= 1


def test_leading_coefficients_are_those_of_the_dominant_monomials():
    sequence = sum_of([Monomial(("3/5", "4/5"), ("3/2", 1), 1, (2, -1)), Monomial(-1, "1/3")])
    term = Expansion(Analysis(sequence).expand(1, 5, 100, method="singularity")).terms[0]
    assert (complex(term.base), complex(term.power), term.log) == (pytest.approx(0.6 - 0.8j), 0.5 + 1j, 1)
    assert term.coefficient.accuracy() >= 100
    assert BALLS(term.coefficient).overlaps(BALLS(2, -1) / BALLS(1.5, 1).gamma())


def test_exponents_that_differ_by_nearly_an_integer():
    sequence = sum_of([Monomial(1, 0), Monomial(1, QQ(1) / 10**40 - 1, 1)])
    estimate = method_of(sequence).estimate(1, 53)
    assert all(is_finite(remainder.constant) for remainder in estimate.remainders)
    assert max(estimate_shares(estimate, sequence, [1, 2, 10, 200])) <= 1


def test_operator_made_from_the_recurrence_gives_a_true_estimate():
    """Its origin is singular, with irrational exponents, and the first terms bring apparent points."""
    sequence = sequence_of([[1, 1, 1], [-1, 0, -5], [-2, 0, 6]], offset=-1)
    for sparse in (False, True):
        estimate = SingularityMethod(sequence, to_ode(sequence, sparse), BuiltinEngine()).estimate(1, 53)
        assert max(estimate_shares(estimate, sequence, [1, 2, 5, 30, 300])) <= 1


def absent_first_point():
    """Return a sequence whose operator is singular at 1/2, where its generating function is not."""
    return sum_of([Monomial("1/2", "1/2", 0, 0), Monomial(-1, "1/2")])


def test_point_where_the_function_is_analytic_stays_undecided():
    sequence = absent_first_point()
    estimate = method_of(sequence).estimate(1, 53)
    coefficients = [c for series in estimate.series for _, _, c in series.monomials()]
    assert coefficients and all(c.contains_zero() for c in coefficients)
    assert max(estimate_shares(estimate, sequence, [1, 2, 10, 200])) <= 1


def test_point_said_to_be_analytic_is_passed():
    sequence = absent_first_point()
    analysis = method_of(sequence, analytic=[Algebraic.of(QQ(1) / 2)])
    analysis.check_assertions()
    estimate = analysis.estimate(1, 53)
    assert {series.growth.base for series in estimate.series} == {-1}
    assert max(estimate_shares(estimate, sequence, [1, 2, 10, 200])) <= 1


def test_singular_point_said_to_be_analytic_is_refused():
    with pytest.raises(InputError, match="singular there"):
        method_of(sum_of(CASES["nearly dominant point"]), analytic=[Algebraic.of(1)]).check_assertions()


@pytest.mark.parametrize("sign, base", [(1, 1), (-1, QQ(4) / 3)])
def test_equation_tells_on_which_sheet_a_point_is_singular(sign, base):
    """The function is ``1/(1 + 2*sign*sqrt(1 - z))``, which has a pole at 3/4 on one sheet."""
    sequence, equation = from_equation([[1], [-2], [-3, 4]], [QQ(1) / (1 + 2 * sign)], RATIONALS)
    estimate = method_of(sequence, equation=equation).estimate(2, 53)
    assert [series.growth.base for series in estimate.series if any(series.monomials())][0] == base
    assert max(estimate_shares(estimate, sequence, [1, 2, 10, 200])) <= 1


def test_only_coefficients_of_no_formal_solution_are_pruned():
    """The harmonic numbers have no term in ``n^-3``, and only the first has a logarithm."""
    sequence = sum_of([Monomial(1, 1, 1)])
    estimate, members = method_of(sequence).estimate(2, 53), RecurrenceMethod(sequence).members
    blurred = [series.mapped(lambda index, log, c: c.add_error(QQ(1) / 100)) for series in estimate.series]
    (series,) = zeros.pruned(replace(estimate, series=blurred), members, 5).series
    kept = [(index, log) for index, log, _ in series.monomials() if index < 5]
    assert kept == [(0, 1), (0, 0), (1, 0), (2, 0), (4, 0)]


@pytest.mark.parametrize(
    "coefficients, cause",
    [([[-1, -1], [1]], "origin"), ([[-1], [1, 1]], "entire"), ([[1, 1], [-2, -2], [2, 1]], "not a regular singular")],
)
def test_refusal_names_the_hypothesis_that_fails(coefficients, cause):
    sequence = sequence_of(coefficients)
    with pytest.raises(UnsupportedError, match=cause):
        SingularityMethod(sequence, to_ode(sequence), BuiltinEngine()).estimate(1, 53)
