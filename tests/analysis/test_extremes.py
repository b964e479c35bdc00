"""Late starts, numbers past the range of floats, and random operators: a true bound or a refusal, never a crash."""

import json
import math

import pytest
from sage.rings.integer_ring import ZZ
from sage.rings.rational_field import QQ

from sage_dfasy import DFAsyError, Expansion, PRecursiveSequence
from sage_dfasy.arithmetic import roots
from sage_dfasy.arithmetic.algebraic import Algebraic
from sage_dfasy.arithmetic.balls import Bounds, ball_polynomials, complex_balls, exp2, rounded_up, to_complex
from sage_dfasy.continuation import paths
from sage_dfasy.continuation.singular_points import singular_points
from sage_dfasy.series.estimates import Estimate, Series
from sage_dfasy.series.truncation import truncate
from tests.random_operators import random_sequence
from tests.truths import BALLS, expansion_shares, growth, n

HUGE = ZZ(10) ** 400
DERANGEMENTS = "a(n) = n*a(n-1) + (-1)^n"


def assert_holds(expansion, f):
    start = expansion.valid_from
    assert max(expansion_shares(expansion, f._exact, [*range(start, start + 6), 2 * start + 50]), default=0) <= 1
    assert Expansion.from_dict(json.loads(json.dumps(expansion.to_dict()))) == expansion


def test_estimates_stay_in_the_range_of_floats():
    assert exp2(3) == 8 and 0 < exp2(-math.inf) == exp2(-1e9) < 1e-250 and 1e250 < exp2(1e9) < math.inf
    assert to_complex(BALLS(3, -4)) == 3 - 4j and to_complex(BALLS(0)) == 0
    for scale, size in ((HUGE, exp2(1e9)), (~HUGE, exp2(-1e9))):
        assert to_complex(BALLS(3, -4) * scale) / size == pytest.approx(0.6 - 0.8j)
    assert [rounded_up(estimate, "bits") for estimate in (-math.inf, 0, 2.5)] == [0, 0, 3]
    for estimate in (1e19, math.inf, math.nan):
        with pytest.raises(DFAsyError, match="would need more than"):
            rounded_up(estimate, "bits")


def test_a_path_has_no_repeated_vertex():
    f = PRecursiveSequence.from_ode("(10*x^2 - 12*x + 2)*Dx - 5*x + 9", [1])
    for singular in singular_points(f._exact.ode):
        for detour in paths._DETOURS:
            path = paths._walk(singular, detour, 400) or []
            assert len(set(path)) == len(path)
    # The function is (1 - 5*x)/sqrt(1 - x), so the path to 1 must go round the apparent point 1/5.
    (term,) = f.asymptotics(order=1, prec=600).terms
    assert (term.base, term.power) == (1, QQ(-1) / 2)
    assert term.coefficient.overlaps(-4 / term.coefficient.parent().pi().sqrt()) and term.coefficient.accuracy() >= 600


@pytest.mark.parametrize("n0", [10**9, 10**18])
@pytest.mark.parametrize("sharpen", [True, False])
@pytest.mark.parametrize(
    ("recurrence", "terms", "method", "constant"),
    [
        (DERANGEMENTS, [1], "auto", 15),  # the coefficients are Bell numbers
        ("a(n+1) = 2*a(n) + 1/(n+1)", [0], "recurrence", 26),  # twice the ordered Bell numbers
        ("a(n+1) = 2*a(n) + 1/(n+1)", [0], "singularity", 26),
        ("a(n+1) = a(n) + 1/(n+1)", [0], "singularity", QQ(1) / 120),
    ],
)
def test_at_a_late_start_the_constant_is_the_next_coefficient(recurrence, terms, method, constant, sharpen, n0):
    expansion = PRecursiveSequence(recurrence, terms).asymptotics(n0=n0, method=method, sharpen=sharpen)
    assert expansion.valid_from == n0 and f"n >= {n0}" in str(expansion)
    assert 0.999999 < float(expansion.error.constant / constant) < 1.01
    assert Expansion.from_dict(expansion.to_dict()) == expansion


