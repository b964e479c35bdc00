"""The coefficients of ``(1 - z)^-alpha * log(1/(1 - z))^k``, against exact values."""

import pytest
from hypothesis import given, settings
from hypothesis import strategies as st
from sage.rings.qqbar import QQbar
from sage.rings.rational_field import QQ

from sage_dfasy import DFAsyError, monomial_expansion
from sage_dfasy.operators.monomials import monomial_sequence
from sage_dfasy.singularity import transfer
from sage_dfasy.singularity.monomial import MonomialMethod
from tests.monomials import Monomial, estimate_shares, number
from tests.truths import BALLS, GAUSSIAN, expansion_shares, share

fractions = st.builds(lambda top, bottom: QQ(top) / bottom, st.integers(-24, 24), st.sampled_from([1, 2, 3, 7]))
alphas = st.tuples(fractions, st.just(0) | fractions)
logs = st.integers(0, 3)


def sequence_of(alpha, log):
    return monomial_sequence(number(*alpha), log, GAUSSIAN)


def short_estimate(alpha, log, length, prec=53):
    """Return an estimate with that many terms, or the fewest that the lemma allows."""
    method = MonomialMethod(GAUSSIAN.algebraic(number(*alpha)), log)
    germ = method.germ(max(length, transfer.least_length(method.exponent)), prec)
    method.germ = lambda *_: germ
    return method.estimate(1, prec)


@given(alphas, logs)
@settings(max_examples=20)
def test_recurrence_gives_the_coefficients(alpha, log):
    assert sequence_of(alpha, log).terms(0, 12) == Monomial(1, alpha, log).terms(12)


@given(alphas, logs, st.sampled_from([1, 2, 4, 12]), st.sampled_from([10, 53]))
@settings(max_examples=60)
def test_estimate_holds_from_the_first_index(alpha, log, length, prec):
    estimate = short_estimate(alpha, log, length, prec)
    assert estimate.start == 1
    assert max(estimate_shares(estimate, sequence_of(alpha, log), [1, 2, 3, 5, 10, 30, 100])) <= 1


@pytest.mark.parametrize("alpha, log, least", [(("1/2", 0), 0, 0.1), (("1/3", "1/2"), 0, 0.03), (("1/2", 0), 1, 0.003)])
def test_estimate_with_one_term_is_not_loose(alpha, log, least):
    estimate = short_estimate(alpha, log, 1)
    assert least < max(estimate_shares(estimate, sequence_of(alpha, log), [1, 3, 10, 100])) <= 1


def test_circle_accounts_for_a_polynomial():
    """The loop gives nothing, so the terms of ``(1 - z)^2`` are bounded by the circle alone."""
    estimate = short_estimate((-2, 0), 0, 1)
    assert estimate_shares(estimate, sequence_of((-2, 0), 0), [1, 2, 3]) == pytest.approx([8 / 25, 16 / 25, 0])


@pytest.mark.parametrize("alpha, log, least", [(6, 0, 0.99), (-6, 0, 0.99), (QQ(7) / 2, 4, 0.1)])
def test_bound_on_the_circle(alpha, log, least):
    bound, logarithms = short_estimate((alpha, 0), log, 1).remainders[0], [-BALLS(1 - z).log() for z in (4, -4)]
    assert bound.growth.base == QQ(1) / 4
    assert least < max(share((alpha * x).exp() * x**log, bound.constant) for x in logarithms) <= 1


@given(alphas, logs, st.integers(0, 5), st.integers(0, 12), st.booleans())
@settings(max_examples=30)
def test_expansion_holds(alpha, log, order, n0, sharpen):
    value = alpha[0] + alpha[1] * QQbar.gen() if alpha[1] else alpha[0]
    expansion = monomial_expansion(value, log, order, n0=n0, sharpen=sharpen)
    first = expansion.valid_from
    assert n0 <= first <= 4000
    indices = [*range(first, first + 12), first + 50, first + 300]
    assert max(expansion_shares(expansion, sequence_of(alpha, log), indices), default=0) <= 1


@pytest.mark.parametrize("alpha, log", [("1/2", 0), (1, 1), ("-3/2", 2), (0, 2), (-3, 1)])
def test_sharpened_bound_is_nearly_attained(alpha, log):
    expansion = monomial_expansion(QQ(alpha), log, 3, n0=10)
    assert expansion.valid_from == 10
    assert 0.4 < max(expansion_shares(expansion, sequence_of((alpha, 0), log), [*range(10, 40), 1000])) <= 1


def test_known_coefficients():
    def agree(expansion, values):
        return all(BALLS(t.coefficient).overlaps(BALLS(v)) for t, v in zip(expansion.terms, values, strict=True))

    root = BALLS.pi().sqrt()
    assert agree(monomial_expansion(QQ(1) / 2, 0, 3), [1 / root, -1 / (8 * root), 1 / (128 * root)])
    assert agree(monomial_expansion(1, 1, 3), [1, -BALLS(1).psi(), QQ(1) / 2, QQ(-1) / 12])


@pytest.mark.parametrize("alpha, log, count", [(1, 0, 1), (4, 0, 4), (0, 1, 1), (-3, 0, 0)])
def test_terminating_expansion_has_no_error(alpha, log, count):
    expansion = monomial_expansion(alpha, log, 6)
    assert expansion.error is None and len(expansion.terms) == count
    assert expansion_shares(expansion, sequence_of((alpha, 0), log), range(expansion.valid_from, 30)) == []


@pytest.mark.parametrize(
    "arguments, word",
    [
        ({"alpha": 1000}, "alpha"),
        ({"alpha": None}, "alpha"),
        ({"alpha": 1, "k": -1}, "k"),
        ({"alpha": 1, "k": 41}, "k"),
        ({"alpha": 1, "order": -1}, "order"),
        ({"alpha": 1, "prec": 1}, "prec"),
        ({"alpha": 1, "sharpen": "no"}, "sharpen"),
    ],
)
def test_bad_input_is_named(arguments, word):
    with pytest.raises(DFAsyError, match=word):
        monomial_expansion(**arguments)
