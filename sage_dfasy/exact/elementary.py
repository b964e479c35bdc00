"""Powers, exponentials and logarithms of exact numbers, on their principal branches (Lemma 14.2)."""

from __future__ import annotations

import math
from collections.abc import Callable
from typing import Any

from sage.rings.integer_ring import ZZ
from sage.rings.rational_field import QQ

from .. import limits
from ..arithmetic.algebraic import Algebraic
from ..arithmetic.balls import Ball, Rational, RealBall, complex_balls, near_turn
from ..errors import PrecisionError
from .generators import Generator
from .numbers import ONE, PI, ZERO, ExactNumber, I, total

HALF = QQ(1) / 2
PRECISIONS = (64, 256, 1024, 4096)
_TRIAL_DIVISION = 10_000
_FACTORED_BITS = 100  # integers this short are factored in full


def partial_factors(whole: int) -> list[tuple[Any, Any]]:
    """
    Factor the absolute value of a nonzero integer, as far as small primes and perfect powers go.

    EXAMPLES::

        sage: from sage_dfasy.exact.elementary import partial_factors
        sage: partial_factors(-8 * (10007 * 10009)^2)
        [(2, 3), (100160063, 2)]
    """
    factors = [(base.perfect_power(), exponent) for base, exponent in abs(ZZ(whole)).factor(limit=_TRIAL_DIVISION)]
    return [(root, power * exponent) for (root, power), exponent in factors]


def _primes(value: Rational) -> list[tuple[Generator, Rational]]:
    """Factor the absolute value of a nonzero rational."""
    return [
        (Generator.of("integer", int(base)), QQ(sign * exponent))
        for whole, sign in ((abs(value.numerator()), 1), (value.denominator(), -1))
        for base, exponent in (whole.factor() if whole.nbits() <= _FACTORED_BITS else partial_factors(whole))
    ]


def root_of_unity(exponent: Rational | int) -> ExactNumber:
    """
    Return ``exp(I*pi*exponent)``. The 24th roots are written by square roots, which makes their sums unique.

    EXAMPLES::

        sage: from sage_dfasy.exact.elementary import root_of_unity
        sage: root_of_unity(1/3) + root_of_unity(-1/3)
        1
    """
    exponent = QQ(exponent)
    if 12 * exponent not in ZZ or 2 * exponent in ZZ:
        return ExactNumber.generator("integer", -1, exponent=exponent)
    two, three = (ExactNumber.generator("integer", p, exponent=HALF) for p in (2, 3))
    return (two * (three + 1 + I * (three - 1)) / 4) ** (int(12 * exponent) % 24)


def of_algebraic(number: Any) -> ExactNumber:
    """
    Convert what ``Algebraic.of`` takes.

    EXAMPLES::

        sage: from sage_dfasy.exact.elementary import of_algebraic
        sage: of_algebraic(AA(8).sqrt() + 1)
        1 + 2*integer(2)^(1/2)
    """
    number = Algebraic.of(number)
    if number.rational is not None:
        return ExactNumber.of(number.rational)
    if number.minpoly.degree() > 2:
        return ExactNumber.generator("root", number)
    constant, linear, leading = number.minpoly.list()
    middle, root = -linear / (2 * leading), power(linear**2 - 4 * constant * leading, HALF) / (2 * leading)
    return _the_one([root + middle, -root + middle], lambda x, prec: x.ball(prec).overlaps(number.ball(prec)))


def _the_one(candidates: list[Any], may_be: Callable[[Any, int], bool]) -> Any:
    """Return the candidate that balls single out. One of them must be right."""
    for prec in PRECISIONS:
        candidates = [one for one in candidates if may_be(one, prec)]
        if len(candidates) == 1:
            return candidates[0]
    if not candidates:
        raise AssertionError("an exact number is outside its ball")
    raise PrecisionError("the branch of a power or a logarithm could not be determined")


def conjugate(number: ExactNumber) -> ExactNumber:
    """
    Return the complex conjugate.

    EXAMPLES::

        sage: from sage_dfasy.exact.elementary import I, conjugate, exp
        sage: conjugate(exp(1 + I)) == exp(1 - I)
        True
    """
    return total(math.prod((_conjugate(g, e) for g, e in m), start=ONE) * c for m, c in number.terms.items())