@pytest.mark.parametrize("n0", [10**9, 10**18])
def test_a_late_expansion_can_be_evaluated_and_put_in_stirlings_form(n0):
    expansion = PRecursiveSequence(DERANGEMENTS, [1]).asymptotics(n0=n0)
    truth = (BALLS.base()(n0 + 1).log_gamma() - 1).exp()
    for form in (expansion, expansion.stirling()):
        assert form.valid_from == n0 and abs(form(n0) / truth - 1) < QQ(10) ** -14


def test_a_constant_that_dies_out_exponentially_can_be_stored():
    f = PRecursiveSequence.from_ode("(1-z)*Dz - 2 + z", [1])  # exp(z)/(1 - z)
    expansion = f.asymptotics(n0=10**18, method="singularity")
    assert 0 < expansion.error.constant < ~HUGE and expansion(10**18).overlaps(Bounds.one().exp())
    assert Expansion.from_dict(expansion.to_dict()) == expansion


def test_a_drift_past_the_range_of_floats_is_a_refusal():
    f = PRecursiveSequence(
        "(n+1)*a(n+1) = (2*n+26)*a(n) - n*a(n-1) + ((n+1)*(-1001/1000) - (2*n+26) - n*1000/1001)*(-1001/1000)^n",
        [2, 25],
    )
    with pytest.raises(DFAsyError, match="do not approximate"):
        f.asymptotics(method="recurrence")


@pytest.mark.parametrize("method", ["recurrence", "singularity"])
@pytest.mark.parametrize("size", [HUGE, ~HUGE], ids=["huge", "tiny"])
def test_bases_and_first_terms_past_the_range_of_floats(size, method):
    f = PRecursiveSequence([-size * (4 * n + 2), n + 2], [size])  # size^(n + 1) times the Catalan numbers
    expansion = f.asymptotics(order=1, method=method)
    (term,) = expansion.terms
    assert term.base == 4 * size and term.coefficient.overlaps(size / term.coefficient.parent().pi().sqrt())
    assert_holds(expansion, f)


@pytest.mark.parametrize("sign", [1, -1])
def test_an_integer_exponent_past_the_range_of_floats_is_a_refusal(sign):
    with pytest.raises(DFAsyError, match="do not approximate"):
        PRecursiveSequence.from_ode([[-HUGE * sign], [1, -1]], [1]).asymptotics(method="recurrence")


def test_exponents_that_differ_by_less_than_the_least_float():
    f = PRecursiveSequence([-(n + 1), -(2 * n + 1) / HUGE, n + 2], [1, 1])
    assert_holds(f.asymptotics(order=2, method="singularity"), f)


def test_newtons_iteration_is_not_thrown_at_a_root_nearby():
    polynomial, root = (HUGE * (2 * n + 3)) ** 2 - 2, -3 / QQ(2) + complex_balls(2040)(2).sqrt() / (2 * HUGE)
    assert roots.refine(polynomial, root.add_error(~HUGE / 10**80), 2040).overlaps(root)


@pytest.mark.parametrize("power", [ZZ(10) ** 17 + 9, HUGE])
def test_terms_are_counted_exactly_under_a_huge_power(power):
    series = Series(growth(power=Algebraic.of(power)), 1, (ball_polynomials(53)([1] * 40),))
    assert len(truncate(Estimate([series], [], 1), 3).terms()) == 3


@pytest.mark.parametrize("seed", range(12))
def test_random_operators(seed):
    f, answers = random_sequence(seed), 0
    for method, sharpen in (("recurrence", seed % 4 < 2), ("singularity", seed % 4 >= 2)):
        try:
            expansion = f.asymptotics(order=(1, 3, 8)[seed % 3], method=method, sharpen=sharpen)
        except DFAsyError:
            continue
        assert_holds(expansion, f)
        answers += 1
    assert answers
