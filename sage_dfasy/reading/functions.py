"""
Powers, factorials and the other functions that a formula may use.

At a number each gives its value. At ``k*n + b`` it gives a form that is right from some ``n`` on, and tells the
evaluator from which.
"""

from __future__ import annotations

from collections.abc import Callable
from typing import TYPE_CHECKING, Any

from sage.rings.integer_ring import ZZ
from sage.rings.rational_field import QQ

from ..arithmetic.balls import Number
from ..errors import UnsupportedError
from . import limits
from .forms import RING, Form, Shape
from .numbers import algebraic_numbers, simplest

if TYPE_CHECKING:
    from .evaluation import Evaluator


class Undefined(Exception):
    """The formula has no value here. The argument says why."""


class Unsupported(UnsupportedError):
    """The formula is outside the class that is handled. The evaluator adds the place."""


def _integer_line(form: Form, role: str) -> tuple[Any, Any]:
    line = form.linear()
    if line is None or any(c not in ZZ for c in line):
        raise Unsupported(f"{role} must be an integer, or k*n + b with integers k and b")
    return ZZ(line[0]), ZZ(line[1])


def _line(slope: Any, intercept: Any) -> Form:
    return Form.of(RING([intercept, slope]))


def power(evaluator: Evaluator, base: Form, exponent: Form) -> Form:
    line, constant = exponent.linear(), base.constant()
    if line is None or (line[0] and constant is None):
        raise Unsupported("a power that varies must be c^(k*n + b), with a constant c and rational k and b")
    slope, intercept = line
    if slope and constant == 0:
        if slope < 0:
            raise Undefined("division by zero")
        evaluator.holds_from((-intercept / slope).floor() + 1)
        return Form.of(0)
    if slope:
        ratio = power(evaluator, base, Form.of(slope)).constant()
        return evaluator.multiply(Form.of(1, Shape(base=ratio)), power(evaluator, base, Form.of(intercept)))
    if intercept not in ZZ:
        if constant is None:
            raise Unsupported("a root can be taken only of a constant")
        base, intercept = Form.of(evaluator.root(constant, intercept.denominator())), intercept.numerator()
    if constant in (1, -1) and base.constant() == constant:
        return Form.of(constant ** (intercept % 2))
    limits.EXPONENT.check(abs(intercept))
    return evaluator.power(evaluator.reciprocal(base) if intercept < 0 else base, int(abs(intercept)))


