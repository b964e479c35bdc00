"""The letters of a theorem, and the sentences that define them."""

from __future__ import annotations

from collections.abc import Iterable
from itertools import count
from typing import Any

from sage.libs.pari import pari
from sage.rings.integer_ring import ZZ
from sage.rings.rational_field import QQ

from ...arithmetic import decimals
from ...arithmetic.algebraic import Algebraic
from ...arithmetic.balls import AnyBall, RealBall, real_balls
from ...constants.conversion import to_product
from ...constants.products import Product
from ...exact.elementary import is_real, of_algebraic
from ...exact.generators import Generator
from ...exact.identities import is_positive, substituted
from ...exact.numbers import ExactNumber, total
from ...theorems.statements import Letter
from .. import formulas
from ..closed_forms import NumberWriter
from ..formulas import IMAGINARY_UNIT, Formula, call, decimal, relation, symbol, words

_LONGEST_POLYNOMIAL = 240  # characters
_RELATION_BITS = 1200
_LARGEST_DEGREE = 16  # of a root in whose powers other numbers are sought


def first_digits(ball: RealBall, digits: int) -> Formula | None:
    """Return the first digits of a number followed by dots, if the ball proves them."""
    if ball.contains_zero():
        return None
    exponent = decimals.leading_exponent(ball)
    ring = real_balls(ball.parent().precision() + 64)
    scaled = abs(ring(ball)) * ring(10) ** ZZ(digits - 1 - exponent)
    text = str(scaled.lower().floor())
    if scaled.lower().floor() != scaled.upper().floor() or len(text) != digits:
        return None
    if -5 < exponent < digits - 1:
        whole = max(exponent + 1, 0)
        size = Formula("digits", value=f"{text[:whole] or 0}.{'0' * (-exponent - 1)}{text[whole:]}")
    else:
        mantissa = Formula("digits", value=f"{text[0]}.{text[1:]}")
        size = formulas.product([mantissa, formulas.power(formulas.rational(10), exponent)])
    return size if ball > 0 else -size


def _digits(ball: AnyBall, digits: int, real: bool) -> Formula | None:
    first = first_digits(ball.real(), digits)
    if real or first is None:
        return first
    second = first_digits(ball.imag(), digits)
    return second and formulas.total([first, formulas.product([second, IMAGINARY_UNIT])])


