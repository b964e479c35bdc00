"""
Algebraic numbers, their moduli and their parts, by radicals or by names that a note defines.

Balls guess each simple form, and an identity between numbers of the same degree confirms it. The polynomials of
moduli and real parts, whose degree is the square, are computed only when they are small.
"""

from __future__ import annotations

from collections import Counter

from sage.rings.rational_field import QQ

from ..arithmetic import decimals
from ..arithmetic.algebraic import Algebraic
from ..arithmetic.balls import real_balls
from ..arithmetic.decimals import isolating_disk
from ..arithmetic.guesses import GUESS_BITS, SMALL_DEGREE, guess_rational, rational_difference, rational_real_part
from ..series.growth import Growth
from .closed_forms import radical
from .formulas import (
    NOUGHT,
    PI,
    Formula,
    call,
    centre,
    enclosure,
    integer_polynomial,
    multiple,
    product,
    rational,
    relation,
    symbol,
    words,
)
from .text import to_text

_LONGEST_POLYNOMIAL = 2000  # characters


class Glossary:
    """Writes algebraic numbers, and keeps the notes that define the names it had to give."""

    def __init__(self) -> None:
        self.notes: list[Formula] = []
        self._names: list[tuple[Algebraic, Formula]] = []
        self._angles: list[tuple[Algebraic, Formula]] = []
        self._used: Counter[str] = Counter()

    def _fresh(self, letter: str) -> Formula:
        self._used[letter] += 1
        return symbol(letter, self._used[letter] if self._used[letter] > 1 else None)

    def explained(self, formula: Formula) -> Formula:
        """Return a formula followed by the notes."""
        return words(formula, *(words(" and " if k else ", where ", note) for k, note in enumerate(self.notes)))

    def number(self, number: Algebraic, letter: str) -> Formula:
        """Write a number. If it needs a name, the name starts with the Greek ``letter``."""
        simple = radical(number)
        if simple is not None:
            return simple
        for known, name in self._names:
            if known == number:
                return name
        name, minpoly = self._fresh(letter), integer_polynomial(number.minpoly, symbol("x"))
        if len(to_text(minpoly)) > _LONGEST_POLYNOMIAL:
            value = enclosure(decimals.short_disk(number.ball(80), 16))
            self.notes.append(
                words(name, " is an algebraic number of degree ", rational(number.minpoly.degree()), " in ", value)
            )
        else:
            self.notes.append(words(name, " is the root of ", minpoly, " near ", centre(isolating_disk(number, 10))))
        self._names.append((number, name))
        return name

    def _upper(self, number: Algebraic) -> tuple[Algebraic, bool]:
        """Return whichever of a non-real number and its conjugate is to be named, and whether it is the conjugate."""
        return (number, False) if Growth(number).orientation() > 0 else (number.conjugate(), True)

    def modulus(self, number: Algebraic, letter: str) -> Formula:
        number = number._modulus_of or number
        if number.is_real():
            return self.number(number.modulus(), letter)
        square = guess_rational(abs(number.ball(GUESS_BITS)) ** 2)
        simple = None
        if square and number.conjugate() == number.inverse() * square:
            simple = radical(Algebraic.of(square) ** (QQ(1) / 2))
        elif number.minpoly.degree() <= SMALL_DEGREE or number.turn() is not None:
            simple = radical(number.modulus())
        return simple or call("abs", self.number(self._upper(number)[0], letter))

    def real_part(self, number: Algebraic, letter: str) -> Formula:
        if number.is_real():
            return self.number(number, letter)
        part = rational_real_part(number)
        if part is not None:
            return rational(part)
        simple = radical(number.real_part()) if number.minpoly.degree() <= SMALL_DEGREE else None
        return simple or call("Re", self.number(self._upper(number)[0], letter))

    def imaginary_part(self, number: Algebraic, letter: str) -> Formula:
        if number.is_real():
            return NOUGHT
        simple = radical(number.imaginary_part()) if number.minpoly.degree() <= 4 else None
        if simple is not None:
            return simple
        upper, flipped = self._upper(number)
        # Powers come in families that differ by rationals, and share their imaginary part.
        for known, _ in self._names:
            if rational_difference(upper, known) is not None:
                upper = known
                break
        part = call("Im", self.number(upper, letter))
        return -part if flipped else part

    def argument_times(self, number: Algebraic, letter: str, factor: Formula) -> Formula:
        """Write ``arg(number)*factor`` for a non-real number."""
        turn = number.turn()
        if turn is not None:
            return multiple(2 * turn, PI, factor)
        upper, flipped = self._upper(number)
        name = next((name for known, name in self._angles if known == upper), None)
        if name is None:
            definition, name = call("arg", self.number(upper, letter)), self._fresh("theta")
            value = enclosure(decimals.short_disk(real_balls(80)(upper.ball(80).arg()), 10))
            self.notes.append(relation(name, "=", definition, "=", value))
            self._angles.append((upper, name))
        return product([-name if flipped else name, factor])
