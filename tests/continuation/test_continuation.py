"""Tail bounds, local bases, paths and connection matrices of the built-in engine, against closed forms."""

import math

import pytest
from hypothesis import assume, example, given, settings
from hypothesis import strategies as st
from sage.arith.functions import lcm
from sage.matrix.constructor import matrix
from sage.rings.rational_field import QQ

from sage_dfasy import PRecursiveSequence
from sage_dfasy.arithmetic.balls import Bounds, ball_polynomials, complex_balls, dyadic, polynomials, radius
from sage_dfasy.continuation import paths, summation
from sage_dfasy.continuation.engine import get_engine
from sage_dfasy.continuation.singular_points import origin_valuation, singular_points
from sage_dfasy.continuation.summation import Unroller
from sage_dfasy.continuation.tails import TailBound
from sage_dfasy.errors import PrecisionError, UnsupportedError
from sage_dfasy.operators.linear import DifferentialOperator

PREC = 300
balls, ring = complex_balls(PREC), ball_polynomials(PREC)
u, i = ring.gen(), balls(0, 1)
z = polynomials(QQ, "z").gen()
half, third = QQ(1) / 2, QQ(1) / 3
engine = get_engine("builtin")


def fractions(low, high, denominator):
    return st.integers(low * denominator, high * denominator).map(lambda top: QQ(top) / denominator)


def binomial_terms(alpha, length):
    """Return the first coefficients of ``(1 - u)^-alpha``."""
    terms = [balls(1)]
    for k in range(length - 1):
        terms.append(terms[-1] * (alpha + k) / (k + 1))
    return terms


# A known solution is an operator in u*d/du, an exponent, and the list of the y[k][l].


def power_with_log(exponent, alpha, log, length=400):
    """``u^exponent * (1 - u)^-alpha * log(u)^log/log!``"""
    euler = [ring(1)]
    for j in range(log + 1):
        zeroth = -exponent * (1 - u) - (alpha - j) * u
        euler = [
            (1 - u) * (lower + u * same.derivative()) + zeroth * same
            for lower, same in zip([ring(0), *euler], [*euler, ring(0)])
        ]
    return euler, balls(exponent), [[balls(0)] * log + [c] for c in binomial_terms(balls(alpha), length)]


def exponential(exponent, rate, length=400):
    """``u^exponent * exp(rate*u)``"""
    terms = [[balls(rate) ** k / math.factorial(k)] for k in range(length)]
    return [ring(-exponent - rate * u), ring(1)], balls(exponent), terms


def second_gauss_solution(a, b, exponent, length=400):
    """``u^exponent`` times the derivative in ``s`` at 0 of ``sum((a+s)_k * (b+s)_k/(1+s)_k^2 * u^(k+s))``."""
    terms, slope = [[balls(0), balls(1)]], balls(0)
    for k in range(length - 1):
        slope += 1 / balls(a + k) + 1 / balls(b + k) - balls(2) / (k + 1)
        top = terms[-1][1] * (a + k) * (b + k) / (k + 1) ** 2
        terms.append([top * slope, top])
    a, b = a - exponent, b - exponent
    return [ring(exponent**2 - a * b * u), ring(-2 * exponent - (a + b) * u), 1 - u], balls(exponent), terms


def tail_ratios(solution, reach, extra):
    """Return each bound over the true tail, from ``extra`` terms past the fewest for which there is a bound."""
    euler, exponent, terms = solution
    bound, series = TailBound(euler, Bounds(reach)), Unroller(euler, exponent, [terms[:1]])
    logarithmic = len(terms[0]) > 1
    for fewest in range(1, 200):
        try:
            bound.factors(exponent, logarithmic, fewest)
            break
        except PrecisionError:
            continue
    assert fewest <= bound.first_index(exponent, logarithmic)
    index = fewest + extra
    (computed,) = series.advance(index)
    assert all(p[k].overlaps(terms[k][log]) for log, p in enumerate(computed) for k in range(index))
    sizes = {k: Bounds(sum(map(abs, terms[k]))) * Bounds(reach) ** k for k in range(index, len(terms))}
    true = [sum(size * k**j for k, size in sizes.items()) for j in range(len(euler) - 1)]
    factors, residual = bound.factors(exponent, logarithmic, index), bound.size(series.residuals[0])
    return [factor * residual / size for factor, size in zip(factors, true)]


