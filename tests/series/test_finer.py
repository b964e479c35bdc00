"""The bound with several terms (Lemma 3.14), against exact terms."""

import warnings

import pytest
from sage.rings.rational_field import QQ

from sage_dfasy import Expansion, PRecursiveSequence
from sage_dfasy.arithmetic.algebraic import Algebraic
from sage_dfasy.arithmetic.balls import Bounds, complex_balls
from sage_dfasy.series.covering import Step, covered
from sage_dfasy.series.estimates import Remainder, Series
from sage_dfasy.series.finer import finer_bound
from sage_dfasy.series.growth import Growth
from tests.analysis.cases import APERY, FRANEL, HARMONIC, INVOLUTIONS, LEGENDRE
from tests.truths import growth
from tests.verification.records import confirms, stored

BALLS = complex_balls(200)
FIFTH_ROOTS = "a(n) = a(n-1) + (n-1)*(n-2)*(n-3)*(n-4)*a(n-5)", [1, 1, 1, 1, 1]
CLOSE_ROOTS = "10*(n+2)*a(n+2) = 19*(2*n+3)/2*a(n+1) - 9*(n+1)*a(n)", [1, "19/20"]
LARGE_POLE = "(n+2)*a(n+1) = (4*n+2)*a(n) + 10^6*(4-n)*3^n", [1]
SQUARE_ROOT = "(n+1)*a(n+1) = (4*n-2)*a(n)", [1]
CASES = [SQUARE_ROOT, APERY, FRANEL, HARMONIC, INVOLUTIONS, LEGENDRE, FIFTH_ROOTS, CLOSE_ROOTS, LARGE_POLE]

pytestmark = pytest.mark.filterwarnings("ignore:order .* is too high")


def shares(f, expansion, indices):
    """Return the true errors over the finer bound."""
    result = []
    for n in indices:
        total = sum(BALLS(term.coefficient) * BALLS(term.growth(n, 200)) for term in expansion.terms)
        bound = sum(BALLS(error.constant) * BALLS(error.growth(n, 200)) for error in expansion.errors)
        result.append(float(abs((f._provenance().source.balls(n, n + 1, 200)[0] - total) / bound).lower()))
    return result


@pytest.mark.parametrize("case", CASES, ids=range(len(CASES)))
@pytest.mark.parametrize(("order", "n0", "sharpen"), [(1, 1, True), (3, 2, True), (2, 1, False)])
def test_the_finer_bound_holds_and_is_nearly_attained(case, order, n0, sharpen):
    f = PRecursiveSequence(*case)
    expansion = f.asymptotics(order, n0=n0, sharpen=sharpen)
    start, errors = expansion.valid_from, expansion._data.errors
    assert errors[0].growth == expansion._data.error.growth
    assert all(first.growth.compare(second.growth) > 0 for first, second in zip(errors, errors[1:]))
    assert max(shares(f, expansion, [*range(start, start + 60), *range(start + 60, 900, 23)])) <= 1
    assert 0.6 < max(shares(f, expansion, range(start + 1500, start + 1510))) <= 1


def test_values_use_the_lesser_bound():
    f = PRecursiveSequence(*FIFTH_ROOTS)
    for expansion in (f.asymptotics(), f.asymptotics().stirling(), Expansion.from_dict(stored(f.asymptotics()))):
        assert expansion.error.constant * expansion.error.growth(1000) > f[1000]
        assert expansion(1000).contains_exact(f[1000]) and expansion(1000) > f[1000] * QQ(2) / 3


@pytest.mark.parametrize("text", ["a(n) = n!/(n + 20)", "a(n) = Pi*binomial(2*n, n)/(n + 20)"])
def test_stirlings_form_and_multiples_have_it_too(text):
    f = PRecursiveSequence(text)
    expansion = f.asymptotics(1, n0=1).stirling()
    assert 0.95 < max(shares(f, expansion, [*range(1, 100), 3000])) <= 1
    assert expansion.verify()


