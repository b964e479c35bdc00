"""Between Sage's ``QQ`` and ``QQbar``, in which input is read and results are given, and our number fields."""

from __future__ import annotations

from collections.abc import Iterable, Sequence
from typing import Any

from sage.rings.integer_ring import ZZ
from sage.rings.rational_field import QQ
from sage.structure.element import Element

from .. import limits
from . import sage_types
from .algebraic import Algebraic
from .balls import Number, Polynomial, polynomials
from .fields import RATIONALS, Field, as_rational, integer_roots


def algebraic_numbers() -> sage_types.NumberField:
    """
    Return ``QQbar``, which is slow to import.

    EXAMPLES::

        sage: from sage_dfasy.arithmetic.embeddings import algebraic_numbers
        sage: algebraic_numbers()
        Algebraic Field
    """
    from sage.rings.qqbar import QQbar

    return QQbar


def simplest(number: Number) -> Number:
    """
    Move a number to ``QQ`` if it is rational, else to ``QQbar``.

    EXAMPLES::

        sage: from sage_dfasy.arithmetic.embeddings import simplest
        sage: simplest(QQbar(2).sqrt()^2).parent()
        Rational Field
    """
    if number.parent() is QQ or number.parent() is ZZ:
        return QQ(number)
    number = algebraic_numbers()(number)
    number.exactify()
    return QQ(number) if number.degree() == 1 else number


def polynomial_from(coefficients: Sequence[Number], name: str = "x") -> Polynomial:
    """
    Build a polynomial over ``QQ`` if the coefficients allow it, else over ``QQbar``.

    EXAMPLES::

        sage: from sage_dfasy.arithmetic.embeddings import polynomial_from
        sage: polynomial_from([1, QQbar(4).sqrt()], "n").parent()
        Univariate Polynomial Ring in n over Rational Field
    """
    coefficients = [simplest(c) for c in coefficients]
    rational = all(c.parent() is QQ for c in coefficients)
    return polynomials(QQ if rational else algebraic_numbers(), name)(coefficients)


def common_field(values: Iterable[Number]) -> tuple[Field, list[Number]]:
    """
    Return a number field that holds all the numbers, and the numbers as its elements.

    EXAMPLES::

        sage: from sage_dfasy.arithmetic.embeddings import common_field
        sage: field, (a, b) = common_field([QQbar(2).sqrt(), QQbar(3).sqrt()])
        sage: field.ring.degree(), (a * b)^2
        (4, 6)
    """
    values = [simplest(value) for value in values]
    irrational = [value for value in values if value.parent() is not QQ]
    if not irrational:
        return RATIONALS, values
    from sage.rings.number_field.number_field import NumberField
    from sage.rings.qqbar import number_field_elements_from_algebraics as join

    generators: list[Number] = []
    degree = 1
    for value in irrational:  # one at a time, to stop before the degree explodes
        limits.FIELD_DEGREE.check(ZZ(value.degree()).lcm(degree))
        larger = join([*generators, value], minimal=True)[0].degree()
        limits.FIELD_DEGREE.check(larger)
        if larger > degree:
            generators, degree = [*generators, value], larger
    found, elements, embedding = join(values, minimal=True)
    ring = NumberField(polynomials(QQ)(found.polynomial().list()), "w", check=False)
    return Field(ring, Algebraic.of(embedding(found.gen()))), [ring(found(e).list()) for e in elements]


def common_rows(rows: Sequence[Sequence[Number]]) -> tuple[Field, list[list[Number]]]:
    """
    Do the same as :func:`common_field` for lists of numbers.

    EXAMPLES::

        sage: from sage_dfasy.arithmetic.embeddings import common_rows
        sage: field, rows = common_rows([[1, QQbar(I)], [2]])
        sage: field.ring.degree(), rows[0][1]^2
        (2, -1)
    """
    field, flat = common_field(number for row in rows for number in row)
    remaining = iter(flat)
    return field, [[next(remaining) for _ in row] for row in rows]


def integer_zeros(polynomial: Polynomial) -> list[int]:
    """
    Return the integer roots of a nonzero polynomial over ``QQ`` or ``QQbar``.

    EXAMPLES::

        sage: from sage_dfasy.arithmetic.embeddings import integer_zeros
        sage: x = polygen(QQbar)
        sage: integer_zeros((x - 3) * (x - QQbar(I)))
        [3]
    """
    if polynomial.base_ring() is not QQ:
        field, coefficients = common_field(polynomial.list())
        polynomial = polynomials(field.ring)(coefficients)
    return integer_roots(polynomial)


def export(element: Number, field: Field, generator: Number | None = None) -> Number:
    """
    Return an element of ``field`` in ``ZZ``, ``QQ``, ``AA`` or ``QQbar``.

    With ``generator``, the image of the field's generator in another ring, irrational numbers go there instead.

    EXAMPLES::

        sage: from sage_dfasy.arithmetic.embeddings import common_field, export
        sage: field, (root,) = common_field([QQbar(2).sqrt()])
        sage: export(1 + root, field)
        2.414213562373095?
    """
    rational = as_rational(element)
    if rational is not None:
        return rational.numerator() if rational.denominator() == 1 else rational
    return element.polynomial()(field.generator.to_sage() if generator is None else generator)


def generator_among(field: Field, samples: Iterable[Any]) -> Number | None:
    """
    Find the generator of ``field`` in the number field of one of the user's own numbers or polynomials.

    EXAMPLES::

        sage: from sage_dfasy.arithmetic.embeddings import common_field, generator_among
        sage: a = QuadraticField(2, "a").gen()
        sage: generator_among(common_field([a])[0], [a])^2
        2
    """
    if field.ring is QQ:
        return None
    for ring in {sample.parent() for sample in samples if isinstance(sample, Element)}:
        while ring is not QQ and not hasattr(ring, "absolute_degree") and ring.base_ring() not in (ring, None):
            ring = ring.base_ring()
        if ring is not QQ and hasattr(ring, "absolute_degree") and algebraic_numbers().has_coerce_map_from(ring):
            for root in field.ring.polynomial().roots(ring, multiplicities=False):
                if Algebraic.of(root) == field.generator:
                    return root
    return None