# name: a solution, and the most that the bound may exceed the tail by, after three more terms than it needs
KNOWN = {
    "geometric": (lambda: power_with_log(0, 1, 0), 1.05),
    "square root": (lambda: power_with_log(0, -half, 0), 1.1),
    "exponential": (lambda: exponential(0, 3), 1.05),
    "negative exponent": (lambda: power_with_log(-5 * half, 2, 0), 20),
    "complex exponent": (lambda: power_with_log(i / 4, 1 + i, 0), 1.2),
    "logarithm": (lambda: power_with_log(0, 1, 1), 4),
    "cube of a logarithm": (lambda: power_with_log(0, half, 3), 12),
    "elliptic integral": (lambda: second_gauss_solution(half, half, 0), 2),
    "complex with logarithm": (lambda: second_gauss_solution(half + i, half, i / 4), 4),
}


@pytest.mark.parametrize("name", KNOWN)
def test_tail_bounds_are_nearly_attained(name):
    build, excess = KNOWN[name]
    solution = build()
    for reach in (QQ(1) / 1024, QQ(1) / 16, half, QQ(3) / 4):
        assert all(ratio > 1 for extra in (0, 1, 12) for ratio in tail_ratios(solution, reach, extra))
    assert float(tail_ratios(solution, QQ(1) / 64, 3)[0]) < excess


complex_numbers = st.builds(lambda real, imaginary: balls(real, imaginary), fractions(-3, 3, 7), fractions(-2, 2, 2))
reaches = st.sampled_from([QQ(1) / 256, QQ(1) / 8, QQ(3) / 8])


@settings(max_examples=40)
@given(complex_numbers, complex_numbers, st.integers(0, 2), reaches, st.integers(0, 2))
def test_tail_bounds_of_powers_with_logarithms(exponent, alpha, log, reach, extra):
    assume(not alpha.contains_integer())
    assert all(ratio > 1 for ratio in tail_ratios(power_with_log(exponent, alpha, log, 150), reach, extra))


@settings(max_examples=25)
@given(complex_numbers, complex_numbers, complex_numbers, reaches, st.integers(0, 2))
def test_tail_bounds_where_the_powers_of_log_mix(a, b, exponent, reach, extra):
    assume(not a.contains_integer() and not b.contains_integer())
    assert all(ratio > 1 for ratio in tail_ratios(second_gauss_solution(a, b, exponent, 150), reach, extra))


@pytest.mark.parametrize("reach", [1, 1.25, 4])
def test_no_tail_bound_past_the_disk_of_convergence(reach):
    with pytest.raises(PrecisionError):
        TailBound(power_with_log(0, half, 0, 1)[0], Bounds(reach))


@pytest.mark.parametrize("bits", [0, 3, 12, 50])
@pytest.mark.parametrize("point", [balls(half), balls(-half), balls(QQ(1) / 64), balls(half / 2, half)], ids=complex)
def test_jets_enclose_derivatives_at_any_accuracy(point, bits, monkeypatch):
    monkeypatch.setattr(summation, "_BLOCK", 7)  # so that several blocks are joined
    alpha = 3 * half + i
    euler, exponent, terms = power_with_log(third, alpha, 2, 1)
    bound = TailBound(euler, Bounds(abs(point).upper()))
    ((*lower, jet),) = summation.jets(Unroller(euler, exponent, [terms]), bound, point, bits, 1.0)
    for k, coefficient in enumerate(binomial_terms(alpha, 3)):
        assert coefficient * (1 - point) ** (-alpha - k) in jet[k]
        assert all(p[k].contains_zero() for p in lower)
    assert radius(jet[0]) < Bounds(2) >> bits


def gauss(a, b, c, point=1):
    """Return the operator of ``2F1(a, b; c; z/point)``."""
    return DifferentialOperator([[-a * b], [c * point, -(a + b + 1)], z * (point - z)])


