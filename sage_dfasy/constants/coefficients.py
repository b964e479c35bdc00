"""How an expansion was computed, so that its coefficients can be had exactly, or to any precision."""

from __future__ import annotations

from collections.abc import Callable
from dataclasses import dataclass, replace
from functools import cached_property

from sage.rings.rational_field import QQ

from ..analysis import Analysis
from ..analysis.multiples import Multiple
from ..analysis.refinement import Request
from ..arithmetic.algebraic import Algebraic
from ..arithmetic.guesses import rational_difference
from ..closure.transcendental import Monomial
from ..errors import DFAsyError
from ..exact.elementary import power
from ..exact.numbers import PI, ExactNumber, total
from ..operators.terms import ExactSequence
from ..pickles import Stored
from ..series import stirling
from ..series.expansions import BallTerm, BoundedExpansion, Source
from ..series.growth import Growth
from .closed_forms import Constant
from .conversion import from_product, to_product
from .multiples import as_product
from .proved import ProvedConstants, is_determined
from .recognition import search, search_ball
from .solutions import Coefficient, exact_coefficients


def hints_from(growth: Growth) -> list[Algebraic]:
    """Return the numbers that the coefficient of a growth may be built from."""
    return [growth.base, growth.power, *(c for c, _ in growth.stretch)]


@dataclass(frozen=True, eq=False)
class Computation(Stored):
    """
    The origin of an expansion. ``coefficient`` gives ``None`` for a growth that does not exceed the error.

    EXAMPLES::

        sage: from sage_dfasy import catalog
        sage: term = catalog.catalan().asymptotics().terms[1]
        sage: term._computation.coefficient(term._data.growth)
        -9/8*pi()^(-1/2)
    """

    analysis: Analysis
    request: Request
    constants: ProvedConstants | None = None

    @cached_property
    def expansion(self) -> BoundedExpansion:
        r = self.request
        return self.analysis.expand(r.order, r.n0, r.prec, r.analytic, r.sharpen, r.method, r.engine, r.zeros)

    @cached_property
    def coefficients(self) -> dict[Growth, ExactNumber]:
        return exact_coefficients(self.expansion, self.constants or ProvedConstants(self.analysis), self.request)

    def coefficient(self, growth: Growth) -> ExactNumber | None:
        return self.coefficients.get(growth)


@dataclass(frozen=True, eq=False)
class StirlingComputation(Stored):
    """
    The same for Stirling's form of an expansion to this order. ``plain`` is the computation with factorials.

    EXAMPLES::

        sage: from sage_dfasy import catalog
        sage: term = catalog.factorial().asymptotics().stirling().terms[1]
        sage: term._computation.coefficient(term._data.growth)
        1/12*integer(2)^(1/2)*pi()^(1/2)
    """

    source: Source | None
    order: int
    plain: AnyComputation | None = None

    @cached_property
    def _longer(self) -> Computation | None:
        plain = plain_computation(self.plain)
        if plain is not None:
            return replace(plain, request=replace(plain.request, order=max(self.order, plain.request.order)))
        source = self.source.sequence if isinstance(self.source, Multiple) else self.source
        if not isinstance(source, ExactSequence):
            return None
        return Computation(Analysis(source), Request(self.order, stirling.CHECKED, 53))

    def coefficient(self, growth: Growth) -> ExactNumber | None:
        """Multiply by Stirling's series (Lemma 3.13)."""
        if self._longer is None:
            return None
        if not growth.factorial:
            return self._longer.coefficient(growth)
        lowest, parts = replace(growth.times(-growth.factorial / 2), stirling=False), []
        if not is_determined(lowest, self._longer.expansion):
            return None
        for own, value in self._longer.coefficients.items():
            gap = rational_difference(own.power, lowest.power) if replace(own, power=lowest.power) == lowest else None
            if gap is not None and gap.is_integer() and gap >= 0:
                parts.append(value * stirling.stirling_series(growth.factorial, int(gap) + 1, 1)[0][-1])
        return total(parts) * power(2 * PI, QQ(growth.factorial) / 2)


@dataclass(frozen=True, eq=False)
class MultipleComputation(Stored):
    """
    The same for ``factor`` times a sequence.

    EXAMPLES::

        sage: from sage_dfasy import catalog
        sage: term = (catalog.catalan() * "Gamma(1/2)").asymptotics().terms[1]
        sage: term._computation.coefficient(term._data.growth)
        -9/8
    """

    computation: Computation | StirlingComputation
    factor: Monomial
    terms: tuple[BallTerm, ...] = ()  # of the sequence itself

    def coefficient(self, growth: Growth) -> ExactNumber | None:
        value = self.computation.coefficient(growth)
        return None if value is None else value * from_product(as_product(self.factor))


AnyComputation = Computation | StirlingComputation | MultipleComputation


def plain_computation(computation: AnyComputation | None) -> Computation | None:
    """
    Return the computation with factorials, and without a constant factor.

    EXAMPLES::

        sage: from sage_dfasy import catalog
        sage: from sage_dfasy.constants.coefficients import plain_computation
        sage: plain_computation(catalog.factorial().asymptotics(order=2).stirling()._computation).request.order
        2
    """
    if isinstance(computation, MultipleComputation):
        return plain_computation(computation.computation)
    return plain_computation(computation.plain) if isinstance(computation, StirlingComputation) else computation


def recognise(number: ExactNumber) -> Constant:
    """
    Return the closed form of a number: proved if it has no unknown, and else sought numerically.

    EXAMPLES::

        sage: from sage_dfasy.constants.coefficients import PI, ExactNumber, recognise
        sage: constant = recognise(ExactNumber.unknown((4/PI).ball, True))
        sage: constant.status, constant.product.factors
        ('conjectured', ((Whole(value=2), 2), (Pi(), -1)))
    """
    unknowns = number.unknowns()
    if not unknowns:
        ball = number.accurate_ball(53)
        return Constant("proved", to_product(number), ball.real() if ball.imag().is_zero() else ball)
    sources = [getattr(g.arguments[0], "original", g.arguments[0]) for g in unknowns]
    hints = [hint for source in sources if isinstance(source, Coefficient) for hint in hints_from(source.growth)]
    lone = ExactNumber.product((g, QQ(1)) for g in unknowns)
    factor = number / lone
    if len(unknowns) > 1 or factor.unknowns():
        return _searched(number.ball, hints)
    found = _searched(lone.ball, hints)
    prec = found.ball.parent().precision()
    product = found.product and to_product(from_product(found.product) * factor)
    ball = found.ball * factor.accurate_ball(prec)
    return Constant(found.status, product, ball.real() if ball.imag().is_zero() else ball)


def _searched(enclose: Callable[[int], object], hints: list[Algebraic]) -> Constant:
    try:
        return search(enclose, hints)  # type: ignore[arg-type]
    except DFAsyError:  # no more digits are to be had
        return search_ball(enclose(16), hints)  # type: ignore[arg-type]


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
    value = None if computation is None else computation.coefficient(term.growth)
    return search_ball(term.coefficient, hints_from(term.growth)) if value is None else recognise(value)
