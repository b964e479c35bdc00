"""The constant factor of a sequence, as a closed form."""

from __future__ import annotations

from ..arithmetic.algebraic import Algebraic
from ..closure.transcendental import Monomial
from .atoms import PI, Exponential, Gamma
from .products import Product


def as_product(factor: Monomial) -> Product:
    """
    Return the same number as a product of atoms.

    EXAMPLES::

        sage: from sage_dfasy.constants.multiples import Monomial, as_product
        sage: as_product(Monomial(pi=-1/2)).factors
        ((Pi(), -1/2),)
    """
    exponent = Algebraic.of(factor.exponent)
    power = (
        (Exponential(exponent), 1) if exponent.rational is None else (Exponential(Algebraic.of(1)), exponent.rational)
    )
    return Product.of([power, (PI, factor.pi), *((Gamma(Algebraic.of(q)), e) for q, e in factor.gammas)])
