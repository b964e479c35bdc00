"""The terms of an expansion as formulas: grouped under common factors, with conjugate pairs as cosines."""

from __future__ import annotations

from dataclasses import dataclass, field
from typing import NamedTuple

from sage.rings.rational_field import QQ

from ..arithmetic import decimals
from ..arithmetic.algebraic import ZERO, Algebraic
from ..arithmetic.balls import AnyBall, Rational, RealBall, complex_balls, magnitude
from ..arithmetic.comparisons import compare_moduli, compare_real_parts
from ..arithmetic.guesses import rational_difference, rational_real_part, real_gap
from ..series.estimates import Remainder
from ..series.expansions import BallTerm
from ..series.growth import Growth
from .closed_forms import radical
from .formulas import (
    NOUGHT,
    UNIT,
    Formula,
    N,
    call,
    decimal,
    enclosure,
    factorial,
    multiple,
    power,
    product,
    rational,
    total,
)
from .glossary import Glossary
from .text import to_text

_LOG = call("log", N)
_BOUND_DIGITS = 5
_EXACT_BITS = 200


@dataclass
class _Quotient:
    """A product, kept apart from what it is divided by."""

    top: list[Formula] = field(default_factory=list)
    bottom: list[Formula] = field(default_factory=list)

    def times(self, base: Formula, exponent: Rational | int) -> _Quotient:
        (self.top if exponent > 0 else self.bottom).append(power(base, abs(QQ(exponent))))
        return self

    def __mul__(self, other: _Quotient) -> _Quotient:
        return _Quotient(self.top + other.top, self.bottom + other.bottom)

    def around(self, other: _Quotient) -> _Quotient:
        """Multiply, keeping the first factor and the first divisor, which make up a coefficient, in front."""
        return _Quotient(self.top[:1] + other.top + self.top[1:], self.bottom[:1] + other.bottom + self.bottom[1:])

    def formula(self) -> Formula:
        return product(self.top, self.bottom)


class _Member(NamedTuple):
    """A term to be written, with its exact coefficient if that is known."""

    coefficient: AnyBall
    growth: Growth
    exact: Algebraic | None = None
    gap: Rational = QQ(0)  # its power less that of the leader of its level


@dataclass
class _Level:
    """Terms that share their growth, up to an oscillation, a rational power of ``n`` and powers of ``log(n)``."""

    leader: Growth
    members: list[_Member]


class Block(NamedTuple):
    """A common factor, which may be 1, and the terms that it multiplies."""

    factor: Formula
    terms: list[Formula]


