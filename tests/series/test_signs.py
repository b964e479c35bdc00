"""Signs on ranges, envelopes and tails, against values of the functions."""

import pytest
from sage.rings.rational_field import QQ
from sage.rings.real_arb import RealBallField

from sage_dfasy.exact.elementary import log
from sage_dfasy.exact.numbers import PI, I
from sage_dfasy.series import functions
from sage_dfasy.series.signs import ANY, Envelope, Quotient
from sage_dfasy.series.tails import tail_sum
from sage_dfasy.series.transseries import TransseriesRing

REALS = RealBallField(200)


def wave(ring, amplitude, angle=1):
    """Return twice the real part of ``amplitude(I)*exp(I*angle*n)``."""
    return sum((amplitude(unit) * functions.exp(ring.variable * ring(unit * angle)) for unit in (I, -I)), ring(0))


@pytest.mark.parametrize(("low", "high"), [(4, 4), (4, 9), (50, 60), (10**20, 10**20 + 1)])
def test_a_quotient_is_enclosed_tightly(low, high):
    ring = TransseriesRing(4, 2)
    ball = Quotient(ring.variable - ring.monomial(log=1) * ring(7)).between(low, high)
    values = [1 - 7 * REALS(n).log() / n for n in (low, (low + high) // 2, high)]
    assert all(REALS(ball).overlaps(value) for value in values)
    assert ball.diameter() < 1.01 * abs(values[0] - values[-1]).upper() + 1e-13


def test_the_error_hides_a_sign_until_it_is_small():
    ring = TransseriesRing(4, 2)
    envelope = Envelope(ring(1) + ring.monomial(-1).as_error(10))
    assert [envelope.signs(n, n) for n in (3, 10, 11)] == [ANY, ANY, {1}] and envelope.signs(10, 10, False) == {1}


@pytest.mark.parametrize(("shift", "signs"), [(QQ("101/100"), {1}), (QQ("99/100"), ANY)])
def test_the_envelope_sees_past_a_leading_term_that_cancels(shift, signs):
    ring = TransseriesRing(10, 4, modulus=1)
    series = (
        wave(ring, lambda unit: ring(1) + ring.monomial(-1) * ring(unit)) + ring(2) + ring.monomial(-2) * ring(shift)
    )
    values = [2 * REALS(n).cos() - 2 * REALS(n).sin() / n + 2 + shift / n**2 for n in range(10, 400)]
    envelope = Envelope(series)
    assert envelope.eventually == signs and envelope.is_crossed == (signs == ANY)
    assert signs == ANY or (envelope.signs(10, None) == {1} and all(value > 0 for value in values))


def test_a_wave_recurs_unless_it_is_constant_on_the_class():
    ring = TransseriesRing(10, 2, modulus=1)
    assert Envelope(wave(ring, lambda _: ring(1))).is_often(-1)
    assert not Envelope(wave(ring, lambda _: ring(1)) + ring(1)).is_often(-1)
    assert not Envelope(wave(ring, lambda _: ring(1)) + ring(1).as_error()).is_often(-1)
    reals = TransseriesRing(10, 2)
    assert not Envelope(wave(reals, lambda _: reals(1), 2 * PI)).is_often(-1)


@pytest.mark.parametrize(("modulus", "depth"), [(1, 1), (1, 3), (2, 2)])
def test_a_tail_is_within_its_bound_and_near_it(modulus, depth):
    ring = TransseriesRing(12, depth, modulus)
    tail = tail_sum(functions.exp(ring.variable * ring(-log(3))) * ring.monomial(QQ("1/2")))
    shares = []
    for n in (12, 14, 60, 400):
        true = sum(REALS(k).sqrt() / 3**k for k in range(n, n + 130, modulus))
        terms = sum(c.ball(200).real() * REALS(n) ** m.power for m, c in tail.terms.items()) / 3**n
        shares.append(abs(true - terms) * 3**n / (REALS(tail.error[0]) * REALS(n) ** tail.error[1].power))
    assert all(share < 1 for share in shares) and max(share.mid() for share in shares) > 0.02
