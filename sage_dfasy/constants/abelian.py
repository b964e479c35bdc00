"""
The constants of a generating function in closed form, from its size along one path.

The expansion of the sequence is known but for its constants, so Abelian theorems suffice (Lemmas 14.9 and 14.10).
"""

from __future__ import annotations

import math
from collections.abc import Callable, Sequence
from typing import Any, TypeVar

from sage.rings.integer_ring import ZZ
from sage.rings.rational_field import QQ

from ..arithmetic.balls import Ball, complex_balls, is_finite
from ..errors import PrecisionError, UnsupportedError
from ..exact import elementary, special
from ..exact.evaluation import BallEvaluator
from ..exact.identities import is_zero
from ..exact.numbers import ONE, PI, ZERO, ExactNumber, total
from ..series import functions
from ..series.growth import Growth
from ..series.monomials import LOGARITHM, Monomial, TooEarly
from ..series.transseries import TooShallow, Transseries, TransseriesRing
from ..syntax.trees import Node
from .conversion import exact_number

Result = TypeVar("Result")

_PREC = 128
_STEPS = 1500  # balls along a path
_DEEPEST = 24
_LATEST = 2**200
_HALF = QQ(1) / 2


def _refined(compute: Callable[[TransseriesRing], Result], start: int = 16) -> tuple[Result, int]:
    """Compute in a ring that starts late enough and is deep enough. Return its start too."""
    depth = 2
    while depth <= _DEEPEST and start <= _LATEST:
        try:
            return compute(TransseriesRing(start, depth, stirling=True)), start
        except TooEarly:
            start *= max(16, math.isqrt(start))
        except TooShallow:
            depth += depth // 2
    raise UnsupportedError("the generating function could not be expanded")