class TermWriter:
    """
    Writes terms with one glossary.

    If ``real``, it writes their real parts. That is sound for a real sequence, whatever the coefficients are.
    """

    def __init__(self, prec: int, real: bool) -> None:
        self.digits = decimals.digits_for(prec)
        self.real = real
        self.glossary = Glossary()
        self.has_balls = self.has_disks = False
        self._bases: list[Algebraic] = []
        self._powers: list[Algebraic] = []
        self._stretches: list[Algebraic] = []

    def ball(self, ball: AnyBall) -> Formula:
        value = self._rational(ball)
        if value is not None:
            return rational(value)
        disk = decimals.short_disk(ball, self.digits)
        self.has_balls |= disk.rad != "0"
        self.has_disks |= disk.rad != "0" and not ball.imag().is_zero()
        return enclosure(disk)

    def _rational(self, ball: AnyBall) -> Rational | None:
        """Return the value of an exact real ball, if it is a short fraction."""
        if not (ball.is_exact() and ball.imag().is_zero() and abs(decimals.leading_exponent(ball)) < self.digits):
            return None
        value = ball.real().mid().exact_rational()
        return value if value.denominator() <= 2**16 else None

    def _constant(self, ball: AnyBall, exact: Algebraic | None = None) -> _Quotient:
        """Write a coefficient: exactly if it has a short form, else as a ball."""
        value = self._rational(ball) if exact is None else exact.rational
        if value is not None and value.height().nbits() <= _EXACT_BITS:
            return _Quotient([rational(value.numerator())], [rational(value.denominator())])
        simple = radical(exact) if exact is not None and value is None else None
        return _Quotient([simple or self.ball(ball)], [UNIT])

    def blocks(self, terms: tuple[BallTerm, ...]) -> list[Block]:
        """Write the terms, one block for each level."""
        blocks = []
        for common, summands in map(self._level, self._levels(terms)):
            if len(summands) == 1:
                common, summands = _Quotient(), [summands[0].around(common)]
            blocks.append(Block(common.formula(), [summand.formula() for summand in summands]))
        return blocks

    def _levels(self, terms: tuple[BallTerm, ...]) -> list[_Level]:
        levels: list[_Level] = []
        members = [_Member(term.coefficient, term.growth, term.exact) for term in terms]
        for member in _paired(members) if self.real else members:
            for level in levels:
                gap = self._gap(member.growth, level.leader)
                if gap is not None:
                    level.members.append(member._replace(gap=gap))
                    break
            else:
                levels.append(_Level(member.growth, [member]))
        return levels

    def _gap(self, growth: Growth, leader: Growth) -> Rational | None:
        if growth.stirling != leader.stirling and growth.factorial:
            return None
        if self.real:
            return None if growth.compare_scale(leader) else real_gap(growth.power, leader.power)
        if (growth.factorial, growth.base, growth.stretch) != (leader.factorial, leader.base, leader.stretch):
            return None
        return rational_difference(growth.power, leader.power)

    def _level(self, level: _Level) -> tuple[_Quotient, list[_Quotient]]:
        """Return the common factor of a level, and the terms that it multiplies."""
        leader, members = level.leader, level.members
        whole_base = not self.real or (leader.base.is_real() and all(m.growth.base == leader.base for m in members))
        common = self._scale(leader, whole_base, self.real)
        exponent = rational_real_part(leader.power) if self.real else leader.power.rational
        # Polynomials and series in 1/n read best as they are.
        keep = exponent if exponent is not None and (exponent.denominator() == 1 and exponent >= 0) else QQ(0)
        if keep and any(m.gap + keep < 0 or m.gap.denominator() > 1 for m in members):
            keep = QQ(0)
        if exponent is not None and common.formula() == UNIT:
            keep = exponent
        common *= self._power(leader.power - keep, self.real)
        constant = members[0].coefficient
        if leader.stirling and len(members) > 1 and leader.is_real() and not constant.contains_zero():
            # Stirling's form is customarily written with a series that starts with 1.
            constant = constant.real() if self.real else constant
            common = _Quotient([self.ball(constant)]) * common
            ratios = [m._replace(coefficient=m.coefficient / constant, exact=None) for m in members[1:]]
            members = [_Member(constant.parent().one(), leader), *ratios]
        return common, [
            summand.around(_Quotient().times(N, member.gap + keep).times(_LOG, member.growth.log))
            for member in members
            for summand in self._oscillations(member, whole_base)
        ]

    def _scale(self, growth: Growth, whole_base: bool, real_parts: bool) -> _Quotient:
        """Write the factorial, the exponential and the stretch."""
        result, exponent = _Quotient(), []
        if growth.stirling and growth.factorial:
            result.top.append(power(N, multiple(growth.factorial, N)))
        elif growth.factorial:
            result.times(factorial(N), growth.factorial)
        base = self._base(growth.base, whole_base)
        if base.kind == "number" and base.value.numerator() == 1:
            result.bottom.append(power(rational(1 / base.value), N))
        else:
            result.top.append(power(base, N))
        for coefficient, order in growth.stretch:
            if not real_parts:
                factor = self.glossary.number(coefficient, "kappa")
            else:
                known = next((c for c in self._stretches if real_gap(coefficient, c) == 0), coefficient)
                self._stretches.append(known)
                factor = self.glossary.real_part(known, "kappa")
            exponent.append(_times(factor, power(N, order)))
        if growth.stirling:
            exponent.append(multiple(-growth.factorial, N))
        if total(exponent) != NOUGHT:
            result.top.append(call("exp", total(exponent)))
        return result

    def _base(self, base: Algebraic, whole: bool) -> Formula:
        if whole and not base.is_real():
            self._bases.append(base)
            return self.glossary.number(base, "rho")
        negative = whole and compare_real_parts(base, ZERO) < 0
        simple = radical(base) if negative else None
        if simple is not None:
            return simple
        known = next((b for b in self._bases if not compare_moduli(b, base)), base)
        self._bases.append(known)
        size = self.glossary.modulus(known, "rho")
        return -size if negative else size

    def _power(self, exponent: Algebraic, real_part: bool) -> _Quotient:
        value = rational_real_part(exponent) if real_part else exponent.rational
        if value is not None:
            return _Quotient().times(N, value)
        for known in [*self._powers, exponent]:
            gap = real_gap(exponent, known) if real_part else rational_difference(exponent, known)
            if gap is not None:
                break
        assert gap is not None  # the exponent itself comes last
        self._powers.append(known)
        write = self.glossary.real_part if real_part else self.glossary.number
        written = write(known, "alpha")
        if "alpha" in to_text(written):
            return _Quotient([power(N, total([written, rational(gap)]))])
        return _Quotient([power(N, write(known + gap, "alpha"))])

    def _oscillations(self, member: _Member, whole_base: bool) -> list[_Quotient]:
        """Write the coefficient, then the factors of modulus one that the level does not hold."""
        coefficient, growth, exact, _ = member
        if not self.real:
            return [self._constant(coefficient, exact)]
        signs, angles = [], []
        if not growth.base.is_real():
            angles.append(self.glossary.argument_times(growth.base, "rho", N))
        elif not whole_base and compare_real_parts(growth.base, ZERO) < 0:
            signs.append(power(-UNIT, N))
        angles += [_times(self.glossary.imaginary_part(c, "kappa"), power(N, e)) for c, e in growth.stretch]
        angles.append(_times(self.glossary.imaginary_part(growth.power, "alpha"), _LOG))
        if growth.is_real():
            return [self._constant(coefficient.real(), exact) * _Quotient(signs)]
        parts = _simple_parts(exact) or (None, None)
        if parts[0] is not None or coefficient.imag().is_zero() or coefficient.real().is_zero():
            waves = zip((coefficient.real(), -coefficient.imag()), parts, ("cos", "sin"))
            return [
                self._constant(ball, part) * _Quotient([*signs, call(wave, total(angles))])
                for ball, part, wave in waves
                if not (ball if part is None else part).is_zero()
            ]
        amplitude, phase = _polar(coefficient)
        wave = call("cos", total([*angles, self.ball(phase)]))
        return [self._constant(amplitude) * _Quotient([*signs, wave])]

    def error(self, error: Remainder) -> Formula:
        growth = error.growth
        constant = _Quotient([decimal(decimals.upper_decimal(error.constant, _BOUND_DIGITS))])
        size = self._scale(growth, False, True) * self._power(growth.power, True)
        return (constant * size).times(_LOG, growth.log).formula()