def test_an_exact_sum_has_no_terms_and_an_older_record_has_one():
    assert PRecursiveSequence("a(n+1) = 2*a(n)", [1]).asymptotics().errors == ()
    expansion = PRecursiveSequence(*SQUARE_ROOT).asymptotics(1, n0=1)
    record = stored(expansion)
    assert Expansion.from_dict(record).errors == expansion.errors != (expansion.error,)
    del record["errors"]
    assert Expansion.from_dict(record).errors == (expansion.error,)


@pytest.mark.parametrize("case", [SQUARE_ROOT, INVOLUTIONS, LARGE_POLE], ids=range(3))
def test_each_stored_term_is_verified(case):
    record = stored(PRecursiveSequence(*case).asymptotics(1, n0=1))
    errors = record["errors"]
    assert len(errors) > 1 and confirms(record)
    # Other options prevent a repetition, so that the bound must be derived.
    assert confirms(record | {"options": record["options"] | {"order": 2}, "errors": scaled(errors, None, 1.01)})
    for k in (0, len(errors) - 1):
        assert not confirms(record | {"errors": scaled(errors, k, 0.1)})


def scaled(errors, position, factor):
    return [
        error | {"constant": repr(float(error["constant"]) * factor)} if position in (k, None) else error
        for k, error in enumerate(errors)
    ]


@pytest.mark.parametrize("spike", range(5))
def test_a_step_is_covered_at_its_worst_end(spike):
    ends = [(1, 1), (2, 2), (3, 9), (10, 99), (100, 2000)]
    steps = [Step(low, high, Bounds(1000 if k == spike else 2)) for k, (low, high) in enumerate(ends)]
    hump = Remainder(Bounds(1) / 100, growth(QQ(9) / 10, 2))
    terms = covered([Remainder(Bounds(1), growth()), hump], steps, [growth(QQ(1) / 2)])
    sums = [(step, sum(t.constant * t.growth(n, 53).real() for t in terms)) for step in steps for n in step[:2]]
    assert 0.99 < max(float(step.bound / total) for step, total in sums) <= 1 + 1e-12


def test_a_remainder_that_outlasts_the_steps_spoils_neither_them_nor_the_limit():
    one, crude = Series.monomial(1, growth()), Remainder(Bounds(2) ** 300, growth(1 - QQ(10) ** -6))
    error = Remainder(Bounds(2) ** 300, growth())
    errors = finer_bound([one], [crude], error, 40_000, [Step(10, 39_999, Bounds(1))])

    def bound(n):
        return sum(term.constant * term.growth(n, 53).real() for term in errors)

    assert all(bound(n) >= 1 + crude.constant * crude.growth(n, 53).real() for n in (40_000 << k for k in range(20)))
    assert bound(40_000) < 2 * error.constant and all(1 <= bound(n) < QQ(101) / 100 for n in (2000, 10**11))


def test_a_complex_power_of_high_degree_is_rounded_up():
    root = max(Algebraic.roots(QQ["x"]([1, 1, 0, 0, 0, 0, 1])), key=lambda z: complex(z).real)  # 0.945402 + 0.61*I
    wave = Series.monomial(1000, Growth(power=root - 1))
    errors = finer_bound([Series.monomial(1, growth()), wave], [], Remainder(Bounds(1001), growth()), 2, [])
    assert [e.growth.power.rational for e in errors] == [0, -QQ(5459) / 100000] and 999 < errors[1].constant < 1002


def test_an_order_too_high_for_the_start_is_a_warning():
    f = PRecursiveSequence(*APERY)
    with pytest.warns(UserWarning, match=r"order 30 is too high for n = 1: .* until about n = \d;"):
        f.asymptotics(30, n0=1)
    with warnings.catch_warnings():
        warnings.simplefilter("error")
        f.asymptotics(30, n0=10)
        PRecursiveSequence(*LARGE_POLE).asymptotics(2)  # no lower order would do better
