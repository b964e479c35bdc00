"""Expansions built by hand, for the tests of the result type and its output."""

from dataclasses import replace

from sage.rings.integer_ring import ZZ
from sage.rings.rational_field import QQ

from sage_dfasy.arithmetic.algebraic import Algebraic
from sage_dfasy.arithmetic.balls import Bounds, complex_balls, polynomials, real_balls
from sage_dfasy.operators.linear import Recurrence
from sage_dfasy.operators.terms import ExactSequence
from sage_dfasy.results.expansion import Expansion
from sage_dfasy.series.estimates import Remainder
from sage_dfasy.series.expansions import BallTerm, BoundedExpansion
from sage_dfasy.series.growth import Growth

R, C = real_balls(100), complex_balls(100)


def root(coefficients, near):
    return min(Algebraic.roots(polynomials(ZZ)(coefficients)), key=lambda r: abs(complex(r) - near))


def exact(value):
    return value if isinstance(value, Algebraic) else Algebraic.of(QQ(value))


def growth(base=1, power=0, log=0, factorial=0, stretch=()):
    return Growth(exact(base), exact(power), log, QQ(factorial), tuple((exact(c), QQ(e)) for c, e in stretch))


def term(coefficient, *args, **options):
    return BallTerm(growth(*args, **options), coefficient if hasattr(coefficient, "rad") else R(QQ(coefficient)))


def exact_term(value, *args):
    ball = exact(value).ball(100)
    return BallTerm(growth(*args), ball.real() if exact(value).is_real() else ball, exact(value))


def pair(coefficient, *args, **options):
    first = term(coefficient, *args, **options)
    return first, BallTerm(first.growth.conjugate(), coefficient.conjugate())


def error(constant, *args, **options):
    return Remainder(Bounds(Bounds(QQ(constant)).upper()), growth(*args, **options).modulus())


def expansion(terms, bound, start=10, real=True, assumptions=(), source=None, prec=53):
    return Expansion(BoundedExpansion(tuple(terms), bound, start, assumptions, prec, real, source))


# True statements about real sequences.


def walks():
    pi = R.pi()
    terms = [term(4 / pi, 4, -1), term(-6 / pi, 4, -2), term(19 / (2 * pi), 4, -3), term(1 / pi, -4, -3)]
    source = ExactSequence(Recurrence([[-32, -48, -16], [-20, -8], [12, 7, 1]]), 0, [1, 2])
    return expansion(terms, error("13/2", 4, -4), 50, source=source)


def fibonacci():
    terms = [term(s / R(5).sqrt(), root([-1, -1, 1], s)) for s in (1, -1)]
    return expansion(terms, None, 0, source=ExactSequence(Recurrence([[-1], [-1], [1]]), 0, [0, 1]))


def factorials():
    return expansion([term(1, factorial=1)], None, 0, source=ExactSequence(Recurrence([[-1, -1], [1]]), 0, [1]))


def involutions():
    leading = (-R(1) / 4).exp() / R(2).sqrt() / (2 * R.pi()) ** (QQ(1) / 4)
    scale = {"factorial": "1/2", "stretch": [(1, "1/2")]}
    terms = [term(leading, 1, "-1/4", **scale), term(leading * 7 / 24, 1, "-3/4", **scale)]
    source = ExactSequence(Recurrence([[-1, -1], [-1], [1]]), 0, [1, 1])
    return expansion(terms, error("3/50", 1, "-5/4", **scale), 10, source=source)


TRUE = [walks, fibonacci, factorials, involutions]


