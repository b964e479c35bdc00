"""The scale of comparison: ``n!^factorial * base^n * exp(stretch) * n^power * log(n)^log``."""

from __future__ import annotations

import math
from collections import Counter
from collections.abc import Sequence
from dataclasses import dataclass, replace
from functools import cmp_to_key
from typing import Any

from sage.rings.rational_field import QQ

from ..arithmetic.algebraic import ONE, ZERO, Algebraic
from ..arithmetic.balls import Ball, Rational, complex_balls
from ..arithmetic.comparisons import compare_moduli, compare_real_parts
from ..pickles import Stored


@dataclass(frozen=True)
class Growth(Stored):
    """
    One function of the scale.

    ``stretch`` holds the pairs ``(c, e)`` of ``exp(sum(c * n^e))``, with ``c`` nonzero and ``e`` decreasing in
    ``(0, 1)``. With ``stirling``, the factor ``n!`` is replaced by ``(n/e)^n``.

    EXAMPLES::

        sage: from sage_dfasy.series.growth import Growth
        sage: g = Growth(factorial=QQ(1)).times(-1)
        sage: g(5, 53).contains_exact(24), Growth.product([g, g]).compare(g)
        (True, 1)
    """

    base: Algebraic = ONE
    power: Algebraic = ZERO
    log: int = 0
    factorial: Rational = QQ(0)
    stretch: tuple[tuple[Algebraic, Rational], ...] = ()
    stirling: bool = False

    @staticmethod
    def product(growths: Sequence[Growth]) -> Growth:
        """Multiply growths that are not in Stirling's form."""
        stretch: dict[Rational, Algebraic] = {}
        for growth in growths:
            for coefficient, exponent in growth.stretch:
                stretch[exponent] = stretch.get(exponent, ZERO) + coefficient
        # A power of one algebraic number has a far smaller annihilator than a product of its copies.
        counts = Counter(id(growth.base) for growth in growths)
        bases = {id(growth.base): growth.base for growth in growths}
        return Growth(
            math.prod((bases[key] ** count for key, count in counts.items()), start=ONE),
            sum((growth.power for growth in growths), ZERO),
            sum(growth.log for growth in growths),
            sum((growth.factorial for growth in growths), QQ(0)),
            tuple((stretch[e], e) for e in sorted(stretch, reverse=True) if not stretch[e].is_zero()),
        )

    def times(self, power: Any = 0, log: int = 0) -> Growth:
        """Multiply by ``n^power * log(n)^log``."""
        return replace(self, power=self.power + power, log=self.log + log)

    def conjugate(self) -> Growth:
        stretch = tuple((c.conjugate(), e) for c, e in self.stretch)
        return replace(self, base=self.base.conjugate(), power=self.power.conjugate(), stretch=stretch)

    def modulus(self) -> Growth:
        """Return the absolute value."""
        stretch = tuple((c.real_part(), e) for c, e in self.stretch if compare_real_parts(c, ZERO))
        return replace(self, base=self.base.modulus(), power=self.power.real_part(), stretch=stretch)

    def is_real(self) -> bool:
        """Tell whether the values at integers are real. The base may be negative."""
        return self.base.is_real() and self.power.is_real() and all(c.is_real() for c, _ in self.stretch)

    def turn(self) -> Rational | None:
        """Return ``t`` if the phase is found to be ``exp(2*pi*i*t*n)`` with a rational ``t``."""
        return self.base.turn() if self.power.is_real() and all(c.is_real() for c, _ in self.stretch) else None

    def orientation(self) -> int:
        """Return 0 if the growth is real. Otherwise return 1 or -1, and the opposite for its conjugate."""
        for number in (self.base, *(c for c, _ in self.stretch), self.power):
            if not number.is_real():
                prec = 64
                while number.ball(prec).imag().contains_zero():
                    prec *= 2
                return 1 if number.ball(prec).imag() > 0 else -1
        return 0

    def first_index(self) -> int:
        """Return the least ``n`` from which the function is defined and does not vanish."""
        return 2 if self.log else int(self.stirling or not self.power.is_zero())

    def __call__(self, n: Any, prec: int) -> Ball:
        """Enclose the value at an integer ``n`` to about ``prec`` bits."""
        working = prec + 2 * int(n).bit_length() + 8
        ring = complex_balls(working)
        index = ring(n)
        exponent = sum((c.ball(working) * index**e for c, e in self.stretch if n), ring.zero())
        if self.factorial:
            exponent += self.factorial * (index * (index.log() - 1) if self.stirling else (index + 1).log_gamma())
        value = self.base.ball(working) ** n * exponent.exp()
        if not self.power.is_zero():
            value *= index ** self.power.ball(working)
        return complex_balls(prec)(value * index.log() ** self.log if self.log else value)

    def compare_scale(self, other: Growth) -> int:
        """Compare the absolute values, up to powers of ``n``: return -1, 0 or 1."""
        if self.factorial != other.factorial:
            return 1 if self.factorial > other.factorial else -1
        sign = compare_moduli(self.base, other.base)
        if sign:
            return sign
        ours, theirs = ({e: c for c, e in growth.stretch} for growth in (self, other))
        for exponent in sorted({*ours, *theirs}, reverse=True):
            sign = compare_real_parts(ours.get(exponent, ZERO), theirs.get(exponent, ZERO))
            if sign:
                return sign
        return 0

    def compare(self, other: Growth) -> int:
        """Compare the absolute values for large ``n``: return -1, 0 or 1."""
        return (
            self.compare_scale(other)
            or compare_real_parts(self.power, other.power)
            or (self.log > other.log) - (self.log < other.log)
        )


by_size = cmp_to_key(Growth.compare)