def _factorial(evaluator: Evaluator, argument: Form) -> Form:
    slope, intercept = _integer_line(argument, "the argument of a factorial")
    if slope < 0 or (slope == 0 and intercept < 0):
        raise Undefined("the factorial of a negative integer")
    if slope == 0:
        limits.FACTORIAL.check(intercept)
        evaluator.spend(int(intercept) // 10)
        return Form.of(intercept.factorial())
    limits.DEGREE.check(max(slope, abs(intercept)))
    evaluator.holds_from(max(0, -(intercept // slope)))
    steps = range(1, intercept + 1) if intercept > 0 else range(intercept + 1, 1)
    rest = evaluator.multiply(Form.of(1), *(_line(slope, j) for j in steps))
    return evaluator.multiply(
        Form.of(1, Shape(factorials=((int(slope), 1),))), rest if intercept > 0 else evaluator.invert(rest)
    )


def _double_factorial(evaluator: Evaluator, argument: Form) -> Form:
    slope, intercept = _integer_line(argument, "the argument of a double factorial")
    if slope % 2:
        raise Unsupported("a double factorial is supported only at 2*k*n + b, where its parity is fixed")
    half = _line(slope // 2, (intercept + 1) // 2)
    even = evaluator.multiply(power(evaluator, Form.of(2), half), _factorial(evaluator, half))
    if intercept % 2 == 0:
        return even
    return evaluator.multiply(_factorial(evaluator, _line(slope, intercept + 1)), evaluator.invert(even))


def _falling(evaluator: Evaluator, top: Form, count: Any) -> Form:
    """Return ``binomial(top, count)`` for an integer ``count``."""
    if count < 0:
        return Form.of(0)
    limits.DEGREE.check(count)
    return evaluator.multiply(Form.of(1 / count.factorial()), *(evaluator.add(top, Form.of(-j)) for j in range(count)))


def _binomial(evaluator: Evaluator, top: Form, bottom: Form) -> Form:
    slope, intercept = _integer_line(bottom, "the lower argument of a binomial coefficient")
    number = top.constant()
    if slope == 0 and number is not None and number in ZZ:
        if number < 0 and intercept <= number:
            raise Undefined("a binomial coefficient of negative integers, on which conventions differ")
        limits.FACTORIAL.check(min(abs(intercept), abs(number - intercept)))
        limits.BITS.check(min(abs(intercept), abs(number - intercept)) * ZZ(number).nbits())
        return Form.of(ZZ(number).binomial(intercept))
    if slope == 0 and intercept >= 0:
        return _falling(evaluator, top, intercept)
    upper, start = _integer_line(top, "the upper argument of this binomial coefficient")
    if upper < 0 or (upper == 0 and start < 0) or slope < 0:
        raise Unsupported("the arguments of this binomial coefficient are negative for large n")
    if upper:
        evaluator.holds_from(-(start // upper))
    if slope == 0:
        return Form.of(0)
    if upper < slope:
        evaluator.holds_from((start - intercept) // (slope - upper) + 1)
        return Form.of(0)
    if upper == slope:
        return _falling(evaluator, top, start - intercept)
    below = evaluator.multiply(_factorial(evaluator, bottom), _factorial(evaluator, evaluator.add(top, -bottom)))
    return evaluator.multiply(_factorial(evaluator, top), evaluator.invert(below))


def _catalan(evaluator: Evaluator, argument: Form) -> Form:
    following = evaluator.add(argument, Form.of(1))
    below = evaluator.multiply(_factorial(evaluator, argument), _factorial(evaluator, following))
    return evaluator.multiply(_factorial(evaluator, evaluator.add(argument, argument)), evaluator.invert(below))


def _binet(evaluator: Evaluator, argument: Form, lucas: bool) -> Form:
    _integer_line(argument, "the argument of a Fibonacci or Lucas number")
    root = evaluator.root(QQ(5), 2)
    large, small = (power(evaluator, Form.of(simplest((1 + r) / 2)), argument) for r in (root, -root))
    return evaluator.add(large, small) if lucas else evaluator.multiply(evaluator.add(large, -small), Form.of(~root))


def _floor(evaluator: Evaluator, argument: Form) -> Form:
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
    return evaluator.add(argument, *waves)


def _remainder(evaluator: Evaluator, argument: Form, modulus: Form) -> Form:
    if modulus.linear() is None or modulus.constant() is None:
        raise Unsupported("a modulus must be a rational constant")
    quotient = _floor(evaluator, evaluator.multiply(argument, evaluator.reciprocal(modulus)))
    return evaluator.add(argument, -evaluator.multiply(modulus, quotient))


def _rotation(evaluator: Evaluator, half_turns: Form) -> Form:
    """Return ``exp(I*pi*half_turns)``."""
    if half_turns.linear() is None:
        raise Unsupported("an angle must be pi*(k*n + b), with rational k and b")
    return power(evaluator, Form.of(-1), half_turns)


def _cosine(evaluator: Evaluator, half_turns: Form) -> Form:
    both = evaluator.add(_rotation(evaluator, half_turns), _rotation(evaluator, -half_turns))
    return evaluator.multiply(both, Form.of(QQ(1) / 2))


def _sine(evaluator: Evaluator, half_turns: Form) -> Form:
    return _cosine(evaluator, evaluator.add(half_turns, Form.of(-QQ(1) / 2)))


# Each takes its argument divided by pi.
CIRCULAR: dict[str, Callable[[Evaluator, Form], Form]] = {
    "cos": _cosine,
    "sin": _sine,
    "tan": lambda evaluator, x: evaluator.multiply(_sine(evaluator, x), evaluator.reciprocal(_cosine(evaluator, x))),
    "cot": lambda evaluator, x: evaluator.multiply(_cosine(evaluator, x), evaluator.reciprocal(_sine(evaluator, x))),
    "sec": lambda evaluator, x: evaluator.reciprocal(_cosine(evaluator, x)),
    "csc": lambda evaluator, x: evaluator.reciprocal(_sine(evaluator, x)),
    "exp": lambda evaluator, x: _rotation(evaluator, evaluator.multiply(x, Form.of(-evaluator.root(QQ(-1), 2)))),
}
_DEFINITIONS: dict[tuple[str, int], Callable[..., Form]] = {
    ("factorial Factorial A000142", 1): _factorial,
    ("factorial2 Factorial2 doublefactorial", 1): _double_factorial,
    ("gamma Gamma GAMMA Γ", 1): lambda evaluator, x: _factorial(evaluator, evaluator.add(x, Form.of(-1))),
    ("binomial Binomial binom C", 2): _binomial,
    ("Catalan CatalanNumber catalan_number A000108", 1): _catalan,
    ("Fibonacci fibonacci A000045", 1): lambda evaluator, x: _binet(evaluator, x, False),
    ("Lucas LucasL A000032", 1): lambda evaluator, x: _binet(evaluator, x, True),
    ("A000984", 1): lambda evaluator, x: _binomial(evaluator, evaluator.add(x, x), x),
    ("sqrt Sqrt", 1): lambda evaluator, x: power(evaluator, x, Form.of(QQ(1) / 2)),
    ("cbrt", 1): lambda evaluator, x: power(evaluator, x, Form.of(QQ(1) / 3)),
    ("Rational Fraction", 2): lambda evaluator, x, y: evaluator.multiply(x, evaluator.reciprocal(y)),
    ("floor Floor", 1): _floor,
    ("ceiling Ceiling ceil", 1): lambda evaluator, x: -_floor(evaluator, -x),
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
