"""Proofs that an exact number is zero (Lemma 14.4). Where none is found, the number may be zero all the same."""

from __future__ import annotations

import math
from collections.abc import Callable, Iterator

from sage.libs.pari import pari
from sage.rings.integer_ring import ZZ
from sage.rings.rational_field import QQ

from ..arithmetic.balls import is_finite
from ..errors import PrecisionError
from .elementary import PRECISIONS, exp, is_real, log, power
from .generators import Generator
from .numbers import ONE, PI, ZERO, ExactNumber, I, Monomial, total
from .special import gamma_in_basis

_RELATION_BITS = 256
_LARGEST_DEGREE = 2000
_LARGEST_MULTIPLE = 200  # in a relation between logarithms


def substituted(number: ExactNumber, value_of: Callable[[Generator], ExactNumber | None]) -> ExactNumber:
    """
    Replace generators by equal numbers, also under powers, exponentials and logarithms.

    EXAMPLES::

        sage: from sage_dfasy.exact.identities import PI, log, substituted
        sage: substituted(log(PI) + PI, lambda g: PI^0 if g.kind == "pi" else None)
        1
    """

    def replaced(generator: Generator, exponent: object) -> ExactNumber:
        value = value_of(generator)
        if value is None and generator.kind in ("base", "exp", "log"):
            inner = substituted(generator.arguments[0], value_of)
            if inner != generator.arguments[0]:
                if generator.kind == "exp":
                    return exp(inner * exponent)
                value = inner if generator.kind == "base" else log(inner)
        return ExactNumber.product([(generator, QQ(exponent))]) if value is None else power(value, exponent)

    return total(math.prod((replaced(g, e) for g, e in m), start=ONE) * c for m, c in number.terms.items())


def with_fewest_gammas(number: ExactNumber) -> ExactNumber:
    """
    Rewrite the gamma values at rationals in one basis.

    EXAMPLES::

        sage: from sage_dfasy.exact.identities import with_fewest_gammas
        sage: from sage_dfasy.exact.special import gamma
        sage: with_fewest_gammas(gamma(1/3) * gamma(2/3))
        2/3*integer(3)^(1/2)*pi()^(1)
    """

    def value_of(generator: Generator) -> ExactNumber | None:
        point = generator.arguments[0].rational if generator.kind == "gamma" else None
        return None if point is None else gamma_in_basis(point)

    return substituted(number, value_of)


