"""Lemma 4.17, against exact terms."""

import pytest
from sage.rings.rational_field import QQ

from sage_dfasy.arithmetic.balls import radius
from sage_dfasy.birkhoff import leaps
from tests.truths import PREC, named, share


@pytest.fixture(autouse=True)
def early_doubling(monkeypatch):
    monkeypatch.setattr(leaps, "_WORTH_DOUBLING", 4)
    monkeypatch.setattr(leaps, "_RATIO", 8)


@pytest.mark.parametrize(
    ("name", "slope"),
    [("catalan", 0), ("laguerre", 0), ("involutions", QQ(1) / 2), ("small factorial", -2), ("two slopes", 1)],
)
def test_a_leap_encloses_the_terms(name, slope):
    sequence = named(name)
    balls = leaps.leap(sequence, QQ(slope), 1235, 256, 60, 2)
    assert all(
        b.contains_exact(t) and b.accuracy() > 40 for b, t in zip(balls, sequence.terms(1235, 1235 + len(balls)))
    )


@pytest.mark.parametrize("length", [1, 2, 3])
def test_the_radius_of_a_short_model_is_nearly_needed(monkeypatch, length):
    monkeypatch.setattr(leaps, "_RATIO", 64)
    sequence = named("catalan")
    [ball] = leaps.leap(sequence, QQ(0), 300, 128, length, 1)
    assert 0.1 < share(sequence.balls(300, 301, PREC)[0] - ball.squash(), radius(ball)) <= 1


def test_a_window_in_the_millions_follows_the_formula():
    index = 4 * 10**6 + 1
    [ball] = leaps.window(named("catalan"), QQ(0), index, 64)
    n = ball.parent()(index)
    assert ball.accuracy() >= 64 and ball.overlaps((2 * n + 1).gamma() / ((n + 1).gamma() * (n + 2).gamma()))
