"""Recurrences and differential equations, as text and as LaTeX."""

from __future__ import annotations

from typing import TYPE_CHECKING

from sage.libs.pari import pari
from sage.rings.integer_ring import ZZ
from sage.rings.rational_field import QQ

from ..arithmetic.balls import Polynomial, polynomials
from ..arithmetic.fields import Field, as_rational
from ..arithmetic.resultants import primitive
from . import formulas
from .exact import Glossary
from .formulas import Formula, power, product, rational, symbol, total, user_symbol, words

if TYPE_CHECKING:
    from ..operators.linear import LinearOperator

_FACTOR_DEGREE = 60  # past this degree, factors are no easier to read


def format_equation(operator: LinearOperator, name: str | None = None, variable: str | None = None) -> str:
    """
    Write the equation of a recurrence or a differential operator as text.

    The defaults are ``a(n)`` for a recurrence and ``f(z)`` for a differential equation.
    """
    return _equation(operator, name, variable).text


def latex_equation(operator: LinearOperator, name: str | None = None, variable: str | None = None) -> str:
    """Write the same as :func:`format_equation` in LaTeX, for math mode. The names are escaped."""
    return _equation(operator, name, variable).latex


def _equation(operator: LinearOperator, name: str | None, variable: str | None) -> Formula:
    is_recurrence = operator.variable == "n"
    function = user_symbol(name or ("a" if is_recurrence else "f"))
    argument, glossary = user_symbol(variable or operator.variable), Glossary()
    unknown = _shift if is_recurrence else _derivative
    summands = [
        product([_coefficient(coefficient, operator.field, argument, glossary), unknown(function, argument, order)])
        for order, coefficient in reversed(list(enumerate(operator.coefficients)))
        if coefficient
    ]
    notes = [words(" and " if k else ", where ", note) for k, note in enumerate(glossary.notes)]
    return words(total(summands), symbol(" = 0"), *notes)


def _shift(function: Formula, argument: Formula, order: int) -> Formula:
    shift = f"+{order}" if order else ""
    return Formula(f"{function.text}({argument.text}{shift})", f"{function.latex}({argument.latex}{shift})")


def _derivative(function: Formula, argument: Formula, order: int) -> Formula:
    primes = "'" * order
    mark = primes if order < 4 else f"^{{({order})}}"
    return Formula(f"{function.text}{primes}({argument.text})", f"{function.latex}{mark}({argument.latex})")


def _coefficient(given: Polynomial, field: Field, variable: Formula, glossary: Glossary) -> Formula:
    rationals = [as_rational(c) for c in given.list()]
    if any(c is None for c in rationals):
        return formulas.polynomial([glossary.number(field.algebraic(c), "omega") for c in given.list()], variable)
    given = polynomials(QQ)(rationals)
    factors = [(primitive(given), 1)]
    if 1 < given.degree() <= _FACTOR_DEGREE:
        found, exponents = pari(factors[0][0]).factor()
        factors = [(primitive(polynomials(ZZ)([ZZ(c) for c in f.Vecrev()])), int(k)) for f, k in zip(found, exponents)]
    constant = given.leading_coefficient()
    for factor, exponent in factors:
        constant /= factor.leading_coefficient() ** exponent
    return product([rational(constant), *(power(formulas.integer_polynomial(f, variable), k) for f, k in factors)])
