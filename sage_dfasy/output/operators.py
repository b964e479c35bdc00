"""Recurrences and differential equations as formulas."""

from __future__ import annotations

from sage.libs.pari import pari
from sage.rings.integer_ring import ZZ
from sage.rings.rational_field import QQ

from ..arithmetic.balls import Polynomial, polynomials
from ..arithmetic.fields import Field, as_rational
from ..arithmetic.resultants import primitive
from ..operators.linear import LinearOperator
from . import formulas
from .formulas import NOUGHT, Formula, power, product, rational, relation, term, total, user_symbol
from .glossary import Glossary

_FACTOR_DEGREE = 60  # past this degree, factors are no easier to read


def write_equation(operator: LinearOperator, name: str | None = None, variable: str | None = None) -> Formula:
    """
    Write the equation of a recurrence or a differential operator, by default for ``a(n)`` or ``f(z)``.

    EXAMPLES::

        sage: from sage_dfasy.operators.linear import Recurrence
        sage: from sage_dfasy.output.operators import write_equation
        sage: from sage_dfasy.output.text import to_text
        sage: to_text(write_equation(Recurrence([[-2, -4], [2, 1]])))
        '(n + 2)*a(n+1) - 2*(2*n + 1)*a(n) = 0'
    """
    is_recurrence = operator.variable == "n"
    function = user_symbol(name or ("a" if is_recurrence else "f"))
    argument, glossary = user_symbol(variable or operator.variable), Glossary()
    unknown = term if is_recurrence else _derivative
    summands = [
        product([_coefficient(coefficient, operator.field, argument, glossary), unknown(function, argument, order)])
        for order, coefficient in reversed(list(enumerate(operator.coefficients)))
        if coefficient
    ]
    return glossary.explained(relation(total(summands), "=", NOUGHT))


def _derivative(function: Formula, argument: Formula, order: int) -> Formula:
    return Formula("derivative", (function, argument), order)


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
