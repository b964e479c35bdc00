"""
Number fields with a chosen embedding in the complex numbers.

Exact work is done once per irreducible factor, in an abstract :class:`Extension`; each of its embeddings is a
:class:`Field`, which turns the results into balls and algebraic numbers.
"""

from __future__ import annotations

from collections.abc import Callable
from dataclasses import dataclass
from functools import cached_property, reduce

from sage.arith.functions import lcm
from sage.libs.pari import pari
from sage.rings.integer_ring import ZZ
from sage.rings.number_field.number_field import NumberField
from sage.rings.rational_field import QQ

from ..pickles import Stored
from . import sage_types
from .algebraic import ONE, Algebraic
from .balls import Ball, Number, Polynomial, Rational, ball_polynomials, complex_balls, polynomials


@dataclass(frozen=True, eq=False)
class Field(Stored):
    """
    ``QQ`` or an absolute Sage number field, with the complex value of its generator.

    EXAMPLES::

        sage: from sage_dfasy.arithmetic.algebraic import Algebraic
        sage: from sage_dfasy.arithmetic.fields import Field
        sage: field = Field(QuadraticField(2, "a"), -Algebraic.of(2)^(1/2))
        sage: field.ball(1 + field.ring.gen(), 20)
        [-0.414214 +/- 4.38e-7]
    """

    ring: sage_types.NumberField
    generator: Algebraic

    def is_real(self) -> bool:
        return self.ring is QQ or self.generator.is_real()

    def ball(self, element: Number, prec: int) -> Ball:
        """Return an enclosure with about ``prec`` correct bits. Zero gives the exact zero."""
        ring = complex_balls(prec)
        if self.ring is QQ:
            return ring(element)
        coordinates = self.ring(element).list()
        if not any(coordinates[1:]):
            return ring(coordinates[0])
        working = (prec // 64 + 2) * 64
        while True:
            ball = ball_polynomials(working)(coordinates)(self.generator.ball(working))
            if ball.accuracy() >= prec:
                return ring(ball)
            working *= 2

    def ball_polynomial(self, polynomial: Polynomial, prec: int) -> Polynomial[Ball]:
        return ball_polynomials(prec)([self.ball(c, prec) for c in polynomial.list()])

    def algebraic(self, element: Number) -> Algebraic:
        rational = as_rational(element)
        if rational is not None:
            return Algebraic.of(rational)
        constant, slope, *others = element.list()
        if not any(others):  # the minimal polynomial follows from that of the generator
            return self.generator * slope + constant
        return Algebraic(lambda prec: self.ball(element, prec), element.charpoly)

    def roots(self, polynomial: Polynomial) -> list[tuple[Algebraic, int]]:
        """Return the complex roots of a polynomial over this field, with their multiplicities."""
        return [
            (field.algebraic(extension.root), extension.multiplicity)
            for extension in extensions(polynomial)
            for field in extension.embeddings(self)
        ]


RATIONALS = Field(QQ, ONE)


def as_rational(element: Number) -> Rational | None:
    """
    Return an element of ``QQ`` or of a number field as a rational, or ``None``.

    EXAMPLES::

        sage: from sage_dfasy.arithmetic.fields import as_rational
        sage: a = QuadraticField(2, "a").gen()
        sage: as_rational(a^2), as_rational(a)
        (2, None)
    """
    if not hasattr(element, "polynomial"):
        return QQ(element)
    first, *others = element.list()
    return None if any(others) else first


def ratio(top: Number, bottom: Number) -> Number:
    """
    Divide in a field. A rational quotient is found without inverting, which takes seconds in a field of high degree.

    EXAMPLES::

        sage: from sage_dfasy.arithmetic.fields import ratio
        sage: a = QuadraticField(2, "a").gen()
        sage: ratio(3 + 3*a, 2 + 2*a), ratio(2 + a, a)
        (3/2, a + 1)
    """
    if bottom.parent() is not QQ:
        guess = next(a / b for a, b in zip(top.list(), bottom.list()) if b)
        if all(a == guess * b for a, b in zip(top.list(), bottom.list())):
            return bottom.parent()(guess)
    return top / bottom


def integer_roots(polynomial: Polynomial) -> list[int]:
    """
    Return the integer roots of a nonzero polynomial over ``QQ`` or a number field, in increasing order.

    EXAMPLES::

        sage: from sage_dfasy.arithmetic.fields import integer_roots
        sage: x = polygen(QQ)
        sage: integer_roots((x + 3) * (2*x - 1) * (x - 5))
        [-3, 5]
    """
    if polynomial.base_ring() not in (QQ, ZZ):
        coordinates = zip(*(c.list() for c in polynomial.list()))
        polynomial = reduce(lambda a, b: a.gcd(b), (polynomials(QQ)(list(row)) for row in coordinates))
    if polynomial.degree() < 1:
        return []
    if polynomial.degree() == 1:
        root = -QQ(polynomial[0]) / polynomial[1]
        return [int(root)] if root.is_integer() else []
    return sorted(int(root) for root in pari.nfroots(None, pari(polynomial)) if root.type() == "t_INT")


@dataclass(frozen=True, eq=False)
class Extension:
    """
    The field ``ring`` generated by one ``root`` of ``factor``; ``lift`` maps the smaller field into it.

    EXAMPLES::

        sage: from sage_dfasy.arithmetic.fields import RATIONALS, adjoin
        sage: extension = adjoin(polygen(QQ)^2 + 4)
        sage: [field.ball(extension.root, 10).imag().mid().round() for field in extension.embeddings(RATIONALS)]
        [-2, 2]
    """

    factor: Polynomial
    multiplicity: int
    ring: sage_types.NumberField
    root: Number
    lift: Callable[[Number], Number]

    def lift_polynomial(self, polynomial: Polynomial) -> Polynomial:
        if polynomial.base_ring() is self.ring:
            return polynomial
        return polynomials(self.ring, polynomial.variable_name())([self.lift(c) for c in polynomial.list()])

    def value(self, polynomial: Polynomial) -> Number:
        """Evaluate a polynomial over the smaller field at the root."""
        if polynomial.base_ring() is not QQ or self.ring is QQ or self.factor.base_ring() is not QQ:
            return self.lift_polynomial(polynomial)(self.root)
        rest, unit = polynomial % polynomial.parent()(self.factor.list()), self.root.list()[1]
        return self.ring(rest(polynomial.parent()([0, unit])).padded_list(self.factor.degree()))

    @cached_property
    def _all_embeddings(self) -> list[Field]:
        if self.factor.base_ring() is QQ:  # the factor has far shorter coefficients than its integral multiple
            return [Field(self.ring, root * ~self.root.list()[1]) for root in Algebraic.roots(self.factor)]
        return [Field(self.ring, root) for root in Algebraic.roots(self.ring.polynomial())]

    def embeddings(self, below: Field) -> list[Field]:
        """Return the embeddings that extend ``below``: one for each complex root of the factor (Lemma 1.8)."""
        if self.factor.degree() == 1:
            return [below]
        fields, prec = self._all_embeddings, 64
        while len(fields) > self.factor.degree():
            generator = self.lift(below.ring.gen())
            fields = [f for f in fields if f.ball(generator, prec).overlaps(below.generator.ball(prec))]
            prec *= 2
        return fields


def factor(polynomial: Polynomial) -> list[tuple[Polynomial, int]]:
    """
    Return the monic irreducible factors of a nonzero polynomial over a field, with their multiplicities.

    EXAMPLES::

        sage: from sage_dfasy.arithmetic.fields import factor
        sage: x = polygen(QQ)
        sage: factor(2 * (x^2 + 1)^3)
        [(x^2 + 1, 3)]
    """
    ring = polynomial.parent()
    polynomial = ring([ratio(c, polynomial.leading_coefficient()) for c in polynomial.list()])
    if polynomial.degree() <= 1:
        return [(polynomial, 1)] if polynomial.degree() else []
    if ring.base_ring() is QQ:  # Sage's own factor() spends longer on wrapping the answer
        factors = pari(polynomial.list()).Polrev().factor()
        found = [(ring([QQ(c) for c in f.Vecrev()]).monic(), int(power)) for f, power in zip(*factors)]
        return sorted(found, key=lambda pair: (pair[0].degree(), pair[1], pair[0]))
    rationals = [as_rational(c) for c in polynomial.list()]
    if None not in rationals:
        # Factoring over QQ first leaves the slow algorithm little or nothing to do.
        return [
            (small, power * outer)
            for large, outer in factor(polynomials(QQ)(rationals))
            for small, power in (ring(large.list()).factor() if large.degree() > 1 else [(ring(large.list()), 1)])
        ]
    return [(f.monic(), int(power)) for f, power in polynomial.factor()]


def adjoin(irreducible: Polynomial, multiplicity: int = 1) -> Extension:
    """
    Adjoin a root of a monic irreducible polynomial to its coefficient field.

    EXAMPLES::

        sage: from sage_dfasy.arithmetic.fields import adjoin
        sage: adjoin(polygen(QQ)^2 - 1/2).root^2
        1/2
    """
    below, degree = irreducible.base_ring(), irreducible.degree()
    if degree == 1:
        return Extension(irreducible, multiplicity, below, -irreducible[0], below)
    if below is QQ:
        scale = irreducible.denominator()
        integral = polynomials(QQ)([c * scale ** (degree - k) for k, c in enumerate(irreducible.list())])
        ring = NumberField(integral, "w", check=False)
        return Extension(irreducible, multiplicity, ring, ring([QQ(k == 1) / scale for k in range(degree)]), ring)

    def lifted(element: Number) -> Polynomial:
        return polynomials(QQ)([QQ(c) for c in element.__pari__("y").lift().Vecrev()])

    scale = lcm([lifted(c).denominator() for c in irreducible.list()])
    integral = pari([(c * scale ** (degree - k)).__pari__("y") for k, c in enumerate(irreducible.list())]).Polrev()
    equation, old, shift = pari.rnfequation(below.pari_polynomial("y"), integral, 1)
    ring = NumberField(polynomials(QQ)([QQ(c) for c in equation.Vecrev()]), "w", check=False)
    generator = ring(polynomials(QQ)([QQ(c) for c in old.lift().Vecrev()]))
    root = (ring.gen() - ZZ(shift) * generator) / scale
    return Extension(irreducible, multiplicity, ring, root, lambda element: ring(lifted(below(element))(generator)))


def extensions(polynomial: Polynomial) -> list[Extension]:
    """
    Return one extension for each irreducible factor.

    EXAMPLES::

        sage: from sage_dfasy.arithmetic.fields import extensions
        sage: x = polygen(QQ)
        sage: sorted(extension.ring.degree() for extension in extensions(x^3 - 1))
        [1, 2]
    """
    return [adjoin(irreducible, multiplicity) for irreducible, multiplicity in factor(polynomial)]


def shift_classes(polynomial: Polynomial, step: Number | int = 1) -> list[tuple[Polynomial, dict[int, int]]]:
    """
    Group the roots modulo ``step``.

    Each class is an irreducible factor, with the multiplicity of ``root + k*step`` for each ``k >= 0`` where that
    is a root too.

    EXAMPLES::

        sage: from sage_dfasy.arithmetic.fields import shift_classes
        sage: x = polygen(QQ)
        sage: shift_classes((x - 1) * (x - 4)^2)
        [(x - 1, {0: 1, 3: 2})]
    """
    classes: list[tuple[Polynomial, dict[int, int]]] = []
    variable = polynomial.parent().gen()
    for irreducible, multiplicity in factor(polynomial):
        degree = irreducible.degree()
        for first, members in classes:
            distance = as_rational((first[degree - 1] - irreducible[degree - 1]) / (degree * step))
            if distance is not None and distance in ZZ and first(variable - distance * step) == irreducible:
                members[int(distance)] = multiplicity
                break
        else:
            classes.append((irreducible, {0: multiplicity}))
    return [
        (first(variable - min(members) * step), {k - min(members): members[k] for k in sorted(members)})
        for first, members in classes
    ]
