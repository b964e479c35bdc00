"""Zeilberger's algorithm, as an identity of rational functions. ``boundaries`` says where it holds for values."""

from __future__ import annotations

import math
from collections import Counter
from collections.abc import Sequence
from functools import reduce
from typing import Any, NamedTuple

from sage.rings.integer_ring import ZZ
from sage.rings.rational_field import QQ

from .. import limits
from ..arithmetic.balls import Polynomial, Rational, polynomials
from ..operators.annihilators import RING
from ..operators.dependencies import first_dependency
from ..progress import report
from .affine import Affine
from .derivations import NotDerived

BIVARIATE = polynomials(RING, "k")
_MAX_ORDER = 24
_MAX_DEGREE = 400  # in k, of Gosper's equation

Factors = Counter[Affine]  # exponents of linear polynomials, whose first slope is 1


class ProperTerm(NamedTuple):
    """``polynomial(n, k) * H(n, k)``, where ``H = bases[0]^n * bases[1]^k * prod(Gamma(form)^e)``."""

    polynomial: Polynomial
    bases: tuple[Rational, Rational]
    gammas: Sequence[tuple[Affine, int]]

    def ratio(self, up: int, across: int) -> tuple[Rational, Factors]:
        """Return ``H(n + up, k + across)/H(n, k)``, as a constant and linear factors."""
        scale, factors = self.bases[0] ** up * self.bases[1] ** across, Factors()
        for form, exponent in self.gammas:
            steps, slope = int(form.n * up + form.k * across), form.k or form.n
            limits.DEGREE.check(abs(steps))
            for step in range(min(steps, 0), max(steps, 0)):
                factors[form.shifted(step).times(~slope)] += exponent * (1 if steps > 0 else -1)
            scale *= slope ** (exponent * steps) if steps else 1
        return scale, factors


class Telescoper(NamedTuple):
    """``sum(rows[i](n) * F(n + i, k)) = G(n, k + 1) - G(n, k)``, for ``G = H * top/(bottom(n) * prod(poles))``."""

    rows: list[Polynomial]
    top: Polynomial
    bottom: Polynomial
    poles: Factors


def _expanded(factors: Factors, shift: int = 0) -> Polynomial:
    """Multiply out the factors with a positive exponent, at ``k + shift``."""
    linear = [BIVARIATE([RING([f.constant + f.k * shift, f.n]), f.k]) for f in (+factors).elements()]
    return math.prod(linear, start=BIVARIATE.one())


def _moved(factors: Factors, shift: int) -> Factors:
    return Factors({form.shifted(form.k * shift): exponent for form, exponent in factors.items()})


def _gosper_form(factors: Factors) -> tuple[Factors, Factors, Factors]:
    """Write a quotient as ``a(k)/b(k) * c(k + 1)/c(k)``, with no factor in both ``a(k)`` and a later ``b``."""
    above, below, shifted = +factors, -factors, Factors()
    pairs = [(f.constant - g.constant, f, g) for f in above for g in below if f.k and (f.n, f.k) == (g.n, g.k)]
    for gap, first, second in sorted(pair for pair in pairs if pair[0] in ZZ and pair[0] > 0):
        if count := min(above[first], below[second]):
            limits.DEGREE.check(gap)
            above[first] -= count
            below[second] -= count
            shifted.update({second.shifted(step): count for step in range(int(gap))})
    return above, below, shifted


class _Reduction:
    """Polynomials in ``k``, modulo the image of ``x -> a(k)*x(k + 1) - b(k)*x(k)``."""

    def __init__(self, a: Polynomial, b: Polynomial, degree: int) -> None:
        self._images: dict[int, tuple[Polynomial, Polynomial]] = {}  # by degree, each with its preimage
        size = max(a.degree(), b.degree())
        if (a - b).degree() < size or a == b:  # the leading terms cancel, and for one degree of x so do the next
            special = (b[size - 1] - a[size - 1]) / a[size] if size else RING.zero()
            degree = max(degree + 1, size + int(ZZ(special)) if special in ZZ else 0)
        if degree > _MAX_DEGREE:
            raise NotDerived("the certificate of this sum would be too large")
        variable, power = BIVARIATE.gen(), BIVARIATE.one()
        for _ in range(degree - size + 1):
            image, preimage = a - b, power
            while image.degree() in self._images:
                image, preimage, _ = self._step(image, -preimage, image.degree())
                preimage = -preimage
            if image:
                self._images[image.degree()] = image, preimage
            a, b, power = (a << 1) + a, b << 1, power * variable

    def _step(self, rest: Polynomial, preimage: Polynomial | None, degree: int) -> tuple[Polynomial, Any, Polynomial]:
        image, source = self._images[degree]
        common = image[degree].gcd(rest[degree]) * image[degree].leading_coefficient()
        scale, multiple = image[degree] // common, rest[degree] // common
        if preimage is not None:
            preimage = preimage * scale + source * multiple
        return rest * scale - image * multiple, preimage, scale

    def __call__(self, polynomial: Polynomial, solve: bool = False) -> tuple[Polynomial, Any, Polynomial]:
        """Return ``rest``, ``x`` and ``scale`` with ``scale*polynomial = rest + image(x)``. ``x`` needs ``solve``."""
        preimage, total = BIVARIATE.zero() if solve else None, RING.one()
        for degree in range(polynomial.degree(), -1, -1):
            if degree in self._images and polynomial[degree]:
                polynomial, preimage, scale = self._step(polynomial, preimage, degree)
                total *= scale
        return polynomial, preimage, total


def telescope(term: ProperTerm) -> Telescoper:
    """Return a telescoper of least order. Its certificate is checked as an identity of polynomials."""
    for order in range(_MAX_ORDER + 1):
        report("looking for a telescoper of order", order)
        if found := _telescope(term, order):
            return found
    raise NotDerived(f"this sum has no telescoper of order at most {_MAX_ORDER}")


def _telescope(term: ProperTerm, order: int) -> Telescoper | None:
    ratios = [term.ratio(i, 0) for i in range(order + 1)]
    common = reduce(lambda a, b: a | b, (-factors for _, factors in ratios))
    scale, factors = term.ratio(0, 1)
    factors.update(common)
    factors.subtract(_moved(common, 1))
    above, below, shifted = _gosper_form(factors)
    a, b = _expanded(above) * scale, _expanded(below, -1)
    poles, sides = common + shifted, []
    for i, (constant, own) in enumerate(ratios):
        own.update(poles)
        moved = BIVARIATE([p(RING([i, 1])) for p in term.polynomial.list()])
        sides.append(moved * _expanded(own) * constant)
    reduction = _Reduction(a, b, max(side.degree() for side in sides))
    reduced = [reduction(side) for side in sides]
    multipliers = first_dependency((rest.dict() for rest, _, _ in reduced), RING)
    if multipliers is None:
        return None
    rows = [m * total for m, (_, _, total) in zip(multipliers, reduced)]
    content = reduce(lambda p, q: p.gcd(q), rows)
    rows = [row // content for row in rows]
    right = sum((side * row for side, row in zip(sides, rows)), BIVARIATE.zero())
    _, solution, bottom = reduction(right, solve=True)
    if a * solution(BIVARIATE([QQ(1), QQ(1)])) - b * solution != right * bottom:
        raise AssertionError("a certificate does not satisfy Gosper's equation")
    return Telescoper(rows, b * solution, bottom, poles)
