"""Operators whose solutions are known in closed form."""

import math

from hypothesis import strategies as st
from sage.arith.functions import lcm
from sage.matrix.constructor import matrix
from sage.rings.rational_field import QQ

from sage_dfasy.arithmetic.balls import Bounds, ball_polynomials, complex_balls, polynomials, radius
from sage_dfasy.continuation.engine import get_engine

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


def second_gauss_solution(a, b, exponent, length=400):
    """``u^exponent`` times the derivative in ``s`` at 0 of ``sum((a+s)_k * (b+s)_k/(1+s)_k^2 * u^(k+s))``."""
    terms, slope = [[balls(0), balls(1)]], balls(0)
    for k in range(length - 1):
        slope += 1 / balls(a + k) + 1 / balls(b + k) - balls(2) / (k + 1)
        top = terms[-1][1] * (a + k) * (b + k) / (k + 1) ** 2
        terms.append([top * slope, top])
    a, b = a - exponent, b - exponent
    return [ring(exponent**2 - a * b * u), ring(-2 * exponent - (a + b) * u), 1 - u], balls(exponent), terms


complex_numbers = st.builds(lambda real, imaginary: balls(real, imaginary), fractions(-3, 3, 7), fractions(-2, 2, 2))


def labelled(singular):
    """Return the monomials ``u^power * log(u)^log/log!`` that label the basis."""
    return [(family.exponent.rational + k, log) for family in singular.families for k, log in family.labels]


def coordinates(sequence, singular, path, prec=100):
    connection = engine.connection(singular, path, prec)
    initial = engine.initial_values(sequence._exact, singular, path[0], prec)
    return [balls(value) for value in (connection * initial.change_ring(connection.base_ring())).list()]


def assert_encloses(values, expected, bits=60):
    assert len(values) == len(expected)
    size = max(abs(balls(value)).upper() for value in expected)
    for value, wanted in zip(values, expected):
        assert value.overlaps(balls(wanted))
        assert radius(value) < Bounds(size) >> bits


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


def expected_coordinates(summands, singular, side):
    """Expand in ``u``, after passing on ``side`` of any singular point on the way."""
    centre, result = singular.point.rational, []
    for power, log in labelled(singular):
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


def power_product(factors):
    """Return the operator of the product of the ``polynomial^exponent``."""
    leading = math.prod(polynomial for polynomial, _ in factors)
    return [-sum(exponent * p.derivative() * (leading // p) for p, exponent in factors), leading]