def _with_independent(number: ExactNumber, kind: str) -> ExactNumber:
    """Eliminate the logarithms, or the arguments, of algebraic numbers that are combinations of the others."""
    found = [g for g in number.all_generators() if g.kind == kind and g.arguments[0].is_algebraic()]
    basis = [PI] if kind == "arg" else []
    values: dict[Generator, ExactNumber] = {}
    for generator in sorted(found, key=lambda g: (len(repr(g)), repr(g))):
        numbers = [ExactNumber.product([(generator, QQ(1))]), *basis]
        floats = pari([x.ball(_RELATION_BITS + 64).real().mid() for x in numbers])
        relation = [ZZ(c) for c in floats.lindep(_RELATION_BITS * 3 // 10)] if basis else []
        if relation and relation[0] and max(map(abs, relation)) <= _LARGEST_MULTIPLE:
            combination = total(x * c for x, c in zip(numbers, relation))
            if abs(combination.ball(128)) < 1 and is_zero(exp(combination * (I if kind == "arg" else 1)) - 1):
                values[generator] = numbers[0] - combination / relation[0]
                continue
        basis.append(numbers[0])
    return substituted(number, values.get) if values else number


def _without_divisors(number: ExactNumber) -> ExactNumber:
    """Multiply by nonzero numbers until no sum has a negative power."""
    while True:
        powers = [(g, e) for m in number.terms for g, e in m if g.kind == "base" and e < 0 and not g.is_algebraic]
        if not powers:
            return number
        generator = max(powers, key=lambda pair: len(repr(pair[0])))[0]  # the outermost
        steps = QQ(-min(e for g, e in powers if g is generator).floor())
        number = total(ExactNumber.product([*m, (generator, steps)]) * c for m, c in number.terms.items())


def is_zero(number: ExactNumber) -> bool:
    """
    Return ``True`` only if the number is zero. It does for every zero that is algebraic of moderate degree.

    EXAMPLES::

        sage: from sage_dfasy.exact.identities import is_zero, log, power
        sage: root = power(2, 1/2)
        sage: is_zero(log(3 + 2*root) + 2*log(root - 1)), is_zero(power(3 + 2*root, 1/2) - root)
        (True, False)
    """
    if not number or not all(number.ball(prec).contains_zero() for prec in (64, 256)):
        return not number
    if not any(is_finite(number.ball(prec)) for prec in PRECISIONS):
        return False  # a generator may be a pole in disguise, and its factor then proves nothing
    if not number.is_algebraic():
        number = _without_divisors(_with_independent(_with_independent(with_fewest_gammas(number), "log"), "arg"))
    groups: list[tuple[Monomial, ExactNumber, list[ExactNumber]]] = []
    for monomial, coefficient in number.grouped(lambda g: not g.is_algebraic).items():
        rest = tuple(pair for pair in monomial if pair[0].kind != "exp")
        exponent = total(g.arguments[0] * e for g, e in monomial if g.kind == "exp")
        group = next((group for group in groups if group[0] == rest and is_zero(group[1] - exponent)), None)
        if group is None:
            groups.append(group := (rest, exponent, []))
        group[2].append(coefficient)
    sums = [total(coefficients) for _, _, coefficients in groups]
    if not all(x.ball(256).contains_zero() for x in sums):
        return False
    reduced = [x.factored()[1] for x in sums if x]
    return all(x.degree_bound() <= _LARGEST_DEGREE for x in reduced) and all(x.algebraic().is_zero() for x in reduced)


def simplified(number: ExactNumber) -> ExactNumber:
    """
    Drop the parts of a sum that are proved zero.

    EXAMPLES::

        sage: from sage_dfasy.exact.identities import PI, power, simplified
        sage: simplified(PI * (power(3 + 2*power(2, 1/2), 1/2) - power(2, 1/2) - 1) + 5)
        5
    """
    if len(number.terms) < 2:
        return number
    if is_zero(number):
        return ZERO
    groups = number.grouped(lambda g: not g.is_algebraic)
    return total(ExactNumber({m: QQ(1)}) * c for m, c in groups.items() if len(groups) == 1 or not is_zero(c))


def sign(number: ExactNumber) -> int:
    """
    Return the sign of a real number, or raise ``PrecisionError`` if it seems to be zero and is not proved so.

    EXAMPLES::

        sage: from sage_dfasy.exact.identities import PI, exp, sign
        sage: sign(exp(PI) - PI - 20), sign(PI - PI)
        (-1, 0)
    """
    for prec in PRECISIONS[:2] if number.unknowns() else PRECISIONS:  # the digits of an unknown are dear
        ball = number.ball(prec).real()
        if not ball.contains_zero():
            return 1 if ball > 0 else -1
        if prec == PRECISIONS[0] and is_zero(number):
            return 0
    raise PrecisionError("two constants agree to many digits, but are not proved equal")


def is_positive(number: ExactNumber) -> bool:
    """
    Return ``True`` only if the number is real and positive.

    EXAMPLES::

        sage: from sage_dfasy.exact.identities import I, PI, is_positive
        sage: is_positive(PI - 3), is_positive(1 + I)
        (True, False)
    """
    return any(number.ball(prec).real() > 0 for prec in PRECISIONS[:2]) and is_real(number)


def solutions(number: ExactNumber, unknown: Generator) -> Iterator[ExactNumber]:
    """
    Yield values of an unknown at which a number may vanish, if that has one power or logarithm of it.

    EXAMPLES::

        sage: from sage_dfasy.exact.identities import solutions, PI
        sage: (pi,) = PI.all_generators()
        sage: next(solutions(2*PI - 3, pi))
        3/2
    """

    def alone(generator: Generator) -> ExactNumber:
        return ExactNumber.product([(generator, QQ(1))])

    def depends(generator: Generator) -> bool:
        return unknown in alone(generator).all_generators()

    groups = number.grouped(depends)
    if len(groups) == 1:  # only a logarithm can vanish
        groups[()] = ZERO
    if len(groups) != 2:
        return
    (first, a), (second, b) = sorted(groups.items(), key=lambda pair: not pair[0])
    ((monomial, _),) = ExactNumber.product([*first, *((g, -e) for g, e in second)]).terms.items()
    if len(monomial) == 1:
        ((generator, exponent),) = monomial
        value = power(-b / a, 1 / exponent)
        if generator is unknown:
            yield from (value, -value)
        elif generator.kind in ("log", "base", "exp") and (exponent == 1 or generator.kind != "log"):
            inner = exp(value) if generator.kind == "log" else log(value) if generator.kind == "exp" else value
            yield from solutions(generator.arguments[0] - inner, unknown)