def labelled(place):
    """Return the monomials ``u^power * log(u)^log/log!`` that label the basis."""
    return [(family.exponent.rational + k, log) for family in place.families for k, log in family.labels]


def coordinates(sequence, place, path, prec=100):
    connection = engine.connection(place, path, prec)
    jet = engine.first_jet(sequence._exact, place, path[0], prec)
    return [balls(value) for value in (connection * jet.change_ring(connection.base_ring())).list()]


def assert_encloses(values, expected, bits=60):
    assert len(values) == len(expected)
    size = max(abs(balls(value)).upper() for value in expected)
    for value, wanted in zip(values, expected):
        assert value.overlaps(balls(wanted))
        assert radius(value) < Bounds(size) >> bits


def gauss_coordinates(a, b, c, point):
    (place,) = singular_points(gauss(a, b, c, point))
    sequence = PRecursiveSequence([(z + a) * (z + b), -point * (z + c) * (z + 1)], [1])
    return place, coordinates(sequence, place, paths.plan(place, [place]))


def gamma(value):
    return balls(value).gamma()


def rgamma(value):
    return balls(value).rgamma()


points = st.sampled_from([QQ(1), QQ(-2), QQ(3) / 7, QQ(10) ** 30, -(QQ(10) ** -400)])


@settings(max_examples=30)
@given(fractions(-3, 3, 4), fractions(-3, 3, 3), fractions(-2, 4, 5), points)
def test_connection_formula_of_gauss(a, b, c, point):
    excess = c - a - b
    assume(not excess.is_integer() and not (c.is_integer() and c <= 0))
    place, values = gauss_coordinates(a, b, c, point)
    expected = {
        (0, 0): gamma(c) * gamma(excess) * rgamma(c - a) * rgamma(c - b),
        (excess, 0): gamma(c) * gamma(-excess) * rgamma(a) * rgamma(b),
    }
    assert_encloses(values, [expected[label] for label in labelled(place)])


@pytest.mark.parametrize("gap", [0, 1, 4])
@pytest.mark.parametrize("a, b, point", [(half, half, 1), (third, 7 * half, -5), (-third, half / 2, third)])
def test_logarithmic_connection_formula_of_gauss(a, b, point, gap):
    c = a + b + gap
    place, values = gauss_coordinates(a, b, c, point)
    slope = -((-1) ** gap) * gamma(c) * rgamma(a) * rgamma(b) / math.factorial(gap)
    digammas = balls(a + gap).psi() + balls(b + gap).psi() - balls(1).psi() - balls(gap + 1).psi()
    first = gamma(c) * gamma(gap) * rgamma(a + gap) * rgamma(b + gap) if gap else None
    expected = {(0, 0): first, (0, 1): slope} | {(gap, 0): slope * digammas}
    assert_encloses(values, [expected[label] for label in labelled(place)])
    assert place.branches and not place.is_apparent and place.families[0].first_singular_index == gap


@pytest.mark.parametrize("square", [-4, 2])
def test_algebraic_exponents(square):
    # The solution cosh(s*log(1 - z)) + sinh(s*log(1 - z))/s, where s^2 = square.
    rows = [[-square], z - 1, (1 - z) ** 2]
    (place,) = singular_points(DifferentialOperator(rows))
    exponents = [family.exponent.ball(PREC) for family in place.families]
    assert all((s**2).overlaps(balls(square)) for s in exponents) and not exponents[0].overlaps(exponents[1])
    values = coordinates(PRecursiveSequence.from_ode(rows, [1, -1]), place, paths.plan(place, [place]))
    assert_encloses(values, [(1 + 1 / s) / 2 for s in exponents])


@pytest.mark.parametrize("polynomial", [1 - z - z**2, 1 + z**2, 1 - z + 3 * z**7, 1 - z**6], ids=str)
def test_algebraic_points(polynomial):
    rows = [polynomial.derivative(), 3 * polynomial]  # for polynomial^(-1/3)
    sequence, found = PRecursiveSequence.from_ode(rows, [1]), singular_points(DifferentialOperator(rows))
    assert len(found) == polynomial.degree()
    for place in found:
        cuts = [other for other in found if not (other.point / place.point).is_real() or other is place]
        point = place.point.ball(PREC)
        factors = [(1 - point / other.point.ball(PREC)) ** -third for other in found if other is not place]
        assert_encloses(coordinates(sequence, place, paths.plan(place, cuts)), [math.prod(factors)])


