"""
Powers, factorials and the other functions that a formula may use.

At a number each gives its value. At ``k*n + b`` it gives a form that is right from some ``n`` on, and tells the
domain from which.
"""

from __future__ import annotations

from collections.abc import Callable
from typing import Any

from sage.rings.integer_ring import ZZ
from sage.rings.rational_field import QQ

from .. import limits
from ..arithmetic.balls import Number
from ..arithmetic.embeddings import algebraic_numbers, simplest
from .domains import Domain, Undefined, Unsupported
from .forms import RING, Form, Shape


def _integer_line(form: Form, role: str) -> tuple[Any, Any]:
    line = form.linear()
    if line is None or any(c not in ZZ for c in line):
        raise Unsupported(f"{role} must be an integer, or k*n + b with integers k and b")
    return ZZ(line[0]), ZZ(line[1])


def _line(slope: Any, intercept: Any) -> Form:
    return Form.of(RING([intercept, slope]))


def power(domain: Domain, base: Form, exponent: Form) -> Form:
    line, constant = exponent.linear(), base.constant()
    if line is None or (line[0] and constant is None):
        raise Unsupported("a power that varies must be c^(k*n + b), with a constant c and rational k and b")
    slope, intercept = line
    if slope and constant == 0:
        if slope < 0:
            raise Undefined("division by zero")
        domain.holds_from((-intercept / slope).floor() + 1)
        return Form.of(0)
    if slope:
        ratio = power(domain, base, Form.of(slope)).constant()
        assert ratio is not None
        return domain.multiply(Form.of(1, Shape(base=ratio)), power(domain, base, Form.of(intercept)))
    if intercept not in ZZ:
        if constant is None:
            raise Unsupported("a root can be taken only of a constant")
        base, intercept = Form.of(domain.root(constant, intercept.denominator())), intercept.numerator()
    if constant is not None and constant in (1, -1) and base.constant() == constant:
        return Form.of(constant ** (intercept % 2))
    limits.EXPONENT.check(abs(intercept))
    return domain.power(domain.reciprocal(base) if intercept < 0 else base, int(abs(intercept)))


