"""
Products of powers of polynomials in several variables, whose exponents are linear in the indices.

A product stands for an iterated Laurent series, in which each variable is infinitely smaller than those before it.
"""

from __future__ import annotations

import math
from collections.abc import Iterable, Mapping, Sequence
from functools import lru_cache
from operator import sub
from typing import Any

from sage.libs.pari import pari
from sage.rings.integer_ring import ZZ
from sage.rings.polynomial.polynomial_ring_constructor import PolynomialRing
from sage.rings.rational_field import QQ

from .. import limits
from ..syntax.trees import Node
from .affine import polynomial_fraction, rational_constant
from .derivations import NotDerived
from .formulas import free_variables
from .values import Undefined

SPACE = PolynomialRing(QQ, 6, "x")
FORMS = PolynomialRing(QQ, "n,i,j,k")  # of the index, and of the variables of summation
N = FORMS.gen(0)
MONOMIALS = limits.Limit("the number of monomials of a polynomial in several variables", 2000)
TOTAL_DEGREE = limits.Limit("the degree of a polynomial whose coefficient is taken", 200)

Multivariate = Any  # a polynomial in SPACE or FORMS
# Each key is a variable, a constant, or a polynomial whose dominant term has the coefficient 1.
Integrand = dict[Multivariate, Multivariate]
Exponents = tuple[int, ...]

_FACTORED = 300  # monomials in the box around a polynomial: past that, factoring costs more than it saves
_PARI_NAMES = ("x", "y", "z", "t", "u", "v")


def monomials(polynomial: Multivariate) -> dict[Exponents, Any]:
    return {tuple(map(int, key)): value for key, value in polynomial.dict().items()}


def dominant(polynomial: Multivariate) -> Exponents:
    """Return the exponents of the largest term, with which the series starts."""
    return min(monomials(polynomial), key=lambda exponents: exponents[::-1])


def is_monomial(polynomial: Multivariate) -> bool:
    return len(polynomial.dict()) == 1


def slope(form: Multivariate, variable: Multivariate = N) -> Any:
    return QQ(form.monomial_coefficient(variable))


def intercept(form: Multivariate) -> Any:
    return QQ(form.constant_coefficient())


def is_integral(form: Multivariate) -> bool:
    return all(c in ZZ for c in form.coefficients())


def _from_pari(value: Any, variables: Sequence[Any]) -> dict[Exponents, Any]:
    if not variables:
        return {(): QQ(value.simplify())}
    degrees = range(int(value.poldegree(variables[0])) + 1)
    rows = [(k, row) for k in degrees if (row := value.polcoef(k, variables[0]))]
    return {(k, *rest): c for k, row in rows for rest, c in _from_pari(row, variables[1:]).items()}


@lru_cache(maxsize=512)
def _factors(polynomial: Multivariate) -> tuple[tuple[Multivariate, int], ...]:
    terms = monomials(polynomial)
    lowest, scale = tuple(map(min, zip(*terms))), terms[dominant(polynomial)]
    found = [(SPACE(scale), 1), *zip(SPACE.gens(), lowest)]
    terms = {tuple(map(sub, key, lowest)): c / scale for key, c in terms.items()}
    if math.prod(max(column) + 1 for column in zip(*terms)) > _FACTORED:
        found.append((SPACE(terms), 1))
    elif len(terms) > 1:
        variables = [pari([0, 1]).Polrev(name) for name in _PARI_NAMES]
        written = sum(math.prod((v**e for v, e in zip(variables, key)), start=pari(c)) for key, c in terms.items())
        for factor, multiplicity in zip(*pari(written).simplify().factor()):
            own = SPACE(_from_pari(factor, variables))
            if not is_monomial(own):
                found.append((own * ~monomials(own)[dominant(own)], int(multiplicity)))
    if math.prod(factor**multiplicity for factor, multiplicity in found) != polynomial:
        raise AssertionError("a polynomial is not the product of its factors")
    return tuple(found)


def factored(polynomial: Multivariate) -> Integrand:
    """Return a nonzero polynomial as a product."""
    return multiplied({factor: FORMS(power)} for factor, power in _factors(SPACE(polynomial)))


def multiplied(integrands: Iterable[Integrand]) -> Integrand:
    result: Integrand = {}
    for integrand in integrands:
        for factor, exponent in integrand.items():
            result[factor] = result.get(factor, 0) + exponent
    return {factor: exponent for factor, exponent in result.items() if exponent and factor != 1}


def raised(integrand: Integrand, power: Any) -> Integrand:
    return {factor: exponent * power for factor, exponent in integrand.items() if power}


