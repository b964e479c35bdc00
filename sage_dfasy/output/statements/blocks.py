"""Blocks and error bounds as formulas."""

from __future__ import annotations

from collections.abc import Iterator, Sequence
from dataclasses import replace

from sage.rings.rational_field import QQ

from ...arithmetic import decimals
from ...arithmetic.algebraic import Algebraic
from ...arithmetic.balls import Bounds, Rational, near_turn
from ...arithmetic.guesses import real_gap
from ...constants.conversion import exact_number
from ...exact import elementary
from ...exact.identities import is_zero
from ...exact.numbers import ONE, PI, ZERO, ExactNumber, I
from ...series.estimates import Remainder
from ...series.growth import Growth
from ...theorems.statements import Block, Letter, Summand
from ..formulas import UNIT, Formula, call, decimal, power, product, rational, total
from ..text import to_text
from .monomials import MonomialWriter

_BOUND_DIGITS = 3
_SHIFTS = [QQ(0), *(sign * QQ(k) / 4 for k in (2, 4, 6, 8, 1, 3) for sign in (1, -1))]
_LONGEST_ANGLE = 24  # characters


class BlockWriter(MonomialWriter):
    """Writes the parts of a theorem."""

    def block(self, block: Block, rest: Formula | None = None, leading: bool = False) -> Formula:
        """Write a block, with ``rest`` as its last summand. With ``leading``, write its largest summands only."""
        front = [] if block.letter is None else [self.names.letter(block.letter)]
        is_wave, factor = block.phase is not None, block.factor
        self(ONE, block.growth, is_modulus=is_wave)  # names the base first
        waves = self._waves(block) if is_wave else {"": UNIT, "sign": power(-UNIT, self.index)}
        summands = [s for s in block.summands if not leading or s[1:3] == block.summands[0][1:3]]
        if len(summands) == 1 and rest is None:
            (only,) = summands
            growth, constant = block.growth.times(only.power, only.log), factor * only.coefficient
            whole = self(constant, growth, front, [waves[only.wave]], is_wave)
        else:
            series = total([*self._series(summands, waves), *filter(None, [rest])])
            whole = scaled(self(factor, block.growth, front, (), is_wave), series)
        return product([rational(2), call("Re", whole)]) if block.has_conjugate else whole

    def _series(self, summands: Sequence[Summand], waves: dict[str, Formula]) -> Iterator[Formula]:
        """Yield the summands. A cosine or a sine is written once."""
        for wave in ("cos", "sin"):
            own = [s for s in summands if s.wave == wave]
            if len(own) == 1:
                yield self._summand(own[0], waves[wave])
            elif own:
                sign = -1 if own[0].coefficient.ball(53).real() < 0 else 1
                factor = total(self._summand(s._replace(coefficient=s.coefficient * sign), UNIT) for s in own)
                yield product([rational(sign), factor, waves[wave]])
        yield from (self._summand(s, waves[s.wave]) for s in summands if s.wave in ("", "sign"))

    def _summand(self, summand: Summand, wave: Formula) -> Formula:
        return self(summand.coefficient, Growth().times(summand.power, summand.log), back=[wave])

    def _waves(self, block: Block) -> dict[str, Formula]:
        growth, n, phase = block.growth, self.index, block.phase
        turn, base = growth.base.turn(), exact_number(growth.base)
        angle = 2 * PI * turn if turn is not None else elementary.argument(base)
        shift, quarter, constant = QQ(0), False, []
        if isinstance(phase, Letter):
            constant = [self.names.letter(phase)]
        elif phase is not None:
            shift, phase = _split(phase, ZERO if turn is not None else angle)
            quarter = is_zero(phase * phase * 4 - PI * PI)
            constant = [] if quarter or not phase else self._phase(phase)
        if turn is not None:
            first = self.times(angle, n)
        else:
            name = self.names.angle(angle, self._angle(base))
            first = product([total([n, rational(shift)]), name] if shift else [n, name])
        summands = [self.times(elementary.parts(exact_number(c))[1], power(n, e)) for c, e in growth.stretch]
        summands.append(self.times(elementary.parts(exact_number(growth.power))[1], call("log", n)))
        argument = total([first, *summands, *constant])
        cosine, sine = call("cos", argument), call("sin", argument)
        if quarter and isinstance(phase, ExactNumber):
            cosine, sine = (-sine, cosine) if phase.ball(53).real() > 0 else (sine, -cosine)
        return {"cos": cosine, "sin": sine}

    def _phase(self, phase: ExactNumber) -> list[Formula]:
        summands = self.names.summands(phase)
        return (
            summands if len(to_text(total(summands))) <= _LONGEST_ANGLE else [self.names.angle(phase, total(summands))]
        )

    def _angle(self, number: ExactNumber) -> Formula:
        """Write the argument of a number in the upper half-plane."""
        cosine = self.names.number(elementary.parts(number)[0] / elementary.modulus(number))
        return min(
            call("arccos", cosine), self.names.number(elementary.argument(number)), key=lambda x: len(to_text(x))
        )

    def _ratio(self, growth: Growth, other: Growth) -> Growth | None:
        """Return a growth whose modulus is that of the quotient, if it has a short form."""
        gap, is_alike = real_gap(growth.power, other.power), growth.compare_scale(other) == 0
        if gap is None or is_alike:
            return None if gap is None else Growth().times(gap, growth.log)
        numbers = [x for g in (growth, other) for x in (g.base, *(c for c, _ in g.stretch))]
        if growth.factorial != other.factorial or any(x.minpoly.degree() > 2 for x in numbers):
            return None
        inverse = Growth(other.base.inverse(), stretch=tuple((-c, e) for c, e in other.stretch))
        return replace(Growth.product([growth, inverse]), power=Algebraic.of(gap), factorial=QQ(0))

    def bound(self, errors: Sequence[Remainder], block: Block | None = None) -> Formula | None:
        """Write the sum of the errors, over the factor of a block if that is given and can be done."""
        size = Bounds.one()
        if block is not None:
            value = block.factor * (ONE if block.letter is None else block.letter.value)
            size = Bounds(value.accurate_ball(53).below_abs())
            ratios = [self._ratio(error.growth, block.growth) for error in errors]
            if not size > 0 or None in ratios or block.has_conjugate or errors[0].growth.compare_scale(block.growth):
                return None
            errors = [replace(error, growth=ratio) for error, ratio in zip(errors, ratios) if ratio is not None]
        constants = [decimal(decimals.upper_decimal(e.constant / size, _BOUND_DIGITS)) for e in errors]
        return total(self(ONE, e.growth, [c], is_modulus=True) for e, c in zip(errors, constants))


def scaled(factor: Formula, series: Formula) -> Formula:
    """Return a factor times a series in parentheses."""
    if series.kind != "sum" or factor == UNIT:
        return product([factor, series])
    whole = Formula("scaled", (abs(factor), series)) if abs(factor) != UNIT else Formula("group", (series,))
    return -whole if factor.negative else whole


def _split(phase: ExactNumber, angle: ExactNumber) -> tuple[Rational, ExactNumber]:
    """Write a phase as ``shift*angle + rest``, with a rational multiple of ``pi`` for the rest if there is one."""
    for shift in _SHIFTS if angle else _SHIFTS[:1]:
        rest = phase - angle * shift
        turn = near_turn((I * rest).ball(128).exp())
        if turn is not None and turn.denominator() <= 48 and is_zero(rest - 2 * PI * turn):
            return shift, 2 * PI * turn
    return QQ(0), phase
