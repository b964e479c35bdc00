"""
The numbers that a line gives by some digits, or not at all. It is true if some values of them make it so (Lemma 17.2).
"""

from __future__ import annotations

from collections.abc import Iterator
from contextlib import suppress
from dataclasses import replace
from typing import NamedTuple

from sage.rings.integer_ring import ZZ
from sage.rings.rational_field import QQ

from .. import limits
from ..arithmetic.balls import Ball, Rational, complex_balls, is_finite, real_balls
from ..errors import DFAsyError
from ..exact.elementary import is_real
from ..exact.generators import Generator
from ..exact.identities import is_zero, solutions, substituted
from ..exact.numbers import ExactNumber
from ..syntax.trees import Node

LEAST_DIGITS = 30
_BITS = 128


class Enclosure:
    """
    The values that round or truncate to a decimal. Without one, a stand-in for a constant that is only said to exist.
    """

    def __init__(self, text: str | None) -> None:
        self.text = text
        whole, _, fraction = (text or "1.5").partition(".")
        limits.DIGITS.check(len(whole + fraction))
        self.unit = QQ(10) ** -len(fraction)
        self.value: Rational = ZZ(whole + fraction, 10) * self.unit
        self.low, self.high = self.value - self.unit / 2, self.value + self.unit
        self.bits = max(_BITS, 4 * len(whole + fraction) + 40)

    def __call__(self, prec: int) -> Ball:
        reals = real_balls(prec)
        return complex_balls(prec)(reals((self.low + self.high) / 2).add_error(reals(self.unit * 3 / 4)))

    def holds(self, number: ExactNumber) -> bool | None:
        """Tell whether a number has these digits, or return ``None`` if balls cannot."""
        if self.text is None or number.rational is not None:
            return self.text is None or bool(self.low <= number.rational < self.high)
        ball = number.ball(self.bits).real()
        return True if self.low <= ball < self.high else False if ball < self.low or ball >= self.high else None


class Outcome(NamedTuple):
    """
    Whether a number is zero: "proved", "agrees" (to ``digits``), "refuted" or "undecided".

    If only the value ``needed`` of a ``decimal`` would make it so, these are given. ``value`` is the number itself.
    """

    status: str
    value: ExactNumber
    digits: int | None = None
    decimal: Enclosure | None = None
    needed: ExactNumber | None = None


class Parameters:
    """
    Makes numbers vanish one after another, by giving values to the parameters in them.

    EXAMPLES::

        sage: from sage_dfasy.checking.parameters import Node, Parameters
        sage: from sage_dfasy.exact.numbers import PI
        sage: [(own := Parameters()).vanish(own.bind(Node("decimal", x)).value - PI).status for x in ("3.142", "3.143")]
        ['proved', 'refuted']
    """

    def __init__(self) -> None:
        self._numbers: dict[tuple[str, str, int], ExactNumber] = {}
        self.values: dict[Generator, ExactNumber] = {}
        self.is_forced = True  # no other values would have done so far

    def bind(self, node: Node) -> Node:
        """Put unknowns in place of the decimals and the free constants."""
        if node.kind not in ("decimal", "free"):
            return replace(node, children=tuple(map(self.bind, node.children)))
        key = node.kind, node.value, node.location.position * (node.kind == "decimal")
        if key not in self._numbers:
            self._numbers[key] = ExactNumber.unknown(Enclosure(node.value if node.kind == "decimal" else None), True)
        return Node("exact", self._numbers[key], (), node.location)

    def vanish(self, number: ExactNumber) -> Outcome:
        number = substituted(number, self.values.get) if self.values else number
        open_ones = [g for g in number.unknowns() if isinstance(g.arguments[0], Enclosure)]
        outcome = self._solve(number, open_ones) if open_ones else _compare(number)
        return outcome if self.is_forced or outcome.status == "proved" else Outcome("undecided", number)

    def _solve(self, number: ExactNumber, unknowns: list[Generator]) -> Outcome:
        # The least precise has the most room. The others keep the values that are written.
        *others, last = sorted(
            unknowns, key=lambda g: (g.arguments[0].text is None, g.arguments[0].unit / (g.arguments[0].value or 1))
        )
        fixed = {g: ExactNumber.of(g.arguments[0].value) for g in others}
        enclosure, rest = last.arguments[0], substituted(number, fixed.get)
        needed = next(_roots(rest, last), None)
        holds = None if needed is None else enclosure.holds(needed)
        if holds:
            self.values |= {**fixed, last: needed}  # type: ignore[dict-item]
            self.is_forced &= not others
            return Outcome("proved", number)
        if holds is False and not others:
            return Outcome("refuted", number, None, enclosure, needed)
        is_bounded = all(g.arguments[0].text is not None for g in unknowns)
        ball = number.ball(max(g.arguments[0].bits for g in unknowns))
        return Outcome("refuted" if is_bounded and not ball.contains_zero() else "undecided", number)


def _roots(number: ExactNumber, unknown: Generator) -> Iterator[ExactNumber]:
    """
    Yield the real values at which a number vanishes. A decimal is positive, and so is a constant under a logarithm.
    """
    is_positive = unknown.arguments[0].text is not None or unknown not in number.generators()
    with suppress(DFAsyError, ZeroDivisionError, ValueError):
        for value in solutions(number, unknown):
            ball = value.ball(_BITS)
            if is_finite(ball) and (ball.real() > 0 or not is_positive) and is_real(value):
                if not substituted(number, {unknown: value}.get).ball(_BITS).contains_zero():
                    continue
                yield value


def _compare(number: ExactNumber) -> Outcome:
    ball = number.ball(_BITS)
    if not number or not ball.contains_zero():
        return Outcome("refuted" if number else "proved", number)
    if not number.unknowns():
        with suppress(DFAsyError):
            if is_zero(number):
                return Outcome("proved", number)
        ball = number.ball(8 * _BITS)
    if not ball.contains_zero():
        return Outcome("refuted", number)
    digits = (
        int((-abs(ball).above_abs().log() / real_balls(53)(10).log()).lower().floor())
        if is_finite(ball) and ball
        else 0
    )
    return Outcome("agrees" if digits >= LEAST_DIGITS else "undecided", number, digits)