def _times(factor: Formula, function: Formula) -> Formula:
    """Multiply, keeping a denominator at the end: ``3*sqrt(n)/2``."""
    if factor.rational is not None and len(str(abs(factor.rational))) < 100:
        return multiple(factor.rational, function)
    return product([factor, function])


def _simple_parts(exact: Algebraic | None) -> tuple[Algebraic, Algebraic] | None:
    """Return the factors of the cosine and the sine in ``Re(exact*exp(I*t))``, if both have short forms."""
    if exact is None or exact.minpoly.degree() > 4:
        return None
    parts = exact.real_part(), -exact.imaginary_part()
    return parts if all(radical(part) is not None for part in parts) else None


def _paired(members: list[_Member]) -> list[_Member]:
    """Return terms with the same real part in total, and no two conjugate growths."""
    merged: list[_Member] = []
    waves: list[int] = []
    for coefficient, growth, exact, _ in members:
        if growth.is_real():
            merged.append(_Member(coefficient, growth, exact if exact is not None and exact.is_real() else None))
            continue
        coefficient = complex_balls(coefficient.parent().precision())(coefficient)
        if growth.orientation() < 0:
            coefficient, growth, exact = coefficient.conjugate(), growth.conjugate(), exact and exact.conjugate()
        for index in reversed(waves):
            other = merged[index]
            if other.growth.log == growth.log and other.growth == growth:
                twice = 2 * exact if exact is not None and other.exact is not None and exact == other.exact else None
                merged[index] = _Member(other.coefficient + coefficient, growth, twice)
                break
        else:
            waves.append(len(merged))
            merged.append(_Member(coefficient, growth, exact))
    return merged


def _polar(number: AnyBall) -> tuple[RealBall, RealBall]:
    """Return balls for some ``r`` and ``t`` with ``number = r*exp(I*t)``, away from the branch cut."""
    ring = number.real().parent()
    if number.contains_zero():
        return ring.zero().add_error(magnitude(number)), ring.zero().add_error(ring.pi() / 2)
    sign = -1 if number.real().mid() < 0 else 1
    return sign * abs(number), complex_balls(ring.precision())(sign * number).arg()


def term_formula(term: BallTerm) -> Formula:
    """
    Write one term as it is, complex or not.

    EXAMPLES::

        sage: from sage_dfasy.output.terms import term_formula, to_text
        sage: from sage_dfasy import PRecursiveSequence
        sage: E = PRecursiveSequence("a(n+1) = 2*a(n)", [3]).asymptotics()
        sage: to_text(term_formula(E._data.terms[0]))
        '3*2^n'
    """
    writer = TermWriter(min(term.coefficient.parent().precision(), 53), False)
    return writer.glossary.explained(writer.blocks((term,))[0].terms[0])


def error_formula(error: Remainder) -> Formula:
    """
    Write a bound, with its constant rounded up.

    EXAMPLES::

        sage: from sage_dfasy.output.terms import Remainder, error_formula, to_text
        sage: from sage_dfasy.series.growth import Growth
        sage: to_text(error_formula(Remainder(RBF(1/3), Growth().times(-2))))
        '0.33334/n^2'
    """
    writer = TermWriter(53, True)
    return writer.glossary.explained(writer.error(error))