def shapes():
    """Return statements of every shape. They are about no particular sequence."""
    c, third, tiny = C(1, 2) / 3, R(1) / 3, R(0).add_error(R(10) ** -30)
    i, cubic, spiral = root([1, 0, 1], 1j), root([-1, -1, -1, 1], 2), root([1, 1, 0, 1], 0.3 + 1j)
    twist, root2, gauss = root([1, 1, 1], 1j), root([-2, 0, 1], 1), root([5, -2, 1], 1 + 2j)
    return {
        "zero": expansion([], None, 0),
        "exact formula": expansion(
            [
                exact_term(root2 + 1, root2),
                exact_term("1/6", 1, 2),
                exact_term(gauss * (QQ(1) / 3), twist),
                exact_term(gauss.conjugate() * (QQ(1) / 3), twist.conjugate()),
                exact_term("-2/3", -1, -1),
                exact_term(cubic, "1/2"),
            ],
            None,
        ),
        "only error": expansion([], error(3, "1/2", -2, 1)),
        "polynomial": expansion([term(1, 1, 2), term("-1/2", 1, 1), term(7)], None, 1),
        "levels": expansion(
            [term(1, 1, 1), term(1), term(-third, "1/2", "-3/2"), term(third, "1/2", "-5/2")], error(1, "1/2", "-7/2")
        ),
        "alternating": expansion([term(third, -3, "-1/2"), term(-third, -3, "-3/2")], error("1/3", 3, "-5/2")),
        "logs": expansion(
            [term(8 * third, root([1, -6, 1], 6), 3, 1), term(third, root([1, -6, 1], 6), 3)],
            error(1000, root([1, -6, 1], 6), 2, 2),
        ),
        "period four": expansion([term(third, 2), *pair(c, i * 2), *pair(C(0, 1), i * 2, -1)], error(1, 2, -2)),
        "period three": expansion([*pair(-c, twist), *pair(C(-1), twist, -1)], error(1, 1, -2)),
        "gaussian": expansion([*pair(c, gauss, "-1/2"), *pair(c * c, gauss, "-3/2")], error(2, gauss, "-5/2")),
        "cubic": expansion([term(third, cubic, -1), term(third, -cubic, -2)], error(2, cubic, -3)),
        "spiral": expansion([*pair(c, spiral), *pair(-c, spiral, -1)], error(2, spiral, -2)),
        "complex power": expansion([*pair(c, -2, twist), *pair(c, -2, twist - 1), term(third, 2, -2)], error(1, 2, -3)),
        "named power": expansion([*pair(c, 2, spiral), *pair(c, 2, spiral - 1)], error(1, 2, spiral - 2)),
        "irrational powers": expansion(
            [term(third, 2, root2), term(1, 2, root2 - 1), term(third, 2, -root2)], error(1, 2, root2 - 3)
        ),
        "laguerre": expansion(
            [*pair(c, 1, "-1/4", stretch=[(i * 2, "1/2")]), *pair(c, 1, "-3/4", stretch=[(i * 2, "1/2")])],
            error(1, 1, "-5/4"),
        ),
        "stretches": expansion(
            pair(c, "2/3", "1/3", factorial="-2/3", stretch=[(spiral, "2/3"), ("-3/2", "1/3")]),
            error(1, "2/3", 0, factorial="-2/3", stretch=[(spiral, "2/3"), ("-3/2", "1/3")]),
        ),
        "entire": expansion([term(third, 2, -1, factorial=-2), term(1, 2, -2, factorial=-2)], error(1, 2, -3, 0, -2)),
        "radicals": expansion(
            [term(1, root([-1, 0, -2, 0, 1], 1.5)), term(1, root([2, 0, 0, 1], -1)), term(third, root2.inverse())], None
        ),
        "undecided": expansion(
            [term(tiny, 4), *pair(C(tiny, tiny), i * 4), term(third, 2)],
            error(1, 2, -1),
            assumptions=("f is analytic at 1",),
        ),
        "complex": expansion(
            [term(c, gauss, twist), term(-c, gauss, twist - 1), term(C(0, -1), spiral, spiral), term(C(2, -1), i)],
            error(1, 1, -1),
            real=False,
        ),
        "extreme": expansion([term(third * R(10) ** 400, 2), term(-third / R(10) ** 400, 2, -1)], error(7**500, 2, -2)),
    }


def restated(given, **fields):
    return Expansion(replace(given._data, **fields), given._provenance)
