"""Each inequality of Lemma 6.3 to Lemma 6.5, against integrals computed directly."""

import math

import pytest
from sage.rings.rational_field import QQ

from sage_dfasy.arithmetic.algebraic import ONE, Algebraic
from sage_dfasy.arithmetic.balls import Bounds, ball_polynomials, complex_balls, norm, rescaled
from sage_dfasy.singularity import transfer
from tests.monomials import number
from tests.truths import GAUSSIAN, series_at, share

PREC = 256
BALLS, RING = complex_balls(PREC), ball_polynomials(PREC)
u = RING.gen()


def exact(value):
    return GAUSSIAN.algebraic(number(*value)) if isinstance(value, tuple) else Algebraic.of(QQ(value))


def germ_of(exponent, parts, length, radius):
    parts, radius = [RING(part) for part in parts], QQ(radius)
    norms = [norm(RING(rescaled(part, BALLS(radius)))) for part in parts]
    return transfer.Germ(ONE, exact(exponent), [p.truncate(length) for p in parts], length, norms, Bounds(radius))


def value(exponent, parts, logarithm):
    """Evaluate a germ at the point with this logarithm, on any sheet."""
    total = sum(RING(part)(logarithm.exp()) * logarithm**k / math.factorial(k) for k, part in enumerate(parts))
    return total * (logarithm * exact(exponent).ball(PREC)).exp()


def loop(exponent, parts, cut, index, tolerance):
    """Integrate from one side of ``y = -cut`` to the other, along a circle."""

    def integrand(angle, analytic):
        logarithm = BALLS(cut).log() + BALLS(0, 1) * angle
        y = logarithm.exp()
        distortion = ((1 - (-y).exp()) / y).log(analytic=analytic)
        return value(exponent, parts, logarithm + distortion) * (index * y).exp() * y

    return BALLS.integral(integrand, -BALLS.pi(), BALLS.pi(), abs_tol=tolerance, rel_tol=2**-PREC) / (2 * BALLS.pi())


def series_and_remainder(germ, cut):
    substituted = transfer.substituted(germ)
    series = transfer.explicit_part(germ, substituted)
    return series, transfer.remainder(germ, substituted, series.growth, Bounds(cut))


@pytest.mark.parametrize("argument", [3, "1/2", "-7/3", 0, -4, ("1/2", 3), (-5, "1/10")])
def test_taylor_series_of_the_reciprocal_gamma_function(argument):
    point, step = exact(argument), BALLS(QQ(1) / 10**12)
    taylor = transfer.reciprocal_gamma(point, 5, RING)
    assert abs(taylor(step) - (point.ball(PREC) - step).rgamma()) < 10**4 * abs(step) ** 5
    assert taylor[0].is_zero() == (argument in (0, -4))


@pytest.mark.parametrize("exponent", [0, "-5/2", ("1/3", -2)])
def test_substitution_keeps_the_values(exponent):
    parts, y = [1 - 3 * u, 2 + u**2, 5 * u, 7], BALLS(1, 2) / 10**6
    substituted = transfer.substituted(germ_of(exponent, parts, 6, 1))
    ratio = value(exponent, substituted, y.log()) / value(exponent, parts, (1 - (-y).exp()).log())
    assert abs(ratio - 1) * 10**30 < 1


@pytest.mark.parametrize("radius", ["1/10", "7/10", 5])
@pytest.mark.parametrize("exponent, parts", [(9, [1]), (0, [u**3]), ("1/2", [0, 0, 0, 1 - u]), (2, [1, 1, 1])])
def test_norms_after_substitution_hold_and_are_attained(exponent, parts, radius):
    germ = germ_of(exponent, parts, 50, radius)
    for series, bound in zip(transfer.substituted(germ), transfer.substituted_norms(germ), strict=True):
        size = norm(RING(rescaled(series, BALLS(1 + QQ(radius)).log())))
        assert 0.9 < share(size, bound) <= 1


def test_norms_cover_the_terms_of_either_sign():
    """Here the signs do not alternate, so the value at the negative end of the disk is not the norm."""
    germ = germ_of(-1, [1], 60, 20)
    size = norm(RING(rescaled(transfer.substituted(germ)[0], BALLS(21).log())))
    assert 0.4 < share(size, transfer.substituted_norms(germ)[0]) <= 1


