"""
The numerical search for closed forms.

Candidates come from lattice reduction on the first half of the digits. One is accepted only if it also matches the
second half, and even then it is a conjecture.
"""

from __future__ import annotations

from collections.abc import Callable, Iterable, Iterator, Sequence
from typing import Any, NamedTuple

from sage.libs.pari import pari
from sage.rings.integer_ring import ZZ
from sage.rings.rational_field import QQ

from ..arithmetic.algebraic import Algebraic
from ..arithmetic.balls import AnyBall, Ball, complex_balls, is_finite, polynomials
from ..arithmetic.resultants import irreducible_factors
from ..exact.elementary import partial_factors
from ..exact.numbers import total
from .atoms import PI, Atom, Exponential, Gamma, Whole
from .closed_forms import Constant
from .conversion import to_product
from .products import HALF, Product
from .radicals import by_radicals, field_generator, fundamental_unit
from .sums import bases

Float = Any  # PARI's, real or complex

_LADDER = (128, 384)  # bits searched in turn
_LEAST_BITS = 22
_MAX_HINT_DEGREE = 12
_MAX_EXPONENT = 2**14
_PI_POWERS = [QQ(k) / 2 for k in (0, -1, -2, 1, -3, 2, -4, -5, 3, -6, 4, -7, -8)]
_EXPONENTS = [sign * QQ(r) for r in (1, (1, 2), (1, 4), 2, (3, 2), (3, 4), (1, 3), (1, 8), 3) for sign in (-1, 1)]


def search(enclose: Callable[[int], AnyBall], hints: Sequence[Algebraic]) -> Constant:
    """
    Look for a closed form of the number that ``enclose(prec)`` encloses to about ``prec`` bits.

    ``hints`` are numbers that it may be built from, such as the base and the power of ``n`` in its term.
    """
    balls: dict[int, AnyBall] = {}

    def enclosure(prec: int) -> AnyBall:
        if prec not in balls:
            balls[prec] = enclose(prec + 8)
        return balls[prec]

    clues = _Clues(hints)
    for bits in _LADDER:
        rough = enclosure(bits)
        usable = min(bits, _bits(rough))
        for product in _candidates(rough, usable, clues):
            if _matches(product, rough):
                fine = enclosure(2 * bits)
                if _bits(fine) < 2 * usable:  # no more digits are to be had
                    return search_ball(fine, hints)
                if _matches(product, fine):
                    return Constant("conjectured", product, fine)
    return Constant("not found", None, balls[max(balls)])


def search_ball(ball: AnyBall, hints: Sequence[Algebraic]) -> Constant:
    """Look for a closed form in a given ball: with half of its digits, so that the others can confirm it."""
    clues, half = _Clues(hints), _bits(ball) // 2
    for bits in sorted({min(half, step) for step in _LADDER}):
        for product in _candidates(ball, bits, clues):
            if _matches(product, ball):
                return Constant("conjectured", product, ball)
    return Constant("not found", None, ball)


def _bits(ball: AnyBall) -> int:
    if not is_finite(ball) or ball.contains_zero():
        return 0
    return int(max(min(ball.accuracy(), ball.parent().precision()), 0))


def _matches(product: Product, ball: AnyBall) -> bool:
    prec = ball.parent().precision() + 32
    return bool(product.ball(prec).overlaps(complex_balls(prec)(ball)))


def _float(ball: Ball) -> Float:
    if ball.imag().contains_zero():
        return pari(ball.real().mid())
    return pari(ball.mid())


def _single(atom: Atom) -> Product:
    return Product.of([(atom, 1)])