def expanded(integrand: Integrand) -> Multivariate:
    """Multiply out a product whose exponents are natural numbers, or integers at the constants."""
    result = SPACE.one()
    TOTAL_DEGREE.check(sum(factor.degree() * intercept(exponent) for factor, exponent in integrand.items()))
    for factor, exponent in integrand.items():
        power = ZZ(intercept(exponent))
        if factor.is_constant():
            limits.BITS.check(intercept(factor).height().nbits() * abs(power))
            result *= intercept(factor) ** power
        for _ in range(0 if factor.is_constant() else power):
            result *= factor
            MONOMIALS.check(len(result.dict()))
    return result


def collected(integrands: Iterable[Integrand]) -> list[Integrand]:
    """Add up the products whose quotients are rational functions free of the indices."""
    classes: dict[frozenset[Any], list[Integrand]] = {}
    for integrand in integrands:
        parts = ((factor, exponent - intercept(exponent).floor()) for factor, exponent in integrand.items())
        classes.setdefault(frozenset(part for part in parts if part[1]), []).append(integrand)
    result = []
    for members in classes.values():
        factors = dict.fromkeys(factor for member in members for factor in member)
        common = {f: min((member.get(f, FORMS.zero()) for member in members), key=intercept) for f in factors}
        if total := sum(expanded(multiplied([member, raised(common, -1)])) for member in members):
            result.append(multiplied([common, factored(total)]))
    return result


def linear_form(node: Node, indices: Mapping[str, Multivariate]) -> Multivariate:
    """Return a formula as a polynomial of degree at most 1 in the indices."""
    fraction = polynomial_fraction(node, indices, FORMS.one())
    if fraction is None or fraction[0].degree() > 1 or fraction[1].degree() != 0:
        raise node.location.refusal("this must be a linear function with rational coefficients", NotDerived)
    return fraction[0] * ~intercept(fraction[1])


def read(node: Node, variables: Mapping[str, Integrand], indices: Mapping[str, Multivariate]) -> list[Integrand]:
    """Write a formula as a sum of products, with the given values of its variables and indices."""
    if node.kind == "name" and node.value in variables:
        return [variables[node.value]]
    if (value := rational_constant(node)) is not None:
        return [factored(value)] if value else []
    if node.kind == "name" and node.value in indices and indices[node.value].is_constant():
        return [factored(intercept(indices[node.value]))] if indices[node.value] else []
    if node.kind == "power":
        return _power(read(node.children[0], variables, indices), linear_form(node.children[1], indices), node)
    if node.kind not in ("sum", "minus", "product"):
        subject = "depend on the index only through exponents" if free_variables(node) & set(indices) else "be rational"
        raise node.location.refusal(f"the function must {subject}", NotDerived)
    parts = [read(child, variables, indices) for child in node.children]
    if node.kind == "sum":
        return collected(term for part in parts for term in part)
    if node.kind == "minus":
        return _product([[factored(-1)], *parts])
    signed = zip(node.value, parts, node.children)
    return _product([part if sign == "*" else _power(part, FORMS(-1), child) for sign, part, child in signed])


def _product(parts: Iterable[list[Integrand]]) -> list[Integrand]:
    result: list[Integrand] = [{}]
    for part in parts:
        limits.TERMS.check(len(result) * len(part))
        result = collected(multiplied([left, right]) for left in result for right in part)
    return result


def _power(base: list[Integrand], exponent: Multivariate, node: Node) -> list[Integrand]:
    limits.EXPONENT.check(max(map(abs, exponent.coefficients()), default=0))
    if not base and exponent.is_constant() and intercept(exponent) < 0:
        raise node.location.refusal("division by zero", Undefined)
    if len(base) != 1 and exponent.is_constant() and intercept(exponent) in ZZ and intercept(exponent) >= 0:
        limits.TERMS.check(intercept(exponent))
        return _product([base] * int(intercept(exponent)))
    if len(base) != 1 or any((own * exponent).degree() > 1 for own in base[0].values()):
        raise node.location.refusal("this is no product of powers of polynomials with linear exponents", NotDerived)
    if is_integral(exponent):
        return [raised(base[0], exponent)]
    # A root is the principal one: it has one meaning if the series starts with a positive constant.
    constants = {factor: own for factor, own in base[0].items() if factor.is_constant()}
    others = {factor: own for factor, own in base[0].items() if factor not in constants}
    if not all(own.is_constant() and is_integral(own) for own in constants.values()) or not all(map(intercept, others)):
        raise node.location.refusal("the expansion of this root is not known", NotDerived)
    value = intercept(expanded(constants))
    if value < 0:
        raise node.location.refusal("the expansion of this root is not known", NotDerived)
    root = exponent.denominator()
    if value.is_nth_power(root):
        return [multiplied([raised(factored(value.nth_root(root)), exponent * root), raised(others, exponent)])]
    return [raised(multiplied([factored(value), others]), exponent)]
