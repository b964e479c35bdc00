"""Stirling's form of an expansion."""

import pytest
from sage.rings.integer_ring import ZZ
from sage.rings.rational_field import QQ

from sage_dfasy import DFAsyError, Expansion, PRecursiveSequence
from sage_dfasy.arithmetic.balls import real_balls
from sage_dfasy.series.stirling import _converted, _substitute, stirling_series
from tests.handmade import C, R, error, expansion, factorials, involutions, restated, shapes, term, walks

WIDE = real_balls(400)


def closest_approach(E, value, indices):
    """Return the largest quotient of the true error by the bound."""
    gaps = (abs(value(n) - E._data.sum(n, 300)) / (E.error.constant * E.error.growth(n)) for n in indices)
    return max(gap.lower() for gap in gaps)


@pytest.mark.parametrize("exponent", [QQ(1), QQ(1) / 2, QQ(-1), QQ(-7) / 3, QQ(12)])
@pytest.mark.parametrize("length", [1, 2, 3, 4, 7])
@pytest.mark.parametrize("start", [1, 2, 30])
def test_the_remainder_of_the_series(exponent, length, start):
    coefficients, bound = stirling_series(exponent, length, start)
    worst = 0
    for n in map(ZZ, (start, start + 1, 3 * start, 1000)):
        x = WIDE(n)
        quotient = WIDE(n.factorial()) / ((2 * WIDE.pi() * x).sqrt() * (x * (x.log() - 1)).exp())
        gap = abs(quotient**exponent - sum(c / x**k for k, c in enumerate(coefficients))) * x**length
        assert gap < bound
        worst = max(worst, gap.lower())
    assert length > 2 or start < 30 or worst > 0.5 * bound.upper() or abs(exponent) <= 1
    assert length > 1 or start < 30 or worst > 0.95 * bound.upper()


@pytest.mark.parametrize("exponent", [1, -2])
@pytest.mark.parametrize("length", [1, 2, 3])
@pytest.mark.parametrize("start", [2, 30])
def test_each_term_carries_its_remainder(exponent, length, start):
    # In a whole conversion, the surplus orders make this remainder too small to be seen.
    E = expansion([term(-1000, 3, 2, factorial=exponent)], None, start)
    reference = _converted(E.terms[0]._growth).times(-length)
    (family,), (remainder,) = _substitute(E._data, reference, 0, start)
    quotients = []
    for n in map(ZZ, (start, start + 1, 3 * start, 200)):
        value = -1000 * 3**n * n**2 * n.factorial() ** exponent
        kept = sum(c * family.growth.times(*key)(n, 300) for key, c in family.members.items())
        quotients.append(abs((value - kept) / (remainder.constant * remainder.growth(n, 300))))
    assert all(quotient < 1 for quotient in quotients)
    assert any(2 * quotient > 1 for quotient in quotients)


@pytest.mark.parametrize("order", [1, 2, 3, 8])
@pytest.mark.parametrize("start", [0, 10, 100])
def test_the_factorial(order, start):
    S = restated(factorials(), valid_from=start).stirling(order)
    assert S.valid_from == max(start, 1) and len(S.terms) == order and S.error.power == QQ(1) / 2 - order
    indices = [*range(S.valid_from, S.valid_from + 70), 1000, 3000]
    least = 0.97 if order < 8 else 0.9  # far out, the width of the coefficients hides an error of high order
    assert least < closest_approach(S, lambda n: ZZ(n).factorial(), indices) <= 1


@pytest.mark.parametrize("stored", [False, True])
def test_involutions(stored):
    E = Expansion.from_dict(involutions().to_dict()) if stored else involutions()
    S, source = E.stirling(), involutions()._data.source
    first, second = (t.coefficient for t in S.terms)
    assert R(first).overlaps((-R(1) / 4).exp() / R(2).sqrt()) and (second / first).contains_exact(QQ(7) / 24)
    assert "*n^(n/2)*exp(sqrt(n) - n/2) * (\n           1\n         + [0.29166666" in repr(S)
    assert (0.4 if stored else 0.9) < closest_approach(S, source.term, [*range(10, 100), 1000, 3000]) <= 1
    assert S.stirling() is S and all(t.stirling for t in S.terms)


def test_terms_on_smaller_scales_join_the_error():
    S = expansion([term(1, factorial=1), term(1000, 3), term(-5, factorial=-1)], None, 0).stirling()
    assert len(S.terms) == 3

    def value(n):
        return ZZ(n).factorial() + 1000 * 3**n - 5 / ZZ(n).factorial()

    assert 0.99 < closest_approach(S, value, range(1, 200)) <= 1


def test_terms_on_larger_scales_are_kept():
    S = expansion([term(1, 1, 1), term(1, -2, factorial=-1)], None, 3).stirling(2)
    assert [t.factorial for t in S.terms] == [0, -1, -1]
    assert 0.9 < closest_approach(S, lambda n: n + (-2) ** n / ZZ(n).factorial(), range(3, 40)) <= 1


def test_logarithms_reach_the_error():
    E = expansion([term(1, log=1, factorial=1)], error(1, power=-1, factorial=1), 1)
    S = E.stirling()
    assert (S.error.log, S.valid_from, len(S.terms)) == (1, 2, 1)

    def value(n):
        return ZZ(n).factorial() * (WIDE(n).log() + QQ(1) / n)

    assert 0.99 < closest_approach(S, value, range(2, 100)) <= 1


@pytest.mark.parametrize("name", ["entire", "stretches"])
def test_the_new_statement_follows_from_the_old(name):
    E = shapes()[name]
    S = E.stirling()
    for sign in (1, -1):

        def extreme(n, sign=sign):
            return E._data.sum(n, 300) + sign * C(E.error.constant) * E.error.growth(n)

        assert closest_approach(S, extreme, [*range(10, 80), 500]) <= 1


def test_orders():
    E = walks()
    assert E.stirling() is E and E.stirling(5) is E
    for wrong in (0, -1, 1.5, "2", 10**6):
        with pytest.raises(DFAsyError):
            factorials().stirling(wrong)
    with pytest.raises(ValueError, match="too large for order 2"):
        involutions().stirling(2)


@pytest.mark.parametrize(
    "recurrence, terms",
    [
        ("a(n) = a(n-1) + (n-1)*a(n-2)", [1, 1]),
        ("a(n) = (n-1)*(a(n-1) + a(n-2))", [1, 0]),
        ("a(n) = (2*n-1)*a(n-1) - (n-1)^2*a(n-2)", [0, 1]),
        ("n^2*a(n) = a(n-1) + a(n-2)", [1, 1]),
        ("a(n) = -(n-1)*a(n-2)", [1, 1]),
    ],
)
@pytest.mark.parametrize("start", [2, 50])
def test_real_sequences_keep_sharp_bounds(recurrence, terms, start):
    sequence = PRecursiveSequence(recurrence, terms)
    S = sequence.asymptotics(2, n0=start).stirling()
    assert S.valid_from == start
    assert 0.9 < closest_approach(S, sequence.__getitem__, [*range(start, start + 100), *range(2000, 2004)]) <= 1