class _Clues:
    """What the hints suggest."""

    def __init__(self, hints: Iterable[Algebraic]) -> None:
        numbers = [h for h in dict.fromkeys(map(Algebraic.of, hints)) if h.minpoly.degree() <= _MAX_HINT_DEGREE]
        self.irrational = [h for h in numbers if h.rational is None]
        self.generators = list(dict.fromkeys(map(field_generator, self.irrational)))
        self.gammas: list[Product] = []
        primes: set[int] = set()
        for hint in numbers:
            ends = hint.minpoly[0] * hint.minpoly.leading_coefficient()
            ends *= hint.minpoly.discriminant() if hint.minpoly.degree() == 2 else 1
            primes.update(int(p) for p, _ in partial_factors(ends or 1))
            if hint.rational is None and hint.minpoly.degree() <= 2 and abs(hint.ball(53)) < 100:
                self.gammas.append(Product.reciprocal_gamma(hint + 1))
            elif hint.rational is not None and 2 < hint.rational.denominator() <= 120:
                self.gammas.append(Product.reciprocal_gamma(hint - hint.rational.floor()))
        self.primes = [2, 3, *sorted(primes - {2, 3})[:4]]

    def likely(self) -> list[Product]:
        """Return the transcendental factors that singularity analysis suggests."""
        return [g * Product.of([(PI, power)]) for power in _PI_POWERS for g in [Product(), *self.gammas]]

    def possible(self) -> list[Product]:
        """Return further transcendental factors: exponentials, and the periods of elliptic curves."""
        extras = [Product.of([(Exponential(Algebraic.of(1)), r)]) for r in _EXPONENTS]
        extras += [_single(Exponential(h)) ** s for h in self.irrational if _is_modest(h) for s in (1, -1, HALF, -HALF)]
        for denominator, powers in ((3, (1, 2, 3, 6)), (4, (1, 2, 4))):
            gamma = Gamma(Algebraic.of(QQ(1) / denominator))
            extras += [Product.of([(gamma, sign * power)]) for power in powers for sign in (-1, 1)]
        return [extra * Product.of([(PI, power)]) for power in _PI_POWERS[:10] for extra in extras]

    def positive_numbers(self) -> list[Product]:
        """Return numbers whose rational powers may make up the constant, the most likely first."""
        units = [unit for unit in map(fundamental_unit, self.irrational) if unit is not None]
        moduli = [h.modulus() for h in self.irrational if h.is_real() or h.minpoly.degree() <= 4]
        moduli = [modulus for modulus in moduli if modulus != 1]
        return [
            _single(PI),
            *(_single(Whole(p)) for p in self.primes),
            _single(Exponential(Algebraic.of(1))),
            *map(by_radicals, units),
            *(g for g in self.gammas if g.ball(53).imag().is_zero() and g.ball(53).real() > 0),
            *map(by_radicals, moduli),
            *(_single(Whole(p)) for p in (5, 7)),
            *(_single(Gamma(Algebraic.of(QQ(1) / k))) for k in (3, 4)),
            *(_single(Exponential(h)) for h in self.irrational if _is_modest(h)),
            *(_single(Exponential(Algebraic.of(k) ** HALF)) for k in (2, 3, 5)),
        ]


def _is_modest(hint: Algebraic) -> bool:
    return hint.minpoly.degree() <= 3 and hint.is_real() and abs(hint.ball(53)) < 100


