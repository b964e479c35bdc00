"""Where an expanded formula equals the formula as it was written."""

from __future__ import annotations

from typing import Any

from sage.rings.rational_field import QQ

from .. import limits
from ..arithmetic.balls import Number, Polynomial
from ..arithmetic.embeddings import algebraic_numbers, common_field, integer_zeros, simplest
from ..errors import UnsupportedError
from .forms import Arithmetic, Form, Terms, fraction, height


class Undefined(Exception):
    """The formula has no value here. The argument says why."""


class Unsupported(UnsupportedError):
    """The formula is outside the class that is handled. The evaluator adds the location."""


class Domain(Arithmetic):
    """
    Arithmetic whose forms are right for every integer from ``regular_from`` on, except at the :meth:`poles` and where
    one of the ``divisors`` vanishes.
    """

    def __init__(self) -> None:
        super().__init__()
        self.regular_from: int | None = None
        self.divisors: list[Terms] = []
        self.denominators: list[Polynomial] = []
        self._roots: dict[tuple[Number, int], Number] = {}

    def holds_from(self, index: Any) -> None:
        self.regular_from = int(index if self.regular_from is None else max(index, self.regular_from))

    def poles(self) -> set[int]:
        return {root for polynomial in self.denominators for root in integer_zeros(polynomial)}

    def reciprocal(self, form: Form) -> Form:
        """Invert a form that the user divides by."""
        if not form.terms:
            raise Undefined("division by zero")
        if len(form.terms) == 1:
            top = fraction(next(iter(form.terms.values())))[0]
            if top.degree() > 0 and top not in self.denominators:
                self.spend(len(self.denominators) + top.degree() ** 2 // 10)
                self.denominators.append(top)
        inverse = self.invert(form)
        self.divisors += [factor for factor, _ in inverse.below if factor not in self.divisors]
        return inverse

    def root(self, number: Number, index: int) -> Number:
        """Return the principal root."""
        if (number, index) not in self._roots:
            limits.FIELD_DEGREE.check(index)
            limits.RADICAND.check(height(number))
            if index % 2 and number != -1 and number.imag() == 0 and number.real() < 0:
                raise Unsupported("an odd root of a negative number is ambiguous; move the sign out of the root")
            self.spend(5000)
            self._roots[number, index] = simplest(algebraic_numbers()(number) ** (QQ(1) / index))
            common_field(self._roots.values())  # refuses a huge field before anything is computed in it
        return self._roots[number, index]
