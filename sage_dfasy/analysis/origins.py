"""Where a coefficient came from, so that its closed form can be worked out when it is asked for."""

from __future__ import annotations

import math
from dataclasses import dataclass, replace
from typing import TYPE_CHECKING

from sage.matrix.matrix_space import MatrixSpace
from sage.rings.integer_ring import ZZ
from sage.rings.rational_field import QQ

from ..arithmetic.algebraic import ZERO, Algebraic
from ..arithmetic.balls import Ball, Rational, complex_balls
from ..assumptions import analytic_at
from ..errors import PrecisionError, UnsupportedError
from ..expansion.growth import Growth
from ..operators.terms import ExactSequence
from ..progress import showing
from . import routes
from .settling import Request

if TYPE_CHECKING:
    from ..constants import ClosedForm
    from .driver import Analysis

_MAX_UNKNOWNS = 40


def rational_coefficients(sequence: ExactSequence, growths: list[Growth], start: int) -> list[Rational] | None:
    """Solve for the coefficients of a sum that is exact from ``start`` on, if its terms take rational values."""
    shapes = [(g.factorial, g.base.rational, g.power.rational) for g in growths if not (g.log or g.stretch)]
    if sequence.field.ring is not QQ or not 0 < len(growths) == len(shapes) <= _MAX_UNKNOWNS:
        return None
    if not all(
        base is not None and factorial in ZZ and power is not None and power in ZZ for factorial, base, power in shapes
    ):
        return None
    indices = [ZZ(n) for n in range(start, start + 2 * len(shapes))]
    rows = [[n.factorial() ** mu * base**n * n**power for mu, base, power in shapes] for n in indices]
    matrix = MatrixSpace(QQ, len(rows), len(shapes))(rows)
    if matrix.rank() < len(shapes):
        return None
    return matrix.solve_right(MatrixSpace(QQ, len(rows), 1)(sequence.terms(start, start + len(rows)))).list()


def _weight(exponent: Rational, index: int) -> Rational:
    """Return the coefficient of ``y^index`` in ``((1 - exp(-y))/y)^exponent``, by Miller's recurrence."""
    base, power = [QQ((-1) ** k) / math.factorial(k + 1) for k in range(index + 1)], [QQ(1)]
    for m in range(1, index + 1):
        power.append(sum(((exponent + 1) * k - m) * base[k] * power[m - k] for k in range(1, m + 1)) / m)
    return power[index]


@dataclass(frozen=True, eq=False)
class ComputedOrigin:
    analysis: Analysis
    growth: Growth
    request: Request
    coefficient: Ball

    @property
    def assumptions(self) -> tuple[str, ...]:
        return (*self.analysis.assumptions, *(analytic_at(z) for z in self.request.analytic if not z.is_zero()))

    def closed_form(self) -> ClosedForm:
        from ..constants import ClosedForm, search

        growth = self.growth
        with showing():
            value = self._algebraic_factor()
            if value is not None:
                return ClosedForm.proved(value, (growth.power + 1).rational)
            return search(self._enclose, [growth.base, growth.power, *(c for c, _ in growth.stretch)])

    def _enclose(self, prec: int) -> Ball:
        request = self.request
        again = self.analysis.expand(request.order, 0, prec, request.analytic, False, request.method)
        found = [term.coefficient for term in again.terms if term._growth == self.growth]
        if found:
            return complex_balls(prec + 16)(found[0])
        # More precision may decide a larger term, and push this one into the error. It is not zero for that.
        if again.error is not None and self.growth.compare(again.error._growth) <= 0:
            return self.coefficient
        return complex_balls(prec + 16).zero()

    def _algebraic_factor(self) -> Algebraic | None:
        """Return the coefficient times ``Gamma(power + 1)``, if the generating function is proved algebraic."""
        growth, model = self.growth, self.analysis.model
        if growth.factorial or growth.stretch or growth.log or growth.power.rational is None:
            return None
        equation = model.equation(1) or model.equation(2)
        if equation is None:
            return None
        from ..operators.puiseux import exact_coefficients

        request = replace(self.request, engine="builtin", analytic=())
        method = routes.singularity_method(model, request, model.least_ode(1), equation)
        point, last = growth.base.inverse(), -growth.power.rational - 1
        for prec in (128, 512, 2048):
            try:
                terms = method.local_terms(point, last, prec)
                values = exact_coefficients(equation, point, terms)
            except PrecisionError:
                continue
            except UnsupportedError:
                return None
            weights = [_weight(exponent, int(last - exponent)) for exponent, _ in terms]
            return sum((value * weight for value, weight in zip(values, weights)), ZERO)
        return None