def _conjugate(generator: Generator, exponent: Rational) -> ExactNumber:
    kind, arguments = generator.kind, generator.arguments
    if kind == "exp":
        return exp(conjugate(arguments[0]) * exponent)
    if generator.power(exponent, 64).imag().is_zero():
        return ExactNumber.product([(generator, exponent)])
    if kind == "integer":
        return root_of_unity(-exponent)
    if kind == "root":
        return ExactNumber.generator(kind, arguments[0].conjugate(), exponent=exponent)
    if exponent not in ZZ and _may_be_negative(ExactNumber({((generator, QQ(1)),): QQ(1)})):
        raise PrecisionError("a power is taken too near its branch cut")
    if kind == "zeta" and arguments[0].rational not in ZZ and _may_be_negative(arguments[-1]):
        raise PrecisionError("a zeta value is a sum of powers that are too near their branch cut")
    if kind == "unknown":
        enclose = getattr(arguments[0], "original", None) or _Conjugated(arguments[0])
        return ExactNumber.generator(kind, enclose, False, exponent=exponent)
    return ExactNumber.generator(kind, *map(conjugate, arguments), exponent=exponent)


def _may_be_negative(number: ExactNumber) -> bool:
    return not any((z := number.ball(prec)).real() > 0 or not z.imag().contains_zero() for prec in PRECISIONS)


class _Conjugated:
    """Encloses the conjugate of an unknown. Two such are equal, so that they give one generator."""

    def __init__(self, original: Callable[[int], Ball]) -> None:
        self.original = original

    def __call__(self, prec: int) -> Ball:
        return self.original(prec).conjugate()

    def __hash__(self) -> int:
        return hash(self.original)

    def __eq__(self, other: object) -> bool:
        return self.original == getattr(other, "original", None)


def parts(number: ExactNumber) -> tuple[ExactNumber, ExactNumber]:
    """
    Return the real and the imaginary part.

    EXAMPLES::

        sage: from sage_dfasy.exact.elementary import I, parts
        sage: parts((1 + 2*I)^2)
        (-3, 4)
    """
    mirror = conjugate(number)
    return (number + mirror) / 2, (mirror - number) * I / 2


def is_real(number: ExactNumber) -> bool:
    """
    Return ``True`` only if the number is real.

    EXAMPLES::

        sage: from sage_dfasy.exact.elementary import I, exp, is_real
        sage: is_real(exp(I) + exp(-I)), is_real(exp(I))
        (True, False)
    """
    imaginary = number.ball(128).imag()
    if imaginary.is_zero() or not imaginary.contains_zero():
        return bool(imaginary.is_zero())
    return conjugate(number) == number or (number.is_algebraic() and number.algebraic().is_real())


def _angle(number: ExactNumber, prec: int) -> RealBall:
    """Enclose the principal argument. On the negative axis, the ball is wide unless the number is proved real."""
    ball = number.ball(prec)
    return ball.real().parent().pi() if ball.real() < 0 and is_real(number) else ball.arg()


def power(base: Any, exponent: Any) -> ExactNumber:
    """
    Return the principal power. A base that is zero must be written as zero.

    EXAMPLES::

        sage: from sage_dfasy.exact.elementary import PI, power
        sage: power(8*PI, 1/2)
        2*integer(2)^(1/2)*pi()^(1/2)
    """
    base, value = ExactNumber.of(base), ExactNumber.of(exponent).rational
    if value is None:
        return exp(log(base) * exponent)
    if base.rational not in (0, 1, -1):
        limits.EXPONENT.check(abs(value))
    if value in ZZ or not base:
        return base ** int(value if base else value.sign())
    common, rest = base.factored()
    ((monomial, scale),) = common.terms.items()
    factors = [(g, e * value) for g, e in _primes(scale)]
    for generator, own in monomial:
        is_root = generator.kind == "root"
        if is_root:
            sign = -1 if generator.ball(64).real() < 0 else 1
            generator = Generator.of("base", ExactNumber.product([(generator, QQ(1))]) * sign)
        factors.append((generator, own * value))
    candidate = ExactNumber.product([*factors, *([(Generator.of("base", rest), value)] if rest != 1 else [])])
    # The two differ by a root of unity, whose order divides this.
    order = 2 * int(value.denominator())

    def may_be(k: int, prec: int) -> bool:
        ring = complex_balls(prec)
        turned = candidate.ball(prec) * ring(QQ(2 * k) / order).exppii() * ring(0, -_angle(base, prec) * value).exp()
        return bool(turned.imag().contains_zero() and not turned.real() < 0)

    is_positive = all(x.ball(64).imag().is_zero() and x.ball(64).real() > 0 for x in (base, candidate))
    return candidate if is_positive else candidate * root_of_unity(QQ(2 * _the_one(list(range(order)), may_be)) / order)


