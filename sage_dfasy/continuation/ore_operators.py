"""Our operators as ore_algebra's, and the calls to its routines (docs/engines.md)."""

from __future__ import annotations

import math
from collections import Counter
from collections.abc import Iterator, Sequence
from contextlib import contextmanager
from functools import cached_property
from typing import Any

from ore_algebra import OreAlgebra
from ore_algebra.analytic import accuracy, bounds
from ore_algebra.analytic.context import Context
from ore_algebra.analytic.differential_operator import DifferentialOperator
from ore_algebra.analytic.path import Point
from sage.rings.number_field.number_field import NumberField
from sage.rings.rational_field import QQ

from ..arithmetic.algebraic import Algebraic
from ..arithmetic.balls import (
    Ball,
    Bounds,
    Matrix,
    Number,
    Polynomial,
    RealBall,
    complex_balls,
    is_finite,
    log2,
    magnitude,
    polynomials,
)
from ..arithmetic.fields import Field, as_rational
from ..errors import DFAsyError, PrecisionError, UnsupportedError
from ..operators.frobenius import Label

Monomial = tuple[Algebraic, int, int]  # x^(exponent + index) * log(x)^log/log!

_OPTIONS = {
    "algorithm": ["naive", "binsplit"],  # its default, "dac", can return NaN when a vertex is a narrow ball
    "assume_analytic": False,  # this and the next keep it on our path (Lemma 5.6)
    "deform": False,
}


@contextmanager
def translated_failures() -> Iterator[None]:
    """Turn the exceptions of ore_algebra into refusals."""
    try:
        yield
    except (DFAsyError, MemoryError):
        raise
    except (accuracy.PrecisionError, bounds.BoundPrecisionError, ZeroDivisionError) as failure:
        raise PrecisionError(f"ore_algebra lost all accuracy ({type(failure).__name__})") from failure
    except Exception as failure:
        cause = f"{type(failure).__name__}: {str(failure)[:200]}"
        raise UnsupportedError(f'ore_algebra failed ({cause}); try engine="builtin"') from failure


def _embedded(coefficients: Sequence[Polynomial], field: Field) -> list[Polynomial]:
    """Move polynomials to ``QQ``, or to a copy of the field that knows its embedding."""
    rationals = [[as_rational(c) for c in p.list()] for p in coefficients]
    if not any(c is None for row in rationals for c in row):
        return [polynomials(QQ)(row) for row in rationals]
    # Sage refines algebraic numbers in place, which changes how they print: hand over a copy.
    generator = Algebraic(field.generator.ball, lambda: field.generator.minpoly).to_sage()
    ring = NumberField(field.ring.polynomial(), "embedded", embedding=generator, check=False)
    return [polynomials(ring)([ring(c.list()) for c in p.list()]) for p in coefficients]


def _cancellation(coefficients: Sequence[Polynomial], field: Field) -> int:
    """Estimate the bits that are lost when the coefficients are evaluated from their coordinates."""
    if coefficients[0].base_ring() is QQ:
        return 0
    size = magnitude(field.generator.ball(53))
    losses = [
        log2(sum((size**k * abs(x) for k, x in enumerate(c.list())), Bounds.zero()))
        - log2(field.ball(field.ring(c.list()), 10))
        for p in coefficients
        for c in p.coefficients()
    ]
    return math.ceil(max(losses))