class ClosedFunction:
    """
    A formula that is the sum of a series for small positive values of its variable, with principal branches.

    EXAMPLES::

        sage: from sage_dfasy.closure.formulas import call, name, negative, number, power, product, total
        sage: from sage_dfasy.constants.abelian import ClosedFunction, Growth
        sage: x = name("x"); f = product(call("exp", x), power(total(number(1), negative(x)), number(-1/2)))
        sage: ClosedFunction(f, "x").at_singular_point(Growth().times(-1/2))
        1*exp(1)^(1)*pi()^(-1/2)
    """

    def __init__(self, formula: Node, variable: str) -> None:
        self.formula, self.variable = formula, variable
        self._constants: dict[Node, Any] = {}

    def _at(self, point: Transseries) -> Transseries:
        return functions.SeriesEvaluator(point.ring, {self.variable: point}, self._constants)(self.formula)

    def _is_analytic_on(self, path: Sequence[Ball]) -> bool:
        pending = list(zip(path, path[1:]))
        for _ in range(_STEPS):
            if not pending:
                return True
            first, last = pending.pop()
            try:
                if is_finite(BallEvaluator({self.variable: first.union(last)}, _PREC, self._constants)(self.formula)):
                    continue
            except PrecisionError:
                pass
            if first.overlaps(last):
                return False
            pending += [(first, (first + last) / 2), ((first + last) / 2, last)]
        return False

    def _reach(self, end: Ball) -> None:
        """Check that principal branches lead from the origin to a point, without leaving the disk through it."""
        _, start = _refined(lambda ring: self._at(ring.monomial(-1)), 16 + int((4 / abs(end)).upper().ceil()))
        first, ring = ~complex_balls(_PREC)(start), complex_balls(_PREC)
        detours: tuple[list[Ball], ...] = ([], [end * ring(_HALF, _HALF / 2)], [end * ring(_HALF, -_HALF / 2)])
        if not any(self._is_analytic_on([first, *detour, end]) for detour in detours):
            raise UnsupportedError("the formula could not be followed to the singular point")

    def at_singular_point(self, growth: Growth) -> ExactNumber:
        """Return the coefficient of a growth without factorial or stretch (Lemma 14.9)."""
        point, exponent = exact_number(growth.base).inverse(), exact_number(growth.power) + 1

        def local(ring: TransseriesRing) -> dict[int, ExactNumber]:
            series = self._at(ring(point) * functions.exp(-ring.monomial(-1)))
            ((size, _),) = functions.power(ring.variable, exponent).terms.items()
            if series.error is not None and ring.compare(series.error[1]._replace(log=QQ(1)), size) >= 0:
                raise TooShallow("the error hides the term")
            if not all(_is_regular(m) for m in series.terms if ring.compare(m._replace(log=QQ(1)), size) >= 0):
                raise UnsupportedError("the singular point is not regular")
            level = [(m, c) for m, c in series.terms.items() if ring.compare(m._replace(log=QQ(0)), size) == 0]
            return {int(m.log): c for m, c in level if is_zero(_exponent(m) - exponent)}

        terms, start = _refined(local)
        self._reach(point.ball(_PREC) * complex_balls(_PREC)(-QQ(1) / start).exp())
        taylor = _reciprocal_gamma(exponent, max(terms, default=0) + 1)
        return total(
            c * taylor[k - growth.log] * math.perm(k, k - growth.log) for k, c in terms.items() if k >= growth.log
        )

    def at_saddle_point(self, growth: Growth) -> ExactNumber:
        """Return the coefficient of the largest growth of its base, if that is concave (Lemma 14.10)."""
        factorial, point = growth.factorial, exact_number(growth.base).inverse()
        stretch = [(exact_number(c), e) for c, e in growth.stretch]

        def quotient(ring: TransseriesRing) -> tuple[ExactNumber | None, Ball]:
            def combination(weight: Callable[[Any], Any], shift: int, first: Any) -> Transseries:
                terms = (ring.monomial(e + shift) * ring(c * weight(e)) for c, e in stretch)
                return sum(terms, ring.monomial(1 + shift) * ring(first))

            slope = combination(lambda e: e, -1, 0)
            if not factorial:  # the path must stay in the disk of convergence
                real_part = Transseries(ring, {m: elementary.parts(c)[0] for m, c in slope.terms.items()})
                functions.signum(real_part)
            value = self._at(ring.monomial(-factorial) * ring(point) * functions.exp(-slope))
            value *= functions.exp(combination(lambda e: e - 1, 0, factorial))
            value *= functions.power(combination(lambda e: e * (1 - e), -2, -factorial), _HALF)
            value *= functions.power(ring.variable, -exact_number(growth.power) - factorial / 2)
            n = complex_balls(_PREC)(ring.start)
            end = (
                point.ball(_PREC)
                * n**-factorial
                * sum((-c.ball(_PREC) * e * n ** (e - 1) for c, e in stretch), 0 * n).exp()
            )
            return value.limit(), end

        (limit, end), _ = _refined(quotient)
        if limit is None:
            raise UnsupportedError("the formula does not grow as the terms suggest")
        self._reach(end)
        return limit * elementary.power(2 * PI, -(factorial + 1) / 2)


def _exponent(monomial: Monomial) -> ExactNumber:
    return monomial.rate.coefficients.get(LOGARITHM, ZERO) + monomial.power


def _is_regular(monomial: Monomial) -> bool:
    is_power = set(monomial.rate.coefficients) <= {LOGARITHM}
    return is_power and monomial.log in ZZ and monomial.log >= 0 and not monomial.loglog


def _reciprocal_gamma(point: ExactNumber, length: int) -> list[ExactNumber]:
    """Return the Taylor coefficients of ``1/Gamma`` at a point."""
    rational = point.rational
    lift = int(1 - rational) if rational is not None and rational in ZZ and rational <= 0 else 0
    moved = point + lift
    slopes = [-special.digamma(moved) if k == 1 else special.zeta(k, moved) * (-1) ** (k + 1) for k in range(1, length)]
    series = [ONE / special.gamma(moved)]
    for k in range(1, length):
        series.append(total(c * series[k - j] for j, c in enumerate(slopes[:k], 1)) / k)
    for k in range(lift):
        series = [c * (point + k) + before for c, before in zip(series, [ZERO, *series])]
    return series
