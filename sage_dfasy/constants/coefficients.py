"""The closed form of a coefficient of an expansion: proved for algebraic series, and else sought numerically."""

from __future__ import annotations

import math
from dataclasses import dataclass, replace
from functools import partial

from sage.rings.rational_field import QQ

from ..analysis import Analysis, strategy
from ..analysis.refinement import Request
from ..analysis.stirling import refined
from ..arithmetic.algebraic import ZERO, Algebraic
from ..arithmetic.balls import AnyBall, Rational, complex_balls
from ..closure.transcendental import Monomial
from ..errors import DFAsyError, PrecisionError, UnsupportedError
from ..pickles import Stored
from ..series import stirling
from ..series.expansions import BallTerm, Source
from ..series.growth import Growth
from .closed_forms import Constant
from .multiples import as_product
from .recognition import search, search_ball


def _weight(exponent: Rational, index: int) -> Rational:
    """Return the coefficient of ``y^index`` in ``((1 - exp(-y))/y)^exponent`` (Lemma 2.11), by Miller's rule."""
    base, power = [QQ((-1) ** k) / math.factorial(k + 1) for k in range(index + 1)], [QQ(1)]
    for m in range(1, index + 1):
        power.append(sum(((exponent + 1) * k - m) * base[k] * power[m - k] for k in range(1, m + 1)) / m)
    return power[index]


def _hints(growth: Growth) -> list[Algebraic]:
    return [growth.base, growth.power, *(c for c, _ in growth.stretch)]


@dataclass(frozen=True, eq=False)
class Computation(Stored):
    """
    How an expansion was computed, so that its coefficients can be had to any precision.

    EXAMPLES::

        sage: from sage_dfasy import catalog
        sage: term = catalog.catalan().asymptotics().terms[0]
        sage: term._computation.closed_form(term._data).product.factors
        ((Pi(), -1/2),)
    """

    analysis: Analysis
    request: Request

    def closed_form(self, term: BallTerm) -> Constant:
        value = self._algebraic_factor(term.growth)
        if value is not None:
            return Constant.proved(value, (term.growth.power + 1).rational)
        return search(partial(self._enclose, term), _hints(term.growth))

    def _enclose(self, term: BallTerm, prec: int) -> AnyBall:
        request = self.request
        again = self.analysis.expand(request.order, 0, prec, request.analytic, False, request.method)
        found = [other.coefficient for other in again.terms if other.growth == term.growth]
        if found:
            return complex_balls(prec + 16)(found[0])
        # More precision may decide a larger term, and push this one into the error. It is not zero for that.
        if again.error is not None and term.growth.compare(again.error.growth) <= 0:
            return term.coefficient
        return complex_balls(prec + 16).zero()

    def _algebraic_factor(self, growth: Growth) -> Algebraic | None:
        """Return the coefficient times ``Gamma(power + 1)``, if the series is proved algebraic (Lemma 2.11)."""
        annihilators = self.analysis.annihilators
        if growth.factorial or growth.stretch or growth.log or growth.power.rational is None:
            return None
        equation = annihilators.equation(1) or annihilators.equation(2)
        if equation is None:
            return None
        from ..operators.puiseux import exact_coefficients

        request = replace(self.request, engine="builtin", analytic=())
        method = strategy.singularity_method(annihilators, request, annihilators.least_ode(1), equation)
        point, last = growth.base.inverse(), -growth.power.rational - 1
        for prec in (128, 512, 2048):
            try:
                terms = method.local_terms(point, last, prec)
                values = exact_coefficients(equation, point, terms)  # Lemma 2.9
            except PrecisionError:
                continue
            except UnsupportedError:
                return None
            weights = [_weight(exponent, int(last - exponent)) for exponent, _ in terms]
            return sum((value * weight for value, weight in zip(values, weights)), ZERO)
        return None


@dataclass(frozen=True, eq=False)
class StirlingComputation(Stored):
    """
    The same for Stirling's form of an expansion to this order.

    EXAMPLES::

        sage: from sage_dfasy import catalog
        sage: term = catalog.factorial().asymptotics().stirling().terms[0]
        sage: term._computation.closed_form(term._data).product.factors
        ((Whole(value=2), 1/2), (Pi(), 1/2))
    """

    source: Source | None
    order: int

    def _enclose(self, growth: Growth, prec: int) -> AnyBall:
        longer = refined(self.source, self.order, stirling.CHECKED, prec)
        ball = None if longer is None else stirling.coefficient_in(longer, growth)
        if ball is None:
            raise PrecisionError("the coefficient could not be computed again")
        return ball

    def closed_form(self, term: BallTerm) -> Constant:
        try:
            return search(partial(self._enclose, term.growth), _hints(term.growth))
        except DFAsyError:
            return closed_form(term, None)


@dataclass(frozen=True, eq=False)
class MultipleComputation(Stored):
    """
    The same for ``factor`` times a sequence. ``terms`` are those of the sequence itself, if some may be exact.

    EXAMPLES::

        sage: from sage_dfasy import catalog
        sage: term = (catalog.catalan() * "Gamma(1/2)").asymptotics().terms[1]
        sage: term._computation.closed_form(term._data).ball
        [-1.12500000000000...]
    """

    computation: Computation | StirlingComputation
    factor: Monomial
    terms: tuple[BallTerm, ...] = ()

    def closed_form(self, term: BallTerm) -> Constant:
        own = next((other for other in self.terms if other.growth == term.growth), None)
        own = own or BallTerm(term.growth, term.coefficient / self.factor.ball(term.coefficient.parent().precision()))
        found = closed_form(own, self.computation)
        ball = found.ball * self.factor.ball(found.ball.parent().precision())
        product = None if found.product is None else found.product * as_product(self.factor)
        return Constant(found.status, product, ball.real() if ball.imag().is_zero() else ball)


AnyComputation = Computation | StirlingComputation | MultipleComputation


def closed_form(term: BallTerm, computation: AnyComputation | None) -> Constant:
    """
    Return the closed form of a coefficient. Without a computation, only the digits at hand are searched.

    EXAMPLES::

        sage: from sage_dfasy import catalog
        sage: from sage_dfasy.constants.coefficients import closed_form
        sage: constant = closed_form(catalog.catalan().asymptotics().terms[0]._data, None)
        sage: constant.status, constant.product.factors
        ('conjectured', ((Pi(), -1/2),))
    """
    if term.exact is not None:
        return Constant.proved(term.exact)  # Lemma 2.5
    return search_ball(term.coefficient, _hints(term.growth)) if computation is None else computation.closed_form(term)