def modulus(number: ExactNumber) -> ExactNumber:
    """
    Return the absolute value. A number that is zero must be written as zero.

    EXAMPLES::

        sage: from sage_dfasy.exact.elementary import I, modulus
        sage: modulus(3 - 4*I)
        5
    """
    if not number:
        return number
    if is_real(number):
        return number * _the_one([1, -1], lambda sign, prec: not (number.ball(prec) * sign).real() < 0)
    square = number * conjugate(number)
    if square.is_algebraic() and not square.ball(64).imag().is_zero():
        square = of_algebraic(square.algebraic())
    return power(square, HALF)


def argument(number: ExactNumber) -> ExactNumber:
    """
    Return the principal argument of a nonzero number.

    EXAMPLES::

        sage: from sage_dfasy.exact.elementary import I, argument
        sage: argument(-1 + I)
        3/4*pi()^(1)
    """
    if is_real(number):
        return PI * _the_one([0, 1], lambda k, prec: not (number.ball(prec) * (-1) ** k).real() < 0)
    turn = near_turn(number.ball(128))
    if turn is not None and is_real(number * root_of_unity(-2 * turn)):
        return 2 * PI * turn
    common, rest = number.factored()
    ((monomial, _),) = common.terms.items()
    angle = total(parts(g.arguments[0])[1] * e for g, e in monomial if g.kind == "exp")
    rest = rest * ExactNumber.product(pair for pair in monomial if not _is_plain(*pair) and pair[0].kind != "exp")
    if angle and (own := near_turn(rest.ball(128))) is not None and is_real(rest * root_of_unity(-2 * own)):
        angle += 2 * PI * own
    elif rest.ball(256).real().contains_zero() or rest.ball(256).imag().contains_zero():
        raise PrecisionError("the argument of a number could not be determined")
    else:
        across, up = (1 if part > 0 else -1 for part in (rest.ball(256).real(), rest.ball(256).imag()))
        moved = (rest if across == up else conjugate(rest)) * across
        angle += ExactNumber.generator("arg", moved) * (across * up)
    half_turns = ((_angle(number, 256) - angle.ball(256).real()) / PI.ball(256).real()).mid().round()
    if not abs(_angle(number, 256) - (angle + PI * half_turns).ball(256).real()) < 1:
        raise PrecisionError("the argument of a number could not be determined")
    return angle + PI * half_turns


def _is_plain(generator: Generator, exponent: Rational) -> bool:
    return bool(generator.power(exponent, 64).imag().is_zero())


def log(number: Any) -> ExactNumber:
    """
    Return the principal logarithm of a nonzero number.

    EXAMPLES::

        sage: from sage_dfasy.exact.elementary import exp, log
        sage: log(12 * exp(1/2)) == 2*log(2) + log(3) + 1/2
        True
    """
    number = ExactNumber.of(number)
    if not number:
        raise ZeroDivisionError("the logarithm of zero")
    common, rest = modulus(number).factored()
    ((monomial, scale),) = common.terms.items()
    # The logarithm of a modulus is the sum of those of the moduli of the factors, whatever their branches are.
    summands = [_log_modulus(g) * e for g, e in (*_primes(scale), *monomial)]
    if rest != 1:
        summands.append(_log_modulus(Generator.of("base", rest)))
    return total(summands) + I * argument(number)


def _log_modulus(generator: Generator) -> ExactNumber:
    if generator.kind == "exp":
        return parts(generator.arguments[0])[0]
    if generator.kind == "integer":
        prime = generator.arguments[0]
        return ZERO if prime < 0 else ExactNumber.generator("log", ExactNumber.of(prime))
    number = ExactNumber.product([(generator, QQ(1))])
    size = modulus(number)
    if not is_real(number) and all(_is_plain(*pair) for monomial in size.terms for pair in monomial):
        return log(size)
    return ExactNumber.generator("log", size)


def exp(number: Any) -> ExactNumber:
    """
    Return the exponential.

    EXAMPLES::

        sage: from sage_dfasy.exact.elementary import I, PI, exp, log
        sage: exp(2*log(3) + I*PI)
        -9
    """
    result = ONE
    for monomial, c in ExactNumber.of(number).terms.items():
        unit = ExactNumber({monomial: QQ(1)})
        functions = [g for g, _ in monomial if g.kind in ("log", "arg")]
        value = ExactNumber.product((g, QQ(1)) for g in functions[:1])
        if unit == I * PI:
            result *= root_of_unity(c)
        elif functions and unit == (value if functions[0].kind == "log" else I * value):
            (inner,) = functions[0].arguments
            result *= power(inner if functions[0].kind == "log" else inner / modulus(inner), c)
        else:
            result *= ExactNumber.generator("exp", unit, exponent=c)
    return result
