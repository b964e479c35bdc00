"""
Expansions as elements of Sage's ``AsymptoticRing``.

Elements are put together from growth elements and terms. Parsing strings or multiplying expansions would start
Maxima, and would fail on B-terms.
"""

from __future__ import annotations

import keyword
import re
import warnings
from collections.abc import Callable
from typing import Any

from sage.categories.cartesian_product import cartesian_product
from sage.misc.latex import latex_variable_name
from sage.rings.integer_ring import ZZ
from sage.rings.qqbar import AA, QQbar
from sage.rings.rational_field import QQ

from ..arithmetic.algebraic import ZERO, Algebraic
from ..arithmetic.balls import complex_balls
from ..arithmetic.comparisons import compare_moduli, compare_real_parts
from ..arithmetic.guesses import rational_difference, rational_real_part
from ..errors import InputError, UnsupportedError
from ..series.expansions import BoundedExpansion
from ..series.growth import Growth

try:
    from sage.groups.misc_gps.argument_groups import ArgumentByElementGroup, SignGroup
    from sage.rings.asymptotic import growth_group as groups
    from sage.rings.asymptotic.asymptotic_ring import AsymptoticExpansion, AsymptoticRing
except ImportError as missing:  # pragma: no cover
    raise UnsupportedError(f"this Sage has no AsymptoticRing ({missing}): install passagemath-graphs") from missing

Exact = Any  # an element of QQ, AA or QQbar

# Sage reads these as constants or functions when it evaluates a growth.
_RESERVED = ("e", "I", "pi", "log", "exp")


def variable_name(name: Any) -> str:
    """
    Check the name of a variable, given as text or as a Sage variable.

    EXAMPLES::

        sage: from sage_dfasy.output.rings import variable_name
        sage: variable_name(polygen(QQ, "k"))
        'k'
    """
    text = str(name) if isinstance(name, str) or hasattr(name, "parent") else ""
    if not re.fullmatch("[A-Za-z][A-Za-z0-9_]{0,63}", text) or text in _RESERVED or keyword.iskeyword(text):
        raise InputError(f"{repr(name)[:70]} cannot name the variable: use letters and digits, other than {_RESERVED}")
    return text


class _Pool:
    """Gives one Sage object to equal values. Sage can take for ever to prove two algebraic numbers equal."""

    def __init__(self, same: Callable[[Algebraic, Algebraic], bool], convert: Callable[[Algebraic], Exact]) -> None:
        self._same, self._convert = same, convert
        self._known: list[tuple[Algebraic, Exact]] = []
        self._seen: dict[int, tuple[Algebraic, Exact]] = {}

    def __call__(self, number: Algebraic) -> Exact:
        if id(number) not in self._seen:
            value = next((value for known, value in self._known if self._same(known, number)), None)
            if value is None:
                value = self._convert(number)
                self._known.append((number, value))
            self._seen[id(number)] = (number, value)  # holding the number keeps its id unique
        return self._seen[id(number)][1]


def _real_part(number: Algebraic) -> Exact:
    rational = rational_real_part(number)
    return number.to_sage().real() if rational is None else rational


def _modulus(number: Algebraic) -> Exact:
    number = number._modulus_of or number
    if number.is_real() or number.minpoly.degree() <= 4 or not compare_moduli(number, Algebraic.of(1)):
        return number.modulus().to_sage()
    return abs(number.to_sage())


def _imaginary_part(number: Algebraic) -> Exact:
    """Return ``I*Im(number)``."""
    if number.is_real():
        return QQbar.zero()
    small = number.minpoly.degree() <= 2
    return QQbar.gen() * (number.imaginary_part().to_sage() if small else number.to_sage().imag())


def _same_imaginary_part(first: Algebraic, second: Algebraic) -> bool:
    if not first.ball(192).imag().overlaps(second.ball(192).imag()):
        return False
    return (first.is_real() and second.is_real()) or rational_difference(first, second) is not None


def _field(values: list[Exact]) -> Any:
    return QQ if all(value.parent() is QQ for value in values) else AA


class FactoredExpansion(AsymptoticExpansion):
    """An element of an ``AsymptoticRing`` that knows its dominant exponential factor."""

    _factors: tuple[Any, Any]

    def expand(self) -> Any:
        """Return the element itself: it is already a sum of terms."""
        return self

    def exponential_factor(self) -> Any:
        """Return ``r^n``, where ``r`` is the absolute value of the base of the largest term."""
        return self._factors[0]

    def series_factor(self) -> Any:
        """Return the element divided by its exponential factor."""
        return self._factors[1]