class Names(NumberWriter):
    """
    Writes numbers, and names those that have no short form. ``taken`` are the user's own names.

    ``values`` holds what each name stands for, ``definitions`` says so in words, and ``remarks`` has the conjectures.
    """

    def __init__(
        self,
        taken: Iterable[str],
        digits: int,
        alphabet: dict[str, str],
        several: Iterable[str] = (),
        recognises: bool = True,
    ) -> None:
        self.digits, self._taken, self._alphabet, self._several = digits, set(taken), alphabet, set(several)
        self._recognises = recognises
        self.values: dict[Formula, Letter | ExactNumber] = {}
        self.definitions: list[Formula] = []
        self.conjectures: list[tuple[Formula, Letter]] = []
        self.undecided: list[Formula] = []
        self._roots: dict[Algebraic, Formula] = {}
        self._in_powers: dict[Algebraic, ExactNumber | None] = {}

    def fresh(self, kind: str) -> Formula:
        letter = next(x for x in self._alphabet[kind].split() if not {x, f"{x}1", f"{x}2"} & self._taken)
        names = (symbol(letter, k if k > 1 or kind in self._several else None) for k in count(1))
        return next(name for name in names if name not in self.values)

    def repeated(self) -> list[str]:
        """Return the kinds of which there are several names."""
        return [kind for kind in self._alphabet if self.fresh(kind).parts not in ((), (formulas.rational(2),))]

    def _known(self, value: Any) -> Formula | None:
        return next((name for name, own in self.values.items() if type(own) is type(value) and own == value), None)

    def letter(self, letter: Letter) -> Formula:
        name = self._known(letter)
        if name is None:
            name = self.fresh(letter.kind)
            self.values[name] = letter
            self.definitions.append(self._enclosure(name, letter))
            self.conjectures += [(name, letter)] * (self._recognises and letter.conjecture is not None)
        return name

    def letter_for(self, number: ExactNumber) -> Formula:
        """Name a real number that has no short closed form."""
        known = (own for own in self.values.values() if isinstance(own, Letter) and own.value == number)
        return self.letter(next(known, None) or Letter(number))

    def _enclosure(self, name: Formula, letter: Letter) -> Formula:
        ball, real = letter.value.accurate_ball(4 * self.digits + 24), is_real(letter.value)
        known = max(1, min(self.digits, int(min(ball.accuracy(), 10**6) * 0.3) - 2))
        digits = _digits(ball, known, real)
        if digits is not None:
            return relation(name, "=", digits)
        self.undecided += [name] * bool(ball.contains_zero() and letter.kind != "phase")
        if ball.contains_zero():
            return relation(call("bars", name), "<=", decimal(decimals.upper_decimal(abs(ball), 1)))
        # The first digits of a number such as 0.49999... or 0.50000... cannot be proved.
        centre, _, radius = disk = decimals.unit_disk(ball.real() if real else ball, known)
        middle = formulas.centre(disk._replace(re=_trimmed(centre), im=_trimmed(disk.im)))
        return relation(call("bars", formulas.total([name, -middle])), "<=", decimal(radius))

    def angle(self, value: ExactNumber, written: Formula) -> Formula:
        """Name an angle that is known exactly."""
        name = self._known(value)
        if name is None:
            name = self.fresh("angle")
            self.values[name] = value
            self.definitions.append(relation(name, "=", written))
        return name

    def spelled(self, number: ExactNumber) -> Product:
        """Keep polynomials in roots, and use the powers of a root that has a name where that saves another."""
        return to_product(substituted(number, self._by_named_root), polynomials=True)

    def merged(self, factors: list[Formula]) -> list[Formula]:
        """Write ``sqrt(2)*sqrt(pi)*sqrt(n)`` as ``sqrt(2*pi*n)``. One radicand at most may fail to be positive."""
        roots = [
            x for x in factors if x.value == "sqrt" and x.parts[0].kind in ("number", "constant", "name", "symbol")
        ]
        named = [(x, self.values.get(x.parts[0])) for x in roots]
        apart = [x for x, value in named if isinstance(value, ExactNumber) and not is_positive(value)][1:]
        roots = [x for x in roots if x not in apart]
        if len(roots) < 2:
            return factors
        whole = call("sqrt", formulas.product(x.parts[0] for x in roots))
        return [whole if x is roots[0] else x for x in factors if x is roots[0] or x not in roots]

    def _by_named_root(self, generator: Generator) -> ExactNumber | None:
        number = generator.arguments[0] if generator.kind == "root" else None
        if number is None or number in self._roots:
            return None
        if self._in_powers.get(number) is None:
            found = filter(None, (_in_powers(number, root) for root in self._roots))
            short = min(found, key=_digit_count, default=None)
            is_short = short is not None and _digit_count(short) <= len(str(number.minpoly.list())) + 20
            self._in_powers[number] = short if is_short else None
        return self._in_powers[number]

    def root(self, number: Algebraic) -> Formula:
        if number in self._roots:
            return self._roots[number]
        minpoly = formulas.integer_polynomial(number.minpoly, self.fresh("variable"))
        name = self.fresh("root")
        self.values[name] = of_algebraic(number)
        self._roots[number] = name
        # Two digits more than isolate the root, since digits that are cut off reach further than rounded ones.
        digits = max(self.digits, len(decimals.isolating_disk(number, 3).re.lstrip("-0.")) + 2)
        value = _digits(number.isolating_ball(4 * digits + 64), digits, number.is_real())
        sibling = next((own for root, own in self._roots.items() if root.minpoly == number.minpoly), name)
        if value is None:
            near = formulas.centre(decimals.isolating_disk(number, digits))
            self.definitions.append(words(name, " is the root of ", minpoly, " nearest to ", near))
        elif len(str(number.minpoly)) > _LONGEST_POLYNOMIAL:
            self.definitions.append(
                words(relation(name, "=", value), f" is algebraic of degree {number.minpoly.degree()}")
            )
        elif sibling != name:
            self.definitions.append(words(relation(name, "=", value), " is a conjugate of ", sibling))
        else:
            self.definitions.append(words(relation(name, "=", value), " is a root of ", minpoly))
        return name


def _in_powers(number: Algebraic, root: Algebraic) -> ExactNumber | None:
    degree = int(root.minpoly.degree())
    if degree > _LARGEST_DEGREE or degree % number.minpoly.degree():
        return None
    powers = [of_algebraic(root) ** k for k in range(degree)]
    balls = [number.ball(_RELATION_BITS + 64), *(x.ball(_RELATION_BITS + 64) for x in powers)]
    floats = [pari(ball.mid()) for ball in balls]
    first, *others = [QQ(c) for c in pari(floats).lindep(_RELATION_BITS // 4)] or [0]
    value = total(x * (-c / first) for x, c in zip(powers, others)) if first else None
    is_near = value is not None and value.ball(2 * _RELATION_BITS).overlaps(number.ball(2 * _RELATION_BITS))
    return value if is_near and value is not None and value.algebraic() == number else None


def _digit_count(number: ExactNumber) -> int:
    return len(str(list(number.factored()[1].terms.values())))


def _trimmed(text: str) -> str:
    return text.rstrip("0").rstrip(".") if "." in text and "e" not in text else text
