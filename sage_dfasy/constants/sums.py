"""The numbers of which a constant may be a short combination, such as ``e - 1`` or ``log(2) + euler_gamma``."""

from __future__ import annotations

from collections.abc import Iterator, Sequence
from itertools import product

from sage.rings.rational_field import QQ

from ..arithmetic.algebraic import Algebraic
from ..exact.elementary import HALF, argument, exp, log, parts, power
from ..exact.numbers import ONE, PI, ExactNumber, I
from ..exact.special import CATALAN, EULER_GAMMA, gamma, zeta
from .conversion import exact_number

_ARGUMENTS = [QQ(x) for x in ("1", "2", "1/2", "3", "4", "1/3", "2/3", "1/4", "3/2")]


def _bessel(kind: str, point: ExactNumber) -> list[ExactNumber]:
    return [ExactNumber.generator(kind, ExactNumber.of(order), point) for order in (0, 1)]


def bases(hints: Sequence[Algebraic], primes: Sequence[int]) -> Iterator[list[ExactNumber]]:
    """Yield lists of real numbers that are thought to be linearly independent, the likeliest first."""
    logarithms = [log(p) for p in primes[:4]]
    roots = [power(k, HALF) for k in (2, 3, 5)]
    surds = [exact_number(hint) for hint in hints if hint.minpoly.degree() == 2 and hint.is_real()]
    yield [ONE, EULER_GAMMA, *logarithms, PI, PI * roots[1]]
    yield [ONE, PI**2, zeta(3), CATALAN, PI, log(2), log(2) ** 2]
    for x in _ARGUMENTS:
        yield [ONE, exp(x), exp(-x)]
    for factor in (1 / PI, 1 / PI**2, power(PI, -HALF), power(2 * PI, -HALF), power(3 * PI, -HALF), roots[1] / PI):
        yield [ONE, factor, *(factor * x for x in (EULER_GAMMA, *logarithms))]
    yield [ONE, PI**2, PI**3, PI**4, zeta(3), zeta(5), 1 / PI, 1 / PI**2]
    for root in dict.fromkeys([*(x - x.terms.get((), 0) for x in surds), *roots]):
        yield [ONE, root, PI, PI * root, 1 / PI, root / PI]
        yield [ONE, exp(root), exp(-root), root * exp(root), root * exp(-root)]
    for surd in surds:
        unit = log(surd * surd)
        yield [ONE, surd, unit, surd * unit]
    for x in _ARGUMENTS[:5]:
        yield [ONE, *parts(exp(I * x))]
        yield [ONE, exp(x) * power(PI * x, HALF) * ExactNumber.generator("erf", power(x, HALF)), exp(x)]
    for kind in ("bessel_I", "bessel_J", "bessel_K"):
        for x in _ARGUMENTS[:7]:
            yield [ONE, *_bessel(kind, ExactNumber.of(x))]
        for root in roots[:2]:
            first, second = _bessel(kind, 2 * root)
            yield [ONE, first, second * root]
    for x in (1, HALF):
        yield [value * exp(sign * x) for value in _bessel("bessel_I", ExactNumber.of(x)) for sign in (1, -1)]
    for index, k in product((2, 4), range(-9, 1)):  # complete elliptic integrals, of the first and the second kind
        period, scale = gamma(HALF / 2) ** index * power(PI, -HALF * index), power(PI, HALF * k)
        yield [scale * x * root for x in (period, 1 / period) for root in (ONE, roots[0])] + [scale] * (index == 4)
    for point in (2 + I, 1 + I * roots[0], 2 + I * roots[1]):
        yield [ONE, argument(point) / PI, argument(point), PI]