@pytest.mark.parametrize("offset", [-3, 0, 5])
@pytest.mark.parametrize("point", [0.5 + 0j, -0.25 + 0j, 0.125 - 0.25j])
def test_first_jet_of_a_laurent_series(offset, point):
    # z^offset * (1 - 4*z)^(-1/2), with an operator of order 2
    sequence = PRecursiveSequence([4 * (z - offset) + 2, -(z - offset + 1)], [1], offset=offset)
    first, zeroth = z * (1 - 4 * z), -offset * (1 - 4 * z) - 2 * z
    (place,) = singular_points(DifferentialOperator([zeroth.derivative(), zeroth + first.derivative(), first]))
    at = paths.ball(point, PREC)
    value = (at / 4) ** offset * (1 - at) ** -half
    jet = engine.first_jet(sequence._exact, place, point, 100).change_ring(balls).list()
    assert_encloses(jet, [value, value * (offset / at + half / (1 - at))], 85)


def annihilator(summands):
    """Return an operator for the sum of the ``(1 - z/point)^-alpha * log(1 - z/point)^log/log!``."""
    field = z.parent().fraction_field()
    basis = [(point, alpha, j) for point, alpha, log in summands for j in range(log + 1)]
    rows = [[field(int(label in summands)) for label in basis]]
    for _ in basis:
        row = dict(zip(basis, rows[-1]))
        rows.append([c.derivative() + (a * c - row.get((p, a, j + 1), 0)) / (p - z) for (p, a, j), c in row.items()])
    coefficients = [*matrix(field, rows[:-1]).solve_left(-matrix(field, rows[-1:])).list(), field(1)]
    common = lcm([c.denominator() for c in coefficients])
    return [z.parent()(c * common) for c in coefficients]


def taylor_terms(summands, length):
    total = 0
    for point, alpha, log in summands:
        logarithm = (1 - z / point)._log_series(length)
        total += (-alpha * logarithm)._exp_series(length) * logarithm**log / math.factorial(log)
    return [total[k] for k in range(length)]


def expected_coordinates(summands, place, side):
    """Expand in ``u``, after passing on ``side`` of any singular point on the way."""
    centre, result = place.point.rational, []
    for power, log in labelled(place):
        total = balls(int((centre, -power, log) in summands))
        for point, alpha, own in summands:
            if point != centre and not log and power.is_integer() and power >= 0:
                ratio, length = centre / point, int(power) + 1
                start = balls(abs(1 - ratio)).log() - (side * i * balls.pi() if ratio > 1 else 0)
                logarithm = start + ring([1, ratio / (1 - ratio)])._log_series(length)
                series = (logarithm * -alpha)._exp_series(length) * logarithm**own
                total += series[int(power)] / math.factorial(own)
        result.append(total)
    return result


summand = st.tuples(
    st.sampled_from([QQ(1), QQ(-1), half, QQ(9) / 8, QQ(-3)]),
    st.sampled_from([half, -third, 7 * third, -5 * half, QQ(1), QQ(2)]),
    st.integers(0, 1),
)


@settings(max_examples=10)
@given(st.lists(summand, min_size=2, max_size=2, unique_by=lambda s: s[0]))
@example([(half, half, 0), (QQ(1), -third, 2)])
@example([(half, third, 0), (QQ(1), QQ(0), 1), (QQ(-1), half, 0)])
@example([(QQ(1), half, 0), (1 + QQ(10) ** -6, third, 0)])
def test_sums_of_powers_and_logarithms(summands):
    rows = annihilator(summands)
    sequence = PRecursiveSequence.from_ode(rows, taylor_terms(summands, 25))
    singular = [point for point, _, _ in summands]
    for place in singular_points(DifferentialOperator(rows)):
        assert place.is_apparent == (place.point.rational not in singular)
        if not place.is_apparent:
            path = paths.plan(place, [place])
            side = 1 if sum(point.imag for point in path) > 0 else -1
            assert_encloses(coordinates(sequence, place, path, 160), expected_coordinates(summands, place, side))


