"""
Exact algebraic numbers as formulas: rationals, radicals, or names that a note defines.

Balls guess each simple form, and an identity between numbers of the same degree confirms it. The polynomials of
moduli and real parts, whose degree is the square, are computed only when they are small.
"""

from __future__ import annotations

from collections import Counter

from sage.arith.misc import gcd
from sage.rings.integer_ring import ZZ
from sage.rings.rational_field import QQ

from ..arithmetic import decimals
from ..arithmetic.algebraic import ZERO, Algebraic
from ..arithmetic.balls import Polynomial, real_balls
from ..arithmetic.comparisons import compare_real_parts
from ..arithmetic.decimals import isolating_disk
from ..arithmetic.guesses import GUESS_BITS, SMALL_DEGREE, guess_rational, rational_difference, rational_real_part
from ..series.growth import Growth
from . import formulas
from .formulas import IMAGINARY_UNIT, PI, Formula, call, multiple, power, product, rational, symbol, total, words

_LONGEST_POLYNOMIAL = 2000  # characters


def centre(disk: decimals.Disk) -> Formula:
    imaginary = product([formulas.decimal(disk.im), IMAGINARY_UNIT]) if disk.im != "0" else symbol("0")
    return total([formulas.decimal(disk.re), imaginary])


def enclosure(disk: decimals.Disk) -> Formula:
    """Return ``[centre +/- radius]``, with the sign of a real centre in front."""
    middle, radius = centre(disk), formulas.decimal(disk.rad)
    if disk.rad == "0":
        return middle
    text, latex = (middle.text + " ", middle.latex + " ") if middle.text != "0" else ("", "")
    return Formula(f"[{text}+/- {radius.text}]", rf"[{latex}\pm {radius.latex}]", negative=middle.negative)


def radical(number: Algebraic) -> Formula | None:
    """Return a short expression by radicals, if there is one."""
    if number.rational is not None:
        return rational(number.rational)
    minpoly = number.minpoly
    if max(abs(c) for c in minpoly.list()) > 10**12:
        return None
    if minpoly.degree() == 2:
        return _quadratic(number, minpoly)
    step = gcd(minpoly.exponents())
    if minpoly.degree() > 2 * step or not number.is_real():
        return None
    sign = compare_real_parts(number, ZERO)
    inner = radical((number * sign) ** step)
    if inner is None:
        return None
    root = power(inner, ~QQ(step))
    return root if sign > 0 else -root


def _side(number: Algebraic) -> int:
    """Return the sign of the imaginary part of a non-real number."""
    return Growth(number).orientation()


def _quadratic(number: Algebraic, minpoly: Polynomial) -> Formula:
    middle = -minpoly[1] / (2 * minpoly[2])
    discriminant = ZZ(minpoly[1] ** 2 - 4 * minpoly[0] * minpoly[2])
    core = discriminant.squarefree_part()
    scale = ZZ(discriminant / core).isqrt() / (2 * minpoly[2])
    scale *= compare_real_parts(number, Algebraic.of(middle)) if core > 0 else _side(number)
    root = [power(rational(abs(core)), QQ(1) / 2)] * int(core != -1) + [IMAGINARY_UNIT] * int(core < 0)
    bottom = middle.denominator().lcm(scale.denominator())
    parts = [rational(middle * bottom), multiple(scale * bottom, *root)]
    return product([total(reversed(parts) if middle < 0 < scale and core > 0 else parts)], [rational(bottom)])


class Glossary:
    """Writes algebraic numbers, and keeps the notes that define the names it had to give."""

    def __init__(self) -> None:
        self.notes: list[Formula] = []
        self._names: list[tuple[Algebraic, Formula]] = []
        self._angles: list[tuple[Algebraic, Formula]] = []
        self._used: Counter[str] = Counter()

    def _fresh(self, letter: str) -> Formula:
        self._used[letter] += 1
        count = self._used[letter]
        return symbol(letter, "\\" + letter) if count == 1 else symbol(f"{letter}{count}", rf"\{letter}_{{{count}}}")

    def number(self, number: Algebraic, letter: str) -> Formula:
        """Write a number. If it needs a name, the name starts with the Greek ``letter``."""
        simple = radical(number)
        if simple is not None:
            return simple
        for known, name in self._names:
            if known == number:
                return name
        name, minpoly = self._fresh(letter), formulas.integer_polynomial(number.minpoly, symbol("x"))
        if len(minpoly.text) > _LONGEST_POLYNOMIAL:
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
        return (number, False) if _side(number) > 0 else (number.conjugate(), True)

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
        if simple is not None:
            return simple
        name = self.number(self._upper(number)[0], letter).signed()
        return Formula(f"abs({name.text})", rf"\left|{name.latex}\right|")

    def real_part(self, number: Algebraic, letter: str) -> Formula:
        if number.is_real():
            return self.number(number, letter)
        part = rational_real_part(number)
        if part is not None:
            return rational(part)
        simple = radical(number.real_part()) if number.minpoly.degree() <= SMALL_DEGREE else None
        return simple or call("Re", self.number(self._upper(number)[0], letter), r"\operatorname{Re}")

    def imaginary_part(self, number: Algebraic, letter: str) -> Formula:
        if number.is_real():
            return symbol("0")
        simple = radical(number.imaginary_part()) if number.minpoly.degree() <= 4 else None
        if simple is not None:
            return simple
        upper, flipped = self._upper(number)
        # Powers come in families that differ by rationals, and share their imaginary part.
        for known, _ in self._names:
            if rational_difference(upper, known) is not None:
                upper = known
                break
        part = call("Im", self.number(upper, letter), r"\operatorname{Im}")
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
            self.notes.append(words(name, symbol(" = "), definition, symbol(" = "), value))
            self._angles.append((upper, name))
        return product([-name if flipped else name, factor])