# In each case, one factor of the bound is needed. The last entry is the least share of the bound that is used.
LOOPS = {
    "first term omitted": ("1/2", [u**4], 4, "1/50", "1/60", [1, 2400], 0.9),
    "complex exponent": (("1/2", 2), [u**9], 9, "1/50", "1/60", [1, 2400], 0.3),
    "conjugate exponent": (("1/2", -2), [u**9], 9, "1/50", "1/60", [2400], 0.3),
    "short cut": ("1/2", [1], 1, 1, "1/1000", [1, 300, 1000, 5000], 0.2),
    "short cut, many terms": ("-1/2", [1 - 10**6 * u**2], 3, "1/100", "1/1000", [1, 3000], 0.05),
    "large exponent": ("21/2", [1], 1, "1/4", "1/5", [1, 50, 300], 0.2),
    "fewest terms": ("-5/4", [1 + 100 * u], 1, "1/2", "2/5", [1, 2, 10, 50], 0.4),
    "logarithm over a pole": (-2, [7 + u, 1 + 100 * u**2], 2, "1/2", "2/5", [1, 2, 10], 0.01),
    "three logarithms": (("-1/3", "1/4"), [1, u, -2, 3 + u], 1, "1/2", "1/3", [1, 3, 20], 0.005),
}


@pytest.mark.parametrize("name", LOOPS)
def test_remainder_of_a_loop(name):
    exponent, parts, length, radius, cut, indices, least = LOOPS[name]
    series, bound = series_and_remainder(germ_of(exponent, parts, length, radius), QQ(cut))
    shares = []
    for n in indices:
        size = abs(bound.constant * bound.growth(n, 53))
        shares.append(share(loop(exponent, parts, QQ(cut), n, size.upper() / 10**5) - series_at(series, n), size))
    assert least < max(shares) <= 1


@pytest.mark.parametrize("exponent, length, log", [("-29/20", 1, 3), ("1/2", 20, 3)])
def test_closed_form_covers_the_integral_with_logarithms(exponent, length, log):
    """The first case is decided by small ``w``, and the second by large ``w``."""
    germ = germ_of(exponent, [0] * log + [u**length], length, "1/1000")
    _, bound = series_and_remainder(germ, QQ(1) / 2000)
    power, shares = float(QQ(exponent)) + length + 1, []
    for n in (1, 3, 1000):
        nodes = [k / 100 for k in range(-6000, 600)]  # in log(w)
        total = sum(math.exp(power * x - n * math.exp(x)) * (abs(x) + math.pi) ** log for x in nodes) / 100
        shares.append(share(Bounds(total / math.factorial(log) / math.pi), bound.constant * bound.growth(n, 53)))
    assert 0.05 < max(shares) <= 1


def test_pole_gives_its_residue_and_terminates():
    parts = [2 - 3 * u + u**2 + 9 * u**3]
    germ = germ_of(-3, parts, transfer.least_length(exact(-3)), 1)
    series = transfer.explicit_part(germ, transfer.substituted(germ))
    assert series.terminates
    for n in (1, 2, 17):
        assert (series_at(series, n, PREC) - (n + 1) * (n + 2) + 3 * (n + 1) - 1).contains_zero()


def test_analytic_terms_give_exact_zeros():
    germ = germ_of(0, [1 + u, u**2], 5, 1)
    series = transfer.explicit_part(germ, transfer.substituted(germ))
    assert [(index, log) for index, log, _ in series.monomials()] == [(2, 0), (3, 0), (4, 0)]
    assert not series.terminates


@pytest.mark.parametrize(
    "exponent, parts, inner, outer, least",
    [
        (-3, [1], "1/10", "1/2", 0.99),
        ("5/2", [1 + 4 * u], "1/10", "1/2", 0.7),
        ((0, 2), [1], "1/10", "1/2", 0.99),
        ((0, -2), [1], "1/10", "1/2", 0.99),
        (0, [0, 0, 1], "1/10000", "1/2", 0.5),
        (0, [0, 0, 0, 1], "9/10", 10000, 0.4),
        (0, [0, 1], "9/10", 1, 0.9),
    ],
)
def test_size_on_a_ring(exponent, parts, inner, outer, least):
    inner, outer = QQ(inner), QQ(outer)
    bound = transfer.size_on_ring(germ_of(exponent, parts, 1, outer), Bounds(inner), Bounds(outer))
    logarithms = [BALLS(size).log() + BALLS(0, angle) for size in (inner, outer) for angle in range(-4, 5)]
    assert least < max(share(value(exponent, parts, logarithm), bound) for logarithm in logarithms) <= 1


@pytest.mark.parametrize("exponent, length, cut", [("1/2", 1, "7/10"), ("1/2", 1, 0), ("-3/2", 1, "1/2")])
def test_hypotheses_of_the_lemma_are_checked(exponent, length, cut):
    with pytest.raises(AssertionError, match="leaves the disk"):
        series_and_remainder(germ_of(exponent, [1], length, 1), QQ(cut))


@pytest.mark.parametrize("inner, outer", [(0, 1), (1, 3), (2, 1)])
def test_ring_must_lie_in_the_disk(inner, outer):
    with pytest.raises(AssertionError, match="leaves the disk"):
        transfer.size_on_ring(germ_of("1/2", [1], 1, 2), Bounds(inner), Bounds(outer))