@pytest.mark.parametrize("side", [1, -1])
def test_the_side_of_a_detour_decides_the_branch(side):
    summands = [(half, third, 1), (QQ(1), half, 0)]
    rows = annihilator(summands)
    sequence = PRecursiveSequence.from_ode(rows, taylor_terms(summands, 25))
    (place,) = [place for place in singular_points(DifferentialOperator(rows)) if place.point.rational == 1]
    path = paths.plan(place, [place])
    path = [complex(point.real, side * abs(point.imag)) for point in path]
    values = coordinates(sequence, place, path, 160)
    assert_encloses(values, expected_coordinates(summands, place, side))
    assert not all(a.overlaps(b) for a, b in zip(values, expected_coordinates(summands, place, -side)))


def power_product(factors):
    """Return the operator of the product of the ``polynomial^exponent``."""
    leading = math.prod(polynomial for polynomial, _ in factors)
    return [-sum(exponent * p.derivative() * (leading // p) for p, exponent in factors), leading]


@pytest.mark.parametrize("height", [QQ(1) / 4, QQ(1) / 50, QQ(1) / 5000])
def test_a_path_stays_between_two_cuts_and_goes_around_a_pole(height):
    pair = ((z - half / 2) ** 2 + height**2) / (half**4 + height**2)
    rows = power_product([(1 - z, half), (pair, third), (1 - 2 * z, -1)])
    found = singular_points(DifferentialOperator(rows))
    path = paths.plan(found[-1], [place for place in found if place.branches])
    assert any(point.imag for point in path)
    values = coordinates(PRecursiveSequence.from_ode(rows, [1]), found[-1], path)
    assert_encloses(values, [-(balls(pair(1)) ** third)])


def test_no_path_reaches_a_point_on_a_cut():
    found = singular_points(DifferentialOperator(power_product([(1 - z, half), (1 - 2 * z, third)])))
    with pytest.raises(UnsupportedError, match="no path"):
        paths.plan(found[1], found)


@pytest.mark.parametrize(
    "rows, apparent, branches",
    [
        ([[3], 1 - z], True, False),  # (1 - z)^3
        ([[-3], 1 - z], False, False),  # a pole
        ([[1], 2 - 2 * z], False, True),
        ([[0], [2], 1 - z], True, False),  # 1 and (1 - z)^3
        ([[1], [2], 1 - z], False, True),  # the same exponents, and a logarithm
        ([1 - z, [2], 1 - z], True, False),  # the same exponents, and a logarithm that cancels
        ([[0], [400], 1 - z], True, False),
        ([[0], 2 * z, 2 - z**2], True, False),  # 1 and z^3 - 6*z
    ],
)
def test_apparent_singular_points(rows, apparent, branches):
    found = singular_points(DifferentialOperator(rows))
    assert found and all((place.is_apparent, place.branches) == (apparent, branches) for place in found)


def test_irregular_points():
    (place,) = singular_points(DifferentialOperator([[1], (1 - z) ** 2]))
    assert not place.is_regular and not place.is_apparent
    assert origin_valuation(DifferentialOperator([[1], z**2])) is None
    assert origin_valuation(DifferentialOperator([[1], z])) == 1


@pytest.mark.parametrize("part", [0.01, 0.4, 0.7])
@pytest.mark.parametrize("a, b", [(half, half), (third, 7 * half), (-5 * third, half)])
def test_norms_of_a_logarithmic_basis(a, b, part):
    (place,) = singular_points(gauss(a, b, a + b, -3))
    reach, terms = Bounds(dyadic(part)), second_gauss_solution(a, b, 0)[2]
    plain = sum(Bounds(abs(entry[1])) * reach**k for k, entry in enumerate(terms))
    mixed = sum(Bounds(abs(entry[0])) * reach**k for k, entry in enumerate(terms))
    assert labelled(place) == [(0, 0), (0, 1)]
    for bound, true in zip(engine.norms(place, reach), [plain, plain + mixed]):
        assert not bound < true and bound < 2 * true