class Translation:
    """
    The ring for an expansion that is free of ``n!`` and has no term below its error.

    EXAMPLES::

        sage: from sage_dfasy import catalog
        sage: from sage_dfasy.output.rings import Translation
        sage: Translation(catalog.catalan().asymptotics(order=1, n0=50)._data, "n").element()
        [0.56418958354775... +/- ...]*4^n*n^(-3/2) + B(...*4^n*n^(-5/2), n >= 50)
    """

    def __init__(self, expansion: BoundedExpansion, name: Any) -> None:
        self._expansion, self._name = expansion, variable_name(name)
        self._growths = [part.growth for part in (*expansion.terms, expansion.error) if part is not None]
        self._real_part = _Pool(lambda first, second: not compare_real_parts(first, second), _real_part)
        self._imaginary_part = _Pool(_same_imaginary_part, _imaginary_part)
        self._modulus = _Pool(lambda first, second: not compare_moduli(first, second), _modulus)
        self._direction = _Pool(lambda first, second: first == second, self._unit)
        self._factors: list[tuple[Any, Callable[[Growth], Any]]] = []
        self._choose_factors()
        factors = [group for group, _ in self._factors]
        self._group = cartesian_product(factors)
        self.ring = AsymptoticRing(self._group, complex_balls(max(expansion.prec, 53)))

    def _unit(self, base: Algebraic) -> Exact:
        if base.is_real():
            return QQ(compare_real_parts(base, ZERO))
        turn = base.turn()
        if turn is not None:
            return QQbar.zeta(turn.denominator()) ** turn.numerator()
        return base.to_sage() / self._modulus(base)

    def _variable(self, text: str, latex: str) -> Any:
        """Return a function of the variable, which is written ``#`` in the two templates."""
        shown = latex.replace("#", latex_variable_name(self._name))
        return groups.Variable(self._name, repr=text.replace("#", self._name), latex_name=shown)

    def _add(self, kind: Any, base: Any, variable: Any, value: Callable[[Growth], Any]) -> None:
        self._factors.append((kind(base, variable), lambda growth: base(value(growth))))

    def _add_power(self, variable: Any, twin: Any, exponent: Callable[[Growth], Algebraic], late: list[Any]) -> None:
        """Add ``variable^Re(exponent)``, and put off ``twin^(I*Im(exponent))`` to ``late``."""
        exponents = [exponent(growth) for growth in self._growths]
        field = _field([self._real_part(value) for value in exponents])
        self._add(groups.MonomialGrowthGroup, field, variable, lambda growth: self._real_part(exponent(growth)))
        if not all(value.is_real() for value in exponents):
            late.append((groups.MonomialNonGrowthGroup, QQbar, twin, lambda g: self._imaginary_part(exponent(g))))

    def _choose_factors(self) -> None:
        """List the factors of the growth group. Sage compares them in order, so those of modulus one come last."""
        index, bases = self._variable("#", "#"), [growth.base for growth in self._growths]
        late: list[Any] = []
        if any(growth.factorial for growth in self._growths):
            tower = self._variable("e^(#*log(#))", r"e^{# \log\left(#\right)}")
            self._add(groups.MonomialGrowthGroup, QQ, tower, lambda growth: growth.factorial)
            self._add(groups.MonomialGrowthGroup, QQ, self._variable("e^#", "e^{#}"), lambda growth: -growth.factorial)
        self._exponential = len(self._factors)
        field = _field([self._modulus(base) for base in bases])
        self._add(groups.ExponentialGrowthGroup, field, index, lambda growth: self._modulus(growth.base))
        for order in sorted({order for growth in self._growths for _, order in growth.stretch}, reverse=True):
            variable = self._variable(f"e^(#^({order}))", f"e^{{#^{{{order}}}}}")
            self._add_power(variable, variable, _stretch_coefficient(order), late)
        # Without the brackets, Sage would take the imaginary powers for a second generator of the ring.
        self._add_power(index, self._variable("(#)", "#"), lambda growth: growth.power, late)
        logarithm = self._variable("log(#)", r"\log\left(#\right)")
        self._add(groups.MonomialGrowthGroup, ZZ, logarithm, lambda growth: growth.log)
        real = all(base.is_real() for base in bases)
        if not real or any(compare_real_parts(base, ZERO) < 0 for base in bases):
            circle = SignGroup() if real else ArgumentByElementGroup(QQbar)
            field = ZZ if real else QQbar
            self._add(
                groups.ExponentialNonGrowthGroup, circle, index, lambda growth: field(self._direction(growth.base))
            )
        for factor in late:
            self._add(*factor)

    def _growth(self, growth: Growth, divisor: Exact | None) -> Any:
        values = [value(growth) for _, value in self._factors]
        if divisor is not None:
            size = values[self._exponential]
            values[self._exponential] = size.parent().one() if self._modulus(growth.base) is divisor else size / divisor
        return self._group(tuple(group(raw_element=value) for (group, _), value in zip(self._factors, values)))

    def _summands(self, divisor: Exact | None = None) -> Any:
        expansion, coefficients = self._expansion, self.ring.coefficient_ring
        summands = self.ring._create_empty_summands_()
        for term in expansion.terms:
            if not term.coefficient.is_zero():
                growth = self._growth(term.growth, divisor)
                summands.add(self.ring.term_monoid("exact")(growth, coefficient=coefficients(term.coefficient)))
        if expansion.error is not None and not expansion.error.constant.is_zero():
            growth, constant = self._growth(expansion.error.growth, divisor), coefficients(expansion.error.constant)
            start = {self._name: ZZ(expansion.valid_from)}
            summands.add(self._bounded_terms()(growth, coefficient=constant, valid_from=start))
        return summands

    def _bounded_terms(self) -> Any:
        from sage.rings.asymptotic import term_monoid

        if not hasattr(term_monoid, "BTerm"):
            raise UnsupportedError("this Sage is too old to have B-terms")
        with warnings.catch_warnings():
            warnings.simplefilter("ignore", FutureWarning)  # Sage calls B-terms experimental
            return self.ring.term_monoid("B")

    def _element(self, summands: Any) -> Any:
        return self.ring(summands, simplify=False, convert=False)

    def element(self) -> Any:
        return self._element(self._summands())

    def factored_element(self) -> FactoredExpansion:
        """Return the element with the methods of ore_algebra's formal products."""
        result = FactoredExpansion(self.ring, self._summands(), simplify=False, convert=False)
        base = self._growths[0].base  # the error is there, if no term is
        growth = self._growth(type(self._growths[0])(base.modulus()), None)
        exponential = self.ring._create_empty_summands_()
        exponential.add(self.ring.term_monoid("exact")(growth, coefficient=1))
        result._factors = (self._element(exponential), self._element(self._summands(self._modulus(base))))
        return result


def _stretch_coefficient(order: Any) -> Callable[[Growth], Algebraic]:
    return lambda growth: next((c for c, e in growth.stretch if e == order), ZERO)