def _factorial(domain: Domain, argument: Form) -> Form:
    slope, intercept = _integer_line(argument, "the argument of a factorial")
    if slope < 0 or (slope == 0 and intercept < 0):
        raise Undefined("the factorial of a negative integer")
    if slope == 0:
        limits.FACTORIAL.check(intercept)
        domain.spend(int(intercept) // 10)
        return Form.of(intercept.factorial())
    limits.DEGREE.check(max(slope, abs(intercept)))
    domain.holds_from(max(0, -(intercept // slope)))
    steps = range(1, intercept + 1) if intercept > 0 else range(intercept + 1, 1)
    rest = domain.multiply(Form.of(1), *(_line(slope, j) for j in steps))
    return domain.multiply(
        Form.of(1, Shape(factorials=((int(slope), 1),))), rest if intercept > 0 else domain.invert(rest)
    )


def _double_factorial(domain: Domain, argument: Form) -> Form:
    slope, intercept = _integer_line(argument, "the argument of a double factorial")
    if slope % 2:
        raise Unsupported("a double factorial is supported only at 2*k*n + b, where its parity is fixed")
    half = _line(slope // 2, (intercept + 1) // 2)
    even = domain.multiply(power(domain, Form.of(2), half), _factorial(domain, half))
    if intercept % 2 == 0:
        return even
    return domain.multiply(_factorial(domain, _line(slope, intercept + 1)), domain.invert(even))


def _falling(domain: Domain, top: Form, count: Any) -> Form:
    """Return ``binomial(top, count)`` for an integer ``count``."""
    if count < 0:
        return Form.of(0)
    limits.DEGREE.check(count)
    return domain.multiply(Form.of(1 / count.factorial()), *(domain.add(top, Form.of(-j)) for j in range(count)))


def _binomial(domain: Domain, top: Form, bottom: Form) -> Form:
    slope, intercept = _integer_line(bottom, "the lower argument of a binomial coefficient")
    number = top.constant()
    if slope == 0 and number is not None and number in ZZ:
        if number < 0 and intercept <= number:
            raise Undefined("a binomial coefficient of negative integers, on which conventions differ")
        limits.FACTORIAL.check(min(abs(intercept), abs(number - intercept)))
        limits.BITS.check(min(abs(intercept), abs(number - intercept)) * ZZ(number).nbits())
        return Form.of(ZZ(number).binomial(intercept))
    if slope == 0 and intercept >= 0:
        return _falling(domain, top, intercept)
    upper, start = _integer_line(top, "the upper argument of this binomial coefficient")
    if upper < 0 or (upper == 0 and start < 0) or slope < 0:
        raise Unsupported("the arguments of this binomial coefficient are negative for large n")
    if upper:
        domain.holds_from(-(start // upper))
    if slope == 0:
        return Form.of(0)
    if upper < slope:
        domain.holds_from((start - intercept) // (slope - upper) + 1)
        return Form.of(0)
    if upper == slope:
        return _falling(domain, top, start - intercept)
    below = domain.multiply(_factorial(domain, bottom), _factorial(domain, domain.add(top, -bottom)))
    return domain.multiply(_factorial(domain, top), domain.invert(below))


def _catalan(domain: Domain, argument: Form) -> Form:
    following = domain.add(argument, Form.of(1))
    below = domain.multiply(_factorial(domain, argument), _factorial(domain, following))
    return domain.multiply(_factorial(domain, domain.add(argument, argument)), domain.invert(below))


def _binet(domain: Domain, argument: Form, lucas: bool) -> Form:
    _integer_line(argument, "the argument of a Fibonacci or Lucas number")
    root = domain.root(QQ(5), 2)
    large, small = (power(domain, Form.of(simplest((1 + r) / 2)), argument) for r in (root, -root))
    return domain.add(large, small) if lucas else domain.multiply(domain.add(large, -small), Form.of(~root))


def _floor(domain: Domain, argument: Form) -> Form:
    line = argument.linear()
    if line is None:
        raise Unsupported("floor, ceiling and mod are supported only at k*n + b, with rational k and b")
    slope, intercept = line
    period = slope.denominator()
    limits.PERIOD.check(period)
    excess = [slope * n + intercept - (slope * n + intercept).floor() for n in range(period)]
    unit: Number = QQ(-1) if period <= 2 else algebraic_numbers().zeta(period)
    waves = [  # the discrete Fourier transform of the fractional part
        Form.of(
            simplest(-sum(e * unit ** (-j * n) for n, e in enumerate(excess)) / period), Shape(base=simplest(unit**j))
        )
        for j in range(period)
    ]
    return domain.add(argument, *waves)


def _remainder(domain: Domain, argument: Form, modulus: Form) -> Form:
    if modulus.linear() is None or modulus.constant() is None:
        raise Unsupported("a modulus must be a rational constant")
    quotient = _floor(domain, domain.multiply(argument, domain.reciprocal(modulus)))
    return domain.add(argument, -domain.multiply(modulus, quotient))


def _rotation(domain: Domain, half_turns: Form) -> Form:
    """Return ``exp(I*pi*half_turns)``."""
    if half_turns.linear() is None:
        raise Unsupported("an angle must be pi*(k*n + b), with rational k and b")
    return power(domain, Form.of(-1), half_turns)


def _cosine(domain: Domain, half_turns: Form) -> Form:
    both = domain.add(_rotation(domain, half_turns), _rotation(domain, -half_turns))
    return domain.multiply(both, Form.of(QQ(1) / 2))


def _sine(domain: Domain, half_turns: Form) -> Form:
    return _cosine(domain, domain.add(half_turns, Form.of(-QQ(1) / 2)))


# Each takes its argument divided by pi.
CIRCULAR: dict[str, Callable[[Domain, Form], Form]] = {
    "cos": _cosine,
    "sin": _sine,
    "tan": lambda domain, x: domain.multiply(_sine(domain, x), domain.reciprocal(_cosine(domain, x))),
    "cot": lambda domain, x: domain.multiply(_cosine(domain, x), domain.reciprocal(_sine(domain, x))),
    "sec": lambda domain, x: domain.reciprocal(_cosine(domain, x)),
    "csc": lambda domain, x: domain.reciprocal(_sine(domain, x)),
    "exp": lambda domain, x: _rotation(domain, domain.multiply(x, Form.of(-domain.root(QQ(-1), 2)))),
}
_DEFINITIONS: dict[tuple[str, int], Callable[..., Form]] = {
    ("factorial Factorial A000142", 1): _factorial,
    ("factorial2 Factorial2 doublefactorial", 1): _double_factorial,
    ("gamma Gamma GAMMA Γ", 1): lambda domain, x: _factorial(domain, domain.add(x, Form.of(-1))),
    ("binomial Binomial binom C", 2): _binomial,
    ("Catalan CatalanNumber catalan_number A000108", 1): _catalan,
    ("Fibonacci fibonacci A000045", 1): lambda domain, x: _binet(domain, x, False),
    ("Lucas LucasL A000032", 1): lambda domain, x: _binet(domain, x, True),
    ("A000984", 1): lambda domain, x: _binomial(domain, domain.add(x, x), x),
    ("sqrt Sqrt", 1): lambda domain, x: power(domain, x, Form.of(QQ(1) / 2)),
    ("cbrt", 1): lambda domain, x: power(domain, x, Form.of(QQ(1) / 3)),
    ("Rational Fraction", 2): lambda domain, x, y: domain.multiply(x, domain.reciprocal(y)),
    ("floor Floor", 1): _floor,
    ("ceiling Ceiling ceil", 1): lambda domain, x: -_floor(domain, -x),
    ("mod Mod", 2): _remainder,
}
FUNCTIONS = {(name, arity): function for (names, arity), function in _DEFINITIONS.items() for name in names.split()}
DERIVATIVES = frozenset(("diff", "Diff", "derivative", "Derivative", "D"))
TRANSCENDENTAL = frozenset(
    ("exp", "Exp", "log", "Log", "ln", "sin", "Sin", "cos", "Cos", "tan", "Tan", "sinh", "cosh", "abs", "Abs", "round")
    + ("cot", "Cot", "sec", "Sec", "csc", "Csc")
    + ("sum", "Sum", "prod", "product", "Product", "max", "min", "gcd", "lcm", "hypergeom", "int", "Integral")
)
KNOWN_FUNCTIONS = frozenset({name for name, _ in FUNCTIONS} - {"C"}) | DERIVATIVES | TRANSCENDENTAL