class Operator:
    """The operator ``sum(coefficients[i](z) * (d/dz)^i)`` over ``field``, in the variable ``x = (z - centre)/unit``."""

    def __init__(self, coefficients: Sequence[Polynomial], field: Field, centre: Number | int, unit: Number) -> None:
        self.order = len(coefficients) - 1
        variable = coefficients[-1].parent()([centre, unit])
        moved = _embedded([q(variable) * unit ** (self.order - i) for i, q in enumerate(coefficients)], field)
        self.theirs = DifferentialOperator(OreAlgebra(moved[0].parent(), "Dx")(moved))
        # With too few bits its tail bounds stay infinite, and it sums terms for ever.
        self._bounds_prec = 64 + 2 * _cancellation(moved, field)

    @cached_property
    def _basis(self) -> list[Any]:
        return list(Point(0, self.theirs).local_basis_structure(critical_monomials=False))

    def position(self, monomial: Monomial) -> int:
        """Return the position, in ore_algebra's basis at 0, of the solution that a monomial labels."""
        exponent, index, log = monomial
        found, prec = [i for i, solution in enumerate(self._basis) if solution.log_power == log], 64
        while True:
            ring = complex_balls(prec)
            wanted = exponent.ball(prec) + index
            found = [i for i in found if wanted.overlaps(self._basis[i].leftmost.as_ball(ring) + self._basis[i].shift)]
            if len(found) == 1:
                return found[0]
            if not found or prec > 2**16:
                raise UnsupportedError("the local basis of ore_algebra does not match the exponents found here")
            prec *= 4

    def transition(self, vertices: Sequence[Any], prec: int, working: int) -> Matrix:
        """Return the matrix from the basis at the first vertex to that at the last, within about ``2^-prec``."""
        matrix = self.theirs.numerical_transition_matrix(
            list(vertices), Bounds.one() >> prec, bounds_prec=self._bounds_prec, **_OPTIONS
        )
        if matrix.dimensions() != (self.order, self.order):
            raise UnsupportedError("ore_algebra did not find a full basis of solutions")
        matrix = matrix.change_ring(complex_balls(working))
        if not all(map(is_finite, matrix.list())):
            raise PrecisionError("ore_algebra lost all accuracy")
        return matrix

    def exponents(self) -> list[tuple[Ball, int]]:
        """Return the roots of the indicial polynomial at 0, with their multiplicities."""
        counts = Counter((solution.leftmost, solution.shift) for solution in self._basis)
        return [
            (leftmost.as_ball(complex_balls(self._bounds_prec)) + shift, count)
            for (leftmost, shift), count in counts.items()
        ]

    def majorant(self, exponent: Algebraic, labels: Sequence[Label]) -> Majorant:
        """Return the bound for the solutions at 0 of one class of exponents, given with all its labels."""
        first = self._basis[self.position((exponent, 0, 0))]
        if first.shift:
            raise UnsupportedError("the local basis of ore_algebra does not match the exponents found here")
        return Majorant(self.theirs, first.leftmost, labels, self.exponents(), self._bounds_prec)


class Majorant:
    """Bounds on the tails of the solutions ``x^leftmost * sum(y[k][l] * x^k * log(x)^l/l!)``."""

    def __init__(
        self, operator: Any, leftmost: Any, labels: Sequence[Label], exponents: list[tuple[Ball, int]], prec: int
    ) -> None:
        multiplicities = {index: log + 1 for index, log in sorted(labels)}
        self._first = max(multiplicities) + 1
        self._bound = bounds.DiffOpBound(
            operator,
            leftmost,
            sorted(multiplicities.items()),
            max_effort=6,
            pol_part_len=4,
            bound_inverse="solve",
            ind_roots=exponents,  # it cannot find them by itself over a number field
            ctx=Context(bounds_prec=prec),
        )

    def refine(self) -> None:
        if self._bound.can_refine():
            self._bound.refine()

    def tail(self, series: list[Polynomial], length: int, radius: RealBall) -> RealBall:
        """
        Bound ``sum(abs(y[k][l]) * radius^k)`` over all ``l`` and ``k >= length``. The result may be infinite.

        ``series`` has the terms below ``length``, as one polynomial for each power of log in the whole solution.
        """
        if length < self._first:
            raise AssertionError("the bound holds only past the last exponent")
        zero: Ball = series[0].base_ring().zero()
        last = [
            [p[k] if k >= 0 else zero for p in series]
            for k in range(length - 1, length - 1 - self._bound.dop.degree(), -1)
        ]
        majorant = self._bound.tail_majorant(length, [self._bound.normalized_residual(length, last)])
        # One series majorises the factor of each power of log, not their sum (Lemma 5.7).
        return len(series) * magnitude(majorant.bound(Bounds(radius.upper())))