class _Digits(NamedTuple):
    """How many bits a search may use, and how many are known."""

    searched: int
    known: int

    def relation(self, values: list[Float]) -> list[Any] | None:
        """Return an integer relation that is shorter than chance would give, and that no known bit refutes."""
        scale = max(abs(value) for value in values)
        relation = pari([value / scale for value in values]).lindep(self.searched * 3 // 10)
        if not len(relation) or not relation:
            return None
        terms = [c * value for c, value in zip(relation, values)]
        if abs(sum(terms)) > max(abs(term) for term in terms) * pari(2) ** (8 - self.known):
            return None
        integers = [ZZ(c) for c in relation]
        return integers if sum(c.nbits() for c in integers) <= 0.85 * self.searched else None


def _candidates(ball: AnyBall, bits: int, clues: _Clues) -> Iterator[Product]:
    """Yield products that may equal the number, the simplest kinds first."""
    if bits < _LEAST_BITS:
        return
    digits = _Digits(bits, min(_bits(ball), 2 * bits))
    prec = digits.known + 64
    target, rotation = complex_balls(prec)(ball), Product()
    turn = _turn(target, digits.known)
    if turn is not None:
        target, rotation = complex_balls(prec)(abs(target)), Product.of([], turn)
    fields = [(h, [_float(h.ball(prec) ** k) for k in range(h.minpoly.degree())]) for h in clues.generators]

    def multiples(factors: list[Product], thorough: bool) -> Iterator[Product]:
        for factor in factors:
            for number in _algebraic(target / factor.ball(prec), digits, fields, thorough):
                yield by_radicals(number) * factor * rotation

    yield from multiples(clues.likely(), True)
    for modulus in _powers(abs(target), digits, clues):
        if turn is not None:
            yield modulus * rotation
        else:
            phases = _algebraic(target / abs(target), digits, fields, True)
            yield from (modulus * by_radicals(phase) for phase in phases)
    if turn in (0, HALF):
        yield from _combinations(complex_balls(prec)(ball), digits, clues)
    yield from multiples(clues.possible(), False)


def _combinations(ball: Ball, digits: _Digits, clues: _Clues) -> Iterator[Product]:
    """Yield rational combinations of known numbers that are near a real ball."""
    for basis in bases(clues.irrational, clues.primes):
        if digits.searched >= 8 * len(basis):
            relation = digits.relation([_float(ball), *(_float(x.ball(digits.known + 64)) for x in basis)])
            if relation and relation[0]:
                yield to_product(total(x * c for x, c in zip(basis, relation[1:])) / -relation[0])


def _turn(ball: Ball, bits: int) -> Any:
    """Guess the argument as a simple fraction of a full turn, or return ``None``."""
    if ball.imag().contains_zero():
        return QQ(0) if ball.real() > 0 else HALF
    turn = (ball.arg() / (2 * ball.real().parent().pi())).mid()
    guess = turn.nearby_rational(max_denominator=240)
    return guess if abs(turn - guess) < QQ(2) ** (4 - bits) else None


def _algebraic(
    ball: Ball, digits: _Digits, fields: list[tuple[Algebraic, list[Float]]], thorough: bool
) -> Iterator[Algebraic]:
    """Yield algebraic numbers near the ball: radicals over the rationals or over a hint, then any of low degree."""
    value, variable = _float(ball), polynomials(QQ).gen()
    for index in (1, 2, 3, 4, 6, 8, 12) if thorough else (1, 2, 4, 6):
        relation = digits.relation([value**index, pari(1)])
        if relation and all(relation):
            yield from _nearest_root(relation[0] * variable**index + relation[1], ball, digits.known)
    for generator, powers in fields:
        for index in (1, 2, 3, 4) if thorough else (2,) if len(powers) <= 4 else ():
            relation = digits.relation([value**index, *powers])
            if relation and relation[0] and any(relation[1:]):
                element = -polynomials(QQ)(relation[1:]) / relation[0]
                modulus = pari(polynomials(QQ)(generator.minpoly))
                characteristic = polynomials(QQ)([QQ(c) for c in pari(element).Mod(modulus).charpoly().Vecrev()])
                yield from _nearest_root(characteristic(variable**index), ball, digits.known)
    for index, degree in ((1, 2), (2, 2), (4, 2), (1, 4), (2, 4), (1, 6), (2, 6)) if thorough else ():
        if digits.searched < 10 * degree:
            break
        relation = digits.relation([value ** (index * k) for k in range(degree + 1)])
        if relation and any(relation[1:]):
            yield from _nearest_root(polynomials(QQ)(relation)(variable**index), ball, digits.known)


def _nearest_root(polynomial: Any, ball: Ball, bits: int) -> Iterator[Algebraic]:
    """Yield the root that agrees with the ball to nearly ``bits`` bits, if there is one."""
    region = ball.add_error(abs(ball) >> (bits - 4))
    for irreducible in irreducible_factors(polynomial):
        if polynomials(ball.parent())(irreducible.list())(region).contains_zero():
            yield from (
                root for root in Algebraic.roots(irreducible) if root.ball(ball.parent().precision()).overlaps(region)
            )


def _powers(modulus: AnyBall, digits: _Digits, clues: _Clues) -> Iterator[Product]:
    """Yield a product of rational powers of known numbers, from a relation between logarithms."""
    basis, finer = clues.positive_numbers()[: digits.searched // 5], _Digits(_LADDER[-1], 2 * _LADDER[-1])
    logarithms = [_float(number.ball(finer.known + 64).log()) for number in basis]
    while relation := finer.relation(logarithms):
        redundant = max(k for k, c in enumerate(relation) if c)
        del basis[redundant], logarithms[redundant]
    relation = digits.relation([pari(modulus.log().mid()), *logarithms])
    if relation and relation[0] and all(abs(c) < _MAX_EXPONENT for c in relation):
        product = Product()
        for number, multiple in zip(basis, relation[1:]):
            product *= number ** (-multiple / relation[0])
        yield product
